// The implicit solver's Jacobian on a boundary, where the state beyond follows the cell inside.
// Twin of src/scheme/implicit/boundary_jacobian.rs.

// The state that a side's flux sees beyond a boundary, in x and y.
// An inflow, a far field and a plain outflow are linearised about the cell's own state.
fn state_beyond(condition: Condition, normal: real2, own: Primitive) -> Primitive {
    let local = resolve(normal, own.u, own.v);
    var beyond = Primitive(own.density, own.volume, local.x, local.y, own.theta);
    if is_solid(condition.kind) {
        beyond.u = -local.x;
    } else {
        beyond = open_state(condition, normal, beyond);
    }
    let velocity = resolve(opposite(normal), beyond.u, beyond.v);
    return Primitive(beyond.density, beyond.volume, velocity.x, velocity.y, beyond.theta);
}

// How the state on an inlet follows a change of the invariant p + ρcu that reaches it.
fn inlet_change(kind: u32, normal: real2, state: Primitive, impedance: real, wave: real) -> real4 {
    let p = pressure(state);
    if is_kind(kind, VELOCITY_INLET) {
        return real4(wave / p, 0.0, 0.0, 0.0);
    }
    // The other inlets keep their direction and total enthalpy. These changes are per unit change of ln(speed).
    let across = dot(real2(state.u, state.v), normal);
    let isentropic = isentropic_change(state, speed_squared(state));
    let theta = isentropic[1];
    let log_density = select(isentropic[0], real(-1.0), is_kind(kind, MASS_INLET));
    let per_speed = p * (log_density + theta / state.theta) + impedance * across;
    let entering = real4(log_density, state.u, state.v, theta) * (wave / min(per_speed, -1e-20));
    // Gas that stands, or flows back into a reservoir, has the reservoir's pressure.
    let leaving = real4(0.0, normal, 0.0) * (wave / impedance);
    return select(select(leaving, entering, across < 0.0), real4(), speed_squared(state) > sound_speed_squared(state) * (CHOKED * CHOKED));
}

// How the state `beyond` a boundary follows a change `x` of the cell inside.
fn ghost_change(kind: u32, normal: real2, own: Primitive, beyond: Primitive, x: real4) -> real4 {
    if is_solid(kind) {
        return reflected(x, normal);
    }
    let sound = sound_speed(own);
    let log_pressure = x.x + x.w / own.theta;
    let thrust = dot(x.yz, normal);
    if is_kind(kind, PRESSURE_OUTFLOW) {
        // Subsonic flow sends back the sound wave that cancels the change of pressure.
        let exponent = isentropic_exponent(own);
        let wave = log_pressure * (1.0 / exponent);
        let mach = dot(real2(beyond.u, beyond.v), normal) / sound_speed(beyond);
        let cooling = (x.w / own.theta + wave * (1.0 - exponent)) * beyond.theta;
        let leaving = real4(x.x - wave, x.yz + wave * sound * normal, cooling);
        // Backflow stays on the surroundings' isentrope, so only its speed is free, and not even that once it chokes.
        let isentropic = isentropic_change(beyond, dot(real2(beyond.u, beyond.v), normal));
        let along = select((thrust + wave * sound) / (1.0 + abs(mach)), real(), -mach > CHOKED);
        let entering = real4(isentropic[0], normal, isentropic[1]) * along;
        return select(leaving + (entering - leaving) * ramp(-mach, BACKFLOW), x, mach > CHOKED);
    }
    if is_inlet(kind) {
        let impedance = own.density * sound;
        return inlet_change(kind, normal, beyond, impedance, pressure(own) * log_pressure + impedance * thrust);
    }
    return select(real4(), x * OUTFLOW_FOLLOWING, is_kind(kind, OUTFLOW));
}

// The fraction of a change in the gas's temperature that a no-slip wall's temperature does not follow: 1 on an
// isothermal wall, and 0 on an adiabatic one.
fn isothermal_fraction(condition: Condition, face: Face, temperature: real) -> real {
    let wall = wall_of(condition, face.normal);
    if !wall.heated {
        return select(real(), real(1.0), wall.isothermal);
    }
    let at_wall = wall_temperature(wall, temperature, 0.0, face.inverse_distance);
    let radiation = 4.0 * wall.radiance * at_wall * at_wall * at_wall;
    return radiation / (radiation + conductivity(temperature) * face.inverse_distance);
}

fn boundary_column(side: Dissipation, kind: u32, own: Primitive, beyond: Primitive, isothermal: real, x: real4) -> real4 {
    let change = ghost_change(kind, side.normal, own, beyond, x);
    var layer = side;
    var jump = x - change;
    if is_no_slip(kind) {
        layer.velocity = real2();
        jump = real4(0.0, x.yz, x.w * isothermal);
    }
    let stress = thin_layer(layer, jump);
    // An inlet's flux is that of its own state. Every side leaves out half of the cell's Euler flux.
    if is_inlet(kind) {
        return euler_flux_change(beyond, side.normal, change) - 0.5 * euler_flux_change(own, side.normal, x) + stress;
    }
    return upwinding(side, from_unknowns(own, x)) + incoming_change(side, beyond, change) + stress;
}

// The Jacobian block of a boundary side. The ghost follows its cell, so the side has only the cell's own block.
fn boundary_block(face: Face, condition: Condition, own: Linearised) -> Matrix {
    let beyond = state_beyond(condition, face.normal, own.state);
    let side = new_dissipation(face, own, Linearised(beyond, own.shock_viscosity));
    let isothermal = isothermal_fraction(condition, face, temperature_of(own.state));
    let units = scalar_matrix(1.0);
    return Matrix(
        boundary_column(side, condition.kind, own.state, beyond, isothermal, units[0]),
        boundary_column(side, condition.kind, own.state, beyond, isothermal, units[1]),
        boundary_column(side, condition.kind, own.state, beyond, isothermal, units[2]),
        boundary_column(side, condition.kind, own.state, beyond, isothermal, units[3]),
    ) * face.length;
}
