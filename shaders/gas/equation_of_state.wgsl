// The equation of state of a calorically perfect gas: its pressure, energy, temperature and speed of sound.
// Every temperature in the scheme is R·T. Twin of src/scheme/gas/equation_of_state.rs.

// The specific internal energy over θ, e/θ.
fn energy_ratio(state: Primitive) -> real {
    return CV;
}

// The specific static enthalpy over θ, h/θ.
fn enthalpy_ratio(state: Primitive) -> real {
    return CP;
}

// ∂e/∂θ at constant density. Only in a perfect gas is it equal to e/θ.
fn energy_derivative(state: Primitive) -> real {
    return CV;
}

// The Grüneisen parameter ∂p/∂(ρe) at constant density, which is γ - 1 in a perfect gas.
fn gruneisen(state: Primitive) -> real {
    return GAMMA - 1.0;
}

// The isentropic exponent ρc²/p, which is γ in a perfect gas.
fn isentropic_exponent(state: Primitive) -> real {
    return GAMMA;
}

fn primitive(w: real4) -> Primitive {
    let volume = 1.0 / w.x;
    let u = w.y * volume;
    let v = w.z * volume;
    return Primitive(w.x, volume, u, v, (w.w - 0.5 * (u * w.y + v * w.z)) * (volume * (GAMMA - 1.0)));
}

// The total energy per mass.
fn energy(state: Primitive) -> real {
    return energy_ratio(state) * state.theta + 0.5 * speed_squared(state);
}

fn conserved(state: Primitive) -> real4 {
    return state.density * real4(1.0, state.u, state.v, energy(state));
}

// The temperature, as R·T. Only in a perfect gas is it equal to θ = p/ρ.
fn temperature_of(state: Primitive) -> real {
    return state.theta;
}

// The state that has this pressure, velocity and temperature.
fn at_temperature(p: real, u: real, v: real, temperature: real) -> Primitive {
    return new_primitive(p / temperature, u, v, temperature);
}

fn sound_speed_squared(state: Primitive) -> real {
    return isentropic_exponent(state) * state.theta;
}

fn sound_speed(state: Primitive) -> real {
    return sqrt(sound_speed_squared(state));
}

fn wave_speed(state: Primitive) -> real {
    return sqrt(speed_squared(state)) + sound_speed(state);
}
