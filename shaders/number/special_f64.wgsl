// The number type in double precision, which has no built-in exp or log.

enable wgpu_f64;

alias real = f64;

fn exponential(x: real) -> real {
    let twos = round(x * LOG2_E);
    return ldexp(exponential_near_zero((x - twos * LN_2_HEAD) - twos * LN_2_TAIL), i32(twos));
}

// One step of Halley's method triples the digits of the single-precision logarithm.
fn ln(x: real) -> real {
    let guess = real(log(f32(x)));
    let back = exponential(guess);
    return guess + 2.0 * (x - back) / (x + back);
}

fn is_finite(x: real) -> bool {
    return abs(x) < 1e300;
}
