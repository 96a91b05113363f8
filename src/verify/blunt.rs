//! Hypersonic flow past a cylinder.

use super::Lab;
use super::lab::{Outcome, columns, curve, interpolate, largest};
use super::theory::{billig_standoff, normal_shock, pitot_ratio};
use crate::case::flow::FreeStream;
use crate::error::{Error, Result};
use crate::mesh::{Point, scaled};
use crate::output::draw::chart::Series;
use crate::snapshot::loads::WallPoint;

/// A load against the angle from the nose, in degrees. A half model's is mirrored.
pub fn round_the_wall(outcome: &Outcome, load: fn(&WallPoint) -> f64) -> Result<Vec<Point>> {
    let angle = |point: &WallPoint| point.position[1].atan2(-point.position[0]).to_degrees();
    let mut points: Vec<Point> = outcome.body()?.points.iter().map(|point| [angle(point), load(point)]).collect();
    if points.iter().all(|point| point[0] > 0.0) {
        points.extend(points.clone().into_iter().map(|[angle, load]| [-angle, load]));
    }
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Ok(points)
}

pub fn stream(outcome: &Outcome) -> Result<FreeStream> {
    outcome.snapshot.about.freestream.ok_or_else(|| Error::other("the case has no free stream"))
}

/// From the wall to where the density is half way through its jump, along the ray at this angle.
fn standoff(outcome: &Outcome, stream: &FreeStream, degrees: f64) -> f64 {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let ends = [2.5, 1.0].map(|radius| scaled([-cos, sin], radius * stream.length));
    1.5 - outcome.crossing(ends, "density", 0.5 * stream.density * (1.0 + normal_shock(stream.mach)[0])) / stream.length
}

pub fn check_nose(lab: &mut Lab, outcome: &Outcome, percent: f64) -> Result<()> {
    let stream = stream(outcome)?;
    let nose = interpolate(&round_the_wall(outcome, |point| point.pressure)?, 0.0) / stream.pressure;
    lab.near("nose pressure over p∞", nose, (pitot_ratio(stream.mach), "pitot"), percent);
    let is_sphere = outcome.snapshot.mesh.axisymmetric;
    let billig = (billig_standoff(stream.mach, is_sphere), "Billig");
    lab.near("shock stand-off", standoff(outcome, &stream, 0.0), billig, if is_sphere { 8.0 } else { 6.0 });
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
