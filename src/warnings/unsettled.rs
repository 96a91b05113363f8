//! The warning for a steady run that has not settled: where its residual lies, and the advice which that supports.

use super::Solution;
use crate::mesh::blocks::within;
use crate::mesh::dot;
use crate::mesh::wall_curve::{CORNER, turn};
use crate::text::point;

/// The neighbourhood of the largest residual is the cells within this many sides of it.
const NEIGHBOURHOOD: usize = 8;
/// The residual is localised if the neighbourhood of its largest value holds over this fraction of its sum of squares.
const LOCALISED: f64 = 0.4;
/// A cell lies beside a boundary, a corner or a shock that is within this many sides.
const BESIDE: usize = 4;
/// The pressure changes by at least this factor across a shock.
const SHOCK_RATIO: f64 = 1.2;
/// The flow has separated if some gas runs upstream at this fraction of the free stream's speed.
const REVERSED: f64 = 0.02;

/// What a steady run's convergence history shows of its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trend {
    /// The residual has reached the rounding error of f32.
    AtRounding,
    /// The residual or the loads' swing is still falling, or the run is too short to tell.
    Improving,
    /// Neither the residual nor the loads' swing has fallen over the last half of the run.
    Stalled,
    /// The run has been stalled for so long that it gives up.
    Hopeless,
}

pub struct Shortfall {
    pub trend: Trend,
    /// A clause on the least settled load or on the residual, which starts with a colon. It may be empty.
    pub state: String,
    /// Whether the least settled load oscillates by a noticeable fraction, rather than drifting.
    pub oscillates: bool,
}

/// What lies beside the cell with the largest residual.
enum Site {
    OpenBoundary(usize),
    Corner(usize),
    Wall(usize),
    Shock,
    Interior,
}

impl Solution<'_> {
    fn cells_near(&self, cell: usize, sides: usize) -> (Vec<usize>, Vec<usize>) {
        let count = self.flow.mesh.cells.len();
        let near = within(&self.flow.mesh, vec![cell as u32], sides).into_iter().map(|id| id as usize);
        let (cells, ghosts): (Vec<usize>, Vec<usize>) = near.partition(|&id| id < count);
        (cells, ghosts.into_iter().map(|id| id - count).collect())
    }

    fn site(&self, cell: usize) -> Site {
        let (mesh, (cells, edges)) = (&self.flow.mesh, self.cells_near(cell, BESIDE));
        let patch = |&edge: &usize| mesh.edges[edge].patch as usize;
        let is_wall = |&edge: &usize| self.problem.boundary(edge).is_wall();
        let ends_at_corner = |edge: &&usize| {
            let next = self.adjoining[**edge][1].filter(|next| is_wall(edge) && is_wall(next));
            next.is_some_and(|next| turn(mesh.edge_ends(**edge), mesh.edge_ends(next)).abs() > CORNER)
        };
        let pressures = || cells.iter().map(|&cell| self.flow.average(cell).pressure());
        let is_in_shock = self.flow.records[cell].diagnostics().standing_viscosity > 0.0
            && pressures().fold(0.0, f64::max) > SHOCK_RATIO * pressures().fold(f64::MAX, f64::min);
        (edges.iter().find(ends_at_corner).map(patch).map(Site::Corner))
            .or(edges
                .iter()
                .find(|&&edge| !self.problem.boundary(edge).kind().is_solid())
                .map(patch)
                .map(Site::OpenBoundary))
            .or(edges.iter().find(|edge| is_wall(edge)).map(patch).map(Site::Wall))
            .unwrap_or(if is_in_shock { Site::Shock } else { Site::Interior })
    }

    fn is_localised(&self, cell: usize) -> bool {
        let (mesh, speed) = (&self.flow.mesh, self.flow.about.scales.speed);
        let square = |cell: usize| {
            let found = self.flow.records[cell].diagnostics();
            (mesh.size(cell) * found.density_residual.hypot(found.momentum_residual / speed)).powi(2)
        };
        let near: f64 = self.cells_near(cell, NEIGHBOURHOOD).0.into_iter().map(square).sum();
        near > LOCALISED * (0..mesh.cells.len()).map(square).sum::<f64>()
    }

    fn has_separated(&self) -> bool {
        self.moving_stream().is_some_and(|stream| {
            let mut states = (0..self.flow.mesh.cells.len()).map(|cell| self.flow.average(cell));
            states.any(|state| dot([state.u, state.v], stream.direction()) < -REVERSED * stream.speed)
        })
    }

    /// The warning for a run that has not settled, whose largest residual is in `cell`.
    pub fn unsettled_warning(&self, Shortfall { trend, state, oscillates }: &Shortfall, cell: usize) -> String {
        let verdict = match trend {
            Trend::AtRounding => {
                return format!("the flow has settled as far as f32 allows{state}; add --resume --precision f64");
            }
            Trend::Improving => "the flow had not settled by time.max_steps",
            Trend::Stalled => "the flow had not settled by time.max_steps, and has stopped improving",
            Trend::Hopeless => "the flow will not settle",
        };
        let (mesh, site, is_localised) = (&self.flow.mesh, self.site(cell), self.is_localised(cell));
        let beside = match site {
            Site::OpenBoundary(patch) => format!(", beside the boundary \"{}\"", mesh.patches[patch]),
            Site::Corner(patch) => format!(", at a corner of \"{}\"", mesh.patches[patch]),
            Site::Wall(patch) => format!(", on the wall \"{}\"", mesh.patches[patch]),
            Site::Shock => ", in a shock".to_owned(),
            Site::Interior => String::new(),
        };
        let is_coarse = |patch: usize| {
            self.walls.iter().any(|wall| wall.name == mesh.patches[patch] && self.coarse_wall(wall).is_some())
        };
        let advice = match site {
            _ if !self.boundary_warnings().is_empty() => "; mend the boundary that is warned of first",
            _ if *trend == Trend::Improving => "; raise time.max_steps, and add --resume",
            Site::OpenBoundary(_) if is_localised => {
                "; move that boundary away from the disturbed flow, or try another type"
            }
            Site::Corner(_) if is_localised => "; the flow round a sharp corner is singular, so try rounding it",
            Site::Wall(patch) if is_localised && is_coarse(patch) => "; that wall needs thinner cells",
            Site::Shock if is_localised => "; a shock settles best in even cells, such as [adapt] makes",
            _ if *oscillates && self.has_separated() => {
                "; the flow has separated and its loads oscillate, so it may be unsteady, as a shedding wake is, and need \
                 time.end in place of time.steady"
            }
            _ => "",
        };
        let extent = if is_localised { "lies mostly near" } else { "is spread out, and largest at" };
        format!("{verdict}{state}; the residual {extent} {}{beside}{advice}", point(mesh.centroid(cell)))
    }
}
