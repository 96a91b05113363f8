//! Shock tubes.

use super::Lab;
use super::lab::{Outcome, columns, curve, interpolate, largest};
use super::theory::sod_density;
use crate::case::output::Quantity;
use crate::error::Result;
use crate::mesh::{Point, quadrature};
use crate::output::draw::chart::Series;

const SHU_OSHER: &str = include_str!("../../reference/shu_osher.csv");
const BLAST_WAVE: &str = include_str!("../../reference/blast_wave.csv");
const FINE_GRID: &str = "fine grid; the limit is MUSCL's";

/// Mean density in strips across the tube.
fn profile(outcome: &Outcome, strips: usize) -> Vec<Point> {
    let (snapshot, mut sums) = (&outcome.snapshot, vec![[0.0; 3]; strips]);
    let length = snapshot.mesh.bounds()[1][0];
    for cell in 0..snapshot.mesh.cells.len() {
        let (x, area) = (snapshot.mesh.centroid(cell)[0], snapshot.mesh.area(cell));
        let sum = &mut sums[(x / length * strips as f64) as usize];
        *sum = [sum[0] + x * area, sum[1] + snapshot.average(cell).density * area, sum[2] + area];
    }
    sums.into_iter().map(|[x, density, area]| [x / area, density / area]).collect()
}

pub fn sod(lab: &mut Lab) -> Result<()> {
    let density = sod_density();
    let mut series = Vec::new();
    for (name, label, limit) in
        [("sod", "uniform", 2.6e-3), ("sod-frontal", "Frontal", 2.9e-3), ("sod-delaunay", "Delaunay", 2.9e-3)]
    {
        let outcome = lab.run(name, &[("exact.density", &density), ("exact.pressure", "1")])?;
        lab.at_most("mean density error", outcome.density_error(), "exact; a regression bound", limit);
        if let Some(exact) = outcome.case.spec.exact.as_ref().filter(|_| series.is_empty()) {
            series.push(Series::line(
                "exact",
                (0..=1000).map(|k| f64::from(k) / 1000.0).map(|x| [x, exact.at([x, 0.0], 0.2).density]).collect(),
            ));
        }
        series.push(Series::marks(label, profile(&outcome, 100)));
    }
    lab.chart("sod", "Sod, h = 1/100", ["x", "density"], false, series)
}

fn error_against(outcome: &Outcome, reference: &str) -> f64 {
    let (table, snapshot) = (columns(reference), &outcome.snapshot);
    let (fine, mesh) = (curve(&table[0], &table[1]), &snapshot.mesh);
    let wanted = |cell: usize| {
        quadrature(mesh.corners(cell)).iter().map(|(at, weight)| weight * interpolate(&fine, at[0])).sum::<f64>()
    };
    (0..mesh.cells.len())
        .map(|cell| (snapshot.average(cell).density - wanted(cell)).abs() * mesh.area(cell))
        .sum::<f64>()
        / mesh.total_area()
}

/// The error of the reference's own second-order solver on the paper's 400 cells.
fn second_order_error(reference: &str) -> f64 {
    let table = columns(reference);
    let per_cell = table[1].len() / 400;
    let misses = table[1]
        .chunks(per_cell)
        .zip(table[2].chunks(per_cell))
        .map(|(fine, coarse)| fine.iter().sum::<f64>() / per_cell as f64 - coarse[0]);
    misses.map(f64::abs).sum::<f64>() / 400.0
}

fn fine_series(reference: &str, from: f64, to: f64) -> Series {
    let table = columns(reference);
    Series::line("fine grid", window(curve(&table[0], &table[1]), from, to))
}

fn window(points: Vec<Point>, from: f64, to: f64) -> Vec<Point> {
    points.into_iter().filter(|point| (from..to).contains(&point[0])).collect()
}

pub fn shu_osher_error(outcome: &Outcome) -> f64 {
    error_against(outcome, SHU_OSHER)
}

pub fn shu_osher(lab: &mut Lab) -> Result<()> {
    let mut series = vec![fine_series(SHU_OSHER, 4.5, 8.0)];
    let meshes = [("shu-osher", "uniform"), ("shu-osher-frontal", "Frontal"), ("shu-osher-delaunay", "Delaunay")];
    for (name, label) in meshes.into_iter().take(if lab.full { 3 } else { 1 }) {
        let outcome = lab.run(name, &[])?;
        lab.at_most("mean density error", shu_osher_error(&outcome), FINE_GRID, second_order_error(SHU_OSHER));
        series.push(Series::marks(label, window(profile(&outcome, 400), 4.5, 8.0)));
    }
    lab.chart("shu-osher", "Shu-Osher, h = 1/40", ["x", "density"], false, series)
}

pub fn blast_wave(lab: &mut Lab) -> Result<()> {
    let outcome = lab.run("blast-wave", &[])?;
    let peak = format!("{:.2}, fine grid; a regression bound", largest(columns(BLAST_WAVE).swap_remove(1)));
    lab.at_least("peak density", largest(outcome.snapshot.values(Quantity::Density)), &peak, 6.1);
    lab.at_most("mean density error", error_against(&outcome, BLAST_WAVE), FINE_GRID, second_order_error(BLAST_WAVE));
    let series = vec![
        fine_series(BLAST_WAVE, 50.0, 95.0),
        Series::marks("400 cells", window(profile(&outcome, 400), 50.0, 95.0)),
    ];
    lab.chart("blast-wave", "Blast wave", ["x", "density"], false, series)
}
