//! A block laid out for SIMD: geometry in packs of lanes, and state in rows that are gathered.
//!
//! A short last pack repeats its last member in its spare lanes.

use crate::backend::cpu::simd::lanes::{Indices, Lanes};
use crate::mesh::blocks::{Block, second_neighbours};
use crate::problem::Problem;
use crate::scheme::axisymmetric::{Annulus, gauss_radii};
use crate::scheme::boundary::condition::Kind;
use crate::scheme::boundary::wall_curvature::WallCurvature;
use crate::scheme::flux::curved_face::FaceLayer;
use crate::scheme::flux::face::{Face, Transfer};
use crate::scheme::frame::Normal;
use crate::scheme::number::real::Vec4;
use crate::scheme::reconstruction::fit::{CubicFit, Fit, QuadraticFit};
use crate::scheme::reconstruction::polynomial::{Shape, Side};
use crate::scheme::time::update::Source;
use bytemuck::Zeroable;
use std::array::from_fn;
use std::ops::Range;

/// The rows of a [`Record`](crate::problem::Record).
pub type RecordRows<R> = [<R as Lanes>::Row; 4];

/// What the faces need of a cell, kept together: its average at the start of the step, its low-order
/// update, and its [`LocalStep`](crate::scheme::time::local_step::LocalStep).
pub type CellSummary<R> = [<R as Lanes>::Row; 3];
pub const START: usize = 0;
pub const LOW_ORDER: usize = 1;
pub const LOCAL_STEP: usize = 2;
/// After a step no face needs the low-order update, so a residual that is asked for takes its place.
pub const RESIDUAL: usize = LOW_ORDER;

/// A side's two traces. Its face then overwrites the first two rows with its outward flux and its value.
pub type SideRows<R> = [<R as Lanes>::Row; 6];
pub const SIDE_FLUX: usize = 0;
pub const SIDE_VALUE: usize = 1;

/// A pack prefetches for the next in this many parts: half while it fits its polynomial, and half as it stores its traces.
pub const PREFETCH_PARTS: usize = 12;

pub struct CellPack<R> {
    pub shape: Shape<R>,
    pub step_size: R,
    pub cells: Indices,
    /// Where the pack's sides start in the thread's scratch area, which has three slots for each lane.
    pub first_slot: u32,
    pub neighbours: [Indices; 3],
    /// The neighbours, with the cell itself in place of any ghost, since a ghost has no shock sensor.
    pub real_neighbours: [Indices; 3],
    /// The records to prefetch for the next pack. Each part has one for every four lanes.
    pub fresh: [[u32; 2]; PREFETCH_PARTS],
    /// Bit k is set if lane k is an owned cell, and not a repeat.
    pub counted: u32,
    /// For each side, bit k is set if lane k has a solid boundary there, repeats included.
    pub walls: [u32; 3],
    /// Bit k is set if lane k has a no-slip wall on any side, repeats included.
    pub no_slip: u32,
    /// Bit k is set if lane k has a slip or no-slip wall on any side, repeats included.
    pub on_wall: u32,
}

pub struct CubicPack<R> {
    pub fit: CubicFit<R>,
    pub neighbours: [Indices; 6],
}

pub struct FacePack<R> {
    pub face: Face<R>,
    /// What the first stage hands to the second.
    pub carry: Transfer<R>,
    /// The slots of the traces on the face's left and right.
    pub slots: [Indices; 2],
    /// The cells on the face's left and right. At a boundary, the right one is the ghost.
    pub cells: [Indices; 2],
    /// Bit k is set if this block owns lane k's left cell, so that only one block counts a limited flux.
    pub counted: u32,
}

/// The annular geometry and the hoop source of a pack of cells, in axisymmetric flow.
pub struct AnnulusPack<R> {
    pub annulus: Annulus<R>,
    pub source: Source<R>,
}

/// The radii of a pack of faces, in axisymmetric flow.
#[derive(Clone, Copy)]
pub struct BandPack<R> {
    /// The radii at the two Gauss points.
    pub radii: [R; 2],
    /// The face's mean radius over that of its left cell, and over that of its right cell.
    pub radius_ratios: [R; 2],
}

/// A pack of boundary faces, all of one patch.
pub struct EdgePack<R> {
    pub faces: FacePack<R>,
    pub kind: Kind,
    /// The boundary condition's data at the two Gauss points.
    pub data: [Vec4<R>; 2],
    /// The velocity that unit circulation induces at the two Gauss points, on a far field that allows for it.
    pub induced_velocity: Option<[[R; 2]; 2]>,
    pub wall_curvature: WallCurvature<R>,
    pub band: Option<BandPack<R>>,
    pub step_size: R,
    /// The numbers of the edges, if the boundary condition's data change in time.
    pub unsteady: Option<Indices>,
}

/// The ranges of a tile's packs of cells, faces and edges that the kernels work through together.
pub struct Chunk {
    pub cells: Range<usize>,
    pub faces: Range<usize>,
    pub edges: Range<usize>,
    /// The packs of cells that no later chunk reads, which this chunk updates.
    pub finished: Vec<u32>,
}

pub struct Tile<R: Lanes> {
    pub block: Block,
    /// The state at the start of the step, and the state that its stages write. They swap when a step succeeds.
    pub state: [Vec<RecordRows<R>>; 2],
    pub summaries: Vec<CellSummary<R>>,
    /// In an implicit run, each owned cell's [`Relaxation`](crate::scheme::implicit::relaxation::Relaxation).
    pub relaxation: Vec<[R::Row; 1]>,
    /// The packs of the first halo layer, then those of the owned cells.
    pub cells: Vec<CellPack<R>>,
    pub fits: Vec<Fit<R>>,
    pub cubics: Vec<CubicPack<R>>,
    pub annuli: Vec<AnnulusPack<R>>,
    pub faces: Vec<FacePack<R>>,
    pub bands: Vec<BandPack<R>>,
    /// How each pack of faces lies to the walls, if the problem has wall coordinates.
    pub layers: Vec<FaceLayer<R>>,
    pub edges: Vec<EdgePack<R>>,
    pub chunks: Vec<Chunk>,
}

/// The member of a pack that a lane holds.
fn member<T>(pack: &[T], lane: usize) -> &T {
    &pack[lane.min(pack.len() - 1)]
}

/// Fills each lane from its member of `pack`. Only set-up uses this, so inlining its many calls would slow the build.
#[inline(never)]
pub fn lanes<R: Lanes, T>(simd: R, pack: &[T], value: impl Fn(&T) -> f64) -> R {
    simd.with_lanes(|lane| value(member(pack, lane)))
}

pub fn indices<T>(pack: &[T], index: impl Fn(&T) -> u32) -> Indices {
    from_fn(|lane| index(member(pack, lane)))
}

pub fn bits<T>(pack: &[T], holds: impl Fn(&T) -> bool) -> u32 {
    pack.iter().enumerate().map(|(lane, item)| u32::from(holds(item)) << lane).sum()
}

fn matrix<R: Lanes, T, const A: usize, const B: usize>(
    simd: R,
    pack: &[T],
    of: impl Fn(&T) -> &[[f64; A]; B],
) -> [[R; A]; B] {
    from_fn(|row| from_fn(|column| lanes(simd, pack, |item| of(item)[row][column])))
}

pub fn face<R: Lanes, T>(simd: R, pack: &[T], face: impl Fn(&T) -> Face<f64>) -> Face<R> {
    let faces: Vec<_> = pack.iter().map(face).collect();
    let of = |value: fn(&Face<f64>) -> f64| lanes(simd, &faces, value);
    Face {
        normal: Normal { x: of(|face| face.normal.x), y: of(|face| face.normal.y) },
        length: of(|face| face.length),
        inverse_distance: of(|face| face.inverse_distance),
    }
}

pub fn boundary_data<R: Lanes>(simd: R, problem: &Problem, edges: Indices, time: f64) -> [Vec4<R>; 2] {
    let states: Vec<_> = edges[..R::WIDTH].iter().map(|&edge| problem.boundary_rows(edge as usize, time)).collect();
    from_fn(|point| Vec4::from(from_fn(|k| lanes(simd, &states, |state| state[point][k]))))
}

/// A pack's annular geometry, or `None` in planar flow. `sides` gives each member's cell, and the order of its sides.
pub fn annulus<R: Lanes, T>(
    simd: R,
    problem: &Problem,
    pack: &[T],
    sides: impl Fn(&T) -> (usize, [u8; 3]),
) -> Option<Annulus<R>> {
    let row = |(cell, sides): (usize, [u8; 3])| {
        let Annulus { radius_ratios, inverse_radius } = problem.stencils().annulus(cell)?;
        Some((sides.map(|side| radius_ratios[usize::from(side)]), inverse_radius))
    };
    let rows: Vec<_> = pack.iter().map(sides).map(row).collect::<Option<_>>()?;
    Some(Annulus {
        radius_ratios: from_fn(|k| lanes(simd, &rows, |row| row.0[k])),
        inverse_radius: lanes(simd, &rows, |row| row.1),
    })
}

/// A pack's radii, from each face's two slots, or `None` in planar flow. A ghost has its inner cell's radius ratio.
fn band<R: Lanes>(simd: R, problem: &Problem, pack: &[[u32; 2]]) -> Option<BandPack<R>> {
    let rows = |&[left, right]: &[u32; 2]| {
        let slots = [left, problem.mesh.edge_at(right).map_or(right, |edge| edge.slot)].map(|slot| slot as usize);
        let [own, other] = [problem.stencils().annulus(slots[0] / 3)?, problem.stencils().annulus(slots[1] / 3)?];
        Some([gauss_radii(&own, slots[0] % 3), [own.radius_ratios[slots[0] % 3], other.radius_ratios[slots[1] % 3]]])
    };
    let [radii, radius_ratios] = matrix(simd, &pack.iter().map(rows).collect::<Option<Vec<_>>>()?, |rows| rows);
    Some(BandPack { radii, radius_ratios })
}

fn layer<R: Lanes>(simd: R, problem: &Problem, pack: &[[u32; 2]]) -> FaceLayer<R> {
    let layers: Vec<_> = pack.iter().map(|slots| problem.stencils().face_layer(slots[0])).collect();
    let of = |value: fn(&FaceLayer<f64>) -> f64| lanes(simd, &layers, value);
    let along_wall = Normal { x: of(|layer| layer.along_wall.x), y: of(|layer| layer.along_wall.y) };
    FaceLayer { curvature: of(|layer| layer.curvature), along_wall, windward: of(|layer| layer.windward) }
}

impl<R: Lanes> Tile<R> {
    pub fn new(simd: R, problem: &Problem, block: Block) -> Tile<R> {
        let records = vec![RecordRows::<R>::zeroed(); block.records()];
        let mut tile = Tile {
            state: [records.clone(), records],
            summaries: vec![Zeroable::zeroed(); block.reconstructed()],
            relaxation: vec![Zeroable::zeroed(); if problem.settings.implicit { block.owned() } else { 0 }],
            block,
            cells: Vec::new(),
            fits: Vec::new(),
            cubics: Vec::new(),
            annuli: Vec::new(),
            faces: Vec::new(),
            bands: Vec::new(),
            layers: Vec::new(),
            edges: Vec::new(),
            chunks: Vec::new(),
        };
        tile.pack_cells(simd, problem);
        tile.pack_faces(simd, problem);
        tile.schedule();
        tile.plan_prefetches();
        tile
    }

    fn pack_cells(&mut self, simd: R, problem: &Problem) {
        let (mesh, stencils, local) = (&*problem.mesh, problem.stencils(), self.block.local_numbers());
        let ids: Vec<usize> = (0..self.block.reconstructed()).map(|record| self.block.global(record)).collect();
        let (owned, first_halo) = ids.split_at(self.block.owned());
        let packs = Self::first_halo_packs(&self.block) + owned.len().div_ceil(R::WIDTH);
        self.cells.reserve_exact(packs);
        self.fits.reserve_exact(packs);
        self.cubics.reserve_exact(if problem.settings.order == 4 { packs } else { 0 });
        for pack in first_halo.chunks(R::WIDTH).chain(owned.chunks(R::WIDTH)) {
            let shapes: Vec<_> = pack.iter().map(|&cell| stencils.shape(cell)).collect();
            let of = |value: &dyn Fn(&Shape<f64>) -> f64| lanes(simd, &shapes, value);
            let sides = from_fn(|k| Side {
                normal: Normal { x: of(&|shape| shape.sides[k].normal.x), y: of(&|shape| shape.sides[k].normal.y) },
                length: of(&|shape| shape.sides[k].length),
                skew: of(&|shape| shape.sides[k].skew),
            });
            self.cells.push(CellPack {
                shape: Shape { sides, inverse_area: of(&|shape| shape.inverse_area), size: of(&|shape| shape.size) },
                step_size: lanes(simd, pack, |&cell| stencils.step_size(cell)),
                cells: indices(pack, |&cell| local(cell as u32)),
                first_slot: 0,
                fresh: Default::default(),
                neighbours: from_fn(|k| indices(pack, |&cell| local(mesh.links[cell][k] / 3))),
                real_neighbours: from_fn(|k| indices(pack, |&cell| local(mesh.real_neighbours(cell)[k]))),
                counted: bits(pack, |cell| self.block.cells.contains(cell)),
                walls: from_fn(|k| bits(&indices(pack, |&cell| mesh.links[cell][k]), |&link| problem.is_solid(link))),
                on_wall: bits(&indices(pack, |&cell| cell as u32), |&cell| problem.is_on_wall(cell as usize)),
                no_slip: bits(&indices(pack, |&cell| cell as u32), |&cell| {
                    mesh.links[cell as usize].iter().any(|&link| problem.is_no_slip(link))
                }),
            });
            let (annulus, source) =
                (annulus(simd, problem, pack, |&cell| (cell, [0, 1, 2])), Source { mean: simd, carried: simd });
            self.annuli.extend(annulus.map(|annulus| AnnulusPack { annulus, source }));
            let fits: Vec<_> = pack.iter().map(|&cell| stencils.fit(cell)).collect();
            self.fits.push(Fit {
                linear: matrix(simd, &fits, |fit| &fit.linear),
                quadratic: QuadraticFit {
                    null_space: matrix(simd, &fits, |fit| &fit.quadratic.null_space),
                    terms: matrix(simd, &fits, |fit| &fit.quadratic.terms),
                },
            });
            if problem.settings.order == 4 {
                let fits: Vec<_> = pack.iter().map(|&cell| stencils.cubic_fit(cell)).collect();
                let neighbours = from_fn(|k| indices(pack, |&cell| local(second_neighbours(mesh, cell)[k])));
                let fit = CubicFit {
                    highest: matrix(simd, &fits, |fit| &fit.highest),
                    correction: matrix(simd, &fits, |fit| &fit.correction),
                };
                self.cubics.push(CubicPack { fit, neighbours });
            }
        }
    }

    fn pack_faces(&mut self, simd: R, problem: &Problem) {
        let (mesh, stencils, local) = (&*problem.mesh, problem.stencils(), self.block.local_numbers());
        let face_pack = |pack: &[[u32; 2]]| FacePack {
            face: face(simd, pack, |slots| stencils.face(slots[0])),
            carry: Transfer { flux: Vec4::splat(simd), value: Vec4::splat(simd) },
            slots: from_fn(|side| indices(pack, |slots| 3 * local(slots[side] / 3) + slots[side] % 3)),
            cells: from_fn(|side| indices(pack, |slots| local(slots[side] / 3))),
            counted: bits(pack, |slots| self.block.cells.contains(&(slots[0] as usize / 3))),
        };
        let mut faces = self.block.faces(mesh);
        faces.sort_by_cached_key(|slots| {
            slots.map(|slot| Self::pack_and_lane(&self.block, local(slot / 3))).into_iter().max()
        });
        self.faces = faces.chunks(R::WIDTH).map(face_pack).collect();
        self.bands = faces.chunks(R::WIDTH).map_while(|pack| band(simd, problem, pack)).collect();
        if problem.has_wall_coordinates {
            self.layers = faces.chunks(R::WIDTH).map(|pack| layer(simd, problem, pack)).collect();
        }

        let mut edges: Vec<usize> = self.block.edges.clone().collect();
        edges.sort_by_key(|&edge| mesh.edges[edge].patch);
        for pack in
            edges.chunk_by(|&a, &b| mesh.edges[a].patch == mesh.edges[b].patch).flat_map(|patch| patch.chunks(R::WIDTH))
        {
            let slots: Vec<_> =
                pack.iter().map(|&edge| mesh.edges[edge].slot).map(|slot| [slot, mesh.link(slot)]).collect();
            let (boundary, numbers) = (problem.boundary(pack[0]), indices(pack, |&edge| edge as u32));
            let wall_curvatures: Vec<[f64; 4]> = pack.iter().map(|&edge| problem.wall_curvature(edge).into()).collect();
            let induced_velocities: Vec<_> = pack.iter().map(|&edge| problem.induced_velocity(edge)).collect();
            self.edges.push(EdgePack {
                induced_velocity: induced_velocities
                    .iter()
                    .any(|induced_velocity| *induced_velocity != [[0.0; 2]; 2])
                    .then(|| matrix(simd, &induced_velocities, |induced_velocity| induced_velocity)),
                wall_curvature: from_fn(|k| lanes(simd, &wall_curvatures, |wall_curvature| wall_curvature[k])).into(),
                band: band(simd, problem, &slots),
                faces: face_pack(&slots),
                kind: boundary.kind(),
                data: boundary_data(simd, problem, numbers, 0.0),
                step_size: lanes(simd, &slots, |slots| stencils.shape(slots[0] as usize / 3).size),
                unsteady: boundary.uses_time().then_some(numbers),
            });
        }
    }

    pub fn bytes(&self) -> usize {
        2 * size_of_val(&self.state[0][..])
            + size_of_val(&self.summaries[..])
            + size_of_val(&self.relaxation[..])
            + size_of_val(&self.cells[..])
            + size_of_val(&self.fits[..])
            + size_of_val(&self.cubics[..])
            + size_of_val(&self.annuli[..])
            + size_of_val(&self.bands[..])
            + size_of_val(&self.layers[..])
            + size_of_val(&self.faces[..])
            + size_of_val(&self.edges[..])
    }
}
