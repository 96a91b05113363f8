//! A picture of a mesh, with its boundaries named and its smallest cell ringed.

use super::COLOURS;
use super::figure::{Figure, Key};
use crate::error::Result;
use crate::mesh::{Mesh, Point, add};
use image::RgbImage;
use plotters::style::RGBColor;

const MOST_NAMES: usize = 40;

pub fn picture(mesh: &Mesh, title: &str, window: [Option<[f64; 2]>; 2], smallest: Point) -> Result<RgbImage> {
    // A margin keeps the boundaries clear of the axes.
    let [low, high] = mesh.bounds();
    let margin = 0.02 * (high[0] - low[0]).max(high[1] - low[1]);
    let mut figure =
        Figure::new(mesh, [0, 1].map(|axis| window[axis].or(Some([low[axis] - margin, high[axis] + margin]))), 1000);
    figure.mesh_lines(mesh);
    let colour = |patch: usize| COLOURS[patch % COLOURS.len()];
    for edge in &mesh.edges {
        let RGBColor(r, g, b) = colour(edge.patch as usize);
        figure.side(mesh, edge.slot, 6, [r, g, b], 1.0);
    }
    for &slot in mesh.inner_curves.iter().flat_map(|curve| &curve.slots) {
        figure.side(mesh, slot, 4, [0; 3], 1.0);
    }
    let center = figure.view.place(smallest);
    let ring = |step: u8| {
        Some((f64::from(step) * std::f64::consts::TAU / 32.0).sin_cos())
            .map_or(center, |(sin, cos)| add(center, [24.0 * cos, 24.0 * sin]))
    };
    (0..32).for_each(|step| figure.stroke([ring(step), ring(step + 1)], 4, [220, 0, 0], 1.0));
    let names = mesh
        .patches
        .iter()
        .take(MOST_NAMES)
        .enumerate()
        .map(|(patch, name)| (name.chars().take(40).collect(), colour(patch)));
    figure
        .finish(title, &Key::Legend(names.chain([("smallest cell (ring)".to_owned(), RGBColor(220, 0, 0))]).collect()))
}
