//! The sides of an outline, cut into smooth pieces and divided at a given size.

use crate::mesh::wall_curve::sagitta_through;
use crate::mesh::{Point, add, between, cross, distance, dot, gauss_points, scaled, sub};

#[derive(Clone, Debug)]
pub enum Curve {
    /// Straight lines through the points.
    Lines(Vec<Point>),
    /// A smooth curve through the points, which keeps its sharp corners.
    Spline(Vec<Point>),
    /// A curve that is smooth between the points that `corners` lists. The list includes both ends.
    Aerofoil { points: Vec<Point>, corners: Vec<usize> },
    /// A circular arc from one angle to another, in radians.
    Arc { center: Point, radius: f64, angles: [f64; 2] },
}

/// A curve with no corner, over a parameter from 0 to 1.
pub struct Piece(Curve);

/// A spline that turns by more than this at one of its points has a corner there.
pub const CORNER: f64 = 1.05;
/// A spline also has a corner where it turns by more than this, if it is nearly straight at both neighbouring points.
const LONE_CORNER: f64 = 0.5;

pub fn turn(a: Point, b: Point, c: Point) -> f64 {
    cross(sub(b, a), sub(c, b)).atan2(dot(sub(b, a), sub(c, b))).abs()
}

impl Curve {
    /// Enough points to show the shape.
    pub fn samples(&self) -> Vec<Point> {
        self.pieces().iter().flat_map(Piece::samples).collect()
    }

    pub fn pieces(&self) -> Vec<Piece> {
        match self {
            Curve::Lines(points) => points.windows(2).map(|pair| Piece(Curve::Lines(pair.to_vec()))).collect(),
            Curve::Arc { .. } => vec![Piece(self.clone())],
            Curve::Spline(points) => {
                let last = points.len() - 1;
                let turn_at =
                    |k: usize| if k == 0 || k == last { 0.0 } else { turn(points[k - 1], points[k], points[k + 1]) };
                let is_corner = |k: usize| {
                    turn_at(k) > CORNER || turn_at(k) > LONE_CORNER.max(10.0 * turn_at(k - 1).max(turn_at(k + 1)))
                };
                let cuts: Vec<usize> = (0..=last).filter(|&k| k == 0 || k == last || is_corner(k)).collect();
                splines(points, &cuts)
            }
            Curve::Aerofoil { points, corners } => splines(points, corners),
        }
    }
}

fn splines(points: &[Point], cuts: &[usize]) -> Vec<Piece> {
    cuts.windows(2).map(|cut| Piece(Curve::Spline(points[cut[0]..=cut[1]].to_vec()))).collect()
}

/// The derivative by chord length at a point, from the parabola through it and its neighbours.
fn tangent(points: &[Point], k: usize) -> Point {
    let direction = |k: usize| scaled(sub(points[k + 1], points[k]), 1.0 / distance(points[k], points[k + 1]));
    if k == 0 || k + 1 == points.len() {
        return direction(k.min(points.len() - 2));
    }
    let (before, after) = (distance(points[k - 1], points[k]), distance(points[k], points[k + 1]));
    between(direction(k - 1), direction(k), before / (before + after))
}

impl Piece {
    pub fn at(&self, fraction: f64) -> Point {
        match &self.0 {
            Curve::Lines(ends) => between(ends[0], ends[1], fraction),
            Curve::Arc { center, radius, angles: [from, to] } => {
                let (sin, cos) = (from + (to - from) * fraction).sin_cos();
                add(*center, [radius * cos, radius * sin])
            }
            Curve::Spline(points) | Curve::Aerofoil { points, .. } => {
                let position = fraction * (points.len() - 1) as f64;
                let k = (position as usize).min(points.len() - 2);
                let (s, chord) = (position - k as f64, distance(points[k], points[k + 1]));
                let tangent_term = sub(scaled(tangent(points, k), 1.0 - s), scaled(tangent(points, k + 1), s));
                add(
                    between(points[k], points[k + 1], s * s * (3.0 - 2.0 * s)),
                    scaled(tangent_term, chord * s * (1.0 - s)),
                )
            }
        }
    }

    fn spans(&self) -> usize {
        match &self.0 {
            Curve::Lines(_) => 1,
            Curve::Arc { .. } => 128,
            Curve::Spline(points) | Curve::Aerofoil { points, .. } => 2 * (points.len() - 1),
        }
    }

    pub fn samples(&self) -> Vec<Point> {
        (0..=self.spans()).map(|k| self.at(k as f64 / self.spans() as f64)).collect()
    }

    /// The parameters of points from end to end, spaced at `size`, unless that takes more than `limit`.
    pub fn divide(&self, size: impl Fn(Point) -> f64, limit: usize) -> Option<Vec<f64>> {
        // The table holds the running count of cells at each parameter. Spans are halved until they are short.
        let mut table = vec![(0.0, 0.0)];
        let mut pending: Vec<f64> = (1..=self.spans()).rev().map(|k| k as f64 / self.spans() as f64).collect();
        while let Some(&to) = pending.last() {
            let (from, count) = table[table.len() - 1];
            let sizes = [from, 0.5 * (from + to), to].map(|fraction| size(self.at(fraction)));
            let length = distance(self.at(from), self.at(to));
            if count + length / sizes[0].max(sizes[1]).max(sizes[2]) > limit as f64 {
                return None;
            } else if length > 0.5 * sizes[0].min(sizes[2]) && to - from > 1e-12 {
                pending.push(0.5 * (from + to));
            } else {
                table.push((to, count + length / sizes[1]));
                pending.pop();
            }
        }
        let total = table[table.len() - 1].1;
        let cells = (total - 0.01).ceil().max(1.0) as usize;
        let inner = (1..cells).map(|k| {
            let count = total * k as f64 / cells as f64;
            let index = table.partition_point(|entry| entry.1 < count);
            let ((a, count_a), (b, count_b)) = (table[index - 1], table[index]);
            a + (b - a) * (count - count_a) / (count_b - count_a)
        });
        Some([0.0].into_iter().chain(inner).chain([1.0]).collect())
    }

    /// The [sagitta](crate::mesh::Edge::sagitta) of the chord between two parameters, from the curve's Gauss points.
    pub fn sagitta(&self, from: f64, to: f64) -> Option<f64> {
        if matches!(self.0, Curve::Lines(_)) {
            return Some(0.0);
        }
        sagitta_through(
            [from, to].map(|fraction| self.at(fraction)),
            gauss_points([[from, 0.0], [to, 0.0]]).map(|[fraction, _]| self.at(fraction)),
        )
    }
}
