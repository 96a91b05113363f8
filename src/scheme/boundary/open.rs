//! Outflows and far fields: the state on the boundary, from the waves that reach it. All is in the face's frame.

use crate::scheme::gas::characteristics::at_pressure;
use crate::scheme::gas::{Gas, Primitive, Slope};
use crate::scheme::number::real::Real;
use crate::scheme::settings::Settings;
use crate::twin::constants::shared;

shared! {
    /// Backflow takes on the state of the surroundings as its Mach number rises through this range.
    pub const BACKFLOW: [f64; 2] = [0.0, 0.01];
    /// A slope is not continued beyond a boundary where it would change the state by well over this fraction.
    const SMOOTH_CHANGE: f64 = 0.1;
    /// An unsteady run's outflow extrapolates slopes as the normal Mach number rises through this range.
    const LEAVING: [f64; 2] = [0.05, 0.15];
    /// A steady run's outflow extrapolates slopes from this lower range of Mach numbers, since no sound sways its gas.
    const LEAVING_STEADILY: [f64; 2] = [0.0, 0.02];
    /// The non-reflecting correction is multiplied by this, since the cell's slope lags the boundary's.
    /// A gain above about 3 is unstable.
    const NON_REFLECTING_GAIN: f64 = 1.5;
    /// Gas counts as a wake as its kinetic energy falls short of the far field's by these fractions.
    const WAKE: [f64; 2] = [0.01, 0.1];
    /// A wake counts only as the cosine between the free stream and the outward normal rises through this range.
    const DOWNSTREAM: [f64; 2] = [0.1, 0.3];
    /// The incoming sound wave fades out as the normal Mach number rises through this range.
    const SONIC: [f64; 2] = [0.8, 1.0];
}

/// The state on an outflow at a given pressure. `ambient` holds the surroundings' velocity and temperature. Backflow
/// enters as from a reservoir: it keeps their total pressure and total temperature, and chokes at the speed of sound.
#[inline(always)]
pub fn pressure_outflow<R: Real>(gas: &Gas, inside: &Primitive<R>, pressure: R, ambient: [R; 3]) -> Primitive<R> {
    let [u, v, given] = ambient;
    let temperature = R::select(given.above(given.zero()), given, gas.temperature_of(inside));
    let approach = (-u).at_least(0.0);
    let fastest = gas.choking_speed(gas.total_temperature(temperature, approach.square())).max(approach);
    // The entry speed is where the outgoing characteristic meets the surroundings' isentrope. One Newton step from the
    // speed inside finds it, and is exact once the two agree.
    let guess = (-inside.u).max(approach).min(fastest);
    let cooling = gas.isentropic_cooling(temperature, guess.square() - approach.square());
    let drawn = pressure * gas.isentropic_pressure_ratio(cooling);
    let state = at_pressure(gas, inside, drawn);
    let sound = gas.sound_speed(&state);
    let stiffness = drawn * (guess - approach) / (temperature * state.density * sound);
    let speed = ((guess * stiffness - state.u) / (stiffness + 1.0)).min(fastest);
    let cooling = gas.isentropic_cooling(temperature, speed.max(approach).square() - approach.square());
    let (fraction, leaving) = ((speed / sound).ramp(BACKFLOW), gas.temperature_of(&state));
    let on_face = state.pressure() + (pressure * gas.isentropic_pressure_ratio(cooling) - state.pressure()) * fraction;
    gas.at_temperature(
        on_face,
        -speed,
        state.v + (v - state.v) * fraction,
        leaving + (temperature * cooling - leaving) * fraction,
    )
}

/// The far-field state that a steady wake or boundary layer meets. A velocity deficit is no sound wave, so the far gas
/// is given the normal velocity inside, and only its pressure counts.
#[inline(always)]
pub fn beside_a_wake<R: Real>(inside: &Primitive<R>, far: &Primitive<R>) -> Primitive<R> {
    let slowness = (-inside.speed_squared() / far.speed_squared().at_least(1e-20) + 1.0).ramp(WAKE);
    let leaving = (far.u / far.speed_squared().at_least(1e-20).sqrt()).ramp(DOWNSTREAM);
    Primitive { u: far.u + (inside.u.at_least(0.0) - far.u) * slowness * leaving, ..*far }
}

/// The slope along the normal, with its incoming sound wave replaced by that of an eddy which drifts at (u, v).
///
/// Such an eddy has div u = 0, and ρ·(w·∇)u = -∇p for its own velocity w. Those give the slope of p - ρcu from the
/// slopes along the boundary alone. For a plane sound wave it is zero, so both leave with no reflection. A steady flow
/// has neither, and its pressure is taken to be level, as it is along a wake or a boundary layer.
#[inline(always)]
pub fn non_reflecting_slope<R: Real>(
    settings: &Settings,
    state: &Primitive<R>,
    d: &Slope<R>,
    along: &Slope<R>,
    [u, v]: [R; 2],
) -> Slope<R> {
    let gas = &settings.gas;
    let sound = gas.sound_speed(state);
    let wanted = if settings.steady { -sound * d.u } else { (sound + state.u - u) * along.v - (state.v - v) * along.u };
    let present = d.log_density * state.theta + d.theta - sound * d.u;
    let wave = (wanted - present) * ((state.u / sound).ramp(SONIC) - 1.0) * (-0.5 * NON_REFLECTING_GAIN);
    Slope {
        log_density: d.log_density + wave / sound.square(),
        u: d.u - wave / sound,
        v: d.v,
        theta: d.theta + gas.isentropic_change(state, -wave)[1],
    }
}

/// The fraction of the slopes inside that is extrapolated beyond an outflow.
/// Gas that enters, or barely leaves, has no information from upstream, and an extrapolated slope would grow.
#[inline(always)]
pub fn leaving_fraction<R: Real>(settings: &Settings, state: &Primitive<R>) -> R {
    (state.u / settings.gas.sound_speed(state)).ramp(if settings.steady { LEAVING_STEADILY } else { LEAVING })
}

/// The part of a slope that can be continued over a distance: all of it in smooth flow, and none in a shock.
#[inline(always)]
pub fn smooth_part<R: Real>(gas: &Gas, state: &Primitive<R>, d: &Slope<R>, distance: R) -> Slope<R> {
    let motion = (d.u.square() + d.v.square()) / (gas.sound_speed_squared(state) + state.speed_squared());
    let size = (d.log_density.square() + (d.theta / state.theta).square() + motion) * distance.square();
    d.scaled_slope((size * (1.0 / (SMOOTH_CHANGE * SMOOTH_CHANGE)) + 1.0).recip())
}
