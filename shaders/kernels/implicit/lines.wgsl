// The implicit solver's linear system. Each line of cells is solved by block Thomas, and Gauss-Seidel sweeps
// take the lines colour by colour. src/mesh/lines.rs finds them.
//
// A member's `place` counts the first members of all lines, colour by colour, then the second members, and so
// on. So invocations that walk along their lines together read rows that lie side by side.

// Reads an off-diagonal block. `side` is 0 toward the previous member, 1 for the third side, and 2 toward the next.
fn read_coupling(place: u32, side: u32) -> Matrix {
    let first = 4u * side;
    return Matrix(
        equation_couplings(place, first), equation_couplings(place, first + 1u),
        equation_couplings(place, first + 2u), equation_couplings(place, first + 3u),
    );
}

fn write_coupling(place: u32, side: u32, coupling: Matrix) {
    set_equation_couplings(place, 4u * side, coupling[0]);
    set_equation_couplings(place, 4u * side + 1u, coupling[1]);
    set_equation_couplings(place, 4u * side + 2u, coupling[2]);
    set_equation_couplings(place, 4u * side + 3u, coupling[3]);
}

fn read_linearised(cell: u32) -> Linearised {
    return Linearised(primitive(state_average(start_half() + cell)), summary_step(cell).shock_viscosity);
}

// Converts a Jacobian block from flows of the conserved variables W to rates of change of the unknowns.
fn as_rates(state: Primitive, flows: Matrix, inverse_area: real) -> Matrix {
    return Matrix(
        to_unknowns(state, flows[0] * inverse_area), to_unknowns(state, flows[1] * inverse_area),
        to_unknowns(state, flows[2] * inverse_area), to_unknowns(state, flows[3] * inverse_area),
    );
}

// Assembles each owned cell's block row of (1/Δτ + J)·x = R. It also clears x, in the first halo layer too.
@compute @workgroup_size(WORKGROUP)
fn assemble_cells(@builtin(global_invocation_id) id: vec3<u32>) {
    let place = id.x;
    if !begin(id.x) | (place >= block.reconstructed) {
        return;
    }
    set_increment_change(id.x, real4());
    if place >= block.owned {
        return;
    }
    let cell = member_links(place).cell;
    let course = member_course(place);
    let sides = vec3(course.entry_side, 3u - course.entry_side - course.exit_side, course.exit_side);
    let links = cell_links(cell);
    let inverse_area = cell_faces(cell).inverse_area;
    set_scratch_matrix(place, Matrix());
    var perimeter: real = 0.0;
    for (var turn = 0u; turn < reload(3u, 1u); turn++) {
        let side = cell_sides(cell, sides[turn]);
        let other = links.neighbours[sides[turn]];
        let radius_ratio = select(real(1.0), radius_ratios_from(read_annulus(cell), sides[turn]).x, AXISYMMETRIC);
        let own = read_linearised(cell);
        if links.side_kinds.is_boundary[sides[turn]] {
            let edge = other - block.reconstructed;
            let condition = Condition(edge_boundary(edge).kind, 0.5 * (edge_data(edge, 0u) + edge_data(edge, 1u)));
            let own_block = boundary_block(edge_face(edge), condition, own) * radius_ratio;
            set_scratch_matrix(place, scratch_matrix(place) + own_block);
            write_coupling(place, turn, Matrix());
        } else {
            let blocks = side_blocks(face_between(side, inverse_area, cell_faces(other).inverse_area), own, read_linearised(other));
            set_scratch_matrix(place, scratch_matrix(place) + blocks.own * radius_ratio);
            write_coupling(place, turn, as_rates(own.state, blocks.other * radius_ratio, inverse_area));
        }
        perimeter += side.length;
    }
    let own = read_linearised(cell);
    var diagonal = scratch_matrix(place);
    if AXISYMMETRIC {
        diagonal += hoop_block(own, axis_annulus(cell).inverse_radius) * (1.0 / inverse_area);
    }
    let local = local_step_of(summary_step(cell), inverse_area);
    let rate = pseudo_rate(local, equation_relaxation(cell), 0.25 * perimeter * inverse_area);
    set_increment_taken(cell, Taken(0.0, rate));
    diagonal = as_rates(own.state, diagonal, inverse_area) + scalar_matrix(rate);
    set_diagonal_column(0u, place, diagonal[0]);
    set_diagonal_column(1u, place, diagonal[1]);
    set_diagonal_column(2u, place, diagonal[2]);
    set_diagonal_column(3u, place, diagonal[3]);
    set_equation_right(place, to_unknowns(own.state, summary_low_order(cell)));
}

// Factors each line by eliminating each member from the next, which leaves x + Σ coupling·x' = right.
@compute @workgroup_size(WORKGROUP)
fn factor_lines(@builtin(global_invocation_id) id: vec3<u32>) {
    if !begin(id.x) | (id.x >= block.lines) {
        return;
    }
    var place = id.x;
    var before = Matrix();
    loop {
        let entry = read_coupling(place, 0u);
        let diagonal = Matrix(
            diagonal_column(0u, place), diagonal_column(1u, place), diagonal_column(2u, place), diagonal_column(3u, place),
        );
        let inverse = invert(diagonal - entry * before);
        before = inverse * read_coupling(place, 2u);
        write_coupling(place, 0u, inverse * entry);
        write_coupling(place, 1u, inverse * read_coupling(place, 1u));
        write_coupling(place, 2u, before);
        set_equation_right(place, inverse * equation_right(place));
        let next = member_course(place).next;
        if next == place {
            break;
        }
        place = next;
    }
}

// Solves a line by forward and back substitution, with the other colours' latest values.
fn sweep_line(first_place: u32) {
    var place = first_place;
    var links = member_links(place);
    var x = increment_change(links.neighbours[0]);
    loop {
        x = equation_right(place) - read_coupling(place, 1u) * increment_change(links.neighbours[1]) - read_coupling(place, 0u) * x;
        set_increment_change(links.cell, x);
        let next = member_course(place).next;
        if next == place {
            break;
        }
        place = next;
        links = member_links(place);
    }
    x = increment_change(links.neighbours[2]);
    loop {
        let cell = member_links(place).cell;
        x = increment_change(cell) - read_coupling(place, 2u) * x;
        set_increment_change(cell, x);
        let previous = member_course(place).previous;
        if previous == place {
            break;
        }
        place = previous;
    }
}

// Sweeps the lines of one colour, with an invocation for each line.
@compute @workgroup_size(WORKGROUP)
fn sweep_lines(@builtin(global_invocation_id) id: vec3<u32>) {
    if begin(id.x) & (id.x < block.count) {
        sweep_line(block.first + id.x);
    }
}

// A small mesh's lines fit one workgroup, whose barriers then take the place of some sixty dispatches.
@compute @workgroup_size(WIDE_WORKGROUP)
fn sweep_all_lines(@builtin(local_invocation_index) lane: u32) {
    let is_running = begin(lane);
    for (var turn = 0u; turn < SWEEPS * block.line_colours; turn++) {
        let lines = colour_run(turn % block.line_colours);
        if is_running & (lane < lines.count) {
            sweep_line(lines.first + lane);
        }
        rows_barrier();
    }
}
