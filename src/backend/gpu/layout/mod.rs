//! Where a block's records lie in its buffers, as `shaders/kernels/buffers.wgsl` finds them.
//!
//! Indices travel in the rows as real numbers. A binding holds at most [`MAX_BINDING_BYTES`], which keeps
//! a block's indices exact in f32.

pub mod geometry;
pub mod levels;
pub mod lines;
pub mod records;
pub mod tables;

use crate::backend::{Failure, MAX_BATCH};
use crate::mesh::blocks::Block;
use crate::problem;
use crate::problem::Problem;
use crate::scheme::Settings;
use crate::scheme::reconstruction::polynomial::{CUBIC_TERMS, QUADRATIC_TERMS};
use crate::twin::constants::shared;
use crate::twin::rows::Record;
use bytemuck::{Pod, Zeroable};
use levels::LevelGeometry;
use records::*;
use tables::Tables;

pub const MAX_BINDING_BYTES: u64 = 1 << 30;

shared! {
    pub const WORKGROUP: usize = 64;
    /// The workgroup size of the kernels that synchronise at barriers instead of taking more dispatches.
    pub const WIDE_WORKGROUP: usize = 256;
    /// Cells lie in groups of this many, row by row, so that a row of a group fills a GPU's cache line.
    pub const GROUP: usize = 8;
    pub const STATE_ROWS: usize = problem::Record::ROWS;
    const TRANSFER_ROWS: usize = FaceTransfer::ROWS;
    const INCREMENT_ROWS: usize = Increment::ROWS;
    const EDGE_ROWS: usize = EdgeGeometry::ROWS;
    const FACET_ROWS: usize = FacetGeometry::ROWS;
    pub const MOST_COLOURS: usize = crate::mesh::lines::MOST_COLOURS;
    const CUBIC_START: usize = CellGeometry::ROWS;
    /// A failure is stored as its cell's number times this constant, plus the number of the test that it failed.
    const FAILURE_CODES: u32 = 4;
    pub const NO_FAILURE: u32 = u32::MAX;
}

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
    pub halo_buffer_len: u32,
    /// `lines` and `line_colours` are zero until the lines have been found.
    pub lines: u32,
    pub line_colours: u32,
    pub aggregates: u32,
    pub facets: u32,
    pub pieces: u32,
    pub region_colours: u32,
    pub face_geometry: u32,
    pub edge_geometry: u32,
    pub table_geometry: u32,
    pub import_geometry: u32,
    pub export_geometry: u32,
    pub member_geometry: u32,
    pub colour_geometry: u32,
    pub aggregate_geometry: u32,
    pub facet_geometry: u32,
    pub piece_geometry: u32,
    pub transfers: u32,
    pub equations: u32,
    pub increments: u32,
    pub coarse: u32,
    /// `first` and `count` span the lines, aggregates or regions that a dispatch covers.
    pub first: u32,
    pub count: u32,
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
    pub weight: S,
    pub largest_pseudo_cfl: S,
    pub circulation: S,
    pub current: u32,
    pub steps: u32,
    pub wanted: u32,
    pub stepping: u32,
    pub last: u32,
    pub reached: u32,
    pub keeps_residuals: u32,
    pub zero: u32,
    pub work: u32,
    pub padding: u32,
    pub failure: [u32; 2],
    pub flattened: u32,
    pub limited: u32,
    pub log: [S; MAX_BATCH as usize],
}

impl<S: Scalar> Control<S> {
    pub fn first_failure(&self) -> Option<Failure> {
        let codes = self.failure;
        let (code, stage) = codes.into_iter().zip(0..).find(|&(code, _)| code != NO_FAILURE)?;
        Some(Failure { stage, cell: code / FAILURE_CODES, test: code % FAILURE_CODES })
    }

    pub fn set_failure(&mut self, failure: Option<Failure>) {
        let code = |stage| failure.filter(|f| f.stage == stage).map_or(NO_FAILURE, |f| FAILURE_CODES * f.cell + f.test);
        self.failure = [0, 1].map(code);
    }
}

pub fn cell_rows(problem: &Problem) -> usize {
    let Settings { order, axisymmetric, .. } = problem.settings;
    CellGeometry::ROWS + usize::from(order == 4) * CubicGeometry::ROWS + usize::from(axisymmetric) * AxisGeometry::ROWS
}

pub fn summary_rows(problem: &Problem) -> usize {
    CellSummary::ROWS - usize::from(!problem.settings.axisymmetric)
}

pub fn terms(problem: &Problem) -> usize {
    if problem.settings.order == 4 { CUBIC_TERMS } else { QUADRATIC_TERMS }
}

impl Layout {
    pub fn new(problem: &Problem, block: &Block, levels: &LevelGeometry, halo_buffer_len: usize) -> Layout {
        let (cells, faces, edges) = (block.reconstructed(), block.faces(&problem.mesh).len(), block.edges.len());
        let padded = cells.next_multiple_of(GROUP);
        let face_geometry = cell_rows(problem) * padded;
        let edge_geometry = face_geometry + (FaceGeometry::ROWS - usize::from(!problem.has_wall_coordinates)) * faces;
        let tables = Tables::new(problem);
        let table_geometry = edge_geometry + (EDGE_ROWS + tables.rows_per_edge()) * edges;
        let import_geometry = table_geometry + tables.time_row_count();
        let export_geometry = import_geometry + HaloGeometry::ROWS * block.imports.len();
        let member_geometry = export_geometry + HaloGeometry::ROWS * block.exports.len();
        let members = if problem.settings.implicit { block.owned() } else { 0 };
        let equations = summary_rows(problem) * cells + TRANSFER_ROWS * (faces + edges);
        let implicit = usize::from(problem.settings.implicit);
        let colour_geometry = member_geometry + MemberGeometry::ROWS * members;
        let aggregate_geometry =
            colour_geometry + ColourGeometry::ROWS * (implicit * MOST_COLOURS + levels.colours.len());
        let facet_geometry = aggregate_geometry + AggregateGeometry::ROWS * levels.aggregates.len();
        let increments = equations + Equation::ROWS * members;
        Layout {
            owned: block.owned() as u32,
            reconstructed: cells as u32,
            records: block.records() as u32,
            faces: faces as u32,
            edges: edges as u32,
            imports: block.imports.len() as u32,
            exports: block.exports.len() as u32,
            first_cell: block.cells.start as u32,
            halo_buffer_len: halo_buffer_len as u32,
            lines: 0,
            line_colours: 0,
            aggregates: levels.aggregates.len() as u32,
            facets: levels.facets.len() as u32,
            pieces: levels.pieces.len() as u32,
            region_colours: levels.region_colours as u32,
            face_geometry: face_geometry as u32,
            edge_geometry: edge_geometry as u32,
            table_geometry: table_geometry as u32,
            import_geometry: import_geometry as u32,
            export_geometry: export_geometry as u32,
            member_geometry: member_geometry as u32,
            colour_geometry: colour_geometry as u32,
            aggregate_geometry: aggregate_geometry as u32,
            facet_geometry: facet_geometry as u32,
            piece_geometry: (facet_geometry + FACET_ROWS * levels.facets.len()) as u32,
            transfers: (3 * terms(problem) * padded) as u32,
            equations: equations as u32,
            increments: increments as u32,
            coarse: (increments + implicit * INCREMENT_ROWS * block.records()) as u32,
            first: 0,
            count: 0,
        }
    }

    fn all_faces(&self) -> usize {
        (self.faces + self.edges) as usize
    }

    /// The lengths of `geometry`, `state` and `work`, in rows of four numbers.
    pub fn rows(&self) -> [usize; 3] {
        let geometry = self.piece_geometry as usize + PieceGeometry::ROWS * self.pieces as usize;
        let work = self.coarse as usize + Coarse::ROWS * self.aggregates as usize;
        [geometry, 2 * STATE_ROWS * self.records as usize, work]
    }

    pub fn scratch_rows(&self) -> usize {
        (self.transfers as usize + TRANSFER_ROWS * self.all_faces()).max(4 * self.facets as usize)
    }

    /// The rows that a step at order 3 or 4 moves in smooth flow, counting each once for each kernel that uses it.
    pub fn rows_moved(&self) -> usize {
        let (cells, faces) = (self.reconstructed as usize, self.all_faces());
        let polynomials = self.transfers as usize / 3;
        // Each kernel's sum counts rows of geometry, of state, then of work.
        // A smooth cell skips its three linear maps and its row of faces.
        let reconstruct = self.face_geometry as usize - 4 * cells + (4 + 1) * cells + polynomials;
        let evolve = (3 + 1 + 2) * cells + polynomials + (1 + 2 + 2) * faces;
        let update = (4 + 5 + 1) * cells + 2 * faces;
        // These rows move once a step: the low-order update, the faces' midstep average, and the time step's cell size.
        let once = 3 * cells;
        2 * (reconstruct + evolve + update) + once
    }
}
