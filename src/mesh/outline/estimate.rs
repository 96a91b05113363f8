//! How many cells an outline will have, in a small part of the time that meshing it takes.

use super::curve::Piece;
use super::size::SizeField;
use crate::mesh::{Point, add, bounds, distance, middle};
use rstar::primitives::Line;
use rstar::{AABB, RTree};

/// The mean area of the mesher's cells over the size squared. An equilateral triangle has 0.433.
pub const CELL_AREA: f64 = 0.43;
/// A square that the outline cuts is halved this many times.
const OUTLINE_LEVELS: u32 = 9;
/// A square is split if the size within it may fall by more than this fraction of that at its centre.
const EVENNESS: f64 = 0.25;
/// Squares are no longer split once there are this many, which bounds the time.
const MOST_SQUARES: usize = 200_000;

/// The fewest edges that a piece can have.
pub fn edges(piece: &Piece, size: f64) -> f64 {
    piece.samples().windows(2).map(|pair| distance(pair[0], pair[1]) / size).sum()
}

/// Estimates the number of cells, by integrating their density over squares that shrink wherever it varies.
pub fn cells<'a>(pieces: impl Iterator<Item = &'a Piece>, sizes: &SizeField) -> f64 {
    let segments =
        |piece: &Piece| piece.samples().windows(2).map(|pair| Line::new(pair[0], pair[1])).collect::<Vec<_>>();
    let outline = RTree::bulk_load(pieces.flat_map(segments).collect());
    let [low, high] = bounds(outline.iter().flat_map(|line| [line.from, line.to]));
    let is_inside = |[x, y]: Point| {
        let crosses = |&&Line { from: a, to: b }: &&Line<Point>| {
            (a[1] > y) != (b[1] > y) && a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]) > x
        };
        outline.locate_in_envelope_intersecting(AABB::from_corners([x, y], [high[0], y])).filter(crosses).count() % 2
            == 1
    };

    let (mut centers, mut half) = (vec![middle([low, high])], 0.5 * (high[0] - low[0]).max(high[1] - low[1]));
    let (mut cells, mut squares) = (0.0, 0);
    for level in 0..60 {
        squares += centers.len();
        let may_split = squares + 4 * centers.len() < MOST_SQUARES;
        for center in std::mem::take(&mut centers) {
            let radius = half * std::f64::consts::SQRT_2;
            let is_cut = outline.locate_within_distance(center, radius * radius).next().is_some();
            if !is_cut && !is_inside(center) {
                continue;
            }
            let [size, least] = sizes.around(center, radius);
            if may_split && ((is_cut && level < OUTLINE_LEVELS && half > size) || least < (1.0 - EVENNESS) * size) {
                let quarter = |signs: Point| add(center, signs.map(|sign| 0.5 * sign * half));
                centers.extend([[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(quarter));
            } else if !is_cut || is_inside(center) {
                cells += (2.0 * half / size).powi(2) / CELL_AREA;
            }
        }
        half *= 0.5;
    }
    cells
}

#[cfg(test)]
mod tests {
    use super::super::{Curve, Outline, Side};
    use super::*;
    use crate::memory::Budget;

    #[test]
    fn the_estimate_is_within_a_tenth_of_the_count() {
        let side = |curve, size| Side { name: String::new(), curve, size, is_wall: false };
        let circle = |radius| Curve::Arc { center: [0.0; 2], radius, angles: [0.0, std::f64::consts::TAU] };
        let slit = Curve::Lines(vec![[0.0, 0.0], [9.0, 9.0], [9.0, 9.2], [0.0, 0.2], [0.0, 0.0]]);
        for (size, sides) in
            [(9.0, vec![side(circle(90.0), None), side(circle(1.0), Some(0.01))]), (0.02, vec![side(slit, None)])]
        {
            let outline = Outline { size, growth: 1.15, sides, refine: Vec::new() };
            let pieces: Vec<_> = outline
                .sides
                .iter()
                .flat_map(|side| side.curve.pieces().into_iter().map(move |piece| (side, piece)))
                .collect();
            let estimate = cells(pieces.iter().map(|(_, piece)| piece), &SizeField::new(&outline, &pieces, None));
            let count = outline.mesh(None, None, &Budget::new(1)).unwrap().triangles.len();
            assert!((estimate / count as f64 - 1.0).abs() < 0.1, "{estimate} for {count}");
        }
    }
}
