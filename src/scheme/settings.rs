//! The choices of scheme that a case makes, and the two stages of a step.

use super::gas::Gas;

/// The settings that are fixed for a run. The GPU backend compiles them into the shaders.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub gas: Gas,
    pub axisymmetric: bool,
    pub order: u8,
    /// Whether to run the method as the paper prints it, rather than the default variant.
    pub paper: bool,
    pub characteristic: bool,
    pub nonlinear: bool,
    pub positivity_limiters: bool,
    /// Whether to use the paper's extra limiter, which makes a cell constant where β₀ > 100·max βⱼ.
    pub beta_limiter: bool,
    /// The numerical collision time is dt·(floor + jump·|Δp|/Σp); viscous runs drop the floor.
    pub collision_floor: f64,
    pub collision_jump: f64,
    pub cfl: f64,
    /// Whether only the steady state is wanted.
    /// The limiters, the dilatation sensor and the open boundaries then take forms that converge.
    pub steady: bool,
    /// Whether each cell takes its own time step (local time stepping), so that the run has no physical time.
    pub local_steps: bool,
    /// Whether each local step only gives the residual for an implicit iteration.
    pub implicit: bool,
    /// The user's units of the four conserved variables, for the paper's dimensional β.
    pub units: [f64; 4],
}

/// Which half of the two-stage step a kernel serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    First,
    Second,
}

impl Stage {
    /// The fraction of the time step that this stage's update spans.
    #[inline(always)]
    pub fn span(self) -> f64 {
        match self {
            Stage::First => 0.5,
            Stage::Second => 1.0,
        }
    }
}

impl Settings {
    /// Whether the entropy wave is bounded beside contacts.
    /// A steady run has no such bound, since one that switches on and off would keep it from converging.
    #[inline(always)]
    pub fn bounds_contacts(&self) -> bool {
        self.characteristic && self.order > 2 && !self.paper && !self.steady
    }

    /// Whether the second stage may take its flux from the middle of the step, for time accuracy in the viscous terms.
    #[inline(always)]
    pub fn takes_midpoint(&self) -> bool {
        self.gas.is_viscous() && !self.steady && !self.paper
    }

    /// Whether the flux's damping of normal velocity is scaled by the Mach number, as a coarse boundary layer needs.
    /// An unsteady run needs all of that damping for its sound waves.
    #[inline(always)]
    pub fn scales_low_mach(&self) -> bool {
        self.upwinds_layers() && self.gas.is_viscous()
    }

    /// Whether slow gas is upwinded along thin cells.
    #[inline(always)]
    pub fn upwinds_layers(&self) -> bool {
        self.steady && !self.paper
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
