// The special functions that both precisions share. Twin of src/scheme/number/special.rs, which has the coefficients.

alias real2 = vec2<real>;
alias real4 = vec4<real>;

// A zero that the kernels read from a buffer, so that no compiler can fold an expression that uses it.
var<private> opaque_zero: u32;

fn power(base: real, exponent: real) -> real {
    return exponential(clamp(ln(base) * exponent, -80.0, 80.0));
}

// exp(x²)·erfc(x) for x from 0 to ERFC_TAIL.
fn erfcx(x: real) -> real {
    return erfcx_numerator(x) / erfcx_denominator(x);
}

// A linear ramp, which is 0 up to `range.x` and 1 from `range.y` on.
fn ramp(value: real, range: real2) -> real {
    return clamp((value - range.x) * (1.0 / (range.y - range.x)), 0.0, 1.0);
}
