//! The nodes on an outline's sides.

use super::curve::Piece;
use super::fill::{MAX_POINTS, has_gas_on_left, too_fine};
use super::side::Side;
use super::size::SizeField;
use crate::error::{Error, Result};
use crate::mesh::{Line, Point, RawMesh};
use crate::text::point;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::collections::BTreeMap;

/// A node, with its piece's parameter there.
#[derive(Clone, Copy)]
pub struct Mark {
    pub node: u32,
    pub fraction: f64,
}

/// A smooth piece of a side, with its nodes in order.
pub struct Stretch<'a> {
    pub side: &'a Side,
    pub piece: &'a Piece,
    pub marks: Vec<Mark>,
}

pub struct Border<'a> {
    pub nodes: Vec<Point>,
    pub stretches: Vec<Stretch<'a>>,
}

impl<'a> Border<'a> {
    pub fn new(pieces: &'a [(&'a Side, Piece)], sizes: &SizeField) -> Result<Border<'a>> {
        let (mut nodes, mut stretches): (Vec<Point>, _) = (Vec::new(), Vec::new());
        // The pieces' end nodes so far are indexed by position, with a count of the pieces that end at each.
        let (mut ends, mut counts) = (RTree::<GeomWithData<Point, u32>>::new(), BTreeMap::<u32, usize>::new());
        for (side, piece) in pieces {
            let fractions = piece.divide(|at| sizes.at(at), MAX_POINTS - nodes.len()).ok_or_else(too_fine)?;
            let mut marks = Vec::new();
            for (index, &fraction) in fractions.iter().enumerate() {
                let (at, is_end) = (piece.at(fraction), index == 0 || index + 1 == fractions.len());
                let near = is_end.then(|| ends.locate_within_distance(at, (1e-3 * sizes.at(at)).powi(2)));
                let node = near.and_then(|near| near.map(|end| end.data).min()).unwrap_or_else(|| {
                    nodes.push(at);
                    nodes.len() as u32 - 1
                });
                marks.push(Mark { node, fraction });
                if is_end && *counts.entry(node).and_modify(|count| *count += 1).or_insert(1) == 1 {
                    ends.insert(GeomWithData::new(at, node));
                }
            }
            stretches.push(Stretch { side, piece, marks });
        }
        if let Some((node, count)) = counts.into_iter().find(|end| end.1 != 2) {
            let fault = if count == 1 { "is open" } else { "branches" };
            return Err(Error::input(format!("the outline {fault} at {}", point(nodes[node as usize])))
                .help("each side must end where one other begins"));
        }
        Ok(Border { nodes, stretches })
    }

    /// Makes every stretch run with the gas on its left.
    pub fn orient(&mut self) -> Result<()> {
        let firsts = self.stretches.iter().map(|stretch| [stretch.marks[0].node, stretch.marks[1].node]);
        for (stretch, is_forward) in has_gas_on_left(&self.lines(), firsts)?.into_iter().enumerate() {
            if !is_forward {
                self.stretches[stretch].marks.reverse();
            }
        }
        Ok(())
    }

    /// The border as a mesh of boundary lines, with no triangles yet.
    pub fn lines(&self) -> RawMesh {
        let mut raw = RawMesh { nodes: self.nodes.clone(), ..RawMesh::default() };
        for Stretch { side, piece, marks } in &self.stretches {
            let group = Some(raw.group(&side.name));
            raw.lines.extend(marks.windows(2).map(|pair| Line {
                nodes: [pair[0].node, pair[1].node],
                group,
                curve: 0,
                sagitta: piece.sagitta(pair[0].fraction, pair[1].fraction),
            }));
        }
        raw
    }
}
