//! An aerofoil's chord, and the corners in its list of points.
//!
//! A file does not say which of its points are corners. A double wedge may be given by just four, so
//! the test for a user's own spline, which looks only for a sharp turn, would round its shoulders.

use super::curve::{CORNER, turn};
use crate::mesh::{Point, bounds, distance, middle};

/// A turn smaller than this, in radians, is no corner, since it may come from the rounding of the file's digits.
const FAINTEST_CORNER: f64 = 0.02;
/// No table of a curved surface has a step, or a straight part, longer than this fraction of the chord.
const STRAIGHT_FRACTION: f64 = 0.2;
/// Points that turn by less than this lie on one line.
const STRAIGHT_TURN: f64 = 2e-3;
/// A corner turns this many times as much as the curvature beside it accounts for.
const CONTRAST: f64 = 8.0;
/// Points crowd at a sharp edge, where rounding makes them zigzag, so no faint corner lies within this fraction of the
/// chord from one.
const EDGE_FRACTION: f64 = 0.02;
/// However coarse its table, a round nose turns by less than this at one point.
const ROUNDEST_NOSE: f64 = 2.2;

/// The chord: the distance from the middle of the trailing edge to the farthest point.
pub fn chord(points: &[Point]) -> f64 {
    let [low, high] = bounds(points.iter().copied());
    let base = points.iter().copied().filter(|point| high[0] - point[0] < 1e-6 * (high[0] - low[0]));
    let trailing_edge = middle(bounds(base));
    let length = points.iter().map(|&point| distance(point, trailing_edge)).fold(0.0, f64::max);
    // A cambered nose or an open trailing edge reaches a little past the nominal chord.
    let nominal = 10f64.powi(length.log10().round() as i32);
    if (length / nominal - 1.0).abs() < 2e-3 { nominal } else { length }
}

/// The indices of the corners of a closed loop that starts and ends at its trailing edge, those two included.
pub fn corners(points: &[Point]) -> Vec<usize> {
    let (last, chord) = (points.len() - 1, chord(points));
    let turn_at = |k: usize| {
        if k == 0 || k == last { std::f64::consts::PI } else { turn(points[k - 1], points[k], points[k + 1]) }
    };
    let span = |k: usize| distance(points[k - 1], points[k + 1]);

    // The points at which the outline turns are the ends of its straight parts.
    let turning_points: Vec<usize> = (0..=last).filter(|&k| turn_at(k) > STRAIGHT_TURN).collect();
    let straights =
        turning_points.windows(2).filter(|run| distance(points[run[0]], points[run[1]]) > STRAIGHT_FRACTION * chord);
    let straight_ends: Vec<usize> = straights.flatten().copied().collect();
    let ends_a_straight = |k: usize| straight_ends.binary_search(&k).is_ok();

    let nose = (0..last).min_by(|&a, &b| points[a][0].total_cmp(&points[b][0])).unwrap_or(0);
    let is_round_nose = |k: usize| {
        let goes_on_curving =
            |other: usize| (turn_at(k) / CONTRAST..CORNER).contains(&turn_at(other)) && !ends_a_straight(other);
        k == nose && turn_at(k) < ROUNDEST_NOSE && goes_on_curving(k - 1) && goes_on_curving(k + 1)
    };
    let is_sharp = |k: usize| turn_at(k) > CORNER && !is_round_nose(k);
    let sharp: Vec<Point> = (0..=last).filter(|&k| is_sharp(k)).map(|k| points[k]).collect();
    let is_lone = |k: usize| {
        let stands_out =
            |other: usize| is_sharp(other) || turn_at(k) / span(k) > CONTRAST * turn_at(other) / span(other);
        stands_out(k - 1)
            && stands_out(k + 1)
            && sharp.iter().all(|&edge| distance(edge, points[k]) > EDGE_FRACTION * chord)
    };
    (0..=last)
        .filter(|&k| is_sharp(k) || (turn_at(k) > FAINTEST_CORNER && (ends_a_straight(k) || is_lone(k))))
        .collect()
}
