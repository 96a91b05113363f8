//! A closed vessel keeps its mass, which pseudo-time steps do not conserve on their way to a steady state.

use crate::error::Result;
use crate::problem::Record;
use crate::scheme::boundary::condition::Kind;
use crate::scheme::gas::scaled_internal_energy;
use crate::simulation::Simulation;

impl Simulation {
    /// Scales the flow back to the mass that it began with, and to its energy if no wall heats or drives it.
    /// `totals` are the flow's present mass, momenta and energy.
    pub(crate) fn keep_contents(&mut self, totals: [f64; 4]) -> Result<()> {
        let (boundaries, history) = (&self.problem.boundaries, &self.run_state.history);
        let first = |name: &str| history.column(name).first().copied();
        let is_closed = boundaries.iter().all(|boundary| boundary.kind().is_solid());
        let (Some(mass), Some(energy), true) = (first("mass"), first("energy"), is_closed) else { return Ok(()) };
        let is_insulated = boundaries.iter().all(|boundary| {
            boundary.kind() != Kind::IsothermalWall
                && boundary.values().iter().all(|value| value.expr.constant() == Some(0.0))
        });
        let gain = mass / totals[0];
        let heating = if is_insulated { energy / (gain * totals[3]) - 1.0 } else { 0.0 };
        if (gain - 1.0).abs().max(heating.abs()) < 2.0 * self.precision.rounding() {
            return Ok(());
        }
        let mut records = self.own_records()?;
        for Record { average, d_x, d_y, .. } in &mut records {
            [&mut *average, d_x, d_y].into_iter().flatten().for_each(|value| *value *= gain);
            average[3] += heating * scaled_internal_energy((*average).into()) / (2.0 * average[0]);
        }
        self.load_own_records(&records)
    }
}
