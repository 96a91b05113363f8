// The halo buffer between blocks. It has two halves, since a block exports its new stage while later
// blocks still need the old one.

fn halo_buffer_index(is_midstep: bool, place: u32) -> u32 {
    return STATE_ROWS * (select(0u, block.halo_buffer_len, is_midstep) + place);
}

@compute @workgroup_size(WORKGROUP)
fn import_halo(@builtin(global_invocation_id) id: vec3<u32>) {
    if !begin(id.x) | (id.x >= block.imports) {
        return;
    }
    let link = incoming_link(id.x);
    for (var row = 0u; row < STATE_ROWS; row++) {
        set_state_row(row, source_half() + link.record, halo_buffer[halo_buffer_index(STAGE == SECOND, link.halo_buffer_place) + row]);
    }
}

@compute @workgroup_size(WORKGROUP)
fn export_halo(@builtin(global_invocation_id) id: vec3<u32>) {
    if !begin(id.x) | (id.x >= block.exports) {
        return;
    }
    let link = outgoing_link(id.x);
    let first = halo_buffer_index(STAGE == FIRST, link.halo_buffer_place);
    for (var row = 0u; row < STATE_ROWS; row++) {
        halo_buffer[first + row] = state_row(row, target_half() + link.record);
    }
}

// Once every block has ended its step, the implicit solver's increments have the midstep half to themselves.
@compute @workgroup_size(WORKGROUP)
fn import_increments(@builtin(global_invocation_id) id: vec3<u32>) {
    if !begin(id.x) | (id.x >= block.imports) {
        return;
    }
    let link = incoming_link(id.x);
    for (var row = 0u; row < INCREMENT_ROWS; row++) {
        set_increment_row(row, link.record, halo_buffer[halo_buffer_index(true, link.halo_buffer_place) + row]);
    }
}

@compute @workgroup_size(WORKGROUP)
fn export_increments(@builtin(global_invocation_id) id: vec3<u32>) {
    if !begin(id.x) | (id.x >= block.exports) {
        return;
    }
    let link = outgoing_link(id.x);
    for (var row = 0u; row < INCREMENT_ROWS; row++) {
        halo_buffer[halo_buffer_index(true, link.halo_buffer_place) + row] = increment_row(row, link.record);
    }
}
