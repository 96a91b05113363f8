//! Cutting the mesh along a curve inside it, which makes a wall of no thickness.

use super::{Edge, Mesh};
use std::collections::HashSet;

impl Mesh {
    /// Turns the inner curve of this name into a boundary with two faces. Periodic sides must not be joined yet.
    pub fn cut(&mut self, name: &str) {
        let Some(index) = self.inner_curves.iter().position(|curve| curve.name == name) else { return };
        let curve = self.inner_curves.remove(index);
        let patch = self.patches.iter().position(|patch| patch == name).unwrap_or_else(|| {
            self.patches.push(curve.name);
            self.patches.len() - 1
        }) as u32;
        let slots: Vec<u32> = curve.slots.iter().flat_map(|&slot| [slot, self.link(slot)]).collect();
        self.edges.extend(slots.iter().map(|&slot| Edge { slot, patch, curve: 0, sagitta: None }));
        self.edges.sort_by_key(|edge| edge.slot);
        self.index_edges();
        self.part_nodes(&slots.iter().flat_map(|&slot| self.side_nodes(slot)).collect());
    }

    /// Gives each fan of cells around these nodes a node of its own, so that nothing reaches through the wall.
    fn part_nodes(&mut self, nodes: &HashSet<u32>) {
        let mut claimed = HashSet::new();
        for edge in 0..self.edges.len() {
            let mut slot = self.edges[edge].slot;
            let node = self.side_nodes(slot)[0];
            if !nodes.contains(&node) || claimed.insert(node) {
                continue;
            }
            self.nodes.push(self.nodes[node as usize]);
            // A fan starts at a boundary edge, and turns about its first node until it meets another.
            while self.edge_at(slot).is_none() {
                self.cells.as_flattened_mut()[slot as usize] = self.nodes.len() as u32 - 1;
                slot = self.link(slot - slot % 3 + (slot + 2) % 3);
            }
        }
    }
}
