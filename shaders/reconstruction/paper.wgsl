// The parts of the printed method that the default variant replaces. Twin of src/scheme/reconstruction/paper.rs.

// The gradients of the cell's X and Y in x and y, times the square root of its area.
struct Metric {
    x: real2,
    y: real2,
}

// Builds the metric from the cell's first side, whose frame is the cell's own.
fn new_metric(first: Side, inverse_area: real) -> Metric {
    let n = first.normal / sqrt(inverse_area);
    let s = stretch(first, inverse_area);
    return Metric(s.x * n, first.skew * n + s.y * real2(-n.y, n.x));
}

// The gradient in x and y of a function whose gradient in the cell's frame is (p, q).
fn metric_gradient(metric: Metric, p: real4, q: real4) -> Pair {
    return Pair(p * metric.x.x + q * metric.y.x, p * metric.x.y + q * metric.y.y);
}

// The printed β = Σ |Ω|^(|α|-1) ∫(DᵅP)², which comes before Eq. 32, in the user's units.
fn dimensional_smoothness(metric: Metric, c: Polynomial, linear: Linear) -> PerStencil {
    // These are how the gradient changes along X and along Y, and then the rows of the Hessian in x and y.
    let along_x = metric_gradient(metric, 2.0 * (c.radial + c.re), 2.0 * c.im);
    let along_y = metric_gradient(metric, 2.0 * c.im, 2.0 * (c.radial - c.re));
    let row_x = metric_gradient(metric, along_x.a, along_y.a);
    let row_y = metric_gradient(metric, along_x.b, along_y.b);
    let first = norm_squared(metric_gradient(metric, c.x, c.y)) + norm_squared(along_x) + norm_squared(along_y);
    return PerStencil(
        (first + norm_squared(row_x) + row_y.b * row_y.b) * UNITS_SQUARED,
        norm_squared(metric_gradient(metric, linear.first.a, linear.first.b)) * UNITS_SQUARED,
        norm_squared(metric_gradient(metric, linear.second.a, linear.second.b)) * UNITS_SQUARED,
        norm_squared(metric_gradient(metric, linear.third.a, linear.third.b)) * UNITS_SQUARED,
    );
}

// The extra limiter of Section 4.3, which makes the polynomial a constant wherever β₀ > 100·max βⱼ.
fn beta_limit(c: Polynomial, beta: PerStencil) -> Polynomial {
    let troubled = beta.high > BETA_LIMIT * max(max(beta.first, beta.second), beta.third);
    return scale_polynomial(c, select(real4(1.0), real4(), troubled));
}

// A side's Gauss-point values in x and y: their mean less the average, and half their difference.
fn even_and_odd(average: real4, side: Side, pair: Traces) -> Pair {
    let first = to_global(side.normal, pair.first.value);
    let second = to_global(side.normal, pair.second.value);
    return Pair(0.5 * (first + second) - average, 0.5 * (second - first));
}

// What the gradient leaves of a side's odd part, which belongs to the two harmonic terms.
fn twist(c: Polynomial, odd: real4, angle: real2) -> real4 {
    return (odd - ROOT_2 * along_and_across(c.x, c.y, angle).b) * (1.0 / 6.0);
}

// The least-squares quadratic through the six Gauss-point values (Section 4.2), which in the cell's frame is a Fourier
// sum over the sides. Each argument holds one side's `even_and_odd` parts.
fn six_point_fit(p: Pair, q: Pair, r: Pair) -> Polynomial {
    var c = Polynomial();
    c.x = (p.a + ANGLE_1.x * (q.a + r.a)) * (ROOT_2 / 3.0);
    c.y = ANGLE_1.y * (q.a - r.a) * (ROOT_2 / 3.0);
    c.radial = (p.a + q.a + r.a) * (1.0 / 6.0);
    let second = twist(c, q.b, ANGLE_1);
    let third = twist(c, r.b, ANGLE_2);
    c.re = ANGLE_1.y * (second - third);
    c.im = twist(c, p.b, ANGLE_0) + ANGLE_1.x * (second + third);
    return c;
}

// Keeps the values of `pair`, and takes the derivatives of `c`.
fn with_derivatives(pair: Traces, c: Polynomial, angle: real2, side: Side, inverse_area: real) -> Traces {
    var fitted = traces(real4(), polynomial_to_face(side.normal, c), angle, side, inverse_area);
    fitted.first.value = pair.first.value;
    fitted.second.value = pair.second.value;
    return fitted;
}
