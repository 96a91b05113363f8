//! The same points, joined into triangles in other ways.

use super::theory::billig_shock;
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
    recut(&mut raw, layers, sectors / 2, diagonals);
    raw
}

/// Cuts a generator's grid along other diagonals. `mirror` is the number of sectors on the upper side of the nose.
fn recut(raw: &mut RawMesh, layers: usize, mirror: usize, diagonals: Diagonals) {
    for (index, pair) in raw.triangles.chunks_mut(2).enumerate() {
        let (sector, layer) = (index / layers, index % layers);
        let turns = match diagonals {
            Diagonals::Mirrored(upper) => (sector < mirror) == upper,
            Diagonals::Chequered => (sector + layer).is_multiple_of(2),
        };
        let [a, b, c, d] =
            [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| ((sector + j) * (layers + 1) + layer + i) as u32);
        pair.copy_from_slice(&if turns { [[a, b, d], [b, c, d]] } else { [[a, b, c], [a, c, d]] });
    }
}

/// A structured grid over a quarter of a unit nose, whose outer layers follow the bow shock.
#[derive(Clone, Copy)]
pub struct Quarter {
    pub mach: f64,
    pub is_sphere: bool,
    pub wall_edges: usize,
    pub diagonals: Diagonals,
    /// The angle, in degrees, between the wall's normal and the grid lines that leave the wall.
    pub lean: f64,
}

impl Quarter {
    pub fn mesh(self) -> RawMesh {
        // The wall layers fill this fraction of the shock layer, and the even cells reach this multiple of it.
        const EDGE: f64 = 0.25;
        const INFLOW: f64 = 1.4;
        /// The grid lines straighten up over this distance from the wall.
        const LEANING_HEIGHT: f64 = 0.03;
        let ([wall, even], sectors) = ([40, 40], self.wall_edges);
        let layers = wall + even;
        let mut raw = Cylinder { radius: 1.0, outer: [2.0; 2], layers, sectors, growth: 1.0, full: false }.upper_half();
        for (index, node) in raw.nodes.iter_mut().enumerate() {
            let (layer, ray) =
                (index % (layers + 1), 0.5 * PI * (1.0 - (index / (layers + 1)) as f64 / sectors as f64));
            let level = match layer {
                _ if layer <= wall => EDGE * graded(layer, wall, 400.0),
                _ => EDGE + (INFLOW - EDGE) * (layer - wall) as f64 / even as f64,
            };
            let height = level * (billig_shock(self.mach, self.is_sphere, ray) - 1.0);
            // The lean fades out toward the axis and the outflow, which are straight.
            let slope = self.lean.to_radians().tan() * (3.0 * (2.0 * ray).sin()).tanh();
            let (sin, cos) = (ray + slope * LEANING_HEIGHT * (1.0 - (-height / LEANING_HEIGHT).exp())).sin_cos();
            *node = [-(1.0 + height) * cos, (1.0 + height) * sin];
        }
        recut(&mut raw, layers, sectors, self.diagonals);
        raw
    }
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
