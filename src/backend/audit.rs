//! Checking a device against the CPU before it is trusted with a run.
//!
//! The check steps an excerpt of the run's own mesh with the run's own pipelines. So it needs no shader of its own,
//! and tries the very code that the driver has made for this case.

use super::communicator::Communicator;
use super::{Backend, Precision, Request, cpu};
use crate::error::{Error, Result};
use crate::problem::{Problem, Record};
use crate::scheme::Settings;
use crate::scheme::gas::Primitive;
use crate::text::significant;
use rayon::ThreadPool;
use std::sync::Arc;

/// The size of the excerpt, in cells, which is enough for one level of the multigrid.
const CELLS: usize = 1200;
/// The largest relative difference between the device's change of the flow and the CPU's, in the mean.
/// Rounding in f32 gives under a twentieth of this.
const TOLERANCE: f64 = 2e-3;

pub struct Audit {
    pub problem: Arc<Problem>,
    /// For each trial step, whether it is of first order, and the CPU's [`changes`] from the [`first_state`].
    expected: Vec<(bool, Vec<[f64; 4]>)>,
}

/// The trial's initial state, of order one. Most runs of cells are troubled, others are smooth, and a few hold shocks.
fn first_state(problem: &Problem, id: usize) -> Record {
    let height = if (id / 100).is_multiple_of(3) { 1e-4 } else { 0.05 };
    let [a, b, c, d] = [1.0, 2.0, 3.0, 4.0].map(|rate: f64| height * (rate * (id * id) as f64).sin());
    let compression = if id % 300 > 250 { 3.0 } else { 1.0 };
    let state = Primitive::new((1.0 + a) * compression, 0.3 + b, 0.1 + c, 1.0 + d);
    Record::uniform(problem.settings.gas.conserved(&state).to_array())
}

/// Takes one trial step, and returns each cell's change of its average, then its two slopes times its size.
/// Returns `None` if the step fails.
fn changes(backend: &mut dyn Backend, problem: &Problem, first_order: bool) -> Result<Option<Vec<[f64; 4]>>> {
    backend.load(&|id| first_state(problem, id))?;
    // An implicit iteration also depends on each cell's relaxation, which an earlier trial has changed.
    if problem.settings.implicit {
        backend.load_relaxation(&|_| [0.0; 4])?;
    }
    if backend.advance(&Request::steps_from(0.0, 1, first_order))?.failure.is_some() {
        return Ok(None);
    }
    let mut rows = vec![[[0.0; 4]; 3]; problem.mesh.cells.len()];
    backend.read(true, &mut |id, record| {
        if let Some(rows) = rows.get_mut(id) {
            let (before, size) = (first_state(problem, id).average, problem.stencils().shape(id).size);
            let change = std::array::from_fn(|k| record.average[k] - before[k]);
            *rows = [change, record.d_x.map(|slope| slope * size), record.d_y.map(|slope| slope * size)];
        }
    })?;
    Ok(Some(rows.into_flattened()))
}

impl Audit {
    pub fn new(whole: &Problem, precision: Precision, pool: Arc<ThreadPool>) -> Result<Audit> {
        let (problem, Settings { order, steady, .. }) = (Arc::new(whole.excerpt(CELLS)), whole.settings);
        let setup = cpu::Builder { problem: problem.clone(), pool, world: Communicator::default(), block_cells: None };
        let (mut reference, mut expected) = (setup.build(fearless_simd::Level::new(), precision)?, Vec::new());
        for first_order in [false, true].into_iter().take(if steady && order > 1 { 2 } else { 1 }) {
            // A step that fails on the CPU too says nothing of the device.
            expected.extend(changes(&mut *reference, &problem, first_order)?.map(|rows| (first_order, rows)));
        }
        Ok(Audit { problem, expected })
    }

    /// The device's largest relative difference from the CPU. The averages and each slope are compared separately.
    pub fn difference(&self, device: &mut dyn Backend) -> Result<f64> {
        let mut largest: f64 = 0.0;
        for (first_order, expected) in &self.expected {
            let Some(found) = changes(device, &self.problem, *first_order)? else { return Ok(f64::INFINITY) };
            for part in 0..3 {
                let pairs = || expected.iter().zip(&found).skip(part).step_by(3).flat_map(|(a, b)| a.iter().zip(b));
                let gap = pairs().map(|(a, b)| (a - b).abs()).sum::<f64>() / pairs().map(|(a, _)| a.abs()).sum::<f64>();
                largest = if gap.is_nan() { f64::INFINITY } else { largest.max(gap) };
            }
        }
        Ok(largest)
    }

    pub fn check(&self, device: &mut dyn Backend) -> Result<()> {
        let what = match self.difference(device)? {
            gap if gap < TOLERANCE => return Ok(()),
            gap if gap.is_finite() => format!("differs from the CPU's by {}%", significant(100.0 * gap, 2)),
            _ => "fails, where the CPU's does not".to_owned(),
        };
        Err(Error::other(format!("the {} gives wrong numbers: a trial step {what}", device.description()))
            .help("update its driver, which `cgks devices` names, or use --backend cpu"))
    }
}
