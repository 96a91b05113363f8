//! Artificial viscosity in strong shocks, which removes the carbuncle. The paper does not have it.
//!
//! A moving shock gets a little, at once. A shock that stands still pins itself to the mesh and
//! sheds vorticity for as long as it stands, so it slowly earns more, over a wider band. Being
//! slow, that part does not flicker, and a steady run can settle.

use super::fused::fused;
use super::real::Real;
use super::settings::Settings;
use crate::twin::constants::shared;

shared! {
    /// A moving shock's viscosity is at most this times the cell's size and wave speed.
    pub const MOVING_STRENGTH: f64 = 0.15;
    /// The relative pressure jumps between which it rises from nothing to that.
    const MOVING_JUMPS: [f64; 2] = [0.5, 0.8];
    /// The share of its neighbours' viscosity that a cell inherits at each stage.
    const MOVING_SPREAD: f64 = 0.7;

    /// The same three for a standing shock, whose memory spreads in place of its viscosity.
    const STANDING_STRENGTH: f64 = 0.255;
    const STANDING_JUMPS: [f64; 2] = [0.1, 0.4];
    const STANDING_SPREAD: f64 = 0.9;
    /// Size times convergence of the velocity, over the wave speed: no expansion counts as a shock.
    const STANDING_COMPRESSION: [f64; 2] = [0.0, 0.02];
    /// The memory follows its sensor by this share at each stage…
    const MEMORY_RATE: f64 = 0.002;
    /// …so a shock that crosses a cell in a few steps leaves it below this range, in which it acts.
    const MEMORY_ACTS: [f64; 2] = [0.3, 1.0];
    /// Within this range the polynomial shrinks too, by up to so much. That keeps the positivity
    /// guard from switching on and off at the shock's foot.
    const MEMORY_DAMPS: [f64; 2] = [0.8, 1.0];
    const DAMPING: f64 = 0.35;
    /// Each stage also takes this from the memory, and this share of its cap from an inherited viscosity,
    /// so that both decays end at exactly zero.
    const MEMORY_LEAK: f64 = 2e-5;
    const VISCOSITY_LEAK: f64 = 1e-6;

    /// A local time step allows for this much more viscosity than there is, or the shock would keep ringing.
    pub const SETTLING_MARGIN: f64 = 2.2;
}

/// What a cell keeps of shocks from one stage to the next.
#[derive(Clone, Copy, Debug)]
pub struct ShockSensor<R> {
    /// The kinematic viscosity ν.
    pub viscosity: R,
    /// A slow average of the compression sensor: near 1 in a standing shock.
    pub memory: R,
}

/// What the sensors held at the last stage.
#[derive(Clone, Copy, Debug)]
pub struct SensorHistory<R> {
    pub own_memory: R,
    /// The largest of each value among the cell's neighbours.
    pub neighbours: ShockSensor<R>,
}

/// What the sensor sees of the present flow.
#[derive(Debug)]
pub struct SensorInput<R> {
    pub pressure: R,
    pub neighbour_pressures: [R; 3],
    /// The cell's size times the divergence of the velocity.
    pub expansion: R,
    pub size: R,
    /// |u| + c in the cell, and its largest value among the cell and its neighbours.
    pub own_speed: R,
    pub largest_speed: R,
}

/// An implicit iteration moves a shock as far as many explicit steps do, and its memory must keep up.
#[inline(always)]
pub fn memory_haste(settings: &Settings) -> f64 {
    if settings.implicit { 10.0 } else { 1.0 }
}

/// False only where [`sense_shock`] gives zeros, with a margin for rounding.
#[inline(always)]
pub fn is_near_shock<R: Real>(pressure: R, [a, b, c]: [R; 3], history: &SensorHistory<R>) -> R::Mask {
    let ratio = 0.999 * (1.0 + STANDING_JUMPS[0]) / (1.0 - STANDING_JUMPS[0]);
    let remembered = history.own_memory + history.neighbours.memory + history.neighbours.viscosity;
    a.max(b).max(c).above(pressure * ratio) | pressure.above(a.min(b).min(c) * ratio) | remembered.above(a.zero())
}

#[inline(always)]
pub fn sense_shock<R: Real>(settings: &Settings, input: &SensorInput<R>, history: &SensorHistory<R>) -> ShockSensor<R> {
    let mut jump = input.pressure.zero();
    for other in input.neighbour_pressures {
        jump = jump.max((other - input.pressure).abs() / (other + input.pressure));
    }
    let compression = jump.ramp(STANDING_JUMPS) * (-input.expansion / input.own_speed).ramp(STANDING_COMPRESSION);
    let goal = compression.max(history.neighbours.memory * STANDING_SPREAD);
    let drift = fused!((goal - history.own_memory) * MEMORY_RATE - MEMORY_LEAK);
    let memory = fused!(history.own_memory + drift * memory_haste(settings)).at_least(0.0);

    let moving = jump.ramp(MOVING_JUMPS) * input.own_speed * MOVING_STRENGTH;
    let standing = memory.ramp(MEMORY_ACTS) * input.largest_speed * STANDING_STRENGTH;
    // The cap keeps a small cell stable beside a large one.
    let cap = input.size * input.largest_speed * MOVING_STRENGTH;
    let inherited = fused!(history.neighbours.viscosity * MOVING_SPREAD - cap * VISCOSITY_LEAK).min(cap);
    ShockSensor { viscosity: (moving.max(standing) * input.size).max(inherited), memory }
}

/// The share of its polynomial that a cell with this memory keeps.
#[inline(always)]
pub fn kept_share<R: Real>(memory: R) -> R {
    memory.ramp(MEMORY_DAMPS) * -DAMPING + 1.0
}
