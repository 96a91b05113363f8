//! When a steady run leaves its first-order start, when it backs off, and when it has settled or never will.
//!
//! The rules read only what checkpoints hold, so a resumed run decides as an unbroken one does.

use super::convergence;
use super::convergence::{DYNAMIC_PRESSURE, Movement, RESIDUAL, STEP, mean};
use crate::case::numerics::Steady;
use crate::scheme::implicit::relaxation::{RELAXATION_LIMITS, RelaxationLimits};
use crate::snapshot::{RunState, Settled};
use crate::text::significant;
use crate::warnings::unsettled::{Shortfall, Trend};

/// The explicit first-order start ends once its residual has fallen to this fraction of its early peak.
const START_FALL: f64 = 1e-2;
/// The explicit first-order start lasts at most this many steps times √cells: a few wave crossings of the mesh.
const START_CROSSINGS: f64 = 30.0;
/// The implicit first-order start lasts this many iterations, and as many first-order ones follow a failed step.
const IMPLICIT_START: u64 = 40;
/// The residual's fall is measured from its peak in this many first checks, so that a later spike gives no progress.
const PEAK_CHECKS: usize = 10;
/// Settled loads count as convergence only if the residual has fallen to this fraction of its peak, or is small.
const LEAST_FALL: f64 = 0.2;
/// A residual is small if it is under this fraction of the dynamic pressure.
const SMALL_RESIDUAL: f64 = 1e-2;
/// Settled loads do not count if the residual has risen by more than this factor from one block of checks to the last.
const RISE: f64 = 1.3;
/// The iteration backs off when its residual is this many times its lowest since the last back-off.
const UPSET: f64 = 10.0;
/// The iteration also backs off if its residual has made no progress after this many convergence checks.
const STALL_CHECKS: usize = 30;
const MOST_BACK_OFFS: usize = RELAXATION_LIMITS.len() - 1;
/// A run that has had this many convergence checks, and whose last half has gained nothing, will not settle.
const PATIENCE: usize = 200;
/// A residual or a load's swing has made progress only if it has fallen below this fraction of its earlier value.
const PROGRESS: f64 = 0.8;
/// A load oscillates if it crosses its mean this often in the last half of the run, and swings by this fraction.
const OSCILLATION: (usize, f64) = (3, 0.01);

/// A steady run's settings, and the other data that its convergence rules depend on.
#[derive(Clone, Copy)]
pub struct Rules {
    pub steady: Steady,
    pub cells: usize,
    /// The relative rounding error of the run's precision.
    pub rounding: f64,
    /// Whether each convergence check disturbs the flow to hold a circulation, so that the residual cannot vanish.
    pub is_nudged: bool,
}

/// Clears the convergence history and the back-offs, which do not apply once the problem has changed.
pub fn restart(run: &mut RunState) {
    (run.convergence_history, run.back_offs, run.has_coarse_start) = Default::default();
    run.high_order_from = run.high_order_from.map(|_| run.steps);
}

/// The latest residual over the largest at the start.
pub fn residual_fall(run: &RunState) -> Option<f64> {
    let first = run.convergence_history.rows.iter().take(PEAK_CHECKS).map(|row| row[RESIDUAL]);
    Some(run.convergence_history.rows.last()?[RESIDUAL] / first.fold(f64::MIN_POSITIVE, f64::max))
}

pub fn relaxation_limits(run: &RunState) -> RelaxationLimits {
    RELAXATION_LIMITS[run.back_offs.len().min(MOST_BACK_OFFS)]
}

fn rows_after(run: &RunState, step: u64) -> &[Vec<f64>] {
    &run.convergence_history.rows[run.convergence_history.rows.partition_point(|row| row[STEP] <= step as f64)..]
}

fn high_order_rows(run: &RunState) -> &[Vec<f64>] {
    rows_after(run, run.high_order_from.unwrap_or(u64::MAX))
}

impl Rules {
    pub fn steps_between_checks(&self) -> u64 {
        if self.steady.implicit { 10 } else { 100 }
    }

    pub fn is_convergence_check(&self, run: &RunState) -> bool {
        run.steps.is_multiple_of(self.steps_between_checks())
    }

    fn blocks<'a>(&self, rows: &'a [Vec<f64>]) -> Option<[&'a [Vec<f64>]; 3]> {
        convergence::blocks(rows, if self.steady.implicit { 3 } else { 7 })
    }

    /// The number of steps in which waves cross the mesh a few times.
    fn crossing_steps(&self) -> f64 {
        (self.cells as f64).sqrt() * if self.steady.implicit { 0.5 } else { START_CROSSINGS }
    }

    /// The step at which the first-order steps end, if that is fixed.
    pub fn end_of_start(&self, run: &RunState) -> Option<u64> {
        let recovery = run.back_offs.last().map(|step| step + IMPLICIT_START);
        self.steady.first_order_steps.or(self.steady.implicit.then_some(IMPLICIT_START)).max(recovery)
    }

    pub fn start_is_over(&self, run: &RunState) -> bool {
        let has_fallen = residual_fall(run).is_some_and(|fall| fall < START_FALL);
        let is_due = self.is_convergence_check(run) && (has_fallen || run.steps as f64 >= self.crossing_steps());
        self.end_of_start(run).map_or(is_due, |end| run.steps >= end)
    }

    /// After a failed step, goes back to first order with tighter relaxation limits. Returns false if that cannot help.
    pub fn recover(&self, run: &mut RunState) -> bool {
        let may_help =
            self.steady.implicit && run.high_order_from.is_some() && run.back_offs.len() < 2 * MOST_BACK_OFFS;
        if may_help {
            run.high_order_from = None;
            run.back_offs.push(run.steps);
        }
        may_help
    }

    pub fn should_back_off(&self, run: &RunState) -> bool {
        let since = run.high_order_from.map(|from| run.back_offs.last().map_or(from, |&last| last.max(from)));
        let rows = rows_after(run, since.unwrap_or(u64::MAX));
        let Some([first, _, last]) = self.blocks(rows).filter(|_| self.steady.implicit) else { return false };
        let lowest = rows.iter().map(|row| row[RESIDUAL]).fold(f64::INFINITY, f64::min);
        let is_at_floor = self.is_nudged && mean(last, RESIDUAL) < SMALL_RESIDUAL * mean(last, DYNAMIC_PRESSURE);
        let is_stalled = rows.len() >= STALL_CHECKS && !is_at_floor && mean(last, RESIDUAL) > mean(first, RESIDUAL);
        let is_rounding = mean(last, RESIDUAL) < 30.0 * self.rounding;
        run.back_offs.len() < MOST_BACK_OFFS && !is_rounding && (is_stalled || mean(last, RESIDUAL) > UPSET * lowest)
    }

    /// The load that could move most. Absent if there is no wall, or the run is too short to tell.
    pub fn movement(&self, run: &RunState) -> Option<Movement> {
        convergence::largest_movement(&run.convergence_history, self.blocks(high_order_rows(run))?)
    }

    pub fn settled(&self, run: &RunState) -> Option<Settled> {
        let (rows, Steady { tolerance, load_tolerance, .. }) = (high_order_rows(run), self.steady);
        let (latest, fall) = (rows.last()?, residual_fall(run)?);
        if fall < tolerance {
            return Some(Settled::Residual);
        }
        let [first, second, last] = self.blocks(rows)?.map(|block| mean(block, RESIDUAL));
        // After grid sequencing, waves have crossed the domain already.
        if !run.has_coarse_start && ((run.steps - run.high_order_from?) as f64) < self.crossing_steps() {
            return None;
        }
        let is_rounding = last < 30.0 * self.rounding;
        match self.movement(run).filter(|_| load_tolerance > 0.0) {
            Some(movement) => {
                let has_fallen = fall < LEAST_FALL || last < SMALL_RESIDUAL * latest[DYNAMIC_PRESSURE] || is_rounding;
                let is_rising = last > RISE * first.min(second);
                (has_fallen && !is_rising && movement.remaining < load_tolerance).then_some(Settled::Loads)
            }
            // With no loads to judge by, a residual that has levelled off at rounding error counts as converged.
            None => (tolerance > 0.0 && is_rounding && last >= 0.98 * second).then_some(Settled::Residual),
        }
    }

    /// Whether neither the residual nor the loads have gained anything over the last half of the run.
    fn has_stalled(&self, run: &RunState) -> bool {
        let rows = high_order_rows(run);
        let (Some(then), Some(now)) = (self.blocks(&rows[..rows.len() / 2]), self.blocks(rows)) else { return false };
        let swing = |blocks| {
            convergence::largest_movement(&run.convergence_history, blocks).map_or(0.0, |movement| movement.swing)
        };
        mean(now[2], RESIDUAL) > PROGRESS * mean(then[2], RESIDUAL) && swing(now) >= PROGRESS * swing(then)
    }

    /// Whether a long run has stalled.
    pub fn will_not_settle(&self, run: &RunState) -> bool {
        let checks = high_order_rows(run).len();
        let is_long =
            checks >= PATIENCE && (checks as u64 * self.steps_between_checks()) as f64 >= 10.0 * self.crossing_steps();
        is_long && self.has_stalled(run)
    }

    /// How far from convergence a run was, if it ended before it had settled.
    pub fn shortfall(&self, run: &RunState) -> Shortfall {
        let state = match (self.movement(run), residual_fall(run)) {
            (Some(movement), Some(fall)) if movement.remaining < self.steady.load_tolerance && fall >= LEAST_FALL => {
                format!(": its loads are nearly still, but its residual is {fall:.1e} of what it was")
            }
            (Some(Movement { load, swing, .. }), _) => {
                format!(": the {load} swings by {}% over the last half of the run", significant(100.0 * swing, 2))
            }
            (None, Some(fall)) => format!(": its residual is {fall:.1e} of what it was"),
            (None, None) => String::new(),
        };
        let is_rounding = run.convergence_history.rows.last().is_some_and(|row| row[RESIDUAL] < 30.0 * self.rounding);
        let trend = match () {
            () if is_rounding && self.rounding > f64::EPSILON => Trend::AtRounding,
            () if self.will_not_settle(run) => Trend::Hopeless,
            () if self.has_stalled(run) => Trend::Stalled,
            () => Trend::Improving,
        };
        let oscillates = |movement: Movement| movement.crossings >= OSCILLATION.0 && movement.swing > OSCILLATION.1;
        Shortfall { trend, state, oscillates: self.movement(run).is_some_and(oscillates) }
    }
}
