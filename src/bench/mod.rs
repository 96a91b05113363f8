//! `cgks bench`: the speed of each backend on Sod's problem and on a hypersonic cylinder, beside what its device can do.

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
const MOST_PAIRS: usize = 41;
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

/// The seconds of a step of each, over pairs of runs. Short runs in turn see the same machine, even if other work comes
/// and goes on it.
fn time_pairs([first, second]: &mut [Simulation; 2]) -> Result<Vec<[f64; 2]>> {
    const STEPS: u64 = 3;
    let began = Instant::now();
    (0..MOST_PAIRS)
        .take_while(|&pair| pair < FEWEST_RUNS || began.elapsed().as_secs_f64() < 2.0 * ENOUGH_SECONDS)
        .map(|_| Ok([time_run(&mut *first.backend, STEPS)?, time_run(&mut *second.backend, STEPS)?]))
        .collect()
}

fn quartiles(pairs: &[[f64; 2]], of: fn(&[f64; 2]) -> f64) -> [f64; 3] {
    let mut values: Vec<f64> = pairs.iter().map(of).collect();
    values.sort_by(f64::total_cmp);
    [1, 2, 3].map(|quarter| values[quarter * values.len() / 4])
}

/// How many times as fast the CPU's threads are as one.
pub fn thread_gain(cells: usize, options: &Options, overrides: &[(&str, &str)]) -> Result<[f64; 3]> {
    let (case, one) = (sod(cells, overrides)?, Options { threads: Some(1), ..options.clone() });
    let pairs = time_pairs(&mut [Simulation::new(&case, &one)?, Simulation::new(&case, options)?])?;
    Ok(quartiles(&pairs, |[one, all]| one / all))
}

/// Pairs hold the figure of an implicit iteration, then that of an explicit step.
pub struct SteadyCost {
    pub cells: usize,
    /// For one cell, as are the bytes.
    pub seconds: [f64; 2],
    pub bytes: [usize; 2],
    pub dispatches: [usize; 2],
    /// The quartiles of an iteration's time over a step's.
    pub ratio: [f64; 3],
}

/// Of the viscous Mach 8 cylinder, whose faces take the whole flux.
pub fn steady_cost(options: &Options) -> Result<SteadyCost> {
    let name = "viscous-cylinder-1";
    let text = examples::find(name).ok_or_else(|| Error::other(format!("the example {name} is missing")))?.text;
    let start = |method| Simulation::new(&Case::parse(Path::new(name), text, &[("time.method", method)])?, options);
    let mut pair = [start("implicit")?, start("explicit")?];
    let cells = pair[0].problem.mesh.cells.len();
    // Both are timed on a flow whose bow shock has formed.
    pair[0].step(80)?;
    let mut records = HashMap::new();
    pair[0].backend.read(true, &mut |id, record| records.extend([(id, *record)]))?;
    pair[1].backend.load(&|id| records[&id])?;
    let pairs = time_pairs(&mut pair)?;
    Ok(SteadyCost {
        cells,
        seconds: [quartiles(&pairs, |pair| pair[0]), quartiles(&pairs, |pair| pair[1])]
            .map(|time| time[1] / cells as f64),
        bytes: pair.each_ref().map(|simulation| simulation.backend.bytes() / cells),
        dispatches: pair.each_ref().map(|simulation| simulation.backend.dispatches()),
        ratio: quartiles(&pairs, |[iteration, step]| iteration / step),
    })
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
