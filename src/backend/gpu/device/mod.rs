//! Using an adapter's device, with errors in place of panics.

pub mod adapter;
pub mod cache;
pub mod rows;

use super::codegen::source::Source;
use crate::error::{Error, Result};
use crate::text::shortened;
use adapter::Adapter;
use bytemuck::Pod;
use std::cell::Cell;
use std::sync::{Arc, Mutex, PoisonError};
use wgpu::util::DeviceExt;
use wgpu::{Buffer, BufferUsages, Features};

/// The format of a texture that holds rows.
pub const TEXTURE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba32Float;

/// Every read ends by copying this token, so that a read which the device dropped cannot pass for zeros.
const TOKEN: u64 = 0x736b_6763_736b_6763;

/// wgpu's messages may quote a whole shader, so an error keeps only this many characters of one.
const LONGEST_CAUSE: usize = 600;

pub struct Device {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub adapter: Adapter,
    /// Whether the device is a software adapter that can keep f32 rows in textures.
    pub prefers_textures: bool,
    /// The first thing that went wrong on the device.
    fault: Arc<Mutex<Option<String>>>,
    token: Buffer,
    /// The submissions left before the device drops the rest. Only tests set a limit.
    pub submissions_left: Cell<Option<u32>>,
}

impl Device {
    pub fn new(adapter: &Adapter) -> Result<Device> {
        // The device takes wgpu's default limits, except for larger buffers where the adapter has them.
        let (handle, offered) = (&adapter.handle, adapter.handle.limits());
        let formats =
            if adapter.is_software() { Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES } else { Features::empty() };
        let prefers_textures = handle.features().intersects(formats)
            && handle
                .get_texture_format_features(TEXTURE_FORMAT)
                .flags
                .contains(wgpu::TextureFormatFeatureFlags::STORAGE_READ_WRITE);
        let optional = Features::SHADER_F64
            | Features::TIMESTAMP_QUERY
            | Features::PIPELINE_CACHE
            | Features::MEMORY_DECORATION_COHERENT;
        let descriptor = wgpu::DeviceDescriptor {
            required_features: handle.features() & (optional | formats),
            required_limits: wgpu::Limits {
                max_storage_buffer_binding_size: offered.max_storage_buffer_binding_size,
                max_buffer_size: offered.max_buffer_size,
                ..wgpu::Limits::default().or_worse_values_from(&offered)
            },
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(handle.request_device(&descriptor)).map_err(|cause| {
            Error::other(format!("cannot open the {}: {cause}", adapter.description()))
                .help("--backend cpu needs no GPU")
        })?;
        let fault: Arc<Mutex<Option<String>>> = Arc::default();
        let record = |fault: Arc<Mutex<Option<String>>>| {
            move |message: String| _ = fault.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(message)
        };
        let (on_error, on_loss) = (record(fault.clone()), record(fault.clone()));
        device.on_uncaptured_error(Arc::new(move |error| on_error(error.to_string())));
        device.set_device_lost_callback(move |reason, message| {
            on_loss(format!("the device was lost ({reason:?}) {message}"))
        });
        let contents = &TOKEN.to_le_bytes();
        let token = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents,
            usage: BufferUsages::COPY_SRC,
        });
        let adapter = adapter.clone();
        Ok(Device { device, queue, adapter, prefers_textures, fault, token, submissions_left: Cell::new(None) })
    }

    pub fn submit(&self, encoder: wgpu::CommandEncoder) {
        let left = self.submissions_left.get();
        self.submissions_left.set(left.map(|left| left.saturating_sub(1)));
        self.queue.submit((left != Some(0)).then(|| encoder.finish()));
    }

    /// The error for work that the driver reported as done, but dropped.
    pub fn dropped_work(&self) -> Error {
        self.failure("it dropped work without reporting any error, as a GPU may after a timeout or a reset")
            .help("close other programs that use the GPU, keep the machine from sleeping, or update the driver")
    }

    pub fn failure(&self, cause: impl std::fmt::Display) -> Error {
        let first = self.fault.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let cause = shortened(first.unwrap_or_else(|| cause.to_string()).trim(), LONGEST_CAUSE);
        Error::other(format!("the {} failed: {cause}", self.adapter.description()))
            .help("--resume goes on from the last checkpoint, on this backend or with --backend cpu")
    }

    /// Waits for all submitted work, and reports anything that has gone wrong.
    pub fn finish(&self) -> Result<()> {
        // wgpu panics here on some ways of losing a device.
        let polled = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            self.device.poll(wgpu::PollType::wait_indefinitely())
        }));
        polled.map_err(|_| self.failure("the device was lost"))?.map_err(|cause| self.failure(cause))?;
        let sound = self.fault.lock().unwrap_or_else(PoisonError::into_inner).is_none();
        if sound { Ok(()) } else { Err(self.failure("")) }
    }

    pub fn buffer(&self, bytes: usize, usage: BufferUsages) -> Buffer {
        let size = bytes.max(32) as u64;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage: usage | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        })
    }

    pub fn storage(&self, bytes: usize) -> Buffer {
        self.buffer(bytes, BufferUsages::STORAGE | BufferUsages::COPY_SRC)
    }

    pub fn write<T: Pod>(&self, buffer: &Buffer, data: &[T]) -> Result<()> {
        self.queue.write_buffer(buffer, 0, bytemuck::cast_slice(data));
        self.flush()
    }

    /// Completes the writes so far, so that their staging memory does not pile up.
    pub fn flush(&self) -> Result<()> {
        self.read::<u8>(&self.token, None).map(drop)
    }

    /// Reads back the elements in each of `ranges`, end to end.
    pub fn read<T: Pod>(
        &self,
        buffer: &Buffer,
        ranges: impl IntoIterator<Item = std::ops::Range<usize>> + Clone,
    ) -> Result<Vec<T>> {
        let bytes = |count: usize| (count * size_of::<T>()) as u64;
        let total: usize = ranges.clone().into_iter().map(|range| range.len()).sum();
        let staging = self.buffer(bytes(total) as usize + size_of_val(&TOKEN), BufferUsages::MAP_READ);
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut filled = 0;
        for range in ranges {
            encoder.copy_buffer_to_buffer(buffer, bytes(range.start), &staging, bytes(filled), bytes(range.len()));
            filled += range.len();
        }
        encoder.copy_buffer_to_buffer(&self.token, 0, &staging, bytes(total), self.token.size());
        self.submit(encoder);
        staging.map_async(wgpu::MapMode::Read, .., |_| {});
        self.finish()?;
        let view = staging.get_mapped_range(..).map_err(|cause| self.failure(cause))?;
        let (data, end) = view.split_at(bytes(total) as usize);
        if end.starts_with(&TOKEN.to_le_bytes()) {
            Ok(bytemuck::pod_collect_to_vec(data))
        } else {
            Err(self.dropped_work())
        }
    }

    pub fn module(&self, source: &Source) -> Result<wgpu::ShaderModule> {
        source.check()?;
        Ok(self.device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(source.text.as_str().into()),
        }))
    }

    pub fn pipeline(
        &self,
        module: &wgpu::ShaderModule,
        layout: Option<&wgpu::PipelineLayout>,
        cache: Option<&wgpu::PipelineCache>,
        entry: &str,
        constants: &[(&str, f64)],
    ) -> wgpu::ComputePipeline {
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(entry),
            layout,
            module,
            entry_point: Some(entry),
            compilation_options: wgpu::PipelineCompilationOptions {
                constants,
                zero_initialize_workgroup_memory: false,
            },
            cache,
        })
    }

    pub fn bind<'a>(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = resources
            .into_iter()
            .zip(0..)
            .map(|(resource, binding)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }

    /// A function that runs a shader's `entry` on `buffers`, over a given number of workgroups.
    pub fn launcher(
        &self,
        module: &wgpu::ShaderModule,
        entry: &str,
        constants: &[(&str, f64)],
        buffers: &[Buffer],
    ) -> impl Fn(u32) -> Result<()> + use<'_> {
        let pipeline = self.pipeline(module, None, None, entry, constants);
        let bindings = self.bind(&pipeline.get_bind_group_layout(0), buffers.iter().map(Buffer::as_entire_binding));
        move |groups| {
            let mut encoder = self.device.create_command_encoder(&Default::default());
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &bindings, &[]);
            pass.dispatch_workgroups(groups, 1, 1);
            drop(pass);
            self.submit(encoder);
            self.finish()
        }
    }
}
