//! The implicit solver's pseudo-time step, and its update of a cell.
//!
//! An iteration takes one explicit step for its residual R, solves (1/Δτ + J)·x = R, and adds to that step the implicit
//! correction that makes it ω·x. Each cell chooses its own Δτ and ω.

use super::jacobian::{from_unknowns, to_unknowns};
use crate::scheme::gas::{Gas, Primitive};
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::reconstruction::polynomial::Shape;
use crate::scheme::stabilisation::positivity::keeps;
use crate::scheme::time::local_step::LocalStep;
use crate::scheme::time::update::green_gauss;
use crate::twin::constants::shared;
use crate::twin::rows::row_of_reals;

shared! {
    /// The pseudo-time CFL, which is Δτ counted in explicit steps, starts at this value.
    const FIRST_PSEUDO_CFL: f64 = 10.0;
    /// The pseudo-time CFL grows by this factor in each iteration, or halves near a correction that had to be cut.
    const PSEUDO_CFL_GROWTH: f64 = 1.2;
    /// The pseudo-time CFL never falls below this value.
    const LEAST_PSEUDO_CFL: f64 = 2.0;
    /// In a standing shock Δτ also stays under h²/ν divided by this, so that the shock does not outrun its viscosity.
    const SHOCK_BRAKE: f64 = 0.08;

    /// The range of the relaxation factor ω.
    /// Near 1, the third-order residual overshoots what the first-order Jacobian expects.
    const WEIGHTS: [f64; 2] = [0.15, 0.75];
    /// ω falls by this when a cell's change is opposite to its last one.
    const WEIGHT_FALL: f64 = 0.1;
    /// ω rises by this when a cell's change has the same direction as its last one.
    const WEIGHT_RISE: f64 = 0.03;

    /// An implicit correction alters the density and the pressure by at most this fraction.
    const LARGEST_CHANGE: f64 = 0.4;
    /// The kinetic energy of a correction's change in velocity comes out of the internal energy, and is at most this
    /// fraction of it.
    const LARGEST_COOLING: f64 = 0.15;
    /// A correction is dropped if, even when cut, it leaves less than this fraction of the density or pressure.
    const LEAST_KEPT: f64 = 0.1;
    /// Slopes gain this times the Green-Gauss sum that takes each neighbour's implicit correction as its face's value,
    /// which is about twice the correction's gradient. At 0, or above 1, the iteration is unstable.
    const SLOPE_FRACTION: f64 = 0.7;
}

/// The limits on the implicit iteration's relaxation factor ω and pseudo-time CFL.
#[derive(Clone, Copy, Debug)]
pub struct RelaxationLimits {
    /// A factor on every ω.
    pub weight: f64,
    pub largest_pseudo_cfl: f64,
}

/// The relaxation limits at the start, and after each time that a run backs off. A smaller ω cures an overshoot.
/// A lower pseudo-time CFL cures a slow oscillation of the iteration's own making, since it follows the flow's path in
/// time more closely.
pub const RELAXATION_LIMITS: [RelaxationLimits; 5] = [
    RelaxationLimits { weight: 1.0, largest_pseudo_cfl: 2e5 },
    RelaxationLimits { weight: 0.7, largest_pseudo_cfl: 2e3 },
    RelaxationLimits { weight: 0.7, largest_pseudo_cfl: 80.0 },
    RelaxationLimits { weight: 0.5, largest_pseudo_cfl: 40.0 },
    RelaxationLimits { weight: 0.3, largest_pseudo_cfl: 20.0 },
];

row_of_reals! {
    /// What a cell keeps from one iteration to the next. Zeros are a fresh start.
    pub struct Relaxation<R> {
        /// The cell's pseudo-time CFL, less `FIRST_PSEUDO_CFL`.
        pub pseudo_cfl_gain: R,
        /// The largest ω, less the cell's own.
        pub damping: R,
        /// The cell's last solution x, as changes of ln p and ln ρ.
        pub last_pressure: R,
        pub last_density: R,
    }
}

/// What an iteration adds to the explicit step.
#[derive(Debug)]
pub struct ImplicitCorrection<R> {
    pub change: Vec4<R>,
    /// The fraction of the wanted correction that `change` holds.
    pub fraction: R,
}

/// The inverse pseudo-time step 1/Δτ. `inverse_size` is a quarter of the cell's perimeter over its area.
#[inline(always)]
pub fn pseudo_rate<R: Real>(step: &LocalStep<R>, relaxation: &Relaxation<R>, inverse_size: R) -> R {
    let in_shock = step.standing_viscosity * inverse_size.square() * SHOCK_BRAKE;
    in_shock + ((relaxation.pseudo_cfl_gain + FIRST_PSEUDO_CFL) * step.dt).recip()
}

/// Lowers ω where successive changes oppose each other, by the cosine of the angle between them.
#[inline(always)]
pub fn damped<R: Real>(relaxation: &Relaxation<R>, state: &Primitive<R>, x: Vec4<R>) -> Relaxation<R> {
    let (p, rho, Relaxation { last_pressure, last_density, .. }) = (x.0 + x.3 / state.theta, x.0, *relaxation);
    let lengths = fused!(p * p + rho * rho).sqrt() * (last_pressure.square() + last_density.square()).sqrt();
    let cosine = fused!(p * last_pressure + rho * last_density) / (lengths + 1e-30);
    let damping = relaxation.damping + (-cosine).at_least(0.0) * WEIGHT_FALL - cosine.at_least(0.0) * WEIGHT_RISE;
    let damping = damping.at_least(0.0).at_most(WEIGHTS[1] - WEIGHTS[0]);
    Relaxation { damping, last_pressure: p, last_density: rho, ..*relaxation }
}

/// The cell's relaxation factor ω, within the run's limits.
#[inline(always)]
pub fn update_weight<R: Real>(relaxation: &Relaxation<R>, relaxation_limits: RelaxationLimits) -> R {
    (-relaxation.damping + WEIGHTS[1]) * relaxation_limits.weight
}

/// The implicit correction from the explicit step's average to `start` changed by `x`, scaled down until it is safe.
#[inline(always)]
pub fn limited_correction<R: Real>(gas: &Gas, start: Vec4<R>, explicit: Vec4<R>, x: Vec4<R>) -> ImplicitCorrection<R> {
    let (wanted, state) = (from_unknowns(gas, &gas.primitive(start), x) - (explicit - start), gas.primitive(explicit));
    let (d, inverse_theta) = (to_unknowns(gas, &state, wanted), state.theta.recip());
    let compression = d.0.abs().max(fused!(d.0 + d.3 * inverse_theta).abs()) * (1.0 / LARGEST_CHANGE);
    let cooling =
        fused!(d.1 * d.1 + d.2 * d.2) * inverse_theta * (gas.gruneisen(&state) * 0.5 / d.0.constant(LARGEST_COOLING));
    let fraction = compression.max(cooling.sqrt()).at_least(1.0).recip();
    let is_safe = keeps(explicit + wanted * fraction, explicit, LEAST_KEPT);
    ImplicitCorrection {
        change: Vec4::select(is_safe, wanted * fraction, x.zero()),
        fraction: R::select(is_safe, fraction, fraction.zero()),
    }
}

/// The changes of a cell's x and y slopes that go with the implicit corrections of the cell and its neighbours.
#[inline(always)]
pub fn correction_slopes<R: Real>(shape: &Shape<R>, own: Vec4<R>, neighbours: [Vec4<R>; 3]) -> [Vec4<R>; 2] {
    let [d_x, d_y] = green_gauss(shape, neighbours, own);
    [d_x * SLOPE_FRACTION, d_y * SLOPE_FRACTION]
}

/// Grows a cell's pseudo-time CFL, or halves it near a correction that was cut.
/// `least_fraction` is the least `fraction` among the implicit corrections of the cell and its neighbours.
#[inline(always)]
pub fn next_pseudo_cfl<R: Real>(
    relaxation: &Relaxation<R>,
    least_fraction: R,
    relaxation_limits: RelaxationLimits,
) -> Relaxation<R> {
    let pseudo_cfl = relaxation.pseudo_cfl_gain + FIRST_PSEUDO_CFL;
    let next =
        R::select(least_fraction.above(pseudo_cfl.constant(0.999)), pseudo_cfl * PSEUDO_CFL_GROWTH, pseudo_cfl * 0.5);
    Relaxation {
        pseudo_cfl_gain: next.at_least(LEAST_PSEUDO_CFL).at_most(relaxation_limits.largest_pseudo_cfl)
            - FIRST_PSEUDO_CFL,
        ..*relaxation
    }
}
