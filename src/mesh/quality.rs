//! What `cgks mesh` and `cgks check` say about a mesh.

use super::{Mesh, Point, cross, distance, dot, sub};
use crate::text::{number, point};
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;

/// The worst value of a measure, and the centroid of the cell that has it.
#[derive(Serialize)]
pub struct Worst {
    pub value: f64,
    pub at: Point,
}

#[derive(Serialize)]
pub struct Quality {
    pub cells: usize,
    pub nodes: usize,
    pub area: f64,
    pub bounds: [Point; 2],
    pub boundaries: BTreeMap<String, usize>,
    pub inner_curves: BTreeMap<String, usize>,
    pub smallest_size: Worst,
    pub median_size: f64,
    pub smallest_angle: Worst,
    pub largest_angle: Worst,
    pub largest_aspect_ratio: Worst,
    pub largest_area_ratio: Worst,
    pub notes: Vec<String>,
}

impl Quality {
    pub fn new(mesh: &Mesh) -> Quality {
        let largest = |sign: f64, measure: &dyn Fn(usize) -> f64| {
            let values = (0..mesh.cells.len()).map(|cell| (cell, sign * measure(cell)));
            let (cell, value) = values.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
            Worst { value: sign * value, at: mesh.centroid(cell) }
        };
        let angles = |cell: usize| {
            let [a, b, c] = mesh.corners(cell);
            [[a, b, c], [b, c, a], [c, a, b]]
                .map(|[at, p, q]| cross(sub(p, at), sub(q, at)).atan2(dot(sub(p, at), sub(q, at))).to_degrees())
        };
        let area_ratio = |cell: usize| {
            let inner = mesh.links[cell].into_iter().filter(|&link| mesh.edge_at(link).is_none());
            inner.map(|link| mesh.area(link as usize / 3) / mesh.area(cell)).fold(1.0, f64::max)
        };
        let mut sizes: Vec<f64> = (0..mesh.cells.len()).map(|cell| mesh.size(cell)).collect();
        let mut boundaries = BTreeMap::new();
        mesh.edges
            .iter()
            .for_each(|edge| *boundaries.entry(mesh.patches[edge.patch as usize].clone()).or_default() += 1);
        Quality {
            cells: mesh.cells.len(),
            nodes: mesh.nodes.len(),
            area: mesh.total_area(),
            bounds: mesh.bounds(),
            boundaries,
            inner_curves: mesh.inner_curves.iter().map(|curve| (curve.name.clone(), curve.slots.len())).collect(),
            smallest_size: largest(-1.0, &|cell| mesh.size(cell)),
            median_size: *sizes.select_nth_unstable_by(mesh.cells.len() / 2, f64::total_cmp).1,
            smallest_angle: largest(-1.0, &|cell| angles(cell).into_iter().fold(180.0, f64::min)),
            largest_angle: largest(1.0, &|cell| angles(cell).into_iter().fold(0.0, f64::max)),
            largest_aspect_ratio: largest(1.0, &|cell| aspect_ratio(mesh.corners(cell))),
            largest_area_ratio: largest(1.0, &area_ratio),
            notes: mesh.notes.clone(),
        }
    }
}

/// A triangle's longest side over the height above that side.
pub fn aspect_ratio([a, b, c]: [Point; 3]) -> f64 {
    distance(a, b).max(distance(b, c)).max(distance(c, a)).powi(2) / cross(sub(b, a), sub(c, a))
}

impl fmt::Display for Quality {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{} triangles, {} nodes, area {}", self.cells, self.nodes, number(self.area))?;
        writeln!(f, "from {} to {}", point(self.bounds[0]), point(self.bounds[1]))?;
        writeln!(f, "boundaries:")?;
        for (name, edges) in &self.boundaries {
            writeln!(f, "  {name:<22} {edges} edges")?;
        }
        for (name, edges) in &self.inner_curves {
            writeln!(f, "  {name:<22} {edges} edges inside the domain, which a case can make a thin wall")?;
        }
        writeln!(f, "quality:")?;
        for (label, worst) in [
            ("smallest angle", &self.smallest_angle),
            ("largest angle", &self.largest_angle),
            ("largest aspect ratio", &self.largest_aspect_ratio),
            ("largest area jump", &self.largest_area_ratio),
        ] {
            writeln!(f, "  {label:<22} {:<10} at {}", number(worst.value), point(worst.at))?;
        }
        writeln!(
            f,
            "the cell at {} will limit the time step: its size is {}, against a median of {}",
            point(self.smallest_size.at),
            number(self.smallest_size.value),
            number(self.median_size)
        )?;
        self.notes.iter().try_for_each(|note| writeln!(f, "note: {note}"))
    }
}
