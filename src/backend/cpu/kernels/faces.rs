//! The flux kernel for a tile's inner faces: `shaders/kernels/faces.wgsl` on the CPU.

use super::context::{StageContext, Tally};
use super::reading::{read_adjacent, read_step};
use crate::backend::cpu::simd::lanes::{InstructionSet, Lanes};
use crate::backend::cpu::tiles::slots::read_trace;
use crate::backend::cpu::tiles::tile::{SIDE_FLUX, SIDE_VALUE, SideRows, Tile};
use crate::scheme::Stage;
use crate::scheme::flux::evolve::split_flux;
use crate::scheme::flux::face::{Transfer, carry, evolve_inner, limit_flux, two_stage};
use crate::scheme::time::local_step::face_step;
use std::ops::Range;

/// The compiled copies of the flux kernel: first-order flux splitting, any settings, and tuned for planar flow.
const SPLIT: u8 = 0;
const GENERAL: u8 = 1;
const PLANAR: u8 = 2;

pub fn evolve_faces<R: Lanes>(
    tile: &mut Tile<R>,
    context: &StageContext<R>,
    packs: Range<usize>,
    sides: &mut [SideRows<R>],
    tally: &mut Tally,
) {
    if context.settings.order == 1 {
        evolve_as::<R, SPLIT, false, false>(tile, context, packs, sides, tally);
    } else if R::Set::TUNED && !context.settings.axisymmetric {
        match (context.settings.has_tau_terms(), context.stage) {
            (false, Stage::First) => evolve_as::<R, PLANAR, false, false>(tile, context, packs, sides, tally),
            (false, Stage::Second) => evolve_as::<R, PLANAR, false, true>(tile, context, packs, sides, tally),
            (true, Stage::First) => evolve_as::<R, PLANAR, true, false>(tile, context, packs, sides, tally),
            (true, Stage::Second) => evolve_as::<R, PLANAR, true, true>(tile, context, packs, sides, tally),
        }
    } else {
        evolve_as::<R, GENERAL, false, false>(tile, context, packs, sides, tally);
    }
}

/// Only the [`PLANAR`] copies use `TAU_TERMS` and `SECOND`. The second stage needs only time derivatives, so its own
/// copy drops the other terms.
#[inline(never)]
fn evolve_as<R: Lanes, const COPY: u8, const TAU_TERMS: bool, const SECOND: bool>(
    tile: &mut Tile<R>,
    context: &StageContext<R>,
    packs: Range<usize>,
    sides: &mut [SideRows<R>],
    tally: &mut Tally,
) {
    context.simd.vectorize(
        #[inline(always)]
        || {
            let (simd, settings) = (context.simd, context.settings);
            let (stage, tau_terms) = match COPY {
                PLANAR => (if SECOND { Stage::Second } else { Stage::First }, TAU_TERMS),
                _ => (context.stage, settings.has_tau_terms()),
            };
            let summaries = &tile.summaries[..];
            for index in packs {
                simd.prefetch(&tile.faces, index + 2);
                let pack = &mut tile.faces[index];
                let (face, slots, cells) = (&pack.face, pack.slots, pack.cells);
                let steps = [read_step(simd, summaries, cells[0]), read_step(simd, summaries, cells[1])];
                let left = [read_trace(simd, sides, slots[0], 0), read_trace(simd, sides, slots[0], 1)];
                let right =
                    [read_trace(simd, sides, slots[1], 1).turned(), read_trace(simd, sides, slots[1], 0).turned()];
                let band = if COPY == PLANAR { None } else { tile.bands.get(index) };
                let local = if COPY == SPLIT {
                    let whole = split_flux(&settings.gas, left[0].value, right[0].value, face.inverse_distance);
                    Transfer { flux: whole.flux, value: whole.value }
                } else {
                    let (step @ [dt, _], radii) = (face_step(&steps[0], &steps[1]), band.map(|band| band.radii));
                    // Only a no-slip wall has wall coordinates, so the inviscid copies leave them out.
                    let layer = if tau_terms { tile.layers.get(index).copied() } else { None };
                    let sum = evolve_inner(&settings, face, [left, right], (radii, layer), step, tau_terms);
                    if stage == Stage::First {
                        pack.carry = carry(&sum);
                    }
                    two_stage(&settings, stage, &sum, &pack.carry, dt)
                };
                let (mut flux, value) = (face.normal.to_global(local.flux), face.normal.to_global(local.value));
                if settings.positivity_limiters {
                    let left =
                        read_adjacent(simd, summaries, cells[0], &steps[0], band.map(|band| band.radius_ratios[0]));
                    let right =
                        read_adjacent(simd, summaries, cells[1], &steps[1], band.map(|band| band.radius_ratios[1]));
                    let limited;
                    (flux, limited) = limit_flux(&settings, stage, face, [&left, &right], flux);
                    tally.limited += u64::from((R::bits(limited) & pack.counted).count_ones());
                }
                R::scatter(flux, sides, slots[0], SIDE_FLUX);
                R::scatter(value, sides, slots[0], SIDE_VALUE);
                R::scatter(-flux, sides, slots[1], SIDE_FLUX);
                R::scatter(value, sides, slots[1], SIDE_VALUE);
            }
        },
    );
}
