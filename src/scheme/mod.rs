//! The mathematics, as pure functions over any [`Real`]. Its twin is in `shaders/`.
//!
//! The method is that of Ji, Zhao, Shyy and Xu, *A HWENO Reconstruction Based High-order Compact
//! Gas-kinetic Scheme on Unstructured Meshes*; `docs/method.md` lists the departures.
//!
//! Whatever a kernel calls is `inline(always)`, closures too: code that is not inlined into a kernel
//! loses the instruction set that was chosen at run time.

pub mod boundary;
pub mod cell;
pub mod evolve;
pub mod face;
pub mod gas;
pub mod hweno;
pub mod kinetic;
pub mod limiter;
pub mod maps;
pub mod paper;
pub mod polynomial;
pub mod real;
pub mod shock;
pub mod sides;
pub mod special;
pub mod two;
pub mod update;
pub mod wall;
pub mod waves;

use gas::Gas;

/// Everything that is fixed for a run. The GPU backend compiles it into the shaders.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub gas: Gas,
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
    /// The share of the time step that this stage's update spans.
    #[inline(always)]
    pub fn span(self) -> f64 {
        match self {
            Stage::First => 0.5,
            Stage::Second => 1.0,
        }
    }
}

/// The first-order flux damps so strongly that it is stable only up to CFL 0.37.
pub const FIRST_ORDER_STEP: f64 = 0.7;

impl Settings {
    /// The CFL number that the steps take.
    #[inline(always)]
    pub fn step_cfl(&self) -> f64 {
        if self.order == 1 { self.cfl * FIRST_ORDER_STEP } else { self.cfl }
    }

    /// The square of the user's unit for each reconstructed variable.
    #[inline(always)]
    pub fn units_squared(&self) -> [f64; 4] {
        let [a, b, c, d] = self.units;
        if self.characteristic { [a * a; 4] } else { [a * a, b * b, c * c, d * d] }
    }

    /// Whether the distribution has terms in the physical collision time τ.
    #[inline(always)]
    pub fn has_collision_terms(&self) -> bool {
        self.paper || self.gas.is_viscous()
    }
}
