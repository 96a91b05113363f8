//! A coarser mesh of the same domain, from about a third of any mesh's nodes. Corners and layers keep all of theirs.

use super::outline::triangulate;
use super::quality::aspect_ratio;
use super::wall_curve::turn;
use super::{Line, Mesh, RawMesh};

/// A boundary node is kept if the boundary turns there by more than this angle, in radians.
const SHARPEST_TURN: f64 = 0.1;
/// Cells above this aspect ratio keep all their nodes, since coarsening would make slivers of them.
const LAYER_ASPECT: f64 = 16.0;

impl Mesh {
    /// The boundaries' chains, and whether each node is kept. Nodes clear of layers and boundaries are undecided.
    fn outer_choices(&self) -> (Vec<Vec<usize>>, Vec<Option<bool>>) {
        let mut stays = vec![None; self.nodes.len()];
        for cell in (0..self.cells.len()).filter(|&cell| aspect_ratio(self.corners(cell)) > LAYER_ASPECT) {
            self.cells[cell].iter().for_each(|&node| stays[node as usize] = Some(true));
        }
        let chains: Vec<_> = (0..self.patches.len()).flat_map(|patch| self.chains(&self.edges_of(patch))).collect();
        let ends = |edge: usize| self.side_nodes(self.edges[edge].slot).map(|node| node as usize);
        for chain in &chains {
            (stays[ends(chain[0])[0]], stays[ends(chain[chain.len() - 1])[1]]) = (Some(true), Some(true));
            for pair in chain.windows(2) {
                let ([before, node], turn) = (ends(pair[0]), turn(self.edge_ends(pair[0]), self.edge_ends(pair[1])));
                stays[node] = stays[node].or(Some(stays[before] == Some(false) || turn.abs() > SHARPEST_TURN));
            }
        }
        // The inner node of a boundary cell is dropped, since it would make a sliver with the longer boundary edge.
        for edge in &self.edges {
            self.cells[edge.slot as usize / 3].iter().for_each(|&node| _ = stays[node as usize].get_or_insert(false));
        }
        (chains, stays)
    }

    /// The coarser mesh, or `None` if this one is periodic, has a thin wall, or would keep over half its cells.
    pub fn coarser(&self) -> Option<Mesh> {
        let (chains, mut stays) = (!self.is_periodic()).then(|| self.outer_choices())?;
        let mut sides: Vec<[u32; 2]> = (0..3 * self.cells.len() as u32).map(|slot| self.side_nodes(slot)).collect();
        sides.sort_unstable();
        for around in sides.chunk_by(|a, b| a[0] == b[0]) {
            let is_apart = around.iter().all(|side| stays[side[1] as usize] != Some(true));
            stays[around[0][0] as usize].get_or_insert(is_apart);
        }
        let mut raw = RawMesh { groups: self.patches.clone(), ..RawMesh::default() };
        let number = |(&node, stays)| {
            (stays == Some(true)).then(|| {
                raw.nodes.push(node);
                raw.nodes.len() as u32 - 1
            })
        };
        let numbers: Vec<Option<u32>> = self.nodes.iter().zip(stays).map(number).collect();
        for chain in &chains {
            let nodes = chain.iter().flat_map(|&edge| self.side_nodes(self.edges[edge].slot));
            let (mut kept, group): (Vec<u32>, _) =
                (nodes.filter_map(|node| numbers[node as usize]).collect(), Some(self.edges[chain[0]].patch));
            kept.dedup();
            raw.lines.extend(kept.windows(2).map(|ends| Line {
                nodes: [ends[0], ends[1]],
                group,
                curve: 0,
                sagitta: None,
            }));
        }
        triangulate(&mut raw).ok()?;
        Mesh::new(raw).ok().filter(|mesh| 2 * mesh.cells.len() <= self.cells.len() && mesh.patches == self.patches)
    }
}
