// Outflows and far fields: the state on the boundary, from the waves that reach it. All is in the face's frame.
// Twin of src/scheme/boundary/open.rs.

// The state on an outflow at a given pressure. `ambient` holds the surroundings' velocity and temperature. Backflow
// enters as from a reservoir: it keeps their total pressure and total temperature, and chokes at the speed of sound.
fn pressure_outflow(inside: Primitive, p: real, ambient: vec3<real>) -> Primitive {
    let temperature = select(temperature_of(inside), ambient.z, ambient.z > 0.0);
    let approach = max(-ambient.x, 0.0);
    let fastest = max(choking_speed(total_temperature(temperature, approach * approach)), approach);
    // The entry speed is where the outgoing characteristic meets the surroundings' isentrope. One Newton step from the
    // speed inside finds it, and is exact once the two agree.
    let guess = min(max(-inside.u, approach), fastest);
    let drawn = p * isentropic_pressure_ratio(isentropic_cooling(temperature, guess * guess - approach * approach));
    let state = at_pressure(inside, drawn);
    let sound = sound_speed(state);
    let stiffness = drawn * (guess - approach) / (temperature * state.density * sound);
    let speed = min((guess * stiffness - state.u) / (stiffness + 1.0), fastest);
    let entry = max(speed, approach);
    let cooling = isentropic_cooling(temperature, entry * entry - approach * approach);
    let fraction = ramp(speed / sound, BACKFLOW);
    let on_face = pressure(state) + (p * isentropic_pressure_ratio(cooling) - pressure(state)) * fraction;
    let leaving = temperature_of(state);
    return at_temperature(on_face, -speed, state.v + (ambient.y - state.v) * fraction, leaving + (temperature * cooling - leaving) * fraction);
}

// The far-field state that a steady wake or boundary layer meets. A velocity deficit is no sound wave, so the far gas
// is given the normal velocity inside, and only its pressure counts.
fn beside_a_wake(inside: Primitive, far: Primitive) -> Primitive {
    let stream = max(speed_squared(far), 1e-20);
    let fraction = ramp(1.0 - speed_squared(inside) / stream, WAKE) * ramp(far.u / sqrt(stream), DOWNSTREAM);
    return Primitive(far.density, far.volume, far.u + (max(inside.u, 0.0) - far.u) * fraction, far.v, far.theta);
}

// The slope along the normal, with its incoming sound wave replaced by that of an eddy which moves at `drift`.
// Eddies and plane sound waves then leave with no reflection. In steady flow the pressure is taken to be level.
fn non_reflecting_slope(state: Primitive, d: Slope, along: Slope, drift: real2) -> Slope {
    let sound = sound_speed(state);
    let wanted = select((sound + state.u - drift.x) * along.v - (state.v - drift.y) * along.u, -sound * d.u, STEADY);
    let present = d.log_density * state.theta + d.theta - sound * d.u;
    let wave = (0.5 * NON_REFLECTING_GAIN) * (wanted - present) * (1.0 - ramp(state.u / sound, SONIC));
    return Slope(d.log_density + wave / (sound * sound), d.u - wave / sound, d.v, d.theta + isentropic_change(state, -wave)[1]);
}

// The fraction of the slopes inside that is extrapolated beyond an outflow.
// Gas that enters, or barely leaves, has no information from upstream, and an extrapolated slope would grow.
fn leaving_fraction(state: Primitive) -> real {
    let mach = state.u / sound_speed(state);
    return select(ramp(mach, LEAVING), ramp(mach, LEAVING_STEADILY), STEADY);
}

// The part of a slope that can be continued over a distance: all of it in smooth flow, and none in a shock.
fn smooth_part(state: Primitive, d: Slope, reach: real) -> Slope {
    let motion = (d.u * d.u + d.v * d.v) / (sound_speed_squared(state) + speed_squared(state));
    let warming = d.theta / state.theta;
    let size = (d.log_density * d.log_density + warming * warming + motion) * reach * reach;
    return scaled_slope(d, 1.0 / (1.0 + size * (1.0 / (SMOOTH_CHANGE * SMOOTH_CHANGE))));
}
