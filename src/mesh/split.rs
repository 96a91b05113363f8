//! Refining a mesh by halving its cells' sides.
//!
//! A cell that has any side halved has its longest halved too, which keeps the angles bounded (Rivara, Int. J. Numer.
//! Meth. Eng. 20, 1984). A thin cell has both its long sides halved, and a wall's layers split together or not at all.

use super::{Line, Mesh, Point, RawMesh, add, distance, middle, outward, scaled, signed_area};
use crate::error::Result;
use std::collections::{HashMap, VecDeque};

/// The sides to halve.
pub struct Marks<'a> {
    mesh: &'a Mesh,
    /// Whether each cell is in a layer.
    layers: &'a [bool],
    slots: Vec<bool>,
    count: usize,
}

/// For each slot, how far its side's middle moves, and the wall edge whose curvature moves it.
type Shifts = HashMap<u32, (Point, usize)>;

fn slots_of(cell: usize) -> [u32; 3] {
    [0, 1, 2].map(|side| 3 * cell as u32 + side)
}

impl Mesh {
    /// Whether each cell is thin, and joined by thin cells to one of these edges.
    pub fn layers(&self, walls: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut pending: Vec<usize> = walls.map(|edge| self.edges[edge].slot as usize / 3).collect();
        let mut layers = vec![false; self.cells.len()];
        while let Some(cell) = pending.pop() {
            if self.is_thin(cell) && !std::mem::replace(&mut layers[cell], true) {
                pending.extend(self.real_neighbours(cell).map(|other| other as usize));
            }
        }
        layers
    }

    /// The longer of the two other sides of the slot's cell.
    fn longer_side(&self, slot: u32) -> u32 {
        let [a, b] = [1, 2].map(|turn| slot - slot % 3 + (slot + turn) % 3);
        let [first, second] = [a, b].map(|slot| self.side(slot)).map(|[from, to]| distance(from, to));
        if first > second { a } else { b }
    }
}

impl<'a> Marks<'a> {
    pub fn new(mesh: &'a Mesh, layers: &'a [bool], splits_layers: bool) -> Marks<'a> {
        let mut marks = Marks { mesh, layers, slots: vec![false; 3 * mesh.cells.len()], count: 0 };
        // The faces of a thin wall that is one edge long share both nodes, and would close up again.
        let ends: HashMap<[u32; 2], u32> =
            mesh.edges.iter().map(|edge| (mesh.side_nodes(edge.slot), edge.slot)).collect();
        let faces = ends.keys().filter_map(|&[a, b]| ends.get(&[b, a]).copied());
        let in_layers = (0..layers.len()).filter(|&cell| splits_layers && layers[cell]).flat_map(slots_of);
        marks.spread(faces.chain(in_layers).collect(), true);
        marks
    }

    /// Marks all the sides of a cell, unless that would reach into layers that are to stay whole.
    pub fn add(&mut self, cell: usize) {
        self.spread(slots_of(cell).to_vec(), false);
    }

    fn spread(&mut self, mut pending: Vec<u32>, may_enter_layers: bool) {
        let (mesh, mut added) = (self.mesh, Vec::new());
        while let Some(slot) = pending.pop() {
            let (cell, link) = (slot as usize / 3, mesh.link(slot));
            if std::mem::replace(&mut self.slots[slot as usize], true) {
                continue;
            }
            added.push(slot);
            if self.layers[cell] && !may_enter_layers {
                return added.into_iter().for_each(|slot| self.slots[slot as usize] = false);
            }
            let (longest, _) = mesh.longest_side(cell);
            pending.extend(mesh.edge_at(link).is_none().then_some(link).into_iter().chain([longest]));
            pending.extend(mesh.is_thin(cell).then(|| mesh.longer_side(longest)));
        }
        self.count += added.len();
    }

    /// How many cells the split mesh will have.
    pub fn cells(&self) -> usize {
        self.mesh.cells.len() + self.count
    }

    /// The shifts that put a wall's new nodes onto its curve. The new nodes in the layers above move with them.
    fn shifts(&self, sagittas: &[f64]) -> Shifts {
        let (mesh, mut shifts) = (self.mesh, Shifts::new());
        let mut pending: VecDeque<_> = (mesh.edges.iter().zip(sagittas).enumerate())
            .filter(|(_, (edge, sagitta))| self.slots[edge.slot as usize] && **sagitta != 0.0)
            .map(|(index, (edge, sagitta))| (edge.slot, mesh.edge_ends(index), sagitta, index))
            .map(|(slot, ends @ [a, b], sagitta, index)| {
                (slot, (scaled(outward(ends), sagitta * distance(a, b)), index))
            })
            .collect();
        while let Some((slot, shift)) = pending.pop_front() {
            shifts.entry(slot).or_insert(shift);
            let across = mesh.is_thin(slot as usize / 3).then(|| mesh.longer_side(slot));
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

    /// All the split mesh's nodes, and the index of the new one on each marked slot.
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

    /// Splits the mesh, given its boundary edges' `sagittas`. An edge stays straight if its curve would crush a cell.
    pub fn split(&self, sagittas: &[f64]) -> Result<Mesh> {
        let (mesh, mut sagittas) = (self.mesh, sagittas.to_vec());
        let (nodes, middles) = loop {
            let shifts = self.shifts(&sagittas);
            let (nodes, middles) = self.nodes(&shifts);
            let is_crushed = |cell: usize| {
                let area = |child: [u32; 3]| signed_area(child.map(|node| nodes[node as usize]));
                self.children(cell, &middles).into_iter().any(|child| area(child) < 0.1 * mesh.area(cell))
            };
            let crushing = shifts.iter().filter(|(slot, _)| is_crushed(**slot as usize / 3));
            if crushing.map(|(_, &(_, edge))| sagittas[edge] = 0.0).count() == 0 {
                break (nodes, middles);
            }
        };
        let triangles = (0..mesh.cells.len()).flat_map(|cell| self.children(cell, &middles)).collect();
        let halves = |slot: u32| {
            let [a, b] = mesh.side_nodes(slot);
            middles[slot as usize].map_or(vec![[a, b]], |middle| vec![[a, middle], [middle, b]])
        };
        let mut lines = Vec::new();
        for (edge, sagitta) in mesh.edges.iter().zip(sagittas) {
            let parts = halves(edge.slot);
            let sagitta = Some(sagitta / parts.len() as f64);
            lines.extend(parts.into_iter().map(|nodes| Line { nodes, group: Some(edge.patch), curve: -1, sagitta }));
        }
        let pairs = mesh.periodic_pairs();
        for (slots, curve) in pairs.iter().flatten().zip(0..) {
            lines.extend(slots.iter().flat_map(|&slot| halves(slot)).map(|nodes| Line {
                nodes,
                group: None,
                curve,
                sagitta: None,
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
