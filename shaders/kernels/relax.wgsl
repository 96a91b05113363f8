// Per owned cell: what an implicit iteration adds to the explicit step. After a failed step these change nothing.

// The cell's increment goes from the solution x to the extra change of its average.
@compute @workgroup_size(WORKGROUP)
fn relax_averages(@builtin(global_invocation_id) id: vec3<u32>) {
    let cell = id.x;
    if !begin(id.x) | has_failed() | (cell >= block.owned) {
        return;
    }
    let start = state_average(start_half() + cell);
    let stepped = state_average(target_half() + cell);
    let x = increment_change(cell);
    let relaxation = damped(equation_relaxation(cell), primitive(start), x);
    let extra = safe_extra(start, stepped, x * update_weight(relaxation, boldness()));
    set_equation_relaxation(cell, relaxation);
    set_state_average(target_half() + cell, stepped + extra.change);
    set_increment_change(cell, extra.change);
    set_increment_taken(cell, Taken(extra.share, 0.0));
}

fn relax_cell_slopes(cell: u32) {
    let links = cell_links(cell);
    // A ghost has no increment, so the cell stands in for it.
    let others = select(links.neighbours, vec3(cell), links.side_kinds.is_boundary);
    let changes = Triple(increment_change(others[0]), increment_change(others[1]), increment_change(others[2]));
    let slopes = extra_slopes(read_shape(cell, cell_faces(cell).inverse_area, 0.0), increment_change(cell), changes);
    let at = target_half() + cell;
    set_state_d_x(at, state_d_x(at) + slopes.a);
    set_state_d_y(at, state_d_y(at) + slopes.b);
    let least_share = min(
        min(increment_taken(cell).share, increment_taken(others[0]).share),
        min(increment_taken(others[1]).share, increment_taken(others[2]).share),
    );
    set_equation_relaxation(cell, next_stride(equation_relaxation(cell), least_share, boldness()));
}

@compute @workgroup_size(WORKGROUP)
fn relax_slopes(@builtin(global_invocation_id) id: vec3<u32>) {
    var rate: real = 0.0;
    if begin(id.x) & !has_failed() & (id.x < block.owned) {
        relax_cell_slopes(id.x);
        rate = finish_cell(id.x);
    }
    post_rate(id.x, rate);
}
