//! The time loop and its stopping rules, on either backend.

mod monitor;
mod options;
mod reading;
mod resume;
mod setup;
mod start;
pub mod steady;

pub use options::{Backend, Options};
pub use reading::Fields;
pub use setup::Beginning;

use crate::backend::team::Team;
use crate::backend::{self, Failure, MAX_BATCH, Precision, Request};
use crate::case::Spec;
use crate::error::{Error, ErrorKind, Result};
use crate::problem::Problem;
use crate::scheme::update::step_rate;
use crate::snapshot::{About, Course, Status};
use crate::text::{number, point};
use monitor::Monitor;
use std::sync::Arc;
use std::time::Instant;

/// A time step this far below the run's largest has collapsed.
const COLLAPSE: f64 = 1e-6;

/// A case on a backend, from its first state on.
pub struct Simulation {
    pub(crate) spec: Spec,
    pub(crate) problem: Arc<Problem>,
    pub(crate) backend: Box<dyn backend::Backend>,
    pub(crate) on_gpu: bool,
    pub(crate) precision: Precision,
    pub(crate) team: Team,
    pub(crate) about: About,
    pub(crate) course: Course,
    /// Why the run diverged.
    pub(crate) fault: Option<Error>,
    pub(crate) warnings: Vec<String>,
    monitor: Monitor,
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
    /// After an error of kind [`ErrorKind::Diverged`], the simulation holds the last good state.
    pub fn step(&mut self, steps: u64) -> Result<Status> {
        let last = self.course.steps.saturating_add(steps);
        while self.course.status == Status::Running && self.course.steps < last {
            self.advance(last - self.course.steps)?;
        }
        self.fault.clone().map_or(Ok(self.course.status), Err)
    }

    /// Steps until the run ends.
    pub fn run(&mut self) -> Result<Status> {
        self.step(u64::MAX)
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.course.steps
    }

    /// The flow's time, which stays zero in a steady run.
    pub fn time(&self) -> f64 {
        self.course.time
    }

    /// One batch of at most `limit` steps, which ends early wherever something is to be recorded.
    pub(crate) fn advance(&mut self, limit: u64) -> Result<()> {
        let (course, time, output) = (&self.course, &self.spec.time, &self.spec.output);
        let first_order = course.high_order_from.is_none();
        let to_next = |interval: u64| interval - course.steps % interval;
        let start_left = time
            .steady
            .and_then(|steady| steady.first_order_steps)
            .filter(|_| first_order)
            .map(|last| last.saturating_sub(course.steps).max(1));
        let steps = [limit, to_next(self.batch), to_next(output.history_every), time.max_steps - course.steps]
            .into_iter()
            .chain(start_left)
            .fold(MAX_BATCH, u64::min);
        let until = output.snapshots.iter().copied().find(|&at| at > course.time).unwrap_or(time.end);

        let (unit, started) = (self.problem.scales.time(), Instant::now());
        let progress =
            self.backend.advance(&Request { steps, time: course.time / unit, until: until / unit, first_order })?;
        let mut counts = [progress.flattened as f64, progress.limited as f64];
        self.team.sum([&mut counts]);
        let course = &mut self.course;
        course.stepping_seconds += started.elapsed().as_secs_f64();
        course.steps += progress.steps;
        course.time = (progress.time * unit).min(until);
        course.flattened += counts[0] as u64;
        course.limited += counts[1] as u64;
        if progress.steps > 0 {
            course.dt = progress.dt * unit;
            course.largest_dt = course.largest_dt.max(progress.largest_dt * unit);
        }
        if let Some(failure) = progress.failure {
            self.diverge(self.describe(failure));
            return Ok(());
        }
        if course.time < until && !(course.dt > COLLAPSE * course.largest_dt) {
            let (largest, (dt, cell)) = (number(course.largest_dt), self.limiting_cell()?);
            let place = point(self.problem.mesh.centroid(cell));
            self.diverge(format!(
                "the time step has collapsed from {largest} to {}, set by the wave speed at {place}",
                number(dt)
            ));
            return Ok(());
        }
        let history = course.steps.is_multiple_of(self.spec.output.history_every) || course.time == until;
        let watch = self.about.steady && steady::is_watched(course);
        self.record(history, watch)?;
        self.update_status();
        Ok(())
    }

    /// Adds a row to the history and probes, or to the table that a steady run watches.
    pub(crate) fn record(&mut self, history: bool, watch: bool) -> Result<()> {
        if !history && !watch {
            return Ok(());
        }
        let course = &mut self.course;
        let seen = self.monitor.observe(&mut *self.backend, &self.problem, &self.team, course.time)?;
        if history {
            course.history.push(self.monitor.history_row(&seen, course));
            course.probes.push(self.monitor.probe_row(&seen, course));
        }
        if watch {
            course.watch.push(steady::watch_row(&seen, &self.problem.scales, course.steps));
        }
        Ok(())
    }

    fn update_status(&mut self) {
        let (course, time, cells) = (&mut self.course, &self.spec.time, self.problem.mesh.cells.len());
        if let Some(steady) =
            time.steady.filter(|steady| steady::is_watched(course) || steady.first_order_steps == Some(course.steps))
        {
            if course.high_order_from.is_none() && steady::start_is_over(&steady, course, cells) {
                course.high_order_from = Some(course.steps);
            }
            course.settled = steady::settled(&steady, course, cells, self.precision);
        }
        course.status = match course.settled {
            Some(_) => Status::Converged,
            None if course.time >= time.end => Status::Finished,
            None if course.steps >= time.max_steps => Status::MaxSteps,
            None => Status::Running,
        };
    }

    pub(crate) fn diverge(&mut self, what: String) {
        let (course, settings) = (&mut self.course, &self.problem.settings);
        course.status = Status::Diverged;
        let remedy = match () {
            () if settings.cfl > 0.5 => "lower time.cfl to 0.5",
            () if !settings.guards || !settings.nonlinear || settings.paper => {
                "strong shocks need the default [scheme]"
            }
            () if self.precision == Precision::F32 => {
                "look at the mesh and the boundaries there, or try --precision f64 or a lower time.cfl"
            }
            () => "look at the mesh and the boundaries there, or try a lower time.cfl",
        };
        let when = if self.about.steady { String::new() } else { format!(" (t = {})", number(course.time)) };
        self.fault = Some(
            Error::new(ErrorKind::Diverged, format!("the run diverged in step {}{when}: {what}", course.steps + 1))
                .help(remedy),
        );
    }

    fn describe(&self, failure: Failure) -> String {
        let what = [
            "the density is no longer positive",
            "the pressure is no longer positive",
            "the density or energy has grown without bound",
        ];
        format!("{} at {}", what[failure.test as usize], point(self.problem.mesh.centroid(failure.cell as usize)))
    }

    /// The time step that the present state allows, and the cell that sets it.
    pub(crate) fn limiting_cell(&mut self) -> Result<(f64, usize)> {
        let (problem, mut worst) = (&*self.problem, [0.0; 2]);
        let gas = &problem.settings.gas;
        self.team.together(self.backend.read(false, &mut |id, record| {
            let (state, cell) = (gas.primitive(record[0].into()), problem.mesh.home(id));
            let rate = step_rate(
                gas,
                &state,
                gas.wave_speed(&state),
                if id == cell { record[3][0] } else { 0.0 },
                problem.stencils().step_size(cell),
            );
            // A ghost is empty until the first step.
            if state.density != 0.0 && !(rate <= worst[0]) {
                worst = [rate.min(f64::MAX), cell as f64];
            }
        }))?;
        let [rate, cell] =
            self.team.all_gather(&[worst]).into_iter().fold(worst, |a, b| if b[0] > a[0] { b } else { a });
        Ok((problem.settings.step_cfl() / rate * problem.scales.time(), cell as usize))
    }
}
