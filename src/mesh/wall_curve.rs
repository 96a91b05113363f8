//! The true shape of a wall between its nodes: a parabola for each edge, given by its [sagitta](super::Edge::sagitta).

use super::{Mesh, Point, cross, distance, dot, middle, sub};

/// A wall that turns by more than this at a node has a corner there.
pub const CORNER: f64 = 0.6;
/// A wall also has a corner at a node where it is over this many times as curved as at a neighbouring one.
pub const KINK: f64 = 4.0;

/// The sagitta of the parabola that best fits some points between two ends.
pub fn sagitta_through([a, b]: [Point; 2], points: impl IntoIterator<Item = Point>) -> Option<f64> {
    let (chord, mut sums) = (sub(b, a), [0.0; 2]);
    for point in points {
        let from_middle = sub(point, middle([a, b]));
        let [along, beyond] = [dot(from_middle, chord), cross(from_middle, chord)].map(|part| part / dot(chord, chord));
        let shape = 1.0 - 4.0 * along * along;
        sums = [sums[0] + beyond * shape, sums[1] + shape * shape];
    }
    Some(sums[0] / sums[1]).filter(|sagitta| sagitta.is_finite())
}

/// The angle from one edge to the next, anticlockwise.
pub fn turn([a, b]: [Point; 2], [c, d]: [Point; 2]) -> f64 {
    cross(sub(b, a), sub(d, c)).atan2(dot(sub(b, a), sub(d, c)))
}

/// The sagittas of a chain of edges, each from the cubic through its own nodes and the next on either side.
/// No cubic reaches across a corner, or across the point where a straight line meets a curve.
fn spline_sagittas(edges: &[[Point; 2]]) -> Vec<f64> {
    let (count, is_closed) = (edges.len() as isize, edges[0][0] == edges[edges.len() - 1][1]);
    let edge = |k: isize| (is_closed || (0..count).contains(&k)).then(|| edges[k.rem_euclid(count) as usize]);
    let length = |k: isize| edge(k).map_or(0.0, |[a, b]| distance(a, b));
    // This is the curvature at the node that starts edge k.
    let curvature = |k: isize| {
        let angle = Some(turn(edge(k - 1)?, edge(k)?)).filter(|angle| angle.abs() <= CORNER)?;
        Some(2.0 * angle / (length(k - 1) + length(k)))
    };
    let trusted = |k: isize| {
        let around = [k - 1, k + 1].into_iter().filter_map(curvature).map(f64::abs).reduce(f64::min)?;
        curvature(k).filter(|own| own.abs() <= KINK * around)
    };
    let sagitta = |k: isize| {
        let at_middle = match (trusted(k), trusted(k + 1)) {
            // Three points give the curvature at their mean place along the wall.
            (Some(start), Some(end)) => {
                let [before, after] = [k - 1, k + 1].map(|other| length(other) + 0.5 * length(k));
                (start * after + end * before) / (before + after)
            }
            (start, end) => start.or(end).unwrap_or(0.0),
        };
        at_middle * length(k) / 8.0
    };
    (0..count).map(sagitta).collect()
}

impl Mesh {
    /// Every boundary edge's sagitta. One of `walls` has the mesh's own, or else a spline's, and any other has zero.
    pub fn sagittas(&self, walls: &[usize]) -> Vec<f64> {
        let mut sagittas = vec![0.0; self.edges.len()];
        for chain in self.chains(walls) {
            let ends: Vec<[Point; 2]> = chain.iter().map(|&edge| self.edge_ends(edge)).collect();
            for (&edge, fitted) in chain.iter().zip(spline_sagittas(&ends)) {
                sagittas[edge] = self.edges[edge].sagitta.unwrap_or(fitted);
            }
        }
        sagittas
    }
}
