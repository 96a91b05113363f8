// A shear viscosity between a bow shock and the nose of a body of revolution.
// Twin of src/scheme/stabilisation/nose_mixing.rs.

// The mixing's flux of tangential momentum at a Gauss point, where the gas has this `value` and spreads at the rate
// v/r. The stress acts radially, and not across a layer of thin cells, so it leaves a boundary layer alone.
fn nose_stress(normal: real2, span: real, gap: real, left: Trace, right: Trace, value: real4, spreading: real) -> real {
    let state = primitive(value);
    let change = slope(state, right.value - left.value + (left.d_normal + right.d_normal) * (0.5 * gap));
    let speed = min(max(spreading * NOSE_RADIUS, 0.0), sound_speed(state));
    let across = normal.y * normal.y * min(2.0 * gap / span, 1.0);
    return -MIXING * state.density * change.v * speed * across * ramp(pressure(state) * (1.0 / PITOT_PRESSURE), NOSE_PRESSURES);
}
