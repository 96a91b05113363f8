// The mailbox between blocks. It has two halves, since a block posts its new stage while later
// blocks still need the old one.

fn mailbox_index(is_midstep: bool, place: u32) -> u32 {
    return STATE_ROWS * (select(0u, block.mailbox_len, is_midstep) + place);
}

@compute @workgroup_size(WORKGROUP)
fn import_halo(@builtin(global_invocation_id) id: vec3<u32>) {
    if !begin(id.x) | (id.x >= block.imports) {
        return;
    }
    let link = incoming_link(id.x);
    for (var row = 0u; row < STATE_ROWS; row++) {
        set_state_row(row, source_half() + link.record, mailbox[mailbox_index(STAGE == SECOND, link.mailbox_place) + row]);
    }
}

@compute @workgroup_size(WORKGROUP)
fn export_halo(@builtin(global_invocation_id) id: vec3<u32>) {
    if !begin(id.x) | (id.x >= block.exports) {
        return;
    }
    let link = outgoing_link(id.x);
    let first = mailbox_index(STAGE == FIRST, link.mailbox_place);
    for (var row = 0u; row < STATE_ROWS; row++) {
        mailbox[first + row] = state_row(row, target_half() + link.record);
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
        set_increment_row(row, link.record, mailbox[mailbox_index(true, link.mailbox_place) + row]);
    }
}

@compute @workgroup_size(WORKGROUP)
fn export_increments(@builtin(global_invocation_id) id: vec3<u32>) {
    if !begin(id.x) | (id.x >= block.exports) {
        return;
    }
    let link = outgoing_link(id.x);
    for (var row = 0u; row < INCREMENT_ROWS; row++) {
        mailbox[mailbox_index(true, link.mailbox_place) + row] = increment_row(row, link.record);
    }
}
