//! From a raw mesh to a checked one: orientation, ordering, neighbours and named boundaries.

use super::{
    Edge, InnerCurve, Line, MAX_CELLS, Mesh, RawMesh, UNNAMED, centroid, distance, hilbert, middle, signed_area,
};
use crate::error::{Error, Result};
use crate::text::point;
use rayon::prelude::*;
use std::collections::{HashMap, HashSet};

const UNSET: u32 = u32::MAX;

/// A key for an edge, which is the same whichever way the edge runs.
pub fn key([a, b]: [u32; 2]) -> u64 {
    u64::from(a.min(b)) << 32 | u64::from(a.max(b))
}

impl Mesh {
    pub fn new(raw: RawMesh) -> Result<Mesh> {
        let RawMesh { nodes, triangles: mut cells, lines, groups, periodic_curves, mut notes, warnings } = raw;
        if cells.is_empty() {
            return Err(Error::input("the mesh has no triangles or quadrilaterals")
                .help("Gmsh saves only what is in a physical group: add a Physical Surface, and mesh in 2-D"));
        }
        if cells.len() > MAX_CELLS {
            return Err(Error::input(format!("the mesh has {} cells, over the limit of {MAX_CELLS}", cells.len())));
        }
        let mut clockwise = 0;
        for cell in &mut cells {
            let corners @ [a, b, c] = cell.map(|node| nodes[node as usize]);
            let (area, longest) = (signed_area(corners), distance(a, b).max(distance(b, c)).max(distance(c, a)));
            if !area.is_normal() || area.abs() <= 1e-12 * longest * longest {
                return Err(Error::input(format!("the cell at {} has zero area", point(centroid(corners)))).help(
                    format!("its corners are {}, {} and {}; mesh that region again", point(a), point(b), point(c)),
                ));
            }
            if area < 0.0 {
                cell.swap(1, 2);
                clockwise += 1;
            }
        }
        if clockwise > 0 {
            notes.push(format!("turned {clockwise} clockwise cells"));
        }

        let mut used = vec![false; nodes.len()];
        cells.iter().flatten().for_each(|&node| used[node as usize] = true);
        // Unused nodes must not stretch the Hilbert curve's bounding box.
        let inside = nodes[cells[0][0] as usize];
        let nodes: Vec<_> = nodes.iter().zip(used).map(|(&node, used)| if used { node } else { inside }).collect();
        hilbert::sort(&nodes, &mut cells);

        let mut renumbered = vec![UNSET; nodes.len()];
        let mut kept = Vec::new();
        for node in cells.iter_mut().flatten() {
            if renumbered[*node as usize] == UNSET {
                renumbered[*node as usize] = kept.len() as u32;
                kept.push(nodes[*node as usize]);
            }
            *node = renumbered[*node as usize];
        }
        let links = vec![[UNSET; 3]; cells.len()];
        let (edges, inner_curves) = Default::default();
        let mut mesh = Mesh {
            nodes: kept,
            cells,
            links,
            edges,
            patches: groups,
            patch_edges: Default::default(),
            inner_curves,
            periodic_curves,
            axisymmetric: false,
            notes,
            warnings,
        };
        mesh.link_cells()?;
        let lines =
            lines.into_iter().map(|line| Line { nodes: line.nodes.map(|node| renumbered[node as usize]), ..line });
        mesh.name_edges(lines);
        Ok(mesh)
    }

    fn link_cells(&mut self) -> Result<()> {
        let mut sides: Vec<(u64, u32)> =
            (0..3 * self.cells.len() as u32).into_par_iter().map(|slot| (key(self.side_nodes(slot)), slot)).collect();
        sides.par_sort_unstable();
        if let Some(shared) = sides.chunk_by(|a, b| a.0 == b.0).find(|shared| shared.len() > 2) {
            let place = point(middle(self.side(shared[0].1)));
            return Err(Error::input(format!("the edge at {place} belongs to {} cells", shared.len()))
                .help("two surfaces overlap there, or a cell is listed twice"));
        }
        for shared in sides.chunk_by(|a, b| a.0 == b.0) {
            let &[(_, first), (_, second)] = shared else { continue };
            if self.side_nodes(first) == self.side_nodes(second) {
                return Err(Error::input(format!("the mesh is folded at {}", point(middle(self.side(first)))))
                    .help("the two cells of that edge lie on the same side of it; mesh that region again"));
            }
            self.connect(first, second);
        }
        Ok(())
    }

    pub(super) fn connect(&mut self, first: u32, second: u32) {
        self.links.as_flattened_mut()[first as usize] = second;
        self.links.as_flattened_mut()[second as usize] = first;
    }

    fn name_edges(&mut self, lines: impl Iterator<Item = Line>) {
        let mut named: HashMap<u64, Line> = HashMap::new();
        let mut shadowed = HashSet::new();
        for line in lines {
            let first = named.entry(key(line.nodes)).or_insert(line);
            first.group = first.group.or(line.group);
            shadowed.extend(line.group.filter(|&group| Some(group) != first.group));
        }
        let unnamed = self.patches.iter().position(|name| name == UNNAMED).unwrap_or_else(|| {
            self.patches.push(UNNAMED.to_owned());
            self.patches.len() - 1
        });
        for slot in 0..3 * self.cells.len() as u32 {
            if self.link(slot) == UNSET {
                let line = named.remove(&key(self.side_nodes(slot)));
                let patch = line.and_then(|line| line.group).unwrap_or(unnamed as u32);
                let sagitta = line.and_then(|line| {
                    Some(if line.nodes == self.side_nodes(slot) { line.sagitta? } else { -line.sagitta? })
                });
                self.edges.push(Edge { slot, patch, curve: line.map_or(0, |line| line.curve), sagitta });
            }
        }
        named.retain(|_, line| line.group.is_some());
        self.find_inner_curves(&mut named);
        if !named.is_empty() {
            self.notes.push(format!("ignored {} lines that are not the side of any cell", named.len()));
        }
        for (_, name) in self.patches.iter().enumerate().filter(|&(group, _)| shadowed.contains(&(group as u32))) {
            self.notes.push(format!("\"{name}\" shares edges with an earlier group, which keeps them"));
        }
        self.index_edges();
    }

    /// Takes from `lines` those that lie between two cells.
    fn find_inner_curves(&mut self, lines: &mut HashMap<u64, Line>) {
        let mut slots = vec![Vec::new(); self.patches.len()];
        for slot in 0..if lines.is_empty() { 0 } else { 3 * self.cells.len() as u32 } {
            if let Some(group) = lines.remove(&key(self.side_nodes(slot))).and_then(|line| line.group) {
                slots[group as usize].push(slot);
            }
        }
        let curves = self.patches.iter().zip(slots).filter(|(_, slots)| !slots.is_empty());
        self.inner_curves = curves.map(|(name, slots)| InnerCurve { name: name.clone(), slots }).collect();
    }

    /// Drops the patches that have no edges, and points each boundary side at its ghost.
    pub(super) fn index_edges(&mut self) {
        self.patch_edges.take();
        let mut renumbered = vec![UNSET; self.patches.len()];
        self.edges.iter().for_each(|edge| renumbered[edge.patch as usize] = 0);
        for (name, index) in std::mem::take(&mut self.patches).into_iter().zip(&mut renumbered) {
            if *index != UNSET {
                *index = self.patches.len() as u32;
                self.patches.push(name);
            }
        }
        for (index, edge) in self.edges.iter_mut().enumerate() {
            edge.patch = renumbered[edge.patch as usize];
            self.links.as_flattened_mut()[edge.slot as usize] = 3 * (self.cells.len() + index) as u32;
        }
    }
}
