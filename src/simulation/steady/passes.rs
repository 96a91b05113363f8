//! The passes of an adaptive run. Each is like a resumed run, on a new mesh.

use super::rules;
use crate::error::Result;
use crate::simulation::Simulation;
use crate::simulation::start::setup::Beginning;
use crate::snapshot::loads::{Forces, Wall};
use crate::snapshot::passes::{Pass, error_bars};
use crate::snapshot::{RunState, Snapshot, Status};

/// A pass that is not the last ends after this many convergence checks, since too coarse a mesh may never settle.
const MOST_CHECKS: u64 = 60;
const MOST_EXPLICIT_CHECKS: u64 = 2000;
/// For this fraction of a pass's limit on checks, wall loads show mostly the error of the transfer to the new mesh.
const CARRIED_FRACTION: f64 = 0.1;

impl Simulation {
    pub(crate) fn has_passes_left(&self) -> bool {
        self.run_state.passes.len() < self.case.spec.adapt.passes
    }

    /// The convergence checks of this pass, as a fraction of the limit for a pass that is not the last.
    fn pass_progress(&self) -> f64 {
        let (run, Some(rules)) = (&self.run_state, self.rules) else { return 0.0 };
        let checks = (run.steps - run.passes.last().map_or(0, |pass| pass.steps)) / rules.steps_between_checks();
        checks as f64 / if rules.steady.implicit { MOST_CHECKS } else { MOST_EXPLICIT_CHECKS } as f64
    }

    pub(crate) fn pass_is_over(&self) -> bool {
        let run = &self.run_state;
        self.has_passes_left()
            && run.high_order_from.is_some()
            && (run.settled.is_some() || self.pass_progress() >= 1.0)
    }

    /// The record of the present pass. The mass flows through inlets count among its loads.
    fn pass(&self, flow: &Snapshot, walls: &[Wall]) -> Pass {
        let mut pass = Pass::new(flow, walls);
        for (patch, _) in self.problem.boundaries.iter().enumerate().filter(|(_, boundary)| boundary.kind().is_inlet())
        {
            pass.loads.insert(format!("{}.mass", flow.mesh.patches[patch]), flow.flow(patch).mass);
        }
        pass
    }

    /// Whether the loads of the pass before are still better than the present ones.
    pub(crate) fn is_newly_carried(&self) -> bool {
        let has_earlier_loads = self.run_state.passes.last().is_some_and(|pass| !pass.loads.is_empty());
        has_earlier_loads && self.run_state.settled.is_none() && self.pass_progress() < CARRIED_FRACTION
    }

    /// The warning for a steady run that has run out of steps between two passes, or just after a remeshing.
    pub(crate) fn unfinished_adaptation(&self) -> Option<String> {
        let pass = self.run_state.passes.len();
        let what = if self.run_state.settled.is_some() {
            format!("time.max_steps ended the adaptation at pass {pass} of {}", self.case.spec.adapt.passes)
        } else if self.is_newly_carried() && self.run_state.passes[pass - 1].converged {
            format!(
                "the flow had not settled on its new mesh by time.max_steps, so the loads of pass {} are better",
                pass - 1
            )
        } else {
            return None;
        };
        Some(format!("{what}; raise time.max_steps, and add --resume"))
    }

    /// Warnings for a run that has converged on the last of these passes.
    pub(crate) fn adaptation_warnings(&self, passes: &[Pass], bars: &Forces) -> Vec<String> {
        let Some(last) = passes.last().filter(|last| last.converged) else { return Vec::new() };
        let excess = self.case.spec.adapt.cells.filter(|&limit| last.cells > limit).map(|limit| {
            format!(
                "the last mesh has {} cells, over the {limit} of adapt.cells, which its shape and layers do not allow",
                last.cells
            )
        });
        let lack = (bars.is_empty() && !last.loads.is_empty()).then(|| {
            "there is no error bar, since this case has not been solved on a coarser mesh; raise adapt.passes, and any \
             adapt.cells, and add --resume"
                .to_owned()
        });
        excess.into_iter().chain(lack).collect()
    }

    /// Every pass, if there are several, and the last one's error bars, if it has run long enough to estimate them.
    pub(crate) fn passes(&self, flow: &Snapshot, walls: &[Wall]) -> (Vec<Pass>, Forces) {
        let run = &flow.run_state;
        let last = (!run.passes.is_empty()).then(|| self.pass(flow, walls));
        let passes: Vec<Pass> = run.passes.iter().cloned().chain(last).collect();
        let movement = self.rules.and_then(|rules| rules.movement(run)).filter(|_| run.status != Status::Diverged);
        let unsettled = movement.map(|movement| movement.remaining).or(run.settled.map(|_| 0.0));
        let bars = unsettled.map(|fraction| error_bars(&passes, fraction)).unwrap_or_default();
        (passes, bars)
    }

    /// Moves the run to its next adapted mesh. If none can be made, the run ends on the present one, with a warning.
    pub(crate) fn adapt(&mut self) -> Result<()> {
        let mut flow = self.snapshot()?;
        self.world.broadcast(&mut flow.records);
        let walls = self.walls(&flow);
        let passes = [flow.run_state.passes.clone(), vec![self.pass(&flow, &walls)]].concat();
        flow.run_state = RunState { status: Status::Running, settled: None, passes, ..flow.run_state };
        rules::restart(&mut flow.run_state);
        match Simulation::start(&self.case, &self.options, Beginning::Pass(&flow, &walls)) {
            // The first mesh has had its warnings, and the case has not changed since.
            Ok(next) => {
                let new = next.device_warnings.iter().filter(|warning| !self.warnings.contains(warning));
                *self = Simulation { warnings: self.warnings.iter().chain(new).cloned().collect(), ..next };
            }
            Err(error) => {
                self.case.spec.adapt.passes = self.run_state.passes.len();
                let pass = self.case.spec.adapt.passes;
                self.warnings
                    .push(format!("the adaptation ended at pass {pass}, since no next mesh could be made: {error}"));
                self.update_status();
            }
        }
        Ok(())
    }
}
