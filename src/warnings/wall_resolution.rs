//! Whether the cells on a no-slip wall are thin enough for its friction and heat flux.
//!
//! A laminar layer has no universal y⁺: a well-resolved one at a high Reynolds number may have 5, and
//! a poor one at a low number 1. So the test is direct. It asks how much of the change across the
//! layer falls between the wall and the first cell's centroid.

use super::Solution;
use crate::mesh::blocks::within;
use crate::snapshot::loads::{Spacing, Wall, WallPoint};
use crate::snapshot::resolution::quantile;
use crate::text::significant;

/// The layer's outer state is sought this many sides from the wall's cell: about six rows of split quadrilaterals.
const REACH: usize = 12;
/// The first cell may take this fraction of the change across the layer. Blasius's layer then spans three cells.
const COARSEST: f64 = 0.2;
/// A relative change of temperature, or a change of Mach number, under this is negligible.
const NEGLIGIBLE: f64 = 1e-6;

impl Solution<'_> {
    /// The fractions of the changes of velocity and of temperature across the layer that the first cell takes.
    fn first_cell_fractions(&self, point: &WallPoint) -> [f64; 2] {
        let edge = point.edge;
        let [u, v, temperature] = self.flow.wall_state(self.problem.boundary(edge), edge, point);
        let gas = &self.flow.about.fluid.gas;
        let change = |cell: usize| {
            let state = self.flow.average(cell);
            [
                (state.u - u).hypot(state.v - v) / temperature.sqrt(),
                (gas.temperature_of(&state) / temperature - 1.0).abs(),
            ]
        };
        let near = within(&self.flow.mesh, vec![self.cell_on(edge) as u32], REACH).into_iter().map(|id| id as usize);
        let changes = near.filter(|&id| id < self.flow.mesh.cells.len()).map(change);
        // The outer gas's kinetic energy becomes internal energy in the layer, so it adds to the temperature change.
        let whole = changes.fold([NEGLIGIBLE; 2], |[a, b], [speed, warming]| {
            [a.max(speed), b.max(gas.total_temperature(warming, speed * speed))]
        });
        [0, 1].map(|k| change(self.cell_on(edge))[k] / whole[k])
    }

    /// A warning for each no-slip wall whose cells are too coarse.
    pub fn wall_warnings(&self) -> Vec<String> {
        self.walls.iter().filter_map(|wall| self.coarse_wall(wall)).collect()
    }

    pub(super) fn coarse_wall(&self, wall: &Wall) -> Option<String> {
        if wall.spacings.is_empty() {
            return None;
        }
        let fractions: Vec<[f64; 2]> = wall.points.iter().map(|point| self.first_cell_fractions(point)).collect();
        // The median is by load, so a sharp edge or corner, where no mesh is fine enough, does not condemn a wall.
        let median = |k: usize| {
            let loads = wall.points.iter().map(|point| [point.shear, point.heat_flux][k].abs() * point.area);
            quantile(fractions.iter().map(|fraction| fraction[k]).zip(loads).collect(), 0.5).unwrap_or(0.0)
        };
        let [friction, warming] = [median(0), if wall.conducts { median(1) } else { 0.0 }];
        let loads = match (friction > COARSEST, warming > COARSEST) {
            (true, true) => "heat flux and friction",
            (true, false) => "friction",
            (false, true) => "heat flux",
            (false, false) => return None,
        };
        let largest = |of: fn(&Spacing) -> f64| significant(wall.spacings.iter().map(of).fold(0.0, f64::max), 2);
        Some(format!(
            "the wall \"{}\" is not resolved: its cells are too coarse for its {loads}. The first cell takes {:.0}% of \
             the change across the boundary layer, where {:.0}% is the most to trust; y+ reaches {}, and the cell \
             Reynolds number {}. Use thinner cells on the wall",
            wall.name,
            100.0 * friction.max(warming),
            100.0 * COARSEST,
            largest(|spacing| spacing.y_plus),
            largest(|spacing| spacing.cell_reynolds)
        ))
    }
}
