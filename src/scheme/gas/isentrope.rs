//! The isentropic relations of steady flow, in which the total enthalpy is constant too.

use super::Gas;
use super::state::Primitive;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::number::special::power;

impl Gas {
    /// The total temperature of gas that has this static temperature and this square of its speed.
    #[inline(always)]
    pub fn total_temperature<R: Real>(&self, temperature: R, speed_squared: R) -> R {
        temperature + speed_squared * 0.5 / temperature.constant(self.cp())
    }

    pub fn total_temperature_of(&self, state: &Primitive<f64>) -> f64 {
        self.total_temperature(self.temperature_of(state), state.speed_squared())
    }

    pub fn total_pressure(&self, state: &Primitive<f64>) -> f64 {
        state.pressure() * (self.total_temperature_of(state) / state.theta).powf(self.cp())
    }

    /// ∂ln T/∂ln p along an isentrope.
    pub fn isentropic_temperature_exponent(&self) -> f64 {
        1.0 / self.cp()
    }

    /// The speed at which gas of this total temperature is sonic.
    #[inline(always)]
    pub fn choking_speed<R: Real>(&self, total_temperature: R) -> R {
        (total_temperature * (2.0 * self.gamma / (self.gamma + 1.0))).sqrt()
    }

    /// The factor by which a temperature falls when the square of the gas's speed rises by `gain`.
    #[inline(always)]
    pub fn isentropic_cooling<R: Real>(&self, temperature: R, gain: R) -> R {
        gain / temperature * (-0.5 / self.cp()) + 1.0
    }

    /// The ratio of pressures that goes with a ratio of temperatures along an isentrope.
    #[inline(always)]
    pub fn isentropic_pressure_ratio<R: Real>(&self, temperature_ratio: R) -> R {
        power(temperature_ratio, self.cp())
    }

    /// The small changes of ln ρ and θ when the kinetic energy per mass rises by `gain`.
    #[inline(always)]
    pub fn isentropic_change<R: Real>(&self, state: &Primitive<R>, gain: R) -> [R; 2] {
        let theta = gain * (-1.0 / self.cp());
        [theta / state.theta * self.cv(), theta]
    }
}

/// A far field's density, velocity and pressure, after the body's circulation has added its induced velocity.
#[inline(always)]
pub fn with_induced_velocity<R: Real>(gas: &Gas, Vec4(density, u, v, pressure): Vec4<R>, [du, dv]: [R; 2]) -> Vec4<R> {
    let gain = (u + du * 0.5) * du + (v + dv * 0.5) * dv;
    let cooling = (gain * density / pressure * (-1.0 / gas.cp()) + 1.0).at_least(0.5);
    let thinning = power(cooling, gas.cv());
    Vec4(density * thinning, u + du, v + dv, pressure * thinning * cooling)
}
