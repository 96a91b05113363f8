//! `cgks bench`: each backend's speed on Sod's problem and on a hypersonic cylinder, beside its device's peak rates.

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
/// The density waves that make every cell troubled: their relative amplitude, and their wavelength in mesh squares.
const WAVES: [f64; 2] = [0.2, 24.0];

/// What a benchmark has measured. Times, moved bytes and operations are per cell and step; resident bytes are per cell.
pub struct Measurement {
    pub cells: usize,
    pub setup_seconds: f64,
    /// The time per cell and step.
    pub seconds: f64,
    /// The time with density waves in every cell, so that none skips its nonlinear weights.
    pub troubled_seconds: f64,
    pub kernel_seconds: Option<[f64; 5]>,
    pub resident_bytes: f64,
    pub moved_bytes: f64,
    pub operations: f64,
}

fn request(steps: u64) -> Request {
    Request::steps_from(0.0, steps, false)
}

/// The mean seconds per step, over a run of `steps` steps.
fn time_run(backend: &mut dyn Backend, steps: u64) -> Result<f64> {
    let started = Instant::now();
    if backend.advance(&request(steps))?.failure.is_some() {
        return Err(Error::other("the benchmark's flow diverged"));
    }
    Ok(started.elapsed().as_secs_f64() / steps as f64)
}

/// The seconds per step in the fastest run, and how many steps take about [`RUN_SECONDS`].
fn fastest_step(backend: &mut dyn Backend) -> Result<(f64, u64)> {
    let (mut seconds, mut steps, began) = (f64::INFINITY, 1, Instant::now());
    for _ in (0..MOST_RUNS).take_while(|&run| run < FEWEST_RUNS || began.elapsed().as_secs_f64() < ENOUGH_SECONDS) {
        seconds = seconds.min(time_run(backend, steps)?);
        steps = ((RUN_SECONDS / seconds) as u64).clamp(2, 25);
    }
    Ok((seconds, steps))
}

/// A cell's record in a field of density waves at rest, which persist. `phase` is the wavenumber.
fn troubled_record(gas: &Gas, [x, y]: [f64; 2], phase: f64) -> Record {
    let density = 1.0 + WAVES[0] * ((phase * x).sin() + (phase * y).sin());
    Record::uniform(gas.conserved(&Primitive::new(density, 0.0, 0.0, 1.0 / density)).to_array())
}

/// The number of mesh squares along Sod's tube that gives about this many cells.
fn squares(cells: usize) -> f64 {
    2.0 * ((cells as f64).sqrt() / 2.0).round().max(2.0)
}

fn sod(cells: usize, overrides: &[(&str, &str)]) -> Result<Case> {
    let text = examples::find("sod").ok_or_else(|| Error::other("the example sod is missing"))?.text;
    Case::parse(Path::new("sod"), text, &[&[("constants.n", &*squares(cells).to_string())], overrides].concat())
}

/// The seconds per step of two simulations, over pairs of runs. Short runs in turn see the same machine load, even
/// if other work comes and goes.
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

/// The quartiles of the speed-up of the CPU's threads over one thread.
pub fn thread_gain(cells: usize, options: &Options, overrides: &[(&str, &str)]) -> Result<[f64; 3]> {
    let (case, one) = (sod(cells, overrides)?, Options { threads: Some(1), ..options.clone() });
    let pairs = time_pairs(&mut [Simulation::new(&case, &one)?, Simulation::new(&case, options)?])?;
    Ok(quartiles(&pairs, |[one, all]| one / all))
}

/// The cost of a steady run. Each pair holds the figure of an implicit iteration, then that of an explicit step.
pub struct SteadyCost {
    pub cells: usize,
    /// The median time per cell. The bytes are also per cell.
    pub seconds: [f64; 2],
    pub bytes: [usize; 2],
    pub dispatches: [usize; 2],
    /// The quartiles of an iteration's time over a step's.
    pub ratio: [f64; 3],
}

/// Times both steady methods on the viscous Mach 8 cylinder, whose faces evaluate every term of the flux.
pub fn steady_cost(options: &Options) -> Result<SteadyCost> {
    let name = "viscous-cylinder-1";
    let text = examples::find(name).ok_or_else(|| Error::other(format!("the example {name} is missing")))?.text;
    let start = |method| Simulation::new(&Case::parse(Path::new(name), text, &[("time.method", method)])?, options);
    let mut pair = [start("implicit")?, start("explicit")?];
    let cells = pair[0].problem.mesh.cells.len();
    // Both methods are timed on a flow whose bow shock has formed.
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
    backend.load(&|id| troubled_record(gas, mesh.centroid(mesh.home(id)), phase))?;
    Ok(Measurement {
        troubled_seconds: fastest_step(backend)?.0 / cells as f64,
        cells,
        setup_seconds,
        seconds: seconds / cells as f64,
        kernel_seconds,
        resident_bytes: backend.bytes() as f64 / cells as f64,
        moved_bytes: backend.traffic() as f64 / cells as f64,
        operations: operations::per_cell_step(&simulation.problem, simulation.precision),
    })
}
