//! What passes through the open boundaries. The mass is the scheme's own flux, so it balances that in the domain.

use super::Snapshot;
use crate::case::flow::Fluid;
use crate::mesh::middle;
use crate::scheme::gas::{Gas, Primitive};

/// Sums over a boundary, per unit depth or round the axis.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Flow {
    /// Out of the domain.
    pub mass: f64,
    /// The mass that crosses either way, by which the rest are weighted.
    pub crossing: f64,
    total_pressure: f64,
    total_theta: f64,
    mach: f64,
}

pub fn total_theta(gas: &Gas, state: &Primitive<f64>) -> f64 {
    state.theta + 0.5 * state.speed_squared() / gas.cp()
}

pub fn total_pressure(gas: &Gas, state: &Primitive<f64>) -> f64 {
    state.pressure() * (total_theta(gas, state) / state.theta).powf(gas.cp())
}

impl Flow {
    pub fn add(&mut self, gas: &Gas, state: &Primitive<f64>, mass: f64) {
        self.mass += mass;
        self.crossing += mass.abs();
        self.total_pressure += mass.abs() * total_pressure(gas, state);
        self.total_theta += mass.abs() * total_theta(gas, state);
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

    /// As the summary and the history name them. Where nothing crosses, the means are zero.
    pub fn values(&self, fluid: &Fluid) -> [(&'static str, f64); 4] {
        let temperature = self.mean(self.total_theta) / fluid.gas_constant;
        [
            ("mass", self.mass),
            ("total_pressure", self.total_pressure()),
            ("total_temperature", temperature),
            ("mach", self.mach()),
        ]
    }
}

impl Snapshot {
    /// The gas in the middle of a boundary edge.
    pub fn state_on(&self, edge: usize) -> Primitive<f64> {
        self.state_at(self.mesh.edges[edge].slot as usize / 3, middle(self.mesh.edge_ends(edge)))
    }

    /// The mass that left by an edge in the last step, per time.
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
