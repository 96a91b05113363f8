//! Refining a mesh by halving its cells' sides.
//!
//! A cell that has any side halved has its longest halved too, which keeps the angles bounded (Rivara, Int. J. Numer.
//! Meth. Eng. 20, 1984). A thin cell has all three halved, so layers stay layers.

use super::{Line, Mesh, Point, RawMesh, add, distance, middle, outward, scaled, signed_area};
use crate::error::Result;
use std::collections::{HashMap, VecDeque};

/// The sides to halve.
pub struct Marks<'a> {
    mesh: &'a Mesh,
    slots: Vec<bool>,
}

/// How far a side's middle moves, and the wall's edge that makes it.
type Shifts = HashMap<u32, (Point, usize)>;

fn slots_of(cell: usize) -> [u32; 3] {
    [0, 1, 2].map(|side| 3 * cell as u32 + side)
}

impl<'a> Marks<'a> {
    /// All the sides of these cells, and those that they bring with them.
    pub fn new(mesh: &'a Mesh, cells: &[usize]) -> Marks<'a> {
        let mut pending: Vec<u32> = cells.iter().flat_map(|&cell| slots_of(cell)).collect();
        // The faces of a thin wall that is one edge long share both nodes, and would close up again.
        let ends: HashMap<[u32; 2], u32> =
            mesh.edges.iter().map(|edge| (mesh.side_nodes(edge.slot), edge.slot)).collect();
        pending.extend(ends.keys().filter_map(|&[a, b]| ends.get(&[b, a])));
        let mut slots = vec![false; 3 * mesh.cells.len()];
        while let Some(slot) = pending.pop() {
            if !std::mem::replace(&mut slots[slot as usize], true) {
                let (cell, link) = (slot as usize / 3, mesh.link(slot));
                pending.extend(mesh.edge_at(link).is_none().then_some(link));
                pending.push(mesh.longest_side(cell).0);
                pending.extend(slots_of(cell).into_iter().filter(|_| mesh.is_thin(cell)));
            }
        }
        Marks { mesh, slots }
    }

    /// How many there will be.
    pub fn cells(&self) -> usize {
        self.mesh.cells.len() + self.slots.iter().filter(|&&is_marked| is_marked).count()
    }

    /// A wall's new nodes go onto its curve, and take those of the layers above along.
    fn shifts(&self, bows: &[f64]) -> Shifts {
        let (mesh, mut shifts) = (self.mesh, Shifts::new());
        let mut pending: VecDeque<_> = (mesh.edges.iter().zip(bows).enumerate())
            .filter(|(_, (edge, bow))| self.slots[edge.slot as usize] && **bow != 0.0)
            .map(|(index, (edge, bow))| (edge.slot, mesh.edge_ends(index), bow, index))
            .map(|(slot, ends @ [a, b], bow, index)| (slot, (scaled(outward(ends), bow * distance(a, b)), index)))
            .collect();
        while let Some((slot, shift)) = pending.pop_front() {
            shifts.entry(slot).or_insert(shift);
            let (cell, length) = (slot as usize / 3, |slot: u32| distance(mesh.side(slot)[0], mesh.side(slot)[1]));
            let others = slots_of(cell).into_iter().filter(|&other| other != slot && mesh.is_thin(cell));
            let across = others.max_by(|&a, &b| length(a).total_cmp(&length(b)));
            let is_free = |other: &u32| {
                !shifts.contains_key(other) && mesh.edge_at(mesh.link(*other)).is_none() && !mesh.is_joined(*other)
            };
            if let Some(other) = across.filter(is_free) {
                shifts.extend([(other, shift), (mesh.link(other), shift)]);
                pending.push_back((mesh.link(other), shift));
            }
        }
        shifts
    }

    /// The nodes, and the new one on each marked slot.
    fn nodes(&self, shifts: &Shifts) -> (Vec<Point>, Vec<Option<u32>>) {
        let (mesh, mut nodes, mut middles) = (self.mesh, self.mesh.nodes.clone(), vec![None; self.slots.len()]);
        for slot in (0..self.slots.len() as u32).filter(|&slot| self.slots[slot as usize]) {
            let link = mesh.link(slot);
            middles[slot as usize] = if link < slot && !mesh.is_joined(slot) {
                middles[link as usize]
            } else {
                nodes.push(add(middle(mesh.side(slot)), shifts.get(&slot).map_or([0.0; 2], |shift| shift.0)));
                Some(nodes.len() as u32 - 1)
            };
        }
        (nodes, middles)
    }

    fn children(&self, cell: usize, middles: &[Option<u32>]) -> Vec<[u32; 3]> {
        let first = self.mesh.longest_side(cell).0 as usize;
        let [a, b, c] = [0, 1, 2].map(|k| self.mesh.cells[cell][(first + k) % 3]);
        match [0, 1, 2].map(|k| middles[3 * cell + (first + k) % 3]) {
            [Some(ab), Some(bc), Some(ca)] => vec![[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]],
            [Some(ab), Some(bc), None] => vec![[a, ab, c], [ab, b, bc], [ab, bc, c]],
            [Some(ab), None, Some(ca)] => vec![[a, ab, ca], [ab, c, ca], [ab, b, c]],
            [Some(ab), None, None] => vec![[a, ab, c], [ab, b, c]],
            [None, ..] => vec![[a, b, c]],
        }
    }

    /// `bows` are those of the boundary's edges. An edge stays straight if its curve would crush a cell.
    pub fn split(&self, bows: &[f64]) -> Result<Mesh> {
        let (mesh, mut bows) = (self.mesh, bows.to_vec());
        let (nodes, middles) = loop {
            let shifts = self.shifts(&bows);
            let (nodes, middles) = self.nodes(&shifts);
            let is_crushed = |cell: usize| {
                let area = |child: [u32; 3]| signed_area(child.map(|node| nodes[node as usize]));
                self.children(cell, &middles).into_iter().any(|child| area(child) < 0.1 * mesh.area(cell))
            };
            let crushing = shifts.iter().filter(|(slot, _)| is_crushed(**slot as usize / 3));
            if crushing.map(|(_, &(_, edge))| bows[edge] = 0.0).count() == 0 {
                break (nodes, middles);
            }
        };
        let triangles = (0..mesh.cells.len()).flat_map(|cell| self.children(cell, &middles)).collect();
        let halves = |slot: u32| {
            let [a, b] = mesh.side_nodes(slot);
            middles[slot as usize].map_or(vec![[a, b]], |middle| vec![[a, middle], [middle, b]])
        };
        let mut lines = Vec::new();
        for (edge, bow) in mesh.edges.iter().zip(bows) {
            let parts = halves(edge.slot);
            let bow = Some(bow / parts.len() as f64);
            lines.extend(parts.into_iter().map(|nodes| Line { nodes, group: Some(edge.patch), curve: -1, bow }));
        }
        let pairs = mesh.periodic_pairs();
        for (slots, curve) in pairs.iter().flatten().zip(0..) {
            lines.extend(slots.iter().flat_map(|&slot| halves(slot)).map(|nodes| Line {
                nodes,
                group: None,
                curve,
                bow: None,
            }));
        }
        let (groups, warnings) = (mesh.patches.clone(), mesh.warnings.clone());
        let mut finer = Mesh::new(RawMesh { nodes, triangles, lines, groups, warnings, ..RawMesh::default() })?;
        for pair in 0..pairs.len() as i64 {
            finer.join(|edge| edge.curve == 2 * pair, |edge| edge.curve == 2 * pair + 1)?;
        }
        Ok(Mesh { axisymmetric: mesh.axisymmetric, ..finer })
    }
}
