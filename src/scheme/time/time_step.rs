//! The time step: what a cell allows, and the step that a run then takes.

use crate::scheme::gas::{Gas, Primitive};
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::Real;
use crate::scheme::settings::Settings;
use crate::scheme::stabilisation::shock_viscosity::STRONG_LIMIT;
use crate::twin::constants::shared;

shared! {
    /// Order 1 takes this fraction of the step, since its flux damps so strongly that it is stable only up to CFL 0.37.
    const FIRST_ORDER_STEP: f64 = 0.7;
    /// A step stretches by up to this factor to reach the requested time, rather than leave a sliver.
    const LAST_STEP_STRETCH: f64 = 1.0001;
    /// A diffusivity ν limits the step as a wave of this times ν/h would.
    const DIFFUSION_SPEED: f64 = 4.0;
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub dt: f64,
    /// Whether the step ends at the requested time.
    pub is_last: bool,
}

/// The CFL number that the steps take.
#[inline(always)]
pub fn step_cfl(settings: &Settings) -> f64 {
    if settings.order == 1 { settings.cfl * FIRST_ORDER_STEP } else { settings.cfl }
}

/// The CFL number over the time step, for a cell of this size that sees this wave speed.
#[inline(always)]
pub fn step_rate<R: Real>(gas: &Gas, state: &Primitive<R>, wave_speed: R, shock_viscosity: R, size: R) -> R {
    let inverse_size = size.recip();
    // The step has room for a moving shock's viscosity, so only the excess counts. Internal energy diffuses at γ·ν.
    let reach = gas.isentropic_exponent(state) * DIFFUSION_SPEED;
    let convective = -(reach * STRONG_LIMIT) + 1.0;
    let speed = wave_speed.max(fused!(wave_speed * convective + shock_viscosity * inverse_size * reach));
    if !gas.is_viscous() {
        return speed * inverse_size;
    }
    let diffusivity = gas.viscosity_of(state) * state.volume * gas.diffusion_factor(state);
    fused!((speed + diffusivity * DIFFUSION_SPEED * inverse_size) * inverse_size)
}

/// The next step of a run, from the largest [`step_rate`] of its cells and the time that it has left.
pub fn choose_step(settings: &Settings, rate: f64, remaining: f64) -> Step {
    let allowed = step_cfl(settings) / rate;
    let is_last = remaining <= allowed * LAST_STEP_STRETCH;
    Step { dt: if is_last { remaining } else { allowed }, is_last }
}
