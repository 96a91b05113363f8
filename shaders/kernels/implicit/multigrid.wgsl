// The coarse levels, which give the lines their first guess. src/backend/hierarchy.rs describes them.
//
// An aggregate's sides are its facets, and its members are its pieces: cells on the first level, and then aggregates.

fn read_facet_coupling(facet: u32) -> Matrix {
    return Matrix(scratch(4u * facet), scratch(4u * facet + 1u), scratch(4u * facet + 2u), scratch(4u * facet + 3u));
}

fn write_facet_coupling(facet: u32, coupling: Matrix) {
    set_scratch(4u * facet, coupling[0]);
    set_scratch(4u * facet + 1u, coupling[1]);
    set_scratch(4u * facet + 2u, coupling[2]);
    set_scratch(4u * facet + 3u, coupling[3]);
}

fn read_coarse(aggregate: u32) -> Linearised {
    return Linearised(primitive(coarse_flow(aggregate)), coarse_rates(aggregate).shock_viscosity);
}

// Restricts to one level: each aggregate takes the means of its pieces.
@compute @workgroup_size(WORKGROUP)
fn restrict_level(@builtin(global_invocation_id) id: vec3<u32>) {
    if !begin(id.x) | (id.x >= block.count) {
        return;
    }
    let aggregate = block.first + id.x;
    let parts = aggregate_parts(aggregate);
    var flow = real4();
    var rate = real4();
    var rates = real2();
    for (var piece = parts.first_piece; piece < parts.pieces_end; piece++) {
        let link = piece_link(piece);
        if block.first == 0u {
            flow += link.fraction * state_average(start_half() + link.number);
            rate += link.fraction * summary_low_order(link.number);
            rates += link.fraction * real2(summary_step(link.number).shock_viscosity, increment_taken(link.number).pseudo_rate);
        } else {
            flow += link.fraction * coarse_flow(link.number);
            rate += link.fraction * coarse_residual(link.number);
            rates += link.fraction * real2(coarse_rates(link.number).shock_viscosity, coarse_rates(link.number).pseudo_rate);
        }
    }
    set_coarse_flow(aggregate, flow);
    set_coarse_residual(aggregate, rate);
    set_coarse_rates(aggregate, Rates(rates.x, rates.y));
    set_coarse_guess(aggregate, real4());
}

// Assembles the equation x + Σ coupling·x' = right of each aggregate on every level.
@compute @workgroup_size(WORKGROUP)
fn assemble_aggregates(@builtin(global_invocation_id) id: vec3<u32>) {
    let aggregate = id.x;
    if !begin(id.x) | (aggregate >= block.aggregates) {
        return;
    }
    let parts = aggregate_parts(aggregate);
    let measures = aggregate_measures(aggregate);
    let own = read_coarse(aggregate);
    var diagonal = Matrix();
    for (var facet = parts.first_facet; facet < parts.facets_end; facet++) {
        let link = facet_link(facet);
        if link.kind == EDGE {
            diagonal += boundary_block(facet_face(facet), Condition(edge_boundary(link.number).kind, edge_data(link.number, 0u)), own);
        } else {
            let blocks = side_blocks(facet_face(facet), own, read_coarse(link.number));
            write_facet_coupling(facet, blocks.other);
            diagonal += blocks.own;
        }
    }
    if AXISYMMETRIC {
        diagonal += hoop_block(own, measures.inverse_radius) * (1.0 / measures.inverse_area);
    }
    let inverse = invert(as_rates(own.state, diagonal, measures.inverse_area) + scalar_matrix(coarse_rates(aggregate).pseudo_rate));
    for (var facet = parts.first_facet; facet < parts.facets_end; facet++) {
        if facet_link(facet).kind != EDGE {
            write_facet_coupling(facet, inverse * as_rates(own.state, read_facet_coupling(facet), measures.inverse_area));
        }
    }
    set_coarse_right(aggregate, inverse * to_unknowns(own.state, coarse_residual(aggregate)));
}

// Updates one aggregate. A neighbour in another region keeps its guess, so no workgroup waits for another.
fn sweep_aggregate(aggregate: u32) {
    let parts = aggregate_parts(aggregate);
    var x = coarse_right(aggregate);
    for (var facet = parts.first_facet; facet < parts.facets_end; facet++) {
        let link = facet_link(facet);
        if link.kind == NEAR {
            x -= read_facet_coupling(facet) * coarse_change(link.number);
        } else if link.kind == FAR {
            x -= read_facet_coupling(facet) * coarse_guess(link.number);
        }
    }
    set_coarse_change(aggregate, x);
}

fn prolong_aggregate(aggregate: u32) {
    let parts = aggregate_parts(aggregate);
    for (var piece = parts.first_piece; piece < parts.pieces_end; piece++) {
        if block.first == 0u {
            set_increment_change(piece_link(piece).number, coarse_change(aggregate));
        } else {
            set_coarse_guess(piece_link(piece).number, coarse_change(aggregate));
        }
    }
}

// Sweeps one level, with a workgroup for each region. An extra first sweep copies in the initial guesses, and an extra
// last sweep prolongs the solution to the pieces.
@compute @workgroup_size(WIDE_WORKGROUP)
fn sweep_regions(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let is_running = begin(lane);
    let first_colour = MOST_COLOURS + (block.first + group.x) * block.region_colours;
    for (var turn = 0u; turn < (COARSE_SWEEPS + 2u) * block.region_colours; turn++) {
        let sweep = turn / block.region_colours;
        let run = colour_run(first_colour + turn % block.region_colours);
        for (var aggregate = run.first + lane; is_running & (aggregate < run.first + run.count); aggregate += WIDE_WORKGROUP) {
            if sweep == 0u {
                set_coarse_change(aggregate, coarse_guess(aggregate));
            } else if sweep <= COARSE_SWEEPS {
                sweep_aggregate(aggregate);
            } else {
                prolong_aggregate(aggregate);
            }
        }
        rows_barrier();
    }
}
