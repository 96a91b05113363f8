// From a cell's high-order polynomial to the weighted one of each side. Twin of src/scheme/sides.rs.

fn sub_gradient(map: real4, first: real4, second: real4) -> Pair {
    return Pair(map.x * first + map.y * second, map.z * first + map.w * second);
}

// The share of its nonlinear weights that a cell keeps, from sums of squares that no terms can cancel.
fn nonlinear_share(near: Neighbourhood, high: Polynomial) -> real {
    if ORDER == 2u || (PAPER && NONLINEAR) {
        return 1.0;
    }
    if !NONLINEAR {
        return 0.0;
    }
    let steps = differences(near);
    let sum = curvature(high) + norm_squared(Pair(steps.first, steps.second)) + steps.third * steps.third;
    let e = energy(near.own);
    let per_heat = 1.0 / (CV * pressure(near.own));
    return roughness(((sum.x * e + 2.0 * (sum.y + sum.z)) * e + sum.w) * per_heat * per_heat);
}

// The polynomial weighted toward side `index`, with its momenta in that side's frame.
fn weigh(near: Neighbourhood, shape: Shape, maps: Triple, high: Polynomial, share: real, index: u32) -> Polynomial {
    let waves = new_waves(near.own, neighbour(near, index), side_normal(shape, index));
    let steps = differences(near);
    let d1 = project(waves, steps.first);
    let d2 = project(waves, steps.second);
    let d3 = project(waves, steps.third);
    let subs = Linear(
        sub_gradient(maps.first, d1, d2),
        sub_gradient(maps.second, d2, d3),
        sub_gradient(maps.third, d3, d1),
    );
    var c = project_polynomial(waves, high);
    if ORDER == 2u {
        c = minmod(subs, side_angle(index));
    } else {
        var beta = smoothness(c, subs);
        var unit = units(near.own);
        unit.inverse *= share;
        if PAPER {
            beta = dimensional_smoothness(new_metric(shape.first, shape.inverse_area), c, subs);
        }
        c = blend(c, subs, boosts(beta, unit));
        if BETA_LIMITER {
            c = beta_limit(c, beta);
        }
    }
    return restore_polynomial(waves, c);
}

// Whether the values at both Gauss points are safe. The average and `c` have their momenta in one frame.
fn side_is_safe(average: real4, c: Polynomial, angle: real2) -> bool {
    // The values need nothing of the side's shape.
    let pair = traces(average, c, angle, Side(real2(), 1.0, 0.0), 1.0);
    return trace_is_safe(pair.first.value, average) & trace_is_safe(pair.second.value, average);
}
