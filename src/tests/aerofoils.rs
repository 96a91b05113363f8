//! Aerofoil files as people have them, and the corners in their shapes.

use super::support::mesh_of;
use crate::Case;
use crate::mesh::outline::aerofoil::corners;
use crate::mesh::read::point_list::parse;
use crate::mesh::{Mesh, Point};

fn thickness(x: f64) -> f64 {
    0.6 * (0.2969 * x.sqrt() - 0.126 * x - 0.3516 * x * x + 0.2843 * x.powi(3) - 0.1036 * x.powi(4))
}

fn cosine_spacing(count: u32) -> Vec<f64> {
    (0..=count).map(|k| 0.5 - 0.5 * (std::f64::consts::PI * f64::from(k) / f64::from(count)).cos()).collect()
}

/// The upper and the lower surface from the nose, to six decimals.
fn surfaces(stations: &[f64], half: impl Fn(f64) -> f64, camber: f64) -> [Vec<Point>; 2] {
    let point =
        |x: f64, sign: f64| [x, camber * x * (1.0 - x) + sign * half(x)].map(|value| (value * 1e6).round() / 1e6);
    [1.0, -1.0].map(|sign| stations.iter().map(|&x| point(x, sign)).collect())
}

fn selig([upper, lower]: &[Vec<Point>; 2]) -> Vec<Point> {
    upper.iter().rev().chain(&lower[1..]).copied().collect()
}

fn table(points: &[Point], line: impl Fn(usize, f64, f64) -> String) -> String {
    points.iter().enumerate().map(|(index, &[x, y])| line(index, x, y) + "\n").collect()
}

fn plain(points: &[Point]) -> String {
    table(points, |_, x, y| format!("{x:.6} {y:.6}"))
}

#[test]
fn every_way_of_writing_a_point_list_gives_the_same_points() {
    let both @ [upper, lower] = &surfaces(&cosine_spacing(20), thickness, 0.08);
    let points = selig(both);
    let reversed = |points: &[Point]| points.iter().rev().copied().collect::<Vec<_>>();
    let each = |line: fn(usize, f64, f64) -> String| table(&points, line);
    let forms = [
        format!("NACA 2412\n{}\nSource: a report, 1995\n\u{1a}", plain(&points)),
        format!("63 412\n{}", plain(&points)),
        format!("0012\n41\n{}", plain(&points)),
        format!("12.5% thick, camber 2.0\n-2.0 3.0 -2.5 3.5\n{}", plain(&points)),
        format!("63 412\n21. 21.\n\n{}\n{}", plain(upper), plain(lower)),
        format!("{}\n{}", plain(upper), plain(lower)),
        format!("Upper surface\n{}Lower surface\n{}", plain(upper), plain(&lower[1..])),
        format!("{}{}", plain(&reversed(lower)), plain(&reversed(upper))),
        format!("{}{}", plain(upper), plain(&reversed(lower))),
        plain(&reversed(&points)),
        plain(&points[..40]).replace('-', "\u{2212}"),
        plain(&points).replace(' ', ";").replace('.', ","),
        format!("sep=;\nFoil v1.2;\nx/c;y/c\n;\n{};\n", each(|_, x, y| format!("{x};{y};").replace('.', ","))),
        each(|_, x, y| format!("\"{x}\",\"{y}\"").replace('.', ",")),
        each(|_, x, y| format!("{x}\t{y}").replace('.', ",")),
        format!(",x,y\n{}", each(|index, x, y| format!("{index},{x},{y}"))),
        each(|index, x, y| format!("{} {x} {y} 0.0", index + 1)),
        each(|_, x, y| format!("({x}, {y}),  ! a comment")),
        each(|_, x, y| format!("{x:.6E} {y:.6E}").replace('E', "D")),
        each(|_, x, y| format!("{x:9.6}{y:9.6}")),
        each(|_, x, y| format!("{x:.6} {y:.6}").replace("0.", ".")),
        table(upper, |index, x, y| format!("{x} {y} {}", lower[index][1])),
        table(upper, |index, x, y| format!("{x},{y},{x},{}", lower[index][1])),
        format!("y/c,x/c\n{}", each(|_, x, y| format!("{y},{x}"))),
        format!("x,y,note\n{}", each(|_, x, y| format!("{x},{y},as built"))),
        each(|index, x, y| format!("P{index} {x} {y}")),
        each(|_, x, y| if y < 0.0 { format!("{x},({})", -y) } else { format!("{x},{}", y.abs()) }),
        each(|_, x, y| if y < 0.0 { format!("{x},{}-", -y) } else { format!("{x},{y}") }),
        each(|index, x, y| if index == 1 { format!("{x} ({y})") } else { format!("{x} {y}") }),
        format!("{}1.0 1.0-100\n", plain(&points[..40])),
    ];
    for (index, text) in forms.iter().enumerate() {
        let found = parse(text).unwrap_or_else(|error| panic!("form {index}: {error}"));
        assert!(
            found.len() == 41
                && found.as_flattened().iter().zip(points.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-99),
            "form {index}"
        );
    }
}

#[test]
fn a_damaged_line_is_named_wherever_it_stands() {
    let text = plain(&selig(&surfaces(&cosine_spacing(10), thickness, 0.0)));
    for number in [1, 7, 21] {
        for damage in ["0.5 O.01", "0.5", "0.5,#N/A", "0.5 nan", "0.5 0.1.2"] {
            let mut lines: Vec<&str> = text.lines().collect();
            lines[number - 1] = damage;
            let error = parse(&lines.join("\n")).unwrap_err().to_string();
            assert!(error.starts_with(&format!("line {number}: ")), "{damage}: {error}");
        }
    }
    assert!(parse(&text.replace([' ', '.'], ",")).unwrap_err().to_string().contains("which columns"));
    assert!(parse("title\n0 0\n1 0\n").is_err() && parse("").is_err());
}

#[test]
fn corners_are_kept_and_round_noses_stay_round() {
    let even = |count: u32| (0..=count).map(|k| f64::from(k) / f64::from(count)).collect::<Vec<_>>();
    let classical =
        [0.0, 0.0125, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0];
    let diamond = |x: f64| 0.04 * x.min(1.0 - x);
    let hexagon = |x: f64| 0.2 * x.min(1.0 - x).min(0.15);
    let flap = |x: f64| 0.2 * x * (1.0 - x) + 0.2 * x.min(0.7 * (1.0 - x) / 0.3);
    for (what, shape, expected) in [
        ("diamond", surfaces(&even(2), diamond, 0.0), &[1.0, 0.5, 0.0, 0.5, 1.0][..]),
        ("fine diamond", surfaces(&cosine_spacing(200), diamond, 0.0), &[1.0, 0.5, 0.0, 0.5, 1.0]),
        ("hexagon", surfaces(&[0.0, 0.15, 0.85, 1.0], hexagon, 0.0), &[1.0, 0.85, 0.15, 0.0, 0.15, 0.85, 1.0]),
        ("biconvex", surfaces(&even(10), |x| 0.2 * x * (1.0 - x), 0.0), &[1.0, 0.0, 1.0]),
        ("kinked", surfaces(&even(40), flap, 0.0), &[1.0, 0.7, 0.0, 0.7, 1.0]),
        ("fine NACA", surfaces(&cosine_spacing(200), thickness, 0.08), &[1.0, 1.0]),
        ("coarse NACA", surfaces(&classical, thickness, 0.0), &[1.0, 1.0]),
        ("thin coarse NACA", surfaces(&classical, |x| 0.5 * thickness(x), 0.0), &[1.0, 1.0]),
        ("open NACA", surfaces(&classical, |x| thickness(x) + 0.00126 * x, 0.0), &[1.0, 1.0, 1.0]),
    ] {
        let points = parse(&plain(&selig(&shape))).unwrap();
        assert_eq!(corners(&points).iter().map(|&k| points[k][0]).collect::<Vec<_>>(), expected, "{what}");
    }
}

fn mesh(file: &str, keys: &str) -> Mesh {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("foil.dat"), file).unwrap();
    let sides = format!(
        "{{ name = 'wing', aerofoil = {{ file = 'foil.dat'{keys} }}, size = 0.1 }}, {{ name = 'far', arc.radius = 5 }}"
    );
    let text = format!("freestream.mach = 1\ntime.end = 1\nmesh.outline = {{ size = 2, side = [{sides}] }}");
    mesh_of(&Case::parse(&folder.path().join("case.toml"), &text, &[]).unwrap()).unwrap()
}

#[test]
fn the_chord_is_what_the_case_says_whatever_the_files_scale() {
    let points = selig(&surfaces(&cosine_spacing(20), thickness, 0.08));
    let scaled = |factor: f64| table(&points, |_, x, y| format!("{:.6} {:.6}", x * factor, y * factor));
    assert_eq!(mesh(&scaled(100.0), "").nodes, mesh(&scaled(1.0), "").nodes);
    for factor in [1.0, 0.3, 100.0, 250.0] {
        let mesh = mesh(&scaled(factor), ", chord = 2, at = [-1, 0]");
        let [low, high] = mesh.bounds_of(mesh.edges_of(0));
        assert!((low[0] + 1.0).abs() < 2e-3 && (high[0] - 1.0).abs() < 1e-5 && mesh.warnings.is_empty(), "{factor}");
    }
}
