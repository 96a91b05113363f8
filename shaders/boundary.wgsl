// What lies beyond a boundary, and the flux through it. The normal points out of the domain.
// Twin of src/scheme/boundary.rs.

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
        if LOCAL_STEPS && VISCOUS {
            state = beside_a_wake(primitive(inside.value), state);
        }
        beyond = constant_trace(far_field(inside.value, state));
    } else {
        let state = primitive(inside.value);
        let share = leaving_share(state);
        let along = select(share, real(1.0), is_kind(condition.kind, OUTFLOW));
        beyond = Trace(conserved(open_state(condition, normal, state)), inside.d_normal * (2.0 * share - 1.0), inside.d_tangent * along);
    }
    return beyond;
}

// The state on an inlet or an outflow.
fn open_state(condition: Condition, normal: real2, inside: Primitive) -> Primitive {
    if is_kind(condition.kind, PRESSURE_OUTFLOW) {
        let outflow = unpack_pressure_outflow(condition.data);
        return pressure_outflow(inside, outflow.pressure, vec3(resolve(normal, outflow.u, outflow.v), outflow.theta));
    }
    return inlet_state(condition, normal, inside);
}

// The ghost beyond an inlet or an outflow carries the cell's slope on, through the state on the boundary.
fn continued(condition: Condition, normal: real2, inside: Trace, offset: real2) -> Trace {
    let state = primitive(inside.value);
    let depth = offset.x;
    // The slope that counts is that toward the ghost, which in a slanting layer does not lie along the normal.
    let slant = inside.d_tangent * (offset.y / max(depth, 1e-30));
    var d = slope(state, inside.d_normal + slant);
    if is_kind(condition.kind, OUTFLOW) {
        let outflow = unpack_outflow(condition.data);
        d = without_echo(state, d, slope(state, inside.d_tangent), resolve(normal, outflow.u, outflow.v));
        d = scaled_slope(d, leaving_share(state));
    }
    d = smooth_part(state, d, depth);
    let on_face = open_state(condition, normal, advanced(state, d, 0.5 * depth));
    let kept = select(real4(), conserved_slope(state, inside.value, d), depth > 0.0);
    // The slope is relative to θ, which the boundary may have changed.
    d.theta *= on_face.theta / state.theta;
    return Trace(conserved(advanced(on_face, d, 0.5 * depth)), 2.0 * (kept - slant) - inside.d_normal, inside.d_tangent);
}

// The average and the x and y slopes of the mirrored triangle beyond a face, from those of the cell inside.
fn ghost(condition: Condition, face: Face, bend: Bend, cell: Trace) -> Trace {
    let inside = trace_to_face(face.normal, cell);
    var beyond: Trace;
    if is_no_slip(condition.kind) {
        let wall = wall_of(condition, face.normal);
        beyond = wall_ghost(across_the_curve(inside, bend, face.length), wall, face.inverse_distance);
    } else if is_kind(condition.kind, SLIP) {
        let image = mirrored(inside);
        let extra = turning(inside, bend, face.length);
        beyond = Trace(shifted(image.value, extra.value), image.d_normal + extra.d_normal, image.d_tangent + extra.d_tangent);
    } else if is_inlet(condition.kind) || is_outflow(condition.kind) {
        beyond = continued(condition, face.normal, inside, real2(bend.depth, bend.apex));
    } else {
        beyond = outside(condition, face.normal, inside);
    }
    return trace_to_face(opposite(face.normal), beyond);
}

fn mirrored(trace: Trace) -> Trace {
    const FLIP = real4(1.0, -1.0, 1.0, 1.0);
    return Trace(trace.value * FLIP, -trace.d_normal * FLIP, trace.d_tangent * FLIP);
}

// The flux and value at one point of a boundary, in the frame of its normal there. No-slip walls and inlets have
// fluxes of their own…
fn own_boundary_flux(face: Face, condition: Condition, inside: Trace, rotation: real) -> Evolution {
    if is_inlet(condition.kind) {
        return inlet_flux(inside, primitive(outside(condition, face.normal, inside).value));
    }
    return wall_flux(inside, wall_of(condition, face.normal), rotation, face.inverse_distance);
}

// …and every other type takes the flux of an inner face against its outer trace.
fn kinetic_boundary_flux(face: Face, condition: Condition, inside: Trace, dt_and_viscosity: real2) -> Evolution {
    let beyond = outside(condition, face.normal, inside);
    // The ghost's centroid is twice as far as the face.
    let inverse_distance = 0.5 * face.inverse_distance;
    if FIRST_ORDER {
        return split_flux(inside.value, beyond.value, inverse_distance);
    }
    // A half model needs the shock's stress on its line of symmetry, just as the whole one has it there.
    var diffused = real4();
    if is_kind(condition.kind, SLIP) {
        diffused = dt_and_viscosity[1] * shock_flux(inside, beyond, inverse_distance);
    }
    var evolution = evolve(inside, beyond, dt_and_viscosity[0]);
    evolution.flux += diffused;
    return evolution;
}

// The slope, along the face, of a turning wall's normal velocity.
fn wall_rotation(face: Face, first: Condition, second: Condition) -> real {
    return (wall_of(second, face.normal).u - wall_of(first, face.normal).u) * ROOT_3 / face.length;
}

// How far the true wall lies beyond a face's Gauss points.
fn gauss_offset(face: Face, curvature: real) -> real {
    return curvature * face.length * face.length * (-1.0 / 12.0);
}

// The true wall's normal at a Gauss point, in the face's frame.
fn gauss_lean(face: Face, curvature: real, is_second: bool) -> real2 {
    let tilt = curvature * face.length * (0.5 / ROOT_3);
    return leaning(select(-tilt, tilt, is_second));
}

// A Gauss point's planar solution in the frame of its `lean`, from a trace that has been moved out to the true wall.
fn evolve_on_curve(
    face: Face, lean: real2, is_kinetic: bool, condition: Condition, rotation: real, trace: Trace, dt_and_viscosity: real2,
) -> Evolution {
    let inside = trace_to_face(lean, trace);
    let wall = Face(composed(face.normal, lean), face.length, face.inverse_distance);
    if is_kinetic {
        return kinetic_boundary_flux(wall, condition, inside, dt_and_viscosity);
    }
    return own_boundary_flux(wall, condition, inside, rotation);
}

// What that solution gives the straight face. The point's radius is the first, and `on_axis` is ∂v/∂r.
fn back_to_face(face: Face, curvature: real, lean: real2, planar: Evolution, radii: real2, on_axis: real, dt: real) -> Evolution {
    var at = planar;
    if AXISYMMETRIC {
        let spreading = spreading_rate(composed(face.normal, lean), at.value, radii.x, on_axis);
        at = revolved(at, spreading, gauss_weight(radii.x, radii.y), dt);
    }
    // The wall is longer than the face by this.
    let longer = 1.0 / lean.x;
    var on_face = Evolution(
        to_global(lean, at.flux) * longer,
        to_global(lean, at.flux_change) * longer,
        to_global(lean, at.value),
        to_global(lean, at.value_change),
    );
    if AXISYMMETRIC {
        // The true wall has another radius, and the sliver between it and the face has its own hoop stress.
        on_face.flux.z -= at.flux.y * gauss_offset(face, curvature) * face.normal.x / max(radii.x, 1e-30);
    }
    return on_face;
}

// A stage's flux and value on a boundary. Only the gas-kinetic flux has the time derivative that two stages need.
fn boundary_transfer(kind: u32, sum: Evolution, carried: Transfer, dt: real) -> Transfer {
    if FIRST_ORDER || is_no_slip(kind) || is_inlet(kind) {
        return face_mean(sum);
    }
    return two_stage(sum, carried, dt);
}

// What the flux limiter sees beyond a boundary: a cell that no flux moves. A wall's ghost has another density
// or temperature, and would let mass through, so the mirrored cell stands in for it.
fn cell_beyond(kind: u32, normal: real2, inside: real4, ghost_average: real4) -> AdjacentCell {
    let average = select(ghost_average, reflected(inside, normal), is_solid(kind));
    return AdjacentCell(average, average, 0.0);
}
