//! The state on a no-slip wall, and the height of its cells in viscous lengths.

use super::Snapshot;
use super::loads::{Spacing, WallPoint};
use crate::case::boundary::Boundary;
use crate::scheme::boundary::condition::Condition;

/// The weighted quantile: the value that has the fraction `fraction` of the total weight below it.
pub fn quantile(mut weighted: Vec<(f64, f64)>, fraction: f64) -> Option<f64> {
    weighted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut rest = fraction * weighted.iter().map(|(_, weight)| weight).sum::<f64>();
    let passes_quantile = |&(_, weight): &(f64, f64)| {
        rest -= weight;
        rest < 0.0
    };
    weighted.into_iter().find(passes_quantile).map(|(value, _)| value)
}

impl Snapshot {
    fn wall_cell(&self, edge: usize) -> usize {
        self.mesh.edges[edge].slot as usize / 3
    }

    /// The velocity and temperature (as R·T) of a no-slip wall. A radiating wall's temperature follows from the heat
    /// flux that it takes in.
    pub fn wall_state(&self, boundary: &Boundary, edge: usize, point: &WallPoint) -> [f64; 3] {
        let condition = boundary.at(point.position, self.run_state.time);
        let [u, v] = condition.wall_velocity();
        let temperature = match condition {
            Condition::IsothermalWall { temperature, .. } => temperature,
            Condition::HeatedWall { heat_flux, radiance, .. } if radiance > 0.0 && point.heat_flux > heat_flux => {
                ((point.heat_flux - heat_flux) / radiance).powf(0.25)
            }
            _ => self.about.fluid.gas.temperature_of(&self.state_on(edge)),
        };
        [u, v, temperature]
    }

    pub fn spacing(&self, boundary: &Boundary, edge: usize, point: &WallPoint) -> Spacing {
        let (gas, [.., temperature]) = (&self.about.fluid.gas, self.wall_state(boundary, edge, point));
        let state = gas.at_temperature(self.average(self.wall_cell(edge)).pressure(), 0.0, 0.0, temperature);
        let per_speed = state.density * self.mesh.height_at(edge) / gas.viscosity(temperature);
        Spacing {
            height: self.mesh.height_at(edge),
            y_plus: per_speed * (point.shear.abs() / state.density).sqrt(),
            cell_reynolds: per_speed * gas.sound_speed(&state),
            temperature: temperature / self.about.fluid.gas_constant,
        }
    }
}
