//! Curved walls.
//! The cells stay straight, and the wall's condition holds where the true wall lies, along its true normal.
//!
//! In a face's frame, the wall is a curve b(s) through the face's ends. What crosses it in steady flow also crosses
//! the face, so the face takes its flux, and no mass is lost.

use super::open::smooth_part;
use crate::scheme::frame::Trace;
use crate::scheme::gas::{Gas, Primitive, Slope};
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::stabilisation::positivity::keeps;
use crate::twin::constants::shared;
use crate::twin::rows::row_of_reals;

shared! {
    /// A correction for wall curvature is skipped if it leaves less than this fraction of the density or pressure.
    const LEAST_SHIFTED: f64 = 0.5;
    /// The turning of the flow changes a ghost's speed and density by less than this fraction.
    const LARGEST_TURNING: f64 = 0.25;
}

row_of_reals! {
    /// The geometry of the true boundary and of the cell inside it, measured from the midpoint of a face.
    pub struct WallCurvature<R> {
        /// The curvature is positive where a wall bulges into the gas, and zero on an open boundary.
        pub curvature: R,
        /// The curvature's derivative along the tangent.
        pub curvature_slope: R,
        /// The tangential position of the cell's far corner. On an open boundary, the ghost's tangential offset.
        pub apex: R,
        /// The normal distance between the centroids of the cell and its ghost, or zero if no slope is extrapolated.
        pub depth: R,
    }
}

/// `value` plus `change`, or `value` alone if the change takes too much of its density or pressure, as in a shock.
#[inline(always)]
pub fn shifted<R: Real>(value: Vec4<R>, change: Vec4<R>) -> Vec4<R> {
    Vec4::select(keeps(value + change, value, LEAST_SHIFTED), value + change, value)
}

/// The means, over the cell, of the wall's offset b from the face and of the slope of b.
#[inline(always)]
pub fn mean_offset<R: Real>(wall_curvature: &WallCurvature<R>, length: R) -> [R; 2] {
    let (apex, k) = (wall_curvature.apex, wall_curvature.curvature);
    let tilt = k * apex * (1.0 / 3.0)
        + wall_curvature.curvature_slope * (apex.square() - length.square() * 0.25) * (1.0 / 12.0);
    [k * (apex.square() - length.square() * 1.25) * (1.0 / 12.0), tilt]
}

/// The cell's data, shifted so that mirroring them in the straight face gives their image in the curved no-slip wall.
#[inline(always)]
pub fn across_the_curve<R: Real>(inside: &Trace<R>, wall_curvature: &WallCurvature<R>, length: R) -> Trace<R> {
    let [offset, tilt] = mean_offset(wall_curvature, length);
    let value = shifted(inside.value, inside.d_normal * (offset * 2.0));
    Trace { value, d_normal: inside.d_normal, d_tangent: inside.d_tangent + inside.d_normal * (tilt * 2.0) }
}

/// ∂W/∂n on the face, at a distance `s` from its middle, in flow with no gradient of entropy or total enthalpy.
/// `state` is the gas at the face's middle.
#[inline(always)]
pub fn turning_slope<R: Real>(
    gas: &Gas,
    state: &Primitive<R>,
    across: &Slope<R>,
    along: &Slope<R>,
    wall_curvature: &WallCurvature<R>,
    s: R,
) -> Vec4<R> {
    let (at, tilt) = (state.advanced(along, s), wall_curvature.curvature * s);
    // The normal velocity on the face is v·b' - b·∂u/∂n. With no vorticity, its slope along the face is ∂v/∂n.
    let shear = at.v * (wall_curvature.curvature + wall_curvature.curvature_slope * s) + (along.v - across.u) * tilt;
    let [log_density, theta] = gas.isentropic_change(&at, at.v * (shear + across.u * tilt));
    let at = Primitive { u: at.v * tilt, ..at };
    gas.conserved_slope(&at, gas.conserved(&at), &Slope { log_density, u: across.u, v: shear, theta })
}

/// What a curved slip wall adds to the mirror image of the cell `inside`, to third order. Gas that follows a curve
/// crosses the face, and is faster and less dense on the curve's inside (after Dadone and Grossman, AIAA J. 32, 1994).
#[inline(always)]
pub fn turning<R: Real>(gas: &Gas, inside: &Trace<R>, wall_curvature: &WallCurvature<R>, length: R) -> Trace<R> {
    let (own, WallCurvature { curvature, curvature_slope, apex, depth }) =
        (gas.primitive(inside.value), *wall_curvature);
    let across = smooth_part(gas, &own, &gas.slope(&own, inside.d_normal), depth);
    let along = smooth_part(gas, &own, &gas.slope(&own, inside.d_tangent), length);
    let middle = apex * (1.0 / 3.0);
    let state = own.advanced(&across, depth * 0.5).advanced(&along, -middle);
    let first = turning_slope(gas, &state, &across, &along, wall_curvature, length * -0.5);
    let second = turning_slope(gas, &state, &across, &along, wall_curvature, length * 0.5);
    let (slope, twist) = ((first + second) * 0.5, (second - first) * length.recip());

    // The normal momentum on the face is a parabola in s. By continuity, its second derivative across is -twist.
    let ([offset, tilt], momentum) = (mean_offset(wall_curvature, length), state.density * state.v);
    let stretching = state.density * along.v + momentum * along.log_density;
    let squares = length.square() * (1.0 / 24.0) + apex.square() * (1.0 / 6.0);
    let crossing = momentum * tilt + stretching * curvature * squares - state.density * across.u * offset;
    let crossing_slope = momentum * (curvature + curvature_slope * middle)
        + (stretching * 2.0 - state.density * across.u) * curvature * middle;
    let (value, d_normal, d_tangent) =
        ((slope + twist * (apex * 0.5)) * depth, (slope + twist * middle) * 2.0, twist * depth);

    let change = curvature * depth * (own.speed_squared() / gas.sound_speed_squared(&own)).at_least(1.0);
    let fraction = ((change * (1.0 / LARGEST_TURNING)).square().square() + 1.0).sqrt().sqrt().recip();
    Trace {
        value: Vec4(value.0, crossing * 2.0 - twist.2 * depth.square() * 0.375, value.2, value.3) * fraction,
        d_normal: Vec4(d_normal.0, -twist.2 * depth, d_normal.2, d_normal.3) * fraction,
        d_tangent: Vec4(d_tangent.0, crossing_slope * 2.0, d_tangent.2, d_tangent.3) * fraction,
    }
}
