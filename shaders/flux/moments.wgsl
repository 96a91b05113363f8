// Moments of the particles that cross a face from one side: the initial distribution of Eqs. 7 to 9.
// Twin of src/scheme/flux/moments.rs, which derives the rules. Mₙ is ∫uⁿg over half of the velocities.

// The conserved variables ∫ψf of a distribution f (Eq. 22), and their fluxes ∫uψf (Eq. 5).
struct Moments {
    state: real4,
    flux: real4,
}

// The moments of (a₁u + a₂v)·g and of A·g in Eq. 9.
struct SlopeMoments {
    space: Moments,
    time: Moments,
}

// The half of a Maxwellian that moves toward the face.
struct HalfMaxwellian {
    state: Primitive,
    // The half-range moments M₀ to M₃.
    m: real4,
    // ∂M₀/∂U, and then the ratio of ∂²M₀/∂U² to it, which is -U/θ.
    dm0_du: real,
    d2m0_ratio: real,
    // The mean normal velocity U, clamped where the gas recedes so fast that only the far tail reaches the face.
    u: real,
}

// ½(K + 1): the heat capacity, over R, of the tangential motion and the K internal degrees of freedom.
fn transverse_cv(state: Primitive) -> real {
    return energy_derivative(state) - 0.5;
}

fn add_moments(a: Moments, b: Moments) -> Moments {
    return Moments(a.state + b.state, a.flux + b.flux);
}

// `direction` is +1 for the particles from the left, with u > 0, and -1 for those from the right.
fn half_maxwellian(state: Primitive, direction: real) -> HalfMaxwellian {
    let theta = state.theta;
    let thermal_speed = sqrt(2.0 * theta);
    let inverse_speed = 1.0 / thermal_speed;
    // Gas that recedes faster than this limit sends less than rounding to the face.
    // Clamping its speed keeps the interface state positive.
    let approach = max(state.u * direction, -ERFC_TAIL * thermal_speed);
    let u = approach * direction;
    // The smaller half has the mass ½ρ·erfc(z), where z is the speed over the thermal speed.
    let z = min(abs(approach) * inverse_speed, ERFC_TAIL);
    let gaussian = exponential(-z * z) * (0.5 * state.density);
    let smaller_half = gaussian * erfcx(z);
    let m0 = select(smaller_half, state.density - smaller_half, approach > 0.0);
    let dm0_du = gaussian * inverse_speed * (direction * TWO_OVER_ROOT_PI);
    // Integration by parts gives Mₙ₊₁ = U·Mₙ + θ·∂Mₙ/∂U.
    let m1 = u * m0 + theta * dm0_du;
    let m2 = u * m1 + theta * m0;
    let m3 = u * m2 + 2.0 * theta * m1;
    return HalfMaxwellian(state, real4(m0, m1, m2, m3), dm0_du, -2.0 * u * inverse_speed * inverse_speed, u);
}

// The derivatives of M₀ to M₃ along the slope `d`, by ∂Mₙ/∂U = n·Mₙ₋₁ for n ≥ 1, and ∂Mₙ/∂θ = ½·∂²Mₙ/∂U².
fn moment_derivatives(half: HalfMaxwellian, d: Slope) -> real4 {
    let m = half.m;
    let by_u = real4(half.dm0_du, m[0], 2.0 * m[1], 3.0 * m[2]);
    let by_theta = real4(0.5 * half.dm0_du * half.d2m0_ratio, 0.5 * half.dm0_du, m[0], 3.0 * m[1]);
    return d.log_density * m + d.u * by_u + d.theta * by_theta;
}

// The derivative of M₄ along the slope `d`. Only the normal slope's part of the energy flux needs it.
fn fourth_moment_derivative(half: HalfMaxwellian, d: Slope) -> real {
    let m = half.m;
    let m4 = half.u * m[3] + 3.0 * half.state.theta * m[2];
    return d.log_density * m4 + 4.0 * d.u * m[3] + 6.0 * d.theta * m[2];
}

// The transverse energy per mass, which is the mean of ½(v² + ξ²).
fn transverse_energy(state: Primitive) -> real {
    return (energy_ratio(state) - 0.5) * state.theta + 0.5 * state.v * state.v;
}

// The moments of ψ and uψ from those of 1, u, u² and u³, with V and the transverse energy held fixed.
fn psi_moments(m: real4, v: real, transverse: real) -> Moments {
    return Moments(
        real4(m[0], m[1], v * m[0], transverse * m[0] + 0.5 * m[2]),
        real4(m[1], m[2], v * m[1], transverse * m[1] + 0.5 * m[3]),
    );
}

// Adds tangential momentum and energy, each given for the state and then for the flux.
fn with_transverse(base: Moments, momentum: real2, heat: real2) -> Moments {
    return Moments(
        real4(base.state.xy, base.state.z + momentum.x, base.state.w + heat.x),
        real4(base.flux.xy, base.flux.z + momentum.y, base.flux.w + heat.y),
    );
}

// The moments of the half Maxwellian g, without the terms that slopes add.
fn maxwellian_moments(half: HalfMaxwellian) -> Moments {
    return psi_moments(half.m, half.state.v, transverse_energy(half.state));
}

// The moments that one side's slopes send through the face by free streaming, before any collision.
fn slope_moments(half: HalfMaxwellian, trace: Trace) -> SlopeMoments {
    let state = half.state;
    let x = slope(state, trace.d_normal);
    let y = slope(state, trace.d_tangent);
    let v = state.v;
    let transverse = transverse_energy(state);
    let cv = transverse_cv(state);
    // These are Mₙ and Mₙ₊₁, for the state with n = 0 and then for the flux with n = 1.
    let m_n = half.m.xy;
    let m_next = half.m.yz;

    // The moment of uⁿ(a₁u + a₂v)·g is ∂Mₙ₊₁/∂x + ∂(V·Mₙ)/∂y.
    let dy = moment_derivatives(half, y);
    let convected = real4(moment_derivatives(half, x).yzw, fourth_moment_derivative(half, x)) + v * dy + y.v * half.m;
    // V and the transverse energy have slopes too, and v has the variance θ. The product rule adds these terms.
    let momentum = x.v * m_next + (v * y.v + y.theta) * m_n + state.theta * dy.xy;
    let heat = v * momentum + cv * x.theta * m_next + (cv * v * y.theta + state.theta * y.v) * m_n;
    let space = with_transverse(psi_moments(convected, v, transverse), momentum, heat);

    var time = Moments();
    if TAU_TERMS {
        let t = time_slope(state, x, y);
        let transverse_t = v * t.v + cv * t.theta;
        time = with_transverse(psi_moments(moment_derivatives(half, t), v, transverse), t.v * m_n, transverse_t * m_n);
    }
    return SlopeMoments(space, time);
}
