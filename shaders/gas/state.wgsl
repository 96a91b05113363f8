// The primitive variables and their derivatives, which are the same for any equation of state.
// Twin of src/scheme/gas/state.rs.
//
// The conserved variables (ρ, ρu, ρv, ρE) are the x, y, z and w of a real4.

struct Primitive {
    density: real,
    // The specific volume 1/ρ, kept to spare divisions.
    volume: real,
    u: real,
    v: real,
    // θ = p/ρ. It is not the temperature, which `temperature_of` gives.
    theta: real,
}

// A derivative of the primitive variables, in space or time.
struct Slope {
    log_density: real,
    u: real,
    v: real,
    theta: real,
}

fn scaled_slope(d: Slope, factor: real) -> Slope {
    return Slope(d.log_density * factor, d.u * factor, d.v * factor, d.theta * factor);
}

fn new_primitive(density: real, u: real, v: real, theta: real) -> Primitive {
    return Primitive(density, 1.0 / density, u, v, theta);
}

fn from_pressure(density: real, u: real, v: real, p: real) -> Primitive {
    return new_primitive(density, u, v, p / density);
}

fn pressure(state: Primitive) -> real {
    return state.density * state.theta;
}

// The state extrapolated linearly over a distance, along the derivative `d`.
fn advanced(state: Primitive, d: Slope, reach: real) -> Primitive {
    let density = state.density * (1.0 + d.log_density * reach);
    return new_primitive(density, state.u + d.u * reach, state.v + d.v * reach, state.theta + d.theta * reach);
}

fn speed_squared(state: Primitive) -> real {
    return state.u * state.u + state.v * state.v;
}

// 2ρ times the internal energy per volume, which gives the sign of the pressure with no division.
fn scaled_internal_energy(w: real4) -> real {
    return 2.0 * w.x * w.w - (w.y * w.y + w.z * w.z);
}

fn euler_flux(state: Primitive, w: real4, normal: real2) -> real4 {
    let speed = state.u * normal.x + state.v * normal.y;
    let p = pressure(state);
    return real4(w.x * speed, w.yz * speed + p * normal, (w.w + p) * speed);
}
