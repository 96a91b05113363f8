//! The CPU and GPU backends, behind one trait. All values here are in the solver's scaled units.

pub mod audit;
pub mod communicator;
pub mod cores;
pub mod cpu;
pub mod gpu;
mod hierarchy;
pub mod launch;

use crate::error::Result;
use crate::problem::Record;
use crate::scheme::implicit::relaxation::{RELAXATION_LIMITS, RelaxationLimits};
use crate::scheme::time::time_step::Step;
use serde::{Deserialize, Serialize};
use std::fmt;

/// The floating-point type in which a run steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Precision {
    /// Single precision, which every GPU has.
    F32,
    /// Double precision.
    F64,
}

impl Precision {
    /// The machine epsilon: the gap between 1 and the next number.
    pub(crate) fn rounding(self) -> f64 {
        if self == Precision::F32 { f32::EPSILON.into() } else { f64::EPSILON }
    }
}

impl fmt::Display for Precision {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if *self == Precision::F32 { "f32" } else { "f64" })
    }
}

/// The most steps in one [`Request`].
pub const MAX_BATCH: u64 = 128;

#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub steps: u64,
    pub time: f64,
    /// The time at which to stop exactly, if it comes before the last of the steps.
    pub until: f64,
    pub first_order: bool,
    pub relaxation_limits: RelaxationLimits,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub steps: u64,
    pub time: f64,
    /// The last time step. With local time steps, it is the smallest cell's.
    pub dt: f64,
    pub largest_dt: f64,
    /// How often this process's positivity limiters made a cell constant (`flattened`) or limited a flux (`limited`).
    pub flattened: u64,
    pub limited: u64,
    /// The failure of the next step, if it failed. The state is then the one before that step.
    pub failure: Option<Failure>,
}

impl Request {
    pub fn steps_from(time: f64, steps: u64, first_order: bool) -> Request {
        Request { steps, time, until: f64::INFINITY, first_order, relaxation_limits: RELAXATION_LIMITS[0] }
    }
}

impl Progress {
    pub fn at_start(request: &Request) -> Progress {
        Progress { time: request.time, ..Progress::default() }
    }

    /// Counts a step that succeeded. Local steps leave the time as it is.
    pub fn accept(&mut self, step: Step, request: &Request, local_steps: bool) {
        (self.steps, self.dt, self.largest_dt) = (self.steps + 1, step.dt, self.largest_dt.max(step.dt));
        if !local_steps {
            self.time = if step.is_last { request.until } else { self.time + step.dt };
        }
    }
}

/// Failures sort by stage, then by cell, so that every backend and partition reports the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Failure {
    pub stage: u32,
    pub cell: u32,
    /// The index of the test in [`crate::scheme::time::update::health`] that failed.
    pub test: u32,
}

/// The kernels, in the order in which timings list them.
pub const KERNELS: [&str; 5] = ["reconstruct", "evolve", "boundary", "update", "other"];

/// A device that steps this process's part of a problem. Records go by global number: cells, then ghosts.
pub trait Backend: Send {
    fn load(&mut self, record: &(dyn Fn(usize) -> Record + Sync)) -> Result<()>;
    /// Sets the clockwise circulation about the bodies, whose induced velocity the far-field boundaries add.
    fn set_circulation(&mut self, circulation: f64);
    fn advance(&mut self, request: &Request) -> Result<Progress>;
    /// Visits each cell with its signed residual dW/dt, as the mean over the next step. That step is not taken.
    fn residuals(&mut self, time: f64, first_order: bool, visit: &mut dyn FnMut(usize, [f64; 4])) -> Result<()>;
    /// Visits this process's records. Without `slopes`, the two slope rows may be left zero.
    fn read(&mut self, slopes: bool, visit: &mut dyn FnMut(usize, &Record)) -> Result<()>;
    /// Sets each cell's [`Relaxation`](crate::scheme::implicit::relaxation::Relaxation) in an implicit run.
    /// Until then it is all zeros.
    fn load_relaxation(&mut self, row: &dyn Fn(usize) -> [f64; 4]) -> Result<()>;
    fn read_relaxation(&mut self, visit: &mut dyn FnMut(usize, [f64; 4])) -> Result<()>;
    /// The seconds in each of [`KERNELS`] over one more request, if the device can time them.
    fn profile(&mut self, request: &Request) -> Result<Option<[f64; 5]>>;
    /// The memory that stepping uses.
    fn bytes(&self) -> usize;
    /// The bytes that a step must read and write, if caches hold nothing from one traversal of the mesh to the next.
    fn traffic(&self) -> usize;
    /// How many kernels a GPU launches for a step.
    fn dispatches(&self) -> usize {
        0
    }
    /// How many cell-steps make a batch of a second or two.
    fn batch_work(&self) -> usize;
    fn description(&self) -> String;
}
