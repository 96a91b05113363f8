//! [`Real`] for vectors of 128, 256 or 512 bits, with gathers from rows in memory.

use crate::scheme::number::real::{Lift, Real, Vec4};
use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use std::ops::{Add, Div, Mul, Neg, Range, Sub};

pub const MAX_WIDTH: usize = 8;
/// A record's number for each lane. Entries beyond the vector's width are ignored.
pub type Indices = [u32; MAX_WIDTH];

pub trait InstructionSet: Simd {
    const NAME: &'static str;
    /// Whether the default settings get specialised kernels. An instruction set that few processors depend on
    /// has none, since those copies take much of the build time.
    const TUNED: bool;
}

/// Four numbers of one cell or face, aligned so that a load never straddles two cache lines.
pub trait Row: Pod + Send + Sync {
    fn pack(values: [f64; 4]) -> Self;
    fn unpack(self) -> [f64; 4];
}

pub trait Lanes: Real + Send + Sync + 'static {
    type Set: InstructionSet;
    type Row: Row;
    const WIDTH: usize;

    /// Runs `kernel` with this type's instruction set enabled.
    fn vectorize<T>(self, kernel: impl FnOnce() -> T) -> T;
    fn with_lanes(self, value: impl Fn(usize) -> f64) -> Self;
    fn largest(self) -> f64;
    /// Packs a mask into an integer, whose bit k is lane k.
    fn bits(mask: Self::Mask) -> u32;
    /// The inverse of [`Lanes::bits`].
    fn mask(self, bits: u32) -> Self::Mask;
    /// Loads one row for each lane, and transposes the rows into four vectors.
    fn gather_with(self, row: impl Fn(usize) -> Self::Row) -> Vec4<Self>;
    fn rows(values: Vec4<Self>) -> [Self::Row; MAX_WIDTH];
    /// Prefetches one part of `items[run]`, where `part_of` is `[part, parts]`. The run may lie past the slice's end.
    fn prefetch_part<T>(self, items: &[T], run: Range<usize>, part_of: [usize; 2]);

    #[inline(always)]
    fn gather<const N: usize>(self, records: &[[Self::Row; N]], at: Indices, row: usize) -> Vec4<Self> {
        self.gather_with(
            #[inline(always)]
            |lane| records[at[lane] as usize][row],
        )
    }

    #[inline(always)]
    fn prefetch<T>(self, items: &[T], index: usize) {
        self.prefetch_part(items, index..index + 1, [0, 1]);
    }

    /// Stores each lane's values in one row of its record. Where lanes repeat a record, the first of them wins.
    #[inline(always)]
    fn scatter<const N: usize>(values: Vec4<Self>, records: &mut [[Self::Row; N]], at: Indices, row: usize) {
        let rows = Self::rows(values);
        for lane in (0..Self::WIDTH).rev() {
            records[at[lane] as usize][row] = rows[lane];
        }
    }
}

macro_rules! operators {
    ($lanes:ident, $scalar:ty, $($trait:ident $method:ident),*) => {$(
        impl<S: Simd> $trait for $lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                $lanes(self.0.$method(other.0))
            }
        }

        impl<S: Simd> $trait<f64> for $lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                $lanes(self.0.$method(other as $scalar))
            }
        }
    )*};
}

macro_rules! row {
    ($row:ident, $scalar:ty, $align:literal) => {
        #[derive(Clone, Copy, Pod, Zeroable)]
        #[repr(C, align($align))]
        pub struct $row([$scalar; 4]);

        impl Row for $row {
            fn pack(values: [f64; 4]) -> Self {
                $row(values.map(|value| value as $scalar))
            }
            fn unpack(self) -> [f64; 4] {
                self.0.map(f64::from)
            }
        }
    };
}

row!(SingleRow, f32, 16);
row!(DoubleRow, f64, 32);

macro_rules! lanes {
    ($lanes:ident, $row:ident, $vector:ident, $mask:ident, $scalar:ty, $width:literal, $split:ident, $join:ident) => {
        #[derive(Clone, Copy)]
        pub struct $lanes<S: Simd>(fearless_simd::$vector<S>);

        impl<S: Simd> $lanes<S> {
            pub fn new(simd: S) -> Self {
                $lanes(fearless_simd::$vector::splat(simd, 0.0))
            }
            const FRACTION_BITS: u32 = <$scalar>::MANTISSA_DIGITS - 1;
            /// Adding this to a small whole number leaves that number, plus the exponent's bias, in the lowest bits.
            const SHIFTER: $scalar = ((1u64 << Self::FRACTION_BITS) + <$scalar>::MAX_EXP as u64 - 1) as $scalar;
        }

        operators!($lanes, $scalar, Add add, Sub sub, Mul mul, Div div);

        impl<S: Simd> Neg for $lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                $lanes(-self.0)
            }
        }

        impl<S: Simd> Lift<Self> for $lanes<S> {
            #[inline(always)]
            fn lift(self, value: Self) -> Self {
                value
            }
        }

        impl<S: Simd> Lift<f64> for $lanes<S> {
            #[inline(always)]
            fn lift(self, value: f64) -> Self {
                $lanes(fearless_simd::$vector::splat(self.0.simd, value as $scalar))
            }
        }

        impl<S: Simd> Real for $lanes<S> {
            type Mask = fearless_simd::$mask<S>;
            const DOUBLE: bool = size_of::<$scalar>() == 8;

            #[inline(always)]
            fn mul_add(self, factor: Self, term: Self) -> Self {
                $lanes(self.0.mul_add(factor.0, term.0))
            }
            #[inline(always)]
            fn sqrt(self) -> Self {
                $lanes(self.0.sqrt())
            }
            #[inline(always)]
            fn abs(self) -> Self {
                $lanes(self.0.abs())
            }
            #[inline(always)]
            fn min(self, other: Self) -> Self {
                $lanes(self.0.min(other.0))
            }
            #[inline(always)]
            fn max(self, other: Self) -> Self {
                $lanes(self.0.max(other.0))
            }
            #[inline(always)]
            fn round(self) -> Self {
                $lanes(self.0.round_ties_even())
            }
            #[inline(always)]
            fn power_of_two(self) -> Self {
                $lanes(fearless_simd::$vector::from_bits((self.0 + Self::SHIFTER).to_bits() << Self::FRACTION_BITS))
            }
            #[inline(always)]
            fn exponent(self) -> Self {
                let whole = ((1u64 << Self::FRACTION_BITS) as $scalar).to_bits();
                $lanes(fearless_simd::$vector::from_bits((self.0.to_bits() >> Self::FRACTION_BITS) | whole) - Self::SHIFTER)
            }
            #[inline(always)]
            fn above(self, other: Self) -> Self::Mask {
                self.0.simd_gt(other.0)
            }
            #[inline(always)]
            fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
                $lanes(mask.select(yes.0, no.0))
            }
            #[inline(always)]
            fn any(mask: Self::Mask) -> bool {
                mask.any_true()
            }
        }

        impl<S: InstructionSet> Lanes for $lanes<S> {
            type Set = S;
            type Row = $row;
            const WIDTH: usize = $width;

            #[inline(always)]
            fn vectorize<T>(self, kernel: impl FnOnce() -> T) -> T {
                self.0.simd.vectorize(kernel)
            }
            fn with_lanes(self, value: impl Fn(usize) -> f64) -> Self {
                $lanes(fearless_simd::$vector::simd_from(self.0.simd, std::array::from_fn::<_, $width, _>(|lane| value(lane) as $scalar)))
            }
            #[inline(always)]
            fn prefetch_part<T>(self, items: &[T], run: Range<usize>, part_of: [usize; 2]) {
                super::prefetch::part(self.0.simd, items, run, part_of);
            }
            #[inline(always)]
            fn largest(self) -> f64 {
                self.0.reduce_max().into()
            }
            #[inline(always)]
            fn bits(mask: Self::Mask) -> u32 {
                mask.to_bitmask() as u32
            }
            #[inline(always)]
            fn mask(self, bits: u32) -> Self::Mask {
                fearless_simd::$mask::from_bitmask(self.0.simd, bits.into())
            }
            #[inline(always)]
            fn gather_with(self, row: impl Fn(usize) -> $row) -> Vec4<Self> {
                let simd = self.0.simd;
                let mut rows = [[0.0; 4]; $width];
                for lane in 0..$width {
                    rows[lane] = row(lane).0;
                }
                let [a, b, c, d] = super::transpose::$split(simd, rows);
                Vec4($lanes(a), $lanes(b), $lanes(c), $lanes(d))
            }
            #[inline(always)]
            fn rows(values: Vec4<Self>) -> [$row; MAX_WIDTH] {
                let joined = super::transpose::$join(values.0.0.simd, [values.0.0, values.1.0, values.2.0, values.3.0]);
                let mut rows = [$row([0.0; 4]); MAX_WIDTH];
                for lane in 0..$width {
                    rows[lane] = $row(joined[lane]);
                }
                rows
            }
        }
    };
}

lanes!(Singles, SingleRow, f32x8, mask32x8, f32, 8, split_singles, join_singles);
lanes!(Doubles, DoubleRow, f64x4, mask64x4, f64, 4, split_doubles, join_doubles);
#[cfg(all(target_arch = "x86_64", not(any(quick_build, test))))]
lanes!(WideDoubles, DoubleRow, f64x8, mask64x8, f64, 8, split_wide_doubles, join_wide_doubles);
#[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), not(any(quick_build, test))))]
lanes!(NarrowSingles, SingleRow, f32x4, mask32x4, f32, 4, split_narrow_singles, join_narrow_singles);
#[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), not(any(quick_build, test))))]
lanes!(NarrowDoubles, DoubleRow, f64x2, mask64x2, f64, 2, split_narrow_doubles, join_narrow_doubles);
