//! The order of work in a tile, planned so that most traces are used while the core still has them in cache.
//!
//! Each round reconstructs a few packs of cells, evolves the faces that this completes, and updates
//! the cells that those complete. A pack holds its traces in a berth, which a later pack takes over.

use std::ops::Range;

/// Longer rounds switch between kernels less often; shorter ones keep their traces nearer the core.
const ROUND_PACKS: usize = 32;

/// A run of each of a tile's lists.
pub struct Round {
    pub cells: Range<usize>,
    pub faces: Range<usize>,
    pub edges: Range<usize>,
    /// The packs of cells that nothing later reads.
    pub finished: Vec<u32>,
}

pub struct Planner {
    /// For each pack of cells, the last round that reads it.
    last_use: Vec<usize>,
}

pub struct Schedule {
    pub rounds: Vec<Round>,
    /// One for each pack of cells.
    pub berths: Vec<u32>,
}

fn round_of(pack: usize) -> usize {
    pack / ROUND_PACKS
}

impl Planner {
    pub fn new(packs: usize) -> Planner {
        Planner { last_use: (0..packs).map(round_of).collect() }
    }

    /// Notes work that needs all these packs of cells, and gives its round.
    pub fn needs(&mut self, packs: impl Iterator<Item = usize> + Clone) -> usize {
        let round = round_of(packs.clone().max().unwrap_or(0));
        packs.for_each(|pack| self.last_use[pack] = self.last_use[pack].max(round));
        round
    }

    /// From the round of each pack of faces and of edges, in rising order.
    pub fn finish(self, faces: &[usize], edges: &[usize]) -> Schedule {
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
        // The berth that was freed last is the likeliest to be in cache.
        let (mut free, mut fresh, mut berths) = (Vec::new(), 0.., Vec::with_capacity(packs));
        for round in &rounds {
            berths.extend(round.cells.clone().filter_map(|_| free.pop().or_else(|| fresh.next())));
            free.extend(round.finished.iter().map(|&pack| berths[pack as usize]));
        }
        Schedule { rounds, berths }
    }
}
