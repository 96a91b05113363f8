// Per face: the limited flux from left to right, and the interface value.

fn write_transfer(face: u32, flux: real4, value: real4) {
    set_transfer_flux(face, flux);
    set_transfer_value(face, value);
}

fn read_adjacent(at: Reconstructed, side: u32) -> AdjacentCell {
    let share = select(real(1.0), shares_from(at.annulus, side).x, AXISYMMETRIC);
    return AdjacentCell(at.start, summary_low_order(at.cell), at.local.dt_per_area * share);
}

// The first stage stores what the face carries, and the second reads it.
fn exchange_carry(face: u32, sum: Evolution) -> Transfer {
    if STAGE == SECOND {
        return Transfer(carried_flux(face), carried_value(face));
    }
    let carried = carry(sum);
    set_carried_flux(face, carried.flux);
    set_carried_value(face, carried.value);
    return carried;
}

@compute @workgroup_size(WORKGROUP)
fn evolve_faces(@builtin(global_invocation_id) id: vec3<u32>) {
    let index = id.x;
    if !begin(id.x) | (index >= block.faces) {
        return;
    }
    let links = face_links(index);
    let left = read_reconstructed(links.left.cell, links.left_inverse_area);
    let right = read_reconstructed(links.right.cell, links.right_inverse_area);
    let side = cell_sides(left.cell, links.left.side);
    let face = face_between(side, left.inverse_area, right.inverse_area);
    let left_traces = read_traces(left, links.left.side, side);
    // The right cell goes along the face the other way, in a frame that is half a turn round.
    let own_view = read_traces(right, links.right.side, cell_sides(right.cell, links.right.side));
    let right_traces = Traces(turned(own_view.second), turned(own_view.first));

    var transfer: Transfer;
    if FIRST_ORDER {
        let whole = split_flux(left_traces.first.value, right_traces.first.value, face.inverse_distance);
        transfer = Transfer(whole.flux, whole.value);
    } else {
        let dt_and_viscosity = face_step(left.local, right.local);
        let radii = gauss_radii(left.annulus, links.left.side);
        let sum = evolve_inner(face, left_traces, right_traces, radii, dt_and_viscosity[0], dt_and_viscosity[1]);
        transfer = two_stage(sum, exchange_carry(index, sum), dt_and_viscosity[0]);
    }
    var flux = to_global(face.normal, transfer.flux);
    if GUARDS {
        let limited = limit_flux(face, read_adjacent(left, links.left.side), read_adjacent(right, links.right.side), flux);
        flux = limited.flux;
        // A face between two blocks is counted by the one that owns its left cell.
        if limited.is_limited & (left.cell < block.owned) {
            atomicAdd(&control.limited, 1u);
        }
    }
    write_transfer(index, flux, to_global(face.normal, transfer.value));
}

@compute @workgroup_size(WORKGROUP)
fn evolve_edges(@builtin(global_invocation_id) id: vec3<u32>) {
    let edge = id.x;
    if !begin(id.x) | (edge >= block.edges) {
        return;
    }
    let link = edge_cell(edge);
    let inside = read_reconstructed(link.inside.cell, link.inverse_area);
    let pair = read_traces(inside, link.inside.side, cell_sides(inside.cell, link.inside.side));
    let face = edge_face(edge);
    let kind = edge_boundary(edge).kind;
    let ghost_record = block.reconstructed + edge;
    // A boundary's data have no time derivative, so both stages take them at the middle of the step.
    let data = read_edge_data(edge, 0.5);
    let dt_and_viscosity = real2(inside.local.dt, inside.local.shock_viscosity);
    let radii = gauss_radii(inside.annulus, link.inside.side);
    let sum = evolve_boundary(face, edge_bend(edge), Condition(kind, data.a), Condition(kind, data.b), pair, radii, dt_and_viscosity);
    let transfer = boundary_transfer(kind, sum, exchange_carry(block.faces + edge, sum), inside.local.dt);
    var flux = to_global(face.normal, transfer.flux);
    if GUARDS {
        let beyond = cell_beyond(kind, face.normal, inside.start, state_average(start_half() + ghost_record));
        let limited = limit_flux(face, read_adjacent(inside, link.inside.side), beyond, flux);
        flux = limited.flux;
        if limited.is_limited {
            atomicAdd(&control.limited, 1u);
        }
    }
    write_transfer(block.faces + edge, flux, to_global(face.normal, transfer.value));
    set_state_auxiliary(target_half() + ghost_record, to_face(face.normal, flux));
}
