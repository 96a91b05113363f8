//! A shear viscosity between a bow shock and a blunt nose, in viscous flow.
//!
//! A captured shock leaves errors of about 0.1% in total pressure, which differ from one cell to the next. The few
//! stream tubes nearest the stagnation point then spread over the whole nose, where so small an error is a fair part of
//! the dynamic pressure, and its heating gets a spike or a dip of up to 15%. Mixing those tubes takes that away.

use crate::scheme::frame::{Normal, Trace};
use crate::scheme::gas::Gas;
use crate::scheme::number::real::{Real, Vec4};
use crate::twin::constants::shared;

shared! {
    /// The mixing viscosity is this times the square of the cells' distance, times the gas's stretching along the wall.
    const MIXING: f64 = 60.0;
    /// The mixing viscosity is at most this times that distance and the speed of sound, which the time step allows for.
    const MIXING_LIMIT: f64 = 0.5;
}

/// The mixing's flux of momentum at a Gauss point. It acts on subsonic gas that spreads along the nearest wall.
///
/// Only the velocity toward that wall diffuses, and only along it, so a boundary layer feels nothing. `along_wall` is
/// that direction in the face's frame. Shear in each face's own frame would hold the strain of the stagnation flow,
/// which is far larger than the errors that are to be mixed.
#[inline(always)]
pub fn nose_stress<R: Real>(
    gas: &Gas,
    along_wall: Normal<R>,
    inverse_distance: R,
    [left, right]: [&Trace<R>; 2],
) -> Vec4<R> {
    let (state, distance) = (gas.primitive((left.value + right.value) * 0.5), inverse_distance.recip());
    let d_normal = (right.value - left.value) * inverse_distance + (left.d_normal + right.d_normal) * 0.5;
    let d = gas.slope(&state, d_normal * along_wall.x + (left.d_tangent + right.d_tangent) * (along_wall.y * 0.5));
    let ([stretching, shear], zero) = (along_wall.resolve(d.u, d.v), distance.zero());
    let subsonic = (-(state.speed_squared() / gas.sound_speed_squared(&state)) + 1.0).at_least(0.0);
    let speed = (stretching.at_least(0.0) * distance * MIXING).min(gas.sound_speed(&state) * MIXING_LIMIT);
    along_wall.to_global(Vec4(zero, zero, -(state.density * speed * distance * subsonic * shear * along_wall.x), zero))
}
