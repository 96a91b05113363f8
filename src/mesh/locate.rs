//! Finding the cell that holds a point.

use super::{Mesh, Point, between, bounds, distance, dot, signed_area, sub};
use rstar::{AABB, PointDistance, RTree, RTreeObject};
use std::ops::Range;

/// Each leaf of the tree holds this many consecutive cells, which the Hilbert order keeps in a tight box.
const RUN: usize = 8;
/// A point within this fraction of a cell's size from it counts as inside it.
const ON_EDGE: f64 = 1e-6;

struct Run<'a> {
    mesh: &'a Mesh,
    cells: Range<usize>,
}

pub struct Locator<'a> {
    mesh: &'a Mesh,
    tree: RTree<Run<'a>>,
}

/// The cell nearest to a point.
pub struct Nearest {
    pub cell: usize,
    /// The distance to the cell over the cell's size. It is zero for a point inside.
    pub gap: f64,
}

impl Nearest {
    pub fn holds(&self) -> bool {
        self.gap <= ON_EDGE
    }
}

impl Run<'_> {
    fn nearest(&self, point: Point) -> (usize, f64) {
        let gaps = self.cells.clone().map(|cell| (cell, gap(self.mesh.corners(cell), point)));
        gaps.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((self.cells.start, f64::INFINITY))
    }
}

impl RTreeObject for Run<'_> {
    type Envelope = AABB<Point>;

    fn envelope(&self) -> AABB<Point> {
        let [low, high] = bounds(self.cells.clone().flat_map(|cell| self.mesh.corners(cell)));
        AABB::from_corners(low, high)
    }
}

impl PointDistance for Run<'_> {
    fn distance_2(&self, point: &Point) -> f64 {
        self.nearest(*point).1.powi(2)
    }
}

/// The distance from a point to a segment.
pub fn segment_gap([a, b]: [Point; 2], point: Point) -> f64 {
    let along = sub(b, a);
    distance(point, between(a, b, (dot(sub(point, a), along) / dot(along, along)).clamp(0.0, 1.0)))
}

/// The distance from a point to an anticlockwise triangle.
fn gap([a, b, c]: [Point; 3], point: Point) -> f64 {
    let facing = [[a, b], [b, c], [c, a]].into_iter().filter(|&[from, to]| signed_area([from, to, point]) < 0.0);
    facing.map(|side| segment_gap(side, point)).reduce(f64::min).unwrap_or(0.0)
}

impl<'a> Locator<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        let count = mesh.cells.len();
        let runs = (0..count).step_by(RUN).map(|first| Run { mesh, cells: first..count.min(first + RUN) });
        Locator { mesh, tree: RTree::bulk_load(runs.collect()) }
    }

    pub fn nearest(&self, point: Point) -> Nearest {
        let (cell, gap) =
            self.tree.nearest_neighbor_iter(point).next().map_or((0, f64::INFINITY), |run| run.nearest(point));
        Nearest { cell, gap: gap / self.mesh.size(cell) }
    }

    /// The cells whose bounding boxes overlap the given box.
    pub fn within(&self, [low, high]: [Point; 2]) -> impl Iterator<Item = usize> {
        let runs = self.tree.locate_in_envelope_intersecting(AABB::from_corners(low, high));
        runs.flat_map(|run| run.cells.clone()).filter(move |&cell| {
            let [from, to] = bounds(self.mesh.corners(cell));
            (0..2).all(|axis| from[axis] < high[axis] && low[axis] < to[axis])
        })
    }

    /// The cell that holds a point, if any does.
    pub fn cell_at(&self, point: Point) -> Option<usize> {
        Some(self.nearest(point)).filter(Nearest::holds).map(|found| found.cell)
    }
}
