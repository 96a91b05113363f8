//! Grid sequencing: a large supersonic run starts from the flow that has converged on a coarser mesh.
//!
//! A bow shock moves about one cell in an iteration, so the finer the mesh, the longer it takes to find its place. The
//! coarse run may itself start by grid sequencing.

use super::setup::Beginning;
use crate::adapt::transfer::carry;
use crate::case::flow::Initial;
use crate::error::Result;
use crate::simulation::Simulation;
use crate::snapshot::Status;

/// A mesh of fewer cells than this gains too little from grid sequencing.
const FEWEST_CELLS: usize = 60_000;
/// A coarse run that has not converged in this many iterations is given up.
const MOST_ITERATIONS: u64 = 600;

pub enum GridSequencing {
    /// The coarse run is set up only at the first step, so that a mere check of the case does not wait for it.
    Wanted,
    Running(Box<Simulation>),
}

impl Simulation {
    /// A run that is resumed before its first step repeats its grid sequencing, and so matches an unbroken run.
    pub(crate) fn wants_grid_sequencing(&self) -> bool {
        let is_fresh = self.steps() == 0 && self.run_state.high_order_from.is_none();
        is_fresh
            && self.problem.mesh.cells.len() >= self.options.trial.grid_sequencing_cells.unwrap_or(FEWEST_CELLS)
            && self.case.spec.time.steady.is_some_and(|steady| steady.implicit && steady.first_order_steps.is_none())
            && self.case.spec.freestream.is_some_and(|stream| stream.mach > 1.0)
            && matches!(self.case.spec.initial, Initial::Given(_))
    }

    fn new_coarse_run(&self) -> Option<Box<Simulation>> {
        let mut case = self.case.clone();
        (case.spec.adapt.passes, case.spec.time.max_steps) = (0, MOST_ITERATIONS);
        (case.spec.output.probes, case.spec.output.lines) = Default::default();
        Simulation::start(&case, &self.options, Beginning::Mesh(self.problem.mesh.coarser()?.into())).ok().map(Box::new)
    }

    /// Takes one batch of the coarse run's steps. If that run fails or does not converge, this one starts without it.
    pub(crate) fn advance_coarse_run(&mut self, grid_sequencing: GridSequencing) -> Result<()> {
        let Some(mut coarse) = (match grid_sequencing {
            GridSequencing::Wanted => self.new_coarse_run(),
            GridSequencing::Running(coarse) => Some(coarse),
        }) else {
            return Ok(());
        };
        coarse.advance(u64::MAX)?;
        self.run_state.stepping_seconds += std::mem::take(&mut coarse.run_state.stepping_seconds);
        match coarse.run_state.status {
            Status::Running => self.grid_sequencing = Some(GridSequencing::Running(coarse)),
            Status::Converged => self.take_over(coarse)?,
            _ => {}
        }
        Ok(())
    }

    fn take_over(&mut self, mut coarse: Box<Simulation>) -> Result<()> {
        let mut flow = coarse.snapshot()?;
        drop(coarse);
        self.world.broadcast(&mut flow.records);
        let (mesh, units) = (&self.problem.mesh, self.problem.scales.cell_units());
        let mut records = carry(&flow, mesh, self.world.own_cells(mesh.cells.len()));
        records.iter_mut().for_each(|record| *record = record.over(&units));
        // The first step fills the ghosts.
        records.resize(records.len() + mesh.edges.len(), Default::default());
        (self.run_state.high_order_from, self.run_state.has_coarse_start) = (Some(0), true);
        self.load_own_records(&records)
    }
}
