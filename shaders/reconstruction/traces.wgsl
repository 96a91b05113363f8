// From a cell's high-order polynomial to the weighted one of each side. Twin of src/scheme/reconstruction/traces.rs.

// The fraction of its nonlinear weights that a cell keeps: 0 if it is smooth, and 1 if it is troubled. A cell on a
// no-slip wall keeps none: its ghost only continues the boundary layer, and weights that depend on it never settle.
fn nonlinear_fraction(stencil: Stencil, high: Polynomial, on_wall: bool) -> real {
    if ORDER == 2u || (PAPER && NONLINEAR) {
        return 1.0;
    }
    if !NONLINEAR || on_wall {
        return 0.0;
    }
    return troubled_fraction(variation(stencil, high));
}

// A bound on the squared change over the stencil, relative to the internal energy, with no terms that can cancel.
fn variation(stencil: Stencil, high: Polynomial) -> real {
    let d = differences(stencil);
    let sum = curvature(high) + norm_squared(Pair(d.first, d.second)) + d.third * d.third;
    // To compare with a change of energy, a change of density is scaled by the energy per mass, and a change of
    // momentum by the speed that has that kinetic energy.
    let e = energy(stencil.own);
    let per_energy = 1.0 / (energy_ratio(stencil.own) * pressure(stencil.own));
    return ((sum.x * e + 2.0 * (sum.y + sum.z)) * e + sum.w) * per_energy * per_energy;
}

// The gradient of a linear polynomial P¹ⱼ (Eq. 31), from its map and its two neighbours' differences.
fn linear_gradient(map: real4, first: real4, second: real4) -> Pair {
    return Pair(map.x * first + map.y * second, map.z * first + map.w * second);
}

// Turns the high-order terms into the weighted polynomial for side `index`. All are in that side's own variables.
fn apply_weights(shape: Shape, maps: Triple, index: u32, unit: BetaUnit, d: Triple, high: Polynomial) -> Polynomial {
    let linear = Linear(
        linear_gradient(maps.first, d.first, d.second),
        linear_gradient(maps.second, d.second, d.third),
        linear_gradient(maps.third, d.third, d.first),
    );
    if ORDER == 2u {
        return minmod(linear, side_angle(index));
    }
    var beta = smoothness(high, linear);
    if PAPER {
        beta = dimensional_smoothness(new_metric(shape.first, shape.inverse_area), high, linear);
    }
    let weighted = blend(high, linear, weight_ratios(beta, unit));
    if BETA_LIMITER {
        return beta_limit(weighted, beta);
    }
    return weighted;
}

// A troubled cell's polynomial for side `index`, with its momenta in that side's frame.
fn side_polynomial(stencil: Stencil, shape: Shape, maps: Triple, high: Polynomial, fraction: real, index: u32) -> Polynomial {
    let n = side_normal(shape, index);
    let d = differences(stencil);
    // The global indicator σ has one factor of the inverse unit, so this scales σ by `fraction`.
    var unit = beta_units(stencil.own);
    unit.inverse *= fraction;
    if !CHARACTERISTIC {
        let turned = Triple(to_face(n, d.first), to_face(n, d.second), to_face(n, d.third));
        return apply_weights(shape, maps, index, unit, turned, polynomial_to_face(n, high));
    }
    let basis = roe_eigenvectors(stencil.own, neighbour(stencil, index), n);
    let waves = Triple(project(basis, d.first), project(basis, d.second), project(basis, d.third));
    var weighted = apply_weights(shape, maps, index, unit, waves, project_polynomial(basis, high));
    if BOUNDS_CONTACTS {
        let entropy = vec3(weighted.x.y, weighted.y.y, weighted.radial.y);
        let kept = bounded_fraction(entropy, vec3(waves.first.y, waves.second.y, waves.third.y), stencil.own.density);
        weighted = scale_polynomial(weighted, real4(1.0, kept, 1.0, 1.0));
    }
    return restore_polynomial(basis, weighted);
}

// Whether the values at both Gauss points pass the positivity check. `average` and `c` have their momenta in one frame.
fn side_is_safe(annulus: Annulus, average: real4, c: Polynomial, angle: real2) -> bool {
    // The values do not depend on the side's geometry, so a dummy side will do.
    let pair = traces(plain_mean(annulus, average, c), c, angle, Side(real2(), 1.0, 0.0), 1.0);
    return trace_is_safe(pair.first.value, average) & trace_is_safe(pair.second.value, average);
}
