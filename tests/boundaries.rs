//! Inlets, profiles and flows, as a user meets them.

mod common;

use common::*;

const DUCT: &str = r#"
mesh.rectangle = { x = [0, 2], y = [0, 1], cells = [8, 6] }
gas.viscosity = 0.005
time.steady = true
output.pictures = []

[boundary]
left = { type = "inlet", velocity = ["0.1 + 0.1*y", 0], temperature = "1 + 0.2*y" }
right = { type = "outflow", pressure = 1 }
top.type = "slip"
bottom.type = "slip"
"#;

fn duct() -> Folder {
    let folder = Folder::new();
    folder.write("duct.toml", DUCT);
    folder.write(
        "in.csv",
        "# measured\n x, Y, velocity_x, velocity_y, T\n0, 1, 0.2, 0, 1.2\n0, 0, 0.1, 0, 1\n0, 0.3, 0.13, 0, 1.06\n",
    );
    folder
}

#[test]
fn a_table_gives_what_its_expression_does() {
    let folder = duct();
    folder.succeed("run duct.toml -q --backend cpu -o a");
    folder.succeed(
        "run duct.toml -q --backend cpu -o b --set boundary.left.velocity={file='in.csv'} \
         --set boundary.left.temperature={file='in.csv',column='T'}",
    );
    let [a, b] = ["a", "b"].map(|run| folder.summary(run)["flows"]["right"]["total_temperature"].as_f64().unwrap());
    assert!((a / b - 1.0).abs() < 1e-10 && a > 1.1, "{a} {b}");
}

#[test]
fn round_off_in_a_constant_coordinate_and_the_order_of_rows_change_nothing() {
    let folder = duct();
    let temperature = |[a, b, c]: [f64; 3]| {
        folder.write("t.csv", &format!("x,y,temperature\n{a:e},0.3,1.5\n{b:e},1,1.2\n{c:e},0,1\n"));
        folder.succeed(
            "run duct.toml -q --backend cpu -o a --set time.max_steps=5 --set boundary.left.temperature={file='t.csv'}",
        );
        folder.summary("a")["flows"]["left"]["total_temperature"].as_f64().unwrap()
    };
    let clean = temperature([0.0; 3]);
    assert_eq!(temperature([1e-17, 0.0, -1e-17]), clean);
    assert!((temperature([1e-4, 0.0, -1e-4]) / clean - 1.0).abs() < 1e-6);
}

#[test]
fn flows_balance_and_hold_what_an_inlet_is_given() {
    let folder = duct();
    let inlet = "boundary.left={type='inlet',mass_flow=0.3,total_temperature=1.5,angle=20}";
    let printed = folder.succeed(&format!("run duct.toml --backend cpu -o a --set {inlet}"));
    let (flows, history) = (&folder.summary("a")["flows"], folder.text("a/history.csv"));
    let value = |name: &str, key: &str| flows[name][key].as_f64().unwrap();
    assert!((value("left", "mass") + 0.3).abs() < 1e-12 && (value("right", "mass") - 0.3).abs() < 1e-4, "{flows}");
    assert!((value("right", "total_temperature") - 1.5).abs() < 1e-3 && flows["top"].is_null(), "{flows}");
    assert!(value("left", "total_pressure") > value("right", "total_pressure"));
    assert!((column(&history, "right.mach").last().unwrap() / value("right", "mach") - 1.0).abs() < 1e-5);
    assert!(printed.contains("mass flow 0.3 in"), "{printed}");
}

#[test]
fn a_nozzle_with_no_back_pressure_runs_full() {
    let folder = Folder::new();
    folder.succeed("init nozzle");
    assert_eq!(
        folder
            .warnings("run nozzle.toml -q --backend cpu -o a --set boundary.outlet.pressure= --set output.pictures=[]"),
        [""; 0]
    );
    // An area ratio of 2 gives Mach 2.197.
    let mach = folder.summary("a")["flows"]["outlet"]["mach"].as_f64().unwrap();
    assert!((mach / 2.197 - 1.0).abs() < 0.01, "{mach}");
}

#[test]
fn each_mistake_is_named() {
    let folder = duct();
    folder.write("gap.csv", "y,temperature\n0,1\n0.5,\n1,1\n");
    folder.write("bare.csv", "0,1\n1,1\n");
    folder.write("cold.csv", "y,temperature\n0,1\n1,-1\n");
    folder.write("late.csv", "t,temperature\n0,1\n1,2\n");
    for (setting, fault) in [
        ("left.temperature={file='gap.csv'}", "line 3"),
        ("left.temperature={file='bare.csv'}", "a column named x, y or t"),
        ("left.temperature={file='cold.csv'}", "the temperature is out of range at"),
        ("left.temperature={file='late.csv'}", "changes in time"),
        ("left.temperature={file='in.csv'}", "no column \"temperature\""),
        ("left.temperature={file='none.csv'}", "none.csv"),
        ("left.temperature=", "needs the key \"temperature\""),
        ("left.total_pressure=2", "contradicts"),
        ("left.pressure=2", "use type = \"inflow\""),
        ("left={type='inlet',total_pressure=2,temperature=1}", "goes with total_temperature"),
        ("left={type='inlet',total_pressure=2,total_temperature=1,angle=100}", "does not lead into the domain"),
        ("left={type='inlet',mass_flow='y',total_temperature=1}", "cannot vary along it"),
        ("right.pressure=", "nothing in this case sets the pressure"),
        ("top={type='wall',temperature=1,heat_flux=1}", "has no effect"),
        ("top={type='wall',emissivity=1.5}", "from 0 to 1"),
        ("top={type='wall',emissivity='x'}", "from 0 to 1"),
        ("top.mass_flow=1", "unless the type is \"inlet\""),
    ] {
        let message = folder.fail(&format!("check duct.toml --backend cpu --set boundary.{setting}"), 2);
        assert!(message.contains(fault), "{setting}: {message}");
    }
}

#[test]
fn a_boundary_that_delivers_something_else_says_so() {
    let folder = duct();
    folder.write("short.csv", "y,temperature\n0,1\n0.5,1\n");
    let start = "--set initial={pressure=1,temperature=1}";
    for (settings, fault) in [
        (&*format!("left={{type='inflow',pressure=1.3,temperature=1}} {start}"), "use type = \"inlet\""),
        ("left={type='inlet',total_pressure=0.9,total_temperature=1}", "its total pressure is too low"),
        ("left.velocity=[3,0]", "nothing sets its pressure"),
        (&format!("right.pressure= {start}"), "add a pressure"),
        ("left.temperature={file='short.csv'}", "does not cover \"left\""),
        ("top={type='wall',emissivity=0.5}", "needs SI units"),
    ] {
        let warnings = folder
            .warnings(&format!("run duct.toml -q --backend cpu --set time.max_steps=300 --set boundary.{settings}"));
        assert!(warnings.iter().any(|warning| warning.contains(fault)), "{settings}: {warnings:?}");
    }
}

#[test]
fn a_run_with_circulation_resumes_bit_for_bit() {
    let folder = Folder::new();
    folder.succeed("init cylinder-potential");
    let run = "run cylinder-potential.toml -q --backend cpu --set mesh.cylinder.cells=[12,16] --set freestream.angle=7 --set output.pictures=[]";
    folder.succeed(&format!("{run} -o whole --set time.max_steps=90"));
    folder.succeed(&format!("{run} -o parts --set time.max_steps=60"));
    folder.succeed(&format!("{run} -o parts --set time.max_steps=90 --resume"));
    assert!(folder.read("whole/solution.vtu") == folder.read("parts/solution.vtu"));
}
