// The kernels that find each face's limited flux from left to right, and its interface value.

fn write_transfer(face: u32, flux: real4, value: real4) {
    set_transfer_flux(face, flux);
    set_transfer_value(face, value);
}

fn read_adjacent(at: Reconstructed, side: u32) -> AdjacentCell {
    let radius_ratio = select(real(1.0), radius_ratios_from(at.annulus, side).x, AXISYMMETRIC);
    return AdjacentCell(at.start, summary_low_order(at.cell), at.local.dt_per_area * radius_ratio);
}

// The first stage stores what the face carries, and the second reads it.
fn exchange_carry(face: u32, sum: Evolution) -> Transfer {
    if STAGE == SECOND {
        return Transfer(carried_flux(face), carried_value(face));
    }
    let carried = carry(sum);
    set_carried_flux(face, carried.flux);
    set_carried_value(face, carried.value);
    return carried;
}

fn scratch_evolution(invocation: u32) -> Evolution {
    let rows = scratch_matrix(invocation);
    return Evolution(rows[0], rows[1], rows[2], rows[3]);
}

fn set_scratch_evolution(invocation: u32, evolution: Evolution) {
    set_scratch_matrix(invocation, Matrix(evolution.flux, evolution.flux_change, evolution.value, evolution.value_change));
}

// Evolves one Gauss point of a face. Each point reads its own data, since both at once would not fit the registers.
fn evolve_face_point(index: u32, is_second: bool) -> Evolution {
    let links = face_links(index);
    let left = read_reconstructed(links.left.cell, links.left_inverse_area);
    let right = read_reconstructed(links.right.cell, links.right_inverse_area);
    let face = face_between(cell_sides(left.cell, links.left.side), left.inverse_area, right.inverse_area);
    let left_trace = read_trace(left, links.left.side, is_second);
    // The right cell goes along the face the other way, in a frame that is half a turn round.
    let right_trace = turned(read_trace(right, links.right.side, !is_second));
    if FIRST_ORDER {
        return split_flux(left_trace.value, right_trace.value, face.inverse_distance);
    }
    let dt_and_viscosity = face_step(left.local, right.local);
    let dt = dt_and_viscosity[0];
    let planar = evolve_inner_point(face, Traces(left_trace, right_trace), read_layer(index), is_second, dt, dt_and_viscosity[1]);

    let again = reload(index, 2u);
    let owner = face_links(again).left;
    let radii = gauss_radii(read_annulus(owner.cell), owner.side);
    let side = cell_sides(owner.cell, owner.side);
    return back_to_inner_face(side, read_layer(again).curvature, is_second, planar, select(radii, radii.yx, is_second), dt);
}

@compute @workgroup_size(WORKGROUP)
fn evolve_faces(@builtin(global_invocation_id) id: vec3<u32>) {
    let index = id.x;
    if !begin(id.x) | (index >= block.faces) {
        return;
    }
    set_scratch_evolution(index, Evolution());
    for (var point = 0u; point < reload(select(2u, 1u, FIRST_ORDER), 1u); point++) {
        let evolution = evolve_face_point(reload(index, point), point == 1u);
        set_scratch_evolution(index, add_evolutions(scratch_evolution(index), evolution));
    }
    let sum = scratch_evolution(index);
    let links = face_links(index);
    let left = read_reconstructed(links.left.cell, links.left_inverse_area);
    let right = read_reconstructed(links.right.cell, links.right_inverse_area);
    let face = face_between(cell_sides(left.cell, links.left.side), left.inverse_area, right.inverse_area);
    var transfer = Transfer(sum.flux, sum.value);
    if !FIRST_ORDER {
        transfer = two_stage(sum, exchange_carry(index, sum), face_step(left.local, right.local)[0]);
    }
    var flux = to_global(face.normal, transfer.flux);
    if POSITIVITY_LIMITERS {
        let limited = limit_flux(face, read_adjacent(left, links.left.side), read_adjacent(right, links.right.side), flux);
        flux = limited.flux;
        // A face between two blocks is counted by the one that owns its left cell.
        if limited.is_limited & (left.cell < block.owned) {
            atomicAdd(&control.limited, 1u);
        }
    }
    write_transfer(index, flux, to_global(face.normal, transfer.value));
}

fn evolve_edge_point(edge: u32, is_second: bool, is_kinetic: bool) -> Evolution {
    let link = edge_cell(edge);
    let inside = read_reconstructed(link.inside.cell, link.inverse_area);
    let face = edge_face(edge);
    let kind = edge_boundary(edge).kind;
    // A boundary's data have no time derivative, so both stages take them at the middle of the step.
    let data = read_edge_data(edge, 0.5);
    // The trace is extrapolated to the true, curved wall, and that shift is then taken back out of the interface value.
    let trace = read_trace(inside, link.inside.side, is_second);
    let moved = shifted(trace.value, trace.d_normal * gauss_offset(face.length, edge_wall_curvature(edge).curvature));
    set_scratch_evolution(edge, add_evolutions(scratch_evolution(edge), steady_evolution(real4(), trace.value - moved)));
    let on_axis = slope(primitive(moved), trace.d_normal).u;
    let planar = evolve_on_curve(
        face,
        gauss_lean(face, edge_wall_curvature(edge).curvature, is_second),
        is_kinetic,
        Condition(kind, select(data.a, data.b, is_second)),
        wall_rotation(face, Condition(kind, data.a), Condition(kind, data.b)),
        Trace(moved, trace.d_normal, trace.d_tangent),
        real2(inside.local.dt, inside.local.shock_viscosity),
    );

    let again = reload(edge, 2u);
    let curvature = edge_wall_curvature(again).curvature;
    let radii = gauss_radii(read_annulus(edge_cell(again).inside.cell), edge_cell(again).inside.side);
    let lean = gauss_lean(edge_face(again), curvature, is_second);
    return back_to_face(edge_face(again), curvature, lean, planar, select(radii, radii.yx, is_second), on_axis, inside.local.dt);
}

fn evolve_edge(edge: u32, is_kinetic: bool) {
    set_scratch_evolution(edge, Evolution());
    for (var point = 0u; point < reload(2u, 1u); point++) {
        let evolution = evolve_edge_point(reload(edge, point), point == 1u, is_kinetic);
        set_scratch_evolution(edge, add_evolutions(scratch_evolution(edge), evolution));
    }
}

@compute @workgroup_size(WORKGROUP)
fn evolve_edges(@builtin(global_invocation_id) id: vec3<u32>) {
    let edge = id.x;
    if !begin(id.x) | (edge >= block.edges) {
        return;
    }
    // The direct and the kinetic flux each get their own copy of the code, so neither holds registers for the other.
    if is_no_slip(edge_boundary(edge).kind) || is_inlet(edge_boundary(edge).kind) {
        evolve_edge(edge, false);
    } else {
        evolve_edge(edge, true);
    }
    let sum = scratch_evolution(edge);
    let link = edge_cell(edge);
    let inside = read_reconstructed(link.inside.cell, link.inverse_area);
    let face = edge_face(edge);
    let kind = edge_boundary(edge).kind;
    let ghost_record = block.reconstructed + edge;
    let transfer = boundary_transfer(kind, sum, exchange_carry(block.faces + edge, sum), inside.local.dt);
    var flux = to_global(face.normal, transfer.flux);
    if POSITIVITY_LIMITERS {
        let beyond = cell_beyond(kind, face.normal, inside.start, state_average(start_half() + ghost_record));
        let limited = limit_flux(face, read_adjacent(inside, link.inside.side), beyond, flux);
        flux = limited.flux;
        if limited.is_limited {
            atomicAdd(&control.limited, 1u);
        }
    }
    write_transfer(block.faces + edge, flux, to_global(face.normal, transfer.value));
    set_state_auxiliary(target_half() + ghost_record, to_face(face.normal, flux));
}
