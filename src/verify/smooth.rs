//! Order of accuracy on smooth flow.

use super::Lab;
use crate::case::Case;
use crate::error::Result;
use crate::mesh::{Point, quadrature};
use crate::output::draw::chart::Series;
use std::f64::consts::TAU;

/// The paper's mean errors with linear and with nonlinear weights, at N = 10, 20, 40 and 80.
const PAPER_LINEAR: [f64; 4] = [6.82928e-3, 4.07219e-4, 2.37196e-5, 1.21062e-6];
const PAPER_NONLINEAR: [f64; 4] = [1.26119e-2, 6.17707e-4, 2.63653e-5, 1.21406e-6];
const SIZES: [u32; 4] = [10, 20, 40, 80];

/// The error against N, for the first `count` sizes.
fn refine(lab: &mut Lab, name: &str, overrides: &[(&str, &str)], count: usize) -> Result<Vec<Point>> {
    let mut errors = Vec::new();
    for n in &SIZES[..count] {
        let (key, value) = if name.ends_with("delaunay") {
            ("mesh.file", format!("meshes/square-{n}.msh.gz"))
        } else {
            ("constants.n", n.to_string())
        };
        errors.push([f64::from(*n), lab.run(name, &[overrides, &[(key, &value)]].concat())?.density_error()]);
    }
    Ok(errors)
}

fn check_order(lab: &mut Lab, errors: &[Point], expected: &str, least: f64) {
    let ([coarse, before], [fine, after]) = (errors[errors.len() - 2], errors[errors.len() - 1]);
    lab.at_least(&format!("order from N = {coarse} to {fine}"), (before / after).log2(), expected, least);
}

fn marked(label: &str, points: Vec<Point>) -> Series {
    Series { marks: true, ..Series::line(label, points) }
}

fn paper_series(label: &str, errors: [f64; 4]) -> Series {
    Series::marks(label, SIZES.into_iter().zip(errors).map(|(n, error)| [n.into(), error]).collect())
}

pub fn sine_wave(lab: &mut Lab) -> Result<()> {
    let count = if lab.full { 4 } else { 3 };
    let mut series = Vec::new();
    for (name, label, paper) in
        [("sine-wave", "cut along \\", PAPER_NONLINEAR), ("sine-wave-linear", "\\, linear weights", PAPER_LINEAR)]
    {
        let errors = refine(lab, name, &[], count)?;
        lab.at_most(
            "mean density error, N = 40",
            errors[2][1],
            &format!("a regression bound; the paper has {:.2e}", paper[2]),
            4.5e-5,
        );
        check_order(lab, &errors, "3", 2.8);
        series.push(marked(label, errors));
    }
    let errors = refine(lab, "sine-wave", &[("mesh.rectangle.diagonal", "up")], count)?;
    lab.subject += ", cut along /";
    check_order(lab, &errors, "3", 2.8);
    series.push(marked("cut along /", errors));
    let errors = refine(lab, "sine-wave-delaunay", &[], count)?;
    check_order(lab, &errors, "3", 2.8);
    series.extend([
        marked("Delaunay", errors),
        paper_series("paper, nonlinear", PAPER_NONLINEAR),
        paper_series("paper, linear", PAPER_LINEAR),
    ]);
    lab.chart("sine-wave", "Sine wave, order 3", ["N", "mean density error"], true, series)
}

pub fn vortex(lab: &mut Lab) -> Result<()> {
    let outcome = lab.run("vortex", &[])?;
    lab.at_most("mean density error, N = 40", outcome.density_error(), "exact; a regression bound", 5.5e-4);
    // The vortex is two units across, so coarser meshes do not resolve it. A fifth of its way shows the order.
    let sizes = if lab.full { [80, 160] } else { [40, 80] };
    for (order, least) in [("3", 2.8), ("4", 3.5)] {
        for (diagonal, label) in [("down", "\\"), ("up", "/")] {
            let settings = [("scheme.order", order), ("mesh.rectangle.diagonal", diagonal), ("time.end", "2")];
            let mut error = |n: u32| -> Result<Point> {
                let outcome = lab.run("vortex", &[&settings[..], &[("constants.n", &n.to_string())]].concat())?;
                Ok([n.into(), outcome.density_error()])
            };
            let errors = [error(sizes[0])?, error(sizes[1])?];
            lab.subject = format!("vortex, order {order}, cut along {label}");
            check_order(lab, &errors, order, least);
        }
    }
    lab.pictures(&outcome, 1)
}

/// The time step shrinks with the cells, so a viscous flux that is first order in time gives an order near 1.3.
pub fn shear_wave(lab: &mut Lab) -> Result<()> {
    let mut error = |n: u32| -> Result<Point> {
        let outcome = lab.run("shear-wave", &[("constants.n", &n.to_string())])?;
        let error = outcome.case.spec.exact.as_ref().map(|exact| outcome.snapshot.errors(exact)["velocity"].l1);
        Ok([n.into(), error.unwrap_or(f64::NAN)])
    };
    let errors = [error(40)?, error(80)?];
    check_order(lab, &errors, "2 in time, and 3 in space", 1.9);
    Ok(())
}

/// A sound wave whose pressure swings by 10% steepens, and must not yet be taken for a shock.
pub fn sound_wave(lab: &mut Lab) -> Result<()> {
    const SPEED: f64 = 0.1 / 1.4;
    const END: f64 = 0.7;
    let error = |n: u32| -> Result<Point> {
        let sound = format!("(1 + 0.2*{SPEED}*sin(2*pi*x))");
        let text = format!(
            "mesh.rectangle = {{ x = [0, 1], y = [0, '4/{n}'], cells = [{n}, 4] }}\ntime.end = {END}
            mesh.periodic = [['left', 'right'], ['bottom', 'top']]
            initial = {{ density = '1.4*{sound}^5', pressure = '{sound}^7', velocity = ['{SPEED}*sin(2*pi*x)', 0] }}"
        );
        let snapshot = lab.finish(Case::parse("sound-wave".as_ref(), &text, &lab.overrides)?)?.snapshot;
        // In a simple wave each speed u travels at 1 + 1.2·u.
        let exact = |x: f64| {
            let speed = (0..60).fold(0.0, |u, _| SPEED * (TAU * (x - (1.0 + 1.2 * u) * END)).sin());
            1.4 * (1.0 + 0.2 * speed).powi(5)
        };
        let miss = |cell: usize| {
            let points = quadrature(snapshot.mesh.corners(cell));
            (snapshot.average(cell).density - points.iter().map(|(at, weight)| weight * exact(at[0])).sum::<f64>())
                .abs()
        };
        let cells = snapshot.mesh.cells.len();
        Ok([n.into(), (0..cells).map(miss).sum::<f64>() / cells as f64])
    };
    let errors = [error(40)?, error(80)?];
    lab.subject = "sound wave".to_owned();
    lab.at_most("mean density error, N = 40", errors[0][1], "exact; a regression bound", 1.5e-5);
    check_order(lab, &errors, "3", 2.8);
    Ok(())
}

pub fn fourth_order(lab: &mut Lab) -> Result<()> {
    let (fourth, count) = (("scheme.order", "4"), if lab.full { 4 } else { 3 });
    let mut series = Vec::new();
    for (diagonal, label) in [("down", "cut along \\"), ("up", "cut along /")] {
        let errors = refine(lab, "sine-wave", &[fourth, ("mesh.rectangle.diagonal", diagonal)], count)?;
        lab.subject = format!("order 4, {label}");
        for (&[n, error], paper) in errors.iter().zip(PAPER_NONLINEAR) {
            lab.at_most(&format!("mean density error, N = {n}"), error, "exact; the limit is the paper's", paper);
        }
        check_order(lab, &errors, "4; the limit is a regression bound", 3.3);
        series.push(marked(label, errors));
    }
    let errors = refine(lab, "sine-wave-delaunay", &[fourth], count)?;
    lab.subject = "order 4, Delaunay".to_owned();
    check_order(lab, &errors, "4", 3.8);
    series.extend([marked("Delaunay", errors), paper_series("paper, nonlinear", PAPER_NONLINEAR)]);
    let third = super::tubes::shu_osher_error(&lab.run("shu-osher", &[("scheme.order", "3")])?);
    let error = super::tubes::shu_osher_error(&lab.run("shu-osher", &[fourth])?);
    lab.subject = "order 4, shu-osher".to_owned();
    lab.at_most("mean density error", error, "fine grid; the limit is order 3's", third);
    lab.chart("fourth-order", "Sine wave, order 4", ["N", "mean density error"], true, series)
}
