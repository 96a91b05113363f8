//! The start of a large supersonic run, on a coarser mesh.
//!
//! A bow shock moves about one cell in an iteration, so on its own mesh it would take the longer to find its place the
//! finer that is. The coarser run starts in the same way, in its turn.

use super::Simulation;
use super::setup::Beginning;
use crate::adapt::transfer::carry;
use crate::case::flow::Initial;
use crate::error::Result;
use crate::snapshot::Status;

/// A smaller mesh gains too little.
const FEWEST_CELLS: usize = 60_000;
/// A coarser run that has not converged by then is given up.
const MOST_ITERATIONS: u64 = 600;

pub enum Forerunner {
    /// It is set up at the first step, so that a mere check of the case does not wait for it.
    Wanted,
    Running(Box<Simulation>),
}

impl Simulation {
    /// A run that is resumed before its first step wants one again, and so goes as an unbroken one does.
    pub(super) fn wants_forerunner(&self) -> bool {
        let is_fresh = self.steps() == 0 && self.run_state.high_order_from.is_none();
        is_fresh
            && self.problem.mesh.cells.len() >= self.source.1.trial.forerunner_cells.unwrap_or(FEWEST_CELLS)
            && self.spec.time.steady.is_some_and(|steady| steady.implicit && steady.first_order_steps.is_none())
            && self.spec.freestream.is_some_and(|stream| stream.mach > 1.0)
            && matches!(self.spec.initial, Initial::Given(_))
    }

    fn new_forerunner(&self) -> Option<Box<Simulation>> {
        let (mut case, options) = (*self.source).clone();
        (case.spec.adapt.passes, case.spec.time.max_steps) = (0, MOST_ITERATIONS);
        (case.spec.output.probes, case.spec.output.lines) = Default::default();
        Simulation::start(&case, &options, Beginning::Mesh(self.problem.mesh.coarser()?)).ok().map(Box::new)
    }

    /// Takes one batch of its steps. If it fails or does not converge, this run starts as any other.
    pub(super) fn advance_forerunner(&mut self, forerunner: Forerunner) -> Result<()> {
        let Some(mut coarse) = (match forerunner {
            Forerunner::Wanted => self.new_forerunner(),
            Forerunner::Running(coarse) => Some(coarse),
        }) else {
            return Ok(());
        };
        coarse.advance(u64::MAX)?;
        self.run_state.stepping_seconds += std::mem::take(&mut coarse.run_state.stepping_seconds);
        match coarse.run_state.status {
            Status::Running => self.forerunner = Some(Forerunner::Running(coarse)),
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
