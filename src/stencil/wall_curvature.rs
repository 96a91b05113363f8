//! What a boundary face's condition needs to know of the true boundary, and of the cell inside it.

use super::{Stencils, in_frame, mirrored};
use crate::mesh::quality::aspect_ratio;
use crate::mesh::wall_curve::{CORNER, turn};
use crate::mesh::{Mesh, THIN, centroid, distance, dot, middle, outward, sub};
use crate::scheme::boundary::wall_curvature::WallCurvature;
use crate::scheme::number::real::Real;

/// A curved edge fades to its chord as its sagitta rises through these fractions of the cell's height. The cells
/// behind a thinner cell follow the chord too, and so does the flow in them.
const SAG: [f64; 2] = [0.25, 0.5];
/// The limit on an edge's sagitta over its length. An edge that would turn by more than 0.8 rad is no parabola.
const LARGEST_SAGITTA: f64 = 0.1;
/// A ghost counts as straight if wall coordinates move it by less than this, in the cell's own frame.
const STRAIGHT: f64 = 0.1;

/// The part of an edge's sagitta that its cell can follow. Wall coordinates take over on a no-slip wall's thin cells.
fn usable_sagitta(mesh: &Mesh, edge: usize, sagitta: f64, is_no_slip: bool) -> f64 {
    let ([a, b], corners) = (mesh.edge_ends(edge), mesh.corners(mesh.edges[edge].slot as usize / 3));
    let (sagitta, sag) =
        (sagitta.clamp(-LARGEST_SAGITTA, LARGEST_SAGITTA), sagitta.abs() * distance(a, b) / mesh.height_at(edge));
    let thinness = if is_no_slip { aspect_ratio(corners).ramp([0.75 * THIN, THIN]) } else { 0.0 };
    sagitta * (1.0 - sag.ramp(SAG)) * (1.0 - thinness)
}

/// For each edge, the sagitta that the scheme gives it and the derivative of its curvature. Both are zero off `walls`.
pub fn curves(mesh: &Mesh, walls: &[usize], is_no_slip: impl Fn(usize) -> bool) -> Vec<[f64; 2]> {
    let sagittas = mesh.sagittas(walls).into_iter().enumerate();
    let mut curves: Vec<[f64; 2]> =
        sagittas.map(|(edge, sagitta)| [usable_sagitta(mesh, edge, sagitta, is_no_slip(edge)), 0.0]).collect();
    for chain in mesh.chains(walls) {
        // An edge takes the minmod of the curvature's slopes at its two ends, so that the end of an arc has none.
        let slopes: Vec<f64> = (0..chain.len())
            .map(|k| {
                let edges = [chain[k], chain[(k + 1) % chain.len()]];
                let [from, to] = edges.map(|edge| mesh.edge_ends(edge));
                let lengths = [from, to].map(|[a, b]| distance(a, b));
                let rise = 8.0 * (curves[edges[0]][0] / lengths[0] - curves[edges[1]][0] / lengths[1]);
                if from[1] == to[0] && turn(from, to).abs() <= CORNER {
                    2.0 * rise / (lengths[0] + lengths[1])
                } else {
                    0.0
                }
            })
            .collect();
        for (k, &edge) in chain.iter().enumerate() {
            let (before, after) = (slopes[(k + chain.len() - 1) % chain.len()], slopes[k]);
            curves[edge][1] = before.min(after).max(0.0) + before.max(after).min(0.0);
        }
    }
    curves
}

impl Stencils<'_> {
    /// An edge's [`WallCurvature`] in scaled units, from its entry in [`curves`].
    pub fn wall_curvature(
        &self,
        edge: usize,
        [sagitta, curvature_slope]: [f64; 2],
        is_solid: bool,
    ) -> WallCurvature<f64> {
        let (slot, ends @ [a, b]) = (self.mesh.edges[edge].slot as usize, self.mesh.edge_ends(edge));
        let ([x, y], apex) = (outward(ends), self.mesh.corners(slot / 3)[(slot + 2) % 3]);
        let pivot = self.pivots.get(&(slot as u32)).map(|&end| dot(sub(ends[end], apex), [-y, x]) * 2.0 / 3.0);
        let offset = if is_solid { dot(sub(apex, middle(ends)), [-y, x]) } else { pivot.unwrap_or(0.0) };
        WallCurvature {
            curvature: -8.0 * sagitta / distance(a, b) * self.unit,
            curvature_slope: curvature_slope * self.unit * self.unit,
            apex: offset / self.unit,
            depth: if is_solid || pivot.is_some() || self.is_straight(slot) {
                self.mesh.height_at(edge) * 2.0 / 3.0 / self.unit
            } else {
                0.0
            },
        }
    }

    /// Whether the ghost beyond a slot lies along the normal. In a thin layer on a curved wall it follows the layer.
    fn is_straight(&self, slot: usize) -> bool {
        let ghost = |corners| centroid(in_frame(corners, mirrored(corners, slot % 3)));
        let flat = self.walls.straighten(self.mesh, std::iter::once(slot / 3));
        flat.is_none_or(|flat| distance(ghost(flat[0]), ghost(self.mesh.corners(slot / 3))) < STRAIGHT)
    }
}
