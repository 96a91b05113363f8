// The states that shocks, expansions and Riemann invariants join, in the frame of a boundary's outward normal.
// Twin of src/scheme/gas/characteristics.rs.

// The boundary state at a given pressure, behind the one wave that runs into the domain.
// That wave is an expansion, which stops at the sonic state, or a shock, if the shock is fast enough to run upstream.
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

// The far-field state, which takes one Riemann invariant u ± 2c/(γ - 1) from each side, and the entropy and tangential
// velocity from upstream.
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

// The inlet state for a reservoir's total pressure and total temperature.
// If the gas inside pushes harder, it flows out into the reservoir.
fn total_inlet(inside: Primitive, p: real, temperature: real, direction: real2) -> Primitive {
    // The invariant c + g·u is taken on the reservoir's isentrope, and c² + g·speed² is the reservoir's c².
    const G = 0.5 * (GAMMA - 1.0);
    let total_sound = sqrt(GAMMA * temperature);
    let characteristic = max(total_sound * power(pressure(inside) / p, 0.5 / CP) + G * inside.u, 0.0);
    let drive = (total_sound - characteristic) * (total_sound + characteristic);
    if drive < 0.0 {
        return at_pressure(inside, p);
    }
    let half = -G * characteristic * direction.x;
    let speed = min(drive / (half + sqrt(half * half + (1.0 + G * direction.x * direction.x) * G * drive)), choking_speed(temperature));
    let cooling = 1.0 - speed * speed / temperature * (0.5 / CP);
    return new_primitive(p / temperature * power(cooling, CV), speed * direction.x, speed * direction.y, temperature * cooling);
}

// The inlet state for a given mass flux and total temperature.
fn mass_inlet(inside: Primitive, mass_flux: real, temperature: real, direction: real2) -> Primitive {
    // The outgoing invariant is p + ρcu.
    // With the total temperature T₀, p = mass·(T₀ - speed²/2cp)/speed, which makes a quadratic for the speed.
    let impedance = inside.density * sound_speed(inside);
    let mass = -mass_flux / direction.x;
    let characteristic = pressure(inside) + impedance * inside.u;
    let root = sqrt(characteristic * characteristic + 4.0 * (mass * (0.5 / CP) - impedance * direction.x) * mass * temperature);
    let speed = min(2.0 * mass * temperature / (characteristic + root), choking_speed(temperature));
    return new_primitive(mass / speed, speed * direction.x, speed * direction.y, temperature - speed * speed * (0.5 / CP));
}

// The inlet state for a given velocity and static temperature.
// Gas that is drawn out of the domain keeps its own entropy and tangential velocity.
fn velocity_inlet(inside: Primitive, velocity: real2, given: real) -> Primitive {
    let sound = max(1.0 + (inside.u - velocity.x) / sound_speed(inside) * (0.5 * (GAMMA - 1.0)), LEAST_INLET_SOUND);
    let leaves = velocity.x > 0.0;
    let temperature = select(given, inside.theta * sound * sound, leaves);
    return new_primitive(pressure(inside) * power(sound, 2.0 * CP) / temperature, velocity.x, select(velocity.y, inside.v, leaves), temperature);
}
