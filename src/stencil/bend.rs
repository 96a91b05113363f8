//! What a boundary face's condition needs to know of the true boundary, and of the cell inside it.

use super::{Stencils, in_frame, mirrored};
use crate::mesh::bow::{CORNER, turn};
use crate::mesh::quality::aspect_ratio;
use crate::mesh::{Mesh, THIN, centroid, distance, dot, middle, outward, sub};
use crate::scheme::bend::Bend;
use crate::scheme::real::Real;

/// A curve fades to its chord as its sag rises through these shares of the cell's height. The cells behind a
/// thinner one follow the chord too, so the flow in them does.
const SAG: [f64; 2] = [0.25, 0.5];
/// An edge that would turn by more than 0.8 is no parabola.
const LARGEST_BOW: f64 = 0.1;
/// In the cell's own frame, wall coordinates may move a ghost by this and still count as straight.
const STRAIGHT: f64 = 0.1;

/// The part of an edge's bow that its cell can follow. Wall coordinates take over on a no-slip wall's thin cells.
fn usable_bow(mesh: &Mesh, edge: usize, bow: f64, is_no_slip: bool) -> f64 {
    let ([a, b], corners) = (mesh.edge_ends(edge), mesh.corners(mesh.edges[edge].slot as usize / 3));
    let (bow, sag) = (bow.clamp(-LARGEST_BOW, LARGEST_BOW), bow.abs() * distance(a, b) / mesh.height_at(edge));
    let thinness = if is_no_slip { aspect_ratio(corners).ramp([0.75 * THIN, THIN]) } else { 0.0 };
    bow * (1.0 - sag.ramp(SAG)) * (1.0 - thinness)
}

/// For each edge, the bow that the scheme gives it and the derivative of its curvature. Only `walls` have any.
pub fn curves(mesh: &Mesh, walls: &[usize], is_no_slip: impl Fn(usize) -> bool) -> Vec<[f64; 2]> {
    let bows = mesh.bows(walls).into_iter().enumerate();
    let mut curves: Vec<[f64; 2]> =
        bows.map(|(edge, bow)| [usable_bow(mesh, edge, bow, is_no_slip(edge)), 0.0]).collect();
    for chain in mesh.chains(walls) {
        // The gentler of the slopes on its two sides, so that the end of an arc has none.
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
    /// `bow` is the edge's, with the derivative of its curvature.
    pub fn bend(&self, edge: usize, [bow, curvature_slope]: [f64; 2], is_solid: bool) -> Bend<f64> {
        let (slot, ends @ [a, b]) = (self.mesh.edges[edge].slot as usize, self.mesh.edge_ends(edge));
        let ([x, y], apex) = (outward(ends), self.mesh.corners(slot / 3)[(slot + 2) % 3]);
        let pivot = self.pivots.get(&(slot as u32)).map(|&end| dot(sub(ends[end], apex), [-y, x]) * 2.0 / 3.0);
        let offset = if is_solid { dot(sub(apex, middle(ends)), [-y, x]) } else { pivot.unwrap_or(0.0) };
        Bend {
            curvature: -8.0 * bow / distance(a, b) * self.unit,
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
