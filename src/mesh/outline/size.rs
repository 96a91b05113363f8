//! The wanted cell size at every point: what the sides ask for, growing with distance from them.

use super::curve::{Piece, turn};
use super::side::{Outline, Side};
use crate::mesh::{Point, distance};
use rstar::primitives::{GeomWithData, Line};
use rstar::{PointDistance, RTree};
use std::collections::BTreeMap;

/// A curved side turns by at most this over one edge: 48 edges to a circle.
const TURN_PER_EDGE: f64 = std::f64::consts::TAU / 48.0;

type Source = GeomWithData<Line<Point>, f64>;

pub struct SizeField {
    largest: f64,
    slope: f64,
    /// Sources of about one size share a tree, so that the nearest in each tree decides.
    classes: Vec<RTree<Source>>,
}

impl SizeField {
    pub fn new(outline: &Outline, pieces: &[(&Side, Piece)]) -> SizeField {
        let mut sources: Vec<Source> =
            outline.refine.iter().map(|&(at, size)| Source::new(Line::new(at, at), size)).collect();
        for (side, piece) in pieces {
            let samples = piece.samples();
            let length: f64 = samples.windows(2).map(|pair| distance(pair[0], pair[1])).sum();
            for (k, pair) in samples.windows(2).enumerate() {
                let curvature = samples.get(k + 2).map_or(0.0, |&next| {
                    2.0 * turn(pair[0], pair[1], next) / (distance(pair[0], pair[1]) + distance(pair[1], next))
                });
                let size = side.size.unwrap_or(outline.size).min(length).min(TURN_PER_EDGE / curvature);
                sources.push(Source::new(Line::new(pair[0], pair[1]), size));
            }
        }
        let mut classes: BTreeMap<i64, Vec<Source>> = BTreeMap::new();
        for source in sources.into_iter().filter(|source| source.data < outline.size) {
            classes.entry(source.data.log(1.2).floor() as i64).or_default().push(source);
        }
        SizeField {
            largest: outline.size,
            slope: outline.growth - 1.0,
            classes: classes.into_values().map(RTree::bulk_load).collect(),
        }
    }

    pub fn at(&self, point: Point) -> f64 {
        self.grown(point).min(self.largest)
    }

    /// The size at a point, and the least that it can be within `radius` of there.
    pub fn around(&self, point: Point, radius: f64) -> [f64; 2] {
        let grown = self.grown(point);
        [grown, grown - self.slope * radius].map(|size| size.min(self.largest))
    }

    /// What the sources ask for, with no upper limit.
    fn grown(&self, point: Point) -> f64 {
        let nearest = self.classes.iter().filter_map(|class| class.nearest_neighbor(point));
        nearest.map(|source| source.data + self.slope * source.distance_2(&point).sqrt()).fold(f64::INFINITY, f64::min)
    }
}
