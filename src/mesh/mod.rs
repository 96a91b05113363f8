//! Triangle meshes: readers, generators, topology, ordering and blocks. Lengths are the user's.

pub mod aggregates;
mod baffle;
pub mod blocks;
mod coarsen;
pub mod grid;
mod hilbert;
pub mod lines;
pub mod locate;
pub mod outline;
mod periodic;
pub mod quadrilateral;
pub mod quality;
pub mod read;
mod revolve;
pub mod split;
pub mod topology;
pub mod wall_curve;

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::OnceLock;

pub type Point = [f64; 2];

/// This limit is far above what one machine can solve, and low enough for 32-bit indices of sides.
pub const MAX_CELLS: usize = 200_000_000;
/// The name of the boundary that is formed by the edges in no group.
pub const UNNAMED: &str = "unnamed";

/// A cell is part of a layer if it is this many times as long as it is high.
pub const THIN: f64 = 4.0;

/// A mesh as a reader or a generator gives it: in any order and orientation, and not yet checked.
#[derive(Clone, Debug, Default)]
pub struct RawMesh {
    pub nodes: Vec<Point>,
    pub triangles: Vec<[u32; 3]>,
    pub lines: Vec<Line>,
    pub groups: Vec<String>,
    /// Pairs of curves that the file declares periodic.
    pub periodic_curves: Vec<[i64; 2]>,
    /// Notes for the user on how the mesh was interpreted.
    pub notes: Vec<String>,
    /// Warnings for the user, where the mesh may not have been interpreted as was meant.
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub nodes: [u32; 2],
    pub group: Option<u32>,
    pub curve: i64,
    /// The [sagitta](Edge::sagitta), positive to the right of the way from the first node to the second.
    pub sagitta: Option<f64>,
}

impl RawMesh {
    /// The index of a group, which is added if it is new.
    pub fn group(&mut self, name: &str) -> u32 {
        let known = self.groups.iter().rposition(|group| group == name);
        known.unwrap_or_else(|| {
            self.groups.push(name.to_owned());
            self.groups.len() - 1
        }) as u32
    }
}

/// An edge on the domain's boundary.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// The cell's side that lies on the edge, as 3·cell + side.
    pub slot: u32,
    pub patch: u32,
    pub curve: i64,
    /// How far the true boundary lies beyond the edge's middle, over the edge's length, if the mesh's source says.
    pub sagitta: Option<f64>,
}

/// A checked mesh: anticlockwise cells along a Hilbert curve. Side k joins corners k and k + 1.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub nodes: Vec<Point>,
    pub cells: Vec<[u32; 3]>,
    /// For each side, the slot (3·cell + side) that it meets, or 3·(cells + edge) on a boundary.
    /// So `link / 3` numbers the neighbour, with a ghost cell for each edge after the real ones.
    pub links: Vec<[u32; 3]>,
    /// The boundary edges, in the order of their slots.
    pub edges: Vec<Edge>,
    pub patches: Vec<String>,
    /// The edges of each patch, found when first asked for. Whatever changes `edges` must clear it.
    pub patch_edges: OnceLock<Vec<Vec<usize>>>,
    /// The named lines that have cells on both sides. Gas passes through them until they are [cut](Mesh::cut).
    pub inner_curves: Vec<InnerCurve>,
    pub periodic_curves: Vec<[i64; 2]>,
    /// Whether the mesh is [revolved](Mesh::revolve) about y = 0.
    pub axisymmetric: bool,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct InnerCurve {
    pub name: String,
    /// For each of the curve's edges, the slot on one of its two sides.
    pub slots: Vec<u32>,
}

impl Mesh {
    pub fn corners(&self, cell: usize) -> [Point; 3] {
        self.cells[cell].map(|node| self.nodes[node as usize])
    }

    pub fn side_nodes(&self, slot: u32) -> [u32; 2] {
        let (cell, side) = (&self.cells[slot as usize / 3], slot as usize % 3);
        [cell[side], cell[(side + 1) % 3]]
    }

    pub fn side(&self, slot: u32) -> [Point; 2] {
        self.side_nodes(slot).map(|node| self.nodes[node as usize])
    }

    pub fn link(&self, slot: u32) -> u32 {
        self.links[slot as usize / 3][slot as usize % 3]
    }

    /// The corners of the cell across an inner `slot`, moved to adjoin the slot's own cell, which lies at `corners`.
    /// The two cells then touch even across a periodic side.
    pub fn adjoining(&self, slot: u32, corners: [Point; 3]) -> [Point; 3] {
        let link = self.link(slot);
        let (shared, anchor) = (corners[(slot as usize + 1) % 3], self.side(link)[0]);
        self.corners(link as usize / 3).map(|corner| add(shared, sub(corner, anchor)))
    }

    /// The boundary edge that a link leads to, if it leaves the domain.
    pub fn edge_at(&self, link: u32) -> Option<&Edge> {
        (link as usize / 3).checked_sub(self.cells.len()).map(|edge| &self.edges[edge])
    }

    /// A cell's neighbours, with the cell itself in place of a ghost.
    pub fn real_neighbours(&self, cell: usize) -> [u32; 3] {
        self.links[cell].map(|link| self.home(link as usize / 3) as u32)
    }

    /// The cell that a record belongs to: itself, or for a ghost the cell inside it.
    pub fn home(&self, id: usize) -> usize {
        self.edge_at(3 * id as u32).map_or(id, |edge| edge.slot as usize / 3)
    }

    /// The boundary edges of a range of cells.
    pub fn edges_within(&self, cells: Range<usize>) -> Range<usize> {
        let first = |cell: usize| self.edges.partition_point(|edge| (edge.slot as usize) < 3 * cell);
        first(cells.start)..first(cells.end)
    }

    pub fn area(&self, cell: usize) -> f64 {
        signed_area(self.corners(cell))
    }

    pub fn total_area(&self) -> f64 {
        (0..self.cells.len()).map(|cell| self.area(cell)).sum()
    }

    pub fn centroid(&self, cell: usize) -> Point {
        centroid(self.corners(cell))
    }

    /// The cell's size, 4·area/perimeter, which is the length that sets the time step.
    pub fn size(&self, cell: usize) -> f64 {
        let [a, b, c] = self.corners(cell);
        let (area, perimeter) = (signed_area([a, b, c]), distance(a, b) + distance(b, c) + distance(c, a));
        if !self.axisymmetric {
            return 4.0 * area / perimeter;
        }
        // An annular cell near the axis has more surface for its volume, and gas also thins as it spreads.
        let swept: f64 = [[a, b], [b, c], [c, a]].map(|ends| distance(ends[0], ends[1]) * middle(ends)[1]).iter().sum();
        4.0 * area / perimeter.max((swept + area) / self.centroid(cell)[1])
    }

    /// The slot and the length of a cell's longest side.
    pub fn longest_side(&self, cell: usize) -> (u32, f64) {
        let sides = [0, 1, 2].map(|side| 3 * cell as u32 + side).map(|slot| (slot, self.side(slot)));
        let [a, b, c] = sides.map(|(slot, [from, to])| (slot, distance(from, to)));
        [b, c].into_iter().fold(a, |best, side| if side.1 > best.1 { side } else { best })
    }

    pub fn is_thin(&self, cell: usize) -> bool {
        quality::aspect_ratio(self.corners(cell)) > THIN
    }

    /// The lowest and the highest corner of the box around the mesh.
    pub fn bounds(&self) -> [Point; 2] {
        bounds(self.nodes.iter().copied())
    }

    pub fn edges_of(&self, patch: usize) -> Vec<usize> {
        let sorted = self.patch_edges.get_or_init(|| {
            let mut sorted = vec![Vec::new(); self.patches.len()];
            self.edges.iter().enumerate().for_each(|(index, edge)| sorted[edge.patch as usize].push(index));
            sorted
        });
        sorted[patch].clone()
    }

    /// The box around some boundary edges.
    pub fn bounds_of(&self, edges: impl IntoIterator<Item = usize>) -> [Point; 2] {
        bounds(edges.into_iter().flat_map(|edge| self.edge_ends(edge)))
    }

    /// The two ends of a boundary edge, in the order that has the gas on the left.
    pub fn edge_ends(&self, edge: usize) -> [Point; 2] {
        self.side(self.edges[edge].slot)
    }

    /// The height of the cell on a boundary edge.
    pub fn height_at(&self, edge: usize) -> f64 {
        let [a, b] = self.edge_ends(edge);
        2.0 * self.area(self.edges[edge].slot as usize / 3) / distance(a, b)
    }

    /// The area within a [chain](Mesh::chains) that closes: positive around gas, and not positive around a body.
    pub fn enclosed_area(&self, chain: &[usize]) -> Option<f64> {
        let start = self.edge_ends(*chain.first()?)[0];
        let ends = || chain.iter().map(|&edge| self.edge_ends(edge));
        let area: f64 = ends().map(|[a, b]| signed_area([start, a, b])).sum();
        // The two faces of a thin wall cancel only to rounding.
        let rounding = 1e-12 * ends().map(|[a, b]| distance(a, b)).sum::<f64>().powi(2);
        (ends().next_back()?[1] == start).then_some(area - rounding)
    }

    /// The given edges, linked into chains that follow the boundary with the gas on their left.
    pub fn chains(&self, edges: &[usize]) -> Vec<Vec<usize>> {
        let ends = |edge: usize| self.side_nodes(self.edges[edge].slot);
        let mut starting_at: HashMap<u32, usize> = edges.iter().map(|&edge| (ends(edge)[0], edge)).collect();
        let reached: HashSet<u32> = edges.iter().map(|&edge| ends(edge)[1]).collect();
        // Open chains come first. A closed one starts at its point of largest x, as an aerofoil's table does.
        let mut starts = edges.to_vec();
        let x = |edge: usize| self.nodes[ends(edge)[0] as usize][0];
        starts.sort_by(|&a, &b| {
            reached.contains(&ends(a)[0]).cmp(&reached.contains(&ends(b)[0])).then(x(b).total_cmp(&x(a)))
        });
        let mut taken = HashSet::new();
        let mut chains = Vec::new();
        for start in starts {
            let (mut chain, mut next) = (Vec::new(), Some(start));
            while let Some(edge) = next.filter(|&edge| taken.insert(edge)) {
                chain.push(edge);
                next = starting_at.remove(&ends(edge)[1]);
            }
            chains.extend((!chain.is_empty()).then_some(chain));
        }
        chains
    }
}

pub fn add(a: Point, b: Point) -> Point {
    [a[0] + b[0], a[1] + b[1]]
}

pub fn sub(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

pub fn scaled(a: Point, factor: f64) -> Point {
    [a[0] * factor, a[1] * factor]
}

pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

pub fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

pub fn distance(a: Point, b: Point) -> f64 {
    dot(sub(a, b), sub(a, b)).sqrt()
}

pub fn between(a: Point, b: Point, fraction: f64) -> Point {
    add(a, scaled(sub(b, a), fraction))
}

pub fn middle([a, b]: [Point; 2]) -> Point {
    between(a, b, 0.5)
}

/// The unit normal on the right of a → b, which is outward for a cell's side.
pub fn outward([a, b]: [Point; 2]) -> Point {
    scaled([b[1] - a[1], a[0] - b[0]], 1.0 / distance(a, b))
}

pub fn gauss_points([a, b]: [Point; 2]) -> [Point; 2] {
    [-1.0, 1.0].map(|sign| between(a, b, 0.5 + sign * 3f64.sqrt() / 6.0))
}

pub fn signed_area([a, b, c]: [Point; 3]) -> f64 {
    0.5 * cross(sub(b, a), sub(c, a))
}

pub fn centroid([a, b, c]: [Point; 3]) -> Point {
    add(a, scaled(add(sub(b, a), sub(c, a)), 1.0 / 3.0))
}

pub fn bounds(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    points.into_iter().fold([[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]], |[low, high], p| {
        [[low[0].min(p[0]), low[1].min(p[1])], [high[0].max(p[0]), high[1].max(p[1])]]
    })
}

/// Radon's seven points and weights for a mean over a triangle, exact to degree five.
pub fn quadrature(corners: [Point; 3]) -> [(Point, f64); 7] {
    let (root, center) = (15f64.sqrt(), centroid(corners));
    let mut points = [(center, 0.225); 7];
    for (k, corner) in corners.into_iter().enumerate() {
        points[1 + k] = (between(center, corner, (1.0 + root) / 7.0), (155.0 - root) / 1200.0);
        points[4 + k] = (between(center, corner, (1.0 - root) / 7.0), (155.0 + root) / 1200.0);
    }
    points
}

/// The points of [`quadrature`], with weights for a radius-weighted mean if the corners have `radii`.
pub fn weighted_quadrature(corners: [Point; 3], radii: Option<[f64; 3]>) -> [(Point, f64); 7] {
    let mut points = quadrature(corners);
    if let Some(radii) = radii {
        let at = quadrature(radii.map(|radius| [radius, 0.0])).map(|([radius, _], _)| radius);
        points.iter_mut().zip(at).for_each(|((_, weight), radius)| *weight *= radius / at[0]);
    }
    points
}
