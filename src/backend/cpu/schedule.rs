//! The order of work in a tile, planned so that most traces are used while the core still has them in cache.
//!
//! Each round reconstructs a few packs of cells, evolves the faces that this completes, and updates
//! the cells that those complete. A pack holds its traces in a run of slots, which a later pack takes over.

use super::lanes::{Indices, Lanes};
use super::tile::{PREFETCH_PARTS, Round, Tile};
use crate::mesh::blocks::Block;
use std::array::from_fn;

/// Longer rounds switch between kernels less often; shorter ones keep their traces nearer the core.
const ROUND_PACKS: usize = 32;
/// A record that none of this many packs has read may have left the core's cache.
const RECENT_PACKS: usize = 32;

struct Planner {
    /// For each pack of cells, the last round that reads it.
    last_use: Vec<usize>,
}

struct Schedule {
    rounds: Vec<Round>,
    /// Which run of slots each pack of cells has.
    slot_runs: Vec<u32>,
}

fn round_of(pack: usize) -> usize {
    pack / ROUND_PACKS
}

impl Planner {
    fn new(packs: usize) -> Planner {
        Planner { last_use: (0..packs).map(round_of).collect() }
    }

    /// Notes work that needs all these packs of cells, and gives its round.
    fn needs(&mut self, packs: impl Iterator<Item = usize> + Clone) -> usize {
        let round = round_of(packs.clone().max().unwrap_or(0));
        packs.for_each(|pack| self.last_use[pack] = self.last_use[pack].max(round));
        round
    }

    /// From the round of each pack of faces and of edges, in rising order.
    fn finish(self, faces: &[usize], edges: &[usize]) -> Schedule {
        assert!(faces.is_sorted() && edges.is_sorted());
        let packs = self.last_use.len();
        let run = |rounds: &[usize], round: usize| {
            rounds.partition_point(|&other| other < round)..rounds.partition_point(|&other| other <= round)
        };
        let mut rounds: Vec<Round> = (0..packs.div_ceil(ROUND_PACKS))
            .map(|round| Round {
                cells: round * ROUND_PACKS..packs.min((round + 1) * ROUND_PACKS),
                faces: run(faces, round),
                edges: run(edges, round),
                finished: Vec::new(),
            })
            .collect();
        for (pack, &round) in self.last_use.iter().enumerate() {
            rounds[round].finished.push(pack as u32);
        }
        // The run that was freed last is the likeliest to be in cache.
        let (mut free, mut fresh, mut slot_runs) = (Vec::new(), 0.., Vec::with_capacity(packs));
        for round in &rounds {
            slot_runs.extend(round.cells.clone().filter_map(|_| free.pop().or_else(|| fresh.next())));
            free.extend(round.finished.iter().map(|&pack| slot_runs[pack as usize]));
        }
        Schedule { rounds, slot_runs }
    }
}

impl<R: Lanes> Tile<R> {
    /// The rim's packs come first, and then those of the owned cells.
    pub fn rim_packs(block: &Block) -> usize {
        (block.reconstructed() - block.owned()).div_ceil(R::WIDTH)
    }

    /// The pack and the lane of a reconstructed record.
    pub fn pack_and_lane(block: &Block, record: u32) -> Option<[usize; 2]> {
        let (record, rim) = (record as usize, block.owned()..block.reconstructed());
        let position = match record {
            _ if record < rim.start => Self::rim_packs(block) * R::WIDTH + record,
            _ if record < rim.end => record - rim.start,
            _ => return None,
        };
        Some([position / R::WIDTH, position % R::WIDTH])
    }

    /// Plans the rounds, and moves every slot from 3·record + side into its pack's run of slots.
    pub fn schedule(&mut self) {
        let locate = |record: u32| Self::pack_and_lane(&self.block, record);
        let packs = |records: &Indices| records.map(locate).into_iter().flatten().map(|[pack, _]| pack);
        let mut planner = Planner::new(self.cells.len());
        // The second stage updates in place, so a cell must wait for all that read it, even without a shared face.
        for (reader, cubic) in self.cubics.iter().enumerate() {
            for pack in cubic.neighbours.iter().flat_map(packs) {
                planner.needs([reader, pack].into_iter());
            }
        }
        self.edges.sort_by_key(|pack| packs(&pack.faces.cells[0]).max());
        let faces: Vec<_> = self.faces.iter().map(|pack| planner.needs(pack.cells.iter().flat_map(packs))).collect();
        let edges: Vec<_> = self.edges.iter().map(|pack| planner.needs(packs(&pack.faces.cells[0]))).collect();
        let Schedule { rounds, slot_runs } = planner.finish(&faces, &edges);

        let placed = |slot: u32| {
            locate(slot / 3).map_or(0, |[pack, lane]| 3 * (slot_runs[pack] * R::WIDTH as u32 + lane as u32) + slot % 3)
        };
        self.cells.iter_mut().for_each(|pack| pack.first_slot = placed(3 * pack.cells[0]));
        for pack in self.faces.iter_mut().chain(self.edges.iter_mut().map(|pack| &mut pack.faces)) {
            pack.slots = pack.slots.map(|slots| slots.map(placed));
        }
        self.rounds = rounds;
    }

    /// Has each pack prefetch the records that the next one is the first to read for some time.
    pub fn plan_prefetches(&mut self) {
        let mut last_read = vec![None; self.block.records()];
        for index in 1..self.cells.len() {
            let (pack, ring) = (&self.cells[index], self.cubics.get(index).map_or(&[][..], |cubic| &cubic.neighbours));
            let read = [pack.cells].into_iter().chain(pack.neighbours).chain(ring.iter().copied()).flatten();
            let mut is_fresh = |record: u32| {
                last_read[record as usize].replace(index).is_none_or(|earlier| index - earlier > RECENT_PACKS)
            };
            let (fresh, spare): (Vec<u32>, _) = (read.filter(|&record| is_fresh(record)).collect(), pack.cells[0]);
            self.cells[index - 1].fresh =
                from_fn(|part| from_fn(|k| *fresh.get(k * PREFETCH_PARTS + part).unwrap_or(&spare)));
        }
    }

    /// The size of the scratch area that a stage needs.
    pub fn slots(&self) -> usize {
        self.cells.iter().map(|pack| pack.first_slot as usize + 3 * R::WIDTH).max().unwrap_or(0)
    }
}
