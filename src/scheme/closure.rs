//! The implicit solver's Jacobian on a boundary, where the state beyond follows the cell inside.

use super::boundary::open_state;
use super::condition::{Condition, Kind};
use super::face::Face;
use super::gas::{Gas, Normal, Primitive};
use super::jacobian::{
    Dissipation, Linearised, euler_flux_change, from_unknowns, incoming_change, new_dissipation, thin_layer, upwinding,
};
use super::limiter::reflected;
use super::matrix::{Matrix, scalar_matrix};
use super::open::BACKFLOW;
use super::real::{Real, Vec4};
use super::settings::Settings;
use super::wall::{conductivity, wall_of, wall_theta};
use crate::twin::constants::shared;

shared! {
    /// Above this Mach number an inlet is choked, and takes no notice of the gas inside.
    const CHOKED: f64 = 0.999;
}

/// The state that a side's flux sees beyond a boundary, in x and y. Most types count as the cell's own.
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
    // The others keep their direction and total enthalpy. These are the changes for one of ln(speed).
    let speed_squared = state.speed_squared();
    let theta = speed_squared * (-1.0 / gas.cp());
    let log_density = if kind == Kind::MassInlet { zero - 1.0 } else { theta / state.theta * gas.cv() };
    let per_speed = pressure * (log_density + theta / state.theta) + impedance * across;
    let entering = Vec4(log_density, state.u, state.v, theta) * (wave / per_speed.at_most(-1e-20));
    // Gas that stands, or flows back into a reservoir, has the reservoir's pressure.
    let leaving = Vec4(zero, n.x, n.y, zero) * (wave / impedance);
    let is_choked = speed_squared.above(state.theta * (gas.gamma * CHOKED * CHOKED));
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
        Kind::Outflow => x,
        Kind::PressureOutflow => {
            // Subsonic flow sends back the sound wave that cancels the change of pressure.
            let (wave, mach) =
                (log_pressure * (1.0 / gas.gamma), (beyond.u * n.x + beyond.v * n.y) / gas.sound_speed(beyond));
            let cooling = (x.3 / own.theta + wave * (1.0 - gas.gamma)) * beyond.theta;
            let leaving = Vec4(x.0 - wave, x.1 + wave * sound * n.x, x.2 + wave * sound * n.y, cooling);
            // Backflow stays on the surroundings' isentrope, so only its speed is free, and not even that once it chokes.
            let warming = (beyond.u * n.x + beyond.v * n.y) * (-1.0 / gas.cp());
            let along = R::select(
                (-mach).above(mach.constant(CHOKED)),
                wave.zero(),
                (thrust + wave * sound) / (mach.abs() + 1.0),
            );
            let entering = Vec4(warming / beyond.theta * gas.cv(), n.x, n.y, warming) * along;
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

/// The share of a change of the gas's θ that a no-slip wall's does not follow.
#[inline(always)]
pub fn thermal_grip<R: Real>(gas: &Gas, condition: &Condition<R>, face: &Face<R>, theta: R) -> R {
    let wall = wall_of(condition, face.normal);
    if !wall.heated {
        return theta.constant(f64::from(wall.isothermal));
    }
    let at_wall = wall_theta(gas, &wall, theta, theta.zero(), face.inverse_distance);
    let radiation = wall.radiance * at_wall * at_wall.square() * 4.0;
    radiation / (radiation + conductivity(gas, theta) * face.inverse_distance)
}

/// A boundary's ghost follows its cell, so the side has only the cell's own block.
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
    let grip = thermal_grip(gas, condition, face, own.state.theta);
    for column in &mut block {
        let (x, beyond) = (*column, ghost_change(gas, kind, n, [&own.state, &ghost.state], *column));
        let stress = if kind.is_no_slip() {
            thin_layer(gas, &Dissipation { u: zero, v: zero, ..side }, Vec4(zero, x.1, x.2, x.3 * grip))
        } else {
            thin_layer(gas, &side, x - beyond)
        };
        // An inlet's flux is that of its own state. Every side leaves out half of the cell's Euler flux.
        let inviscid = if kind.is_inlet() {
            euler_flux_change(gas, &ghost.state, n, beyond) - euler_flux_change(gas, &own.state, n, x) * 0.5
        } else {
            upwinding(gas, &side, from_unknowns(gas, &own.state, x)) + incoming_change(gas, &side, &ghost.state, beyond)
        };
        *column = (inviscid + stress) * face.length;
    }
    block
}
