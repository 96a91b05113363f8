//! Whether an inflow or a far field lies in the undisturbed stream that it was given.

use super::Solution;
use crate::mesh::{Point, distance, dot, sub};
use crate::scheme::boundary::condition::Kind;
use crate::scheme::gas::Primitive;
use crate::text::{point, significant};

/// The pressure beside a boundary may differ from that of its supersonic stream by this fraction.
const PRESSURE_MISS: f64 = 0.1;
/// Where it can affect no wall, the pressure may differ from the stream's by this fraction, which covers the foot of a
/// captured shock.
const SHOCK_FOOT: f64 = 0.5;
/// The velocity beside a boundary may differ from that of its subsonic stream by this fraction.
const VELOCITY_MISS: f64 = 0.05;
/// Where the cosine between the stream and the normal is above this, wakes and shocks are meant to leave.
const DOWNSTREAM: f64 = 0.3;
/// A shock or a layer that starts at the end of a boundary is smeared over this many cells along it.
const JUNCTION_CELLS: f64 = 4.0;

impl Solution<'_> {
    /// The uniform, constant stream that a patch is given, if it is supersonic or the free stream of a steady run.
    fn given_stream(&self, patch: usize) -> Option<Primitive<f64>> {
        let (boundary, gas) = (&self.problem.boundaries[patch], &self.flow.about.fluid.gas);
        let is_constant = boundary.values().iter().all(|value| value.expr.constant().is_some());
        let given = boundary.at([0.0; 2], 0.0).state().filter(|_| is_constant)?;
        let is_free_stream = self.moving_stream().is_some_and(|stream| {
            let free = stream.primitive();
            distance([given.u, given.v], [free.u, free.v]) < 1e-3 * stream.speed
        });
        (given.speed_squared().sqrt() > gas.sound_speed(&given) || (is_free_stream && self.flow.about.steady))
            .then_some(given)
    }

    /// The places where a patch meets a wall, an inlet, an inflow or a far field, each with the size of its cells.
    fn junctions(&self, patch: usize, edges: &[usize]) -> Vec<(Point, f64)> {
        let mesh = &self.flow.mesh;
        let junction = |edge: usize, end: usize| {
            let other = self.adjoining[edge][end].filter(|&other| mesh.edges[other].patch as usize != patch)?;
            let boundary = self.problem.boundary(other);
            let size = [edge, other].map(|edge| mesh.longest_side(self.cell_on(edge)).1);
            (boundary.is_wall() || boundary.kind().is_inlet() || boundary.kind().gives_state())
                .then(|| (mesh.edge_ends(edge)[end], size[0].max(size[1])))
        };
        edges.iter().flat_map(|&edge| [junction(edge, 0), junction(edge, 1)]).flatten().collect()
    }

    /// Whether a wall lies in the Mach cone of the gas on an edge, so that a wave reflected there can reach it.
    fn influences_a_wall(&self, edge: usize) -> bool {
        let (state, from) = (self.flow.average(self.cell_on(edge)), self.place(edge));
        let sound = self.flow.about.fluid.gas.sound_speed(&state);
        // Along the edge of a Mach cone, the velocity has this component.
        let on_cone = (state.speed_squared() - sound * sound).sqrt();
        self.wall_points()
            .any(|at| on_cone.is_nan() || dot(sub(at, from), [state.u, state.v]) > on_cone * distance(at, from))
    }

    pub(super) fn disturbed_stream(&self, patch: usize) -> Option<String> {
        let (given, edges) = (self.given_stream(patch)?, self.flow.mesh.edges_of(patch));
        let (speed, sound) = (given.speed_squared().sqrt(), self.flow.about.fluid.gas.sound_speed(&given));
        let leaving = |edge: usize| dot([given.u, given.v], self.normal(edge));
        let miss = |edge: usize| match self.flow.average(self.cell_on(edge)) {
            state if speed > sound => (state.pressure() / given.pressure() - 1.0).abs() / PRESSURE_MISS,
            state => distance([state.u, state.v], [given.u, given.v]) / speed / VELOCITY_MISS,
        };
        let junctions = self.junctions(patch, &edges);
        let is_judged = |&edge: &usize| {
            let is_clear = |&(at, size): &(Point, f64)| distance(at, self.place(edge)) > JUNCTION_CELLS * size;
            leaving(edge) < DOWNSTREAM * speed && junctions.iter().all(is_clear)
        };
        let mut disturbed: Vec<usize> =
            edges.iter().copied().filter(|&edge| miss(edge) > 1.0).filter(is_judged).collect();
        disturbed.sort_by(|&a, &b| miss(b).total_cmp(&miss(a)));
        // No wave leaves against a supersonic normal velocity. Elsewhere most of it does, and only reflections matter.
        let spoils = |&edge: &usize| {
            speed <= sound
                || (-leaving(edge) > sound && miss(edge) * PRESSURE_MISS > SHOCK_FOOT)
                || ((self.flow.about.steady || -leaving(edge) > sound) && self.influences_a_wall(edge))
        };
        // An outflow whose pressure has drifted draws or holds back the whole stream, and has a warning of its own.
        let has_drifted = |patch: usize| {
            self.problem.boundaries[patch].kind() == Kind::Outflow && self.drifted_outflow(patch).is_some()
        };
        let edge =
            disturbed.into_iter().find(spoils).filter(|_| !(0..self.flow.mesh.patches.len()).any(has_drifted))?;
        let (state, place) = (self.flow.average(self.cell_on(edge)), point(self.place(edge)));
        Some(if speed > sound {
            format!(
                "is given a supersonic stream, but a shock or an expansion lies on it: at {place} the pressure is {} \
                 times the stream's, so {wrong}; move that side further from the body",
                significant(state.pressure() / given.pressure(), 3),
                wrong = if self.influences_a_wall(edge) {
                    "the flow and the loads are wrong"
                } else {
                    "the flow downstream of there is wrong"
                }
            )
        } else {
            format!(
                "is given the free stream, but at {place} the velocity beside it differs from that by {}%, so it \
                 confines the flow and changes the loads; move that side further from the body",
                significant(100.0 * VELOCITY_MISS * miss(edge), 2)
            )
        })
    }
}
