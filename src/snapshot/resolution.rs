//! Whether the cells on a no-slip wall are thin enough for its friction and heat flux.
//!
//! A laminar layer has no universal y⁺: a well-resolved one at a high Reynolds number may have 5, and
//! a poor one at a low number 1. So the test is direct. It asks how much of the change across the
//! layer falls between the wall and the first cell's centroid.

use super::Snapshot;
use super::loads::{Spacing, Wall, WallPoint};
use crate::case::boundary::Boundary;
use crate::mesh::blocks::within;
use crate::scheme::condition::Condition;
use crate::text::significant;

/// The layer's outer state is sought this many sides from the wall's cell: about six rows of split quadrilaterals.
const REACH: usize = 12;
/// The first cell may take this share of the change. Blasius's layer then has three cells across it.
const COARSEST: f64 = 0.2;
/// A smaller change of temperature, or Mach number, is too little to speak of.
const NEGLIGIBLE: f64 = 1e-6;

/// Among values with weights, the one that has this share of the weight below it.
pub fn quantile(mut weighted: Vec<(f64, f64)>, share: f64) -> Option<f64> {
    weighted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut rest = share * weighted.iter().map(|(_, weight)| weight).sum::<f64>();
    let passes_share = |&(_, weight): &(f64, f64)| {
        rest -= weight;
        rest < 0.0
    };
    weighted.into_iter().find(passes_share).map(|(value, _)| value)
}

impl Snapshot {
    fn wall_cell(&self, edge: usize) -> usize {
        self.mesh.edges[edge].slot as usize / 3
    }

    /// The velocity and θ of a no-slip wall. One that radiates shows its θ by the heat that it takes in.
    fn wall_state(&self, boundary: &Boundary, edge: usize, point: &WallPoint) -> [f64; 3] {
        let condition = boundary.at(point.position, self.run_state.time);
        let [u, v] = condition.wall_velocity();
        let theta = match condition {
            Condition::IsothermalWall { theta, .. } => theta,
            Condition::HeatedWall { heat_flux, radiance, .. } if radiance > 0.0 && point.heat_flux > heat_flux => {
                ((point.heat_flux - heat_flux) / radiance).powf(0.25)
            }
            _ => self.state_on(edge).theta,
        };
        [u, v, theta]
    }

    pub fn spacing(&self, boundary: &Boundary, edge: usize, point: &WallPoint) -> Spacing {
        let (gas, [.., theta]) = (&self.about.fluid.gas, self.wall_state(boundary, edge, point));
        let density = self.average(self.wall_cell(edge)).pressure() / theta;
        let per_speed = density * self.mesh.height_at(edge) / gas.viscosity(theta);
        Spacing {
            height: self.mesh.height_at(edge),
            y_plus: per_speed * (point.shear.abs() / density).sqrt(),
            cell_reynolds: per_speed * (gas.gamma * theta).sqrt(),
            temperature: theta / self.about.fluid.gas_constant,
        }
    }

    /// The first cell's shares of the changes of velocity and of temperature across the layer.
    fn first_cell_shares(&self, boundary: &Boundary, edge: usize, point: &WallPoint) -> [f64; 2] {
        let [u, v, theta] = self.wall_state(boundary, edge, point);
        let change = |cell: usize| {
            let state = self.average(cell);
            [(state.u - u).hypot(state.v - v) / theta.sqrt(), (state.theta / theta - 1.0).abs()]
        };
        let near = within(&self.mesh, vec![self.wall_cell(edge) as u32], REACH).into_iter().map(|id| id as usize);
        let changes = near.filter(|&id| id < self.mesh.cells.len()).map(change);
        // The outer gas's kinetic energy turns to heat in the layer, so it is part of the change of temperature.
        let cp = self.about.fluid.gas.cp();
        let whole = changes
            .fold([NEGLIGIBLE; 2], |[a, b], [speed, heat]| [a.max(speed), b.max(heat + 0.5 * speed * speed / cp)]);
        [0, 1].map(|k| change(self.wall_cell(edge))[k] / whole[k])
    }

    /// A warning if the wall is too coarse. `edges` are those of its points.
    pub fn coarseness(&self, boundary: &Boundary, edges: &[usize], wall: &Wall) -> Option<String> {
        if !boundary.kind().is_no_slip() {
            return None;
        }
        let shares: Vec<[f64; 2]> = edges
            .iter()
            .zip(&wall.points)
            .map(|(&edge, point)| self.first_cell_shares(boundary, edge, point))
            .collect();
        // The median by load, so that a sharp edge or corner, where no mesh is fine enough, does not condemn a wall.
        let median = |k: usize| {
            let loads = wall.points.iter().map(|point| [point.shear, point.heat_flux][k].abs() * point.area);
            quantile(shares.iter().map(|share| share[k]).zip(loads).collect(), 0.5).unwrap_or(0.0)
        };
        let [friction, heat] = [median(0), if boundary.kind().conducts() { median(1) } else { 0.0 }];
        let loads = match (friction > COARSEST, heat > COARSEST) {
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
            100.0 * friction.max(heat),
            100.0 * COARSEST,
            largest(|spacing| spacing.y_plus),
            largest(|spacing| spacing.cell_reynolds)
        ))
    }
}
