// The number type in single precision, which has built-in exp and log.

alias real = f32;

fn exponential(x: real) -> real {
    return exp(x);
}

fn ln(x: real) -> real {
    return log(x);
}

// Tests the exponent's bits, since fast math may assume that NaN never occurs.
// `opaque_zero` keeps the compiler from recognising the test and deleting it too.
fn is_finite(x: real) -> bool {
    return ((bitcast<u32>(x) ^ opaque_zero) & 0x7f800000u) != 0x7f800000u;
}
