//! Moments of the particles that cross a face from one side (Xu, J. Comput. Phys. 171, 2001).
//!
//! A moment of a·g is the derivative of the same moment of the Maxwellian g, so no coefficient
//! of a is ever formed. With Mₙ = ∫uⁿg over half the velocities, ∂Mₙ/∂U = n·Mₙ₋₁ and
//! ∂Mₙ/∂θ = ½·∂²Mₙ/∂U²; the tangential and internal moments are those of a whole Gaussian.

use super::gas::{Gas, Primitive, Slope, Trace};
use super::real::{Real, Vec4};
use super::special::{erfcx, exp, tail_limit};
use std::f64::consts::FRAC_2_SQRT_PI;

/// A distribution's conserved variables, ⟨ψ⟩, and their fluxes, ⟨uψ⟩.
#[derive(Clone, Copy)]
pub struct Moments<R> {
    pub state: Vec4<R>,
    pub flux: Vec4<R>,
}

impl<R: Real> Moments<R> {
    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Moments { state: self.state + other.state, flux: self.flux + other.flux }
    }
}

/// The moments of the parts of the initial distribution that its slopes add.
#[derive(Clone, Copy)]
pub struct Free<R> {
    /// (a·u)·g
    pub transport: Moments<R>,
    /// A·g, which only the physical collision time multiplies.
    pub unsteady: Moments<R>,
}

impl<R: Real> Free<R> {
    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Free { transport: self.transport.plus(other.transport), unsteady: self.unsteady.plus(other.unsteady) }
    }
}

/// Half a Maxwellian: its M₀ to M₃, and ∂M₀/∂U.
pub struct Half<R> {
    state: Primitive<R>,
    m: [R; 4],
    edge: R,
    /// ∂²M₀/∂U² is this times `edge`.
    edge_rate: R,
    /// The normal velocity, held back from the far tail.
    u: R,
}

/// The half that moves along `direction` (+1 from the left, -1 from the right).
#[inline(always)]
pub fn half_maxwellian<R: Real>(state: Primitive<R>, direction: f64) -> Half<R> {
    let limit = tail_limit::<R>();
    let theta = state.theta;
    let spread = (theta + theta).sqrt();
    let inverse_spread = spread.recip();
    // Gas that recedes faster sends less than rounding. Holding it here keeps the interface state positive.
    let approach = (state.u * direction).max(spread * -limit);
    let z = (approach.abs() * inverse_spread).at_most(limit);
    let gauss = exp(-(z * z)) * (state.density * 0.5);
    let tail = gauss * erfcx(z);
    let u = approach * direction;
    let edge = gauss * (inverse_spread * (direction * FRAC_2_SQRT_PI));
    let m0 = R::select(approach.above(z.zero()), state.density - tail, tail);
    let m1 = u.mul_add(m0, theta * edge);
    let m2 = u.mul_add(m1, theta * m0);
    let m3 = u.mul_add(m2, theta * 2.0 * m1);
    Half { state, m: [m0, m1, m2, m3], edge, edge_rate: u * inverse_spread.square() * -2.0, u }
}

/// Of M₀ to M₄.
#[inline(always)]
fn derivatives<R: Real>(half: &Half<R>, d: &Slope<R>) -> [R; 5] {
    let (m, half_theta) = (&half.m, d.theta * 0.5);
    let m4 = half.u.mul_add(m[3], half.state.theta * 3.0 * m[2]);
    [
        d.log_density.mul_add(m[0], half_theta.mul_add(half.edge_rate, d.u) * half.edge),
        d.log_density.mul_add(m[1], d.u.mul_add(m[0], half_theta * half.edge)),
        d.log_density.mul_add(m[2], (d.u + d.u).mul_add(m[1], d.theta * m[0])),
        d.log_density.mul_add(m[3], d.u.mul_add(m[2], d.theta * m[1]) * 3.0),
        d.log_density.mul_add(m4, (d.u * 4.0).mul_add(m[3], d.theta * 6.0 * m[2])),
    ]
}

/// ⟨ψ⟩ and ⟨uψ⟩ from four moments in u, given the tangential velocity and the energy outside u.
#[inline(always)]
fn assemble<R: Real>(m: [R; 4], v: R, rest: R) -> Moments<R> {
    Moments {
        state: Vec4(m[0], m[1], v * m[0], rest.mul_add(m[0], m[2] * 0.5)),
        flux: Vec4(m[1], m[2], v * m[1], rest.mul_add(m[1], m[3] * 0.5)),
    }
}

/// The energy per mass outside u: tangential and internal.
#[inline(always)]
fn rest_energy<R: Real>(gas: &Gas, state: &Primitive<R>) -> R {
    state.theta.scale_add(gas.cv() - 0.5, state.v * state.v * 0.5)
}

#[inline(always)]
pub fn maxwellian<R: Real>(gas: &Gas, half: &Half<R>) -> Moments<R> {
    assemble(half.m, half.state.v, rest_energy(gas, &half.state))
}

/// What the slopes on one side send through the face before any collision.
#[inline(always)]
pub fn free_transport<R: Real>(gas: &Gas, half: &Half<R>, trace: &Trace<R>, collisions: bool) -> Free<R> {
    let state = &half.state;
    let (x, y) = (gas.slope(state, trace.d_normal), gas.slope(state, trace.d_tangent));
    let (m, v, theta) = (&half.m, state.v, state.theta);
    let (hidden, rest) = (gas.cv() - 0.5, rest_energy(gas, state));

    let (dx, dy) = (derivatives(half, &x), derivatives(half, &y));
    let mut carried = [v; 4];
    for k in 0..4 {
        carried[k] = v.mul_add(dy[k], y.v.mul_add(m[k], dx[k + 1]));
    }
    let mut transport = assemble(carried, v, rest);
    let sideways = v.mul_add(y.v, y.theta);
    let heating = (v * hidden).mul_add(y.theta, theta * y.v);
    for (k, row) in [(0, &mut transport.state), (1, &mut transport.flux)] {
        let shear = x.v.mul_add(m[k + 1], sideways.mul_add(m[k], theta * dy[k]));
        row.2 = row.2 + shear;
        row.3 = v.mul_add(shear, (x.theta * hidden).mul_add(m[k + 1], heating.mul_add(m[k], row.3)));
    }

    let mut unsteady = Moments { state: transport.state.zero(), flux: transport.state.zero() };
    if collisions {
        let t = gas.time_slope(state, &x, &y);
        let dt = derivatives(half, &t);
        unsteady = assemble([dt[0], dt[1], dt[2], dt[3]], v, rest);
        let rest_t = v.mul_add(t.v, t.theta * hidden);
        for (k, row) in [(0, &mut unsteady.state), (1, &mut unsteady.flux)] {
            row.2 = t.v.mul_add(m[k], row.2);
            row.3 = rest_t.mul_add(m[k], row.3);
        }
    }
    Free { transport, unsteady }
}
