//! `cgks bench`: tables in Markdown, ready to paste into a report.

use super::arguments::Bench;
use crate::backend::gpu::device::adapter::adapters;
use crate::backend::{KERNELS, Precision};
use crate::bench::{Peaks, SteadyCost, measure, steady_cost, thread_gain};
use crate::error::Result;
use crate::simulation::{Backend, Options};

const SHARED_CELLS: usize = 100_000;

pub fn bench(arguments: &Bench) -> Result<()> {
    let mut asked = arguments.device.options();
    asked.trial.limits.buffers_only = arguments.buffers;
    let backends = match asked.backend {
        Backend::Auto if asked.adapter.is_some() => vec![Backend::Gpu],
        Backend::Auto if adapters(false).is_empty() => vec![Backend::Cpu],
        Backend::Auto => vec![Backend::Cpu, Backend::Gpu],
        chosen => vec![chosen],
    };
    say!(
        "cgks {} on {} {}: Sod's problem. Times are nanoseconds for one cell over one step.\n\
         Most of its cells are smooth, and skip the nonlinear weights; \"if rough\" is for a flow whose cells are all troubled.",
        env!("CARGO_PKG_VERSION"),
        std::env::consts::ARCH,
        std::env::consts::OS
    );
    for backend in backends {
        for precision in [Precision::F32, Precision::F64]
            .into_iter()
            .filter(|&precision| asked.precision.is_none_or(|only| only == precision))
        {
            let options = Options { backend, precision: Some(precision), ..asked.clone() };
            let engine = match options.engine() {
                Ok(engine) => engine,
                Err(_) if precision == Precision::F64 && asked.precision.is_none() => continue,
                Err(error) => return Err(error),
            };
            say!("\n### {}\n", engine.description());
            table(arguments, &options)?;
            let threads = engine.pool.current_num_threads();
            if backend == Backend::Cpu && threads > 1 {
                let [low, median, high] = thread_gain(SHARED_CELLS, &options, &arguments.overrides.pairs())?;
                say!(
                    "At {SHARED_CELLS} cells, {threads} threads are {median:.2} times as fast as one \
                     (the middle half of pairs of runs: {low:.2} to {high:.2})."
                );
            }
            steady_table(&options)?;
        }
    }
    Ok(())
}

fn steady_table(options: &Options) -> Result<()> {
    let SteadyCost { cells, seconds, bytes, dispatches, ratio: [low, median, high] } = steady_cost(options)?;
    say!("\n| viscous Mach 8 cylinder, {cells} cells | time | bytes a cell | dispatches |\n|---|---:|---:|---:|");
    for (index, name) in [(1, "explicit step"), (0, "implicit iteration")] {
        say!("| {name} | {:.0} | {} | {} |", 1e9 * seconds[index], bytes[index], dispatches[index]);
    }
    say!(
        "\nAn iteration takes as long as {median:.2} steps (the middle half of pairs of runs: {low:.2} to {high:.2})."
    );
    Ok(())
}

fn table(arguments: &Bench, options: &Options) -> Result<()> {
    let peaks = Peaks::measure(options)?;
    say!(
        "| cells | M cell-steps/s | time | if rough | {} | bytes a cell | of peak | of bandwidth | set-up, s |",
        KERNELS.join(" | ")
    );
    say!("|{}", "---:|".repeat(KERNELS.len() + 8));
    let mut work = None;
    for &cells in &arguments.cells {
        let found = measure(cells as usize, options, &arguments.overrides.pairs())?;
        let kernels = (0..KERNELS.len()).map(|kernel| {
            found.kernel_seconds.map_or("n/a".to_owned(), |seconds| format!("{:.0}", 1e9 * seconds[kernel]))
        });
        say!(
            "| {} | {:.2} | {:.0} | {:.0} | {} | {:.0} | {:.0}% | {:.0}% | {:.1} |",
            found.cells,
            1e-6 / found.seconds,
            1e9 * found.seconds,
            1e9 * found.troubled_seconds,
            kernels.collect::<Vec<_>>().join(" | "),
            found.resident_bytes,
            100.0 * found.operations / found.seconds / peaks.operations,
            100.0 * found.moved_bytes / found.seconds / peaks.bytes,
            found.setup_seconds
        );
        work = Some((found.operations, found.moved_bytes));
    }
    let (operations, bytes) = work.unwrap_or_default();
    say!(
        "\nA smooth cell-step is {operations:.0} operations and moves {bytes:.0} bytes. Measured peaks: {:.0} GFLOP/s and {:.1} GB/s.",
        1e-9 * peaks.operations,
        1e-9 * peaks.bytes
    );
    Ok(())
}
