//! A cell and its neighbours: their shock sensor, time step, low-order update and high-order polynomial.

use super::axis::{Annulus, weighted_flux};
use super::clock::{step_cfl, step_rate};
use super::fit::{CubicFit, QuadraticFit, apply, apply_to_slopes};
use super::fused::fused;
use super::gas::{Gas, Primitive};
use super::hweno::cubic_share;
use super::limiter::{reflected, rusanov};
use super::polynomial::{CUBIC_TERMS, QUADRATIC_TERMS, Shape};
use super::real::{Real, Vec4};
use super::settings::{Settings, Stage};
use super::shock::{
    SETTLING_MARGIN, SensorHistory, SensorInput, ShockSensor, compression, compression_rate, is_near_shock, sense_shock,
};
use crate::twin::constants::shared;
use crate::twin::rows::row_of_reals;

shared! {
    /// A face's time step is at most this times that of either cell, which keeps the smaller one stable.
    const FACE_STEP_LIMIT: f64 = 2.0;
}

/// The averages of a cell and of its three neighbours, as conserved and as primitive variables.
#[derive(Debug)]
pub struct Stencil<R> {
    pub average: Vec4<R>,
    pub neighbours: [Vec4<R>; 3],
    pub own: Primitive<R>,
    pub others: [Primitive<R>; 3],
}

row_of_reals! {
    /// A cell's time step in this stage, with the shock sensor that it allows for.
    pub struct LocalStep<R> {
        pub shock_viscosity: R,
        pub standing_viscosity: R,
        pub dt: R,
        pub dt_per_area: R,
    }
}

#[inline(always)]
pub fn new_stencil<R: Real>(gas: &Gas, average: Vec4<R>, neighbours: [Vec4<R>; 3]) -> Stencil<R> {
    let others = [gas.primitive(neighbours[0]), gas.primitive(neighbours[1]), gas.primitive(neighbours[2])];
    Stencil { average, neighbours, own: gas.primitive(average), others }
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
    /// `dt` is the run's step. In a steady run the first stage replaces it, and the second is given the first's.
    /// `slopes` is as in [`Stencil::fit_quadratic`].
    #[inline(always)]
    pub fn local_step(
        &self,
        settings: &Settings,
        stage: Stage,
        shape: &Shape<R>,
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
                let viscosity = gas.viscosity(self.own.theta) * self.own.volume;
                let input = SensorInput {
                    density,
                    viscosity,
                    pressure,
                    neighbour_pressures,
                    compression,
                    size,
                    own_speed,
                    largest_speed,
                };
                sensor = sense_shock(settings, &input, history);
            }
            if sets_dt {
                // A hotter neighbour, or a wall, is more viscous than the cell itself.
                let hottest = Primitive { theta, ..self.own };
                let rate = step_rate(gas, &hottest, largest_speed, sensor.viscosity * SETTLING_MARGIN, size);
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

    /// The average after a whole step with Rusanov's flux, which the flux limiter falls back on. `walls` marks
    /// the solid sides, whose ghosts have another density or temperature and would let mass through.
    #[inline(always)]
    pub fn low_order_update(
        &self,
        gas: &Gas,
        shape: &Shape<R>,
        annulus: Option<&Annulus<R>>,
        walls: Option<[R::Mask; 3]>,
        step: &LocalStep<R>,
    ) -> Vec4<R> {
        let mut outflow = self.average.zero();
        for (k, side) in shape.sides.iter().enumerate() {
            let other = match walls {
                Some(walls) => Vec4::select(walls[k], reflected(self.average, side.normal), self.neighbours[k]),
                None => self.neighbours[k],
            };
            let mut flux = rusanov(gas, self.average, other, side.normal);
            if let Some(annulus) = annulus {
                flux = weighted_flux(flux, side.normal, self.own.pressure(), annulus.shares[k]);
            }
            outflow = fused!(outflow + flux * side.length);
        }
        fused!(self.average - outflow * step.dt_per_area)
    }

    #[inline(always)]
    pub fn differences(&self) -> [Vec4<R>; 3] {
        [self.neighbours[0] - self.average, self.neighbours[1] - self.average, self.neighbours[2] - self.average]
    }

    /// The coefficients of P² in Eq. 29. `slopes` gives the x and y slopes of the cell for 0, and then of each neighbour.
    #[inline(always)]
    pub fn fit_quadratic(
        &self,
        fit: &QuadraticFit<R>,
        slopes: impl Fn(usize) -> [Vec4<R>; 2],
    ) -> [Vec4<R>; QUADRATIC_TERMS] {
        let ([first, second], [a, b, c]) = (apply_to_slopes(&fit.null_space, slopes), self.differences());
        apply(&fit.terms, &[a, b, c, first, second])
    }

    /// The quadratic plus as much of the step to the cubic as the flow's smoothness allows.
    #[inline(always)]
    pub fn raise_to_cubic(
        &self,
        settings: &Settings,
        quadratic: &[Vec4<R>; QUADRATIC_TERMS],
        fit: &CubicFit<R>,
        mut highest: [Vec4<R>; 4],
    ) -> [Vec4<R>; CUBIC_TERMS] {
        if settings.nonlinear {
            let ([x, y, radial, re, im], gas) = (*quadratic, &settings.gas);
            let share = cubic_share(
                self.relative_size(gas, highest),
                self.relative_size(gas, [radial, re, im]),
                self.relative_size(gas, [x, y]),
            );
            for term in &mut highest {
                *term = *term * share;
            }
        }
        let mut cubic = [self.average; CUBIC_TERMS];
        for (term, correction) in apply(&fit.correction, &highest).into_iter().enumerate() {
            cubic[term] = quadratic[term] + correction;
        }
        cubic[QUADRATIC_TERMS..].copy_from_slice(&highest);
        cubic
    }

    /// The sum of squares of some coefficients, each as (δρ/ρ)² + |δu|²/θ + (δθ/θ)².
    #[inline(always)]
    pub fn relative_size<const N: usize>(&self, gas: &Gas, coefficients: [Vec4<R>; N]) -> R {
        let inverse_theta = self.own.theta.recip();
        let mut size = inverse_theta.zero();
        for coefficient in coefficients {
            let d = gas.slope(&self.own, coefficient);
            let thermal = fused!(d.theta * inverse_theta * d.theta + d.u * d.u + d.v * d.v);
            size = fused!(size + thermal * inverse_theta + d.log_density * d.log_density);
        }
        size
    }
}
