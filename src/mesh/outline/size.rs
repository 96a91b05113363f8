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

/// A function that gives the cell size at any point.
pub type Sizes<'a> = &'a (dyn Fn(Point) -> f64 + Sync);

pub struct SizeField<'a> {
    wanted: Option<Sizes<'a>>,
    largest: f64,
    slope: f64,
    /// Sources of about one size share a tree, so that the nearest in each tree decides.
    classes: Vec<RTree<Source>>,
}

impl<'a> SizeField<'a> {
    pub fn new(outline: &Outline, pieces: &[(&Side, Piece)], wanted: Option<Sizes<'a>>) -> SizeField<'a> {
        let largest = if wanted.is_some() { f64::MAX } else { outline.size };
        let mut sources: Vec<([Point; 2], f64)> = outline.refine.iter().map(|&(at, size)| ([at, at], size)).collect();
        for (side, piece) in pieces {
            let samples = piece.samples();
            let length: f64 = samples.windows(2).map(|pair| distance(pair[0], pair[1])).sum();
            for (k, pair) in samples.windows(2).enumerate() {
                let curvature = samples.get(k + 2).map_or(0.0, |&next| {
                    2.0 * turn(pair[0], pair[1], next) / (distance(pair[0], pair[1]) + distance(pair[1], next))
                });
                let size = side
                    .size
                    .filter(|_| wanted.is_none())
                    .unwrap_or(largest)
                    .min(length)
                    .min(TURN_PER_EDGE / curvature);
                sources.push(([pair[0], pair[1]], size));
            }
        }
        let mut field = SizeField { wanted, largest, slope: outline.growth - 1.0, classes: Vec::new() };
        field.add(sources);
        field
    }

    /// Adds segments as sources, each with the cell size that it asks for.
    pub fn add(&mut self, segments: Vec<([Point; 2], f64)>) {
        let mut classes: BTreeMap<i64, Vec<Source>> = BTreeMap::new();
        let known = self.classes.iter().flat_map(|class| class.iter().copied());
        let sources = known.chain(segments.into_iter().map(|([a, b], size)| Source::new(Line::new(a, b), size)));
        for source in sources.filter(|source| source.data < self.largest) {
            classes.entry(source.data.log(1.2).floor() as i64).or_default().push(source);
        }
        self.classes = classes.into_values().map(RTree::bulk_load).collect();
    }

    pub fn at(&self, point: Point) -> f64 {
        // The classes rise in size, so those above the best so far need no search.
        let mut best = self.wanted.map_or(self.largest, |wanted| wanted(point));
        for class in &self.classes {
            if class.iter().next().is_some_and(|source| source.data > 1.2 * best) {
                break;
            }
            best = best.min(self.asked(class, point));
        }
        best
    }

    fn asked(&self, class: &RTree<Source>, point: Point) -> f64 {
        let grown = |source: &Source| source.data + self.slope * source.distance_2(&point).sqrt();
        class.nearest_neighbor(point).map_or(f64::INFINITY, grown)
    }

    /// The size at a point, and the least that it can be within `radius` of there.
    pub fn around(&self, point: Point, radius: f64) -> [f64; 2] {
        let grown = self.grown(point);
        [grown, grown - self.slope * radius].map(|size| size.min(self.largest))
    }

    /// The size that the sources ask for at a point, with no upper limit.
    fn grown(&self, point: Point) -> f64 {
        self.classes.iter().map(|class| self.asked(class, point)).fold(f64::INFINITY, f64::min)
    }
}
