// The dissipation of the flux at low Mach number, in a steady run. Twin of src/scheme/flux/low_mach.rs.

// The trace with its normal velocity `u` raised by `change`, at the same density and pressure.
fn accelerated(trace: Trace, u: real, change: real) -> Trace {
    let impulse = trace.value.x * change;
    return Trace(trace.value + real4(0.0, impulse, 0.0, impulse * (u + 0.5 * change)), trace.d_normal, trace.d_tangent);
}

// The two traces of a Gauss point, with their jump in normal velocity scaled by the larger of their Mach numbers.
fn low_mach_traces(left: Trace, right: Trace) -> Traces {
    let l = primitive(left.value);
    let r = primitive(right.value);
    let mach = sqrt(max(speed_squared(l) / sound_speed_squared(l), speed_squared(r) / sound_speed_squared(r)));
    let change = (r.u - l.u) * (0.5 - 0.5 * clamp(mach, LEAST_MACH, 1.0));
    return Traces(accelerated(left, l.u, change), accelerated(right, r.u, -change));
}

// The flux that upwinds slow gas along a layer, -½|u|(1 - |u|/c) times the jump. `squatness` is the face's length over
// the distance between its cells, so only the short faces of long cells get any.
fn layer_upwinding(squatness: real, left: real4, right: real4) -> real4 {
    let state = primitive(0.5 * (left + right));
    let speed = abs(state.u);
    return (left - right) * (0.5 * speed * max(1.0 - speed / sound_speed(state), 0.0) * max(1.0 - squatness, 0.0));
}
