//! What an implicit iteration adds to a tile's explicit step: `shaders/kernels/implicit/relaxation.wgsl` on the CPU.
//!
//! The state at the start of the step is not needed again. So its rows carry each cell's implicit correction, and the
//! fraction of it that the limit lets through, to the cell's neighbours.

use crate::backend::cpu::kernels::context::StageContext;
use crate::backend::cpu::simd::lanes::{Indices, Lanes};
use crate::backend::cpu::tiles::tile::{START, Tile};
use crate::problem::record::{AUXILIARY, AVERAGE, D_X, D_Y};
use crate::scheme::implicit::relaxation::{
    Relaxation, RelaxationLimits, correction_slopes, damped, limited_correction, next_pseudo_cfl, update_weight,
};
use crate::scheme::number::real::Vec4;

const CORRECTION_CHANGE: usize = AVERAGE;
const CORRECTION_FRACTION: usize = AUXILIARY;

#[inline(always)]
fn read_relaxation<R: Lanes>(simd: R, rows: &[[R::Row; 1]], cells: Indices) -> Relaxation<R> {
    simd.gather(rows, cells, 0).to_array().into()
}

impl<R: Lanes> Tile<R> {
    /// Adds the implicit correction to the averages. `places` holds the index in `solution` of each owned cell.
    #[inline(never)]
    pub fn relax_averages(
        &mut self,
        context: &StageContext<R>,
        relaxation_limits: RelaxationLimits,
        solution: &[R::Row],
        places: &[u32],
    ) {
        context.simd.vectorize(
            #[inline(always)]
            || {
                let (simd, gas, [old, new]) = (context.simd, &context.settings.gas, &mut self.state);
                for pack in &self.cells[Self::first_halo_packs(&self.block)..] {
                    let own = pack.cells;
                    let x = simd.gather_with(
                        #[inline(always)]
                        |lane| solution[places[own[lane] as usize] as usize],
                    );
                    let (start, explicit) = (simd.gather(&self.summaries, own, START), simd.gather(new, own, AVERAGE));
                    let relaxation = damped(&read_relaxation(simd, &self.relaxation, own), &gas.primitive(start), x);
                    let correction =
                        limited_correction(gas, start, explicit, x * update_weight(&relaxation, relaxation_limits));
                    R::scatter(<[R; 4]>::from(relaxation).into(), &mut self.relaxation, own, 0);
                    R::scatter(explicit + correction.change, new, own, AVERAGE);
                    R::scatter(correction.change, old, own, CORRECTION_CHANGE);
                    R::scatter(Vec4::splat(correction.fraction), old, own, CORRECTION_FRACTION);
                }
            },
        );
    }

    #[inline(never)]
    pub fn relax_slopes(&mut self, context: &StageContext<R>, relaxation_limits: RelaxationLimits) {
        context.simd.vectorize(
            #[inline(always)]
            || {
                let (simd, [old, new]) = (context.simd, &mut self.state);
                for pack in &self.cells[Self::first_halo_packs(&self.block)..] {
                    let (own, mut others) = (pack.cells, [Vec4::splat(simd); 3]);
                    let mut least_fraction = simd.gather(old, own, CORRECTION_FRACTION).0;
                    for (other, cells) in others.iter_mut().zip(pack.real_neighbours) {
                        *other = simd.gather(old, cells, CORRECTION_CHANGE);
                        least_fraction = least_fraction.min(simd.gather(old, cells, CORRECTION_FRACTION).0);
                    }
                    let [d_x, d_y] = correction_slopes(&pack.shape, simd.gather(old, own, CORRECTION_CHANGE), others);
                    R::scatter(simd.gather(new, own, D_X) + d_x, new, own, D_X);
                    R::scatter(simd.gather(new, own, D_Y) + d_y, new, own, D_Y);
                    let relaxation = next_pseudo_cfl(
                        &read_relaxation(simd, &self.relaxation, own),
                        least_fraction,
                        relaxation_limits,
                    );
                    R::scatter(<[R; 4]>::from(relaxation).into(), &mut self.relaxation, own, 0);
                }
            },
        );
    }
}
