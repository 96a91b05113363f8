//! The kernels that run over a tile's faces: `shaders/kernels/faces.wgsl`, and the ghosts, on the CPU.

use super::berth::read_trace;
use super::cells::read_pace;
use super::instructions::InstructionSet;
use super::lanes::{Indices, Lanes};
use super::tile::{AVERAGE, D_X, D_Y, LOW, NOTES, Outlook, START, SideRows, Tile, given};
use super::{Pass, Tally};
use crate::scheme::Stage;
use crate::scheme::boundary::{Kind, ghost, outside};
use crate::scheme::cell::Pace;
use crate::scheme::evolve::{Evolution, evolve, split_flux};
use crate::scheme::face::{Beside, Transfer, evolve_inner, limit_flux, midpoint, two_stage};
use crate::scheme::limiter::reflect;
use crate::scheme::real::Vec4;
use crate::scheme::wall::wall_flux;
use std::ops::Range;

#[inline(always)]
fn read_beside<R: Lanes>(like: R, outlook: &[Outlook<R>], cells: Indices, pace: Pace<R>) -> Beside<R> {
    Beside { start: like.gather(outlook, cells, START), low: like.gather(outlook, cells, LOW), pace }
}

impl<R: Lanes> Tile<R> {
    pub fn evolve(&mut self, pass: &Pass<R>, packs: Range<usize>, sides: &mut [SideRows<R>], tally: &mut Tally) {
        match (pass.settings.order == 1, pass.settings.has_collision_terms(), pass.stage) {
            (true, ..) => self.evolve_as::<true, false, false>(pass, packs, sides, tally),
            (_, false, Stage::Second) if R::Set::TUNED => {
                self.evolve_as::<false, false, true>(pass, packs, sides, tally)
            }
            (_, true, Stage::Second) if R::Set::TUNED => self.evolve_as::<false, true, true>(pass, packs, sides, tally),
            (_, false, _) => self.evolve_as::<false, false, false>(pass, packs, sides, tally),
            (_, true, _) => self.evolve_as::<false, true, false>(pass, packs, sides, tally),
        }
    }

    /// The second stage needs only time derivatives, so a copy of its own drops the rest.
    /// An instruction set that is not tuned takes both stages through the other copy.
    #[inline(never)]
    fn evolve_as<const SPLIT: bool, const COLLISIONS: bool, const SECOND: bool>(
        &mut self,
        pass: &Pass<R>,
        packs: Range<usize>,
        sides: &mut [SideRows<R>],
        tally: &mut Tally,
    ) {
        pass.like.vectorize(
            #[inline(always)]
            || {
                let (like, settings) = (pass.like, pass.settings);
                let stage = if SPLIT || !R::Set::TUNED {
                    pass.stage
                } else if SECOND {
                    Stage::Second
                } else {
                    Stage::First
                };
                let outlook = &self.outlook[..];
                for index in packs {
                    like.prefetch(&self.faces, index + 2);
                    let pack = &mut self.faces[index];
                    let (face, slots, cells) = (&pack.face, pack.slots, pack.cells);
                    let paces = [read_pace(like, outlook, cells[0]), read_pace(like, outlook, cells[1])];
                    let left = [read_trace(like, sides, slots[0], 0), read_trace(like, sides, slots[0], 1)];
                    let right =
                        [read_trace(like, sides, slots[1], 1).turned(), read_trace(like, sides, slots[1], 0).turned()];
                    let local = if SPLIT {
                        let whole = split_flux(&settings.gas, left[0].value, right[0].value, face.inverse_distance);
                        Transfer { flux: whole.flux, value: whole.value }
                    } else {
                        two_stage(
                            stage,
                            &evolve_inner(&settings, face, [left, right], &paces, COLLISIONS),
                            &mut pack.carry,
                        )
                    };
                    let (mut flux, value) = (face.normal.to_global(local.flux), face.normal.to_global(local.value));
                    if settings.guards {
                        let left = read_beside(like, outlook, cells[0], paces[0]);
                        let right = read_beside(like, outlook, cells[1], paces[1]);
                        let limited;
                        (flux, limited) = limit_flux(&settings, stage, face, [&left, &right], flux);
                        tally.limited += u64::from((R::bits(limited) & pack.counted).count_ones());
                    }
                    R::scatter(flux, sides, slots[0], 0);
                    R::scatter(value, sides, slots[0], 1);
                    R::scatter(-flux, sides, slots[1], 0);
                    R::scatter(value, sides, slots[1], 1);
                }
            },
        );
    }

    /// Evaluates the boundary values that change in time, at a scaled time.
    pub fn refresh_given(&mut self, pass: &Pass<R>, time: f64) {
        for pack in &mut self.edges {
            if let Some(edges) = pack.unsteady {
                pack.given = given(pass.like, pass.problem, edges, time * pass.problem.scales.time());
            }
        }
    }

    #[inline(never)]
    pub fn evolve_boundary(
        &mut self,
        pass: &Pass<R>,
        packs: Range<usize>,
        sides: &mut [SideRows<R>],
        tally: &mut Tally,
    ) {
        pass.like.vectorize(
            #[inline(always)]
            || {
                let (like, settings, gas) = (pass.like, &pass.settings, &pass.settings.gas);
                let [start, target] = &mut self.state;
                for edges in &mut self.edges[packs] {
                    let (kind, pack) = (edges.kind, &mut edges.faces);
                    let (face, [cells, ghosts]) = (&pack.face, pack.cells);
                    let pace = read_pace(like, &self.outlook, cells);
                    let given = [face.normal.to_face(edges.given[0]), face.normal.to_face(edges.given[1])];
                    let turning = (given[1].1 - given[0].1) * 3f64.sqrt() / face.length;
                    let mut sum = Evolution::steady(Vec4::splat(like), Vec4::splat(like));
                    for (point, &given) in given.iter().enumerate() {
                        let inside = read_trace(like, sides, pack.slots[0], point);
                        sum = sum.plus(if kind.is_no_slip() {
                            wall_flux(gas, &inside, given, turning, face.inverse_distance, kind == Kind::IsothermalWall)
                        } else {
                            let beyond = outside(gas, kind, &inside, given);
                            if settings.order == 1 {
                                split_flux(gas, inside.value, beyond.value, face.inverse_distance * 0.5)
                            } else {
                                evolve(settings, &inside, &beyond, pace.dt, settings.has_collision_terms())
                            }
                        });
                    }
                    let Transfer { flux, value } = if kind.is_no_slip() || settings.order == 1 {
                        midpoint(&sum)
                    } else {
                        two_stage(pass.stage, &sum, &mut pack.carry)
                    };
                    let mut flux = face.normal.to_global(flux);
                    if settings.guards {
                        let inside = read_beside(like, &self.outlook, cells, pace);
                        let other = if kind.is_no_slip() {
                            reflect(inside.start, face.normal)
                        } else {
                            like.gather(start, ghosts, AVERAGE)
                        };
                        let beyond = Beside { start: other, low: other, pace: Pace { dt_per_area: like, ..pace } };
                        let limited;
                        (flux, limited) = limit_flux(settings, pass.stage, face, [&inside, &beyond], flux);
                        tally.limited += u64::from((R::bits(limited) & pack.counted).count_ones());
                    }
                    R::scatter(flux, sides, pack.slots[0], 0);
                    R::scatter(face.normal.to_global(value), sides, pack.slots[0], 1);
                    R::scatter(face.normal.to_face(flux), target, ghosts, NOTES);
                }
            },
        );
    }

    /// Fills the owned ghosts of `state[which]`, which stands at `time`.
    #[inline(never)]
    pub fn fill_ghosts(&mut self, pass: &Pass<R>, which: usize, time: f64) {
        self.refresh_given(pass, time);
        pass.like.vectorize(
            #[inline(always)]
            || {
                let (like, state) = (pass.like, &mut self.state[which]);
                for pack in &self.edges {
                    let [cells, ghosts] = pack.faces.cells;
                    let inside = [
                        like.gather(state, cells, AVERAGE),
                        like.gather(state, cells, D_X),
                        like.gather(state, cells, D_Y),
                    ];
                    let given = (pack.given[0] + pack.given[1]).scale(0.5);
                    for (row, values) in ghost(&pass.settings.gas, pack.kind, pack.faces.face.normal, inside, given)
                        .into_iter()
                        .enumerate()
                    {
                        R::scatter(values, state, ghosts, row);
                    }
                }
            },
        );
    }
}
