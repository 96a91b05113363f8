//! The BGK solution at one Gauss point over a step (Eq. 15), fitted by straight lines in time.
//!
//! Let E = exp(-t/τₙ). The equilibrium g₀ has the value W₀ and the Euler flux F₀, with the time derivatives
//! Wₜ and Fₜ. Its slopes give the flux of (ā·u + Ā)·g₀, which is the Navier-Stokes diffusion S per unit
//! collision time. The two initial halves give the moments `split` of g, `space` of (a·u)·g and `time` of
//! A·g. Sorted by how they depend on t, the moments of Eq. 15 are then
//!
//! ```text
//! F(t) = F₀ - τS + t·Fₜ + E·[split - F₀ + τ(S - space - time)] + tE·[S - Fₜ - space]
//! W(t) = W₀ + t·Wₜ - τE·(space + time) - tE·(Wₜ + space)
//! ```
//!
//! Eq. 12's C₂ and C₃ multiply S - Fₜ and Fₜ in the flux, and -Wₜ and Wₜ in the value.
//! The terms in E and tE are the transients: free streaming, which collisions damp.

use super::moments::{HalfMaxwellian, Moments, add_moments, half_maxwellian, maxwellian_moments, slope_moments};
use crate::scheme::frame::Trace;
use crate::scheme::gas::{Gas, Primitive};
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::number::special::{cutoffs, exponential};
use crate::scheme::settings::Settings;
use crate::twin::constants::shared;

shared! {
    /// In inviscid flow, the terms in tE fade out as τₙ/dt falls through this range, and so does what is left of E at
    /// mid-step. The terms in tE are then about 1% of those in E, but a third of the flux's cost.
    const TRANSIENT_FADE: [f64; 2] = [0.02, 0.04];
    /// In τ = μ/p, the pressure is at least this fraction of the lower of the two sides' pressures.
    /// Between parting streams the interface is nearly a vacuum, and τ would have no bound.
    const LEAST_INTERFACE_PRESSURE: f64 = 0.1;
}

/// Flux and interface value at the start of a step, and dt times their time derivatives.
#[derive(Clone, Copy, Debug)]
pub struct Evolution<R> {
    pub flux: Vec4<R>,
    pub flux_change: Vec4<R>,
    pub value: Vec4<R>,
    pub value_change: Vec4<R>,
}

#[inline(always)]
pub fn steady_evolution<R: Real>(flux: Vec4<R>, value: Vec4<R>) -> Evolution<R> {
    Evolution { flux, flux_change: flux.zero(), value, value_change: flux.zero() }
}

#[inline(always)]
pub fn add_evolutions<R: Real>(a: Evolution<R>, b: Evolution<R>) -> Evolution<R> {
    Evolution {
        flux: a.flux + b.flux,
        flux_change: a.flux_change + b.flux_change,
        value: a.value + b.value,
        value_change: a.value_change + b.value_change,
    }
}

#[derive(Clone, Copy, Debug)]
pub struct CollisionTimes<R> {
    pub dt: R,
    /// The physical collision time τ.
    pub tau: R,
    /// The collision time τ that multiplies the transients, which viscous flow caps at dt.
    pub streaming_tau: R,
    /// The numerical collision time τₙ over dt.
    pub relaxation: R,
    /// The fraction that is kept of the terms that fade with [`TRANSIENT_FADE`].
    pub transient_fraction: R,
}

/// The gas at an interface: the two halves that stream into it, and the equilibrium that they relax to.
#[derive(Debug)]
pub struct Equilibrium<R> {
    left: HalfMaxwellian<R>,
    right: HalfMaxwellian<R>,
    /// The moments of both halves together. Their state is W₀, and their flux is that of kinetic flux-vector splitting.
    split: Moments<R>,
    state: Primitive<R>,
    /// The equilibrium's Euler flux F₀, and the time derivatives Fₜ and Wₜ of its flux and value.
    flux: Vec4<R>,
    flux_t: Vec4<R>,
    value_t: Vec4<R>,
    /// The Navier-Stokes diffusion S over the pressure, at BGK's own Prandtl number of 1.
    diffusion: Vec4<R>,
    /// ∂T/∂n, for the correction to another Prandtl number.
    temperature_normal: R,
}

/// What the flux's two transients add to F and to dt·∂F/∂t, for each unit of their amplitudes.
#[derive(Debug)]
pub struct TimeWeights<R> {
    /// The decay factor E at the middle of the step, and then 1 - E there.
    e: R,
    one_minus_e: R,
    /// The weights of the term in E, then of the term in tE.
    decay: R,
    decay_change: R,
    pulse: R,
    pulse_change: R,
}

/// The equilibrium state of Eq. 11, whose slopes in Eq. 10 are the means of the two sides' (Section 4.2).
#[inline(always)]
pub fn interface_equilibrium<R: Real>(gas: &Gas, left: &Trace<R>, right: &Trace<R>) -> Equilibrium<R> {
    let halves = (half_maxwellian(gas.primitive(left.value), 1.0), half_maxwellian(gas.primitive(right.value), -1.0));
    let split = add_moments(maxwellian_moments(gas, &halves.0), maxwellian_moments(gas, &halves.1));
    let (w, state) = (split.state, gas.primitive(split.state));
    let x = gas.slope(&state, (left.d_normal + right.d_normal) * 0.5);
    let y = gas.slope(&state, (left.d_tangent + right.d_tangent) * 0.5);
    let t = gas.time_slope(&state, &x, &y);
    let w_t = gas.conserved_slope(&state, w, &t);
    let (u, p) = (state.u, state.pressure());
    let p_t = fused!(p * t.log_density + state.density * t.theta);
    Equilibrium {
        left: halves.0,
        right: halves.1,
        split,
        state,
        flux: Vec4(w.1, fused!(u * w.1 + p), u * w.2, u * (w.3 + p)),
        flux_t: Vec4(
            w_t.1,
            fused!(u * w_t.1 + t.u * w.1 + p_t),
            fused!(u * w_t.2 + t.u * w.2),
            fused!(u * (w_t.3 + p_t) + t.u * (w.3 + p)),
        ),
        value_t: w_t,
        diffusion: gas.diffusion(&state, &x, &y, 1.0),
        temperature_normal: gas.temperature_slope(&state, &x),
    }
}

/// Eq. 18 fits a line through a flux's integrals I(δ) from 0 to δ, for δ = dt/2 and dt:
/// F = (4·I(dt/2) - I(dt))/dt, and dt·∂F/∂t = 4(I(dt) - 2·I(dt/2))/dt. Below, r = τₙ/dt and e = E(dt/2).
#[inline(always)]
pub fn time_weights<R: Real>(times: &CollisionTimes<R>, tau_terms: bool) -> TimeWeights<R> {
    let (r, cutoffs) = (times.relaxation, cutoffs(R::DOUBLE));
    // One exponential serves both δ, since E(dt) = e². The exponent is capped where e falls below rounding.
    let x = r.constant(0.5) / r.at_least(0.5 / cutoffs.largest_decay);
    let e = exponential(-x) * times.transient_fraction;
    let mut one_minus_e = fused!(1.0 - e);
    if tau_terms {
        // 1 - e loses its digits when the collision time is far above the step, so its series stands in.
        let series = fused!(x * (1.0 - x * (0.5 - x * (x * (x * (1.0 / 120.0) - 1.0 / 24.0) + 1.0 / 6.0))));
        one_minus_e = R::select(x.above(x.constant(cutoffs.series_limit)), one_minus_e, series);
    }
    // For E, I(δ) = τₙ(1 - E(δ)). That gives r(1 - e)(3 - e), and -4r(1 - e)².
    let decay = r * one_minus_e * (one_minus_e + 2.0);
    let decay_change = r * one_minus_e * one_minus_e * -4.0;
    // For tE, I(δ) is τₙ times the integral above, less τₙ·δ·E(δ). That takes off e(2 - e), and adds 4e(1 - e).
    let tau_n = r * times.dt * times.transient_fraction;
    let pulse = fused!(tau_n * (decay - e * (one_minus_e + 1.0)));
    let pulse_change = fused!(tau_n * (decay_change + e * one_minus_e * 4.0));
    TimeWeights { e, one_minus_e, decay, decay_change, pulse, pulse_change }
}

/// F(t) and W(t) as lines in time: the flux by Eq. 18, and the value through its two ends, as after Eq. 23.
#[inline(always)]
pub fn time_integrated_flux<R: Real>(
    gas: &Gas,
    at: &Equilibrium<R>,
    [left, right]: [&Trace<R>; 2],
    times: CollisionTimes<R>,
    tau_terms: bool,
) -> Evolution<R> {
    let (CollisionTimes { dt, tau, streaming_tau, .. }, weight) = (times, time_weights(&times, tau_terms));
    let sides = (slope_moments(gas, &at.left, left, tau_terms), slope_moments(gas, &at.right, right, tau_terms));
    let (space, time) = (add_moments(sides.0.space, sides.1.space), add_moments(sides.0.time, sides.1.time));
    let diffusion = at.diffusion * at.state.pressure();

    // These are the amplitudes of E and of tE in F(t).
    let mut decaying = at.split.flux - at.flux;
    let pulsing = diffusion - at.flux_t - space.flux;
    let (mut flux, mut value) = (at.flux, at.split.state);
    let mut value_change = fused!((at.value_t - (at.value_t + space.state) * weight.e.square()) * dt);
    if tau_terms {
        decaying = fused!(decaying + (diffusion - space.flux - time.flux) * streaming_tau);
        flux = fused!(flux - diffusion * tau);
        // This term of W(t) falls from 1 to e² over the step, and 1 - e² = (1 - e)(1 + e).
        let non_equilibrium = (space.state + time.state) * streaming_tau;
        value = value - non_equilibrium;
        value_change = fused!(value_change + non_equilibrium * (weight.one_minus_e * (weight.e + 1.0)));
    }
    Evolution {
        flux: fused!(flux + decaying * weight.decay + pulsing * weight.pulse),
        flux_change: fused!(decaying * weight.decay_change + pulsing * weight.pulse_change + at.flux_t * dt),
        value,
        value_change,
    }
}

/// A shortcut for [`time_integrated_flux`] with τ = 0 and e = 0, where the weights are 3r and -4r.
/// The two agree to the bit.
#[inline(always)]
pub fn fast_relaxation_flux<R: Real>(at: &Equilibrium<R>, times: CollisionTimes<R>) -> Evolution<R> {
    let (r, dt, decaying) = (times.relaxation, times.dt, at.split.flux - at.flux);
    Evolution {
        flux: fused!(at.flux + decaying * (3.0 * r)),
        flux_change: fused!(decaying * (-4.0 * r) + at.flux_t * dt),
        value: at.split.state,
        value_change: at.value_t * dt,
    }
}

/// Fluxes and interface values at one Gauss point. `tau_terms` is [`Settings::has_tau_terms`].
#[inline(always)]
pub fn evolve<R: Real>(settings: &Settings, left: &Trace<R>, right: &Trace<R>, dt: R, tau_terms: bool) -> Evolution<R> {
    let gas = &settings.gas;
    let (pl, pr) = (gas.primitive(left.value).pressure(), gas.primitive(right.value).pressure());
    // The collision time that opens the paper's Section 5: τₙ = (ε·dt or μ/p) + C·dt·|Δp|/Σp.
    let jump = (pl - pr).abs() / (pl + pr) * settings.collision_jump;
    let (zero, relaxation) = (dt.zero(), jump + settings.collision_floor);
    let mut times =
        CollisionTimes { dt, tau: zero, streaming_tau: zero, relaxation, transient_fraction: dt.constant(1.0) };
    if !tau_terms {
        if !R::any(relaxation.above(dt.constant(TRANSIENT_FADE[0]))) {
            return fast_relaxation_flux(&interface_equilibrium(gas, left, right), times);
        }
        times.transient_fraction = relaxation.ramp(TRANSIENT_FADE);
    }
    let at = interface_equilibrium(gas, left, right);
    let mut extra_conduction = dt.zero();
    if tau_terms && gas.is_viscous() {
        let pressure = at.state.pressure();
        times.tau = gas.viscosity_of(&at.state) / pressure.max(pl.min(pr) * LEAST_INTERFACE_PRESSURE);
        times.relaxation = jump + times.tau / dt;
        // The transients' τ-terms are the mean free path times the jump in slopes. In a cell thinner than
        // that path they would outweigh the viscous flux, and feed the next slopes more than their own error.
        times.streaming_tau = times.tau.min(dt);
        // BGK conducts heat at a Prandtl number of 1, so the rest of Fourier's flux is added.
        extra_conduction = times.tau * pressure * at.temperature_normal * gas.prandtl_correction(&at.state);
    }
    if tau_terms && settings.paper {
        // The paper uses one collision time as both the physical τ and the numerical τₙ.
        times.tau = times.relaxation * dt;
        times.streaming_tau = times.tau;
    }
    let mut evolution = time_integrated_flux(gas, &at, [left, right], times, tau_terms);
    if tau_terms {
        evolution.flux.3 = evolution.flux.3 - extra_conduction;
    }
    evolution
}

/// The first-order flux: kinetic flux-vector splitting, with diffusion from the two averages.
#[inline(always)]
pub fn split_flux<R: Real>(gas: &Gas, left: Vec4<R>, right: Vec4<R>, inverse_distance: R) -> Evolution<R> {
    let at = interface_equilibrium(gas, &Trace::constant(left), &Trace::constant(right));
    let mut flux = at.split.flux;
    if gas.is_viscous() {
        let x = gas.slope(&at.state, (right - left) * inverse_distance);
        let y = gas.slope(&at.state, left.zero());
        flux = flux - gas.diffusion(&at.state, &x, &y, gas.prandtl) * gas.viscosity_of(&at.state);
    }
    steady_evolution(flux, at.split.state)
}
