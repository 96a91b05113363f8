// The positivity limiters, which the paper does not have. Twin of src/scheme/stabilisation/positivity.rs.

// Whether `w` has more than `fraction` of the density and pressure of `base`. False for NaN.
fn keeps(w: real4, base: real4, fraction: real) -> bool {
    return (w.x > base.x * fraction) & (scaled_internal_energy(w) * base.x > scaled_internal_energy(base) * fraction * w.x);
}

fn trace_is_safe(value: real4, average: real4) -> bool {
    if STEADY {
        return keeps(value, average, STEADY_TRACE_FLOOR);
    }
    return keeps(value, average, TRACE_FLOOR);
}

// The fraction of its polynomial that a cell may keep in a steady run, judged by the `value` at one Gauss point.
// `value` and `average` must have their momenta in the same frame.
fn trace_fraction(value: real4, average: real4) -> real {
    let fraction = fraction_above(average, value - average, STEADY_TRACE_FLOOR);
    // A value that is not finite gives a fraction of zero.
    return select(real(), fraction, keeps(average + (value - average) * fraction, average, TRACE_FLOOR));
}

// Rusanov's flux, whose update stays positive up to CFL 0.5.
fn rusanov(left: real4, right: real4, normal: real2) -> real4 {
    let l = primitive(left);
    let r = primitive(right);
    let left_speed = abs(l.u * normal.x + l.v * normal.y) + sound_speed(l);
    let right_speed = abs(r.u * normal.x + r.v * normal.y) + sound_speed(r);
    let central = euler_flux(l, left, normal) + euler_flux(r, right, normal);
    return 0.5 * (central + max(left_speed, right_speed) * (left - right));
}

// The state with its normal momentum reversed.
fn reflected(w: real4, normal: real2) -> real4 {
    return real4(w.x, w.yz - 2.0 * dot(w.yz, normal) * normal, w.w);
}

fn correction_is_safe(low: real4, correction: real4) -> bool {
    return keeps(low + correction, low, UPDATE_FLOOR);
}

// The largest fraction of `correction` that leaves `low` with `UPDATE_FLOOR` of its density and pressure.
fn safe_fraction(low: real4, correction: real4) -> real {
    return fraction_above(low, correction, UPDATE_FLOOR);
}

// The largest fraction s of `correction` that leaves the state with `least` of its density and pressure.
fn fraction_above(whole_low: real4, correction: real4, least: real) -> real {
    let room = 1.0 - least;
    // The state and its correction are divided by the density, so that the squares below stay in range near a vacuum.
    let low = whole_low * (1.0 / whole_low.x);
    let change = correction * (1.0 / whole_low.x);
    let by_density = room / max(room, -change.x);
    // The pressure meets its floor at the first positive root of a·s² + b·s + c. Interpolating
    // instead would all but stop the friction on a cold, fast cell, whose pressure first rises.
    let a = scaled_internal_energy(change);
    let b = 2.0 * (low.w * change.x + change.w - dot(low.yz, change.yz)) - scaled_internal_energy(low) * change.x * least;
    let c = scaled_internal_energy(low) * room;
    let root = sqrt(max(b * b - 4.0 * a * c, 0.0));
    // Of the two forms of the quadratic formula, this takes the one in which nothing cancels.
    let numerator = select(2.0 * c, b + root, b > 0.0);
    let denominator = select(root - b, -2.0 * a, b > 0.0);
    let fraction = select(by_density, numerator / denominator, denominator * by_density > numerator);
    return select(real(), fraction, (fraction > 0.0) & (c > 0.0));
}
