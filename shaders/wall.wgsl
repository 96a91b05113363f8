// No-slip walls, in the face's frame with the normal into the wall. Twin of src/scheme/wall.rs.

// A no-slip wall at one point.
struct Wall {
    // Its velocity along the face's normal, which is zero but for the tilt of a polygon's side, and along the tangent.
    u: real,
    v: real,
    // Its temperature, which counts only if it is isothermal.
    theta: real,
    isothermal: bool,
}

// The wall that a condition describes. The other types count as adiabatic and at rest.
fn wall_of(condition: Condition, normal: real2) -> Wall {
    if is_kind(condition.kind, ADIABATIC_WALL) {
        let wall = unpack_adiabatic_wall(condition.data);
        let velocity = resolve(normal, wall.u, wall.v);
        return Wall(velocity.x, velocity.y, 0.0, false);
    }
    if is_kind(condition.kind, ISOTHERMAL_WALL) {
        let wall = unpack_isothermal_wall(condition.data);
        let velocity = resolve(normal, wall.u, wall.v);
        return Wall(velocity.x, velocity.y, wall.theta, true);
    }
    return Wall();
}

fn wall_ghost_slope(state: Primitive, image: Primitive, theta_parity: real, inside: real4) -> real4 {
    let d = slope(state, inside);
    let d_theta = d.theta * theta_parity;
    // The slope of ln p = ln ρ + ln θ is kept.
    let log_density = d.log_density + d.theta / state.theta - d_theta / image.theta;
    return conserved_slope(image, conserved(image), Slope(log_density, -d.u, -d.v, d_theta));
}

// The mirror image that is even in pressure, and odd about the wall's velocity and temperature.
fn wall_ghost(inside: Trace, wall: Wall) -> Trace {
    let state = primitive(inside.value);
    var theta = state.theta;
    var theta_parity: real = 1.0;
    if wall.isothermal {
        // Of θ and 1/θ, the one that stays positive is mirrored. On a cold wall that makes the density odd, so that
        // a polynomial through it meets the wall's own.
        let excess = state.theta - wall.theta;
        let ratio = wall.theta / (state.theta + max(excess, 0.0));
        theta = select(wall.theta - excess, state.theta * ratio, excess > 0.0);
        theta_parity = -select(real(1.0), ratio * ratio, excess > 0.0);
    }
    let image = new_primitive(pressure(state) / theta, -state.u, 2.0 * wall.v - state.v, theta);
    return Trace(
        conserved(image),
        -wall_ghost_slope(state, image, theta_parity, inside.d_normal),
        wall_ghost_slope(state, image, theta_parity, inside.d_tangent),
    );
}

// The flux and value at one Gauss point. `rotation` is the slope of a turning wall's normal velocity along the face.
fn wall_flux(inside: Trace, wall: Wall, rotation: real, inverse_distance: real) -> Evolution {
    let state = primitive(inside.value);
    // Stopping the normal velocity takes the acoustic pressure p + ρcu = p·(1 + γu/c).
    let p = pressure(state) * max(1.0 + GAMMA * state.u / sound_speed(state), LEAST_WALL_PRESSURE);
    let theta = select(state.theta, wall.theta, wall.isothermal);
    let at_wall = new_primitive(p / theta, 0.0, wall.v, theta);
    // The normal slopes are the polynomial's, plus its miss of the wall's values over the centroid's distance.
    let d = slope(state, inside.d_normal);
    let across = Slope(
        0.0,
        d.u - state.u * inverse_distance,
        d.v + (wall.v - state.v) * inverse_distance,
        select(real(), d.theta + (theta - state.theta) * inverse_distance, wall.isothermal),
    );
    let diffused = diffusion(at_wall, across, Slope(0.0, rotation, 0.0, 0.0), PRANDTL) * viscosity(theta);
    return steady_evolution(real4(0.0, p, 0.0, 0.0) - diffused, conserved(at_wall));
}
