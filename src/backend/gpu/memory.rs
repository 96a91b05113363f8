//! Cutting a mesh into blocks that fit a device's limits, and uploading them.

use super::device::Device;
use super::device::rows::{Rows, Storage, TEXTURE_WIDTH};
use super::layout;
use super::layout::geometry::geometry;
use super::layout::levels::LevelGeometry;
use super::layout::lines::LineGeometry;
use super::layout::records::Span;
use super::layout::tables::Tables;
use super::layout::{Control, Layout, MAX_BINDING_BYTES, Scalar, WORKGROUP};
use crate::backend::communicator::Communicator;
use crate::error::{Error, Result};
use crate::mesh::blocks::{Block, Partition, Peer, shares};
use crate::problem::Problem;
use rayon::prelude::*;
use wgpu::{
    BindGroup, BindGroupLayout, BindingResource, BindingType, Buffer, BufferBinding, BufferBindingType, BufferUsages,
};

/// One dispatch over this many cells takes well under a second on any GPU, far from a display's
/// watchdog, and its faces need far fewer than 65535 workgroups.
const MAX_BLOCK_CELLS: usize = 1 << 20;

/// Limits below the device's own, with which tests reach the paths for huge meshes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    pub binding_bytes: Option<usize>,
    pub memory_bytes: Option<usize>,
    /// Makes a software adapter keep its rows as a hardware GPU does.
    pub buffers_only: bool,
}

pub struct Resident {
    pub block: Block,
    pub layout: Layout,
    /// The spans that dispatches cover: the lines of each colour, then each level's aggregates and regions.
    pub runs: Vec<Span>,
    pub state: Rows,
    pub work: Rows,
    pub bindings: BindGroup,
}

pub struct Memory {
    pub blocks: Vec<Resident>,
    pub control: Buffer,
    pub halo_buffer: Buffer,
    pub halo_buffer_len: usize,
    pub peers: Vec<Peer>,
    pub bytes: usize,
}

/// A block's uniform buffer holds its layout once for each span in `Resident::runs`, this many bytes apart.
pub const LAYOUT_STRIDE: usize = 256;

impl Resident {
    pub fn levels(&self) -> usize {
        (self.runs.len() - self.layout.line_colours as usize) / 2
    }
}

/// The kernels' bindings: a uniform and six storage bindings, which is within wgpu's default limit of eight.
pub fn binding_layout(device: &Device, storage: Storage) -> BindGroupLayout {
    let buffers = [false, false].map(|read_only| Storage::Buffers.binding(read_only));
    let rows = [true, false, false, false].map(|read_only| storage.binding(read_only));
    let uniform =
        BindingType::Buffer { ty: BufferBindingType::Uniform, has_dynamic_offset: true, min_binding_size: None };
    let types = [uniform].into_iter().chain(buffers).chain(rows);
    let entry = |(ty, binding)| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::COMPUTE,
        ty,
        count: None,
    };
    device.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &types.zip(0..).map(entry).collect::<Vec<_>>(),
    })
}

/// The fewest blocks whose buffers each fit in one binding of `rows` rows.
fn partition(problem: &Problem, world: &Communicator, rows: usize) -> (Partition, Vec<Layout>, Vec<LevelGeometry>) {
    let own = world.own_cells(problem.mesh.cells.len());
    let (cells, wide) = (own.len(), problem.settings.order == 4);
    let mut count = (cells * (layout::cell_rows(problem) + 2)).div_ceil(rows).max(cells.div_ceil(MAX_BLOCK_CELLS));
    loop {
        let partition = Partition::new(&problem.mesh, shares(own.clone(), count), wide, world.rank(), world.ranks());
        let levels: Vec<_> = partition.blocks.par_iter().map(|block| LevelGeometry::new(problem, block)).collect();
        let layout = |(block, levels)| Layout::new(problem, block, levels, partition.halo_buffer_len);
        let layouts: Vec<Layout> = partition.blocks.par_iter().zip(&levels).map(layout).collect();
        if count >= cells || layouts.iter().flat_map(Layout::rows).all(|length| length <= rows) {
            return (partition, layouts, levels);
        }
        count += count.div_ceil(8);
    }
}

impl Memory {
    pub fn new<S: Scalar>(
        device: &Device,
        (storage, binding_layout): (Storage, &BindGroupLayout),
        problem: &Problem,
        world: &Communicator,
        limits: Limits,
    ) -> Result<Memory> {
        let row = size_of::<[S; 4]>();
        let offered = device.device.limits();
        let largest = offered.max_storage_buffer_binding_size.min(offered.max_buffer_size).min(MAX_BINDING_BYTES);
        let binding_bytes = limits.binding_bytes.unwrap_or(largest as usize);
        let texels = if storage == Storage::Textures {
            TEXTURE_WIDTH * offered.max_texture_dimension_2d as usize
        } else {
            usize::MAX
        };
        let (binding_rows, table_rows) = (texels.min(binding_bytes / row), Tables::new(problem).time_row_count());
        // Every block holds all the tables in time, so more blocks would not make room for them.
        if table_rows > binding_rows / 2 {
            let (device, room) = (device.adapter.description(), binding_rows / 2);
            return Err(Error::other(format!(
                "the boundaries' tables in time have {table_rows} rows, and the {device} has room for {room}"
            ))
            .help("thin them out, or use --backend cpu"));
        }
        let (Partition { blocks, halo_buffer_len, peers }, layouts, levels) = partition(problem, world, binding_rows);

        // Blocks run one after another, so they share the scratch rows.
        let scratch_bytes = row * layouts.iter().map(Layout::scratch_rows).max().unwrap_or(0);
        let rates = blocks.iter().map(Block::owned).max().unwrap_or(1).div_ceil(WORKGROUP);
        let (halo_buffer_bytes, control_bytes) =
            (8 * row * halo_buffer_len, size_of::<Control<S>>() + rates * size_of::<S>());
        let block_bytes = layouts.iter().map(|layout| row * layout.rows().iter().sum::<usize>());
        let bytes = scratch_bytes + halo_buffer_bytes + control_bytes + block_bytes.sum::<usize>();
        let too_large = || {
            Error::other(format!(
                "this mesh needs {} MiB on the device, and the {} cannot give that much",
                bytes.div_ceil(1 << 20),
                device.adapter.description()
            ))
            .help(format!(
                "that is {} bytes a cell: use a coarser mesh, f32 or --backend cpu",
                bytes / world.own_cells(problem.mesh.cells.len()).len()
            ))
        };
        if limits.memory_bytes.is_some_and(|limit| bytes > limit) {
            return Err(too_large());
        }

        // Everything is allocated before any matrix is built, so that a refusal comes at once.
        let scope = device.device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
        let (scratch, halo_buffer, control) =
            (storage.allocate(device, scratch_bytes), device.storage(halo_buffer_bytes), device.storage(control_bytes));
        let allocate = |layout: &Layout| layout.rows().map(|rows| storage.allocate(device, rows * row));
        let allocations: Vec<_> = layouts.iter().map(allocate).collect();
        if pollster::block_on(scope.pop()).is_some() {
            return Err(too_large());
        }

        let mut residents = Vec::new();
        for (((block, layout), levels), [geometry_rows, state, work]) in
            blocks.into_iter().zip(layouts).zip(levels).zip(allocations)
        {
            let lines =
                if problem.settings.implicit { LineGeometry::new(&problem.mesh, &block) } else { Default::default() };
            let mut runs = lines.runs();
            let layout =
                Layout { lines: runs.iter().map(|run| run.count).sum(), line_colours: runs.len() as u32, ..layout };
            runs.extend(levels.runs.as_flattened());
            let uniform = layouts_buffer(device, layout, &runs);
            geometry_rows.write(device, geometry::<S>(problem, &block, &layout, lines, levels))?;
            let size = wgpu::BufferSize::new(LAYOUT_STRIDE as u64);
            let resources = [BindingResource::Buffer(BufferBinding { buffer: &uniform, offset: 0, size })]
                .into_iter()
                .chain([&halo_buffer, &control].map(Buffer::as_entire_binding))
                .chain([&geometry_rows, &state, &work, &scratch].map(Rows::resource));
            let bindings = device.bind(binding_layout, resources);
            residents.push(Resident { block, layout, runs, state, work, bindings });
        }
        Ok(Memory { blocks: residents, control, halo_buffer, halo_buffer_len, peers, bytes })
    }
}

fn layouts_buffer(device: &Device, layout: Layout, runs: &[Span]) -> Buffer {
    let mut bytes = vec![0; LAYOUT_STRIDE * runs.len().max(1)];
    for (index, place) in bytes.chunks_mut(LAYOUT_STRIDE).enumerate() {
        let layout = runs.get(index).map_or(layout, |&Span { first, count }| Layout { first, count, ..layout });
        place[..size_of::<Layout>()].copy_from_slice(bytemuck::bytes_of(&layout));
    }
    let buffer = device.buffer(bytes.len(), BufferUsages::UNIFORM);
    device.queue.write_buffer(&buffer, 0, &bytes);
    buffer
}
