//! What an implicit iteration adds to a tile's explicit step: `shaders/kernels/relax.wgsl` on the CPU.
//!
//! The start of the step is not needed again, so its rows take each cell's extra change and share to its neighbours.

use super::lanes::{Indices, Lanes};
use super::pass::Pass;
use super::tile::{START, Tile};
use crate::problem::record::{AUXILIARY, AVERAGE, D_X, D_Y};
use crate::scheme::real::Vec4;
use crate::scheme::relax::{Boldness, Relaxation, damped, extra_slopes, next_stride, safe_extra, update_weight};

const EXTRA_CHANGE: usize = AVERAGE;
const EXTRA_SHARE: usize = AUXILIARY;

#[inline(always)]
fn read_relaxation<R: Lanes>(like: R, rows: &[[R::Row; 1]], cells: Indices) -> Relaxation<R> {
    like.gather(rows, cells, 0).to_array().into()
}

impl<R: Lanes> Tile<R> {
    /// `places` are those of this tile's cells in the `solution`.
    #[inline(never)]
    pub fn relax_averages(&mut self, pass: &Pass<R>, boldness: Boldness, solution: &[R::Row], places: &[u32]) {
        pass.like.vectorize(
            #[inline(always)]
            || {
                let (like, gas, [old, new]) = (pass.like, &pass.settings.gas, &mut self.state);
                for pack in &self.cells[Self::rim_packs(&self.block)..] {
                    let own = pack.cells;
                    let x = like.gather_with(
                        #[inline(always)]
                        |lane| solution[places[own[lane] as usize] as usize],
                    );
                    let (start, explicit) = (like.gather(&self.summaries, own, START), like.gather(new, own, AVERAGE));
                    let relaxation = damped(&read_relaxation(like, &self.relaxation, own), &gas.primitive(start), x);
                    let extra = safe_extra(gas, start, explicit, x * update_weight(&relaxation, boldness));
                    R::scatter(<[R; 4]>::from(relaxation).into(), &mut self.relaxation, own, 0);
                    R::scatter(explicit + extra.change, new, own, AVERAGE);
                    R::scatter(extra.change, old, own, EXTRA_CHANGE);
                    R::scatter(Vec4::splat(extra.share), old, own, EXTRA_SHARE);
                }
            },
        );
    }

    #[inline(never)]
    pub fn relax_slopes(&mut self, pass: &Pass<R>, boldness: Boldness) {
        pass.like.vectorize(
            #[inline(always)]
            || {
                let (like, [old, new]) = (pass.like, &mut self.state);
                for pack in &self.cells[Self::rim_packs(&self.block)..] {
                    let (own, mut others) = (pack.cells, [Vec4::splat(like); 3]);
                    let mut least_share = like.gather(old, own, EXTRA_SHARE).0;
                    for (other, cells) in others.iter_mut().zip(pack.real_neighbours) {
                        *other = like.gather(old, cells, EXTRA_CHANGE);
                        least_share = least_share.min(like.gather(old, cells, EXTRA_SHARE).0);
                    }
                    let [d_x, d_y] = extra_slopes(&pack.shape, like.gather(old, own, EXTRA_CHANGE), others);
                    R::scatter(like.gather(new, own, D_X) + d_x, new, own, D_X);
                    R::scatter(like.gather(new, own, D_Y) + d_y, new, own, D_Y);
                    let relaxation = next_stride(&read_relaxation(like, &self.relaxation, own), least_share, boldness);
                    R::scatter(<[R; 4]>::from(relaxation).into(), &mut self.relaxation, own, 0);
                }
            },
        );
    }
}
