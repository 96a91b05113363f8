//! The reconstruction kernel: `shaders/kernels/reconstruct.wgsl` on the CPU.

use super::context::{StageContext, Tally};
use super::reading::{read_diagnostics, read_step};
use crate::backend::cpu::simd::lanes::{InstructionSet, Lanes};
use crate::backend::cpu::tiles::slots::PackSlots;
use crate::backend::cpu::tiles::tile::{
    AnnulusPack, CellPack, CubicPack, LOCAL_STEP, LOW_ORDER, PREFETCH_PARTS, RecordRows, START, SideRows, Tile,
};
use crate::problem::record::{AVERAGE, D_X, D_Y};
use crate::scheme::axisymmetric::flat_hoop;
use crate::scheme::reconstruction::fit::apply_to_outer_stencil;
use crate::scheme::reconstruction::stencil::new_stencil;
use crate::scheme::stabilisation::shock_viscosity::{SensorHistory, ShockSensor};
use crate::scheme::time::local_step::Surroundings;
use crate::scheme::time::update::hoop_source;
use crate::scheme::{Settings, Stage};
use std::hint::black_box;
use std::ops::Range;

#[inline(always)]
fn read_history<R: Lanes>(simd: R, state: &[RecordRows<R>], pack: &CellPack<R>) -> SensorHistory<R> {
    let [a, b, c] = pack.real_neighbours;
    let (a, b, c) =
        (read_diagnostics(simd, state, a), read_diagnostics(simd, state, b), read_diagnostics(simd, state, c));
    let neighbours = ShockSensor {
        viscosity: a.shock_viscosity.max(b.shock_viscosity).max(c.shock_viscosity),
        standing: (a.standing_viscosity + b.standing_viscosity + c.standing_viscosity) * (1.0 / 3.0),
    };
    let own = read_diagnostics(simd, state, pack.cells);
    SensorHistory { own_standing: own.standing_viscosity, density_rate: own.density_residual, neighbours }
}

/// Gives each copy of the kernel its own module, and so its own codegen unit, so that all compile in parallel.
macro_rules! copies {
    ($($module:ident: $order:literal, $usual:literal;)*) => {$(
        mod $module {
            use super::*;

            #[inline(never)]
            pub fn run<R: Lanes>(
                tile: &mut Tile<R>,
                context: &StageContext<R>,
                packs: Range<usize>,
                sides: &mut [SideRows<R>],
                tally: &mut Tally,
            ) {
                reconstruct_as::<R, $order, $usual>(tile, context, packs, sides, tally);
            }
        }
    )*};
}

copies! {
    constant: 1, false;
    quadratic: 3, false;
    tuned_quadratic: 3, true;
    cubic: 4, false;
    tuned_cubic: 4, true;
}

pub fn reconstruct<R: Lanes>(
    tile: &mut Tile<R>,
    context: &StageContext<R>,
    packs: Range<usize>,
    sides: &mut [SideRows<R>],
    tally: &mut Tally,
) {
    let Settings { order, paper, characteristic, nonlinear, positivity_limiters, axisymmetric, .. } = context.settings;
    match (order, !paper && !axisymmetric && characteristic && nonlinear && positivity_limiters) {
        (1, _) => constant::run(tile, context, packs, sides, tally),
        (3, true) if R::Set::TUNED => tuned_quadratic::run(tile, context, packs, sides, tally),
        (4, true) if R::Set::TUNED => tuned_cubic::run(tile, context, packs, sides, tally),
        (4, _) => cubic::run(tile, context, packs, sides, tally),
        _ => quadratic::run(tile, context, packs, sides, tally),
    }
}

/// `USUAL` fixes the default settings at compile time, which removes their branches.
#[inline(always)]
fn reconstruct_as<R: Lanes, const ORDER: u8, const USUAL: bool>(
    tile: &mut Tile<R>,
    context: &StageContext<R>,
    packs: Range<usize>,
    sides: &mut [SideRows<R>],
    tally: &mut Tally,
) {
    context.simd.vectorize(
        #[inline(always)]
        || {
            let (simd, stage, mut settings) = (context.simd, context.stage, context.settings);
            if USUAL {
                (settings.order, settings.paper, settings.beta_limiter) = (ORDER, false, false);
                (settings.characteristic, settings.nonlinear, settings.positivity_limiters) = (true, true, true);
            }
            let (state, summaries) = (&tile.state[stage as usize][..], &mut tile.summaries[..]);
            for index in packs {
                let (pack, fit) = (&tile.cells[index], &tile.fits[index]);
                let (own, [a, b, c], shape) = (pack.cells, pack.neighbours, &pack.shape);
                let annular = if USUAL { None } else { tile.annuli.get_mut(index) };
                let annulus = annular.as_ref().map(|annular| &annular.annulus);
                let neighbours =
                    [simd.gather(state, a, AVERAGE), simd.gather(state, b, AVERAGE), simd.gather(state, c, AVERAGE)];
                let stencil = new_stencil(&settings.gas, simd.gather(state, own, AVERAGE), neighbours);

                let dt =
                    if stage == Stage::First { simd.constant(context.dt) } else { read_step(simd, summaries, own).dt };
                let slopes = std::convert::identity(
                    #[inline(always)]
                    |member: usize| {
                        let at = if member == 0 { own } else { pack.neighbours[member - 1] };
                        [simd.gather(state, at, D_X), simd.gather(state, at, D_Y)]
                    },
                );
                let on_wall = R::select(simd.mask(pack.on_wall), simd.constant(1.0), simd.zero());
                let surroundings = Surroundings { step_size: pack.step_size, on_wall };
                let step = stencil.local_step(
                    &settings,
                    stage,
                    (shape, surroundings),
                    dt,
                    &read_history(simd, state, pack),
                    slopes,
                );
                R::scatter(<[R; 4]>::from(step).into(), summaries, own, LOCAL_STEP);
                if stage == Stage::First {
                    R::scatter(stencil.average, summaries, own, START);
                }
                if stage == Stage::First && settings.positivity_limiters {
                    let mut walls = None;
                    if pack.walls != [0; 3] {
                        walls = Some([simd.mask(pack.walls[0]), simd.mask(pack.walls[1]), simd.mask(pack.walls[2])]);
                    }
                    R::scatter(
                        stencil.low_order_update(&settings.gas, shape, annulus, walls, &step),
                        summaries,
                        own,
                        LOW_ORDER,
                    );
                }

                // The next pack is prefetched in parts, so that no burst fills the processor's queue of cache misses.
                let prefetch = std::convert::identity(
                    #[inline(always)]
                    |part: usize| {
                        let part_of = [part, PREFETCH_PARTS];
                        simd.prefetch_part(&tile.cells, index + 2..index + 3, part_of);
                        if ORDER > 1 {
                            simd.prefetch_part(&tile.fits, index + 1..index + 2, part_of);
                        }
                        if ORDER == 4 {
                            simd.prefetch_part(&tile.cubics, index + 1..index + 2, part_of);
                        }
                        for &record in &pack.fresh[part][..R::WIDTH / 4] {
                            simd.prefetch(state, record as usize);
                        }
                        let records = own[0] as usize + R::WIDTH..own[0] as usize + 2 * R::WIDTH;
                        simd.prefetch_part(&tile.state[1], records.clone(), part_of);
                        simd.prefetch_part(summaries, records, part_of);
                        // Without this barrier, the compiler merges the parts into one burst.
                        black_box(());
                    },
                );
                let mut slots = PackSlots::new(
                    simd,
                    sides,
                    pack.first_slot,
                    #[inline(always)]
                    |trace: usize| prefetch(PREFETCH_PARTS / 2 + trace),
                );
                if ORDER == 1 {
                    for part in 0..PREFETCH_PARTS / 2 {
                        prefetch(part);
                    }
                    stencil.flatten(shape, &mut slots);
                    if let Some(annular) = annular {
                        let hoop = flat_hoop(&settings.gas, &annular.annulus, stencil.average);
                        annular.source =
                            hoop_source(&settings, stage, &annular.annulus, stencil.average, hoop, &step, simd);
                    }
                    continue;
                }
                prefetch(0);
                let mut quadratic = stencil.fit_quadratic(
                    &fit.quadratic,
                    #[inline(always)]
                    |member| {
                        prefetch(1 + member);
                        slopes(member)
                    },
                );
                prefetch(5);
                let no_slip = simd.mask(pack.no_slip);
                let (flattened, hoop) = if ORDER == 4 {
                    // Without this barrier, the compiler delays the quadratic's sums until after the outer stencil's,
                    // and copies the quadratic's fit matrix.
                    black_box(&mut quadratic);
                    let CubicPack { fit: cubic_fit, neighbours } = &tile.cubics[index];
                    let highest = apply_to_outer_stencil(
                        &cubic_fit.highest,
                        stencil.average,
                        #[inline(always)]
                        |member| {
                            let at = neighbours[member];
                            [simd.gather(state, at, AVERAGE), simd.gather(state, at, D_X), simd.gather(state, at, D_Y)]
                        },
                    );
                    let cubic = stencil.raise_to_cubic(&settings, &quadratic, cubic_fit, highest);
                    stencil.reconstruct(&settings, (shape, annulus), fit, &cubic, no_slip, &mut slots)
                } else {
                    stencil.reconstruct(&settings, (shape, annulus), fit, &quadratic, no_slip, &mut slots)
                };
                if let Some(AnnulusPack { annulus, source }) = annular {
                    *source = hoop_source(&settings, stage, annulus, stencil.average, hoop, &step, source.carried);
                }
                tally.flattened += u64::from((R::bits(flattened) & pack.counted).count_ones());
            }
        },
    );
}
