// Polynomials in a cell's own frame. Twin of src/scheme/polynomial.rs, which gives the basis.

const CUBIC = ORDER == 4u;
const ROOT_2 = 1.4142135623730951;
const SIDE_LENGTH = 4.898979485566356;
// Cosine and sine of each side's normal in the cell's frame.
const ANGLE_0 = vec2(1.0, 0.0);
const ANGLE_1 = vec2(-0.5, 0.8660254037844386);
const ANGLE_2 = vec2(-0.5, -0.8660254037844386);

// Named members and no arrays: an index that is not constant costs a bounds check and a trip to memory.
struct Polynomial {
    x: real4,
    y: real4,
    bowl: real4,
    re: real4,
    im: real4,
    // Used only at fourth order.
    cubic_x: real4,
    cubic_y: real4,
    cubic_re: real4,
    cubic_im: real4,
}

struct Side {
    normal: real2,
    length: real,
    skew: real,
}

struct Pair {
    a: real4,
    b: real4,
}

struct Traces {
    first: Trace,
    second: Trace,
}

fn side_angle(index: u32) -> real2 {
    return select(select(real2(ANGLE_0), real2(ANGLE_1), index == 1u), real2(ANGLE_2), index == 2u);
}

fn scale_polynomial(c: Polynomial, f: real4) -> Polynomial {
    return Polynomial(
        c.x * f, c.y * f, c.bowl * f, c.re * f, c.im * f,
        c.cubic_x * f, c.cubic_y * f, c.cubic_re * f, c.cubic_im * f,
    );
}

fn polynomial_to_face(n: real2, c: Polynomial) -> Polynomial {
    return Polynomial(
        to_face(n, c.x), to_face(n, c.y), to_face(n, c.bowl), to_face(n, c.re), to_face(n, c.im),
        to_face(n, c.cubic_x), to_face(n, c.cubic_y), to_face(n, c.cubic_re), to_face(n, c.cubic_im),
    );
}

// ∂X/∂n and ∂Y/∂t
fn stretch(side: Side, inverse_area: real) -> real2 {
    return real2(side.length * inverse_area * (1.5 * ROOT_2), SIDE_LENGTH / side.length);
}

fn turn(a: real4, b: real4, cosine: real, sine: real) -> Pair {
    return Pair(a * cosine + b * sine, b * cosine - a * sine);
}

// The traces at a side's two Gauss points, from coefficients whose momenta are in the side's frame.
fn traces(average: real4, c: Polynomial, angle: real2, side: Side, inverse_area: real) -> Traces {
    let g = turn(c.x, c.y, angle.x, angle.y);
    let h = turn(c.re, c.im, angle.x, -angle.y);
    // Each quantity is its mean over the two points, plus or minus an odd part.
    var value = average + ROOT_2 * g.a + 2.0 * c.bowl;
    var dx = g.a + (2.0 * ROOT_2) * (c.bowl + h.a);
    var dx_odd = (2.0 * ROOT_2) * h.b;
    var dy = g.b + dx_odd;
    var dy_odd = (2.0 * ROOT_2) * (c.bowl - h.a);
    var value_odd = ROOT_2 * dy;
    if CUBIC {
        let k = turn(c.cubic_x, c.cubic_y, angle.x, angle.y);
        value -= (2.4 * ROOT_2) * c.cubic_re;
        value_odd += (4.0 * ROOT_2) * c.cubic_im;
        dx += 4.0 * k.a;
        dx_odd += 4.0 * k.b + 12.0 * c.cubic_im;
        dy += 4.0 * k.b;
        dy_odd += 4.0 * k.a - 12.0 * c.cubic_re;
    }
    let s = stretch(side, inverse_area);
    let dy0 = dy - dy_odd;
    let dy1 = dy + dy_odd;
    return Traces(
        Trace(value - value_odd, (dx - dx_odd) * s.x + dy0 * side.skew, dy0 * s.y),
        Trace(value + value_odd, (dx + dx_odd) * s.x + dy1 * side.skew, dy1 * s.y),
    );
}
