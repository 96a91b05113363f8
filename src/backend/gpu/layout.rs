//! A block's buffers as `shaders/kernels/buffers.wgsl` reads them.
//!
//! Indices travel in the rows as real numbers, so that one read brings them with their geometry.
//! A binding holds at most [`MAX_BINDING_BYTES`], which keeps a block's indices exact in f32.

use crate::backend::MAX_BATCH;
use crate::mesh::blocks::{Block, second_neighbours};
use crate::problem::Problem;
use crate::scheme::cell::RING_DATA;
use crate::scheme::polynomial::{CUBIC_TERMS, QUADRATIC_TERMS};
use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;

pub const WORKGROUP: usize = 64;
/// Cells lie in groups of this many, row by row, so that a row of a group fills a GPU's cache line.
pub const GROUP: usize = 8;
/// The most workgroups that share the search for the time step.
pub const RATE_GROUPS: usize = 512;

pub const MAX_BINDING_BYTES: u64 = 1 << 30;

/// A cell's geometry rows: three sides, then these.
pub const NEIGHBOURS_ROW: usize = 3;
pub const FACES_ROW: usize = 4;
pub const LINEAR_ROW: usize = 5;
pub const AMOUNTS_ROW: usize = 8;
pub const TERMS_ROW: usize = 12;
pub const MEASURES_ROW: usize = 18;
pub const RING_ROW: usize = 19;
pub const CUBIC_ROW: usize = 21;
const CUBIC_END: usize = CUBIC_ROW + RING_DATA + QUADRATIC_TERMS;
const EDGE_ROWS: usize = 5;
pub const NO_FAILURE: u32 = u32::MAX;

pub trait Scalar: Pod + Send + Sync + Into<f64> {
    fn narrow(value: f64) -> Self;
}

impl Scalar for f32 {
    fn narrow(value: f64) -> f32 {
        value as f32
    }
}

impl Scalar for f64 {
    fn narrow(value: f64) -> f64 {
        value
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Layout {
    pub owned: u32,
    pub reconstructed: u32,
    pub records: u32,
    pub faces: u32,
    pub edges: u32,
    pub imports: u32,
    pub exports: u32,
    pub first_cell: u32,
    pub mailbox_start: u32,
    pub mailbox_len: u32,
    pub face_geometry: u32,
    pub edge_geometry: u32,
    pub import_geometry: u32,
    pub export_geometry: u32,
    pub transfers: u32,
}

/// The shader's `Control`, without the `rates` at its end, which stay on the device.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub struct Control<S> {
    pub start: S,
    pub span: S,
    pub elapsed: S,
    pub dt: S,
    pub rate: S,
    pub current: u32,
    pub steps: u32,
    pub wanted: u32,
    pub stepping: u32,
    pub last: u32,
    pub reached: u32,
    pub failure: [u32; 2],
    pub flattened: u32,
    pub limited: u32,
    pub log: [S; MAX_BATCH as usize],
}

pub fn cell_rows(problem: &Problem) -> usize {
    if problem.settings.order == 4 { CUBIC_END } else { RING_ROW }
}

pub fn terms(problem: &Problem) -> usize {
    if problem.settings.order == 4 { CUBIC_TERMS } else { QUADRATIC_TERMS }
}

impl Layout {
    pub fn new(problem: &Problem, block: &Block, mailbox_len: usize) -> Layout {
        let (cells, faces, edges) = (block.reconstructed(), block.faces(&problem.mesh).len(), block.edges.len());
        let padded = cells.next_multiple_of(GROUP);
        let face_geometry = cell_rows(problem) * padded;
        let import_geometry = face_geometry + faces + EDGE_ROWS * edges;
        Layout {
            owned: block.owned() as u32,
            reconstructed: cells as u32,
            records: block.records() as u32,
            faces: faces as u32,
            edges: edges as u32,
            imports: block.imports.len() as u32,
            exports: block.exports.len() as u32,
            first_cell: block.cells.start as u32,
            mailbox_start: block.mailbox_start as u32,
            mailbox_len: mailbox_len as u32,
            face_geometry: face_geometry as u32,
            edge_geometry: (face_geometry + faces) as u32,
            import_geometry: import_geometry as u32,
            export_geometry: (import_geometry + block.imports.len()) as u32,
            transfers: (3 * terms(problem) * padded) as u32,
        }
    }

    fn all_faces(&self) -> usize {
        (self.faces + self.edges) as usize
    }

    /// The lengths of `geometry`, `state` and `work`, in rows of four numbers.
    pub fn rows(&self) -> [usize; 3] {
        let work = 2 * (self.reconstructed as usize + self.all_faces());
        [(self.export_geometry + self.exports) as usize, 8 * self.records as usize, work]
    }

    pub fn scratch_rows(&self) -> usize {
        self.transfers as usize + 2 * self.all_faces()
    }

    /// The rows that a step at order 3 or 4 moves in calm flow, counting each once for each kernel that uses it.
    pub fn rows_moved(&self) -> usize {
        let (cells, faces) = (self.reconstructed as usize, self.all_faces());
        let polynomials = self.transfers as usize / 3;
        // Rows of geometry, of state, then of work. A calm cell skips its three linear maps and its row of faces.
        let reconstruct = self.face_geometry as usize - 4 * cells + (4 + 1) * cells + polynomials;
        let evolve = (3 + 1 + 2) * cells + polynomials + (1 + 2 + 2) * faces;
        let update = (4 + 5 + 1) * cells + 2 * faces;
        // The low-order update, the middle of the step at the faces, and the search for the time step.
        let once = (1 + 1 + 3) * cells;
        2 * (reconstruct + evolve + update) + once
    }
}

/// Makes a block's rows of geometry.
struct Packer<'a, L> {
    problem: &'a Problem,
    /// From a global number to a record.
    local: L,
}

impl<L: Fn(u32) -> u32> Packer<'_, L> {
    fn slot(&self, slot: u32) -> f64 {
        f64::from(4 * (self.local)(slot / 3) + slot % 3)
    }

    fn cell(&self, cell: usize, faces: [u32; 3]) -> Vec<[f64; 4]> {
        let (problem, stencils) = (self.problem, self.problem.stencils());
        let (mesh, shape, fit) = (&*problem.mesh, stencils.shape(cell), stencils.fit(cell));
        let with_last = |[a, b, c]: [u32; 3], last: f64| [a.into(), b.into(), c.into(), last];
        let flags = |link: u32| u32::from(problem.is_no_slip(link)) | u32::from(mesh.edge_at(link).is_some()) << 3;
        let walls: u32 = (0..3).map(|side| flags(mesh.links[cell][side]) << side).sum();
        let last_column = fit.quadratic.terms.map(|term| term[4]);

        let mut rows = shape.sides.map(|side| [side.normal.x, side.normal.y, side.length, side.skew]).to_vec();
        rows.push(with_last(mesh.links[cell].map(|link| (self.local)(link / 3)), walls.into()));
        rows.push(with_last(faces, shape.inverse_area));
        rows.extend(fit.linear);
        rows.extend(fit.quadratic.amounts.as_flattened().as_chunks().0);
        rows.extend(fit.quadratic.terms.map(|[a, b, c, d, _]| [a, b, c, d]));
        rows.extend(last_column.first_chunk());
        rows.push([last_column[4], shape.inverse_area, shape.size, stencils.step_size(cell)]);
        if problem.settings.order == 4 {
            let (ring, step) = (second_neighbours(mesh, cell).map(&self.local), stencils.cubic_step(cell));
            rows.extend(ring.as_chunks().0.iter().map(|&records| with_last(records, 0.0)));
            rows.extend((0..RING_DATA).map(|datum| step.highest.map(|map| map[datum])).chain(step.correction));
        }
        assert_eq!(rows.len(), cell_rows(problem));
        rows
    }

    fn face(&self, slots: [u32; 2]) -> [f64; 4] {
        let [left, right] = slots.map(|slot| self.problem.stencils().inverse_area(slot as usize / 3));
        [self.slot(slots[0]), self.slot(slots[1]), left, right]
    }

    fn edge(&self, edge: usize) -> [[f64; 4]; EDGE_ROWS] {
        let (problem, stencils) = (self.problem, self.problem.stencils());
        let (slot, patch) = (problem.mesh.edges[edge].slot, problem.mesh.edges[edge].patch);
        let (face, shape) = (stencils.face(slot), stencils.shape(slot as usize / 3));
        let ([first, second], [a, b]) = (problem.given(edge, 0.0), problem.gauss_points(edge));
        [
            [face.normal.x, face.normal.y, face.length, face.inverse_distance],
            first.to_array(),
            second.to_array(),
            [a[0], a[1], b[0], b[1]],
            [self.slot(slot), (8 * patch + problem.boundary(edge).kind as u32).into(), shape.inverse_area, shape.size],
        ]
    }

    /// For each side of each reconstructed cell: twice its face, plus one if the cell is on the right.
    fn faces_of_cells(&self, block: &Block, faces: &[[u32; 2]]) -> Vec<[u32; 3]> {
        let inner = faces.as_flattened().iter().copied().zip(0..);
        let edges = block.edges.clone().map(|edge| self.problem.mesh.edges[edge].slot);
        let mut found = vec![[0; 3]; block.reconstructed()];
        for (slot, place) in inner.chain(edges.zip((2 * faces.len() as u32..).step_by(2))) {
            found[(self.local)(slot / 3) as usize][slot as usize % 3] = place;
        }
        found
    }
}

pub fn geometry<S: Scalar>(problem: &Problem, block: &Block, layout: &Layout) -> Vec<[S; 4]> {
    let (packer, faces) = (Packer { problem, local: block.local_numbers() }, block.faces(&problem.mesh));
    let faces_of = packer.faces_of_cells(block, &faces);
    let mut geometry = vec![[S::zeroed(); 4]; layout.rows()[0]];
    let (cell_part, rest) = geometry.split_at_mut(layout.face_geometry as usize);
    cell_part.par_chunks_mut(GROUP * cell_rows(problem)).enumerate().for_each(|(index, group)| {
        for record in (index * GROUP..block.reconstructed()).take(GROUP) {
            let places = group.iter_mut().skip(record % GROUP).step_by(GROUP);
            places
                .zip(packer.cell(block.global(record), faces_of[record]))
                .for_each(|(place, row)| *place = row.map(S::narrow));
        }
    });

    let edges: Vec<_> = block.edges.clone().map(|edge| packer.edge(edge)).collect();
    let others = (faces.into_iter().map(|slots| packer.face(slots)))
        .chain((0..EDGE_ROWS).flat_map(|row| edges.iter().map(move |rows| rows[row])))
        .chain(block.imports.iter().map(|&[record, place]| [record, place, 0, 0].map(f64::from)))
        .chain(block.exports.iter().map(|&record| [record, 0, 0, 0].map(f64::from)));
    rest.iter_mut().zip(others).for_each(|(place, row)| *place = row.map(S::narrow));
    geometry
}
