// The BGK solution at one Gauss point over a step (Eq. 15), fitted by straight lines in time.
// Twin of src/scheme/flux/evolve.rs, which names the terms. With E = exp(-t/τₙ):
//
//   F(t) = F₀ - τS + t·Fₜ + E·[split - F₀ + τ(S - space - time)] + tE·[S - Fₜ - space]
//   W(t) = W₀ + t·Wₜ - τE·(space + time) - tE·(Wₜ + space)

// Flux and interface value at the start of a step, and dt times their time derivatives.
struct Evolution {
    flux: real4,
    flux_change: real4,
    value: real4,
    value_change: real4,
}

struct CollisionTimes {
    dt: real,
    // The physical collision time τ, and then the τ that multiplies the transients, which viscous flow caps at dt.
    tau: real,
    streaming_tau: real,
    // The numerical collision time τₙ over dt.
    relaxation: real,
    // The fraction that is kept of the terms that fade with TRANSIENT_FADE.
    transient_fraction: real,
}

// The gas at an interface: the two halves that stream into it, and the equilibrium that they relax to.
struct Equilibrium {
    left: HalfMaxwellian,
    right: HalfMaxwellian,
    // The moments of both halves together. Their state is W₀, and their flux is that of kinetic flux-vector splitting.
    split: Moments,
    state: Primitive,
    // The equilibrium's Euler flux F₀, and the time derivatives Fₜ and Wₜ of its flux and value.
    flux: real4,
    flux_t: real4,
    value_t: real4,
    // The Navier-Stokes diffusion S over the pressure, at BGK's own Prandtl number of 1.
    diffusion: real4,
    // ∂T/∂n, for the correction to another Prandtl number.
    temperature_normal: real,
}

// What the flux's two transients add to F and to dt·∂F/∂t, for each unit of their amplitudes.
struct TimeWeights {
    // The decay factor E at the middle of the step, and then 1 - E there.
    e: real,
    one_minus_e: real,
    // The weights of the term in E, then of the term in tE.
    decay: real,
    decay_change: real,
    pulse: real,
    pulse_change: real,
}

fn steady_evolution(flux: real4, value: real4) -> Evolution {
    return Evolution(flux, real4(), value, real4());
}

fn add_evolutions(a: Evolution, b: Evolution) -> Evolution {
    return Evolution(a.flux + b.flux, a.flux_change + b.flux_change, a.value + b.value, a.value_change + b.value_change);
}

// The equilibrium state of Eq. 11, whose slopes in Eq. 10 are the means of the two sides' (Section 4.2).
fn interface_equilibrium(left: Trace, right: Trace) -> Equilibrium {
    let l = half_maxwellian(primitive(left.value), 1.0);
    let r = half_maxwellian(primitive(right.value), -1.0);
    let split = add_moments(maxwellian_moments(l), maxwellian_moments(r));
    let w = split.state;
    let state = primitive(w);
    let x = slope(state, 0.5 * (left.d_normal + right.d_normal));
    let y = slope(state, 0.5 * (left.d_tangent + right.d_tangent));
    let t = time_slope(state, x, y);
    let w_t = conserved_slope(state, w, t);
    let u = state.u;
    let p = pressure(state);
    let p_t = p * t.log_density + state.density * t.theta;
    let flux = real4(w.y, u * w.y + p, u * w.z, u * (w.w + p));
    let flux_t = real4(w_t.y, u * w_t.y + t.u * w.y + p_t, u * w_t.z + t.u * w.z, u * (w_t.w + p_t) + t.u * (w.w + p));
    return Equilibrium(l, r, split, state, flux, flux_t, w_t, diffusion(state, x, y, 1.0), temperature_slope(state, x));
}

// Eq. 18 fits a line through a flux's integrals I(δ) from 0 to δ, for δ = dt/2 and dt:
// F = (4·I(dt/2) - I(dt))/dt, and dt·∂F/∂t = 4(I(dt) - 2·I(dt/2))/dt. Below, r = τₙ/dt and e = E(dt/2).
fn time_weights(times: CollisionTimes) -> TimeWeights {
    let r = times.relaxation;
    // One exponential serves both δ, since E(dt) = e². The exponent is capped where e falls below rounding.
    let x = 0.5 / max(r, 0.5 / LARGEST_DECAY);
    let e = exponential(-x) * times.transient_fraction;
    var one_minus_e = 1.0 - e;
    if TAU_TERMS {
        // 1 - e loses its digits when the collision time is far above the step, so its series stands in.
        let series = x * (1.0 - x * (0.5 - x * (x * (x * (1.0 / 120.0) - 1.0 / 24.0) + 1.0 / 6.0)));
        one_minus_e = select(series, one_minus_e, x > SERIES_LIMIT);
    }
    // For E, I(δ) = τₙ(1 - E(δ)). That gives r(1 - e)(3 - e), and -4r(1 - e)².
    let decay = r * one_minus_e * (one_minus_e + 2.0);
    let decay_change = -4.0 * r * one_minus_e * one_minus_e;
    // For tE, I(δ) is τₙ times the integral above, less τₙ·δ·E(δ). That takes off e(2 - e), and adds 4e(1 - e).
    let tau_n = r * times.dt * times.transient_fraction;
    let pulse = tau_n * (decay - e * (one_minus_e + 1.0));
    let pulse_change = tau_n * (decay_change + 4.0 * e * one_minus_e);
    return TimeWeights(e, one_minus_e, decay, decay_change, pulse, pulse_change);
}

// F(t) and W(t) as lines in time: the flux by Eq. 18, and the value through its two ends, as after Eq. 23.
fn time_integrated_flux(at: Equilibrium, left: Trace, right: Trace, times: CollisionTimes) -> Evolution {
    let weight = time_weights(times);
    let l = slope_moments(at.left, left);
    let r = slope_moments(at.right, right);
    let space = add_moments(l.space, r.space);
    let time = add_moments(l.time, r.time);
    let diffused = at.diffusion * pressure(at.state);

    // These are the amplitudes of E and of tE in F(t).
    var decaying = at.split.flux - at.flux;
    let pulsing = diffused - at.flux_t - space.flux;
    var flux = at.flux;
    var value = at.split.state;
    var value_change = (at.value_t - weight.e * weight.e * (at.value_t + space.state)) * times.dt;
    if TAU_TERMS {
        decaying += times.streaming_tau * (diffused - space.flux - time.flux);
        flux -= times.tau * diffused;
        // This term of W(t) falls from 1 to e² over the step, and 1 - e² = (1 - e)(1 + e).
        let non_equilibrium = times.streaming_tau * (space.state + time.state);
        value -= non_equilibrium;
        value_change += weight.one_minus_e * (weight.e + 1.0) * non_equilibrium;
    }
    return Evolution(
        flux + weight.decay * decaying + weight.pulse * pulsing,
        at.flux_t * times.dt + weight.decay_change * decaying + weight.pulse_change * pulsing,
        value,
        value_change,
    );
}

// A shortcut for `time_integrated_flux` with τ = 0 and e = 0, where the weights are 3r and -4r.
fn fast_relaxation_flux(at: Equilibrium, times: CollisionTimes) -> Evolution {
    let decaying = (at.split.flux - at.flux) * times.relaxation;
    let dt = times.dt;
    return Evolution(at.flux + 3.0 * decaying, at.flux_t * dt - 4.0 * decaying, at.split.state, at.value_t * dt);
}

// Fluxes and interface values at one Gauss point.
fn evolve(left: Trace, right: Trace, dt: real) -> Evolution {
    let at = interface_equilibrium(left, right);
    let pl = pressure(at.left.state);
    let pr = pressure(at.right.state);
    // The collision time that opens the paper's Section 5: τₙ = (ε·dt or μ/p) + C·dt·|Δp|/Σp.
    let jump = abs(pl - pr) / (pl + pr) * COLLISION_JUMP;
    var times = CollisionTimes(dt, 0.0, 0.0, jump + COLLISION_FLOOR, 1.0);
    if !TAU_TERMS {
        times.transient_fraction = ramp(times.relaxation, TRANSIENT_FADE);
        if times.transient_fraction == 0.0 {
            return fast_relaxation_flux(at, times);
        }
    }
    var extra_conduction: real = 0.0;
    if VISCOUS {
        times.tau = viscosity_of(at.state) / max(pressure(at.state), LEAST_INTERFACE_PRESSURE * min(pl, pr));
        times.relaxation = jump + times.tau / dt;
        // The transients' τ-terms are the mean free path times the jump in slopes. In a cell thinner than
        // that path they would outweigh the viscous flux, and feed the next slopes more than their own error.
        times.streaming_tau = min(times.tau, dt);
        // BGK conducts heat at a Prandtl number of 1, so the rest of Fourier's flux is added.
        extra_conduction = times.tau * pressure(at.state) * at.temperature_normal * prandtl_correction(at.state);
    }
    if PAPER {
        // The paper uses one collision time as both the physical τ and the numerical τₙ.
        times.tau = times.relaxation * dt;
        times.streaming_tau = times.tau;
    }
    var evolution = time_integrated_flux(at, left, right, times);
    evolution.flux.w -= extra_conduction;
    return evolution;
}

// The first-order flux: kinetic flux-vector splitting, with diffusion from the two averages.
fn split_flux(left: real4, right: real4, inverse_distance: real) -> Evolution {
    let at = interface_equilibrium(constant_trace(left), constant_trace(right));
    var flux = at.split.flux;
    if VISCOUS {
        let x = slope(at.state, (right - left) * inverse_distance);
        flux -= diffusion(at.state, x, Slope(), PRANDTL) * viscosity_of(at.state);
    }
    return steady_evolution(flux, at.split.state);
}
