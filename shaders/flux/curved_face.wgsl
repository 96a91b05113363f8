// Faces that stand for a curve: those of a curved wall, and those in the thin layers along it.
// Twin of src/scheme/flux/curved_face.rs.
//
// In a face's frame the curve is a parabola through the face's ends, and a positive curvature bulges against the
// normal.

// How far the curve lies beyond the Gauss points of a face whose length is `span`.
fn gauss_offset(span: real, curvature: real) -> real {
    return curvature * span * span * (-1.0 / 12.0);
}

// The curve's slope at the second Gauss point of a face whose length is `span`. The first point has the opposite slope.
fn gauss_tilt(span: real, curvature: real) -> real {
    return curvature * span * (0.5 / ROOT_3);
}

// In the face's frame, the normal of a curve that has this slope.
fn leaning(tilt: real) -> real2 {
    return real2(1.0, -tilt) / sqrt(1.0 + tilt * tilt);
}

// A layer's trace with its momenta in the frame of `lean`. Its derivatives already lie along and across the curve.
fn on_curve(lean: real2, trace: Trace) -> Trace {
    return Trace(to_face(lean, trace.value), to_face(lean, trace.d_normal), to_face(lean, trace.d_tangent));
}

// A flux through the curve as a flux for each length of the chord, in the chord's frame.
fn through_chord(flux: real4, tilt: real, widening: real) -> real4 {
    let longer = sqrt(1.0 + tilt * tilt);
    return real4(flux.x * longer, flux.y + flux.z * tilt, flux.z - flux.y * tilt, flux.w * longer) * (1.0 + widening);
}

// Carries a layer's solution at a Gauss point from the curve back to the chord. In axisymmetric flow the flux has been
// multiplied by `weight`, and the curve's radius exceeds the chord's by the fraction `widening`.
// The pressure stays on the chord, since the cells and their hoop stress are straight, and a uniform pressure must be
// steady.
fn back_to_chord(at: Evolution, tilt: real, weight: real, widening: real) -> Evolution {
    let lean = leaning(tilt);
    let push = real4(0.0, pressure(primitive(at.value)) * weight, 0.0, 0.0);
    return Evolution(
        through_chord(at.flux, tilt, widening) + (push - through_chord(push, tilt, widening)),
        through_chord(at.flux_change, tilt, widening),
        to_global(lean, at.value),
        to_global(lean, at.value_change),
    );
}
