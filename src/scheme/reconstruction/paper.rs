//! The parts of the printed method that the default variant replaces.

use super::polynomial::{CellTraces, ROOT_2, SIDE_ANGLES, Shape, Side, SideEvaluator, polynomial_to_face, stretch};
use crate::scheme::frame::Trace;
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::twin::constants::shared;

shared! {
    /// The extra limiter acts where β₀ exceeds the largest βⱼ by this factor.
    const BETA_LIMIT: f64 = 100.0;
}

/// The gradients of the cell's X and Y in x and y, times the square root of its area.
#[derive(Debug)]
pub struct Metric<R> {
    x: [R; 2],
    y: [R; 2],
}

/// Builds the metric from the cell's first side, whose frame is the cell's own.
#[inline(always)]
pub fn new_metric<R: Real>(first: &Side<R>, inverse_area: R) -> Metric<R> {
    let root = inverse_area.sqrt().recip();
    let [across, along] = stretch(first, inverse_area);
    let (nx, ny) = (first.normal.x * root, first.normal.y * root);
    Metric { x: [across * nx, across * ny], y: [first.skew * nx - along * ny, first.skew * ny + along * nx] }
}

/// The gradient in x and y of a function whose gradient in the cell's frame is (p, q).
#[inline(always)]
pub fn metric_gradient<R: Real>(metric: &Metric<R>, p: R, q: R) -> [R; 2] {
    [p * metric.x[0] + q * metric.y[0], p * metric.x[1] + q * metric.y[1]]
}

#[inline(always)]
fn length_squared<R: Real>([x, y]: [R; 2]) -> R {
    x * x + y * y
}

/// The printed β = Σ |Ω|^(|α|-1) ∫(DᵅP)², which comes before Eq. 32, in the user's units.
#[inline(always)]
pub fn dimensional_smoothness<R: Real, const N: usize>(
    metric: &Metric<R>,
    high: &[R; N],
    linear: &[[R; 2]; 3],
    unit_squared: f64,
) -> [R; 4] {
    let (xx, xy, yy) = ((high[2] + high[3]) * 2.0, high[4] * 2.0, (high[2] - high[3]) * 2.0);
    // These are how the gradient changes along X and along Y, and then the rows of the Hessian in x and y.
    let (along_x, along_y) = (metric_gradient(metric, xx, xy), metric_gradient(metric, xy, yy));
    let (row_x, row_y) =
        (metric_gradient(metric, along_x[0], along_y[0]), metric_gradient(metric, along_x[1], along_y[1]));
    let first =
        length_squared(metric_gradient(metric, high[0], high[1])) + length_squared(along_x) + length_squared(along_y);
    let mut beta = [(first + length_squared(row_x) + row_y[1].square()) * unit_squared; 4];
    for (j, &[x, y]) in linear.iter().enumerate() {
        beta[j + 1] = length_squared(metric_gradient(metric, x, y)) * unit_squared;
    }
    beta
}

/// The extra limiter of Section 4.3, which makes the polynomial a constant wherever β₀ > 100·max βⱼ.
#[inline(always)]
pub fn beta_limit<R: Real, const N: usize>(high: &mut [R; N], beta: [R; 4]) {
    let troubled = beta[0].above(beta[1].max(beta[2]).max(beta[3]) * BETA_LIMIT);
    for term in high.iter_mut() {
        *term = R::select(troubled, term.zero(), *term);
    }
}

/// The least-squares quadratic through the six Gauss-point values (Section 4.2), which in the cell's frame is a Fourier
/// sum over the sides. `even` is the mean of each side's two values less the average, and `odd` is half their
/// difference.
#[inline(always)]
pub fn six_point_fit<R: Real>(even: [Vec4<R>; 3], odd: [Vec4<R>; 3]) -> [Vec4<R>; 5] {
    let [mut x, mut y, mut radial, mut re, mut im] = [even[0].zero(); 5];
    for (even, [cos, sin]) in even.into_iter().zip(SIDE_ANGLES) {
        x = fused!(x + even * (cos * ROOT_2 / 3.0));
        y = fused!(y + even * (sin * ROOT_2 / 3.0));
        radial = fused!(radial + even * (1.0 / 6.0));
    }
    for (odd, [cos, sin]) in odd.into_iter().zip(SIDE_ANGLES) {
        // What the gradient leaves of the odd part belongs to the two harmonic terms.
        let twist = fused!(odd - y * (ROOT_2 * cos) + x * (ROOT_2 * sin));
        re = fused!(re + twist * (sin / 6.0));
        im = fused!(im + twist * (cos / 6.0));
    }
    [x, y, radial, re, im]
}

/// Keeps the values of a cell's traces, and takes their derivatives from [`six_point_fit`].
/// In WGSL, `shaders/kernels/polynomials.wgsl` does this as it reads them.
#[inline(always)]
pub fn refit<R: Real>(average: Vec4<R>, shape: &Shape<R>, out: &mut impl CellTraces<R>) {
    let all = [out.get(0), out.get(1), out.get(2)];
    let (mut even, mut odd) = ([average; 3], [average; 3]);
    for (k, (side, [first, second])) in shape.sides.iter().zip(&all).enumerate() {
        even[k] = side.normal.to_global((first.value + second.value) * 0.5) - average;
        odd[k] = side.normal.to_global((second.value - first.value) * 0.5);
    }
    let quadratic = six_point_fit(even, odd);
    for (k, side) in shape.sides.iter().enumerate() {
        let evaluator = SideEvaluator::new(k, side, shape.inverse_area);
        let fitted = evaluator.traces(&polynomial_to_face(side.normal, &quadratic));
        for (point, trace) in all[k].iter().enumerate() {
            out.set(k, point, Trace { value: trace.value, ..fitted[point] });
        }
    }
}
