//! The frame of a face, and the traces that are given in it.
//!
//! In a face's frame, x and u lie along its normal, and y and v along its tangent.

use super::number::fused::fused;
use super::number::real::{Real, Vec4};
use crate::twin::rows::Field;

/// The conserved variables and their derivatives at a point, in the frame of a face.
#[derive(Clone, Copy, Debug)]
pub struct Trace<R> {
    pub value: Vec4<R>,
    pub d_normal: Vec4<R>,
    pub d_tangent: Vec4<R>,
}

/// A unit normal. Its tangent points a quarter turn anticlockwise.
#[derive(Clone, Copy, Debug)]
pub struct Normal<R> {
    pub x: R,
    pub y: R,
}

impl Field for Normal<f64> {
    const WIDTH: usize = 2;
    const WGSL_TYPE: &str = "real2";
    fn push(&self, numbers: &mut Vec<f64>) {
        numbers.extend([self.x, self.y]);
    }
}

impl<R: Real> Normal<R> {
    /// A vector's parts along the normal and along the tangent.
    #[inline(always)]
    pub fn resolve(self, u: R, v: R) -> [R; 2] {
        [fused!(u * self.x + v * self.y), fused!(v * self.x - u * self.y)]
    }

    /// Rotates the momenta from x and y into a face's frame. This is the rotation T that follows Eq. 5.
    #[inline(always)]
    pub fn to_face(self, w: Vec4<R>) -> Vec4<R> {
        let [normal, tangent] = self.resolve(w.1, w.2);
        Vec4(w.0, normal, tangent, w.3)
    }

    #[inline(always)]
    pub fn to_global(self, w: Vec4<R>) -> Vec4<R> {
        self.opposite().to_face(w)
    }

    /// The normal whose rotation is the inverse of this normal's.
    #[inline(always)]
    pub fn opposite(self) -> Self {
        Normal { x: self.x, y: -self.y }
    }

    /// The direction in x and y whose components in this normal's frame are `local`.
    #[inline(always)]
    pub fn composed(self, local: Self) -> Self {
        let [x, y] = self.opposite().resolve(local.x, local.y);
        Normal { x, y }
    }

    /// Rotates a value, and its derivatives along two axes, into this normal's frame.
    #[inline(always)]
    pub fn trace_to_face(self, trace: &Trace<R>) -> Trace<R> {
        Trace {
            value: self.to_face(trace.value),
            d_normal: self.to_face(trace.d_normal * self.x + trace.d_tangent * self.y),
            d_tangent: self.to_face(trace.d_tangent * self.x - trace.d_normal * self.y),
        }
    }
}

impl<R: Real> Trace<R> {
    #[inline(always)]
    pub fn constant(value: Vec4<R>) -> Self {
        Trace { value, d_normal: value.zero(), d_tangent: value.zero() }
    }

    /// The trace as the other cell sees it, in a frame that is rotated by 180°.
    #[inline(always)]
    pub fn turned(self) -> Self {
        let Trace { value: w, d_normal: n, d_tangent: t } = self;
        Trace {
            value: Vec4(w.0, -w.1, -w.2, w.3),
            d_normal: Vec4(-n.0, n.1, n.2, -n.3),
            d_tangent: Vec4(-t.0, t.1, t.2, -t.3),
        }
    }
}
