//! The passes of an adaptive run. Each is like a resumed run, on a new mesh.

use super::setup::Beginning;
use super::{Simulation, steady};
use crate::error::Result;
use crate::snapshot::loads::{Forces, Wall};
use crate::snapshot::passes::{Pass, error_bars};
use crate::snapshot::{RunState, Snapshot, Status};

/// A pass that is not the last ends after this many looks, settled or not: a mesh that is too coarse may never settle.
const MOST_LOOKS: u64 = 60;
const MOST_EXPLICIT_LOOKS: u64 = 2000;
/// For this share of those, a wall's loads show mostly the errors of carrying the flow to its new mesh.
const CARRIED_SHARE: f64 = 0.1;

impl Simulation {
    pub(super) fn has_passes_left(&self) -> bool {
        self.run_state.passes.len() < self.spec.adapt.passes
    }

    /// The looks of this pass, as a share of the most that it may have if it is not the last.
    fn pass_progress(&self) -> f64 {
        let (run, Some(rules)) = (&self.run_state, self.rules) else { return 0.0 };
        let looks = (run.steps - run.passes.last().map_or(0, |pass| pass.steps)) / rules.steps_between_looks();
        looks as f64 / if rules.steady.implicit { MOST_LOOKS } else { MOST_EXPLICIT_LOOKS } as f64
    }

    pub(super) fn pass_is_over(&self) -> bool {
        let run = &self.run_state;
        self.has_passes_left()
            && run.high_order_from.is_some()
            && (run.settled.is_some() || self.pass_progress() >= 1.0)
    }

    /// A duct's mass flows count as loads.
    fn pass(&self, flow: &Snapshot, walls: &[Wall]) -> Pass {
        let mut pass = Pass::new(flow, walls);
        for (patch, _) in self.problem.boundaries.iter().enumerate().filter(|(_, boundary)| boundary.kind().is_inlet())
        {
            pass.loads.insert(format!("{}.mass", flow.mesh.patches[patch]), flow.flow(patch).mass);
        }
        pass
    }

    /// Whether the loads of the pass before are still better than the present ones.
    pub(super) fn is_newly_carried(&self) -> bool {
        let has_earlier_loads = self.run_state.passes.last().is_some_and(|pass| !pass.loads.is_empty());
        has_earlier_loads && self.run_state.settled.is_none() && self.pass_progress() < CARRIED_SHARE
    }

    /// For a steady run that has run out of steps between two passes, or just after a remeshing.
    pub(super) fn unfinished_adaptation(&self) -> Option<String> {
        let pass = self.run_state.passes.len();
        let what = if self.run_state.settled.is_some() {
            format!("time.max_steps ended the adaptation at pass {pass} of {}", self.spec.adapt.passes)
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
    pub(crate) fn doubt_passes(&self, passes: &[Pass], bars: &Forces) -> Vec<String> {
        let Some(last) = passes.last().filter(|last| last.converged) else { return Vec::new() };
        let excess = self.spec.adapt.cells.filter(|&limit| last.cells > limit).map(|limit| {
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

    /// Every pass, if there are several, and the last one's error bars, if it has gone far enough to tell.
    pub(crate) fn passes(&self, flow: &Snapshot, walls: &[Wall]) -> (Vec<Pass>, Forces) {
        let run = &flow.run_state;
        let last = (!run.passes.is_empty()).then(|| self.pass(flow, walls));
        let passes: Vec<Pass> = run.passes.iter().cloned().chain(last).collect();
        let movement = self.rules.and_then(|rules| rules.movement(run)).filter(|_| run.status != Status::Diverged);
        let unsettled = movement.map(|movement| movement.remaining).or(run.settled.map(|_| 0.0));
        let bars = unsettled.map(|share| error_bars(&passes, share)).unwrap_or_default();
        (passes, bars)
    }

    /// If there can be no next mesh, the run ends on this one, with a warning.
    pub(super) fn adapt(&mut self) -> Result<()> {
        let mut flow = self.snapshot()?;
        self.world.broadcast(&mut flow.records);
        let walls = self.walls(&flow);
        let passes = [flow.run_state.passes.clone(), vec![self.pass(&flow, &walls)]].concat();
        flow.run_state = RunState { status: Status::Running, settled: None, passes, ..flow.run_state };
        steady::restart(&mut flow.run_state);
        let (case, options) = &*self.source;
        match Simulation::start(case, options, Beginning::Pass(&flow, &walls)) {
            // The first mesh has had its warnings, and the case has not changed since.
            Ok(next) => {
                let new = next.device_warnings.iter().filter(|warning| !self.warnings.contains(warning));
                *self = Simulation { warnings: self.warnings.iter().chain(new).cloned().collect(), ..next };
            }
            Err(error) => {
                self.spec.adapt.passes = self.run_state.passes.len();
                let pass = self.spec.adapt.passes;
                self.warnings
                    .push(format!("the adaptation ended at pass {pass}, since no next mesh could be made: {error}"));
                self.update_status();
            }
        }
        Ok(())
    }
}
