//! The perfect gas. Temperature appears as θ = RT = p/ρ, so the gas constant never does.
//!
//! The conserved variables are W = (ρ, ρu, ρv, ρE). In a face's frame, x and u lie along its normal, and
//! y and v along its tangent.

use super::fused::fused;
use super::real::{Real, Vec4};
use super::special::power;
use crate::twin::rows::Field;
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
    /// The specific volume 1/ρ, kept to spare divisions.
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

impl Field for Normal<f64> {
    const WIDTH: usize = 2;
    const WGSL_TYPE: &str = "real2";
    fn push(&self, numbers: &mut Vec<f64>) {
        numbers.extend([self.x, self.y]);
    }
}

impl<R: Real> Normal<R> {
    /// A vector's parts along the normal and along the tangent.
    #[inline(always)]
    pub fn resolve(self, u: R, v: R) -> [R; 2] {
        [fused!(u * self.x + v * self.y), fused!(v * self.x - u * self.y)]
    }

    /// The rotation T that follows Eq. 5.
    #[inline(always)]
    pub fn to_face(self, w: Vec4<R>) -> Vec4<R> {
        let [normal, tangent] = self.resolve(w.1, w.2);
        Vec4(w.0, normal, tangent, w.3)
    }

    #[inline(always)]
    pub fn to_global(self, w: Vec4<R>) -> Vec4<R> {
        self.opposite().to_face(w)
    }

    /// The turn that undoes this one.
    #[inline(always)]
    pub fn opposite(self) -> Self {
        Normal { x: self.x, y: -self.y }
    }

    /// The direction that is `local` in this one's frame.
    #[inline(always)]
    pub fn composed(self, local: Self) -> Self {
        let [x, y] = self.opposite().resolve(local.x, local.y);
        Normal { x, y }
    }

    /// A value with its derivatives along two axes, in the frame of this normal.
    #[inline(always)]
    pub fn trace_to_face(self, trace: &Trace<R>) -> Trace<R> {
        Trace {
            value: self.to_face(trace.value),
            d_normal: self.to_face(trace.d_normal * self.x + trace.d_tangent * self.y),
            d_tangent: self.to_face(trace.d_tangent * self.x - trace.d_normal * self.y),
        }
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

impl<R: Real> Slope<R> {
    #[inline(always)]
    pub fn scaled_slope(&self, factor: R) -> Self {
        Slope {
            log_density: self.log_density * factor,
            u: self.u * factor,
            v: self.v * factor,
            theta: self.theta * factor,
        }
    }
}

impl<R: Real> Primitive<R> {
    #[inline(always)]
    pub fn new(density: R, u: R, v: R, theta: R) -> Self {
        Primitive { density, volume: density.recip(), u, v, theta }
    }

    #[inline(always)]
    pub fn from_pressure(density: R, u: R, v: R, pressure: R) -> Self {
        Self::new(density, u, v, pressure / density)
    }

    #[inline(always)]
    pub fn pressure(&self) -> R {
        self.density * self.theta
    }

    /// The state at a distance along a slope.
    #[inline(always)]
    pub fn advanced(&self, d: &Slope<R>, distance: R) -> Self {
        let density = self.density * (d.log_density * distance + 1.0);
        Self::new(density, self.u + d.u * distance, self.v + d.v * distance, self.theta + d.theta * distance)
    }

    #[inline(always)]
    pub fn speed_squared(&self) -> R {
        fused!(self.u * self.u + self.v * self.v)
    }
}

/// 2ρ times the internal energy per volume: the sign of the pressure, with no division.
#[inline(always)]
pub fn thermal_part<R: Real>(w: Vec4<R>) -> R {
    fused!((w.0 + w.0) * w.3 - (w.1 * w.1 + w.2 * w.2))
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

    /// The time step allows for diffusion at this times μ/ρ: that of heat, or of normal momentum.
    #[inline(always)]
    pub fn diffusion_factor(&self) -> f64 {
        (self.gamma / self.prandtl).max(3.0 - self.gamma)
    }

    #[inline(always)]
    pub fn primitive<R: Real>(&self, w: Vec4<R>) -> Primitive<R> {
        let volume = w.0.recip();
        let (u, v) = (w.1 * volume, w.2 * volume);
        let internal = fused!(w.3 - 0.5 * (u * w.1 + v * w.2));
        Primitive { density: w.0, volume, u, v, theta: internal * (volume * (self.gamma - 1.0)) }
    }

    /// Total energy per mass.
    #[inline(always)]
    pub fn energy<R: Real>(&self, state: &Primitive<R>) -> R {
        fused!(state.theta * self.cv() + 0.5 * state.speed_squared())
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

    /// The chain rule, from a derivative of the conserved variables. It does the work of ⟨a⟩ = ∂W/∂x in Eq. 13.
    #[inline(always)]
    pub fn slope<R: Real>(&self, state: &Primitive<R>, d: Vec4<R>) -> Slope<R> {
        let u = fused!((d.1 - state.u * d.0) * state.volume);
        let v = fused!((d.2 - state.v * d.0) * state.volume);
        let internal = fused!((d.3 - self.energy(state) * d.0) * state.volume - (state.u * u + state.v * v));
        Slope { log_density: d.0 * state.volume, u, v, theta: internal * (self.gamma - 1.0) }
    }

    /// The inverse of [`Gas::slope`], where `w` holds the conserved variables of `state`.
    #[inline(always)]
    pub fn conserved_slope<R: Real>(&self, state: &Primitive<R>, w: Vec4<R>, d: &Slope<R>) -> Vec4<R> {
        let d_energy = fused!(state.u * d.u + state.v * d.v + d.theta * self.cv());
        Vec4(
            w.0 * d.log_density,
            fused!(w.1 * d.log_density + w.0 * d.u),
            fused!(w.2 * d.log_density + w.0 * d.v),
            fused!(w.3 * d.log_density + w.0 * d_energy),
        )
    }

    /// The time derivative by the Euler equations, which is what ⟨A + a₁u + a₂v⟩ = 0 in Eq. 13 says.
    #[inline(always)]
    pub fn time_slope<R: Real>(&self, state: &Primitive<R>, x: &Slope<R>, y: &Slope<R>) -> Slope<R> {
        let (u, v, theta) = (state.u, state.v, state.theta);
        let divergence = x.u + y.v;
        Slope {
            log_density: -fused!(u * x.log_density + v * y.log_density + divergence),
            u: -fused!(u * x.u + v * y.u + theta * x.log_density + x.theta),
            v: -fused!(u * x.v + v * y.v + theta * y.log_density + y.theta),
            theta: -fused!(u * x.theta + v * y.theta + theta * divergence * (self.gamma - 1.0)),
        }
    }

    /// The viscous stress on a face, its work and the conducted heat, per unit viscosity. The flux is minus this.
    #[inline(always)]
    pub fn diffusion<R: Real>(&self, state: &Primitive<R>, x: &Slope<R>, y: &Slope<R>, prandtl: f64) -> Vec4<R> {
        let normal = fused!(x.u + x.u - (x.u + y.v) * (self.gamma - 1.0));
        let shear = x.v + y.u;
        let energy = fused!(state.u * normal + state.v * shear + x.theta * (self.cp() / prandtl));
        Vec4(normal.zero(), normal, shear, energy)
    }
}

/// The Euler flux through a face, in the frame in which `w` and `normal` are given.
#[inline(always)]
pub fn euler_flux<R: Real>(state: &Primitive<R>, w: Vec4<R>, normal: Normal<R>) -> Vec4<R> {
    let (speed, p) = (fused!(state.u * normal.x + state.v * normal.y), state.pressure());
    Vec4(w.0 * speed, fused!(w.1 * speed + p * normal.x), fused!(w.2 * speed + p * normal.y), (w.3 + p) * speed)
}
