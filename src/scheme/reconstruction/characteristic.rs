//! The variables that are reconstructed toward a side: characteristic ones, or conserved ones.

use super::hweno::{BetaUnit, FRAME_AREA};
use crate::scheme::frame::Normal;
use crate::scheme::gas::{Gas, Primitive};
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::settings::Settings;

/// The eigenvectors of the Euler flux at a side's Roe average. The waves are u - c, entropy, shear and u + c,
/// each scaled to have the units of density.
#[derive(Debug)]
pub struct Eigenvectors<R> {
    /// The left eigenvectors are made of three rows, which give δp/2c², ρ·δu/2c and ρ·δv/c from δW.
    pressure_row: Vec4<R>,
    normal_row: [R; 3],
    shear_row: [R; 3],
    /// The right eigenvectors need the velocity in the side's frame, ½|u|², c, and the static enthalpy.
    u: R,
    v: R,
    kinetic: R,
    sound: R,
    enthalpy: R,
}

/// The unit of each reconstructed variable's β. The paper's β stays in the user's units.
#[inline(always)]
pub fn beta_units<R: Real>(settings: &Settings, own: &Primitive<R>) -> [BetaUnit<R>; 4] {
    if settings.paper {
        let one = own.density.constant(1.0);
        return [BetaUnit { size: one, inverse: one }; 4];
    }
    let density =
        BetaUnit { size: own.density.square() * (1.0 / FRAME_AREA), inverse: own.volume.square() * FRAME_AREA };
    if settings.characteristic {
        return [density; 4];
    }
    let energy = settings.gas.energy(own);
    let momentum = BetaUnit { size: density.size * (energy + energy), inverse: density.inverse / (energy + energy) };
    [
        density,
        momentum,
        momentum,
        BetaUnit { size: density.size * energy.square(), inverse: density.inverse / energy.square() },
    ]
}

#[inline(always)]
pub fn roe_eigenvectors<R: Real>(
    gas: &Gas,
    own: &Primitive<R>,
    other: &Primitive<R>,
    normal: Normal<R>,
) -> Eigenvectors<R> {
    // Roe's weights are in the ratio of the square roots of the densities.
    let ratio = (other.density * own.volume).sqrt();
    let own_fraction = (ratio + 1.0).recip();
    let fraction = ratio * own_fraction;
    let (du, dv) = (other.u - own.u, other.v - own.v);
    let (ux, uy) = (fused!(own.u + du * fraction), fused!(own.v + dv * fraction));
    // The static enthalpy H - ½|u|² is formed as a sum of positive terms, so that nothing cancels at high Mach numbers.
    let theta = fused!(own.theta * own_fraction + other.theta * fraction);
    let (enthalpy_ratio, gruneisen) = (gas.enthalpy_ratio(own), gas.gruneisen(own));
    let enthalpy = fused!(theta * enthalpy_ratio + (du * du + dv * dv) * (0.5 * own_fraction * fraction));
    let ([u, v], kinetic) = (normal.resolve(ux, uy), fused!(0.5 * (ux * ux + uy * uy)));
    let sound = (enthalpy * gruneisen).sqrt();
    let slowness = sound.recip();
    let (half, pressure) = (slowness * 0.5, slowness.square() * (gruneisen * 0.5));
    Eigenvectors {
        pressure_row: Vec4(kinetic, -ux, -uy, kinetic.constant(1.0)) * pressure,
        normal_row: [-u * half, normal.x * half, normal.y * half],
        shear_row: [-v * slowness, -normal.y * slowness, normal.x * slowness],
        u,
        v,
        kinetic,
        sound,
        enthalpy,
    }
}

impl<R: Real> Eigenvectors<R> {
    /// The strengths of the four waves in a change of the conserved variables, whose momenta are in x and y.
    #[inline(always)]
    pub fn project(&self, d: Vec4<R>) -> Vec4<R> {
        let Eigenvectors { pressure_row: p, normal_row: n, shear_row: s, .. } = self;
        let pressure = fused!(p.0 * d.0 + p.1 * d.1 + p.2 * d.2 + p.3 * d.3);
        let normal = fused!(n[0] * d.0 + n[1] * d.1 + n[2] * d.2);
        let shear = fused!(s[0] * d.0 + s[1] * d.1 + s[2] * d.2);
        Vec4(pressure - normal, fused!(d.0 - 2.0 * pressure), shear, pressure + normal)
    }

    /// The change of the conserved variables that four waves make, with its momenta in the side's frame.
    #[inline(always)]
    pub fn restore(&self, waves: Vec4<R>) -> Vec4<R> {
        let acoustic = waves.0 + waves.3;
        let density = acoustic + waves.1;
        let (normal, tangent) = ((waves.3 - waves.0) * self.sound, waves.2 * self.sound);
        let energy = fused!(self.u * normal + self.v * tangent + self.kinetic * density + self.enthalpy * acoustic);
        Vec4(density, fused!(self.u * density + normal), fused!(self.v * density + tangent), energy)
    }
}
