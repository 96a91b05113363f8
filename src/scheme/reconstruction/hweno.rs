//! Nonlinear weights: the blend of one high-order polynomial with three linear ones, for one variable at a time.
//!
//! These are Eqs. 32 and 33, after Zhu and Qiu (SIAM J. Sci. Comput. 40, 2018). Stencil 0 is the large one.

use super::polynomial::CUBIC_TERMS;
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::Real;
use crate::twin::constants::shared;

shared! {
    /// 6√3, the area of the cell in its own frame.
    pub const FRAME_AREA: f64 = 10.392304845413264;
    /// The linear weight γⱼ of each sub-stencil. The large stencil has the remaining γ₀ = 0.97.
    const SUB_WEIGHT: f64 = 0.01;
    const EPSILON: f64 = 1e-8;
    /// ε at order 4. At a smooth extremum one sub-stencil is nearly flat, and with `EPSILON` the error from its weight
    /// would outgrow the cubic's.
    const CUBIC_EPSILON: f64 = 1e-4;
    /// The weights fade to the linear ones as a stencil's variation falls through this range, times √ε.
    /// By then they move a trace by under 2% of the difference between neighbours, and most of the work can be saved.
    const WEIGHTS_FADE: [f64; 2] = [0.02, 0.08];
    /// The weight of a quadratic term in β: its mean square gradient is 8, and its second derivatives add the area
    /// times that. The mixed derivative counts twice, so that β does not depend on the cell's orientation.
    pub const CURVATURE_WEIGHT: f64 = 8.0 * (1.0 + FRAME_AREA);
    /// A cap on each factor of σ, which keeps σ/ε within single precision.
    const SPREAD_CEILING: f64 = 1e12;
    /// The cubic terms are halved when their mean square gradient is this fraction of the quadratic's.
    const CUBIC_TOLERANCE: f64 = 0.1;
}

/// The unit of the smoothness indicator β: the square of a variable's local magnitude, over [`FRAME_AREA`].
#[derive(Clone, Copy, Debug)]
pub struct BetaUnit<R> {
    pub size: R,
    pub inverse: R,
}

/// The smoothness indicators, per unit area of the cell's frame: β₀ of the high-order polynomial, and β₁ to β₃ of the
/// linear ones. Each is a sum of squares, in which cubic coefficients take `CURVATURE_WEIGHT` as quadratic ones do.
#[inline(always)]
pub fn smoothness<R: Real, const N: usize>(high: &[R; N], linear: &[[R; 2]; 3]) -> [R; 4] {
    let mut curvature = high[2] * high[2];
    for &term in &high[3..] {
        curvature = fused!(curvature + term * term);
    }
    let mut beta = [fused!(curvature * CURVATURE_WEIGHT + high[0] * high[0] + high[1] * high[1]); 4];
    for (j, &[x, y]) in linear.iter().enumerate() {
        beta[j + 1] = fused!(x * x + y * y);
    }
    beta
}

#[inline(always)]
fn epsilon(terms: usize) -> f64 {
    if terms == CUBIC_TERMS { CUBIC_EPSILON } else { EPSILON }
}

/// The fraction of the global smoothness indicator σ that a cell keeps, from the squared relative variation over its
/// stencil. A smooth cell keeps none, and so takes the linear weights.
#[inline(always)]
pub fn troubled_fraction<R: Real>(terms: usize, variation: R) -> R {
    (variation * (1.0 / epsilon(terms).sqrt())).ramp(WEIGHTS_FADE)
}

/// rⱼ = σ/(ε + βⱼ) for each stencil of a polynomial with `terms` terms. Eq. 32 is then ωⱼ = γⱼ(1 + rⱼ).
#[inline(always)]
pub fn weight_ratios<R: Real>(terms: usize, beta: [R; 4], unit: BetaUnit<R>) -> [R; 4] {
    let (d1, d2, d3) = (beta[0] - beta[1], beta[0] - beta[2], beta[0] - beta[3]);
    // The global indicator σ is spread²/unit, which leaves each ratio without a unit.
    let spread = (d1 + d2).abs() + (d2 + d3).abs() + (d3 + d1).abs();
    let sigma = (spread * unit.inverse).at_most(SPREAD_CEILING) * spread.min(unit.size * SPREAD_CEILING);
    let epsilon = unit.size * epsilon(terms);
    [sigma / (beta[0] + epsilon), sigma / (beta[1] + epsilon), sigma / (beta[2] + epsilon), sigma / (beta[3] + epsilon)]
}

/// Replaces `high` with the polynomial R of Eq. 33.
///
/// With the weights of Eq. 32, and γ for the sub-stencils' common linear weight, R is the weighted mean of
/// the high-order polynomial, by (1 + r₀)/γ, and of each linear one, by rⱼ - r₀.
#[inline(always)]
pub fn blend<R: Real, const N: usize>(high: &mut [R; N], linear: &[[R; 2]; 3], [r0, r1, r2, r3]: [R; 4]) {
    let (high_weight, weights) = (fused!(r0 * (1.0 / SUB_WEIGHT) + 1.0 / SUB_WEIGHT), [r1 - r0, r2 - r0, r3 - r0]);
    // The brackets let most of the sum run while the last ratio's division does.
    let norm = (weights[0] + weights[1] + (weights[2] + high_weight)).recip();
    for (axis, term) in high[..2].iter_mut().enumerate() {
        let mut sum = *term * high_weight;
        for j in 0..3 {
            sum = fused!(sum + linear[j][axis] * weights[j]);
        }
        *term = sum * norm;
    }
    for term in &mut high[2..] {
        *term = *term * (high_weight * norm);
    }
}

/// The second-order reconstruction: minmod over the three linear gradients, across and along the side at this angle.
#[inline(always)]
pub fn minmod<R: Real, const N: usize>(high: &mut [R; N], linear: &[[R; 2]; 3], [cos, sin]: [f64; 2]) {
    let zero = high[0].zero();
    let mut limited = [zero; 2];
    for (slope, [a, b]) in limited.iter_mut().zip([[cos, sin], [-sin, cos]]) {
        let mut parts = [zero; 3];
        for j in 0..3 {
            parts[j] = fused!(linear[j][0] * a + linear[j][1] * b);
        }
        *slope = parts[0].min(parts[1]).min(parts[2]).max(zero) + parts[0].max(parts[1]).max(parts[2]).min(zero);
    }
    *high = [zero; N];
    high[0] = fused!(limited[0] * cos - limited[1] * sin);
    high[1] = fused!(limited[0] * sin + limited[1] * cos);
}

/// The fraction of the cubic terms to keep, from the sums of squares of the coefficients of each degree. In smooth flow
/// `ratio` is O(h²) or less, even at an extremum; with a jump in the outer stencil it is of order one or more.
#[inline(always)]
pub fn cubic_fraction<R: Real>(third: R, second: R, first: R) -> R {
    // The factors 40, 8 and 1 are about the mean square gradients of the basis functions of each degree.
    let ratio = (third * 40.0 / (fused!(8.0 * second + first) * CUBIC_TOLERANCE + EPSILON)).at_most(1e6);
    (ratio.square() + 1.0).recip()
}
