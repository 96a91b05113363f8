//! The choices of scheme that a case makes, and the two stages of a step.

use super::gas::Gas;

/// Everything that is fixed for a run. The GPU backend compiles it into the shaders.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub gas: Gas,
    pub axisymmetric: bool,
    pub nose: Option<Nose>,
    pub order: u8,
    /// The method as printed, rather than the default variant.
    pub paper: bool,
    pub characteristic: bool,
    pub nonlinear: bool,
    pub guards: bool,
    /// The paper's extra limiter, β₀ > 100·max βⱼ.
    pub beta_limiter: bool,
    /// The numerical collision time is dt·(floor + jump·|Δp|/Σp); viscous runs drop the floor.
    pub collision_floor: f64,
    pub collision_jump: f64,
    pub cfl: f64,
    pub local_steps: bool,
    /// Whether each local step only gives the residual for an implicit iteration.
    pub implicit: bool,
    /// The user's units of the four conserved variables, for the paper's dimensional β.
    pub units: [f64; 4],
}

/// Of a body of revolution in a supersonic stream.
#[derive(Clone, Copy, Debug)]
pub struct Nose {
    pub pitot_pressure: f64,
    /// The body's largest.
    pub radius: f64,
}

/// Which half of the two-stage step a kernel serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    First,
    Second,
}

impl Stage {
    /// The share of the time step that this stage's update spans.
    #[inline(always)]
    pub fn span(self) -> f64 {
        match self {
            Stage::First => 0.5,
            Stage::Second => 1.0,
        }
    }
}

impl Settings {
    /// A steady run does without, since a bound that comes and goes would keep it from settling.
    #[inline(always)]
    pub fn bounds_contacts(&self) -> bool {
        self.characteristic && self.order > 2 && !self.paper && !self.local_steps
    }

    /// Whether the second stage may take its flux from the middle of the step. A steady run has no use for that.
    #[inline(always)]
    pub fn takes_midpoint(&self) -> bool {
        self.gas.is_viscous() && !self.local_steps && !self.paper
    }

    /// The square of the user's unit for each reconstructed variable.
    #[inline(always)]
    pub fn units_squared(&self) -> [f64; 4] {
        let [a, b, c, d] = self.units;
        if self.characteristic { [a * a; 4] } else { [a * a, b * b, c * c, d * d] }
    }

    /// Whether the distribution has terms in the physical collision time τ.
    #[inline(always)]
    pub fn has_tau_terms(&self) -> bool {
        self.paper || self.gas.is_viscous()
    }
}
