//! Hypersonic flow past a cylinder.

use super::Lab;
use super::lab::{Outcome, columns, curve, interpolate, largest, rms};
use super::theory::{billig_standoff, fay_riddell, normal_shock, pitot_ratio};
use crate::backend::Precision;
use crate::case::flow::FreeStream;
use crate::error::{Error, Result};
use crate::mesh::{Point, scaled};
use crate::output::draw::chart::Series;
use crate::snapshot::loads::WallPoint;

/// A load against the angle from the nose, in degrees.
fn round_the_wall(outcome: &Outcome, load: fn(&WallPoint) -> f64) -> Result<Vec<Point>> {
    let angle = |point: &WallPoint| point.position[1].atan2(-point.position[0]).to_degrees();
    let mut points: Vec<Point> =
        outcome.wall("cylinder")?.points.iter().map(|point| [angle(point), load(point)]).collect();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Ok(points)
}

fn stream(outcome: &Outcome) -> Result<FreeStream> {
    outcome.snapshot.about.freestream.ok_or_else(|| Error::other("the case has no free stream"))
}

/// From the wall to where the density is half way through its jump, along the ray at this angle.
fn standoff(outcome: &Outcome, stream: &FreeStream, degrees: f64) -> f64 {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let ends = [2.5, 1.0].map(|radius| scaled([-cos, sin], radius * stream.length));
    1.5 - outcome.crossing(ends, "density", 0.5 * stream.density * (1.0 + normal_shock(stream.mach)[0])) / stream.length
}

fn check_nose(lab: &mut Lab, outcome: &Outcome, percent: f64) -> Result<()> {
    let stream = stream(outcome)?;
    let nose = interpolate(&round_the_wall(outcome, |point| point.pressure)?, 0.0) / stream.pressure;
    lab.near("nose pressure over p∞", nose, (pitot_ratio(stream.mach), "pitot"), percent);
    lab.near("shock stand-off", standoff(outcome, &stream, 0.0), (billig_standoff(stream.mach), "Billig"), 6.0);
    Ok(())
}

pub fn inviscid_cylinder(lab: &mut Lab) -> Result<()> {
    let published = columns(include_str!("../../reference/lyubimov_rusanov_mach20.csv"));
    let mut series = vec![Series::marks("Lyubimov, Rusanov", curve(&published[0], &published[2]))];
    for (mach, on_grid) in [("5", true), ("10", true), ("20", true), ("5", false), ("10", false), ("20", false)] {
        if !on_grid && !lab.full {
            continue;
        }
        let outcome = if on_grid {
            lab.run(&format!("cylinder-mach{mach}"), &[])
        } else {
            lab.run("cylinder-delaunay", &[("constants.mach", mach)])
        }?;
        if !on_grid {
            lab.subject += &format!(", Mach {mach}");
        }
        check_nose(lab, &outcome, if on_grid { 2.0 } else { 4.0 })?;
        if mach == "20" {
            // A carbuncle pushes the shock out somewhere near the axis.
            let stream = stream(&outcome)?;
            let shape = curve(&published[0], &published[1]);
            let misses = (-3..=3)
                .map(|k| 15.0 * f64::from(k))
                .map(|angle| standoff(&outcome, &stream, angle) - interpolate(&shape, angle.abs()));
            lab.at_most("shock's shape within 45°, in radii", largest(misses), "Lyubimov and Rusanov; one cell", 0.03);
            let pressures = round_the_wall(&outcome, |point| point.pressure)?
                .into_iter()
                .map(|[angle, p]| [angle, p / stream.pressure]);
            series.push(Series::line(if on_grid { "60 × 50 × 2" } else { "Delaunay" }, pressures.collect()));
        }
        if on_grid || mach == "20" {
            lab.pictures(&outcome, 1)?;
        }
    }
    lab.chart("cylinder", "Cylinder at Mach 20", ["angle from the nose", "wall pressure over p∞"], false, series)
}

pub fn viscous_cylinder(lab: &mut Lab) -> Result<()> {
    let measured = |text: &str| Some(columns(text)).map_or(Vec::new(), |table| curve(&table[0], &table[1]));
    let wieting = measured(include_str!("../../reference/wieting1987_run31_heat_flux.csv"));
    let mut heating = vec![Series::marks("Wieting", wieting.clone())];
    let mut pressures =
        vec![Series::marks("Wieting", measured(include_str!("../../reference/wieting1987_run31_pressure.csv")))];
    let mut check = |lab: &mut Lab, precision: Precision, name: &str, label: &str| {
        let outcome = lab.run(name, &[])?;
        lab.subject += &format!(", {precision}");
        check_nose(lab, &outcome, 2.0)?;

        let (stream, fluid) = (stream(&outcome)?, outcome.snapshot.about.fluid);
        let thetas = [stream.temperature, 294.44].map(|temperature| temperature * fluid.gas_constant);
        let expected = fay_riddell(stream.mach, stream.pressure, thetas, stream.length, fluid.gas.prandtl, |theta| {
            fluid.gas.viscosity(theta)
        });
        let flux = round_the_wall(&outcome, |point| point.heat_flux)?;
        let nose = interpolate(&flux, 0.0);
        lab.near("nose heat flux, kW/m²", nose / 1e3, (expected / 1e3, "Fay and Riddell"), 10.0);
        lab.at_most(
            "heat flux shape, rms",
            rms(wieting.iter().map(|&[angle, share]| interpolate(&flux, angle) / nose - share)),
            "Wieting",
            0.07,
        );
        let wiggles = flux.windows(3).map(|three| (three[1][1] - 0.5 * (three[0][1] + three[2][1])) / nose);
        lab.at_most("largest wiggle of the heat flux", largest(wiggles), "a smooth curve", 0.01);

        let relative = |points: Vec<Point>, unit: f64| {
            Series::line(
                &format!("{label}, {precision}"),
                points.into_iter().map(|[angle, value]| [angle, value / unit]).collect(),
            )
        };
        heating.push(relative(flux, nose));
        pressures.push(relative(
            round_the_wall(&outcome, |point| point.pressure)?,
            stream.pressure * pitot_ratio(stream.mach),
        ));
        lab.pictures(&outcome, 1)
    };
    lab.in_both_precisions(|lab, precision| {
        check(lab, precision, "viscous-cylinder-1", "Mesh I")?;
        check(lab, precision, "viscous-cylinder-2", "Mesh II")
    })?;
    lab.chart(
        "viscous-cylinder-heat",
        "Cylinder at Mach 8.03",
        ["angle from the nose", "heat flux over the nose's"],
        false,
        heating,
    )?;
    lab.chart(
        "viscous-cylinder-pressure",
        "Cylinder at Mach 8.03",
        ["angle from the nose", "wall pressure over pitot"],
        false,
        pressures,
    )
}
