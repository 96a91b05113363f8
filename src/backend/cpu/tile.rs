//! A block laid out for SIMD: geometry in packs of lanes, and state in rows that are gathered.
//!
//! A short last pack repeats its last member in its spare lanes.

use super::lanes::{Indices, Lanes};
use crate::mesh::blocks::{Block, second_neighbours};
use crate::problem::Problem;
use crate::scheme::axis::{Annulus, gauss_radii};
use crate::scheme::bend::Bend;
use crate::scheme::condition::Kind;
use crate::scheme::face::{Face, Transfer};
use crate::scheme::fit::{CubicFit, Fit, QuadraticFit};
use crate::scheme::gas::Normal;
use crate::scheme::polynomial::{Shape, Side};
use crate::scheme::real::Vec4;
use crate::scheme::update::Source;
use bytemuck::Zeroable;
use std::array::from_fn;
use std::ops::Range;

/// The rows of a [`Record`](crate::problem::Record).
pub type RecordRows<R> = [<R as Lanes>::Row; 4];

/// What the faces need of a cell, kept together: its average at the start of the step, its low-order
/// update, and its [`LocalStep`](crate::scheme::cell::LocalStep).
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
    /// Where its sides start in the thread's scratch area: three slots for each lane.
    pub first_slot: u32,
    pub neighbours: [Indices; 3],
    /// The same with the cell itself in place of a ghost, which has no shock sensor.
    pub real_neighbours: [Indices; 3],
    /// Records for the next pack to find in cache: in each part, one for every four lanes.
    pub fresh: [[u32; 2]; PREFETCH_PARTS],
    /// Bit k is set if lane k is an owned cell, and not a repeat.
    pub counted: u32,
    /// For each side, bit k is set if lane k has a solid boundary there, repeats included.
    pub walls: [u32; 3],
    /// The same for a no-slip wall on any side.
    pub no_slip: u32,
}

pub struct CubicPack<R> {
    pub fit: CubicFit<R>,
    pub neighbours: [Indices; 6],
}

pub struct FacePack<R> {
    pub face: Face<R>,
    /// What the first stage hands to the second.
    pub carry: Transfer<R>,
    /// On the left and on the right.
    pub slots: [Indices; 2],
    /// Beyond a boundary, the cell is the ghost.
    pub cells: [Indices; 2],
    /// Bit k is set if this block counts lane k's face.
    pub counted: u32,
}

/// What a pack of cells also has in axisymmetric flow.
pub struct RingPack<R> {
    pub annulus: Annulus<R>,
    pub source: Source<R>,
}

/// The same for a pack of faces.
#[derive(Clone, Copy)]
pub struct BandPack<R> {
    /// At the two Gauss points.
    pub radii: [R; 2],
    /// The face's share of the radius of its left and its right cell.
    pub shares: [R; 2],
}

/// Boundary faces of one patch.
pub struct EdgePack<R> {
    pub faces: FacePack<R>,
    pub kind: Kind,
    /// The data of the condition at the two Gauss points.
    pub data: [Vec4<R>; 2],
    /// The velocity that a unit of circulation adds to a far field, if it takes any.
    pub swirl: Option<[[R; 2]; 2]>,
    pub bend: Bend<R>,
    pub band: Option<BandPack<R>>,
    pub step_size: R,
    /// The edges, if those data change in time.
    pub unsteady: Option<Indices>,
}

/// A run of each of a tile's lists, which the kernels work through together.
pub struct Round {
    pub cells: Range<usize>,
    pub faces: Range<usize>,
    pub edges: Range<usize>,
    /// The packs of cells that nothing later reads.
    pub finished: Vec<u32>,
}

pub struct Tile<R: Lanes> {
    pub block: Block,
    /// The start of the step, and the stage after it. They swap when a step succeeds.
    pub state: [Vec<RecordRows<R>>; 2],
    pub summaries: Vec<CellSummary<R>>,
    /// In an implicit run, each owned cell's [`Relaxation`](crate::scheme::relax::Relaxation).
    pub relaxation: Vec<[R::Row; 1]>,
    /// The rim, then the owned cells.
    pub cells: Vec<CellPack<R>>,
    pub fits: Vec<Fit<R>>,
    pub cubics: Vec<CubicPack<R>>,
    pub rings: Vec<RingPack<R>>,
    pub faces: Vec<FacePack<R>>,
    pub bands: Vec<BandPack<R>>,
    pub edges: Vec<EdgePack<R>>,
    pub rounds: Vec<Round>,
}

/// The member of a pack that a lane holds.
fn member<T>(pack: &[T], lane: usize) -> &T {
    &pack[lane.min(pack.len() - 1)]
}

/// Only for set-up, where a copy at each of its hundreds of uses would just slow the build.
#[inline(never)]
pub fn lanes<R: Lanes, T>(like: R, pack: &[T], value: impl Fn(&T) -> f64) -> R {
    like.with_lanes(|lane| value(member(pack, lane)))
}

pub fn indices<T>(pack: &[T], index: impl Fn(&T) -> u32) -> Indices {
    from_fn(|lane| index(member(pack, lane)))
}

pub fn bits<T>(pack: &[T], holds: impl Fn(&T) -> bool) -> u32 {
    pack.iter().enumerate().map(|(lane, item)| u32::from(holds(item)) << lane).sum()
}

fn matrix<R: Lanes, T, const A: usize, const B: usize>(
    like: R,
    pack: &[T],
    of: impl Fn(&T) -> &[[f64; A]; B],
) -> [[R; A]; B] {
    from_fn(|row| from_fn(|column| lanes(like, pack, |item| of(item)[row][column])))
}

pub fn face<R: Lanes, T>(like: R, pack: &[T], face: impl Fn(&T) -> Face<f64>) -> Face<R> {
    let faces: Vec<_> = pack.iter().map(face).collect();
    let of = |value: fn(&Face<f64>) -> f64| lanes(like, &faces, value);
    Face {
        normal: Normal { x: of(|face| face.normal.x), y: of(|face| face.normal.y) },
        length: of(|face| face.length),
        inverse_distance: of(|face| face.inverse_distance),
    }
}

pub fn boundary_data<R: Lanes>(like: R, problem: &Problem, edges: Indices, time: f64) -> [Vec4<R>; 2] {
    let states: Vec<_> = edges[..R::WIDTH].iter().map(|&edge| problem.boundary_rows(edge as usize, time)).collect();
    from_fn(|point| Vec4::from(from_fn(|k| lanes(like, &states, |state| state[point][k]))))
}

/// `sides` gives each member's cell, and the order in which to take its sides.
pub fn annulus<R: Lanes, T>(
    like: R,
    problem: &Problem,
    pack: &[T],
    sides: impl Fn(&T) -> (usize, [u8; 3]),
) -> Option<Annulus<R>> {
    let row = |(cell, sides): (usize, [u8; 3])| {
        let Annulus { shares, inverse_radius } = problem.stencils().annulus(cell)?;
        Some((sides.map(|side| shares[usize::from(side)]), inverse_radius))
    };
    let rows: Vec<_> = pack.iter().map(sides).map(row).collect::<Option<_>>()?;
    Some(Annulus {
        shares: from_fn(|k| lanes(like, &rows, |row| row.0[k])),
        inverse_radius: lanes(like, &rows, |row| row.1),
    })
}

/// From each face's two slots. A ghost has the share of the cell inside it.
fn band<R: Lanes>(like: R, problem: &Problem, pack: &[[u32; 2]]) -> Option<BandPack<R>> {
    let rows = |&[left, right]: &[u32; 2]| {
        let slots = [left, problem.mesh.edge_at(right).map_or(right, |edge| edge.slot)].map(|slot| slot as usize);
        let [own, other] = [problem.stencils().annulus(slots[0] / 3)?, problem.stencils().annulus(slots[1] / 3)?];
        Some([gauss_radii(&own, slots[0] % 3), [own.shares[slots[0] % 3], other.shares[slots[1] % 3]]])
    };
    let [radii, shares] = matrix(like, &pack.iter().map(rows).collect::<Option<Vec<_>>>()?, |rows| rows);
    Some(BandPack { radii, shares })
}

impl<R: Lanes> Tile<R> {
    pub fn new(like: R, problem: &Problem, block: Block) -> Tile<R> {
        let records = vec![RecordRows::<R>::zeroed(); block.records()];
        let mut tile = Tile {
            state: [records.clone(), records],
            summaries: vec![Zeroable::zeroed(); block.reconstructed()],
            relaxation: vec![Zeroable::zeroed(); if problem.settings.implicit { block.owned() } else { 0 }],
            block,
            cells: Vec::new(),
            fits: Vec::new(),
            cubics: Vec::new(),
            rings: Vec::new(),
            faces: Vec::new(),
            bands: Vec::new(),
            edges: Vec::new(),
            rounds: Vec::new(),
        };
        tile.pack_cells(like, problem);
        tile.pack_faces(like, problem);
        tile.schedule();
        tile.plan_prefetches();
        tile
    }

    fn pack_cells(&mut self, like: R, problem: &Problem) {
        let (mesh, stencils, local) = (&*problem.mesh, problem.stencils(), self.block.local_numbers());
        let ids: Vec<usize> = (0..self.block.reconstructed()).map(|record| self.block.global(record)).collect();
        let (owned, rim) = ids.split_at(self.block.owned());
        let packs = Self::rim_packs(&self.block) + owned.len().div_ceil(R::WIDTH);
        self.cells.reserve_exact(packs);
        self.fits.reserve_exact(packs);
        self.cubics.reserve_exact(if problem.settings.order == 4 { packs } else { 0 });
        for pack in rim.chunks(R::WIDTH).chain(owned.chunks(R::WIDTH)) {
            let shapes: Vec<_> = pack.iter().map(|&cell| stencils.shape(cell)).collect();
            let of = |value: &dyn Fn(&Shape<f64>) -> f64| lanes(like, &shapes, value);
            let sides = from_fn(|k| Side {
                normal: Normal { x: of(&|shape| shape.sides[k].normal.x), y: of(&|shape| shape.sides[k].normal.y) },
                length: of(&|shape| shape.sides[k].length),
                skew: of(&|shape| shape.sides[k].skew),
            });
            self.cells.push(CellPack {
                shape: Shape { sides, inverse_area: of(&|shape| shape.inverse_area), size: of(&|shape| shape.size) },
                step_size: lanes(like, pack, |&cell| stencils.step_size(cell)),
                cells: indices(pack, |&cell| local(cell as u32)),
                first_slot: 0,
                fresh: Default::default(),
                neighbours: from_fn(|k| indices(pack, |&cell| local(mesh.links[cell][k] / 3))),
                real_neighbours: from_fn(|k| indices(pack, |&cell| local(mesh.real_neighbours(cell)[k]))),
                counted: bits(pack, |cell| self.block.cells.contains(cell)),
                walls: from_fn(|k| bits(&indices(pack, |&cell| mesh.links[cell][k]), |&link| problem.is_solid(link))),
                no_slip: bits(&indices(pack, |&cell| cell as u32), |&cell| {
                    mesh.links[cell as usize].iter().any(|&link| problem.is_no_slip(link))
                }),
            });
            let (annulus, source) =
                (annulus(like, problem, pack, |&cell| (cell, [0, 1, 2])), Source { mean: like, carried: like });
            self.rings.extend(annulus.map(|annulus| RingPack { annulus, source }));
            let fits: Vec<_> = pack.iter().map(|&cell| stencils.fit(cell)).collect();
            self.fits.push(Fit {
                linear: matrix(like, &fits, |fit| &fit.linear),
                quadratic: QuadraticFit {
                    null_space: matrix(like, &fits, |fit| &fit.quadratic.null_space),
                    terms: matrix(like, &fits, |fit| &fit.quadratic.terms),
                },
            });
            if problem.settings.order == 4 {
                let fits: Vec<_> = pack.iter().map(|&cell| stencils.cubic_fit(cell)).collect();
                let neighbours = from_fn(|k| indices(pack, |&cell| local(second_neighbours(mesh, cell)[k])));
                let fit = CubicFit {
                    highest: matrix(like, &fits, |fit| &fit.highest),
                    correction: matrix(like, &fits, |fit| &fit.correction),
                };
                self.cubics.push(CubicPack { fit, neighbours });
            }
        }
    }

    fn pack_faces(&mut self, like: R, problem: &Problem) {
        let (mesh, stencils, local) = (&*problem.mesh, problem.stencils(), self.block.local_numbers());
        let face_pack = |pack: &[[u32; 2]]| FacePack {
            face: face(like, pack, |slots| stencils.face(slots[0])),
            carry: Transfer { flux: Vec4::splat(like), value: Vec4::splat(like) },
            slots: from_fn(|side| indices(pack, |slots| 3 * local(slots[side] / 3) + slots[side] % 3)),
            cells: from_fn(|side| indices(pack, |slots| local(slots[side] / 3))),
            counted: bits(pack, |slots| self.block.cells.contains(&(slots[0] as usize / 3))),
        };
        let mut faces = self.block.faces(mesh);
        faces.sort_by_cached_key(|slots| {
            slots.map(|slot| Self::pack_and_lane(&self.block, local(slot / 3))).into_iter().max()
        });
        self.faces = faces.chunks(R::WIDTH).map(face_pack).collect();
        self.bands = faces.chunks(R::WIDTH).map_while(|pack| band(like, problem, pack)).collect();

        let mut edges: Vec<usize> = self.block.edges.clone().collect();
        edges.sort_by_key(|&edge| mesh.edges[edge].patch);
        for pack in
            edges.chunk_by(|&a, &b| mesh.edges[a].patch == mesh.edges[b].patch).flat_map(|patch| patch.chunks(R::WIDTH))
        {
            let slots: Vec<_> =
                pack.iter().map(|&edge| mesh.edges[edge].slot).map(|slot| [slot, mesh.link(slot)]).collect();
            let (boundary, numbers) = (problem.boundary(pack[0]), indices(pack, |&edge| edge as u32));
            let bends: Vec<[f64; 4]> = pack.iter().map(|&edge| problem.bend(edge).into()).collect();
            let swirls: Vec<_> = pack.iter().map(|&edge| problem.swirl(edge)).collect();
            self.edges.push(EdgePack {
                swirl: swirls.iter().any(|swirl| *swirl != [[0.0; 2]; 2]).then(|| matrix(like, &swirls, |swirl| swirl)),
                bend: from_fn(|k| lanes(like, &bends, |bend| bend[k])).into(),
                band: band(like, problem, &slots),
                faces: face_pack(&slots),
                kind: boundary.kind(),
                data: boundary_data(like, problem, numbers, 0.0),
                step_size: lanes(like, &slots, |slots| stencils.shape(slots[0] as usize / 3).size),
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
            + size_of_val(&self.rings[..])
            + size_of_val(&self.bands[..])
            + size_of_val(&self.faces[..])
            + size_of_val(&self.edges[..])
    }
}
