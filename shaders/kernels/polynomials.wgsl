// How a cell hands its reconstruction to its faces. Memory traffic limits a GPU, so a cell stores as few
// polynomials as it can, and each face works out its own traces.

// A cell stores no polynomial if it is a constant.
const FLAT = 0u;
// A smooth cell stores one polynomial for all sides, with its momenta in x and y.
const SHARED = 1u;
// A troubled cell stores one polynomial for each side, with its momenta in that side's frame.
const SIDED = 3u;

fn polynomial_index(cell: u32, index: u32) -> u32 {
    return index * (block.transfers / 3u) + grouped(cell, TERMS);
}

fn write_polynomial(cell: u32, index: u32, c: Polynomial) {
    let at = polynomial_index(cell, index);
    set_scratch(at, c.x);
    set_scratch(at + GROUP, c.y);
    set_scratch(at + 2u * GROUP, c.radial);
    set_scratch(at + 3u * GROUP, c.re);
    set_scratch(at + 4u * GROUP, c.im);
    if CUBIC {
        set_scratch(at + 5u * GROUP, c.cubic_x);
        set_scratch(at + 6u * GROUP, c.cubic_y);
        set_scratch(at + 7u * GROUP, c.cubic_re);
        set_scratch(at + 8u * GROUP, c.cubic_im);
    }
}

fn read_polynomial(cell: u32, index: u32) -> Polynomial {
    let at = polynomial_index(cell, index);
    var c = Polynomial();
    c.x = scratch(at);
    c.y = scratch(at + GROUP);
    c.radial = scratch(at + 2u * GROUP);
    c.re = scratch(at + 3u * GROUP);
    c.im = scratch(at + 4u * GROUP);
    if CUBIC {
        c.cubic_x = scratch(at + 5u * GROUP);
        c.cubic_y = scratch(at + 6u * GROUP);
        c.cubic_re = scratch(at + 7u * GROUP);
        c.cubic_im = scratch(at + 8u * GROUP);
    }
    return c;
}

// The data that a face reads from a reconstructed cell.
struct Reconstructed {
    cell: u32,
    inverse_area: real,
    annulus: Annulus,
    local: LocalStep,
    polynomials: u32,
    // The cell's average at the start of the step, and at the start of this stage.
    start: real4,
    average: real4,
}

fn read_reconstructed(cell: u32, inverse_area: real) -> Reconstructed {
    let start = state_average(start_half() + cell);
    var average = start;
    if STAGE == SECOND {
        average = state_average(source_half() + cell);
    }
    let stored = summary_step(cell);
    let local = local_step_of(stored, inverse_area);
    return Reconstructed(cell, inverse_area, read_annulus(cell), local, stored.polynomials, start, average);
}

// A side's polynomial, with its momenta in that side's frame, from a cell that has stored `count` polynomials.
fn polynomial_in_frame(cell: u32, count: u32, index: u32, side: Side) -> Polynomial {
    if FIRST_ORDER || count == FLAT {
        return Polynomial();
    }
    let is_sided = count == SIDED;
    return polynomial_to_face(select(side.normal, real2(1.0, 0.0), is_sided), read_polynomial(cell, select(0u, index, is_sided)));
}

fn stored_traces(at: Reconstructed, index: u32, side: Side) -> Traces {
    let c = polynomial_in_frame(at.cell, at.polynomials, index, side);
    return traces(plain_mean(at.annulus, to_face(side.normal, at.average), c), c, side_angle(index), side, at.inverse_area);
}

fn stored_even_and_odd(at: Reconstructed, index: u32) -> Pair {
    let side = cell_sides(at.cell, index);
    return even_and_odd(at.average, side, stored_traces(at, index, side));
}

// The trace at one Gauss point of a side.
// The paper's variant takes the derivatives from a second fit, through the values at all six points.
fn read_trace(at: Reconstructed, index: u32, is_second: bool) -> Trace {
    let side = cell_sides(at.cell, index);
    var pair = stored_traces(at, index, side);
    if PAPER && ORDER > 2u && !FIRST_ORDER && at.polynomials != FLAT {
        let c = six_point_fit(stored_even_and_odd(at, 0u), stored_even_and_odd(at, 1u), stored_even_and_odd(at, 2u));
        pair = with_derivatives(pair, c, side_angle(index), side, at.inverse_area);
    }
    return Trace(
        select(pair.first.value, pair.second.value, is_second),
        select(pair.first.d_normal, pair.second.d_normal, is_second),
        select(pair.first.d_tangent, pair.second.d_tangent, is_second),
    );
}
