//! The records that the device holds for each cell, face and edge. The shaders' accessors are generated from them.

use crate::scheme::axisymmetric::Annulus;
use crate::scheme::boundary::wall_curvature::WallCurvature;
use crate::scheme::flux::curved_face::FaceLayer;
use crate::scheme::flux::face::Face;
use crate::scheme::implicit::relaxation::Relaxation;
use crate::scheme::reconstruction::fit::OUTER_DATA;
use crate::scheme::reconstruction::polynomial::{QUADRATIC_TERMS, Side};
use crate::scheme::time::update::Source;
use crate::twin::rows::{Field, record, row};

record! {
    /// A cell's geometry, with the maps of its [`Fit`](crate::scheme::reconstruction::fit::Fit) cut into rows.
    pub struct CellGeometry {
        pub sides: [Side<f64>; 3],
        pub links: CellLinks,
        pub faces: CellFaces,
        pub linear_map: [[f64; 4]; 3],
        /// Each null-space coefficient has two rows, which multiply the slopes of the cell and its first neighbour,
        /// and then those of the other two neighbours.
        pub null_space_map: [[f64; 4]; 4],
        /// The first four columns of the quadratic's 5 by 5 map.
        pub quadratic_map: [[f64; 4]; QUADRATIC_TERMS],
        /// The top of the fifth column of the quadratic's map. The column's last entry is `measures.quadratic_corner`.
        pub quadratic_column: [f64; 4],
        pub measures: CellMeasures,
    }
}

record! {
    /// The cubic's fit, whose rows follow a cell's geometry at order 4.
    pub struct CubicGeometry {
        pub outer_stencil: [OuterHalf; 2],
        /// What each datum of the outer stencil adds to the four cubic terms.
        pub highest_map: [[f64; 4]; OUTER_DATA],
        pub correction_map: [[f64; 4]; QUADRATIC_TERMS],
    }
}

record! {
    /// The annular cell's measures, which are the last row of a cell's geometry in axisymmetric flow.
    pub struct AxisGeometry {
        pub annulus: Annulus<f64>,
    }
}

record! {
    pub struct FaceGeometry {
        pub links: FaceLinks,
        /// A problem with no wall coordinates leaves this row out.
        pub layer: FaceLayer<f64>,
    }
}

record! {
    /// A face on the boundary.
    pub struct EdgeGeometry {
        pub face: Face<f64>,
        pub cell: EdgeCell,
        pub boundary: EdgeBoundary,
        /// The data of the edge's [`Condition`](crate::scheme::boundary::condition::Condition) at the two Gauss points,
        /// at time zero.
        pub data: [[f64; 4]; 2],
        pub points: GaussPoints,
        /// The velocity that a unit of circulation adds to a far field, at the two Gauss points.
        pub induced_velocity: [f64; 4],
        pub wall_curvature: WallCurvature<f64>,
    }
}

record! {
    /// A record that a block imports or exports through the halo buffer.
    pub struct HaloGeometry {
        pub link: HaloLink,
    }
}

record! {
    /// The data that a cell's faces need from the cell, besides its polynomials.
    #[allow(dead_code, reason = "only the shaders fill it")]
    pub struct CellSummary {
        /// The low-order update. After a trial step or an implicit run's step, this row holds the residual instead.
        pub low_order: [f64; 4],
        pub step: StoredStep,
        /// The axisymmetric source term. Planar flow leaves this row out.
        pub source: Source<f64>,
    }
}

record! {
    /// A [`Transfer`](crate::scheme::flux::face::Transfer): a face's own, or the one that it carries between stages.
    #[allow(dead_code, reason = "only the shaders fill it")]
    pub struct FaceTransfer {
        pub flux: [f64; 4],
        pub value: [f64; 4],
    }
}

record! {
    /// A cell as a member of its line.
    pub struct MemberGeometry {
        pub links: MemberLinks,
        pub course: MemberCourse,
    }
}

record! {
    /// One Gauss-Seidel colour: the first members of its lines, or its aggregates within a multigrid region.
    pub struct ColourGeometry {
        pub run: Span,
    }
}

record! {
    pub struct AggregateGeometry {
        pub parts: AggregateParts,
        pub measures: AggregateMeasures,
    }
}

record! {
    pub struct FacetGeometry {
        pub face: Face<f64>,
        pub link: FacetLink,
    }
}

record! {
    pub struct PieceGeometry {
        pub link: PieceLink,
    }
}

record! {
    /// An aggregate's part of the multigrid's equations. Its couplings are in the scratch rows.
    #[allow(dead_code, reason = "only the shaders fill it")]
    pub struct Coarse {
        pub flow: [f64; 4],
        pub residual: [f64; 4],
        pub rates: Rates,
        pub right: [f64; 4],
        /// The initial guess, which is the next coarser level's solution. The aggregate's own solution is `change`.
        pub guess: [f64; 4],
        pub change: [f64; 4],
    }
}

record! {
    /// A cell's part of the implicit solver's system.
    #[allow(dead_code, reason = "only the shaders fill it")]
    pub struct Equation {
        /// Only this row lasts between iterations, and it is indexed by cell. The other rows are indexed by the cell's
        /// place among the lines' members.
        pub relaxation: Relaxation<f64>,
        /// The four columns of the off-diagonal block for each of the member's three `neighbours`.
        pub couplings: [[f64; 4]; 12],
        pub right: [f64; 4],
    }
}

record! {
    /// A cell's increment: the solution x during the sweeps, and afterwards an
    /// [`ImplicitCorrection`](crate::scheme::implicit::relaxation::ImplicitCorrection).
    #[allow(dead_code, reason = "only the shaders fill it")]
    pub struct Increment {
        pub change: [f64; 4],
        pub taken: Taken,
    }
}

row! {
    pub struct MemberLinks {
        /// The cells across the entry side, the third side and the exit side. The cell itself stands in for a ghost.
        pub neighbours: [u32; 3],
        pub cell: u32,
    }
}

row! {
    /// How a line runs through a member. At a line's end, `previous` or `next` is the member's own place.
    pub struct MemberCourse {
        pub entry_side: u32,
        pub exit_side: u32,
        pub previous: u32,
        pub next: u32,
    }
}

row! {
    pub struct Span {
        pub first: u32,
        pub count: u32,
    }
}

row! {
    /// Where an aggregate's sides start and end among the facets, and its members among the pieces.
    pub struct AggregateParts {
        pub first_facet: u32,
        pub facets_end: u32,
        pub first_piece: u32,
        pub pieces_end: u32,
    }
}

row! {
    pub struct AggregateMeasures {
        pub inverse_area: f64,
        pub inverse_radius: f64,
    }
}

row! {
    /// What lies beyond an aggregate's side.
    pub struct FacetLink {
        pub kind: u32,
        /// The number of the aggregate or the boundary edge, as `kind` says.
        pub number: u32,
    }
}

row! {
    /// A cell or an aggregate, with the fraction that it makes up of the coarser aggregate that holds it.
    pub struct PieceLink {
        pub number: u32,
        pub fraction: f64,
    }
}

row! {
    #[allow(dead_code, reason = "only the shaders fill it")]
    pub struct Rates {
        pub shock_viscosity: f64,
        pub pseudo_rate: f64,
    }
}

row! {
    #[allow(dead_code, reason = "only the shaders fill it")]
    pub struct Taken {
        pub fraction: f64,
        /// The cell's 1/Δτ, which is stored here before the sweeps for the multigrid to restrict.
        pub pseudo_rate: f64,
    }
}

row! {
    pub struct CellLinks {
        pub neighbours: [u32; 3],
        pub side_kinds: SideKinds,
    }
}

row! {
    pub struct CellFaces {
        pub faces: SideFaces,
        pub inverse_area: f64,
    }
}

row! {
    pub struct CellMeasures {
        pub quadratic_corner: f64,
        pub inverse_area: f64,
        pub size: f64,
        /// The smallest size among the cell and its neighbours.
        pub step_size: f64,
    }
}

row! {
    pub struct OuterHalf {
        pub members: [u32; 3],
    }
}

row! {
    pub struct FaceLinks {
        pub left: CellSide,
        pub right: CellSide,
        pub left_inverse_area: f64,
        pub right_inverse_area: f64,
    }
}

row! {
    /// The cell inside a boundary face.
    pub struct EdgeCell {
        pub inside: CellSide,
        pub inverse_area: f64,
        pub size: f64,
    }
}

row! {
    pub struct EdgeBoundary {
        pub patch_index: u32,
        pub kind: u32,
    }
}

row! {
    /// An edge's two Gauss points in the user's units, where its boundary expressions are evaluated.
    pub struct GaussPoints {
        pub first: [f64; 2],
        pub second: [f64; 2],
    }
}

row! {
    pub struct HaloLink {
        pub record: u32,
        pub halo_buffer_place: u32,
    }
}

row! {
    /// A [`LocalStep`](crate::scheme::time::local_step::LocalStep), with the cell's count of stored polynomials.
    #[allow(dead_code, reason = "only the shaders fill it")]
    pub struct StoredStep {
        pub shock_viscosity: f64,
        pub standing_viscosity: f64,
        pub dt: f64,
        pub polynomials: u32,
    }
}

/// The WGSL structs of `CellSide`, `SideKinds` and `SideFaces`, which each pack several values into a number.
pub const PACKED_FIELDS: &str = "struct CellSide { cell: u32, side: u32 }
struct SideKinds { is_no_slip: vec3<bool>, is_solid: vec3<bool>, is_boundary: vec3<bool>, is_on_wall: bool }
struct SideFaces { index: vec3<u32>, is_on_right: vec3<bool> }
";

#[derive(Clone, Copy, Debug)]
pub struct CellSide {
    pub cell: u32,
    pub side: u32,
}

impl Field for CellSide {
    const WIDTH: usize = 1;
    const WGSL_TYPE: &str = "CellSide";
    fn push(&self, numbers: &mut Vec<f64>) {
        numbers.push((self.cell << 2 | self.side).into());
    }
    fn wgsl_decode(number: &str) -> String {
        format!("CellSide(u32({number}) >> 2u, u32({number}) & 3u)")
    }
}

#[derive(Clone, Copy, Debug)]
pub struct SideKinds {
    pub is_no_slip: [bool; 3],
    pub is_solid: [bool; 3],
    pub is_boundary: [bool; 3],
    pub is_on_wall: bool,
}

impl Field for SideKinds {
    const WIDTH: usize = 1;
    const WGSL_TYPE: &str = "SideKinds";
    fn push(&self, numbers: &mut Vec<f64>) {
        let flags = self.is_no_slip.iter().chain(&self.is_solid).chain(&self.is_boundary).chain([&self.is_on_wall]);
        numbers.push(flags.enumerate().map(|(bit, &flag)| u32::from(flag) << bit).sum::<u32>().into());
    }
    fn wgsl_decode(number: &str) -> String {
        let flags = |first: u32| {
            format!("(vec3(u32({number})) & vec3({}u, {}u, {}u)) != vec3(0u)", 1 << first, 2 << first, 4 << first)
        };
        format!("SideKinds(({}), ({}), ({}), u32({number}) >= 512u)", flags(0), flags(3), flags(6))
    }
}

/// The face on each side of a cell. A block's inner faces come first, and then its edges.
#[derive(Clone, Copy, Debug, Default)]
pub struct SideFaces {
    pub index: [u32; 3],
    pub is_on_right: [bool; 3],
}

impl Field for SideFaces {
    const WIDTH: usize = 3;
    const WGSL_TYPE: &str = "SideFaces";
    fn push(&self, numbers: &mut Vec<f64>) {
        numbers.extend((0..3).map(|side| f64::from(self.index[side] << 1 | u32::from(self.is_on_right[side]))));
    }
    fn wgsl_decode(numbers: &str) -> String {
        format!("SideFaces(vec3<u32>({numbers}) >> vec3(1u), (vec3<u32>({numbers}) & vec3(1u)) != vec3(0u))")
    }
}
