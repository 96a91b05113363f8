// A bound on the entropy wave beside a contact, which the paper does not have.
// Twin of src/scheme/stabilisation/contact_bound.rs.

// The fraction of the entropy wave's polynomial to keep, given the neighbours' differences in that wave.
// `terms` are the polynomial's x, y and radial terms: the others have little or no mean on a side.
fn bounded_fraction(terms: vec3<real>, d: vec3<real>, density: real) -> real {
    let room = density * CONTACT_ALLOWANCE;
    let above = max(max(d.x, d.y), max(d.z, 0.0)) + room;
    let below = room - min(min(d.x, d.y), min(d.z, 0.0));
    let means = vec3(dot(terms.xy, ANGLE_0), dot(terms.xy, ANGLE_1), dot(terms.xy, ANGLE_2)) * ROOT_2 + 2.0 * terms.z;
    let rise = max(max(means.x, means.y), max(means.z, room));
    let fall = max(-min(min(means.x, means.y), means.z), room);
    // A linear polynomial's side means rise at least half as far as they fall.
    // For any other polynomial, a tiny rise must not scale down a large fall.
    let excess = max((rise - above) / max(rise, 0.5 * fall), (fall - below) / max(fall, 0.5 * rise));
    return 1.0 - max(excess, 0.0);
}
