//! The BGK solution at one Gauss point over a step, fitted by straight lines in time.
//!
//! With E = exp(-t/τₙ), the moments of the distribution in `docs/method.md` collect into
//!
//! ```text
//! flux(t)  = F₀ - τS + t·Fₜ + E·decaying + tE·passing
//! value(t) = W₀ + t·Wₜ - tE·(Wₜ + transport) - τE·(transport + unsteady)
//! ```
//!
//! where F₀, W₀, their time derivatives and the diffusion S belong to the equilibrium state.

use super::Settings;
use super::gas::{Gas, Primitive, Trace};
use super::kinetic::{Free, Half, Moments, free_transport, half_maxwellian, maxwellian};
use super::real::{Real, Vec4};
use super::special::exp;

/// In inviscid flow, the terms in tE fade out as τₙ/dt falls through this range, and so does what
/// is left of E at mid-step. They are then about 1% of those in E, but a third of the cost.
const BRIEF: [f64; 2] = [0.02, 0.04];

/// Flux and interface value at the start of a step, and dt times their time derivatives.
#[derive(Clone, Copy, Debug)]
pub struct Evolution<R> {
    pub flux: Vec4<R>,
    pub flux_change: Vec4<R>,
    pub value: Vec4<R>,
    pub value_change: Vec4<R>,
}

impl<R: Real> Evolution<R> {
    #[inline(always)]
    pub fn steady(flux: Vec4<R>, value: Vec4<R>) -> Self {
        Evolution { flux, flux_change: flux.zero(), value, value_change: flux.zero() }
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Evolution {
            flux: self.flux + other.flux,
            flux_change: self.flux_change + other.flux_change,
            value: self.value + other.value,
            value_change: self.value_change + other.value_change,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Times<R> {
    pub dt: R,
    /// The physical collision time τ.
    pub tau: R,
    /// τ as the interface value sees it.
    pub value_tau: R,
    /// τₙ/dt
    pub relaxation: R,
    /// The share kept of the terms that fade with [`BRIEF`].
    pub lasting: R,
}

/// The gas at an interface: what streams in freely, and the equilibrium that it relaxes to.
pub struct Interface<R> {
    halves: [Half<R>; 2],
    maxwellian: Moments<R>,
    state: Primitive<R>,
    flux: Vec4<R>,
    flux_t: Vec4<R>,
    value_t: Vec4<R>,
    /// Per unit viscosity, at Prandtl number 1.
    diffusion: Vec4<R>,
    theta_normal: R,
}

#[inline(always)]
pub fn meet<R: Real>(gas: &Gas, left: &Trace<R>, right: &Trace<R>) -> Interface<R> {
    let halves = [half_maxwellian(gas.primitive(left.value), 1.0), half_maxwellian(gas.primitive(right.value), -1.0)];
    let maxwellian = maxwellian(gas, &halves[0]).plus(maxwellian(gas, &halves[1]));
    let w = maxwellian.state;
    let state = gas.primitive(w);
    let x = gas.slope(&state, (left.d_normal + right.d_normal).scale(0.5));
    let y = gas.slope(&state, (left.d_tangent + right.d_tangent).scale(0.5));
    let t = gas.time_slope(&state, &x, &y);
    let value_t = gas.conserved_slope(&state, w, &t);
    let (u, p) = (state.u, state.pressure());
    let p_t = p.mul_add(t.log_density, state.density * t.theta);
    Interface {
        halves,
        maxwellian,
        state,
        flux: Vec4(w.1, u.mul_add(w.1, p), u * w.2, u * (w.3 + p)),
        flux_t: Vec4(
            value_t.1,
            u.mul_add(value_t.1, t.u.mul_add(w.1, p_t)),
            u.mul_add(value_t.2, t.u * w.2),
            u.mul_add(value_t.3 + p_t, t.u * (w.3 + p)),
        ),
        value_t,
        diffusion: gas.diffusion(&state, &x, &y, 1.0),
        theta_normal: x.theta,
    }
}

/// Fits the flux through its integrals over dt/2 and dt, and the value through its two ends.
#[inline(always)]
pub fn combine<R: Real>(
    gas: &Gas,
    at: &Interface<R>,
    [left, right]: [&Trace<R>; 2],
    times: Times<R>,
    collisions: bool,
) -> Evolution<R> {
    let Times { dt, tau, value_tau, relaxation: r, lasting } = times;
    // One exponential serves both half steps. Past the cap it is below rounding.
    let exponent = r.constant(0.5) / r.at_least(if R::DOUBLE { 0.5 / 40.0 } else { 0.5 / 18.0 });
    let e = exp(-exponent) * lasting;
    let mut gone = -e + 1.0;
    if collisions {
        // 1 - e loses its digits when the collision time is far above the step.
        let x = exponent;
        let series = x * (x * (x * (x * (x * (1.0 / 120.0) - 1.0 / 24.0) + 1.0 / 6.0) - 0.5) + 1.0);
        gone = R::select(x.above(x.constant(if R::DOUBLE { 0.004 } else { 0.2 })), gone, series);
    }
    let decay_start = r * gone * (gone + 2.0);
    let decay_change = r * gone * gone * -4.0;
    let passing_start = r * dt * lasting * (-e).mul_add(gone + 1.0, decay_start);
    let passing_change = r * dt * lasting * (e * gone).scale_add(4.0, decay_change);

    let Free { transport, unsteady } = free_transport(gas, &at.halves[0], left, collisions).plus(free_transport(
        gas,
        &at.halves[1],
        right,
        collisions,
    ));
    let diffusion = at.diffusion * at.state.pressure();
    let passing = diffusion - at.flux_t - transport.flux;
    let mut decaying = at.maxwellian.flux - at.flux;
    let mut flux = at.flux;
    let mut value = at.maxwellian.state;
    let mut value_change = (at.value_t + transport.state).mul_add(-(e * e), at.value_t) * dt;
    if collisions {
        decaying = (diffusion - transport.flux - unsteady.flux).mul_add(tau, decaying);
        flux = diffusion.mul_add(-tau, flux);
        let deviation = (transport.state + unsteady.state) * value_tau;
        value = value - deviation;
        value_change = deviation.mul_add(gone * (e + 1.0), value_change);
    }
    Evolution {
        flux: decaying.mul_add(decay_start, passing.mul_add(passing_start, flux)),
        flux_change: decaying.mul_add(decay_change, passing.mul_add(passing_change, at.flux_t * dt)),
        value,
        value_change,
    }
}

/// What [`combine`] gives, to the bit, with no collision terms and nothing lasting.
#[inline(always)]
fn combine_briefly<R: Real>(at: &Interface<R>, Times { dt, relaxation: r, .. }: Times<R>) -> Evolution<R> {
    let decaying = at.maxwellian.flux - at.flux;
    Evolution {
        flux: decaying.mul_add(r * 3.0, at.flux),
        flux_change: decaying.mul_add(r * -4.0, at.flux_t * dt),
        value: at.maxwellian.state,
        value_change: at.value_t * dt,
    }
}

/// Fluxes and interface values at one Gauss point. `collisions` is [`Settings::has_collision_terms`].
#[inline(always)]
pub fn evolve<R: Real>(
    settings: &Settings,
    left: &Trace<R>,
    right: &Trace<R>,
    dt: R,
    collisions: bool,
) -> Evolution<R> {
    let gas = &settings.gas;
    let (pl, pr) = (gas.primitive(left.value).pressure(), gas.primitive(right.value).pressure());
    let jump = (pl - pr).abs() / (pl + pr) * settings.collision_jump;
    let (zero, relaxation) = (dt.zero(), jump + settings.collision_floor);
    let mut times = Times { dt, tau: zero, value_tau: zero, relaxation, lasting: dt.constant(1.0) };
    if !collisions {
        if !R::any(relaxation.above(dt.constant(BRIEF[0]))) {
            return combine_briefly(&meet(gas, left, right), times);
        }
        times.lasting = relaxation.ramp(BRIEF);
    }
    let at = meet(gas, left, right);
    let mut conduction = dt.zero();
    if collisions && gas.is_viscous() {
        // Between parting streams the interface is nearly empty, and μ/p would have no bound.
        let pressure = at.state.pressure();
        times.tau = gas.viscosity(at.state.theta) / pressure.max(pl.min(pr) * 0.1);
        times.relaxation = jump + times.tau / dt;
        // The value's τ-term is the mean free path times the jump in slopes. In a cell thinner than
        // that path it would feed the next slopes more than their own error.
        times.value_tau = times.tau.min(dt);
        conduction = times.tau * pressure * at.theta_normal * (gas.cp() * (1.0 / gas.prandtl - 1.0));
    }
    if collisions && settings.paper {
        times.tau = times.relaxation * dt;
        times.value_tau = times.tau;
    }
    let mut evolution = combine(gas, &at, [left, right], times, collisions);
    if collisions {
        evolution.flux.3 = evolution.flux.3 - conduction;
    }
    evolution
}

/// The first-order baseline: kinetic flux-vector splitting, with diffusion from the two averages.
#[inline(always)]
pub fn split_flux<R: Real>(gas: &Gas, left: Vec4<R>, right: Vec4<R>, inverse_distance: R) -> Evolution<R> {
    let at = meet(gas, &Trace::constant(left), &Trace::constant(right));
    let mut flux = at.maxwellian.flux;
    if gas.is_viscous() {
        let x = gas.slope(&at.state, (right - left) * inverse_distance);
        let y = gas.slope(&at.state, left.zero());
        flux = flux - gas.diffusion(&at.state, &x, &y, gas.prandtl) * gas.viscosity(at.state.theta);
    }
    Evolution::steady(flux, at.maxwellian.state)
}
