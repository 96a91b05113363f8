//! The pipelines, and the dispatches that wait for a submission.

use super::device::Device;
use super::layout::{RATE_GROUPS, WORKGROUP};
use super::memory::{Memory, Resident};
use super::source::Source;
use crate::error::Result;
use std::collections::HashMap;
use wgpu::{BindGroupLayout, ComputePipeline};

/// The search for the time step gives an invocation at least this many cells, to outweigh the reduction.
const RATES_PER_INVOCATION: u32 = 8;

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
    Import,
    Ghosts,
    Export,
    ScanRates,
    ReduceRates,
    Tick,
    Assemble,
    Factor,
    /// For the lines of one colour.
    Sweep(usize),
    RelaxAverages,
    RelaxSlopes,
    ImportIncrements,
    ExportIncrements,
}

impl Kernel {
    pub fn entry(self) -> &'static str {
        match self {
            Kernel::Reconstruct => "reconstruct_cells",
            Kernel::Evolve => "evolve_faces",
            Kernel::Boundary => "evolve_edges",
            Kernel::Update => "update_cells",
            Kernel::Import => "import_halo",
            Kernel::Ghosts => "fill_ghosts",
            Kernel::Export => "export_halo",
            Kernel::ScanRates => "scan_rates",
            Kernel::ReduceRates => "reduce_rates",
            Kernel::Tick => "tick",
            Kernel::Assemble => "assemble_cells",
            Kernel::Factor => "factor_lines",
            Kernel::Sweep(_) => "sweep_lines",
            Kernel::RelaxAverages => "relax_averages",
            Kernel::RelaxSlopes => "relax_slopes",
            Kernel::ImportIncrements => "import_increments",
            Kernel::ExportIncrements => "export_increments",
        }
    }

    /// Its place among [`KERNELS`](crate::backend::KERNELS).
    fn timing(self) -> usize {
        let timed = [Kernel::Reconstruct, Kernel::Evolve, Kernel::Boundary, Kernel::Update];
        timed.iter().position(|&kernel| kernel == self).unwrap_or(timed.len())
    }

    fn depends_on_order(self) -> bool {
        matches!(self, Kernel::Reconstruct | Kernel::Evolve | Kernel::Boundary | Kernel::Tick | Kernel::Assemble)
    }

    fn invocations(self, Resident { layout, colours, .. }: &Resident) -> u32 {
        match self {
            Kernel::Reconstruct | Kernel::Assemble => layout.reconstructed,
            Kernel::Evolve => layout.faces,
            Kernel::Boundary | Kernel::Ghosts => layout.edges,
            Kernel::Update | Kernel::RelaxAverages | Kernel::RelaxSlopes => layout.owned,
            Kernel::Factor => layout.lines,
            Kernel::Sweep(colour) => colours[colour],
            Kernel::Import | Kernel::ImportIncrements => layout.imports,
            Kernel::Export | Kernel::ExportIncrements => layout.exports,
            Kernel::ScanRates => layout.owned.div_ceil(RATES_PER_INVOCATION).min((RATE_GROUPS * WORKGROUP) as u32),
            Kernel::ReduceRates | Kernel::Tick => 1,
        }
    }
}

/// A kernel as it is compiled: for one phase, and for first order or the case's own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Variant(Kernel, Phase, bool);

struct Dispatch {
    variant: Variant,
    block: usize,
    invocations: u32,
}

/// A submission holds about this many invocations: a tenth of a second on a weak integrated GPU.
const SUBMISSION_INVOCATIONS: u32 = 4_000_000;

/// Collects dispatches and submits them in short runs.
pub struct Kernels {
    module: wgpu::ShaderModule,
    layout: wgpu::PipelineLayout,
    pipelines: HashMap<Variant, ComputePipeline>,
    pending: Vec<Dispatch>,
    /// While set, each submission is timed, and its seconds are added here by kernel.
    pub timings: Option<[f64; 5]>,
}

impl Kernels {
    pub fn new(device: &Device, bindings: &BindGroupLayout, source: &Source) -> Result<Kernels> {
        let layout = wgpu::PipelineLayoutDescriptor { bind_group_layouts: &[Some(bindings)], ..Default::default() };
        let layout = device.device.create_pipeline_layout(&layout);
        Ok(Kernels {
            module: device.module(source)?,
            layout,
            pipelines: HashMap::new(),
            pending: Vec::new(),
            timings: None,
        })
    }

    pub fn queue(
        &mut self,
        device: &Device,
        memory: &Memory,
        block: usize,
        kernel: Kernel,
        phase: Phase,
        first_order: bool,
    ) -> Result<()> {
        let invocations = kernel.invocations(&memory.blocks[block]);
        if invocations == 0 {
            return Ok(());
        }
        let variant = Variant(kernel, phase, first_order && kernel.depends_on_order());
        self.pipelines.entry(variant).or_insert_with(|| {
            let colour = if let Kernel::Sweep(colour) = kernel { colour as f64 } else { 0.0 };
            let constants =
                [("STAGE", f64::from(phase as u8)), ("FIRST_ORDER", f64::from(variant.2)), ("COLOUR", colour)];
            device.pipeline(&self.module, Some(&self.layout), kernel.entry(), &constants)
        });
        let queued: u32 = self.pending.iter().map(|dispatch| dispatch.invocations).sum();
        if queued + invocations > SUBMISSION_INVOCATIONS || self.pending.len() >= 256 {
            self.submit(device, memory)?;
        }
        self.pending.push(Dispatch { variant, block, invocations });
        Ok(())
    }

    /// Cuts each waiting dispatch down to one workgroup.
    pub fn shrink_pending(&mut self) {
        self.pending.iter_mut().for_each(|dispatch| dispatch.invocations = 1);
    }

    pub fn submit(&mut self, device: &Device, memory: &Memory) -> Result<()> {
        let pending = std::mem::take(&mut self.pending);
        if pending.is_empty() {
            return Ok(());
        }
        let stamps = 2 * pending.len();
        let queries = self.timings.map(|_| {
            device.device.create_query_set(&wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count: stamps as u32,
            })
        });
        let mut encoder = device.device.create_command_encoder(&Default::default());
        // Timestamps exist only at the ends of a pass, so a timed dispatch gets a pass of its own.
        for (run, first) in pending.chunks(if queries.is_some() { 1 } else { pending.len() }).zip((0..).step_by(2)) {
            let timestamp_writes = queries.as_ref().map(|query_set| wgpu::ComputePassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: Some(first),
                end_of_pass_write_index: Some(first + 1),
            });
            let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
            for dispatch in run {
                pass.set_pipeline(&self.pipelines[&dispatch.variant]);
                pass.set_bind_group(0, &memory.blocks[dispatch.block].bindings, &[]);
                pass.dispatch_workgroups(dispatch.invocations.div_ceil(WORKGROUP as u32), 1, 1);
            }
        }
        let (Some(queries), Some(timings)) = (queries, &mut self.timings) else {
            device.queue.submit([encoder.finish()]);
            return Ok(());
        };
        let resolved = device.buffer(8 * stamps, wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC);
        encoder.resolve_query_set(&queries, 0..stamps as u32, &resolved, 0);
        device.queue.submit([encoder.finish()]);
        for (dispatch, [start, end]) in pending.iter().zip(device.read::<[u64; 2]>(&resolved, Some(0..pending.len()))?)
        {
            timings[dispatch.variant.0.timing()] +=
                end.saturating_sub(start) as f64 * f64::from(device.queue.get_timestamp_period()) * 1e-9;
        }
        Ok(())
    }
}
