//! The positivity limiters, which the paper does not have.

use crate::scheme::frame::Normal;
use crate::scheme::gas::{Gas, euler_flux, scaled_internal_energy};
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::settings::Settings;
use crate::twin::constants::shared;

shared! {
    /// A Gauss point must keep this fraction of its cell's density and pressure, or the cell falls to first order.
    const TRACE_FLOOR: f64 = 1e-3;
    /// A steady run scales a cell's polynomials until each Gauss point keeps this fraction, since a switch to first
    /// order would flip for ever. A lower floor leaves cells on a cold, coarse wall unsettled.
    /// The scaling acts once a value changes over threefold across a cell.
    const STEADY_TRACE_FLOOR: f64 = 0.5;
    /// A limited flux leaves at least this fraction of the low-order update's density and pressure.
    const UPDATE_FLOOR: f64 = 0.01;
}

/// Whether `w` has more than `fraction` of the density and pressure of `reference`. False for NaN.
#[inline(always)]
pub fn keeps<R: Real>(w: Vec4<R>, reference: Vec4<R>, fraction: f64) -> R::Mask {
    w.0.above(reference.0 * fraction)
        & (scaled_internal_energy(w) * reference.0).above(scaled_internal_energy(reference) * fraction * w.0)
}

#[inline(always)]
pub fn trace_is_safe<R: Real>(settings: &Settings, value: Vec4<R>, average: Vec4<R>) -> R::Mask {
    keeps(value, average, if settings.steady { STEADY_TRACE_FLOOR } else { TRACE_FLOOR })
}

/// The fraction of its polynomial that a cell may keep in a steady run, judged by the `value` at one Gauss point.
/// `value` and `average` must have their momenta in the same frame.
#[inline(always)]
pub fn trace_fraction<R: Real>(value: Vec4<R>, average: Vec4<R>) -> R {
    let fraction = fraction_above(average, value - average, STEADY_TRACE_FLOOR);
    // A value that is not finite gives a fraction of zero.
    R::select(keeps(average + (value - average) * fraction, average, TRACE_FLOOR), fraction, fraction.zero())
}

/// Rusanov's flux, whose update stays positive up to CFL 0.5.
#[inline(always)]
pub fn rusanov<R: Real>(gas: &Gas, left: Vec4<R>, right: Vec4<R>, normal: Normal<R>) -> Vec4<R> {
    let (l, r) = (gas.primitive(left), gas.primitive(right));
    let left_speed = fused!(l.u * normal.x + l.v * normal.y).abs() + gas.sound_speed(&l);
    let right_speed = fused!(r.u * normal.x + r.v * normal.y).abs() + gas.sound_speed(&r);
    let central = euler_flux(&l, left, normal) + euler_flux(&r, right, normal);
    fused!(0.5 * (central + (left - right) * left_speed.max(right_speed)))
}

/// The state with its normal momentum reversed.
#[inline(always)]
pub fn reflected<R: Real>(w: Vec4<R>, normal: Normal<R>) -> Vec4<R> {
    let twice = fused!(2.0 * (w.1 * normal.x + w.2 * normal.y));
    Vec4(w.0, fused!(w.1 - twice * normal.x), fused!(w.2 - twice * normal.y), w.3)
}

#[inline(always)]
pub fn correction_is_safe<R: Real>(low: Vec4<R>, correction: Vec4<R>) -> R::Mask {
    keeps(low + correction, low, UPDATE_FLOOR)
}

/// The largest fraction of `correction` that leaves `low` with `UPDATE_FLOOR` of its density and pressure.
#[inline(always)]
pub fn safe_fraction<R: Real>(low: Vec4<R>, correction: Vec4<R>) -> R {
    fraction_above(low, correction, UPDATE_FLOOR)
}

/// The largest fraction s of `correction` that leaves the state with `floor` of its density and pressure.
#[inline(always)]
pub fn fraction_above<R: Real>(low: Vec4<R>, correction: Vec4<R>, floor: f64) -> R {
    // The state and its correction are divided by the density, so that the squares below stay in range near a vacuum.
    let (low, change) = (low * low.0.recip(), correction * low.0.recip());
    let room = low.0.constant(1.0 - floor);
    let by_density = room / room.max(-change.0);
    // The pressure meets its floor at the first positive root of a·s² + b·s + c. Interpolating
    // instead would all but stop the friction on a cold, fast cell, whose pressure first rises.
    let (a, c) = (scaled_internal_energy(change), scaled_internal_energy(low) * room);
    let mixed = fused!((low.3 * change.0 + change.3) - (low.1 * change.1 + low.2 * change.2));
    let b = mixed * 2.0 - scaled_internal_energy(low) * change.0 * floor;
    let root = (b * b - a * c * 4.0).at_least(0.0).sqrt();
    // Of the two forms of the quadratic formula, this takes the one in which nothing cancels.
    let rises = b.above(b.zero());
    let (numerator, denominator) = (R::select(rises, b + root, c * 2.0), R::select(rises, a * -2.0, root - b));
    let fraction = R::select((denominator * by_density).above(numerator), numerator / denominator, by_density);
    R::select(fraction.above(fraction.zero()) & c.above(c.zero()), fraction, fraction.zero())
}
