// Subsonic inlets, in the face's frame. Three values are given, and the outgoing sound wave supplies the fourth.
// Twin of src/scheme/boundary/inlet.rs.

// The direction in which gas enters: (x, y) if that is a unit vector, and otherwise against the normal.
fn heading(normal: real2, x: real, y: real) -> real2 {
    let local = resolve(normal, x, y);
    return real2(select(real(-1.0), local.x, x * x + y * y > 0.5), local.y);
}

// The state on an inlet of any kind.
fn inlet_state(condition: Condition, normal: real2, inside: Primitive) -> Primitive {
    if is_kind(condition.kind, TOTAL_INLET) {
        let inlet = unpack_total_inlet(condition.data);
        return total_inlet(inside, inlet.pressure, inlet.temperature, heading(normal, inlet.x, inlet.y));
    }
    if is_kind(condition.kind, MASS_INLET) {
        let inlet = unpack_mass_inlet(condition.data);
        return mass_inlet(inside, inlet.mass_flux, inlet.temperature, heading(normal, inlet.x, inlet.y));
    }
    if is_kind(condition.kind, VELOCITY_INLET) {
        let inlet = unpack_velocity_inlet(condition.data);
        return velocity_inlet(inside, resolve(normal, inlet.u, inlet.v), inlet.temperature);
    }
    return inside;
}

// The Euler flux of the inlet's own state, so that the inlet delivers just what it is given, plus the viscous flux from
// the slopes inside.
fn inlet_flux(inside: Trace, at_inlet: Primitive) -> Evolution {
    let value = conserved(at_inlet);
    var flux = euler_flux(at_inlet, value, real2(1.0, 0.0));
    if VISCOUS {
        let state = primitive(inside.value);
        let diffused = diffusion(at_inlet, slope(state, inside.d_normal), slope(state, inside.d_tangent), PRANDTL);
        flux -= diffused * viscosity(min(temperature_of(at_inlet), temperature_of(state)));
    }
    return steady_evolution(flux, value);
}
