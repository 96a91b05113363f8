//! The dissipation of the flux at low Mach number, in a steady run.
//!
//! The kinetic flux damps a jump in normal velocity at the speed of sound, which in slow flow gives a false pressure of
//! order ρc·Δu. On a coarse boundary layer the steady equations then have a growing odd-even mode. So that jump is
//! scaled by the Mach number, after Thornber and others (J. Comput. Phys. 227, 2008). Shear and entropy have the
//! opposite fault: only the flux's term in dt upwinds them, and along a thin cell that term is too small.

use crate::scheme::frame::Trace;
use crate::scheme::gas::Gas;
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::twin::constants::shared;

shared! {
    /// The jump in normal velocity keeps at least this fraction of itself, which damps sound in gas at rest.
    const LEAST_MACH: f64 = 0.3;
}

/// The trace with its normal velocity `u` raised by `change`, at the same density and pressure.
#[inline(always)]
pub fn accelerated<R: Real>(trace: &Trace<R>, u: R, change: R) -> Trace<R> {
    let (w, impulse) = (trace.value, trace.value.0 * change);
    Trace { value: Vec4(w.0, w.1 + impulse, w.2, fused!(w.3 + impulse * (u + 0.5 * change))), ..*trace }
}

/// The two traces of a Gauss point, with their jump in normal velocity scaled by the larger of their Mach numbers.
#[inline(always)]
pub fn low_mach_traces<R: Real>(gas: &Gas, left: &Trace<R>, right: &Trace<R>) -> [Trace<R>; 2] {
    let (l, r) = (gas.primitive(left.value), gas.primitive(right.value));
    let mach =
        (l.speed_squared() / gas.sound_speed_squared(&l)).max(r.speed_squared() / gas.sound_speed_squared(&r)).sqrt();
    let change = (r.u - l.u) * fused!(0.5 - 0.5 * mach.at_least(LEAST_MACH).at_most(1.0));
    [accelerated(left, l.u, change), accelerated(right, r.u, -change)]
}

/// The flux that upwinds slow gas along a layer, -½|u|(1 - |u|/c) times the jump. `squatness` is the face's length over
/// the distance between its cells, so only the short faces of long cells get any.
#[inline(always)]
pub fn layer_upwinding<R: Real>(gas: &Gas, squatness: R, left: Vec4<R>, right: Vec4<R>) -> Vec4<R> {
    let state = gas.primitive((left + right) * 0.5);
    let (speed, elongation) = (state.u.abs(), (-squatness + 1.0).at_least(0.0));
    (left - right) * (speed * (-(speed / gas.sound_speed(&state)) + 1.0).at_least(0.0) * elongation * 0.5)
}
