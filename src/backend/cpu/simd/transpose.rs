//! Transposes between one row of four numbers per lane and four SIMD vectors.
//!
//! AVX2 shuffles are fast only within 128-bit halves, so its versions pair the rows first.
//! Elsewhere the vectors are 128 bits wide underneath, and the compiler finds the shuffles.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f64x4};

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use bytemuck::cast;
    use std::arch::x86_64::*;

    fearless_simd::kernel!(
        #[inline(always)]
        fn halves(avx2: Avx2, v: [__m256; 4]) -> [__m256; 4] {
            let (a, b) = (_mm256_unpacklo_ps(v[0], v[1]), _mm256_unpackhi_ps(v[0], v[1]));
            let (c, d) = (_mm256_unpacklo_ps(v[2], v[3]), _mm256_unpackhi_ps(v[2], v[3]));
            [
                _mm256_shuffle_ps::<0x44>(a, c),
                _mm256_shuffle_ps::<0xee>(a, c),
                _mm256_shuffle_ps::<0x44>(b, d),
                _mm256_shuffle_ps::<0xee>(b, d),
            ]
        }
    );

    fearless_simd::kernel!(
        #[inline(always)]
        pub fn split_singles(avx2: Avx2, rows: [[f32; 4]; 8]) -> [[f32; 8]; 4] {
            let r: [__m128; 8] = cast(rows);
            let paired = [
                _mm256_set_m128(r[4], r[0]),
                _mm256_set_m128(r[5], r[1]),
                _mm256_set_m128(r[6], r[2]),
                _mm256_set_m128(r[7], r[3]),
            ];
            cast(halves(avx2, paired))
        }
    );

    #[inline(always)]
    pub fn join_singles(avx2: fearless_simd::Avx2, vectors: [[f32; 8]; 4]) -> [[f32; 4]; 8] {
        let r: [[f32; 4]; 8] = cast(halves(avx2, cast(vectors)));
        [r[0], r[2], r[4], r[6], r[1], r[3], r[5], r[7]]
    }

    fearless_simd::kernel!(
        #[inline(always)]
        pub fn doubles(avx2: Avx2, rows: [[f64; 4]; 4]) -> [[f64; 4]; 4] {
            let r: [__m128d; 8] = cast(rows);
            let (a, b) = (_mm256_set_m128d(r[4], r[0]), _mm256_set_m128d(r[6], r[2]));
            let (c, d) = (_mm256_set_m128d(r[5], r[1]), _mm256_set_m128d(r[7], r[3]));
            cast([
                _mm256_unpacklo_pd(a, b),
                _mm256_unpackhi_pd(a, b),
                _mm256_unpacklo_pd(c, d),
                _mm256_unpackhi_pd(c, d),
            ])
        }
    );
}

#[cfg(all(target_arch = "x86_64", not(any(quick_build, test))))]
pub use avx512::{join_wide_doubles, split_wide_doubles};

#[cfg(all(target_arch = "x86_64", not(any(quick_build, test))))]
mod avx512 {
    use bytemuck::cast;
    use fearless_simd::f64x8;
    use fearless_simd::prelude::*;
    use std::arch::x86_64::*;

    fearless_simd::kernel!(
        #[inline(always)]
        fn halves(avx512: Avx512, v: [__m512d; 4]) -> [__m512d; 4] {
            let (a, b) = (_mm512_unpacklo_pd(v[0], v[1]), _mm512_unpackhi_pd(v[0], v[1]));
            let (c, d) = (_mm512_unpacklo_pd(v[2], v[3]), _mm512_unpackhi_pd(v[2], v[3]));
            let (low, high) =
                (_mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13), _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15));
            [
                _mm512_permutex2var_pd(a, low, c),
                _mm512_permutex2var_pd(b, low, d),
                _mm512_permutex2var_pd(a, high, c),
                _mm512_permutex2var_pd(b, high, d),
            ]
        }
    );

    fearless_simd::kernel!(
        #[inline(always)]
        fn split(avx512: Avx512, rows: [[f64; 4]; 8]) -> [[f64; 8]; 4] {
            let r: [__m256d; 8] = cast(rows);
            let paired = [
                _mm512_insertf64x4::<1>(_mm512_castpd256_pd512(r[0]), r[4]),
                _mm512_insertf64x4::<1>(_mm512_castpd256_pd512(r[1]), r[5]),
                _mm512_insertf64x4::<1>(_mm512_castpd256_pd512(r[2]), r[6]),
                _mm512_insertf64x4::<1>(_mm512_castpd256_pd512(r[3]), r[7]),
            ];
            cast(halves(avx512, paired))
        }
    );

    #[inline(always)]
    pub fn split_wide_doubles<S: Simd>(simd: S, rows: [[f64; 4]; 8]) -> [f64x8<S>; 4] {
        let [a, b, c, d] = match simd.level().as_avx512() {
            Some(token) => split(token, rows),
            None => super::plain(rows),
        };
        [a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), d.simd_into(simd)]
    }

    #[inline(always)]
    pub fn join_wide_doubles<S: Simd>(simd: S, [a, b, c, d]: [f64x8<S>; 4]) -> [[f64; 4]; 8] {
        let Some(token) = simd.level().as_avx512() else { return super::plain([*a, *b, *c, *d]) };
        let r: [[f64; 4]; 8] = cast(halves(token, cast([*a, *b, *c, *d])));
        [r[0], r[2], r[4], r[6], r[1], r[3], r[5], r[7]]
    }
}

#[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), not(any(quick_build, test))))]
pub use sse2::{join_narrow_doubles, join_narrow_singles, split_narrow_doubles, split_narrow_singles};

#[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), not(any(quick_build, test))))]
mod sse2 {
    use super::plain;
    use fearless_simd::prelude::*;
    use fearless_simd::{f32x4, f64x2};

    #[inline(always)]
    pub fn split_narrow_singles<S: Simd>(simd: S, rows: [[f32; 4]; 4]) -> [f32x4<S>; 4] {
        let [a, b, c, d] = plain(rows);
        [a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), d.simd_into(simd)]
    }

    #[inline(always)]
    pub fn join_narrow_singles<S: Simd>(_: S, [a, b, c, d]: [f32x4<S>; 4]) -> [[f32; 4]; 4] {
        plain([*a, *b, *c, *d])
    }

    #[inline(always)]
    pub fn split_narrow_doubles<S: Simd>(simd: S, [first, second]: [[f64; 4]; 2]) -> [f64x2<S>; 4] {
        let [a, b, c, d] = [[first[0], second[0]], [first[1], second[1]], [first[2], second[2]], [first[3], second[3]]];
        [a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), d.simd_into(simd)]
    }

    #[inline(always)]
    pub fn join_narrow_doubles<S: Simd>(_: S, [a, b, c, d]: [f64x2<S>; 4]) -> [[f64; 4]; 2] {
        [[a[0], b[0], c[0], d[0]], [a[1], b[1], c[1], d[1]]]
    }
}

#[inline(always)]
fn plain<T: Copy, const A: usize, const B: usize>(rows: [[T; A]; B]) -> [[T; B]; A] {
    let mut columns = [[rows[0][0]; B]; A];
    for (i, row) in rows.iter().enumerate() {
        for (j, &value) in row.iter().enumerate() {
            columns[j][i] = value;
        }
    }
    columns
}

/// Transposes with AVX2 where that is the instruction set, and otherwise with `plain`. The compiler makes the choice.
macro_rules! transposed {
    ($simd:expr, $function:ident, $rows:expr) => {{
        #[cfg(target_arch = "x86_64")]
        let result = match $simd.level().as_avx2() {
            Some(token) => avx2::$function(token, $rows),
            None => plain($rows),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let (result, _) = (plain($rows), $simd);
        result
    }};
}

#[inline(always)]
pub fn split_singles<S: Simd>(simd: S, rows: [[f32; 4]; 8]) -> [f32x8<S>; 4] {
    let [a, b, c, d] = transposed!(simd, split_singles, rows);
    [a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), d.simd_into(simd)]
}

#[inline(always)]
pub fn join_singles<S: Simd>(simd: S, [a, b, c, d]: [f32x8<S>; 4]) -> [[f32; 4]; 8] {
    transposed!(simd, join_singles, [*a, *b, *c, *d])
}

#[inline(always)]
pub fn split_doubles<S: Simd>(simd: S, rows: [[f64; 4]; 4]) -> [f64x4<S>; 4] {
    let [a, b, c, d] = transposed!(simd, doubles, rows);
    [a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), d.simd_into(simd)]
}

#[inline(always)]
pub fn join_doubles<S: Simd>(simd: S, [a, b, c, d]: [f64x4<S>; 4]) -> [[f64; 4]; 4] {
    transposed!(simd, doubles, [*a, *b, *c, *d])
}
