//! The WGSL that is written from Rust's definitions: constants, the case's settings, and records.

use super::kernels::Phase;
use super::records::*;
use super::rows;
use super::{layout, levels};
use crate::backend::{MAX_BATCH, Precision, hierarchy};
use crate::mesh::lines;
use crate::problem::{self, Problem};
use crate::scheme::cell::LocalStep;
use crate::scheme::condition::Kind;
use crate::scheme::gas::Viscosity;
use crate::scheme::update::Diagnostics;
use crate::scheme::{
    axis, bend, bounds, cell, clock, closure, evolve, face, hweno, inlet, jacobian, kinetic, limiter, nose, open,
    paper, polynomial, relax, shock, sides, special, update, wall,
};
use crate::twin::constants::{declare, declare_polynomial};
use crate::twin::rows::{Record, declare_members, declare_row, snake_case};

/// What the special functions need in one precision.
pub fn special_functions(precision: Precision) -> String {
    let double = precision == Precision::F64;
    let special::Cutoffs { erfc_tail, largest_decay, series_limit } = special::cutoffs(double);
    let polynomials: &[(&str, &[f64])] = match precision {
        Precision::F32 => &[
            ("erfcx_numerator", &special::ERFCX_NUMERATOR_SINGLE),
            ("erfcx_denominator", &special::ERFCX_DENOMINATOR_SINGLE),
        ],
        Precision::F64 => &[
            ("erfcx_numerator", &special::ERFCX_NUMERATOR_DOUBLE),
            ("erfcx_denominator", &special::ERFCX_DENOMINATOR_DOUBLE),
            ("exponential_near_zero", &special::EXP_DOUBLE),
        ],
    };
    let cutoffs =
        declare(&[("ERFC_TAIL", &erfc_tail), ("LARGEST_DECAY", &largest_decay), ("SERIES_LIMIT", &series_limit)]);
    polynomials
        .iter()
        .fold(cutoffs + &declare(special::SHARED), |text, (name, terms)| text + &declare_polynomial(name, terms))
}

/// The constants that are the same for every case.
pub fn constants() -> String {
    let scheme = [
        bend::SHARED,
        bounds::SHARED,
        cell::SHARED,
        clock::SHARED,
        closure::SHARED,
        evolve::SHARED,
        face::SHARED,
        hweno::SHARED,
        sides::SHARED,
        inlet::SHARED,
        jacobian::SHARED,
        kinetic::SHARED,
        limiter::SHARED,
        nose::SHARED,
        open::SHARED,
        paper::SHARED,
        polynomial::SHARED,
        relax::SHARED,
        shock::SHARED,
        update::SHARED,
        wall::SHARED,
    ];
    let [settle, first, second] = [Phase::Settle, Phase::First, Phase::Second].map(|phase| phase as u32);
    let others =
        declare(&[("SETTLE", &settle), ("FIRST", &first), ("SECOND", &second), ("MAX_BATCH", &(MAX_BATCH as u32))]);
    let solver = [lines::SHARED, hierarchy::SHARED, levels::SHARED];
    scheme.into_iter().chain(solver).chain([layout::SHARED, rows::SHARED]).map(declare).collect::<String>() + &others
}

/// The [`Settings`](crate::scheme::Settings) as constants, so that the code of every other choice is compiled out.
pub fn settings(problem: &Problem) -> String {
    let (settings, gas) = (&problem.settings, &problem.settings.gas);
    let (scale, offset, exponent) = match gas.viscosity {
        Viscosity::None => (0.0, None, None),
        Viscosity::Constant(value) => (value, None, None),
        Viscosity::Sutherland { scale, offset } => (scale, Some(offset), None),
        Viscosity::Power { scale, exponent } => (scale, None, Some(exponent)),
    };
    declare(&[
        ("GAMMA", &gas.gamma),
        ("CV", &gas.cv()),
        ("CP", &gas.cp()),
        ("PRANDTL", &gas.prandtl),
        ("VISCOUS", &gas.is_viscous()),
        ("VISCOSITY_SCALE", &scale),
        ("SUTHERLAND_LAW", &offset.is_some()),
        ("SUTHERLAND_OFFSET", &offset.unwrap_or(0.0)),
        ("POWER_LAW", &exponent.is_some()),
        ("POWER_LAW_EXPONENT", &exponent.unwrap_or(0.0)),
        ("DIFFUSION_FACTOR", &gas.diffusion_factor()),
        ("AXISYMMETRIC", &settings.axisymmetric),
        ("HAS_NOSE", &settings.nose.is_some()),
        ("PITOT_PRESSURE", &settings.nose.map_or(1.0, |nose| nose.pitot_pressure)),
        ("NOSE_RADIUS", &settings.nose.map_or(1.0, |nose| nose.radius)),
        ("ORDER", &u32::from(settings.order)),
        ("PAPER", &settings.paper),
        ("CHARACTERISTIC", &settings.characteristic),
        ("NONLINEAR", &settings.nonlinear),
        ("GUARDS", &settings.guards),
        ("BETA_LIMITER", &settings.beta_limiter),
        ("TAU_TERMS", &settings.has_tau_terms()),
        ("COLLISION_FLOOR", &settings.collision_floor),
        ("COLLISION_JUMP", &settings.collision_jump),
        ("CFL", &settings.cfl),
        ("LOCAL_STEPS", &settings.local_steps),
        ("IMPLICIT", &settings.implicit),
        ("STANDING_RATE", &shock::standing_rate(settings)),
        ("STANDING_LIMIT", &shock::standing_limit(settings)),
        ("BOUNDS_CONTACTS", &settings.bounds_contacts()),
        ("TAKES_MIDPOINT", &settings.takes_midpoint()),
        ("UNITS_SQUARED", &settings.units_squared()),
        ("HAS_CIRCULATION", &problem.vortex.is_some()),
        ("TERMS", &layout::terms(problem)),
        ("SUMMARY_ROWS", &layout::summary_rows(problem)),
        ("CELL_ROWS", &layout::cell_rows(problem)),
    ])
}

/// For each type of boundary a number and a struct of its data, and `case_has(kind)` for those in this problem.
pub fn conditions(problem: &Problem) -> String {
    let mut text = String::new();
    let mut tests = vec!["false".to_owned()];
    for &kind in Kind::ALL {
        let (name, members) = (format!("{kind:?}"), kind.members());
        let constant = snake_case(&name).to_uppercase();
        text += &declare(&[(&constant, &(kind as u32))]);
        if !members.is_empty() {
            text += &declare_members(&name, &members);
        }
        // The audit's excerpt of the mesh is cut out along slip walls.
        if kind == Kind::Slip || problem.boundaries.iter().any(|boundary| boundary.kind() == kind) {
            tests.push(format!("(kind == {constant})"));
        }
    }
    text + &format!("fn case_has(kind: u32) -> bool {{ return {}; }}\n", tests.join(" | "))
}

pub fn records() -> String {
    [
        PACKED_FIELDS.to_owned(),
        declare_row::<polynomial::Side<f64>>(),
        declare_row::<face::Face<f64>>(),
        declare_row::<bend::Bend<f64>>(),
        declare_row::<axis::Annulus<f64>>(),
        declare_row::<update::Source<f64>>(),
        declare_row::<LocalStep<f64>>(),
        declare_row::<Diagnostics<f64>>(),
        declare_row::<CellLinks>(),
        declare_row::<CellFaces>(),
        declare_row::<CellMeasures>(),
        declare_row::<RingHalf>(),
        declare_row::<FaceLinks>(),
        declare_row::<EdgeCell>(),
        declare_row::<EdgeBoundary>(),
        declare_row::<GaussPoints>(),
        declare_row::<HaloLink>(),
        declare_row::<StoredStep>(),
        declare_row::<relax::Relaxation<f64>>(),
        declare_row::<MemberLinks>(),
        declare_row::<MemberCourse>(),
        declare_row::<Run>(),
        declare_row::<AggregateParts>(),
        declare_row::<AggregateMeasures>(),
        declare_row::<FacetLink>(),
        declare_row::<PieceLink>(),
        declare_row::<Rates>(),
        declare_row::<Taken>(),
        CellGeometry::wgsl_accessors("cell", false),
        CubicGeometry::wgsl_accessors("cubic", false),
        RingGeometry::wgsl_accessors("ring", false),
        FaceGeometry::wgsl_accessors("face", false),
        EdgeGeometry::wgsl_accessors("edge", false),
        HaloGeometry::wgsl_accessors("incoming", false),
        HaloGeometry::wgsl_accessors("outgoing", false),
        MemberGeometry::wgsl_accessors("member", false),
        ColourGeometry::wgsl_accessors("colour", false),
        AggregateGeometry::wgsl_accessors("aggregate", false),
        FacetGeometry::wgsl_accessors("facet", false),
        PieceGeometry::wgsl_accessors("piece", false),
        Coarse::wgsl_accessors("coarse", true),
        Equation::wgsl_accessors("equation", true),
        Increment::wgsl_accessors("increment", true),
        problem::Record::wgsl_accessors("state", true),
        CellSummary::wgsl_accessors("summary", true),
        FaceTransfer::wgsl_accessors("carried", true),
        FaceTransfer::wgsl_accessors("transfer", true),
    ]
    .concat()
}
