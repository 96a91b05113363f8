//! The implicit solver's linear system: this rank's lines, dealt out to SIMD lanes and threads.
//!
//! The lines are independent of the tiles, and those of a colour do not touch, so the thread count changes no bit.

use super::block_rows::{Batch, BlockRow, BlockRowBoundary, BlockRowFace, Equations, Others};
use super::multigrid::Multigrid;
use crate::backend::communicator::Communicator;
use crate::backend::cpu::kernels::context::StageContext;
use crate::backend::cpu::simd::lanes::{Lanes, MAX_WIDTH};
use crate::backend::cpu::tiles::tile::{Tile, annulus, boundary_data, lanes};
use crate::mesh::Mesh;
use crate::mesh::blocks::Peer;
use crate::mesh::lines::{Lines, Member, SWEEPS};
use crate::problem::Problem;
use crate::scheme::boundary::condition::{Condition, Kind};
use crate::scheme::flux::face::Face;
use crate::scheme::number::real::Vec4;
use bytemuck::Zeroable;
use rayon::prelude::*;
use std::array::from_fn;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

/// A thread takes at least this many block rows at a time.
const BATCH_BLOCK_ROWS: usize = 32;

struct Colour<R> {
    batches: Vec<Batch<R>>,
    /// This colour's range of the solution.
    places: Range<usize>,
}

pub struct LineSolver<R: Lanes> {
    colours: Vec<Colour<R>>,
    /// The unknowns x: a zero entry, then each lane of each block row, then the cells of other ranks.
    pub solution: Vec<R::Row>,
    /// The index in `solution` of each of this rank's cells.
    pub places: Vec<u32>,
    peers: Vec<Peer>,
    multigrid: Multigrid<R>,
}

/// The member of a line that one lane of a block row holds.
#[derive(Clone, Copy)]
struct LaneSlot {
    member: Member,
    /// How many members of the line come before this one, and after it. `after` is negative in a padding lane.
    before: usize,
    after: isize,
}

/// Deals a colour's lines out to lanes. The result is indexed by batch, then by block row, then by lane.
fn assign_lanes(lines: &Lines, colour: &[Range<usize>], width: usize) -> Vec<Vec<Vec<LaneSlot>>> {
    let mut batches = vec![Vec::new()];
    for bundle in colour.chunks(width) {
        let lane_slot = |before: usize, lane: usize| {
            let line = bundle.get(lane).unwrap_or(&bundle[0]);
            let after = if lane < bundle.len() { line.len() as isize - 1 - before as isize } else { -1 };
            LaneSlot { member: lines.members[(line.start + before).min(line.end - 1)], before, after }
        };
        if batches.last().is_some_and(|batch| batch.len() >= BATCH_BLOCK_ROWS) {
            batches.push(Vec::new());
        }
        let last = batches.len() - 1;
        batches[last]
            .extend((0..bundle[0].len()).map(|before| (0..width).map(|lane| lane_slot(before, lane)).collect()));
    }
    batches
}

/// For each neighbouring rank, the cells along the shared border: this rank's, then that rank's.
/// Both ranks list them in the mesh's order.
fn borders(mesh: &Mesh, world: &Communicator) -> BTreeMap<usize, [BTreeSet<u32>; 2]> {
    let (cells, mut borders) = (world.own_cells(mesh.cells.len()), BTreeMap::<usize, [BTreeSet<u32>; 2]>::new());
    for cell in cells.clone() {
        for other in mesh.real_neighbours(cell).into_iter().filter(|&other| !cells.contains(&(other as usize))) {
            let [own, theirs] = borders.entry(world.owner(other as usize, mesh.cells.len())).or_default();
            own.insert(cell as u32);
            theirs.insert(other);
        }
    }
    borders
}

/// Groups the lanes by the type of their boundary edge on `side`. A lane outside a group repeats another lane's data.
fn block_row_boundaries<R: Lanes>(
    simd: R,
    problem: &Problem,
    side: usize,
    edges: &[Option<usize>],
) -> Vec<BlockRowBoundary<R>> {
    let boundary = |&kind: &Kind| {
        let edge = |lane: usize| edges[lane].filter(|&edge| problem.boundary(edge).kind() == kind);
        let any = (0..R::WIDTH).find_map(edge)?;
        let [first, second] =
            boundary_data(simd, problem, from_fn(|lane| edge(lane % R::WIDTH).unwrap_or(any) as u32), 0.0);
        let lanes = (0..R::WIDTH).map(|lane| u32::from(edge(lane).is_some()) << lane).sum();
        Some(BlockRowBoundary {
            side,
            lanes,
            condition: Condition::from_row(kind, ((first + second) * 0.5).to_array()),
        })
    };
    Kind::ALL.iter().filter_map(boundary).collect()
}

impl<R: Lanes> LineSolver<R> {
    pub fn new(simd: R, problem: &Problem, world: &Communicator, tiles: &[Tile<R>]) -> Self {
        let (mesh, stencils, cells) = (&*problem.mesh, problem.stencils(), world.own_cells(problem.mesh.cells.len()));
        let lines = Lines::new(mesh, cells.clone());
        let lane_slots: Vec<_> = lines.colours.iter().map(|colour| assign_lanes(&lines, colour, R::WIDTH)).collect();
        let (mut places, mut count) = (vec![0; cells.len()], 1);
        for lane_slot in lane_slots.iter().flatten().flatten().flatten() {
            if lane_slot.after >= 0 {
                places[lane_slot.member.cell as usize - cells.start] = count;
            }
            count += 1;
        }
        let borders = borders(mesh, world);
        let foreign: HashMap<u32, u32> = borders.values().flat_map(|border| &border[1]).copied().zip(count..).collect();
        let place = |id: u32| match (id as usize).checked_sub(cells.start).and_then(|own| places.get(own)) {
            Some(&place) => place,
            None => foreign.get(&id).copied().unwrap_or(0),
        };
        let peer = |(&rank, border): (&usize, &[BTreeSet<u32>; 2])| {
            let [send, receive] = border.each_ref().map(|ids| ids.iter().map(|&id| place(id)).collect());
            Peer { rank, send, receive }
        };
        let peers = borders.iter().map(peer).collect();

        let numberings: Vec<_> = tiles.iter().map(|tile| tile.block.local_numbers()).collect();
        let block_row = |lane_slots: &Vec<LaneSlot>| {
            let lane_slot = |lane: usize| lane_slots[lane.min(R::WIDTH - 1)];
            let cell = |lane: usize| lane_slot(lane).member.cell;
            let slot = |lane: usize, side: usize| 3 * cell(lane) + u32::from(lane_slot(lane).member.sides[side]);
            let across = |lane: usize, side: usize| mesh.link(slot(lane, side));
            let tile = |lane: usize| tiles.partition_point(|tile| tile.block.cells.end <= cell(lane) as usize);
            let record = |lane: usize, member: usize| {
                let inner =
                    member.checked_sub(1).map(|side| across(lane, side)).filter(|&link| mesh.edge_at(link).is_none());
                numberings[tile(lane)](inner.map_or(cell(lane), |link| link / 3)) as u16
            };
            let edges = |side: usize| -> Vec<Option<usize>> {
                (0..R::WIDTH).map(|lane| (across(lane, side) as usize / 3).checked_sub(mesh.cells.len())).collect()
            };
            let faces = from_fn(|side| {
                let faces: [Face<f64>; MAX_WIDTH] = from_fn(|lane| stencils.face(slot(lane, side)));
                let of = |value: fn(&Face<f64>) -> f64| lanes(simd, &faces, value);
                let vector = [of(|face| face.normal.x * face.length), of(|face| face.normal.y * face.length)];
                BlockRowFace { vector, inverse_distance: of(|face| face.inverse_distance) }
            });
            let is_off_line =
                |lane: usize, side: usize| [lane_slot(lane).before == 0, true, lane_slot(lane).after == 0][side];
            let neighbour = |lane: usize, side: usize| {
                if lane_slot(lane).after >= 0 && is_off_line(lane, side) { place(across(lane, side) / 3) } else { 0 }
            };
            let block_row = BlockRow {
                faces,
                inverse_area: simd.with_lanes(|lane| stencils.inverse_area(cell(lane) as usize)),
                annulus: annulus(simd, problem, lane_slots, |lane_slot| {
                    (lane_slot.member.cell as usize, lane_slot.member.sides)
                })
                .map(Box::new),
                boundaries: (0..3).flat_map(|side| block_row_boundaries(simd, problem, side, &edges(side))).collect(),
                tiles: from_fn(|lane| tile(lane) as u32),
                records: from_fn(|member| from_fn(|lane| record(lane, member))),
            };
            let equations = Equations {
                couplings: [[Vec4::splat(simd); 4]; 3],
                right: Vec4::splat(simd),
                neighbours: from_fn(|side| from_fn(|lane| neighbour(lane, side))),
                ends: (0..R::WIDTH).map(|lane| u32::from(lane_slot(lane).after <= 0) << lane).sum(),
                is_first: lane_slot(0).before == 0,
            };
            (block_row, equations)
        };
        let mut start = 1;
        let colour = |batches: &Vec<Vec<Vec<LaneSlot>>>| {
            let places = start..start + R::WIDTH * batches.iter().map(Vec::len).sum::<usize>();
            start = places.end;
            let batches = batches.par_iter().map(|batch| batch.iter().map(block_row).unzip());
            Colour { batches: batches.map(|(block_rows, equations)| Batch { block_rows, equations }).collect(), places }
        };
        let colours = lane_slots.iter().map(colour).collect();
        let solution = vec![R::Row::zeroed(); count as usize + foreign.len()];
        LineSolver { colours, solution, places, peers, multigrid: Multigrid::new(simd, problem, cells) }
    }

    pub fn solve(&mut self, context: &StageContext<R>, tiles: &[Tile<R>], world: &Communicator) {
        let mut rest = &mut self.solution[1..];
        let jobs: Vec<_> = (self.colours.iter_mut().flat_map(|colour| &mut colour.batches))
            .map(|batch| (rest.split_off_mut(..R::WIDTH * batch.block_rows.len()).unwrap_or_default(), batch))
            .collect();
        jobs.into_par_iter().for_each(|(rates, batch)| batch.factor(context, tiles, rates));
        self.multigrid.guess(context, tiles, &self.places, &mut self.solution);
        for _ in 0..SWEEPS {
            world.exchange(&self.peers, &mut self.solution);
            for Colour { batches, places } in &self.colours {
                let (before, rest) = self.solution.split_at_mut(places.start);
                let (mut own, after) = rest.split_at_mut(places.len());
                let others = Others { parts: [(before, 0), (after, places.end)] };
                let jobs: Vec<_> = (batches.iter())
                    .map(|batch| (batch, own.split_off_mut(..R::WIDTH * batch.block_rows.len()).unwrap_or_default()))
                    .collect();
                jobs.into_par_iter()
                    .with_min_len(4)
                    .for_each_init(Vec::new, |forward, (batch, own)| batch.sweep(context.simd, &others, own, forward));
            }
        }
    }

    pub fn bytes(&self) -> usize {
        let block_rows: usize = self.colours.iter().map(|colour| colour.places.len() / R::WIDTH).sum();
        block_rows * (size_of::<BlockRow<R>>() + size_of::<Equations<R>>())
            + size_of_val(&self.solution[..])
            + size_of_val(&self.places[..])
            + self.multigrid.bytes()
    }
}
