//! The first-order Jacobian of the implicit solver: how the flux through a side follows its two cells.
//!
//! It is that of Roe's flux ½(F + F') - ½|A|(W' - W), with thin-layer viscous terms. It only steers the
//! iteration, so nothing here changes a steady answer. The unknowns are the changes of (ln ρ, u, v, θ),
//! in which the blocks stay well conditioned at any Mach number. A block's rows are fluxes of W.

use super::matrix::{Matrix, scalar_matrix};
use crate::scheme::flux::face::Face;
use crate::scheme::frame::Normal;
use crate::scheme::gas::{Gas, Primitive, Slope};
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::settings::Settings;
use crate::twin::constants::shared;

shared! {
    /// The least speed of a sound wave in |A|, as a fraction of |uₙ| + c.
    const ACOUSTIC_FLOOR: f64 = 0.1;
    /// The least speed of the shear and entropy waves in |A|, as a fraction of |uₙ| + c.
    /// The floor shrinks with a cell's thickness, so that a boundary layer has none.
    const CONVECTIVE_FLOOR: f64 = 0.2;
    /// Every wave's least speed, as a fraction of |uₙ| + c, is this times the relative pressure jump, up to 1.
    const JUMP_FLOOR: f64 = 4.0;
    /// Every wave's least speed at order 1, as a fraction of |uₙ| + c. That flux smears contacts, as Roe's does not.
    const START_FLOOR: f64 = 0.6;
    /// Viscous terms are multiplied by this, to cover the cross derivatives that the thin-layer form leaves out.
    const VISCOUS_WEIGHT: f64 = 1.5;
    /// All of W also diffuses at this times μ/ρ, as in the kinetic flux where cells are about a mean free path wide.
    const KINETIC_DIFFUSION: f64 = 2.0;
    /// The kinetic diffusion is at most this fraction of the speed of sound, which is that of flux-vector splitting.
    const SPLITTING_SPEED: f64 = 0.3;
}

/// A cell, as the Jacobian sees it.
#[derive(Clone, Copy, Debug)]
pub struct Linearised<R> {
    pub state: Primitive<R>,
    pub shock_viscosity: R,
}

/// The dissipation of a side's flux for a jump across it: ½|A| at Roe's mean state, and the viscous terms.
#[derive(Clone, Copy, Debug)]
pub struct Dissipation<R> {
    pub normal: Normal<R>,
    pub u: R,
    pub v: R,
    pub enthalpy: R,
    pub inverse_sound: R,
    /// The dissipation that acts on every wave alike.
    pub convective: R,
    /// The further dissipation of the two sound waves: their mean, and half their difference.
    pub acoustic: R,
    pub acoustic_skew: R,
    /// The viscosity over the centroids' distance, times `VISCOUS_WEIGHT`.
    pub viscous: R,
    /// The Grüneisen parameter and cp/Pr, at the state of the cell whose side this is.
    pub gruneisen: R,
    pub conduction: R,
}

/// The Jacobians of the flux through a whole side, by the unknowns of its own cell and of the cell across it.
#[derive(Debug)]
pub struct SideBlocks<R> {
    pub own: Matrix<R>,
    pub other: Matrix<R>,
}

/// The change of W that a change of the unknowns makes.
#[inline(always)]
pub fn from_unknowns<R: Real>(gas: &Gas, state: &Primitive<R>, x: Vec4<R>) -> Vec4<R> {
    gas.conserved_slope(state, gas.conserved(state), &Slope { log_density: x.0, u: x.1, v: x.2, theta: x.3 })
}

#[inline(always)]
pub fn to_unknowns<R: Real>(gas: &Gas, state: &Primitive<R>, change: Vec4<R>) -> Vec4<R> {
    let d = gas.slope(state, change);
    Vec4(d.log_density, d.u, d.v, d.theta)
}

#[inline(always)]
pub fn new_dissipation<R: Real>(
    settings: &Settings,
    face: &Face<R>,
    own: &Linearised<R>,
    other: &Linearised<R>,
) -> Dissipation<R> {
    let (gas, a, b) = (&settings.gas, &own.state, &other.state);
    let ratio = (b.density * a.volume).sqrt();
    let own_fraction = (ratio + 1.0).recip();
    let (fraction, du, dv) = (ratio * own_fraction, b.u - a.u, b.v - a.v);
    let (u, v) = (fused!(a.u + du * fraction), fused!(a.v + dv * fraction));
    // Roe's mean of the static enthalpy, in a form that cancels nothing at a high Mach number.
    let (enthalpy_ratio, gruneisen) = (gas.enthalpy_ratio(a), gas.gruneisen(a));
    let static_enthalpy = fused!(
        (a.theta * own_fraction + b.theta * fraction) * enthalpy_ratio
            + 0.5 * fraction * own_fraction * (du * du + dv * dv)
    );
    let (sound, speed) = ((static_enthalpy * gruneisen).sqrt(), fused!(u * face.normal.x + v * face.normal.y));

    let (fastest, jump) = (speed.abs() + sound, (a.pressure() - b.pressure()).abs() / (a.pressure() + b.pressure()));
    let least = (jump * JUMP_FLOOR).at_most(1.0).at_least(if settings.order == 1 { START_FLOOR } else { 0.0 });
    let thickness = ((face.length * face.inverse_distance).recip() * 2.0).at_most(1.0);
    let floor = fastest * least.at_least(ACOUSTIC_FLOOR);
    // With no viscosity, the flux's own damping of shear in a thin cell would outweigh the Jacobian's.
    let convective_floor = if gas.is_viscous() { fastest * least } else { floor };
    let convective = speed.abs().max(convective_floor).max(fastest * thickness * CONVECTIVE_FLOOR);
    let (plus, minus) = ((speed + sound).abs().max(floor), (speed - sound).abs().max(floor));

    let reach = face.inverse_distance * VISCOUS_WEIGHT;
    let viscous = gas.viscosity((gas.temperature_of(a) + gas.temperature_of(b)) * 0.5) * reach;
    let shock = (own.shock_viscosity + other.shock_viscosity) * 0.5 * reach;
    let kinetic = (viscous * a.volume.min(b.volume) * KINETIC_DIFFUSION).min(sound * SPLITTING_SPEED);
    Dissipation {
        normal: face.normal,
        u,
        v,
        enthalpy: fused!(static_enthalpy + 0.5 * (u * u + v * v)),
        inverse_sound: sound.recip(),
        convective: fused!(0.5 * convective + shock + kinetic),
        acoustic: fused!(0.25 * (plus + minus) - 0.5 * convective),
        acoustic_skew: (plus - minus) * 0.25,
        viscous,
        gruneisen,
        conduction: gas.conduction_factor(a),
    }
}

/// The stress and the conducted heat of a jump `x`, as if all gradients lay along the normal.
#[inline(always)]
pub fn thin_layer<R: Real>(side: &Dissipation<R>, x: Vec4<R>) -> Vec4<R> {
    let (n, conducted) = (side.normal, x.3 * side.conduction);
    let dilation = fused!(x.1 * n.x + x.2 * n.y) * (-side.gruneisen + 1.0);
    let (along_x, along_y) = (fused!(x.1 + dilation * n.x), fused!(x.2 + dilation * n.y));
    Vec4(x.0.zero(), along_x, along_y, fused!(side.u * along_x + side.v * along_y + conducted)) * side.viscous
}

/// ½|A| times a change of W. Only the sound waves need projecting out, since the other two share a speed.
#[inline(always)]
pub fn upwinding<R: Real>(side: &Dissipation<R>, dw: Vec4<R>) -> Vec4<R> {
    let Dissipation { normal: n, u, v, .. } = *side;
    let speed = fused!(u * n.x + v * n.y);
    // These are δp/c and ρ·δuₙ.
    let pressure_wave =
        fused!(dw.3 - u * dw.1 - v * dw.2 + 0.5 * dw.0 * (u * u + v * v)) * (side.inverse_sound * side.gruneisen);
    let thrust = fused!(dw.1 * n.x + dw.2 * n.y - dw.0 * speed);
    let mass = fused!(pressure_wave * side.acoustic + thrust * side.acoustic_skew) * side.inverse_sound;
    let push = fused!(pressure_wave * side.acoustic_skew + thrust * side.acoustic);
    let (along_x, along_y) = (fused!(mass * u + push * n.x), fused!(mass * v + push * n.y));
    let sound = Vec4(mass, along_x, along_y, fused!(mass * side.enthalpy + push * speed));
    fused!(sound + dw * side.convective)
}

#[inline(always)]
pub fn euler_flux_change<R: Real>(gas: &Gas, state: &Primitive<R>, n: Normal<R>, x: Vec4<R>) -> Vec4<R> {
    let (w, dw) = (gas.conserved(state), from_unknowns(gas, state, x));
    let (speed, d_speed) = (fused!(state.u * n.x + state.v * n.y), fused!(x.1 * n.x + x.2 * n.y));
    let dp = fused!(x.0 * state.theta + x.3) * state.density;
    let work = fused!(dp * speed + state.pressure() * d_speed);
    fused!(dw * speed + w * d_speed) + Vec4(dp.zero(), dp * n.x, dp * n.y, work)
}

/// The change of a side's inviscid flux for a change `x` of the cell across it.
#[inline(always)]
pub fn incoming_change<R: Real>(gas: &Gas, side: &Dissipation<R>, other: &Primitive<R>, x: Vec4<R>) -> Vec4<R> {
    let central = euler_flux_change(gas, other, side.normal, x);
    fused!(central * 0.5 - upwinding(side, from_unknowns(gas, other, x)))
}

/// The axisymmetric part of an annular cell's diagonal block, per unit area: the Jacobian of the Euler flux that its
/// sides leave out, less that of its hoop stress.
#[inline(always)]
pub fn hoop_block<R: Real>(gas: &Gas, own: &Linearised<R>, inverse_radius: R) -> Matrix<R> {
    let (state, zero) = (&own.state, inverse_radius.zero());
    let stiffness = (gas.viscosity_of(state) * 2.0 + state.density * own.shock_viscosity) * inverse_radius;
    let mut block = scalar_matrix(zero + 1.0);
    for column in &mut block {
        let x = *column;
        let stress = (x.0 * state.theta + x.3) * state.density - x.2 * stiffness;
        let flux = euler_flux_change(gas, state, Normal { x: zero, y: zero + 1.0 }, x) * 0.5;
        *column = (flux - Vec4(zero, zero, stress, zero)) * inverse_radius;
    }
    block
}

/// The two Jacobian blocks of a side.
/// The cell's own Euler flux is left out, since it sums to zero over its three sides.
#[inline(always)]
pub fn side_blocks<R: Real>(
    settings: &Settings,
    face: &Face<R>,
    own: &Linearised<R>,
    other: &Linearised<R>,
) -> SideBlocks<R> {
    let (gas, side, units) =
        (&settings.gas, new_dissipation(settings, face, own, other), scalar_matrix(face.length.constant(1.0)));
    let mut blocks = SideBlocks { own: units, other: units };
    for (k, x) in units.into_iter().enumerate() {
        let mut outgoing = upwinding(&side, from_unknowns(gas, &own.state, x));
        let mut incoming = incoming_change(gas, &side, &other.state, x);
        if gas.is_viscous() {
            let stress = thin_layer(&side, x);
            (outgoing, incoming) = (outgoing + stress, incoming - stress);
        }
        (blocks.own[k], blocks.other[k]) = (outgoing * face.length, incoming * face.length);
    }
    blocks
}
