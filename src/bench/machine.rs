//! A device's measured peak of arithmetic, and its memory bandwidth.

use crate::backend::Precision;
use crate::backend::cpu::simd::instructions::{Job, dispatch};
use crate::backend::cpu::simd::lanes::Lanes;
use crate::backend::gpu::codegen::shader::peak_probes;
use crate::backend::gpu::device::Device;
use crate::error::Result;
use crate::simulation::Options;
use rayon::ThreadPool;
use rayon::prelude::*;
use std::hint::black_box;
use std::time::Instant;

/// Two arrays of this size are far beyond any cache.
const STREAM_BYTES: usize = 120 << 20;

/// A device's peak rates, in operations and bytes per second.
pub struct Peaks {
    pub operations: f64,
    pub bytes: f64,
}

/// The best rate of a few tries at `amount` of work.
fn best_rate(amount: usize, mut work: impl FnMut() -> Result<()>) -> Result<f64> {
    (0..5).try_fold(0f64, |best, _| {
        let started = Instant::now();
        work().map(|()| best.max(amount as f64 / started.elapsed().as_secs_f64()))
    })
}

impl Peaks {
    pub fn measure(options: &Options) -> Result<Peaks> {
        let engine = options.engine()?;
        let Some(adapter) = &engine.adapter else {
            let operations = dispatch(fearless_simd::Level::new(), engine.precision, Chains(&engine.pool));
            return Ok(Peaks { operations: operations.unwrap_or(Ok(f64::NAN))?, bytes: host_bandwidth(&engine.pool)? });
        };
        let peaks = on_gpu(&Device::new(adapter)?, engine.precision)?;
        // A software adapter's memory is the host's, however slowly it reads a buffer.
        Ok(if adapter.is_software() { Peaks { bytes: host_bandwidth(&engine.pool)?, ..peaks } } else { peaks })
    }
}

fn host_bandwidth(pool: &ThreadPool) -> Result<f64> {
    let (source, mut target) = (vec![1u64; STREAM_BYTES / 8], vec![1u64; STREAM_BYTES / 8]);
    let add = |(sums, terms): (&mut [u64], &[u64])| sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    best_rate(3 * STREAM_BYTES, || {
        pool.install(|| black_box(&mut target).par_chunks_mut(1 << 20).zip(source.par_chunks(1 << 20)).for_each(add));
        Ok(())
    })
}

/// The CPU's arithmetic probe: every thread runs enough independent multiply-adds to hide their latency.
struct Chains<'a>(&'a ThreadPool);

impl Job for Chains<'_> {
    type Output = Result<f64>;

    fn run<R: Lanes>(self, simd: R) -> Result<f64> {
        const CHAINS: usize = 12;
        const TURNS: usize = 10_000_000;
        let spin = || {
            simd.vectorize(
                #[inline(always)]
                || {
                    let (mut sums, factor) = (black_box([simd; CHAINS]), black_box(simd + 0.5));
                    for _ in 0..TURNS {
                        for sum in &mut sums {
                            *sum = sum.mul_add(factor, factor);
                        }
                    }
                    black_box(sums);
                },
            );
        };
        best_rate(2 * CHAINS * TURNS * R::WIDTH * self.0.current_num_threads(), || {
            self.0.broadcast(|_| spin());
            Ok(())
        })
    }
}

fn on_gpu(device: &Device, precision: Precision) -> Result<Peaks> {
    const INVOCATIONS: usize = 256;
    const OPERATIONS: usize = 512 * 4 * 4 * 4 * 2;
    let module = device.module(&peak_probes(precision))?;
    let buffers = [device.storage(STREAM_BYTES), device.storage(STREAM_BYTES)];
    let all_groups = STREAM_BYTES / (INVOCATIONS * if precision == Precision::F32 { 16 } else { 32 });
    let stream = device.launcher(&module, "stream", &[], &buffers);
    let spin = device.launcher(&module, "spin", &[], &buffers);
    // The dispatch grows until its own time outweighs that of submitting it.
    let mut groups = 16;
    while 4 * groups <= all_groups && best_rate(1, || spin(groups as u32))? > 50.0 {
        groups *= 4;
    }
    Ok(Peaks {
        operations: best_rate(OPERATIONS * INVOCATIONS * groups, || spin(groups as u32))?,
        bytes: best_rate(3 * STREAM_BYTES, || stream(all_groups as u32))?,
    })
}
