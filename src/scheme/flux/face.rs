//! One face over one stage: from its Gauss points' evolution to a limited flux and an interface value.

use super::curved_face::{FaceLayer, back_to_chord, gauss_offset, gauss_tilt, leaning, on_curve};
use super::evolve::{Evolution, evolve};
use super::low_mach::{layer_upwinding, low_mach_traces};
use crate::scheme::axisymmetric::{gauss_weight, revolved, spreading_rate};
use crate::scheme::frame::{Normal, Trace};
use crate::scheme::gas::Gas;
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::number::two::Two;
use crate::scheme::settings::{Settings, Stage};
use crate::scheme::stabilisation::nose_mixing::nose_stress;
use crate::scheme::stabilisation::positivity::{correction_is_safe, rusanov, safe_fraction};
use crate::scheme::stabilisation::shock_viscosity::shock_flux;
use crate::twin::constants::shared;
use crate::twin::rows::row;

shared! {
    /// ω₁ = ω₂ in the quadrature of Eq. 4.
    const GAUSS_WEIGHT: f64 = 0.5;
    /// The midpoint rule takes over as τ/dt rises to this, which is a cell Reynolds number of about 50.
    const MIDPOINT_COLLISIONS: f64 = 0.1;
}

row! {
    pub struct Face<R> {
        /// The unit normal, from the left cell to the right one, or out of the domain.
        pub normal: Normal<R>,
        pub length: R,
        /// One over the normal distance between the centroids; on a boundary, from the centroid to the face.
        pub inverse_distance: R,
    }
}

/// What a face hands its cells: its mean flux per length over a stage, and its mean value at the stage's end.
#[derive(Clone, Copy, Debug)]
pub struct Transfer<R> {
    pub flux: Vec4<R>,
    pub value: Vec4<R>,
}

/// A cell beside a face, as the flux limiter sees it.
#[derive(Clone, Copy, Debug)]
pub struct AdjacentCell<R> {
    /// The average at the start of the step.
    pub start: Vec4<R>,
    /// The average after a whole step with Rusanov's flux.
    pub low_order: Vec4<R>,
    /// The cell's time step over its area.
    /// In axisymmetric flow it is multiplied by the ratio of the face's radius to the cell's.
    pub dt_per_area: R,
}

/// The evolution summed over an inner face's two Gauss points, with the fluxes of the shock viscosity and nose mixing
/// added.
/// `radii` holds the points' radii if the flow is axisymmetric, and `layer` is given if the problem has wall
/// coordinates.
#[inline(always)]
pub fn evolve_inner<R: Real>(
    settings: &Settings,
    face: &Face<R>,
    [left, right]: [[Trace<R>; 2]; 2],
    (radii, layer): (Option<[R; 2]>, Option<FaceLayer<R>>),
    [dt, shock_viscosity]: [R; 2],
    tau_terms: bool,
) -> Evolution<R> {
    let (gas, mut left, mut right) = (&settings.gas, Two::zip_traces(left), Two::zip_traces(right));
    let (dt, inverse_distance) = (Two::splat(dt), Two::splat(face.inverse_distance));
    let (zero, one) = (dt.zero(), dt.constant(1.0));
    let mut normal = Normal { x: Two::splat(face.normal.x), y: Two::splat(face.normal.y) };
    let (mut tilt, mut offset, mut is_curved) = (zero, zero, false);
    if let Some(FaceLayer { curvature, .. }) = layer
        && R::any(curvature.abs().above(curvature.zero()))
    {
        let second = gauss_tilt(face.length, curvature);
        (tilt, offset) = (Two(-second, second), normal.y * Two::splat(gauss_offset(face.length, curvature)));
        is_curved = true;
        let lean = leaning(tilt);
        (left, right, normal) = (on_curve(lean, &left), on_curve(lean, &right), normal.composed(lean));
    }
    let [first, second] =
        if tau_terms && settings.scales_low_mach() { low_mach_traces(gas, &left, &right) } else { [left, right] };
    let mut both = evolve(settings, &first, &second, dt, tau_terms);
    if R::any(shock_viscosity.above(shock_viscosity.zero())) {
        both.flux = fused!(both.flux + shock_flux(gas, &left, &right, inverse_distance) * Two::splat(shock_viscosity));
    }
    let squatness = face.length * face.inverse_distance;
    if settings.upwinds_layers() && R::any(squatness.constant(1.0).above(squatness)) {
        both.flux = both.flux + layer_upwinding(gas, Two::splat(squatness), first.value, second.value);
    }
    if let Some(FaceLayer { along_wall: Normal { x, y }, windward, .. }) = layer
        && R::any(windward.above(windward.zero()))
    {
        let stress = nose_stress(gas, Normal { x: Two::splat(x), y: Two::splat(y) }, inverse_distance, [&left, &right]);
        both.flux = fused!(both.flux + stress * Two::splat(windward));
    }
    let (mut weight, mut widening) = (one, zero);
    if let Some([first, second]) = radii {
        let radius = Two(first, second);
        (weight, widening) = (gauss_weight(radius, Two(second, first)), offset / radius);
        both = revolved(gas, &both, spreading_rate(normal, both.value, radius, zero), weight, dt);
    }
    if is_curved {
        both = back_to_chord(gas, &both, tilt, weight, widening);
    }
    Evolution {
        flux: Two::sum(both.flux),
        flux_change: Two::sum(both.flux_change),
        value: Two::sum(both.value),
        value_change: Two::sum(both.value_change),
    }
}

/// The part of the second stage's transfer that comes from the first: Fⁿ + dt·Fₜⁿ/6, and Wⁿ.
#[inline(always)]
pub fn carry<R: Real>(sum: &Evolution<R>) -> Transfer<R> {
    let start = face_mean(sum);
    Transfer { flux: fused!(start.flux + sum.flux_change * (GAUSS_WEIGHT / 6.0)), value: start.value }
}

/// The fraction of Eq. 17's flux to replace with the second stage's own, which is the flux at the middle of the step.
/// Fₜ holds only Euler's terms, so with viscosity Eq. 17 is first order in time, while the midpoint flux is second
/// order in every term.
#[inline(always)]
pub fn midpoint_fraction<R: Real>(gas: &Gas, value: Vec4<R>, dt: R) -> R {
    let state = gas.primitive(value);
    (gas.viscosity_of(&state) / (state.pressure() * dt * MIDPOINT_COLLISIONS)).at_least(0.0).at_most(1.0)
}

/// A face's mean flux over one stage, and its value at the stage's end, by the two-stage step of Li and Du (SIAM J.
/// Sci. Comput. 38, 2016). `sum` is the sum over both Gauss points, and `carried` is the first stage's [`carry`].
#[inline(always)]
pub fn two_stage<R: Real>(
    settings: &Settings,
    stage: Stage,
    sum: &Evolution<R>,
    carried: &Transfer<R>,
    dt: R,
) -> Transfer<R> {
    match stage {
        // Eq. 16 is W* = Wⁿ + dt/2·(L + dt·Lₜ/4), so the mean flux is F + dt·Fₜ/4. By Eq. 23 the value is W + dt·Wₜ/2.
        Stage::First => Transfer {
            flux: fused!(face_mean(sum).flux + sum.flux_change * (GAUSS_WEIGHT / 4.0)),
            value: fused!(face_mean(sum).value + sum.value_change * (GAUSS_WEIGHT / 2.0)),
        },
        // Eq. 17 is Wⁿ⁺¹ = Wⁿ + dt·(Lⁿ + dt·Lₜⁿ/6 + dt·Lₜ*/3). By Eq. 23 the value is Wⁿ + dt·Wₜ*.
        Stage::Second => {
            let mut flux = fused!(carried.flux + sum.flux_change * (GAUSS_WEIGHT / 3.0));
            if settings.takes_midpoint() {
                flux = fused!(
                    flux + (face_mean(sum).flux - flux) * midpoint_fraction(&settings.gas, face_mean(sum).value, dt)
                );
            }
            Transfer { flux, value: fused!(carried.value + sum.value_change * GAUSS_WEIGHT) }
        }
    }
}

/// The mean flux and value over the face (Eq. 4) at the stage's start.
/// For a flux with no time derivative, two stages with this mean make the midpoint rule.
#[inline(always)]
pub fn face_mean<R: Real>(sum: &Evolution<R>) -> Transfer<R> {
    Transfer { flux: sum.flux * GAUSS_WEIGHT, value: sum.value * GAUSS_WEIGHT }
}

#[inline(always)]
pub fn low_order_at_stage_end<R: Real>(stage: Stage, cell: &AdjacentCell<R>) -> Vec4<R> {
    match stage {
        Stage::First => (cell.start + cell.low_order) * 0.5,
        Stage::Second => cell.low_order,
    }
}

/// The positivity limiter: blends a flux, whose momenta are in x and y, toward Rusanov's until both cells stay
/// positive. Also returns whether it acted.
#[inline(always)]
pub fn limit_flux<R: Real>(
    settings: &Settings,
    stage: Stage,
    face: &Face<R>,
    [left, right]: [&AdjacentCell<R>; 2],
    flux: Vec4<R>,
) -> (Vec4<R>, R::Mask) {
    let low_flux = rusanov(&settings.gas, left.start, right.start, face.normal);
    let excess = flux - low_flux;
    // A cell's update is the mean of three, each with three times one face's excess. So each face can be limited alone.
    let reach = 3.0 * stage.span();
    let to_left = excess * -(left.dt_per_area * face.length * reach);
    let to_right = excess * (right.dt_per_area * face.length * reach);
    let (low_left, low_right) = (low_order_at_stage_end(stage, left), low_order_at_stage_end(stage, right));
    let limited = !(correction_is_safe(low_left, to_left) & correction_is_safe(low_right, to_right));
    if !R::any(limited) {
        return (flux, limited);
    }
    let fraction = safe_fraction(low_left, to_left).min(safe_fraction(low_right, to_right));
    (Vec4::select(limited, fused!(low_flux + excess * fraction), flux), limited)
}
