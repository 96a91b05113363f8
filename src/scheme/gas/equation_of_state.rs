//! The equation of state of a calorically perfect gas: its pressure, energy, temperature and speed of sound.
//!
//! Every temperature in the scheme is R·T, so the gas constant never appears.

use super::Gas;
use super::state::Primitive;
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};

impl Gas {
    /// The specific internal energy over θ, e/θ.
    #[inline(always)]
    pub fn energy_ratio<R: Real>(&self, state: &Primitive<R>) -> R {
        state.theta.constant(self.cv())
    }

    /// The specific static enthalpy over θ, h/θ.
    #[inline(always)]
    pub fn enthalpy_ratio<R: Real>(&self, state: &Primitive<R>) -> R {
        state.theta.constant(self.cp())
    }

    /// ∂e/∂θ at constant density. Only in a perfect gas is it equal to e/θ.
    #[inline(always)]
    pub fn energy_derivative<R: Real>(&self, state: &Primitive<R>) -> R {
        state.theta.constant(self.cv())
    }

    /// The Grüneisen parameter ∂p/∂(ρe) at constant density, which is γ - 1 in a perfect gas.
    #[inline(always)]
    pub fn gruneisen<R: Real>(&self, state: &Primitive<R>) -> R {
        state.theta.constant(self.gamma - 1.0)
    }

    /// The isentropic exponent ρc²/p, which is γ in a perfect gas.
    #[inline(always)]
    pub fn isentropic_exponent<R: Real>(&self, state: &Primitive<R>) -> R {
        state.theta.constant(self.gamma)
    }

    #[inline(always)]
    pub fn primitive<R: Real>(&self, w: Vec4<R>) -> Primitive<R> {
        let volume = w.0.recip();
        let (u, v) = (w.1 * volume, w.2 * volume);
        let internal = fused!(w.3 - 0.5 * (u * w.1 + v * w.2));
        Primitive { density: w.0, volume, u, v, theta: internal * (volume * (self.gamma - 1.0)) }
    }

    /// The total energy per mass.
    #[inline(always)]
    pub fn energy<R: Real>(&self, state: &Primitive<R>) -> R {
        fused!(state.theta * self.energy_ratio(state) + 0.5 * state.speed_squared())
    }

    #[inline(always)]
    pub fn conserved<R: Real>(&self, state: &Primitive<R>) -> Vec4<R> {
        let density = state.density;
        Vec4(density, density * state.u, density * state.v, density * self.energy(state))
    }

    /// The temperature, as R·T. Only in a perfect gas is it equal to θ = p/ρ.
    #[inline(always)]
    pub fn temperature_of<R: Real>(&self, state: &Primitive<R>) -> R {
        state.theta
    }

    /// The state that has this pressure, velocity and temperature.
    #[inline(always)]
    pub fn at_temperature<R: Real>(&self, pressure: R, u: R, v: R, temperature: R) -> Primitive<R> {
        Primitive::new(pressure / temperature, u, v, temperature)
    }

    #[inline(always)]
    pub fn sound_speed_squared<R: Real>(&self, state: &Primitive<R>) -> R {
        state.theta * self.isentropic_exponent(state)
    }

    #[inline(always)]
    pub fn sound_speed<R: Real>(&self, state: &Primitive<R>) -> R {
        self.sound_speed_squared(state).sqrt()
    }

    /// The fastest wave speed, |u| + c.
    #[inline(always)]
    pub fn wave_speed<R: Real>(&self, state: &Primitive<R>) -> R {
        state.speed_squared().sqrt() + self.sound_speed(state)
    }

    /// The speed of sound of a free stream.
    /// A checkpoint must match the stream's speed to the bit, so the order of these operations must not change.
    pub fn stream_sound_speed(&self, density: f64, pressure: f64) -> f64 {
        (self.gamma * pressure / density).sqrt()
    }

    /// The pressure at which gas of unit density has a unit speed of sound.
    pub fn nondimensional_pressure(&self) -> f64 {
        1.0 / self.gamma
    }

    /// The specific entropy over cv, less a constant.
    pub fn entropy(&self, state: &Primitive<f64>) -> f64 {
        state.pressure().ln() - self.gamma * state.density.ln()
    }
}
