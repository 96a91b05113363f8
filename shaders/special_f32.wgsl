// The number type in single precision, which has built-in functions.

alias real = f32;

fn exponential(x: real) -> real {
    return exp(x);
}

fn ln(x: real) -> real {
    return log(x);
}

// This tests the bits, since fast math may assume that NaN never occurs. It would delete this test too, if it knew it for one.
fn is_finite(x: real) -> bool {
    return ((bitcast<u32>(x) ^ opaque_zero) & 0x7f800000u) != 0x7f800000u;
}
