//! The choice of a device, a precision and threads from the options, and the backend that is built on them.

use crate::backend;
use crate::backend::audit::Audit;
use crate::backend::gpu::device::Device;
use crate::backend::gpu::device::adapter::{Adapter, INSTALL_ADVICE, adapters};
use crate::backend::{Precision, cpu, gpu};
use crate::case::Spec;
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::simulation::options::{Backend, Options, Trial};
use rayon::ThreadPool;
use std::sync::Arc;

/// The fewest cells per rank for which `auto` takes a GPU: a smaller mesh leaves most of it idle, and does not repay
/// compiling the shaders. An implicit run needs more, since it has few steps and each line is the work of one
/// invocation. Both are estimates, not timings.
const FEWEST_GPU_CELLS: usize = 20_000;
const FEWEST_IMPLICIT_GPU_CELLS: usize = 100_000;

/// A test sets this variable to run the kernels of the target's baseline instruction set on any processor.
const BASELINE_VARIABLE: &str = "CGKS_TEST_BASELINE_INSTRUCTIONS";

/// The device, precision and thread pool that the options select on the host.
pub struct Engine {
    pub adapter: Option<Adapter>,
    pub precision: Precision,
    pub pool: Arc<ThreadPool>,
}

impl Options {
    pub(crate) fn engine(&self) -> Result<Engine> {
        let adapter = self.adapter()?;
        let precision = self.precision_on(adapter.as_ref());
        let threads = self.threads.unwrap_or_else(|| self.world.own_cores()).max(1);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        Ok(Engine {
            adapter,
            precision,
            pool: Arc::new(pool.map_err(|cause| Error::other(format!("cannot start {threads} threads: {cause}")))?),
        })
    }

    /// The precision that was asked for, or else f32 on an adapter and f64 on the CPU.
    fn precision_on(&self, adapter: Option<&Adapter>) -> Precision {
        self.precision.unwrap_or(if adapter.is_some() { Precision::F32 } else { Precision::F64 })
    }

    /// Whether the choice of a GPU or the CPU is left open.
    pub(crate) fn is_auto(&self) -> bool {
        self.backend == Backend::Auto && self.adapter.is_none()
    }

    /// Whether the choice of backend is left open, and a mesh of this many cells is too small for a GPU.
    pub(crate) fn prefers_cpu(&self, spec: &Spec, cells: usize) -> bool {
        let fewest = if spec.settings.implicit { FEWEST_IMPLICIT_GPU_CELLS } else { FEWEST_GPU_CELLS };
        self.is_auto() && cells / self.world.ranks() < fewest
    }

    fn adapter(&self) -> Result<Option<Adapter>> {
        if self.backend == Backend::Cpu {
            return match self.adapter {
                Some(_) => Err(Error::input("--adapter contradicts --backend cpu")),
                None => Ok(None),
            };
        }
        // A laptop's GPU takes some twenty times as long in f64, which is slower than its CPU.
        if self.is_auto() && self.precision == Some(Precision::F64) {
            return Ok(None);
        }
        let mut adapters = adapters(self.trial.as_hardware);
        let present: Vec<String> = adapters.iter().map(Adapter::description).collect();
        if let Some(name) = &self.adapter {
            adapters.retain(|adapter| adapter.description().to_lowercase().contains(&name.to_lowercase()));
            if adapters.is_empty() && !present.is_empty() {
                return Err(Error::input(format!("no adapter matches \"{name}\""))
                    .help(format!("there are: {}", present.join("; "))));
            }
        }
        let insists = !self.is_auto();
        adapters.retain(|adapter| {
            adapter.supports(self.precision.unwrap_or(Precision::F32)) && (insists || !adapter.is_software())
        });
        // One GPU may appear under two graphics APIs, so a node's ranks are dealt only the adapters that have the best
        // one's API and device type.
        let Some(best) = adapters.first().map(|adapter| adapter.info.clone()) else {
            return match (insists, present.is_empty()) {
                (false, _) => Ok(None),
                (true, true) => {
                    Err(Error::other("no GPU adapter was found").help(INSTALL_ADVICE).help("or use --backend cpu"))
                }
                (true, false) => {
                    Err(Error::input("this adapter has no f64").help("use --precision f32, or --backend cpu"))
                }
            };
        };
        adapters.retain(|adapter| (adapter.info.backend, adapter.info.device_type) == (best.backend, best.device_type));
        Ok(Some(adapters.swap_remove(self.world.on_node().0 % adapters.len())))
    }
}

impl Engine {
    pub fn leave_gpu(&mut self, options: &Options) {
        (self.adapter, self.precision) = (None, options.precision_on(None));
    }

    pub fn description(&self) -> String {
        let device = self
            .adapter
            .as_ref()
            .map_or_else(|| cpu::describe(self.pool.current_num_threads(), self.precision), Adapter::description);
        format!("{} on {device}", self.precision)
    }

    pub fn build(&self, problem: Arc<Problem>, options: &Options) -> Result<Box<dyn backend::Backend>> {
        let (world, trial) = (options.world.clone(), options.trial);
        match &self.adapter {
            Some(adapter) => {
                let audit = || Audit::new(&problem, self.precision, self.pool.clone());
                let audit = (!adapter.is_software()).then(audit).transpose()?;
                let Trial { limits, faults, .. } = trial;
                self.pool.install(|| {
                    gpu::build(Device::new(adapter)?, problem, self.precision, world, limits, faults, audit)
                })
            }
            None => {
                let level = if std::env::var_os(BASELINE_VARIABLE).is_some() {
                    fearless_simd::Level::baseline()
                } else {
                    fearless_simd::Level::new()
                };
                cpu::Builder { problem, pool: self.pool.clone(), world, block_cells: trial.block_cells }
                    .build(level, self.precision)
            }
        }
    }
}
