//! The time loop and its stopping rules, on either backend.

mod closed;
mod forerunner;
mod kelvin;
mod monitor;
mod neighbour;
mod options;
mod passes;
mod reading;
mod resume;
mod setup;
mod start;
pub mod steady;
mod verdict;
mod watch;

pub use options::{Backend, Options};
pub use reading::Fields;
pub use setup::{Beginning, Setup};

use crate::backend::communicator::Communicator;
use crate::backend::{self, MAX_BATCH, Precision, Request};
use crate::case::{Case, Spec};
use crate::error::{Error, Result};
use crate::mesh::add;
use crate::problem::Problem;
use crate::scheme::clock::{step_cfl, step_rate};
use crate::snapshot::loads::Totals;
use crate::snapshot::table::Row;
use crate::snapshot::{About, RunState, Status};
use crate::text::{number, point};
use crate::warnings::physical_bounds::PhysicalBounds;
use forerunner::Forerunner;
use kelvin::RoundBody;
use monitor::{Monitor, Observation};
use std::sync::Arc;
use std::time::Instant;
use steady::Rules;
use watch::WatchedWall;

/// A time step this far below the run's largest has collapsed.
const COLLAPSE: f64 = 1e-6;

/// A case on a backend, from its first state on.
pub struct Simulation {
    pub(crate) spec: Spec,
    pub(crate) problem: Arc<Problem>,
    pub(crate) backend: Box<dyn backend::Backend>,
    pub(crate) on_gpu: bool,
    pub(crate) precision: Precision,
    pub(crate) world: Communicator,
    pub(crate) about: About,
    pub(crate) run_state: RunState,
    /// Why the run diverged.
    pub(crate) fault: Option<Error>,
    /// Whether it diverged by ending beyond its `physical_bounds`, so that its last state is no good one.
    pub(crate) is_beyond_bounds: bool,
    physical_bounds: PhysicalBounds,
    pub(crate) warnings: Vec<String>,
    /// Those that come from the choice of device, which each pass makes again.
    device_warnings: Vec<String>,
    /// Present in a steady run.
    pub(crate) rules: Option<Rules>,
    /// What the next pass of an adaptive run is made from.
    source: Box<(Case, Options)>,
    forerunner: Option<Forerunner>,
    monitor: Monitor,
    watched_walls: Vec<WatchedWall>,
    round_bodies: Vec<RoundBody>,
    /// Steps between looks from the host. It depends on nothing timed, so that a run repeats bit for bit.
    batch: u64,
}

impl Simulation {
    /// What is doubtful about the set-up. A [`Run`](crate::Run) adds what its results show, when it is complete.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Takes up to `steps` steps, and fewer if the run ends first.
    ///
    /// After an error of kind [`Diverged`](crate::ErrorKind::Diverged), the simulation holds its last state with a
    /// positive density and pressure.
    pub fn step(&mut self, steps: u64) -> Result<Status> {
        let last = self.run_state.steps.saturating_add(steps);
        while self.run_state.status == Status::Running && self.run_state.steps < last {
            self.advance(last - self.run_state.steps)?;
        }
        self.fault.clone().map_or(Ok(self.run_state.status), Err)
    }

    /// Steps until the run ends.
    pub fn run(&mut self) -> Result<Status> {
        self.step(u64::MAX)
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.run_state.steps
    }

    /// The flow's time, which stays zero in a steady run.
    pub fn time(&self) -> f64 {
        self.run_state.time
    }

    pub(crate) fn is_on_coarser_mesh(&self) -> bool {
        self.forerunner.is_some()
    }

    /// One batch of at most `limit` steps, which ends early wherever something is to be recorded.
    pub(crate) fn advance(&mut self, limit: u64) -> Result<()> {
        if let Some(forerunner) = self.forerunner.take() {
            self.advance_forerunner(forerunner)?;
            // A checkpoint between its end and the first step would hold a flow with no loads.
            if self.forerunner.is_some() {
                return Ok(());
            }
        }
        if self.pass_is_over() {
            self.adapt()?;
            // A new mesh has no loads until its first step, so a run must not be stopped between the two.
            if self.run_state.status != Status::Running {
                return Ok(());
            }
        }
        let (run_state, time, output) = (&self.run_state, &self.spec.time, &self.spec.output);
        let first_order = run_state.high_order_from.is_none();
        let to_next = |interval: u64| interval - run_state.steps % interval;
        let start_ends = self.rules.and_then(|rules| rules.end_of_start(run_state)).filter(|_| first_order);
        let steps = [limit, to_next(self.batch), to_next(output.history_every), time.max_steps - run_state.steps]
            .into_iter()
            .chain(start_ends.map(|last| last.saturating_sub(run_state.steps).max(1)))
            .chain(self.rules.map(|rules| to_next(rules.steps_between_looks())))
            .fold(MAX_BATCH, u64::min);
        let boldness = steady::boldness(run_state);
        let until = output.snapshots.iter().copied().find(|&at| at > run_state.time).unwrap_or(time.end);

        let (unit, started) = (self.problem.scales.time(), Instant::now());
        let scales = self.problem.scales;
        self.backend.set_circulation(run_state.circulation / (scales.speed * scales.length));
        let progress = self.backend.advance(&Request {
            steps,
            time: run_state.time / unit,
            until: until / unit,
            first_order,
            boldness,
        })?;
        let mut counts = [progress.flattened as f64, progress.limited as f64];
        self.world.sum([&mut counts]);
        let run_state = &mut self.run_state;
        run_state.stepping_seconds += started.elapsed().as_secs_f64();
        run_state.steps += progress.steps;
        run_state.time = (progress.time * unit).min(until);
        run_state.flattened += counts[0] as u64;
        run_state.limited += counts[1] as u64;
        if progress.steps > 0 {
            run_state.dt = progress.dt * unit;
            run_state.largest_dt = run_state.largest_dt.max(progress.largest_dt * unit);
        }
        if let Some(failure) = progress.failure {
            if self.problem.settings.order == 1 || !self.rules.is_some_and(|rules| rules.recover(run_state)) {
                self.diverge(self.describe(failure));
            }
            return Ok(());
        }
        // An implicit iteration does not go by the time step, and may pass through states that allow almost none.
        if !self.problem.settings.implicit
            && run_state.time < until
            && !(run_state.dt > COLLAPSE * run_state.largest_dt)
        {
            let (largest, (dt, cell)) = (number(run_state.largest_dt), self.limiting_cell()?);
            let place = point(self.problem.mesh.centroid(cell));
            self.diverge(format!(
                "the time step has collapsed from {largest} to {}, set by the wave speed at {place}",
                number(dt)
            ));
            return Ok(());
        }
        let history = run_state.steps.is_multiple_of(self.spec.output.history_every) || run_state.time == until;
        let watch = self.rules.is_some_and(|rules| rules.is_watched(run_state));
        self.record(history, watch)?;
        self.update_status();
        self.check_physical_bounds()
    }

    /// Adds a row to the history and probes, or to the table that a steady run watches.
    pub(crate) fn record(&mut self, history: bool, watch: bool) -> Result<()> {
        if !history && !watch {
            return Ok(());
        }
        let run_state = &mut self.run_state;
        let seen = self.monitor.observe(&mut *self.backend, &self.problem, &self.world, run_state.time)?;
        if history {
            run_state.history.push(self.monitor.history_row(&seen, run_state));
            run_state.probes.push(self.monitor.probe_row(&seen, run_state));
        }
        if watch {
            let row = self.watch_row(&seen);
            self.run_state.watch.push(row);
            if let Some(vortex) = &self.problem.vortex {
                // The ranks' order changes the last bits of a sum, and rounding keeps those out of the flow.
                let force = seen.walls.iter().map(Totals::force).fold([0.0; 2], add);
                self.run_state.circulation = f64::from(vortex.circulation(force) as f32);
            }
            self.keep_contents(seen.totals)?;
            self.keep_circulation()?;
            if self.rules.is_some_and(|rules| rules.should_back_off(&self.run_state)) {
                self.run_state.back_offs.push(self.run_state.steps);
            }
        }
        Ok(())
    }

    fn watch_row(&self, seen: &Observation) -> Row {
        let (stream, rounding) = (self.about.freestream.as_ref(), self.precision.rounding());
        let mut row = watch::row(seen, &self.watched_walls, stream, &self.problem.scales, rounding, &self.run_state);
        row.extend(watch::flow_groups(seen, &self.problem, rounding));
        row
    }

    fn update_status(&mut self) {
        let goes_on = self.has_passes_left();
        let (run_state, time) = (&mut self.run_state, &self.spec.time);
        let mut gives_up = false;
        if let Some(rules) = self.rules {
            if run_state.high_order_from.is_none() && rules.start_is_over(run_state) {
                run_state.high_order_from = Some(run_state.steps);
            }
            if rules.is_watched(run_state) {
                run_state.settled = rules.settled(run_state);
                gives_up = rules.steady.may_give_up && rules.will_not_settle(run_state);
            }
        }
        run_state.status = match run_state.settled {
            _ if goes_on && run_state.steps < time.max_steps => Status::Running,
            Some(_) if goes_on => Status::MaxSteps,
            Some(_) => Status::Converged,
            None if run_state.time >= time.end => Status::Finished,
            None if run_state.steps >= time.max_steps || gives_up => Status::MaxSteps,
            None => Status::Running,
        };
    }

    /// The time step that the present state allows, and the cell that sets it.
    pub(crate) fn limiting_cell(&mut self) -> Result<(f64, usize)> {
        let (problem, mut worst) = (&*self.problem, [0.0; 2]);
        let gas = &problem.settings.gas;
        self.world.together(self.backend.read(false, &mut |id, record| {
            let (state, cell) = (gas.primitive(record.average.into()), problem.mesh.home(id));
            let rate = step_rate(
                gas,
                &state,
                gas.wave_speed(&state),
                if id == cell { record.diagnostics().shock_viscosity } else { 0.0 },
                problem.stencils().step_size(cell),
            );
            // A ghost is empty until the first step.
            if state.density != 0.0 && !(rate <= worst[0]) {
                worst = [rate.min(f64::MAX), cell as f64];
            }
        }))?;
        let [rate, cell] = self.world.largest(worst);
        Ok((step_cfl(&problem.settings) / rate * problem.scales.time(), cell as usize))
    }
}
