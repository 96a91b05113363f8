//! The geometry and HWENO matrices of cells and faces, computed once in f64.

mod fit;
pub mod pivot;
mod shear;
pub mod wall;
pub mod wall_curvature;

use crate::mesh;
use crate::mesh::{Mesh, Point, centroid, cross, distance, dot, middle, outward, scaled, signed_area, sub};
use crate::scheme::axisymmetric::Annulus;
use crate::scheme::flux::curved_face::FaceLayer;
use crate::scheme::flux::face::Face;
use crate::scheme::frame::Normal;
use crate::scheme::reconstruction::fit::{CubicFit, Fit};
use crate::scheme::reconstruction::polynomial::{SIDE_LENGTH, Shape, Side};
use fit::{Placed, inverse};
use nalgebra::{Matrix2, Vector2};
use pivot::Pivots;
use shear::Unshearing;
use wall::WallFrame;

pub struct Stencils<'a> {
    pub mesh: &'a Mesh,
    pub walls: &'a WallFrame,
    pub pivots: &'a Pivots,
    /// The user's length that the solver takes as 1.
    pub unit: f64,
}

/// The matrix whose columns are the sides from a triangle's first corner.
fn spans([a, b, c]: [Point; 3]) -> Matrix2<f64> {
    Matrix2::from_columns(&[Vector2::from(sub(b, a)), Vector2::from(sub(c, a))])
}

/// The corners of every cell in its own frame.
fn own_corners() -> [Point; 3] {
    let (x, y) = (2f64.sqrt(), 6f64.sqrt());
    [[x, -y], [x, y], [-2.0 * x, 0.0]]
}

/// The image of `corners`, relative to `base`, under the map that takes `base` to the cell's frame.
fn in_frame(base: [Point; 3], corners: [Point; 3]) -> [Point; 3] {
    let map = spans(own_corners()) * inverse(spans(base));
    corners.map(|corner| mesh::add(own_corners()[0], (map * Vector2::from(sub(corner, base[0]))).into()))
}

/// The mirror image of a triangle in one of its sides.
fn mirrored(corners: [Point; 3], side: usize) -> [Point; 3] {
    let (a, b, apex) = (corners[side], corners[(side + 1) % 3], corners[(side + 2) % 3]);
    let height = cross(sub(b, a), sub(apex, a)) / distance(a, b);
    [b, a, mesh::add(apex, scaled(outward([a, b]), 2.0 * height))]
}

/// A triangle of a cell's stencil, placed next to the cell even across a periodic side.
#[derive(Clone, Copy)]
struct Member {
    corners: [Point; 3],
    /// The slot through which the triangle was entered, or for a ghost the boundary slot that it mirrors.
    slot: u32,
    is_ghost: bool,
}

impl Stencils<'_> {
    pub fn shape(&self, cell: usize) -> Shape<f64> {
        let corners = self.mesh.corners(cell);
        let area = signed_area(corners);
        let sides = std::array::from_fn(|k| {
            let ends = [corners[k], corners[(k + 1) % 3]];
            let (length, [x, y]) = (distance(ends[0], ends[1]), outward(ends));
            let offset = dot(sub(corners[(k + 2) % 3], middle(ends)), [-y, x]);
            Side {
                normal: Normal { x, y },
                length: length / self.unit,
                skew: offset * SIDE_LENGTH / (2.0 * area) * self.unit,
            }
        });
        Shape { sides, inverse_area: self.inverse_area(cell), size: self.mesh.size(cell) / self.unit }
    }

    pub fn inverse_area(&self, cell: usize) -> f64 {
        self.unit * self.unit / self.mesh.area(cell)
    }

    pub fn annulus(&self, cell: usize) -> Option<Annulus<f64>> {
        let [a, b, c] = self.mesh.radii(cell)?;
        let radius = (a + b + c) / 3.0;
        Some(Annulus {
            radius_ratios: [a + b, b + c, c + a].map(|sum| 0.5 * sum / radius),
            inverse_radius: self.unit / radius,
        })
    }

    /// The smallest size among a cell and its neighbours: its waves enter them all.
    pub fn step_size(&self, cell: usize) -> f64 {
        self.mesh
            .real_neighbours(cell)
            .into_iter()
            .map(|other| self.mesh.size(other as usize))
            .fold(self.mesh.size(cell), f64::min)
            / self.unit
    }

    /// The face whose left side is this slot.
    pub fn face(&self, slot: u32) -> Face<f64> {
        let (ends, link) = (self.mesh.side(slot), self.mesh.link(slot));
        let (length, [x, y]) = (distance(ends[0], ends[1]), outward(ends));
        let beyond = if self.mesh.edge_at(link).is_some() { 0.0 } else { self.mesh.area(link as usize / 3) };
        let inverse_distance = 1.5 * length / (self.mesh.area(slot as usize / 3) + beyond) * self.unit;
        Face { normal: Normal { x, y }, length: length / self.unit, inverse_distance }
    }

    /// How the inner face whose left side is this slot lies to the nearest wall.
    pub fn face_layer(&self, slot: u32) -> FaceLayer<f64> {
        let Some([first, second]) = self.walls.normals_under(self.mesh.side_nodes(slot)) else {
            return FaceLayer { curvature: 0.0, along_wall: Normal { x: 1.0, y: 0.0 }, windward: 0.0 };
        };
        let is_straightened = |slot: u32| {
            let stencil = std::iter::once(slot / 3).chain(self.mesh.real_neighbours(slot as usize / 3));
            self.walls.straighten(self.mesh, stencil.map(|cell| cell as usize)).is_some()
        };
        // A face that was curved for only one of its two cells would be unstable.
        let in_layer = is_straightened(slot) && is_straightened(self.mesh.link(slot));
        let (ends @ [a, b], angle) = (self.mesh.side(slot), |from, to| cross(from, to).atan2(dot(from, to)));
        // Midway between two walls the normals cancel, and so does the weight of the mixing.
        let normal = middle([first, second]);
        let (sin, cos) = angle(outward(ends), normal).sin_cos();
        FaceLayer {
            curvature: if in_layer { -angle(first, second) / distance(a, b) * self.unit } else { 0.0 },
            along_wall: Normal { x: sin, y: -cos },
            windward: self.walls.stream.map_or(0.0, |stream| dot(stream, normal).min(0.0).powi(2)),
        }
    }

    /// The corners of the ghost beyond a boundary `slot`, whose own triangle lies at `corners`.
    fn ghost(&self, corners: [Point; 3], slot: u32) -> [Point; 3] {
        let side = slot as usize % 3;
        let [b, a, image] = mirrored(corners, side);
        let through = |&end: &usize| mesh::between(corners[(side + 2) % 3], [a, b][end], 2.0);
        [b, a, self.pivots.get(&slot).map_or(image, through)]
    }

    /// The triangle across `slot`, whose own triangle lies at `corners`.
    fn across(&self, slot: u32, corners: [Point; 3]) -> Member {
        let link = self.mesh.link(slot);
        if self.mesh.edge_at(link).is_some() {
            return Member { corners: self.ghost(corners, slot), slot, is_ghost: true };
        }
        Member { corners: self.mesh.adjoining(slot, corners), slot: link, is_ghost: false }
    }

    /// Places a stencil in the cell's frame: the cell, its neighbours and, if `wide` and none is a ghost, theirs.
    fn place(&self, cell: usize, wide: bool) -> Vec<Placed> {
        let origin = centroid(self.mesh.corners(cell));
        let own = self.mesh.corners(cell).map(|corner| sub(corner, origin));
        let mut members = vec![Member { corners: own, slot: 3 * cell as u32, is_ghost: false }];
        members.extend((0..3).map(|side| self.across(3 * cell as u32 + side, own)));
        if wide && !members.iter().any(|member| member.is_ghost) {
            for Member { corners, slot, .. } in [members[1], members[2], members[3]] {
                members.extend([1, 2].map(|turn| self.across(slot - slot % 3 + (slot + turn) % 3, corners)));
            }
        }
        let straightened = self.walls.straighten(self.mesh, members.iter().map(|member| member.slot as usize / 3));
        let framed = |index: usize| match (&straightened, members[index]) {
            // Mirrored in x and y, a ghost at the end of a thin layer would lie in another layer.
            (Some(flat), Member { is_ghost: true, slot, .. }) => in_frame(flat[0], self.ghost(flat[index], slot)),
            (Some(flat), _) => in_frame(flat[0], flat[index]),
            (None, member) => in_frame(own, member.corners),
        };
        let is_thin = self.mesh.is_thin(cell);
        let shears = [0, 1, 2].map(|side| is_thin.then(|| Unshearing::new(side, framed(1 + side))).flatten());
        let place = |(index, member): (usize, &Member)| {
            // A member of the outer stencil moves with the neighbour that it adjoins.
            let shear = match index {
                0 => None,
                1..4 => shears[index - 1],
                _ => shears[(index - 4) / 2],
            };
            let corners = shear.map_or(framed(index), |shear| shear.apply(framed(index)));
            // A slope in x and y becomes one in the cell's frame through the triangle's own affine map.
            let to_frame = (spans(member.corners) * inverse(spans(corners))).transpose() / self.unit;
            Placed::new(corners, to_frame)
        };
        let mut placed: Vec<Placed> = members.iter().enumerate().map(place).collect();
        if self.mesh.axisymmetric {
            fit::weigh(&mut placed, |index| {
                let Member { slot, is_ghost, .. } = members[index];
                let (radii, side) = (self.mesh.corners(slot as usize / 3).map(|[_, y]| y), slot as usize % 3);
                // A ghost's average mirrors its cell's, weights and all.
                if is_ghost { [1, 0, 2].map(|turn| radii[(side + turn) % 3]) } else { radii }
            });
        }
        placed
    }

    pub fn fit(&self, cell: usize) -> Fit<f64> {
        let members = self.place(cell, false);
        Fit { linear: fit::linear(&members), quadratic: fit::quadratic(&members) }
    }

    /// The map to the cubic terms. It is zero in a cell on a boundary, which keeps its quadratic.
    pub fn cubic_fit(&self, cell: usize) -> CubicFit<f64> {
        fit::cubic(&self.place(cell, true)).unwrap_or_default()
    }
}
