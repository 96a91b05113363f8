//! Putting a case on a backend.

pub mod engine;
pub mod grid_sequencing;
pub mod host_memory;
pub mod neighbour;
pub mod resume;
pub mod setup;

use super::Simulation;
use super::options::Options;
use super::steady::kelvin::RoundBody;
use super::steady::rules::Rules;
use super::steady::{convergence, rules};
use crate::backend::{MAX_BATCH, Precision};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::memory::Budget;
use crate::snapshot::Status;
use crate::text::{number, point, significant};
use engine::Engine;
use grid_sequencing::GridSequencing;
use resume::EarlierCase;
use setup::{Beginning, Setup};

/// A run of more steps than this would take weeks on all but the smallest mesh.
const ENDLESS_STEPS: f64 = 1e8;

impl Simulation {
    /// Reads the mesh, checks the case against it, and puts its initial state on a backend.
    pub fn new(case: &Case, options: &Options) -> Result<Simulation> {
        Simulation::start(case, options, Beginning::Case)
    }

    pub(crate) fn start(case: &Case, options: &Options, beginning: Beginning) -> Result<Simulation> {
        let (world, spec) = (options.world.clone(), &case.spec);
        let mut engine = world.together(options.engine())?;
        let room = Budget::new(world.on_node().1);
        let budget = engine.budget(room, spec, world.ranks());
        let setup = world.together(engine.pool.install(|| Setup::new(case, beginning, &world, &budget)))?;
        let Setup {
            problem,
            mut about,
            run_state,
            monitor,
            records,
            relaxation,
            cells,
            earlier,
            warnings,
            physical_bounds,
        } = setup;
        let total = problem.mesh.cells.len();
        let mut device_warnings = Vec::new();
        if options.prefers_cpu(spec, total) {
            engine.leave_gpu(options);
        }
        if let Some(why) = about.extremes.beyond_single_precision().filter(|_| engine.precision == Precision::F32) {
            device_warnings.push(widen(&mut engine, options, &why));
        }
        let build = |engine: &Engine| {
            world.together(engine.budget(room, spec, world.ranks()).admit(total))?;
            world.together(engine.build(problem.clone(), options))
        };
        let any_gpu = world.all_gather(&[u8::from(engine.adapter.is_some())]).contains(&1);
        let mut backend = match build(&engine) {
            Err(error) if any_gpu && options.is_auto() => {
                let cause = error.to_string();
                device_warnings
                    .push(format!("{}; the run takes the CPU in its place", cause.lines().next().unwrap_or_default()));
                engine.leave_gpu(options);
                build(&engine)?
            }
            built => built?,
        };
        let (on_gpu, precision) = (engine.adapter.is_some(), engine.precision);
        about.provenance.iter_mut().for_each(|provenance| provenance.precision = Some(precision));

        // Ranks exchange raw numbers and must end their batches at the same steps, so their backends must be alike.
        let kinds = world.all_gather(&[[precision as usize, backend.batch_work()]]);
        if kinds.iter().any(|kind| *kind != kinds[0]) {
            return Err(
                Error::input("the ranks chose different backends or precisions").help("give --backend and --precision")
            );
        }
        let first_ghost = total + problem.mesh.edges_within(cells.clone()).start;
        let units = [problem.scales.cell_units(), problem.scales.ghost_units()];
        world.together(backend.load(&|id| {
            let index = if id < total { id - cells.start } else { cells.len() + id - first_ghost };
            records[index].over(&units[usize::from(id >= total)])
        }))?;
        if problem.settings.implicit && !relaxation.is_empty() {
            world.together(backend.load_relaxation(&|cell| relaxation[cell - cells.start]))?;
        }
        let affordable = (backend.batch_work() * world.ranks() / total) as u64;
        let batch = [100, 50, 20, 10, 5, 2].into_iter().find(|&steps| steps <= affordable.min(MAX_BATCH)).unwrap_or(1);
        let (round_bodies, unheld) = engine.pool.install(|| RoundBody::all(&problem, cells));
        let (rounding, is_nudged) = (precision.rounding(), !round_bodies.is_empty());
        let mut simulation = Simulation {
            rules: spec.time.steady.map(|steady| Rules { steady, cells: total, rounding, is_nudged }),
            monitored_walls: convergence::monitored_walls(&problem, &round_bodies),
            round_bodies,
            case: case.clone(),
            problem,
            backend,
            on_gpu,
            precision,
            world,
            about,
            run_state,
            fault: None,
            is_beyond_bounds: false,
            physical_bounds,
            warnings: [warnings, Vec::from_iter(unheld), device_warnings.clone()].concat(),
            device_warnings,
            options: options.clone(),
            grid_sequencing: None,
            monitor,
            batch,
        };

        // A checkpoint from an earlier release may have other columns in its convergence history.
        let (stored, row) =
            (&simulation.run_state.convergence_history, simulation.convergence_row(&simulation.monitor.blank()));
        let has_other_columns = !stored.rows.is_empty() && !row.iter().map(|entry| &entry.0).eq(&stored.columns);
        let has_changed = |earlier: &EarlierCase| earlier.differs_from(case) || earlier.differs_in(precision, case);
        if has_other_columns || earlier.as_ref().is_some_and(has_changed) {
            rules::restart(&mut simulation.run_state);
        }
        if earlier.as_ref().is_some_and(|earlier| earlier.differs_from(case)) {
            // The earlier passes' loads belong to another problem.
            simulation.run_state.passes.iter_mut().for_each(|pass| pass.loads.clear());
        }
        simulation.record(earlier.is_none() && simulation.steps() == 0, false)?;
        simulation.update_status();
        // With no step to take, the flow stays that of the earlier case, and must not pass for this one's.
        if let Some(earlier) = earlier.filter(|_| simulation.run_state.status != Status::Running) {
            if earlier.differs_from(case) {
                let text = "the case has changed, but the run is already at its end and takes no step, so the results \
                            are still those of the earlier case; raise time.end or time.max_steps";
                simulation.warnings.push(text.to_owned());
                simulation.about.case = earlier.about.case;
            }
            simulation.about.provenance = Some(earlier.provenance);
        }
        simulation.check_physical_bounds()?;
        simulation.grid_sequencing = simulation.wants_grid_sequencing().then_some(GridSequencing::Wanted);
        simulation.warn_of_endless_run()?;
        Ok(simulation)
    }

    fn warn_of_endless_run(&mut self) -> Result<()> {
        let time = self.case.spec.time;
        let allowed = time.max_steps.saturating_sub(self.run_state.steps) as f64;
        if time.steady.is_some() || allowed <= ENDLESS_STEPS {
            return Ok(());
        }
        let (dt, cell) = self.limiting_cell()?;
        let steps = allowed.min((time.end - self.run_state.time) / dt);
        if steps > ENDLESS_STEPS && dt.is_normal() {
            self.warnings.push(format!(
                "this run will take about {} steps, each of {} as the cell at {} allows; check the units of \
                 time.end and of the mesh, and look there for a tiny cell",
                significant(steps, 2),
                number(dt),
                point(self.problem.mesh.centroid(cell))
            ));
        }
        Ok(())
    }
}

/// Switches to f64 if the user named no precision and a device has it. Returns a warning that says what was done.
fn widen(engine: &mut Engine, options: &Options, why: &str) -> String {
    let wider = || Options { precision: Some(Precision::F64), ..options.clone() }.engine().ok();
    let remedy = match options.precision.is_none().then(wider) {
        Some(Some(wider)) => {
            *engine = wider;
            "the run takes f64 in its place"
        }
        Some(None) => "this GPU has no f64, so use --backend cpu",
        None => "use --precision f64",
    };
    format!("f32 cannot hold this flow, since {why}; {remedy}")
}
