//! The chain rule between derivatives of the conserved variables, the primitive variables and the temperature.

use super::Gas;
use super::state::{Primitive, Slope};
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};

impl Gas {
    /// The derivative of the primitive variables, from a derivative `d` of the conserved ones.
    /// This chain rule does the work of ⟨a⟩ = ∂W/∂x in Eq. 13.
    #[inline(always)]
    pub fn slope<R: Real>(&self, state: &Primitive<R>, d: Vec4<R>) -> Slope<R> {
        let u = fused!((d.1 - state.u * d.0) * state.volume);
        let v = fused!((d.2 - state.v * d.0) * state.volume);
        let internal = fused!((d.3 - self.energy(state) * d.0) * state.volume - (state.u * u + state.v * v));
        Slope { log_density: d.0 * state.volume, u, v, theta: internal * self.gruneisen(state) }
    }

    /// The inverse of [`Gas::slope`], where `w` holds the conserved variables of `state`.
    #[inline(always)]
    pub fn conserved_slope<R: Real>(&self, state: &Primitive<R>, w: Vec4<R>, d: &Slope<R>) -> Vec4<R> {
        let d_energy = fused!(state.u * d.u + state.v * d.v + d.theta * self.energy_derivative(state));
        Vec4(
            w.0 * d.log_density,
            fused!(w.1 * d.log_density + w.0 * d.u),
            fused!(w.2 * d.log_density + w.0 * d.v),
            fused!(w.3 * d.log_density + w.0 * d_energy),
        )
    }

    /// The time derivative by the Euler equations, which is what ⟨A + a₁u + a₂v⟩ = 0 in Eq. 13 says.
    #[inline(always)]
    pub fn time_slope<R: Real>(&self, state: &Primitive<R>, x: &Slope<R>, y: &Slope<R>) -> Slope<R> {
        let (u, v, theta) = (state.u, state.v, state.theta);
        let divergence = x.u + y.v;
        Slope {
            log_density: -fused!(u * x.log_density + v * y.log_density + divergence),
            u: -fused!(u * x.u + v * y.u + theta * x.log_density + x.theta),
            v: -fused!(u * x.v + v * y.v + theta * y.log_density + y.theta),
            theta: -fused!(u * x.theta + v * y.theta + theta * divergence * (self.isentropic_exponent(state) - 1.0)),
        }
    }

    /// The derivative of the temperature that goes with a derivative of the primitive variables.
    #[inline(always)]
    pub fn temperature_slope<R: Real>(&self, _state: &Primitive<R>, d: &Slope<R>) -> R {
        d.theta
    }

    /// The derivative of the primitive variables, from those of ln p, the velocity and the temperature.
    #[inline(always)]
    pub fn slope_from_temperature<R: Real>(&self, state: &Primitive<R>, d: Vec4<R>) -> Slope<R> {
        let Vec4(log_pressure, u, v, temperature) = d;
        Slope { log_density: log_pressure - temperature / state.theta, u, v, theta: temperature }
    }
}
