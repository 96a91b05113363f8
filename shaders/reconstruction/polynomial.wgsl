// Polynomials in a cell's own frame (Eqs. 29 and 30).
// Twin of src/scheme/reconstruction/polynomial.rs, which gives the basis.

const CUBIC = ORDER == 4u;

// A polynomial's coefficients. In this file's structs, members have names in place of indices: an index that is not
// constant costs a bounds check and a trip to memory.
struct Polynomial {
    x: real4,
    y: real4,
    radial: real4,
    re: real4,
    im: real4,
    // The four cubic terms are used only at fourth order.
    cubic_x: real4,
    cubic_y: real4,
    cubic_re: real4,
    cubic_im: real4,
}

struct Shape {
    first: Side,
    second: Side,
    third: Side,
    inverse_area: real,
    size: real,
}

// The two parts of a vector, such as a gradient, for each of the four variables.
struct Pair {
    a: real4,
    b: real4,
}

// One real4 for each of a cell's three sides or neighbours.
struct Triple {
    first: real4,
    second: real4,
    third: real4,
}

// The traces at a side's two Gauss points.
struct Traces {
    first: Trace,
    second: Trace,
}

fn side_normal(shape: Shape, index: u32) -> real2 {
    return select(select(shape.first.normal, shape.second.normal, index == 1u), shape.third.normal, index == 2u);
}

fn side_angle(index: u32) -> real2 {
    return select(select(real2(ANGLE_0), real2(ANGLE_1), index == 1u), real2(ANGLE_2), index == 2u);
}

fn scale_polynomial(c: Polynomial, f: real4) -> Polynomial {
    return Polynomial(
        c.x * f, c.y * f, c.radial * f, c.re * f, c.im * f,
        c.cubic_x * f, c.cubic_y * f, c.cubic_re * f, c.cubic_im * f,
    );
}

fn polynomial_to_face(n: real2, c: Polynomial) -> Polynomial {
    return Polynomial(
        to_face(n, c.x), to_face(n, c.y), to_face(n, c.radial), to_face(n, c.re), to_face(n, c.im),
        to_face(n, c.cubic_x), to_face(n, c.cubic_y), to_face(n, c.cubic_re), to_face(n, c.cubic_im),
    );
}

// ∂X/∂n and ∂Y/∂t in a side's frame. The centroid lies √2 from the side there, and 2·area/(3·length) in the mesh.
fn stretch(side: Side, inverse_area: real) -> real2 {
    return real2(side.length * inverse_area * (1.5 * ROOT_2), SIDE_LENGTH / side.length);
}

// A vector's parts along the direction (cos, sin), and across it.
fn along_and_across(a: real4, b: real4, angle: real2) -> Pair {
    return Pair(a * angle.x + b * angle.y, b * angle.x - a * angle.y);
}

fn opposite(angle: real2) -> real2 {
    return real2(angle.x, -angle.y);
}

// The traces at (X, Y) = (√2, ∓√2) in a side's frame, from coefficients whose momenta are in that frame.
fn traces(average: real4, c: Polynomial, angle: real2, side: Side, inverse_area: real) -> Traces {
    let gradient = along_and_across(c.x, c.y, angle);
    // z² turns through twice the angle, which for a multiple of 120° is its opposite.
    let harmonic = along_and_across(c.re, c.im, opposite(angle));
    // Each quantity is its mean over the two points, plus or minus an odd part.
    var value = average + ROOT_2 * gradient.a + 2.0 * c.radial;
    var dx = gradient.a + (2.0 * ROOT_2) * (c.radial + harmonic.a);
    var dx_odd = (2.0 * ROOT_2) * harmonic.b;
    var dy = gradient.b + dx_odd;
    var dy_odd = (2.0 * ROOT_2) * (c.radial - harmonic.a);
    var value_odd = ROOT_2 * dy;
    if CUBIC {
        // At the Gauss points |z|² = 4, Re z³ = -4√2 and Im z³ = ∓4√2.
        let cubic = along_and_across(c.cubic_x, c.cubic_y, angle);
        value -= (2.4 * ROOT_2) * c.cubic_re;
        value_odd += (4.0 * ROOT_2) * c.cubic_im;
        dx += 4.0 * cubic.a;
        dx_odd += 4.0 * cubic.b + 12.0 * c.cubic_im;
        dy += 4.0 * cubic.b;
        dy_odd += 4.0 * cubic.a - 12.0 * c.cubic_re;
    }
    let s = stretch(side, inverse_area);
    let dy0 = dy - dy_odd;
    let dy1 = dy + dy_odd;
    return Traces(
        Trace(value - value_odd, (dx - dx_odd) * s.x + dy0 * side.skew, dy0 * s.y),
        Trace(value + value_odd, (dx + dx_odd) * s.x + dy1 * side.skew, dy1 * s.y),
    );
}
