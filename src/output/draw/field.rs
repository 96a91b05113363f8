//! A picture of one quantity, with contours, streamlines or the mesh over it.

use super::figure::{Figure, Key};
use super::raster::{Raster, View, cells_in_view};
use super::{extent, streamlines, usable};
use crate::case::output::{Picture, Quantity};
use crate::error::Result;
use crate::mesh::{add, scaled, sub};
use crate::snapshot::Snapshot;
use crate::text::number;
use image::RgbImage;

impl Quantity {
    pub fn is_gradient(self) -> bool {
        matches!(self, Quantity::Vorticity | Quantity::Schlieren)
    }

    fn label(self) -> &'static str {
        match self {
            Quantity::Mach => "Mach number",
            Quantity::VelocityX => "x velocity",
            Quantity::VelocityY => "y velocity",
            Quantity::Entropy => "entropy, ln(p/ρ^γ)",
            Quantity::Schlieren => "density gradient",
            other => other.name(),
        }
    }

    /// The colour at a fraction of the colour range.
    fn colour(self, fraction: f64) -> [u8; 3] {
        let fraction = fraction.clamp(0.0, 1.0);
        match self {
            Quantity::Schlieren => [(255.0 * (-5.0 * fraction.powf(0.8)).exp()) as u8; 3],
            Quantity::Vorticity => colorous::RED_BLUE.eval_continuous(1.0 - fraction).as_array(),
            Quantity::Temperature => colorous::INFERNO.eval_continuous(fraction).as_array(),
            _ => colorous::VIRIDIS.eval_continuous(fraction).as_array(),
        }
    }
}

fn window(snapshot: &Snapshot, picture: &Picture) -> [Option<[f64; 2]>; 2] {
    if picture.window == [None; 2] { snapshot.about.frame } else { picture.window }
}

/// The colour range of the cells in view. Gradients peak in a few cells, which are left to saturate.
pub fn automatic_range(snapshot: &Snapshot, picture: &Picture) -> [f64; 2] {
    if let Some(whole) = picture.mirror.then(|| snapshot.with_image()).flatten() {
        return automatic_range(&whole, &Picture { mirror: false, ..picture.clone() });
    }
    let [low, high] = snapshot.mesh.bounds();
    let view = View::new([0, 1].map(|axis| window(snapshot, picture)[axis].unwrap_or([low[axis], high[axis]])), 1);
    let values = snapshot.values(picture.quantity);
    let (cells, mesh) = (cells_in_view(snapshot, &view), &*snapshot.mesh);
    // The densest gas lies in a cold wall's thinnest layers, which would take all the colours and show none.
    let least = 2e-3 * (view.window[0][1] - view.window[0][0]);
    let is_seen = |cell: usize| !(mesh.is_thin(cell) && mesh.size(cell) < least);
    let skips =
        matches!(picture.quantity, Quantity::Density | Quantity::Schlieren) && cells.iter().any(|&cell| is_seen(cell));
    let shown = cells.into_iter().filter(|&cell| !skips || is_seen(cell)).map(|cell| values[cell]);
    if !picture.quantity.is_gradient() {
        return extent(shown);
    }
    let mut sizes: Vec<f64> = shown.map(f64::abs).collect();
    let rank = sizes.len() * if picture.quantity == Quantity::Vorticity { 950 } else { 995 } / 1000;
    let top = sizes.select_nth_unstable_by(rank, f64::total_cmp).1.max(0.02 * extent(sizes)[1]);
    [if picture.quantity == Quantity::Vorticity { -top } else { 0.0 }, top]
}

pub fn picture(snapshot: &Snapshot, picture: &Picture) -> Result<RgbImage> {
    if let Some(whole) = picture.mirror.then(|| snapshot.with_image()).flatten() {
        return self::picture(&whole, &Picture { mirror: false, ..picture.clone() });
    }
    let (mesh, quantity) = (&*snapshot.mesh, picture.quantity);
    let mut figure = Figure::new(mesh, window(snapshot, picture), picture.size);
    let raster = Raster::new(snapshot, quantity, figure.view);
    let range = usable(picture.range.unwrap_or_else(|| automatic_range(snapshot, picture)));
    let fraction = |value: f64| (value - range[0]) / (range[1] - range[0]);
    let palette: Vec<[u8; 3]> = (0..1024).map(|index| quantity.colour(f64::from(index) / 1023.0)).collect();
    for (pixel, &value) in figure.plot.pixels_mut().zip(&raster.values) {
        pixel.0 = if value.is_nan() {
            [if quantity.is_gradient() { 215 } else { 255 }; 3]
        } else {
            palette[((fraction(value) * 1023.0) as usize).min(1023)]
        };
    }

    // The contour levels lie inside the range, so none runs through a uniform region at either end of it.
    let band = |value: f64| (fraction(value) * picture.contours as f64).clamp(0.0, picture.contours as f64).round();
    let width = figure.view.size[0];
    for index in (0..raster.values.len() - width).filter(|index| picture.contours > 0 && (index + 1) % width != 0) {
        if [1, width]
            .into_iter()
            .any(|offset| (band(raster.values[index + offset]) - band(raster.values[index])).abs() > 0.5)
        {
            let dark = figure.plot.as_raw()[3 * index + 1] < 70;
            figure.tint([(index % width) as i64, (index / width) as i64], [if dark { 255 } else { 0 }; 3], 0.85);
        }
    }
    if picture.mesh {
        figure.mesh_lines(mesh);
    }
    if picture.streamlines {
        let [u, v] = [Quantity::VelocityX, Quantity::VelocityY].map(|part| Raster::new(snapshot, part, figure.view));
        let ink = [if quantity.is_gradient() { 0 } else { 255 }; 3];
        for path in streamlines::trace(&u, &v) {
            path.windows(2).for_each(|pair| figure.stroke([pair[0], pair[1]], 2, ink, 0.6));
            let (tip, back) = (path[path.len() / 2], sub(path[path.len() / 2 - 1], path[path.len() / 2]));
            for side in [-5.0, 5.0] {
                figure.stroke([tip, add(tip, add(scaled(back, 12.0), scaled([-back[1], back[0]], side)))], 2, ink, 0.8);
            }
        }
    }
    mesh.edges.iter().for_each(|edge| figure.side(mesh, edge.slot, 2, [0; 3], 1.0));

    let run_state = &snapshot.run_state;
    let when = if snapshot.about.steady {
        format!("step {}", run_state.steps)
    } else {
        format!("t = {}", number(run_state.time))
    };
    let name: String = snapshot.about.name.chars().take(60).collect();
    figure.finish(
        &format!("{name}, {when}"),
        &Key::Bar { label: quantity.label(), range, colour: &|fraction| quantity.colour(fraction) },
    )
}
