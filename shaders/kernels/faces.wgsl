// Per face: the limited flux from left to right, and the interface value.

fn write_transfer(face: u32, flux: real4, value: real4) {
    set_scratch(transfer_index(face, 0u), flux);
    set_scratch(transfer_index(face, 1u), value);
}

fn read_beside(at: Reconstructed) -> Beside {
    return Beside(at.start, work(low_index(at.cell)), at.outlook.pace.dt_per_area);
}

fn two_stage(face: u32, sum: Evolution) -> Transfer {
    let flux_index = 2u * block.reconstructed + face;
    let value_index = flux_index + block.faces + block.edges;
    if STAGE == SECOND {
        return second_stage(sum, Transfer(work(flux_index), work(value_index)));
    }
    let carried = carry(sum);
    set_work(flux_index, carried.flux);
    set_work(value_index, carried.value);
    return first_stage(sum);
}

fn evolve_inner_point(left: Trace, right: Trace, face: Face, dt: real, artificial: real) -> Evolution {
    var evolution = evolve(left, right, dt);
    evolution.flux += artificial * shock_diffusion(left, right, face);
    return evolution;
}

@compute @workgroup_size(WORKGROUP)
fn evolve_faces(@builtin(global_invocation_id) id: vec3<u32>) {
    let index = id.x;
    if !begin() | (index >= block.faces) {
        return;
    }
    // The two slots, then their cells' inverse areas.
    let row = geometry(block.face_geometry + index);
    let cells = vec2<u32>(row.xy) >> vec2(2u);
    let sides = vec2<u32>(row.xy) & vec2(3u);
    let left = read_reconstructed(cells.x, row.z);
    let right = read_reconstructed(cells.y, row.w);
    let side = read_side(sides.x, cells.x);
    // Each centroid is two thirds of its area over the length from the face.
    let face = Face(side.normal, side.length, 1.5 * side.length * row.z / (1.0 + row.z / row.w));
    let near = read_traces(left, sides.x, side);
    let far = read_traces(right, sides.y, read_side(sides.y, cells.y));

    var local: Transfer;
    if FIRST_ORDER {
        let whole = split_flux(near.first.value, turned(far.second).value, face.inverse_distance);
        local = Transfer(whole.flux, whole.value);
    } else {
        let dt = min(left.outlook.pace.dt, right.outlook.pace.dt);
        let artificial = 0.5 * (left.outlook.pace.shock.viscosity + right.outlook.pace.shock.viscosity);
        let first = evolve_inner_point(near.first, turned(far.second), face, dt, artificial);
        let second = evolve_inner_point(near.second, turned(far.first), face, dt, artificial);
        local = two_stage(index, add_evolutions(first, second));
    }
    var flux = to_global(face.normal, local.flux);
    if GUARDS {
        let limited = limit_flux(face, read_beside(left), read_beside(right), flux);
        flux = limited.flux;
        if limited.acted & (cells.x < block.owned) {
            atomicAdd(&control.limited, 1u);
        }
    }
    write_transfer(index, flux, to_global(face.normal, local.value));
}

fn evolve_boundary_point(kind: u32, inside: Trace, given: real4, turning: real, face: Face, dt: real) -> Evolution {
    if is_no_slip(kind) {
        return wall_flux(inside, given, turning, face.inverse_distance, kind == ISOTHERMAL_WALL);
    }
    let beyond = outside(kind, inside, given);
    if FIRST_ORDER {
        return split_flux(inside.value, beyond.value, 0.5 * face.inverse_distance);
    }
    return evolve(inside, beyond, dt);
}

@compute @workgroup_size(WORKGROUP)
fn evolve_boundary(@builtin(global_invocation_id) id: vec3<u32>) {
    let edge = id.x;
    if !begin() | (edge >= block.edges) {
        return;
    }
    let link = read_edge(edge);
    let kind = link.kind;
    let at = read_reconstructed(link.slot >> 2u, link.inverse_area);
    let pair = read_traces(at, link.slot & 3u, read_side(link.slot & 3u, at.cell));
    let ghost_record = block.reconstructed + edge;
    let row = edge_row(0u, edge);
    let face = Face(row.xy, row.z, row.w);
    // A given state has no time derivative, so both stages take it at the middle of the step.
    let global_given = read_given(edge, link.part, 0.5);
    let given = Pair(to_face(face.normal, global_given.a), to_face(face.normal, global_given.b));
    let turning = (given.b.y - given.a.y) * 1.7320508075688772 / face.length;

    // A loop, not two copies: few faces come here, and this halves the time to compile.
    var sum = Evolution();
    var inside = pair.first;
    var here = given.a;
    for (var point = 0u; point < 2u; point++) {
        sum = add_evolutions(sum, evolve_boundary_point(kind, inside, here, turning, face, at.outlook.pace.dt));
        inside = pair.second;
        here = given.b;
    }
    var local = midpoint(sum);
    if !FIRST_ORDER && !is_no_slip(kind) {
        local = two_stage(block.faces + edge, sum);
    }
    var flux = to_global(face.normal, local.flux);
    if GUARDS {
        let other = select(state(start_half() + ghost_record), reflected(at.start, face.normal), is_no_slip(kind));
        let limited = limit_flux(face, read_beside(at), Beside(other, other, 0.0), flux);
        flux = limited.flux;
        if limited.acted {
            atomicAdd(&control.limited, 1u);
        }
    }
    write_transfer(block.faces + edge, flux, to_global(face.normal, local.value));
    set_state(state_index(target_half(), NOTES, ghost_record), to_face(face.normal, flux));
}
