//! The same points, joined into triangles in other ways.

use crate::mesh::grid::Cylinder;
use crate::mesh::{Line, Mesh, RawMesh};
use std::f64::consts::PI;

#[derive(Clone, Copy)]
pub enum Diagonals {
    /// The diagonals of each half of the mesh lean one way, toward the nose or away from it.
    Mirrored(bool),
    Chequered,
}

/// Where layer `index` of `count` lies, from 0 to 1, if the last is `stretch` times as thick as the first.
fn graded(index: usize, count: usize, stretch: f64) -> f64 {
    (stretch.powf(index as f64 / count as f64) - 1.0) / (stretch - 1.0)
}

/// A grid like Mesh II round a unit cylinder, whose layers crowd toward the bow shock of Mach 8.
pub fn shock_fitted(diagonals: Diagonals, fineness: usize) -> RawMesh {
    let ([wall, inner, outer], sectors) = ([50, 20, 10].map(|layers| layers * fineness), 60 * fineness);
    let layers = wall + inner + outer;
    let mut raw = Cylinder { radius: 1.0, outer: [2.0; 2], layers, sectors, growth: 1.0, full: false }.mesh();
    for (index, node) in raw.nodes.iter_mut().enumerate() {
        let layer = index % (layers + 1);
        let (sin, cos) = (PI * (0.5 - (index / (layers + 1)) as f64 / sectors as f64)).sin_cos();
        let parabola = |nose: f64, top: f64| 2.0 * nose / (cos + cos.hypot(2.0 * nose * sin / top));
        let (edge, shock, inflow) = (1.15, parabola(1.42, 2.55), parabola(1.8, 3.1));
        let radius = match layer {
            _ if layer <= wall => 1.0 + (edge - 1.0) * graded(layer, wall, 600.0),
            _ if layer <= wall + inner => edge + (shock - edge) * graded(layer - wall, inner, 0.5),
            _ => shock + (inflow - shock) * graded(layer - wall - inner, outer, 9.0),
        };
        *node = [-radius * cos, radius * sin];
    }
    for (index, pair) in raw.triangles.chunks_mut(2).enumerate() {
        let (sector, layer) = (index / layers, index % layers);
        let turns = match diagonals {
            Diagonals::Mirrored(upper) => (sector < sectors / 2) == upper,
            Diagonals::Chequered => (sector + layer).is_multiple_of(2),
        };
        let [a, b, c, d] =
            [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| ((sector + j) * (layers + 1) + layer + i) as u32);
        pair.copy_from_slice(&if turns { [[a, b, d], [b, c, d]] } else { [[a, b, c], [a, c, d]] });
    }
    raw
}

/// A half model with its mirror image in y = 0, where its boundary `axis` lies.
pub fn mirrored(half: &Mesh, axis: &str) -> RawMesh {
    let (mut raw, mut images) = (RawMesh { nodes: half.nodes.clone(), ..RawMesh::default() }, Vec::new());
    for (node, &[x, y]) in half.nodes.iter().enumerate() {
        images.push(if y == 0.0 { node } else { raw.nodes.len() } as u32);
        raw.nodes.extend((y != 0.0).then_some([x, -y]));
    }
    let image = |node: u32| images[node as usize];
    raw.triangles = half.cells.iter().flat_map(|&cell| [cell, cell.map(image)]).collect();
    for edge in half.edges.iter().filter(|edge| half.patches[edge.patch as usize] != axis) {
        let (group, ends) = (Some(raw.group(&half.patches[edge.patch as usize])), half.side_nodes(edge.slot));
        raw.lines.extend([ends, ends.map(image)].map(|nodes| Line { nodes, group, curve: 0, sagitta: None }));
    }
    raw
}
