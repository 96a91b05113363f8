// Moments of the particles that cross a face from one side. Twin of src/scheme/kinetic.rs.

struct Moments {
    state: real4,
    flux: real4,
}

// The moments of (a·u)·g and A·g.
struct Free {
    transport: Moments,
    unsteady: Moments,
}

// Half a Maxwellian: its M₀ to M₃, and ∂M₀/∂U.
struct Half {
    state: Primitive,
    m: real4,
    edge: real,
    // ∂²M₀/∂U² is this times `edge`.
    edge_rate: real,
    // The normal velocity, held back from the far tail.
    u: real,
}

fn add_moments(a: Moments, b: Moments) -> Moments {
    return Moments(a.state + b.state, a.flux + b.flux);
}

fn add_free(a: Free, b: Free) -> Free {
    return Free(add_moments(a.transport, b.transport), add_moments(a.unsteady, b.unsteady));
}

fn half_maxwellian(state: Primitive, direction: real) -> Half {
    let theta = state.theta;
    let spread = sqrt(2.0 * theta);
    let inverse_spread = 1.0 / spread;
    // Gas that recedes faster sends less than rounding. Holding it here keeps the interface state positive.
    let approach = max(state.u * direction, -TAIL_LIMIT * spread);
    let z = min(abs(approach) * inverse_spread, TAIL_LIMIT);
    let gauss = exponential(-z * z) * (0.5 * state.density);
    let tail = gauss * erfcx(z);
    let u = approach * direction;
    let edge = gauss * inverse_spread * (direction * 1.1283791670955126);
    let m0 = select(tail, state.density - tail, approach > 0.0);
    let m1 = u * m0 + theta * edge;
    let m2 = u * m1 + theta * m0;
    let m3 = u * m2 + 2.0 * theta * m1;
    return Half(state, real4(m0, m1, m2, m3), edge, -2.0 * u * inverse_spread * inverse_spread, u);
}

// Of M₀ to M₃.
fn derivatives(part: Half, d: Slope) -> real4 {
    let m = part.m;
    let by_u = real4(part.edge, m.x, 2.0 * m.y, 3.0 * m.z);
    let by_theta = real4(0.5 * part.edge * part.edge_rate, 0.5 * part.edge, m.x, 3.0 * m.y);
    return d.log_density * m + d.u * by_u + d.theta * by_theta;
}

fn assemble(m: real4, v: real, rest: real) -> Moments {
    return Moments(real4(m.x, m.y, v * m.x, rest * m.x + 0.5 * m.z), real4(m.y, m.z, v * m.y, rest * m.y + 0.5 * m.w));
}

// Adds tangential momentum and energy, each given for the state and then for the flux.
fn with_extra(base: Moments, momentum: real2, heat: real2) -> Moments {
    return Moments(
        real4(base.state.xy, base.state.z + momentum.x, base.state.w + heat.x),
        real4(base.flux.xy, base.flux.z + momentum.y, base.flux.w + heat.y),
    );
}

const HIDDEN = CV - 0.5;

// The energy per mass outside u: tangential and internal.
fn rest_energy(state: Primitive) -> real {
    return HIDDEN * state.theta + 0.5 * state.v * state.v;
}

fn maxwellian(part: Half) -> Moments {
    return assemble(part.m, part.state.v, rest_energy(part.state));
}

fn free_transport(part: Half, trace: Trace) -> Free {
    let state = part.state;
    let x = slope(state, trace.d_normal);
    let y = slope(state, trace.d_tangent);
    let m = part.m;
    let v = state.v;
    let rest = rest_energy(state);

    let m4 = part.u * m.w + 3.0 * state.theta * m.z;
    let dx4 = x.log_density * m4 + 4.0 * x.u * m.w + 6.0 * x.theta * m.z;
    let dy = derivatives(part, y);
    let carried = real4(derivatives(part, x).yzw, dx4) + v * dy + y.v * m;
    let shear = x.v * m.yz + (v * y.v + y.theta) * m.xy + state.theta * dy.xy;
    let heat = v * shear + HIDDEN * x.theta * m.yz + (HIDDEN * v * y.theta + state.theta * y.v) * m.xy;

    var unsteady = Moments();
    if COLLISIONS {
        let t = time_slope(state, x, y);
        unsteady = with_extra(assemble(derivatives(part, t), v, rest), t.v * m.xy, (v * t.v + HIDDEN * t.theta) * m.xy);
    }
    return Free(with_extra(assemble(carried, v, rest), shear, heat), unsteady);
}
