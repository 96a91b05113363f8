//! A cell's residual, and the update of its average and slopes.

use super::local_step::LocalStep;
use crate::scheme::axisymmetric::{Annulus, Hoop, inverse_mean_radius, weighted_flux};
use crate::scheme::flux::face::midpoint_fraction;
use crate::scheme::gas::scaled_internal_energy;
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::reconstruction::polynomial::Shape;
use crate::scheme::settings::{Settings, Stage};
use crate::scheme::stabilisation::positivity::safe_fraction;
use crate::twin::constants::shared;
use crate::twin::rows::{row, row_of_reals};

shared! {
    /// The scaled problem starts with values near 1, so a value this large has grown without bound.
    const CEILING: f64 = 1e15;
}

/// All that is kept of a cell between stages.
#[derive(Clone, Copy, Debug)]
pub struct CellState<R> {
    pub average: Vec4<R>,
    pub d_x: Vec4<R>,
    pub d_y: Vec4<R>,
    pub diagnostics: Diagnostics<R>,
}

row_of_reals! {
    /// A cell's shock viscosity, and the magnitudes of its residual in the last stage.
    pub struct Diagnostics<R> {
        pub shock_viscosity: R,
        pub standing_viscosity: R,
        pub density_residual: R,
        pub momentum_residual: R,
    }
}

row! {
    /// An annular cell's hoop stress over a stage, and what the first stage carries to the second.
    pub struct Source<R> {
        pub mean: R,
        pub carried: R,
    }
}

/// dW/dt = L(W) of Eq. 3, from each side's outward flux in x and y.
#[inline(always)]
pub fn residual<R: Real>(shape: &Shape<R>, fluxes: [Vec4<R>; 3]) -> Vec4<R> {
    let [a, b, c] = &shape.sides;
    fused!(fluxes[0] * a.length + fluxes[1] * b.length + fluxes[2] * c.length) * -shape.inverse_area
}

/// The hoop stress over a stage, with the shock viscosity's part. It goes through the two stages as a flux does.
#[inline(always)]
pub fn hoop_source<R: Real>(
    settings: &Settings,
    stage: Stage,
    annulus: &Annulus<R>,
    average: Vec4<R>,
    hoop: Hoop<R>,
    step: &LocalStep<R>,
    carried: R,
) -> Source<R> {
    if settings.order == 1 {
        return Source { mean: hoop.stress, carried };
    }
    let stress = hoop.stress - step.shock_viscosity * average.2 * inverse_mean_radius(annulus);
    let change = hoop.rate * step.dt;
    if stage == Stage::First {
        return Source { mean: stress + change * 0.25, carried: stress + change * (1.0 / 6.0) };
    }
    let mut mean = carried + change * (1.0 / 3.0);
    if settings.takes_midpoint() {
        mean = mean + (stress - mean) * midpoint_fraction(&settings.gas, average, step.dt);
    }
    Source { mean, carried }
}

/// The [`residual`] of an annular cell, over the time `span` from its average at the `start` of the step.
#[inline(always)]
pub fn axisymmetric_residual<R: Real>(
    settings: &Settings,
    shape: &Shape<R>,
    annulus: &Annulus<R>,
    mut fluxes: [Vec4<R>; 3],
    hoop_stress: R,
    start: Vec4<R>,
    span: R,
) -> Vec4<R> {
    let (pressure, zero) = (settings.gas.primitive(start).pressure(), span.zero());
    for (k, flux) in fluxes.iter_mut().enumerate() {
        *flux = weighted_flux(*flux, shape.sides[k].normal, pressure, annulus.radius_ratios[k]);
    }
    let (rate, push) =
        (residual(shape, fluxes), Vec4(zero, zero, (hoop_stress - pressure) * annulus.inverse_radius, zero));
    // The source is limited too, since the fluxes' positivity limiter has allowed only for the pressure at the start.
    if settings.positivity_limiters {
        rate + push * safe_fraction(start + rate * span, push * span)
    } else {
        rate + push
    }
}

/// The mean x and y slopes from the mean value on each side: Eqs. 24 and 25, as Σ length·n·W/area.
/// Any `offset` drops out of that sum, and taking off one near the values spares rounding.
#[inline(always)]
pub fn green_gauss<R: Real>(shape: &Shape<R>, values: [Vec4<R>; 3], offset: Vec4<R>) -> [Vec4<R>; 2] {
    let (mut d_x, mut d_y) = (offset.zero(), offset.zero());
    for (side, value) in shape.sides.iter().zip(values) {
        let (excess, weight) = (value - offset, side.length * shape.inverse_area);
        d_x = fused!(d_x + excess * (side.normal.x * weight));
        d_y = fused!(d_y + excess * (side.normal.y * weight));
    }
    [d_x, d_y]
}

/// The state at the end of a stage (Eqs. 16 and 17), from the average at the `start` of the step.
#[inline(always)]
pub fn update<R: Real>(
    stage: Stage,
    shape: &Shape<R>,
    step: &LocalStep<R>,
    start: Vec4<R>,
    residual: Vec4<R>,
    values: [Vec4<R>; 3],
) -> CellState<R> {
    let [d_x, d_y] = green_gauss(shape, values, start);
    let diagnostics = Diagnostics {
        shock_viscosity: step.shock_viscosity,
        standing_viscosity: step.standing_viscosity,
        density_residual: residual.0.abs(),
        momentum_residual: fused!(residual.1 * residual.1 + residual.2 * residual.2).sqrt(),
    };
    CellState { average: fused!(start + residual * (step.dt * stage.span())), d_x, d_y, diagnostics }
}

/// Whether the density is positive, the pressure is positive, and all values are bounded.
#[inline(always)]
pub fn health<R: Real>(cell: &CellState<R>) -> [R::Mask; 3] {
    let (w, zero) = (cell.average, cell.average.0.zero());
    let slopes = cell.d_x + cell.d_y;
    let bounded = zero.constant(CEILING).above(w.0.abs() + w.3.abs())
        & zero.constant(CEILING * CEILING).above((slopes.0 + slopes.1 + slopes.2 + slopes.3).abs());
    [w.0.above(zero), scaled_internal_energy(w).above(zero), bounded]
}
