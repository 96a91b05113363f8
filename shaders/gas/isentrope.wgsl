// The isentropic relations of steady flow, in which the total enthalpy is constant too.
// Twin of src/scheme/gas/isentrope.rs.

// The total temperature of gas that has this static temperature and this square of its speed.
fn total_temperature(temperature: real, squared_speed: real) -> real {
    return temperature + squared_speed * (0.5 / CP);
}

// The speed at which gas of this total temperature is sonic.
fn choking_speed(total: real) -> real {
    return sqrt(total * (2.0 * GAMMA / (GAMMA + 1.0)));
}

// The factor by which a temperature falls when the square of the gas's speed rises by `gain`.
fn isentropic_cooling(temperature: real, gain: real) -> real {
    return 1.0 - gain / temperature * (0.5 / CP);
}

// The ratio of pressures that goes with a ratio of temperatures along an isentrope.
fn isentropic_pressure_ratio(temperature_ratio: real) -> real {
    return power(temperature_ratio, CP);
}

// The small changes of ln ρ and θ when the kinetic energy per mass rises by `gain`.
fn isentropic_change(state: Primitive, gain: real) -> real2 {
    let theta = gain * (-1.0 / CP);
    return real2(theta / state.theta * CV, theta);
}

// A far field's density, velocity and pressure, after the body's circulation has added its induced velocity.
fn with_induced_velocity(far: real4, induced_velocity: real2) -> real4 {
    let cooling = max(1.0 - dot(far.yz + 0.5 * induced_velocity, induced_velocity) * far.x / far.w * (1.0 / CP), 0.5);
    let thinning = power(cooling, CV);
    return real4(far.x * thinning, far.yz + induced_velocity, far.w * thinning * cooling);
}
