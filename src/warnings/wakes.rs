//! Whether a boundary cuts a separated region or a near wake, where no condition on it can be right.

use super::Solution;
use crate::mesh::{bounds, distance, dot, middle};
use crate::snapshot::loads::Totals;
use crate::text::{point, significant};
use std::f64::consts::PI;

/// A boundary faces downstream where the cosine between its normal and the flow's direction is above this.
const FACING: f64 = 0.7;
/// Gas flows back if it enters at this fraction of the fastest speed at which any leaves.
const REVERSED: f64 = 0.02;
/// Gas that leaves at under this fraction of the free stream's speed is in a near wake.
const NEAR_WAKE: f64 = 0.6;
/// A body displaces the stream as a source would. Where that induces this fraction of the stream's speed on a boundary
/// in the near wake, the drag of a cylinder at Reynolds number 40 is about 3% wrong.
const INDUCED: f64 = 0.02;

impl Solution<'_> {
    /// The edges by which a stream leaves, or else those of a duct's cross-section in a steady run.
    ///
    /// An opening of any other shape faces still surroundings, from which a jet rightly draws gas in.
    fn exit_edges(&self, patch: usize) -> Vec<usize> {
        let mut edges = self.flow.mesh.edges_of(patch);
        if let Some(stream) = self.moving_stream() {
            edges.retain(|&edge| dot(self.normal(edge), stream.direction()) > FACING);
            return edges;
        }
        let is_straight = edges.iter().all(|&edge| dot(self.normal(edge), self.normal(edges[0])) > FACING);
        let is_enclosed = edges.iter().flat_map(|&edge| self.adjoining[edge]).flatten().all(|other| {
            self.flow.mesh.edges[other].patch as usize == patch || self.problem.boundary(other).kind().is_solid()
        });
        if self.flow.about.steady && is_straight && is_enclosed { edges } else { Vec::new() }
    }

    fn leaving_speed(&self, edge: usize) -> f64 {
        let state = self.flow.average(self.cell_on(edge));
        dot([state.u, state.v], self.normal(edge))
    }

    /// The speed that the bodies' displacement induces at an edge, over that of a subsonic stream.
    fn induced_speed(&self, edge: usize) -> Option<f64> {
        let stream = self.moving_stream().filter(|stream| stream.mach < 1.0)?;
        let force = Totals::over(self.walls.iter().filter(|wall| !wall.is_symmetry)).force();
        let source = dot(force, stream.direction()) / (2.0 * stream.dynamic_pressure());
        let radius = distance(middle(bounds(self.wall_points())), self.place(edge));
        Some(
            source
                / match () {
                    () if self.flow.mesh.axisymmetric => 4.0 * PI * radius * radius,
                    () if self.walls.iter().any(|wall| wall.is_symmetry) => PI * radius,
                    () => 2.0 * PI * radius,
                },
        )
    }

    pub(super) fn cut_wake(&self, patch: usize) -> Option<String> {
        let (edges, _) = (self.exit_edges(patch), self.wall_points().next()?);
        let slowest = edges.iter().copied().min_by(|&a, &b| self.leaving_speed(a).total_cmp(&self.leaving_speed(b)))?;
        let fastest = edges.iter().map(|&edge| self.leaving_speed(edge)).fold(0.0, f64::max);
        let (speed, place) = (self.leaving_speed(slowest), point(self.place(slowest)));
        let sound = self.flow.about.fluid.gas.sound_speed(&self.flow.average(self.cell_on(slowest)));
        // Gas that is at rest but for rounding has no direction.
        if fastest > speed.abs().max(1e-5 * sound) && speed < -REVERSED * fastest {
            return Some(format!(
                "cuts a wake or a separated region: gas flows back in at {place}, so the loads may be far from right; \
                 move that side downstream, well past where the flow reattaches"
            ));
        }
        // The slow gas of a boundary layer is no wake, and any outflow lets it leave correctly.
        let is_on_wall =
            self.adjoining[slowest].into_iter().flatten().any(|edge| self.problem.boundary(edge).is_wall());
        let fraction = speed / self.moving_stream()?.speed;
        (!is_on_wall && fastest > 0.0 && fraction < NEAR_WAKE && self.induced_speed(slowest)? > INDUCED).then(|| {
            format!(
                "cuts the near wake: at {place} the gas leaves at only {}% of the stream's speed, so the loads may be far \
                 from right; move that side downstream, to ten or more widths of the body",
                significant(100.0 * fraction.max(0.0), 2)
            )
        })
    }
}
