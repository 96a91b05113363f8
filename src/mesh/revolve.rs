//! A mesh as a body of revolution about y = 0, and the measures that serve it and a planar mesh alike.

use super::{Edge, Mesh, Point, add, distance, middle, scaled, sub};
use crate::text::point;
use std::f64::consts::{PI, TAU};

/// A node is on the axis if its radius is below this fraction of another's in its cell.
const ON_AXIS: f64 = 1e-5;

impl Mesh {
    /// Makes the mesh axisymmetric, and snaps nodes onto the axis. The error names a node that lies below it.
    pub fn revolve(&mut self) -> Result<(), String> {
        for cell in 0..self.cells.len() {
            let top = self.corners(cell).map(|[_, y]| y).into_iter().fold(0.0, f64::max);
            for node in self.cells[cell] {
                let y = &mut self.nodes[node as usize][1];
                *y = if y.abs() <= ON_AXIS * top { 0.0 } else { *y };
            }
        }
        self.axisymmetric = true;
        let lowest = self.nodes.iter().min_by(|a, b| a[1].total_cmp(&b[1])).filter(|node| node[1] < 0.0);
        lowest.map_or(Ok(()), |&node| Err(format!("the mesh reaches below the axis, to {}", point(node))))
    }

    pub fn is_on_axis(&self, edge: usize) -> bool {
        self.axisymmetric && self.edge_ends(edge).iter().all(|end| end[1] == 0.0)
    }

    /// The radii of an annular cell's corners. A planar mesh has none.
    pub fn radii(&self, cell: usize) -> Option<[f64; 3]> {
        self.axisymmetric.then(|| self.corners(cell).map(|[_, y]| y))
    }

    /// The extent out of the plane at a point: its circumference round the axis, or a unit depth.
    fn depth(&self, at: Point) -> f64 {
        if self.axisymmetric { TAU * at[1] } else { 1.0 }
    }

    pub fn volume(&self, cell: usize) -> f64 {
        self.area(cell) * self.depth(self.centroid(cell))
    }

    pub fn edge_area(&self, edge: usize) -> f64 {
        let ends @ [a, b] = self.edge_ends(edge);
        distance(a, b) * self.depth(middle(ends))
    }

    /// The area that some edges present to a stream along the axis, any hole included.
    pub fn frontal_area(&self, edges: impl IntoIterator<Item = usize>) -> f64 {
        PI * self.bounds_of(edges)[1][1].max(0.0).powi(2)
    }

    /// Each corner's weight in a cell's [centre](Mesh::center).
    pub fn corner_weights(&self, cell: usize) -> [f64; 3] {
        self.radii(cell).map_or([1.0 / 3.0; 3], |radii| radii.map(|own| 0.25 + 0.25 * own / radii.iter().sum::<f64>()))
    }

    /// The point at which a linear field equals the cell's average. In an annular cell it is outboard of the centroid.
    pub fn center(&self, cell: usize) -> Point {
        if !self.axisymmetric {
            return self.centroid(cell);
        }
        let ([a, b, c], [_, second, third]) = (self.corners(cell), self.corner_weights(cell));
        add(a, add(scaled(sub(b, a), second), scaled(sub(c, a), third)))
    }

    /// The mesh followed by its mirror image in y = 0, joined along that line, for pictures.
    pub fn with_image(&self) -> Mesh {
        let (nodes, cells) = (self.nodes.len() as u32, self.cells.len() as u32);
        let is_shared = |node: u32| self.nodes[node as usize][1] == 0.0;
        let node_image = |node: u32| if is_shared(node) { node } else { node + nodes };
        // An image's corners run the other way round.
        let slot_image = |slot: u32| 3 * (cells + slot / 3) + 2 - slot % 3;
        let mut whole = Mesh { edges: Vec::new(), links: Vec::new(), patch_edges: Default::default(), ..self.clone() };
        whole.nodes.extend(self.nodes.iter().map(|&[x, y]| [x, -y]));
        whole.cells.extend(self.cells.iter().map(|&[a, b, c]| [a, c, b].map(node_image)));
        let mut links = Vec::new();
        for slot in 0..6 * cells {
            let is_image = slot >= 3 * cells;
            let own = if is_image { slot_image(slot) - 6 * cells } else { slot };
            let in_half = |slot: u32, is_image: bool| if is_image { slot_image(slot) } else { slot };
            links.push(match self.edge_at(self.link(own)) {
                None => in_half(self.link(own), is_image),
                Some(_) if self.side_nodes(own).into_iter().all(is_shared) => in_half(own, !is_image),
                Some(&edge) => {
                    whole.edges.push(Edge { slot, ..edge });
                    3 * (2 * cells + whole.edges.len() as u32 - 1)
                }
            });
        }
        Mesh { links: bytemuck::cast_slice(&links).to_vec(), ..whole }
    }
}
