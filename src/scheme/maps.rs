//! Precomputed maps applied to a stencil's data, in an order that keeps the sums in registers.

use super::cell::{RING_DATA, SLOPE_DATA};
use super::real::{Real, Vec4};
use std::hint::black_box;

#[inline(always)]
fn apply_to<R: Real, const TERMS: usize, const DATA: usize, const VARIABLE: usize>(
    map: &[[R; DATA]; TERMS],
    data: &[Vec4<R>; DATA],
) -> [R; TERMS] {
    // Otherwise the compiler loads the map once for all variables, and copies it to the stack.
    let map = black_box(map);
    let mut sums = [data[0].0; TERMS];
    for (k, datum) in data.iter().enumerate() {
        let datum = datum.to_array()[VARIABLE];
        for (sum, row) in sums.iter_mut().zip(map) {
            *sum = if k == 0 { datum * row[0] } else { datum.mul_add(row[k], *sum) };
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

#[inline(always)]
pub fn apply<R: Real, const TERMS: usize, const DATA: usize>(
    map: &[[R; DATA]; TERMS],
    data: &[Vec4<R>; DATA],
) -> [Vec4<R>; TERMS] {
    let (a, b) = (apply_to::<_, _, _, 0>(map, data), apply_to::<_, _, _, 1>(map, data));
    join([a, b, apply_to::<_, _, _, 2>(map, data), apply_to::<_, _, _, 3>(map, data)])
}

/// The same for slopes, each used as soon as it is gathered. `slopes` gives those of one cell.
#[inline(always)]
pub fn apply_to_slopes<R: Real>(map: &[[R; SLOPE_DATA]; 2], slopes: impl Fn(usize) -> [Vec4<R>; 2]) -> [Vec4<R>; 2] {
    let mut sums = [Vec4::splat(map[0][0].zero()); 2];
    for member in 0..SLOPE_DATA / 2 {
        for (axis, slope) in slopes(member).into_iter().enumerate() {
            for (sum, row) in sums.iter_mut().zip(map) {
                *sum = slope.mul_add(row[2 * member + axis], *sum);
            }
        }
    }
    sums
}

/// Two variables at a time, which are half of each row that is gathered.
#[inline(always)]
fn apply_to_ring_pair<R: Real, const FIRST: usize>(
    map: &[[R; RING_DATA]; 4],
    average: Vec4<R>,
    ring: &impl Fn(usize) -> [Vec4<R>; 3],
) -> [[R; 4]; 2] {
    let mut sums = [[average.0.zero(); 4]; 2];
    for member in 0..RING_DATA / 3 {
        let [other, d_x, d_y] = ring(member);
        for (k, datum) in [other - average, d_x, d_y].iter().enumerate() {
            for (term, row) in map.iter().enumerate() {
                sums[0][term] = datum.to_array()[FIRST].mul_add(row[3 * member + k], sums[0][term]);
                sums[1][term] = datum.to_array()[FIRST + 1].mul_add(row[3 * member + k], sums[1][term]);
            }
        }
    }
    sums
}

/// The same for the outer ring, whose data are too many to copy. `ring` gives a member's average and slopes.
#[inline(always)]
pub fn apply_to_ring<R: Real>(
    map: &[[R; RING_DATA]; 4],
    average: Vec4<R>,
    ring: impl Fn(usize) -> [Vec4<R>; 3],
) -> [Vec4<R>; 4] {
    let ([a, b], [c, d]) =
        (apply_to_ring_pair::<_, 0>(map, average, &ring), apply_to_ring_pair::<_, 2>(map, average, &ring));
    join([a, b, c, d])
}
