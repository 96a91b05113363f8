//! A progress bar on a terminal, and an occasional plain line in a log.

use crate::simulation::Simulation;
use crate::simulation::steady::rules;
use crate::text::significant;
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::time::{Duration, Instant};

const LOG_INTERVAL: Duration = Duration::from_secs(30);
const LONGEST_WAIT: Duration = Duration::from_secs(99 * 365 * 86400);
const TICKS: u64 = 1000;
/// The bar's width, which fills 80 columns together with the longest message.
const BAR_COLUMNS: usize = 16;

pub struct Progress {
    bar: Option<ProgressBar>,
    quiet: bool,
    started: Instant,
    logged: Instant,
    /// The fraction of the run that was done at the start, which is above zero for a resumed run.
    first_fraction: f64,
}

/// The fraction of the run that is done. For a steady run this is a guess, from the fall of its residual.
fn fraction(simulation: &Simulation) -> f64 {
    let (run_state, time) = (&simulation.run_state, &simulation.case.spec.time);
    let by_residual = time
        .steady
        .zip(rules::residual_fall(run_state))
        .map_or(0.0, |(steady, fall)| fall.ln() / steady.tolerance.ln());
    // Each adaptation pass has twice the cells of the one before, and so counts for twice the work.
    let [now, last] = [run_state.passes.len(), simulation.case.spec.adapt.passes].map(|pass| (pass as f64).exp2());
    let by_passes = (now - 1.0 + now * by_residual.clamp(0.0, 1.0)) / (2.0 * last.max(now) - 1.0);
    (run_state.time / time.end).max(run_state.steps as f64 / time.max_steps as f64).max(by_passes).clamp(0.0, 1.0)
}

fn template() -> String {
    format!("{{bar:{BAR_COLUMNS}}} {{percent:>3}}% {{wide_msg}}")
}

/// The text beside the bar, in which `state` is the flow's time or its residual.
fn message(steps: u64, state: &str, left: Option<Duration>, is_guess: bool) -> String {
    let perhaps = if is_guess { "perhaps " } else { "" };
    let left = left.map_or(String::new(), |left| format!(", {perhaps}{} left", HumanDuration(left.min(LONGEST_WAIT))));
    format!("step {steps}, {state}{left}")
}

impl Progress {
    pub fn new(simulation: &Simulation, quiet: bool) -> Progress {
        let on_terminal = std::io::stderr().is_terminal() && std::io::stdout().is_terminal();
        let style = ProgressStyle::with_template(&template()).ok().filter(|_| on_terminal && !quiet);
        let bar = style.map(|style| ProgressBar::new(TICKS).with_style(style));
        Progress { bar, quiet, started: Instant::now(), logged: Instant::now(), first_fraction: fraction(simulation) }
    }

    /// Prints a line that stays above the bar.
    pub fn note(&self, text: &str) {
        match &self.bar {
            Some(bar) => bar.suspend(|| say!("{text}")),
            None => say!("{text}"),
        }
    }

    pub fn update(&mut self, simulation: &Simulation) {
        if self.bar.is_none() && (self.quiet || self.logged.elapsed() < LOG_INTERVAL) {
            return;
        }
        let (run_state, done) = (&simulation.run_state, fraction(simulation));
        let state = match rules::residual_fall(run_state) {
            Some(fall) => format!("residual {fall:.1e}"),
            None if simulation.about.steady => "starting".to_owned(),
            None => format!("t = {}", significant(run_state.time, 4)),
        };
        let left = Duration::try_from_secs_f64(
            self.started.elapsed().as_secs_f64() * (1.0 - done) / (done - self.first_fraction),
        );
        let message = match run_state.high_order_from {
            Some(_) => message(run_state.steps, &state, left.ok(), simulation.about.steady),
            None if simulation.is_on_coarser_mesh() => "starting on coarser meshes".to_owned(),
            None => message(run_state.steps, &format!("{state}, first-order start"), None, true),
        };
        match &self.bar {
            Some(bar) => {
                bar.set_position((done * TICKS as f64) as u64);
                bar.set_message(message);
            }
            None => say!("{message}"),
        }
        self.logged = Instant::now();
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_line_fits_80_columns() {
        for seconds in [59, 59 * 60, 23 * 3600, u64::MAX] {
            let longest = message(999_999_999, "residual 1.0e-10", Some(Duration::from_secs(seconds)), true);
            assert!(BAR_COLUMNS + " 100% ".len() + longest.len() <= 80, "{longest}");
        }
    }
}
