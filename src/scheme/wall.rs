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
    /// A wall that draws more heat than the gas can give stays at this share of the gas's θ.
    const COLDEST_WALL: f64 = 0.01;
    /// Newton's method starts within 40% of a radiating wall's θ, and then needs this many steps.
    const NEWTON_STEPS: u32 = 4;
}

/// A no-slip wall at one point.
#[derive(Clone, Copy, Debug)]
pub struct Wall<R> {
    /// Its velocity along the face's normal, which is zero but for the tilt of a polygon's side, and along the tangent.
    pub u: R,
    pub v: R,
    /// Its temperature, which counts only if it is isothermal.
    pub theta: R,
    /// If it is heated, it takes in heat_flux + radiance·θ⁴.
    pub heat_flux: R,
    pub radiance: R,
    pub isothermal: bool,
    pub heated: bool,
}

/// The wall that a condition describes. The other types count as adiabatic and at rest.
#[inline(always)]
pub fn wall_of<R: Real>(condition: &Condition<R>, normal: Normal<R>) -> Wall<R> {
    let zero = normal.x.zero();
    let plain =
        Wall { u: zero, v: zero, theta: zero, heat_flux: zero, radiance: zero, isothermal: false, heated: false };
    let wall = match *condition {
        Condition::AdiabaticWall { u, v } => Wall { u, v, ..plain },
        Condition::IsothermalWall { u, v, theta } => Wall { u, v, theta, isothermal: true, ..plain },
        Condition::HeatedWall { u, v, heat_flux, radiance } => {
            Wall { u, v, heat_flux, radiance, heated: true, ..plain }
        }
        _ => plain,
    };
    let [u, v] = normal.resolve(wall.u, wall.v);
    Wall { u, v, ..wall }
}

#[inline(always)]
pub fn conductivity<R: Real>(gas: &Gas, theta: R) -> R {
    gas.viscosity(theta) * (gas.cp() / gas.prandtl)
}

/// The heat that a heated wall takes in at this θ.
#[inline(always)]
pub fn absorbed<R: Real>(wall: &Wall<R>, theta: R) -> R {
    wall.heat_flux + wall.radiance * theta.square().square()
}

/// The θ at which a heated wall takes in just what conduction brings it, conductance·(source - θ).
#[inline(always)]
pub fn balanced_theta<R: Real>(wall: &Wall<R>, source: R, conductance: R, floor: R) -> R {
    let (dark, ratio) = ((source - wall.heat_flux / conductance).max(floor), wall.radiance / conductance);
    // Conduction alone and radiation alone both give too much, and from above the steps fall straight to the root.
    let mut theta = dark / (ratio * dark * dark.square()).at_least(1.0).sqrt().sqrt();
    for _ in 0..NEWTON_STEPS {
        let loss = ratio * theta * theta.square();
        theta = (dark + loss * theta * 3.0) / (loss * 4.0 + 1.0);
    }
    theta
}

/// The wall's θ, given that of the gas at a distance and the slope that the gas already has toward the wall.
#[inline(always)]
pub fn wall_theta<R: Real>(gas: &Gas, wall: &Wall<R>, theta: R, slope: R, inverse_distance: R) -> R {
    if wall.heated {
        let conductance = conductivity(gas, theta) * inverse_distance;
        balanced_theta(wall, theta - slope / inverse_distance, conductance, theta * COLDEST_WALL)
    } else if wall.isothermal {
        wall.theta
    } else {
        theta
    }
}

/// The mirror image that is even in pressure, and odd about the wall's velocity and temperature.
#[inline(always)]
pub fn wall_ghost<R: Real>(gas: &Gas, inside: &Trace<R>, wall: &Wall<R>, inverse_distance: R) -> Trace<R> {
    let state = gas.primitive(inside.value);
    let (across, along) = (gas.slope(&state, inside.d_normal), gas.slope(&state, inside.d_tangent));
    let (mut theta, mut d_theta) = (state.theta, [across.theta, along.theta]);
    if wall.isothermal || wall.heated {
        // Of θ and 1/θ, the one that stays positive is mirrored. On a cold wall that makes the density odd, so that
        // a polynomial through it meets the wall's own.
        let at_wall = wall_theta(gas, wall, state.theta, state.theta.zero(), inverse_distance);
        let excess = state.theta - at_wall;
        let (is_cold, ratio) = (excess.above(excess.zero()), at_wall / (state.theta + excess.at_least(0.0)));
        theta = R::select(is_cold, state.theta * ratio, at_wall - excess);
        let gain = R::select(is_cold, ratio.square(), ratio.constant(1.0));
        // A heated wall fixes the slope across it, and leaves its temperature free to vary along it.
        d_theta = match wall.heated {
            true => [(across.theta + excess * inverse_distance * 2.0) * gain, along.theta * theta / state.theta],
            false => [-across.theta * gain, -along.theta * gain],
        };
    }
    let ghost = Primitive::new(state.pressure() / theta, -state.u, wall.v * 2.0 - state.v, theta);
    let value = gas.conserved(&ghost);
    let mut slopes = [value; 2];
    for ((slope, d), d_theta) in slopes.iter_mut().zip([across, along]).zip(d_theta) {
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
    let d = gas.slope(&state, inside.d_normal);
    let theta = wall_theta(gas, wall, state.theta, d.theta, inverse_distance);
    let at_wall = Primitive::new(pressure / theta, zero, wall.v, theta);
    // The normal slopes are the polynomial's, plus its miss of the wall's values over the centroid's distance.
    let across = Slope {
        log_density: zero,
        u: d.u - state.u * inverse_distance,
        v: d.v + (wall.v - state.v) * inverse_distance,
        theta: if wall.isothermal { d.theta + (theta - state.theta) * inverse_distance } else { zero },
    };
    let along = Slope { log_density: zero, u: rotation, v: zero, theta: zero };
    let diffusion = gas.diffusion(&at_wall, &across, &along, gas.prandtl) * gas.viscosity(theta);
    steady_evolution(Vec4(zero, pressure, zero, absorbed(wall, theta)) - diffusion, gas.conserved(&at_wall))
}
