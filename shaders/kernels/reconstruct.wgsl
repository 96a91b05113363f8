// Per cell, rim included: the traces on its sides, its pace, and its low-order update.

// A stencil's data, as the columns that the rows of a precomputed map multiply.
struct Data {
    differences: mat3x4<real>,
    slopes: mat4x4<real>,
    more_slopes: mat4x4<real>,
}

fn read_slopes(base: u32, first: u32, second: u32) -> mat4x4<real> {
    return mat4x4<real>(
        state(state_index(base, D_X, first)),
        state(state_index(base, D_Y, first)),
        state(state_index(base, D_X, second)),
        state(state_index(base, D_Y, second)),
    );
}

fn quadratic_term(data: Data, term: u32, cell: u32) -> real4 {
    let row = QUADRATIC_ROW + 3u * term;
    return data.differences * cell_row(row, cell).xyz
        + data.slopes * cell_row(row + 1u, cell)
        + data.more_slopes * cell_row(row + 2u, cell);
}

// What member `k` of the outer ring adds to the four highest terms.
fn ring_part(base: u32, cell: u32, k: u32, record: u32, average: real4) -> mat4x4<real> {
    let row = CUBIC_ROW + 3u * k;
    let data = mat3x4<real>(
        state(base + record) - average,
        state(state_index(base, D_X, record)),
        state(state_index(base, D_Y, record)),
    );
    return data * transpose(mat3x4<real>(cell_row(row, cell), cell_row(row + 1u, cell), cell_row(row + 2u, cell)));
}

fn ring_pair(base: u32, cell: u32, side: u32, average: real4) -> mat4x4<real> {
    let records = links[(2u + side) * block.reconstructed + cell];
    return ring_part(base, cell, 2u * side, records.x, average) + ring_part(base, cell, 2u * side + 1u, records.y, average);
}

fn high_polynomial(base: u32, cell: u32, around: vec3<u32>, near: Neighbourhood) -> Polynomial {
    var data = Data();
    let average = near.average;
    let others = near.around;
    data.differences = mat3x4<real>(others.first - average, others.second - average, others.third - average);
    data.slopes = read_slopes(base, cell, around.x);
    data.more_slopes = read_slopes(base, around.y, around.z);
    let quadratic = Polynomial(
        quadratic_term(data, 0u, cell), quadratic_term(data, 1u, cell), quadratic_term(data, 2u, cell),
        quadratic_term(data, 3u, cell), quadratic_term(data, 4u, cell),
        real4(), real4(), real4(), real4(),
    );
    if !CUBIC {
        return quadratic;
    }
    let ring = ring_pair(base, cell, 0u, average) + ring_pair(base, cell, 1u, average) + ring_pair(base, cell, 2u, average);
    let highest = smooth_part(near.own, quadratic, ring);
    const CORRECTION_ROW = CUBIC_ROW + 18u;
    return Polynomial(
        quadratic.x + highest * cell_row(CORRECTION_ROW, cell),
        quadratic.y + highest * cell_row(CORRECTION_ROW + 1u, cell),
        quadratic.bowl + highest * cell_row(CORRECTION_ROW + 2u, cell),
        quadratic.re + highest * cell_row(CORRECTION_ROW + 3u, cell),
        quadratic.im + highest * cell_row(CORRECTION_ROW + 4u, cell),
        highest[0], highest[1], highest[2], highest[3],
    );
}

// Stores a side's traces, and says whether they are safe.
fn write_traces(slot: u32, pair: Traces, average: real4) -> bool {
    set_sides(side_index(slot, 0u), pair.first.value);
    set_sides(side_index(slot, 1u), pair.first.d_normal);
    set_sides(side_index(slot, 2u), pair.first.d_tangent);
    set_sides(side_index(slot, 3u), pair.second.value);
    set_sides(side_index(slot, 4u), pair.second.d_normal);
    set_sides(side_index(slot, 5u), pair.second.d_tangent);
    return trace_is_safe(pair.first.value, average) & trace_is_safe(pair.second.value, average);
}

fn write_polynomial(cell: u32, near: Neighbourhood, shape: Shape, high: Polynomial, memory: real) -> bool {
    let maps = Triple(cell_row(LINEAR_ROW, cell), cell_row(LINEAR_ROW + 1u, cell), cell_row(LINEAR_ROW + 2u, cell));
    let average = near.average;
    let slot = 4u * cell;
    let share = nonlinear_share(near, high);
    let gain = kept_share(memory);
    // Each side is stored before the next is begun, which keeps its registers free.
    var c = weigh(near, shape, maps, high, share, near.first, shape.first, ANGLE_0);
    let first = toward_side(near, shape, c, gain, shape.first, ANGLE_0);
    var safe = write_traces(slot, first, average);
    c = weigh(near, shape, maps, high, share, near.second, shape.second, ANGLE_1);
    let second = toward_side(near, shape, c, gain, shape.second, ANGLE_1);
    safe &= write_traces(slot + 1u, second, average);
    c = weigh(near, shape, maps, high, share, near.third, shape.third, ANGLE_2);
    let third = toward_side(near, shape, c, gain, shape.third, ANGLE_2);
    safe &= write_traces(slot + 2u, third, average);
    if PAPER && ORDER > 2u {
        c = refit(
            even_and_odd(average, shape.first, first),
            even_and_odd(average, shape.second, second),
            even_and_odd(average, shape.third, third),
        );
        write_traces(slot, with_derivatives(first, c, ANGLE_0, shape.first, shape.inverse_area), average);
        write_traces(slot + 1u, with_derivatives(second, c, ANGLE_1, shape.second, shape.inverse_area), average);
        write_traces(slot + 2u, with_derivatives(third, c, ANGLE_2, shape.third, shape.inverse_area), average);
    }
    return safe || !GUARDS;
}

@compute @workgroup_size(WORKGROUP)
fn reconstruct_cells(@builtin(global_invocation_id) id: vec3<u32>) {
    let cell = id.x;
    if cell >= block.reconstructed || is_idle() {
        return;
    }
    let base = source_half();
    // The three neighbours, then a bit for each side that is a no-slip wall, and for each on any boundary.
    let link = vec4(links[cell], links[block.reconstructed + cell]);
    let shape = read_shape(cell);
    let around = Triple(state(base + link.x), state(base + link.y), state(base + link.z));
    let near = new_neighbourhood(state(base + cell), around);

    // A ghost's notes are not a cell's, so the cell stands in for it.
    let notes = state_index(base, NOTES, 0u);
    let real_cells = notes + select(link.xyz, vec3(cell), (vec3(link.w) & vec3(8u, 16u, 32u)) != vec3(0u));
    let nearby = max(max(state(real_cells.x).xy, state(real_cells.y).xy), state(real_cells.z).xy);
    var dt = control.dt;
    if LOCAL_STEPS && STAGE == SECOND {
        dt = read_pace(cell).dt;
    }
    let pace = new_pace(near, shape, dt, Recall(state(notes + cell).y, Shock(nearby.x, nearby.y)));
    set_work(block.reconstructed + cell, real4(pace.shock.viscosity, pace.dt, pace.dt_per_area, pace.shock.memory));
    if GUARDS && STAGE == FIRST {
        set_work(cell, low_order_update(near, shape, link.w, pace));
    }

    if !FIRST_ORDER {
        if write_polynomial(cell, near, shape, high_polynomial(base, cell, link.xyz, near), pace.shock.memory) {
            return;
        }
        atomicAdd(&control.flattened, u32(cell < block.owned));
    }
    // A loop keeps this rare path short on devices that run both sides of a branch.
    for (var index = 0u; index < 18u; index++) {
        let side = index / 6u;
        let row = index % 6u;
        let value = to_face(read_side(side, cell).normal, near.average);
        set_sides(side_index(4u * cell + side, row), select(real4(), value, row % 3u == 0u));
    }
}
