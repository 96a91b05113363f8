// The mailbox between blocks. It has two halves, since a block posts its new stage while later
// blocks still need the old one.

fn mailbox_index(is_midstep: bool, place: u32) -> u32 {
    return 4u * (select(0u, block.mailbox_len, is_midstep) + place);
}

@compute @workgroup_size(WORKGROUP)
fn import_halo(@builtin(global_invocation_id) id: vec3<u32>) {
    if !begin() | (id.x >= block.imports) {
        return;
    }
    // The record, then its place in the mailbox.
    let link = vec2<u32>(geometry(block.import_geometry + id.x).xy);
    for (var row = 0u; row < 4u; row++) {
        set_state(state_index(source_half(), row, link.x), mailbox[mailbox_index(STAGE == SECOND, link.y) + row]);
    }
}

@compute @workgroup_size(WORKGROUP)
fn export_halo(@builtin(global_invocation_id) id: vec3<u32>) {
    if !begin() | (id.x >= block.exports) {
        return;
    }
    let record = u32(geometry(block.export_geometry + id.x).x);
    let first = mailbox_index(STAGE == FIRST, block.mailbox_start + id.x);
    for (var row = 0u; row < 4u; row++) {
        mailbox[first + row] = state(state_index(target_half(), row, record));
    }
}
