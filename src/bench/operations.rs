//! Counts the scheme's arithmetic, by running it on a number type that tallies each operation.

use crate::backend::Precision;
use crate::problem::Problem;
use crate::scheme::flux::face::{AdjacentCell, Face, Transfer, carry, evolve_inner, limit_flux, two_stage};
use crate::scheme::frame::{Normal, Trace};
use crate::scheme::number::real::{Lift, Real, Vec4};
use crate::scheme::reconstruction::fit::{CubicFit, Fit, QuadraticFit, apply_to_outer_stencil};
use crate::scheme::reconstruction::polynomial::{Shape, Side};
use crate::scheme::reconstruction::stencil::new_stencil;
use crate::scheme::stabilisation::shock_viscosity::{SensorHistory, ShockSensor};
use crate::scheme::time::local_step::{Surroundings, face_step};
use crate::scheme::time::update::{residual, update};
use crate::scheme::{Settings, Stage};
use std::cell::Cell;
use std::ops::{Add, Div, Mul, Neg, Sub};

thread_local!(static TALLY: Cell<u32> = const { Cell::new(0) });

/// A number that has no value, and only tallies operations. Signs, comparisons and selections are not counted.
#[derive(Clone, Copy)]
struct Counted<const DOUBLE: bool>;

#[inline(never)]
fn tally<const DOUBLE: bool>(operations: u32) -> Counted<DOUBLE> {
    TALLY.set(TALLY.get() + operations);
    Counted
}

macro_rules! one_operation {
    ($($trait:ident $method:ident),*) => {$(
        impl<const DOUBLE: bool, Other> $trait<Other> for Counted<DOUBLE> {
            type Output = Self;
            fn $method(self, _: Other) -> Self {
                tally(1)
            }
        }
    )*};
}

one_operation!(Add add, Sub sub, Mul mul, Div div);

impl<const DOUBLE: bool> Neg for Counted<DOUBLE> {
    type Output = Self;
    fn neg(self) -> Self {
        self
    }
}

impl<const DOUBLE: bool, Value> Lift<Value> for Counted<DOUBLE> {
    fn lift(self, _: Value) -> Self {
        self
    }
}

macro_rules! costs {
    ($($method:ident($($argument:ty),*) = $operations:literal),*) => {$(
        fn $method(self $(, _: $argument)*) -> Self {
            tally($operations)
        }
    )*};
}

impl<const DOUBLE: bool> Real for Counted<DOUBLE> {
    type Mask = bool;
    const DOUBLE: bool = DOUBLE;

    costs!(mul_add(Self, Self) = 2, sqrt() = 1, abs() = 0, min(Self) = 1, max(Self) = 1);
    costs!(round() = 1, power_of_two() = 1, exponent() = 1);

    fn above(self, _: Self) -> bool {
        true
    }
    fn select(_: bool, yes: Self, _: Self) -> Self {
        yes
    }
    /// No lane takes a branch for shocks or positivity limiters, as in smooth flow.
    fn any(_: bool) -> bool {
        false
    }
}

/// The operations of one cell and one and a half faces over both stages, with a fused multiply-add counted as two.
/// The compilers drop a few of these, such as the second stage's unused flux.
pub fn per_cell_step(problem: &Problem, precision: Precision) -> f64 {
    let count = if precision == Precision::F64 { stage_operations::<true> } else { stage_operations::<false> };
    count(&problem.settings, Stage::First) + count(&problem.settings, Stage::Second)
}

fn stage_operations<const DOUBLE: bool>(settings: &Settings, stage: Stage) -> f64 {
    let x = Counted::<DOUBLE>;
    let (w, normal) = (Vec4::splat(x), Normal { x, y: x });
    let shape = Shape { sides: [Side { normal, length: x, skew: x }; 3], inverse_area: x, size: x };
    let fit = Fit { linear: [[x; 4]; 3], quadratic: QuadraticFit { null_space: [[x; _]; _], terms: [[x; _]; _] } };
    let mut traces = [[Trace::constant(w); 2]; 3];
    let history =
        SensorHistory { own_standing: x, density_rate: x, neighbours: ShockSensor { viscosity: x, standing: x } };

    TALLY.set(0);
    let stencil = new_stencil(&settings.gas, w, [w; 3]);
    let step =
        stencil
            .local_step(settings, stage, (&shape, Surroundings { step_size: x, on_wall: x }), x, &history, |_| [w; 2]);
    if stage == Stage::First {
        stencil.low_order_update(&settings.gas, &shape, None, None, &step);
    }
    let quadratic = stencil.fit_quadratic(&fit.quadratic, |_| [w; 2]);
    if settings.order == 4 {
        let cubic_fit = CubicFit { highest: [[x; _]; _], correction: [[x; _]; _] };
        let cubic = stencil.raise_to_cubic(
            settings,
            &quadratic,
            &cubic_fit,
            apply_to_outer_stencil(&cubic_fit.highest, w, |_| [w; 3]),
        );
        stencil.reconstruct(settings, (&shape, None), &fit, &cubic, x.above(x), &mut traces);
    } else {
        stencil.reconstruct(settings, (&shape, None), &fit, &quadratic, x.above(x), &mut traces);
    }
    update(stage, &shape, &step, w, residual(&shape, [w; 3]), [w; 3]);
    let per_cell = TALLY.replace(0);

    let (face, adjacent) =
        (Face { normal, length: x, inverse_distance: x }, AdjacentCell { start: w, low_order: w, dt_per_area: x });
    let [dt, shock_viscosity] = face_step(&step, &step);
    let sum =
        evolve_inner(settings, &face, [traces[0]; 2], (None, None), [dt, shock_viscosity], settings.has_tau_terms());
    let carried = if stage == Stage::First { carry(&sum) } else { Transfer { flux: w, value: w } };
    let Transfer { flux, value } = two_stage(settings, stage, &sum, &carried, dt);
    normal.to_global(value);
    limit_flux(settings, stage, &face, [&adjacent; 2], normal.to_global(flux));
    f64::from(per_cell) + 1.5 * f64::from(TALLY.get())
}
