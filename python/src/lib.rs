//! `cgks._native`, which the Python files beside it wrap. `cgks/_native.pyi` gives its types.
//!
//! Every call that may take long releases the interpreter's lock (the GIL).

mod convert;

use cgks::{Earlier, Status, bindings};
use convert::{Setup, columns, fields, raised, refuse_fork};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::ffi::OsString;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

fn detached<T: Send>(py: Python, work: impl FnOnce() -> cgks::Result<T> + Send) -> PyResult<T> {
    refuse_fork()?;
    py.detach(work).map_err(raised)
}

/// Threads that share an object take turns, and wait without the interpreter's lock.
fn with<T: Send, U: Send>(
    py: Python,
    shared: &Mutex<T>,
    work: impl FnOnce(&mut T) -> cgks::Result<U> + Send,
) -> PyResult<U> {
    detached(py, || work(&mut shared.lock().unwrap_or_else(PoisonError::into_inner)))
}

#[pyclass(frozen)]
struct Flow(bindings::Flow);

#[pymethods]
impl Flow {
    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        fields(py, detached(py, || Ok(self.0.fields()))?)
    }

    fn picture(&self, py: Python) -> PyResult<Vec<u8>> {
        detached(py, || self.0.picture())
    }
}

#[pyclass(frozen)]
struct Simulation(Mutex<cgks::Simulation>);

#[pymethods]
impl Simulation {
    #[new]
    fn new(py: Python, setup: Setup) -> PyResult<Simulation> {
        let (case, options) = setup.resolve(py)?;
        Ok(Simulation(Mutex::new(detached(py, || cgks::Simulation::new(&case, &options))?)))
    }

    /// Takes one batch of steps and returns to Python, which can then handle a signal.
    fn step_batch(&self, py: Python, most: u64) -> PyResult<&'static str> {
        with(py, &self.0, |simulation| bindings::step_batch(simulation, most)).map(bindings::status_name)
    }

    fn clock(&self, py: Python) -> PyResult<(u64, f64)> {
        with(py, &self.0, |simulation| Ok((simulation.steps(), simulation.time())))
    }

    fn warnings(&self, py: Python) -> PyResult<Vec<String>> {
        with(py, &self.0, |simulation| Ok(simulation.warnings().to_vec()))
    }

    fn flow(&self, py: Python) -> PyResult<Flow> {
        with(py, &self.0, bindings::Flow::of).map(Flow)
    }

    fn wall<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyDict>> {
        columns(py, with(py, &self.0, |simulation| bindings::wall(simulation, name))?)
    }
}

/// Runs a case, and passes its warnings to `warn`. A signal's exception is raised once the checkpoint is saved.
#[pyfunction]
fn run(py: Python, setup: Setup, folder: PathBuf, resume: bool, overwrite: bool, warn: Py<PyAny>) -> PyResult<()> {
    let (case, options) = setup.resolve(py)?;
    let earlier = match (resume, overwrite) {
        (true, _) => Earlier::Resume,
        (_, true) => Earlier::Overwrite,
        _ => Earlier::Protect,
    };
    let mut signal = Ok(());
    let accepts = |warnings: &[String]| {
        signal = Python::attach(|py| warn.call1(py, (warnings,)).map(drop));
        signal.is_ok()
    };
    let Some(mut run) = detached(py, || bindings::open_run(&case, &options, &folder, earlier, accepts))? else {
        return signal;
    };
    let known = run.simulation().warnings().len();
    let outcome: cgks::Result<Status> = py.detach(|| {
        run.complete(|_| {
            signal = Python::attach(|py| py.check_signals());
            if signal.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })
    });
    let later = run.simulation().warnings()[known..].to_vec();
    drop(run);
    outcome.map_err(raised).and(signal)?;
    warn.call1(py, (later,)).map(drop)
}

type Dict<'py> = Bound<'py, PyDict>;

/// The summary as JSON, the history, the walls and the flow.
#[pyfunction]
fn load<'py>(py: Python<'py>, folder: PathBuf) -> PyResult<(String, Dict<'py>, Dict<'py>, Flow)> {
    let (results, walls) = (detached(py, || bindings::Results::read(&folder))?, PyDict::new(py));
    for (name, wall) in results.walls {
        walls.set_item(name, columns(py, wall)?)?;
    }
    Ok((results.summary, columns(py, results.history)?, walls, Flow(results.flow)))
}

#[pyfunction]
fn command(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| bindings::run_command(words))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Flow, Simulation, command, load, run};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
