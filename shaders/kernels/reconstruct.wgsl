// Per cell, rim included: its polynomials, its local step, and its low-order update.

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

// What member `k` of the outer ring, whose state lies `at`, adds to the four highest terms.
fn outer_part(cell: u32, k: u32, at: u32, average: real4) -> mat4x4<real> {
    let data = mat3x4<real>(state_average(at) - average, state_d_x(at), state_d_y(at));
    let map = mat3x4<real>(
        cubic_highest_map(cell, 3u * k), cubic_highest_map(cell, 3u * k + 1u), cubic_highest_map(cell, 3u * k + 2u),
    );
    return data * transpose(map);
}

fn outer_half(cell: u32, half: u32, average: real4) -> mat4x4<real> {
    let members = source_half() + cubic_ring(cell, half).members;
    return outer_part(cell, 3u * half, members[0], average)
        + outer_part(cell, 3u * half + 1u, members[1], average)
        + outer_part(cell, 3u * half + 2u, members[2], average);
}

fn fit_cubic(cell: u32, stencil: Stencil, quadratic: Polynomial) -> Polynomial {
    let ring = outer_half(cell, 0u, stencil.average) + outer_half(cell, 1u, stencil.average);
    let correction = mat4x4<real>(
        cubic_correction_map(cell, 0u), cubic_correction_map(cell, 1u),
        cubic_correction_map(cell, 2u), cubic_correction_map(cell, 3u),
    );
    return raise_to_cubic(stencil.own, quadratic, ring, correction, cubic_correction_map(cell, 4u));
}

// `neighbours` are places in `state`.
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

struct Written {
    // How many polynomials were stored, or FLAT if a trace is not safe.
    count: u32,
    hoop: Hoop,
}

// The counterpart of `Stencil::reconstruct`.
fn write_polynomials(cell: u32, stencil: Stencil, shape: Shape, annulus: Annulus, high: Polynomial, on_wall: bool) -> Written {
    let share = nonlinear_share(stencil, high, shape.size, on_wall);
    let is_rough = share > 0.0;
    let count = select(SHARED, SIDED, is_rough);
    let w = stencil.average;
    var safe = is_rough || (side_is_safe(annulus, w, high, ANGLE_0) & side_is_safe(annulus, w, high, ANGLE_1)
        & side_is_safe(annulus, w, high, ANGLE_2));
    var hoop = Hoop();
    var maps = Triple();
    if is_rough {
        maps = Triple(cell_linear_map(cell, 0u), cell_linear_map(cell, 1u), cell_linear_map(cell, 2u));
    }
    // The test comes last, since some devices run a loop's whole body before they see that no lane needs it.
    var index = 0u;
    loop {
        var c = high;
        if is_rough {
            c = side_polynomial(stencil, shape, maps, high, share, index);
            safe &= side_is_safe(annulus, to_face(side_normal(shape, index), w), c, side_angle(index));
        }
        if !AXISYMMETRIC || index < count {
            write_polynomial(cell, index, c);
        }
        if AXISYMMETRIC {
            let side = cell_sides(cell, index);
            let in_frame = polynomial_to_face(select(side.normal, real2(1.0, 0.0), is_rough), c);
            hoop = add_hoops(hoop, side_hoop(annulus, index, side, shape.inverse_area, to_face(side.normal, w), in_frame));
        }
        index++;
        if index == select(count, SIDED, AXISYMMETRIC) {
            break;
        }
    }
    return Written(select(FLAT, count, safe || !GUARDS), hoop);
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
    let stencil = new_stencil(
        state_average(own),
        Triple(state_average(others[0]), state_average(others[1]), state_average(others[2])),
    );

    var dt = run_dt;
    if LOCAL_STEPS && STAGE == SECOND {
        dt = summary_step(cell).dt;
    }
    // A ghost has no shock sensor, so the cell stands in for it.
    let history = read_history(own, select(others, vec3(own), links.side_kinds.is_boundary));
    let slopes = read_slopes(own, others[0]);
    let more_slopes = read_slopes(others[1], others[2]);
    let local = local_step(stencil, shape, dt, history, slopes, more_slopes);
    let annulus = read_annulus(cell);
    if GUARDS && STAGE == FIRST {
        set_summary_low_order(cell, low_order_update(stencil, shape, annulus, links.side_kinds.is_solid, local));
    }

    var written = Written(FLAT, Hoop());
    if !FIRST_ORDER {
        var high = fit_quadratic(stencil, read_quadratic_fit(cell, measures.quadratic_corner), slopes, more_slopes);
        if CUBIC {
            high = fit_cubic(cell, stencil, high);
        }
        written = write_polynomials(cell, stencil, shape, annulus, high, any(links.side_kinds.is_no_slip));
        if (written.count == FLAT) & (cell < block.owned) {
            atomicAdd(&control.flattened, 1u);
        }
    }
    set_summary_step(cell, StoredStep(local.shock_viscosity, local.standing_viscosity, local.dt, written.count));
    if AXISYMMETRIC {
        if written.count == FLAT {
            written.hoop = flat_hoop(annulus, stencil.average);
        }
        set_summary_source(cell, hoop_source(annulus, stencil.average, written.hoop, local, summary_source(cell).carried));
    }
}
