// No-slip walls, in the face's frame with the normal into the wall. Twin of src/scheme/wall.rs.

// A no-slip wall at one point.
struct Wall {
    // Its velocity along the face's normal, which is zero but for the tilt of a polygon's side, and along the tangent.
    u: real,
    v: real,
    // Its temperature, which counts only if it is isothermal.
    theta: real,
    // If it is heated, it takes in heat_flux + radiance·θ⁴.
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
        wall = Wall(given.u, given.v, given.theta, 0.0, 0.0, true, false);
    } else if is_kind(condition.kind, HEATED_WALL) {
        let given = unpack_heated_wall(condition.data);
        wall = Wall(given.u, given.v, 0.0, given.heat_flux, given.radiance, false, true);
    }
    let velocity = resolve(normal, wall.u, wall.v);
    wall.u = velocity.x;
    wall.v = velocity.y;
    return wall;
}

fn conductivity(theta: real) -> real {
    return viscosity(theta) * (CP / PRANDTL);
}

// The heat that a heated wall takes in at this θ.
fn absorbed(wall: Wall, theta: real) -> real {
    return wall.heat_flux + wall.radiance * (theta * theta) * (theta * theta);
}

// The θ at which a heated wall takes in just what conduction brings it, conductance·(source - θ).
fn balanced_theta(wall: Wall, source: real, conductance: real, least: real) -> real {
    let dark = max(source - wall.heat_flux / conductance, least);
    let ratio = wall.radiance / conductance;
    // Conduction alone and radiation alone both give too much, and from above the steps fall straight to the root.
    var theta = dark / sqrt(sqrt(max(ratio * dark * dark * dark, 1.0)));
    for (var count = 0u; count < NEWTON_STEPS; count++) {
        let loss = ratio * theta * theta * theta;
        theta = (dark + 3.0 * loss * theta) / (1.0 + 4.0 * loss);
    }
    return theta;
}

// The wall's θ, given that of the gas at a distance and the slope that the gas already has toward the wall.
fn wall_theta(wall: Wall, theta: real, d_theta: real, inverse_distance: real) -> real {
    if wall.heated {
        let conductance = conductivity(theta) * inverse_distance;
        return balanced_theta(wall, theta - d_theta / inverse_distance, conductance, COLDEST_WALL * theta);
    }
    return select(theta, wall.theta, wall.isothermal);
}

fn wall_ghost_slope(state: Primitive, image: Primitive, d: Slope, d_theta: real) -> real4 {
    // The slope of ln p = ln ρ + ln θ is kept.
    let log_density = d.log_density + d.theta / state.theta - d_theta / image.theta;
    return conserved_slope(image, conserved(image), Slope(log_density, -d.u, -d.v, d_theta));
}

// The mirror image that is even in pressure, and odd about the wall's velocity and temperature.
fn wall_ghost(inside: Trace, wall: Wall, inverse_distance: real) -> Trace {
    let state = primitive(inside.value);
    let across = slope(state, inside.d_normal);
    let along = slope(state, inside.d_tangent);
    var theta = state.theta;
    var d_theta = real2(across.theta, along.theta);
    if wall.isothermal || wall.heated {
        // Of θ and 1/θ, the one that stays positive is mirrored. On a cold wall that makes the density odd, so that
        // a polynomial through it meets the wall's own.
        let at_wall = wall_theta(wall, state.theta, 0.0, inverse_distance);
        let excess = state.theta - at_wall;
        let ratio = at_wall / (state.theta + max(excess, 0.0));
        theta = select(at_wall - excess, state.theta * ratio, excess > 0.0);
        let gain = select(real(1.0), ratio * ratio, excess > 0.0);
        // A heated wall fixes the slope across it, and leaves its temperature free to vary along it.
        let free = real2((across.theta + 2.0 * excess * inverse_distance) * gain, along.theta * theta / state.theta);
        d_theta = select(-d_theta * gain, free, wall.heated);
    }
    let image = new_primitive(pressure(state) / theta, -state.u, 2.0 * wall.v - state.v, theta);
    return Trace(conserved(image), -wall_ghost_slope(state, image, across, d_theta.x), wall_ghost_slope(state, image, along, d_theta.y));
}

// The flux and value at one Gauss point. `rotation` is the slope of a turning wall's normal velocity along the face.
fn wall_flux(inside: Trace, wall: Wall, rotation: real, inverse_distance: real) -> Evolution {
    let state = primitive(inside.value);
    // Stopping the normal velocity takes the acoustic pressure p + ρcu = p·(1 + γu/c).
    let p = pressure(state) * max(1.0 + GAMMA * state.u / sound_speed(state), LEAST_WALL_PRESSURE);
    let d = slope(state, inside.d_normal);
    let theta = wall_theta(wall, state.theta, d.theta, inverse_distance);
    let at_wall = new_primitive(p / theta, 0.0, wall.v, theta);
    // The normal slopes are the polynomial's, plus its miss of the wall's values over the centroid's distance.
    let across = Slope(
        0.0,
        d.u - state.u * inverse_distance,
        d.v + (wall.v - state.v) * inverse_distance,
        select(real(), d.theta + (theta - state.theta) * inverse_distance, wall.isothermal),
    );
    let diffused = diffusion(at_wall, across, Slope(0.0, rotation, 0.0, 0.0), PRANDTL) * viscosity(theta);
    return steady_evolution(real4(0.0, p, 0.0, absorbed(wall, theta)) - diffused, conserved(at_wall));
}
