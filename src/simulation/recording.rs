//! The rows that a run adds to its history, its probes and its convergence history. Nothing here alters the flow.

use super::Simulation;
use super::monitor::Observation;
use super::steady::convergence;
use crate::error::Result;
use crate::snapshot::table::Row;

impl Simulation {
    /// Adds a row to the history and the probes if `history`, and to the convergence history if `is_check`.
    /// Gives the sums over the flow that those rows were made from, if it has added any.
    pub(crate) fn record(&mut self, history: bool, is_check: bool) -> Result<Option<Observation>> {
        if !history && !is_check {
            return Ok(None);
        }
        let run_state = &mut self.run_state;
        let seen = self.monitor.observe(&mut *self.backend, &self.problem, &self.world, run_state.time)?;
        if history {
            run_state.history.push(self.monitor.history_row(&seen, run_state));
            run_state.probes.push(self.monitor.probe_row(&seen, run_state));
        }
        if is_check {
            let row = self.convergence_row(&seen);
            self.run_state.convergence_history.push(row);
        }
        Ok(Some(seen))
    }

    pub(super) fn convergence_row(&self, seen: &Observation) -> Row {
        let (stream, rounding) = (self.about.freestream.as_ref(), self.precision.rounding());
        let mut row =
            convergence::row(seen, &self.monitored_walls, stream, &self.problem.scales, rounding, &self.run_state);
        row.extend(convergence::flow_groups(seen, &self.problem, rounding));
        row
    }
}
