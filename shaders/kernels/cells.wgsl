// The kernels that update each owned cell's average and slopes, fill its ghosts, and find the time step allowed.

fn outward_flux(face: u32, is_on_right: bool) -> real4 {
    let flux = transfer_flux(face);
    return select(flux, -flux, is_on_right);
}

fn write_state(record: u32, average: real4, d_x: real4, d_y: real4) {
    set_state_average(target_half() + record, average);
    set_state_d_x(target_half() + record, d_x);
    set_state_d_y(target_half() + record, d_y);
}

fn update_cell(cell: u32) {
    let links = cell_faces(cell);
    let faces = links.faces.index;
    let right = links.faces.is_on_right;
    let fluxes = Triple(
        outward_flux(faces[0], right[0]), outward_flux(faces[1], right[1]), outward_flux(faces[2], right[2]),
    );
    let values = Triple(transfer_value(faces[0]), transfer_value(faces[1]), transfer_value(faces[2]));
    // The update has no use for the cell's size.
    let shape = read_shape(cell, links.inverse_area, 0.0);
    let local = local_step_of(summary_step(cell), links.inverse_area);
    let start = state_average(start_half() + cell);
    var rate = residual(shape, fluxes);
    if AXISYMMETRIC {
        rate = axisymmetric_residual(shape, axis_annulus(cell), fluxes, summary_source(cell).mean, start, local.dt * stage_span());
    }
    let next = update(shape, local, start, rate, values);
    write_state(cell, next.average, next.d_x, next.d_y);
    set_state_auxiliary(target_half() + cell, pack_diagnostics(next.diagnostics));
    if STAGE == SECOND && keeps_residuals {
        set_summary_low_order(cell, rate);
    }
    let passed = health(next);
    if !all(passed) {
        let test = select(0u, select(1u, 2u, passed[1]), passed[0]);
        atomicMin(&control.failure[STAGE - FIRST], FAILURE_CODES * (block.first_cell + cell) + test);
    }
}

fn fill_ghost(edge: u32, cell: u32) {
    // The ghosts stand at the end of this stage: no step ahead when settling, then half a step, then a whole one.
    let data = read_edge_data(edge, real(0.5 * f32(STAGE - SETTLE)));
    let condition = Condition(edge_boundary(edge).kind, 0.5 * (data.a + data.b));
    let at = target_half() + cell;
    let beyond = ghost(condition, edge_face(edge), edge_wall_curvature(edge), Trace(state_average(at), state_d_x(at), state_d_y(at)));
    write_state(block.reconstructed + edge, beyond.value, beyond.d_normal, beyond.d_tangent);
}

// Fills the ghosts of a cell whose state has been written, and returns the largest step rate of the cell and ghosts.
// Both jobs are done here so that neither takes a dispatch of its own.
fn finish_cell(cell: u32) -> real {
    var rate: real = 0.0;
    if STAGE != FIRST {
        rate = record_rate(cell, cell, cell_measures(cell).step_size);
    }
    let faces = cell_faces(cell).faces.index;
    var sides_left = dot(select(vec3(0u), vec3(1u, 2u, 4u), faces >= vec3(block.faces)), vec3(1u));
    for (; sides_left != 0u; sides_left &= sides_left - 1u) {
        let edge = faces[firstTrailingBit(sides_left)] - block.faces;
        fill_ghost(edge, cell);
        if STAGE != FIRST {
            rate = max(rate, record_rate(block.reconstructed + edge, cell, edge_cell(edge).size));
        }
    }
    return rate;
}

@compute @workgroup_size(WORKGROUP)
fn update_cells(@builtin(global_invocation_id) id: vec3<u32>) {
    var rate: real = 0.0;
    // An implicit iteration goes on to change the state that its second stage leaves.
    let is_whole = !(IMPLICIT && STAGE == SECOND);
    if begin(id.x) & (id.x < block.owned) {
        update_cell(id.x);
        if is_whole {
            rate = finish_cell(id.x);
        }
    }
    if is_whole && STAGE == SECOND {
        post_rate(id.x, rate);
    }
}

@compute @workgroup_size(WORKGROUP)
fn settle_cells(@builtin(global_invocation_id) id: vec3<u32>) {
    var rate: real = 0.0;
    if begin(id.x) & (id.x < block.owned) {
        rate = finish_cell(id.x);
    }
    post_rate(id.x, rate);
}
