// The implicit solver's pseudo-time step, and its update of a cell. Twin of src/scheme/implicit/relaxation.rs.

// The limits on the implicit iteration's relaxation factor ω and pseudo-time CFL.
struct RelaxationLimits {
    // A factor on every ω.
    weight: real,
    largest_pseudo_cfl: real,
}

// What an iteration adds to the explicit step.
struct ImplicitCorrection {
    change: real4,
    // The fraction of the wanted correction that `change` holds.
    fraction: real,
}

// The inverse pseudo-time step 1/Δτ. `inverse_size` is a quarter of the cell's perimeter over its area.
fn pseudo_rate(local: LocalStep, relaxation: Relaxation, inverse_size: real) -> real {
    let in_shock = local.standing_viscosity * inverse_size * inverse_size * SHOCK_BRAKE;
    return in_shock + 1.0 / ((relaxation.pseudo_cfl_gain + FIRST_PSEUDO_CFL) * local.dt);
}

// Lowers ω where successive changes oppose each other, by the cosine of the angle between them.
fn damped(relaxation: Relaxation, state: Primitive, x: real4) -> Relaxation {
    let now = real2(x.x + x.w / state.theta, x.x);
    let last = real2(relaxation.last_pressure, relaxation.last_density);
    let cosine = dot(now, last) / (sqrt(dot(now, now)) * sqrt(dot(last, last)) + 1e-30);
    let damping = relaxation.damping + max(-cosine, 0.0) * WEIGHT_FALL - max(cosine, 0.0) * WEIGHT_RISE;
    return Relaxation(relaxation.pseudo_cfl_gain, clamp(damping, 0.0, WEIGHTS[1] - WEIGHTS[0]), now.x, now.y);
}

// The cell's relaxation factor ω, within the run's limits.
fn update_weight(relaxation: Relaxation, relaxation_limits: RelaxationLimits) -> real {
    return (WEIGHTS[1] - relaxation.damping) * relaxation_limits.weight;
}

// The implicit correction from the explicit step's average to `start` changed by `x`, scaled down until it is safe.
fn limited_correction(start: real4, stepped: real4, x: real4) -> ImplicitCorrection {
    let wanted = from_unknowns(primitive(start), x) - (stepped - start);
    let state = primitive(stepped);
    let d = to_unknowns(state, wanted);
    let compression = max(abs(d.x), abs(d.x + d.w / state.theta)) * (1.0 / LARGEST_CHANGE);
    let cooling = dot(d.yz, d.yz) / state.theta * (gruneisen(state) * (0.5 / LARGEST_COOLING));
    let fraction = 1.0 / max(max(compression, sqrt(cooling)), 1.0);
    let is_safe = is_finite(dot(wanted, real4(1.0))) & keeps(stepped + wanted * fraction, stepped, LEAST_KEPT);
    return ImplicitCorrection(select(real4(), wanted * fraction, is_safe), select(real(), fraction, is_safe));
}

// The changes of a cell's x and y slopes that go with the implicit corrections of the cell and its neighbours.
fn correction_slopes(shape: Shape, own: real4, neighbours: Triple) -> Pair {
    let slopes = green_gauss(shape, neighbours, own);
    return Pair(slopes.a * SLOPE_FRACTION, slopes.b * SLOPE_FRACTION);
}

// Grows a cell's pseudo-time CFL, or halves it near a correction that was cut.
// `least_fraction` is the least `fraction` among the implicit corrections of the cell and its neighbours.
fn next_pseudo_cfl(relaxation: Relaxation, least_fraction: real, relaxation_limits: RelaxationLimits) -> Relaxation {
    let pseudo_cfl = relaxation.pseudo_cfl_gain + FIRST_PSEUDO_CFL;
    let wanted = select(pseudo_cfl * 0.5, pseudo_cfl * PSEUDO_CFL_GROWTH, least_fraction > 0.999);
    var next = relaxation;
    next.pseudo_cfl_gain = clamp(wanted, LEAST_PSEUDO_CFL, relaxation_limits.largest_pseudo_cfl) - FIRST_PSEUDO_CFL;
    return next;
}
