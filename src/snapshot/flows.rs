//! The flow through the open boundaries. The mass flow is the scheme's own flux, so it balances the domain's mass.

use super::Snapshot;
use crate::case::flow::Fluid;
use crate::mesh::middle;
use crate::scheme::gas::{Gas, Primitive};

/// Sums over a boundary, per unit depth or round the axis.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Flow {
    /// The net mass flow out of the domain.
    pub mass: f64,
    /// The mass flow that crosses in either direction, by which the other sums are weighted.
    pub crossing: f64,
    total_pressure: f64,
    total_temperature: f64,
    mach: f64,
}

impl Flow {
    pub fn add(&mut self, gas: &Gas, state: &Primitive<f64>, mass: f64) {
        self.mass += mass;
        self.crossing += mass.abs();
        self.total_pressure += mass.abs() * gas.total_pressure(state);
        self.total_temperature += mass.abs() * gas.total_temperature_of(state);
        self.mach += mass.abs() * state.speed_squared().sqrt() / gas.sound_speed(state);
    }

    fn mean(&self, sum: f64) -> f64 {
        if self.crossing > 0.0 { sum / self.crossing } else { 0.0 }
    }

    pub fn total_pressure(&self) -> f64 {
        self.mean(self.total_pressure)
    }

    pub fn mach(&self) -> f64 {
        self.mean(self.mach)
    }

    /// The values, named as in the summary and the history. Where nothing crosses, the means are zero.
    pub fn values(&self, fluid: &Fluid) -> [(&'static str, f64); 4] {
        let temperature = self.mean(self.total_temperature) / fluid.gas_constant;
        [
            ("mass", self.mass),
            ("total_pressure", self.total_pressure()),
            ("total_temperature", temperature),
            ("mach", self.mach()),
        ]
    }
}

impl Snapshot {
    /// The state at the middle of a boundary edge.
    pub fn state_on(&self, edge: usize) -> Primitive<f64> {
        self.state_at(self.mesh.edges[edge].slot as usize / 3, middle(self.mesh.edge_ends(edge)))
    }

    /// The mass flow out through a boundary edge in the last step.
    pub fn mass_through(&self, edge: usize) -> f64 {
        self.records[self.mesh.cells.len() + edge].boundary_flux().mass * self.mesh.edge_area(edge)
    }

    pub fn flow(&self, patch: usize) -> Flow {
        let mut flow = Flow::default();
        for edge in self.mesh.edges_of(patch) {
            flow.add(&self.about.fluid.gas, &self.state_on(edge), self.mass_through(edge));
        }
        flow
    }
}
