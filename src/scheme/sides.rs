//! From a cell's high-order polynomial to the traces at its Gauss points, one side at a time.

use super::Settings;
use super::cell::{Fit, Neighbourhood, Shape};
use super::gas::{Gas, Trace};
use super::hweno::{CURVATURE_WEIGHT, Unit, blend, boosts, minmod, roughness, smoothness};
use super::limiter::trace_is_safe;
use super::paper::{Metric, beta_limit, dimensional_smoothness, refit};
use super::polynomial::{SIDE_ANGLES, Side, SideReader};
use super::real::{Real, Vec4};
use super::shock::kept_share;
use super::waves::{Waves, units};

pub const SIDE_PAUSES: usize = 9;

/// Where a cell's traces go.
pub trait Sides<R> {
    fn get(&self, side: usize) -> [Trace<R>; 2];
    fn set(&mut self, side: usize, point: usize, trace: Trace<R>);
    /// Called [`SIDE_PAUSES`] times along the way, for prefetching under cover of the arithmetic.
    #[inline(always)]
    fn pause(&self, _count: usize) {}
}

impl<R: Real> Sides<R> for [[Trace<R>; 2]; 3] {
    fn get(&self, side: usize) -> [Trace<R>; 2] {
        self[side]
    }
    fn set(&mut self, side: usize, point: usize, trace: Trace<R>) {
        self[side][point] = trace;
    }
}

impl<R: Real> Neighbourhood<R> {
    /// Sets the traces on all three sides, and says where the guard had to flatten them.
    #[inline(always)]
    pub fn reconstruct<const N: usize>(
        &self,
        settings: &Settings,
        shape: &Shape<R>,
        fit: &Fit<R>,
        high: &[Vec4<R>; N],
        memory: R,
        out: &mut impl Sides<R>,
    ) -> R::Mask {
        let mut safe = shape.size.above(shape.size.zero());
        let (gas, own, characteristic) = (&settings.gas, &self.own, settings.characteristic);
        let differences = self.differences();
        let always = settings.order == 2 || (settings.paper && settings.nonlinear);
        let share = match (always, settings.nonlinear) {
            (true, _) => memory.constant(1.0),
            (false, true) => roughness(N, self.variation(gas, &differences, high)),
            (false, false) => memory.zero(),
        };
        let (rough, gain) = (share.above(share.zero()), kept_share(memory));
        if always || R::any(rough) {
            let waves = [
                Waves::new(gas, own, &self.others[0], shape.sides[0].normal),
                Waves::new(gas, own, &self.others[1], shape.sides[1].normal),
                Waves::new(gas, own, &self.others[2], shape.sides[2].normal),
            ];
            let mut units = units(settings, own);
            for unit in &mut units {
                unit.inverse = unit.inverse * share;
            }
            for (k, (side, waves)) in shape.sides.iter().zip(&waves).enumerate() {
                out.pause(3 * k);
                let steps = project(characteristic, waves, side, &differences);
                let mut terms = project(characteristic, waves, side, high);
                weigh(settings, shape, fit, k, &units, &steps, &mut terms);
                out.pause(3 * k + 1);
                let mut weighted = *high;
                for (index, term) in weighted.iter_mut().enumerate() {
                    let w = Vec4(terms[0][index], terms[1][index], terms[2][index], terms[3][index]);
                    // A calm lane must get the same bits whatever lanes it is beside.
                    *term = Vec4::select(
                        rough,
                        if characteristic { waves.restore(w) } else { w },
                        side.normal.to_face(*term),
                    );
                }
                safe = safe & self.set_side(shape, k, &weighted, gain, out);
                out.pause(3 * k + 2);
            }
        } else {
            for (k, side) in shape.sides.iter().enumerate() {
                out.pause(3 * k);
                let turned = side.turn_momenta(high);
                out.pause(3 * k + 1);
                safe = safe & self.set_side(shape, k, &turned, gain, out);
                out.pause(3 * k + 2);
            }
        }
        if settings.paper && settings.order > 2 {
            refit(self.average, shape, out);
        }
        if !settings.guards {
            return memory.above(memory);
        }
        if R::any(!safe) {
            self.flatten(shape, safe, out);
        }
        !safe
    }

    /// The squared change over the stencil, relative to the internal energy, with no terms that can cancel.
    #[inline(always)]
    fn variation<const N: usize>(&self, gas: &Gas, differences: &[Vec4<R>; 3], high: &[Vec4<R>; N]) -> R {
        let mut sum = self.average.zero();
        for term in &high[2..] {
            sum = term.square_add(sum);
        }
        sum = sum.scale(CURVATURE_WEIGHT);
        for difference in differences {
            sum = difference.square_add(sum);
        }
        let (energy, per_heat) = (gas.energy(&self.own), (self.own.pressure() * gas.cv()).recip());
        sum.0.mul_add(energy, (sum.1 + sum.2) * 2.0).mul_add(energy, sum.3) * per_heat * per_heat
    }

    /// From a polynomial whose momenta are in the frame of side `k`. Says where both traces are safe.
    #[inline(always)]
    fn set_side<const N: usize>(
        &self,
        shape: &Shape<R>,
        k: usize,
        polynomial: &[Vec4<R>; N],
        gain: R,
        out: &mut impl Sides<R>,
    ) -> R::Mask {
        let side = &shape.sides[k];
        let [mut first, mut second] = SideReader::new(k, side, shape.inverse_area, gain).traces(polynomial);
        let average = side.normal.to_face(self.average);
        (first.value, second.value) = (first.value + average, second.value + average);
        out.set(k, 0, first);
        out.set(k, 1, second);
        trace_is_safe(first.value, self.average) & trace_is_safe(second.value, self.average)
    }

    /// Makes the cell a constant wherever `keep` is false.
    #[inline(always)]
    pub fn flatten(&self, shape: &Shape<R>, keep: R::Mask, out: &mut impl Sides<R>) {
        for (k, side) in shape.sides.iter().enumerate() {
            let average = side.normal.to_face(self.average);
            for (point, trace) in out.get(k).into_iter().enumerate() {
                let flat = Trace {
                    value: Vec4::select(keep, trace.value, average),
                    d_normal: Vec4::select(keep, trace.d_normal, average.zero()),
                    d_tangent: Vec4::select(keep, trace.d_tangent, average.zero()),
                };
                out.set(k, point, flat);
            }
        }
    }
}

/// Changes of the conserved variables, as a list for each of a side's own variables.
#[inline(always)]
fn project<R: Real, const N: usize>(
    characteristic: bool,
    waves: &Waves<R>,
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

/// Turns each variable's high-order terms into its weighted polynomial for one side.
///
/// Each loop's divisions finish while the other variables take their turn.
#[inline(always)]
fn weigh<R: Real, const N: usize>(
    settings: &Settings,
    shape: &Shape<R>,
    fit: &Fit<R>,
    side: usize,
    units: &[Unit<R>; 4],
    differences: &[[R; 3]; 4],
    high: &mut [[R; N]; 4],
) {
    let one = shape.size.constant(1.0);
    let (mut linear, mut beta) = ([[[one; 2]; 3]; 4], [[one; 4]; 4]);
    for variable in 0..4 {
        for (j, map) in fit.linear.iter().enumerate() {
            let (first, second) = (differences[variable][j], differences[variable][(j + 1) % 3]);
            linear[variable][j] = [first.mul_add(map[0], second * map[1]), first.mul_add(map[2], second * map[3])];
        }
        beta[variable] = if settings.paper {
            let metric = Metric::new(&shape.sides[0], shape.inverse_area);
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
        let mut boost = beta;
        for variable in 0..4 {
            boost[variable] = boosts(N, beta[variable], units[variable]);
        }
        for variable in 0..4 {
            blend(&mut high[variable], &linear[variable], boost[variable]);
            if settings.beta_limiter {
                beta_limit(&mut high[variable], beta[variable]);
            }
        }
    }
}
