//! A run at one moment, in the user's units. Every result file is made from one, and a checkpoint is one.

mod bend;
pub mod checkpoint;
pub mod flow;
pub mod loads;
pub mod table;

use crate::case::flow::{Fluid, FreeStream};
use crate::case::output::Picture;
use crate::mesh::Mesh;
use crate::problem::Record;
use crate::problem::scales::Scales;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use table::Table;

/// Where a run stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// It has steps left to take.
    Running,
    /// It reached `time.end`.
    Finished,
    /// It is a steady run whose residual or wall loads have settled.
    Converged,
    /// It reached `time.max_steps`.
    MaxSteps,
    /// It was stopped by a signal.
    Interrupted,
    /// The flow went non-physical.
    Diverged,
}

/// The rule that ended a steady run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Settled {
    Residual,
    Loads,
}

/// What does not change during a run. Its serialised form is part of the checkpoint format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct About {
    pub name: String,
    pub case: String,
    pub fluid: Fluid,
    pub freestream: Option<FreeStream>,
    pub scales: Scales,
    pub steady: bool,
    pub pictures: Vec<Picture>,
}

/// All that changes during a run, but for the flow. Its serialised form is part of the checkpoint format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Course {
    pub status: Status,
    pub settled: Option<Settled>,
    pub steps: u64,
    pub time: f64,
    pub dt: f64,
    pub largest_dt: f64,
    /// The step at which the first-order start ended; absent while it lasts.
    pub high_order_from: Option<u64>,
    pub flattened: u64,
    pub limited: u64,
    pub stepping_seconds: f64,
    /// The times of the snapshots written so far, and the colour range of their frames.
    pub snapshots: Vec<f64>,
    pub frame_range: Option<[f64; 2]>,
    pub history: Table,
    pub probes: Table,
    /// What the rules of a steady run look at.
    pub watch: Table,
}

#[derive(Clone)]
pub struct Snapshot {
    pub about: About,
    pub course: Course,
    pub mesh: Arc<Mesh>,
    /// The cells, then the ghosts.
    pub records: Vec<Record>,
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Status::Running => "running",
            Status::Finished => "finished",
            Status::Converged => "converged",
            Status::MaxSteps => "max_steps",
            Status::Interrupted => "interrupted",
            Status::Diverged => "diverged",
        }
    }
}

impl Course {
    /// How the run ended, in words.
    pub fn outcome(&self) -> &'static str {
        match (self.status, self.settled) {
            (Status::Converged, Some(Settled::Residual)) => "converged: the residual has settled",
            (Status::Converged, _) => "converged: the wall loads have settled",
            (Status::MaxSteps, _) => "stopped at time.max_steps",
            (status, _) => status.name(),
        }
    }
}
