//! Whether each boundary has delivered what it was given. Each that has not gets a warning, which says what to use.

use super::Solution;
use crate::mesh::{dot, middle, outward};
use crate::scheme::boundary::condition::{Condition, Kind};
use crate::snapshot::flows::Flow;
use crate::snapshot::loads::WallPoint;
use crate::text::{number, significant};

/// A boundary may miss its given values by this fraction.
const MISS: f64 = 0.02;
/// Below this Mach number, sound runs upstream through an outflow.
const SUBSONIC: f64 = 0.95;
/// An outflow's mean pressure may differ from the free stream's by this coefficient, which moves a drag by about 2%.
const PRESSURE_DRIFT: f64 = 0.1;

impl Solution<'_> {
    /// Each edge of a patch, with the condition there in the middle of the last step.
    fn conditions(&self, patch: usize) -> Vec<(usize, Condition<f64>)> {
        let (mesh, run) = (&self.flow.mesh, &self.flow.run_state);
        let at =
            |edge| self.problem.boundary(edge).at(middle(mesh.edge_ends(edge)), (run.time - 0.5 * run.dt).max(0.0));
        mesh.edges_of(patch).into_iter().map(|edge| (edge, at(edge))).collect()
    }

    pub(super) fn subsonic_inflow(&self, patch: usize) -> Option<String> {
        let (gas, mut given, mut found, mut sonic) =
            (&self.flow.about.fluid.gas, Flow::default(), Flow::default(), 0.0);
        let mut given_mass = 0.0;
        for (edge, condition) in self.conditions(patch) {
            let (state, ends, area) =
                (condition.state()?, self.flow.mesh.edge_ends(edge), self.flow.mesh.edge_area(edge));
            if state.speed_squared() < gas.sound_speed_squared(&state) {
                given.add(gas, &state, self.flow.mass_through(edge));
                found.add(gas, &self.flow.state_on(edge), self.flow.mass_through(edge));
                given_mass += state.density * dot([state.u, state.v], outward(ends)) * area;
                sonic += state.density * gas.sound_speed(&state) * area;
            } else if self.problem.boundaries[patch].uses_time() {
                // An inflow that follows a moving shock has the foot of the captured shock on its subsonic part.
                return None;
            }
        }
        // A stream that runs along the boundary, or gas at rest, has no mass flow to be measured against.
        let misses_mass =
            (found.mass - given_mass).abs() > MISS * given_mass.abs().max(sonic * given.mach().max(0.01) * 0.5);
        let misses_pressure = (found.total_pressure() - given.total_pressure()).abs() > MISS * given.total_pressure();
        (misses_mass || misses_pressure).then(|| {
            let [mass, wanted_mass, pressure, wanted_pressure] =
                [0.0 - found.mass, 0.0 - given_mass, found.total_pressure(), given.total_pressure()]
                    .map(|value| significant(value, 3));
            format!(
                "is a subsonic inflow, which cannot hold its whole state: it delivers a mass flow of {mass} at a total \
                 pressure of {pressure}, where its state has {wanted_mass} and {wanted_pressure}; to hold a total \
                 pressure, a velocity or a mass flow, use type = \"inlet\""
            )
        })
    }

    pub(super) fn feeding_outflow(&self, patch: usize) -> Option<String> {
        let flow = self.flow.flow(patch);
        (self.flow.about.steady && flow.mass < -0.5 * flow.crossing && flow.mach() > 0.05).then(|| {
            format!(
                "is an outflow with no pressure, but a mass flow of {} comes in by it, in a state that nothing gives; \
                 add a pressure, or use type = \"farfield\"",
                significant(-flow.mass, 3)
            )
        })
    }

    /// A plain subsonic outflow holds no pressure, so in a steady run its level is whatever the iteration has left.
    pub(super) fn unanchored_outflow(&self, patch: usize) -> Option<String> {
        self.drifted_outflow(patch).or_else(|| self.loose_outflow(patch))
    }

    pub(super) fn drifted_outflow(&self, patch: usize) -> Option<String> {
        let stream = self.moving_stream().filter(|stream| self.flow.about.steady && stream.mach < 1.0)?;
        let (mesh, edges) = (&self.flow.mesh, self.flow.mesh.edges_of(patch));
        // Between a duct's walls the pressure may rightly differ from the free stream's, but not beside a far field.
        let mut beside = edges.iter().flat_map(|&edge| self.adjoining[edge]).flatten();
        beside.find(|&edge| self.problem.boundary(edge).kind().gives_state())?;
        let excess = |&edge: &usize| (self.flow.state_on(edge).pressure() - stream.pressure) * mesh.edge_area(edge);
        let area: f64 = edges.iter().map(|&edge| mesh.edge_area(edge)).sum();
        let coefficient = edges.iter().map(excess).sum::<f64>() / (area * stream.dynamic_pressure());
        (coefficient.abs() > PRESSURE_DRIFT).then(|| {
            format!(
                "is a subsonic outflow with no pressure, and its mean cp has drifted to {}, which changes the loads; \
                 use type = \"farfield\", or add the free stream's pressure",
                significant(coefficient, 2)
            )
        })
    }

    fn loose_outflow(&self, patch: usize) -> Option<String> {
        let kinds = || self.problem.boundaries.iter().map(|boundary| boundary.kind());
        let is_anchored = kinds().any(|kind| matches!(kind, Kind::PressureOutflow | Kind::FarField));
        let (flow, matters) =
            (self.flow.flow(patch), self.flow.about.steady && kinds().any(Kind::is_inlet) && !is_anchored);
        (matters && flow.mach() < SUBSONIC).then(|| {
            format!(
                "lets gas out at Mach {}, so the flow depends on the pressure beyond it, which nothing gives; add a pressure",
                significant(flow.mach(), 2)
            )
        })
    }

    pub(super) fn strained_inlet(&self, patch: usize) -> Option<String> {
        let (flow, kind) = (self.flow.flow(patch), self.problem.boundaries[patch].kind());
        if kind == Kind::VelocityInlet && flow.mach() > 1.0 {
            let mach = significant(flow.mach(), 3);
            return Some(format!("is an inlet at Mach {mach}, where nothing sets its pressure; use type = \"inflow\""));
        }
        (self.flow.about.steady && kind == Kind::TotalInlet && flow.mass > 0.0 && flow.mach() > 1e-4).then(|| {
            format!("is an inlet, but a mass flow of {} leaves by it; its total pressure is too low", number(flow.mass))
        })
    }

    pub(super) fn starved_wall(&self, patch: usize) -> Option<String> {
        let (mut wanted, mut lacking) = (0.0, 0.0);
        for (edge, condition) in self.conditions(patch) {
            let Condition::HeatedWall { heat_flux, .. } = condition else { continue };
            let ghost = &self.flow.records[self.flow.mesh.cells.len() + edge];
            let point = WallPoint::new(self.problem, edge, ghost, self.flow.run_state.time);
            wanted += heat_flux.max(0.0) * point.area;
            lacking += if heat_flux > 0.0 { (heat_flux - point.heat_flux).max(0.0) * point.area } else { 0.0 };
        }
        (lacking > MISS * wanted).then(|| {
            format!(
                "draws more heat than the gas can give, and lacks {}% of it; heat_flux is into the wall, so one that \
                 heats the gas is negative",
                significant(100.0 * lacking / wanted, 2)
            )
        })
    }
}
