//! Case files as people type them.

use super::mesh_files::{mangled, seeded};
use super::support::{cpu, mesh_of};
use crate::{Case, ErrorKind, Precision, Result, Simulation, examples};
use proptest::prelude::*;

const CASE: &str = r#"[constants]
u = 0.3

[mesh]
rectangle = { x = [0, 1], y = [0, 1], cells = [3, 3], left = "Entrée nord" }
periodic = [["bottom", "top"]]

[gas]
viscosity = 0.01

[freestream]
mach = 0.5

[initial]
density = "1 + 0.1*sin(pi*x)"
velocity = ["u", 0]

[boundary."Entrée nord"]
type = "inflow"

[boundary.right]
type = "wall"
temperature = 1

[time]
end = 0.1

[output]
probes.middle = [0.5, 0.5]
"#;

fn start(text: &str) -> Result<Simulation> {
    Simulation::new(&Case::parse("wedge.toml".as_ref(), text, &[])?, &cpu(Precision::F64))
}

fn densities(simulation: Result<Simulation>) -> Vec<f64> {
    let mut simulation = simulation.unwrap_or_else(|error| panic!("{error}"));
    simulation.run().unwrap();
    simulation.fields().unwrap().density
}

#[test]
fn encodings_line_ends_and_spellings_give_the_same_result() {
    let folder = tempfile::tempdir().unwrap();
    let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| {
        (mark.to_owned() + CASE).encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let respelt = |from: &str, to: &str| CASE.replace(from, to).into_bytes();
    let forms = [
        ["\u{feff}", CASE].concat().into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        respelt("\n", "\r\n"),
        respelt("\n", "\r"),
        respelt(" = ", "\u{a0}= "),
        respelt("[3, 3]", "[3.0, \"6/2\"]"),
        respelt("boundary.\"Entrée nord\"", "boundary.\"ENTRE\u{301}E Nord\""),
        respelt("\"wall\"", "\"Wall\""),
        [b"# 20 \xb0C in Latin-1\n", CASE.as_bytes()].concat(),
    ];
    for (index, bytes) in forms.into_iter().enumerate() {
        let path = folder.path().join("écoulement à Mach 5.toml");
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(
            densities(Case::load(&path).and_then(|case| Simulation::new(&case, &cpu(Precision::F64)))),
            densities(start(CASE)),
            "form {index}"
        );
    }
}

#[test]
fn windows_separators_find_the_mesh_and_scale_converts_its_units() {
    for path in [
        r#""tests\fixtures\meshes\v41.msh""#,
        r#""tests\\fixtures\\meshes\\v41.msh""#,
        r"'tests\fixtures\meshes\v41.msh'",
    ] {
        let case = Case::from_toml(&format!("freestream.mach = 1\ntime.end = 1\n[mesh]\nfile = {path}\nscale = 0.001"))
            .unwrap();
        assert!((mesh_of(&case).unwrap().total_area() - 2e-6).abs() < 1e-18);
    }
}

#[test]
fn the_mesh_files_own_periodic_curves_hold_unless_the_case_says_otherwise() {
    let text = "mesh.file = 'tests/fixtures/meshes/v41-periodic.msh'\nfreestream.mach = 1\ntime.end = 1\nboundary.top.type = 'slip'\nboundary.bottom.type = 'slip'\n";
    assert_eq!(start(text).unwrap().problem.mesh.patches, ["bottom", "top"]);
    assert_eq!(
        start(&format!("{text}boundary.left.type = 'slip'\nboundary.right.type = 'slip'"))
            .unwrap()
            .problem
            .mesh
            .patches
            .len(),
        4
    );
}

#[test]
fn every_mistake_is_caught_before_stepping_with_its_line_and_a_remedy() {
    for (from, to, place, words) in [
        ("viscosity", "viscocity", ":9:1", "did you mean \"viscosity\"?"),
        ("[time]", "[tim]", ":25:2", "did you mean \"time\"?"),
        ("boundary.right", "boundary.rigth", ":21:11", "its boundaries are: Entrée nord, right, bottom, top"),
        ("periodic = [[\"bottom\", \"top\"]]", "", "", "add [boundary.bottom]"),
        ("[\"bottom\", \"top\"]", "[\"bottom\", \"right\"]", ":6:14", "the periodic sides do not match: the edge at ("),
        ("boundary.right", "boundary.top", ":21:11", "has two conditions"),
        ("\"inflow\"", "\"intake\"", ":19:8", "the choices are: wall"),
        ("= 0.01", "= -0.01", ":9:13", "must be zero or more, not -0.01"),
        ("= 0.01", "= nan", ":9:13", "must be a finite number"),
        ("= 0.01", "= 0,01", ":9:", "write numbers like 0.5"),
        ("viscosity = 0.01", "", ":22:8", "use type = \"slip\""),
        ("1 + 0.1*sin(pi*x)", "sqrt(x - 0.5)", ":15:11", "the density is not a number at ("),
        ("1 + 0.1*sin(pi*x)", "1 + t", ":15:11", "cannot depend on t"),
        ("temperature = 1", "temperature = \"1 - 20*t\"", ":23:15", "and t = 0.05"),
        ("temperature = 1", "velocity = [1, 0]", ":23:12", "the velocity crosses the wall at (1, "),
        ("mach = 0.5", "mach = 0.5\nreynolds = 100", ":9:13", "contradicts freestream.reynolds"),
        ("mach = 0.5", "mach = 0.5\npressure = 1", ":11:1", "needs two of density, pressure and temperature"),
        ("end = 0.1", "end = 0.1\nsteady = true", ":26:7", "has no effect in a steady run"),
        ("end = 0.1", "", ":25:1", "does not say when to stop"),
        ("[3, 3]", "[3, 2.5]", ":5:", "must be a whole number"),
        ("[3, 3]", "[1e6, 1e6]", ":5:", "over the limit of 200000000"),
        ("[0.5, 0.5]", "[1.5, 0.5]", ":29:17", "is outside the mesh"),
        ("u = 0.3", "x = 0.3", ":2:1", "cannot name a constant"),
    ] {
        let error = start(&CASE.replacen(from, to, 1)).err().unwrap_or_else(|| panic!("{to} was accepted"));
        let message = error.to_string();
        assert!(
            error.kind() == ErrorKind::Input
                && message.contains(&format!("wedge.toml{place}"))
                && message.contains(words),
            "{to}:\n{message}"
        );
    }
}

#[test]
fn an_override_replaces_adds_and_removes_keys() {
    let case = Case::from_toml(CASE).unwrap();
    let changed = case
        .with(&[
            ("time.end", ""),
            ("time.steady", "true"),
            ("scheme.variant", "paper"),
            ("mesh.rectangle.cells.0", "2*4"),
        ])
        .unwrap();
    assert!(
        changed.spec.time.steady.is_some()
            && changed.spec.settings.paper
            && mesh_of(&changed).unwrap().cells.len() == 48
    );
    assert!(case.with(&[("time.ned", "1")]).unwrap_err().to_string().contains("time.ned=1"));
}

#[test]
fn every_built_in_example_is_a_valid_case_with_just_the_warnings_that_it_declares() {
    let folder = tempfile::tempdir().unwrap();
    assert!(examples::all().count() >= 27);
    for example in examples::all() {
        let path = folder.path().join(format!("{}.toml", example.name));
        example.copy_to(&path).unwrap();
        let coarser = [("constants.h", "1/20")];
        let case = Case::load_with(&path, if example.text.contains("\nh = ") { &coarser } else { &[] });
        let started = case.and_then(|case| Simulation::new(&case, &cpu(Precision::F32)));
        let mut simulation = started.unwrap_or_else(|error| panic!("{}: {error}", example.name));
        let warnings = simulation.warnings();
        assert!(warnings.iter().all(|warning| example.expects(warning)), "{}: {warnings:?}", example.name);
        assert_eq!(warnings.len(), example.expected_warnings().count(), "{}: {warnings:?}", example.name);
        simulation.step(2).unwrap_or_else(|error| panic!("{}: {error}", example.name));
    }
}

/// A whole case must start. A fragment, which shows some tables, must be valid beside the others of a small case.
#[test]
fn every_toml_example_in_the_docs_is_valid() {
    let pages = std::fs::read_dir("docs").unwrap().flatten().map(|entry| entry.path()).chain(["README.md".into()]);
    let mut count = 0;
    for page in pages.filter(|path| path.extension().is_some_and(|kind| kind == "md")) {
        for block in std::fs::read_to_string(&page)
            .unwrap()
            .split("```toml\n")
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap())
        {
            let shown: toml::Table = block.parse().unwrap_or_else(|error| panic!("{}: {error}", page.display()));
            let mut whole: toml::Table = CASE.parse().unwrap();
            if shown.contains_key("mesh") && shown.contains_key("time") {
                start(block).unwrap_or_else(|error| panic!("{}: {error}", page.display()));
                whole.clear();
            }
            whole.retain(|key, _| {
                !(["constants", "initial", "output"].contains(&key) || key == "gas" && block.contains("reynolds"))
            });
            whole.extend(shown);
            Case::parse("cases/docs.toml".as_ref(), &whole.to_string(), &[])
                .unwrap_or_else(|error| panic!("{}: {error}", page.display()));
            count += 1;
        }
    }
    assert!(count >= 10);
}

proptest! {
    #![proptest_config(seeded(10_000))]

    #[test]
    fn no_typing_makes_a_case_panic(outline: bool, edits in prop::collection::vec(any::<(prop::sample::Index, u8, u8)>(), 1..3)) {
        let words = ["0", "-1", "0,", "1e-300,", "1e29,", "1e29", "nan", "\"x\"", "\"1/0\"", "[]", "{}", "true", "\"é\\", "\n", "[[", "\"(\"", "1979-05-27"];
        let shape = "outline = { size = 0.5, side = [{ name = \"right\", spline = [[0, 0], [1, 0], [1, 1], [0, 1]] }, { name = \"Entrée nord\", points = [[0, 1], [0, 0]] }] }\n\n";
        let text = if outline { [&CASE[..CASE.find("rectangle").unwrap()], shape, &CASE[CASE.find("[gas]").unwrap()..]].concat() } else { CASE.to_owned() };
        let text = String::from_utf8_lossy(&mangled(text.into_bytes(), &edits, &words)).into_owned();
        if let Err(error) = start(&text).and_then(|mut simulation| simulation.step(1)) {
            prop_assert!(error.kind() != ErrorKind::Other && error.to_string().len() < 3000, "{error}");
        }
    }
}
