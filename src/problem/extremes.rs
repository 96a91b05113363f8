//! Whether single precision can hold a flow.
//!
//! The pressure comes from the total energy less the kinetic, so rounding hides it in a very fast flow. In a very slow
//! one, rounding hides the small changes of pressure that steer the gas.

use super::domain::Domain;
use crate::mesh::middle;
use crate::scheme::gas::{Gas, Primitive};
use crate::text::significant;
use serde::{Deserialize, Serialize};

/// Above this Mach number, single precision keeps under four digits of the pressure.
const FASTEST: f64 = 100.5;
/// Below this relative change of pressure, or Mach number squared, f32 keeps only about three digits of the change.
const FAINTEST: f64 = 1.5e-4;
/// A gas whose pressure varies by less than this fraction is at rest, but for the rounding of its expressions.
const STILL: f64 = 1e-13;
/// A time-dependent boundary is sampled this many times.
const MOMENTS: u32 = 23;

/// The highest Mach number and the range of pressure, over the initial and boundary states. The serialised form is part
/// of the checkpoint format.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Extremes {
    mach: f64,
    pressures: [f64; 2],
}

impl Default for Extremes {
    fn default() -> Extremes {
        Extremes { mach: 0.0, pressures: [f64::MAX, 0.0] }
    }
}

impl Extremes {
    fn with_mach(self, mach: f64) -> Extremes {
        Extremes { mach: self.mach.max(mach.min(f64::MAX)), ..self }
    }

    fn with_pressure(self, pressure: f64) -> Extremes {
        Extremes { pressures: [self.pressures[0].min(pressure), self.pressures[1].max(pressure)], ..self }
    }

    pub fn with_states(self, gas: &Gas, states: &[Primitive<f64>]) -> Extremes {
        states.iter().fold(self, |extremes, state| {
            extremes.with_mach(state.speed_squared().sqrt() / gas.sound_speed(state)).with_pressure(state.pressure())
        })
    }

    /// Includes the boundary states up to the time `end`. A moving wall's Mach number is its speed over `sound`.
    pub fn with_boundaries(mut self, gas: &Gas, domain: &Domain, sound: f64, end: f64) -> Extremes {
        let inside = self.pressures[1];
        for index in 0..domain.mesh.edges.len() {
            let boundary = domain.boundary(index);
            for time in boundary.sample_times(end, MOMENTS) {
                let condition = boundary.at(middle(domain.mesh.edge_ends(index)), time);
                let [u, v] = condition.wall_velocity();
                self = self
                    .with_states(gas, condition.feed(gas, inside).filter(|state| state.density > 0.0).as_slice())
                    .with_mach(u.hypot(v) / sound);
                self = condition.back_pressure().map_or(self, |pressure| self.with_pressure(pressure));
            }
        }
        self
    }

    /// Why single precision cannot hold this flow, if it cannot.
    pub fn beyond_single_precision(&self) -> Option<String> {
        let spread = 1.0 - self.pressures[0] / self.pressures[1];
        let signal = spread.max(self.mach * self.mach);
        if self.mach > FASTEST {
            Some(format!("at Mach {} rounding hides the pressure", significant(self.mach, 2)))
        } else {
            (STILL..FAINTEST).contains(&signal).then(|| {
                format!(
                    "rounding hides changes of pressure that are only about {} of its level",
                    significant(signal, 1)
                )
            })
        }
    }
}
