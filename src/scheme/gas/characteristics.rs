//! The states that shocks, expansions and Riemann invariants join, in the frame of a boundary's outward normal.

use super::Gas;
use super::state::Primitive;
use crate::scheme::frame::Normal;
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::number::special::power;
use crate::twin::constants::shared;

shared! {
    /// An open boundary keeps at least this fraction of the speed of sound, however fast its two sides part.
    const LEAST_SOUND: f64 = 0.01;
    /// A velocity inlet that expands the gas leaves it at least this fraction of its speed of sound.
    const LEAST_INLET_SOUND: f64 = 0.5;
}

/// The boundary state at a given pressure, behind the one wave that runs into the domain.
/// That wave is an expansion, which stops at the sonic state, or a shock, if the shock is fast enough to run upstream.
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

/// The far-field state, which takes one Riemann invariant u ± 2c/(γ - 1) from each side, and the entropy and tangential
/// velocity from upstream.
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

/// The inlet state for a reservoir's total pressure and total temperature.
/// If the gas inside pushes harder, it flows out into the reservoir.
#[inline(always)]
pub fn total_inlet<R: Real>(
    gas: &Gas,
    inside: &Primitive<R>,
    pressure: R,
    temperature: R,
    heading: Normal<R>,
) -> Primitive<R> {
    // The invariant c + g·u is taken on the reservoir's isentrope, and c² + g·speed² is the reservoir's c².
    let (g, total_sound) = (0.5 * (gas.gamma - 1.0), (temperature * gas.gamma).sqrt());
    let invariant = (total_sound * power(inside.pressure() / pressure, 0.5 / gas.cp()) + inside.u * g).at_least(0.0);
    let (drive, linear) = ((total_sound - invariant) * (total_sound + invariant), invariant * heading.x * -g);
    let root = (linear.square() + (heading.x.square() * g + 1.0) * drive.at_least(0.0) * g).sqrt();
    let speed = (drive.at_least(0.0) / (linear + root)).min(gas.choking_speed(temperature));
    let cooling = speed.square() / temperature * (-0.5 / gas.cp()) + 1.0;
    let density = pressure / temperature * power(cooling, gas.cv());
    let entering = Primitive::new(density, speed * heading.x, speed * heading.y, temperature * cooling);
    let (leaving, leaves) = (at_pressure(gas, inside, pressure), drive.zero().above(drive));
    Primitive::new(
        R::select(leaves, leaving.density, entering.density),
        R::select(leaves, leaving.u, entering.u),
        R::select(leaves, leaving.v, entering.v),
        R::select(leaves, leaving.theta, entering.theta),
    )
}

/// The inlet state for a given mass flux and total temperature.
#[inline(always)]
pub fn mass_inlet<R: Real>(
    gas: &Gas,
    inside: &Primitive<R>,
    mass_flux: R,
    temperature: R,
    heading: Normal<R>,
) -> Primitive<R> {
    // The outgoing invariant is p + ρcu.
    // With the total temperature T₀, p = mass·(T₀ - speed²/2cp)/speed, which makes a quadratic for the speed.
    let (impedance, mass) = (inside.density * gas.sound_speed(inside), -mass_flux / heading.x);
    let (invariant, square) =
        (inside.pressure() + impedance * inside.u, mass * (0.5 / gas.cp()) - impedance * heading.x);
    let root = (invariant.square() + square * mass * temperature * 4.0).sqrt();
    let speed = (mass * temperature * 2.0 / (invariant + root)).min(gas.choking_speed(temperature));
    Primitive::new(mass / speed, speed * heading.x, speed * heading.y, temperature - speed.square() * (0.5 / gas.cp()))
}

/// The inlet state for a given velocity and static temperature.
/// Gas that is drawn out of the domain keeps its own entropy and tangential velocity.
#[inline(always)]
pub fn velocity_inlet<R: Real>(gas: &Gas, inside: &Primitive<R>, [u, v]: [R; 2], temperature: R) -> Primitive<R> {
    let sound =
        ((inside.u - u) / gas.sound_speed(inside) * (0.5 * (gas.gamma - 1.0)) + 1.0).at_least(LEAST_INLET_SOUND);
    let (pressure, leaves) = (inside.pressure() * power(sound, 2.0 * gas.cp()), u.above(u.zero()));
    let temperature = R::select(leaves, inside.theta * sound.square(), temperature);
    Primitive::new(pressure / temperature, u, R::select(leaves, inside.v, v), temperature)
}

/// The pressure at the stagnation point of a stream, behind a normal shock if it is supersonic (Rayleigh's formula).
pub fn pitot_pressure(gas: &Gas, pressure: f64, mach: f64) -> f64 {
    let (gamma, squared) = (gas.gamma, mach * mach);
    if mach <= 1.0 {
        return pressure * (1.0 + 0.5 * (gamma - 1.0) * squared).powf(gas.cp());
    }
    let jump = (2.0 * gamma * squared - (gamma - 1.0)) / (gamma + 1.0);
    pressure * jump * (0.5 * (gamma + 1.0) * squared / jump).powf(gas.cp())
}
