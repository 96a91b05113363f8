//! Each kind of run, by the path that a user's GPU takes: `auto`, the audit, storage buffers and the pipeline cache.
//!
//! Every new model or kind of run must join this list. The Python package's GPU test is in `python/tests/`.

mod common;

use common::*;

const QUIETLY: &str = "-q --set output.pictures=[]";

/// A folder with an example in it, unless this machine has no adapter.
fn example(name: &str) -> Option<Folder> {
    let folder = Folder::new();
    folder.succeed(&format!("init {name}"));
    folder.has_adapter().then_some(folder)
}

/// The run in `gpu` must have used the device, and have the warnings, the steps and the forces of the run in `cpu`.
fn assert_alike(folder: &Folder, [gpu, cpu]: [&str; 2], tolerance: f64) {
    let [device, host] = [gpu, cpu].map(|run| folder.summary(run));
    assert!(device["backend"] == "gpu" && device["device"].as_str().unwrap().starts_with("GPU "), "{device}");
    assert!(device["precision"] == "f32" && device["status"] == host["status"], "{device}");
    assert_eq!(device["warnings"].as_array().unwrap().len(), host["warnings"].as_array().unwrap().len(), "{device}");
    let forces = |summary: &serde_json::Value| -> Vec<f64> {
        let walls = summary["forces"].as_object().unwrap().values();
        walls.flat_map(|wall| ["force_x", "force_y"].map(|name| wall[name].as_f64().unwrap())).collect()
    };
    let (found, expected) = (forces(&device), forces(&host));
    let size = expected.iter().fold(0.0, |size, force| force.abs().max(size));
    assert!(found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < tolerance * size), "{found:?} for {expected:?}");
}

/// Runs an example with the `device` flags, and in f32 on the CPU.
fn agrees(name: &str, device: &str, settings: &str, tolerance: f64) {
    let Some(folder) = example(name) else { return };
    folder.succeed(&format!("run {QUIETLY} -o gpu {device} {settings}"));
    folder.succeed(&format!("run {QUIETLY} -o cpu --backend cpu --precision f32 {settings}"));
    assert_alike(&folder, ["gpu", "cpu"], tolerance);
}

#[test]
fn an_explicit_run_that_auto_gives_to_the_gpu() {
    agrees("cylinder-mach5", "", "--set mesh.cylinder.cells=[100,102] --set time.max_steps=5", 1e-4);
}

#[test]
fn an_implicit_run_on_a_small_mesh_to_its_end() {
    agrees("couette", "--backend gpu", "", 1e-3);
}

#[test]
fn an_implicit_run_on_a_large_mesh_that_auto_gives_to_the_gpu() {
    let settings = "--set mesh.cylinder.cells=[200,252] --set time={steady=true,first_order_steps=1,max_steps=2}";
    agrees("cylinder-mach5", "", settings, 1e-4);
}

#[test]
fn an_implicit_run_with_the_multigrid() {
    agrees("cavity-re400", "--backend gpu", "--set time.first_order_steps=5 --set time.max_steps=10", 1e-3);
}

#[test]
fn an_axisymmetric_run_to_its_end() {
    agrees("pipe", "--backend gpu", "", 1e-3);
}

const WEDGE: &str = r#"
mesh.outline.size = 0.15
mesh.outline.side = [
  { name = "wedge", points = [[0, 0], [1, 0.2]] },
  { name = "out", points = [[1, 0.2], [1, 1]] },
  { name = "in", points = [[1, 1], [0, 1], [0, 0]] },
]
boundary = { wedge.type = "slip", out.type = "outflow", in.type = "inflow" }
freestream.mach = 3
time.steady = true
"#;

fn wedge() -> Option<Folder> {
    Some(Folder::with_file("wedge.toml", WEDGE)).filter(Folder::has_adapter)
}

/// Rounding may give the two backends different last meshes, so they agree only to within the error bar.
#[test]
fn an_adaptive_run() {
    let Some(folder) = wedge() else { return };
    for backend in ["gpu", "cpu"] {
        folder.succeed(&format!("run {QUIETLY} -o {backend} --backend {backend} --set adapt.passes=1"));
    }
    let summary = folder.summary("cpu");
    let bar = summary["error_bars"]["cd"].as_f64().unwrap() / summary["total_forces"]["cd"].as_f64().unwrap();
    assert_alike(&folder, ["gpu", "cpu"], bar);
    assert_eq!(folder.summary("gpu")["passes"].as_array().unwrap().len(), 2);
}

#[test]
fn a_resumed_run_takes_its_pipelines_from_the_cache_and_ends_bit_for_bit() {
    let Some(folder) = wedge() else { return };
    let run = |arguments: &str| {
        let mut command = folder.command(&format!("run {QUIETLY} --backend gpu {arguments}"));
        assert!(command.env("XDG_CACHE_HOME", folder.path("cache")).output().unwrap().status.success());
    };
    run("-o parts --set time.max_steps=50");
    run("-o parts --resume");
    run("-o whole");
    assert!(folder.summary("parts")["status"] == "converged");
    assert!(folder.read("parts/solution.vtu") == folder.read("whole/solution.vtu"));
    // Other systems keep the cache in a folder that no variable moves.
    if cfg!(target_os = "linux") {
        assert_eq!(folder.list("cache/cgks").len(), 1);
    }
}

#[test]
fn a_sweep() {
    let Some(folder) = wedge() else { return };
    for backend in ["gpu", "cpu"] {
        folder.succeed(&format!("sweep {QUIETLY} -o {backend} --backend {backend} --vary freestream.mach=3,3.2"));
    }
    for run in ["mach=3", "mach=3.2"] {
        assert_alike(&folder, [&format!("gpu/{run}"), &format!("cpu/{run}")], 1e-3);
    }
}
