//! The perfect gas. Temperature appears as θ = RT = p/ρ, so the gas constant never does.

use super::real::{Real, Vec4};
use super::special::power;
use serde::{Deserialize, Serialize};

/// Dynamic viscosity as a function of θ.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Viscosity {
    None,
    Constant(f64),
    /// scale·θ^1.5 / (θ + offset)
    Sutherland {
        scale: f64,
        offset: f64,
    },
    /// scale·θ^exponent
    Power {
        scale: f64,
        exponent: f64,
    },
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Gas {
    pub gamma: f64,
    pub prandtl: f64,
    pub viscosity: Viscosity,
}

#[derive(Clone, Copy, Debug)]
pub struct Primitive<R> {
    pub density: R,
    /// 1/density
    pub volume: R,
    pub u: R,
    pub v: R,
    pub theta: R,
}

/// A derivative of the primitive variables, in space or time.
#[derive(Clone, Copy, Debug)]
pub struct Slope<R> {
    pub log_density: R,
    pub u: R,
    pub v: R,
    pub theta: R,
}

/// The conserved variables and their derivatives at a point, in the frame of a face.
#[derive(Clone, Copy, Debug)]
pub struct Trace<R> {
    pub value: Vec4<R>,
    pub d_normal: Vec4<R>,
    pub d_tangent: Vec4<R>,
}

/// A unit normal. Its tangent points a quarter turn anticlockwise.
#[derive(Clone, Copy, Debug)]
pub struct Normal<R> {
    pub x: R,
    pub y: R,
}

impl<R: Real> Normal<R> {
    #[inline(always)]
    pub fn to_face(self, w: Vec4<R>) -> Vec4<R> {
        Vec4(w.0, w.1.mul_add(self.x, w.2 * self.y), w.2.mul_add(self.x, -(w.1 * self.y)), w.3)
    }

    #[inline(always)]
    pub fn to_global(self, w: Vec4<R>) -> Vec4<R> {
        Normal { x: self.x, y: -self.y }.to_face(w)
    }
}

impl<R: Real> Trace<R> {
    #[inline(always)]
    pub fn constant(value: Vec4<R>) -> Self {
        Trace { value, d_normal: value.zero(), d_tangent: value.zero() }
    }

    /// The same trace seen from the other cell, whose frame is half a turn round.
    #[inline(always)]
    pub fn turned(self) -> Self {
        let Trace { value: w, d_normal: n, d_tangent: t } = self;
        Trace {
            value: Vec4(w.0, -w.1, -w.2, w.3),
            d_normal: Vec4(-n.0, n.1, n.2, -n.3),
            d_tangent: Vec4(-t.0, t.1, t.2, -t.3),
        }
    }
}

impl<R: Real> Primitive<R> {
    #[inline(always)]
    pub fn new(density: R, u: R, v: R, theta: R) -> Self {
        Primitive { density, volume: density.recip(), u, v, theta }
    }

    /// From density, velocity and pressure.
    #[inline(always)]
    pub fn from_given(given: Vec4<R>) -> Self {
        Self::new(given.0, given.1, given.2, given.3 / given.0)
    }

    #[inline(always)]
    pub fn pressure(&self) -> R {
        self.density * self.theta
    }

    #[inline(always)]
    pub fn speed_squared(&self) -> R {
        self.u.mul_add(self.u, self.v * self.v)
    }
}

/// 2ρ times the internal energy per volume: the sign of the pressure, with no division.
#[inline(always)]
pub fn thermal_part<R: Real>(w: Vec4<R>) -> R {
    (w.0 + w.0).mul_add(w.3, -w.1.mul_add(w.1, w.2 * w.2))
}

impl Gas {
    #[inline(always)]
    pub fn is_viscous(&self) -> bool {
        !matches!(self.viscosity, Viscosity::None)
    }

    /// cv/R
    #[inline(always)]
    pub fn cv(&self) -> f64 {
        1.0 / (self.gamma - 1.0)
    }

    /// cp/R
    #[inline(always)]
    pub fn cp(&self) -> f64 {
        self.gamma * self.cv()
    }

    /// The faster of heat and normal momentum diffuses at this times μ/ρ.
    #[inline(always)]
    pub fn diffusion_factor(&self) -> f64 {
        (self.gamma / self.prandtl).max(4.0 / 3.0)
    }

    #[inline(always)]
    pub fn primitive<R: Real>(&self, w: Vec4<R>) -> Primitive<R> {
        let volume = w.0.recip();
        let (u, v) = (w.1 * volume, w.2 * volume);
        let internal = u.mul_add(w.1, v * w.2).scale_add(-0.5, w.3);
        Primitive { density: w.0, volume, u, v, theta: internal * (volume * (self.gamma - 1.0)) }
    }

    /// Total energy per mass.
    #[inline(always)]
    pub fn energy<R: Real>(&self, state: &Primitive<R>) -> R {
        state.theta.scale_add(self.cv(), state.speed_squared() * 0.5)
    }

    #[inline(always)]
    pub fn conserved<R: Real>(&self, state: &Primitive<R>) -> Vec4<R> {
        let density = state.density;
        Vec4(density, density * state.u, density * state.v, density * self.energy(state))
    }

    #[inline(always)]
    pub fn sound_speed<R: Real>(&self, state: &Primitive<R>) -> R {
        (state.theta * self.gamma).sqrt()
    }

    /// |u| + c
    #[inline(always)]
    pub fn wave_speed<R: Real>(&self, state: &Primitive<R>) -> R {
        state.speed_squared().sqrt() + self.sound_speed(state)
    }

    #[inline(always)]
    pub fn viscosity<R: Real>(&self, theta: R) -> R {
        match self.viscosity {
            Viscosity::None => theta.zero(),
            Viscosity::Constant(value) => theta.constant(value),
            Viscosity::Sutherland { scale, offset } => theta * theta.sqrt() * scale / (theta + offset),
            Viscosity::Power { scale, exponent } => power(theta, exponent) * scale,
        }
    }

    /// The chain rule, from a derivative of the conserved variables.
    #[inline(always)]
    pub fn slope<R: Real>(&self, state: &Primitive<R>, d: Vec4<R>) -> Slope<R> {
        let u = (-state.u).mul_add(d.0, d.1) * state.volume;
        let v = (-state.v).mul_add(d.0, d.2) * state.volume;
        let energy = (-self.energy(state)).mul_add(d.0, d.3);
        let internal = energy.mul_add(state.volume, -state.u.mul_add(u, state.v * v));
        Slope { log_density: d.0 * state.volume, u, v, theta: internal * (self.gamma - 1.0) }
    }

    /// The inverse of [`Gas::slope`], where `w` holds the conserved variables of `state`.
    #[inline(always)]
    pub fn conserved_slope<R: Real>(&self, state: &Primitive<R>, w: Vec4<R>, d: &Slope<R>) -> Vec4<R> {
        let energy = state.u.mul_add(d.u, state.v.mul_add(d.v, d.theta * self.cv()));
        Vec4(
            w.0 * d.log_density,
            w.1.mul_add(d.log_density, w.0 * d.u),
            w.2.mul_add(d.log_density, w.0 * d.v),
            w.3.mul_add(d.log_density, w.0 * energy),
        )
    }

    /// The time derivative by the Euler equations, which is the compatibility condition ⟨A + a·u⟩ = 0.
    #[inline(always)]
    pub fn time_slope<R: Real>(&self, state: &Primitive<R>, x: &Slope<R>, y: &Slope<R>) -> Slope<R> {
        let (u, v, theta) = (state.u, state.v, state.theta);
        let divergence = x.u + y.v;
        Slope {
            log_density: -u.mul_add(x.log_density, v.mul_add(y.log_density, divergence)),
            u: -u.mul_add(x.u, v.mul_add(y.u, theta.mul_add(x.log_density, x.theta))),
            v: -u.mul_add(x.v, v.mul_add(y.v, theta.mul_add(y.log_density, y.theta))),
            theta: -u.mul_add(x.theta, v.mul_add(y.theta, theta * divergence * (self.gamma - 1.0))),
        }
    }

    /// Stress, its work and Fourier's flux through a face, per unit viscosity.
    #[inline(always)]
    pub fn diffusion<R: Real>(&self, state: &Primitive<R>, x: &Slope<R>, y: &Slope<R>, prandtl: f64) -> Vec4<R> {
        let normal = (x.u + y.v).scale_add(1.0 - self.gamma, x.u + x.u);
        let shear = x.v + y.u;
        let energy = state.u.mul_add(normal, state.v.mul_add(shear, x.theta * (self.cp() / prandtl)));
        Vec4(normal.zero(), normal, shear, energy)
    }
}

/// The Euler flux through a face, in the frame in which `w` and `normal` are given.
#[inline(always)]
pub fn euler_flux<R: Real>(state: &Primitive<R>, w: Vec4<R>, normal: Normal<R>) -> Vec4<R> {
    let (speed, pressure) = (state.u.mul_add(normal.x, state.v * normal.y), state.pressure());
    Vec4(
        w.0 * speed,
        w.1.mul_add(speed, pressure * normal.x),
        w.2.mul_add(speed, pressure * normal.y),
        (w.3 + pressure) * speed,
    )
}
