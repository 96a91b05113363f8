//! The time loop: one batch of steps on the backend, and whether the run goes on after it.

use super::Simulation;
use super::monitor::Observation;
use super::steady::rules::relaxation_limits;
use crate::backend::{MAX_BATCH, Request};
use crate::error::Result;
use crate::mesh::add;
use crate::scheme::time::time_step::{step_cfl, step_rate};
use crate::snapshot::Status;
use crate::snapshot::loads::Totals;
use crate::text::{number, point};
use std::time::Instant;

/// A time step below this fraction of the run's largest has collapsed.
const COLLAPSE: f64 = 1e-6;

impl Simulation {
    /// Takes one batch of at most `limit` steps, which ends early wherever something is to be recorded.
    pub(crate) fn advance(&mut self, limit: u64) -> Result<()> {
        if let Some(grid_sequencing) = self.grid_sequencing.take() {
            self.advance_coarse_run(grid_sequencing)?;
            // Once the coarse run ends, the first step follows at once: a checkpoint in between would hold no loads.
            if self.grid_sequencing.is_some() {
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
        let (run_state, time, output) = (&self.run_state, &self.case.spec.time, &self.case.spec.output);
        let first_order = run_state.high_order_from.is_none();
        let to_next = |interval: u64| interval - run_state.steps % interval;
        let start_ends = self.rules.and_then(|rules| rules.end_of_start(run_state)).filter(|_| first_order);
        let steps = [limit, to_next(self.batch), to_next(output.history_every), time.max_steps - run_state.steps]
            .into_iter()
            .chain(start_ends.map(|last| last.saturating_sub(run_state.steps).max(1)))
            .chain(self.rules.map(|rules| to_next(rules.steps_between_checks())))
            .fold(MAX_BATCH, u64::min);
        let relaxation_limits = relaxation_limits(run_state);
        let until = output.snapshots.iter().copied().find(|&at| at > run_state.time).unwrap_or(time.end);

        let (unit, started) = (self.problem.scales.time(), Instant::now());
        let scales = self.problem.scales;
        self.backend.set_circulation(run_state.circulation / (scales.speed * scales.length));
        let progress = self.backend.advance(&Request {
            steps,
            time: run_state.time / unit,
            until: until / unit,
            first_order,
            relaxation_limits,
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
        let history = run_state.steps.is_multiple_of(self.case.spec.output.history_every) || run_state.time == until;
        let is_check = self.rules.is_some_and(|rules| rules.is_convergence_check(run_state));
        if let Some(seen) = self.record(history, is_check)?.filter(|_| is_check) {
            self.steer(&seen)?;
        }
        self.update_status();
        self.check_physical_bounds()
    }

    /// After a steady run's convergence check, this updates the far-field vortex, restores what pseudo-time steps do
    /// not conserve, and tightens the relaxation limits if the iteration has stalled.
    fn steer(&mut self, seen: &Observation) -> Result<()> {
        if let Some(vortex) = &self.problem.vortex {
            // The ranks' order changes the last bits of a sum, and rounding to f32 keeps those out of the flow.
            let force = seen.walls.iter().map(Totals::force).fold([0.0; 2], add);
            self.run_state.circulation = f64::from(vortex.circulation(force) as f32);
        }
        self.keep_contents(seen.totals)?;
        self.keep_circulation()?;
        if self.rules.is_some_and(|rules| rules.should_back_off(&self.run_state)) {
            self.run_state.back_offs.push(self.run_state.steps);
        }
        Ok(())
    }

    pub(super) fn update_status(&mut self) {
        let goes_on = self.has_passes_left();
        let (run_state, time) = (&mut self.run_state, &self.case.spec.time);
        let mut gives_up = false;
        if let Some(rules) = self.rules {
            if run_state.high_order_from.is_none() && rules.start_is_over(run_state) {
                run_state.high_order_from = Some(run_state.steps);
            }
            if rules.is_convergence_check(run_state) {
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
