//! An array of rows on the device: a buffer, or a texture where `rows_in_textures.wgsl` is used.

use super::{Device, TEXTURE_FORMAT};
use crate::error::Result;
use crate::twin::constants::shared;
use bytemuck::Pod;
use std::ops::Range;
use wgpu::{BindingResource, BindingType, TextureUsages};

shared! {
    pub const TEXTURE_WIDTH: usize = 2048;
}

const LINE_BYTES: usize = 16 * TEXTURE_WIDTH;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Buffers,
    Textures,
}

pub enum Rows {
    Buffer(wgpu::Buffer),
    Texture(wgpu::TextureView),
}

fn buffer_binding(ty: wgpu::BufferBindingType) -> BindingType {
    BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
}

impl Storage {
    pub fn binding(self, read_only: bool) -> BindingType {
        match self {
            Storage::Buffers => buffer_binding(wgpu::BufferBindingType::Storage { read_only }),
            Storage::Textures => BindingType::StorageTexture {
                access: wgpu::StorageTextureAccess::ReadWrite,
                format: TEXTURE_FORMAT,
                view_dimension: wgpu::TextureViewDimension::D2,
            },
        }
    }

    pub fn allocate(self, device: &Device, bytes: usize) -> Rows {
        if self == Storage::Buffers {
            return Rows::Buffer(device.storage(bytes));
        }
        let texture = device.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: lines(bytes),
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: TEXTURE_FORMAT,
            usage: TextureUsages::STORAGE_BINDING | TextureUsages::COPY_SRC | TextureUsages::COPY_DST,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        Rows::Texture(texture.create_view(&Default::default()))
    }
}

fn lines(bytes: usize) -> wgpu::Extent3d {
    wgpu::Extent3d {
        width: TEXTURE_WIDTH as u32,
        height: bytes.div_ceil(LINE_BYTES).max(1) as u32,
        depth_or_array_layers: 1,
    }
}

const LINE_LAYOUT: wgpu::TexelCopyBufferLayout =
    wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(LINE_BYTES as u32), rows_per_image: None };

impl Rows {
    pub fn resource(&self) -> BindingResource<'_> {
        match self {
            Rows::Buffer(buffer) => buffer.as_entire_binding(),
            Rows::Texture(view) => BindingResource::TextureView(view),
        }
    }

    /// Replaces the first rows; some after them may become zero.
    pub fn write<T: Pod>(&self, device: &Device, mut rows: Vec<T>) -> Result<()> {
        match self {
            Rows::Buffer(buffer) => device.write(buffer, &rows),
            Rows::Texture(view) => {
                rows.resize(rows.len().next_multiple_of(TEXTURE_WIDTH), T::zeroed());
                device.queue.write_texture(
                    view.texture().as_image_copy(),
                    bytemuck::cast_slice(&rows),
                    LINE_LAYOUT,
                    lines(size_of_val(&rows[..])),
                );
                device.flush()
            }
        }
    }

    /// Reads back the rows in each of `ranges`, end to end.
    pub fn read<T: Pod>(&self, device: &Device, ranges: impl Iterator<Item = Range<usize>> + Clone) -> Result<Vec<T>> {
        match self {
            Rows::Buffer(buffer) => device.read(buffer, ranges),
            Rows::Texture(view) => {
                let texture = view.texture();
                let buffer = device.buffer(texture.height() as usize * LINE_BYTES, wgpu::BufferUsages::COPY_SRC);
                let mut encoder = device.device.create_command_encoder(&Default::default());
                encoder.copy_texture_to_buffer(
                    texture.as_image_copy(),
                    wgpu::TexelCopyBufferInfo { buffer: &buffer, layout: LINE_LAYOUT },
                    texture.size(),
                );
                device.submit(encoder);
                device.read(&buffer, ranges)
            }
        }
    }
}
