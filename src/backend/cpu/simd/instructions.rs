//! The instruction sets that the kernels are compiled for, and the choice among them at run time.

use super::lanes::{Doubles, InstructionSet, Lanes, Singles};
use crate::backend::Precision;
use fearless_simd::Level;

macro_rules! sets {
    ($($set:ident $name:literal $tuned:literal),*) => {$(
        impl InstructionSet for fearless_simd::$set {
            const NAME: &'static str = $name;
            const TUNED: bool = $tuned && !cfg!(any(quick_build, test));
        }
    )*};
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
sets!(Avx512 "AVX-512" true, Avx2 "AVX2" true, Sse2 "SSE2" false);
#[cfg(target_arch = "aarch64")]
sets!(Neon "NEON" true);
#[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
sets!(Fallback "scalar" false);

/// Work that is written once for any [`Lanes`].
pub trait Job {
    type Output;
    /// `simd` is the SIMD token: a vector of zeros, whose type selects the instruction set and the precision.
    fn run<R: Lanes>(self, simd: R) -> Self::Output;
}

/// Runs a job with AVX2 where this processor has it, or else with the target's baseline. Each further set compiles
/// every kernel again, so AVX-512 serves only f64, the CPU's default. It gives the same bits as AVX2.
/// The unit tests compile only the general kernels of AVX2 or NEON. `tests/instruction_sets.rs` checks the others.
pub fn dispatch<J: Job>(level: Level, precision: Precision, job: J) -> Option<J::Output> {
    fn with<S: InstructionSet, J: Job>(simd: S, precision: Precision, job: J) -> J::Output {
        match precision {
            Precision::F32 => job.run(Singles::new(simd)),
            Precision::F64 => job.run(Doubles::new(simd)),
        }
    }
    #[cfg(all(target_arch = "x86_64", not(any(quick_build, test))))]
    if let (Some(avx512), Precision::F64) = (level.as_avx512(), precision) {
        return Some(job.run(super::lanes::WideDoubles::new(avx512)));
    }
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    return match level.as_avx2() {
        Some(avx2) => Some(with(avx2, precision, job)),
        #[cfg(any(quick_build, test))]
        None => None,
        // Vectors wider than SSE2's own would double the code of its kernels, and so the time to compile them.
        #[cfg(not(any(quick_build, test)))]
        None => level.as_sse2().map(|sse2| match precision {
            Precision::F32 => job.run(super::lanes::NarrowSingles::new(sse2)),
            Precision::F64 => job.run(super::lanes::NarrowDoubles::new(sse2)),
        }),
    };
    #[cfg(target_arch = "aarch64")]
    return level.as_neon().map(|neon| with(neon, precision, job));
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
    return Some(with(fearless_simd::Fallback::new(), precision, job));
}
