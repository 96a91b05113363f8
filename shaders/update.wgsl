// A cell's residual, and the update of its average and slopes. Twin of src/scheme/update.rs.

// All that is kept of a cell between stages.
struct CellState {
    average: real4,
    d_x: real4,
    d_y: real4,
    diagnostics: Diagnostics,
}

// dW/dt = L(W) of Eq. 3, from each side's outward flux in x and y. The `source` is a mean over the cell and the stage.
fn residual(shape: Shape, fluxes: Triple, source: real4) -> real4 {
    let outflow = fluxes.first * shape.first.length + fluxes.second * shape.second.length + fluxes.third * shape.third.length;
    return source - outflow * shape.inverse_area;
}

// The mean x and y slopes from the mean value on each side: Eqs. 24 and 25, as Σ length·n·W/area.
// Any `offset` drops out of that sum, and taking off one near the values spares rounding.
fn green_gauss(shape: Shape, values: Triple, offset: real4) -> Pair {
    let a = (values.first - offset) * (shape.first.length * shape.inverse_area);
    let b = (values.second - offset) * (shape.second.length * shape.inverse_area);
    let c = (values.third - offset) * (shape.third.length * shape.inverse_area);
    return Pair(
        a * shape.first.normal.x + b * shape.second.normal.x + c * shape.third.normal.x,
        a * shape.first.normal.y + b * shape.second.normal.y + c * shape.third.normal.y,
    );
}

// The state at the end of a stage (Eqs. 16 and 17), from the average at the `start` of the step and its residual `rate`.
fn update(shape: Shape, local: LocalStep, start: real4, rate: real4, values: Triple) -> CellState {
    let slopes = green_gauss(shape, values, start);
    let diagnostics = Diagnostics(local.shock_viscosity, local.standing_viscosity, abs(rate.x), sqrt(dot(rate.yz, rate.yz)));
    return CellState(start + rate * (local.dt * stage_span()), slopes.a, slopes.b, diagnostics);
}

// Whether the density is positive, the pressure is positive, and all values are bounded.
fn health(cell: CellState) -> vec3<bool> {
    let w = cell.average;
    let size = abs(w.x) + abs(w.w);
    let slopes = abs(dot(cell.d_x + cell.d_y, real4(1.0)));
    let bounded = is_finite(size + slopes + w.y + w.z) & (size < CEILING) & (slopes < CEILING * CEILING);
    return vec3((w.x > 0.0), (thermal_part(w) > 0.0), bounded);
}
