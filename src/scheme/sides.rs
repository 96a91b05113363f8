//! From a cell's high-order polynomial to the traces at its Gauss points, one side at a time.

use super::Settings;
use super::cell::{Fit, Neighbourhood, Shape};
use super::gas::Trace;
use super::hweno::{Unit, blend, boosts, minmod, smoothness};
use super::limiter::trace_is_safe;
use super::paper::{Metric, beta_limit, dimensional_smoothness, refit};
use super::polynomial::{Probe, SIDE_ANGLES, Side};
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
        let waves = [
            Waves::new(gas, own, &self.others[0], shape.sides[0].normal),
            Waves::new(gas, own, &self.others[1], shape.sides[1].normal),
            Waves::new(gas, own, &self.others[2], shape.sides[2].normal),
        ];
        let (units, gain) = (units(gas, own, characteristic), kept_share(memory));
        let differences = [self.around[0] - self.average, self.around[1] - self.average, self.around[2] - self.average];
        for (k, (side, waves)) in shape.sides.iter().zip(&waves).enumerate() {
            let steps = project(characteristic, waves, side, &differences);
            let mut terms = project(characteristic, waves, side, high);
            out.pause(3 * k);
            weigh(settings, shape, fit, k, &units, &steps, &mut terms);
            out.pause(3 * k + 1);
            let probe = Probe::new(k, side, shape.inverse_area, gain);
            let read = [probe.read(&terms[0]), probe.read(&terms[1]), probe.read(&terms[2]), probe.read(&terms[3])];
            let average = side.normal.to_face(self.average);
            for point in 0..2 {
                let mut trace = Trace::from_variables(&read, point);
                if characteristic {
                    trace.value = waves.restore(trace.value);
                    trace.d_normal = waves.restore(trace.d_normal);
                    trace.d_tangent = waves.restore(trace.d_tangent);
                }
                trace.value = trace.value + average;
                if settings.guards {
                    safe = safe & trace_is_safe(trace.value, self.average);
                }
                out.set(k, point, trace);
            }
            out.pause(3 * k + 2);
        }
        if settings.paper && settings.order > 2 {
            refit(self.average, shape, out);
        }
        if R::any(!safe) {
            self.flatten(shape, safe, out);
        }
        !safe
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
            boost[variable] = boosts(
                N,
                beta[variable],
                if settings.paper { Unit { size: one, inverse: one } } else { units[variable] },
            );
        }
        for variable in 0..4 {
            blend(&mut high[variable], &linear[variable], boost[variable]);
            if settings.beta_limiter {
                beta_limit(&mut high[variable], beta[variable]);
            }
        }
    }
}
