//! Finding where two sides of an outline touch.
//!
//! The chords of two curves that touch still leave a gap, which the triangulation would fill with slivers.

use super::border::{Border, Mark};
use super::curve::Piece;
use crate::error::{Error, Result};
use crate::mesh::locate::segment_gap;
use crate::mesh::{Point, between, bounds, distance, middle, signed_area};
use crate::text::point;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{RTree, RTreeObject};

/// Two sides touch if they come within this fraction of the shorter of their edges.
const CONTACT: f64 = 1e-5;

/// The part of a piece between two parameters.
#[derive(Clone, Copy)]
struct Span<'a> {
    piece: &'a Piece,
    fractions: [f64; 2],
}

impl Span<'_> {
    fn ends(&self) -> [Point; 2] {
        self.fractions.map(|fraction| self.piece.at(fraction))
    }

    /// A bound on how far the curve strays from its chord.
    fn sag(&self) -> f64 {
        let ([from, to], ends) = (self.fractions, self.ends());
        let gaps = [0.25, 0.5, 0.75].map(|part| segment_gap(ends, self.piece.at(from + part * (to - from))));
        1.5 * gaps.into_iter().fold(0.0, f64::max)
    }

    fn halves(self) -> [Self; 2] {
        let [from, to] = self.fractions;
        [[from, 0.5 * (from + to)], [0.5 * (from + to), to]].map(|fractions| Span { fractions, ..self })
    }
}

/// The distance between two segments, and a place where they are nearest.
fn chord_gap(first @ [a, b]: [Point; 2], second @ [c, d]: [Point; 2]) -> (f64, Point) {
    let ends = [(second, a), (second, b), (first, c), (first, d)].map(|(chord, end)| (segment_gap(chord, end), end));
    let sides = [[a, b, c], [a, b, d], [c, d, a], [c, d, b]].map(signed_area);
    if sides[0] * sides[1] < 0.0 && sides[2] * sides[3] < 0.0 {
        return (0.0, between(c, d, sides[0] / (sides[0] - sides[1])));
    }
    ends.into_iter().fold((f64::MAX, middle(first)), |best, end| if end.0 < best.0 { end } else { best })
}

/// A place where two spans come within `tolerance`. The more curved one is halved until its chord decides.
fn contact(first: Span, second: Span, tolerance: f64) -> Option<Point> {
    let ((gap, at), sags) = (chord_gap(first.ends(), second.ends()), [first.sag(), second.sag()]);
    if !(gap <= tolerance + sags[0] + sags[1]) {
        return None;
    }
    if sags[0] + sags[1] < tolerance {
        return Some(at);
    }
    let (curved, other) = if sags[0] > sags[1] { (first, second) } else { (second, first) };
    curved.halves().into_iter().find_map(|half| contact(half, other, tolerance))
}

impl Border<'_> {
    /// Fails if two pieces touch. Those that share an end are exempt, since they may rightly meet in a cusp.
    pub fn refuse_contact(&self) -> Result<()> {
        let end_nodes = |marks: &[Mark]| [marks[0].node, marks[marks.len() - 1].node];
        let edges = self.stretches.iter().flat_map(|stretch| {
            stretch.marks.windows(2).map(move |pair| {
                let span = Span { piece: stretch.piece, fractions: [pair[0].fraction, pair[1].fraction] };
                let ([low, high], [a, b]) = (bounds(span.ends()), span.ends());
                let margin = span.sag() + CONTACT * distance(a, b);
                let around = Rectangle::from_corners(low.map(|at| at - margin), high.map(|at| at + margin));
                GeomWithData::new(around, (span, distance(a, b), stretch))
            })
        });
        let tree = RTree::bulk_load(edges.collect());
        for edge in &tree {
            let (span, length, stretch) = edge.data;
            for (other_span, other_length, other) in
                tree.locate_in_envelope_intersecting(edge.envelope()).map(|edge| edge.data)
            {
                let shares_an_end = end_nodes(&stretch.marks).iter().any(|node| end_nodes(&other.marks).contains(node));
                // Far from the origin, rounding alone gives a straight piece some sag.
                let rounding = 1e-14 * distance([0.0; 2], span.ends()[0]);
                let tolerance = (CONTACT * length.min(other_length)).max(rounding);
                if let Some(at) = (!shares_an_end).then(|| contact(span, other_span, tolerance)).flatten() {
                    let (name, other_name, place) = (&stretch.side.name, &other.side.name, point(at));
                    return Err(Error::input(format!("the outline crosses or touches itself near {place}")).help(
                        format!("\"{name}\" meets \"{other_name}\" there; leave a gap, or join them into one loop"),
                    ));
                }
            }
        }
        Ok(())
    }
}
