// The flux through a boundary face, on the true, curved wall. The normal points out of the domain.
// Twin of src/scheme/boundary/flux.rs.

// The flux and value at one point of a no-slip wall or an inlet, in the frame of its normal there.
// These boundaries have fluxes of their own, in place of the kinetic one.
fn own_boundary_flux(face: Face, condition: Condition, inside: Trace, rotation: real) -> Evolution {
    if is_inlet(condition.kind) {
        return inlet_flux(inside, primitive(outside(condition, face.normal, inside).value));
    }
    return wall_flux(inside, wall_of(condition, face.normal), rotation, face.inverse_distance);
}

// The flux and value at one point of a slip wall, inflow, outflow or far field: those of an inner face, between the
// trace inside and the outer trace.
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

// The slope, along the face, of a rotating wall's normal velocity.
fn wall_rotation(face: Face, first: Condition, second: Condition) -> real {
    return (wall_of(second, face.normal).u - wall_of(first, face.normal).u) * ROOT_3 / face.length;
}

// The true wall's normal at a Gauss point, in the face's frame.
fn gauss_lean(face: Face, curvature: real, is_second: bool) -> real2 {
    let tilt = gauss_tilt(face.length, curvature);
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

// Carries a Gauss point's solution from the true wall back to the straight face.
// In axisymmetric flow, `radii` holds the point's radius and the other Gauss point's radius, and `on_axis` is ∂v/∂r.
fn back_to_face(face: Face, curvature: real, lean: real2, planar: Evolution, radii: real2, on_axis: real, dt: real) -> Evolution {
    var at = planar;
    if AXISYMMETRIC {
        let spreading = spreading_rate(composed(face.normal, lean), at.value, radii.x, on_axis);
        at = revolved(at, spreading, gauss_weight(radii.x, radii.y), dt);
    }
    // The true wall is longer than the face by this factor.
    let longer = 1.0 / lean.x;
    var on_face = Evolution(
        to_global(lean, at.flux) * longer,
        to_global(lean, at.flux_change) * longer,
        to_global(lean, at.value),
        to_global(lean, at.value_change),
    );
    if AXISYMMETRIC {
        // The true wall has another radius, and the sliver between it and the face has its own hoop stress.
        on_face.flux.z -= at.flux.y * gauss_offset(face.length, curvature) * face.normal.x / max(radii.x, 1e-30);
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

// The cell that the positivity limiter sees beyond a boundary, which no flux changes.
// A wall's ghost has another density or temperature, and would let mass through, so the mirrored cell stands in for it.
fn cell_beyond(kind: u32, normal: real2, inside: real4, ghost_average: real4) -> AdjacentCell {
    let average = select(ghost_average, reflected(inside, normal), is_solid(kind));
    return AdjacentCell(average, average, 0.0);
}
