//! One face over one stage: from its Gauss points' evolution to a limited flux and an interface value.

use super::cell::Pace;
use super::evolve::{Evolution, evolve};
use super::gas::{Normal, Trace};
use super::limiter::{correction_is_safe, rusanov, safe_share};
use super::real::{Real, Vec4};
use super::two::Two;
use super::{Settings, Stage};

#[derive(Clone, Copy, Debug)]
pub struct Face<R> {
    /// From the left cell to the right one, or out of the domain.
    pub normal: Normal<R>,
    pub length: R,
    /// One over the normal distance between the centroids; on a boundary, from the centroid to the face.
    pub inverse_distance: R,
}

/// A flux per length and a value, both means over the face.
#[derive(Clone, Copy)]
pub struct Transfer<R> {
    pub flux: Vec4<R>,
    pub value: Vec4<R>,
}

/// A cell beside a face, as the flux limiter sees it.
#[derive(Clone, Copy)]
pub struct Beside<R> {
    /// The average at the start of the step.
    pub start: Vec4<R>,
    /// The average after a whole low-order step.
    pub low: Vec4<R>,
    pub pace: Pace<R>,
}

/// The sum over an inner face's two Gauss points, with the flux of the shock viscosity added.
#[inline(always)]
pub fn evolve_inner<R: Real>(
    settings: &Settings,
    face: &Face<R>,
    [left, right]: [[Trace<R>; 2]; 2],
    [left_pace, right_pace]: &[Pace<R>; 2],
    collisions: bool,
) -> Evolution<R> {
    let (left, right) = (Two::zip_traces(left), Two::zip_traces(right));
    let (dt, viscosity) =
        (left_pace.dt.min(right_pace.dt), (left_pace.shock.viscosity + right_pace.shock.viscosity) * 0.5);
    let both = evolve(settings, &left, &right, Two(dt, dt), collisions);
    let mut flux = Two::sum(both.flux);
    if R::any(viscosity.above(viscosity.zero())) {
        let spread = Two::sum(left.d_normal + right.d_normal).scale(-0.5);
        flux = Two::sum(left.value - right.value).mul_add(face.inverse_distance, spread).mul_add(viscosity, flux);
    }
    Evolution {
        flux,
        flux_change: Two::sum(both.flux_change),
        value: Two::sum(both.value),
        value_change: Two::sum(both.value_change),
    }
}

/// The two-stage update of Li and Du (SIAM J. Sci. Comput. 38, 2016), as a mean flux over the
/// stage's span and a value at its end. `sum` adds both Gauss points; `carry` links the stages.
#[inline(always)]
pub fn two_stage<R: Real>(stage: Stage, sum: &Evolution<R>, carry: &mut Transfer<R>) -> Transfer<R> {
    match stage {
        Stage::First => {
            let (flux, value) = (sum.flux.scale(0.5), sum.value.scale(0.5));
            *carry = Transfer { flux: sum.flux_change.scale_add(1.0 / 12.0, flux), value };
            Transfer { flux: sum.flux_change.scale_add(0.125, flux), value: sum.value_change.scale_add(0.25, value) }
        }
        Stage::Second => Transfer {
            flux: sum.flux_change.scale_add(1.0 / 6.0, carry.flux),
            value: sum.value_change.scale_add(0.5, carry.value),
        },
    }
}

/// The midpoint rule, for fluxes that come with no time derivative.
#[inline(always)]
pub fn midpoint<R: Real>(sum: &Evolution<R>) -> Transfer<R> {
    Transfer { flux: sum.flux.scale(0.5), value: sum.value.scale(0.5) }
}

/// A cell's low-order state at the end of the stage, and how far a unit of flux moves it.
/// The factor 3 lets each of its faces be limited alone.
#[inline(always)]
fn budget<R: Real>(stage: Stage, cell: &Beside<R>, face: &Face<R>) -> (Vec4<R>, R) {
    let low = match stage {
        Stage::First => (cell.start + cell.low).scale(0.5),
        Stage::Second => cell.low,
    };
    (low, cell.pace.dt_per_area * face.length * (3.0 * stage.span()))
}

/// Moves a flux in x and y toward Rusanov's until both cells stay positive, and says where it did.
/// Beyond a boundary, `right` has a `dt_per_area` of zero.
#[inline(always)]
pub fn limit_flux<R: Real>(
    settings: &Settings,
    stage: Stage,
    face: &Face<R>,
    [left, right]: [&Beside<R>; 2],
    flux: Vec4<R>,
) -> (Vec4<R>, R::Mask) {
    let low_flux = rusanov(&settings.gas, left.start, right.start, face.normal);
    let excess = flux - low_flux;
    let ((low_left, reach_left), (low_right, reach_right)) = (budget(stage, left, face), budget(stage, right, face));
    let (to_left, to_right) = (excess * -reach_left, excess * reach_right);
    let limited = !(correction_is_safe(low_left, to_left) & correction_is_safe(low_right, to_right));
    if !R::any(limited) {
        return (flux, limited);
    }
    let share = safe_share(low_left, to_left).min(safe_share(low_right, to_right));
    (Vec4::select(limited, excess.mul_add(share, low_flux), flux), limited)
}
