//! Values on a grid of pixels over a window of the plane.

use crate::case::output::Quantity;
use crate::mesh::{Point, bounds, centroid, signed_area};
use crate::snapshot::Snapshot;

#[derive(Clone, Copy)]
pub struct View {
    /// The window's intervals along x and y.
    pub window: [[f64; 2]; 2],
    pub size: [usize; 2],
}

/// A quantity's value at each pixel, row by row from the top. It is NaN outside the mesh.
pub struct Raster {
    pub view: View,
    pub values: Vec<f64>,
}

impl View {
    /// A view of `window` with true proportions, and `pixels` along the longer side.
    pub fn new(window: [[f64; 2]; 2], pixels: u32) -> View {
        let spans = window.map(|[low, high]| high - low);
        View {
            window,
            size: spans.map(|span| ((span / spans[0].max(spans[1]) * f64::from(pixels)).round() as usize).max(4)),
        }
    }

    /// A point's position in pixels, whose centres are at whole numbers.
    pub fn place(&self, [x, y]: Point) -> Point {
        let [[left, right], [bottom, top]] = self.window;
        [
            (x - left) / (right - left) * self.size[0] as f64 - 0.5,
            (top - y) / (top - bottom) * self.size[1] as f64 - 0.5,
        ]
    }

    pub fn shows(&self, at: Point) -> bool {
        (0..2).all(|axis| (self.window[axis][0]..=self.window[axis][1]).contains(&at[axis]))
    }

    /// Calls `paint` with each pixel of a triangle and its three barycentric weights.
    pub fn cover(&self, corners: [Point; 3], mut paint: impl FnMut(usize, [f64; 3])) {
        let placed @ [a, b, c] = corners.map(|corner| self.place(corner));
        let ([low, high], area) = (bounds(placed), signed_area(placed));
        let span = |axis: usize| {
            low[axis].ceil().max(0.0) as usize..((high[axis].floor() + 1.0).max(0.0) as usize).min(self.size[axis])
        };
        for (row, column) in span(1).flat_map(|row| span(0).map(move |column| (row, column))) {
            let p = [column as f64, row as f64];
            let weights = [[p, b, c], [a, p, c], [a, b, p]].map(|part| signed_area(part) / area);
            if weights.iter().all(|&weight| weight > -1e-9) {
                paint(row * self.size[0] + column, weights);
            }
        }
    }
}

/// Each node's value: the mean of its cells' linear extrapolations, kept within those cells' own values
/// so that shocks do not overshoot. A boundary node lies beyond its cells, so it gets a wider range.
fn node_values(snapshot: &Snapshot, quantity: Quantity, cell_values: &[f64]) -> Vec<f64> {
    let mesh = &snapshot.mesh;
    let mut sums = vec![(0.0, 0.0, f64::INFINITY, f64::NEG_INFINITY); mesh.nodes.len()];
    for (cell, (nodes, &own)) in mesh.cells.iter().zip(cell_values).enumerate() {
        for &node in nodes {
            let value = quantity.of(
                &snapshot.about.fluid,
                &snapshot.state_at(cell, mesh.nodes[node as usize]),
                &snapshot.records[cell],
            );
            let (sum, count, low, high) = sums[node as usize];
            sums[node as usize] = (sum + value, count + 1.0, low.min(own), high.max(own));
        }
    }
    let mut room = vec![0.0; mesh.nodes.len()];
    mesh.edges.iter().for_each(|edge| room[mesh.side_nodes(edge.slot)[0] as usize] = 1.0);
    let bounded = |((sum, count, low, high), room): ((f64, f64, f64, f64), f64)| {
        (sum / count).max(low - room * (high - low)).min(high + room * (high - low))
    };
    sums.into_iter().zip(room).map(bounded).collect()
}

impl Raster {
    /// A continuous surface through the nodes' values and each cell's own at its centroid.
    pub fn new(snapshot: &Snapshot, quantity: Quantity, view: View) -> Raster {
        let (mesh, cell_values) = (&snapshot.mesh, snapshot.values(quantity));
        let at_nodes = node_values(snapshot, quantity, &cell_values);
        let mut values = vec![f64::NAN; view.size[0] * view.size[1]];
        for (cell, nodes) in mesh.cells.iter().enumerate() {
            let corners = nodes.map(|node| at_nodes[node as usize]);
            // A gradient gets no bump: slopes differ between a square's two triangles by more than the flow does.
            let level: f64 =
                corners.iter().zip(mesh.corner_weights(cell)).map(|(value, fraction)| value * fraction).sum();
            let bump = if quantity.is_gradient() { 0.0 } else { cell_values[cell] - level };
            view.cover(mesh.corners(cell), |pixel, w| {
                values[pixel] =
                    w[0] * corners[0] + w[1] * corners[1] + w[2] * corners[2] + 3.0 * w[0].min(w[1]).min(w[2]) * bump;
            });
        }
        Raster { view, values }
    }

    /// The value of the pixel nearest to a position in pixels, or NaN outside the view.
    pub fn at(&self, [x, y]: Point) -> f64 {
        let [width, height] = self.view.size;
        let inside = (0.0..=(width - 1) as f64).contains(&x) && (0.0..=(height - 1) as f64).contains(&y);
        if inside { self.values[y.round() as usize * width + x.round() as usize] } else { f64::NAN }
    }
}

/// The cells whose centroids are in view, or all of them if there are none.
pub fn cells_in_view(snapshot: &Snapshot, view: &View) -> Vec<usize> {
    let all = 0..snapshot.mesh.cells.len();
    let shown: Vec<usize> = all.clone().filter(|&cell| view.shows(centroid(snapshot.mesh.corners(cell)))).collect();
    if shown.is_empty() { all.collect() } else { shown }
}
