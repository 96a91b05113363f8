//! Bodies of revolution, as a user meets them.

mod common;

use common::*;

const CAN: &str = r#"
mesh.axisymmetric = true
mesh.rectangle = { x = [0, 2], y = [0, 0.5], cells = [12, 6] }
freestream.mach = 0.4
gas.viscosity = 0.002
time.max_steps = 40
output.pictures = []

[boundary]
left.type = "inflow"
right.type = "outflow"
top.type = "wall"
bottom.type = "axis"
"#;

fn can() -> Folder {
    Folder::with_file("can.toml", CAN)
}

#[test]
fn totals_flows_and_loads_are_those_of_the_whole_body() {
    let folder = can();
    let printed = folder.succeed("run can.toml --backend cpu -o a --set boundary.top.type=slip");
    let (summary, disc) = (folder.summary("a"), 0.25 * std::f64::consts::PI);
    let near = |found: f64, wanted: f64| assert!((found / wanted - 1.0).abs() < 1e-9, "{found} for {wanted}");
    near(column(&folder.text("a/history.csv"), "mass")[0], 2.0 * disc);
    near(summary["flows"]["right"]["mass"].as_f64().unwrap(), 0.4 * disc);
    near(column(&folder.text("a/surface-top.csv"), "area").iter().sum(), 8.0 * disc);
    assert!(summary["axisymmetric"] == true && printed.contains("0.7854"), "{printed}");

    folder.succeed("run can.toml -q --backend cpu -o b --set freestream.area=3");
    let forces = &folder.summary("b")["total_forces"];
    near(forces["cd"].as_f64().unwrap(), forces["force_x"].as_f64().unwrap() / (0.08 * 3.0));
    assert!(forces["force_y"] == 0.0 && forces["cd"].as_f64().unwrap() > 0.0, "{forces}");
}

#[test]
fn any_slip_like_type_on_the_axis_is_the_axis() {
    let folder = can();
    for kind in ["axis", "slip", "symmetry"] {
        folder.succeed(&format!("run can.toml -q --backend cpu -o {kind} --set boundary.bottom.type={kind}"));
        assert!(folder.read(&format!("{kind}/solution.vtu")) == folder.read("axis/solution.vtu"));
        assert_eq!(folder.summary(kind)["total_forces"], folder.summary("axis")["total_forces"]);
    }
}

#[test]
fn each_mistake_is_named() {
    let folder = can();
    for (setting, fault) in [
        ("mesh.rectangle.y=[-0.1,0.5]", "below the axis"),
        ("mesh.rectangle.y=[0.1,0.5]", "it leaves y = 0"),
        ("freestream.angle=3", "angle"),
        ("boundary.bottom.type=wall", "lies on the axis"),
        ("boundary.bottom.type=axisymmetric", "set axisymmetric = true under [mesh]"),
        ("mesh.axisymmetric=false", "axisymmetric"),
        ("scheme.variant=paper", "planar"),
        ("mesh.periodic=[['bottom','top']] --set boundary.top= --set boundary.bottom=", "periodic only along x"),
    ] {
        let message = folder.fail(&format!("check can.toml --backend cpu --set {setting}"), 2);
        assert!(message.contains(fault), "{setting}: {message}");
    }
}

#[test]
fn a_checkpoint_keeps_the_geometry() {
    let folder = can();
    let run = "run can.toml -q --backend cpu --set boundary.bottom.type=symmetry";
    folder.succeed(&format!("{run} -o whole"));
    folder.succeed(&format!("{run} -o parts --set time.max_steps=15"));
    let message = folder.fail(&format!("{run} -o parts --resume --set mesh.axisymmetric=false"), 2);
    assert!(message.contains("axisymmetric"), "{message}");
    folder.succeed(&format!("{run} -o parts --resume"));
    assert!(folder.read("whole/solution.vtu") == folder.read("parts/solution.vtu"));

    let height = |option: &str| {
        folder.succeed(&format!("plot whole --field mach -o picture.png {option}"));
        u32::from_be_bytes(folder.read("picture.png")[20..24].try_into().unwrap())
    };
    assert!(height("--mirror") > height("") + 100);
}
