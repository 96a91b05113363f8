// The kernel that finds each cell's polynomials, local step and low-order update, in the first halo layer too.

fn read_slopes(first: u32, second: u32) -> mat4x4<real> {
    return mat4x4<real>(state_d_x(first), state_d_y(first), state_d_x(second), state_d_y(second));
}

fn read_quadratic_fit(cell: u32, corner: real) -> QuadraticFit {
    return QuadraticFit(
        mat4x4<real>(
            cell_null_space_map(cell, 0u), cell_null_space_map(cell, 1u),
            cell_null_space_map(cell, 2u), cell_null_space_map(cell, 3u),
        ),
        mat4x4<real>(
            cell_quadratic_map(cell, 0u), cell_quadratic_map(cell, 1u),
            cell_quadratic_map(cell, 2u), cell_quadratic_map(cell, 3u),
        ),
        cell_quadratic_map(cell, 4u),
        cell_quadratic_column(cell),
        corner,
    );
}

// What member `k` of the outer stencil, whose place in `state` is `at`, adds to the four cubic terms.
fn outer_part(cell: u32, k: u32, at: u32, average: real4) -> mat4x4<real> {
    let data = mat3x4<real>(state_average(at) - average, state_d_x(at), state_d_y(at));
    let map = mat3x4<real>(
        cubic_highest_map(cell, 3u * k), cubic_highest_map(cell, 3u * k + 1u), cubic_highest_map(cell, 3u * k + 2u),
    );
    return data * transpose(map);
}

fn outer_half(cell: u32, half: u32, average: real4) -> mat4x4<real> {
    let members = source_half() + cubic_outer_stencil(cell, half).members;
    return outer_part(cell, 3u * half, members[0], average)
        + outer_part(cell, 3u * half + 1u, members[1], average)
        + outer_part(cell, 3u * half + 2u, members[2], average);
}

fn fit_cubic(cell: u32, stencil: Stencil, quadratic: Polynomial) -> Polynomial {
    let outer_stencil = outer_half(cell, 0u, stencil.average) + outer_half(cell, 1u, stencil.average);
    let correction = mat4x4<real>(
        cubic_correction_map(cell, 0u), cubic_correction_map(cell, 1u),
        cubic_correction_map(cell, 2u), cubic_correction_map(cell, 3u),
    );
    return raise_to_cubic(stencil.own, quadratic, outer_stencil, correction, cubic_correction_map(cell, 4u));
}

// Reads the shock sensor's history. `own` and `neighbours` are places in `state`.
fn read_history(own: u32, neighbours: vec3<u32>) -> SensorHistory {
    let a = state_diagnostics(neighbours[0]);
    let b = state_diagnostics(neighbours[1]);
    let c = state_diagnostics(neighbours[2]);
    let around = ShockSensor(
        max(max(a.shock_viscosity, b.shock_viscosity), c.shock_viscosity),
        (a.standing_viscosity + b.standing_viscosity + c.standing_viscosity) * (1.0 / 3.0),
    );
    let last = state_diagnostics(own);
    return SensorHistory(last.standing_viscosity, last.density_residual, around);
}

fn read_stencil(cell: u32) -> Stencil {
    let others = source_half() + cell_links(cell).neighbours;
    let neighbours = Triple(state_average(others[0]), state_average(others[1]), state_average(others[2]));
    return new_stencil(state_average(source_half() + cell), neighbours);
}

// The counterpart of `Stencil::reconstruct`. It stores one polynomial if the nonlinear `fraction` is zero, or else
// three, and returns whether they keep the density and pressure safely positive at the Gauss points.
fn write_polynomials(cell: u32, high: Polynomial, fraction: real) -> bool {
    write_polynomial(cell, 0u, high);
    if !(fraction > 0.0) {
        let w = state_average(source_half() + cell);
        let annulus = read_annulus(cell);
        return side_is_safe(annulus, w, high, ANGLE_0) & side_is_safe(annulus, w, high, ANGLE_1)
            & side_is_safe(annulus, w, high, ANGLE_2);
    }
    // Each side reloads its data. The first side comes last, since it overwrites the high-order polynomial.
    var safe = true;
    for (var left = SIDED; left > 0u; left--) {
        let index = left - 1u;
        let own = reload(cell, index);
        let stencil = read_stencil(own);
        let side = cell_sides(own, index);
        let measures = cell_measures(own);
        // The weights need only this side's normal, and in the paper's variant the first side.
        var shape = Shape(side, side, side, measures.inverse_area, measures.size);
        if PAPER {
            shape = read_shape(own, measures.inverse_area, measures.size);
        }
        let maps = Triple(cell_linear_map(own, 0u), cell_linear_map(own, 1u), cell_linear_map(own, 2u));
        let c = side_polynomial(stencil, shape, maps, read_polynomial(own, 0u), fraction, index);
        write_polynomial(own, index, c);
        safe &= side_is_safe(read_annulus(own), to_face(side.normal, state_average(source_half() + own)), c, side_angle(index));
    }
    return safe;
}

// The counterpart of `Stencil::scale_down`, on `count` stored polynomials. It returns how many are left.
fn scale_polynomials(cell: u32, count: u32) -> u32 {
    var fraction: real = 1.0;
    for (var index = 0u; index < reload(3u, 1u); index++) {
        let own = reload(cell, index);
        let side = cell_sides(own, index);
        let w = state_average(source_half() + own);
        // Only the traces' values are read, and those depend on neither the area nor the time step.
        let pair = stored_traces(Reconstructed(own, 1.0, read_annulus(own), LocalStep(), count, w, w), index, side);
        let average = to_face(side.normal, w);
        fraction = min(fraction, min(trace_fraction(pair.first.value, average), trace_fraction(pair.second.value, average)));
    }
    for (var index = 0u; index < count; index++) {
        write_polynomial(cell, index, scale_polynomial(read_polynomial(cell, index), real4(fraction)));
    }
    return select(FLAT, count, fraction > 0.0);
}

// The mean hoop stress of the polynomials that a cell has stored.
fn stored_hoop(cell: u32, count: u32) -> Hoop {
    let w = state_average(source_half() + cell);
    if count == FLAT {
        return flat_hoop(axis_annulus(cell), w);
    }
    var hoop = Hoop();
    for (var index = 0u; index < reload(3u, 1u); index++) {
        let side = cell_sides(cell, index);
        let c = polynomial_in_frame(cell, count, index, side);
        hoop = add_hoops(hoop, side_hoop(axis_annulus(cell), index, side, cell_measures(cell).inverse_area, to_face(side.normal, w), c));
    }
    return hoop;
}

@compute @workgroup_size(WORKGROUP)
fn reconstruct_cells(@builtin(global_invocation_id) id: vec3<u32>) {
    let cell = id.x;
    if !begin(id.x) | (cell >= block.reconstructed) {
        return;
    }
    let links = cell_links(cell);
    let measures = cell_measures(cell);
    let shape = read_shape(cell, measures.inverse_area, measures.size);
    let own = source_half() + cell;
    let others = source_half() + links.neighbours;
    let stencil = read_stencil(cell);

    var dt = run_dt;
    if LOCAL_STEPS && STAGE == SECOND {
        dt = summary_step(cell).dt;
    }
    // A ghost has no shock sensor, so the cell stands in for it.
    let history = read_history(own, select(others, vec3(own), links.side_kinds.is_boundary));
    let surroundings = Surroundings(measures.step_size, real(links.side_kinds.is_on_wall));
    let local = local_step(stencil, shape, surroundings, dt, history, read_slopes(own, others[0]), read_slopes(others[1], others[2]));
    if POSITIVITY_LIMITERS && STAGE == FIRST {
        set_summary_low_order(cell, low_order_update(stencil, shape, read_annulus(cell), links.side_kinds.is_solid, local));
    }

    var count = FLAT;
    if !FIRST_ORDER {
        let again = reload(cell, 1u);
        let near = source_half() + cell_links(again).neighbours;
        let fit = read_quadratic_fit(again, measures.quadratic_corner);
        var high = fit_quadratic(read_stencil(again), fit, read_slopes(source_half() + again, near[0]), read_slopes(near[1], near[2]));
        if CUBIC {
            high = fit_cubic(cell, read_stencil(again), high);
        }
        let fraction = nonlinear_fraction(read_stencil(again), high, any(links.side_kinds.is_no_slip));
        count = select(SHARED, SIDED, fraction > 0.0);
        if !write_polynomials(cell, high, fraction) && POSITIVITY_LIMITERS {
            if STEADY {
                count = scale_polynomials(cell, count);
            } else {
                count = FLAT;
            }
            if cell < block.owned {
                atomicAdd(&control.flattened, 1u);
            }
        }
    }
    set_summary_step(cell, StoredStep(local.shock_viscosity, local.standing_viscosity, local.dt, count));
    if AXISYMMETRIC {
        let hoop = stored_hoop(reload(cell, 2u), count);
        let stored = local_step_of(summary_step(cell), measures.inverse_area);
        set_summary_source(cell, hoop_source(axis_annulus(cell), state_average(own), hoop, stored, summary_source(cell).carried));
    }
}
