//! `cgks run`: the library's [`Run`], with messages, a progress bar and a clean stop on a signal.

use super::arguments;
use super::progress::Progress;
use super::signals::Stop;
use super::terminal::warn;
use crate::backend::communicator::Communicator;
use crate::error::{Error, Result};
use crate::output::manifest::PREVIOUS;
use crate::run::{Earlier, Run};
use crate::simulation::Options;
use crate::snapshot::Status;
use std::ops::ControlFlow;
use std::path::Path;

/// Runs a case, and returns the number of warnings.
pub fn run(arguments: &arguments::Run, world: &Communicator) -> Result<usize> {
    let case = world.together(arguments.case.load())?;
    let folder = arguments.output.clone().unwrap_or_else(|| Path::new("results").join(&case.name));
    let earlier = arguments.earlier();
    let mut run = Run::open(&case, &Options { world: world.clone(), ..arguments.device.options() }, &folder, earlier)?;
    let stop = Stop::on_signals();

    let quiet = arguments.quiet || !world.leads();
    if !quiet {
        introduce(&mut run, &folder, earlier);
    }
    let known = run.simulation().warnings().len();
    if world.leads() {
        warn(run.simulation().warnings());
    }
    let mut progress = Progress::new(run.simulation(), quiet);
    let mut pass = run.simulation().run_state.passes.len();
    let outcome = run.complete(move |simulation| {
        if !quiet && simulation.run_state.passes.len() > pass {
            pass = simulation.run_state.passes.len();
            let (cells, steps) = (simulation.problem.mesh.cells.len(), simulation.steps());
            progress.note(&format!("pass {pass}: {cells} triangles, from step {steps}"));
        }
        progress.update(simulation);
        if stop.is_asked() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    for (label, text) in run.lines.iter().filter(|_| !quiet) {
        say!("{label:<10} {}", text.replace('\n', "\n           "));
    }
    if world.leads() {
        warn(&run.simulation().warnings()[known..]);
    }
    match outcome? {
        Status::Interrupted => Err(Error::other(format!("interrupted at step {}", run.simulation().steps()))
            .help("add --resume to the same command to go on")),
        _ => Ok(run.simulation().warnings().len()),
    }
}

fn introduce(run: &mut Run, folder: &Path, earlier: Earlier) {
    let (resumed, set_aside, simulation) = (run.resumed, run.set_aside, run.simulation());
    let (mesh, ranks) = (&simulation.problem.mesh, simulation.world.ranks());
    mesh.notes.iter().for_each(|note| say!("note: {note}"));
    say!(
        "{}: {} triangles, in {} on {}{}",
        simulation.about.name,
        mesh.cells.len(),
        simulation.precision,
        simulation.backend.description(),
        if ranks > 1 { format!(", on each of {ranks} ranks") } else { String::new() }
    );
    if resumed {
        say!("resuming from step {}", simulation.steps());
    } else if earlier == Earlier::Resume {
        say!("there is no checkpoint in {} yet, so the run starts from the beginning", folder.display());
    }
    if set_aside {
        say!("the earlier run is now in {}", folder.join(PREVIOUS).display());
    }
}
