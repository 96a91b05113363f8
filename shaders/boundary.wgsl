// What lies beyond a boundary, and the flux through it. The normal points out of the domain.
// Twin of src/scheme/boundary.rs.

// The trace beyond a face, from that inside it. Both are in the face's frame.
fn outside(condition: Condition, normal: real2, inside: Trace) -> Trace {
    // This is a plain outflow's, which the other types replace.
    var beyond = Trace(inside.value, -inside.d_normal, inside.d_tangent);
    if is_kind(condition.kind, SLIP) {
        beyond = Trace(mirror(inside.value), -mirror(inside.d_normal), mirror(inside.d_tangent));
    } else if is_kind(condition.kind, INFLOW) {
        let inflow = unpack_inflow(condition.data);
        let velocity = resolve(normal, inflow.u, inflow.v);
        beyond = constant_trace(conserved(from_pressure(inflow.density, velocity.x, velocity.y, inflow.pressure)));
    } else if is_kind(condition.kind, PRESSURE_OUTFLOW) {
        beyond.value = at_pressure(inside.value, unpack_pressure_outflow(condition.data).pressure);
    } else if is_kind(condition.kind, FAR_FIELD) {
        let far = unpack_far_field(condition.data);
        let velocity = resolve(normal, far.u, far.v);
        beyond = constant_trace(far_field(inside.value, from_pressure(far.density, velocity.x, velocity.y, far.pressure)));
    } else if is_no_slip(condition.kind) {
        beyond = wall_ghost(inside, wall_of(condition, normal));
    }
    return beyond;
}

// The average and the x and y slopes of the mirrored triangle beyond a face, from those of the cell inside.
fn ghost(condition: Condition, n: real2, average: real4, d_x: real4, d_y: real4) -> Triple {
    let slopes = along_and_across(d_x, d_y, n);
    let beyond = outside(condition, n, Trace(to_face(n, average), to_face(n, slopes.a), to_face(n, slopes.b)));
    let back = along_and_across(beyond.d_normal, beyond.d_tangent, opposite(n));
    return Triple(to_global(n, beyond.value), to_global(n, back.a), to_global(n, back.b));
}

fn mirror(w: real4) -> real4 {
    return real4(w.x, -w.y, w.zw);
}

// Subsonic outflow takes the given pressure, and keeps its entropy and its outgoing invariant u + 2c/(γ - 1).
fn at_pressure(w: real4, p: real) -> real4 {
    let inside = primitive(w);
    let sound = sound_speed(inside);
    let density = inside.density * power(p / pressure(inside), 1.0 / GAMMA);
    let theta = p / density;
    let u = inside.u + (sound - sqrt(GAMMA * theta)) * (2.0 * CV);
    return select(conserved(new_primitive(density, u, inside.v, theta)), w, inside.u > sound);
}

// One Riemann invariant u ± 2c/(γ - 1) from each side, and the entropy and tangential velocity from upstream.
fn far_field(w: real4, far: Primitive) -> real4 {
    let inside = primitive(w);
    let own_sound = sound_speed(inside);
    let far_sound = sound_speed(far);
    // The invariants hold along one isentrope, so the side downstream is taken to the other's, at its own pressure.
    // Otherwise a warm wake would count as a sound wave, which at low speed is as strong as the stream itself.
    let ratio = power(pressure(far) / pressure(inside), 0.5 / CP);
    let leaves = inside.u + far.u + 2.0 * own_sound * (1.0 - ratio) * CV > 0.0;
    let sound_inside = select(far_sound / ratio, own_sound, leaves);
    let sound_far = select(far_sound, own_sound * ratio, leaves);
    let u = 0.5 * (inside.u + far.u) + (sound_inside - sound_far) * CV;
    let mean_sound = 0.5 * (sound_inside + sound_far);
    let sound = max(mean_sound + (inside.u - far.u) * (0.25 * (GAMMA - 1.0)), LEAST_FAR_SOUND * mean_sound);
    let theta = sound * sound * (1.0 / GAMMA);
    let density = select(far.density, inside.density, leaves) * power(theta / select(far.theta, inside.theta, leaves), CV);
    let subsonic = conserved(new_primitive(density, u, select(far.v, inside.v, leaves), theta));
    // Supersonic flow takes everything from upstream.
    return select(select(subsonic, w, inside.u > own_sound), conserved(far), -far.u > far_sound);
}

fn evolve_boundary_point(face: Face, condition: Condition, inside: Trace, rotation: real, dt_and_viscosity: real2) -> Evolution {
    if is_no_slip(condition.kind) {
        return wall_flux(inside, wall_of(condition, face.normal), rotation, face.inverse_distance);
    }
    let beyond = outside(condition, face.normal, inside);
    // The ghost's centroid is twice as far as the face.
    let inverse_distance = 0.5 * face.inverse_distance;
    if FIRST_ORDER {
        return split_flux(inside.value, beyond.value, inverse_distance);
    }
    var evolution = evolve(inside, beyond, dt_and_viscosity[0]);
    // A half model needs the shock's stress on its line of symmetry, just as the whole one has it there.
    if is_kind(condition.kind, SLIP) {
        evolution.flux += dt_and_viscosity[1] * shock_flux(inside, beyond, inverse_distance);
    }
    return evolution;
}

// The sum over a boundary face's two Gauss points. A no-slip wall has a flux of its own, and every other
// type takes the flux of an inner face against its outer trace.
fn evolve_boundary(face: Face, first: Condition, second: Condition, pair: Traces, dt_and_viscosity: real2) -> Evolution {
    let rotation = (wall_of(second, face.normal).u - wall_of(first, face.normal).u) * ROOT_3 / face.length;
    // A loop, not two copies: few faces come here, and this halves the time to compile.
    var sum = Evolution();
    var inside = pair.first;
    var condition = first;
    for (var point = 0u; point < 2u; point++) {
        sum = add_evolutions(sum, evolve_boundary_point(face, condition, inside, rotation, dt_and_viscosity));
        inside = pair.second;
        condition = second;
    }
    return sum;
}

// A stage's flux and value on a boundary. Only the gas-kinetic flux has the time derivative that two stages need.
fn boundary_transfer(kind: u32, sum: Evolution, carried: Transfer, dt: real) -> Transfer {
    if FIRST_ORDER || is_no_slip(kind) {
        return face_mean(sum);
    }
    return two_stage(sum, carried, dt);
}

// What the flux limiter sees beyond a boundary: a cell that no flux moves. A no-slip wall's ghost has
// another temperature, and would let mass through, so the mirrored cell stands in for it.
fn cell_beyond(kind: u32, normal: real2, inside: real4, ghost_average: real4) -> AdjacentCell {
    let average = select(ghost_average, reflected(inside, normal), is_no_slip(kind));
    return AdjacentCell(average, average, 0.0);
}
