//! The host memory that a run needs, so that one which cannot fit is refused before it starts.

use super::engine::Engine;
use crate::backend::Precision;
use crate::case::Spec;
use crate::memory::Budget;

/// The bytes per cell that a run holds beside its backend: the mesh, a snapshot, and the results as they are made.
const HOST_BYTES: usize = 240;
/// The bytes that drawing a picture takes, divided by the square of its size in pixels.
const PICTURE_BYTES: u64 = 32;
/// The bytes that a probe and a wall take for a hundred rows of history, in all copies and in the checkpoint's header.
const PROBE_BYTES: u64 = 24 << 10;
const WALL_BYTES: u64 = 96 << 10;
/// The bytes that a GPU's driver takes to compile the shaders and to stage uploads.
const DRIVER_BYTES: u64 = 160 << 20;

impl Engine {
    /// The host memory that a run of this case needs, from measured peaks.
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
}
