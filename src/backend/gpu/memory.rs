//! Cutting a mesh into blocks that fit a device's limits, and uploading them.

use super::device::{Device, describe};
use super::geometry::geometry;
use super::layout::{self, Control, Layout, MAX_BINDING_BYTES, RATE_GROUPS, Scalar};
use super::lines::LineGeometry;
use super::rows::{Rows, Storage, TEXTURE_WIDTH, buffer_binding};
use crate::backend::communicator::Communicator;
use crate::error::{Error, Result};
use crate::mesh::blocks::{Block, Partition, Peer, shares};
use crate::problem::Problem;
use rayon::prelude::*;
use wgpu::{BindGroup, BindGroupLayout, Buffer, BufferBindingType, BufferUsages};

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
    /// The number of lines in each colour.
    pub colours: Vec<u32>,
    pub state: Rows,
    pub work: Rows,
    pub bindings: BindGroup,
}

pub struct Memory {
    pub blocks: Vec<Resident>,
    pub binding_layout: BindGroupLayout,
    pub control: Buffer,
    pub mailbox: Buffer,
    pub mailbox_len: usize,
    pub peers: Vec<Peer>,
    pub bytes: usize,
}

/// A uniform and six storage bindings: within wgpu's default of eight.
fn binding_layout(device: &Device, storage: Storage) -> BindGroupLayout {
    let buffers = [false, false].map(|read_only| Storage::Buffers.binding(read_only));
    let rows = [true, false, false, false].map(|read_only| storage.binding(read_only));
    let types = [buffer_binding(BufferBindingType::Uniform)].into_iter().chain(buffers).chain(rows);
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
fn partition(problem: &Problem, world: &Communicator, rows: usize) -> (Partition, Vec<Layout>) {
    let own = world.own_cells(problem.mesh.cells.len());
    let (cells, wide) = (own.len(), problem.settings.order == 4);
    let mut count = (cells * (layout::cell_rows(problem) + 2)).div_ceil(rows).max(cells.div_ceil(MAX_BLOCK_CELLS));
    loop {
        let partition = Partition::new(&problem.mesh, shares(own.clone(), count), wide, world.rank(), world.ranks());
        let layouts: Vec<Layout> =
            partition.blocks.par_iter().map(|block| Layout::new(problem, block, partition.mailbox_len)).collect();
        if count >= cells || layouts.iter().flat_map(Layout::rows).all(|length| length <= rows) {
            return (partition, layouts);
        }
        count += count.div_ceil(8);
    }
}

impl Memory {
    pub fn new<S: Scalar>(
        device: &Device,
        storage: Storage,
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
        let (Partition { blocks, mailbox_len, peers }, layouts) =
            partition(problem, world, texels.min(binding_bytes / row));

        // Blocks run one after another, so they share the scratch rows.
        let scratch_bytes = row * layouts.iter().map(Layout::scratch_rows).max().unwrap_or(0);
        let (mailbox_bytes, control_bytes) =
            (8 * row * mailbox_len, size_of::<Control<S>>() + RATE_GROUPS * size_of::<S>());
        let block_bytes = layouts.iter().map(|layout| row * layout.rows().iter().sum::<usize>());
        let bytes = scratch_bytes + mailbox_bytes + control_bytes + block_bytes.sum::<usize>();
        let too_large = || {
            Error::other(format!(
                "this mesh needs {} MiB on the device, and the {} cannot give that much",
                bytes.div_ceil(1 << 20),
                describe(&device.info)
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
        let (scratch, mailbox, control) =
            (storage.allocate(device, scratch_bytes), device.storage(mailbox_bytes), device.storage(control_bytes));
        let allocate = |layout: &Layout| {
            let uniform = device.buffer(size_of::<Layout>(), BufferUsages::UNIFORM);
            (uniform, layout.rows().map(|rows| storage.allocate(device, rows * row)))
        };
        let allocations: Vec<_> = layouts.iter().map(allocate).collect();
        if pollster::block_on(scope.pop()).is_some() {
            return Err(too_large());
        }

        let (mut residents, binding_layout) = (Vec::new(), binding_layout(device, storage));
        for ((block, layout), (uniform, [geometry_rows, state, work])) in
            blocks.into_iter().zip(layouts).zip(allocations)
        {
            let lines =
                if problem.settings.implicit { LineGeometry::new(&problem.mesh, &block) } else { Default::default() };
            let colours = lines.counts();
            let layout = Layout { lines: colours.iter().sum(), ..layout };
            device.write(&uniform, &[layout])?;
            geometry_rows.write(device, geometry::<S>(problem, &block, &layout, lines))?;
            let buffers = [&uniform, &mailbox, &control].map(Buffer::as_entire_binding);
            let bindings = device.bind(
                &binding_layout,
                buffers.into_iter().chain([&geometry_rows, &state, &work, &scratch].map(Rows::resource)),
            );
            residents.push(Resident { block, layout, colours, state, work, bindings });
        }
        Ok(Memory { blocks: residents, binding_layout, control, mailbox, mailbox_len, peers, bytes })
    }
}
