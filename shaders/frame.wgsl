// The frame of a face, and the traces that are given in it. Twin of src/scheme/frame.rs.
//
// In a face's frame, u lies along its normal and v along its tangent.

// The conserved variables and their derivatives at a point, in the frame of a face.
struct Trace {
    value: real4,
    d_normal: real4,
    d_tangent: real4,
}

// A vector's parts along a normal and along its tangent.
fn resolve(normal: real2, u: real, v: real) -> real2 {
    return real2(u * normal.x + v * normal.y, v * normal.x - u * normal.y);
}

// Rotates the momenta from x and y into a face's frame. This is the rotation T that follows Eq. 5.
fn to_face(normal: real2, w: real4) -> real4 {
    return real4(w.x, resolve(normal, w.y, w.z), w.w);
}

fn to_global(normal: real2, w: real4) -> real4 {
    return to_face(real2(normal.x, -normal.y), w);
}

// Rotates a value, and its derivatives along two axes, into the normal's frame.
fn trace_to_face(normal: real2, trace: Trace) -> Trace {
    let slopes = along_and_across(trace.d_normal, trace.d_tangent, normal);
    return Trace(to_face(normal, trace.value), to_face(normal, slopes.a), to_face(normal, slopes.b));
}

// The direction in x and y whose components in the normal's frame are `local`.
fn composed(normal: real2, local: real2) -> real2 {
    return resolve(opposite(normal), local.x, local.y);
}

fn constant_trace(value: real4) -> Trace {
    return Trace(value, real4(), real4());
}

// The trace as the other cell sees it, in a frame that is rotated by 180°.
fn turned(trace: Trace) -> Trace {
    const FLIP = real4(1.0, -1.0, -1.0, 1.0);
    return Trace(trace.value * FLIP, -trace.d_normal * FLIP, -trace.d_tangent * FLIP);
}
