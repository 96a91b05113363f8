//! Each function of `src/scheme/` against its twin in `shaders/`, one by one.
//!
//! A twin gets its arguments from Rust, and never from another shader function, so a mismatch names its culprit.

mod calls;
mod probe;

use super::support::*;
use crate::Precision;
use crate::backend::gpu::codegen::shader::source;
use crate::backend::gpu::device::rows::Storage;
use crate::backend::gpu::kernels::Phase;
use crate::problem::Problem;
use crate::scheme::Stage;
use crate::scheme::boundary::condition::Kind;
use probe::Call;
use std::collections::BTreeSet;
use std::sync::Arc;

const SAMPLES: u64 = 24;

const OPEN: &str = "boundary.left = { type = 'inflow', density = 1, pressure = 1 }
boundary.right = { type = 'outflow', pressure = 1 }
boundary.top = { type = 'farfield', density = 1, pressure = 1 }
boundary.bottom.type = 'slip'";

const WALLED: &str = "boundary.left.type = 'wall'
boundary.right = { type = 'wall', temperature = 1 }
boundary.top.type = 'outflow'
boundary.bottom.type = 'slip'
gas.viscosity = { law = 'sutherland', reference = 0.01, temperature = 1, constant = 0.4 }";

const FED: &str = "boundary.left = { type = 'inlet', total_pressure = 1, total_temperature = 1 }
boundary.right = { type = 'inlet', mass_flow = 1, total_temperature = 1 }
boundary.top = { type = 'inlet', velocity = [0, -0.1], temperature = 1 }
boundary.bottom = { type = 'wall', heat_flux = 1, emissivity = 1 }
gas.viscosity = 0.1";

/// The path and text of every file in a folder of the project, at any depth.
fn files_under(folder: &str) -> Vec<(String, String)> {
    let entries = std::fs::read_dir(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let read = |entry: std::fs::DirEntry| {
        let path = format!("{folder}/{}", entry.file_name().to_str().unwrap());
        match entry.path().is_dir() {
            true => files_under(&path),
            false => vec![(path, std::fs::read_to_string(entry.path()).unwrap())],
        }
    };
    entries.map(Result::unwrap).flat_map(read).collect()
}

fn problem(sides: &str, overrides: &[(&str, &str)]) -> Arc<Problem> {
    start(&case(&[SMOOTH, sides].concat(), overrides), &irregular_square(4, 0), &cpu(Precision::F64)).problem
}

fn samples(problem: &Problem, stage: Stage) -> Vec<Vec<Call>> {
    (0..SAMPLES).map(|seed| calls::all(problem, stage, seed)).collect()
}

fn agree(problem: &Problem, stage: Stage) {
    let phase = if stage == Stage::First { Phase::First } else { Phase::Second };
    let constants = [("STAGE", f64::from(phase as u8)), ("FIRST_ORDER", 0.0)];
    for (precision, options) in PRECISIONS.into_iter().filter_map(|precision| Some((precision, gpu(precision)?))) {
        let source = source(problem, precision, Storage::Buffers);
        let wrong = probe::mismatches(&options, source, &constants, &samples(problem, stage));
        assert!(wrong.is_empty(), "in {precision}:\n{}", wrong.join("\n"));
    }
}

#[test]
fn with_the_default_settings() {
    agree(&problem(OPEN, &[]), Stage::First);
}

#[test]
fn with_viscosity_walls_and_cubics_in_the_second_stage() {
    agree(&problem(WALLED, &[("scheme.order", "4"), ("scheme.variables", "conservative")]), Stage::Second);
}

#[test]
fn with_local_steps_in_the_papers_variant() {
    agree(&problem(WALLED, &[("scheme.variant", "paper"), ("time.steady", "true")]), Stage::First);
}

#[test]
fn with_inlets_and_a_radiating_wall() {
    agree(&problem(FED, &[]), Stage::First);
}

#[test]
fn round_an_axis() {
    agree(&problem(OPEN, &[AXISYMMETRIC]), Stage::First);
    agree(&problem(WALLED, &[AXISYMMETRIC, ("scheme.order", "4"), ("freestream.mach", "1.1")]), Stage::Second);
}

#[test]
fn a_wrong_twin_is_named() {
    let (problem, Some(options)) = (problem(OPEN, &[]), gpu(Precision::F32)) else { return };
    // `with_the_default_settings` shows that the same calls agree without this slip.
    let source =
        source(&problem, Precision::F32, Storage::Buffers).replaced("(8.0 * second + first)", "(8.0 * second + third)");
    let constants = [("STAGE", 1.0), ("FIRST_ORDER", 0.0)];
    let wrong = probe::mismatches(&options, source, &constants, &samples(&problem, Stage::First));
    assert!(wrong.len() == 1 && wrong[0].starts_with("cubic_fraction"), "{wrong:?}");
}

#[test]
fn every_function_with_a_twin_and_every_type_of_boundary_is_called() {
    let problems = [problem(OPEN, &[]), problem(FED, &[]), problem(WALLED, &[AXISYMMETRIC, ("scheme.order", "4")])];
    let kinds: BTreeSet<_> = problems.iter().flat_map(|problem| problem.boundaries.iter().map(|b| b.kind())).collect();
    assert!(kinds.iter().eq(Kind::ALL));
    let called: BTreeSet<_> =
        problems.iter().flat_map(|problem| calls::all(problem, Stage::First, 0)).map(|call| call.name).collect();
    let (module, _) = source(&problems[0], Precision::F32, Storage::Buffers).check().unwrap();
    let rust: String = files_under("src/scheme").into_iter().map(|(_, text)| text).collect();
    let has_twin = |name: &&str| ["(", "<"].iter().any(|mark| rust.contains(&format!("fn {name}{mark}")));
    let names = module.functions.iter().filter_map(|(_, function)| function.name.as_deref());
    let missing: Vec<_> = names.filter(has_twin).filter(|name| !called.contains(name)).collect();
    assert!(missing.is_empty(), "src/tests/twins/calls.rs lacks {missing:?}");
    assert!(has_twin(&"sound_speed"), "the search must reach the folders inside src/scheme");
}

/// The Rust code needs no such test, since `Gas` keeps γ in a private field.
#[test]
fn only_the_shaders_of_the_gas_know_gamma() {
    let knows = |text: &str| {
        text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| ["GAMMA", "CV", "CP"].contains(&word))
    };
    let found: Vec<_> = files_under("shaders").into_iter().filter(|(_, text)| knows(text)).map(|file| file.0).collect();
    assert!(!found.is_empty() && found.iter().all(|path| path.starts_with("shaders/gas/")), "{found:?}");
}
