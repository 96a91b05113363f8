//! The kernels that run over a tile's cells: `shaders/kernels/reconstruct.wgsl` and `cells.wgsl` on the CPU.

use super::berth::{Berth, read_transfer};
use super::instructions::InstructionSet;
use super::lanes::{Indices, Lanes};
use super::tile::{AVERAGE, CubicPack, D_X, D_Y, LOW, NOTES, Outlook, PACE, PAUSES, START, SideRows, Tile};
use super::{Pass, Tally};
use crate::backend::Failure;
use crate::scheme::cell::{Neighbourhood, Pace};
use crate::scheme::maps::apply_to_ring;
use crate::scheme::real::Vec4;
use crate::scheme::shock::{Recall, Shock};
use crate::scheme::sides::{SIDE_PAUSES, Sides};
use crate::scheme::update::{health, step_rate, update};
use crate::scheme::{Settings, Stage};
use std::ops::Range;

#[inline(always)]
pub fn read_pace<R: Lanes>(like: R, outlook: &[Outlook<R>], cells: Indices) -> Pace<R> {
    let Vec4(viscosity, dt, dt_per_area, memory) = like.gather(outlook, cells, PACE);
    Pace { shock: Shock { viscosity, memory }, dt, dt_per_area }
}

fn mask_from_bits<R: Lanes>(like: R, bits: u32) -> R {
    like.with_lanes(|lane| f64::from(bits >> lane & 1))
}

impl<R: Lanes> Tile<R> {
    pub fn reconstruct(&mut self, pass: &Pass<R>, packs: Range<usize>, sides: &mut [SideRows<R>], tally: &mut Tally) {
        let Settings { order, paper, characteristic, nonlinear, guards, .. } = pass.settings;
        match (order, !paper && characteristic && nonlinear && guards) {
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
                let (state, outlook) = (&self.state[stage as usize][..], &mut self.outlook[..]);
                for index in packs {
                    let (pack, fit) = (&self.cells[index], &self.fits[index]);
                    let (own, [a, b, c], shape) = (pack.cells, pack.neighbours, &pack.shape);
                    let around = [
                        like.gather(state, a, AVERAGE),
                        like.gather(state, b, AVERAGE),
                        like.gather(state, c, AVERAGE),
                    ];
                    let near = Neighbourhood::new(&settings, like.gather(state, own, AVERAGE), around);

                    let real = &pack.real_neighbours;
                    let notes = [
                        like.gather(state, real[0], NOTES),
                        like.gather(state, real[1], NOTES),
                        like.gather(state, real[2], NOTES),
                    ];
                    let nearby = Shock {
                        viscosity: notes[0].0.max(notes[1].0).max(notes[2].0),
                        memory: notes[0].1.max(notes[1].1).max(notes[2].1),
                    };
                    let dt =
                        if stage == Stage::First { like.constant(pass.dt) } else { read_pace(like, outlook, own).dt };
                    let pace = near.pace(
                        &settings,
                        stage,
                        shape,
                        dt,
                        &Recall { memory: like.gather(state, own, NOTES).1, nearby },
                    );
                    R::scatter(
                        Vec4(pace.shock.viscosity, pace.dt, pace.dt_per_area, pace.shock.memory),
                        outlook,
                        own,
                        PACE,
                    );
                    if stage == Stage::First {
                        R::scatter(near.average, outlook, own, START);
                    }
                    if stage == Stage::First && settings.guards {
                        let mut walls = None;
                        if pack.walls != [0; 3] {
                            let flags = pack.walls.map(|bits| mask_from_bits(like, bits));
                            walls = Some([flags[0].above(like), flags[1].above(like), flags[2].above(like)]);
                        }
                        R::scatter(near.low_order_update(&settings, shape, walls, &pace), outlook, own, LOW);
                    }

                    // In parts, so that no burst fills the processor's queue of cache misses.
                    let fetch = std::convert::identity(
                        #[inline(always)]
                        |part: usize| {
                            like.prefetch_part(&self.cells, index + 2..index + 3, [part, PAUSES]);
                            if ORDER > 1 {
                                like.prefetch_part(&self.fits, index + 1..index + 2, [part, PAUSES]);
                            }
                            if ORDER == 4 {
                                like.prefetch_part(&self.cubics, index + 1..index + 2, [part, PAUSES]);
                            }
                            for &record in &pack.fresh[part][..R::WIDTH / 4] {
                                like.prefetch(state, record as usize);
                            }
                            let records = own[0] as usize + R::WIDTH..own[0] as usize + 2 * R::WIDTH;
                            like.prefetch_part(&self.state[1], records.clone(), [part, PAUSES]);
                            like.prefetch_part(outlook, records, [part, PAUSES]);
                        },
                    );
                    let mut berth = Berth::new(like, sides, pack.berth, fetch);
                    if ORDER == 1 {
                        for part in 0..PAUSES {
                            berth.pause(part);
                        }
                        near.flatten(shape, like.above(like), &mut berth);
                        continue;
                    }
                    berth.pause(SIDE_PAUSES);
                    let mut quadratic = near.quadratic(
                        &fit.quadratic,
                        #[inline(always)]
                        |member| {
                            if member == 2 {
                                berth.pause(SIDE_PAUSES + 1);
                            }
                            let at = if member == 0 { own } else { pack.neighbours[member - 1] };
                            [like.gather(state, at, D_X), like.gather(state, at, D_Y)]
                        },
                    );
                    berth.pause(SIDE_PAUSES + 2);
                    let flattened = if ORDER == 4 {
                        // Otherwise the compiler puts off those sums until after the ring's, and copies their map.
                        std::hint::black_box(&mut quadratic);
                        let CubicPack { step, neighbours } = &self.cubics[index];
                        let highest = apply_to_ring(
                            &step.highest,
                            near.average,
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
                        let cubic = near.raise_to_cubic(&settings, &quadratic, step, highest);
                        near.reconstruct(&settings, shape, fit, &cubic, pace.shock.memory, &mut berth)
                    } else {
                        near.reconstruct(&settings, shape, fit, &quadratic, pace.shock.memory, &mut berth)
                    };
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
                    let transfers = [
                        read_transfer(like, sides, pack.berth, 0),
                        read_transfer(like, sides, pack.berth, 1),
                        read_transfer(like, sides, pack.berth, 2),
                    ];
                    let pace = read_pace(like, &self.outlook, own);
                    let cell =
                        update(pass.stage, &pack.shape, &pace, like.gather(&self.outlook, own, START), &transfers);
                    R::scatter(cell.average, target, own, AVERAGE);
                    R::scatter(cell.d_x, target, own, D_X);
                    R::scatter(cell.d_y, target, own, D_Y);
                    R::scatter(cell.notes, target, own, NOTES);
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
                        like.gather(&self.state[which], home, NOTES).0,
                        size,
                    );
                    if counted != (1 << R::WIDTH) - 1 {
                        rate = R::select(mask_from_bits(like, counted).above(like), rate, like);
                    }
                    largest = largest.max(rate);
                }
                largest.largest()
            },
        )
    }
}
