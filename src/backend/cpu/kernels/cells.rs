//! The kernels that update a tile's cells and find their time step: `shaders/kernels/cells.wgsl` on the CPU.

use super::context::{StageContext, Tally};
use super::reading::{read_diagnostics, read_step};
use crate::backend::Failure;
use crate::backend::cpu::simd::lanes::Lanes;
use crate::backend::cpu::tiles::slots::read_transfers;
use crate::backend::cpu::tiles::tile::{AnnulusPack, RESIDUAL, START, SideRows, Tile};
use crate::problem::record::{AUXILIARY, AVERAGE, D_X, D_Y};
use crate::scheme::Stage;
use crate::scheme::number::real::Vec4;
use crate::scheme::time::time_step::step_rate;
use crate::scheme::time::update::{axisymmetric_residual, health, residual, update};

#[inline(never)]
pub fn update_cells<R: Lanes>(
    tile: &mut Tile<R>,
    context: &StageContext<R>,
    packs: &[u32],
    sides: &[SideRows<R>],
    tally: &mut Tally,
) {
    context.simd.vectorize(
        #[inline(always)]
        || {
            let simd = context.simd;
            let target = &mut tile.state[1];
            for &index in packs {
                let pack = &tile.cells[index as usize];
                if pack.counted == 0 {
                    continue;
                }
                let own = pack.cells;
                let [fluxes, values] = read_transfers(simd, sides, pack.first_slot);
                let (step, start) = (read_step(simd, &tile.summaries, own), simd.gather(&tile.summaries, own, START));
                let residual = match tile.annuli.get(index as usize) {
                    Some(AnnulusPack { annulus, source }) => {
                        let span = step.dt * context.stage.span();
                        axisymmetric_residual(&context.settings, &pack.shape, annulus, fluxes, source.mean, start, span)
                    }
                    None => residual(&pack.shape, fluxes),
                };
                if context.keeps_residuals && context.stage == Stage::Second {
                    R::scatter(residual, &mut tile.summaries, own, RESIDUAL);
                }
                let cell = update(context.stage, &pack.shape, &step, start, residual, values);
                R::scatter(cell.average, target, own, AVERAGE);
                R::scatter(cell.d_x, target, own, D_X);
                R::scatter(cell.d_y, target, own, D_Y);
                R::scatter(Vec4::from(<[R; 4]>::from(cell.diagnostics)), target, own, AUXILIARY);
                for (test, passed) in health(&cell).into_iter().enumerate() {
                    let failed = R::bits(!passed) & pack.counted;
                    if failed != 0 {
                        let cell = tile.block.cells.start as u32 + own[failed.trailing_zeros() as usize];
                        tally.fail(Some(Failure { stage: context.stage as u32, cell, test: test as u32 }));
                    }
                }
            }
        },
    );
}

/// The largest [`step_rate`] of the owned cells and ghosts in `state[which]`.
#[inline(never)]
pub fn largest_step_rate<R: Lanes>(tile: &Tile<R>, context: &StageContext<R>, which: usize) -> f64 {
    context.simd.vectorize(
        #[inline(always)]
        || {
            let (simd, gas) = (context.simd, &context.settings.gas);
            let cells = tile.cells[Tile::<R>::first_halo_packs(&tile.block)..]
                .iter()
                .map(|pack| (pack.cells, pack.cells, pack.step_size, pack.counted));
            let ghosts = tile
                .edges
                .iter()
                .map(|pack| (pack.faces.cells[1], pack.faces.cells[0], pack.step_size, pack.faces.counted));
            let mut largest = simd;
            for (at, home, size, counted) in cells.chain(ghosts) {
                let state = gas.primitive(simd.gather(&tile.state[which], at, AVERAGE));
                let mut rate = step_rate(
                    gas,
                    &state,
                    gas.wave_speed(&state),
                    read_diagnostics(simd, &tile.state[which], home).shock_viscosity,
                    size,
                );
                if counted != (1 << R::WIDTH) - 1 {
                    rate = R::select(simd.mask(counted), rate, simd);
                }
                largest = largest.max(rate);
            }
            largest.largest()
        },
    )
}
