//! What the Python package needs beyond the library's interface. It is no part of that, and may change.

use crate::error::{Error, Result};
use crate::output::{draw, names};
use crate::simulation::Beginning;
use crate::snapshot::table::Table;
use crate::snapshot::{Snapshot, checkpoint};
use crate::text::read_text;
use crate::{Case, Earlier, Fields, Mesh, Options, Run, Simulation, Status};
use std::path::Path;

pub use crate::cli::run_command;

const MAX_FILE: u64 = 1 << 30;

/// A table's columns, each with its name.
pub type Columns = Vec<(String, Vec<f64>)>;

fn columns(table: &Table) -> Columns {
    table.columns.iter().map(|name| (name.clone(), table.column(name))).collect()
}

/// Builds a case from `text`, or from the file at `path` if there is no text.
pub fn case(path: &Path, text: Option<&str>, overrides: &[(&str, &str)], mesh: Option<Mesh>) -> Result<Case> {
    Case::compose(path, text, overrides, mesh)
}

/// Like [`Run::open`], but the folder is left as it was if `accepts` refuses the set-up's warnings.
pub fn open_run(
    case: &Case,
    options: &Options,
    folder: &Path,
    earlier: Earlier,
    accepts: impl FnOnce(&[String]) -> bool,
) -> Result<Option<Run>> {
    let mut run = Run::prepare(case, options, folder, earlier, Beginning::Case)?;
    accepts(run.simulation().warnings()).then(|| run.take_folder(case).map(|()| run)).transpose()
}

/// The name of a status, as a run's summary writes it.
pub fn status_name(status: Status) -> &'static str {
    status.name()
}

/// Like [`Simulation::step`], but it returns after one batch, so that the caller can check for signals.
pub fn step_batch(simulation: &mut Simulation, most: u64) -> Result<Status> {
    if most > 0 && simulation.run_state.status == Status::Running {
        simulation.advance(most)?;
    }
    simulation.step(0)
}

/// The columns of `surface-NAME.csv`.
pub fn wall(simulation: &mut Simulation, name: &str) -> Result<Columns> {
    Ok(columns(&simulation.wall(name)?.table()))
}

/// A run at one moment.
pub struct Flow(Snapshot);

impl Flow {
    pub fn of(simulation: &mut Simulation) -> Result<Flow> {
        simulation.snapshot().map(Flow)
    }

    pub fn fields(&self) -> Fields {
        Fields::of(&self.0)
    }

    /// The case's first picture, or else the density's, as a PNG file.
    pub fn picture(&self) -> Result<Vec<u8>> {
        draw::png(&draw::field::picture(&self.0, &self.0.about.usual_pictures()[0])?)
    }
}

/// What a run has left in its folder.
pub struct Results {
    /// The run's summary, as JSON.
    pub summary: String,
    pub history: Columns,
    pub walls: Vec<(String, Columns)>,
    pub flow: Flow,
}

fn read_csv(path: &Path) -> Result<Columns> {
    let (text, damaged) =
        (read_text(path, MAX_FILE)?, |cause: &dyn std::fmt::Display| Error::input(cause).in_file(path));
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let names = reader.headers().map_err(|cause| damaged(&cause))?.iter().map(str::to_owned).collect();
    let rows = reader.deserialize().collect::<std::result::Result<_, _>>().map_err(|cause| damaged(&cause))?;
    Ok(columns(&Table { columns: names, rows }))
}

impl Results {
    pub fn read(folder: &Path) -> Result<Results> {
        let path = folder.join(names::SUMMARY);
        let unfinished = |error: Error| error.help("this must be the result folder of a run that has stopped");
        let summary = read_text(&path, MAX_FILE).map_err(unfinished)?;
        let parsed: serde_json::Value =
            serde_json::from_str(&summary).map_err(|cause| Error::input(cause).in_file(&path))?;
        let snapshot = checkpoint::read(&folder.join(checkpoint::FILE_NAME))?;
        if parsed["steps"] != snapshot.run_state.steps {
            return Err(unfinished(
                Error::input("the summary and the checkpoint are of different steps").in_file(folder),
            ));
        }
        let walls: Vec<&String> =
            snapshot.mesh.patches.iter().filter(|name| parsed["forces"].get(name).is_some()).collect();
        let wall = |(&name, file): (&&String, String)| Ok((name.clone(), read_csv(&folder.join(file))?));
        Ok(Results {
            walls: walls.iter().zip(names::surfaces(walls.iter().copied())).map(wall).collect::<Result<_>>()?,
            history: read_csv(&folder.join(names::HISTORY))?,
            summary,
            flow: Flow(snapshot),
        })
    }
}
