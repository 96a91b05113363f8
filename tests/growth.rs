//! Cases with very many points, walls and probes. No test is timed, but with quadratic growth these would take minutes.

mod common;

use common::*;
use std::f64::consts::TAU;

const STREAM: &str = "freestream.mach = 0.3\ntime = { steady = true, max_steps = 1 }\noutput.pictures = []";

fn on_circle(k: usize, count: usize) -> [f64; 2] {
    let (sin, cos) = (TAU * (k % count) as f64 / count as f64).sin_cos();
    [cos, sin]
}

fn outline(sides: &str) -> String {
    format!(
        "mesh.outline = {{ size = 2, growth = 1.5, side = [{sides}, {{ name = 'far', arc.radius = 10 }}] }}\n{STREAM}\n"
    )
}

#[test]
fn an_outline_of_many_points_keeps_them_all() {
    const POINTS: usize = 10_000;
    let points: Vec<_> = (0..=POINTS).map(|k| on_circle(k, POINTS)).collect();
    let folder = Folder::with_file("case.toml", &outline(&format!("{{ name = 'body', points = {points:?} }}")));
    let printed = folder.succeed("mesh case.toml");
    assert!(printed.lines().any(|line| line.contains("body") && line.contains(&POINTS.to_string())), "{printed}");
}

#[test]
fn every_wall_and_probe_is_in_the_files_and_a_dozen_are_in_the_report() {
    const WALLS: usize = 500;
    const PROBES: usize = 2000;
    let side = |k: usize| format!("{{ name = 'w{k}', points = {:?} }}", [on_circle(k, WALLS), on_circle(k + 1, WALLS)]);
    let mut case = outline(&(0..WALLS).map(side).collect::<Vec<_>>().join(", ")) + "boundary.far.type = 'farfield'\n";
    case.extend((0..WALLS).map(|k| format!("boundary.W{k}.type = 'slip'\n")));
    case.extend((0..PROBES).map(|k| format!("output.probes.p{k} = {:?}\n", on_circle(k, PROBES).map(|at| 5.0 * at))));
    let folder = Folder::with_file("case.toml", &(case + "initial.density = '2 + 0.1*y'"));
    folder.succeed("run -q -o out --backend cpu");
    assert_eq!(folder.summary("out")["walls"].as_array().unwrap().len(), WALLS);
    let probes = folder.text("out/probes.csv");
    for k in [0, 500, 1234, PROBES - 1] {
        let density = column(&probes, &format!("p{k}.density"))[0];
        assert!((density - 2.0 - 0.5 * on_circle(k, PROBES)[1]).abs() < 1e-9, "{k}: {density}");
    }
    let report = folder.text("out/report.html");
    assert!(report.matches("<h2>Wall: ").count() == 12 && report.contains("Of 2000 probes, the first 12 are drawn"));
}
