//! The shaders' entry points, and how much of a block each one covers.

use super::layout::{WIDE_WORKGROUP, WORKGROUP};
use super::memory::Resident;

/// The shaders' `STAGE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Phase {
    Settle,
    First,
    Second,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kernel {
    Reconstruct,
    Evolve,
    Boundary,
    Update,
    Settle,
    Import,
    Export,
    ReduceRates,
    Tick,
    Assemble,
    Factor,
    /// Restricts the flow and the residual to one multigrid level.
    Restrict(usize),
    AssembleAggregates,
    SweepRegions(usize),
    /// Sweeps the lines of one colour.
    Sweep(usize),
    /// Does every sweep of every colour, in one workgroup.
    AllSweeps,
    RelaxAverages,
    RelaxSlopes,
    ImportIncrements,
    ExportIncrements,
}

/// A kernel as it is compiled: for one phase, and for first order or the case's own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Variant {
    pub entry: &'static str,
    /// Whether the kernel's invocations read each other's writes to `work` across a storage barrier.
    pub has_barrier: bool,
    phase: Phase,
    first_order: bool,
}

impl Variant {
    pub fn constants(self) -> [(&'static str, f64); 2] {
        [("STAGE", f64::from(self.phase as u8)), ("FIRST_ORDER", f64::from(self.first_order))]
    }

    /// The pipeline's name, such as `update_cells.second`.
    pub fn name(self) -> String {
        let order = if self.first_order { "-at-first-order" } else { "" };
        format!("{}.{}{order}", self.entry, format!("{:?}", self.phase).to_lowercase())
    }
}

impl Kernel {
    fn entry(self) -> &'static str {
        match self {
            Kernel::Reconstruct => "reconstruct_cells",
            Kernel::Evolve => "evolve_faces",
            Kernel::Boundary => "evolve_edges",
            Kernel::Update => "update_cells",
            Kernel::Settle => "settle_cells",
            Kernel::Import => "import_halo",
            Kernel::Export => "export_halo",
            Kernel::ReduceRates => "reduce_rates",
            Kernel::Tick => "tick",
            Kernel::Assemble => "assemble_cells",
            Kernel::Factor => "factor_lines",
            Kernel::Restrict(_) => "restrict_level",
            Kernel::AssembleAggregates => "assemble_aggregates",
            Kernel::SweepRegions(_) => "sweep_regions",
            Kernel::Sweep(_) => "sweep_lines",
            Kernel::AllSweeps => "sweep_all_lines",
            Kernel::RelaxAverages => "relax_averages",
            Kernel::RelaxSlopes => "relax_slopes",
            Kernel::ImportIncrements => "import_increments",
            Kernel::ExportIncrements => "export_increments",
        }
    }

    pub fn variant(self, phase: Phase, first_order: bool) -> Variant {
        use Kernel::*;
        let depends_on_order = matches!(self, Reconstruct | Evolve | Boundary | Tick | Assemble | AssembleAggregates);
        let phase = if matches!(self, ReduceRates | Tick) { Phase::Settle } else { phase };
        Variant {
            entry: self.entry(),
            has_barrier: self.has_barrier(),
            phase,
            first_order: first_order && depends_on_order,
        }
    }

    /// The kernel's place among the timed [`KERNELS`](crate::backend::KERNELS).
    pub fn timing(self) -> usize {
        let timed = [Kernel::Reconstruct, Kernel::Evolve, Kernel::Boundary, Kernel::Update];
        timed.iter().position(|&kernel| kernel == self).unwrap_or(timed.len())
    }

    /// The index in `Resident::runs` of the span that the kernel covers.
    pub fn run(self, resident: &Resident) -> usize {
        match self {
            Kernel::Sweep(colour) => colour,
            Kernel::Restrict(level) => resident.layout.line_colours as usize + 2 * level,
            Kernel::SweepRegions(level) => resident.layout.line_colours as usize + 2 * level + 1,
            _ => 0,
        }
    }

    fn has_barrier(self) -> bool {
        matches!(self, Kernel::SweepRegions(_) | Kernel::AllSweeps)
    }

    pub fn workgroup_size(self) -> u32 {
        (if self.has_barrier() { WIDE_WORKGROUP } else { WORKGROUP }) as u32
    }

    pub fn workgroups(self, resident @ Resident { layout, runs, .. }: &Resident) -> u32 {
        let invocations = match self {
            Kernel::Reconstruct | Kernel::Assemble => layout.reconstructed,
            Kernel::Evolve => layout.faces,
            Kernel::Boundary => layout.edges,
            Kernel::Update | Kernel::Settle | Kernel::RelaxAverages | Kernel::RelaxSlopes => layout.owned,
            Kernel::Factor => layout.lines,
            Kernel::AssembleAggregates => layout.aggregates,
            Kernel::Sweep(_) | Kernel::Restrict(_) => runs[self.run(resident)].count,
            Kernel::SweepRegions(_) => return runs[self.run(resident)].count,
            Kernel::Import | Kernel::ImportIncrements => layout.imports,
            Kernel::Export | Kernel::ExportIncrements => layout.exports,
            Kernel::ReduceRates | Kernel::Tick | Kernel::AllSweeps => 1,
        };
        invocations.div_ceil(self.workgroup_size())
    }
}
