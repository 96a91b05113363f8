//! A boundary that spoils the answer is named, and a run that fails says what its evidence supports.

mod common;

use common::*;

const RUN: &str = "-q -o out --backend cpu --precision f32 --set output.pictures=[]";

fn drag(folder: &Folder) -> f64 {
    folder.summary("out")["total_forces"]["cd"].as_f64().unwrap()
}

/// The fixture, with one coordinate of its outline changed.
fn moved(name: &str, changes: &[[&str; 2]]) -> Folder {
    let text = std::fs::read_to_string(format!("tests/fixtures/inputs/{name}.toml")).unwrap();
    Folder::with_file("case.toml", &changes.iter().fold(text, |text, [from, to]| text.replace(from, to)))
}

fn assert_only(warnings: &[String], parts: &[&str]) {
    assert!(warnings.len() == 1 && parts.iter().all(|part| warnings[0].contains(part)), "{warnings:?}");
}

#[test]
fn a_bow_shock_on_an_inflow_or_a_far_field_is_named() {
    for kind in ["inflow", "farfield"] {
        let run = format!("run {RUN} --set adapt= --set boundary.in.type={kind}");
        let (near, clear) = (moved("shock-on-inflow", &[]), moved("shock-on-inflow", &[["-1.2", "-2.5"]]));
        assert_only(&near.warnings(&run), &["\"in\" is given a supersonic stream", "at (-1.2, 0.0"]);
        assert_eq!(clear.warnings(&run), [""; 0]);
        assert!(drag(&near) > 1.1 * drag(&clear));
    }
}

const RAMP: &str = r#"
constants.top = 1
mesh.outline.size = 0.06
mesh.outline.side = [
  { name = "ramp", points = [[0, 0], [0.4, 0.1], [2, 0.1]] },
  { name = "out", points = [[2, 0.1], [2, "top"]] },
  { name = "far", points = [[2, "top"], [0, "top"], [0, 0]] },
]
boundary = { ramp.type = "slip", out.type = "outflow", far.type = "farfield" }
freestream.mach = 2
time.steady = true
"#;

/// The ramp's shock leaves by the top either way, but only from a low top can its reflection reach the wall.
#[test]
fn an_oblique_shock_may_leave_where_its_reflection_misses_the_body() {
    let folder = Folder::with_file("case.toml", RAMP);
    assert_eq!(folder.warnings(&format!("run {RUN} --set constants.top=1.3")), [""; 0]);
    assert_only(&folder.warnings(&format!("run {RUN} --set constants.top=0.4")), &["\"far\"", ", 0.4)"]);
}

#[test]
fn a_subsonic_far_field_close_to_the_body_is_named() {
    let folder = Folder::new();
    folder.succeed("init cylinder-potential");
    let run = format!(
        "run {RUN} --set mesh.cylinder.cells=[16,32] --set mesh.cylinder.growth=1.1 --set mesh.cylinder.radius=1"
    );
    assert!(folder.warnings(&format!("{run} --set mesh.cylinder.outer=2.5"))[0].contains("is given the free stream"));
    assert_eq!(folder.warnings(&format!("{run} --set mesh.cylinder.outer=10")), [""; 0]);
}

#[test]
fn a_boundary_of_any_type_that_cuts_a_wake_is_named() {
    let at = |x: &str| moved("outflow-cuts-wake", &[["[2,", &format!("[{x},")]]);
    let (cut, near, far) = (at("2"), at("4.5"), at("12"));
    for out in ["type='outflow',pressure='1/1.4'", "type='farfield'", "type='outflow'"] {
        let run = format!("run {} --set boundary.out={{{out}}}", RUN.replace("f32", "f64"));
        assert_only(&cut.warnings(&run), &["\"out\" cuts a wake or a separated region", "at (2, "]);
        assert_eq!(far.warnings(&run), [""; 0], "{out}");
        // Dennis and Chang (1970) found 1.522 with no far boundary.
        assert!((drag(&far) / 1.522 - 1.0).abs() < 0.06 && (drag(&cut) / drag(&far) - 1.0).abs() > 0.1, "{out}");
    }
    assert_only(&near.warnings(&format!("run {RUN} --set boundary.out.pressure=1/1.4")), &["cuts the near wake"]);
    // This outflow leaves the pressure free, so after more iterations the rounding decides where the flow goes.
    let drifting = at("6").warnings(&format!("run {RUN} --set time.max_steps=70"));
    assert!(drifting[0].contains("\"out\"") && drifting.last().unwrap().contains("mend the boundary"), "{drifting:?}");
}

const STEP: &str = r#"
constants = { length = 8, p = "1/(1.4*0.1^2)" }
mesh.rectangle = { x = [0, "length"], y = [-0.5, 0, 0.5], cells = ["6*length", [8, 8]], left = ["walls", "inlet"], right = "outlet", bottom = "walls", top = "walls" }
gas.viscosity = 0.005
time.steady = true

[boundary]
inlet = { type = "inlet", velocity = ["24*y*(0.5 - y)", 0], temperature = "p" }
outlet = { type = "outflow", pressure = "p" }
walls.type = "wall"
"#;

/// At Reynolds number 200 the bubble behind the step is about 2.7 long.
#[test]
fn a_duct_that_ends_in_a_separation_bubble_is_named() {
    let folder = Folder::with_file("case.toml", STEP);
    assert_eq!(folder.warnings(&format!("run {RUN}")), [""; 0]);
    assert_only(&folder.warnings(&format!("run {RUN} --set constants.length=1.5")), &["\"outlet\" cuts", "(1.5, -0."]);
}

#[test]
fn still_air_round_a_plume_brings_in_no_energy() {
    let folder = moved("plume", &[]);
    let probes = "--set output.probes={above=[0.3,0.24],behind=[0.06,0.15],axis=[0.3,0.001]}";
    let thrust = |ambient: &str| {
        assert_eq!(folder.warnings(&format!("run {RUN} {probes} --set mesh.outline.size=0.025 {ambient}")), [""; 0]);
        let summary = folder.summary("out");
        assert!(summary["status"] == "converged" && summary["steps"].as_u64() < Some(300), "{summary}");
        summary["total_forces"]["force_x"].as_f64().unwrap()
    };
    let in_far_field = thrust("--set boundary.ambient.type=farfield --set initial={pressure=101325,temperature=300}");
    assert!((thrust("") / in_far_field - 1.0).abs() < 1e-3);
    let last = |name: &str| column(&folder.text("out/probes.csv"), name).pop().unwrap();
    for probe in ["above", "behind"] {
        let [mach, pressure, temperature] =
            ["mach", "pressure", "temperature"].map(|name| last(&format!("{probe}.{name}")));
        let warming = 1.0 + 0.1 * mach * mach;
        let totals = [pressure * warming.powi(6) / 101325.0, temperature * warming / 300.0];
        assert!(mach < 0.2 && totals.iter().all(|ratio| (ratio - 1.0).abs() < 0.01), "{probe}: {mach}, {totals:?}");
    }
    assert!(last("axis.pressure") * (1.0 + 0.1 * last("axis.mach").powi(2)).powi(6) < 5e6);
}

/// A tank at a thousandth of the pressure outside fills at the choked rate, 0.6847·p₀/√(RT₀) for each unit of area.
#[test]
fn backflow_into_a_vacuum_chokes() {
    let folder = Folder::with_file(
        "case.toml",
        "mesh = { rectangle = { x = [0, 1], y = [0, 0.1], cells = [40, 2] }, periodic = [['bottom', 'top']] }
        initial = { pressure = 0.001, temperature = 1 }\ntime.end = 0.1
        boundary = { left.type = 'slip', right = { type = 'outflow', pressure = 1, temperature = 1 } }",
    );
    folder.succeed(&format!("run {RUN}"));
    let [mass, energy] = ["mass", "energy"].map(|name| {
        let totals = column(&folder.text("out/history.csv"), name);
        (totals[totals.len() - 1] - totals[0]) / (0.1 * 0.1)
    });
    assert!((mass / 0.6847 - 1.0).abs() < 0.03 && (energy / mass / 3.5 - 1.0).abs() < 0.03, "{mass}, {energy}");
}

#[test]
fn outlines_that_touch_are_refused_with_the_place() {
    let error = moved("touching-circles", &[]).fail("check --backend cpu", 2);
    assert!(error.contains("touches itself near (0.50"), "{error}");
    let corner = ["arc={center=[0.5,-0.3],radius=0.3}", "points=[[0.5,0],[0.4,-0.5],[0.6,-0.5],[0.5,0]]"];
    assert!(moved("touching-circles", &[corner]).fail("mesh case.toml", 2).contains("touches itself near (0.5"));
    moved("touching-circles", &[["0.5,-0.3]", "0.5,-0.31]"]]).succeed("check --backend cpu");
}

const CYLINDER: &str = r#"
mesh.cylinder = { radius = 0.5, outer = 30, cells = [24, 24], growth = 1.25, full = true }
freestream = { mach = 0.2, reynolds = 40 }
boundary = { cylinder.type = "wall", farfield.type = "farfield" }
time.steady = true
"#;

/// A resumed run takes a flow that is 400 times as hot as anything in its own case, and has no time to cool it.
#[test]
fn a_steady_run_that_ends_in_an_impossible_state_has_diverged() {
    let folder = Folder::with_file("case.toml", CYLINDER);
    let run = format!("run {RUN} --set time.first_order_steps=0");
    let hot = "--set initial={temperature=300,pressure=0.714}";
    folder.succeed(&format!("{run} {hot} --set time.max_steps=2"));
    let error = folder.fail(&format!("{run} --resume --set time.max_steps=4"), 3);
    assert!(error.contains("the total temperature at (") && error.contains("no steady flow could have"), "{error}");
    assert_eq!(folder.summary("out")["status"], "diverged");
    folder.succeed(&format!("{run} {hot} --resume --set time.max_steps=6"));
}

#[test]
fn strict_turns_any_warning_into_exit_code_4_and_keeps_the_results() {
    let folder = Folder::with_file("case.toml", CYLINDER);
    let sweep = format!("sweep {} --vary freestream.reynolds=20,30", RUN.replace("-o out", "-o all"));
    for command in [&format!("run {RUN}"), &sweep, "check --backend cpu"] {
        folder.succeed(&format!("{command} --strict"));
        folder.succeed(&format!("{command} --set time.cfl=0.51"));
        assert!(folder.fail(&format!("{command} --strict --set time.cfl=0.51"), 4).contains("--strict allows none"));
    }
    folder.fail(&format!("run {RUN} --strict --set time.max_steps=50"), 4);
    assert_eq!(folder.summary("out")["steps"], 50);
}

#[test]
fn a_resume_with_another_area_has_the_error_bar_of_a_lone_run() {
    let folder = moved("resume-area", &[]);
    let results = |arguments: &str| {
        folder.succeed(&format!("run {RUN} {arguments}"));
        let first = column(&folder.text("out/history.csv"), "body.cd")[1];
        [drag(&folder), folder.summary("out")["error_bars"]["cd"].as_f64().unwrap(), first]
    };
    let lone = results("--set freestream.area=1");
    results("");
    let resumed = results("--resume --set freestream.area=1");
    assert!(lone.iter().zip(resumed).all(|(a, b)| (a / b - 1.0).abs() < 1e-9), "{lone:?}, {resumed:?}");
}
