//! Artificial viscosity in strong shocks, which removes the carbuncle.
//!
//! A passing shock gets a little, at once. A shock that stands still pins itself to the mesh and
//! sheds vorticity for as long as it stands, so it slowly earns more, over a wider band. Being
//! slow, that part does not flicker, and a steady run can settle.

use super::real::Real;

/// A passing shock's viscosity is at most this times the cell's size and wave speed.
pub const PASSING_STRENGTH: f64 = 0.15;
/// The relative pressure jumps between which it rises from nothing to that.
const PASSING_JUMPS: [f64; 2] = [0.5, 0.8];
/// The share of its neighbours' viscosity that a cell inherits at each stage.
const PASSING_SPREAD: f64 = 0.7;

const STANDING_STRENGTH: f64 = 0.255;
const STANDING_JUMPS: [f64; 2] = [0.1, 0.4];
/// Size times convergence of the velocity, over the wave speed: no expansion counts as a shock.
const STANDING_SQUEEZE: [f64; 2] = [0.0, 0.02];
const STANDING_SPREAD: f64 = 0.9;
/// The memory follows its sensor by this share at each stage…
const MEMORY_RATE: f64 = 0.002;
/// …so a shock that crosses a cell in a few steps leaves it below this range, in which it acts.
const MEMORY_ACTS: [f64; 2] = [0.3, 1.0];
/// Within this range the polynomial shrinks too, by up to so much. That keeps the positivity
/// guard from switching on and off at the shock's foot.
const MEMORY_DAMPS: [f64; 2] = [0.8, 1.0];
const DAMPING: f64 = 0.35;

/// A local time step allows for this much more viscosity than there is, or the shock would keep ringing.
pub const SETTLING_MARGIN: f64 = 2.2;

/// What a cell keeps of shocks from one stage to the next.
#[derive(Clone, Copy)]
pub struct Shock<R> {
    /// Kinematic.
    pub viscosity: R,
    /// A slow average of the sensor: near 1 in a standing shock.
    pub memory: R,
}

/// From the last stage: the cell's own memory, and the largest values among its neighbours.
#[derive(Clone, Copy)]
pub struct Recall<R> {
    pub memory: R,
    pub nearby: Shock<R>,
}

/// What the sensors see.
pub struct Surroundings<R> {
    pub pressure: R,
    pub pressures: [R; 3],
    /// The cell's size times the divergence of the velocity.
    pub expansion: R,
    pub size: R,
    pub own_speed: R,
    pub largest_speed: R,
}

/// False only where [`shock`] gives zeros, with a margin for rounding.
#[inline(always)]
pub fn is_near_shock<R: Real>(pressure: R, [a, b, c]: [R; 3], recall: &Recall<R>) -> R::Mask {
    let ratio = 0.999 * (1.0 + STANDING_JUMPS[0]) / (1.0 - STANDING_JUMPS[0]);
    let remembered = recall.memory + recall.nearby.memory + recall.nearby.viscosity;
    a.max(b).max(c).above(pressure * ratio) | pressure.above(a.min(b).min(c) * ratio) | remembered.above(a.zero())
}

#[inline(always)]
pub fn shock<R: Real>(seen: &Surroundings<R>, recall: &Recall<R>) -> Shock<R> {
    let mut jump = seen.pressure.zero();
    for other in seen.pressures {
        jump = jump.max((other - seen.pressure).abs() / (other + seen.pressure));
    }
    let sensor = jump.ramp(STANDING_JUMPS) * (-seen.expansion / seen.own_speed).ramp(STANDING_SQUEEZE);
    let target = sensor.max(recall.nearby.memory * STANDING_SPREAD);
    // The small losses here and below end each decay at exactly zero.
    let memory = (target - recall.memory).scale_add(MEMORY_RATE, recall.memory - 2e-5).at_least(0.0);

    let passing = jump.ramp(PASSING_JUMPS) * seen.own_speed * PASSING_STRENGTH;
    let standing = memory.ramp(MEMORY_ACTS) * seen.largest_speed * STANDING_STRENGTH;
    // The cap keeps a small cell stable beside a large one.
    let cap = seen.size * seen.largest_speed * PASSING_STRENGTH;
    let inherited = recall.nearby.viscosity.scale_add(PASSING_SPREAD, cap * -1e-6).min(cap);
    Shock { viscosity: (passing.max(standing) * seen.size).max(inherited), memory }
}

/// The share of its polynomial that a cell with this memory keeps.
#[inline(always)]
pub fn kept_share<R: Real>(memory: R) -> R {
    memory.ramp(MEMORY_DAMPS) * -DAMPING + 1.0
}
