//! A case on a backend: its start, its time loop, and the rules by which a steady run ends.

mod monitor;
mod options;
mod reading;
mod recording;
mod start;
pub mod steady;
mod time_loop;
mod verdict;

pub use options::{Backend, Options};
pub use reading::Fields;
pub use start::setup::{Beginning, Setup};

use crate::backend;
use crate::backend::Precision;
use crate::backend::communicator::Communicator;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::snapshot::{About, RunState, Status};
use crate::warnings::physical_bounds::PhysicalBounds;
use monitor::Monitor;
use start::grid_sequencing::GridSequencing;
use std::sync::Arc;
use steady::convergence::MonitoredWall;
use steady::kelvin::RoundBody;
use steady::rules::Rules;

/// A case on a backend, from its initial state on.
pub struct Simulation {
    pub(crate) case: Case,
    pub(crate) problem: Arc<Problem>,
    pub(crate) backend: Box<dyn backend::Backend>,
    pub(crate) on_gpu: bool,
    pub(crate) precision: Precision,
    pub(crate) world: Communicator,
    pub(crate) about: About,
    pub(crate) run_state: RunState,
    /// Why the run diverged.
    pub(crate) fault: Option<Error>,
    /// Whether the run diverged by ending beyond its `physical_bounds`, so that its last state is not a good one.
    pub(crate) is_beyond_bounds: bool,
    physical_bounds: PhysicalBounds,
    pub(crate) warnings: Vec<String>,
    /// The warnings that come from the choice of device, which each adaptation pass makes again.
    device_warnings: Vec<String>,
    /// The convergence rules, in a steady run.
    pub(crate) rules: Option<Rules>,
    /// The options that the run began with, which each pass of adaptation and each coarse run takes again.
    options: Options,
    grid_sequencing: Option<GridSequencing>,
    monitor: Monitor,
    monitored_walls: Vec<MonitoredWall>,
    round_bodies: Vec<RoundBody>,
    /// The most steps in one batch on the backend. It depends on nothing timed, so that a run repeats bit for bit.
    batch: u64,
}

impl Simulation {
    /// The set-up warnings. A [`Run`](crate::Run) adds warnings about its results when it is complete.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Takes up to `steps` steps, and fewer if the run ends first.
    ///
    /// After an error of kind [`Diverged`](crate::ErrorKind::Diverged), the simulation holds its last state with a
    /// positive density and pressure.
    pub fn step(&mut self, steps: u64) -> Result<Status> {
        let last = self.run_state.steps.saturating_add(steps);
        while self.run_state.status == Status::Running && self.run_state.steps < last {
            self.advance(last - self.run_state.steps)?;
        }
        self.fault.clone().map_or(Ok(self.run_state.status), Err)
    }

    /// Steps until the run ends.
    pub fn run(&mut self) -> Result<Status> {
        self.step(u64::MAX)
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.run_state.steps
    }

    /// The flow's time, which stays zero in a steady run.
    pub fn time(&self) -> f64 {
        self.run_state.time
    }

    pub(crate) fn is_on_coarser_mesh(&self) -> bool {
        self.grid_sequencing.is_some()
    }
}
