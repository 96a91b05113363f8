//! Outflows and far fields: the state on the boundary, from the waves that reach it. All is in the face's frame.

use super::fused::fused;
use super::gas::{Gas, Primitive, Slope};
use super::real::{Real, Vec4};
use super::settings::Settings;
use super::special::power;
use crate::twin::constants::shared;

shared! {
    /// However fast the two sides part, an open boundary keeps this share of the speed of sound.
    const LEAST_SOUND: f64 = 0.01;
    /// Gas that flows back becomes that of the surroundings as its Mach number rises through this range.
    pub const BACKFLOW: [f64; 2] = [0.0, 0.01];
    /// A slope is not continued beyond a boundary where it would change the state by well over this share.
    const SMOOTH_CHANGE: f64 = 0.1;
    /// An outflow carries slopes on as the Mach number along its normal rises through this range…
    const LEAVING: [f64; 2] = [0.05, 0.15];
    /// …or through this one in a steady run, where no sound sways the gas in and out.
    const LEAVING_STEADILY: [f64; 2] = [0.0, 0.02];
    /// The cell's slope lags the boundary's, so its miss counts this many times. Above about 3 that is unstable.
    const ECHO_GAIN: f64 = 1.5;
    /// Gas counts as a wake as its kinetic energy falls short of the far field's by these shares…
    const WAKE: [f64; 2] = [0.01, 0.1];
    /// …where the cosine of the angle between the stream and the normal has risen through these.
    const DOWNSTREAM: [f64; 2] = [0.1, 0.3];
    /// No sound comes in as the Mach number along the normal rises through this range.
    const SONIC: [f64; 2] = [0.8, 1.0];
}

/// The state behind the one wave that brings a pressure in: an expansion, which stops at the speed of sound, or a
/// shock, if that is fast enough to run upstream.
#[inline(always)]
pub fn at_pressure<R: Real>(gas: &Gas, inside: &Primitive<R>, pressure: R) -> Primitive<R> {
    let (gamma, sound, ratio) = (gas.gamma, gas.sound_speed(inside), pressure / inside.pressure());
    let mach = inside.u / sound;
    let sonic = ((mach * (gamma - 1.0) + 2.0) * (1.0 / (gamma + 1.0))).at_least(LEAST_SOUND).at_most(1.0);
    let expansion = ratio.at_most(1.0).max(power(sonic, 2.0 * gas.cp()));
    let thinning = power(expansion, 1.0 / gamma);
    let rise = (ratio - 1.0).at_least(0.0);
    let shock_mach = (rise * (0.5 + 0.5 / gamma) + 1.0).sqrt();
    let rise = R::select(shock_mach.above(mach), rise, rise.zero());
    let compression = thinning * (rise * (gamma + 1.0) + 2.0 * gamma) / (rise * (gamma - 1.0) + 2.0 * gamma);
    let gain = ((expansion / thinning).sqrt() - 1.0) * (-2.0 * gas.cv()) - rise / (shock_mach * gamma);
    let theta = inside.theta * expansion * (rise + 1.0) / compression;
    Primitive::new(inside.density * compression, inside.u + sound * gain, inside.v, theta)
}

/// The speed at which gas of this total θ is sonic.
#[inline(always)]
pub fn choking_speed<R: Real>(gas: &Gas, theta: R) -> R {
    (theta * (2.0 * gas.gamma / (gas.gamma + 1.0))).sqrt()
}

/// The static θ of gas that is drawn from its surroundings at this `speed`, over their own θ. They come at `approach`.
#[inline(always)]
pub fn backflow_cooling<R: Real>(gas: &Gas, speed: R, approach: R, theta: R) -> R {
    (speed.square() - approach.square()) / theta * (-0.5 / gas.cp()) + 1.0
}

/// Gas leaves at the given pressure. Backflow comes from surroundings with this velocity and θ, as from a reservoir:
/// it keeps their total pressure and total temperature, and chokes at the speed of sound.
#[inline(always)]
pub fn pressure_outflow<R: Real>(gas: &Gas, inside: &Primitive<R>, pressure: R, [u, v, theta]: [R; 3]) -> Primitive<R> {
    let (theta, approach) = (R::select(theta.above(theta.zero()), theta, inside.theta), (-u).at_least(0.0));
    let fastest = choking_speed(gas, approach.square() * (0.5 / gas.cp()) + theta).max(approach);
    // The entry speed is where the outgoing characteristic meets the surroundings' isentrope. One Newton step from the
    // speed inside finds it, and is exact once the two agree.
    let guess = (-inside.u).max(approach).min(fastest);
    let drawn = pressure * power(backflow_cooling(gas, guess, approach, theta), gas.cp());
    let state = at_pressure(gas, inside, drawn);
    let sound = gas.sound_speed(&state);
    let stiffness = drawn * (guess - approach) / (theta * state.density * sound);
    let speed = ((guess * stiffness - state.u) / (stiffness + 1.0)).min(fastest);
    let cooling = backflow_cooling(gas, speed.max(approach), approach, theta);
    let share = (speed / sound).ramp(BACKFLOW);
    let on_face = state.pressure() + (pressure * power(cooling, gas.cp()) - state.pressure()) * share;
    let theta = state.theta + (theta * cooling - state.theta) * share;
    Primitive::new(on_face / theta, -speed, state.v + (v - state.v) * share, theta)
}

/// One Riemann invariant u ± 2c/(γ - 1) from each side, and the entropy and tangential velocity from upstream.
#[inline(always)]
pub fn far_field<R: Real>(gas: &Gas, w: Vec4<R>, far: &Primitive<R>) -> Vec4<R> {
    let inside = gas.primitive(w);
    let (own_sound, far_sound) = (gas.sound_speed(&inside), gas.sound_speed(far));
    // The invariants hold along one isentrope, so the side downstream is taken to the other's, at its own pressure.
    // Otherwise a warm wake would count as a sound wave, which at low speed is as strong as the stream itself.
    let ratio = power(far.pressure() / inside.pressure(), 0.5 / gas.cp());
    let leaves = fused!(inside.u + far.u + 2.0 * own_sound * (1.0 - ratio) * gas.cv()).above(ratio.zero());
    let (sound_inside, sound_far) =
        (R::select(leaves, own_sound, far_sound / ratio), R::select(leaves, own_sound * ratio, far_sound));
    let u = (inside.u + far.u) * 0.5 + (sound_inside - sound_far) * gas.cv();
    let mean_sound = (sound_inside + sound_far) * 0.5;
    let sound = (mean_sound + (inside.u - far.u) * (0.25 * (gas.gamma - 1.0))).max(mean_sound * LEAST_SOUND);
    let theta = sound.square() * (1.0 / gas.gamma);
    let density = R::select(leaves, inside.density, far.density)
        * power(theta / R::select(leaves, inside.theta, far.theta), gas.cv());
    let subsonic = gas.conserved(&Primitive::new(density, u, R::select(leaves, inside.v, far.v), theta));
    // Supersonic flow takes everything from upstream.
    Vec4::select((-far.u).above(far_sound), gas.conserved(far), Vec4::select(inside.u.above(own_sound), w, subsonic))
}

/// The far state as a steady wake or boundary layer meets it. Their slowness is no sound wave, so the far gas is
/// taken to be as slow, and only its pressure counts.
#[inline(always)]
pub fn beside_a_wake<R: Real>(inside: &Primitive<R>, far: &Primitive<R>) -> Primitive<R> {
    let slowness = (-inside.speed_squared() / far.speed_squared().at_least(1e-20) + 1.0).ramp(WAKE);
    let leaving = (far.u / far.speed_squared().at_least(1e-20).sqrt()).ramp(DOWNSTREAM);
    Primitive { u: far.u + (inside.u.at_least(0.0) - far.u) * slowness * leaving, ..*far }
}

/// A far field's density, velocity and pressure, after the body's circulation has added (du, dv) to its velocity.
#[inline(always)]
pub fn with_swirl<R: Real>(gas: &Gas, Vec4(density, u, v, pressure): Vec4<R>, [du, dv]: [R; 2]) -> Vec4<R> {
    let gain = (u + du * 0.5) * du + (v + dv * 0.5) * dv;
    let cooling = (gain * density / pressure * (-1.0 / gas.cp()) + 1.0).at_least(0.5);
    let thinning = power(cooling, gas.cv());
    Vec4(density * thinning, u + du, v + dv, pressure * thinning * cooling)
}

/// The slope along the normal, with its incoming sound wave replaced by that of an eddy which drifts at (u, v).
///
/// Such an eddy has div u = 0, and ρ·(w·∇)u = -∇p for its own velocity w. Those give the slope of p - ρcu from the
/// slopes along the boundary alone. For a plane sound wave it is zero, so both leave with no echo.
/// A steady flow has neither, and its pressure is taken to be level, as it is along a wake or a boundary layer.
#[inline(always)]
pub fn without_echo<R: Real>(
    settings: &Settings,
    state: &Primitive<R>,
    d: &Slope<R>,
    along: &Slope<R>,
    [u, v]: [R; 2],
) -> Slope<R> {
    let gas = &settings.gas;
    let sound = gas.sound_speed(state);
    let wanted =
        if settings.local_steps { -sound * d.u } else { (sound + state.u - u) * along.v - (state.v - v) * along.u };
    let present = d.log_density * state.theta + d.theta - sound * d.u;
    let wave = (wanted - present) * ((state.u / sound).ramp(SONIC) - 1.0) * (-0.5 * ECHO_GAIN);
    Slope {
        log_density: d.log_density + wave / sound.square(),
        u: d.u - wave / sound,
        v: d.v,
        theta: d.theta + wave * (1.0 / gas.cp()),
    }
}

/// How far the slopes inside count beyond an outflow. Gas that comes in, or nearly, has nothing upstream to go by,
/// and a slope that was carried on would grow.
#[inline(always)]
pub fn leaving_share<R: Real>(settings: &Settings, state: &Primitive<R>) -> R {
    (state.u / settings.gas.sound_speed(state)).ramp(if settings.local_steps { LEAVING_STEADILY } else { LEAVING })
}

/// The part of a slope that can be continued over a distance: all of it in smooth flow, and none in a shock.
#[inline(always)]
pub fn smooth_part<R: Real>(gas: &Gas, state: &Primitive<R>, d: &Slope<R>, distance: R) -> Slope<R> {
    let motion = (d.u.square() + d.v.square()) / (state.theta * gas.gamma + state.speed_squared());
    let size = (d.log_density.square() + (d.theta / state.theta).square() + motion) * distance.square();
    d.scaled_slope((size * (1.0 / (SMOOTH_CHANGE * SMOOTH_CHANGE)) + 1.0).recip())
}
