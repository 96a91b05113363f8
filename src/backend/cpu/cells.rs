//! The kernels that run over a tile's cells: `shaders/kernels/reconstruct.wgsl` and `cells.wgsl` on the CPU.

use super::lanes::{Indices, InstructionSet, Lanes};
use super::pass::{Pass, Tally};
use super::slots::{PackSlots, read_transfers};
use super::tile::{
    CellPack, CellSummary, CubicPack, LOCAL_STEP, LOW_ORDER, PREFETCH_PARTS, RESIDUAL, RecordRows, RingPack, START,
    SideRows, Tile,
};
use crate::backend::Failure;
use crate::problem::record::{AUXILIARY, AVERAGE, D_X, D_Y};
use crate::scheme::axis::flat_hoop;
use crate::scheme::cell::{LocalStep, new_stencil};
use crate::scheme::clock::step_rate;
use crate::scheme::fit::apply_to_ring;
use crate::scheme::real::Vec4;
use crate::scheme::shock::{SensorHistory, ShockSensor};
use crate::scheme::update::{Diagnostics, health, hoop_source, residual, ring_residual, update};
use crate::scheme::{Settings, Stage};
use std::hint::black_box;
use std::ops::Range;

#[inline(always)]
pub fn read_step<R: Lanes>(like: R, summaries: &[CellSummary<R>], cells: Indices) -> LocalStep<R> {
    like.gather(summaries, cells, LOCAL_STEP).to_array().into()
}

#[inline(always)]
fn read_diagnostics<R: Lanes>(like: R, state: &[RecordRows<R>], cells: Indices) -> Diagnostics<R> {
    like.gather(state, cells, AUXILIARY).to_array().into()
}

#[inline(always)]
fn read_history<R: Lanes>(like: R, state: &[RecordRows<R>], pack: &CellPack<R>) -> SensorHistory<R> {
    let [a, b, c] = pack.real_neighbours;
    let (a, b, c) =
        (read_diagnostics(like, state, a), read_diagnostics(like, state, b), read_diagnostics(like, state, c));
    let neighbours = ShockSensor {
        viscosity: a.shock_viscosity.max(b.shock_viscosity).max(c.shock_viscosity),
        standing: (a.standing_viscosity + b.standing_viscosity + c.standing_viscosity) * (1.0 / 3.0),
    };
    let own = read_diagnostics(like, state, pack.cells);
    SensorHistory { own_standing: own.standing_viscosity, density_rate: own.density_residual, neighbours }
}

impl<R: Lanes> Tile<R> {
    pub fn reconstruct(&mut self, pass: &Pass<R>, packs: Range<usize>, sides: &mut [SideRows<R>], tally: &mut Tally) {
        let Settings { order, paper, characteristic, nonlinear, guards, axisymmetric, .. } = pass.settings;
        match (order, !paper && !axisymmetric && characteristic && nonlinear && guards) {
            (1, _) => self.reconstruct_as::<1, false>(pass, packs, sides, tally),
            (3, true) if R::Set::TUNED => self.reconstruct_as::<3, true>(pass, packs, sides, tally),
            (4, true) if R::Set::TUNED => self.reconstruct_as::<4, true>(pass, packs, sides, tally),
            (4, _) => self.reconstruct_as::<4, false>(pass, packs, sides, tally),
            _ => self.reconstruct_as::<3, false>(pass, packs, sides, tally),
        }
    }

    /// `USUAL` fixes the default settings when compiling, which takes their branches out.
    #[inline(never)]
    fn reconstruct_as<const ORDER: u8, const USUAL: bool>(
        &mut self,
        pass: &Pass<R>,
        packs: Range<usize>,
        sides: &mut [SideRows<R>],
        tally: &mut Tally,
    ) {
        pass.like.vectorize(
            #[inline(always)]
            || {
                let (like, stage, mut settings) = (pass.like, pass.stage, pass.settings);
                if USUAL {
                    (settings.order, settings.paper, settings.beta_limiter) = (ORDER, false, false);
                    (settings.characteristic, settings.nonlinear, settings.guards) = (true, true, true);
                }
                let (state, summaries) = (&self.state[stage as usize][..], &mut self.summaries[..]);
                for index in packs {
                    let (pack, fit) = (&self.cells[index], &self.fits[index]);
                    let (own, [a, b, c], shape) = (pack.cells, pack.neighbours, &pack.shape);
                    let ring = if USUAL { None } else { self.rings.get_mut(index) };
                    let annulus = ring.as_ref().map(|ring| &ring.annulus);
                    let neighbours = [
                        like.gather(state, a, AVERAGE),
                        like.gather(state, b, AVERAGE),
                        like.gather(state, c, AVERAGE),
                    ];
                    let stencil = new_stencil(&settings.gas, like.gather(state, own, AVERAGE), neighbours);

                    let dt =
                        if stage == Stage::First { like.constant(pass.dt) } else { read_step(like, summaries, own).dt };
                    let slopes = std::convert::identity(
                        #[inline(always)]
                        |member: usize| {
                            let at = if member == 0 { own } else { pack.neighbours[member - 1] };
                            [like.gather(state, at, D_X), like.gather(state, at, D_Y)]
                        },
                    );
                    let step =
                        stencil.local_step(&settings, stage, shape, dt, &read_history(like, state, pack), slopes);
                    R::scatter(<[R; 4]>::from(step).into(), summaries, own, LOCAL_STEP);
                    if stage == Stage::First {
                        R::scatter(stencil.average, summaries, own, START);
                    }
                    if stage == Stage::First && settings.guards {
                        let mut walls = None;
                        if pack.walls != [0; 3] {
                            walls =
                                Some([like.mask(pack.walls[0]), like.mask(pack.walls[1]), like.mask(pack.walls[2])]);
                        }
                        R::scatter(
                            stencil.low_order_update(&settings.gas, shape, annulus, walls, &step),
                            summaries,
                            own,
                            LOW_ORDER,
                        );
                    }

                    // The next pack's data come in parts, so that no burst fills the processor's queue of cache misses.
                    let prefetch = std::convert::identity(
                        #[inline(always)]
                        |part: usize| {
                            let share = [part, PREFETCH_PARTS];
                            like.prefetch_part(&self.cells, index + 2..index + 3, share);
                            if ORDER > 1 {
                                like.prefetch_part(&self.fits, index + 1..index + 2, share);
                            }
                            if ORDER == 4 {
                                like.prefetch_part(&self.cubics, index + 1..index + 2, share);
                            }
                            for &record in &pack.fresh[part][..R::WIDTH / 4] {
                                like.prefetch(state, record as usize);
                            }
                            let records = own[0] as usize + R::WIDTH..own[0] as usize + 2 * R::WIDTH;
                            like.prefetch_part(&self.state[1], records.clone(), share);
                            like.prefetch_part(summaries, records, share);
                            // Without a barrier, the compiler gathers the parts into one.
                            black_box(());
                        },
                    );
                    let mut slots = PackSlots::new(
                        like,
                        sides,
                        pack.first_slot,
                        #[inline(always)]
                        |trace: usize| prefetch(PREFETCH_PARTS / 2 + trace),
                    );
                    if ORDER == 1 {
                        for part in 0..PREFETCH_PARTS / 2 {
                            prefetch(part);
                        }
                        stencil.flatten(shape, like.above(like), &mut slots);
                        if let Some(ring) = ring {
                            let hoop = flat_hoop(&settings.gas, &ring.annulus, stencil.average);
                            ring.source =
                                hoop_source(&settings, stage, &ring.annulus, stencil.average, hoop, &step, like);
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
                    let on_wall = like.mask(pack.no_slip);
                    let (flattened, hoop) = if ORDER == 4 {
                        // Otherwise the compiler puts off those sums until after the ring's, and copies their map.
                        black_box(&mut quadratic);
                        let CubicPack { fit: cubic_fit, neighbours } = &self.cubics[index];
                        let highest = apply_to_ring(
                            &cubic_fit.highest,
                            stencil.average,
                            #[inline(always)]
                            |member| {
                                let at = neighbours[member];
                                [
                                    like.gather(state, at, AVERAGE),
                                    like.gather(state, at, D_X),
                                    like.gather(state, at, D_Y),
                                ]
                            },
                        );
                        let cubic = stencil.raise_to_cubic(&settings, &quadratic, cubic_fit, highest);
                        stencil.reconstruct(&settings, (shape, annulus), fit, &cubic, on_wall, &mut slots)
                    } else {
                        stencil.reconstruct(&settings, (shape, annulus), fit, &quadratic, on_wall, &mut slots)
                    };
                    if let Some(RingPack { annulus, source }) = ring {
                        *source = hoop_source(&settings, stage, annulus, stencil.average, hoop, &step, source.carried);
                    }
                    tally.flattened += u64::from((R::bits(flattened) & pack.counted).count_ones());
                }
            },
        );
    }

    #[inline(never)]
    pub fn update(&mut self, pass: &Pass<R>, packs: &[u32], sides: &[SideRows<R>], tally: &mut Tally) {
        pass.like.vectorize(
            #[inline(always)]
            || {
                let like = pass.like;
                let target = &mut self.state[1];
                for &index in packs {
                    let pack = &self.cells[index as usize];
                    if pack.counted == 0 {
                        continue;
                    }
                    let own = pack.cells;
                    let [fluxes, values] = read_transfers(like, sides, pack.first_slot);
                    let (step, start) =
                        (read_step(like, &self.summaries, own), like.gather(&self.summaries, own, START));
                    let residual = match self.rings.get(index as usize) {
                        Some(RingPack { annulus, source }) => {
                            let span = step.dt * pass.stage.span();
                            ring_residual(&pass.settings, &pack.shape, annulus, fluxes, source.mean, start, span)
                        }
                        None => residual(&pack.shape, fluxes),
                    };
                    if pass.keeps_residuals && pass.stage == Stage::Second {
                        R::scatter(residual, &mut self.summaries, own, RESIDUAL);
                    }
                    let cell = update(pass.stage, &pack.shape, &step, start, residual, values);
                    R::scatter(cell.average, target, own, AVERAGE);
                    R::scatter(cell.d_x, target, own, D_X);
                    R::scatter(cell.d_y, target, own, D_Y);
                    R::scatter(Vec4::from(<[R; 4]>::from(cell.diagnostics)), target, own, AUXILIARY);
                    for (test, passed) in health(&cell).into_iter().enumerate() {
                        let failed = R::bits(!passed) & pack.counted;
                        if failed != 0 {
                            let cell = self.block.cells.start as u32 + own[failed.trailing_zeros() as usize];
                            tally.fail(Some(Failure { stage: pass.stage as u32, cell, test: test as u32 }));
                        }
                    }
                }
            },
        );
    }

    /// The largest [`step_rate`] of the owned cells and ghosts in `state[which]`.
    #[inline(never)]
    pub fn step_rate(&self, pass: &Pass<R>, which: usize) -> f64 {
        pass.like.vectorize(
            #[inline(always)]
            || {
                let (like, gas) = (pass.like, &pass.settings.gas);
                let cells = self.cells[Self::rim_packs(&self.block)..]
                    .iter()
                    .map(|pack| (pack.cells, pack.cells, pack.step_size, pack.counted));
                let ghosts = self
                    .edges
                    .iter()
                    .map(|pack| (pack.faces.cells[1], pack.faces.cells[0], pack.step_size, pack.faces.counted));
                let mut largest = like;
                for (at, home, size, counted) in cells.chain(ghosts) {
                    let state = gas.primitive(like.gather(&self.state[which], at, AVERAGE));
                    let mut rate = step_rate(
                        gas,
                        &state,
                        gas.wave_speed(&state),
                        read_diagnostics(like, &self.state[which], home).shock_viscosity,
                        size,
                    );
                    if counted != (1 << R::WIDTH) - 1 {
                        rate = R::select(like.mask(counted), rate, like);
                    }
                    largest = largest.max(rate);
                }
                largest.largest()
            },
        )
    }
}
