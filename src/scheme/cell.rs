//! A cell and its neighbours: their shock sensor, time step, low-order update and high-order polynomial.

use super::gas::Primitive;
use super::hweno::cubic_share;
use super::limiter::{reflect, rusanov};
use super::maps::{apply, apply_to_slopes};
use super::polynomial::{CUBIC_TERMS, QUADRATIC_TERMS, Side};
use super::real::{Real, Vec4};
use super::shock::{Recall, SETTLING_MARGIN, Shock, Surroundings, is_near_shock, shock};
use super::update::step_rate;
use super::{Settings, Stage};

/// The x and y slopes of a cell and of its three neighbours.
pub const SLOPE_DATA: usize = 8;
/// The outer ring's data: the difference and the two slopes of each of the six neighbours' neighbours.
pub const RING_DATA: usize = 18;

#[derive(Clone, Copy, Debug)]
pub struct Shape<R> {
    pub sides: [Side<R>; 3],
    pub inverse_area: R,
    /// 4·area/perimeter
    pub size: R,
}

/// The maps from a stencil's data to coefficients in the cell's frame.
#[derive(Clone, Copy, Debug)]
pub struct Fit<R> {
    /// Sub-stencil j, by rows, from differences j and j + 1.
    pub linear: [[R; 4]; 3],
    pub quadratic: QuadraticFit<R>,
}

/// The neighbours' averages fix three of the five coefficients, so the slopes set just two amounts.
#[derive(Clone, Copy, Debug)]
pub struct QuadraticFit<R> {
    pub amounts: [[R; SLOPE_DATA]; 2],
    /// The coefficients, from the three differences of averages and then the two amounts.
    pub terms: [[R; 5]; QUADRATIC_TERMS],
}

/// The maps that raise the quadratic to a cubic.
#[derive(Clone, Copy, Debug, Default)]
pub struct CubicStep<R> {
    /// The four highest coefficients, from the outer ring's data.
    pub highest: [[R; RING_DATA]; 4],
    /// What those change in the quadratic's.
    pub correction: [[R; 4]; QUADRATIC_TERMS],
}

/// A cell and its three neighbours.
pub struct Neighbourhood<R> {
    pub average: Vec4<R>,
    pub around: [Vec4<R>; 3],
    pub own: Primitive<R>,
    pub others: [Primitive<R>; 3],
}

/// What the faces of a cell need to know of it, besides its traces.
#[derive(Clone, Copy)]
pub struct Pace<R> {
    pub shock: Shock<R>,
    pub dt: R,
    pub dt_per_area: R,
}

impl<R: Real> Neighbourhood<R> {
    #[inline(always)]
    pub fn new(settings: &Settings, average: Vec4<R>, around: [Vec4<R>; 3]) -> Self {
        let gas = &settings.gas;
        let others = [gas.primitive(around[0]), gas.primitive(around[1]), gas.primitive(around[2])];
        Neighbourhood { average, around, own: gas.primitive(average), others }
    }

    /// `dt` is the run's step, or in the second stage the cell's own from the first.
    #[inline(always)]
    pub fn pace(&self, settings: &Settings, stage: Stage, shape: &Shape<R>, mut dt: R, recall: &Recall<R>) -> Pace<R> {
        let gas = &settings.gas;
        let sets_dt = settings.local_steps && stage == Stage::First;
        let (pressure, pressures) =
            (self.own.pressure(), [self.others[0].pressure(), self.others[1].pressure(), self.others[2].pressure()]);
        let mut found = Shock { viscosity: dt.zero(), memory: dt.zero() };
        let near_shock = !settings.paper && R::any(is_near_shock(pressure, pressures, recall));
        if sets_dt || near_shock {
            let own_speed = gas.wave_speed(&self.own);
            let (mut largest_speed, mut theta) = (own_speed, self.own.theta);
            for other in &self.others {
                (largest_speed, theta) = (largest_speed.max(gas.wave_speed(other)), theta.max(other.theta));
            }
            if near_shock {
                let expansion = self.expansion(shape);
                found = shock(
                    &Surroundings { pressure, pressures, expansion, size: shape.size, own_speed, largest_speed },
                    recall,
                );
            }
            if sets_dt {
                // A hotter neighbour, or a wall, is more viscous than the cell itself.
                let rate = step_rate(
                    gas,
                    &Primitive { theta, ..self.own },
                    largest_speed,
                    found.viscosity * SETTLING_MARGIN,
                    shape.size,
                );
                dt = dt.constant(settings.step_cfl()) / rate;
            }
        }
        Pace { shock: found, dt, dt_per_area: dt * shape.inverse_area }
    }

    /// The cell's size times the divergence of the velocity, from the averages.
    #[inline(always)]
    fn expansion(&self, shape: &Shape<R>) -> R {
        let mut outflow = shape.size.zero();
        for (side, other) in shape.sides.iter().zip(&self.others) {
            outflow = (other.u - self.own.u)
                .mul_add(side.normal.x, (other.v - self.own.v) * side.normal.y)
                .mul_add(side.length, outflow);
        }
        outflow * shape.inverse_area * shape.size * 0.5
    }

    /// The average after a whole step with Rusanov's flux. `walls` marks the no-slip sides, whose
    /// ghosts have another temperature and would let mass through.
    #[inline(always)]
    pub fn low_order_update(
        &self,
        settings: &Settings,
        shape: &Shape<R>,
        walls: Option<[R::Mask; 3]>,
        pace: &Pace<R>,
    ) -> Vec4<R> {
        let mut outflow = self.average.zero();
        for (k, side) in shape.sides.iter().enumerate() {
            let other = match walls {
                Some(walls) => Vec4::select(walls[k], reflect(self.average, side.normal), self.around[k]),
                None => self.around[k],
            };
            outflow = rusanov(&settings.gas, self.average, other, side.normal).mul_add(side.length, outflow);
        }
        outflow.mul_add(-pace.dt_per_area, self.average)
    }

    #[inline(always)]
    pub fn differences(&self) -> [Vec4<R>; 3] {
        [self.around[0] - self.average, self.around[1] - self.average, self.around[2] - self.average]
    }

    /// `slopes` gives those of the cell for 0, and then of each neighbour.
    #[inline(always)]
    pub fn quadratic(
        &self,
        fit: &QuadraticFit<R>,
        slopes: impl Fn(usize) -> [Vec4<R>; 2],
    ) -> [Vec4<R>; QUADRATIC_TERMS] {
        let ([first, second], [a, b, c]) = (apply_to_slopes(&fit.amounts, slopes), self.differences());
        apply(&fit.terms, &[a, b, c, first, second])
    }

    /// The quadratic plus as much of the step to the cubic as the flow's smoothness allows.
    #[inline(always)]
    pub fn raise_to_cubic(
        &self,
        settings: &Settings,
        quadratic: &[Vec4<R>; QUADRATIC_TERMS],
        step: &CubicStep<R>,
        mut highest: [Vec4<R>; 4],
    ) -> [Vec4<R>; CUBIC_TERMS] {
        if settings.nonlinear {
            let [x, y, bowl, re, im] = *quadratic;
            let share = cubic_share(
                self.size_of(settings, highest),
                self.size_of(settings, [bowl, re, im]),
                self.size_of(settings, [x, y]),
            );
            for term in &mut highest {
                *term = *term * share;
            }
        }
        let mut cubic = [self.average; CUBIC_TERMS];
        for (term, correction) in apply(&step.correction, &highest).into_iter().enumerate() {
            cubic[term] = quadratic[term] + correction;
        }
        cubic[QUADRATIC_TERMS..].copy_from_slice(&highest);
        cubic
    }

    /// The sum of squares of some coefficients, as relative density, Mach number and relative temperature.
    #[inline(always)]
    fn size_of<const N: usize>(&self, settings: &Settings, coefficients: [Vec4<R>; N]) -> R {
        let coldness = self.own.theta.recip();
        let mut size = coldness.zero();
        for coefficient in coefficients {
            let d = settings.gas.slope(&self.own, coefficient);
            let thermal = (d.theta * coldness).mul_add(d.theta, d.u.mul_add(d.u, d.v * d.v));
            size = thermal.mul_add(coldness, d.log_density.mul_add(d.log_density, size));
        }
        size
    }
}
