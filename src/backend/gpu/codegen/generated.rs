//! The WGSL that is written from Rust's definitions: constants, the case's settings, and records.

use crate::backend::gpu::device::rows;
use crate::backend::gpu::kernels::Phase;
use crate::backend::gpu::layout;
use crate::backend::gpu::layout::levels;
use crate::backend::gpu::layout::records::*;
use crate::backend::{MAX_BATCH, Precision, hierarchy};
use crate::mesh::lines;
use crate::problem;
use crate::problem::Problem;
use crate::scheme::axisymmetric;
use crate::scheme::boundary::condition::Kind;
use crate::scheme::boundary::{open, wall, wall_curvature};
use crate::scheme::flux::{curved_face, evolve, face, low_mach, moments};
use crate::scheme::gas::characteristics;
use crate::scheme::implicit::{boundary_jacobian, jacobian, relaxation};
use crate::scheme::number::special;
use crate::scheme::reconstruction::{hweno, paper, polynomial};
use crate::scheme::stabilisation::{contact_bound, nose_mixing, positivity, shock_viscosity};
use crate::scheme::time::local_step::LocalStep;
use crate::scheme::time::update::Diagnostics;
use crate::scheme::time::{local_step, time_step, update};
use crate::twin::constants::{declare, declare_polynomial};
use crate::twin::rows::{Record, declare_members, declare_row, snake_case};

/// The cut-offs and polynomial approximations that the special functions need in one precision.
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
        wall_curvature::SHARED,
        contact_bound::SHARED,
        local_step::SHARED,
        time_step::SHARED,
        boundary_jacobian::SHARED,
        evolve::SHARED,
        face::SHARED,
        hweno::SHARED,
        characteristics::SHARED,
        jacobian::SHARED,
        low_mach::SHARED,
        moments::SHARED,
        positivity::SHARED,
        nose_mixing::SHARED,
        open::SHARED,
        paper::SHARED,
        polynomial::SHARED,
        relaxation::SHARED,
        shock_viscosity::SHARED,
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
    let settings = &problem.settings;
    settings.gas.shader_constants()
        + &declare(&[
            ("AXISYMMETRIC", &settings.axisymmetric),
            ("NOSE_MIXING", &problem.nose_mixing),
            ("HAS_WALL_COORDINATES", &problem.has_wall_coordinates),
            ("ORDER", &u32::from(settings.order)),
            ("PAPER", &settings.paper),
            ("CHARACTERISTIC", &settings.characteristic),
            ("NONLINEAR", &settings.nonlinear),
            ("POSITIVITY_LIMITERS", &settings.positivity_limiters),
            ("BETA_LIMITER", &settings.beta_limiter),
            ("TAU_TERMS", &settings.has_tau_terms()),
            ("COLLISION_FLOOR", &settings.collision_floor),
            ("COLLISION_JUMP", &settings.collision_jump),
            ("CFL", &settings.cfl),
            ("STEADY", &settings.steady),
            ("LOCAL_STEPS", &settings.local_steps),
            ("IMPLICIT", &settings.implicit),
            ("STANDING_RATE", &shock_viscosity::standing_rate(settings)),
            ("STANDING_LIMIT", &shock_viscosity::standing_limit(settings)),
            ("BOUNDS_CONTACTS", &settings.bounds_contacts()),
            ("TAKES_MIDPOINT", &settings.takes_midpoint()),
            ("SCALES_LOW_MACH", &settings.scales_low_mach()),
            ("UPWINDS_LAYERS", &settings.upwinds_layers()),
            ("UNITS_SQUARED", &settings.units_squared()),
            ("HAS_CIRCULATION", &problem.vortex.is_some()),
            ("TERMS", &layout::terms(problem)),
            ("SUMMARY_ROWS", &layout::summary_rows(problem)),
            ("CELL_ROWS", &layout::cell_rows(problem)),
        ])
}

/// Declares each boundary type's number and struct of data, and `case_has(kind)`, which is true of the types in use.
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
        declare_row::<curved_face::FaceLayer<f64>>(),
        declare_row::<wall_curvature::WallCurvature<f64>>(),
        declare_row::<axisymmetric::Annulus<f64>>(),
        declare_row::<update::Source<f64>>(),
        declare_row::<LocalStep<f64>>(),
        declare_row::<Diagnostics<f64>>(),
        declare_row::<CellLinks>(),
        declare_row::<CellFaces>(),
        declare_row::<CellMeasures>(),
        declare_row::<OuterHalf>(),
        declare_row::<FaceLinks>(),
        declare_row::<EdgeCell>(),
        declare_row::<EdgeBoundary>(),
        declare_row::<GaussPoints>(),
        declare_row::<HaloLink>(),
        declare_row::<StoredStep>(),
        declare_row::<relaxation::Relaxation<f64>>(),
        declare_row::<MemberLinks>(),
        declare_row::<MemberCourse>(),
        declare_row::<Span>(),
        declare_row::<AggregateParts>(),
        declare_row::<AggregateMeasures>(),
        declare_row::<FacetLink>(),
        declare_row::<PieceLink>(),
        declare_row::<Rates>(),
        declare_row::<Taken>(),
        CellGeometry::wgsl_accessors("cell", false),
        CubicGeometry::wgsl_accessors("cubic", false),
        AxisGeometry::wgsl_accessors("axis", false),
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
