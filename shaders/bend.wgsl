// Curved walls: the condition holds where the true wall lies, along its true normal. Twin of src/scheme/bend.rs.
//
// In a face's frame, the wall is a curve b(s) through the face's ends.

// In the face's frame, the normal of a wall that leaves the face at this slope.
fn leaning(tilt: real) -> real2 {
    return real2(1.0, -tilt) / sqrt(1.0 + tilt * tilt);
}

// A value after a small change, unless a shock makes that large.
fn shifted(value: real4, change: real4) -> real4 {
    return select(value, value + change, keeps(value + change, value, LEAST_SHIFTED));
}

// The means of b and of its slope, over the cell.
fn mean_offset(bend: Bend, span: real) -> real2 {
    let squares = bend.apex * bend.apex - real2(1.25, 0.25) * span * span;
    return real2(bend.curvature * squares.x, bend.curvature * bend.apex * 4.0 + bend.curvature_slope * squares.y) * (1.0 / 12.0);
}

// The cell whose mirror image in the face is this one's in a curved no-slip wall.
fn across_the_curve(inside: Trace, bend: Bend, span: real) -> Trace {
    let twice = 2.0 * mean_offset(bend, span);
    return Trace(shifted(inside.value, inside.d_normal * twice.x), inside.d_normal, inside.d_tangent + inside.d_normal * twice.y);
}

// ∂W/∂n on the face, at a distance `s` from its middle, in flow with no gradient of entropy or total enthalpy.
// `state` is that in the middle.
fn turning_slope(state: Primitive, across: Slope, along: Slope, bend: Bend, s: real) -> real4 {
    var at = advanced(state, along, s);
    let tilt = bend.curvature * s;
    // The normal velocity on the face is v·b' - b·∂u/∂n. With no vorticity, its slope along the face is ∂v/∂n.
    let shear = at.v * (bend.curvature + bend.curvature_slope * s) + (along.v - across.u) * tilt;
    let theta = at.v * (shear + across.u * tilt) * (-1.0 / CP);
    at.u = at.v * tilt;
    return conserved_slope(at, conserved(at), Slope(theta / at.theta * CV, across.u, shear, theta));
}

// What a curved slip wall adds to the mirror image of the cell `inside`, to third order. Gas that follows a curve
// crosses the face, and is faster and thinner on the inside (after Dadone and Grossman, AIAA J. 32, 1994).
fn turning(inside: Trace, bend: Bend, span: real) -> Trace {
    let own = primitive(inside.value);
    let depth = bend.depth;
    let across = smooth_part(own, slope(own, inside.d_normal), depth);
    let along = smooth_part(own, slope(own, inside.d_tangent), span);
    let middle = bend.apex * (1.0 / 3.0);
    let state = advanced(advanced(own, across, 0.5 * depth), along, -middle);
    let first = turning_slope(state, across, along, bend, -0.5 * span);
    let second = turning_slope(state, across, along, bend, 0.5 * span);
    let mean = 0.5 * (first + second);
    let twist = (second - first) / span;

    // The normal momentum on the face is a parabola in s. By continuity, its second derivative across is -twist.
    let offset = mean_offset(bend, span);
    let momentum = state.density * state.v;
    let stretching = state.density * along.v + momentum * along.log_density;
    let squares = span * span * (1.0 / 24.0) + bend.apex * bend.apex * (1.0 / 6.0);
    let crossing = momentum * offset.y + stretching * bend.curvature * squares - state.density * across.u * offset.x;
    let crossing_slope = momentum * (bend.curvature + bend.curvature_slope * middle)
        + (2.0 * stretching - state.density * across.u) * bend.curvature * middle;
    let value = (mean + twist * (0.5 * bend.apex)) * depth;
    let d_normal = (mean + twist * middle) * 2.0;
    let d_tangent = twist * depth;

    let change = bend.curvature * depth * max(speed_squared(own) / (GAMMA * own.theta), 1.0) * (1.0 / LARGEST_TURNING);
    let share = 1.0 / sqrt(sqrt(1.0 + (change * change) * (change * change)));
    return Trace(
        real4(value.x, 2.0 * crossing - 0.375 * twist.z * depth * depth, value.zw) * share,
        real4(d_normal.x, -twist.z * depth, d_normal.zw) * share,
        real4(d_tangent.x, 2.0 * crossing_slope, d_tangent.zw) * share,
    );
}
