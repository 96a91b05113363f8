//! Subsonic inlets, in the face's frame. Three things are given, and the sound wave that leaves supplies the fourth.

use super::condition::Condition;
use super::evolve::{Evolution, steady_evolution};
use super::gas::{Gas, Normal, Primitive, Trace, euler_flux};
use super::open::{at_pressure, choking_speed};
use super::real::Real;
use super::special::power;
use crate::twin::constants::shared;

shared! {
    /// An inlet that draws away from the gas leaves it this share of its speed of sound.
    const LEAST_INLET_SOUND: f64 = 0.5;
}

/// The direction in which gas enters: (x, y) if that is a unit vector, and otherwise against the normal.
#[inline(always)]
pub fn heading<R: Real>(normal: Normal<R>, x: R, y: R) -> Normal<R> {
    let ([across, along], is_given) = (normal.resolve(x, y), (x.square() + y.square()).above(x.constant(0.5)));
    Normal { x: R::select(is_given, across, x.constant(-1.0)), y: along }
}

/// From a reservoir's pressure and θ. If the gas inside pushes harder, it flows into the reservoir.
#[inline(always)]
pub fn total_inlet<R: Real>(
    gas: &Gas,
    inside: &Primitive<R>,
    pressure: R,
    theta: R,
    heading: Normal<R>,
) -> Primitive<R> {
    // The invariant c + g·u is taken on the reservoir's isentrope, and c² + g·speed² is the reservoir's c².
    let (g, total_sound) = (0.5 * (gas.gamma - 1.0), (theta * gas.gamma).sqrt());
    let invariant = (total_sound * power(inside.pressure() / pressure, 0.5 / gas.cp()) + inside.u * g).at_least(0.0);
    let (drive, linear) = ((total_sound - invariant) * (total_sound + invariant), invariant * heading.x * -g);
    let root = (linear.square() + (heading.x.square() * g + 1.0) * drive.at_least(0.0) * g).sqrt();
    let speed = (drive.at_least(0.0) / (linear + root)).min(choking_speed(gas, theta));
    let cooling = speed.square() / theta * (-0.5 / gas.cp()) + 1.0;
    let density = pressure / theta * power(cooling, gas.cv());
    let entering = Primitive::new(density, speed * heading.x, speed * heading.y, theta * cooling);
    let (leaving, leaves) = (at_pressure(gas, inside, pressure), drive.zero().above(drive));
    Primitive::new(
        R::select(leaves, leaving.density, entering.density),
        R::select(leaves, leaving.u, entering.u),
        R::select(leaves, leaving.v, entering.v),
        R::select(leaves, leaving.theta, entering.theta),
    )
}

/// From the mass that enters per length, and its total θ.
#[inline(always)]
pub fn mass_inlet<R: Real>(
    gas: &Gas,
    inside: &Primitive<R>,
    mass_flux: R,
    theta: R,
    heading: Normal<R>,
) -> Primitive<R> {
    // The invariant is p + ρcu, and p = mass·(θ - speed²/2cp)/speed, which makes a quadratic for the speed.
    let (impedance, mass) = (inside.density * gas.sound_speed(inside), -mass_flux / heading.x);
    let (invariant, square) =
        (inside.pressure() + impedance * inside.u, mass * (0.5 / gas.cp()) - impedance * heading.x);
    let root = (invariant.square() + square * mass * theta * 4.0).sqrt();
    let speed = (mass * theta * 2.0 / (invariant + root)).min(choking_speed(gas, theta));
    Primitive::new(mass / speed, speed * heading.x, speed * heading.y, theta - speed.square() * (0.5 / gas.cp()))
}

/// From the velocity and θ. Gas that is drawn out keeps its own θ, and its own velocity along the boundary.
#[inline(always)]
pub fn velocity_inlet<R: Real>(gas: &Gas, inside: &Primitive<R>, [u, v]: [R; 2], theta: R) -> Primitive<R> {
    let sound =
        ((inside.u - u) / gas.sound_speed(inside) * (0.5 * (gas.gamma - 1.0)) + 1.0).at_least(LEAST_INLET_SOUND);
    let (pressure, leaves) = (inside.pressure() * power(sound, 2.0 * gas.cp()), u.above(u.zero()));
    let theta = R::select(leaves, inside.theta * sound.square(), theta);
    Primitive::new(pressure / theta, u, R::select(leaves, inside.v, v), theta)
}

/// The state on an inlet of any kind.
#[inline(always)]
pub fn inlet_state<R: Real>(
    gas: &Gas,
    condition: &Condition<R>,
    normal: Normal<R>,
    inside: &Primitive<R>,
) -> Primitive<R> {
    match *condition {
        Condition::TotalInlet { pressure, theta, x, y } => {
            total_inlet(gas, inside, pressure, theta, heading(normal, x, y))
        }
        Condition::MassInlet { mass_flux, theta, x, y } => {
            mass_inlet(gas, inside, mass_flux, theta, heading(normal, x, y))
        }
        Condition::VelocityInlet { u, v, theta } => velocity_inlet(gas, inside, normal.resolve(u, v), theta),
        _ => *inside,
    }
}

/// The flux of the inlet's own state, so that it delivers just what it is given, with the stress of the gas inside.
#[inline(always)]
pub fn inlet_flux<R: Real>(gas: &Gas, inside: &Trace<R>, at_inlet: &Primitive<R>) -> Evolution<R> {
    let (value, zero) = (gas.conserved(at_inlet), at_inlet.u.zero());
    let mut flux = euler_flux(at_inlet, value, Normal { x: zero + 1.0, y: zero });
    if gas.is_viscous() {
        let state = gas.primitive(inside.value);
        let (across, along) = (gas.slope(&state, inside.d_normal), gas.slope(&state, inside.d_tangent));
        flux = flux
            - gas.diffusion(at_inlet, &across, &along, gas.prandtl) * gas.viscosity(at_inlet.theta.min(state.theta));
    }
    steady_evolution(flux, value)
}
