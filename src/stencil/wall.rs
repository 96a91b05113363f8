//! Coordinates along and away from the walls, for thin cells on curved ones.
//!
//! Where a wall sags over a cell by a fair fraction of the cell's height, a boundary layer is far
//! from any polynomial in x and y, and fitting one gives noise. In (arc length, wall distance)
//! the layer is flat again. The precomputed matrices change, and the layer's faces take the wall's curvature.

use crate::mesh::wall_curve::{CORNER, KINK, turn};
use crate::mesh::{Mesh, Point, add, between, cross, distance, dot, outward, scaled, signed_area, sub};
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};
use std::collections::HashMap;

/// Wall coordinates cost formal order, so only thin cells use them, and only those that lie along the wall:
/// their extent along it must be over this many times their height.
const ALONG_WALL: f64 = 2.0;
/// A wall has no kink where it turns by less than this angle, as a straight one does by rounding.
const LEAST_KINK: f64 = 0.01;

/// An edge of a smooth stretch of wall, with the normals into the gas at its ends.
struct Piece {
    ends: [Point; 2],
    normals: [Point; 2],
    /// Whether the wall has a kink at each end: it is far more curved there than at the nodes on either side.
    kinks: [bool; 2],
    arc_start: f64,
    stretch: usize,
}

#[derive(Clone, Copy)]
struct Footing {
    stretch: usize,
    /// The arc length along the wall, and the distance from it.
    at: Point,
    /// The wall's normal at the foot, whose length is only about 1. A foot beside a kink has none.
    normal: Option<Point>,
}

#[derive(Default)]
pub struct WallFrame {
    nodes: HashMap<u32, Footing>,
    /// The length of each stretch that closes on itself.
    periods: Vec<Option<f64>>,
    /// The direction of the free stream, if the flow needs nose mixing.
    pub stream: Option<Point>,
}

fn rotated([x, y]: Point, angle: f64) -> Point {
    let (sin, cos) = angle.sin_cos();
    [x * cos - y * sin, x * sin + y * cos]
}

impl Piece {
    /// Solves point = wall(s) + distance·normal(s), with the normal turning evenly along the piece.
    fn footing(&self, point: Point) -> Option<Footing> {
        let (along, turning) = (sub(self.ends[1], self.ends[0]), sub(self.normals[1], self.normals[0]));
        let (mut fraction, mut height) = (0.5, 0.0);
        for _ in 0..8 {
            let normal = between(self.normals[0], self.normals[1], fraction);
            let miss = sub(sub(point, between(self.ends[0], self.ends[1], fraction)), scaled(normal, height));
            let tangent = add(along, scaled(turning, height));
            fraction += cross(miss, normal) / cross(tangent, normal);
            height += cross(tangent, miss) / cross(tangent, normal);
        }
        // The height counts from the cubic that has the ends' normals, since a leaning layer's nodes lie over its
        // bulge.
        let ([first, second], length) = (self.normals.map(|normal| -dot(normal, along)), dot(along, along).sqrt());
        let bulge = fraction * (1.0 - fraction) * (first * (1.0 - fraction) - second * fraction);
        let normal = between(self.normals[0], self.normals[1], fraction);
        let at = [self.arc_start + fraction * length, height * dot(normal, normal).sqrt() - bulge];
        let normal = (!self.kinks[usize::from(fraction > 0.5)]).then_some(normal);
        (-1.0..=2.0).contains(&fraction).then_some(Footing { stretch: self.stretch, at, normal })
    }
}

impl WallFrame {
    /// Gives coordinates to the nodes among thin cells, or to all nodes if there is a `stream` that needs nose mixing.
    pub fn new(mesh: &Mesh, wall_edges: &[usize], stream: Option<Point>) -> WallFrame {
        let mut frame = WallFrame { stream, ..WallFrame::default() };
        let mut pieces = Vec::new();
        for chain in mesh.chains(wall_edges) {
            frame.add_chain(chain.iter().map(|&edge| mesh.side(mesh.edges[edge].slot)).collect(), &mut pieces);
        }
        // Along straight walls the map changes nothing.
        if stream.is_none() && pieces.iter().all(|piece| cross(piece.normals[0], piece.normals[1]).abs() < 1e-9) {
            return WallFrame::default();
        }
        let mut is_near: Vec<bool> = (0..mesh.cells.len()).map(|cell| stream.is_some() || mesh.is_thin(cell)).collect();
        for _ in 0..2 {
            let touches =
                |cell: usize| is_near[cell] || mesh.real_neighbours(cell).iter().any(|&other| is_near[other as usize]);
            is_near = (0..mesh.cells.len()).map(touches).collect();
        }
        // Each node comes with one of its cells, which tells the two faces of a thin wall apart.
        let in_order = (0..mesh.cells.len()).filter(|&cell| is_near[cell]);
        let nodes: HashMap<u32, usize> = in_order.flat_map(|cell| mesh.cells[cell].map(|node| (node, cell))).collect();
        let tree = RTree::bulk_load(
            pieces.iter().map(|piece| GeomWithData::new(Line::new(piece.ends[0], piece.ends[1]), piece)).collect(),
        );
        let pieces_by_ends: HashMap<_, &Piece> =
            pieces.iter().map(|piece| (piece.ends.map(|end| end.map(f64::to_bits)), piece)).collect();
        let footing = |(node, cell): (u32, usize)| {
            let point = mesh.nodes[node as usize];
            let nearest = tree.nearest_neighbor(point)?.data;
            let [a, b] = nearest.ends;
            let other_face = pieces_by_ends.get(&[b, a].map(|end| end.map(f64::to_bits)));
            let piece = other_face.filter(|_| signed_area([a, b, mesh.centroid(cell)]) < 0.0).unwrap_or(&nearest);
            Some((node, piece.footing(point)?))
        };
        frame.nodes = nodes.into_par_iter().filter_map(footing).collect();
        frame
    }

    /// Cuts a chain of wall edges at its corners into smooth stretches, and adds their pieces.
    fn add_chain(&mut self, mut edges: Vec<[Point; 2]>, pieces: &mut Vec<Piece>) {
        let count = edges.len();
        let mut closed = edges[0][0] == edges[count - 1][1];
        if closed
            && let Some(corner) = (0..count).find(|&k| turn(edges[(k + count - 1) % count], edges[k]).abs() > CORNER)
        {
            edges.rotate_left(corner);
            closed = false;
        }
        for run in edges.chunk_by(|&a, &b| turn(a, b).abs() <= CORNER) {
            let length = |k: usize| distance(run[k][0], run[k][1]);
            // This is the curvature at the node that starts edge k. An open end borrows its neighbour's.
            let curvature = |k: usize| {
                let k = if closed { k % run.len() } else { k.min(run.len() - 1).max(1.min(run.len() - 1)) };
                let before = (k + run.len() - 1) % run.len();
                2.0 * turn(run[before], run[k]) / (length(before) + length(k))
            };
            let is_kink = |k: usize| {
                let before = if closed { k + run.len() - 1 } else { k.saturating_sub(1) };
                let around = curvature(before).abs().max(curvature(k + 1).abs());
                curvature(k).abs() > (KINK * around).max(LEAST_KINK / length(k.min(run.len() - 1)))
            };
            let mut arc = 0.0;
            for (k, &ends) in run.iter().enumerate() {
                let inward = scaled(outward(ends), -1.0);
                let normals = [
                    rotated(inward, -0.5 * curvature(k) * length(k)),
                    rotated(inward, 0.5 * curvature(k + 1) * length(k)),
                ];
                pieces.push(Piece {
                    ends,
                    normals,
                    kinks: [is_kink(k), is_kink(k + 1)],
                    arc_start: arc,
                    stretch: self.periods.len(),
                });
                arc += length(k);
            }
            self.periods.push(closed.then_some(arc));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// The wall's normals at the feet of two nodes, if both have wall coordinates and the wall is smooth there.
    pub fn normals_under(&self, [from, to]: [u32; 2]) -> Option<[Point; 2]> {
        Some([self.nodes.get(&from)?.normal?, self.nodes.get(&to)?.normal?])
    }

    /// The corners of a stencil's cells in wall coordinates, if its first cell needs them and all have them.
    pub fn straighten(&self, mesh: &Mesh, cells: impl Iterator<Item = usize> + Clone) -> Option<Vec<[Point; 3]>> {
        let own = cells.clone().next()?;
        let anchor = *self.nodes.get(&mesh.cells[own][0])?;
        if !mesh.is_thin(own) {
            return None;
        }
        let flat_node = |node: u32| {
            let footing = self.nodes.get(&node).filter(|footing| footing.stretch == anchor.stretch)?;
            let [arc, height] = sub(footing.at, anchor.at);
            Some([self.periods[anchor.stretch].map_or(arc, |period| arc - period * (arc / period).round()), height])
        };
        let flat_cell = |cell: usize| {
            let [a, b, c] = mesh.cells[cell].map(flat_node);
            // Far from the wall, or where its normals cross, the map is no longer near a rigid motion.
            Some([a?, b?, c?]).filter(|&flat| (0.2..5.0).contains(&(signed_area(flat) / mesh.area(cell))))
        };
        let flat: Vec<[Point; 3]> = cells.clone().map(flat_cell).collect::<Option<_>>()?;
        let [low, high] = crate::mesh::bounds(flat[0]);
        // Across a periodic side, the wall's coordinates start again.
        let reach = 8.0 * (high[0] - low[0]);
        let joined = flat.iter().zip(cells).all(|(corners, cell)| {
            distance(mesh.centroid(cell), mesh.centroid(own)) < reach && corners[0][0].abs() < reach
        });
        (joined && high[0] - low[0] > ALONG_WALL * (high[1] - low[1])).then_some(flat)
    }
}
