// Outflows and far fields: the state on the boundary, from the waves that reach it. All is in the face's frame.
// Twin of src/scheme/open.rs.

// The state behind the one wave that brings a pressure in: an expansion, which stops at the speed of sound, or a
// shock, if that is fast enough to run upstream.
fn at_pressure(inside: Primitive, p: real) -> Primitive {
    let sound = sound_speed(inside);
    let ratio = p / pressure(inside);
    let mach = inside.u / sound;
    let sonic = clamp((mach * (GAMMA - 1.0) + 2.0) * (1.0 / (GAMMA + 1.0)), LEAST_SOUND, 1.0);
    let expansion = max(min(ratio, 1.0), power(sonic, 2.0 * CP));
    let thinning = power(expansion, 1.0 / GAMMA);
    let excess = max(ratio - 1.0, 0.0);
    let shock_mach = sqrt(1.0 + excess * (0.5 + 0.5 / GAMMA));
    let rise = select(real(), excess, shock_mach > mach);
    let packing = thinning * (rise * (GAMMA + 1.0) + 2.0 * GAMMA) / (rise * (GAMMA - 1.0) + 2.0 * GAMMA);
    let gain = (1.0 - sqrt(expansion / thinning)) * (2.0 * CV) - rise / (GAMMA * shock_mach);
    let theta = inside.theta * expansion * (1.0 + rise) / packing;
    return new_primitive(inside.density * packing, inside.u + sound * gain, inside.v, theta);
}

// The speed at which gas of this total θ is sonic.
fn choking_speed(theta: real) -> real {
    return sqrt(theta * (2.0 * GAMMA / (GAMMA + 1.0)));
}

// The static θ of gas that is drawn from its surroundings at this `speed`, over their own θ. They come at `approach`.
fn backflow_cooling(speed: real, approach: real, theta: real) -> real {
    return 1.0 - (speed * speed - approach * approach) / theta * (0.5 / CP);
}

// Gas leaves at the given pressure. Backflow comes from the `ambient` gas, which is a velocity and θ, as from a
// reservoir: it keeps that gas's total pressure and total temperature, and chokes at the speed of sound.
fn pressure_outflow(inside: Primitive, p: real, ambient: vec3<real>) -> Primitive {
    let ambient_theta = select(inside.theta, ambient.z, ambient.z > 0.0);
    let approach = max(-ambient.x, 0.0);
    let fastest = max(choking_speed(approach * approach * (0.5 / CP) + ambient_theta), approach);
    // The entry speed is where the outgoing characteristic meets the surroundings' isentrope. One Newton step from the
    // speed inside finds it, and is exact once the two agree.
    let guess = min(max(-inside.u, approach), fastest);
    let drawn = p * power(backflow_cooling(guess, approach, ambient_theta), CP);
    let state = at_pressure(inside, drawn);
    let sound = sound_speed(state);
    let stiffness = drawn * (guess - approach) / (ambient_theta * state.density * sound);
    let speed = min((guess * stiffness - state.u) / (stiffness + 1.0), fastest);
    let cooling = backflow_cooling(max(speed, approach), approach, ambient_theta);
    let share = ramp(speed / sound, BACKFLOW);
    let on_face = pressure(state) + (p * power(cooling, CP) - pressure(state)) * share;
    let theta = state.theta + (ambient_theta * cooling - state.theta) * share;
    return new_primitive(on_face / theta, -speed, state.v + (ambient.y - state.v) * share, theta);
}

// One Riemann invariant u ± 2c/(γ - 1) from each side, and the entropy and tangential velocity from upstream.
fn far_field(w: real4, far: Primitive) -> real4 {
    let inside = primitive(w);
    let own_sound = sound_speed(inside);
    let far_sound = sound_speed(far);
    // The invariants hold along one isentrope, so the side downstream is taken to the other's, at its own pressure.
    // Otherwise a warm wake would count as a sound wave, which at low speed is as strong as the stream itself.
    let ratio = power(pressure(far) / pressure(inside), 0.5 / CP);
    let leaves = inside.u + far.u + 2.0 * own_sound * (1.0 - ratio) * CV > 0.0;
    let sound_inside = select(far_sound / ratio, own_sound, leaves);
    let sound_far = select(far_sound, own_sound * ratio, leaves);
    let u = 0.5 * (inside.u + far.u) + (sound_inside - sound_far) * CV;
    let mean_sound = 0.5 * (sound_inside + sound_far);
    let sound = max(mean_sound + (inside.u - far.u) * (0.25 * (GAMMA - 1.0)), LEAST_SOUND * mean_sound);
    let theta = sound * sound * (1.0 / GAMMA);
    let density = select(far.density, inside.density, leaves) * power(theta / select(far.theta, inside.theta, leaves), CV);
    let subsonic = conserved(new_primitive(density, u, select(far.v, inside.v, leaves), theta));
    // Supersonic flow takes everything from upstream.
    return select(select(subsonic, w, inside.u > own_sound), conserved(far), -far.u > far_sound);
}

// The far state as a steady wake or boundary layer meets it. Their slowness is no sound wave, so the far gas is
// taken to be as slow, and only its pressure counts.
fn beside_a_wake(inside: Primitive, far: Primitive) -> Primitive {
    let stream = max(speed_squared(far), 1e-20);
    let share = ramp(1.0 - speed_squared(inside) / stream, WAKE) * ramp(far.u / sqrt(stream), DOWNSTREAM);
    return Primitive(far.density, far.volume, far.u + (max(inside.u, 0.0) - far.u) * share, far.v, far.theta);
}

// A far field's density, velocity and pressure, after the body's circulation has added `swirl` to its velocity.
fn with_swirl(far: real4, swirl: real2) -> real4 {
    let cooling = max(1.0 - dot(far.yz + 0.5 * swirl, swirl) * far.x / far.w * (1.0 / CP), 0.5);
    let thinning = power(cooling, CV);
    return real4(far.x * thinning, far.yz + swirl, far.w * thinning * cooling);
}

// The slope along the normal, with its incoming sound wave replaced by that of an eddy with this `drift`.
// A steady flow has none, and its pressure is taken to be level.
fn without_echo(state: Primitive, d: Slope, along: Slope, drift: real2) -> Slope {
    let sound = sound_speed(state);
    let wanted = select((sound + state.u - drift.x) * along.v - (state.v - drift.y) * along.u, -sound * d.u, LOCAL_STEPS);
    let present = d.log_density * state.theta + d.theta - sound * d.u;
    let wave = (0.5 * ECHO_GAIN) * (wanted - present) * (1.0 - ramp(state.u / sound, SONIC));
    return Slope(d.log_density + wave / (sound * sound), d.u - wave / sound, d.v, d.theta + wave * (1.0 / CP));
}

// How far the slopes inside count beyond an outflow. Gas that comes in, or nearly, has nothing upstream to go by,
// and a slope that was carried on would grow.
fn leaving_share(state: Primitive) -> real {
    let mach = state.u / sound_speed(state);
    return select(ramp(mach, LEAVING), ramp(mach, LEAVING_STEADILY), LOCAL_STEPS);
}

// The part of a slope that can be continued over a distance: all of it in smooth flow, and none in a shock.
fn smooth_part(state: Primitive, d: Slope, reach: real) -> Slope {
    let motion = (d.u * d.u + d.v * d.v) / (GAMMA * state.theta + speed_squared(state));
    let warming = d.theta / state.theta;
    let size = (d.log_density * d.log_density + warming * warming + motion) * reach * reach;
    return scaled_slope(d, 1.0 / (1.0 + size * (1.0 / (SMOOTH_CHANGE * SMOOTH_CHANGE))));
}
