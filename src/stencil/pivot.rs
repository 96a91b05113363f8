//! Ghost cells where a layer of thin cells meets an open boundary at a slant.
//!
//! A mirror image there would lie hundreds of layers away. So the ghost is the cell's image along the layer: its far
//! corner passes through one end of the boundary's edge, the pivot.

use crate::mesh::{Mesh, Point, cross, distance, dot, middle, sub};
use rstar::RTree;
use rstar::primitives::Line;
use std::collections::HashMap;

/// A cell is square to the boundary if its far corner lies over one end, within this fraction of the edge's length.
const SQUARE: f64 = 0.01;
/// A side follows a wall if the sine of the angle between them is under this.
const PARALLEL: f64 = 0.2;

/// For the slot of each boundary edge that has a pivot, 0 if the pivot is the edge's first end and 1 if its second.
pub type Pivots = HashMap<u32, usize>;

pub fn pivots(mesh: &Mesh, walls: &[usize], open: &[usize]) -> Pivots {
    let lines =
        RTree::bulk_load(walls.iter().map(|&edge| mesh.edge_ends(edge)).map(|[a, b]| Line::new(a, b)).collect());
    let pivot = |&edge: &usize| {
        let (slot, ends @ [a, b]) = (mesh.edges[edge].slot, mesh.edge_ends(edge));
        let apex = mesh.corners(slot as usize / 3)[(slot as usize + 2) % 3];
        let is_square = |end: Point| dot(sub(apex, end), sub(b, a)).abs() < SQUARE * distance(a, b).powi(2);
        if distance(apex, middle(ends)) < 2.0 * distance(a, b) || ends.into_iter().any(is_square) {
            return None;
        }
        let wall = lines.nearest_neighbor(middle([apex, middle(ends)]))?;
        let sines = ends.map(|end| {
            cross(sub(apex, end), sub(wall.to, wall.from)).abs() / (distance(apex, end) * distance(wall.from, wall.to))
        });
        let end = usize::from(sines[1] < sines[0]);
        (sines[end] < PARALLEL).then_some((slot, end))
    };
    open.iter().filter_map(pivot).collect()
}
