//! No-slip walls, in the face's frame with the normal into the wall.
//!
//! Their flux is written directly: the kinetic flux against a ghost lets a cold wall at hypersonic speed blow up.

use super::condition::Condition;
use crate::scheme::flux::evolve::{Evolution, steady_evolution};
use crate::scheme::frame::{Normal, Trace};
use crate::scheme::gas::{Gas, Slope};
use crate::scheme::number::real::{Real, Vec4};
use crate::twin::constants::shared;

shared! {
    /// Gas that draws away from a wall leaves at least this fraction of its pressure there.
    const LEAST_WALL_PRESSURE: f64 = 0.1;
    /// A wall that draws more heat than the gas can give stays at this fraction of the gas's temperature.
    const COLDEST_WALL: f64 = 0.01;
    /// Newton's method starts within 40% of a radiating wall's temperature, and then needs this many steps.
    const NEWTON_STEPS: u32 = 4;
}

/// A no-slip wall at one point.
#[derive(Clone, Copy, Debug)]
pub struct Wall<R> {
    /// The wall's velocity along the face's normal (zero but for the tilt of a polygon's side), and along the tangent.
    pub u: R,
    pub v: R,
    /// The wall's temperature, which counts only if the wall is isothermal.
    pub temperature: R,
    /// A heated wall absorbs heat_flux + radiance·T⁴ from the gas.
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
        Wall { u: zero, v: zero, temperature: zero, heat_flux: zero, radiance: zero, isothermal: false, heated: false };
    let wall = match *condition {
        Condition::AdiabaticWall { u, v } => Wall { u, v, ..plain },
        Condition::IsothermalWall { u, v, temperature } => Wall { u, v, temperature, isothermal: true, ..plain },
        Condition::HeatedWall { u, v, heat_flux, radiance } => {
            Wall { u, v, heat_flux, radiance, heated: true, ..plain }
        }
        _ => plain,
    };
    let [u, v] = normal.resolve(wall.u, wall.v);
    Wall { u, v, ..wall }
}

/// The heat that a heated wall takes in at this temperature.
#[inline(always)]
pub fn absorbed<R: Real>(wall: &Wall<R>, temperature: R) -> R {
    wall.heat_flux + wall.radiance * temperature.square().square()
}

/// The temperature at which a heated wall takes in just what conduction brings it, conductance·(source - T).
#[inline(always)]
pub fn balanced_temperature<R: Real>(wall: &Wall<R>, source: R, conductance: R, floor: R) -> R {
    let (dark, ratio) = ((source - wall.heat_flux / conductance).max(floor), wall.radiance / conductance);
    // Conduction alone and radiation alone both overestimate T, and from above Newton's method converges monotonically.
    let mut temperature = dark / (ratio * dark * dark.square()).at_least(1.0).sqrt().sqrt();
    for _ in 0..NEWTON_STEPS {
        let loss = ratio * temperature * temperature.square();
        temperature = (dark + loss * temperature * 3.0) / (loss * 4.0 + 1.0);
    }
    temperature
}

/// The wall's temperature, given that of the gas at a distance and the slope that the gas already has toward the wall.
#[inline(always)]
pub fn wall_temperature<R: Real>(gas: &Gas, wall: &Wall<R>, temperature: R, slope: R, inverse_distance: R) -> R {
    if wall.heated {
        let conductance = gas.conductivity(temperature) * inverse_distance;
        balanced_temperature(wall, temperature - slope / inverse_distance, conductance, temperature * COLDEST_WALL)
    } else if wall.isothermal {
        wall.temperature
    } else {
        temperature
    }
}

/// A no-slip wall's ghost: the mirror image that is even in pressure, and odd about the wall's velocity and
/// temperature.
#[inline(always)]
pub fn wall_ghost<R: Real>(gas: &Gas, inside: &Trace<R>, wall: &Wall<R>, inverse_distance: R) -> Trace<R> {
    let state = gas.primitive(inside.value);
    let (across, along) = (gas.slope(&state, inside.d_normal), gas.slope(&state, inside.d_tangent));
    let own = gas.temperature_of(&state);
    let (mut temperature, mut d_temperature) =
        (own, [gas.temperature_slope(&state, &across), gas.temperature_slope(&state, &along)]);
    if wall.isothermal || wall.heated {
        // Of T and 1/T, the one that stays positive is mirrored. On a cold wall that makes the density odd, so that
        // a polynomial through it meets the wall's own.
        let at_wall = wall_temperature(gas, wall, own, own.zero(), inverse_distance);
        let excess = own - at_wall;
        let (is_cold, ratio) = (excess.above(excess.zero()), at_wall / (own + excess.at_least(0.0)));
        temperature = R::select(is_cold, own * ratio, at_wall - excess);
        let gain = R::select(is_cold, ratio.square(), ratio.constant(1.0));
        // A heated wall fixes the slope across it, and leaves its temperature free to vary along it.
        d_temperature = match wall.heated {
            true => [(d_temperature[0] + excess * inverse_distance * 2.0) * gain, d_temperature[1] * temperature / own],
            false => [-d_temperature[0] * gain, -d_temperature[1] * gain],
        };
    }
    let ghost = gas.at_temperature(state.pressure(), -state.u, wall.v * 2.0 - state.v, temperature);
    let value = gas.conserved(&ghost);
    let mut slopes = [value; 2];
    for ((slope, d), d_temperature) in slopes.iter_mut().zip([across, along]).zip(d_temperature) {
        // The slope of ln p = ln ρ + ln θ is kept.
        let mirrored = Vec4(d.log_density + d.theta / state.theta, -d.u, -d.v, d_temperature);
        *slope = gas.conserved_slope(&ghost, value, &gas.slope_from_temperature(&ghost, mirrored));
    }
    Trace { value, d_normal: -slopes[0], d_tangent: slopes[1] }
}

/// A no-slip wall's flux and value at one Gauss point.
/// `rotation` is the slope of a rotating wall's normal velocity along the face.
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
    let pressure = state.pressure()
        * (state.u * gas.isentropic_exponent(&state) / gas.sound_speed(&state) + 1.0).at_least(LEAST_WALL_PRESSURE);
    let d = gas.slope(&state, inside.d_normal);
    let (own, d_own) = (gas.temperature_of(&state), gas.temperature_slope(&state, &d));
    let temperature = wall_temperature(gas, wall, own, d_own, inverse_distance);
    let at_wall = gas.at_temperature(pressure, zero, wall.v, temperature);
    // Each normal slope is the polynomial's, plus the jump from the trace to the wall over the centroid's distance.
    let d_temperature = if wall.isothermal { d_own + (temperature - own) * inverse_distance } else { zero };
    let (d_u, d_v) = (d.u - state.u * inverse_distance, d.v + (wall.v - state.v) * inverse_distance);
    let across = gas.slope_from_temperature(&at_wall, Vec4(zero, d_u, d_v, d_temperature));
    let along = Slope { log_density: zero, u: rotation, v: zero, theta: zero };
    let diffusion = gas.diffusion(&at_wall, &across, &along, gas.prandtl) * gas.viscosity(temperature);
    steady_evolution(Vec4(zero, pressure, zero, absorbed(wall, temperature)) - diffusion, gas.conserved(&at_wall))
}
