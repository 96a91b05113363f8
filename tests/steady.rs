//! A steady run says "converged" only when it has, and says why when it has not.

mod common;

use common::*;

const CYLINDER: &str = r#"
mesh.outline.size = 3
mesh.outline.side = [{ name = "body", arc.radius = 0.5, size = 0.08 }, { name = "far", arc.radius = 15 }]
boundary = { body.type = "slip", far.type = "farfield" }
freestream.mach = 0.2
time.steady = true
output.pictures = []
"#;

const BOX: &str = r#"
mesh.rectangle = { x = [0, 1], y = [0, 1], cells = [10, 10], left = "walls", right = "walls", bottom = "walls" }
gas.viscosity = 0.01
initial = { density = "1 + 0.4*x", pressure = "1 + y" }
boundary = { walls.type = "wall", top = { type = "wall", temperature = 2, velocity = [0.3, 0] } }
time.steady = true
output.pictures = []
"#;

fn folder_with(case: &str) -> Folder {
    Folder::with_file("case.toml", case)
}

fn last(folder: &Folder, name: &str) -> f64 {
    column(&folder.text("out/history.csv"), name).pop().unwrap()
}

#[test]
fn a_closed_box_keeps_its_mass_and_an_insulated_one_its_energy() {
    let folder = folder_with(BOX);
    for method in ["implicit", "explicit"] {
        let run = format!("run -o out --backend cpu --set time.method={method}");
        folder.succeed(&run);
        assert!(folder.summary("out")["status"] == "converged" && (last(&folder, "mass") / 1.2 - 1.0).abs() < 1e-5);
        // At rest the pressure is uniform, and the conserved energy makes it the mean of the initial pressure.
        folder.succeed(&format!("{run} --set boundary.top={{type='wall'}} --set output.probes.p=[0.2,0.2]"));
        let pressure = column(&folder.text("out/probes.csv"), "p.pressure").pop().unwrap();
        assert!((pressure / 1.5 - 1.0).abs() < 1e-4, "{method}: {pressure}");
    }
}

#[test]
fn the_loads_move_no_further_than_the_summary_says() {
    let folder = folder_with(CYLINDER);
    let run = "run -o out --backend cpu --set boundary.body.type=wall --set freestream.reynolds=20";
    assert!(folder.succeed(run).contains("could still move by about"));
    let (summary, drag) = (folder.summary("out"), last(&folder, "body.cd"));
    folder.succeed(&format!("{run} --resume --set time.load_tolerance=0 --set time.tolerance=1e-9"));
    let stated = summary["remaining_change"]["share"].as_f64().unwrap();
    assert!(stated < 1e-3 && (last(&folder, "body.cd") / drag - 1.0).abs() < stated);
    // Dennis and Chang (1970) found 2.045 with no far boundary.
    assert!((drag / 2.045 - 1.0).abs() < 0.05, "{drag}");
}

#[test]
fn a_run_that_is_cut_short_says_that_it_has_not_settled() {
    let warnings = folder_with(CYLINDER).warnings("run -o out --backend cpu --set time.max_steps=60");
    assert!(warnings.len() == 1 && warnings[0].contains("had not settled by time.max_steps"), "{warnings:?}");
    assert!(warnings[0].contains("the residual ") && warnings[0].ends_with("raise time.max_steps, and add --resume"));
}

/// With no tolerance to meet, this attached flow's residual stalls on the corrections that hold its circulation.
#[test]
fn a_run_that_stalls_with_no_separation_is_not_called_unsteady() {
    let run = "run -o out --backend cpu --set time={steady=true,tolerance=0,load_tolerance=0,max_steps=1500}";
    let warnings = folder_with(CYLINDER).warnings(run);
    assert!(
        warnings.len() == 1 && warnings[0].contains("stopped improving") && warnings[0].contains("the residual "),
        "{warnings:?}"
    );
    assert!(["unsteady", "coarse", "--resume"].iter().all(|advice| !warnings[0].contains(advice)), "{warnings:?}");
}

#[test]
fn a_shedding_wake_ends_with_a_warning_that_gives_its_swing() {
    let folder = folder_with(CYLINDER);
    let run = "run -o out --backend cpu --set boundary.body.type=wall --set freestream.reynolds=1000";
    let warnings = folder.warnings(run);
    let parts = ["will not settle", "swings by", "the residual ", "as a shedding wake is"];
    assert!(warnings.iter().any(|text| parts.iter().all(|part| text.contains(part))), "{warnings:?}");
    assert_eq!(folder.summary("out")["status"], "max_steps");
}

#[test]
fn local_steps_are_stable_in_slow_flow() {
    let folder = folder_with(CYLINDER);
    folder.succeed(
        "run -o out --backend cpu --set time={steady=true,method='explicit',load_tolerance=0,max_steps=15000} \
         --set mesh={cylinder={radius=0.5,outer=20,cells=[16,32],growth=1.26,full=true}} --set freestream.mach=0.01 \
         --set boundary={cylinder.type='slip',farfield.type='farfield'}",
    );
    let residuals = column(&folder.text("out/history.csv"), "residual_momentum");
    let lowest = residuals[1..].iter().copied().fold(f64::INFINITY, f64::min);
    assert!(lowest < 0.05 * residuals[1] && last(&folder, "residual_momentum") < 2.0 * lowest, "{residuals:?}");
}

/// The wall's first face, beside the line of symmetry, lies on a corner cell that is thicker than the rest.
#[test]
fn a_cold_wall_with_no_layers_has_no_spike_of_heating_at_its_nose() {
    let folder = folder_with(include_str!("fixtures/inputs/wedge.toml"));
    let heat = |size: f64| {
        folder.succeed(&format!(
            "run -o out --backend cpu --set output.pictures=[] --set mesh.outline.side.0.size={size}"
        ));
        column(&folder.text("out/surface-body.csv"), "heat_flux")[..4].to_vec()
    };
    let (coarse, fine) = (heat(0.00025), heat(0.000125));
    let nose = fine.iter().sum::<f64>() / 4.0;
    assert!(fine.iter().all(|flux| (flux / nose - 1.0).abs() < 0.03), "{fine:?}");
    assert!(coarse.iter().all(|flux| (flux / nose - 1.0).abs() < 0.15 && *flux < 1.02 * nose), "{coarse:?}");
}
