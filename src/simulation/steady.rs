//! When a steady run leaves its first-order start, when it backs off, and when it has settled or never will.
//!
//! The rules read only what checkpoints hold, so a resumed run decides as an unbroken one does.

use super::watch::{self, DYNAMIC_PRESSURE, Movement, RESIDUAL, STEP, mean};
use crate::case::numerics::Steady;
use crate::scheme::relax::{BOLDNESS, Boldness};
use crate::snapshot::{RunState, Settled};
use crate::text::significant;
use crate::warnings::unsettled::{Shortfall, Trend};

/// The explicit first-order start ends once its residual has fallen by this…
const START_FALL: f64 = 1e-2;
/// …or after this many steps for each cell across the mesh, in which waves cross it a few times.
const START_CROSSINGS: f64 = 30.0;
/// The implicit start lasts this many iterations, and as many follow a step that failed.
const IMPLICIT_START: u64 = 40;
/// The residual's fall is counted from the largest of this many first looks, so that a later upset is no progress.
const PEAK_LOOKS: usize = 10;
/// Still loads count only if the residual has fallen by this, or is this small beside the dynamic pressure…
const LEAST_FALL: f64 = 0.2;
const SMALL_RESIDUAL: f64 = 1e-2;
/// …and has not risen by more than this from one block of looks to a later one.
const RISE: f64 = 1.3;
/// The iteration backs off when its residual is this many times its lowest since it last did…
const UPSET: f64 = 10.0;
/// …or has made no progress over this many looks.
const STALL_LOOKS: usize = 30;
const MOST_BACK_OFFS: usize = BOLDNESS.len() - 1;
/// A run that has this many looks, and whose last half has gained nothing, will not settle.
const PATIENCE: usize = 200;
/// Anything less than a fall by this is no progress.
const PROGRESS: f64 = 0.8;
/// A load oscillates if it crosses its mean this often in the last half of the run, and swings by this share.
const OSCILLATION: (usize, f64) = (3, 0.01);

/// A steady run's settings, with what else its rules depend on.
#[derive(Clone, Copy)]
pub struct Rules {
    pub steady: Steady,
    pub cells: usize,
    /// The relative error of the run's numbers.
    pub rounding: f64,
    /// Whether each look disturbs the flow a little, to hold a circulation, so that the residual cannot vanish.
    pub is_nudged: bool,
}

/// Forgets all that the run has shown of settling, which no longer holds once the problem has changed.
pub fn restart(run: &mut RunState) {
    (run.watch, run.back_offs, run.has_coarse_start) = Default::default();
    run.high_order_from = run.high_order_from.map(|_| run.steps);
}

/// The latest residual over the largest at the start.
pub fn residual_fall(run: &RunState) -> Option<f64> {
    let first = run.watch.rows.iter().take(PEAK_LOOKS).map(|row| row[RESIDUAL]);
    Some(run.watch.rows.last()?[RESIDUAL] / first.fold(f64::MIN_POSITIVE, f64::max))
}

pub fn boldness(run: &RunState) -> Boldness {
    BOLDNESS[run.back_offs.len().min(MOST_BACK_OFFS)]
}

fn rows_after(run: &RunState, step: u64) -> &[Vec<f64>] {
    &run.watch.rows[run.watch.rows.partition_point(|row| row[STEP] <= step as f64)..]
}

fn high_order_rows(run: &RunState) -> &[Vec<f64>] {
    rows_after(run, run.high_order_from.unwrap_or(u64::MAX))
}

impl Rules {
    pub fn steps_between_looks(&self) -> u64 {
        if self.steady.implicit { 10 } else { 100 }
    }

    pub fn is_watched(&self, run: &RunState) -> bool {
        run.steps.is_multiple_of(self.steps_between_looks())
    }

    fn blocks<'a>(&self, rows: &'a [Vec<f64>]) -> Option<[&'a [Vec<f64>]; 3]> {
        watch::blocks(rows, if self.steady.implicit { 3 } else { 7 })
    }

    /// The steps in which news crosses the mesh a few times.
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
        let is_due = self.is_watched(run) && (has_fallen || run.steps as f64 >= self.crossing_steps());
        self.end_of_start(run).map_or(is_due, |end| run.steps >= end)
    }

    /// After a step that failed, goes back to first order with smaller updates. False if that cannot help.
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
        let is_stalled = rows.len() >= STALL_LOOKS && !is_at_floor && mean(last, RESIDUAL) > mean(first, RESIDUAL);
        let is_rounding = mean(last, RESIDUAL) < 30.0 * self.rounding;
        run.back_offs.len() < MOST_BACK_OFFS && !is_rounding && (is_stalled || mean(last, RESIDUAL) > UPSET * lowest)
    }

    /// The load that could move most. Absent if there is no wall, or the run is too short to tell.
    pub fn movement(&self, run: &RunState) -> Option<Movement> {
        watch::largest_movement(&run.watch, self.blocks(high_order_rows(run))?)
    }

    pub fn settled(&self, run: &RunState) -> Option<Settled> {
        let (rows, Steady { tolerance, load_tolerance, .. }) = (high_order_rows(run), self.steady);
        let (latest, fall) = (rows.last()?, residual_fall(run)?);
        if fall < tolerance {
            return Some(Settled::Residual);
        }
        let [first, second, last] = self.blocks(rows)?.map(|block| mean(block, RESIDUAL));
        // After a coarser mesh, news has crossed the domain already.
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
            // With no loads to watch, a residual that rests on rounding has gone as far as it can.
            None => (tolerance > 0.0 && is_rounding && last >= 0.98 * second).then_some(Settled::Residual),
        }
    }

    /// Whether neither the residual nor the loads have gained anything over the last half of the run.
    fn has_stalled(&self, run: &RunState) -> bool {
        let rows = high_order_rows(run);
        let (Some(then), Some(now)) = (self.blocks(&rows[..rows.len() / 2]), self.blocks(rows)) else { return false };
        let swing = |blocks| watch::largest_movement(&run.watch, blocks).map_or(0.0, |movement| movement.swing);
        mean(now[2], RESIDUAL) > PROGRESS * mean(then[2], RESIDUAL) && swing(now) >= PROGRESS * swing(then)
    }

    /// Whether a long run has stalled.
    pub fn will_not_settle(&self, run: &RunState) -> bool {
        let looks = high_order_rows(run).len();
        let is_long =
            looks >= PATIENCE && (looks as u64 * self.steps_between_looks()) as f64 >= 10.0 * self.crossing_steps();
        is_long && self.has_stalled(run)
    }

    /// For a run that ended before it had settled.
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
        let is_rounding = run.watch.rows.last().is_some_and(|row| row[RESIDUAL] < 30.0 * self.rounding);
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
