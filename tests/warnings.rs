//! Doubtful set-ups still run, with a warning that names the cause; sound ones get none.

mod common;

use common::*;

/// A plate in air, in SI units.
const PLATE: &str = r#"
constants = { cells = 8, half = "cells/2", spare = 1, copy = "spare" }
mesh.rectangle = { x = [-0.01, 0, 0.05], y = [0, 0.02], cells = [[2, "cells"], "half"], bottom = ["axis", "plate"] }
gas = { gas_constant = 287.05, viscosity.law = "sutherland" }
freestream = { mach = 0.5, pressure = 101325, temperature = 288, length = 0.05 }
time.steady = true
output.pictures = []

[boundary]
left.type = "farfield"
top.type = "slip"
right.type = "outflow"
axis.type = "symmetry"
plate = { type = "wall", temperature = 300 }
"#;

const FOIL: &str = r#"
freestream.mach = 0.5
time.steady = true
boundary = { wing.type = "slip", far.type = "farfield" }
mesh.outline.size = 1
mesh.outline.side = [{ name = "wing", aerofoil.file = "diamond.dat" }, { name = "far", arc.radius = 3 }]
"#;

#[test]
fn each_doubtful_set_up_gets_its_own_warning() {
    let folder = Folder::with_fixtures("inputs");
    folder.write("plate.toml", PLATE);
    folder.write("foil.toml", FOIL);
    folder.write("long.dat", "2 0\n1 0.1\n0 0\n1 -0.1\n");
    folder.write("flap.dat", "1.3 -0.1\n1.15 -0.05\n1.02 -0.06\n1.15 -0.1\n");
    folder.write("flap.toml", &FOIL.replace("side = [", "side = [{ name = 'wing', aerofoil.file = 'flap.dat' }, "));
    let wing = "foil.toml --set mesh.outline.side.0.aerofoil";
    for (arguments, cause) in [
        ("plate.toml --set boundary.left.type=outflow", "no boundary lets gas in"),
        ("plate.toml --set boundary.left.type=slip --set boundary.right.type=slip", "no boundary lets gas in"),
        ("plate.toml --set boundary.left={type='inflow',velocity=[-9,0]}", "\"left\" points out of the domain"),
        ("plate.toml --set freestream.angle=4", "symmetry line \"axis\" at an angle of 4°"),
        ("plate.toml --set freestream.temperature=25 --set freestream.pressure=100", "25, which looks like Celsius"),
        (
            "plate.toml --set boundary.plate.temperature=80",
            "\"plate\" has a temperature of 80, which looks like Celsius",
        ),
        ("plate.toml --set initial.temperature=20", "initial state has a temperature of 20"),
        (
            "plate.toml --set mesh.scale=1000",
            "would probably be turbulent, and there is no turbulence model; if the mesh is in millimetres",
        ),
        ("plate.toml --set mesh.scale=2", "is 1.2e6, so the flow would probably be turbulent"),
        (
            "plate.toml --set mesh.scale=15 --set freestream={mach=6,pressure=1000,temperature=60,length=0.75}",
            "no turbulence model; past transition",
        ),
        ("plate.toml --set freestream={mach=8,pressure=1000,temperature=250}", "the total temperature is 3450 K"),
        ("plate.toml --set boundary.left={type='inlet',total_pressure=2e5,total_temperature=2500}", "is 2500 K"),
        ("plate.toml --set freestream.pressure=1", "the Knudsen number on a length of 0.05"),
        ("plate.toml --set mesh.scale=1000 --set freestream.pressure=10", "the walls are 63.2 long"),
        ("plate.toml --set time.cfl=0.9", "time.cfl is 0.9"),
        ("plate.toml --set time={end=1000}", "this run will take about"),
        (
            "plate.toml --set constants.cels=9",
            "constants.cels has no effect, because nothing uses that constant; did you mean \"cells\"?",
        ),
        ("plate.toml --set constants.spare=9", "constants.spare has no effect"),
        ("plate.toml --set constants.mach=9 --set output.pictures=['mach']", "constants.mach has no effect"),
        (&format!("{wing}.at=[9,0]"), "lies outside the far field"),
        (
            &format!(
                "{wing}={{file='diamond.dat',chord=200,at=[-100,0]}} --set mesh.outline.size=9 --set freestream.length=200"
            ),
            "the body is larger than it",
        ),
        (&format!("{wing}.file=long.dat"), "keeps the chord of 2"),
        ("baffle.toml --set boundary.plate=", "\"plate\" lies inside the domain and has no condition"),
        ("noh-planar.toml --precision f32", "f32 cannot hold this flow, since at Mach 770"),
        ("gresho.toml --precision f32", "f32 cannot hold this flow, since rounding hides changes of pressure"),
    ] {
        let warnings = folder.warnings(&format!("check -q --backend cpu {arguments}"));
        assert!(warnings.len() == 1 && warnings[0].contains(cause), "{arguments}: {warnings:?}");
    }
    let missing = folder.warnings("check plate.toml --set freestream={mach=0.5} --set mesh.scale=100");
    assert!(
        missing[0].contains("gives no pressure or temperature") && missing[1].contains("missing its pressure"),
        "{missing:?}"
    );

    for arguments in [
        "plate.toml --set constants.cells=10",
        "plate.toml --set freestream={mach=10,pressure=100,temperature=50} --set boundary.plate.temperature=100",
        "plate.toml --set mesh.scale=4 --set freestream={mach=6,pressure=1000,temperature=60}",
        "plate.toml --set freestream={mach=8,pressure=1000,temperature=250} --set gas={gas_constant=4124,viscosity=1e-5}",
        "flap.toml",
        "plate.toml --set boundary.left={type='inflow',velocity=[0,0]}",
        "plate.toml --set boundary.left={type='outflow',pressure=2e5} --set boundary.right.pressure=1e5",
        "plate.toml --set time={end=1000,max_steps=1e6}",
        "foil.toml --precision f32",
        &format!("{wing}={{file='long.dat',chord=2}}"),
        "gresho.toml --backend cpu",
        "gresho.toml --precision f32 --set constants.M=0.1",
    ] {
        assert_eq!(folder.warnings(&format!("check {arguments}")), [""; 0], "{arguments}");
    }
}

#[test]
fn a_run_prints_its_warnings_and_keeps_them_in_the_summary_and_the_report() {
    let folder = Folder::with_case();
    let warnings = folder.warnings("run -q -o out --set time.cfl=0.55 --set time.max_steps=5");
    assert!(warnings[0].contains("time.cfl") && folder.summary("out")["warnings"] == serde_json::json!(warnings));
    assert!(folder.text("out/report.html").contains(&warnings[0]));
}

#[test]
fn a_gpu_takes_f64_for_a_flow_that_f32_cannot_hold() {
    let folder = Folder::with_fixtures("inputs");
    if !folder.has_adapter() || !folder.succeed("devices").contains("f32 and f64; buffers") {
        return;
    }
    let run = "run noh-planar.toml -o out --backend gpu --set output.pictures=[] --resume --set time.max_steps";
    for steps in [20, 40] {
        assert!(folder.warnings(&format!("{run}={steps}"))[0].contains("takes f64"));
        assert_eq!(
            (&folder.summary("out")["precision"], &folder.summary("out")["steps"]),
            (&"f64".into(), &steps.into())
        );
    }
}

/// Stokes's first problem: a wall that starts to slide at t = 0 has the shear ρU√(ν/πt),
/// over a layer about 4√(νt) thick.
#[test]
fn a_wall_is_called_coarse_when_its_friction_is_wrong() {
    let folder = Folder::new();
    folder.write(
        "case.toml",
        r#"
constants.n = 2
mesh = { rectangle = { x = [0, "2/n"], y = [0, 1], cells = [2, "n"] }, periodic = [["left", "right"]] }
gas.viscosity = 0.001
initial = { density = 1, temperature = 1 }
boundary = { top.type = "slip", bottom = { type = "wall", velocity = [0.05, 0] } }
time.end = 2.5
output.pictures = []
"#,
    );
    let exact = 0.05 * (0.001 / (std::f64::consts::PI * 2.5)).sqrt();
    for (n, is_coarse) in [(4, true), (40, false)] {
        let warnings = folder.warnings(&format!("run -o out --set constants.n={n}"));
        let wall = folder.text("out/surface-bottom.csv");
        let shear = column(&wall, "shear")[0].abs();
        assert_eq!(
            ((shear / exact - 1.0).abs() > 0.03, warnings.len()),
            (is_coarse, usize::from(is_coarse)),
            "{n}: {shear} {warnings:?}"
        );
        assert!(warnings.iter().all(|text| text.contains("\"bottom\" is not resolved") && text.contains("y+")));
        let per_speed = 1.0 / f64::from(n) / 0.001;
        assert!((column(&wall, "y_plus")[0] / (per_speed * shear.sqrt()) - 1.0).abs() < 0.01);
        assert!((column(&wall, "cell_reynolds")[0] / (per_speed * 1.4f64.sqrt()) - 1.0).abs() < 0.01);
    }
}

#[test]
fn an_inflow_that_follows_a_moving_shock_draws_no_warning() {
    let folder = Folder::new();
    folder.succeed("init double-mach");
    assert_eq!(folder.warnings("run -q --backend cpu --set constants.h=1/20 --set output.pictures=[]"), [""; 0]);
}
