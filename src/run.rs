//! A simulation with its result folder: checkpoints, resuming, and the files that it leaves.

use crate::case::Case;
use crate::case::flow::Initial;
use crate::error::{Error, Result};
use crate::output::folder::{Folder, spare_inputs};
use crate::output::lock::Lock;
use crate::output::summary::{Machine, RemainingChange, Summary};
use crate::output::writer::Writer;
use crate::output::{Results, gmsh, names, series, write_histories, write_summary};
use crate::simulation::{Beginning, Options, Simulation};
use crate::snapshot::{Snapshot, Status, checkpoint};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

/// `history.csv` is brought up to date at this interval in seconds, so that a run can be followed.
const HISTORY_SECONDS: f64 = 10.0;

/// What to do about an earlier run in the result folder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Earlier {
    /// Move a run that has ended to `previous/`, and refuse if it is unfinished.
    #[default]
    Protect,
    /// Go on from the earlier run's checkpoint, if there is one.
    Resume,
    /// Move the earlier run to `previous/`, even if it is unfinished.
    Overwrite,
}

/// What `cgks run` does: a [`Simulation`] that saves checkpoints and result files into a folder.
///
/// ```no_run
/// use cgks::{Case, Earlier, Options, Run};
/// use std::ops::ControlFlow;
///
/// let mut run = Run::open(&Case::load("wedge.toml")?, &Options::default(), "results/wedge", Earlier::Resume)?;
/// run.complete(|simulation| {
///     println!("step {}", simulation.steps());
///     ControlFlow::Continue(())
/// })?;
/// println!("{:?}", run.simulation().wall("body")?.force());
/// # Ok::<(), cgks::Error>(())
/// ```
pub struct Run {
    simulation: Simulation,
    folder: Folder,
    _lock: Option<Lock>,
    pub(crate) resumed: bool,
    /// Whether an earlier run's files were moved to `previous/`.
    pub(crate) set_aside: bool,
    /// The results in words, once they are written.
    pub(crate) lines: Vec<(String, String)>,
}

impl Run {
    /// Sets up the case, and then takes the folder. Bad input leaves the folder as it was.
    pub fn open(case: &Case, options: &Options, folder: impl AsRef<Path>, earlier: Earlier) -> Result<Run> {
        Run::open_with(case, options, folder.as_ref(), earlier, Beginning::Case)
    }

    /// Opens a run as `open` does. Unless the run is resumed, it starts from `beginning`.
    pub(crate) fn open_with(
        case: &Case,
        options: &Options,
        folder: &Path,
        earlier: Earlier,
        beginning: Beginning,
    ) -> Result<Run> {
        let mut run = Run::prepare(case, options, folder, earlier, beginning)?;
        run.take_folder(case)?;
        Ok(run)
    }

    /// Sets up the simulation and writes nothing. Opening a run is this, followed by `take_folder`.
    pub(crate) fn prepare(
        case: &Case,
        options: &Options,
        folder: &Path,
        earlier: Earlier,
        beginning: Beginning,
    ) -> Result<Run> {
        let (world, folder) = (&options.world, Folder { path: folder.to_owned() });
        let saved = folder.path.join(checkpoint::FILE_NAME);
        let had_checkpoint = world.all_gather(&[u8::from(saved.exists())])[0] != 0;
        if had_checkpoint && earlier == Earlier::Protect {
            world.together(refuse_unfinished(&saved))?;
        }
        let resumed = had_checkpoint && earlier == Earlier::Resume;
        let simulation =
            Simulation::start(case, options, if resumed { Beginning::Checkpoint(&saved) } else { beginning })?;
        Ok(Run { simulation, folder, _lock: None, resumed, set_aside: false, lines: Vec::new() })
    }

    /// The simulation, from which to read fields, wall loads and warnings.
    pub fn simulation(&mut self) -> &mut Simulation {
        &mut self.simulation
    }

    /// Steps to the end, and writes the results. `on_batch` is called after each batch of steps, and may
    /// interrupt the run, which can then be resumed. A run that diverges writes its results, and gives an error.
    pub fn complete(&mut self, on_batch: impl FnMut(&Simulation) -> ControlFlow<()>) -> Result<Status> {
        self.step(on_batch)?;
        self.finish()?;
        self.simulation.fault.clone().map_or(Ok(self.simulation.run_state.status), Err)
    }

    pub(crate) fn take_folder(&mut self, case: &Case) -> Result<()> {
        let world = self.simulation.world.clone();
        world.together(if world.leads() { self.clear_folder(case) } else { Ok(()) })
    }

    fn clear_folder(&mut self, case: &Case) -> Result<()> {
        let (spec, run_state) = (&case.spec, &self.simulation.run_state);
        let to_come = spec.output.snapshots.iter().filter(|&&at| at >= run_state.time).count();
        let planned = names::of_run(spec, &self.simulation.problem.mesh.patches, run_state.snapshots.len() + to_come);
        let mut inputs = case.inputs();
        planned.iter().try_for_each(|name| spare_inputs(&self.folder.path.join(name), &inputs))?;
        self._lock = Some(Folder::create(&self.folder.path)?.lock()?);
        if self.resumed {
            return self.folder.claim(&planned);
        }
        self.folder.spare_own(&inputs)?;
        let source = if let Initial::From(path, _) = &spec.initial { Some(checkpoint::locate(path)) } else { None };
        inputs.extend(source.as_deref());
        self.set_aside = self.folder.begin_run(&planned, &inputs)?;
        Ok(())
    }

    fn step(&mut self, mut on_batch: impl FnMut(&Simulation) -> ControlFlow<()>) -> Result<()> {
        let (simulation, folder) = (&mut self.simulation, &self.folder);
        let (world, mut writer, mut save_now) = (simulation.world.clone(), Writer::new(), false);
        let (mut saved, mut listed) = (Instant::now(), Instant::now());
        loop {
            let run_state = &simulation.run_state;
            let in_series = simulation.case.spec.output.snapshots.contains(&run_state.time)
                && run_state.snapshots.last() != Some(&run_state.time);
            save_now &= run_state.status == Status::Running;
            if in_series || save_now {
                let mut snapshot = simulation.snapshot()?;
                if in_series && world.leads() {
                    series::enlist(&mut snapshot);
                    simulation.run_state = snapshot.run_state.clone();
                } else if in_series {
                    simulation.run_state.snapshots.push(snapshot.run_state.time);
                }
                let folder = folder.clone();
                if world.leads() {
                    writer.send(move || {
                        in_series.then(|| series::write(&folder, &snapshot)).transpose()?;
                        save_now.then(|| save(&folder, &snapshot)).transpose().map(drop)
                    });
                }
                if save_now {
                    saved = Instant::now();
                }
            }
            if world.leads() && (save_now || listed.elapsed().as_secs_f64() > HISTORY_SECONDS) {
                let (folder, history, probes) =
                    (folder.clone(), simulation.run_state.history.clone(), simulation.run_state.probes.clone());
                writer.send(move || write_histories(&folder, &history, &probes));
                listed = Instant::now();
            }
            if simulation.run_state.status != Status::Running {
                return world.together(writer.finish());
            }
            world.together(writer.check())?;
            let passes = simulation.run_state.passes.len();
            simulation.advance(u64::MAX)?;

            // Clocks and signals differ between ranks, so they decide together.
            let mut votes = [
                on_batch(simulation).is_break(),
                saved.elapsed().as_secs_f64() >= simulation.case.spec.output.checkpoint_seconds,
            ]
            .map(f64::from);
            world.sum([&mut votes]);
            if votes[0] > 0.0 && simulation.run_state.status == Status::Running {
                simulation.run_state.status = Status::Interrupted;
            }
            save_now = votes[1] > 0.0 || simulation.run_state.passes.len() > passes;
        }
    }

    fn finish(&mut self) -> Result<()> {
        let (simulation, folder) = (&mut self.simulation, &self.folder);
        let (world, mut snapshot) = (simulation.world.clone(), simulation.snapshot()?);
        let flaw = world
            .together(world.leads().then(|| snapshot.flaw()).flatten().map_or(Ok(()), |flaw| Err(Error::other(flaw))))
            .err();
        world.together(world.leads().then(|| save(folder, &snapshot)).transpose())?;
        if let Some(flaw) = flaw.as_ref().filter(|_| simulation.fault.is_none()) {
            simulation.diverge(flaw.to_string());
        }
        // The last step's row stays out of the checkpoint, so that a resumed history matches an unbroken run's.
        let has_last_row = simulation.run_state.history.column("step").last() == Some(&(simulation.steps() as f64));
        simulation.record(!has_last_row, false)?;
        snapshot.run_state = simulation.run_state.clone();
        let is_unsettled =
            simulation.about.steady && simulation.run_state.status == Status::MaxSteps && simulation.steps() > 0;
        let unsettled = is_unsettled.then(|| simulation.least_settled_cell()).transpose()?;
        world.together(if world.leads() {
            self.write_results(&snapshot, flaw.is_none(), unsettled)
        } else {
            Ok(())
        })?;
        let whereabouts = match flaw {
            None if self.simulation.is_beyond_bounds => format!("that state is in {}", self.folder.path.display()),
            None => format!("the last good state is in {}", self.folder.path.display()),
            Some(flaw) => format!("{flaw}, so it was not saved, and any earlier checkpoint is kept"),
        };
        self.simulation.fault = self.simulation.fault.take().map(|fault| fault.help(whereabouts));
        Ok(())
    }

    /// Writes the result files. A state that is not `sound` gets only a summary and its history. `unsettled` is the
    /// cell with the largest residual.
    fn write_results(&mut self, snapshot: &Snapshot, sound: bool, unsettled: Option<usize>) -> Result<()> {
        let (simulation, folder) = (&mut self.simulation, &self.folder);
        let walls = if sound { simulation.walls(snapshot) } else { Vec::new() };
        if sound {
            simulation.warnings.extend(simulation.result_warnings(snapshot, &walls, unsettled));
        }
        let machine = Machine {
            backend: if simulation.on_gpu { "gpu" } else { "cpu" },
            device: simulation.backend.description(),
            precision: simulation.precision,
            ranks: simulation.world.ranks(),
        };
        let mut summary = Summary::new(snapshot, &walls, machine);
        summary.message = simulation.fault.as_ref().map(Error::to_string);
        summary.largest_residual_at = unsettled.map(|cell| snapshot.mesh.centroid(cell));
        let movement = simulation.rules.and_then(|rules| rules.movement(&snapshot.run_state));
        summary.remaining_change =
            movement.map(|movement| RemainingChange { load: movement.load, share: movement.remaining });
        if sound {
            (summary.passes, summary.error_bars) = simulation.passes(snapshot, &walls);
            simulation.warnings.extend(simulation.adaptation_warnings(&summary.passes, &summary.error_bars));
        }
        summary.warnings = simulation.warnings.clone();
        if !sound {
            write_histories(folder, &snapshot.run_state.history, &snapshot.run_state.probes)?;
            return write_summary(folder, &summary);
        }
        let open =
            (0..snapshot.mesh.patches.len()).filter(|&patch| !simulation.problem.boundaries[patch].kind().is_solid());
        summary.set_flows(
            snapshot,
            open,
            simulation.problem.boundaries.iter().any(|boundary| boundary.kind().is_inlet()),
        );
        summary.errors = simulation.case.spec.exact.as_ref().map(|exact| snapshot.errors(exact)).unwrap_or_default();
        if simulation.case.spec.adapt.passes > 0 {
            folder.write(names::MESH, |out| gmsh::write(&snapshot.mesh, out))?;
        }
        Results { snapshot, walls: &walls, lines: &simulation.case.spec.output.lines, summary: &summary }
            .write(folder)?;
        self.lines = summary.lines(snapshot);
        self.lines.push(("results".to_owned(), folder.path.join(names::REPORT).display().to_string()));
        Ok(())
    }
}

fn refuse_unfinished(saved: &Path) -> Result<()> {
    let start_again = "add --overwrite to start again, or choose another --output";
    let run_state = checkpoint::read_header(saved).map_err(|error| error.help(start_again))?.run_state;
    if matches!(run_state.status, Status::Running | Status::Interrupted) {
        let message = format!("this is the checkpoint of an unfinished run, at step {}", run_state.steps);
        return Err(Error::input(message).in_file(saved).help("add --resume to go on with it").help(start_again));
    }
    Ok(())
}

/// A state with a flaw is never saved, so that it cannot replace a good one.
fn save(folder: &Folder, snapshot: &Snapshot) -> Result<()> {
    match snapshot.flaw() {
        None => folder.write(checkpoint::FILE_NAME, |out| checkpoint::write(snapshot, out)),
        Some(_) => Ok(()),
    }
}
