//! Subsonic inlets, in the face's frame. Three values are given, and the outgoing sound wave supplies the fourth.

use super::condition::Condition;
use crate::scheme::flux::evolve::{Evolution, steady_evolution};
use crate::scheme::frame::{Normal, Trace};
use crate::scheme::gas::characteristics::{mass_inlet, total_inlet, velocity_inlet};
use crate::scheme::gas::{Gas, Primitive, euler_flux};
use crate::scheme::number::real::Real;

/// The direction in which gas enters: (x, y) if that is a unit vector, and otherwise against the normal.
#[inline(always)]
pub fn heading<R: Real>(normal: Normal<R>, x: R, y: R) -> Normal<R> {
    let ([across, along], is_given) = (normal.resolve(x, y), (x.square() + y.square()).above(x.constant(0.5)));
    Normal { x: R::select(is_given, across, x.constant(-1.0)), y: along }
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
        Condition::TotalInlet { pressure, temperature, x, y } => {
            total_inlet(gas, inside, pressure, temperature, heading(normal, x, y))
        }
        Condition::MassInlet { mass_flux, temperature, x, y } => {
            mass_inlet(gas, inside, mass_flux, temperature, heading(normal, x, y))
        }
        Condition::VelocityInlet { u, v, temperature } => {
            velocity_inlet(gas, inside, normal.resolve(u, v), temperature)
        }
        _ => *inside,
    }
}

/// The Euler flux of the inlet's own state, so that the inlet delivers just what it is given, plus the viscous flux
/// from the slopes inside.
#[inline(always)]
pub fn inlet_flux<R: Real>(gas: &Gas, inside: &Trace<R>, at_inlet: &Primitive<R>) -> Evolution<R> {
    let (value, zero) = (gas.conserved(at_inlet), at_inlet.u.zero());
    let mut flux = euler_flux(at_inlet, value, Normal { x: zero + 1.0, y: zero });
    if gas.is_viscous() {
        let state = gas.primitive(inside.value);
        let (across, along) = (gas.slope(&state, inside.d_normal), gas.slope(&state, inside.d_tangent));
        flux = flux
            - gas.diffusion(at_inlet, &across, &along, gas.prandtl)
                * gas.viscosity(gas.temperature_of(at_inlet).min(gas.temperature_of(&state)));
    }
    steady_evolution(flux, value)
}
