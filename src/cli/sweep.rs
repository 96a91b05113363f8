//! `cgks sweep`: one case for many values of its keys.

use super::arguments;
use super::progress::Progress;
use super::signals::Stop;
use super::terminal::{print_table, warn};
use crate::backend::communicator::Communicator;
use crate::case::Case;
use crate::error::{Error, ErrorKind, Result};
use crate::output::comparison::{self, Finished};
use crate::output::folder::{Folder, spare_inputs};
use crate::output::lock::Lock;
use crate::output::{self, names};
use crate::run::{Earlier, Run};
use crate::simulation::{Beginning, Options};
use crate::snapshot::{Status, checkpoint};
use crate::sweep::Sweep;
use std::ops::ControlFlow;
use std::path::Path;

struct Runner {
    options: Options,
    stop: Stop,
    quiet: bool,
}

impl Runner {
    fn complete(&self, case: &Case, folder: &Path, earlier: Earlier, beginning: Beginning) -> Result<Status> {
        let mut run = Run::open_with(case, &self.options, folder, earlier, beginning)?;
        let mut progress = Progress::new(run.simulation(), self.quiet);
        run.complete(|simulation| {
            progress.update(simulation);
            if self.stop.is_asked() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    }

    /// Runs one case. A steady run that diverges from its neighbour's flow is tried again from its own initial state.
    fn run(&self, case: &Case, folder: &Path, earlier: Earlier, neighbour: Option<&Path>) -> Result<Status> {
        match self.complete(case, folder, earlier, neighbour.map_or(Beginning::Case, Beginning::Neighbour)) {
            Err(error)
                if error.kind() == ErrorKind::Diverged && neighbour.is_some() && case.spec.time.steady.is_some() =>
            {
                self.complete(case, folder, Earlier::Overwrite, Beginning::Case)
            }
            outcome => outcome,
        }
    }
}

/// Locks the sweep's folder, and moves any earlier table and report to `previous/`.
/// It refuses a folder that holds a single run, or one where an input would be overwritten.
///
/// `resumed` holds the run folders of a resumed sweep. A table of only those runs is its own, and is rewritten
/// in place.
fn take_folder(folder: &Folder, case: &Case, resumed: Option<&[String]>) -> Result<Lock> {
    if folder.path.join(names::SUMMARY).exists() || folder.path.join(checkpoint::FILE_NAME).exists() {
        return Err(Error::input("this folder holds a single run")
            .in_file(&folder.path)
            .help("choose another --output"));
    }
    let (planned, inputs) = ([names::SWEEP, names::REPORT].map(String::from), case.inputs());
    planned.iter().try_for_each(|name| spare_inputs(&folder.path.join(name), &inputs))?;
    let lock = Folder::create(&folder.path)?.lock()?;
    if resumed.is_some_and(|folders| output::sweep::has_table_of(folder, folders)) {
        return folder.claim(&planned).map(|()| lock);
    }
    folder.begin_run(&planned, &inputs).map(|_| lock)
}

/// Runs a sweep, and returns the number of warnings in all its runs.
pub fn sweep(arguments: &arguments::Sweep, world: &Communicator) -> Result<usize> {
    let (common, sweep) =
        (&arguments.run, Sweep::new(arguments.vary.clone(), arguments.together).map_err(Error::input)?);
    let (runs, load) =
        (0..sweep.points.len(), |run: usize| world.together(common.case.load_with(&sweep.settings(run))));
    // If no run's case can be read, the varied key itself is wrong, and the first run's error is reported.
    let first = runs.clone().find_map(|run| load(run).ok()).map_or_else(|| load(0), Ok)?;
    let path = common.output.clone().unwrap_or_else(|| Path::new("results").join(format!("{}-sweep", first.name)));
    let (folder, labels) = (Folder { path }, runs.clone().map(|run| sweep.label(run, 0)).collect::<Vec<_>>());
    let folders = names::file_names(&labels);
    let resumed = common.resume.then_some(&folders[..]);
    let _lock = world.together(world.leads().then(|| take_folder(&folder, &first, resumed)).transpose())?;
    let options = Options { world: world.clone(), ..common.device.options() };
    let runner = Runner { options, stop: Stop::on_signals(), quiet: common.quiet || !world.leads() };

    let mut outcomes = Vec::<Result<Finished>>::new();
    for (run, label) in labels.iter().enumerate() {
        let settled = (0..run).filter(|&other| outcomes[other].as_ref().is_ok_and(|other| other.status == "converged"));
        let neighbour = sweep.nearest(run, settled).map(|other| checkpoint::locate(&folder.path.join(&folders[other])));
        let own = folder.path.join(&folders[run]);
        let status = load(run).and_then(|case| runner.run(&case, &own, common.earlier(), neighbour.as_deref()));
        if matches!(status, Ok(Status::Interrupted)) {
            return Err(
                Error::other(format!("interrupted in {label}")).help("add --resume to the same command to go on")
            );
        }
        let outcome = world.together(status.and_then(|_| Finished::read(&own, label)));
        match &outcome {
            Ok(found) if !runner.quiet => say!("{label}: {}, after {} steps", found.status, found.steps),
            Err(error) if world.leads() => warn(&[format!("{label} failed: {error}")]),
            _ => {}
        }
        let warnings = outcome.iter().flat_map(|found| &found.warnings).filter(|_| world.leads());
        warn(&warnings.map(|text| format!("{label}: {text}")).collect::<Vec<_>>());
        outcomes.push(outcome);
        world.together(
            world.leads().then(|| output::sweep::write(&folder, &first.name, &sweep, &outcomes, &folders)).transpose(),
        )?;
    }
    if !runner.quiet {
        say!();
        print_table(&comparison::table(&outcomes.iter().flatten().collect::<Vec<_>>()));
        say!("\nresults    {}", folder.path.join(names::REPORT).display());
    }
    let failed: Vec<(&str, &Error)> =
        labels.iter().zip(&outcomes).filter_map(|(label, outcome)| Some((&**label, outcome.as_ref().err()?))).collect();
    let names: Vec<&str> = failed.iter().map(|failure| failure.0).collect();
    let warnings = outcomes.iter().flatten().map(|run| run.warnings.len()).sum();
    failed.first().map_or(Ok(warnings), |(_, error)| {
        Err(Error::new(error.kind(), format!("{} of {} runs failed: {}", names.len(), labels.len(), names.join("; "))))
    })
}
