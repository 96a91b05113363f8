//! The variables that are reconstructed toward a side: characteristic ones, or conserved ones.

use super::Settings;
use super::gas::{Gas, Normal, Primitive};
use super::hweno::{FRAME_AREA, Unit};
use super::real::{Real, Vec4};

/// The eigenvectors at a side's Roe average, scaled so that every wave has the units of density.
pub struct Waves<R> {
    /// The two acoustic waves are the sum and the difference of these two rows.
    even: Vec4<R>,
    odd: [R; 3],
    shear: [R; 3],
    u: R,
    v: R,
    kinetic: R,
    sound: R,
    /// c²/(γ - 1)
    enthalpy: R,
}

/// The unit of each reconstructed variable. The paper's β stays in the user's units.
#[inline(always)]
pub fn units<R: Real>(settings: &Settings, own: &Primitive<R>) -> [Unit<R>; 4] {
    if settings.paper {
        let one = own.density.constant(1.0);
        return [Unit { size: one, inverse: one }; 4];
    }
    let density = Unit { size: own.density.square() * (1.0 / FRAME_AREA), inverse: own.volume.square() * FRAME_AREA };
    if settings.characteristic {
        return [density; 4];
    }
    let energy = settings.gas.energy(own);
    let momentum = Unit { size: density.size * (energy + energy), inverse: density.inverse / (energy + energy) };
    [
        density,
        momentum,
        momentum,
        Unit { size: density.size * energy.square(), inverse: density.inverse / energy.square() },
    ]
}

impl<R: Real> Waves<R> {
    #[inline(always)]
    pub fn new(gas: &Gas, own: &Primitive<R>, other: &Primitive<R>, normal: Normal<R>) -> Self {
        let ratio = (other.density * own.volume).sqrt();
        let own_share = (ratio + 1.0).recip();
        let share = ratio * own_share;
        let (du, dv) = (other.u - own.u, other.v - own.v);
        // The Roe average as a sum of positive terms, which no Mach number can cancel.
        let theta = own.theta.mul_add(own_share, other.theta * share);
        let enthalpy = theta.scale_add(gas.cp(), du.mul_add(du, dv * dv) * (own_share * share * 0.5));
        let (ux, uy) = (du.mul_add(share, own.u), dv.mul_add(share, own.v));
        let (u, v) = (ux.mul_add(normal.x, uy * normal.y), uy.mul_add(normal.x, -(ux * normal.y)));
        let kinetic = ux.mul_add(ux, uy * uy) * 0.5;
        let sound = (enthalpy * (gas.gamma - 1.0)).sqrt();
        let slowness = sound.recip();
        let (half, pressure) = (slowness * 0.5, slowness.square() * (0.5 * (gas.gamma - 1.0)));
        Waves {
            even: Vec4(kinetic * pressure, ux * pressure, uy * pressure, pressure),
            odd: [u * half, normal.x * half, normal.y * half],
            shear: [v * slowness, normal.y * slowness, normal.x * slowness],
            u,
            v,
            kinetic,
            sound,
            enthalpy,
        }
    }

    /// From a change of the conserved variables in x and y.
    #[inline(always)]
    pub fn project(&self, d: Vec4<R>) -> Vec4<R> {
        let Waves { even, odd, shear, .. } = self;
        let even = (-even.1).mul_add(d.1, (-even.2).mul_add(d.2, even.0.mul_add(d.0, even.3 * d.3)));
        let odd = (-odd[0]).mul_add(d.0, odd[1].mul_add(d.1, odd[2] * d.2));
        let shear = (-shear[0]).mul_add(d.0, (-shear[1]).mul_add(d.1, shear[2] * d.2));
        Vec4(even - odd, even.scale_add(-2.0, d.0), shear, even + odd)
    }

    /// To a change of the conserved variables in the side's frame.
    #[inline(always)]
    pub fn restore(&self, w: Vec4<R>) -> Vec4<R> {
        let acoustic = w.0 + w.3;
        let density = acoustic + w.1;
        let (normal, tangent) = ((w.3 - w.0) * self.sound, w.2 * self.sound);
        let energy =
            self.u.mul_add(normal, self.v.mul_add(tangent, self.kinetic.mul_add(density, self.enthalpy * acoustic)));
        Vec4(density, self.u.mul_add(density, normal), self.v.mul_add(density, tangent), energy)
    }
}
