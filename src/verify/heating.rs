//! The heating of a cylinder's or a sphere's nose, which must not depend on how the mesh was cut into triangles.

use super::Lab;
use super::blunt::{check_nose, round_the_wall, stream};
use super::lab::{Outcome, columns, curve, interpolate, largest};
use super::recut::{Diagonals, mirrored, shock_fitted};
use super::stagnation::Edge;
use super::theory::{fay_riddell, pitot_ratio};
use crate::error::Result;
use crate::mesh::Point;
use crate::output::draw::chart::Series;

pub const RADIUS: f64 = 0.0381;
/// The nose reaches this many degrees to either side of the stagnation point.
const NOSE: f64 = 25.0;

/// The largest miss near the nose, over the peak, of the best curve a - b·angle² with b ≥ 0.
pub fn roughness(flux: &[Point]) -> f64 {
    let near: Vec<Point> = flux.iter().filter(|point| point[0].abs() < NOSE).map(|&[at, q]| [at * at, q]).collect();
    let mean = |of: &dyn Fn(Point) -> f64| near.iter().map(|&point| of(point)).sum::<f64>() / near.len() as f64;
    let [x, y] = [0, 1].map(|k| mean(&|point| point[k]));
    let slope = (mean(&|[a, q]| (a - x) * (q - y)) / mean(&|[a, _]| (a - x).powi(2))).min(0.0);
    largest(near.iter().map(|&[a, q]| q - y - slope * (a - x))) / (y - slope * x)
}

/// Checks a nose's heating, to within `percent` of Fay and Riddell's and 2% of the self-similar layer's.
/// Gives the heat flux round the wall in kW/m².
pub fn check_heating(lab: &mut Lab, outcome: &Outcome, percent: f64) -> Result<Vec<Point>> {
    let (stream, fluid) = (stream(outcome)?, outcome.snapshot.about.fluid);
    let wall = outcome.body()?.spacings.first().map_or(f64::NAN, |at| at.temperature);
    let thetas = [stream.temperature, wall].map(|temperature| temperature * fluid.gas_constant);
    let viscosity = |theta| fluid.gas.viscosity(theta);
    let nose = (stream.length, outcome.snapshot.mesh.axisymmetric);
    let expected = fay_riddell(stream.mach, stream.pressure, thetas, nose, fluid.gas.prandtl, viscosity);
    let flux = round_the_wall(outcome, |point| point.heat_flux / 1e3)?;
    check_nose(lab, outcome, 2.0)?;
    lab.near("nose heat flux, kW/m²", interpolate(&flux, 0.0), (expected / 1e3, "Fay and Riddell"), percent);
    let pressures = round_the_wall(outcome, |point| point.pressure)?;
    let edge = Edge::from_wall_pressure(&pressures, stream.length, fluid.gas.total_temperature_of(&stream.primitive()));
    let similar = edge.map_or(f64::NAN, |edge| edge.heat_flux(thetas[1], nose.1, fluid.gas.prandtl, viscosity));
    lab.near("the same", interpolate(&flux, 0.0), (similar / 1e3, "self-similar layer"), 2.0);
    lab.at_most("its largest miss within 25°", roughness(&flux), "a parabola that peaks at the nose", 0.02);
    Ok(flux)
}

fn normalised(label: &str, points: &[Point], unit: f64) -> Series {
    Series::line(label, points.iter().map(|&[angle, value]| [angle, value / unit]).collect())
}

pub fn viscous_cylinder(lab: &mut Lab) -> Result<()> {
    let measured = |text: &str| Some(columns(text)).map_or(Vec::new(), |table| curve(&table[0], &table[1]));
    let mut heating =
        vec![Series::marks("Wieting", measured(include_str!("../../reference/wieting1987_run31_heat_flux.csv")))];
    let mut pressures =
        vec![Series::marks("Wieting", measured(include_str!("../../reference/wieting1987_run31_pressure.csv")))];
    let mut curves = Vec::new();
    lab.in_both_precisions(|lab, precision| {
        for (name, label) in [("viscous-cylinder-1", "Mesh I"), ("viscous-cylinder-2", "Mesh II")] {
            let outcome = lab.run(name, &[])?;
            lab.subject += &format!(", {precision}");
            let (flux, stream) = (check_heating(lab, &outcome, 4.0)?, stream(&outcome)?);
            if curves.len() < 2 {
                let pressure = round_the_wall(&outcome, |point| point.pressure)?;
                pressures.push(normalised(label, &pressure, stream.pressure * pitot_ratio(stream.mach)));
                heating.push(normalised(label, &flux, interpolate(&flux, 0.0)));
                lab.pictures(&outcome, 1)?;
            }
            curves.push((label, flux));
        }
        Ok(())
    })?;
    curves.truncate(2);

    let outcome = lab.run("viscous-cylinder-2", &[("mesh.file", "meshes/cylinder-irregular.msh.gz")])?;
    lab.subject = "Delaunay cells in the shock".to_owned();
    curves.push(("Delaunay", check_heating(lab, &outcome, 4.0)?));
    let cuts = [
        ("mirrored", Diagonals::Mirrored(true), 1),
        ("chequered", Diagonals::Chequered, 1),
        ("mirrored the other way", Diagonals::Mirrored(false), 1),
        ("chequered, finer", Diagonals::Chequered, 2),
    ];
    for (label, diagonals, fineness) in cuts.into_iter().take(if lab.full { 4 } else { 2 }) {
        lab.subject = format!("diagonals {label}");
        let outcome = lab.finish_on(outcome.case.clone(), shock_fitted(diagonals, fineness).scaled(RADIUS))?;
        curves.push((label, check_heating(lab, &outcome, 4.0)?));
    }
    let noses = || curves.iter().map(|(_, flux)| interpolate(flux, 0.0));
    lab.subject = "all those meshes".to_owned();
    let spread = largest(noses()) / noses().fold(f64::INFINITY, f64::min) - 1.0;
    lab.at_most("spread of the nose heat flux", spread, "one answer", 0.03);

    let (title, angle) = ("Cylinder at Mach 8.03", "angle from the nose");
    let near = |flux: Vec<Point>| flux.into_iter().filter(|point| point[0].abs() < 2.0 * NOSE).collect();
    let series = curves.into_iter().map(|(label, flux)| Series::line(label, near(flux))).collect();
    lab.chart("viscous-cylinder-meshes", title, [angle, "heat flux, kW/m²"], false, series)?;
    lab.chart("viscous-cylinder-heat", title, [angle, "heat flux over the nose's"], false, heating)?;
    lab.chart("viscous-cylinder-pressure", title, [angle, "wall pressure over pitot"], false, pressures)
}

pub fn half_model(lab: &mut Lab) -> Result<()> {
    for mach in ["12", "5", "20"].into_iter().take(if lab.full { 3 } else { 1 }) {
        let half = lab.run("viscous-cylinder-half", &[("freestream.mach", mach)])?;
        lab.subject = format!("half model, Mach {mach}");
        let flux = check_heating(lab, &half, 6.0)?;
        let case = half.case.with(&[("boundary.axis", "")])?;
        let both = lab.finish_on(case, mirrored(&half.snapshot.mesh, "axis"))?;
        let other = round_the_wall(&both, |point| point.heat_flux / 1e3)?;
        let misses = flux.iter().zip(other).map(|(half, whole)| half[1] / whole[1] - 1.0);
        lab.at_most("largest miss of any face's heat flux", largest(misses), "the mirrored whole", 0.005);
    }
    Ok(())
}

pub fn sphere(lab: &mut Lab) -> Result<()> {
    let mut series = Vec::new();
    lab.in_both_precisions(|lab, precision| {
        for (name, label) in
            [("sphere", "grid"), ("sphere-outline", "Delaunay")].into_iter().take(1 + usize::from(lab.full))
        {
            let outcome = lab.run(name, &[])?;
            lab.subject += &format!(", {precision}");
            let flux = check_heating(lab, &outcome, 6.0)?;
            let run = &outcome.snapshot.run_state;
            let iterations = run.steps - run.passes.last().map_or(0, |pass| pass.steps);
            lab.at_most("iterations on its last mesh", iterations as f64, "a target", 600.0);
            if series.len() < 2 {
                series.push(Series::line(label, flux));
                lab.pictures(&outcome, 1)?;
            }
        }
        Ok(())
    })?;
    lab.chart("sphere", "Sphere at Mach 8.03", ["angle from the nose", "heat flux, kW/m²"], false, series)
}
