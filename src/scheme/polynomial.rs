//! Polynomials in a cell's own frame, where every triangle is the same equilateral one.
//!
//! The frame (X, Y) has unit covariance. Side k faces the angle k·120° at distance √2, and its
//! Gauss points lie √2 either side of its middle. With z = X + iY, the basis has zero mean:
//!
//! ```text
//! X, Y,    |z|² - 2, Re z², Im z²,    (|z|² - 4)X, (|z|² - 4)Y, Re z³ + 1.6√2, Im z³
//! ```
//!
//! Turning it to another side only mixes the pairs, so one formula evaluates all three.

use super::gas::{Normal, Trace};
use super::real::{Real, Vec4};
use std::f64::consts::SQRT_2;

pub const QUADRATIC_TERMS: usize = 5;
pub const CUBIC_TERMS: usize = 9;
/// √24
pub const SIDE_LENGTH: f64 = 4.898979485566356;
const SINE_120: f64 = 0.8660254037844386;
/// Cosine and sine of each side's normal in the cell's frame.
pub const SIDE_ANGLES: [[f64; 2]; 3] = [[1.0, 0.0], [-0.5, SINE_120], [-0.5, -SINE_120]];

/// One side of a real cell.
#[derive(Clone, Copy, Debug)]
pub struct Side<R> {
    pub normal: Normal<R>,
    pub length: R,
    /// ∂Y/∂n in this side's frame: zero when the far corner is above the side's middle.
    pub skew: R,
}

impl<R: Real> Side<R> {
    /// ∂X/∂n and ∂Y/∂t
    #[inline(always)]
    pub fn stretch(&self, inverse_area: R) -> [R; 2] {
        [self.length * inverse_area * (1.5 * SQRT_2), self.length.constant(SIDE_LENGTH) / self.length]
    }

    /// A polynomial with its momenta in this side's frame.
    #[inline(always)]
    pub fn turn_momenta<const N: usize>(&self, polynomial: &[Vec4<R>; N]) -> [Vec4<R>; N] {
        let mut turned = *polynomial;
        for term in &mut turned {
            *term = self.normal.to_face(*term);
        }
        turned
    }
}

/// What evaluates a polynomial at one side's Gauss points.
///
/// Turning to the side is a cosine times [[1, tan], [-tan, 1]]. The cosine waits in the last factors.
#[derive(Clone, Copy)]
pub struct SideReader<R> {
    tangent: R,
    secant: R,
    value: R,
    across: R,
    skew: R,
    along: R,
}

/// The tangent, secant and cosine of each of [`SIDE_ANGLES`].
const TURNS: [[f64; 3]; 3] = [[0.0, 1.0, 1.0], [-2.0 * SINE_120, -2.0, -0.5], [2.0 * SINE_120, -2.0, -0.5]];

impl<R: Real> SideReader<R> {
    /// `gain` multiplies the whole polynomial.
    #[inline(always)]
    pub fn new(index: usize, side: &Side<R>, inverse_area: R, gain: R) -> Self {
        let ([tangent, secant, cosine], [across, along]) = (TURNS[index], side.stretch(inverse_area));
        let gain = gain * cosine;
        SideReader {
            tangent: gain.constant(tangent),
            secant: gain.constant(secant),
            value: gain * SQRT_2,
            across: gain * across,
            skew: gain * side.skew,
            along: gain * along,
        }
    }

    #[inline(always)]
    fn turn(&self, a: R, b: R) -> [R; 2] {
        [b.mul_add(self.tangent, a), (-a).mul_add(self.tangent, b)]
    }

    /// At the two Gauss points, less the cell's average.
    #[inline(always)]
    pub fn traces<const N: usize>(&self, polynomial: &[Vec4<R>; N]) -> [Trace<R>; 2] {
        let ([a, e], [b, f]) = (self.read::<N, 0>(polynomial), self.read::<N, 1>(polynomial));
        let ([c, g], [d, h]) = (self.read::<N, 2>(polynomial), self.read::<N, 3>(polynomial));
        [trace([a, b, c, d]), trace([e, f, g, h])]
    }

    /// One variable, which fits in registers: its value and its two derivatives at each point.
    #[inline(always)]
    fn read<const N: usize, const VARIABLE: usize>(&self, polynomial: &[Vec4<R>; N]) -> [[R; 3]; 2] {
        let mut c = [self.value; N];
        for (coefficient, term) in c.iter_mut().zip(polynomial) {
            *coefficient = term.to_array()[VARIABLE];
        }
        let ([gx, gy], [b, a], bowl) = (self.turn(c[0], c[1]), self.turn(c[4], c[3]), c[2] * self.secant);
        // Each quantity is its mean over the two points, plus or minus an odd part.
        let mut value = bowl.scale_add(SQRT_2, gx);
        let mut dx = (bowl + a).scale_add(2.0 * SQRT_2, gx);
        let mut dx_odd = b * (2.0 * SQRT_2);
        let mut dy = gy + dx_odd;
        let mut dy_odd = (bowl - a) * (2.0 * SQRT_2);
        let mut value_odd = dy;
        if let [_, _, _, _, _, cx, cy, re, im] = c[..] {
            let ([cx, cy], re, im) = (self.turn(cx, cy), re * self.secant, im * self.secant);
            value = re.scale_add(-2.4, value);
            value_odd = im.scale_add(4.0, value_odd);
            dx = cx.scale_add(4.0, dx);
            dx_odd = cy.scale_add(4.0, im.scale_add(12.0, dx_odd));
            dy = cy.scale_add(4.0, dy);
            dy_odd = cx.scale_add(4.0, re.scale_add(-12.0, dy_odd));
        }
        let (dy0, dy1) = (dy - dy_odd, dy + dy_odd);
        [
            [(value - value_odd) * self.value, (dx - dx_odd).mul_add(self.across, dy0 * self.skew), dy0 * self.along],
            [(value + value_odd) * self.value, (dx + dx_odd).mul_add(self.across, dy1 * self.skew), dy1 * self.along],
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
