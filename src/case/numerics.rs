//! `[scheme]` and `[time]`.

use super::field::{Field, Table};
use crate::error::Result;
use crate::scheme::Settings;
use crate::scheme::gas::Gas;

const MAX_STEPS: usize = 1 << 40;

#[derive(Clone, Copy, Debug)]
pub struct Time {
    /// The end time, which is infinite when only the step limit or a steady state ends the run.
    pub end: f64,
    pub steady: Option<Steady>,
    pub cfl: f64,
    pub max_steps: u64,
}

#[derive(Clone, Copy, Debug)]
pub struct Steady {
    pub implicit: bool,
    /// The fraction of their largest values to which the residuals must fall.
    pub tolerance: f64,
    /// The estimated remaining change, as a fraction, under which wall loads have converged; 0 turns that rule off.
    pub load_tolerance: f64,
    pub first_order_steps: Option<u64>,
    /// Whether the run may end because it will not converge, as it may if the case sets no step limit.
    pub may_give_up: bool,
}

impl Time {
    pub(super) fn read(root: &Table) -> Result<Time> {
        let table = root.section(
            "time",
            &["end", "steady", "method", "cfl", "max_steps", "tolerance", "load_tolerance", "first_order_steps"],
        )?;
        let steps = |key: &str| table.read(key, |field| Ok(field.whole(0, MAX_STEPS)? as u64));
        let fraction = |key: &str| {
            table.read(key, |field| field.such_that("from 0 to below 1", |fraction| (0.0..1.0).contains(&fraction)))
        };
        let (end, max_steps) = (table.read("end", Field::not_negative)?, steps("max_steps")?);
        let mut steady = None;
        if table.read("steady", Field::flag)? == Some(true) {
            table.forbid(&["end"], "in a steady run")?;
            let method = table.read("method", |field| field.choice(&[("implicit", true), ("explicit", false)]))?;
            steady = Some(Steady {
                implicit: method.unwrap_or(true),
                tolerance: fraction("tolerance")?.unwrap_or(1e-6),
                load_tolerance: fraction("load_tolerance")?.unwrap_or(1e-3),
                may_give_up: max_steps.is_none(),
                first_order_steps: steps("first_order_steps")?,
            });
        } else {
            table.forbid(&["method", "tolerance", "load_tolerance", "first_order_steps"], "without steady = true")?;
            if end.is_none() && max_steps.is_none() {
                return Err(table
                    .error("does not say when to stop")
                    .help("under [time], give end = 1.0 or steady = true"));
            }
        }
        Ok(Time {
            end: end.unwrap_or(f64::INFINITY),
            steady,
            cfl: table
                .read("cfl", |field| {
                    field.such_that("from 1e-6 to 100 (0.5 is safe)", |cfl| (1e-6..=100.0).contains(&cfl))
                })?
                .unwrap_or(0.5),
            max_steps: max_steps.unwrap_or(if steady.is_some() { 1_000_000 } else { u64::MAX }),
        })
    }
}

pub(super) fn settings(root: &Table, gas: Gas, time: &Time, axisymmetric: bool) -> Result<Settings> {
    let keys =
        ["order", "variant", "variables", "weights", "guards", "beta_limiter", "collision_floor", "collision_jump"];
    let table = root.section("scheme", &keys)?;
    let switch = |key: &str, off: &str, on: &str| table.read(key, |field| field.choice(&[(off, false), (on, true)]));
    let paper = switch("variant", "default", "paper")?.unwrap_or(false);
    let order = table.read("order", |field| field.whole(1, 4))?.unwrap_or(3) as u8;
    if paper && order == 4 {
        return Err(table.require("order")?.error("cannot be 4 in the paper's variant").help("remove scheme.variant"));
    }
    if paper && axisymmetric {
        return Err(table.require("variant")?.error("is the paper's, which is planar").help("remove scheme.variant"));
    }
    if !paper {
        table.forbid(&["beta_limiter"], "outside variant = \"paper\"")?;
    }
    if order < 3 {
        table.forbid(&["weights", "beta_limiter"], "below order 3")?;
    }
    let nonlinear = switch("weights", "linear", "nonlinear")?.unwrap_or(true);
    if !nonlinear {
        table.forbid(&["beta_limiter"], "with linear weights")?;
    }
    if gas.is_viscous() {
        table.forbid(&["collision_floor"], "in a viscous gas")?;
    }
    let collision =
        |key: &str| table.read(key, |field| field.such_that("from 0 to 100", |value| (0.0..=100.0).contains(&value)));
    Ok(Settings {
        gas,
        axisymmetric,
        order,
        paper,
        characteristic: switch("variables", "conservative", "characteristic")?.unwrap_or(true),
        nonlinear,
        positivity_limiters: table.read("guards", Field::flag)?.unwrap_or(true),
        beta_limiter: table.read("beta_limiter", Field::flag)?.unwrap_or(false),
        collision_floor: collision("collision_floor")?.unwrap_or(0.01),
        collision_jump: collision("collision_jump")?.unwrap_or(1.0),
        cfl: time.cfl,
        steady: time.steady.is_some(),
        local_steps: time.steady.is_some(),
        implicit: time.steady.is_some_and(|steady| steady.implicit),
        units: [1.0; 4],
    })
}
