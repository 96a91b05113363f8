//! The highest total temperature and pressure that a steady flow can have, from all that feeds or heats it.

use crate::mesh::middle;
use crate::problem::Domain;
use crate::scheme::condition::Condition;
use crate::scheme::gas::{Gas, Primitive};
use crate::snapshot::flows::{total_pressure, total_theta};
use crate::text::significant;

/// Conduction, a captured shock and a start that has not died away can all pass the totals, but not by this factor.
const FAR_ABOVE: f64 = 4.0;
/// In slow flow the pressure may pass the total by this many times ρcU, the jump of an impulsive start…
const IMPULSES: f64 = 10.0;
/// …and always by this share.
const LEAST_MARGIN: f64 = 0.1;

/// Each limit is infinite where nothing bounds it, as with a heater, or in a box that only its walls drive.
#[derive(Clone, Copy)]
pub struct PhysicalBounds {
    total_theta: f64,
    total_pressure: f64,
    /// How many times `total_pressure` no flow could reach.
    pressure_factor: f64,
}

impl PhysicalBounds {
    /// `start` holds samples of the first state.
    pub fn new(gas: &Gas, domain: &Domain, start: &[Primitive<f64>]) -> PhysicalBounds {
        let conditions: Vec<Condition<f64>> = (0..domain.mesh.edges.len())
            .map(|edge| domain.boundary(edge).at(middle(domain.mesh.edge_ends(edge)), 0.0))
            .collect();
        let inside = start.iter().map(Primitive::pressure).fold(f64::MIN_POSITIVE, f64::max);
        let mut states: Vec<_> = conditions.iter().filter_map(|condition| condition.feed(inside)).collect();
        let (is_fed, mut wall_theta, mut is_pumped) = (!states.is_empty(), 0.0f64, false);
        for condition in &conditions {
            wall_theta = wall_theta.max(condition.wall_theta().unwrap_or(0.0));
            is_pumped |= condition.wall_velocity() != [0.0; 2];
            match *condition {
                Condition::HeatedWall { heat_flux, .. } if heat_flux < 0.0 => wall_theta = f64::INFINITY,
                Condition::MassInlet { .. } | Condition::VelocityInlet { .. } => is_pumped = true,
                Condition::PressureOutflow { pressure, u, v, theta } if theta > 0.0 => {
                    states.push(Primitive::new(pressure / theta, u, v, theta));
                }
                _ => {}
            }
        }
        states.extend(start);
        let largest = |of: &dyn Fn(&Primitive<f64>) -> f64| states.iter().map(of).fold(0.0, f64::max);
        // Friction can heat gas past its total temperature by about the Prandtl number, and a sliding wall without limit.
        let recovered = largest(&|state| state.theta + gas.prandtl.max(1.0) * (total_theta(gas, state) - state.theta));
        let slides = conditions.iter().any(|condition| condition.wall_velocity() != [0.0; 2]);
        let total = largest(&|state| total_pressure(gas, state));
        let mach = (2.0 / gas.gamma * (total * largest(&|state| state.pressure().recip()) - 1.0).max(0.0)).sqrt();
        // A hot wall raises the pressure beside it, until the gas has had time to expand.
        let heating = (wall_theta * largest(&|state| state.theta.recip())).max(1.0);
        PhysicalBounds {
            total_theta: if is_fed && !slides { recovered.max(wall_theta) } else { f64::INFINITY },
            total_pressure: if is_fed && !is_pumped { total } else { f64::INFINITY },
            pressure_factor: heating * (1.0 + IMPULSES * gas.gamma * mach).clamp(1.0 + LEAST_MARGIN, FAR_ABOVE),
        }
    }

    /// A state's total temperature and its pressure, each over the most that any flow could have.
    pub fn excesses(&self, gas: &Gas, state: &Primitive<f64>) -> [f64; 2] {
        [
            total_theta(gas, state) / (FAR_ABOVE * self.total_theta),
            state.pressure() / (self.pressure_factor * self.total_pressure),
        ]
    }

    /// One of the [`excesses`](Self::excesses) in words, by its index.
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
