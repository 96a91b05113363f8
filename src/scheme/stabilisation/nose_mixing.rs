//! A shear viscosity between a bow shock and the nose of a body of revolution.
//!
//! A captured shock leaves errors of about 0.1% in total pressure, which differ from one cell to the next.
//! The few stream tubes nearest the axis then spread over the whole nose, where so small an error is a fair part of the
//! dynamic pressure, and its heating gets a spike or a dip of up to 10%. Mixing those tubes first takes that away.

use crate::scheme::frame::{Normal, Trace};
use crate::scheme::gas::Gas;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::settings::Nose;
use crate::twin::constants::shared;

shared! {
    /// The mixing viscosity is this times the cells' distance, times the lesser of c and (body radius)·v/r.
    const MIXING: f64 = 0.4;
    /// The mixing ramps up as the pressure rises through these fractions of the pitot pressure.
    const NOSE_PRESSURES: [f64; 2] = [0.5, 0.8];
}

/// The mixing's flux of tangential momentum at a Gauss point, where the gas has this `value` and spreads at the rate
/// v/r. The stress acts radially, and not across a layer of thin cells, so it leaves a boundary layer alone.
#[inline(always)]
pub fn nose_stress<R: Real>(
    gas: &Gas,
    nose: Nose,
    (normal, length, distance): (Normal<R>, R, R),
    [left, right]: [&Trace<R>; 2],
    value: Vec4<R>,
    spreading: R,
) -> R {
    let state = gas.primitive(value);
    let change = gas.slope(&state, right.value - left.value + (left.d_normal + right.d_normal) * (distance * 0.5));
    let speed = (spreading * nose.radius).at_least(0.0).min(gas.sound_speed(&state));
    let across = normal.y.square() * (distance * 2.0 / length).at_most(1.0);
    state.density
        * change.v
        * speed
        * across
        * (state.pressure() * (1.0 / nose.pitot_pressure)).ramp(NOSE_PRESSURES)
        * -MIXING
}
