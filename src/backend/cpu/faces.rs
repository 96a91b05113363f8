//! The kernels that run over a tile's faces: `shaders/kernels/faces.wgsl`, and the ghosts, on the CPU.

use super::cells::read_step;
use super::lanes::{Indices, InstructionSet, Lanes};
use super::pass::{Pass, Tally};
use super::slots::read_trace;
use super::tile::{CellSummary, EdgePack, LOW_ORDER, SIDE_FLUX, SIDE_VALUE, START, SideRows, Tile, boundary_data};
use crate::problem::record::{AUXILIARY, AVERAGE, D_X, D_Y};
use crate::scheme::Stage;
use crate::scheme::boundary::{boundary_transfer, cell_beyond, evolve_boundary, ghost};
use crate::scheme::cell::{LocalStep, face_step};
use crate::scheme::condition::Condition;
use crate::scheme::evolve::split_flux;
use crate::scheme::face::{AdjacentCell, Transfer, carry, evolve_inner, limit_flux, two_stage};
use crate::scheme::gas::Trace;
use crate::scheme::open::with_swirl;
use crate::scheme::real::Vec4;
use std::ops::Range;

/// The copies of the inner faces' kernel: for first order, for any settings, and tuned for planar flow.
const SPLIT: u8 = 0;
const GENERAL: u8 = 1;
const PLANAR: u8 = 2;

#[inline(always)]
fn read_adjacent<R: Lanes>(
    like: R,
    summaries: &[CellSummary<R>],
    cells: Indices,
    step: &LocalStep<R>,
    share: Option<R>,
) -> AdjacentCell<R> {
    AdjacentCell {
        start: like.gather(summaries, cells, START),
        low_order: like.gather(summaries, cells, LOW_ORDER),
        dt_per_area: if let Some(share) = share { step.dt_per_area * share } else { step.dt_per_area },
    }
}

impl<R: Lanes> EdgePack<R> {
    /// The data of the condition at the two Gauss points, with any circulation.
    #[inline(always)]
    fn rows(&self, pass: &Pass<R>) -> [Vec4<R>; 2] {
        let mut rows = self.data;
        for (row, [du, dv]) in rows.iter_mut().zip(self.swirl.into_iter().flatten()) {
            *row = with_swirl(&pass.settings.gas, *row, [du * pass.circulation, dv * pass.circulation]);
        }
        rows
    }
}

impl<R: Lanes> Tile<R> {
    pub fn evolve(&mut self, pass: &Pass<R>, packs: Range<usize>, sides: &mut [SideRows<R>], tally: &mut Tally) {
        if pass.settings.order == 1 {
            self.evolve_as::<SPLIT, false, false>(pass, packs, sides, tally);
        } else if R::Set::TUNED && !pass.settings.axisymmetric {
            match (pass.settings.has_tau_terms(), pass.stage) {
                (false, Stage::First) => self.evolve_as::<PLANAR, false, false>(pass, packs, sides, tally),
                (false, Stage::Second) => self.evolve_as::<PLANAR, false, true>(pass, packs, sides, tally),
                (true, Stage::First) => self.evolve_as::<PLANAR, true, false>(pass, packs, sides, tally),
                (true, Stage::Second) => self.evolve_as::<PLANAR, true, true>(pass, packs, sides, tally),
            }
        } else {
            self.evolve_as::<GENERAL, false, false>(pass, packs, sides, tally);
        }
    }

    /// Only the [`PLANAR`] copies heed the last two choices. The second stage needs only time derivatives, so its own
    /// copy drops the rest.
    #[inline(never)]
    fn evolve_as<const COPY: u8, const TAU_TERMS: bool, const SECOND: bool>(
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
                let (stage, tau_terms) = match COPY {
                    PLANAR => (if SECOND { Stage::Second } else { Stage::First }, TAU_TERMS),
                    _ => (pass.stage, settings.has_tau_terms()),
                };
                let summaries = &self.summaries[..];
                for index in packs {
                    like.prefetch(&self.faces, index + 2);
                    let pack = &mut self.faces[index];
                    let (face, slots, cells) = (&pack.face, pack.slots, pack.cells);
                    let steps = [read_step(like, summaries, cells[0]), read_step(like, summaries, cells[1])];
                    let left = [read_trace(like, sides, slots[0], 0), read_trace(like, sides, slots[0], 1)];
                    let right =
                        [read_trace(like, sides, slots[1], 1).turned(), read_trace(like, sides, slots[1], 0).turned()];
                    let band = if COPY == PLANAR { None } else { self.bands.get(index) };
                    let local = if COPY == SPLIT {
                        let whole = split_flux(&settings.gas, left[0].value, right[0].value, face.inverse_distance);
                        Transfer { flux: whole.flux, value: whole.value }
                    } else {
                        let (step @ [dt, _], radii) = (face_step(&steps[0], &steps[1]), band.map(|band| band.radii));
                        let sum = evolve_inner(&settings, face, [left, right], radii, step, tau_terms);
                        if stage == Stage::First {
                            pack.carry = carry(&sum);
                        }
                        two_stage(&settings, stage, &sum, &pack.carry, dt)
                    };
                    let (mut flux, value) = (face.normal.to_global(local.flux), face.normal.to_global(local.value));
                    if settings.guards {
                        let left = read_adjacent(like, summaries, cells[0], &steps[0], band.map(|band| band.shares[0]));
                        let right =
                            read_adjacent(like, summaries, cells[1], &steps[1], band.map(|band| band.shares[1]));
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

    /// Evaluates the boundary values that change in time, at a scaled time.
    pub fn refresh_conditions(&mut self, pass: &Pass<R>, time: f64) {
        for pack in &mut self.edges {
            if let Some(edges) = pack.unsteady {
                pack.data = boundary_data(pass.like, pass.problem, edges, time * pass.problem.scales.time());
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
                let (like, settings, stage) = (pass.like, &pass.settings, pass.stage);
                let [start, target] = &mut self.state;
                for edges in &mut self.edges[packs] {
                    let (kind, [first, second], pack) = (edges.kind, edges.rows(pass), &mut edges.faces);
                    let (face, [cells, ghosts], slots) = (&pack.face, pack.cells, pack.slots[0]);
                    let step = read_step(like, &self.summaries, cells);
                    let conditions =
                        [Condition::from_row(kind, first.to_array()), Condition::from_row(kind, second.to_array())];
                    let traces = [read_trace(like, sides, slots, 0), read_trace(like, sides, slots, 1)];
                    let sum = evolve_boundary(
                        settings,
                        face,
                        &edges.bend,
                        &conditions,
                        &traces,
                        edges.band.map(|band| band.radii),
                        [step.dt, step.shock_viscosity],
                    );
                    if stage == Stage::First {
                        pack.carry = carry(&sum);
                    }
                    let Transfer { flux, value } = boundary_transfer(settings, stage, kind, &sum, &pack.carry, step.dt);
                    let mut flux = face.normal.to_global(flux);
                    if settings.guards {
                        let inside =
                            read_adjacent(like, &self.summaries, cells, &step, edges.band.map(|band| band.shares[0]));
                        let beyond = cell_beyond(kind, face.normal, inside.start, like.gather(start, ghosts, AVERAGE));
                        let limited;
                        (flux, limited) = limit_flux(settings, stage, face, [&inside, &beyond], flux);
                        tally.limited += u64::from((R::bits(limited) & pack.counted).count_ones());
                    }
                    R::scatter(flux, sides, slots, SIDE_FLUX);
                    R::scatter(face.normal.to_global(value), sides, slots, SIDE_VALUE);
                    R::scatter(face.normal.to_face(flux), target, ghosts, AUXILIARY);
                }
            },
        );
    }

    /// Fills the owned ghosts of `state[which]`, which stands at `time`.
    #[inline(never)]
    pub fn fill_ghosts(&mut self, pass: &Pass<R>, which: usize, time: f64) {
        self.refresh_conditions(pass, time);
        pass.like.vectorize(
            #[inline(always)]
            || {
                let (like, state) = (pass.like, &mut self.state[which]);
                for pack in &self.edges {
                    let [cells, ghosts] = pack.faces.cells;
                    let inside = Trace {
                        value: like.gather(state, cells, AVERAGE),
                        d_normal: like.gather(state, cells, D_X),
                        d_tangent: like.gather(state, cells, D_Y),
                    };
                    let [first, second] = pack.rows(pass);
                    let condition = Condition::from_row(pack.kind, ((first + second) * 0.5).to_array());
                    let beyond = ghost(&pass.settings, &condition, &pack.faces.face, &pack.bend, &inside);
                    R::scatter(beyond.value, state, ghosts, AVERAGE);
                    R::scatter(beyond.d_normal, state, ghosts, D_X);
                    R::scatter(beyond.d_tangent, state, ghosts, D_Y);
                }
            },
        );
    }
}
