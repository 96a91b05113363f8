//! Adaptation, flight conditions, sweeps and comparisons, as a user meets them.

mod common;

use common::*;

const WEDGE: &str = r#"
mesh.outline.size = 0.1
mesh.outline.side = [
  { name = "floor", points = [[-0.3, 0], [0, 0]] },
  { name = "wedge", points = [[0, 0], [1, "tan(pi/12)"]] },
  { name = "out", points = [[1, "tan(pi/12)"], [1, 1]] },
  { name = "in", points = [[1, 1], [-0.3, 1], [-0.3, 0]] },
]
boundary = { floor.type = "symmetry", wedge.type = "slip", out.type = "outflow", in.type = "inflow" }
freestream.mach = 3
time.steady = true
output.pictures = []
"#;

fn wedge() -> Folder {
    Folder::with_file("wedge.toml", WEDGE)
}

/// The exact drag coefficient, from the oblique shock's pressure ratio of 2.8216 at Mach 3 and 15° (NACA Report 1135).
const DRAG: f64 = 1.8216 / 6.3 * 0.267949;

#[test]
fn an_outline_and_its_mesh_file_both_adapt_to_within_their_error_bars() {
    let folder = wedge();
    let printed = folder.succeed("run -o outline --backend cpu --set adapt={passes=2,cells=2000}");
    assert!(printed.contains("pass 2") && printed.contains(" ± "), "{printed}");
    folder.succeed("run -o file --backend cpu --set adapt.passes=1 --set mesh={file='outline/mesh.msh'}");
    let [outline, file] = ["outline", "file"].map(|run| folder.summary(run));
    assert!(
        (1700..=2000).contains(&outline["cells"].as_u64().unwrap()) && file["passes"][0]["cells"] == outline["cells"]
    );
    for summary in [outline, file] {
        let last = (summary["total_forces"]["cd"].as_f64().unwrap() - DRAG).abs();
        assert!(
            summary["status"] == "converged"
                && last < 5e-4 * DRAG
                && last < summary["error_bars"]["cd"].as_f64().unwrap(),
            "{summary}"
        );
    }
    assert!(folder.text("outline/report.html").contains("Mesh convergence"));
    assert_eq!(folder.warnings("init outline/mesh.msh"), [""; 0]);
    folder.write("cone.msh", &folder.text("outline/mesh.msh").replace("floor", "axis"));
    assert!(folder.warnings("init cone.msh").concat().contains("set mesh.axisymmetric = true"));
}

#[test]
fn an_adaptive_run_resumes_bit_for_bit_before_at_and_after_a_remeshing() {
    let folder = wedge();
    let run = "run -q --backend cpu --set adapt.passes=2";
    folder.succeed(&format!("{run} -o whole"));
    let remeshed = folder.summary("whole")["passes"][0]["steps"].as_u64().unwrap();
    for (steps, doubt) in
        [(remeshed - 20, "not settled"), (remeshed, "at pass 0 of 2"), (remeshed + 30, "loads of pass 0")]
    {
        let warnings = folder.warnings(&format!("{run} -o parts --resume --set time.max_steps={steps}"));
        assert!(warnings.len() == 1 && warnings[0].contains(doubt), "{warnings:?}");
        assert_eq!(folder.summary("parts")["status"], "max_steps");
    }
    folder.succeed(&format!("{run} -o parts --resume"));
    for name in ["solution.vtu", "history.csv", "mesh.msh"] {
        assert!(folder.read(&format!("whole/{name}")) == folder.read(&format!("parts/{name}")), "{name}");
    }
    assert!(folder.fail("check --set adapt.passes=1 --set time={end=1}", 2).contains("only for steady runs"));
}

#[test]
fn an_adaptive_run_spares_the_users_files_and_says_when_it_has_no_error_bar() {
    let folder = wedge();
    let run = "run -q --backend cpu -o a";
    folder.write("a/mesh.msh", "mine");
    folder.succeed(run);
    assert_eq!(folder.warnings(&format!("{run} --resume --set adapt.passes=1")), [""; 0]);
    assert_eq!(folder.text("a/previous/mesh.msh"), "mine");
    assert!(folder.fail(&format!("{run} --set mesh={{file='a/mesh.msh'}}"), 2).contains("one of the command's inputs"));
    for (settings, doubt) in [
        ("adapt={passes=3,cells=600}", "already has the cells"),
        ("adapt.passes=1 --set scheme.order=2", "no error bar"),
    ] {
        assert!(folder.warnings(&format!("{run} --resume --set {settings}")).concat().contains(doubt), "{settings}");
    }
    assert!(folder.summary("a")["error_bars"].is_null());
    assert!(folder.warnings(&format!("{run} --set adapt={{passes=1,cells=100}}")).concat().contains("over the 100"));
}

#[test]
fn a_flight_is_warned_of_where_the_gas_is_too_hot_or_too_thin() {
    let folder = wedge();
    let warnings = |flight: &str| folder.warnings(&format!("check --backend cpu --set freestream={{{flight}}}"));
    assert_eq!(warnings("altitude=30e3,speed=1200"), Vec::<String>::new());
    assert!(warnings("altitude=50e3,speed=6000").iter().any(|text| text.contains("perfect gas")));
    assert!(warnings("altitude=85e3,speed=900,length=0.01").iter().any(|text| text.contains("Knudsen")));
    assert!(folder.fail("check --set freestream={altitude=3e5,mach=3}", 2).contains("altitude"));
}

#[test]
fn a_sweep_goes_on_past_a_failed_run_and_resumes_with_no_work_lost() {
    let folder = wedge();
    let sweep = "sweep -q --backend cpu -o all --vary freestream.mach=2.5,-1,3:3.5:0.5";
    assert!(folder.fail(sweep, 2).contains("1 of 4 runs failed: mach=-1"));
    let table = folder.text("all/sweep.csv");
    let field = |row: usize, name: &str| {
        let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split(',').collect()).collect();
        rows[row][rows[0].iter().position(|heading| *heading == name).unwrap()].to_owned()
    };
    assert_eq!([1, 2, 3, 4].map(|row| field(row, "status")), ["converged", "failed", "converged", "converged"]);
    folder.succeed("run -q --backend cpu -o alone");
    let alone = folder.summary("alone");
    assert!(
        (field(3, "cd").parse::<f64>().unwrap() / alone["total_forces"]["cd"].as_f64().unwrap() - 1.0).abs() < 1e-3
    );
    assert!(field(3, "steps").parse::<u64>().unwrap() < alone["steps"].as_u64().unwrap());

    std::fs::remove_dir_all(folder.path("all/mach=3.5")).unwrap();
    folder.fail(&format!("{sweep} --resume"), 2);
    assert!(!folder.path("all/previous").exists());
    assert!(folder.text("all/sweep.csv") == table && !folder.path("all/mach=3/previous").exists());
    assert!(folder.fail("sweep --vary freestream.mack=1,2", 2).contains("did you mean \"mach\""));
    assert!(folder.fail("sweep --vary freestream.mach=2,3 -o alone", 2).contains("holds a single run"));
}

#[test]
fn a_resumed_sweep_keeps_the_table_of_the_sweep_before_it() {
    let folder = wedge();
    let sweep =
        |values: &str| folder.succeed(&format!("sweep -q --backend cpu -o all --vary freestream.mach={values}"));
    sweep("2.5");
    let first = folder.text("all/sweep.csv");
    // A sweep that was stopped has a table of its first runs only.
    sweep("3");
    sweep("3,3.5 --resume");
    let second = folder.text("all/sweep.csv");
    assert!(folder.text("all/previous/sweep.csv") == first && second.lines().count() == 3);
    sweep("4 --resume");
    assert_eq!(folder.text("all/previous/sweep.csv"), second);
}

#[test]
fn a_comparison_draws_each_run_and_the_measurements_or_says_why_not() {
    use base64::Engine;
    let folder = wedge();
    folder.succeed("sweep -q --backend cpu -o all --vary scheme.order=2,3");
    folder.write("tunnel.csv", "x;Cp;note\n0,2;0,29;a\n0,5;;lost\n0,8;0,28;b\n");
    let printed = folder.succeed("compare all/order=2 all/order=3 tunnel.csv");
    assert!(printed.contains("order=2") && printed.contains("converged"), "{printed}");
    assert!(printed.contains("tunnel.csv: left out \"note\", for which"), "{printed}");
    let page = folder.text("comparison.html");
    let encoded = page.split("base64,").nth(1).unwrap().split('"').next().unwrap();
    let chart = String::from_utf8(base64::prelude::BASE64_STANDARD.decode(encoded).unwrap()).unwrap();
    assert!(
        ["order=2", "order=3", "tunnel"].iter().all(|label| chart.contains(label))
            && chart.matches("<circle").count() == 2
    );

    folder.write("other.csv", "station,value\n1,2\n");
    folder.write("lost.csv", "x,cp\n1,2\n#N/A,3\n");
    folder.write("typo.csv", "x,cp\n1,2\n2,o.3\n");
    for (rest, fault) in [
        ("other.csv", "station, value"),
        ("typo.csv", "line 3"),
        ("lost.csv", "line 3"),
        ("nowhere", "summary.json"),
        ("--wall wegde", "did you mean"),
        ("-o tunnel.csv", ".html"),
    ] {
        assert!(folder.fail(&format!("compare all/order=2 {rest}"), 2).contains(fault), "{rest}");
    }
}
