//! A small problem that is cut out of a large one, and has the same settings and types of boundary.

use super::Problem;
use crate::case::boundary::{Boundary, Name};
use crate::error::Origin;
use crate::mesh::{Edge, Mesh};
use crate::scheme::boundary::condition::Condition;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

const CUT: &str = "cut";

/// The `count` cells that are the fewest steps from the `seeds`, in the mesh's order.
fn around(mesh: &Mesh, seeds: impl Iterator<Item = u32>, count: usize) -> Vec<u32> {
    let (mut found, mut pending) = (BTreeSet::new(), seeds.collect::<VecDeque<_>>());
    while let Some(cell) = pending.pop_front().filter(|_| found.len() < count) {
        if found.insert(cell) {
            pending.extend(mesh.real_neighbours(cell as usize));
        }
    }
    found.into_iter().collect()
}

impl Problem {
    /// Cuts out at most `count` cells, around an edge of each type of boundary. Slip walls close the cuts.
    pub fn excerpt(&self, count: usize) -> Problem {
        let whole = &*self.mesh;
        let kind = |edge: usize| (self.boundary(edge).kind(), self.boundary(edge).uses_time());
        let seeds: BTreeMap<_, _> =
            (0..whole.edges.len()).map(|edge| (kind(edge), whole.edges[edge].slot / 3)).collect();
        let cells = around(whole, seeds.into_values().chain([0]), count);
        let (mut links, mut edges, mut curves) = (vec![[0; 3]; cells.len()], Vec::new(), Vec::new());
        for (link, slot) in links.as_flattened_mut().iter_mut().zip(0..) {
            let old = whole.link(3 * cells[slot as usize / 3] + slot % 3);
            *link = cells.binary_search(&(old / 3)).map_or_else(
                |_| {
                    let cut = Edge { slot, patch: whole.patches.len() as u32, curve: 0, sagitta: None };
                    edges.push(whole.edge_at(old).map_or(cut, |edge| Edge { slot, ..*edge }));
                    curves.push(
                        (old as usize / 3).checked_sub(whole.cells.len()).map_or([0.0; 2], |edge| self.curves[edge]),
                    );
                    3 * (cells.len() + edges.len() - 1) as u32
                },
                |cell| 3 * cell as u32 + old % 3,
            );
        }
        let mesh = Mesh {
            nodes: cells.iter().flat_map(|&cell| whole.corners(cell as usize)).collect(),
            cells: (0..cells.len() as u32).map(|cell| [0, 1, 2].map(|corner| 3 * cell + corner)).collect(),
            links,
            edges,
            patches: [&whole.patches[..], &[CUT.to_owned()]].concat(),
            patch_edges: Default::default(),
            inner_curves: Vec::new(),
            periodic_curves: Vec::new(),
            axisymmetric: whole.axisymmetric,
            notes: Vec::new(),
            warnings: Vec::new(),
        };
        let name = Name { text: CUT.to_owned(), origin: Origin::new(CUT, "") };
        let cut = Boundary { name, condition: Condition::Slip {}, is_symmetry: false, is_axis: false };
        Problem {
            mesh: Arc::new(mesh),
            boundaries: [&self.boundaries[..], &[cut]].concat(),
            curves,
            vortex: None,
            walls: Default::default(),
            pivots: Default::default(),
            ..*self
        }
    }
}
