//! The kernels for a tile's boundary faces and ghost cells.
//! Their twins are in `shaders/kernels/faces.wgsl` and `cells.wgsl`.

use super::context::{StageContext, Tally};
use super::reading::{read_adjacent, read_step};
use crate::backend::cpu::simd::lanes::Lanes;
use crate::backend::cpu::tiles::slots::read_trace;
use crate::backend::cpu::tiles::tile::{EdgePack, SIDE_FLUX, SIDE_VALUE, SideRows, Tile, boundary_data};
use crate::problem::record::{AUXILIARY, AVERAGE, D_X, D_Y};
use crate::scheme::Stage;
use crate::scheme::boundary::condition::Condition;
use crate::scheme::boundary::flux::{boundary_transfer, cell_beyond, evolve_boundary};
use crate::scheme::boundary::ghost::ghost;
use crate::scheme::flux::face::{Transfer, carry, limit_flux};
use crate::scheme::frame::Trace;
use crate::scheme::gas::isentrope::with_induced_velocity;
use crate::scheme::number::real::Vec4;
use std::ops::Range;

impl<R: Lanes> EdgePack<R> {
    /// The boundary condition's data at the two Gauss points, with any velocity that the circulation induces.
    #[inline(always)]
    fn rows(&self, context: &StageContext<R>) -> [Vec4<R>; 2] {
        let mut rows = self.data;
        for (row, [du, dv]) in rows.iter_mut().zip(self.induced_velocity.into_iter().flatten()) {
            *row = with_induced_velocity(
                &context.settings.gas,
                *row,
                [du * context.circulation, dv * context.circulation],
            );
        }
        rows
    }
}

/// Evaluates the boundary values that change in time, at a scaled time.
pub fn refresh_conditions<R: Lanes>(tile: &mut Tile<R>, context: &StageContext<R>, time: f64) {
    for pack in &mut tile.edges {
        if let Some(edges) = pack.unsteady {
            pack.data = boundary_data(context.simd, context.problem, edges, time * context.problem.scales.time());
        }
    }
}

#[inline(never)]
pub fn evolve_edges<R: Lanes>(
    tile: &mut Tile<R>,
    context: &StageContext<R>,
    packs: Range<usize>,
    sides: &mut [SideRows<R>],
    tally: &mut Tally,
) {
    context.simd.vectorize(
        #[inline(always)]
        || {
            let (simd, settings, stage) = (context.simd, &context.settings, context.stage);
            let [start, target] = &mut tile.state;
            for edges in &mut tile.edges[packs] {
                let (kind, [first, second], pack) = (edges.kind, edges.rows(context), &mut edges.faces);
                let (face, [cells, ghosts], slots) = (&pack.face, pack.cells, pack.slots[0]);
                let step = read_step(simd, &tile.summaries, cells);
                let conditions =
                    [Condition::from_row(kind, first.to_array()), Condition::from_row(kind, second.to_array())];
                let traces = [read_trace(simd, sides, slots, 0), read_trace(simd, sides, slots, 1)];
                let sum = evolve_boundary(
                    settings,
                    face,
                    &edges.wall_curvature,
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
                if settings.positivity_limiters {
                    let inside = read_adjacent(
                        simd,
                        &tile.summaries,
                        cells,
                        &step,
                        edges.band.map(|band| band.radius_ratios[0]),
                    );
                    let beyond = cell_beyond(kind, face.normal, inside.start, simd.gather(start, ghosts, AVERAGE));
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

/// Fills the owned ghosts of `state[which]`, which is the flow at `time`.
#[inline(never)]
pub fn fill_ghosts<R: Lanes>(tile: &mut Tile<R>, context: &StageContext<R>, which: usize, time: f64) {
    refresh_conditions(tile, context, time);
    context.simd.vectorize(
        #[inline(always)]
        || {
            let (simd, state) = (context.simd, &mut tile.state[which]);
            for pack in &tile.edges {
                let [cells, ghosts] = pack.faces.cells;
                let inside = Trace {
                    value: simd.gather(state, cells, AVERAGE),
                    d_normal: simd.gather(state, cells, D_X),
                    d_tangent: simd.gather(state, cells, D_Y),
                };
                let [first, second] = pack.rows(context);
                let condition = Condition::from_row(pack.kind, ((first + second) * 0.5).to_array());
                let beyond = ghost(&context.settings, &condition, &pack.faces.face, &pack.wall_curvature, &inside);
                R::scatter(beyond.value, state, ghosts, AVERAGE);
                R::scatter(beyond.d_normal, state, ghosts, D_X);
                R::scatter(beyond.d_tangent, state, ghosts, D_Y);
            }
        },
    );
}
