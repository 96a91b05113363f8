//! The linear maps from a stencil's data to polynomial coefficients (Eqs. 29 and 31), and their products with the data.
//!
//! `src/stencil/fit.rs` solves for the maps once. The loops here run in an order that keeps the sums in registers.

use super::polynomial::QUADRATIC_TERMS;
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use std::hint::black_box;

/// The number of slope data: the x and y slopes of a cell and of its three neighbours.
pub const SLOPE_DATA: usize = 8;
/// The number of data in the outer stencil: a difference and two slopes for each of the six neighbours' neighbours.
pub const OUTER_DATA: usize = 18;

/// The maps to coefficients in the cell's frame. A difference is a neighbour's average less the cell's.
#[derive(Clone, Copy, Debug)]
pub struct Fit<R> {
    /// For sub-stencil j, the 2×2 matrix by rows that gives its gradient from differences j and j + 1.
    pub linear: [[R; 4]; 3],
    pub quadratic: QuadraticFit<R>,
}

/// The maps to the quadratic's coefficients. Meeting the neighbours' averages exactly fixes three of the five, and
/// leaves a null space of two dimensions in which to fit the slopes.
#[derive(Clone, Copy, Debug)]
pub struct QuadraticFit<R> {
    /// The map from the slopes to the two null-space coefficients.
    pub null_space: [[R; SLOPE_DATA]; 2],
    /// The map from the three differences, and then the two null-space coefficients, to the quadratic's coefficients.
    pub terms: [[R; 5]; QUADRATIC_TERMS],
}

/// The maps that raise the quadratic to a cubic.
#[derive(Clone, Copy, Debug, Default)]
pub struct CubicFit<R> {
    /// The map from the outer stencil's data to the four cubic coefficients.
    pub highest: [[R; OUTER_DATA]; 4],
    /// The map from the four cubic coefficients to the changes in the quadratic's.
    pub correction: [[R; 4]; QUADRATIC_TERMS],
}

#[inline(always)]
fn apply_to<R: Real, const TERMS: usize, const DATA: usize, const VARIABLE: usize>(
    map: &[[R; DATA]; TERMS],
    data: &[Vec4<R>; DATA],
) -> [R; TERMS] {
    // Without `black_box`, the compiler loads the map once for all variables, and copies it to the stack.
    let map = black_box(map);
    let mut sums = [data[0].0; TERMS];
    for (k, datum) in data.iter().enumerate() {
        let datum = datum.to_array()[VARIABLE];
        for (sum, row) in sums.iter_mut().zip(map) {
            *sum = if k == 0 { datum * row[0] } else { fused!(*sum + datum * row[k]) };
        }
    }
    sums
}

#[inline(always)]
fn join<R: Real, const TERMS: usize>([a, b, c, d]: [[R; TERMS]; 4]) -> [Vec4<R>; TERMS] {
    let mut terms = [Vec4::splat(a[0]); TERMS];
    for (k, term) in terms.iter_mut().enumerate() {
        *term = Vec4(a[k], b[k], c[k], d[k]);
    }
    terms
}

/// A map times a list of data, for each of the four variables.
#[inline(always)]
pub fn apply<R: Real, const TERMS: usize, const DATA: usize>(
    map: &[[R; DATA]; TERMS],
    data: &[Vec4<R>; DATA],
) -> [Vec4<R>; TERMS] {
    let (a, b) = (apply_to::<_, _, _, 0>(map, data), apply_to::<_, _, _, 1>(map, data));
    join([a, b, apply_to::<_, _, _, 2>(map, data), apply_to::<_, _, _, 3>(map, data)])
}

/// A map times the stencil's slopes, each used as soon as it is gathered. `slopes` gives one cell's x and y slopes.
#[inline(always)]
pub fn apply_to_slopes<R: Real>(map: &[[R; SLOPE_DATA]; 2], slopes: impl Fn(usize) -> [Vec4<R>; 2]) -> [Vec4<R>; 2] {
    let mut sums = [Vec4::splat(map[0][0].zero()); 2];
    for member in 0..SLOPE_DATA / 2 {
        for (axis, slope) in slopes(member).into_iter().enumerate() {
            for (sum, row) in sums.iter_mut().zip(map) {
                *sum = fused!(*sum + slope * row[2 * member + axis]);
            }
        }
    }
    sums
}

/// A map times the outer stencil's data, for two of the four variables, which are half of each gathered row.
#[inline(always)]
fn apply_to_outer_pair<R: Real, const FIRST: usize>(
    map: &[[R; OUTER_DATA]; 4],
    average: Vec4<R>,
    outer_stencil: &impl Fn(usize) -> [Vec4<R>; 3],
) -> [[R; 4]; 2] {
    let mut sums = [[average.0.zero(); 4]; 2];
    for member in 0..OUTER_DATA / 3 {
        let [other, d_x, d_y] = outer_stencil(member);
        for (k, datum) in [other - average, d_x, d_y].iter().enumerate() {
            for (term, row) in map.iter().enumerate() {
                sums[0][term] = fused!(sums[0][term] + datum.to_array()[FIRST] * row[3 * member + k]);
                sums[1][term] = fused!(sums[1][term] + datum.to_array()[FIRST + 1] * row[3 * member + k]);
            }
        }
    }
    sums
}

/// A map times the outer stencil's data, which are too many to copy.
/// `outer_stencil` gives one member's average and slopes.
#[inline(always)]
pub fn apply_to_outer_stencil<R: Real>(
    map: &[[R; OUTER_DATA]; 4],
    average: Vec4<R>,
    outer_stencil: impl Fn(usize) -> [Vec4<R>; 3],
) -> [Vec4<R>; 4] {
    let ([a, b], [c, d]) = (
        apply_to_outer_pair::<_, 0>(map, average, &outer_stencil),
        apply_to_outer_pair::<_, 2>(map, average, &outer_stencil),
    );
    join([a, b, c, d])
}
