//! How a run has ended: why it diverged, or what warnings its results need.

use super::Simulation;
use crate::backend::{Failure, Precision};
use crate::error::{Error, ErrorKind, Result};
use crate::snapshot::loads::Wall;
use crate::snapshot::{Snapshot, Status};
use crate::text::{number, point};
use crate::warnings::Solution;

impl Simulation {
    pub(crate) fn diverge(&mut self, what: String) {
        let (run_state, settings) = (&mut self.run_state, &self.problem.settings);
        run_state.status = Status::Diverged;
        let remedy = match () {
            () if settings.cfl > 0.5 => "lower time.cfl to 0.5",
            () if !settings.positivity_limiters || !settings.nonlinear || settings.paper => {
                "strong shocks need the default [scheme]"
            }
            () if self.precision == Precision::F32 => {
                "look at the mesh and the boundaries there, or try --precision f64 or a lower time.cfl"
            }
            () => "look at the mesh and the boundaries there, or try a lower time.cfl",
        };
        let when = if self.about.steady { String::new() } else { format!(" (t = {})", number(run_state.time)) };
        self.fault = Some(
            Error::new(ErrorKind::Diverged, format!("the run diverged in step {}{when}: {what}", run_state.steps + 1))
                .help(remedy),
        );
    }

    pub(super) fn describe(&self, failure: Failure) -> String {
        let what = [
            "the density is no longer positive",
            "the pressure is no longer positive",
            "the density or energy has grown without bound",
        ];
        format!("{} at {}", what[failure.test as usize], point(self.problem.mesh.centroid(failure.cell as usize)))
    }

    /// A steady run that ends in a state beyond its physical bounds has diverged, though every step succeeded.
    ///
    /// The iterations on the way are no physical flow, and may pass the bounds for a while, so only the end is judged.
    pub(super) fn check_physical_bounds(&mut self) -> Result<()> {
        let has_ended = matches!(self.run_state.status, Status::Converged | Status::MaxSteps);
        if !(has_ended && self.about.steady && self.run_state.high_order_from.is_some_and(|step| step < self.steps())) {
            return Ok(());
        }
        let (mesh, gas, units) = (&*self.problem.mesh, &self.about.fluid.gas, self.problem.scales.cell_units());
        let (bounds, mut worst) = (self.physical_bounds, [[0.0; 2]; 2]);
        self.world.together(self.backend.read(false, &mut |id, record| {
            let excesses = bounds.excesses(gas, &gas.primitive(record.times(&units).average.into()));
            for (worst, excess) in worst.iter_mut().zip(excesses).filter(|_| id < mesh.cells.len()) {
                *worst = if excess > worst[0] { [excess, id as f64] } else { *worst };
            }
        }))?;
        let worst = worst.map(|own| self.world.largest(own));
        if let Some((index, [excess, cell])) = worst.into_iter().enumerate().find(|(_, worst)| worst[0] > 1.0) {
            let what = bounds.describe(index, excess, &point(mesh.centroid(cell as usize)));
            let message = format!("the run had diverged by step {}: {what}", self.steps());
            self.fault =
                Some(Error::new(ErrorKind::Diverged, message).help("look at the mesh and the boundaries there"));
            (self.run_state.status, self.run_state.settled, self.is_beyond_bounds) = (Status::Diverged, None, true);
        }
        Ok(())
    }

    /// The cell whose flow the next step would change most, by size times residual in the solver's units.
    pub(crate) fn least_settled_cell(&mut self) -> Result<usize> {
        let (mesh, mut worst) = (&*self.problem.mesh, [0.0; 2]);
        let time = self.run_state.time / self.problem.scales.time();
        let first_order = self.run_state.high_order_from.is_none();
        self.backend.residuals(time, first_order, &mut |cell, residual| {
            let change = residual.iter().map(|part| part * part).sum::<f64>().sqrt() * mesh.size(cell);
            if change > worst[0] {
                worst = [change, cell as f64];
            }
        })?;
        Ok(self.world.largest(worst)[1] as usize)
    }

    /// The warnings about a run's final flow. `unsettled` is the least settled cell of an unconverged steady run.
    pub(crate) fn result_warnings(&self, flow: &Snapshot, walls: &[Wall], unsettled: Option<usize>) -> Vec<String> {
        let solution = Solution::new(&self.problem, flow, walls);
        let mut warnings = match flow.run_state.status {
            Status::Diverged => solution.divergence_warnings(),
            Status::Running | Status::Interrupted => Vec::new(),
            _ if self.is_newly_carried() => Vec::new(),
            _ => [solution.wall_warnings(), solution.boundary_warnings()].concat(),
        };
        if let Some((cell, rules)) = unsettled.zip(self.rules) {
            let of_flow = || solution.unsettled_warning(&rules.shortfall(&self.run_state), cell);
            warnings.push(self.unfinished_adaptation().unwrap_or_else(of_flow));
        }
        warnings
    }
}
