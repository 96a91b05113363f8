//! The implicit solver's Jacobian on a boundary, where the state beyond follows the cell inside.

use super::jacobian::{
    Dissipation, Linearised, euler_flux_change, from_unknowns, incoming_change, new_dissipation, thin_layer, upwinding,
};
use super::matrix::{Matrix, scalar_matrix};
use crate::scheme::boundary::condition::{Condition, Kind};
use crate::scheme::boundary::ghost::open_state;
use crate::scheme::boundary::open::BACKFLOW;
use crate::scheme::boundary::wall::{wall_of, wall_temperature};
use crate::scheme::flux::face::Face;
use crate::scheme::frame::Normal;
use crate::scheme::gas::{Gas, Primitive};
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::settings::Settings;
use crate::scheme::stabilisation::positivity::reflected;
use crate::twin::constants::shared;

shared! {
    /// Above this Mach number an inlet is choked, and does not depend on the gas inside.
    const CHOKED: f64 = 0.999;
    /// The state beyond a plain outflow follows this fraction of a change inside. With all of it, the level of pressure
    /// in subsonic flow would be free in the Jacobian, and long pseudo-time steps would make it run away.
    const OUTFLOW_FOLLOWING: f64 = 0.8;
}

/// The state that a side's flux sees beyond a boundary, in x and y.
/// An inflow, a far field and a plain outflow are linearised about the cell's own state.
#[inline(always)]
pub fn state_beyond<R: Real>(gas: &Gas, condition: &Condition<R>, n: Normal<R>, own: &Primitive<R>) -> Primitive<R> {
    let [u, v] = n.resolve(own.u, own.v);
    let inside = Primitive { u, v, ..*own };
    let beyond = if condition.kind().is_solid() {
        Primitive { u: -u, ..inside }
    } else {
        open_state(gas, condition, n, &inside)
    };
    let [u, v] = n.opposite().resolve(beyond.u, beyond.v);
    Primitive { u, v, ..beyond }
}

/// How the state on an inlet follows a change of the invariant p + ρcu that reaches it.
#[inline(always)]
pub fn inlet_change<R: Real>(
    gas: &Gas,
    kind: Kind,
    n: Normal<R>,
    state: &Primitive<R>,
    impedance: R,
    wave: R,
) -> Vec4<R> {
    let (zero, pressure, across) = (wave.zero(), state.pressure(), state.u * n.x + state.v * n.y);
    if kind == Kind::VelocityInlet {
        return Vec4(wave / pressure, zero, zero, zero);
    }
    // The other inlets keep their direction and total enthalpy. These changes are per unit change of ln(speed).
    let speed_squared = state.speed_squared();
    let [isentropic, theta] = gas.isentropic_change(state, speed_squared);
    let log_density = if kind == Kind::MassInlet { zero - 1.0 } else { isentropic };
    let per_speed = pressure * (log_density + theta / state.theta) + impedance * across;
    let entering = Vec4(log_density, state.u, state.v, theta) * (wave / per_speed.at_most(-1e-20));
    // Gas that stands, or flows back into a reservoir, has the reservoir's pressure.
    let leaving = Vec4(zero, n.x, n.y, zero) * (wave / impedance);
    let is_choked = speed_squared.above(gas.sound_speed_squared(state) * (CHOKED * CHOKED));
    Vec4::select(is_choked, leaving.zero(), Vec4::select(zero.above(across), entering, leaving))
}

/// How the state `beyond` a boundary follows a change `x` of the cell inside.
#[inline(always)]
pub fn ghost_change<R: Real>(
    gas: &Gas,
    kind: Kind,
    n: Normal<R>,
    [own, beyond]: [&Primitive<R>; 2],
    x: Vec4<R>,
) -> Vec4<R> {
    let (sound, log_pressure, thrust) = (gas.sound_speed(own), x.0 + x.3 / own.theta, x.1 * n.x + x.2 * n.y);
    match kind {
        Kind::Outflow => x * OUTFLOW_FOLLOWING,
        Kind::PressureOutflow => {
            // Subsonic flow sends back the sound wave that cancels the change of pressure.
            let (exponent, speed) = (gas.isentropic_exponent(own), beyond.u * n.x + beyond.v * n.y);
            let (wave, mach) = (log_pressure * exponent.recip(), speed / gas.sound_speed(beyond));
            let cooling = (x.3 / own.theta + wave * (-exponent + 1.0)) * beyond.theta;
            let leaving = Vec4(x.0 - wave, x.1 + wave * sound * n.x, x.2 + wave * sound * n.y, cooling);
            // Backflow stays on the surroundings' isentrope, so only its speed is free, and not even that once it
            // chokes.
            let [log_density, theta] = gas.isentropic_change(beyond, speed);
            let along = R::select(
                (-mach).above(mach.constant(CHOKED)),
                wave.zero(),
                (thrust + wave * sound) / (mach.abs() + 1.0),
            );
            let entering = Vec4(log_density, n.x, n.y, theta) * along;
            Vec4::select(mach.above(mach.constant(CHOKED)), x, leaving + (entering - leaving) * (-mach).ramp(BACKFLOW))
        }
        _ if kind.is_solid() => reflected(x, n),
        _ if kind.is_inlet() => {
            let impedance = own.density * sound;
            inlet_change(gas, kind, n, beyond, impedance, own.pressure() * log_pressure + impedance * thrust)
        }
        _ => x.zero(),
    }
}

/// The fraction of a change in the gas's temperature that a no-slip wall's temperature does not follow: 1 on an
/// isothermal wall, and 0 on an adiabatic one.
#[inline(always)]
pub fn isothermal_fraction<R: Real>(gas: &Gas, condition: &Condition<R>, face: &Face<R>, temperature: R) -> R {
    let wall = wall_of(condition, face.normal);
    if !wall.heated {
        return temperature.constant(f64::from(wall.isothermal));
    }
    let at_wall = wall_temperature(gas, &wall, temperature, temperature.zero(), face.inverse_distance);
    let radiation = wall.radiance * at_wall * at_wall.square() * 4.0;
    radiation / (radiation + gas.conductivity(temperature) * face.inverse_distance)
}

/// The Jacobian block of a boundary side. The ghost follows its cell, so the side has only the cell's own block.
#[inline(always)]
pub fn boundary_block<R: Real>(
    settings: &Settings,
    face: &Face<R>,
    condition: &Condition<R>,
    own: &Linearised<R>,
) -> Matrix<R> {
    let (gas, kind, n, zero) = (&settings.gas, condition.kind(), face.normal, face.length.zero());
    let ghost = Linearised { state: state_beyond(gas, condition, n, &own.state), ..*own };
    let (side, mut block) = (new_dissipation(settings, face, own, &ghost), scalar_matrix(zero + 1.0));
    let isothermal = isothermal_fraction(gas, condition, face, gas.temperature_of(&own.state));
    for column in &mut block {
        let (x, beyond) = (*column, ghost_change(gas, kind, n, [&own.state, &ghost.state], *column));
        let stress = if kind.is_no_slip() {
            thin_layer(&Dissipation { u: zero, v: zero, ..side }, Vec4(zero, x.1, x.2, x.3 * isothermal))
        } else {
            thin_layer(&side, x - beyond)
        };
        // An inlet's flux is that of its own state. Every side leaves out half of the cell's Euler flux.
        let inviscid = if kind.is_inlet() {
            euler_flux_change(gas, &ghost.state, n, beyond) - euler_flux_change(gas, &own.state, n, x) * 0.5
        } else {
            upwinding(&side, from_unknowns(gas, &own.state, x)) + incoming_change(gas, &side, &ghost.state, beyond)
        };
        *column = (inviscid + stress) * face.length;
    }
    block
}
