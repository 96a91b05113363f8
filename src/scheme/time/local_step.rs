//! A cell's own time step and shock viscosity in a stage, and those of the face between two cells.

use super::time_step::{step_cfl, step_rate};
use crate::scheme::gas::Primitive;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::reconstruction::polynomial::Shape;
use crate::scheme::reconstruction::stencil::Stencil;
use crate::scheme::settings::{Settings, Stage};
use crate::scheme::stabilisation::shock_viscosity::{
    SETTLING_MARGIN, SensorHistory, SensorInput, ShockSensor, compression, compression_rate, is_near_shock, sense_shock,
};
use crate::twin::constants::shared;
use crate::twin::rows::row_of_reals;

shared! {
    /// A face's time step is at most this times that of either cell, which keeps the smaller one stable.
    const FACE_STEP_LIMIT: f64 = 2.0;
}

row_of_reals! {
    /// A cell's time step in this stage, and the shock viscosity that the step allows for.
    pub struct LocalStep<R> {
        pub shock_viscosity: R,
        pub standing_viscosity: R,
        pub dt: R,
        pub dt_per_area: R,
    }
}

/// What a cell's step needs to know of the mesh around it.
#[derive(Clone, Copy, Debug)]
pub struct Surroundings<R> {
    /// The smallest size among the cell and its neighbours.
    pub step_size: R,
    /// This is 1 in a cell on a wall, and otherwise 0.
    pub on_wall: R,
}

/// The time step and the shock viscosity of the face between two cells.
///
/// The flux's term in dt damps just what a step of dt would amplify. With local steps, a face that took the
/// smaller one would leave the larger cell undamped, and slow flow has too little upwinding to make up for that.
#[inline(always)]
pub fn face_step<R: Real>(left: &LocalStep<R>, right: &LocalStep<R>) -> [R; 2] {
    let dt = left.dt.max(right.dt).min(left.dt.min(right.dt) * FACE_STEP_LIMIT);
    [dt, (left.shock_viscosity + right.shock_viscosity) * 0.5]
}

impl<R: Real> Stencil<R> {
    /// A cell's time step and shock viscosity. `dt` is the run's step. With local steps the first stage replaces it,
    /// and the second is given the first's. `slopes` is as in [`Stencil::fit_quadratic`].
    #[inline(always)]
    pub fn local_step(
        &self,
        settings: &Settings,
        stage: Stage,
        (shape, surroundings): (&Shape<R>, Surroundings<R>),
        mut dt: R,
        history: &SensorHistory<R>,
        slopes: impl Fn(usize) -> [Vec4<R>; 2],
    ) -> LocalStep<R> {
        let (gas, size) = (&settings.gas, shape.size);
        let sets_dt = settings.local_steps && stage == Stage::First;
        let pressure = self.own.pressure();
        let neighbour_pressures = [self.others[0].pressure(), self.others[1].pressure(), self.others[2].pressure()];
        let mut sensor = ShockSensor { viscosity: dt.zero(), standing: dt.zero() };
        let near_shock = !settings.paper && R::any(is_near_shock(pressure, neighbour_pressures, history));
        if sets_dt || near_shock {
            let own_speed = gas.wave_speed(&self.own);
            let (mut largest_speed, mut theta) = (own_speed, self.own.theta);
            for other in &self.others {
                (largest_speed, theta) = (largest_speed.max(gas.wave_speed(other)), theta.max(other.theta));
            }
            if near_shock {
                let mut rates = [size; 3];
                for (k, other) in self.others.iter().enumerate() {
                    rates[k] = compression_rate(other, slopes(1 + k));
                }
                let (density, compression) = (self.own.density, compression(gas, shape, &self.own, slopes(0), rates));
                let viscosity = gas.viscosity_of(&self.own) * self.own.volume;
                let input = SensorInput {
                    density,
                    viscosity,
                    pressure,
                    neighbour_pressures,
                    compression,
                    size,
                    own_speed,
                    largest_speed,
                    isentropic_exponent: gas.isentropic_exponent(&self.own),
                    on_wall: surroundings.on_wall,
                };
                sensor = sense_shock(settings, &input, history);
            }
            if sets_dt {
                // A hotter neighbour, or a wall, is more viscous than the cell itself.
                let hottest = Primitive { theta, ..self.own };
                // With less dissipation, a step that is far longer than a neighbour's would outrun their face's
                // damping.
                let reach = if settings.scales_low_mach() { (size * surroundings.step_size).sqrt() } else { size };
                let rate = step_rate(gas, &hottest, largest_speed, sensor.viscosity * SETTLING_MARGIN, reach);
                dt = dt.constant(step_cfl(settings)) / rate;
            }
        }
        LocalStep {
            shock_viscosity: sensor.viscosity,
            standing_viscosity: sensor.standing,
            dt,
            dt_per_area: dt * shape.inverse_area,
        }
    }
}
