//! A bound on the entropy wave beside a contact, which the paper does not have.
//!
//! A jump that lies across two of a triangle's neighbours is in all three linear stencils, so no weights avoid it.
//! The wave's polynomial is then scaled down until its means on the sides lie within the neighbours' range.
//! The same bound on the sound waves would make them unstable, so shocks have viscosity instead.

use crate::scheme::number::fused::fused;
use crate::scheme::number::real::Real;
use crate::scheme::reconstruction::polynomial::{ROOT_2, SIDE_ANGLES};
use crate::twin::constants::shared;

shared! {
    /// The entropy wave may pass its neighbours' range by this fraction of the density, which no resolved crest does.
    const CONTACT_ALLOWANCE: f64 = 0.01;
}

/// The fraction of the entropy wave's polynomial to keep, given the neighbours' differences in that wave.
/// `terms` are the polynomial's x, y and radial terms: the others have little or no mean on a side.
#[inline(always)]
pub fn bounded_fraction<R: Real>(terms: [R; 3], [a, b, c]: [R; 3], density: R) -> R {
    let room = density * CONTACT_ALLOWANCE;
    let (above, below) = (a.max(b).max(c).at_least(0.0) + room, room - a.min(b).min(c).at_most(0.0));
    let (mut rise, mut fall) = (room, room);
    for [cos, sin] in SIDE_ANGLES {
        let mean = fused!(terms[0] * (cos * ROOT_2) + terms[1] * (sin * ROOT_2) + terms[2] * 2.0);
        (rise, fall) = (rise.max(mean), fall.max(-mean));
    }
    // A linear polynomial's side means rise at least half as far as they fall.
    // For any other polynomial, a tiny rise must not scale down a large fall.
    let excess = ((rise - above) / rise.max(fall * 0.5)).max((fall - below) / fall.max(rise * 0.5));
    -excess.at_least(0.0) + 1.0
}
