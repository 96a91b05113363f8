//! A case's pipelines on a device, and the dispatches that wait for a submission.

use super::codegen::shader::with_coherent_work;
use super::codegen::source::Source;
use super::device::Device;
use super::device::cache::Cache;
use super::device::rows::Storage;
use super::kernels::{Kernel, Phase, Variant};
use super::layout::WORKGROUP;
use super::memory::{LAYOUT_STRIDE, Memory, binding_layout};
use crate::error::Result;
use std::collections::HashMap;
use wgpu::{BindGroupLayout, BufferUsages, ComputePipeline, QuerySet};

/// A submission holds about this many invocations: a tenth of a second on a weak integrated GPU.
const SUBMISSION_INVOCATIONS: u32 = 4_000_000;
const SUBMISSION_DISPATCHES: usize = 256;

struct Dispatch {
    kernel: Kernel,
    variant: Variant,
    block: usize,
    workgroups: u32,
}

impl Dispatch {
    fn invocations(&self) -> u32 {
        self.workgroups * self.kernel.workgroup_size()
    }
}

pub struct Program {
    pub device: Device,
    pub storage: Storage,
    pub bindings: BindGroupLayout,
    module: wgpu::ShaderModule,
    /// On Vulkan, the kernels that sweep across a storage barrier come from this module.
    coherent_module: Option<wgpu::ShaderModule>,
    layout: wgpu::PipelineLayout,
    pipelines: HashMap<Variant, ComputePipeline>,
    cache: Option<Cache>,
    /// The number of pipelines when the cache was last saved.
    saved: usize,
    pending: Vec<Dispatch>,
    /// The value that the device's counter `control.work` must reach, once it has done all that was submitted.
    pub work: u32,
    /// The seconds spent in each kernel. Submissions are timed only while this is `Some`.
    pub timings: Option<[f64; 5]>,
}

impl Program {
    pub fn new(device: Device, storage: Storage, source: &Source, implicit: bool) -> Result<Program> {
        let bindings = binding_layout(&device, storage);
        let layout = wgpu::PipelineLayoutDescriptor { bind_group_layouts: &[Some(&bindings)], ..Default::default() };
        let folder = dirs::cache_dir().filter(|_| !device.adapter.is_software());
        let needs_coherence =
            implicit && storage == Storage::Buffers && device.adapter.info.backend == wgpu::Backend::Vulkan;
        Ok(Program {
            layout: device.device.create_pipeline_layout(&layout),
            module: device.module(source)?,
            coherent_module: needs_coherence.then(|| device.module(&with_coherent_work(source))).transpose()?,
            cache: folder.and_then(|folder| Cache::open(&device, &folder.join("cgks"), &source.text)),
            pipelines: HashMap::new(),
            pending: Vec::new(),
            saved: 0,
            work: 0,
            timings: None,
            device,
            storage,
            bindings,
        })
    }

    pub fn queue(
        &mut self,
        memory: &Memory,
        block: usize,
        kernel: Kernel,
        phase: Phase,
        first_order: bool,
    ) -> Result<()> {
        let (variant, workgroups) = (kernel.variant(phase, first_order), kernel.workgroups(&memory.blocks[block]));
        if workgroups == 0 {
            return Ok(());
        }
        self.pipelines.entry(variant).or_insert_with(|| {
            let cache = self.cache.as_ref().map(|cache| &cache.pipelines);
            let module = self.coherent_module.as_ref().filter(|_| variant.has_barrier).unwrap_or(&self.module);
            self.device.pipeline(module, Some(&self.layout), cache, variant.entry, &variant.constants())
        });
        let dispatch = Dispatch { kernel, variant, block, workgroups };
        let invocations: u32 = self.pending.iter().chain([&dispatch]).map(Dispatch::invocations).sum();
        if invocations > SUBMISSION_INVOCATIONS || self.pending.len() >= SUBMISSION_DISPATCHES {
            self.submit(memory)?;
        }
        self.pending.push(dispatch);
        Ok(())
    }

    pub fn save_pipelines(&mut self) {
        if std::mem::replace(&mut self.saved, self.pipelines.len()) < self.pipelines.len() {
            self.cache.iter().for_each(Cache::save);
        }
    }

    /// Cuts each waiting dispatch down to one workgroup.
    pub fn shrink_pending(&mut self) {
        self.pending.iter_mut().for_each(|dispatch| dispatch.workgroups = 1);
    }

    pub fn submit(&mut self, memory: &Memory) -> Result<()> {
        let (pending, device) = (std::mem::take(&mut self.pending), &self.device);
        if pending.is_empty() {
            return Ok(());
        }
        let queries = self.timings.map(|_| {
            let count = 2 * pending.len() as u32;
            device.device.create_query_set(&wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count,
            })
        });
        let mut encoder = device.device.create_command_encoder(&Default::default());
        // Timestamps exist only at the ends of a compute pass, so a timed dispatch gets one of its own.
        for (run, first) in pending.chunks(if queries.is_some() { 1 } else { pending.len() }).zip((0..).step_by(2)) {
            let timestamp_writes = queries.as_ref().map(|query_set| wgpu::ComputePassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: Some(first),
                end_of_pass_write_index: Some(first + 1),
            });
            let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
            for dispatch in run {
                let resident = &memory.blocks[dispatch.block];
                pass.set_pipeline(&self.pipelines[&dispatch.variant]);
                pass.set_bind_group(0, &resident.bindings, &[(LAYOUT_STRIDE * dispatch.kernel.run(resident)) as u32]);
                pass.dispatch_workgroups(dispatch.workgroups, 1, 1);
                self.work = self.work.wrapping_add(dispatch.invocations() / WORKGROUP as u32);
            }
        }
        device.submit(encoder);
        if let (Some(queries), Some(timings)) = (queries, &mut self.timings) {
            for (dispatch, seconds) in pending.iter().zip(durations(device, &queries, pending.len())?) {
                timings[dispatch.kernel.timing()] += seconds;
            }
        }
        Ok(())
    }
}

/// The duration in seconds of each of `count` compute passes.
fn durations(device: &Device, queries: &QuerySet, count: usize) -> Result<Vec<f64>> {
    // Metal may give zeros for timestamps that are resolved before their passes have ended.
    device.finish()?;
    let resolved = device.buffer(16 * count, BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC);
    let mut encoder = device.device.create_command_encoder(&Default::default());
    encoder.resolve_query_set(queries, 0..2 * count as u32, &resolved, 0);
    device.submit(encoder);
    let tick = f64::from(device.queue.get_timestamp_period()) * 1e-9;
    let stamps = device.read::<[u64; 2]>(&resolved, Some(0..count))?;
    Ok(stamps.into_iter().map(|[start, end]| end.saturating_sub(start) as f64 * tick).collect())
}
