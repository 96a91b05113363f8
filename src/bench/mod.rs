//! `cgks bench`: the speed of each backend on Sod's problem, beside what its device can do.

mod machine;
mod operations;

pub use machine::Peaks;

use crate::backend::{Backend, Request};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::examples;
use crate::problem::Record;
use crate::scheme::gas::{Gas, Primitive};
use crate::simulation::{Options, Simulation};
use std::collections::HashMap;
use std::path::Path;
use std::time::Instant;

/// Steps are timed in runs about this long, and the fastest run counts.
const RUN_SECONDS: f64 = 0.04;
const MOST_RUNS: usize = 50;
const FEWEST_RUNS: usize = 4;
const ENOUGH_SECONDS: f64 = 2.0;
pub const PAIRS: usize = 41;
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

fn request(steps: u64) -> Request {
    Request::steps_from(0.0, steps, false)
}

/// The seconds of one step, over a run of them.
fn time_run(backend: &mut dyn Backend, steps: u64) -> Result<f64> {
    let started = Instant::now();
    if backend.advance(&request(steps))?.failure.is_some() {
        return Err(Error::other("the benchmark's flow diverged"));
    }
    Ok(started.elapsed().as_secs_f64() / steps as f64)
}

/// The seconds of a step, and how many take about [`RUN_SECONDS`].
fn fastest_step(backend: &mut dyn Backend) -> Result<(f64, u64)> {
    let (mut seconds, mut steps, began) = (f64::INFINITY, 1, Instant::now());
    for _ in (0..MOST_RUNS).take_while(|&run| run < FEWEST_RUNS || began.elapsed().as_secs_f64() < ENOUGH_SECONDS) {
        seconds = seconds.min(time_run(backend, steps)?);
        steps = ((RUN_SECONDS / seconds) as u64).clamp(2, 25);
    }
    Ok((seconds, steps))
}

/// Density waves at rest, which last. `phase` is per unit length.
fn rough_record(gas: &Gas, [x, y]: [f64; 2], phase: f64) -> Record {
    let density = 1.0 + WAVES[0] * ((phase * x).sin() + (phase * y).sin());
    Record::uniform(gas.conserved(&Primitive::new(density, 0.0, 0.0, 1.0 / density)).to_array())
}

/// The squares along Sod's tube that give about this many cells.
fn squares(cells: usize) -> f64 {
    2.0 * ((cells as f64).sqrt() / 2.0).round().max(2.0)
}

fn sod(cells: usize, overrides: &[(&str, &str)]) -> Result<Case> {
    let text = examples::find("sod").ok_or_else(|| Error::other("the example sod is missing"))?.text;
    Case::parse(Path::new("sod"), text, &[&[("constants.n", &*squares(cells).to_string())], overrides].concat())
}

/// How many times as long a step of the first takes as one of the second: the quartiles over [`PAIRS`] pairs of runs.
/// Short runs in turn see the same machine, even if other work comes and goes on it.
fn time_ratio([first, second]: &mut [Simulation; 2]) -> Result<[f64; 3]> {
    const STEPS: u64 = 3;
    let ratio = |_| Ok(time_run(&mut *first.backend, STEPS)? / time_run(&mut *second.backend, STEPS)?);
    let mut ratios = (0..PAIRS).map(ratio).collect::<Result<Vec<f64>>>()?;
    ratios.sort_by(f64::total_cmp);
    Ok([1, 2, 3].map(|quarter| ratios[quarter * PAIRS / 4]))
}

/// How many times as fast the CPU's threads are as one.
pub fn thread_gain(cells: usize, options: &Options, overrides: &[(&str, &str)]) -> Result<[f64; 3]> {
    let (case, one) = (sod(cells, overrides)?, Options { threads: Some(1), ..options.clone() });
    time_ratio(&mut [Simulation::new(&case, &one)?, Simulation::new(&case, options)?])
}

/// How many explicit steps an implicit iteration of the Mach 8 cylinder costs, and how many more bytes a cell.
pub fn iteration_cost(options: &Options) -> Result<([f64; 3], usize)> {
    let name = "viscous-cylinder-1";
    let text = examples::find(name).ok_or_else(|| Error::other(format!("the example {name} is missing")))?.text;
    let start = |method| Simulation::new(&Case::parse(Path::new(name), text, &[("time.method", method)])?, options);
    let mut pair = [start("implicit")?, start("explicit")?];
    let bytes = (pair[0].backend.bytes() - pair[1].backend.bytes()) / pair[0].problem.mesh.cells.len();
    // Both are timed on a flow whose bow shock has formed.
    pair[0].step(80)?;
    let mut records = HashMap::new();
    pair[0].backend.read(true, &mut |id, record| records.extend([(id, *record)]))?;
    pair[1].backend.load(&|id| records[&id])?;
    Ok((time_ratio(&mut pair)?, bytes))
}

/// Times Sod's problem on about this many cells.
pub fn measure(cells: usize, options: &Options, overrides: &[(&str, &str)]) -> Result<Measurement> {
    let (case, phase) = (sod(cells, overrides)?, std::f64::consts::TAU * squares(cells) / WAVES[1]);
    let started = Instant::now();
    let mut simulation = Simulation::new(&case, options)?;
    let setup_seconds = started.elapsed().as_secs_f64();
    let cells = simulation.problem.mesh.cells.len();

    let backend = &mut *simulation.backend;
    let (seconds, steps) = fastest_step(backend)?;
    let kernel_seconds =
        backend.profile(&request(steps))?.map(|times| times.map(|time| time / (steps * cells as u64) as f64));
    let (mesh, gas) = (&simulation.problem.mesh, &simulation.problem.settings.gas);
    backend.load(&|id| rough_record(gas, mesh.centroid(mesh.home(id)), phase))?;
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
