//! A pair of numbers that are computed in lockstep, one for each Gauss point of a face.
//!
//! The scheme is full of long chains of divisions, roots and polynomials, and a processor looks
//! only a short way ahead. Interleaving two independent chains keeps its arithmetic units busy.

use super::real::{Lift, Real, Vec4};
use crate::scheme::frame::Trace;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

#[derive(Clone, Copy)]
pub struct Two<R>(pub R, pub R);

impl<R: Real> Two<R> {
    #[inline(always)]
    pub fn splat(value: R) -> Self {
        Two(value, value)
    }

    #[inline(always)]
    pub fn zip(a: Vec4<R>, b: Vec4<R>) -> Vec4<Two<R>> {
        Vec4(Two(a.0, b.0), Two(a.1, b.1), Two(a.2, b.2), Two(a.3, b.3))
    }

    #[inline(always)]
    pub fn zip_traces([a, b]: [Trace<R>; 2]) -> Trace<Two<R>> {
        Trace {
            value: Two::zip(a.value, b.value),
            d_normal: Two::zip(a.d_normal, b.d_normal),
            d_tangent: Two::zip(a.d_tangent, b.d_tangent),
        }
    }

    #[inline(always)]
    pub fn sum(w: Vec4<Two<R>>) -> Vec4<R> {
        Vec4(w.0.0 + w.0.1, w.1.0 + w.1.1, w.2.0 + w.2.1, w.3.0 + w.3.1)
    }
}

macro_rules! binary {
    ($($trait:ident $method:ident),*) => {$(
        impl<R: $trait<Output = R>> $trait for Two<R> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Two(self.0.$method(other.0), self.1.$method(other.1))
            }
        }
    )*};
}

macro_rules! with_constant {
    ($($trait:ident $method:ident),*) => {$(
        impl<R: Real> $trait<f64> for Two<R> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }
    )*};
}

macro_rules! each {
    ($($method:ident($($argument:ident),*)),*) => {$(
        #[inline(always)]
        fn $method(self $(, $argument: Self)*) -> Self {
            Two(self.0.$method($($argument.0),*), self.1.$method($($argument.1),*))
        }
    )*};
}

binary!(Add add, Sub sub, Mul mul, Div div, BitAnd bitand, BitOr bitor);
with_constant!(Add add, Sub sub, Mul mul);

impl<R: Neg<Output = R>> Neg for Two<R> {
    type Output = Self;
    each!(neg());
}

impl<M: Not<Output = M>> Not for Two<M> {
    type Output = Self;
    each!(not());
}

impl<R> Lift<Self> for Two<R> {
    #[inline(always)]
    fn lift(self, value: Self) -> Self {
        value
    }
}

impl<R: Real> Lift<f64> for Two<R> {
    #[inline(always)]
    fn lift(self, value: f64) -> Self {
        let both = self.0.constant(value);
        Two(both, both)
    }
}

impl<R: Real> Real for Two<R> {
    type Mask = Two<R::Mask>;
    const DOUBLE: bool = R::DOUBLE;

    each!(mul_add(factor, term), sqrt(), abs(), min(other), max(other), round(), power_of_two(), exponent());

    #[inline(always)]
    fn above(self, other: Self) -> Self::Mask {
        Two(self.0.above(other.0), self.1.above(other.1))
    }
    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Two(R::select(mask.0, yes.0, no.0), R::select(mask.1, yes.1, no.1))
    }
    #[inline(always)]
    fn any(mask: Self::Mask) -> bool {
        R::any(mask.0 | mask.1)
    }
}
