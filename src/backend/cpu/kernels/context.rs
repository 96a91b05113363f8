//! What the kernels of a stage are told, and what they report.

use crate::backend::Failure;
use crate::problem::Problem;
use crate::scheme::{Settings, Stage};

/// The inputs that all kernels of one stage share.
pub struct StageContext<'a, R> {
    pub simd: R,
    pub problem: &'a Problem,
    pub settings: Settings,
    pub stage: Stage,
    pub time: f64,
    pub dt: f64,
    pub circulation: f64,
    /// Whether the update leaves each cell's residual in its summary.
    pub keeps_residuals: bool,
}

/// What the kernels of a stage report: the largest step rate, the first failure, limiter counts and timings.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub rate: f64,
    pub failure: Option<Failure>,
    pub flattened: u64,
    pub limited: u64,
    pub seconds: [f64; 5],
}

impl Tally {
    pub fn fail(&mut self, failure: Option<Failure>) {
        self.failure = self.failure.into_iter().chain(failure).min();
    }

    pub fn merge(mut self, other: Tally) -> Tally {
        self.fail(other.failure);
        Tally {
            rate: self.rate.max(other.rate),
            failure: self.failure,
            flattened: self.flattened + other.flattened,
            limited: self.limited + other.limited,
            seconds: std::array::from_fn(|kernel| self.seconds[kernel] + other.seconds[kernel]),
        }
    }
}
