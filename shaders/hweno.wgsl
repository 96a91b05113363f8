// Nonlinear weights, for the four variables at once. Twin of src/scheme/hweno.rs.

const FRAME_AREA = 10.392304845413264;
const SUB_WEIGHT = 0.01;
const EPSILON = 1e-8;
const CUBIC_EPSILON = 1e-4;
// The weights fade to the linear ones as a stencil's variation falls through this range, times √ε.
const CALM = vec2(0.02, 0.08);
const CURVATURE_WEIGHT = 8.0 * (1.0 + FRAME_AREA);
// Keeps σ/ε within single precision.
const SPREAD_CEILING = vec4(1e12);
const CUBIC_TOLERANCE = 0.1;

// The gradients of the three sub-stencils.
struct Linear {
    first: Pair,
    second: Pair,
    third: Pair,
}

struct Betas {
    high: real4,
    first: real4,
    second: real4,
    third: real4,
}

// The square of each variable's local size over FRAME_AREA, which frees β of units.
struct Unit {
    size: real4,
    inverse: real4,
}

fn norm_squared(pair: Pair) -> real4 {
    return pair.a * pair.a + pair.b * pair.b;
}

// The weighted sum of squares of the terms above the first degree.
fn curvature(c: Polynomial) -> real4 {
    var sum = c.bowl * c.bowl + norm_squared(Pair(c.re, c.im));
    if CUBIC {
        sum += norm_squared(Pair(c.cubic_x, c.cubic_y)) + norm_squared(Pair(c.cubic_re, c.cubic_im));
    }
    return CURVATURE_WEIGHT * sum;
}

// The share of σ that a cell keeps, from the relative variation in its stencil, squared.
fn roughness(variation: real) -> real {
    if CUBIC {
        return ramp(variation * (1.0 / sqrt(CUBIC_EPSILON)), CALM);
    }
    return ramp(variation * (1.0 / sqrt(EPSILON)), CALM);
}

fn smoothness(c: Polynomial, subs: Linear) -> Betas {
    return Betas(
        norm_squared(Pair(c.x, c.y)) + curvature(c),
        norm_squared(subs.first),
        norm_squared(subs.second),
        norm_squared(subs.third),
    );
}

// σ/(ε + βⱼ) for each stencil: its weight is γⱼ times one more than that.
fn boosts(b: Betas, unit: Unit) -> Betas {
    let d1 = b.high - b.first;
    let d2 = b.high - b.second;
    let d3 = b.high - b.third;
    let spread = abs(d1 + d2) + abs(d2 + d3) + abs(d3 + d1);
    let sigma = min(spread * unit.inverse, SPREAD_CEILING) * min(spread, unit.size * SPREAD_CEILING);
    var epsilon = unit.size * EPSILON;
    if CUBIC {
        epsilon = unit.size * CUBIC_EPSILON;
    }
    return Betas(
        sigma / (b.high + epsilon),
        sigma / (b.first + epsilon),
        sigma / (b.second + epsilon),
        sigma / (b.third + epsilon),
    );
}

// The linear polynomials enter through their excess over the high one.
fn blend(high: Polynomial, subs: Linear, boost: Betas) -> Polynomial {
    let e1 = boost.first - boost.high;
    let e2 = boost.second - boost.high;
    let e3 = boost.third - boost.high;
    let own = (boost.high + 1.0) * (1.0 / SUB_WEIGHT);
    let norm = 1.0 / (own + e1 + e2 + e3);
    var c = scale_polynomial(high, own * norm);
    c.x += (e1 * subs.first.a + e2 * subs.second.a + e3 * subs.third.a) * norm;
    c.y += (e1 * subs.first.b + e2 * subs.second.b + e3 * subs.third.b) * norm;
    return c;
}

fn least(a: real4, b: real4, c: real4) -> real4 {
    return max(min(min(a, b), c), real4()) + min(max(max(a, b), c), real4());
}

// The second-order baseline: minmod over the three gradients, across and along one side.
fn minmod(subs: Linear, angle: real2) -> Polynomial {
    let p = turn(subs.first.a, subs.first.b, angle.x, angle.y);
    let q = turn(subs.second.a, subs.second.b, angle.x, angle.y);
    let r = turn(subs.third.a, subs.third.b, angle.x, angle.y);
    let gradient = turn(least(p.a, q.a, r.a), least(p.b, q.b, r.b), angle.x, -angle.y);
    var c = Polynomial();
    c.x = gradient.a;
    c.y = gradient.b;
    return c;
}

// How much of the step from the quadratic to the cubic to take, from the squared coefficients of each degree.
fn cubic_share(third: real, second: real, first: real) -> real {
    let ratio = min(40.0 * third / ((8.0 * second + first) * CUBIC_TOLERANCE + EPSILON), 1e6);
    return 1.0 / (1.0 + ratio * ratio);
}
