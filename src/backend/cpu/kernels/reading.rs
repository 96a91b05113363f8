//! What several kernels gather from a tile's records.

use crate::backend::cpu::simd::lanes::{Indices, Lanes};
use crate::backend::cpu::tiles::tile::{CellSummary, LOCAL_STEP, LOW_ORDER, RecordRows, START};
use crate::problem::record::AUXILIARY;
use crate::scheme::flux::face::AdjacentCell;
use crate::scheme::time::local_step::LocalStep;
use crate::scheme::time::update::Diagnostics;

#[inline(always)]
pub fn read_step<R: Lanes>(simd: R, summaries: &[CellSummary<R>], cells: Indices) -> LocalStep<R> {
    simd.gather(summaries, cells, LOCAL_STEP).to_array().into()
}

#[inline(always)]
pub fn read_diagnostics<R: Lanes>(simd: R, state: &[RecordRows<R>], cells: Indices) -> Diagnostics<R> {
    simd.gather(state, cells, AUXILIARY).to_array().into()
}

#[inline(always)]
pub fn read_adjacent<R: Lanes>(
    simd: R,
    summaries: &[CellSummary<R>],
    cells: Indices,
    step: &LocalStep<R>,
    radius_ratio: Option<R>,
) -> AdjacentCell<R> {
    AdjacentCell {
        start: simd.gather(summaries, cells, START),
        low_order: simd.gather(summaries, cells, LOW_ORDER),
        dt_per_area: if let Some(radius_ratio) = radius_ratio {
            step.dt_per_area * radius_ratio
        } else {
            step.dt_per_area
        },
    }
}
