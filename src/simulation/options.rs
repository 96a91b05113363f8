//! Where and how precisely a case runs.

use crate::backend::Precision;
use crate::backend::communicator::Communicator;
use crate::backend::gpu::Faults;
use crate::backend::gpu::memory::Limits;

/// Which backend to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// A hardware GPU that passes its audit, for a large mesh in f32, or else the CPU.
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
    /// The precision. By default it is f64 on the CPU, and f32 on a GPU unless the flow is too fast or slow for that.
    pub precision: Option<Precision>,
    /// The number of threads. By default there is one for each core that this process has to itself.
    pub threads: Option<usize>,
    pub(crate) world: Communicator,
    pub(crate) trial: Trial,
}

/// Overrides that let tests reach code paths which small meshes and the host's processor would not.
#[derive(Clone, Copy, Default)]
pub struct Trial {
    pub block_cells: Option<usize>,
    pub grid_sequencing_cells: Option<usize>,
    pub limits: Limits,
    pub faults: Faults,
    /// Makes a software adapter pass for a discrete GPU in every respect.
    pub as_hardware: bool,
}
