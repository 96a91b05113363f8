//! The `cgks` program, as a user or a script meets it.

mod common;

use common::*;
use std::fs;

#[test]
fn an_example_runs_in_an_empty_folder_and_leaves_every_result_file() {
    let folder = Folder::new();
    folder.succeed("init cylinder-mach20");
    let said = folder.succeed("run --set time.end=0.02 --backend cpu");
    assert!(
        said.contains("f64 on CPU") && said.contains("finished at t = 0.02") && !said.contains(['\u{1b}', '\r']),
        "{said}"
    );
    for name in ["solution.vtu", "history.csv", "report.html", "density.png", "mach.png", "checkpoint.cgks"] {
        assert!(folder.read(&format!("results/cylinder-mach20/{name}")).len() > 500, "{name}");
    }
    let summary = folder.summary("results/cylinder-mach20");
    assert_eq!(
        (summary["status"].as_str(), summary["cells"].as_u64(), summary["time"].as_f64()),
        (Some("finished"), Some(6000), Some(0.02))
    );
    assert_eq!((summary["backend"].as_str(), summary["precision"].as_str()), (Some("cpu"), Some("f64")));

    let surface = folder.text("results/cylinder-mach20/surface-cylinder.csv");
    assert!(surface.starts_with("x,y,pressure,shear,heat_flux,cp,cf,ch,normal_x,normal_y,length,arc\n"));
    let drag: f64 = rows(&surface).iter().map(|row| (row[5] * row[8] - row[6] * row[9]) * row[10]).sum();
    assert!((drag / summary["forces"]["cylinder"]["cd"].as_f64().unwrap() - 1.0).abs() < 1e-12);

    let before = folder.read("results/cylinder-mach20/mach.png");
    folder.succeed("plot results/cylinder-mach20 --field mach -o again.png");
    folder.succeed("plot results/cylinder-mach20 --field mach --contours 9 --streamlines --mesh --x -2,0 -o close.png");
    assert!(folder.read("again.png") == before && folder.read("close.png") != before);
}

#[test]
fn a_starter_case_for_a_mesh_runs_and_is_never_overwritten() {
    let folder = Folder::new();
    fs::copy("tests/fixtures/meshes/v22-periodic.msh", folder.path("plate.msh")).unwrap();
    let described: serde_json::Value =
        serde_json::from_str(&folder.succeed("mesh plate.msh --json --draw plate.png")).unwrap();
    assert_eq!(
        (described["boundaries"]["top"].as_u64(), described["area"].as_f64().map(f64::round)),
        (Some(3), Some(2.0))
    );
    folder.succeed("init plate.msh");
    assert!(folder.succeed("check plate.toml").contains("no mistakes"));
    assert!(folder.succeed("run plate.toml").contains("converged: the wall loads"));
    folder.write("plate.toml", "# mine");
    assert!(folder.fail("init plate.msh", 2).contains("already exists") && folder.text("plate.toml") == "# mine");
}

#[test]
fn exit_codes_tell_bad_input_from_divergence_from_the_rest() {
    let folder = Folder::with_case();
    assert!(folder.fail("run --set time.ned=1", 2).contains("did you mean \"end\"?"));
    assert!(folder.fail("run missing.toml", 2).contains("cannot read missing.toml"));
    assert!(!folder.path("results").exists());
    assert!(folder.fail("run --set time.cfl=4 -o out", 3).contains("the last good state is in out"));
    assert_eq!(folder.summary("out")["status"], "diverged");
    assert!(folder.fail("run -o case.toml/out", 1).contains("cannot write"));
    assert!(
        folder
            .fail("verify sod --set scheme.order=1 --backend cpu --precision f32", 1)
            .contains("3 of 3 checks missed")
    );
}

#[test]
fn snapshots_probes_lines_and_error_norms_follow_an_exact_wave() {
    let folder = Folder::new();
    folder.succeed("init sine-wave");
    let output = "{snapshots=[0.07],snapshot_every=0.1,probes.p=[0.5,0.3],lines.l={from=[0,1],to=[2,1],points=9},pictures=[{field='density',size=100}]}";
    folder.succeed(&format!("run -o out --set time.end=0.2 --set output={output}"));
    let series = folder.text("out/solution.pvd");
    assert!(
        ["0", "0.07", "0.1", "0.2"]
            .iter()
            .enumerate()
            .all(|(k, time)| series.contains(&format!("timestep=\"{time}\" file=\"snapshots/0000{k}.vtu\""))),
        "{series}"
    );
    assert!(folder.read("out/animation.gif").starts_with(b"GIF") && folder.path("out/snapshots/00003.vtu").exists());
    let wave = |x: f64, y: f64, t: f64| 1.0 + 0.2 * (std::f64::consts::PI * (x + y - 2.0 * t)).sin();
    let (probe, line) = (rows(&folder.text("out/probes.csv")), rows(&folder.text("out/line-l.csv")));
    assert!(probe.len() == 4 && probe.iter().all(|row| (row[2] - wave(0.5, 0.3, row[1])).abs() < 2e-3));
    assert!(line.len() == 9 && line.iter().all(|row| (row[3] - wave(row[0], row[1], 0.2)).abs() < 2e-3));
    assert!((1e-7..4.5e-5).contains(&folder.summary("out")["errors"]["density"]["l1"].as_f64().unwrap()));
}

#[test]
fn hostile_names_stay_text_and_stay_in_the_folder() {
    let folder = Folder::new();
    let name = "=../../<script>\\u0001,\\\"x";
    folder.write(
        "case.toml",
        &CASE.replace("\"floor\"", &format!("\"{name}\"")).replace("floor.type", &format!("\"{name}\".type")),
    );
    folder.succeed("run -o a/b/out --set output.pictures=[{field='mach',name='../up',size=100}]");
    assert_eq!(
        [folder.list("."), folder.list("a"), folder.list("a/b")],
        [vec!["a", "case.toml"], vec!["b"], vec!["out"]]
    );
    assert!(!folder.text("a/b/out/report.html").contains("<script"));
    assert!(folder.text("a/b/out/history.csv").contains(",\"'=../../<script>\u{1},\"\"x.force_x\","));
}

#[test]
fn help_has_examples_and_completions_exist() {
    let folder = Folder::new();
    assert!(folder.succeed("--help").contains("Examples:") && folder.succeed("run --help").contains("Examples:"));
    assert!(folder.succeed("completions bash").contains("--precision"));
    assert!(folder.succeed("devices").contains("--backend auto takes"));
    assert!(folder.succeed("init").contains("naca0012"));
    let studies = folder.succeed("verify --list");
    assert!(studies.lines().any(|line| line.starts_with("sod ")) && !studies.contains("pass"), "{studies}");
}

#[test]
fn shaders_writes_the_wgsl_and_each_pipeline() {
    let folder = Folder::new();
    folder.succeed("init cavity-re400");
    folder.succeed("shaders -o out");
    assert!(folder.text("out/cavity-re400.wgsl").contains("fn reconstruct_cells"));
    for name in ["reconstruct_cells.first", "evolve_faces.second-at-first-order", "sweep_regions.second", "tick.settle"]
    {
        assert!(folder.read(&format!("out/{name}.spv")).starts_with(&0x0723_0203u32.to_le_bytes()), "{name}");
    }
}
