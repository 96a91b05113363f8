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
/// fluxes of their own, and every other type takes the flux of an inner face against its outer trace.
#[inline(always)]
pub fn evolve_boundary_point<R: Real>(
    settings: &Settings,
    face: &Face<R>,
    condition: &Condition<R>,
    inside: &Trace<R>,
    rotation: R,
    [dt, shock_viscosity]: [R; 2],
) -> Evolution<R> {
    let (gas, kind) = (&settings.gas, condition.kind());
    if kind.is_no_slip() {
        return wall_flux(gas, inside, &wall_of(condition, face.normal), rotation, face.inverse_distance);
    }
    let beyond = outside(settings, condition, face.normal, inside);
    if kind.is_inlet() {
        return inlet_flux(gas, inside, &gas.primitive(beyond.value));
    }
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
    // The face is √3 times as long as the distance between its Gauss points.
    let rotation =
        (wall_of(&conditions[1], face.normal).u - wall_of(&conditions[0], face.normal).u) * ROOT_3 / face.length;
    let mut sum = steady_evolution(traces[0].value.zero(), traces[0].value.zero());
    let offset = bend.curvature * face.length.square() * (-1.0 / 12.0);
    let mut lean = leaning(bend.curvature * face.length * (-0.5 / ROOT_3));
    for (point, (condition, trace)) in conditions.iter().zip(traces).enumerate() {
        let value = shifted(trace.value, trace.d_normal * offset);
        let inside = lean.trace_to_face(&Trace { value, ..*trace });
        let wall = Face { normal: face.normal.composed(lean), ..*face };
        let mut at = evolve_boundary_point(settings, &wall, condition, &inside, rotation, dt_and_viscosity);
        if let Some(radii) = radii {
            let (gas, radius) = (&settings.gas, radii[point]);
            let on_axis = gas.slope(&gas.primitive(trace.value), trace.d_normal).u;
            let spreading = spreading_rate(wall.normal, at.value, radius, on_axis);
            at = revolved(gas, &at, spreading, gauss_weight(radius, radii[1 - point]), dt_and_viscosity[0]);
        }
        // The wall is longer than the face by this.
        let stretch = lean.x.recip();
        let mut on_face = Evolution {
            flux: lean.to_global(at.flux) * stretch,
            flux_change: lean.to_global(at.flux_change) * stretch,
            value: lean.to_global(at.value) + (trace.value - value),
            value_change: lean.to_global(at.value_change),
        };
        if let Some(radii) = radii {
            // The true wall has another radius, and the sliver between it and the face has its own hoop stress.
            on_face.flux.2 = on_face.flux.2 - at.flux.1 * offset * face.normal.x / radii[point].at_least(1e-30);
        }
        (sum, lean) = (add_evolutions(sum, on_face), lean.opposite());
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
