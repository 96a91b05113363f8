//! Polynomials in a cell's own frame, where every triangle is the same equilateral one.
//!
//! The frame (X, Y) has unit covariance. Side k faces the angle k·120° at distance √2, and its
//! Gauss points (Eq. 4) lie √2 either side of its middle. A polynomial is the cell's average plus a sum over a
//! basis of zero mean, as in Eqs. 29 and 30. With z = X + iY, that basis is
//!
//! ```text
//! x  y    radial    re     im       cubic_x      cubic_y      cubic_re         cubic_im
//! X, Y,   |z|² - 2, Re z², Im z²,   (|z|² - 4)X, (|z|² - 4)Y, Re z³ + 1.6√2,   Im z³
//! ```
//!
//! Turning the frame to another side only mixes the pairs, so one formula evaluates all three sides.

use crate::scheme::frame::{Normal, Trace};
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::twin::constants::shared;
use crate::twin::rows::row;

pub const QUADRATIC_TERMS: usize = 5;
pub const CUBIC_TERMS: usize = 9;
const SINE_120: f64 = 0.8660254037844386;

shared! {
    pub const ROOT_2: f64 = std::f64::consts::SQRT_2;
    pub const ROOT_3: f64 = 1.7320508075688772;
    /// √24, the length of each side in the cell's frame.
    pub const SIDE_LENGTH: f64 = 4.898979485566356;
    /// The cosine and sine of each side's normal in the cell's frame.
    const ANGLE_0: [f64; 2] = [1.0, 0.0];
    const ANGLE_1: [f64; 2] = [-0.5, SINE_120];
    const ANGLE_2: [f64; 2] = [-0.5, -SINE_120];
}

pub const SIDE_ANGLES: [[f64; 2]; 3] = [ANGLE_0, ANGLE_1, ANGLE_2];
/// The tangent, secant and cosine of each of [`SIDE_ANGLES`].
const TURNS: [[f64; 3]; 3] = [[0.0, 1.0, 1.0], [-2.0 * SINE_120, -2.0, -0.5], [2.0 * SINE_120, -2.0, -0.5]];

row! {
    /// The geometry of one side of a cell in the mesh.
    pub struct Side<R> {
        pub normal: Normal<R>,
        pub length: R,
        /// ∂Y/∂n in this side's frame: zero when the far corner is above the side's middle.
        pub skew: R,
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Shape<R> {
    pub sides: [Side<R>; 3],
    pub inverse_area: R,
    /// The cell size h = 4·area/perimeter.
    pub size: R,
}

/// Storage for a cell's traces: two for each side, in the order of its Gauss points.
pub trait CellTraces<R> {
    fn get(&self, side: usize) -> [Trace<R>; 2];
    fn set(&mut self, side: usize, point: usize, trace: Trace<R>);
}

impl<R: Real> CellTraces<R> for [[Trace<R>; 2]; 3] {
    fn get(&self, side: usize) -> [Trace<R>; 2] {
        self[side]
    }
    fn set(&mut self, side: usize, point: usize, trace: Trace<R>) {
        self[side][point] = trace;
    }
}

/// ∂X/∂n and ∂Y/∂t in a side's frame. The centroid lies √2 from the side there, and 2·area/(3·length) in the mesh.
#[inline(always)]
pub fn stretch<R: Real>(side: &Side<R>, inverse_area: R) -> [R; 2] {
    [side.length * inverse_area * (1.5 * ROOT_2), side.length.constant(SIDE_LENGTH) / side.length]
}

/// Rotates a polynomial's momenta into the frame of a normal.
#[inline(always)]
pub fn polynomial_to_face<R: Real, const N: usize>(normal: Normal<R>, polynomial: &[Vec4<R>; N]) -> [Vec4<R>; N] {
    let mut turned = *polynomial;
    for term in &mut turned {
        *term = normal.to_face(*term);
    }
    turned
}

/// The factors that evaluate a polynomial at one side's Gauss points.
///
/// The rotation to the side is a cosine times [[1, tan], [-tan, 1]]. To spare products, the cosine is folded into the
/// last factors, and the terms that do not rotate are multiplied by the secant.
#[derive(Clone, Copy)]
pub struct SideEvaluator<R> {
    tan: R,
    secant: R,
    /// The last factors of a value, of ∂/∂X and ∂/∂Y in the normal derivative, and of ∂/∂Y in the tangential one.
    value: R,
    dx_dn: R,
    skew: R,
    dy_dt: R,
}

impl<R: Real> SideEvaluator<R> {
    #[inline(always)]
    pub fn new(index: usize, side: &Side<R>, inverse_area: R) -> Self {
        let ([tan, secant, cosine], [dx_dn, dy_dt]) = (TURNS[index], stretch(side, inverse_area));
        SideEvaluator {
            tan: dx_dn.constant(tan),
            secant: dx_dn.constant(secant),
            value: dx_dn.constant(cosine * ROOT_2),
            dx_dn: dx_dn * cosine,
            skew: side.skew * cosine,
            dy_dt: dy_dt * cosine,
        }
    }

    #[inline(always)]
    fn rotate(&self, a: R, b: R) -> [R; 2] {
        [fused!(a + b * self.tan), fused!(b - a * self.tan)]
    }

    /// The polynomial's traces at the side's two Gauss points. Their values leave out the cell's average.
    #[inline(always)]
    pub fn traces<const N: usize>(&self, polynomial: &[Vec4<R>; N]) -> [Trace<R>; 2] {
        let ([a, e], [b, f]) = (self.evaluate::<N, 0>(polynomial), self.evaluate::<N, 1>(polynomial));
        let ([c, g], [d, h]) = (self.evaluate::<N, 2>(polynomial), self.evaluate::<N, 3>(polynomial));
        [trace([a, b, c, d]), trace([e, f, g, h])]
    }

    /// One variable's value and two derivatives at (X, Y) = (√2, ∓√2). One variable at a time fits in registers.
    #[inline(always)]
    fn evaluate<const N: usize, const VARIABLE: usize>(&self, polynomial: &[Vec4<R>; N]) -> [[R; 3]; 2] {
        let mut c = [self.value; N];
        for (coefficient, term) in c.iter_mut().zip(polynomial) {
            *coefficient = term.to_array()[VARIABLE];
        }
        // z² turns through twice the angle, which for a multiple of 120° is its opposite. Swapping the pair does that.
        let ([x, y], [im, re], radial) = (self.rotate(c[0], c[1]), self.rotate(c[4], c[3]), c[2] * self.secant);
        // At the two Gauss points, each quantity is a mean plus or minus an odd part.
        // `value` and `value_odd` are held divided by √2, which `self.value` restores.
        let mut value = fused!(x + radial * ROOT_2);
        let mut dx = fused!(x + (radial + re) * (2.0 * ROOT_2));
        let mut dx_odd = im * (2.0 * ROOT_2);
        let mut dy = y + dx_odd;
        let mut dy_odd = (radial - re) * (2.0 * ROOT_2);
        let mut value_odd = dy;
        if let [_, _, _, _, _, cubic_x, cubic_y, cubic_re, cubic_im] = c[..] {
            // At the Gauss points |z|² = 4, Re z³ = -4√2 and Im z³ = ∓4√2.
            let ([x, y], re, im) = (self.rotate(cubic_x, cubic_y), cubic_re * self.secant, cubic_im * self.secant);
            value = fused!(value - 2.4 * re);
            value_odd = fused!(value_odd + 4.0 * im);
            dx = fused!(dx + 4.0 * x);
            dx_odd = fused!(dx_odd + 4.0 * y + 12.0 * im);
            dy = fused!(dy + 4.0 * y);
            dy_odd = fused!(dy_odd + 4.0 * x - 12.0 * re);
        }
        let (dy0, dy1) = (dy - dy_odd, dy + dy_odd);
        [
            [(value - value_odd) * self.value, fused!((dx - dx_odd) * self.dx_dn + dy0 * self.skew), dy0 * self.dy_dt],
            [(value + value_odd) * self.value, fused!((dx + dx_odd) * self.dx_dn + dy1 * self.skew), dy1 * self.dy_dt],
        ]
    }
}

#[inline(always)]
fn trace<R: Real>([a, b, c, d]: [[R; 3]; 4]) -> Trace<R> {
    Trace {
        value: Vec4(a[0], b[0], c[0], d[0]),
        d_normal: Vec4(a[1], b[1], c[1], d[1]),
        d_tangent: Vec4(a[2], b[2], c[2], d[2]),
    }
}
