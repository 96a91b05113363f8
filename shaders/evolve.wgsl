// The BGK solution at one Gauss point over a step. Twin of src/scheme/evolve.rs.

// In inviscid flow, the terms in tE fade out as τₙ/dt falls through this range.
const BRIEF = vec2(0.02, 0.04);

// Flux and interface value at the start of a step, and dt times their time derivatives.
struct Evolution {
    flux: real4,
    flux_change: real4,
    value: real4,
    value_change: real4,
}

struct Times {
    dt: real,
    tau: real,
    // τ as the interface value sees it.
    value_tau: real,
    // τₙ/dt
    relaxation: real,
    // The share kept of the terms that fade with BRIEF.
    lasting: real,
}

struct Interface {
    left: Half,
    right: Half,
    maxwellian: Moments,
    state: Primitive,
    flux: real4,
    flux_t: real4,
    value_t: real4,
    diffusion: real4,
    theta_normal: real,
}

fn steady_evolution(flux: real4, value: real4) -> Evolution {
    return Evolution(flux, real4(), value, real4());
}

fn add_evolutions(a: Evolution, b: Evolution) -> Evolution {
    return Evolution(a.flux + b.flux, a.flux_change + b.flux_change, a.value + b.value, a.value_change + b.value_change);
}

fn meet(left: Trace, right: Trace) -> Interface {
    let l = half_maxwellian(primitive(left.value), 1.0);
    let r = half_maxwellian(primitive(right.value), -1.0);
    let both = add_moments(maxwellian(l), maxwellian(r));
    let w = both.state;
    let state = primitive(w);
    let x = slope(state, 0.5 * (left.d_normal + right.d_normal));
    let y = slope(state, 0.5 * (left.d_tangent + right.d_tangent));
    let t = time_slope(state, x, y);
    let value_t = conserved_slope(state, w, t);
    let u = state.u;
    let p = pressure(state);
    let p_t = p * t.log_density + state.density * t.theta;
    let flux = real4(w.y, u * w.y + p, u * w.z, u * (w.w + p));
    let flux_t = real4(
        value_t.y,
        u * value_t.y + t.u * w.y + p_t,
        u * value_t.z + t.u * w.z,
        u * (value_t.w + p_t) + t.u * (w.w + p),
    );
    return Interface(l, r, both, state, flux, flux_t, value_t, diffusion(state, x, y, 1.0), x.theta);
}

// Fits the flux through its integrals over dt/2 and dt, and the value through its two ends.
fn combine(at: Interface, left: Trace, right: Trace, times: Times) -> Evolution {
    let r = times.relaxation;
    let dt = times.dt;
    // One exponential serves both half steps. Past the cap it is below rounding.
    let x = 0.5 / max(r, 0.5 / LARGEST_DECAY);
    let e = exponential(-x) * times.lasting;
    var gone = 1.0 - e;
    if COLLISIONS {
        // 1 - e loses its digits when the collision time is far above the step.
        let series = x * (x * (x * (x * (x * (1.0 / 120.0) - 1.0 / 24.0) + 1.0 / 6.0) - 0.5) + 1.0);
        gone = select(series, gone, x > SERIES_LIMIT);
    }
    let decay_start = r * gone * (gone + 2.0);
    let decay_change = -4.0 * r * gone * gone;
    let passing_start = r * dt * times.lasting * (decay_start - e * (gone + 1.0));
    let passing_change = r * dt * times.lasting * (decay_change + 4.0 * e * gone);

    let free = add_free(free_transport(at.left, left), free_transport(at.right, right));
    let transport = free.transport;
    let diffused = at.diffusion * pressure(at.state);
    let passing = diffused - at.flux_t - transport.flux;
    var decaying = at.maxwellian.flux - at.flux;
    var flux = at.flux;
    var value = at.maxwellian.state;
    var value_change = (at.value_t - e * e * (at.value_t + transport.state)) * dt;
    if COLLISIONS {
        decaying += times.tau * (diffused - transport.flux - free.unsteady.flux);
        flux -= times.tau * diffused;
        let deviation = times.value_tau * (transport.state + free.unsteady.state);
        value -= deviation;
        value_change += gone * (e + 1.0) * deviation;
    }
    return Evolution(
        flux + decay_start * decaying + passing_start * passing,
        at.flux_t * dt + decay_change * decaying + passing_change * passing,
        value,
        value_change,
    );
}

// What `combine` gives with no collision terms and nothing lasting.
fn combine_briefly(at: Interface, times: Times) -> Evolution {
    let decaying = (at.maxwellian.flux - at.flux) * times.relaxation;
    let dt = times.dt;
    return Evolution(at.flux + 3.0 * decaying, at.flux_t * dt - 4.0 * decaying, at.maxwellian.state, at.value_t * dt);
}

fn evolve(left: Trace, right: Trace, dt: real) -> Evolution {
    let at = meet(left, right);
    let p = real2(pressure(at.left.state), pressure(at.right.state));
    let jump = abs(p.x - p.y) / (p.x + p.y) * COLLISION_JUMP;
    var times = Times(dt, 0.0, 0.0, jump + COLLISION_FLOOR, 1.0);
    if !COLLISIONS {
        times.lasting = ramp(times.relaxation, BRIEF);
        if times.lasting == 0.0 {
            return combine_briefly(at, times);
        }
    }
    var conduction: real = 0.0;
    if VISCOUS {
        // Between parting streams the interface is nearly empty, and μ/p would have no bound.
        times.tau = viscosity(at.state.theta) / max(pressure(at.state), 0.1 * min(p.x, p.y));
        times.relaxation = jump + times.tau / dt;
        // The value's τ-term is the mean free path times the jump in slopes. In a cell thinner than
        // that path it would feed the next slopes more than their own error.
        times.value_tau = min(times.tau, dt);
        conduction = times.tau * pressure(at.state) * at.theta_normal * (CP * (1.0 / PRANDTL - 1.0));
    }
    if PAPER {
        times.tau = times.relaxation * dt;
        times.value_tau = times.tau;
    }
    var evolution = combine(at, left, right, times);
    evolution.flux.w -= conduction;
    return evolution;
}

// The first-order baseline: kinetic flux-vector splitting, with diffusion from the two averages.
fn split_flux(left: real4, right: real4, inverse_distance: real) -> Evolution {
    let at = meet(constant_trace(left), constant_trace(right));
    var flux = at.maxwellian.flux;
    if VISCOUS {
        let x = slope(at.state, (right - left) * inverse_distance);
        flux -= diffusion(at.state, x, Slope(), PRANDTL) * viscosity(at.state.theta);
    }
    return steady_evolution(flux, at.maxwellian.state);
}
