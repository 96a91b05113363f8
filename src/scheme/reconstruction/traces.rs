//! From a cell's high-order polynomial to the traces at its Gauss points, one side at a time.
//!
//! Each side has its own characteristic variables, and so its own weighted polynomial.
//! In a smooth cell the weights are the linear ones, and the high-order polynomial serves all three sides as it is.

use super::characteristic::{Eigenvectors, beta_units, roe_eigenvectors};
use super::fit::Fit;
use super::hweno::{BetaUnit, CURVATURE_WEIGHT, blend, minmod, smoothness, troubled_fraction, weight_ratios};
use super::paper::{beta_limit, dimensional_smoothness, new_metric, refit};
use super::polynomial::{CellTraces, SIDE_ANGLES, Shape, Side, SideEvaluator, polynomial_to_face};
use super::stencil::Stencil;
use crate::scheme::axisymmetric::{Annulus, Hoop, add_hoops, flat_hoop, plain_mean, side_hoop};
use crate::scheme::frame::Trace;
use crate::scheme::gas::Gas;
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::settings::Settings;
use crate::scheme::stabilisation::contact_bound::bounded_fraction;
use crate::scheme::stabilisation::positivity::{trace_fraction, trace_is_safe};

impl<R: Real> Stencil<R> {
    /// Sets the traces on all three sides. Returns where the positivity limiter acted on them, and an annular cell's
    /// hoop stress. In WGSL this is `write_polynomials`, in `shaders/kernels/reconstruct.wgsl`.
    #[inline(always)]
    pub fn reconstruct<const N: usize>(
        &self,
        settings: &Settings,
        (shape, annulus): (&Shape<R>, Option<&Annulus<R>>),
        fit: &Fit<R>,
        high: &[Vec4<R>; N],
        on_wall: R::Mask,
        out: &mut impl CellTraces<R>,
    ) -> (R::Mask, Hoop<R>) {
        let everywhere = shape.size.above(shape.size.zero());
        let (mut safe, mut polynomials) = (everywhere, [*high; 3]);
        let (gas, own, characteristic) = (&settings.gas, &self.own, settings.characteristic);
        let (differences, fraction) = (self.differences(), self.nonlinear_fraction(settings, high, on_wall));
        let troubled = fraction.above(fraction.zero());
        if R::any(troubled) {
            // All three sides' eigenvectors are computed first, so that their square roots and divisions overlap.
            let waves = [
                roe_eigenvectors(gas, own, &self.others[0], shape.sides[0].normal),
                roe_eigenvectors(gas, own, &self.others[1], shape.sides[1].normal),
                roe_eigenvectors(gas, own, &self.others[2], shape.sides[2].normal),
            ];
            // The global indicator σ has one factor of the inverse unit, so this scales σ by `fraction`.
            let mut units = beta_units(settings, own);
            for unit in &mut units {
                unit.inverse = unit.inverse * fraction;
            }
            for (k, (side, waves)) in shape.sides.iter().zip(&waves).enumerate() {
                let wave_differences = by_variable(characteristic, waves, side, &differences);
                let mut terms = by_variable(characteristic, waves, side, high);
                apply_weights(settings, shape, fit, k, &units, &wave_differences, &mut terms);
                if settings.bounds_contacts() {
                    let entropy = &mut terms[1];
                    let kept = bounded_fraction([entropy[0], entropy[1], entropy[2]], wave_differences[1], own.density);
                    for term in entropy {
                        *term = *term * kept;
                    }
                }
                let mut weighted = *high;
                for (index, term) in weighted.iter_mut().enumerate() {
                    let w = Vec4(terms[0][index], terms[1][index], terms[2][index], terms[3][index]);
                    // A smooth cell must get the same bits whether or not another SIMD lane holds a troubled cell.
                    *term = Vec4::select(
                        troubled,
                        if characteristic { waves.restore(w) } else { w },
                        side.normal.to_face(*term),
                    );
                }
                safe = safe & self.set_side(settings, (shape, annulus), k, &weighted, &mut polynomials, out);
            }
        } else {
            for (k, side) in shape.sides.iter().enumerate() {
                let turned = polynomial_to_face(side.normal, high);
                safe = safe & self.set_side(settings, (shape, annulus), k, &turned, &mut polynomials, out);
            }
        }
        if settings.paper && settings.order > 2 {
            refit(self.average, shape, out);
        }
        if !settings.positivity_limiters {
            safe = everywhere;
        }
        let mut is_kept = safe;
        if R::any(!safe) {
            let kept = self.scale_down(settings, shape, safe, out);
            is_kept = kept.above(kept.zero());
            for term in polynomials.as_flattened_mut() {
                *term = *term * kept;
            }
        }
        let mut hoop = Hoop { stress: shape.size.zero(), rate: shape.size.zero() };
        if let Some(annulus) = annulus {
            for (k, (side, polynomial)) in shape.sides.iter().zip(&polynomials).enumerate() {
                let average = side.normal.to_face(self.average);
                hoop = add_hoops(hoop, side_hoop(gas, annulus, (k, side, shape.inverse_area), average, polynomial));
            }
            if R::any(!is_kept) {
                let flat = flat_hoop(gas, annulus, self.average);
                hoop = Hoop {
                    stress: R::select(is_kept, hoop.stress, flat.stress),
                    rate: R::select(is_kept, hoop.rate, flat.rate),
                };
            }
        }
        (!safe, hoop)
    }

    /// The fraction of its nonlinear weights that a cell keeps: 0 if it is smooth, and 1 if it is troubled. A cell on a
    /// no-slip wall keeps none: its ghost only continues the boundary layer, and weights that depend on it never
    /// settle.
    #[inline(always)]
    pub fn nonlinear_fraction<const N: usize>(&self, settings: &Settings, high: &[Vec4<R>; N], on_wall: R::Mask) -> R {
        match (settings.order == 2 || (settings.paper && settings.nonlinear), settings.nonlinear) {
            (true, _) => self.own.theta.constant(1.0),
            (false, true) => {
                R::select(on_wall, self.own.theta.zero(), troubled_fraction(N, self.variation(&settings.gas, high)))
            }
            (false, false) => self.own.theta.zero(),
        }
    }

    /// A bound on the squared change over the stencil, relative to the internal energy, with no terms that can cancel.
    #[inline(always)]
    pub fn variation<const N: usize>(&self, gas: &Gas, high: &[Vec4<R>; N]) -> R {
        let mut sum = self.average.zero();
        for term in &high[2..] {
            sum = term.square_add(sum);
        }
        sum = sum * CURVATURE_WEIGHT;
        for difference in self.differences() {
            sum = difference.square_add(sum);
        }
        // To compare with a change of energy, a change of density is scaled by the energy per mass, and a change of
        // momentum by the speed that has that kinetic energy.
        let (energy, per_energy) = (gas.energy(&self.own), (self.own.pressure() * gas.energy_ratio(&self.own)).recip());
        fused!((sum.0 * energy + 2.0 * (sum.1 + sum.2)) * energy + sum.3) * per_energy * per_energy
    }

    /// Sets the traces of side `k` from a polynomial whose momenta are in that side's frame, and returns where both
    /// pass the positivity check. An annular cell also saves the polynomial in `polynomials`, for its hoop stress.
    #[inline(always)]
    fn set_side<const N: usize>(
        &self,
        settings: &Settings,
        (shape, annulus): (&Shape<R>, Option<&Annulus<R>>),
        k: usize,
        polynomial: &[Vec4<R>; N],
        polynomials: &mut [[Vec4<R>; N]; 3],
        out: &mut impl CellTraces<R>,
    ) -> R::Mask {
        let side = &shape.sides[k];
        let [mut first, mut second] = SideEvaluator::new(k, side, shape.inverse_area).traces(polynomial);
        let mut average = side.normal.to_face(self.average);
        if let Some(annulus) = annulus {
            polynomials[k] = *polynomial;
            average = plain_mean(annulus, average, polynomial);
        }
        (first.value, second.value) = (first.value + average, second.value + average);
        out.set(k, 0, first);
        out.set(k, 1, second);
        trace_is_safe(settings, first.value, self.average) & trace_is_safe(settings, second.value, self.average)
    }

    /// The positivity limiter of the traces. Where they are not `safe`, a steady run scales them toward the average,
    /// after Zhang and Shu (J. Comput. Phys. 229, 2010), and an unsteady run makes the cell a constant.
    /// Returns the fraction of the polynomial that is left.
    #[inline(always)]
    fn scale_down(&self, settings: &Settings, shape: &Shape<R>, safe: R::Mask, out: &mut impl CellTraces<R>) -> R {
        let mut least = shape.size.constant(f64::from(settings.steady));
        if settings.steady {
            for (k, side) in shape.sides.iter().enumerate() {
                for trace in out.get(k) {
                    least = least.min(trace_fraction(trace.value, side.normal.to_face(self.average)));
                }
            }
        }
        let fraction = R::select(safe, least.constant(1.0), least);
        // A trace that is not finite would stay so if it were multiplied by zero.
        let is_kept = fraction.above(fraction.zero());
        for (k, side) in shape.sides.iter().enumerate() {
            let average = side.normal.to_face(self.average);
            for (point, Trace { value, d_normal, d_tangent }) in out.get(k).into_iter().enumerate() {
                let scaled = Vec4::select(is_kept, average + (value - average) * fraction, average);
                let limited = Trace {
                    value: Vec4::select(safe, value, scaled),
                    d_normal: Vec4::select(is_kept, d_normal * fraction, average.zero()),
                    d_tangent: Vec4::select(is_kept, d_tangent * fraction, average.zero()),
                };
                out.set(k, point, limited);
            }
        }
        fraction
    }

    /// Sets the traces of a first-order cell, which is a constant.
    #[inline(always)]
    pub fn flatten(&self, shape: &Shape<R>, out: &mut impl CellTraces<R>) {
        for (k, side) in shape.sides.iter().enumerate() {
            let trace = Trace::constant(side.normal.to_face(self.average));
            out.set(k, 0, trace);
            out.set(k, 1, trace);
        }
    }
}

/// Converts changes of the conserved variables to a side's reconstructed variables, with one list for each variable.
#[inline(always)]
fn by_variable<R: Real, const N: usize>(
    characteristic: bool,
    waves: &Eigenvectors<R>,
    side: &Side<R>,
    changes: &[Vec4<R>; N],
) -> [[R; N]; 4] {
    let mut lists = [[side.length; N]; 4];
    for (k, &change) in changes.iter().enumerate() {
        let w = if characteristic { waves.project(change) } else { side.normal.to_face(change) };
        (lists[0][k], lists[1][k], lists[2][k], lists[3][k]) = (w.0, w.1, w.2, w.3);
    }
    lists
}

/// The gradient of a linear polynomial P¹ⱼ (Eq. 31), from its map and its two neighbours' differences.
#[inline(always)]
pub fn linear_gradient<R: Real>(map: &[R; 4], first: R, second: R) -> [R; 2] {
    [fused!(first * map[0] + second * map[1]), fused!(first * map[2] + second * map[3])]
}

/// Turns each variable's high-order terms into its weighted polynomial for one side.
///
/// Each step has its own loop over the variables, so that one variable's divisions overlap with work on the others.
#[inline(always)]
pub fn apply_weights<R: Real, const N: usize>(
    settings: &Settings,
    shape: &Shape<R>,
    fit: &Fit<R>,
    side: usize,
    units: &[BetaUnit<R>; 4],
    differences: &[[R; 3]; 4],
    high: &mut [[R; N]; 4],
) {
    let one = shape.size.constant(1.0);
    let (mut linear, mut beta) = ([[[one; 2]; 3]; 4], [[one; 4]; 4]);
    for variable in 0..4 {
        for (j, map) in fit.linear.iter().enumerate() {
            linear[variable][j] = linear_gradient(map, differences[variable][j], differences[variable][(j + 1) % 3]);
        }
        beta[variable] = if settings.paper {
            let metric = new_metric(&shape.sides[0], shape.inverse_area);
            dimensional_smoothness(&metric, &high[variable], &linear[variable], settings.units_squared()[variable])
        } else {
            smoothness(&high[variable], &linear[variable])
        };
    }
    if settings.order == 2 {
        for (high, linear) in high.iter_mut().zip(&linear) {
            minmod(high, linear, SIDE_ANGLES[side]);
        }
    } else if settings.nonlinear {
        let mut ratios = beta;
        for variable in 0..4 {
            ratios[variable] = weight_ratios(N, beta[variable], units[variable]);
        }
        for variable in 0..4 {
            blend(&mut high[variable], &linear[variable], ratios[variable]);
            if settings.beta_limiter {
                beta_limit(&mut high[variable], beta[variable]);
            }
        }
    }
}
