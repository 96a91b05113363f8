//! `cgks bench`: the speed of each backend on Sod's problem, beside what its device can do.

mod machine;
mod operations;

pub use machine::Peaks;

use crate::backend::{Backend, Request};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::examples;
use crate::problem::Record;
use crate::simulation::{Options, Simulation};
use std::path::Path;
use std::time::Instant;

/// Steps are timed in runs about this long, and the fastest run counts.
const RUN_SECONDS: f64 = 0.04;
const MOST_RUNS: usize = 50;
const FEWEST_RUNS: usize = 4;
const ENOUGH_SECONDS: f64 = 2.0;
/// The waves that make the flow rough: their relative height, and their length in squares.
const WAVES: [f64; 2] = [0.2, 24.0];

pub struct Measurement {
    pub cells: usize,
    pub setup_seconds: f64,
    /// For one cell over one step, as are all below.
    pub seconds: f64,
    /// The same with waves in every cell, so that none skips its nonlinear weights.
    pub rough_seconds: f64,
    pub kernel_seconds: Option<[f64; 5]>,
    pub resident_bytes: f64,
    pub moved_bytes: f64,
    pub operations: f64,
}

/// The seconds of a step, and a request that takes about [`RUN_SECONDS`].
fn fastest_step(backend: &mut dyn Backend) -> Result<(f64, Request)> {
    let mut request = Request { steps: 1, time: 0.0, until: f64::INFINITY, first_order: false };
    let (mut seconds, began) = (f64::INFINITY, Instant::now());
    for _ in (0..MOST_RUNS).take_while(|&run| run < FEWEST_RUNS || began.elapsed().as_secs_f64() < ENOUGH_SECONDS) {
        let started = Instant::now();
        if backend.advance(&request)?.failure.is_some() {
            return Err(Error::other("the benchmark's flow diverged"));
        }
        seconds = seconds.min(started.elapsed().as_secs_f64() / request.steps as f64);
        request.steps = ((RUN_SECONDS / seconds) as u64).clamp(2, 25);
    }
    Ok((seconds, request))
}

/// Density waves at rest, which last. `phase` is per unit length.
fn rough_record([x, y]: [f64; 2], phase: f64) -> Record {
    let density = 1.0 + WAVES[0] * ((phase * x).sin() + (phase * y).sin());
    [[density, 0.0, 0.0, 2.5], [0.0; 4], [0.0; 4], [0.0; 4]]
}

/// Times Sod's problem on about this many cells.
pub fn measure(cells: usize, options: &Options, overrides: &[(&str, &str)]) -> Result<Measurement> {
    let text = examples::find("sod").ok_or_else(|| Error::other("the example sod is missing"))?.text;
    let n = 2.0 * ((cells as f64).sqrt() / 2.0).round().max(2.0);
    let case = Case::parse(Path::new("sod"), text, &[&[("constants.n", &*n.to_string())], overrides].concat())?;
    let started = Instant::now();
    let mut simulation = Simulation::new(&case, options)?;
    let setup_seconds = started.elapsed().as_secs_f64();
    let cells = simulation.problem.mesh.cells.len();

    let backend = &mut *simulation.backend;
    let (seconds, request) = fastest_step(backend)?;
    let kernel_seconds =
        backend.profile(&request)?.map(|times| times.map(|time| time / (request.steps * cells as u64) as f64));
    let (mesh, phase) = (&simulation.problem.mesh, std::f64::consts::TAU * n / WAVES[1]);
    backend.load(&|id| rough_record(mesh.centroid(mesh.home(id)), phase))?;
    Ok(Measurement {
        rough_seconds: fastest_step(backend)?.0 / cells as f64,
        cells,
        setup_seconds,
        seconds: seconds / cells as f64,
        kernel_seconds,
        resident_bytes: backend.bytes() as f64 / cells as f64,
        moved_bytes: backend.traffic() as f64 / cells as f64,
        operations: operations::per_cell_step(&simulation.problem, simulation.precision),
    })
}
