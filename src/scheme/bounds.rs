//! A bound on the entropy wave beside a contact, which the paper does not have.
//!
//! A jump that lies across two of a triangle's neighbours is in all three linear stencils, so no weights avoid it.
//! The wave's polynomial is then scaled down until its means on the sides lie within the neighbours' range.
//! The same bound on the sound waves would make them unstable, so shocks have viscosity instead.

use super::fused::fused;
use super::polynomial::{ROOT_2, SIDE_ANGLES};
use super::real::Real;
use crate::twin::constants::shared;

shared! {
    /// The wave may pass that range by this share of the density, which no resolved crest does.
    const CONTACT_ALLOWANCE: f64 = 0.01;
}

/// The share of the wave's polynomial to keep, given the neighbours' differences in it.
/// `terms` are its x, y and radial terms: the others have little or no mean on a side.
#[inline(always)]
pub fn bounded_share<R: Real>(terms: [R; 3], [a, b, c]: [R; 3], density: R) -> R {
    let room = density * CONTACT_ALLOWANCE;
    let (above, below) = (a.max(b).max(c).at_least(0.0) + room, room - a.min(b).min(c).at_most(0.0));
    let (mut rise, mut fall) = (room, room);
    for [cos, sin] in SIDE_ANGLES {
        let mean = fused!(terms[0] * (cos * ROOT_2) + terms[1] * (sin * ROOT_2) + terms[2] * 2.0);
        (rise, fall) = (rise.max(mean), fall.max(-mean));
    }
    // A plane rises at least half as far as it falls. A tiny rise of anything else must not scale a large fall.
    let excess = ((rise - above) / rise.max(fall * 0.5)).max((fall - below) / fall.max(rise * 0.5));
    -excess.at_least(0.0) + 1.0
}
