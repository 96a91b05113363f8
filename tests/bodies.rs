//! Bodies from users' files: their shapes, their loads, and how those are shown.

mod common;

use common::*;

fn coefficient(folder: &Folder, run: &str, name: &str) -> f64 {
    folder.summary(run)["total_forces"][name].as_f64().unwrap()
}

/// The expected values are from shock-expansion theory.
#[test]
fn a_double_wedge_and_a_plate_of_no_thickness_have_their_exact_loads() {
    let folder = Folder::with_fixtures("inputs");
    let run = "--backend cpu --precision f32 --set output.pictures=[] --set time.max_steps=1500";
    folder.succeed(&format!("run diamond.toml -o diamond {run}"));
    folder.succeed(&format!("run baffle.toml -o plate {run}"));
    for (run, name, exact) in [("diamond", "cd", 0.0143), ("plate", "cl", 0.202), ("plate", "cd", 0.0177)] {
        let found = coefficient(&folder, run, name);
        assert!((found / exact - 1.0).abs() < 0.02, "{run} {name}: {found}");
    }
    // The table goes along one face, round the edge and back along the other.
    let normals = column(&folder.text("plate/surface-plate.csv"), "normal_y");
    assert_eq!((normals.len(), normals.windows(2).filter(|pair| pair[0] != pair[1]).count()), (100, 1));
    assert!(folder.fail("check baffle.toml --set boundary.plate.type=outflow", 2).contains("can only be a thin wall"));
}

#[test]
fn a_symmetry_line_stays_in_the_files_but_is_no_wall() {
    let folder = Folder::with_case();
    let sides = "--set mesh.periodic= --set boundary.left.type=inflow --set boundary.right.type=slip";
    let said = folder.succeed(&format!("run -o out --set boundary.top.type=symmetry {sides}"));
    let summary = folder.summary("out");
    assert!(said.contains("\nfloor ") && said.contains("\nall walls ") && !said.contains("\ntop "), "{said}");
    let report = folder.text("out/report.html");
    assert!(report.contains("Wall: floor") && !report.contains("Wall: top") && !report.contains("force on top"));
    assert!(folder.path("out/surface-top.csv").exists() && folder.text("out/history.csv").contains("top.force_y"));
    assert!(summary["forces"]["top"]["force_y"].as_f64().unwrap().abs() > 1e-3);
    for (key, total) in summary["total_forces"].as_object().unwrap() {
        let parts = ["floor", "right"].map(|wall| summary["forces"][wall][key].as_f64().unwrap());
        assert!((total.as_f64().unwrap() - parts[0] - parts[1]).abs() < 1e-12, "{key}");
    }
}

#[test]
fn pictures_frame_the_body_and_not_the_far_field() {
    let folder = Folder::new();
    folder.write(
        "case.toml",
        "mesh.cylinder = { outer = 50, cells = [12, 16], growth = 1.4, full = true }\nfreestream.mach = 0.3\n\
         boundary = { cylinder.type = 'slip', farfield.type = 'farfield' }\ntime = { steady = true, max_steps = 5 }\n\
         output.pictures = [{ field = 'mach', size = 200 }]",
    );
    folder.succeed("run -o out");
    // The body is the white that the flow surrounds: along a row of pixels, between two coloured ones.
    let widest_gap = |name: &str| {
        let picture = image::load_from_memory(&folder.read(name)).unwrap().into_rgb8();
        let gap = |y: u32| {
            let is_coloured =
                |x: &u32| picture.get_pixel(*x, y).0.iter().any(|part| part.abs_diff(picture.get_pixel(*x, y)[0]) > 15);
            let coloured: Vec<u32> = (85..285).filter(is_coloured).collect();
            coloured.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0)
        };
        (0..picture.height()).map(gap).max().unwrap()
    };
    folder.succeed("plot out --x -50,50 --y -50,50 -o whole.png");
    assert!(widest_gap("out/mach.png") > 60 && widest_gap("whole.png") < 10);
}

#[test]
fn a_path_on_the_command_line_may_start_from_where_the_user_stands() {
    let folder = Folder::new();
    folder.write("cases/box.toml", CASE);
    folder.succeed("run cases/box.toml");
    let from = "run cases/box.toml -o next --set time.max_steps=0 --set initial= --set initial.from";
    for path in ["results/box", "../results/box"] {
        folder.succeed(&format!("{from}={path}"));
        let [last, first] =
            ["results/box", "next"].map(|run| column(&folder.text(&format!("{run}/probes.csv")), "p.density"));
        assert!((last[last.len() - 1] - first[0]).abs() < 5e-3);
    }
    folder.succeed("run cases/box.toml -o cases/results/box");
    assert!(folder.warnings(&format!("{from}=results/box"))[0].contains("both here and beside the case file"));
}

#[test]
fn a_starter_case_makes_a_wall_of_a_curve_inside_the_mesh() {
    let folder = Folder::with_fixtures("inputs");
    folder.succeed("init baffle.msh.gz -o new.toml");
    assert!(
        folder.warnings("check new.toml").is_empty() && folder.succeed("check new.toml").contains("100 edges, slip")
    );
    folder.succeed("init v41.msh.xz");
    assert!(folder.succeed("check v41.toml").contains("area 2, planar\n"));
}
