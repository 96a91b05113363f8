//! Filling a block's rows of geometry.

use super::levels::LevelGeometry;
use super::lines::LineGeometry;
use super::records::*;
use super::tables::Tables;
use super::{GROUP, Layout, Scalar, cell_rows};
use crate::mesh::blocks::{Block, second_neighbours};
use crate::problem::Problem;
use crate::twin::rows::Record;
use rayon::prelude::*;
use std::array::from_fn;

struct Packer<'a, L> {
    problem: &'a Problem,
    /// Maps a record's global number to its number in the block.
    local: L,
}

impl<L: Fn(u32) -> u32> Packer<'_, L> {
    fn cell_side(&self, slot: u32) -> CellSide {
        CellSide { cell: (self.local)(slot / 3), side: slot % 3 }
    }

    fn cell(&self, cell: usize, faces: SideFaces) -> CellGeometry {
        let (problem, stencils) = (self.problem, self.problem.stencils());
        let (links, shape, fit) = (problem.mesh.links[cell], stencils.shape(cell), stencils.fit(cell));
        let side_kinds = SideKinds {
            is_no_slip: links.map(|link| problem.is_no_slip(link)),
            is_solid: links.map(|link| problem.is_solid(link)),
            is_boundary: links.map(|link| problem.mesh.edge_at(link).is_some()),
            is_on_wall: problem.is_on_wall(cell),
        };
        let [a, b, c, d, quadratic_corner] = fit.quadratic.terms.map(|term| term[4]);
        CellGeometry {
            sides: shape.sides,
            links: CellLinks { neighbours: links.map(|link| (self.local)(link / 3)), side_kinds },
            faces: CellFaces { faces, inverse_area: shape.inverse_area },
            linear_map: fit.linear,
            null_space_map: bytemuck::cast(fit.quadratic.null_space),
            quadratic_map: fit.quadratic.terms.map(|[a, b, c, d, _]| [a, b, c, d]),
            quadratic_column: [a, b, c, d],
            measures: CellMeasures {
                quadratic_corner,
                inverse_area: shape.inverse_area,
                size: shape.size,
                step_size: stencils.step_size(cell),
            },
        }
    }

    fn cubic(&self, cell: usize) -> CubicGeometry {
        let (outer_stencil, fit) =
            (second_neighbours(&self.problem.mesh, cell).map(&self.local), self.problem.stencils().cubic_fit(cell));
        CubicGeometry {
            outer_stencil: from_fn(|half| OuterHalf { members: from_fn(|k| outer_stencil[3 * half + k]) }),
            highest_map: from_fn(|datum| fit.highest.map(|map| map[datum])),
            correction_map: fit.correction,
        }
    }

    fn face(&self, slots: [u32; 2]) -> FaceGeometry {
        let [left_inverse_area, right_inverse_area] =
            slots.map(|slot| self.problem.stencils().inverse_area(slot as usize / 3));
        let [left, right] = slots.map(|slot| self.cell_side(slot));
        let layer = self.problem.stencils().face_layer(slots[0]);
        FaceGeometry { links: FaceLinks { left, right, left_inverse_area, right_inverse_area }, layer }
    }

    fn edge(&self, edge: usize) -> EdgeGeometry {
        let (problem, stencils) = (self.problem, self.problem.stencils());
        let (slot, patch_index) = (problem.mesh.edges[edge].slot, problem.mesh.edges[edge].patch);
        let (shape, [first, second]) = (stencils.shape(slot as usize / 3), problem.gauss_points(edge));
        EdgeGeometry {
            face: stencils.face(slot),
            cell: EdgeCell { inside: self.cell_side(slot), inverse_area: shape.inverse_area, size: shape.size },
            boundary: EdgeBoundary { patch_index, kind: problem.boundary(edge).kind() as u32 },
            data: problem.boundary_rows(edge, 0.0),
            points: GaussPoints { first, second },
            induced_velocity: bytemuck::cast(problem.induced_velocity(edge)),
            wall_curvature: problem.wall_curvature(edge),
        }
    }

    /// The three faces of each reconstructed cell.
    fn faces_of_cells(&self, block: &Block, faces: &[[u32; 2]]) -> Vec<SideFaces> {
        let inner =
            faces.iter().zip(0..).flat_map(|(&[left, right], index)| [(left, index, false), (right, index, true)]);
        let edges = block
            .edges
            .clone()
            .zip(faces.len() as u32..)
            .map(|(edge, index)| (self.problem.mesh.edges[edge].slot, index, false));
        let mut found = vec![SideFaces::default(); block.reconstructed()];
        for (slot, index, is_on_right) in inner.chain(edges) {
            let CellSide { cell, side } = self.cell_side(slot);
            found[cell as usize].index[side as usize] = index;
            found[cell as usize].is_on_right[side as usize] = is_on_right;
        }
        found
    }
}

/// The first row of every item, then the second of every item, and so on.
fn by_rows<T: Record>(items: impl Iterator<Item = T>) -> impl Iterator<Item = [f64; 4]> {
    let rows: Vec<[f64; 4]> = items.flat_map(|item| item.pack()).collect();
    let count = rows.len() / T::ROWS;
    (0..rows.len()).map(move |index| rows[index % count * T::ROWS + index / count])
}

pub fn geometry<S: Scalar>(
    problem: &Problem,
    block: &Block,
    layout: &Layout,
    lines: LineGeometry,
    levels: LevelGeometry,
) -> Vec<[S; 4]> {
    let (packer, faces) = (Packer { problem, local: block.local_numbers() }, block.faces(&problem.mesh));
    let faces_of = packer.faces_of_cells(block, &faces);
    let mut geometry = vec![[S::zeroed(); 4]; layout.rows()[0]];
    let (cell_part, rest) = geometry.split_at_mut(layout.face_geometry as usize);
    cell_part.par_chunks_mut(GROUP * cell_rows(problem)).enumerate().for_each(|(index, group)| {
        for record in (index * GROUP..block.reconstructed()).take(GROUP) {
            let cell = block.global(record);
            let cubic = (problem.settings.order == 4).then(|| packer.cubic(cell).pack());
            let annular = problem.stencils().annulus(cell).map(|annulus| AxisGeometry { annulus }.pack());
            let rows =
                [Some(packer.cell(cell, faces_of[record]).pack()), cubic, annular].into_iter().flatten().flatten();
            let places = group.iter_mut().skip(record % GROUP).step_by(GROUP);
            places.zip(rows).for_each(|(place, row)| *place = row.map(S::narrow));
        }
    });

    let halo = |record: u32, halo_buffer_place: u32| HaloGeometry { link: HaloLink { record, halo_buffer_place } };
    let tables = Tables::new(problem);
    let others = by_rows(faces.into_iter().map(|slots| packer.face(slots)))
        .take((layout.edge_geometry - layout.face_geometry) as usize)
        .chain(by_rows(block.edges.clone().map(|edge| packer.edge(edge))))
        .chain(tables.edge_rows(block.edges.clone()))
        .chain(tables.time_rows())
        .chain(by_rows(block.imports.iter().map(|&[record, place]| halo(record, place))))
        .chain(by_rows(
            block.exports.iter().zip(block.halo_buffer_start as u32..).map(|(&record, place)| halo(record, place)),
        ))
        .chain(by_rows(lines.members.into_iter()))
        .chain(by_rows(lines.colours.into_iter().chain(levels.colours)))
        .chain(by_rows(levels.aggregates.into_iter()))
        .chain(levels.facets.iter().flat_map(Record::pack))
        .chain(by_rows(levels.pieces.into_iter()));
    rest.iter_mut().zip(others).for_each(|(place, row)| *place = row.map(S::narrow));
    geometry
}
