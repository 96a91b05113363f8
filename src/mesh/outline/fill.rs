//! Triangles within closed loops of lines: points advance from the boundary at the local size, spade
//! triangulates them, and a few rounds of smoothing even out the seams between the fronts.

use super::size::SizeField;
use crate::error::{Error, Result};
use crate::mesh::{Point, RawMesh, add, centroid, distance, middle, outward, scaled, signed_area, sub};
use crate::text::point;
use rayon::prelude::*;
use rstar::primitives::Line as Segment;
use rstar::{PointDistance, RTree};
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, PositionInTriangulation, Triangulation};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Beyond this many points, a mesher that runs in parallel is the better tool.
pub const MAX_POINTS: usize = 10_000_000;
const SMOOTHING_ROUNDS: usize = 8;
/// A new point keeps these fractions of the local size from other points and from the boundary.
const POINT_GAP: f64 = 0.72;
const BOUNDARY_GAP: f64 = 0.5;

type Cdt = ConstrainedDelaunayTriangulation<Point2<f64>>;

pub fn too_fine() -> Error {
    Error::input(format!("these sizes need more than the limit of {MAX_POINTS} points"))
        .help("raise the sizes, or use Gmsh")
}

fn vertex([x, y]: Point) -> Point2<f64> {
    spade::mitigate_underflow(Point2::new(x, y))
}

/// Gives inner points and triangles to a mesh that has only its lines.
pub fn fill(raw: &mut RawMesh, sizes: &SizeField) -> Result<()> {
    let fixed = raw.nodes.len();
    add_points(raw, sizes)?;
    for _ in 0..SMOOTHING_ROUNDS {
        triangulate(raw)?;
        smooth(raw, fixed, sizes);
    }
    triangulate(raw)
}

/// Whether the gas lies on the left of each of these lines.
pub fn has_gas_on_left(raw: &RawMesh, lines: impl Iterator<Item = [u32; 2]>) -> Result<Vec<bool>> {
    let cdt = constrained(raw)?;
    let inside = inside_faces(&cdt);
    let left_face = |line: [u32; 2]| {
        let [from, to] = line.map(|node| FixedVertexHandle::from_index(node as usize));
        let touches =
            || Error::input(format!("the outline touches itself near {}", point(raw.nodes[line[0] as usize])));
        Ok(inside[cdt.get_edge_from_neighbors(from, to).ok_or_else(touches)?.face().index()])
    };
    lines.map(left_face).collect()
}

fn constrained(raw: &RawMesh) -> Result<Cdt> {
    let edges = raw.lines.iter().map(|line| line.nodes.map(|node| node as usize)).collect();
    let mut crossing = None;
    let cdt =
        Cdt::try_bulk_load_cdt(raw.nodes.iter().copied().map(vertex).collect(), edges, |edge| crossing = Some(edge[0]))
            .map_err(|why| Error::input(format!("the outline has an unusable coordinate: {why}")))?;
    let moved = |(index, node): (usize, &Point)| {
        (index >= cdt.num_vertices() || cdt.vertex(FixedVertexHandle::from_index(index)).position() != vertex(*node))
            .then_some(index)
    };
    match crossing.or_else(|| raw.nodes.iter().enumerate().find_map(moved)) {
        Some(node) => {
            Err(Error::input(format!("the outline crosses or touches itself near {}", point(raw.nodes[node]))))
        }
        None => Ok(cdt),
    }
}

/// Whether each face is inside: behind an odd number of sides, so a loop within a loop is a hole.
fn inside_faces(cdt: &Cdt) -> Vec<bool> {
    let (mut inside, mut seen) = (vec![false; cdt.num_all_faces()], vec![false; cdt.num_all_faces()]);
    let mut doors: Vec<_> = cdt.convex_hull().map(|edge| (edge, false)).collect();
    while let Some((door, from_inside)) = doors.pop() {
        let Some(face) = door.rev().face().as_inner() else { continue };
        if !std::mem::replace(&mut seen[face.index()], true) {
            inside[face.index()] = from_inside != door.is_constraint_edge();
            doors.extend(face.adjacent_edges().map(|edge| (edge, inside[face.index()])));
        }
    }
    inside
}

/// Replaces the triangles by the Delaunay ones of the nodes, within the lines.
pub fn triangulate(raw: &mut RawMesh) -> Result<()> {
    let cdt = constrained(raw)?;
    let inside = inside_faces(&cdt);
    let faces = cdt.inner_faces().filter(|face| inside[face.index()]);
    raw.triangles = faces.map(|face| face.vertices().map(|vertex| vertex.index() as u32)).collect();
    Ok(())
}

/// Adds the inner points, finest first. Each accepted point proposes a hexagon of others.
fn add_points(raw: &mut RawMesh, sizes: &SizeField) -> Result<()> {
    let cdt = constrained(raw)?;
    let inside = inside_faces(&cdt);
    let is_inside = |at: Point| match cdt.locate(vertex(at)) {
        PositionInTriangulation::OnFace(face) => inside[face.index()],
        PositionInTriangulation::OnEdge(edge) => inside[cdt.directed_edge(edge).face().index()],
        _ => false,
    };
    let sides: Vec<[Point; 2]> = raw.lines.iter().map(|line| line.nodes.map(|node| raw.nodes[node as usize])).collect();
    let boundary = RTree::bulk_load(sides.iter().map(|&[a, b]| Segment::new(a, b)).collect());
    let mut taken = RTree::bulk_load(raw.nodes.clone());

    // Each proposal is a point and the unit direction in which it was reached.
    let mut proposals: Vec<(Point, Point)> = Vec::new();
    let mut queue = BinaryHeap::new();
    for (side, sign) in sides.iter().flat_map(|&side| [(side, 1.0), (side, -1.0)]) {
        let (length, across) = (distance(side[0], side[1]), scaled(outward(side), sign));
        let at = add(middle(side), scaled(across, 0.866 * length));
        queue.push(Reverse((0, proposals.len())));
        proposals.push((at, scaled(sub(at, side[0]), 1.0 / length)));
    }
    while let Some(Reverse((_, index))) = queue.pop() {
        let (at, heading) = proposals[index];
        let size = sizes.at(at);
        let crowded = taken.locate_within_distance(at, (POINT_GAP * size).powi(2)).next().is_some()
            || boundary.nearest_neighbor(at).is_some_and(|side| side.distance_2(&at) < (BOUNDARY_GAP * size).powi(2));
        if crowded || !is_inside(at) {
            continue;
        }
        if raw.nodes.len() >= MAX_POINTS {
            return Err(too_fine());
        }
        taken.insert(at);
        raw.nodes.push(at);
        for turn in [0.0, 1.0, -1.0, 2.0, -2.0] {
            let (sin, cos) = (turn * std::f64::consts::FRAC_PI_3).sin_cos();
            let direction = [heading[0] * cos - heading[1] * sin, heading[0] * sin + heading[1] * cos];
            queue.push(Reverse((size.to_bits(), proposals.len())));
            proposals.push((add(at, scaled(direction, size)), direction));
        }
    }
    Ok(())
}

/// Moves each free point to the mean centroid of its triangles, weighted by area over size squared.
fn smooth(raw: &mut RawMesh, fixed: usize, sizes: &SizeField) {
    let pulls: Vec<(Point, f64)> = raw
        .triangles
        .par_iter()
        .map(|triangle| triangle.map(|node| raw.nodes[node as usize]))
        .map(|corners| (centroid(corners), signed_area(corners) / sizes.at(centroid(corners)).powi(2)))
        .collect();
    let mut sums = vec![([0.0; 2], 0.0); raw.nodes.len()];
    for (triangle, &(center, weight)) in raw.triangles.iter().zip(&pulls) {
        for &node in triangle {
            let (shift, total) = &mut sums[node as usize];
            (*shift, *total) = (add(*shift, scaled(sub(center, raw.nodes[node as usize]), weight)), *total + weight);
        }
    }
    for (node, (shift, total)) in raw.nodes.iter_mut().zip(sums).skip(fixed).filter(|(_, sum)| sum.1 > 0.0) {
        *node = add(*node, scaled(shift, 1.0 / total));
    }
}
