//! The implicit solver's linear system: this rank's lines, dealt out to SIMD lanes and threads.
//!
//! The lines take no notice of tiles, and those of a colour do not touch, so the thread count changes no bit.

use super::lanes::{Lanes, MAX_WIDTH};
use super::multigrid::Multigrid;
use super::pass::Pass;
use super::rungs::{Batch, Equations, Others, Rung, RungBoundary, RungFace};
use super::tile::{Tile, annulus, boundary_data, lanes};
use crate::backend::communicator::Communicator;
use crate::mesh::Mesh;
use crate::mesh::blocks::Peer;
use crate::mesh::lines::{Lines, Member, SWEEPS};
use crate::problem::Problem;
use crate::scheme::condition::{Condition, Kind};
use crate::scheme::face::Face;
use crate::scheme::real::Vec4;
use bytemuck::Zeroable;
use rayon::prelude::*;
use std::array::from_fn;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

/// A thread takes at least this many rungs at a time.
const BATCH_RUNGS: usize = 32;

struct Colour<R> {
    batches: Vec<Batch<R>>,
    /// Its part of the solution.
    places: Range<usize>,
}

pub struct LineSolver<R: Lanes> {
    colours: Vec<Colour<R>>,
    /// A zero, then each lane of each rung, then the cells of other ranks.
    pub solution: Vec<R::Row>,
    /// The place of each of this rank's cells.
    pub places: Vec<u32>,
    peers: Vec<Peer>,
    multigrid: Multigrid<R>,
}

/// A member of a line, for a lane.
#[derive(Clone, Copy)]
struct Seat {
    member: Member,
    /// How many members come before it, and after it. The second is negative in a lane that only repeats.
    before: usize,
    after: isize,
}

/// A colour's batches, each a list of rungs, each a seat for every lane.
fn seat_lines(lines: &Lines, colour: &[Range<usize>], width: usize) -> Vec<Vec<Vec<Seat>>> {
    let mut batches = vec![Vec::new()];
    for bundle in colour.chunks(width) {
        let seat = |before: usize, lane: usize| {
            let line = bundle.get(lane).unwrap_or(&bundle[0]);
            let after = if lane < bundle.len() { line.len() as isize - 1 - before as isize } else { -1 };
            Seat { member: lines.members[(line.start + before).min(line.end - 1)], before, after }
        };
        if batches.last().is_some_and(|batch| batch.len() >= BATCH_RUNGS) {
            batches.push(Vec::new());
        }
        let last = batches.len() - 1;
        batches[last].extend((0..bundle[0].len()).map(|before| (0..width).map(|lane| seat(before, lane)).collect()));
    }
    batches
}

/// For each other rank, this rank's cells along their border and then its own. Both list them in the mesh's order.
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

/// From the boundary edge on one side of each lane. A lane with none repeats another's data.
fn rung_boundaries<R: Lanes>(like: R, problem: &Problem, side: usize, edges: &[Option<usize>]) -> Vec<RungBoundary<R>> {
    let boundary = |&kind: &Kind| {
        let edge = |lane: usize| edges[lane].filter(|&edge| problem.boundary(edge).kind() == kind);
        let any = (0..R::WIDTH).find_map(edge)?;
        let [first, second] =
            boundary_data(like, problem, from_fn(|lane| edge(lane % R::WIDTH).unwrap_or(any) as u32), 0.0);
        let lanes = (0..R::WIDTH).map(|lane| u32::from(edge(lane).is_some()) << lane).sum();
        Some(RungBoundary { side, lanes, condition: Condition::from_row(kind, ((first + second) * 0.5).to_array()) })
    };
    Kind::ALL.iter().filter_map(boundary).collect()
}

impl<R: Lanes> LineSolver<R> {
    pub fn new(like: R, problem: &Problem, world: &Communicator, tiles: &[Tile<R>]) -> Self {
        let (mesh, stencils, cells) = (&*problem.mesh, problem.stencils(), world.own_cells(problem.mesh.cells.len()));
        let lines = Lines::new(mesh, cells.clone());
        let seats: Vec<_> = lines.colours.iter().map(|colour| seat_lines(&lines, colour, R::WIDTH)).collect();
        let (mut places, mut count) = (vec![0; cells.len()], 1);
        for seat in seats.iter().flatten().flatten().flatten() {
            if seat.after >= 0 {
                places[seat.member.cell as usize - cells.start] = count;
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
        let rung = |seats: &Vec<Seat>| {
            let seat = |lane: usize| seats[lane.min(R::WIDTH - 1)];
            let cell = |lane: usize| seat(lane).member.cell;
            let slot = |lane: usize, side: usize| 3 * cell(lane) + u32::from(seat(lane).member.sides[side]);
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
                let of = |value: fn(&Face<f64>) -> f64| lanes(like, &faces, value);
                let vector = [of(|face| face.normal.x * face.length), of(|face| face.normal.y * face.length)];
                RungFace { vector, inverse_distance: of(|face| face.inverse_distance) }
            });
            let is_off_line = |lane: usize, side: usize| [seat(lane).before == 0, true, seat(lane).after == 0][side];
            let neighbour = |lane: usize, side: usize| {
                if seat(lane).after >= 0 && is_off_line(lane, side) { place(across(lane, side) / 3) } else { 0 }
            };
            let rung = Rung {
                faces,
                inverse_area: like.with_lanes(|lane| stencils.inverse_area(cell(lane) as usize)),
                annulus: annulus(like, problem, seats, |seat| (seat.member.cell as usize, seat.member.sides))
                    .map(Box::new),
                boundaries: (0..3).flat_map(|side| rung_boundaries(like, problem, side, &edges(side))).collect(),
                tiles: from_fn(|lane| tile(lane) as u32),
                records: from_fn(|member| from_fn(|lane| record(lane, member))),
            };
            let equations = Equations {
                couplings: [[Vec4::splat(like); 4]; 3],
                right: Vec4::splat(like),
                neighbours: from_fn(|side| from_fn(|lane| neighbour(lane, side))),
                ends: (0..R::WIDTH).map(|lane| u32::from(seat(lane).after <= 0) << lane).sum(),
                is_first: seat(0).before == 0,
            };
            (rung, equations)
        };
        let mut start = 1;
        let colour = |batches: &Vec<Vec<Vec<Seat>>>| {
            let places = start..start + R::WIDTH * batches.iter().map(Vec::len).sum::<usize>();
            start = places.end;
            let batches = batches.par_iter().map(|batch| batch.iter().map(rung).unzip());
            Colour { batches: batches.map(|(rungs, equations)| Batch { rungs, equations }).collect(), places }
        };
        let colours = seats.iter().map(colour).collect();
        let solution = vec![R::Row::zeroed(); count as usize + foreign.len()];
        LineSolver { colours, solution, places, peers, multigrid: Multigrid::new(like, problem, cells) }
    }

    pub fn solve(&mut self, pass: &Pass<R>, tiles: &[Tile<R>], world: &Communicator) {
        let mut rest = &mut self.solution[1..];
        let jobs: Vec<_> = (self.colours.iter_mut().flat_map(|colour| &mut colour.batches))
            .map(|batch| (rest.split_off_mut(..R::WIDTH * batch.rungs.len()).unwrap_or_default(), batch))
            .collect();
        jobs.into_par_iter().for_each(|(rates, batch)| batch.factor(pass, tiles, rates));
        self.multigrid.guess(pass, tiles, &self.places, &mut self.solution);
        for _ in 0..SWEEPS {
            world.exchange(&self.peers, &mut self.solution);
            for Colour { batches, places } in &self.colours {
                let (before, rest) = self.solution.split_at_mut(places.start);
                let (mut own, after) = rest.split_at_mut(places.len());
                let others = Others { parts: [(before, 0), (after, places.end)] };
                let jobs: Vec<_> = (batches.iter())
                    .map(|batch| (batch, own.split_off_mut(..R::WIDTH * batch.rungs.len()).unwrap_or_default()))
                    .collect();
                jobs.into_par_iter()
                    .with_min_len(4)
                    .for_each_init(Vec::new, |forward, (batch, own)| batch.sweep(pass.like, &others, own, forward));
            }
        }
    }

    pub fn bytes(&self) -> usize {
        let rungs: usize = self.colours.iter().map(|colour| colour.places.len() / R::WIDTH).sum();
        rungs * (size_of::<Rung<R>>() + size_of::<Equations<R>>())
            + size_of_val(&self.solution[..])
            + size_of_val(&self.places[..])
            + self.multigrid.bytes()
    }
}
