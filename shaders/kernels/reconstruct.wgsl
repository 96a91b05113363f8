// Per cell, rim included: its polynomials, its pace, and its low-order update.

fn read_slopes(base: u32, first: u32, second: u32) -> mat4x4<real> {
    return mat4x4<real>(
        state(state_index(base, D_X, first)),
        state(state_index(base, D_Y, first)),
        state(state_index(base, D_X, second)),
        state(state_index(base, D_Y, second)),
    );
}

// Each row of a map multiplies four columns of data. The terms' fifth column has rows of its own.
fn fit_quadratic(base: u32, cell: u32, around: vec3<u32>, near: Neighbourhood, last_entry: real) -> Polynomial {
    let slopes = read_slopes(base, cell, around.x);
    let more_slopes = read_slopes(base, around.y, around.z);
    let first = slopes * cell_row(AMOUNTS_ROW, cell) + more_slopes * cell_row(AMOUNTS_ROW + 1u, cell);
    let second = slopes * cell_row(AMOUNTS_ROW + 2u, cell) + more_slopes * cell_row(AMOUNTS_ROW + 3u, cell);
    let steps = differences(near);
    let data = mat4x4<real>(steps.first, steps.second, steps.third, first);
    let column = cell_row(TERMS_ROW + 5u, cell);
    return Polynomial(
        data * cell_row(TERMS_ROW, cell) + second * column.x,
        data * cell_row(TERMS_ROW + 1u, cell) + second * column.y,
        data * cell_row(TERMS_ROW + 2u, cell) + second * column.z,
        data * cell_row(TERMS_ROW + 3u, cell) + second * column.w,
        data * cell_row(TERMS_ROW + 4u, cell) + second * last_entry,
        real4(), real4(), real4(), real4(),
    );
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

fn ring_half(base: u32, cell: u32, half: u32, average: real4) -> mat4x4<real> {
    let records = vec3<u32>(cell_row(RING_ROW + half, cell).xyz);
    return ring_part(base, cell, 3u * half, records.x, average)
        + ring_part(base, cell, 3u * half + 1u, records.y, average)
        + ring_part(base, cell, 3u * half + 2u, records.z, average);
}

fn raise_to_cubic(base: u32, cell: u32, near: Neighbourhood, quadratic: Polynomial) -> Polynomial {
    let ring = ring_half(base, cell, 0u, near.average) + ring_half(base, cell, 1u, near.average);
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

// Says how many it stored, or FLAT if a trace is not safe.
fn write_polynomials(cell: u32, near: Neighbourhood, shape: Shape, high: Polynomial, memory: real) -> u32 {
    let share = nonlinear_share(near, high);
    let gain = real4(kept_share(memory));
    let calm = scale_polynomial(high, gain);
    let is_rough = share > 0.0;
    let count = select(SHARED, SIDED, is_rough);
    var safe = is_rough || (side_is_safe(near.average, calm, ANGLE_0) & side_is_safe(near.average, calm, ANGLE_1)
        & side_is_safe(near.average, calm, ANGLE_2));
    var maps = Triple();
    if is_rough {
        maps = Triple(cell_row(LINEAR_ROW, cell), cell_row(LINEAR_ROW + 1u, cell), cell_row(LINEAR_ROW + 2u, cell));
    }
    // The test comes last, since some devices run a loop's whole body before they see that no lane needs it.
    var index = 0u;
    loop {
        var c = calm;
        if is_rough {
            c = scale_polynomial(weigh(near, shape, maps, high, share, index), gain);
            safe &= side_is_safe(to_face(side_normal(shape, index), near.average), c, side_angle(index));
        }
        write_polynomial(cell, index, c);
        index++;
        if index == count {
            break;
        }
    }
    return select(FLAT, count, safe || !GUARDS);
}

@compute @workgroup_size(WORKGROUP)
fn reconstruct_cells(@builtin(global_invocation_id) id: vec3<u32>) {
    let cell = id.x;
    if !begin() | (cell >= block.reconstructed) {
        return;
    }
    let base = source_half();
    // The three neighbours, then a bit for each side that is a no-slip wall, and for each on any boundary.
    let link = vec4<u32>(cell_row(NEIGHBOURS_ROW, cell));
    // The last entry of the quadratic's map, then the inverse area and the size.
    let measures = cell_row(MEASURES_ROW, cell);
    let shape = read_shape(cell, measures.y, measures.z);
    let around = Triple(state(base + link.x), state(base + link.y), state(base + link.z));
    let near = new_neighbourhood(state(base + cell), around);

    // A ghost's notes are not a cell's, so the cell stands in for it.
    let notes = state_index(base, NOTES, 0u);
    let real_cells = notes + select(link.xyz, vec3(cell), (vec3(link.w) & vec3(8u, 16u, 32u)) != vec3(0u));
    let nearby = max(max(state(real_cells.x).xy, state(real_cells.y).xy), state(real_cells.z).xy);
    var dt = run_dt;
    if LOCAL_STEPS && STAGE == SECOND {
        dt = read_outlook(cell, shape.inverse_area).pace.dt;
    }
    let pace = new_pace(near, shape, dt, Recall(state(notes + cell).y, Shock(nearby.x, nearby.y)));
    if GUARDS && STAGE == FIRST {
        set_work(low_index(cell), low_order_update(near, shape, link.w, pace));
    }

    var count = FLAT;
    if !FIRST_ORDER {
        var high = fit_quadratic(base, cell, link.xyz, near, measures.x);
        if CUBIC {
            high = raise_to_cubic(base, cell, near, high);
        }
        count = write_polynomials(cell, near, shape, high, pace.shock.memory);
        if (count == FLAT) & (cell < block.owned) {
            atomicAdd(&control.flattened, 1u);
        }
    }
    write_outlook(cell, pace, count);
}
