//! The parts of the printed method that the default variant replaces.

use super::cell::Shape;
use super::gas::Trace;
use super::polynomial::{SIDE_ANGLES, Side, SideReader};
use super::real::{Real, Vec4};
use super::sides::Sides;
use std::f64::consts::SQRT_2;

/// The gradients of the cell's X and Y in x and y, times the square root of its area.
pub struct Metric<R> {
    x: [R; 2],
    y: [R; 2],
}

impl<R: Real> Metric<R> {
    #[inline(always)]
    pub fn new(first: &Side<R>, inverse_area: R) -> Self {
        let root = inverse_area.sqrt().recip();
        let [across, along] = first.stretch(inverse_area);
        let (nx, ny) = (first.normal.x * root, first.normal.y * root);
        Metric { x: [across * nx, across * ny], y: [first.skew * nx - along * ny, first.skew * ny + along * nx] }
    }

    #[inline(always)]
    fn gradient(&self, p: R, q: R) -> [R; 2] {
        [p * self.x[0] + q * self.y[0], p * self.x[1] + q * self.y[1]]
    }
}

#[inline(always)]
fn norm_squared<R: Real>([x, y]: [R; 2]) -> R {
    x * x + y * y
}

/// β = Σ |Ω|^(|α|-1) ∫(DᵅP)², in the user's units.
#[inline(always)]
pub fn dimensional_smoothness<R: Real, const N: usize>(
    metric: &Metric<R>,
    high: &[R; N],
    linear: &[[R; 2]; 3],
    unit_squared: f64,
) -> [R; 4] {
    let (xx, xy, yy) = ((high[2] + high[3]) * 2.0, high[4] * 2.0, (high[2] - high[3]) * 2.0);
    let (along_x, along_y) = (metric.gradient(xx, xy), metric.gradient(xy, yy));
    let (row_x, row_y) = (metric.gradient(along_x[0], along_y[0]), metric.gradient(along_x[1], along_y[1]));
    let first = norm_squared(metric.gradient(high[0], high[1])) + norm_squared(along_x) + norm_squared(along_y);
    let mut beta = [(first + norm_squared(row_x) + row_y[1].square()) * unit_squared; 4];
    for (j, &[x, y]) in linear.iter().enumerate() {
        beta[j + 1] = norm_squared(metric.gradient(x, y)) * unit_squared;
    }
    beta
}

/// The extra limiter: a constant wherever β₀ > 100·max βⱼ.
#[inline(always)]
pub fn beta_limit<R: Real, const N: usize>(high: &mut [R; N], beta: [R; 4]) {
    let rough = beta[0].above(beta[1].max(beta[2]).max(beta[3]) * 100.0);
    for term in high.iter_mut() {
        *term = R::select(rough, term.zero(), *term);
    }
}

/// Takes the derivatives from the least-squares quadratic through the six Gauss-point values.
/// In the cell's frame that fit is a Fourier sum over the three sides.
#[inline(always)]
pub fn refit<R: Real>(average: Vec4<R>, shape: &Shape<R>, out: &mut impl Sides<R>) {
    let (sides, all) = (&shape.sides, [out.get(0), out.get(1), out.get(2)]);
    let mut c = [average.zero(); 5];
    for (k, [cos, sin]) in SIDE_ANGLES.into_iter().enumerate() {
        let even = sides[k].normal.to_global((all[k][0].value + all[k][1].value).scale(0.5)) - average;
        c[0] = even.scale_add(cos * SQRT_2 / 3.0, c[0]);
        c[1] = even.scale_add(sin * SQRT_2 / 3.0, c[1]);
        c[2] = even.scale_add(1.0 / 6.0, c[2]);
    }
    for (k, [cos, sin]) in SIDE_ANGLES.into_iter().enumerate() {
        let odd = sides[k].normal.to_global((all[k][1].value - all[k][0].value).scale(0.5));
        let twist = c[1].scale_add(-SQRT_2 * cos, c[0].scale_add(SQRT_2 * sin, odd));
        c[3] = twist.scale_add(sin / 6.0, c[3]);
        c[4] = twist.scale_add(cos / 6.0, c[4]);
    }
    for (k, side) in sides.iter().enumerate() {
        let turned = side.turn_momenta(&c);
        let fitted = SideReader::new(k, side, shape.inverse_area, shape.size.constant(1.0)).traces(&turned);
        for (point, trace) in all[k].iter().enumerate() {
            out.set(k, point, Trace { value: trace.value, ..fitted[point] });
        }
    }
}
