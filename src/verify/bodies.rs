//! Curved bodies in subsonic streams, and walls that balance their heat.

use super::lab::{Lab, Outcome, largest};
use super::theory::root;
use crate::backend::Precision;
use crate::case::condition::STEFAN_BOLTZMANN;
use crate::error::{Error, Result};
use crate::mesh::grid::{Cylinder, Finest, Rectangle, Segment};
use crate::mesh::{RawMesh, middle, quadrilateral};
use crate::output::draw::chart::Series;
use crate::snapshot::Snapshot;
use crate::snapshot::loads::Coefficients;

impl Outcome {
    pub fn coefficients(&self, name: &str) -> Result<Coefficients> {
        self.wall(name)?.coefficients().ok_or_else(|| Error::other("the case has no moving free stream"))
    }
}

fn bump_height(x: f64) -> f64 {
    0.0625 * (-25.0 * x * x).exp()
}

/// A grid that is bent over the bump, whose curve the solver must find from the nodes.
fn bent_grid(size: f64) -> RawMesh {
    let axis = |from: f64, to: f64, names: [&str; 2]| {
        let cells = ((to - from) / size).round() as usize;
        vec![Segment { from, to, cells, growth: 1.0, finest: Finest::Start, names: names.map(str::to_owned) }]
    };
    let mut raw =
        Rectangle { axes: [axis(-1.5, 1.5, ["bump", "top"]), axis(0.0, 0.8, ["inlet", "outlet"])], rising: true }
            .mesh();
    raw.nodes.iter_mut().for_each(|[x, y]| *y += bump_height(*x) * (1.0 - *y / 0.8));
    raw
}

/// The root mean square of the cells' mean entropies. The entropy of a cell's mean state would be only second order.
fn entropy_error(snapshot: &Snapshot) -> f64 {
    let mesh = &snapshot.mesh;
    let squared = |cell: usize| {
        let states = (0..3).map(|side| snapshot.state_at(cell, middle(mesh.side(3 * cell as u32 + side))));
        (states.map(|state| 1.4 * state.pressure() / state.density.powf(1.4) - 1.0).sum::<f64>() / 3.0).powi(2)
            * mesh.area(cell)
    };
    ((0..mesh.cells.len()).map(squared).sum::<f64>() / mesh.total_area()).sqrt()
}

pub fn bump(lab: &mut Lab) -> Result<()> {
    // The example's spline has too few points for the finest mesh.
    let points: Vec<[f64; 2]> = (0..=1200).map(|k| 1.5 - f64::from(k) / 400.0).map(|x| [x, bump_height(x)]).collect();
    let (spline, mut series) = (format!("{points:?}"), Vec::new());
    let sizes = if lab.full { &[0.05, 0.025, 0.0125][..] } else { &[0.05, 0.025] };
    for (label, is_grid) in [("outline", false), ("grid", true)].into_iter().take(if lab.full { 2 } else { 1 }) {
        let asked = lab.options.precision.replace(Precision::F64);
        let error = |&size: &f64| {
            let settings = [("constants.size", &*size.to_string()), ("mesh.outline.side.3.spline", &spline)];
            let solve =
                |lab: &mut Lab, case| if is_grid { lab.finish_on(case, bent_grid(size)) } else { lab.finish(case) };
            Ok([size, entropy_error(&lab.with_example("bump", &settings, solve)?.snapshot)])
        };
        let errors: Result<Vec<[f64; 2]>> = sizes.iter().map(error).collect();
        lab.options.precision = asked;
        let errors = errors?;
        let ([coarse, before], [fine, after]) = (errors[errors.len() - 2], errors[errors.len() - 1]);
        lab.subject = format!("bump, {label}, f64");
        lab.at_least(
            &format!("order of entropy, size {coarse} to {fine}"),
            (before / after).ln() / (coarse / fine).ln(),
            "exact",
            2.7,
        );
        series.push(Series { marks: true, ..Series::line(label, errors) });
    }
    lab.chart("bump", "A smooth bump at Mach 0.5", ["cell size", "error of entropy"], true, series)
}

/// An O-grid as a file of quadrilaterals would give it, a little finer than the example's.
fn quadrilateral_grid() -> RawMesh {
    let (layers, sectors) = (36, 80);
    let mut raw = Cylinder { radius: 1.0, outer: [20.0; 2], layers, sectors, growth: 1.1, full: true }.mesh();
    let corners = |index: usize| {
        [(0, 0), (1, 0), (1, 1), (0, 1)]
            .map(|(i, j)| ((index / layers + j) % sectors * (layers + 1) + index % layers + i) as u32)
    };
    raw.triangles = quadrilateral::split(&raw.nodes, &(0..layers * sectors).map(corners).collect::<Vec<_>>());
    raw
}

pub fn no_lift(lab: &mut Lab) -> Result<()> {
    const DELAUNAY: &str =
        "{ outline = { size = 3, side = [{ name = 'cylinder', arc = { center = [0, 0], radius = 1 }, size = 0.1 },
        { name = 'farfield', arc = { center = [0, 0], radius = 20 } }] } }";
    // The first angles put the stream along a grid line, between two, and near the next.
    let angles = if lab.full { &["0", "2.5", "4.2", "10", "20", "33", "47", "90"][..] } else { &["0", "4.2"] };
    for label in ["generator", "quadrilaterals", "Delaunay"].into_iter().take(if lab.full { 3 } else { 2 }) {
        let mut found = Vec::new();
        for angle in angles {
            let mut settings =
                vec![("freestream.angle", *angle), ("time.max_steps", if lab.full { "2000" } else { "400" })];
            settings.extend((label == "Delaunay").then_some(("mesh", DELAUNAY)));
            let solve = |lab: &mut Lab, case| {
                if label == "quadrilaterals" { lab.solve_on(case, quadrilateral_grid()) } else { lab.solve(case) }
            };
            let outcome = lab.with_example("cylinder-potential", &settings, solve)?;
            found.push(outcome.coefficients("cylinder")?);
        }
        lab.subject = format!("cylinder, {label}");
        lab.at_most(
            &format!("largest lift at {} angles", angles.len()),
            largest(found.iter().map(|at| at.lift)),
            "potential flow",
            0.05,
        );
        lab.at_most("largest drag", largest(found.iter().map(|at| at.drag)), "potential flow", 0.005);
    }
    Ok(())
}

pub fn far_field(lab: &mut Lab) -> Result<()> {
    for (mach, angle) in [("0.5", "3"), ("0.8", "1.25")].into_iter().take(if lab.full { 2 } else { 1 }) {
        let size = if lab.full { "0.005" } else { "0.012" };
        let mut lift = |radius: &str, outer_size: &str| -> Result<f64> {
            let mesh = [
                ("mesh.outline.side.1.arc.radius", radius),
                ("mesh.outline.size", outer_size),
                ("mesh.outline.side.0.size", size),
            ];
            let settings = [&mesh[..], &[("freestream.mach", mach), ("freestream.angle", angle)]].concat();
            Ok(lab.run("naca0012", &settings)?.coefficients("aerofoil")?.lift)
        };
        let (near, far) = (lift("20", "3")?, lift("100", "10")?);
        lab.subject += &format!(", Mach {mach}");
        lab.near("lift with a far field at 20 chords", near, (far, "at 100 chords"), 1.0);
    }
    Ok(())
}

pub fn laminar_aerofoil(lab: &mut Lab) -> Result<()> {
    for size in ["0.004", "0.002"].into_iter().take(if lab.full { 2 } else { 1 }) {
        let outcome = lab.run("naca0012-laminar", &[("mesh.outline.side.0.size", size)])?;
        lab.subject += &format!(", size {size}");
        lab.near("drag coefficient", outcome.coefficients("aerofoil")?.drag, (0.0556, "Swanson and Langer"), 3.0);
        lab.pictures(&outcome, 1)?;
    }
    Ok(())
}

pub fn shedding(lab: &mut Lab) -> Result<()> {
    const SPEED: f64 = 0.2;
    let outcome = lab.run("cylinder-re100", &[])?;
    let history = &outcome.snapshot.run_state.history;
    let rising = |pair: &[[f64; 2]]| {
        let ([then, below], [now, above]) = (pair[0], pair[1]);
        (below < 0.0 && above >= 0.0).then(|| then + (now - then) * below / (below - above))
    };
    let times: Vec<f64> = history.curve("time", "cylinder.cl").windows(2).filter_map(rising).collect();
    let [.., first, _, _, last] = times[..] else { return Err(Error::other("the wake did not shed")) };
    lab.near("Strouhal number", 3.0 / ((last - first) * SPEED), (0.165, "Park, Kwon and Choi"), 3.0);
    let drags: Vec<f64> = history
        .curve("time", "cylinder.cd")
        .into_iter()
        .filter(|row| (first..last).contains(&row[0]))
        .map(|row| row[1])
        .collect();
    lab.near(
        "mean drag coefficient",
        drags.iter().sum::<f64>() / drags.len() as f64,
        (1.33, "Park, Kwon and Choi"),
        3.0,
    );
    lab.pictures(&outcome, 1)
}

pub fn radiating_wall(lab: &mut Lab) -> Result<()> {
    const EMISSIVITY: f64 = 0.85;
    let radiated = |temperature: f64| EMISSIVITY * STEFAN_BOLTZMANN * temperature.powi(4);
    let conducted = |temperature: f64| 6e-5 * (3.5 * 287.0 / 0.72 * (3000.0 - temperature) + 0.5e6) / 1e-3;
    let exact = root(0.0, 3000.0, |temperature| radiated(temperature) - conducted(temperature));
    let by_flux = format!("{{ type = 'wall', heat_flux = {} }}", radiated(exact));
    let on_wall = |outcome: &Outcome| {
        outcome.snapshot.line([[0.0, 0.0], [2e-4, 0.0]], 17).column("temperature").iter().sum::<f64>() / 17.0
    };

    let outcome = lab.run("radiating-wall", &[])?;
    let heat_flux = outcome.wall("bottom")?.totals().heat / 2e-4;
    lab.near("heat flux", heat_flux, (radiated(exact), "exact"), 0.1);
    lab.near("εσT⁴ of the gas on the wall", radiated(on_wall(&outcome)), (heat_flux, "the heat flux"), 0.1);
    let outcome = lab.run("radiating-wall", &[("boundary.bottom", &by_flux)])?;
    lab.near("temperature, given that heat flux", on_wall(&outcome), (exact, "exact"), 0.1);
    Ok(())
}
