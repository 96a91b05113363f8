//! The state on a no-slip wall, and the height of its cells in viscous lengths.

use super::Snapshot;
use super::loads::{Spacing, WallPoint};
use crate::case::boundary::Boundary;
use crate::scheme::condition::Condition;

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
    pub fn wall_state(&self, boundary: &Boundary, edge: usize, point: &WallPoint) -> [f64; 3] {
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
}
