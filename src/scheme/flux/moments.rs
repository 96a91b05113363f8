//! Moments of the particles that cross a face from one side: the initial distribution of Eqs. 7 to 9.
//!
//! g is a Maxwellian of density ρ, mean velocity (U, V) and variance θ, and ψ = (1, u, v, ½(u² + v² + ξ²)).
//! Let Mₙ = ∫uⁿg over the half of the velocities that move toward the face (Xu, J. Comput. Phys. 171, 2001).
//! The tangential velocity v and the internal variables ξ keep the moments of a whole Gaussian.
//!
//! The paper's a·g and A·g are derivatives of g, so their moments are the derivatives of g's moments, and
//! no coefficient of a or A is ever formed. The rules are ∂Mₙ/∂U = n·Mₙ₋₁ for n ≥ 1, and ∂Mₙ/∂θ = ½·∂²Mₙ/∂U².

use crate::scheme::frame::Trace;
use crate::scheme::gas::{Gas, Primitive, Slope};
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::number::special::{cutoffs, erfcx, exponential};
use crate::twin::constants::shared;

shared! {
    const TWO_OVER_ROOT_PI: f64 = std::f64::consts::FRAC_2_SQRT_PI;
}

/// The conserved variables ∫ψf of a distribution f (Eq. 22), and their fluxes ∫uψf (Eq. 5).
#[derive(Clone, Copy, Debug)]
pub struct Moments<R> {
    pub state: Vec4<R>,
    pub flux: Vec4<R>,
}

/// The moments of the two terms that slopes add to the initial distribution in Eq. 9.
#[derive(Clone, Copy, Debug)]
pub struct SlopeMoments<R> {
    /// The moments of (a₁u + a₂v)·g.
    pub space: Moments<R>,
    /// The moments of A·g. Only the physical collision time multiplies them, so without one they are left zero.
    pub time: Moments<R>,
}

/// The half of a Maxwellian that moves toward the face.
#[derive(Debug)]
pub struct HalfMaxwellian<R> {
    state: Primitive<R>,
    /// The half-range moments M₀ to M₃.
    m: [R; 4],
    /// ∂M₀/∂U, which is the distribution's value at u = 0, with the sign of the direction.
    dm0_du: R,
    /// ∂²M₀/∂U² over ∂M₀/∂U, which is -U/θ.
    d2m0_ratio: R,
    /// The mean normal velocity U, clamped where the gas recedes so fast that only the far tail reaches the face.
    u: R,
}

#[inline(always)]
pub fn add_moments<R: Real>(a: Moments<R>, b: Moments<R>) -> Moments<R> {
    Moments { state: a.state + b.state, flux: a.flux + b.flux }
}

/// `direction` is +1 for the particles from the left, with u > 0, and -1 for those from the right.
#[inline(always)]
pub fn half_maxwellian<R: Real>(state: Primitive<R>, direction: f64) -> HalfMaxwellian<R> {
    let (theta, limit) = (state.theta, cutoffs(R::DOUBLE).erfc_tail);
    let thermal_speed = (theta + theta).sqrt();
    let inverse_speed = thermal_speed.recip();
    // Gas that recedes faster than this limit sends less than rounding to the face.
    // Clamping its speed keeps the interface state positive.
    let approach = (state.u * direction).max(thermal_speed * -limit);
    let u = approach * direction;
    // The smaller half has the mass ½ρ·erfc(z), where z is the speed over the thermal speed.
    let z = (approach.abs() * inverse_speed).at_most(limit);
    let gaussian = exponential(-(z * z)) * (state.density * 0.5);
    let smaller_half = gaussian * erfcx(z);
    let m0 = R::select(approach.above(z.zero()), state.density - smaller_half, smaller_half);
    let dm0_du = gaussian * (inverse_speed * (direction * TWO_OVER_ROOT_PI));
    // Integration by parts gives Mₙ₊₁ = U·Mₙ + θ·∂Mₙ/∂U.
    let m1 = fused!(u * m0 + theta * dm0_du);
    let m2 = fused!(u * m1 + theta * m0);
    let m3 = fused!(u * m2 + 2.0 * theta * m1);
    HalfMaxwellian { state, m: [m0, m1, m2, m3], dm0_du, d2m0_ratio: u * inverse_speed.square() * -2.0, u }
}

/// The derivatives of M₀ to M₃ along the slope `d`, by the chain rule through ρ, U and θ.
#[inline(always)]
pub fn moment_derivatives<R: Real>(half: &HalfMaxwellian<R>, d: &Slope<R>) -> [R; 4] {
    let (m, half_d_theta) = (&half.m, d.theta * 0.5);
    [
        fused!(d.log_density * m[0] + (d.u + half_d_theta * half.d2m0_ratio) * half.dm0_du),
        fused!(d.log_density * m[1] + d.u * m[0] + half_d_theta * half.dm0_du),
        fused!(d.log_density * m[2] + (d.u + d.u) * m[1] + d.theta * m[0]),
        fused!(d.log_density * m[3] + 3.0 * (d.u * m[2] + d.theta * m[1])),
    ]
}

/// The derivative of M₄ along the slope `d`. Only the normal slope's part of the energy flux needs it.
#[inline(always)]
pub fn fourth_moment_derivative<R: Real>(half: &HalfMaxwellian<R>, d: &Slope<R>) -> R {
    let m = &half.m;
    let m4 = fused!(half.u * m[3] + 3.0 * half.state.theta * m[2]);
    fused!(d.log_density * m4 + 4.0 * d.u * m[3] + 6.0 * d.theta * m[2])
}

/// ½(K + 1): the heat capacity, over R, of the tangential motion and the K internal degrees of freedom.
#[inline(always)]
pub fn transverse_cv<R: Real>(gas: &Gas, state: &Primitive<R>) -> R {
    gas.energy_derivative(state) - 0.5
}

/// The transverse energy per mass, which is the mean of ½(v² + ξ²).
#[inline(always)]
pub fn transverse_energy<R: Real>(gas: &Gas, state: &Primitive<R>) -> R {
    let per_theta = gas.energy_ratio(state) - 0.5;
    fused!(state.theta * per_theta + 0.5 * state.v.square())
}

/// The moments of ψ and uψ from those of 1, u, u² and u³, with V and the transverse energy held fixed.
#[inline(always)]
pub fn psi_moments<R: Real>(m: [R; 4], v: R, transverse: R) -> Moments<R> {
    Moments {
        state: Vec4(m[0], m[1], v * m[0], fused!(transverse * m[0] + 0.5 * m[2])),
        flux: Vec4(m[1], m[2], v * m[1], fused!(transverse * m[1] + 0.5 * m[3])),
    }
}

/// The moments of the half Maxwellian g, without the terms that slopes add.
#[inline(always)]
pub fn maxwellian_moments<R: Real>(gas: &Gas, half: &HalfMaxwellian<R>) -> Moments<R> {
    psi_moments(half.m, half.state.v, transverse_energy(gas, &half.state))
}

/// The moments that one side's slopes send through the face by free streaming, before any collision.
#[inline(always)]
pub fn slope_moments<R: Real>(
    gas: &Gas,
    half: &HalfMaxwellian<R>,
    trace: &Trace<R>,
    tau_terms: bool,
) -> SlopeMoments<R> {
    let state = &half.state;
    let (x, y) = (gas.slope(state, trace.d_normal), gas.slope(state, trace.d_tangent));
    let (m, v, theta) = (&half.m, state.v, state.theta);
    let (cv, transverse) = (transverse_cv(gas, state), transverse_energy(gas, state));

    // The moment of uⁿ(a₁u + a₂v)·g is ∂Mₙ₊₁/∂x + ∂(V·Mₙ)/∂y.
    let ([_, dx1, dx2, dx3], dy) = (moment_derivatives(half, &x), moment_derivatives(half, &y));
    let mut convected = [dx1, dx2, dx3, fourth_moment_derivative(half, &x)];
    for n in 0..4 {
        convected[n] = fused!(convected[n] + v * dy[n] + y.v * m[n]);
    }
    let mut space = psi_moments(convected, v, transverse);
    // V and the transverse energy have slopes too, and v has the variance θ. The product rule adds these terms.
    let momentum_y = fused!(v * y.v + y.theta);
    let energy_y = fused!(v * cv * y.theta + theta * y.v);
    for (n, moments) in [(0, &mut space.state), (1, &mut space.flux)] {
        let momentum = fused!(x.v * m[n + 1] + momentum_y * m[n] + theta * dy[n]);
        moments.2 = moments.2 + momentum;
        moments.3 = fused!(moments.3 + v * momentum + x.theta * cv * m[n + 1] + energy_y * m[n]);
    }

    let mut time = Moments { state: space.state.zero(), flux: space.state.zero() };
    if tau_terms {
        let t = gas.time_slope(state, &x, &y);
        time = psi_moments(moment_derivatives(half, &t), v, transverse);
        let transverse_t = fused!(v * t.v + t.theta * cv);
        for (n, moments) in [(0, &mut time.state), (1, &mut time.flux)] {
            moments.2 = fused!(moments.2 + t.v * m[n]);
            moments.3 = fused!(moments.3 + transverse_t * m[n]);
        }
    }
    SlopeMoments { space, time }
}
