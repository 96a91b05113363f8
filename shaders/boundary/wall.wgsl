// No-slip walls, in the face's frame with the normal into the wall. Twin of src/scheme/boundary/wall.rs.

// A no-slip wall at one point.
struct Wall {
    // The wall's velocity along the face's normal (zero but for the tilt of a polygon's side), and along the tangent.
    u: real,
    v: real,
    // The wall's temperature, which counts only if the wall is isothermal.
    temperature: real,
    // A heated wall absorbs heat_flux + radiance·T⁴ from the gas.
    heat_flux: real,
    radiance: real,
    isothermal: bool,
    heated: bool,
}

// The wall that a condition describes. The other types count as adiabatic and at rest.
fn wall_of(condition: Condition, normal: real2) -> Wall {
    var wall = Wall();
    if is_kind(condition.kind, ADIABATIC_WALL) {
        let given = unpack_adiabatic_wall(condition.data);
        wall = Wall(given.u, given.v, 0.0, 0.0, 0.0, false, false);
    } else if is_kind(condition.kind, ISOTHERMAL_WALL) {
        let given = unpack_isothermal_wall(condition.data);
        wall = Wall(given.u, given.v, given.temperature, 0.0, 0.0, true, false);
    } else if is_kind(condition.kind, HEATED_WALL) {
        let given = unpack_heated_wall(condition.data);
        wall = Wall(given.u, given.v, 0.0, given.heat_flux, given.radiance, false, true);
    }
    let velocity = resolve(normal, wall.u, wall.v);
    wall.u = velocity.x;
    wall.v = velocity.y;
    return wall;
}

// The heat that a heated wall takes in at this temperature.
fn absorbed(wall: Wall, temperature: real) -> real {
    return wall.heat_flux + wall.radiance * (temperature * temperature) * (temperature * temperature);
}

// The temperature at which a heated wall takes in just what conduction brings it, conductance·(source - T).
fn balanced_temperature(wall: Wall, source: real, conductance: real, least: real) -> real {
    let dark = max(source - wall.heat_flux / conductance, least);
    let ratio = wall.radiance / conductance;
    // Conduction alone and radiation alone both overestimate T, and from above Newton's method converges monotonically.
    var temperature = dark / sqrt(sqrt(max(ratio * dark * dark * dark, 1.0)));
    for (var count = 0u; count < NEWTON_STEPS; count++) {
        let loss = ratio * temperature * temperature * temperature;
        temperature = (dark + 3.0 * loss * temperature) / (1.0 + 4.0 * loss);
    }
    return temperature;
}

// The wall's temperature, given that of the gas at a distance and the slope that the gas already has toward the wall.
fn wall_temperature(wall: Wall, temperature: real, d_temperature: real, inverse_distance: real) -> real {
    if wall.heated {
        let conductance = conductivity(temperature) * inverse_distance;
        return balanced_temperature(wall, temperature - d_temperature / inverse_distance, conductance, COLDEST_WALL * temperature);
    }
    return select(temperature, wall.temperature, wall.isothermal);
}

fn wall_ghost_slope(state: Primitive, image: Primitive, d: Slope, d_temperature: real) -> real4 {
    // The slope of ln p = ln ρ + ln θ is kept.
    let mirror = real4(d.log_density + d.theta / state.theta, -d.u, -d.v, d_temperature);
    return conserved_slope(image, conserved(image), slope_from_temperature(image, mirror));
}

// A no-slip wall's ghost: the mirror image that is even in pressure, and odd about the wall's velocity and temperature.
fn wall_ghost(inside: Trace, wall: Wall, inverse_distance: real) -> Trace {
    let state = primitive(inside.value);
    let across = slope(state, inside.d_normal);
    let along = slope(state, inside.d_tangent);
    let own = temperature_of(state);
    var temperature = own;
    var d_temperature = real2(temperature_slope(state, across), temperature_slope(state, along));
    if wall.isothermal || wall.heated {
        // Of T and 1/T, the one that stays positive is mirrored. On a cold wall that makes the density odd, so that
        // a polynomial through it meets the wall's own.
        let at_wall = wall_temperature(wall, own, 0.0, inverse_distance);
        let excess = own - at_wall;
        let ratio = at_wall / (own + max(excess, 0.0));
        temperature = select(at_wall - excess, own * ratio, excess > 0.0);
        let gain = select(real(1.0), ratio * ratio, excess > 0.0);
        // A heated wall fixes the slope across it, and leaves its temperature free to vary along it.
        let free = real2((d_temperature.x + 2.0 * excess * inverse_distance) * gain, d_temperature.y * temperature / own);
        d_temperature = select(-d_temperature * gain, free, wall.heated);
    }
    let image = at_temperature(pressure(state), -state.u, 2.0 * wall.v - state.v, temperature);
    return Trace(conserved(image), -wall_ghost_slope(state, image, across, d_temperature.x), wall_ghost_slope(state, image, along, d_temperature.y));
}

// A no-slip wall's flux and value at one Gauss point.
// `rotation` is the slope of a rotating wall's normal velocity along the face.
fn wall_flux(inside: Trace, wall: Wall, rotation: real, inverse_distance: real) -> Evolution {
    let state = primitive(inside.value);
    // Stopping the normal velocity takes the acoustic pressure p + ρcu = p·(1 + γu/c).
    let p = pressure(state) * max(1.0 + isentropic_exponent(state) * state.u / sound_speed(state), LEAST_WALL_PRESSURE);
    let d = slope(state, inside.d_normal);
    let own = temperature_of(state);
    let d_own = temperature_slope(state, d);
    let temperature = wall_temperature(wall, own, d_own, inverse_distance);
    let at_wall = at_temperature(p, 0.0, wall.v, temperature);
    // Each normal slope is the polynomial's, plus the jump from the trace to the wall over the centroid's distance.
    let across = slope_from_temperature(at_wall, real4(
        0.0,
        d.u - state.u * inverse_distance,
        d.v + (wall.v - state.v) * inverse_distance,
        select(real(), d_own + (temperature - own) * inverse_distance, wall.isothermal),
    ));
    let diffused = diffusion(at_wall, across, Slope(0.0, rotation, 0.0, 0.0), PRANDTL) * viscosity(temperature);
    return steady_evolution(real4(0.0, p, 0.0, absorbed(wall, temperature)) - diffused, conserved(at_wall));
}
