//! Transport properties: the laws of viscosity, the thermal conductivity, and the viscous flux.

use super::Gas;
use super::state::{Primitive, Slope};
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::number::special::power;
use serde::{Deserialize, Serialize};

/// Dynamic viscosity as a function of the temperature T.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Viscosity {
    None,
    Constant(f64),
    /// scale·T^1.5 / (T + offset)
    Sutherland {
        scale: f64,
        offset: f64,
    },
    /// scale·T^exponent
    Power {
        scale: f64,
        exponent: f64,
    },
}

impl Gas {
    #[inline(always)]
    pub fn is_viscous(&self) -> bool {
        !matches!(self.viscosity, Viscosity::None)
    }

    #[inline(always)]
    pub fn viscosity<R: Real>(&self, temperature: R) -> R {
        match self.viscosity {
            Viscosity::None => temperature.zero(),
            Viscosity::Constant(value) => temperature.constant(value),
            Viscosity::Sutherland { scale, offset } => {
                temperature * temperature.sqrt() * scale / (temperature + offset)
            }
            Viscosity::Power { scale, exponent } => power(temperature, exponent) * scale,
        }
    }

    #[inline(always)]
    pub fn viscosity_of<R: Real>(&self, state: &Primitive<R>) -> R {
        self.viscosity(self.temperature_of(state))
    }

    #[inline(always)]
    pub fn conductivity<R: Real>(&self, temperature: R) -> R {
        self.viscosity(temperature) * (self.cp() / self.prandtl)
    }

    /// The thermal conductivity over the viscosity, cp/Pr.
    #[inline(always)]
    pub fn conduction_factor<R: Real>(&self, state: &Primitive<R>) -> R {
        state.theta.constant(self.cp() / self.prandtl)
    }

    /// The part of `conduction_factor` that BGK, with its Prandtl number of 1, leaves out.
    #[inline(always)]
    pub fn prandtl_correction<R: Real>(&self, state: &Primitive<R>) -> R {
        state.theta.constant(self.cp() * (1.0 / self.prandtl - 1.0))
    }

    /// The larger of the thermal and normal-momentum diffusivities, over μ/ρ. The time step must allow for it.
    #[inline(always)]
    pub fn diffusion_factor<R: Real>(&self, state: &Primitive<R>) -> R {
        state.theta.constant((self.gamma / self.prandtl).max(3.0 - self.gamma))
    }

    /// The viscous stress on a face, its work and the conducted heat, per unit viscosity.
    /// The viscous flux is -μ times this.
    #[inline(always)]
    pub fn diffusion<R: Real>(&self, state: &Primitive<R>, x: &Slope<R>, y: &Slope<R>, prandtl: f64) -> Vec4<R> {
        let normal = fused!(x.u + x.u - (x.u + y.v) * self.gruneisen(state));
        let shear = x.v + y.u;
        let energy =
            fused!(state.u * normal + state.v * shear + self.temperature_slope(state, x) * (self.cp() / prandtl));
        Vec4(normal.zero(), normal, shear, energy)
    }
}
