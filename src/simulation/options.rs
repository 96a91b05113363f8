//! Where and how precisely a case runs.

use crate::backend::audit::Audit;
use crate::backend::communicator::Communicator;
use crate::backend::gpu::adapter::{Adapter, INSTALL_ADVICE, adapters};
use crate::backend::gpu::device::Device;
use crate::backend::gpu::{Faults, memory::Limits};
use crate::backend::{self, Precision, cpu, gpu};
use crate::case::Spec;
use crate::error::{Error, Result};
use crate::memory::Budget;
use crate::problem::Problem;
use rayon::ThreadPool;
use std::sync::Arc;

/// What a run holds for each cell beside its backend: the mesh, a snapshot, and the results as they are made.
const HOST_BYTES: usize = 240;
/// What drawing a picture takes, over the square of its size.
const PICTURE_BYTES: u64 = 32;
/// What a probe and a wall take for a hundred rows of history, in all their copies and in the checkpoint's header.
const PROBE_BYTES: u64 = 24 << 10;
const WALL_BYTES: u64 = 96 << 10;
/// What a GPU's driver takes to compile the shaders and to stage uploads.
const DRIVER_BYTES: u64 = 160 << 20;

/// A smaller mesh leaves most of a GPU idle, and the CPU is done before the shaders have paid for their compiling.
/// An implicit run has few steps, and each line is the work of one invocation. These are estimates, not timings.
const FEWEST_GPU_CELLS: usize = 20_000;
const FEWEST_IMPLICIT_GPU_CELLS: usize = 100_000;

/// Which backend to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// A sound hardware GPU for a large mesh in f32, or else the CPU.
    #[default]
    Auto,
    /// A GPU, or else a software adapter.
    Gpu,
    /// The CPU.
    Cpu,
}

/// The command line's choices of device. Start from [`Options::default`] and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Which backend to use.
    pub backend: Backend,
    /// Part of an adapter's name, as `cgks devices` prints it.
    pub adapter: Option<String>,
    /// By default f64 on the CPU, and on a GPU f32 unless the flow is too fast or too slow for it.
    pub precision: Option<Precision>,
    /// By default one for each core that this process has to itself.
    pub threads: Option<usize>,
    pub(crate) world: Communicator,
    pub(crate) trial: Trial,
}

/// Ways for tests to reach paths that small meshes and this processor would not.
#[derive(Clone, Copy, Default)]
pub struct Trial {
    pub block_cells: Option<usize>,
    pub baseline_instructions: bool,
    pub forerunner_cells: Option<usize>,
    pub limits: Limits,
    pub faults: Faults,
    /// Makes a software adapter pass for a discrete GPU in every respect.
    pub as_hardware: bool,
}

/// The options, resolved against this machine.
pub struct Engine {
    pub adapter: Option<Adapter>,
    pub precision: Precision,
    pub pool: Arc<ThreadPool>,
}

impl Options {
    pub(crate) fn engine(&self) -> Result<Engine> {
        let adapter = self.adapter()?;
        let precision = self.precision.unwrap_or(if adapter.is_some() { Precision::F32 } else { Precision::F64 });
        let threads = self.threads.unwrap_or_else(|| self.world.own_cores()).max(1);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        Ok(Engine {
            adapter,
            precision,
            pool: Arc::new(pool.map_err(|cause| Error::other(format!("cannot start {threads} threads: {cause}")))?),
        })
    }

    /// Whether the choice of a GPU or the CPU is left open.
    pub(crate) fn is_auto(&self) -> bool {
        self.backend == Backend::Auto && self.adapter.is_none()
    }

    /// Whether the choice is open, and this mesh is too small for a GPU.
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
        // One GPU may appear under two interfaces. Ranks on a machine take turns among those like the best.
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
        (self.adapter, self.precision) = (None, options.precision.unwrap_or(Precision::F64));
    }

    pub fn description(&self) -> String {
        let device = self
            .adapter
            .as_ref()
            .map_or_else(|| cpu::describe(self.pool.current_num_threads(), self.precision), Adapter::description);
        format!("{} on {device}", self.precision)
    }

    /// What a run of this case takes of the host's memory, from measured peaks.
    pub fn budget(&self, room: Budget, spec: &Spec, ranks: usize) -> Budget {
        let single = match self.adapter.as_ref().map(|adapter| adapter.info.device_type) {
            None => 620,
            Some(wgpu::DeviceType::DiscreteGpu) => 100,
            Some(_) => 830,
        };
        let (bytes, remedy) = match self.precision {
            Precision::F32 => (single, "use fewer cells, pictures or probes"),
            Precision::F64 => {
                (2 * single, "use fewer cells, pictures or probes, or --precision f32, which nearly halves the need")
            }
        };
        let explicit = if spec.settings.order == 4 { bytes * 5 / 3 } else { bytes };
        let stepping = if spec.settings.implicit { explicit + bytes * 2 / 3 } else { explicit };
        let pictures = spec.output.pictures.iter().map(|picture| PICTURE_BYTES * u64::from(picture.size).pow(2));
        let histories = PROBE_BYTES * spec.output.probes.len() as u64 + WALL_BYTES * spec.boundaries.len() as u64;
        room.for_job(
            pictures.chain(self.adapter.as_ref().map(|_| DRIVER_BYTES)).sum::<u64>() + histories,
            HOST_BYTES + stepping / ranks,
            remedy,
        )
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
                let level = if trial.baseline_instructions {
                    fearless_simd::Level::baseline()
                } else {
                    fearless_simd::Level::new()
                };
                cpu::Setup { problem, pool: self.pool.clone(), world, block_cells: trial.block_cells }
                    .build(level, self.precision)
            }
        }
    }
}
