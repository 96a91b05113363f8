// The functions of case-file expressions, for boundary values that change in time.
// Built-in trigonometry is missing in f64 and may be rough in f32, so these use series.

const HALF_PI = 1.5707963267948966;

fn truth(holds: bool) -> real {
    return select(real(), real(1.0), holds);
}

fn expr_exp(x: real) -> real {
    return exponential(clamp(x, -80.0, 80.0));
}

// sin(x + quarters·π/2)
fn shifted_sine(x: real, quarters: real) -> real {
    let halves = round((x / HALF_PI + quarters) * 0.5);
    let angle = x - (2.0 * halves - quarters) * HALF_PI;
    var sum: real = 1.0;
    for (var k = 22; k > 0; k -= 2) {
        sum = 1.0 - sum * angle * angle / real(k * (k + 1));
    }
    return select(angle * sum, -angle * sum, halves != 2.0 * floor(0.5 * halves));
}

// atan2, by one Newton step from the single-precision angle, which cubes that angle's error.
fn expr_atan2(y: real, x: real) -> real {
    let guess = real(atan2(f32(y), f32(x)));
    let sine = shifted_sine(guess, 0.0);
    let cosine = shifted_sine(guess, 1.0);
    let along = x * cosine + y * sine;
    return select(real(), guess + (y * cosine - x * sine) / along, along > 0.0);
}

fn expr_power(base: real, exponent: real) -> real {
    let size = select(expr_exp(ln(abs(base)) * exponent), truth(exponent == 0.0), abs(base) < 1e-37);
    return select(size, -size, base < 0.0 && exponent != 2.0 * floor(0.5 * exponent));
}

fn expr_tanh(x: real) -> real {
    return 1.0 - 2.0 / (expr_exp(2.0 * x) + 1.0);
}
