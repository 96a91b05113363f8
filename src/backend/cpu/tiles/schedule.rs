//! The order of work in a tile, planned so that most traces are used while the core still has them in cache.
//!
//! Each chunk reconstructs a few packs of cells, evolves the faces that this completes, and updates
//! the cells that those complete. A pack holds its traces in a run of slots, which a later pack takes over.

use super::tile::{Chunk, PREFETCH_PARTS, Tile};
use crate::backend::cpu::simd::lanes::{Indices, Lanes};
use crate::mesh::blocks::Block;
use std::array::from_fn;

/// The packs of cells in a chunk. Longer chunks switch kernels less often; shorter ones keep traces in a faster cache.
const CHUNK_PACKS: usize = 32;
/// A record that has gone unread for this many packs may have left the core's cache.
const RECENT_PACKS: usize = 32;

struct Planner {
    /// For each pack of cells, the last chunk that reads it.
    last_use: Vec<usize>,
}

struct Schedule {
    chunks: Vec<Chunk>,
    /// Which run of slots each pack of cells has.
    slot_runs: Vec<u32>,
}

fn chunk_of(pack: usize) -> usize {
    pack / CHUNK_PACKS
}

impl Planner {
    fn new(packs: usize) -> Planner {
        Planner { last_use: (0..packs).map(chunk_of).collect() }
    }

    /// Notes work that needs all these packs of cells, and returns the chunk in which it can run.
    fn needs(&mut self, packs: impl Iterator<Item = usize> + Clone) -> usize {
        let chunk = chunk_of(packs.clone().max().unwrap_or(0));
        packs.for_each(|pack| self.last_use[pack] = self.last_use[pack].max(chunk));
        chunk
    }

    /// Builds the schedule from the chunk of each pack of faces and of edges. Both lists must be in rising order.
    fn finish(self, faces: &[usize], edges: &[usize]) -> Schedule {
        assert!(faces.is_sorted() && edges.is_sorted());
        let packs = self.last_use.len();
        let run = |chunks: &[usize], chunk: usize| {
            chunks.partition_point(|&other| other < chunk)..chunks.partition_point(|&other| other <= chunk)
        };
        let mut chunks: Vec<Chunk> = (0..packs.div_ceil(CHUNK_PACKS))
            .map(|chunk| Chunk {
                cells: chunk * CHUNK_PACKS..packs.min((chunk + 1) * CHUNK_PACKS),
                faces: run(faces, chunk),
                edges: run(edges, chunk),
                finished: Vec::new(),
            })
            .collect();
        for (pack, &chunk) in self.last_use.iter().enumerate() {
            chunks[chunk].finished.push(pack as u32);
        }
        // The run of slots that was freed last is the likeliest to be in cache.
        let (mut free, mut fresh, mut slot_runs) = (Vec::new(), 0.., Vec::with_capacity(packs));
        for chunk in &chunks {
            slot_runs.extend(chunk.cells.clone().filter_map(|_| free.pop().or_else(|| fresh.next())));
            free.extend(chunk.finished.iter().map(|&pack| slot_runs[pack as usize]));
        }
        Schedule { chunks, slot_runs }
    }
}

impl<R: Lanes> Tile<R> {
    /// The number of packs in the first halo layer. They come before the packs of the owned cells.
    pub fn first_halo_packs(block: &Block) -> usize {
        (block.reconstructed() - block.owned()).div_ceil(R::WIDTH)
    }

    /// The pack and the lane of a reconstructed record.
    pub fn pack_and_lane(block: &Block, record: u32) -> Option<[usize; 2]> {
        let (record, first_halo) = (record as usize, block.owned()..block.reconstructed());
        let position = match record {
            _ if record < first_halo.start => Self::first_halo_packs(block) * R::WIDTH + record,
            _ if record < first_halo.end => record - first_halo.start,
            _ => return None,
        };
        Some([position / R::WIDTH, position % R::WIDTH])
    }

    /// Plans the chunks, and moves every slot from 3·record + side into its pack's run of slots.
    pub fn schedule(&mut self) {
        let locate = |record: u32| Self::pack_and_lane(&self.block, record);
        let packs = |records: &Indices| records.map(locate).into_iter().flatten().map(|[pack, _]| pack);
        let mut planner = Planner::new(self.cells.len());
        // The second stage updates in place, so a cell must wait for every outer stencil that reads it.
        for (reader, cubic) in self.cubics.iter().enumerate() {
            for pack in cubic.neighbours.iter().flat_map(packs) {
                planner.needs([reader, pack].into_iter());
            }
        }
        self.edges.sort_by_key(|pack| packs(&pack.faces.cells[0]).max());
        let faces: Vec<_> = self.faces.iter().map(|pack| planner.needs(pack.cells.iter().flat_map(packs))).collect();
        let edges: Vec<_> = self.edges.iter().map(|pack| planner.needs(packs(&pack.faces.cells[0]))).collect();
        let Schedule { chunks, slot_runs } = planner.finish(&faces, &edges);

        let placed = |slot: u32| {
            locate(slot / 3).map_or(0, |[pack, lane]| 3 * (slot_runs[pack] * R::WIDTH as u32 + lane as u32) + slot % 3)
        };
        self.cells.iter_mut().for_each(|pack| pack.first_slot = placed(3 * pack.cells[0]));
        for pack in self.faces.iter_mut().chain(self.edges.iter_mut().map(|pack| &mut pack.faces)) {
            pack.slots = pack.slots.map(|slots| slots.map(placed));
        }
        self.chunks = chunks;
    }

    /// Has each pack prefetch the records that the next one is the first to read for some time.
    pub fn plan_prefetches(&mut self) {
        let mut last_read = vec![None; self.block.records()];
        for index in 1..self.cells.len() {
            let (pack, outer_stencil) =
                (&self.cells[index], self.cubics.get(index).map_or(&[][..], |cubic| &cubic.neighbours));
            let read = [pack.cells].into_iter().chain(pack.neighbours).chain(outer_stencil.iter().copied()).flatten();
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
