// Subsonic inlets, in the face's frame. Three things are given, and the sound wave that leaves supplies the fourth.
// Twin of src/scheme/inlet.rs.

// The direction in which gas enters: (x, y) if that is a unit vector, and otherwise against the normal.
fn heading(normal: real2, x: real, y: real) -> real2 {
    let local = resolve(normal, x, y);
    return real2(select(real(-1.0), local.x, x * x + y * y > 0.5), local.y);
}

// From a reservoir's pressure and θ. If the gas inside pushes harder, it flows into the reservoir.
fn total_inlet(inside: Primitive, p: real, theta: real, way: real2) -> Primitive {
    // The invariant c + g·u is taken on the reservoir's isentrope, and c² + g·speed² is the reservoir's c².
    const G = 0.5 * (GAMMA - 1.0);
    let total_sound = sqrt(GAMMA * theta);
    let arriving = max(total_sound * power(pressure(inside) / p, 0.5 / CP) + G * inside.u, 0.0);
    let drive = (total_sound - arriving) * (total_sound + arriving);
    if drive < 0.0 {
        return at_pressure(inside, p);
    }
    let half = -G * arriving * way.x;
    let speed = min(drive / (half + sqrt(half * half + (1.0 + G * way.x * way.x) * G * drive)), choking_speed(theta));
    let cooling = 1.0 - speed * speed / theta * (0.5 / CP);
    return new_primitive(p / theta * power(cooling, CV), speed * way.x, speed * way.y, theta * cooling);
}

// From the mass that enters per length, and its total θ.
fn mass_inlet(inside: Primitive, mass_flux: real, theta: real, way: real2) -> Primitive {
    // The invariant is p + ρcu, and p = mass·(θ - speed²/2cp)/speed, which makes a quadratic for the speed.
    let impedance = inside.density * sound_speed(inside);
    let mass = -mass_flux / way.x;
    let arriving = pressure(inside) + impedance * inside.u;
    let root = sqrt(arriving * arriving + 4.0 * (mass * (0.5 / CP) - impedance * way.x) * mass * theta);
    let speed = min(2.0 * mass * theta / (arriving + root), choking_speed(theta));
    return new_primitive(mass / speed, speed * way.x, speed * way.y, theta - speed * speed * (0.5 / CP));
}

// From the velocity and θ. Gas that is drawn out keeps its own θ, and its own velocity along the boundary.
fn velocity_inlet(inside: Primitive, velocity: real2, given: real) -> Primitive {
    let sound = max(1.0 + (inside.u - velocity.x) / sound_speed(inside) * (0.5 * (GAMMA - 1.0)), LEAST_INLET_SOUND);
    let leaves = velocity.x > 0.0;
    let theta = select(given, inside.theta * sound * sound, leaves);
    return new_primitive(pressure(inside) * power(sound, 2.0 * CP) / theta, velocity.x, select(velocity.y, inside.v, leaves), theta);
}

// The state on an inlet of any kind.
fn inlet_state(condition: Condition, normal: real2, inside: Primitive) -> Primitive {
    if is_kind(condition.kind, TOTAL_INLET) {
        let inlet = unpack_total_inlet(condition.data);
        return total_inlet(inside, inlet.pressure, inlet.theta, heading(normal, inlet.x, inlet.y));
    }
    if is_kind(condition.kind, MASS_INLET) {
        let inlet = unpack_mass_inlet(condition.data);
        return mass_inlet(inside, inlet.mass_flux, inlet.theta, heading(normal, inlet.x, inlet.y));
    }
    if is_kind(condition.kind, VELOCITY_INLET) {
        let inlet = unpack_velocity_inlet(condition.data);
        return velocity_inlet(inside, resolve(normal, inlet.u, inlet.v), inlet.theta);
    }
    return inside;
}

// The flux of the inlet's own state, so that it delivers just what it is given, with the stress of the gas inside.
fn inlet_flux(inside: Trace, at_inlet: Primitive) -> Evolution {
    let value = conserved(at_inlet);
    var flux = euler_flux(at_inlet, value, real2(1.0, 0.0));
    if VISCOUS {
        let state = primitive(inside.value);
        let diffused = diffusion(at_inlet, slope(state, inside.d_normal), slope(state, inside.d_tangent), PRANDTL);
        flux -= diffused * viscosity(min(at_inlet.theta, state.theta));
    }
    return steady_evolution(flux, value);
}
