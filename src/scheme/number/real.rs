//! The number type of the scheme, scalar or SIMD, and vectors of four of them.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// Turns a value of the number's own type, or a constant, into the number's type.
pub trait Lift<Value> {
    fn lift(self, value: Value) -> Self;
}

/// One floating-point number, or one in each SIMD lane. Lanes never affect each other.
pub trait Real:
    Copy
    + Lift<Self>
    + Lift<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    type Mask: Copy + BitAnd<Output = Self::Mask> + BitOr<Output = Self::Mask> + Not<Output = Self::Mask>;
    const DOUBLE: bool;

    fn mul_add(self, factor: Self, term: Self) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn round(self) -> Self;
    /// 2 to the power `self`, which must be a whole number in the normal range.
    fn power_of_two(self) -> Self;
    /// The binary exponent of a positive normal number.
    fn exponent(self) -> Self;
    /// The comparison `self > other`, which is false when either side is NaN.
    fn above(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    fn any(mask: Self::Mask) -> bool;

    /// A constant of the same type as `self`. A SIMD type takes its SIMD token, the proof of CPU support, from `self`.
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        self.lift(value)
    }
    #[inline(always)]
    fn zero(self) -> Self {
        self.constant(0.0)
    }
    #[inline(always)]
    fn recip(self) -> Self {
        self.constant(1.0) / self
    }
    #[inline(always)]
    fn square(self) -> Self {
        self * self
    }
    #[inline(always)]
    fn at_least(self, floor: f64) -> Self {
        self.max(self.constant(floor))
    }
    #[inline(always)]
    fn at_most(self, ceiling: f64) -> Self {
        self.min(self.constant(ceiling))
    }
    /// A linear ramp, which is 0 up to `from` and 1 from `to` on.
    #[inline(always)]
    fn ramp(self, [from, to]: [f64; 2]) -> Self {
        ((self - from) * (1.0 / (to - from))).at_least(0.0).at_most(1.0)
    }
}

impl Lift<f64> for f64 {
    fn lift(self, value: f64) -> f64 {
        value
    }
}

impl Real for f64 {
    type Mask = bool;
    const DOUBLE: bool = true;

    fn mul_add(self, factor: f64, term: f64) -> f64 {
        self * factor + term
    }
    fn sqrt(self) -> f64 {
        self.sqrt()
    }
    fn abs(self) -> f64 {
        self.abs()
    }
    fn min(self, other: f64) -> f64 {
        self.min(other)
    }
    fn max(self, other: f64) -> f64 {
        self.max(other)
    }
    fn round(self) -> f64 {
        self.round_ties_even()
    }
    fn power_of_two(self) -> f64 {
        self.exp2()
    }
    fn exponent(self) -> f64 {
        (self.to_bits() >> 52) as f64 - 1023.0
    }
    fn above(self, other: f64) -> bool {
        self > other
    }
    fn select(mask: bool, yes: f64, no: f64) -> f64 {
        if mask { yes } else { no }
    }
    fn any(mask: bool) -> bool {
        mask
    }
}

/// Four numbers: most often density, two momenta and total energy.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vec4<R>(pub R, pub R, pub R, pub R);

impl<R: Real> Vec4<R> {
    #[inline(always)]
    pub fn splat(value: R) -> Self {
        Vec4(value, value, value, value)
    }
    #[inline(always)]
    pub fn zero(self) -> Self {
        Self::splat(self.0.zero())
    }
    /// The square of each component, plus the matching component of `term`.
    #[inline(always)]
    pub fn square_add(self, term: Self) -> Self {
        let Vec4(a, b, c, d) = self;
        Vec4(a.mul_add(a, term.0), b.mul_add(b, term.1), c.mul_add(c, term.2), d.mul_add(d, term.3))
    }
    #[inline(always)]
    pub fn select(mask: R::Mask, yes: Self, no: Self) -> Self {
        Vec4(
            R::select(mask, yes.0, no.0),
            R::select(mask, yes.1, no.1),
            R::select(mask, yes.2, no.2),
            R::select(mask, yes.3, no.3),
        )
    }
    #[inline(always)]
    pub fn to_array(self) -> [R; 4] {
        [self.0, self.1, self.2, self.3]
    }
}

impl<R> From<[R; 4]> for Vec4<R> {
    #[inline(always)]
    fn from([a, b, c, d]: [R; 4]) -> Self {
        Vec4(a, b, c, d)
    }
}

impl<R: Real> Add for Vec4<R> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Vec4(self.0 + other.0, self.1 + other.1, self.2 + other.2, self.3 + other.3)
    }
}

impl<R: Real> Sub for Vec4<R> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Vec4(self.0 - other.0, self.1 - other.1, self.2 - other.2, self.3 - other.3)
    }
}

impl<R: Real + Lift<Factor>, Factor> Mul<Factor> for Vec4<R> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: Factor) -> Self {
        let factor: R = self.0.lift(factor);
        Vec4(self.0 * factor, self.1 * factor, self.2 * factor, self.3 * factor)
    }
}

impl<R: Real> Neg for Vec4<R> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Vec4(-self.0, -self.1, -self.2, -self.3)
    }
}
