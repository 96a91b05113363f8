//! The highest total temperature and pressure that a steady flow can have, from all that feeds or heats it.

use crate::mesh::middle;
use crate::problem::Domain;
use crate::scheme::boundary::condition::Condition;
use crate::scheme::gas::{Gas, Primitive};
use crate::text::significant;

/// Conduction, a captured shock and a starting transient can all exceed the supplied totals, but not by this factor.
const FAR_ABOVE: f64 = 4.0;
/// In slow flow the pressure may exceed the total pressure by this many times ρcU, the jump of an impulsive start.
const IMPULSES: f64 = 10.0;
/// However slow the flow, the pressure may exceed the total pressure by this fraction.
const LEAST_MARGIN: f64 = 0.1;

/// Each limit is infinite where nothing bounds it, as with a heater, or in a box that only its walls drive.
#[derive(Clone, Copy)]
pub struct PhysicalBounds {
    total_temperature: f64,
    total_pressure: f64,
    /// No flow could reach this multiple of `total_pressure`.
    pressure_factor: f64,
}

impl PhysicalBounds {
    /// Finds the bounds from the boundaries and from `start`, which holds samples of the initial state.
    pub fn new(gas: &Gas, domain: &Domain, start: &[Primitive<f64>]) -> PhysicalBounds {
        let conditions: Vec<Condition<f64>> = (0..domain.mesh.edges.len())
            .map(|edge| domain.boundary(edge).at(middle(domain.mesh.edge_ends(edge)), 0.0))
            .collect();
        let inside = start.iter().map(Primitive::pressure).fold(f64::MIN_POSITIVE, f64::max);
        let mut states: Vec<_> = conditions.iter().filter_map(|condition| condition.feed(gas, inside)).collect();
        let (is_fed, mut wall_temperature, mut is_pumped) = (!states.is_empty(), 0.0f64, false);
        for condition in &conditions {
            wall_temperature = wall_temperature.max(condition.wall_temperature().unwrap_or(0.0));
            is_pumped |= condition.wall_velocity() != [0.0; 2];
            match *condition {
                Condition::HeatedWall { heat_flux, .. } if heat_flux < 0.0 => wall_temperature = f64::INFINITY,
                Condition::MassInlet { .. } | Condition::VelocityInlet { .. } => is_pumped = true,
                Condition::PressureOutflow { pressure, u, v, temperature } if temperature > 0.0 => {
                    states.push(gas.at_temperature(pressure, u, v, temperature));
                }
                _ => {}
            }
        }
        states.extend(start);
        let largest = |of: &dyn Fn(&Primitive<f64>) -> f64| states.iter().map(of).fold(0.0, f64::max);
        // Friction can heat gas past its total temperature by about the Prandtl number. On a sliding wall its heating
        // has no limit.
        let recovered = largest(&|state| {
            gas.temperature_of(state)
                + gas.prandtl.max(1.0) * (gas.total_temperature_of(state) - gas.temperature_of(state))
        });
        let slides = conditions.iter().any(|condition| condition.wall_velocity() != [0.0; 2]);
        let total = largest(&|state| gas.total_pressure(state));
        let exponent = largest(&|state| gas.isentropic_exponent(state)).max(1.0);
        let mach = (2.0 / exponent * (total * largest(&|state| state.pressure().recip()) - 1.0).max(0.0)).sqrt();
        // A hot wall raises the pressure beside it, until the gas has had time to expand.
        let heating = (wall_temperature * largest(&|state| gas.temperature_of(state).recip())).max(1.0);
        PhysicalBounds {
            total_temperature: if is_fed && !slides { recovered.max(wall_temperature) } else { f64::INFINITY },
            total_pressure: if is_fed && !is_pumped { total } else { f64::INFINITY },
            pressure_factor: heating * (1.0 + IMPULSES * exponent * mach).clamp(1.0 + LEAST_MARGIN, FAR_ABOVE),
        }
    }

    /// A state's total temperature and its pressure, each over the most that any flow could have.
    pub fn excesses(&self, gas: &Gas, state: &Primitive<f64>) -> [f64; 2] {
        [
            gas.total_temperature_of(state) / (FAR_ABOVE * self.total_temperature),
            state.pressure() / (self.pressure_factor * self.total_pressure),
        ]
    }

    /// Describes one of the [`excesses`](Self::excesses), chosen by its index.
    pub fn describe(&self, index: usize, excess: f64, place: &str) -> String {
        let (what, ratio, bound) = match index {
            0 => ("total temperature", excess * FAR_ABOVE, "that enters"),
            _ => ("pressure", excess * self.pressure_factor, "total pressure that enters"),
        };
        format!(
            "the {what} at {place} is {} times the highest {bound}, which no steady flow could have",
            significant(ratio, 3)
        )
    }
}
