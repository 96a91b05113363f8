// A cell's residual, and the update of its average and slopes. Twin of src/scheme/time/update.rs.

// All that is kept of a cell between stages.
struct CellState {
    average: real4,
    d_x: real4,
    d_y: real4,
    diagnostics: Diagnostics,
}

// dW/dt = L(W) of Eq. 3, from each side's outward flux in x and y.
fn residual(shape: Shape, fluxes: Triple) -> real4 {
    let outflow = fluxes.first * shape.first.length + fluxes.second * shape.second.length + fluxes.third * shape.third.length;
    return outflow * -shape.inverse_area;
}

// The hoop stress over a stage, with the shock viscosity's part. It goes through the two stages as a flux does.
fn hoop_source(annulus: Annulus, average: real4, hoop: Hoop, local: LocalStep, carried: real) -> Source {
    if FIRST_ORDER {
        return Source(hoop.stress, carried);
    }
    let stress = hoop.stress - local.shock_viscosity * average.z * inverse_mean_radius(annulus);
    let change = hoop.rate * local.dt;
    if STAGE == FIRST {
        return Source(stress + 0.25 * change, stress + (1.0 / 6.0) * change);
    }
    var mean = carried + (1.0 / 3.0) * change;
    if TAKES_MIDPOINT {
        mean += (stress - mean) * midpoint_fraction(average, local.dt);
    }
    return Source(mean, carried);
}

// The `residual` of an annular cell, over the time `span` from its average at the `start` of the step.
fn axisymmetric_residual(shape: Shape, annulus: Annulus, fluxes: Triple, hoop_stress: real, start: real4, span: real) -> real4 {
    let own = pressure(primitive(start));
    let rate = residual(shape, Triple(
        weighted_flux(fluxes.first, shape.first.normal, own, annulus.radius_ratios.x),
        weighted_flux(fluxes.second, shape.second.normal, own, annulus.radius_ratios.y),
        weighted_flux(fluxes.third, shape.third.normal, own, annulus.radius_ratios.z),
    ));
    let push = real4(0.0, 0.0, (hoop_stress - own) * annulus.inverse_radius, 0.0);
    if POSITIVITY_LIMITERS {
        // The source is limited too, since the fluxes' positivity limiter has allowed only for the pressure at the
        // start.
        return rate + push * safe_fraction(start + rate * span, push * span);
    }
    return rate + push;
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

// The state at the end of a stage (Eqs. 16 and 17), from the average at the `start` of the step and its residual
// `rate`.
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
    return vec3((w.x > 0.0), (scaled_internal_energy(w) > 0.0), bounded);
}
