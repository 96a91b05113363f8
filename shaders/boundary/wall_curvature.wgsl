// Curved walls: the condition holds where the true wall lies, along its true normal.
// Twin of src/scheme/boundary/wall_curvature.rs.
//
// In a face's frame, the wall is a curve b(s) through the face's ends.

// `value` plus `change`, or `value` alone if the change takes too much of its density or pressure, as in a shock.
fn shifted(value: real4, change: real4) -> real4 {
    return select(value, value + change, keeps(value + change, value, LEAST_SHIFTED));
}

// The means, over the cell, of the wall's offset b from the face and of the slope of b.
fn mean_offset(wall_curvature: WallCurvature, span: real) -> real2 {
    let squares = wall_curvature.apex * wall_curvature.apex - real2(1.25, 0.25) * span * span;
    return real2(wall_curvature.curvature * squares.x, wall_curvature.curvature * wall_curvature.apex * 4.0 + wall_curvature.curvature_slope * squares.y) * (1.0 / 12.0);
}

// The cell's data, shifted so that mirroring them in the straight face gives their image in the curved no-slip wall.
fn across_the_curve(inside: Trace, wall_curvature: WallCurvature, span: real) -> Trace {
    let twice = 2.0 * mean_offset(wall_curvature, span);
    return Trace(shifted(inside.value, inside.d_normal * twice.x), inside.d_normal, inside.d_tangent + inside.d_normal * twice.y);
}

// ∂W/∂n on the face, at a distance `s` from its middle, in flow with no gradient of entropy or total enthalpy.
// `state` is the gas at the face's middle.
fn turning_slope(state: Primitive, across: Slope, along: Slope, wall_curvature: WallCurvature, s: real) -> real4 {
    var at = advanced(state, along, s);
    let tilt = wall_curvature.curvature * s;
    // The normal velocity on the face is v·b' - b·∂u/∂n. With no vorticity, its slope along the face is ∂v/∂n.
    let shear = at.v * (wall_curvature.curvature + wall_curvature.curvature_slope * s) + (along.v - across.u) * tilt;
    let change = isentropic_change(at, at.v * (shear + across.u * tilt));
    at.u = at.v * tilt;
    return conserved_slope(at, conserved(at), Slope(change[0], across.u, shear, change[1]));
}

// What a curved slip wall adds to the mirror image of the cell `inside`, to third order. Gas that follows a curve
// crosses the face, and is faster and less dense on the curve's inside (after Dadone and Grossman, AIAA J. 32, 1994).
fn turning(inside: Trace, wall_curvature: WallCurvature, span: real) -> Trace {
    let own = primitive(inside.value);
    let depth = wall_curvature.depth;
    let across = smooth_part(own, slope(own, inside.d_normal), depth);
    let along = smooth_part(own, slope(own, inside.d_tangent), span);
    let middle = wall_curvature.apex * (1.0 / 3.0);
    let state = advanced(advanced(own, across, 0.5 * depth), along, -middle);
    let first = turning_slope(state, across, along, wall_curvature, -0.5 * span);
    let second = turning_slope(state, across, along, wall_curvature, 0.5 * span);
    let mean = 0.5 * (first + second);
    let twist = (second - first) / span;

    // The normal momentum on the face is a parabola in s. By continuity, its second derivative across is -twist.
    let offset = mean_offset(wall_curvature, span);
    let momentum = state.density * state.v;
    let stretching = state.density * along.v + momentum * along.log_density;
    let squares = span * span * (1.0 / 24.0) + wall_curvature.apex * wall_curvature.apex * (1.0 / 6.0);
    let crossing = momentum * offset.y + stretching * wall_curvature.curvature * squares - state.density * across.u * offset.x;
    let crossing_slope = momentum * (wall_curvature.curvature + wall_curvature.curvature_slope * middle)
        + (2.0 * stretching - state.density * across.u) * wall_curvature.curvature * middle;
    let value = (mean + twist * (0.5 * wall_curvature.apex)) * depth;
    let d_normal = (mean + twist * middle) * 2.0;
    let d_tangent = twist * depth;

    let change = wall_curvature.curvature * depth * max(speed_squared(own) / sound_speed_squared(own), 1.0) * (1.0 / LARGEST_TURNING);
    let fraction = 1.0 / sqrt(sqrt(1.0 + (change * change) * (change * change)));
    return Trace(
        real4(value.x, 2.0 * crossing - 0.375 * twist.z * depth * depth, value.zw) * fraction,
        real4(d_normal.x, -twist.z * depth, d_normal.zw) * fraction,
        real4(d_tangent.x, 2.0 * crossing_slope, d_tangent.zw) * fraction,
    );
}
