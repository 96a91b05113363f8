// The kernels that add the implicit correction to each owned cell's explicit step. After a failed step they do nothing.

// Corrects a cell's average, and replaces its increment, the solution x, by that implicit correction.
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
    let correction = limited_correction(start, stepped, x * update_weight(relaxation, relaxation_limits()));
    set_equation_relaxation(cell, relaxation);
    set_state_average(target_half() + cell, stepped + correction.change);
    set_increment_change(cell, correction.change);
    set_increment_taken(cell, Taken(correction.fraction, 0.0));
}

fn relax_cell_slopes(cell: u32) {
    let links = cell_links(cell);
    // A ghost has no increment, so the cell stands in for it.
    let others = select(links.neighbours, vec3(cell), links.side_kinds.is_boundary);
    let changes = Triple(increment_change(others[0]), increment_change(others[1]), increment_change(others[2]));
    let slopes = correction_slopes(read_shape(cell, cell_faces(cell).inverse_area, 0.0), increment_change(cell), changes);
    let at = target_half() + cell;
    set_state_d_x(at, state_d_x(at) + slopes.a);
    set_state_d_y(at, state_d_y(at) + slopes.b);
    let least_fraction = min(
        min(increment_taken(cell).fraction, increment_taken(others[0]).fraction),
        min(increment_taken(others[1]).fraction, increment_taken(others[2]).fraction),
    );
    set_equation_relaxation(cell, next_pseudo_cfl(equation_relaxation(cell), least_fraction, relaxation_limits()));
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
