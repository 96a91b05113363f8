//! What lies beyond a boundary, and the flux through it. The normal points out of the domain.
//!
//! One rule for each type gives both a ghost cell from the cell inside, and an outer trace from the inner one.

use super::axis::{gauss_weight, revolved, spreading_rate};
use super::bend::{Bend, across_the_curve, leaning, shifted, turning};
use super::condition::{Condition, Kind};
use super::evolve::{Evolution, add_evolutions, evolve, split_flux, steady_evolution};
use super::face::{AdjacentCell, Face, Transfer, face_mean, two_stage};
use super::gas::{Gas, Normal, Primitive, Trace};
use super::inlet::{inlet_flux, inlet_state};
use super::limiter::reflected;
use super::open::{beside_a_wake, far_field, leaving_share, pressure_outflow, smooth_part, without_echo};
use super::polynomial::ROOT_3;
use super::real::{Real, Vec4};
use super::settings::{Settings, Stage};
use super::shock::shock_flux;
use super::wall::{wall_flux, wall_ghost, wall_of};

/// The trace beyond any boundary but a no-slip wall, from that inside it. Both are in the frame of `normal`.
#[inline(always)]
pub fn outside<R: Real>(
    settings: &Settings,
    condition: &Condition<R>,
    normal: Normal<R>,
    inside: &Trace<R>,
) -> Trace<R> {
    let gas = &settings.gas;
    let value = inside.value;
    match *condition {
        Condition::Slip {} => mirrored(inside),
        Condition::Inflow { density, u, v, pressure } => {
            let [u, v] = normal.resolve(u, v);
            Trace::constant(gas.conserved(&Primitive::from_pressure(density, u, v, pressure)))
        }
        Condition::FarField { density, u, v, pressure } => {
            let [u, v] = normal.resolve(u, v);
            let far = Primitive::from_pressure(density, u, v, pressure);
            let has_wakes = settings.local_steps && gas.is_viscous();
            Trace::constant(far_field(
                gas,
                value,
                &if has_wakes { beside_a_wake(&gas.primitive(value), &far) } else { far },
            ))
        }
        _ => {
            let (state, zero) = (gas.primitive(value), value.0.zero());
            let share = leaving_share(settings, &state);
            let along = if condition.kind() == Kind::Outflow { zero + 1.0 } else { share };
            let value = gas.conserved(&open_state(gas, condition, normal, &state));
            Trace { value, d_normal: inside.d_normal * (share * 2.0 - 1.0), d_tangent: inside.d_tangent * along }
        }
    }
}

/// The state on an inlet or an outflow.
#[inline(always)]
pub fn open_state<R: Real>(
    gas: &Gas,
    condition: &Condition<R>,
    normal: Normal<R>,
    inside: &Primitive<R>,
) -> Primitive<R> {
    let Condition::PressureOutflow { pressure, u, v, theta } = *condition else {
        return inlet_state(gas, condition, normal, inside);
    };
    let [u, v] = normal.resolve(u, v);
    pressure_outflow(gas, inside, pressure, [u, v, theta])
}

/// The ghost beyond an inlet or an outflow carries the cell's slope on, through the state on the boundary.
#[inline(always)]
pub fn continued<R: Real>(
    settings: &Settings,
    condition: &Condition<R>,
    normal: Normal<R>,
    inside: &Trace<R>,
    [depth, sideways]: [R; 2],
) -> Trace<R> {
    let gas = &settings.gas;
    let state = gas.primitive(inside.value);
    // The slope that counts is that toward the ghost, which in a slanting layer does not lie along the normal.
    let slant = inside.d_tangent * (sideways / depth.at_least(1e-30));
    let mut d = gas.slope(&state, inside.d_normal + slant);
    if let Condition::Outflow { u, v } = *condition {
        d = without_echo(settings, &state, &d, &gas.slope(&state, inside.d_tangent), normal.resolve(u, v));
        d = d.scaled_slope(leaving_share(settings, &state));
    }
    d = smooth_part(gas, &state, &d, depth);
    let on_face = open_state(gas, condition, normal, &state.advanced(&d, depth * 0.5));
    let kept =
        Vec4::select(depth.above(depth.zero()), gas.conserved_slope(&state, inside.value, &d), inside.value.zero());
    // The slope is relative to θ, which the boundary may have changed.
    d.theta = d.theta * on_face.theta / state.theta;
    Trace {
        value: gas.conserved(&on_face.advanced(&d, depth * 0.5)),
        d_normal: (kept - slant) * 2.0 - inside.d_normal,
        ..*inside
    }
}

/// The average and the x and y slopes of the mirrored triangle beyond a face, from those of the cell inside.
#[inline(always)]
pub fn ghost<R: Real>(
    settings: &Settings,
    condition: &Condition<R>,
    face: &Face<R>,
    bend: &Bend<R>,
    cell: &Trace<R>,
) -> Trace<R> {
    let gas = &settings.gas;
    let (kind, inside) = (condition.kind(), face.normal.trace_to_face(cell));
    let beyond = if kind.is_no_slip() {
        wall_ghost(
            gas,
            &across_the_curve(&inside, bend, face.length),
            &wall_of(condition, face.normal),
            face.inverse_distance,
        )
    } else if kind == Kind::Slip {
        let (image, extra) = (mirrored(&inside), turning(gas, &inside, bend, face.length));
        Trace {
            value: shifted(image.value, extra.value),
            d_normal: image.d_normal + extra.d_normal,
            d_tangent: image.d_tangent + extra.d_tangent,
        }
    } else if kind.gives_state() {
        outside(settings, condition, face.normal, &inside)
    } else {
        continued(settings, condition, face.normal, &inside, [bend.depth, bend.apex])
    };
    face.normal.opposite().trace_to_face(&beyond)
}

#[inline(always)]
pub fn mirrored<R: Real>(trace: &Trace<R>) -> Trace<R> {
    let Trace { value: w, d_normal: n, d_tangent: t } = *trace;
    Trace {
        value: Vec4(w.0, -w.1, w.2, w.3),
        d_normal: Vec4(-n.0, n.1, -n.2, -n.3),
        d_tangent: Vec4(t.0, -t.1, t.2, t.3),
    }
}

/// The flux and value at one point of a boundary, in the frame of its normal there. No-slip walls and inlets have
/// fluxes of their own…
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

/// …and every other type takes the flux of an inner face against its outer trace.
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

/// The slope, along the face, of a turning wall's normal velocity.
#[inline(always)]
pub fn wall_rotation<R: Real>(face: &Face<R>, first: &Condition<R>, second: &Condition<R>) -> R {
    // The face is √3 times as long as the distance between its Gauss points.
    (wall_of(second, face.normal).u - wall_of(first, face.normal).u) * ROOT_3 / face.length
}

/// How far the true wall lies beyond a face's Gauss points.
#[inline(always)]
pub fn gauss_offset<R: Real>(face: &Face<R>, curvature: R) -> R {
    curvature * face.length.square() * (-1.0 / 12.0)
}

/// The true wall's normal at a Gauss point, in the face's frame.
#[inline(always)]
pub fn gauss_lean<R: Real>(face: &Face<R>, curvature: R, is_second: bool) -> Normal<R> {
    let tilt = curvature * face.length * (0.5 / ROOT_3);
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

/// What that solution gives the straight face. In axisymmetric flow, `ring` holds the point's radius, the other's, and ∂v/∂r.
#[inline(always)]
pub fn back_to_face<R: Real>(
    gas: &Gas,
    face: &Face<R>,
    curvature: R,
    lean: Normal<R>,
    mut at: Evolution<R>,
    ring: Option<[R; 3]>,
    dt: R,
) -> Evolution<R> {
    if let Some([radius, other, on_axis]) = ring {
        let spreading = spreading_rate(face.normal.composed(lean), at.value, radius, on_axis);
        at = revolved(gas, &at, spreading, gauss_weight(radius, other), dt);
    }
    // The wall is longer than the face by this.
    let stretch = lean.x.recip();
    let mut on_face = Evolution {
        flux: lean.to_global(at.flux) * stretch,
        flux_change: lean.to_global(at.flux_change) * stretch,
        value: lean.to_global(at.value),
        value_change: lean.to_global(at.value_change),
    };
    if let Some([radius, ..]) = ring {
        // The true wall has another radius, and the sliver between it and the face has its own hoop stress.
        let offset = gauss_offset(face, curvature);
        on_face.flux.2 = on_face.flux.2 - at.flux.1 * offset * face.normal.x / radius.at_least(1e-30);
    }
    on_face
}

/// The sum over a boundary face's two Gauss points. Each trace goes out to the true wall, and its value comes back.
/// The points have `radii` if the flow is axisymmetric.
#[inline(always)]
pub fn evolve_boundary<R: Real>(
    settings: &Settings,
    face: &Face<R>,
    bend: &Bend<R>,
    conditions: &[Condition<R>; 2],
    traces: &[Trace<R>; 2],
    radii: Option<[R; 2]>,
    dt_and_viscosity: [R; 2],
) -> Evolution<R> {
    let rotation = wall_rotation(face, &conditions[0], &conditions[1]);
    let mut sum = steady_evolution(traces[0].value.zero(), traces[0].value.zero());
    for (point, (condition, trace)) in conditions.iter().zip(traces).enumerate() {
        let moved =
            Trace { value: shifted(trace.value, trace.d_normal * gauss_offset(face, bend.curvature)), ..*trace };
        let (gas, lean, mut ring) = (&settings.gas, gauss_lean(face, bend.curvature, point == 1), None);
        if let Some(radii) = radii {
            ring = Some([radii[point], radii[1 - point], gas.slope(&gas.primitive(moved.value), moved.d_normal).u]);
        }
        let planar = evolve_on_curve(settings, face, lean, condition, rotation, &moved, dt_and_viscosity);
        let at = back_to_face(gas, face, bend.curvature, lean, planar, ring, dt_and_viscosity[0]);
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

/// What the flux limiter sees beyond a boundary: a cell that no flux moves. A wall's ghost has another density
/// or temperature, and would let mass through, so the mirrored cell stands in for it.
#[inline(always)]
pub fn cell_beyond<R: Real>(kind: Kind, normal: Normal<R>, inside: Vec4<R>, ghost: Vec4<R>) -> AdjacentCell<R> {
    let average = if kind.is_solid() { reflected(inside, normal) } else { ghost };
    AdjacentCell { start: average, low_order: average, dt_per_area: average.0.zero() }
}
