//! Axisymmetric flow, where y is the radius r and each cell is annular.
//!
//! ```text
//! d/dt ∫W·r dA + ∮F·n·r ds = ∫(0, 0, p - τθθ, 0) dA
//! ```
//!
//! Averages are weighted by r, and slopes stay plain means over the triangle.

use super::flux::evolve::Evolution;
use super::frame::{Normal, Trace};
use super::gas::Gas;
use super::number::real::{Real, Vec4};
use super::reconstruction::polynomial::{ROOT_2, ROOT_3, SIDE_ANGLES, Side, stretch};
use super::stabilisation::positivity::safe_fraction;
use crate::twin::rows::row;

row! {
    /// A cell's distance from the axis.
    pub struct Annulus<R> {
        /// The radius of each side's midpoint, over the centroid's radius. The ratio is zero on the axis.
        pub radius_ratios: [R; 3],
        /// One over the centroid's radius.
        pub inverse_radius: R,
    }
}

/// The hoop stress p - τθθ, and ∂p/∂t.
#[derive(Clone, Copy, Debug)]
pub struct Hoop<R> {
    pub stress: R,
    pub rate: R,
}

#[inline(always)]
pub fn add_hoops<R: Real>(a: Hoop<R>, b: Hoop<R>) -> Hoop<R> {
    Hoop { stress: a.stress + b.stress, rate: a.rate + b.rate }
}

/// The gradient of r in the cell's frame, over the centroid's r.
#[inline(always)]
pub fn radial_gradient<R: Real>(annulus: &Annulus<R>) -> [R; 2] {
    let [a, b, c] = annulus.radius_ratios;
    [(a - 1.0) * (1.0 / ROOT_2), (b - c) * (1.0 / (ROOT_2 * ROOT_3))]
}

/// The radii of a side's two Gauss points.
#[inline(always)]
pub fn gauss_radii<R: Real>(annulus: &Annulus<R>, side: usize) -> [R; 2] {
    let radius_ratios = annulus.radius_ratios;
    let rise = (radius_ratios[(side + 1) % 3] - radius_ratios[(side + 2) % 3]) * (1.0 / ROOT_3);
    [(radius_ratios[side] - rise) / annulus.inverse_radius, (radius_ratios[side] + rise) / annulus.inverse_radius]
}

/// The unweighted mean of the polynomial that has the terms `c` and this radius-weighted `average`.
#[inline(always)]
pub fn plain_mean<R: Real, const N: usize>(annulus: &Annulus<R>, average: Vec4<R>, c: &[Vec4<R>; N]) -> Vec4<R> {
    // These are the means of X and of Y times the polynomial.
    let (mut x, mut y) = (c[0] - c[3] * (0.8 * ROOT_2), c[1] + c[4] * (0.8 * ROOT_2));
    if let [_, _, _, _, _, cubic_x, cubic_y, _, _] = c[..] {
        (x, y) = (x - cubic_x * 0.8, y - cubic_y * 0.8);
    }
    let [along_x, along_y] = radial_gradient(annulus);
    average - (x * along_x + y * along_y)
}

/// The hoop stress at a point, from a trace in the frame of `normal`.
#[inline(always)]
pub fn hoop_at<R: Real>(gas: &Gas, trace: &Trace<R>, normal: Normal<R>, inverse_radius: R) -> Hoop<R> {
    let state = gas.primitive(trace.value);
    let (x, y) = (gas.slope(&state, trace.d_normal), gas.slope(&state, trace.d_tangent));
    let (t, p) = (gas.time_slope(&state, &x, &y), state.pressure());
    let spreading = (state.u * normal.y + state.v * normal.x) * inverse_radius;
    let viscous = gas.viscosity_of(&state) * (spreading * 2.0 - (x.u + y.v + spreading) * gas.gruneisen(&state));
    Hoop {
        stress: p - viscous,
        rate: p * (t.log_density - spreading * gas.isentropic_exponent(&state)) + state.density * t.theta,
    }
}

/// One side's part of the cell's mean hoop stress, from that side's polynomial with its momenta in that side's frame.
///
/// The quadrature point is half way from the centroid to the opposite corner. The three sides' points make a rule that
/// is exact for quadratics, and none lies on the axis. Cubic terms have no mean, so they are left out.
#[inline(always)]
pub fn side_hoop<R: Real, const N: usize>(
    gas: &Gas,
    annulus: &Annulus<R>,
    (index, side, inverse_area): (usize, &Side<R>, R),
    average: Vec4<R>,
    c: &[Vec4<R>; N],
) -> Hoop<R> {
    let [cos, sin] = SIDE_ANGLES[index];
    let (x, y) = (c[0] * cos + c[1] * sin, c[1] * cos - c[0] * sin);
    let (re, im) = (c[3] * cos - c[4] * sin, c[4] * cos + c[3] * sin);
    let change = plain_mean(annulus, average, c) - average - x * ROOT_2 + re * 2.0;
    // No positivity limiter has checked this point, so it is made to keep half of the cell's density and pressure.
    let (fraction, [dx_dn, dy_dt]) = (safe_fraction(average, change * 2.0), stretch(side, inverse_area));
    let (dx, dy) = ((x - (c[2] + re) * (2.0 * ROOT_2)) * fraction, (y - im * (2.0 * ROOT_2)) * fraction);
    let trace =
        Trace { value: average + change * fraction, d_normal: dx * dx_dn + dy * side.skew, d_tangent: dy * dy_dt };
    let Hoop { stress, rate } =
        hoop_at(gas, &trace, side.normal, annulus.inverse_radius / (-annulus.radius_ratios[index] + 2.0));
    Hoop { stress: stress * (1.0 / 3.0), rate: rate * (1.0 / 3.0) }
}

/// One over the radius-weighted mean of r. Times the average of v, it gives v/r exactly where v/r is uniform.
#[inline(always)]
pub fn inverse_mean_radius<R: Real>(annulus: &Annulus<R>) -> R {
    let [x, y] = radial_gradient(annulus);
    annulus.inverse_radius / (x.square() + y.square() + 1.0)
}

/// The hoop stress of a cell whose reconstruction is constant.
#[inline(always)]
pub fn flat_hoop<R: Real>(gas: &Gas, annulus: &Annulus<R>, average: Vec4<R>) -> Hoop<R> {
    let along_x = Normal { x: average.0.constant(1.0), y: average.0.zero() };
    hoop_at(gas, &Trace::constant(average), along_x, inverse_mean_radius(annulus))
}

/// The spreading rate v/r at a Gauss point, from its value in the face's frame. On the axis it is `on_axis`, or ∂v/∂r.
#[inline(always)]
pub fn spreading_rate<R: Real>(normal: Normal<R>, value: Vec4<R>, radius: R, on_axis: R) -> R {
    R::select(radius.above(radius.zero()), normal.to_global(value).2 / (value.0 * radius.at_least(1e-30)), on_axis)
}

/// A Gauss point's axisymmetric solution: the planar one, plus the terms in the spreading rate v/r.
/// The flux is multiplied by `weight`.
#[inline(always)]
pub fn revolved<R: Real>(gas: &Gas, planar: &Evolution<R>, spreading: R, weight: R, dt: R) -> Evolution<R> {
    let (w, state, loss) = (planar.value, gas.primitive(planar.value), spreading * dt);
    let (u, p, exponent) = (state.u, state.pressure(), gas.isentropic_exponent(&state));
    let bulk = gas.viscosity_of(&state) * spreading * gas.gruneisen(&state);
    let flux_loss = Vec4(w.1, u * w.1 + p * exponent, u * w.2, u * (w.3 + p * (exponent + 1.0)));
    Evolution {
        flux: (planar.flux + Vec4(p.zero(), bulk, p.zero(), bulk * u)) * weight,
        flux_change: (planar.flux_change - flux_loss * loss) * weight,
        value: w,
        value_change: planar.value_change - Vec4(w.0, w.1, w.2, w.3 + p) * loss,
    }
}

/// A Gauss point's radius over that of its face's midpoint, or 1 on the axis.
#[inline(always)]
pub fn gauss_weight<R: Real>(radius: R, other: R) -> R {
    R::select(radius.above(radius.zero()), radius * 2.0 / (radius + other).at_least(1e-30), radius.constant(1.0))
}

/// An outward flux less the cell's own pressure, times the side's radius ratio.
/// The same pressure is taken off the hoop stress, which changes no sum, and keeps uniform flow uniform in f32.
#[inline(always)]
pub fn weighted_flux<R: Real>(flux: Vec4<R>, normal: Normal<R>, pressure: R, radius_ratio: R) -> Vec4<R> {
    Vec4(flux.0, flux.1 - pressure * normal.x, flux.2 - pressure * normal.y, flux.3) * radius_ratio
}
