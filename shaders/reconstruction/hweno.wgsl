// Nonlinear weights (Eqs. 32 and 33), for the four variables at once. Twin of src/scheme/reconstruction/hweno.rs.

// The gradients of the three linear polynomials.
struct Linear {
    first: Pair,
    second: Pair,
    third: Pair,
}

// A number for the large stencil and for each sub-stencil.
struct PerStencil {
    high: real4,
    first: real4,
    second: real4,
    third: real4,
}

// The unit of the smoothness indicator β: the square of each variable's local magnitude, over FRAME_AREA.
struct BetaUnit {
    size: real4,
    inverse: real4,
}

fn norm_squared(pair: Pair) -> real4 {
    return pair.a * pair.a + pair.b * pair.b;
}

// What the terms above the first degree add to β.
fn curvature(c: Polynomial) -> real4 {
    var sum = c.radial * c.radial + norm_squared(Pair(c.re, c.im));
    if CUBIC {
        sum += norm_squared(Pair(c.cubic_x, c.cubic_y)) + norm_squared(Pair(c.cubic_re, c.cubic_im));
    }
    return CURVATURE_WEIGHT * sum;
}

// The smoothness indicators, per unit area of the cell's frame: β₀ of the high-order polynomial, and β₁ to β₃ of the
// linear ones. Each is a sum of squares, in which cubic coefficients take `CURVATURE_WEIGHT` as quadratic ones do.
fn smoothness(high: Polynomial, linear: Linear) -> PerStencil {
    return PerStencil(
        norm_squared(Pair(high.x, high.y)) + curvature(high),
        norm_squared(linear.first),
        norm_squared(linear.second),
        norm_squared(linear.third),
    );
}

// The fraction of the global smoothness indicator σ that a cell keeps, from the squared relative variation over its
// stencil. A smooth cell keeps none, and so takes the linear weights.
fn troubled_fraction(variation: real) -> real {
    if CUBIC {
        return ramp(variation * (1.0 / sqrt(CUBIC_EPSILON)), WEIGHTS_FADE);
    }
    return ramp(variation * (1.0 / sqrt(EPSILON)), WEIGHTS_FADE);
}

// rⱼ = σ/(ε + βⱼ) for each stencil. Eq. 32 is then ωⱼ = γⱼ(1 + rⱼ).
fn weight_ratios(beta: PerStencil, unit: BetaUnit) -> PerStencil {
    let d1 = beta.high - beta.first;
    let d2 = beta.high - beta.second;
    let d3 = beta.high - beta.third;
    // The global indicator σ is spread²/unit, which leaves each ratio without a unit.
    let spread = abs(d1 + d2) + abs(d2 + d3) + abs(d3 + d1);
    let sigma = min(spread * unit.inverse, vec4(SPREAD_CEILING)) * min(spread, unit.size * SPREAD_CEILING);
    var epsilon = unit.size * EPSILON;
    if CUBIC {
        epsilon = unit.size * CUBIC_EPSILON;
    }
    return PerStencil(
        sigma / (beta.high + epsilon),
        sigma / (beta.first + epsilon),
        sigma / (beta.second + epsilon),
        sigma / (beta.third + epsilon),
    );
}

// The polynomial R of Eq. 33. With the weights of Eq. 32, and γ for the sub-stencils' common linear weight,
// it is the weighted mean of the high-order polynomial, by (1 + r₀)/γ, and of each linear one, by rⱼ - r₀.
fn blend(high: Polynomial, linear: Linear, ratios: PerStencil) -> Polynomial {
    let high_weight = (ratios.high + 1.0) * (1.0 / SUB_WEIGHT);
    let w1 = ratios.first - ratios.high;
    let w2 = ratios.second - ratios.high;
    let w3 = ratios.third - ratios.high;
    let norm = 1.0 / (high_weight + w1 + w2 + w3);
    var c = scale_polynomial(high, high_weight * norm);
    c.x += (w1 * linear.first.a + w2 * linear.second.a + w3 * linear.third.a) * norm;
    c.y += (w1 * linear.first.b + w2 * linear.second.b + w3 * linear.third.b) * norm;
    return c;
}

// The minmod function: the argument nearest to zero if all three have one sign, and otherwise zero.
fn least(a: real4, b: real4, c: real4) -> real4 {
    return max(min(min(a, b), c), real4()) + min(max(max(a, b), c), real4());
}

// The second-order reconstruction: minmod over the three linear gradients, across and along the side at this angle.
fn minmod(linear: Linear, angle: real2) -> Polynomial {
    let p = along_and_across(linear.first.a, linear.first.b, angle);
    let q = along_and_across(linear.second.a, linear.second.b, angle);
    let r = along_and_across(linear.third.a, linear.third.b, angle);
    let gradient = along_and_across(least(p.a, q.a, r.a), least(p.b, q.b, r.b), opposite(angle));
    var c = Polynomial();
    c.x = gradient.a;
    c.y = gradient.b;
    return c;
}

// The fraction of the cubic terms to keep, from the sums of squares of the coefficients of each degree. In smooth flow
// `ratio` is O(h²) or less, even at an extremum; with a jump in the outer stencil it is of order one or more.
fn cubic_fraction(third: real, second: real, first: real) -> real {
    // The factors 40, 8 and 1 are about the mean square gradients of the basis functions of each degree.
    let ratio = min(40.0 * third / ((8.0 * second + first) * CUBIC_TOLERANCE + EPSILON), 1e6);
    return 1.0 / (1.0 + ratio * ratio);
}
