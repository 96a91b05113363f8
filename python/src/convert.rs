//! Conversions between Python's values and the library's.

use cgks::bindings::{self, Columns};
use cgks::{Backend, Case, ErrorKind, Fields, Mesh, Options, Precision};
use numpy::{Element, IntoPyArray, PyArray2, PyArrayMethods, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::PathBuf;
use std::sync::OnceLock;

pyo3::import_exception!(cgks._errors, Error);
pyo3::import_exception!(cgks._errors, InputError);
pyo3::import_exception!(cgks._errors, DivergedError);

pub fn raised(error: cgks::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Input => InputError::new_err(error.to_string()),
        ErrorKind::Diverged => DivergedError::new_err(error.to_string()),
        _ => Error::new_err(error.to_string()),
    }
}

/// The solver's threads do not survive a fork, so a child of a process that has started them would wait for ever.
pub fn refuse_fork() -> PyResult<()> {
    static FIRST_USER: OnceLock<u32> = OnceLock::new();
    if *FIRST_USER.get_or_init(std::process::id) == std::process::id() {
        return Ok(());
    }
    Err(Error::new_err(
        "this process was forked from one that had used cgks, and so lacks its threads\n  \
         = start workers with multiprocessing.get_context(\"spawn\"), or use threads",
    ))
}

/// The attributes of `cgks.Mesh`, whose array shapes the Python class has already checked.
#[derive(FromPyObject)]
struct Arrays<'py> {
    nodes: PyReadonlyArray2<'py, f64>,
    triangles: PyReadonlyArray2<'py, u32>,
    boundaries: Bound<'py, PyDict>,
}

/// The attributes of `cgks._case.Setup`.
#[derive(FromPyObject)]
pub struct Setup<'py> {
    path: PathBuf,
    text: Option<String>,
    overrides: Vec<(String, String)>,
    mesh: Option<Arrays<'py>>,
    backend: String,
    adapter: Option<String>,
    precision: Option<String>,
    threads: Option<usize>,
}

fn rows<T: Element + Copy, const N: usize>(array: &PyReadonlyArray2<T>) -> PyResult<Vec<[T; N]>> {
    Ok(array.as_slice()?.as_chunks().0.to_vec())
}

fn choice<T: Copy>(what: &str, given: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|choice| choice.0 == given).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        InputError::new_err(format!("{what} cannot be \"{given}\"; the choices are: {}", names.join(", ")))
    })
}

impl Arrays<'_> {
    fn mesh(&self) -> PyResult<Mesh> {
        self.boundaries.iter().try_fold(Mesh::new(rows(&self.nodes)?, rows(&self.triangles)?), |mesh, (name, edges)| {
            Ok(mesh.with_boundary(&name.extract::<String>()?, &rows(&edges.extract()?)?))
        })
    }
}

impl Setup<'_> {
    pub fn resolve(self, py: Python) -> PyResult<(Case, Options)> {
        refuse_fork()?;
        let Setup { path, text, overrides, mesh, backend, adapter, precision, threads } = self;
        let precisions = [("f32", Precision::F32), ("f64", Precision::F64)];
        let mut options = Options::default();
        options.backend =
            choice("backend", &backend, &[("auto", Backend::Auto), ("gpu", Backend::Gpu), ("cpu", Backend::Cpu)])?;
        options.precision = precision.map(|name| choice("precision", &name, &precisions)).transpose()?;
        (options.adapter, options.threads) = (adapter, threads);
        let overrides: Vec<(&str, &str)> = overrides.iter().map(|(key, value)| (&**key, &**value)).collect();
        let mesh = mesh.as_ref().map(Arrays::mesh).transpose()?;
        Ok((py.detach(|| bindings::case(&path, text.as_deref(), &overrides, mesh)).map_err(raised)?, options))
    }
}

pub fn columns(py: Python, columns: Columns) -> PyResult<Bound<PyDict>> {
    let dict = PyDict::new(py);
    columns.into_iter().try_for_each(|(name, values)| dict.set_item(name, values.into_pyarray(py)))?;
    Ok(dict)
}

fn matrix<T: Element, const N: usize>(py: Python, rows: Vec<[T; N]>) -> PyResult<Bound<PyArray2<T>>> {
    let shape = [rows.len(), N];
    rows.into_flattened().into_pyarray(py).reshape(shape)
}

pub fn fields(py: Python, fields: Fields) -> PyResult<Bound<PyDict>> {
    let Fields { nodes, triangles, centroid, area, volume, density, velocity, pressure, temperature, mach, .. } =
        fields;
    let names = ["density", "pressure", "temperature", "mach", "area", "volume"].map(str::to_owned);
    let dict = columns(py, names.into_iter().zip([density, pressure, temperature, mach, area, volume]).collect())?;
    for (name, pairs) in [("velocity", velocity), ("centroid", centroid), ("nodes", nodes)] {
        dict.set_item(name, matrix(py, pairs)?)?;
    }
    dict.set_item("triangles", matrix(py, triangles.into_iter().map(|corners| corners.map(i64::from)).collect())?)?;
    Ok(dict)
}
