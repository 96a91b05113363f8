//! A run at one moment, in the user's units. Every result file is made from one, and a checkpoint is one.

pub mod checkpoint;
mod curvature;
pub mod flow;
pub mod flows;
pub mod loads;
pub mod passes;
pub mod resolution;
pub mod table;

use crate::backend::Precision;
use crate::case::digest::Digest;
use crate::case::flow::{Fluid, FreeStream};
use crate::case::output::{Picture, Quantity};
use crate::mesh::Mesh;
use crate::problem::Record;
use crate::problem::extremes::Extremes;
use crate::problem::scales::Scales;
use crate::text::point;
use passes::Pass;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use table::Table;

/// Where a run stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The run has steps left to take.
    Running,
    /// The run reached `time.end`.
    Finished,
    /// The run is steady, and its residual or wall loads have settled.
    Converged,
    /// The run reached `time.max_steps`, or it is a steady run with no such limit whose flow will not settle.
    MaxSteps,
    /// The run was stopped by a signal.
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
    #[serde(default)]
    pub implicit: bool,
    pub pictures: Vec<Picture>,
    /// What a picture shows if it names no window: the body and its surroundings, or else the whole mesh.
    #[serde(default)]
    pub frame: [Option<[f64; 2]>; 2],
    #[serde(default)]
    pub extremes: Extremes,
    /// The oldest checkpoints lack the provenance, which is then recovered from `case`.
    #[serde(default)]
    pub provenance: Option<Provenance>,
}

impl About {
    /// The case's own pictures, or else one of the density.
    pub fn usual_pictures(&self) -> Vec<Picture> {
        if self.pictures.is_empty() { vec![Picture::of(Quantity::Density)] } else { self.pictures.clone() }
    }
}

/// What the flow was computed with, beyond its gas and free stream.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Provenance {
    pub digest: Digest,
    /// The CRC-32 of each file that the mesh was made from, where that is known.
    pub checksums: Vec<Option<u32>>,
    pub precision: Option<Precision>,
}

/// All that changes during a run, but for the flow. Its serialised form is part of the checkpoint format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RunState {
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
    /// The rows, one for each convergence check, by which a steady run is judged.
    #[serde(rename = "watch")]
    pub convergence_history: Table,
    /// The steps at which the implicit iteration backed off.
    #[serde(default)]
    pub back_offs: Vec<u64>,
    /// The circulation of the far-field vortex, from the lift at the last convergence check.
    #[serde(default)]
    pub circulation: f64,
    /// The passes that an adaptive run has completed.
    #[serde(default)]
    pub passes: Vec<Pass>,
    /// Whether the run began by grid sequencing, from a flow that had converged on a coarser mesh.
    #[serde(default)]
    pub has_coarse_start: bool,
}

#[derive(Clone)]
pub struct Snapshot {
    pub about: About,
    pub run_state: RunState,
    pub mesh: Arc<Mesh>,
    /// The records of the cells, then of the ghosts.
    pub records: Vec<Record>,
    /// In an implicit run, each cell's [`Relaxation`](crate::scheme::implicit::relaxation::Relaxation).
    pub relaxation: Vec<[f64; 4]>,
}

impl Snapshot {
    /// The cells' flow with its mirror image in y = 0, for pictures. It is `None` if the mesh reaches below y = 0.
    pub fn with_image(&self) -> Option<Snapshot> {
        let [low, high] = self.mesh.bounds();
        if low[1] < -1e-9 * high[1] {
            return None;
        }
        let (even, cells) = ([1.0, 1.0, -1.0, 1.0], &self.records[..self.mesh.cells.len()]);
        let signs = Record { average: even, d_x: even, d_y: even.map(|sign| -sign), auxiliary: [1.0; 4] };
        let [x, y] = self.about.frame;
        Some(Snapshot {
            about: About { frame: [x, y.map(|[_, top]| [-top, top])], ..self.about.clone() },
            run_state: self.run_state.clone(),
            mesh: Arc::new(self.mesh.with_image()),
            records: cells.iter().copied().chain(cells.iter().map(|record| record.times(&signs))).collect(),
            relaxation: Vec::new(),
        })
    }

    /// What is wrong with the state, unless every cell is finite and has a positive density and pressure.
    pub fn flaw(&self) -> Option<String> {
        let is_physical = |&cell: &usize| {
            let state = self.average(cell);
            self.records[cell].rows().as_flattened().iter().all(|value| value.is_finite())
                && state.density > 0.0
                && state.theta > 0.0
        };
        let RunState { time, dt, largest_dt, .. } = self.run_state;
        match (0..self.mesh.cells.len()).find(|cell| !is_physical(cell)) {
            Some(cell) => Some(format!("the state at {} is not finite and positive", point(self.mesh.centroid(cell)))),
            None => (!(time + dt + largest_dt).is_finite()).then(|| "the time is not finite".to_owned()),
        }
    }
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

impl RunState {
    /// How the run ended, in words.
    pub fn outcome(&self) -> &'static str {
        match (self.status, self.settled) {
            (Status::Converged, Some(Settled::Residual)) => "converged: the residual has settled",
            (Status::Converged, _) => "converged: the wall loads have settled",
            (Status::MaxSteps, Some(_)) => "stopped before its last pass",
            (Status::MaxSteps, _) if !self.convergence_history.rows.is_empty() => "stopped before it had settled",
            (Status::MaxSteps, _) => "stopped at time.max_steps",
            (status, _) => status.name(),
        }
    }
}
