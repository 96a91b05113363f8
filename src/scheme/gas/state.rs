//! The primitive variables and their derivatives, which are the same for any equation of state.
//!
//! The conserved variables are W = (ρ, ρu, ρv, ρE).

use crate::scheme::frame::Normal;
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};

#[derive(Clone, Copy, Debug)]
pub struct Primitive<R> {
    pub density: R,
    /// The specific volume 1/ρ, kept to spare divisions.
    pub volume: R,
    pub u: R,
    pub v: R,
    /// θ = p/ρ. It is not the temperature, which [`Gas::temperature_of`](super::Gas::temperature_of) gives.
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

    /// The state extrapolated linearly over a distance, along the derivative `d`.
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

/// 2ρ times the internal energy per volume, which gives the sign of the pressure with no division.
#[inline(always)]
pub fn scaled_internal_energy<R: Real>(w: Vec4<R>) -> R {
    fused!((w.0 + w.0) * w.3 - (w.1 * w.1 + w.2 * w.2))
}

/// The Euler flux through a face, in the frame in which `w` and `normal` are given.
#[inline(always)]
pub fn euler_flux<R: Real>(state: &Primitive<R>, w: Vec4<R>, normal: Normal<R>) -> Vec4<R> {
    let (speed, p) = (fused!(state.u * normal.x + state.v * normal.y), state.pressure());
    Vec4(w.0 * speed, fused!(w.1 * speed + p * normal.x), fused!(w.2 * speed + p * normal.y), (w.3 + p) * speed)
}
