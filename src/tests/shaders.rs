//! The shaders as text: their validity on every platform, their layouts, and their generated code.

use super::interface::run_rows;
use super::support::*;
use crate::Precision;
use crate::backend::gpu::codegen::expression::Code;
use crate::backend::gpu::codegen::shader::{peak_probes, source};
use crate::backend::gpu::codegen::source::Source;
use crate::backend::gpu::codegen::spirv;
use crate::backend::gpu::device::rows::Storage;
use crate::backend::gpu::layout::{Control, Layout};
use crate::expr::{Scope, parse};
use naga::back::{hlsl, msl, pipeline_constants, spv};
use std::mem::offset_of;

fn sources(precision: Precision, storage: Storage) -> Vec<Source> {
    let sides = r#"
        boundary.left = { type = "inflow", density = "1 + 0.1*sin(t)", pressure = 1 }
        boundary.right = { type = "outflow", pressure = 1 }
        boundary.top = { type = "farfield", density = 1, pressure = 1 }
        boundary.bottom.type = "slip""#;
    let viscous = [
        ("gas.viscosity", r#"{ law = "power", reference = 1, temperature = 1, exponent = 0.7 }"#),
        ("boundary.bottom.type", "wall"),
        ("scheme.order", "4"),
    ];
    let variants = [
        &[][..],
        &viscous,
        &[("scheme.variant", "paper"), ("scheme.beta_limiter", "true")],
        &[AXISYMMETRIC, ("scheme.order", "2"), ("scheme.variables", "conservative")],
    ];
    let problem = |overrides| {
        start(&case(&[SMOOTH, sides].concat(), overrides), &irregular_square(2, 0), &cpu(precision)).problem
    };
    variants.map(|overrides| source(&problem(overrides), precision, storage)).to_vec()
}

#[test]
fn every_shader_is_valid() {
    for (precision, storage) in
        [(Precision::F32, Storage::Buffers), (Precision::F32, Storage::Textures), (Precision::F64, Storage::Buffers)]
    {
        for source in sources(precision, storage).into_iter().chain([peak_probes(precision)]) {
            source.check().unwrap_or_else(|error| panic!("{error}"));
        }
    }
}

#[test]
fn a_shader_error_names_its_file_and_line() {
    let source = sources(Precision::F32, Storage::Buffers).remove(0);
    source.check().unwrap();
    // The first fault is found while parsing, and the second while validating.
    for fault in ["let p = presure(primitive(w));", "return w;"] {
        let text = format!("// A comment, with a ρ.\nfn broken(w: real4) -> bool {{\n    {fault}\n}}");
        let error = source.clone().with("shaders/new.wgsl", &text).with("later", "").check().unwrap_err().to_string();
        assert!(error.contains("shaders/new.wgsl:3:") && error.contains(fault), "{error}");
    }
}

#[test]
fn a_shader_error_in_a_very_long_line_is_short() {
    let source = sources(Precision::F32, Storage::Buffers).remove(0);
    let check = |count| {
        let text = format!(
            "fn long() -> real {{ var rows = array<real, {count}>({}); return rows[0]; }}",
            "0.5, ".repeat(2000)
        );
        source.clone().with("generated", &text).check().map(drop)
    };
    check(2000).unwrap();
    let error = check(2001).unwrap_err().to_string();
    assert!(error.contains("generated:1:") && error.len() < 2000, "{error}");
}

#[test]
fn just_the_kernels_with_a_storage_barrier_get_a_coherent_buffer() {
    const OP_DECORATE: u32 = 71;
    const COHERENT: u32 = 23;
    let steady = case(&[SMOOTH, &box_of("slip")].concat(), &[("time.steady", "true")]);
    let problem = start(&steady, &irregular_square(2, 0), &cpu(Precision::F32)).problem;
    let source = source(&problem, Precision::F32, Storage::Buffers);
    assert_eq!(source.text.matches("storageBarrier()").count(), 1);
    let mut coherent = Vec::new();
    for (name, words) in spirv::compile(&source, &problem.settings).unwrap() {
        let decorates = |words: &[u32]| words[0] == 3 << 16 | OP_DECORATE && words[2] == COHERENT;
        coherent.extend(words.windows(3).any(decorates).then(|| name.split('.').next().unwrap().to_owned()));
    }
    let waiting = source
        .text
        .split("@compute")
        .skip(1)
        .filter(|entry| entry.split("\n}").next().unwrap().contains("rows_barrier()"));
    let name = |entry: &str| entry.split("fn ").nth(1).unwrap().split('(').next().unwrap().to_owned();
    let mut waiting: Vec<String> = waiting.map(name).collect();
    waiting.sort();
    assert_eq!(source.text.matches("rows_barrier();").count(), waiting.len());
    assert!(coherent == waiting && !waiting.is_empty(), "{coherent:?} for {waiting:?}");
}

#[test]
fn every_f32_kernel_translates_to_msl_hlsl_and_spirv_with_no_optional_feature() {
    for Source { text, .. } in sources(Precision::F32, Storage::Buffers) {
        let module = naga::front::wgsl::parse_str(&text).unwrap();
        let info = naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty())
            .validate(&module)
            .unwrap();
        assert_eq!(module.entry_points.len(), 20);
        for (entry, stage) in module.entry_points.iter().flat_map(|entry| [(entry, 1.0), (entry, 2.0)]) {
            let constants = [("STAGE".to_owned(), stage), ("FIRST_ORDER".to_owned(), 0.0)].into_iter().collect();
            let (module, info) =
                pipeline_constants::process_overrides(&module, &info, Some((entry.stage, &entry.name)), &constants)
                    .unwrap();
            let metal = msl::write_string(
                &module,
                &info,
                &msl::Options { lang_version: (2, 1), ..Default::default() },
                &Default::default(),
            )
            .unwrap();
            assert!(metal.0.contains("kernel void") && metal.1.entry_point_names.iter().all(Result::is_ok));
            let mut direct = String::new();
            let written = hlsl::Writer::new(&mut direct, &Default::default(), &Default::default())
                .write(&module, &info, None)
                .unwrap();
            assert!(direct.contains("numthreads") && written.entry_point_names.iter().all(Result::is_ok));
            assert_eq!(spv::write_vec(&module, &info, &Default::default(), None).unwrap()[0], 0x0723_0203);
        }
    }
}

macro_rules! offsets {
    ($type:ty: $($field:ident)*) => { vec![$((stringify!($field).to_owned(), offset_of!($type, $field))),*] };
}

fn check_layouts<S>(precision: Precision) {
    let (module, _) = sources(precision, Storage::Buffers)[0].check().unwrap();
    let in_shader =
        |name: &str| match &module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)).unwrap().1.inner {
            naga::TypeInner::Struct { members, span } => (
                members.iter().map(|m| (m.name.clone().unwrap(), m.offset as usize)).collect::<Vec<_>>(),
                *span as usize,
            ),
            other => panic!("{other:?}"),
        };
    let layout = offsets!(Layout: owned reconstructed records faces edges imports exports first_cell halo_buffer_len lines
        line_colours aggregates facets pieces region_colours face_geometry edge_geometry table_geometry import_geometry export_geometry
        member_geometry colour_geometry aggregate_geometry facet_geometry piece_geometry transfers equations increments coarse
        first count);
    assert_eq!(in_shader("Layout"), (layout, size_of::<Layout>()));
    let mut control = offsets!(Control<S>: start span elapsed dt rate weight largest_pseudo_cfl circulation current steps wanted stepping last
        reached keeps_residuals zero work padding failure flattened limited log);
    control.push(("rates".to_owned(), size_of::<Control<S>>()));
    assert_eq!(in_shader("Control"), (control, size_of::<Control<S>>() + size_of::<S>()));
}

#[test]
fn host_and_shader_structs_have_one_layout() {
    check_layouts::<f32>(Precision::F32);
    check_layouts::<f64>(Precision::F64);
}

#[test]
fn every_function_of_an_expression_works_on_the_device() {
    let texts = [
        "sin(40*x) + cos(y)",
        "tan(t)",
        "asin(t) + acos(-t)",
        "atan(y) + atan2(y, -x)",
        "sinh(t) + cosh(y)",
        "tanh(y) + tanh(100*x)",
        "exp(y) + ln(x) + log10(t)",
        "sqrt(x)*abs(y)",
        "y^3 + y^2 + x^t + (x - x)^2",
        "floor(y) + ceil(x) + sign(y)",
        "mod(y, 1.5)/min(x, t) - max(x, y)",
        "x > y && t <= 0.3 ? 1 : 2",
        "if(x == y || !(t != 2), 3, -t)",
    ];
    let (at, time) = ([1.7, -2.3], 0.25);
    let expressions = texts.map(|text| {
        parse(text, Scope { constants: &Default::default(), on_use: &|_| {}, space: true, time: true }).unwrap()
    });
    let mut code = Code::default();
    for (index, expr) in expressions.iter().enumerate() {
        let value = code.emit(expr, &|_| unreachable!("these expressions have no tables"));
        code.text += &format!("io[{index}].x = {value};\n");
    }
    for (precision, options) in PRECISIONS.into_iter().filter_map(|precision| Some((precision, gpu(precision)?))) {
        let bound = if precision == Precision::F32 { 2e-5 } else { 1e-13 };
        let (body, rows) = (format!("let variables = io[0].xyz;\n{}", code.text), [[at[0], at[1], time, 0.0]; 13]);
        for ((text, expr), found) in texts.iter().zip(&expressions).zip(run_rows(&options, &[], &body, &rows)) {
            assert!(
                (found[0] - expr.eval(at, time)).abs() < bound,
                "{text} in {precision}: {} for {}",
                found[0],
                expr.eval(at, time)
            );
        }
    }
}
