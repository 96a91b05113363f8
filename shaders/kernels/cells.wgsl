// Per owned cell: its new average and slopes. Per boundary edge: its ghost.

// `place` is twice the face, plus one if the cell is on its right.
fn read_transfer(place: u32) -> Transfer {
    let flux = scratch(transfer_index(place >> 1u, 0u));
    return Transfer(select(flux, -flux, (place & 1u) != 0u), scratch(transfer_index(place >> 1u, 1u)));
}

fn write_state(record: u32, average: real4, d_x: real4, d_y: real4) {
    let base = target_half();
    set_state(state_index(base, AVERAGE, record), average);
    set_state(state_index(base, D_X, record), d_x);
    set_state(state_index(base, D_Y, record), d_y);
}

@compute @workgroup_size(WORKGROUP)
fn update_cells(@builtin(global_invocation_id) id: vec3<u32>) {
    let cell = id.x;
    if !begin() | (cell >= block.owned) {
        return;
    }
    // The three places, then the inverse area.
    let row = cell_row(FACES_ROW, cell);
    let a = read_transfer(u32(row.x));
    let b = read_transfer(u32(row.y));
    let c = read_transfer(u32(row.z));
    let next = update(
        read_shape(cell, row.w, 0.0),
        read_outlook(cell, row.w).pace,
        state(start_half() + cell),
        Triple(a.flux, b.flux, c.flux),
        Triple(a.value, b.value, c.value),
    );
    write_state(cell, next.average, next.d_x, next.d_y);
    set_state(state_index(target_half(), NOTES, cell), next.notes);
    let test = health(next);
    if test != HEALTHY {
        atomicMin(&control.failure[STAGE - FIRST], 4u * (block.first_cell + cell) + test);
    }
}

@compute @workgroup_size(WORKGROUP)
fn fill_ghosts(@builtin(global_invocation_id) id: vec3<u32>) {
    let edge = id.x;
    if !begin() | (edge >= block.edges) {
        return;
    }
    let link = read_edge(edge);
    let at = target_half() + (link.slot >> 2u);
    let inside = Triple(state(at), state(at + D_X * block.records), state(at + D_Y * block.records));
    let given = read_given(edge, link.part, real(0.5 * f32(STAGE)));
    let beyond = ghost(link.kind, edge_row(0u, edge).xy, inside, 0.5 * (given.a + given.b));
    write_state(block.reconstructed + edge, beyond.first, beyond.second, beyond.third);
}
