//! Counts the scheme's arithmetic, by running it on a number type that tallies each operation.

use crate::backend::Precision;
use crate::problem::Problem;
use crate::scheme::cell::{CubicStep, Fit, Neighbourhood, QuadraticFit, Shape};
use crate::scheme::face::{Beside, Face, Transfer, evolve_inner, limit_flux, two_stage};
use crate::scheme::gas::{Normal, Trace};
use crate::scheme::maps::apply_to_ring;
use crate::scheme::polynomial::Side;
use crate::scheme::real::{Real, Vec4};
use crate::scheme::shock::{Recall, Shock};
use crate::scheme::update::update;
use crate::scheme::{Settings, Stage};
use std::cell::Cell;
use std::ops::{Add, Div, Mul, Neg, Sub};

thread_local!(static TALLY: Cell<u32> = const { Cell::new(0) });

/// Has no value: only the operations matter. Signs, comparisons and selections are not counted.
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

    costs!(constant(f64) = 0, mul_add(Self, Self) = 2, sqrt() = 1, abs() = 0, min(Self) = 1, max(Self) = 1);
    costs!(round() = 1, power_of_two() = 1, exponent() = 1);

    fn above(self, _: Self) -> bool {
        true
    }
    fn select(_: bool, yes: Self, _: Self) -> Self {
        yes
    }
    /// No lane takes a branch for shocks or guards, as in smooth flow.
    fn any(_: bool) -> bool {
        false
    }
}

/// One cell and one and a half faces through both stages, with a fused multiply-add as two.
/// The compilers drop a few of these, such as the second stage's unused flux.
pub fn per_cell_step(problem: &Problem, precision: Precision) -> f64 {
    let count = if precision == Precision::F64 { stage_operations::<true> } else { stage_operations::<false> };
    count(&problem.settings, Stage::First) + count(&problem.settings, Stage::Second)
}

fn stage_operations<const DOUBLE: bool>(settings: &Settings, stage: Stage) -> f64 {
    let x = Counted::<DOUBLE>;
    let (w, normal) = (Vec4::splat(x), Normal { x, y: x });
    let shape = Shape { sides: [Side { normal, length: x, skew: x }; 3], inverse_area: x, size: x };
    let fit = Fit { linear: [[x; 4]; 3], quadratic: QuadraticFit { amounts: [[x; _]; _], terms: [[x; _]; _] } };
    let mut traces = [[Trace::constant(w); 2]; 3];
    let mut transfer = Transfer { flux: w, value: w };

    TALLY.set(0);
    let near = Neighbourhood::new(settings, w, [w; 3]);
    let pace = near.pace(settings, stage, &shape, x, &Recall { memory: x, nearby: Shock { viscosity: x, memory: x } });
    if stage == Stage::First {
        near.low_order_update(settings, &shape, None, &pace);
    }
    let quadratic = near.quadratic(&fit.quadratic, |_| [w; 2]);
    if settings.order == 4 {
        let step = CubicStep { highest: [[x; _]; _], correction: [[x; _]; _] };
        let cubic = near.raise_to_cubic(settings, &quadratic, &step, apply_to_ring(&step.highest, w, |_| [w; 3]));
        near.reconstruct(settings, &shape, &fit, &cubic, x, &mut traces);
    } else {
        near.reconstruct(settings, &shape, &fit, &quadratic, x, &mut traces);
    }
    update(stage, &shape, &pace, w, &[transfer; 3]);
    let per_cell = TALLY.replace(0);

    let (face, beside) = (Face { normal, length: x, inverse_distance: x }, Beside { start: w, low: w, pace });
    let sum = evolve_inner(settings, &face, [traces[0]; 2], &[pace; 2], settings.has_collision_terms());
    let Transfer { flux, value } = two_stage(stage, &sum, &mut transfer);
    normal.to_global(value);
    limit_flux(settings, stage, &face, [&beside; 2], normal.to_global(flux));
    f64::from(per_cell) + 1.5 * f64::from(TALLY.get())
}
