//! Joining two sides of the domain that are translations of each other.

use super::{Edge, Mesh, Point, add, bounds, distance, middle, sub};
use crate::error::{Error, Result};
use crate::text::point;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// Nodes may miss their periodic images by this fraction of an edge; they are then moved onto them.
const TOLERANCE: f64 = 1e-3;

impl Mesh {
    /// Whether any periodic sides have been joined.
    pub fn is_periodic(&self) -> bool {
        (0..3 * self.cells.len() as u32).any(|slot| self.is_joined(slot))
    }

    pub(super) fn is_joined(&self, slot: u32) -> bool {
        let link = self.link(slot);
        self.edge_at(link).is_none() && self.side_nodes(slot)[0] != self.side_nodes(link)[1]
    }

    /// The slots of each pair of joined sides, which share one shift.
    pub fn periodic_pairs(&self) -> Vec<[Vec<u32>; 2]> {
        let mut pairs: Vec<(Point, [Vec<u32>; 2])> = Vec::new();
        for slot in (0..3 * self.cells.len() as u32).filter(|&slot| self.is_joined(slot) && slot < self.link(slot)) {
            let ([a, b], link) = (self.side(slot), self.link(slot));
            let [forth, back] = [sub(self.side(link)[1], a), sub(a, self.side(link)[1])];
            let is_near = |one: Point, other: Point| distance(one, other) < TOLERANCE * distance(a, b);
            let known = pairs.iter().position(|pair| is_near(pair.0, forth) || is_near(pair.0, back));
            pairs.extend(known.is_none().then(|| (forth, Default::default())));
            let last = pairs.len() - 1;
            let (shift, sides) = &mut pairs[known.unwrap_or(last)];
            let own = usize::from(!is_near(*shift, forth));
            sides[own].push(slot);
            sides[1 - own].push(link);
        }
        pairs.into_iter().map(|pair| pair.1).collect()
    }

    /// Turns the edges that the two tests pick into inner faces. The error names a place that has no partner.
    pub fn join(&mut self, first: impl Fn(&Edge) -> bool, second: impl Fn(&Edge) -> bool) -> Result<()> {
        let slots = |pick: &dyn Fn(&Edge) -> bool| -> Vec<u32> {
            self.edges.iter().filter(|edge| pick(edge)).map(|edge| edge.slot).collect()
        };
        let (masters, images) = (slots(&first), slots(&second));
        let center = |slots: &[u32]| middle(bounds(slots.iter().flat_map(|&slot| self.side(slot))));
        let shift = sub(center(&images), center(&masters));

        let mut pairs = Vec::new();
        for (from, to, shift) in [(&masters, &images, shift), (&images, &masters, [-shift[0], -shift[1]])] {
            let tree =
                RTree::bulk_load(to.iter().map(|&slot| GeomWithData::new(middle(self.side(slot)), slot)).collect());
            for &slot in from {
                let [a, b] = self.side(slot).map(|end| add(end, shift));
                let partner = tree.nearest_neighbor(middle([a, b])).map(|found| found.data).filter(|&other| {
                    let [c, d] = self.side(other);
                    distance(a, d).max(distance(b, c)) < TOLERANCE * distance(a, b)
                });
                pairs.push([slot, partner.ok_or_else(|| {
                    Error::input(format!(
                        "the periodic sides do not match: the edge at {} has no partner at {} ({} edges against {})",
                        point(middle(self.side(slot))),
                        point(middle([a, b])),
                        from.len(),
                        to.len()
                    ))
                })?]);
            }
        }
        for &[master, image] in &pairs[..masters.len()] {
            let ([a, b], [c, d]) = (self.side(master), self.side_nodes(image));
            self.nodes[d as usize] = add(a, shift);
            self.nodes[c as usize] = add(b, shift);
            self.connect(master, image);
        }
        self.edges.retain(|edge| !first(edge) && !second(edge));
        self.index_edges();
        Ok(())
    }
}
