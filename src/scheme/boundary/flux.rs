//! The flux through a boundary face, on the true, curved wall. The normal points out of the domain.

use super::condition::{Condition, Kind};
use super::ghost::outside;
use super::inlet::inlet_flux;
use super::wall::{wall_flux, wall_of};
use super::wall_curvature::{WallCurvature, shifted};
use crate::scheme::axisymmetric::{gauss_weight, revolved, spreading_rate};
use crate::scheme::flux::curved_face::{gauss_offset, gauss_tilt, leaning};
use crate::scheme::flux::evolve::{Evolution, add_evolutions, evolve, split_flux, steady_evolution};
use crate::scheme::flux::face::{AdjacentCell, Face, Transfer, face_mean, two_stage};
use crate::scheme::frame::{Normal, Trace};
use crate::scheme::gas::Gas;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::reconstruction::polynomial::ROOT_3;
use crate::scheme::settings::{Settings, Stage};
use crate::scheme::stabilisation::positivity::reflected;
use crate::scheme::stabilisation::shock_viscosity::shock_flux;

/// The flux and value at one point of a no-slip wall or an inlet, in the frame of its normal there.
/// These boundaries have fluxes of their own, in place of the kinetic one.
#[inline(always)]
pub fn own_boundary_flux<R: Real>(
    settings: &Settings,
    face: &Face<R>,
    condition: &Condition<R>,
    inside: &Trace<R>,
    rotation: R,
) -> Evolution<R> {
    let gas = &settings.gas;
    if condition.kind().is_inlet() {
        return inlet_flux(gas, inside, &gas.primitive(outside(settings, condition, face.normal, inside).value));
    }
    wall_flux(gas, inside, &wall_of(condition, face.normal), rotation, face.inverse_distance)
}

/// The flux and value at one point of a slip wall, inflow, outflow or far field: those of an inner face, between the
/// trace inside and the outer trace.
#[inline(always)]
pub fn kinetic_boundary_flux<R: Real>(
    settings: &Settings,
    face: &Face<R>,
    condition: &Condition<R>,
    inside: &Trace<R>,
    [dt, shock_viscosity]: [R; 2],
) -> Evolution<R> {
    let (gas, kind, beyond) = (&settings.gas, condition.kind(), outside(settings, condition, face.normal, inside));
    // The ghost's centroid is twice as far as the face.
    let inverse_distance = face.inverse_distance * 0.5;
    if settings.order == 1 {
        return split_flux(gas, inside.value, beyond.value, inverse_distance);
    }
    let mut evolution = evolve(settings, inside, &beyond, dt, settings.has_tau_terms());
    // A half model needs the shock's stress on its line of symmetry, just as the whole one has it there.
    if kind == Kind::Slip {
        evolution.flux = evolution.flux + shock_flux(gas, inside, &beyond, inverse_distance) * shock_viscosity;
    }
    evolution
}

/// The slope, along the face, of a rotating wall's normal velocity.
#[inline(always)]
pub fn wall_rotation<R: Real>(face: &Face<R>, first: &Condition<R>, second: &Condition<R>) -> R {
    // The face is √3 times as long as the distance between its Gauss points.
    (wall_of(second, face.normal).u - wall_of(first, face.normal).u) * ROOT_3 / face.length
}

/// The true wall's normal at a Gauss point, in the face's frame.
#[inline(always)]
pub fn gauss_lean<R: Real>(face: &Face<R>, curvature: R, is_second: bool) -> Normal<R> {
    let tilt = gauss_tilt(face.length, curvature);
    leaning(if is_second { tilt } else { -tilt })
}

/// A Gauss point's planar solution in the frame of its `lean`, from a trace that has been moved out to the true wall.
#[inline(always)]
pub fn evolve_on_curve<R: Real>(
    settings: &Settings,
    face: &Face<R>,
    lean: Normal<R>,
    condition: &Condition<R>,
    rotation: R,
    trace: &Trace<R>,
    dt_and_viscosity: [R; 2],
) -> Evolution<R> {
    let (inside, wall) = (lean.trace_to_face(trace), Face { normal: face.normal.composed(lean), ..*face });
    if condition.kind().is_no_slip() || condition.kind().is_inlet() {
        return own_boundary_flux(settings, &wall, condition, &inside, rotation);
    }
    kinetic_boundary_flux(settings, &wall, condition, &inside, dt_and_viscosity)
}

/// Carries a Gauss point's solution from the true wall back to the straight face.
/// In axisymmetric flow, `radial_data` holds the point's radius, the other Gauss point's radius, and ∂v/∂r.
#[inline(always)]
pub fn back_to_face<R: Real>(
    gas: &Gas,
    face: &Face<R>,
    curvature: R,
    lean: Normal<R>,
    mut at: Evolution<R>,
    radial_data: Option<[R; 3]>,
    dt: R,
) -> Evolution<R> {
    if let Some([radius, other, on_axis]) = radial_data {
        let spreading = spreading_rate(face.normal.composed(lean), at.value, radius, on_axis);
        at = revolved(gas, &at, spreading, gauss_weight(radius, other), dt);
    }
    // The true wall is longer than the face by this factor.
    let stretch = lean.x.recip();
    let mut on_face = Evolution {
        flux: lean.to_global(at.flux) * stretch,
        flux_change: lean.to_global(at.flux_change) * stretch,
        value: lean.to_global(at.value),
        value_change: lean.to_global(at.value_change),
    };
    if let Some([radius, ..]) = radial_data {
        // The true wall has another radius, and the sliver between it and the face has its own hoop stress.
        let offset = gauss_offset(face.length, curvature);
        on_face.flux.2 = on_face.flux.2 - at.flux.1 * offset * face.normal.x / radius.at_least(1e-30);
    }
    on_face
}

/// The sum of the solutions at a boundary face's two Gauss points. Each trace is extrapolated to the true wall, and its
/// value is shifted back to the face. The points have `radii` if the flow is axisymmetric.
#[inline(always)]
pub fn evolve_boundary<R: Real>(
    settings: &Settings,
    face: &Face<R>,
    wall_curvature: &WallCurvature<R>,
    conditions: &[Condition<R>; 2],
    traces: &[Trace<R>; 2],
    radii: Option<[R; 2]>,
    dt_and_viscosity: [R; 2],
) -> Evolution<R> {
    let rotation = wall_rotation(face, &conditions[0], &conditions[1]);
    let mut sum = steady_evolution(traces[0].value.zero(), traces[0].value.zero());
    for (point, (condition, trace)) in conditions.iter().zip(traces).enumerate() {
        let moved = Trace {
            value: shifted(trace.value, trace.d_normal * gauss_offset(face.length, wall_curvature.curvature)),
            ..*trace
        };
        let (gas, lean, mut radial_data) =
            (&settings.gas, gauss_lean(face, wall_curvature.curvature, point == 1), None);
        if let Some(radii) = radii {
            radial_data =
                Some([radii[point], radii[1 - point], gas.slope(&gas.primitive(moved.value), moved.d_normal).u]);
        }
        let planar = evolve_on_curve(settings, face, lean, condition, rotation, &moved, dt_and_viscosity);
        let at = back_to_face(gas, face, wall_curvature.curvature, lean, planar, radial_data, dt_and_viscosity[0]);
        sum = add_evolutions(sum, Evolution { value: at.value + (trace.value - moved.value), ..at });
    }
    sum
}

/// A stage's flux and value on a boundary. Only the gas-kinetic flux has the time derivative that two stages need.
#[inline(always)]
pub fn boundary_transfer<R: Real>(
    settings: &Settings,
    stage: Stage,
    kind: Kind,
    sum: &Evolution<R>,
    carried: &Transfer<R>,
    dt: R,
) -> Transfer<R> {
    if kind.is_no_slip() || kind.is_inlet() || settings.order == 1 {
        face_mean(sum)
    } else {
        two_stage(settings, stage, sum, carried, dt)
    }
}

/// The cell that the positivity limiter sees beyond a boundary, which no flux changes. A wall's ghost has another
/// density or temperature, and would let mass through, so the mirrored cell stands in for it.
#[inline(always)]
pub fn cell_beyond<R: Real>(kind: Kind, normal: Normal<R>, inside: Vec4<R>, ghost: Vec4<R>) -> AdjacentCell<R> {
    let average = if kind.is_solid() { reflected(inside, normal) } else { ghost };
    AdjacentCell { start: average, low_order: average, dt_per_area: average.0.zero() }
}
