//! No-slip walls, in the face's frame with the normal into the wall.
//!
//! Their flux is written directly: the kinetic flux against a ghost lets a cold wall at hypersonic speed blow up.

use super::condition::Condition;
use super::evolve::{Evolution, steady_evolution};
use super::gas::{Gas, Normal, Primitive, Slope, Trace};
use super::real::{Real, Vec4};
use crate::twin::constants::shared;

shared! {
    /// Gas that draws away from a wall leaves at least this share of its pressure there.
    const LEAST_WALL_PRESSURE: f64 = 0.1;
}

/// A no-slip wall at one point.
#[derive(Clone, Copy, Debug)]
pub struct Wall<R> {
    /// Its velocity along the face's normal, which is zero but for the tilt of a polygon's side, and along the tangent.
    pub u: R,
    pub v: R,
    /// Its temperature, which counts only if it is isothermal.
    pub theta: R,
    pub isothermal: bool,
}

/// The wall that a condition describes. The other types count as adiabatic and at rest.
#[inline(always)]
pub fn wall_of<R: Real>(condition: &Condition<R>, normal: Normal<R>) -> Wall<R> {
    let zero = normal.x.zero();
    let ([u, v], theta, isothermal) = match *condition {
        Condition::AdiabaticWall { u, v } => (normal.resolve(u, v), zero, false),
        Condition::IsothermalWall { u, v, theta } => (normal.resolve(u, v), theta, true),
        _ => ([zero; 2], zero, false),
    };
    Wall { u, v, theta, isothermal }
}

/// The mirror image that is even in pressure, and odd about the wall's velocity and temperature.
#[inline(always)]
pub fn wall_ghost<R: Real>(gas: &Gas, inside: &Trace<R>, wall: &Wall<R>) -> Trace<R> {
    let state = gas.primitive(inside.value);
    let (mut theta, mut theta_parity) = (state.theta, state.theta.constant(1.0));
    if wall.isothermal {
        // Of θ and 1/θ, the one that stays positive is mirrored. On a cold wall that makes the density odd, so that
        // a polynomial through it meets the wall's own.
        let excess = state.theta - wall.theta;
        let (is_cold, ratio) = (excess.above(excess.zero()), wall.theta / (state.theta + excess.at_least(0.0)));
        theta = R::select(is_cold, state.theta * ratio, wall.theta - excess);
        theta_parity = -R::select(is_cold, ratio.square(), theta_parity);
    }
    let ghost = Primitive::new(state.pressure() / theta, -state.u, wall.v * 2.0 - state.v, theta);
    let value = gas.conserved(&ghost);
    let mut slopes = [inside.d_normal, inside.d_tangent];
    for slope in &mut slopes {
        let d = gas.slope(&state, *slope);
        let d_theta = d.theta * theta_parity;
        // The slope of ln p = ln ρ + ln θ is kept.
        let log_density = d.log_density + d.theta / state.theta - d_theta / theta;
        *slope = gas.conserved_slope(&ghost, value, &Slope { log_density, u: -d.u, v: -d.v, theta: d_theta });
    }
    Trace { value, d_normal: -slopes[0], d_tangent: slopes[1] }
}

/// The flux and value at one Gauss point. `rotation` is the slope of a turning wall's normal velocity along the face.
#[inline(always)]
pub fn wall_flux<R: Real>(
    gas: &Gas,
    inside: &Trace<R>,
    wall: &Wall<R>,
    rotation: R,
    inverse_distance: R,
) -> Evolution<R> {
    let (state, zero) = (gas.primitive(inside.value), rotation.zero());
    // Stopping the normal velocity takes the acoustic pressure p + ρcu = p·(1 + γu/c).
    let pressure =
        state.pressure() * (state.u * gas.gamma / gas.sound_speed(&state) + 1.0).at_least(LEAST_WALL_PRESSURE);
    let theta = if wall.isothermal { wall.theta } else { state.theta };
    let at_wall = Primitive::new(pressure / theta, zero, wall.v, theta);
    // The normal slopes are the polynomial's, plus its miss of the wall's values over the centroid's distance.
    let d = gas.slope(&state, inside.d_normal);
    let across = Slope {
        log_density: zero,
        u: d.u - state.u * inverse_distance,
        v: d.v + (wall.v - state.v) * inverse_distance,
        theta: if wall.isothermal { d.theta + (theta - state.theta) * inverse_distance } else { zero },
    };
    let along = Slope { log_density: zero, u: rotation, v: zero, theta: zero };
    let diffusion = gas.diffusion(&at_wall, &across, &along, gas.prandtl) * gas.viscosity(theta);
    steady_evolution(Vec4(zero, pressure, zero, zero) - diffusion, gas.conserved(&at_wall))
}
