//! Whether each boundary has delivered what it was given. Each that has not gets a warning, which says what to use.

use super::Simulation;
use crate::mesh::{dot, middle, outward};
use crate::scheme::condition::{Condition, Kind};
use crate::snapshot::Snapshot;
use crate::snapshot::flows::Flow;
use crate::snapshot::loads::WallPoint;
use crate::text::{number, significant};

/// A boundary may miss by this share.
const MISS: f64 = 0.02;
/// Below this Mach number, sound runs upstream through an outflow.
const SUBSONIC: f64 = 0.95;

impl Simulation {
    pub(crate) fn undelivered(&self, snapshot: &Snapshot) -> Vec<String> {
        let warning = |patch: usize| {
            let fault = match self.problem.boundaries[patch].kind() {
                Kind::Inflow => self.subsonic_inflow(snapshot, patch),
                Kind::Outflow => self.feeding_outflow(snapshot, patch).or_else(|| self.loose_outflow(snapshot, patch)),
                Kind::HeatedWall => self.starved_wall(snapshot, patch),
                kind if kind.is_inlet() => self.strained_inlet(snapshot, patch),
                _ => None,
            };
            Some(format!("the boundary \"{}\" {}", snapshot.mesh.patches[patch], fault?))
        };
        (0..snapshot.mesh.patches.len()).filter(|_| snapshot.run_state.steps > 0).filter_map(warning).collect()
    }

    /// Each edge of a patch, with the condition there in the middle of the last step.
    fn conditions(&self, snapshot: &Snapshot, patch: usize) -> Vec<(usize, Condition<f64>)> {
        let (mesh, run) = (&snapshot.mesh, &snapshot.run_state);
        let at =
            |edge| self.problem.boundary(edge).at(middle(mesh.edge_ends(edge)), (run.time - 0.5 * run.dt).max(0.0));
        mesh.edges_of(patch).into_iter().map(|edge| (edge, at(edge))).collect()
    }

    fn subsonic_inflow(&self, snapshot: &Snapshot, patch: usize) -> Option<String> {
        let (gas, mut given, mut found, mut sonic) = (&self.about.fluid.gas, Flow::default(), Flow::default(), 0.0);
        let mut given_mass = 0.0;
        for (edge, condition) in self.conditions(snapshot, patch) {
            let (state, ends, area) =
                (condition.state()?, snapshot.mesh.edge_ends(edge), snapshot.mesh.edge_area(edge));
            if state.speed_squared() < gas.gamma * state.theta {
                given.add(gas, &state, snapshot.mass_through(edge));
                found.add(gas, &snapshot.state_on(edge), snapshot.mass_through(edge));
                given_mass += state.density * dot([state.u, state.v], outward(ends)) * area;
                sonic += state.density * gas.sound_speed(&state) * area;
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

    fn feeding_outflow(&self, snapshot: &Snapshot, patch: usize) -> Option<String> {
        let flow = snapshot.flow(patch);
        (self.about.steady && flow.mass < -0.5 * flow.crossing && flow.mach() > 0.05).then(|| {
            format!(
                "is an outflow with no pressure, but a mass flow of {} comes in by it, in a state that nothing gives; \
                 add a pressure, or use type = \"farfield\"",
                significant(-flow.mass, 3)
            )
        })
    }

    fn loose_outflow(&self, snapshot: &Snapshot, patch: usize) -> Option<String> {
        let kinds = || self.problem.boundaries.iter().map(|boundary| boundary.kind());
        let is_anchored = kinds().any(|kind| matches!(kind, Kind::PressureOutflow | Kind::FarField));
        let (flow, matters) = (snapshot.flow(patch), self.about.steady && kinds().any(Kind::is_inlet) && !is_anchored);
        (matters && flow.mach() < SUBSONIC).then(|| {
            format!(
                "lets gas out at Mach {}, so the flow depends on the pressure beyond it, which nothing gives; add a pressure",
                significant(flow.mach(), 2)
            )
        })
    }

    fn strained_inlet(&self, snapshot: &Snapshot, patch: usize) -> Option<String> {
        let (flow, kind) = (snapshot.flow(patch), self.problem.boundaries[patch].kind());
        if kind == Kind::VelocityInlet && flow.mach() > 1.0 {
            let mach = significant(flow.mach(), 3);
            return Some(format!("is an inlet at Mach {mach}, where nothing sets its pressure; use type = \"inflow\""));
        }
        (self.about.steady && kind == Kind::TotalInlet && flow.mass > 0.0 && flow.mach() > 1e-4).then(|| {
            format!("is an inlet, but a mass flow of {} leaves by it; its total pressure is too low", number(flow.mass))
        })
    }

    fn starved_wall(&self, snapshot: &Snapshot, patch: usize) -> Option<String> {
        let (mut wanted, mut lacking) = (0.0, 0.0);
        for (edge, condition) in self.conditions(snapshot, patch) {
            let Condition::HeatedWall { heat_flux, .. } = condition else { continue };
            let ghost = &snapshot.records[snapshot.mesh.cells.len() + edge];
            let point = WallPoint::new(&self.problem, edge, ghost, snapshot.run_state.time);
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
