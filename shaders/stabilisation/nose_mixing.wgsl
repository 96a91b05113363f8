// A shear viscosity between a bow shock and a blunt nose, in viscous flow.
// Twin of src/scheme/stabilisation/nose_mixing.rs.

// The mixing's flux of momentum at a Gauss point. It acts on subsonic gas that spreads along the nearest wall.
// Only the velocity toward that wall diffuses, and only along it. `along_wall` is that direction in the face's frame.
fn nose_stress(along_wall: real2, inverse_distance: real, left: Trace, right: Trace) -> real4 {
    let state = primitive(0.5 * (left.value + right.value));
    let d_normal = (right.value - left.value) * inverse_distance + 0.5 * (left.d_normal + right.d_normal);
    let d = slope(state, d_normal * along_wall.x + (left.d_tangent + right.d_tangent) * (0.5 * along_wall.y));
    // These are the gas's stretching along the wall, and its shear.
    let rates = resolve(along_wall, d.u, d.v);
    let subsonic = max(1.0 - speed_squared(state) / sound_speed_squared(state), 0.0);
    let speed = min(max(rates.x, 0.0) / inverse_distance * MIXING, sound_speed(state) * MIXING_LIMIT);
    return to_global(along_wall, real4(0.0, 0.0, -state.density * speed / inverse_distance * subsonic * rates.y * along_wall.x, 0.0));
}
