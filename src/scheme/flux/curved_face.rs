//! Faces that stand for a curve: those of a curved wall, and those in the thin layers along it.
//!
//! Wall coordinates give such a face's traces on the curve, where the velocity follows the wall. Through the chord,
//! that velocity would blow or suck by the direction of the layer's diagonals.
//! So the flux is taken along the curve's normals.
//! In a face's frame the curve is a parabola through the face's ends, and a positive curvature bulges against the
//! normal.

use super::evolve::Evolution;
use crate::scheme::frame::{Normal, Trace};
use crate::scheme::gas::Gas;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::reconstruction::polynomial::ROOT_3;
use crate::twin::rows::row;

row! {
    /// How an inner face lies to the nearest no-slip wall.
    pub struct FaceLayer<R> {
        /// The curvature of the face's layer, which is zero where the cells are not fitted in wall coordinates.
        pub curvature: R,
        /// The direction along the wall, in the face's frame.
        pub along_wall: Normal<R>,
        /// The weight of nose mixing: Newton's cos² of the wall's angle to the stream, and zero in its lee.
        pub windward: R,
    }
}

/// How far the curve lies beyond the Gauss points of a face of this length.
#[inline(always)]
pub fn gauss_offset<R: Real>(length: R, curvature: R) -> R {
    curvature * length.square() * (-1.0 / 12.0)
}

/// The curve's slope at the second Gauss point of a face of this length. The first point has the opposite slope.
#[inline(always)]
pub fn gauss_tilt<R: Real>(length: R, curvature: R) -> R {
    curvature * length * (0.5 / ROOT_3)
}

/// In the face's frame, the normal of a curve that has this slope.
#[inline(always)]
pub fn leaning<R: Real>(tilt: R) -> Normal<R> {
    let cosine = (tilt.square() + 1.0).sqrt().recip();
    Normal { x: cosine, y: -tilt * cosine }
}

/// A layer's trace with its momenta in the frame of `lean`. Its derivatives already lie along and across the curve.
#[inline(always)]
pub fn on_curve<R: Real>(lean: Normal<R>, trace: &Trace<R>) -> Trace<R> {
    Trace {
        value: lean.to_face(trace.value),
        d_normal: lean.to_face(trace.d_normal),
        d_tangent: lean.to_face(trace.d_tangent),
    }
}

/// A flux through the curve as a flux for each length of the chord, in the chord's frame.
#[inline(always)]
pub fn through_chord<R: Real>(flux: Vec4<R>, tilt: R, widening: R) -> Vec4<R> {
    let stretch = (tilt.square() + 1.0).sqrt();
    Vec4(flux.0 * stretch, flux.1 + flux.2 * tilt, flux.2 - flux.1 * tilt, flux.3 * stretch) * (widening + 1.0)
}

/// Carries a layer's solution at a Gauss point from the curve back to the chord. In axisymmetric flow the flux has been
/// multiplied by `weight`, and the curve's radius exceeds the chord's by the fraction `widening`.
///
/// The pressure stays on the chord, since the cells and their hoop stress are straight, and a uniform pressure must be
/// steady.
#[inline(always)]
pub fn back_to_chord<R: Real>(gas: &Gas, at: &Evolution<R>, tilt: R, weight: R, widening: R) -> Evolution<R> {
    let (lean, zero) = (leaning(tilt), tilt.zero());
    let pressure = Vec4(zero, gas.primitive(at.value).pressure() * weight, zero, zero);
    Evolution {
        flux: through_chord(at.flux, tilt, widening) + (pressure - through_chord(pressure, tilt, widening)),
        flux_change: through_chord(at.flux_change, tilt, widening),
        value: lean.to_global(at.value),
        value_change: lean.to_global(at.value_change),
    }
}
