//! What the device holds for each cell, face and edge. The shaders read and write it through functions made from these.

use crate::scheme::axis::Annulus;
use crate::scheme::bend::Bend;
use crate::scheme::face::Face;
use crate::scheme::fit::RING_DATA;
use crate::scheme::polynomial::{QUADRATIC_TERMS, Side};
use crate::scheme::relax::Relaxation;
use crate::scheme::update::Source;
use crate::twin::rows::{Field, record, row};

record! {
    /// The maps are those of [`Fit`](crate::scheme::fit::Fit), cut into rows.
    pub struct CellGeometry {
        pub sides: [Side<f64>; 3],
        pub links: CellLinks,
        pub faces: CellFaces,
        pub linear_map: [[f64; 4]; 3],
        /// Two rows for each null-space coefficient: the slopes of the cell and a neighbour, then of the other two.
        pub null_space_map: [[f64; 4]; 4],
        /// The quadratic's map is 5 by 5. These are its first four columns…
        pub quadratic_map: [[f64; 4]; QUADRATIC_TERMS],
        /// …and this is the top of its fifth, whose last entry is in `measures`.
        pub quadratic_column: [f64; 4],
        pub measures: CellMeasures,
    }
}

record! {
    /// What follows a cell's geometry at order 4.
    pub struct CubicGeometry {
        pub ring: [RingHalf; 2],
        /// What each datum of the ring adds to the four highest terms.
        pub highest_map: [[f64; 4]; RING_DATA],
        pub correction_map: [[f64; 4]; QUADRATIC_TERMS],
    }
}

record! {
    /// What ends a cell's geometry in axisymmetric flow.
    pub struct RingGeometry {
        pub annulus: Annulus<f64>,
    }
}

record! {
    pub struct FaceGeometry {
        pub links: FaceLinks,
    }
}

record! {
    /// A face on the boundary.
    pub struct EdgeGeometry {
        pub face: Face<f64>,
        pub cell: EdgeCell,
        pub boundary: EdgeBoundary,
        /// The data of its [`Condition`](crate::scheme::condition::Condition) at the two Gauss points, at the start.
        pub data: [[f64; 4]; 2],
        pub points: GaussPoints,
        /// The velocity that a unit of circulation adds to a far field, at the two Gauss points.
        pub swirl: [f64; 4],
        pub bend: Bend<f64>,
    }
}

record! {
    /// A record that a block exchanges through the mailbox.
    pub struct HaloGeometry {
        pub link: HaloLink,
    }
}

record! {
    /// What a cell's faces need of it, besides its polynomials.
    #[allow(dead_code, reason = "only the shaders fill it")]
    pub struct CellSummary {
        /// After a trial step or an implicit run's step, this holds the residual instead.
        pub low_order: [f64; 4],
        pub step: StoredStep,
        /// Planar flow has no such row.
        pub source: Source<f64>,
    }
}

record! {
    /// A [`Transfer`](crate::scheme::face::Transfer): a face's own, or the one that it carries between stages.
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
    /// The first members of a colour's lines, or the aggregates of a colour in a region.
    pub struct ColourGeometry {
        pub run: Run,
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
        /// The solution of the level below, and then its own.
        pub guess: [f64; 4],
        pub change: [f64; 4],
    }
}

record! {
    /// A cell's part of the implicit solver's system.
    #[allow(dead_code, reason = "only the shaders fill it")]
    pub struct Equation {
        /// This alone lasts between iterations, and goes by the cell's number. The rest go by its place as a member.
        pub relaxation: Relaxation<f64>,
        /// The columns of a block for each of its `neighbours`.
        pub couplings: [[f64; 4]; 12],
        pub right: [f64; 4],
    }
}

record! {
    /// The solution x during the sweeps, and then an [`Extra`](crate::scheme::relax::Extra).
    #[allow(dead_code, reason = "only the shaders fill it")]
    pub struct Increment {
        pub change: [f64; 4],
        pub taken: Taken,
    }
}

row! {
    pub struct MemberLinks {
        /// Across the entry side, the third side and the exit side. The cell stands in for a ghost.
        pub neighbours: [u32; 3],
        pub cell: u32,
    }
}

row! {
    /// How a line runs through a member. At an end, the member's own place stands in for the missing one.
    pub struct MemberCourse {
        pub entry_side: u32,
        pub exit_side: u32,
        pub previous: u32,
        pub next: u32,
    }
}

row! {
    pub struct Run {
        pub first: u32,
        pub count: u32,
    }
}

row! {
    /// Where its sides start and end among the facets, and its members among the pieces.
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
        /// An aggregate or an edge.
        pub number: u32,
    }
}

row! {
    /// A cell or an aggregate, with its share of the aggregate that holds it.
    pub struct PieceLink {
        pub number: u32,
        pub share: f64,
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
        pub share: f64,
        /// Before the sweeps, 1/Δτ waits here for the multigrid.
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
    pub struct RingHalf {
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
    /// In the user's units, for expressions.
    pub struct GaussPoints {
        pub first: [f64; 2],
        pub second: [f64; 2],
    }
}

row! {
    pub struct HaloLink {
        pub record: u32,
        pub mailbox_place: u32,
    }
}

row! {
    /// A [`LocalStep`](crate::scheme::cell::LocalStep), with the number of polynomials that the cell has stored.
    #[allow(dead_code, reason = "only the shaders fill it")]
    pub struct StoredStep {
        pub shock_viscosity: f64,
        pub standing_viscosity: f64,
        pub dt: f64,
        pub polynomials: u32,
    }
}

/// The structs of the three fields below, each of which packs several facts into a number.
pub const PACKED_FIELDS: &str = "struct CellSide { cell: u32, side: u32 }
struct SideKinds { is_no_slip: vec3<bool>, is_solid: vec3<bool>, is_boundary: vec3<bool> }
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
}

impl Field for SideKinds {
    const WIDTH: usize = 1;
    const WGSL_TYPE: &str = "SideKinds";
    fn push(&self, numbers: &mut Vec<f64>) {
        let flags = self.is_no_slip.iter().chain(&self.is_solid).chain(&self.is_boundary);
        numbers.push(flags.enumerate().map(|(bit, &flag)| u32::from(flag) << bit).sum::<u32>().into());
    }
    fn wgsl_decode(number: &str) -> String {
        let flags = |first: u32| {
            format!("(vec3(u32({number})) & vec3({}u, {}u, {}u)) != vec3(0u)", 1 << first, 2 << first, 4 << first)
        };
        format!("SideKinds(({}), ({}), ({}))", flags(0), flags(3), flags(6))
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
