//! Ghost cells and outer traces beyond a boundary. The normal points out of the domain.
//!
//! One rule for each type gives both a ghost cell from the cell inside, and an outer trace from the inner one.

use super::condition::{Condition, Kind};
use super::inlet::inlet_state;
use super::open::{beside_a_wake, leaving_fraction, non_reflecting_slope, pressure_outflow, smooth_part};
use super::wall::{wall_ghost, wall_of};
use super::wall_curvature::{WallCurvature, across_the_curve, shifted, turning};
use crate::scheme::flux::face::Face;
use crate::scheme::frame::{Normal, Trace};
use crate::scheme::gas::characteristics::far_field;
use crate::scheme::gas::{Gas, Primitive};
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::settings::Settings;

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
            let has_wakes = settings.steady && gas.is_viscous();
            Trace::constant(far_field(
                gas,
                value,
                &if has_wakes { beside_a_wake(&gas.primitive(value), &far) } else { far },
            ))
        }
        _ => {
            let (state, zero) = (gas.primitive(value), value.0.zero());
            let fraction = leaving_fraction(settings, &state);
            let along = if condition.kind() == Kind::Outflow { zero + 1.0 } else { fraction };
            let value = gas.conserved(&open_state(gas, condition, normal, &state));
            Trace { value, d_normal: inside.d_normal * (fraction * 2.0 - 1.0), d_tangent: inside.d_tangent * along }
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
    let Condition::PressureOutflow { pressure, u, v, temperature } = *condition else {
        return inlet_state(gas, condition, normal, inside);
    };
    let [u, v] = normal.resolve(u, v);
    pressure_outflow(gas, inside, pressure, [u, v, temperature])
}

/// The ghost beyond an inlet or an outflow, which extrapolates the cell's slope through the state on the boundary.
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
        d = non_reflecting_slope(settings, &state, &d, &gas.slope(&state, inside.d_tangent), normal.resolve(u, v));
        d = d.scaled_slope(leaving_fraction(settings, &state));
    }
    d = smooth_part(gas, &state, &d, depth);
    let on_face = open_state(gas, condition, normal, &state.advanced(&d, depth * 0.5));
    let kept =
        Vec4::select(depth.above(depth.zero()), gas.conserved_slope(&state, inside.value, &d), inside.value.zero());
    // The slope of θ is rescaled to keep that of ln θ, since the boundary may have changed θ.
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
    wall_curvature: &WallCurvature<R>,
    cell: &Trace<R>,
) -> Trace<R> {
    let gas = &settings.gas;
    let (kind, inside) = (condition.kind(), face.normal.trace_to_face(cell));
    let beyond = if kind.is_no_slip() {
        wall_ghost(
            gas,
            &across_the_curve(&inside, wall_curvature, face.length),
            &wall_of(condition, face.normal),
            face.inverse_distance,
        )
    } else if kind == Kind::Slip {
        let (image, correction) = (mirrored(&inside), turning(gas, &inside, wall_curvature, face.length));
        Trace {
            value: shifted(image.value, correction.value),
            d_normal: image.d_normal + correction.d_normal,
            d_tangent: image.d_tangent + correction.d_tangent,
        }
    } else if kind.gives_state() {
        outside(settings, condition, face.normal, &inside)
    } else {
        continued(settings, condition, face.normal, &inside, [wall_curvature.depth, wall_curvature.apex])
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
