//! Prefetches memory a pack or two before it is needed. A kernel reads in bursts between long runs
//! of arithmetic, a pattern that x86 processors do not fetch ahead by themselves.

use fearless_simd::Simd;
use std::ops::Range;

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn lines(sse2: Sse2, start: *const i8, bytes: usize) {
        for line in 0..bytes.div_ceil(64) {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(start.wrapping_add(64 * line));
        }
    }
);

/// Prefetches one of `parts` equal parts of `items[run]`. A prefetch cannot fault, so a run past the end is harmless.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub fn part<S: Simd, T>(simd: S, items: &[T], run: Range<usize>, [part, parts]: [usize; 2]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = simd.level().as_sse2() {
        let bytes = (size_of::<T>() * (run.end - run.start)).div_ceil(parts);
        lines(sse2, items.as_ptr().wrapping_add(run.start).cast::<i8>().wrapping_add(part * bytes), bytes);
    }
}
