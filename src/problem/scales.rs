//! The units in which the backends work, chosen so that single precision copes with any of the user's.

use super::domain::Domain;
use super::record::Record;
use crate::error::Result;
use crate::mesh::middle;
use crate::scheme::gas::{Gas, Primitive, Viscosity};
use serde::{Deserialize, Serialize};

/// Powers of two, so that converting loses no bit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scales {
    pub length: f64,
    pub density: f64,
    pub speed: f64,
}

impl Scales {
    /// From the size of the domain, and the largest density and wave speed that it starts with or is fed.
    pub fn new(gas: &Gas, Domain { mesh, boundaries }: &Domain, start: &[Primitive<f64>]) -> Result<Scales> {
        let mut samples = start.to_vec();
        for edge in &mesh.edges {
            let boundary = &boundaries[edge.patch as usize];
            if boundary.kind.gives_state() {
                samples.push(Primitive::from_given(boundary.given.checked(middle(mesh.side(edge.slot)), 0.0)?.into()));
            }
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

    /// The unit of each number in a cell's record, or in a ghost's.
    pub fn record(&self, ghost: bool) -> Record {
        let w = self.conserved();
        let (slope, rate) = (w.map(|unit| unit / self.length), w.map(|unit| unit / self.time()));
        let notes =
            if ghost { w.map(|unit| unit * self.speed) } else { [self.length * self.speed, 1.0, rate[0], rate[1]] };
        [w, slope, slope, notes]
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
        Gas { viscosity, ..gas }
    }
}

/// Applies `convert` to each number of a record and its unit.
pub fn rescale(record: &Record, units: &Record, convert: impl Fn(f64, f64) -> f64) -> Record {
    std::array::from_fn(|row| std::array::from_fn(|k| convert(record[row][k], units[row][k])))
}
