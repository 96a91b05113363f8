//! Nonlinear weights: the blend of one high-order polynomial with three linear ones
//! (Zhu and Qiu, SIAM J. Sci. Comput. 40, 2018), for one variable at a time.

use super::polynomial::CUBIC_TERMS;
use super::real::Real;

/// 6√3: the area of the cell in its own frame.
pub const FRAME_AREA: f64 = 10.392304845413264;
/// The linear weight of each sub-stencil; the large stencil has the remaining 0.97.
const SUB_WEIGHT: f64 = 0.01;
const EPSILON: f64 = 1e-8;
/// At a smooth crest one sub-stencil is nearly flat. With the smaller ε its weight would outgrow the cubic's error.
const CUBIC_EPSILON: f64 = 1e-4;
/// The weights fade to the linear ones as a stencil's variation falls through this range, times √ε.
/// By then they move a trace by under 2% of a step, and most of the reconstruction's work can be saved.
const CALM: [f64; 2] = [0.02, 0.08];
/// What the terms above the first degree count for in β.
pub const CURVATURE_WEIGHT: f64 = 8.0 * (1.0 + FRAME_AREA);
/// Keeps σ/ε within single precision.
const SPREAD_CEILING: f64 = 1e12;

/// The square of a variable's local size over [`FRAME_AREA`], which frees β of units.
#[derive(Clone, Copy)]
pub struct Unit<R> {
    pub size: R,
    pub inverse: R,
}

/// β of the high-order polynomial, then of the three linear ones, in the cell's frame and times a [`Unit`].
#[inline(always)]
pub fn smoothness<R: Real, const N: usize>(high: &[R; N], linear: &[[R; 2]; 3]) -> [R; 4] {
    let mut curvature = high[2] * high[2];
    for &term in &high[3..] {
        curvature = term.mul_add(term, curvature);
    }
    let mut beta = [curvature.scale_add(CURVATURE_WEIGHT, high[0].mul_add(high[0], high[1] * high[1])); 4];
    for (j, &[x, y]) in linear.iter().enumerate() {
        beta[j + 1] = x.mul_add(x, y * y);
    }
    beta
}

#[inline(always)]
fn epsilon(terms: usize) -> f64 {
    if terms == CUBIC_TERMS { CUBIC_EPSILON } else { EPSILON }
}

/// The share of σ that a cell keeps, from the relative variation in its stencil, squared.
#[inline(always)]
pub fn roughness<R: Real>(terms: usize, variation: R) -> R {
    (variation * (1.0 / epsilon(terms).sqrt())).ramp(CALM)
}

/// σ/(ε + βⱼ) for each stencil of a polynomial with `terms` terms: its weight is γⱼ times one more than that.
#[inline(always)]
pub fn boosts<R: Real>(terms: usize, b: [R; 4], unit: Unit<R>) -> [R; 4] {
    let (d1, d2, d3) = (b[0] - b[1], b[0] - b[2], b[0] - b[3]);
    let spread = (d1 + d2).abs() + (d2 + d3).abs() + (d3 + d1).abs();
    let sigma = (spread * unit.inverse).at_most(SPREAD_CEILING) * spread.min(unit.size * SPREAD_CEILING);
    let epsilon = unit.size * epsilon(terms);
    [sigma / (b[0] + epsilon), sigma / (b[1] + epsilon), sigma / (b[2] + epsilon), sigma / (b[3] + epsilon)]
}

/// Replaces `high` with the weighted polynomial. The linear ones enter through their excess over it.
#[inline(always)]
pub fn blend<R: Real, const N: usize>(high: &mut [R; N], linear: &[[R; 2]; 3], [large, a, b, c]: [R; 4]) {
    let excess = [a - large, b - large, c - large];
    // The sum over the linear polynomials is under way while the last division is.
    let own = large.scale_add(1.0 / SUB_WEIGHT, large.constant(1.0 / SUB_WEIGHT));
    let norm = (excess[0] + excess[1] + (excess[2] + own)).recip();
    for (axis, term) in high[..2].iter_mut().enumerate() {
        let mut sum = *term * own;
        for j in 0..3 {
            sum = linear[j][axis].mul_add(excess[j], sum);
        }
        *term = sum * norm;
    }
    for term in &mut high[2..] {
        *term = *term * (own * norm);
    }
}

/// The second-order baseline: minmod over the three gradients, across and along one side.
#[inline(always)]
pub fn minmod<R: Real, const N: usize>(high: &mut [R; N], linear: &[[R; 2]; 3], [cos, sin]: [f64; 2]) {
    let zero = high[0].zero();
    let mut limited = [zero; 2];
    for (slot, [a, b]) in limited.iter_mut().zip([[cos, sin], [-sin, cos]]) {
        let mut parts = [zero; 3];
        for j in 0..3 {
            parts[j] = linear[j][0].scale_add(a, linear[j][1] * b);
        }
        *slot = parts[0].min(parts[1]).min(parts[2]).max(zero) + parts[0].max(parts[1]).max(parts[2]).min(zero);
    }
    *high = [zero; N];
    high[0] = limited[0].scale_add(cos, limited[1] * -sin);
    high[1] = limited[0].scale_add(sin, limited[1] * cos);
}

/// The cubic terms are halved when their mean square gradient is this share of the quadratic's.
const CUBIC_TOLERANCE: f64 = 0.1;

/// How much of the step from the quadratic to the cubic to take, from the sums of squares of the
/// coefficients of each degree. In smooth flow the ratio below is O(h²) or less, even at a crest;
/// with a jump in the wide stencil it is of order one or more.
#[inline(always)]
pub fn cubic_share<R: Real>(third: R, second: R, first: R) -> R {
    let ratio = (third * 40.0 / (second.scale_add(8.0, first) * CUBIC_TOLERANCE + EPSILON)).at_most(1e6);
    (ratio.square() + 1.0).recip()
}
