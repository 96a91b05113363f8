//! The gas: its equation of state, its transport properties, and its isentropes and shocks.
//!
//! Only this folder and its twin, `shaders/gas/`, know γ. Everything else asks for a property at a state.

pub mod characteristics;
mod derivatives;
mod equation_of_state;
pub mod isentrope;
mod state;
mod transport;

pub use state::{Primitive, Slope, euler_flux, scaled_internal_energy};
pub use transport::Viscosity;

use crate::twin::constants::declare;
use serde::{Deserialize, Serialize};

/// A calorically perfect gas.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Gas {
    gamma: f64,
    pub prandtl: f64,
    pub viscosity: Viscosity,
}

impl Gas {
    /// An inviscid gas with this ratio of specific heats, and with air's Prandtl number.
    pub fn perfect(gamma: f64) -> Gas {
        Gas { gamma, prandtl: 0.72, viscosity: Viscosity::None }
    }

    pub fn with_transport(self, viscosity: Viscosity, prandtl: f64) -> Gas {
        Gas { viscosity, prandtl, ..self }
    }

    /// The specific heat at constant volume, over the gas constant.
    #[inline(always)]
    fn cv(&self) -> f64 {
        1.0 / (self.gamma - 1.0)
    }

    /// The specific heat at constant pressure, over the gas constant.
    #[inline(always)]
    fn cp(&self) -> f64 {
        self.gamma * self.cv()
    }

    /// Numbers that tell two gases apart.
    pub fn signature(&self) -> [f64; 4] {
        [self.gamma, self.prandtl, self.viscosity(1.0), self.viscosity(1e5)]
    }

    /// The WGSL constants that `shaders/gas/` is compiled with.
    pub fn shader_constants(&self) -> String {
        let (scale, offset, exponent) = match self.viscosity {
            Viscosity::None => (0.0, None, None),
            Viscosity::Constant(value) => (value, None, None),
            Viscosity::Sutherland { scale, offset } => (scale, Some(offset), None),
            Viscosity::Power { scale, exponent } => (scale, None, Some(exponent)),
        };
        declare(&[
            ("GAMMA", &self.gamma),
            ("CV", &self.cv()),
            ("CP", &self.cp()),
            ("PRANDTL", &self.prandtl),
            ("VISCOUS", &self.is_viscous()),
            ("VISCOSITY_SCALE", &scale),
            ("SUTHERLAND_LAW", &offset.is_some()),
            ("SUTHERLAND_OFFSET", &offset.unwrap_or(0.0)),
            ("POWER_LAW", &exponent.is_some()),
            ("POWER_LAW_EXPONENT", &exponent.unwrap_or(0.0)),
            ("DIFFUSION_FACTOR", &self.diffusion_factor(&Primitive::new(1.0, 0.0, 0.0, 1.0))),
        ])
    }
}
