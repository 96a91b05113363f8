//! The program's tuned CPU kernels against its general ones, which the unit tests check against the shaders.
//!
//! On x86 the baseline instruction set, SSE2, has only the general kernels.

mod common;

use common::*;

const CASE: &str = r#"
mesh.outline.size = 0.07
mesh.outline.side = [{ name = "box", points = [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]] }]
boundary.box.type = "slip"
initial.density = "1 + 0.1*sin(2*pi*(x + y))"
initial.velocity = ["0.1*sin(pi*x)", "0.1*sin(2*pi*y)"]
initial.pressure = "1 + 0.1*cos(2*pi*(x - y))"
time.max_steps = 100
output = { pictures = [], lines.cut = { from = [0.01, 0.1], to = [0.99, 0.8], points = 200 } }
"#;

/// The largest difference along a line across the box, between a run with the baseline instructions and one without.
fn largest_difference(settings: &str) -> f64 {
    let folder = Folder::with_file("case.toml", CASE);
    let run = format!("run -q --backend cpu {settings}");
    folder.succeed(&format!("{run} -o own"));
    let mut command = folder.command(&format!("{run} -o baseline"));
    assert!(command.env("CGKS_TEST_BASELINE_INSTRUCTIONS", "1").status().unwrap().success());
    assert!(!cfg!(target_arch = "x86_64") || folder.summary("baseline")["device"].to_string().contains("SSE2"));
    let [own, baseline] = ["own", "baseline"].map(|run| rows(&folder.text(&format!("{run}/line-cut.csv"))).concat());
    assert!(own.len() == baseline.len() && own.len() > 1000);
    own.iter().zip(baseline).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap()
}

#[test]
#[cfg_attr(quick_build, ignore = "a quick build has one instruction set")]
fn the_baseline_instruction_set_agrees_with_this_processors() {
    for (precision, rounding) in [("f32", f64::from(f32::EPSILON)), ("f64", f64::EPSILON)] {
        for (order, viscosity) in [(3, 0.0), (3, 0.01), (4, 0.0), (4, 0.01)] {
            let settings =
                format!("--precision {precision} --set scheme.order={order} --set gas.viscosity={viscosity}");
            let difference = largest_difference(&settings);
            assert!(difference < 200.0 * rounding, "{settings}: {difference:e}");
        }
    }
}

#[test]
#[cfg_attr(quick_build, ignore = "a quick build has one instruction set")]
fn the_two_agree_with_shocks_and_in_implicit_iterations() {
    for settings in ["--set initial.pressure=x+y<0.6?30:0.1", "--set gas.viscosity=0.01 --set time.steady=true"] {
        let difference = largest_difference(settings);
        assert!(difference < 1e-8, "{settings}: {difference:e}");
    }
}
