//! The inlet data that depend on the mesh and the other boundaries, and the default initial state of gas at rest.

use super::domain::Domain;
use crate::case::Spec;
use crate::case::flow::Initial;
use crate::case::value::AMBIENT;
use crate::error::Result;
use crate::expr::Expr;
use crate::mesh::middle;
use crate::scheme::boundary::condition::{Condition, Kind};
use crate::scheme::gas::Primitive;

/// With no back pressure, the gas starts at this fraction of the reservoir's pressure, so that a nozzle runs full.
const VACUUM: f64 = 0.01;

impl Domain {
    /// Spreads each mass flow over its inlet's area. With no free stream or initial state given, backflow at an outflow
    /// takes the inlets' mean temperature by default.
    pub(super) fn complete_inlets(&mut self, spec: &Spec) {
        let fed = self.mean(Condition::inlet_temperature).filter(|_| !matches!(spec.initial, Initial::Given(_)));
        for (patch, boundary) in self.boundaries.iter_mut().enumerate() {
            match (&mut boundary.condition, fed) {
                (Condition::MassInlet { mass_flux, .. }, _) => {
                    let areas = self.mesh.edges_of(patch).into_iter().map(|edge| self.mesh.edge_area(edge));
                    *mass_flux = mass_flux.clone().times(areas.sum::<f64>().recip());
                }
                (Condition::PressureOutflow { temperature, .. }, Some(fed))
                    if temperature.key == AMBIENT && spec.freestream.is_none() =>
                {
                    temperature.expr = Expr::Number(fed);
                }
                _ => {}
            }
        }
    }

    /// The area-weighted mean of a boundary value at t = 0, over the edges whose conditions have that value.
    fn mean(&self, of: impl Fn(&Condition<f64>) -> Option<f64>) -> Option<f64> {
        let value = |edge: usize| {
            Some([of(&self.boundary(edge).at(middle(self.mesh.edge_ends(edge)), 0.0))?, self.mesh.edge_area(edge)])
        };
        let values: Vec<[f64; 2]> = (0..self.mesh.edges.len()).filter_map(value).collect();
        let ([first, _], area) = (*values.first()?, values.iter().map(|[_, area]| area).sum::<f64>());
        // Summing departures keeps a uniform value exact.
        Some(first + values.iter().map(|[value, weight]| (value - first) * weight).sum::<f64>() / area)
    }

    /// The default initial state: gas at rest, at the inlets' temperature and the pressure that it will flow out into.
    pub fn at_rest(&self, spec: &Spec) -> Result<Primitive<f64>> {
        (0..self.mesh.edges.len())
            .try_for_each(|edge| self.boundary(edge).checked(middle(self.mesh.edge_ends(edge)), 0.0).map(drop))?;
        let outside =
            self.mean(|condition| condition.back_pressure().or(condition.state().map(|state| state.pressure())));
        let fraction =
            if self.boundaries.iter().any(|boundary| boundary.kind() == Kind::Outflow) { VACUUM } else { 1.0 };
        let reservoir = self.mean(|condition| match *condition {
            Condition::TotalInlet { pressure, .. } => Some(fraction * pressure),
            // A mass flow is choked at about this total pressure.
            Condition::MassInlet { mass_flux, temperature, .. } if fraction < 1.0 => {
                Some(fraction * mass_flux * temperature.sqrt())
            }
            _ => None,
        });
        match (outside.or(reservoir), self.mean(Condition::inlet_temperature)) {
            (Some(pressure), Some(temperature)) => Ok(spec.fluid.gas.at_temperature(pressure, 0.0, 0.0, temperature)),
            _ => Err((spec.origin)
                .error("nothing in this case sets the pressure")
                .help("give the outflow a pressure, or add an [initial] table")),
        }
    }
}
