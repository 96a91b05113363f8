//! `cgks check`, `cgks mesh` and `cgks devices`.

use super::arguments;
use super::arguments::{CaseFile, Device};
use super::terminal::warn;
use crate::backend::gpu::device::adapter::{INSTALL_ADVICE, adapters};
use crate::backend::{Precision, cores, cpu};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::memory::Budget;
use crate::mesh::quality::Quality;
use crate::mesh::read;
use crate::output::draw;
use crate::output::folder::{check_picture_path, has_extension, write_whole};
use crate::simulation::Simulation;
use crate::text::{number, point, significant};
use std::path::Path;

/// Sets a case up without running it, and returns the number of warnings.
pub fn check(file: &CaseFile, device: &Device, quiet: bool) -> Result<usize> {
    let case = file.load()?;
    let mut simulation = Simulation::new(&case, &device.options())?;
    if quiet {
        warn(simulation.warnings());
        return Ok(simulation.warnings().len());
    }
    let (dt, cell) = simulation.limiting_cell()?;
    let mesh = &simulation.problem.mesh;
    mesh.notes.iter().for_each(|note| say!("note: {note}"));
    let geometry = if mesh.axisymmetric { "axisymmetric about y = 0" } else { "planar" };
    say!("{}: {} triangles, area {}, {geometry}", case.name, mesh.cells.len(), number(mesh.total_area()));
    for (patch, (name, boundary)) in mesh.patches.iter().zip(&simulation.problem.boundaries).enumerate() {
        say!("  {name:<16} {:>6} edges, {}", mesh.edges_of(patch).len(), boundary.description());
    }
    let (end, place) = (case.spec.time.end, point(mesh.centroid(cell)));
    let steps =
        if end.is_finite() { format!(", so about {} steps", significant((end / dt).ceil(), 2)) } else { String::new() };
    say!("the first time step is {}, set by the cell at {place}{steps}", number(dt));
    let memory = significant(simulation.backend.bytes() as f64 / f64::from(1 << 20), 3);
    say!("it would run in {} on {}, in {memory} MiB", simulation.precision, simulation.backend.description());
    warn(simulation.warnings());
    say!(
        "{}",
        if simulation.warnings().is_empty() {
            "no mistakes found"
        } else {
            "it can run, but may not be what you meant"
        }
    );
    Ok(simulation.warnings().len())
}

pub fn mesh(arguments: &arguments::Mesh) -> Result<()> {
    let (file, overrides) = (&arguments.file, arguments.overrides.pairs());
    let check_drawing = |inputs: &[&Path]| arguments.draw.iter().try_for_each(|path| check_picture_path(path, inputs));
    check_drawing(&[file])?;
    let mesh = if has_extension(file, "toml") {
        let (spec, warnings) = Case::load_mesh(file, &overrides)?;
        check_drawing(&spec.files())?;
        warn(&warnings);
        spec.build(&Budget::new(1))?
    } else if overrides.is_empty() {
        read::load(file, 1.0, &Budget::new(1))?
    } else {
        return Err(Error::input("--set applies to a case file, not to a mesh file"));
    };
    warn(&mesh.warnings);
    let quality = Quality::new(&mesh);
    if arguments.json {
        say!("{}", serde_json::to_string_pretty(&quality).map_err(Error::other)?);
    } else {
        say!("{}", quality.to_string().trim_end());
    }
    if let Some(path) = &arguments.draw {
        let title =
            format!("{}, {} triangles", file.file_name().unwrap_or_default().to_string_lossy(), mesh.cells.len());
        let png = draw::png(&draw::mesh::picture(
            &mesh,
            &title,
            [arguments.window.x, arguments.window.y],
            quality.smallest_size.at,
        )?)?;
        write_whole(path, |out| out.write_all(&png))?;
    }
    Ok(())
}

pub fn devices() {
    let adapters = adapters(false);
    for adapter in &adapters {
        let (info, binding) = (&adapter.info, adapter.largest_binding_bytes() >> 20);
        let precisions = if adapter.supports(Precision::F64) { "f32 and f64" } else { "f32" };
        say!(
            "{}\n  {precisions}; buffers up to {binding} MiB; driver {} {}",
            adapter.description(),
            info.driver,
            info.driver_info
        );
    }
    say!("{}\n  f32 and f64", cpu::describe(cores::available(), Precision::F64));
    match adapters.iter().find(|adapter| !adapter.is_software()) {
        Some(gpu) => {
            say!("\n--backend auto takes the {} for a large mesh in f32, and else the CPU.", gpu.description())
        }
        None => say!(
            "\nNo hardware GPU was found, so --backend auto takes the CPU.\nIf this machine has one, {INSTALL_ADVICE}."
        ),
    }
}
