//! The units in which the backends work, chosen so that single precision copes with any of the user's.

use super::domain::Domain;
use super::record::Record;
use crate::error::Result;
use crate::mesh::middle;
use crate::scheme::boundary::condition::Dimension;
use crate::scheme::gas::{Gas, Primitive, Viscosity};
use crate::scheme::time::update::Diagnostics;
use serde::{Deserialize, Serialize};

/// The solver's units of length, density and speed. They are powers of two, so that converting loses no bit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scales {
    pub length: f64,
    pub density: f64,
    pub speed: f64,
}

impl Scales {
    /// Chooses units from the domain's size, and the largest density and wave speed of the initial and boundary states.
    pub fn new(gas: &Gas, Domain { mesh, boundaries }: &Domain, start: &[Primitive<f64>]) -> Result<Scales> {
        let mut samples = start.to_vec();
        let inside = start.iter().map(Primitive::pressure).fold(0.0, f64::max);
        for edge in &mesh.edges {
            samples
                .extend(boundaries[edge.patch as usize].checked(middle(mesh.side(edge.slot)), 0.0)?.feed(gas, inside));
        }
        let power_of_two = |value: f64| 2f64.powi(value.log2().round() as i32);
        Ok(Scales {
            length: power_of_two(mesh.total_area().sqrt()),
            density: power_of_two(samples.iter().map(|state| state.density).fold(0.0, f64::max)),
            speed: power_of_two(samples.iter().map(|state| gas.wave_speed(state)).fold(0.0, f64::max)),
        })
    }

    pub fn time(&self) -> f64 {
        self.length / self.speed
    }

    /// The units of density, momentum and energy.
    pub fn conserved(&self) -> [f64; 4] {
        let momentum = self.density * self.speed;
        [self.density, momentum, momentum, momentum * self.speed]
    }

    pub fn unit(&self, dimension: Dimension) -> f64 {
        match dimension {
            Dimension::Density => self.density,
            Dimension::Velocity => self.speed,
            Dimension::Pressure => self.density * self.speed * self.speed,
            Dimension::Temperature => self.speed * self.speed,
            Dimension::Direction => 1.0,
            Dimension::MassFlux => self.density * self.speed,
            Dimension::HeatFlux => self.density * self.speed.powi(3),
            Dimension::Radiance => self.density / self.speed.powi(5),
        }
    }

    /// The unit of each number in a cell's record.
    pub fn cell_units(&self) -> Record {
        let (average, slope) = (self.conserved(), self.conserved().map(|unit| unit / self.length));
        let diagnostics = Diagnostics {
            shock_viscosity: self.length * self.speed,
            standing_viscosity: self.length * self.speed,
            density_residual: self.density / self.time(),
            momentum_residual: self.density * self.speed / self.time(),
        };
        Record { average, d_x: slope, d_y: slope, auxiliary: diagnostics.into() }
    }

    pub fn ghost_units(&self) -> Record {
        Record { auxiliary: self.conserved().map(|unit| unit * self.speed), ..self.cell_units() }
    }

    pub fn gas(&self, gas: Gas) -> Gas {
        let (unit, theta) = (self.density * self.speed * self.length, self.speed * self.speed);
        let viscosity = match gas.viscosity {
            Viscosity::None => Viscosity::None,
            Viscosity::Constant(value) => Viscosity::Constant(value / unit),
            Viscosity::Sutherland { scale, offset } => {
                Viscosity::Sutherland { scale: scale * self.speed / unit, offset: offset / theta }
            }
            Viscosity::Power { scale, exponent } => {
                Viscosity::Power { scale: scale * theta.powf(exponent) / unit, exponent }
            }
        };
        gas.with_transport(viscosity, gas.prandtl)
    }
}
