// From a cell's high-order polynomial to the weighted one of each side. Twin of src/scheme/sides.rs.

// The share of its nonlinear weights that a cell keeps: 0 if it is calm, and 1 if it is rough.
// One on a no-slip wall keeps none: its ghost only continues the layer, and weights that judge it never settle.
fn nonlinear_share(stencil: Stencil, high: Polynomial, size: real, on_wall: bool) -> real {
    if ORDER == 2u || (PAPER && NONLINEAR) {
        return 1.0;
    }
    if !NONLINEAR || on_wall {
        return 0.0;
    }
    let share = roughness(variation(stencil, high));
    if VISCOUS {
        return share * unresolved_share(stencil, size);
    }
    return share;
}

// How far a cell needs its weights in spite of the gas's viscosity. Deep in a boundary layer they only keep it from settling.
fn unresolved_share(stencil: Stencil, size: real) -> real {
    let own = pressure(stencil.own);
    let p = vec3(pressure(stencil.first), pressure(stencil.second), pressure(stencil.third));
    let ratio = max(max(max(p.x, p.y), p.z) / own, own / min(min(p.x, p.y), p.z));
    let reynolds = wave_speed(stencil.own) * size * stencil.own.density / viscosity(stencil.own.theta);
    return max(ramp(reynolds, RESOLVED_REYNOLDS), ramp(ratio, UNRESOLVED_PRESSURES));
}

// A bound on the squared change over the stencil, relative to the internal energy, with no terms that can cancel.
fn variation(stencil: Stencil, high: Polynomial) -> real {
    let d = differences(stencil);
    let sum = curvature(high) + norm_squared(Pair(d.first, d.second)) + d.third * d.third;
    // A change of density counts with the energy per mass, and one of momentum with the speed that has that energy.
    let e = energy(stencil.own);
    let per_heat = 1.0 / (CV * pressure(stencil.own));
    return ((sum.x * e + 2.0 * (sum.y + sum.z)) * e + sum.w) * per_heat * per_heat;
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

// A rough cell's polynomial for side `index`, with its momenta in that side's frame.
fn side_polynomial(stencil: Stencil, shape: Shape, maps: Triple, high: Polynomial, share: real, index: u32) -> Polynomial {
    let n = side_normal(shape, index);
    let d = differences(stencil);
    // σ has one factor of the inverse unit, so this scales it by the share.
    var unit = beta_units(stencil.own);
    unit.inverse *= share;
    if !CHARACTERISTIC {
        let turned = Triple(to_face(n, d.first), to_face(n, d.second), to_face(n, d.third));
        return apply_weights(shape, maps, index, unit, turned, polynomial_to_face(n, high));
    }
    let basis = roe_eigenvectors(stencil.own, neighbour(stencil, index), n);
    let waves = Triple(project(basis, d.first), project(basis, d.second), project(basis, d.third));
    var weighted = apply_weights(shape, maps, index, unit, waves, project_polynomial(basis, high));
    if BOUNDS_CONTACTS {
        let entropy = vec3(weighted.x.y, weighted.y.y, weighted.radial.y);
        let kept = bounded_share(entropy, vec3(waves.first.y, waves.second.y, waves.third.y), stencil.own.density);
        weighted = scale_polynomial(weighted, real4(1.0, kept, 1.0, 1.0));
    }
    return restore_polynomial(basis, weighted);
}

// Whether the values at both Gauss points are safe. The average and `c` have their momenta in one frame.
fn side_is_safe(annulus: Annulus, average: real4, c: Polynomial, angle: real2) -> bool {
    // The values need nothing of the side's shape, so any will do.
    let pair = traces(plain_mean(annulus, average, c), c, angle, Side(real2(), 1.0, 0.0), 1.0);
    return trace_is_safe(pair.first.value, average) & trace_is_safe(pair.second.value, average);
}
