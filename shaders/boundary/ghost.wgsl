// Ghost cells and outer traces beyond a boundary. The normal points out of the domain.
// Twin of src/scheme/boundary/ghost.rs.

// The trace beyond any boundary but a no-slip wall, from that inside it. Both are in the frame of `normal`.
fn outside(condition: Condition, normal: real2, inside: Trace) -> Trace {
    var beyond: Trace;
    if is_kind(condition.kind, SLIP) {
        beyond = mirrored(inside);
    } else if is_kind(condition.kind, INFLOW) {
        let inflow = unpack_inflow(condition.data);
        let velocity = resolve(normal, inflow.u, inflow.v);
        beyond = constant_trace(conserved(from_pressure(inflow.density, velocity.x, velocity.y, inflow.pressure)));
    } else if is_kind(condition.kind, FAR_FIELD) {
        let far = unpack_far_field(condition.data);
        let velocity = resolve(normal, far.u, far.v);
        var state = from_pressure(far.density, velocity.x, velocity.y, far.pressure);
        if STEADY && VISCOUS {
            state = beside_a_wake(primitive(inside.value), state);
        }
        beyond = constant_trace(far_field(inside.value, state));
    } else {
        let state = primitive(inside.value);
        let fraction = leaving_fraction(state);
        let along = select(fraction, real(1.0), is_kind(condition.kind, OUTFLOW));
        beyond = Trace(conserved(open_state(condition, normal, state)), inside.d_normal * (2.0 * fraction - 1.0), inside.d_tangent * along);
    }
    return beyond;
}

// The state on an inlet or an outflow.
fn open_state(condition: Condition, normal: real2, inside: Primitive) -> Primitive {
    if is_kind(condition.kind, PRESSURE_OUTFLOW) {
        let outflow = unpack_pressure_outflow(condition.data);
        return pressure_outflow(inside, outflow.pressure, vec3(resolve(normal, outflow.u, outflow.v), outflow.temperature));
    }
    return inlet_state(condition, normal, inside);
}

// The ghost beyond an inlet or an outflow, which extrapolates the cell's slope through the state on the boundary.
fn continued(condition: Condition, normal: real2, inside: Trace, offset: real2) -> Trace {
    let state = primitive(inside.value);
    let depth = offset.x;
    // The slope that counts is that toward the ghost, which in a slanting layer does not lie along the normal.
    let slant = inside.d_tangent * (offset.y / max(depth, 1e-30));
    var d = slope(state, inside.d_normal + slant);
    if is_kind(condition.kind, OUTFLOW) {
        let outflow = unpack_outflow(condition.data);
        d = non_reflecting_slope(state, d, slope(state, inside.d_tangent), resolve(normal, outflow.u, outflow.v));
        d = scaled_slope(d, leaving_fraction(state));
    }
    d = smooth_part(state, d, depth);
    let on_face = open_state(condition, normal, advanced(state, d, 0.5 * depth));
    let kept = select(real4(), conserved_slope(state, inside.value, d), depth > 0.0);
    // The slope of θ is rescaled to keep that of ln θ, since the boundary may have changed θ.
    d.theta *= on_face.theta / state.theta;
    return Trace(conserved(advanced(on_face, d, 0.5 * depth)), 2.0 * (kept - slant) - inside.d_normal, inside.d_tangent);
}

// The average and the x and y slopes of the mirrored triangle beyond a face, from those of the cell inside.
fn ghost(condition: Condition, face: Face, wall_curvature: WallCurvature, cell: Trace) -> Trace {
    let inside = trace_to_face(face.normal, cell);
    var beyond: Trace;
    if is_no_slip(condition.kind) {
        let wall = wall_of(condition, face.normal);
        beyond = wall_ghost(across_the_curve(inside, wall_curvature, face.length), wall, face.inverse_distance);
    } else if is_kind(condition.kind, SLIP) {
        let image = mirrored(inside);
        let correction = turning(inside, wall_curvature, face.length);
        beyond = Trace(shifted(image.value, correction.value), image.d_normal + correction.d_normal, image.d_tangent + correction.d_tangent);
    } else if is_inlet(condition.kind) || is_outflow(condition.kind) {
        beyond = continued(condition, face.normal, inside, real2(wall_curvature.depth, wall_curvature.apex));
    } else {
        beyond = outside(condition, face.normal, inside);
    }
    return trace_to_face(opposite(face.normal), beyond);
}

fn mirrored(trace: Trace) -> Trace {
    const FLIP = real4(1.0, -1.0, 1.0, 1.0);
    return Trace(trace.value * FLIP, -trace.d_normal * FLIP, trace.d_tangent * FLIP);
}
