//! When a steady run leaves its first-order start, and when it has settled.
//!
//! The rules read only the table that checkpoints hold, so a resumed run decides as an unbroken one does.

use super::monitor::Observation;
use crate::backend::Precision;
use crate::case::numerics::Steady;
use crate::problem::scales::Scales;
use crate::snapshot::table::{Row, named};
use crate::snapshot::{RunState, Settled};

/// The steps between looks at a steady run.
const WATCH_EVERY: u64 = 100;
/// The first-order start ends once its residual has fallen by this…
const START_FALL: f64 = 1e-2;
/// …or after this many steps for each cell across the mesh, in which waves cross it a few times.
const START_CROSSINGS: f64 = 30.0;
/// Loads are judged over the last quarter of the run, and over at least this many looks.
const SHORTEST_WINDOW: usize = 10;
/// A captured shock never quite rests, so loads may waver by this many tolerances about a steady mean.
const WAVER: f64 = 10.0;

/// The groups of loads: a magnitude, the members that are judged by it, and a share of the tolerance.
/// Drag is a small difference of large pressures, so those must hold stiller. Their magnitude is no
/// member: in a closed box it creeps with the mean temperature and mass, long after the flow has settled.
const LOADS: [(&str, &[&str], f64); 3] = [
    ("pressure", &["pressure_x", "pressure_y"], 0.2),
    ("friction", &["friction", "friction_x", "friction_y"], 1.0),
    ("heating", &["heating", "heat"], 1.0),
];

pub fn is_watched(run_state: &RunState) -> bool {
    run_state.steps.is_multiple_of(WATCH_EVERY)
}

/// Forgets all that the run has shown of settling, which no longer holds once the problem has changed.
pub fn restart(run_state: &mut RunState) {
    run_state.watch = Default::default();
    run_state.high_order_from = run_state.high_order_from.map(|_| run_state.steps);
}

/// The residual and the loads on all walls together, in the solver's units.
pub fn watch_row(seen: &Observation, scales: &Scales, steps: u64) -> Row {
    let flux = scales.conserved().map(|unit| unit * scales.speed);
    let residual = seen.residuals.iter().zip(flux).map(|(value, unit)| (value / unit).powi(2)).sum::<f64>().sqrt();
    let sum = |unit: f64, part: &dyn Fn(&crate::snapshot::loads::Totals) -> f64| {
        seen.walls.iter().map(part).sum::<f64>() / (unit * scales.length)
    };
    let row = [
        ("step", steps as f64),
        ("residual", residual),
        ("pressure", sum(flux[1], &|wall| wall.magnitudes[0])),
        ("pressure_x", sum(flux[1], &|wall| wall.forces[0][0])),
        ("pressure_y", sum(flux[1], &|wall| wall.forces[0][1])),
        ("friction", sum(flux[1], &|wall| wall.magnitudes[1])),
        ("friction_x", sum(flux[1], &|wall| wall.forces[1][0])),
        ("friction_y", sum(flux[1], &|wall| wall.forces[1][1])),
        ("heating", sum(flux[3], &|wall| wall.magnitudes[2])),
        ("heat", sum(flux[3], &|wall| wall.heat)),
    ];
    named("", row).collect()
}

/// The latest residual over the largest so far.
pub fn residual_fall(run_state: &RunState) -> Option<f64> {
    let residuals = run_state.watch.column("residual");
    Some(residuals.last()? / residuals.iter().copied().fold(f64::MIN_POSITIVE, f64::max))
}

pub fn start_is_over(steady: &Steady, run_state: &RunState, cells: usize) -> bool {
    match steady.first_order_steps {
        Some(steps) => run_state.steps >= steps,
        None => {
            residual_fall(run_state).is_some_and(|fall| fall < START_FALL)
                || run_state.steps as f64 >= START_CROSSINGS * (cells as f64).sqrt()
        }
    }
}

pub fn settled(steady: &Steady, run_state: &RunState, cells: usize, precision: Precision) -> Option<Settled> {
    let from = run_state.high_order_from?;
    let looks = run_state.watch.column("step").iter().filter(|&&step| step > from as f64).count();
    let rounding = if precision == Precision::F32 { f32::EPSILON.into() } else { f64::EPSILON };
    if looks > 0 && residual_fall(run_state)? < steady.tolerance {
        return Some(Settled::Residual);
    }
    let window = (looks / 4).max(SHORTEST_WINDOW);
    if looks < 2 * window || ((run_state.steps - from) as f64) < START_CROSSINGS * (cells as f64).sqrt() {
        return None;
    }
    let recent = |name: &str| run_state.watch.column(name).split_off(run_state.watch.rows.len() - window);
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    // A load that is only rounding, such as the heat into a slip wall, is no load.
    let mut borne = LOADS.iter().filter(|(magnitude, ..)| mean(&recent(magnitude)) > 10.0 * rounding).peekable();
    let holds_still = |(magnitude, members, share): &(&str, &[&str], f64)| {
        let allowed = share * steady.load_tolerance * mean(&recent(magnitude));
        members.iter().map(|name| recent(name)).all(|values| {
            let drift = 2.0 * (mean(&values[window / 2..]) - mean(&values[..window / 2]));
            let center = mean(&values);
            drift.abs() < allowed && values.iter().all(|value| (value - center).abs() < WAVER * allowed)
        })
    };
    if borne.peek().is_some() && steady.load_tolerance > 0.0 {
        return borne.all(holds_still).then_some(Settled::Loads);
    }
    // With no loads to watch, a residual that rests on rounding has gone as far as it can.
    let residuals = recent("residual");
    let (earlier, later) = (mean(&residuals[..window / 2]), mean(&residuals[window / 2..]));
    (steady.tolerance > 0.0 && later < 30.0 * rounding && later >= 0.98 * earlier).then_some(Settled::Residual)
}
