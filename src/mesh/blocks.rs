//! Blocks with halos: one mechanism for CPU cache tiles, GPU buffers and MPI ranks.
//!
//! A block owns a range of cells and the ghosts beyond their boundary edges. It also reconstructs its first halo
//! layer, the cells across its border, so both blocks compute a shared face from the same numbers and one exchange
//! per stage is enough. Blocks write the cells that others need into a halo buffer, and read their own halos from it.

use super::Mesh;
use rayon::prelude::*;
use std::collections::HashMap;
use std::ops::Range;

/// A block's records are in this order: owned cells, the first halo layer, owned ghosts, and the rest of the halo.
#[derive(Debug)]
pub struct Block {
    pub cells: Range<usize>,
    pub edges: Range<usize>,
    /// The global number of each record after the owned cells.
    outer: Vec<u32>,
    first_halo: usize,
    /// Each halo record with its place in the halo buffer.
    pub imports: Vec<[u32; 2]>,
    /// The records that fill this block's part of the halo buffer.
    pub exports: Vec<u32>,
    pub halo_buffer_start: usize,
}

/// The places in the halo buffer that are sent to, and received from, another process.
#[derive(Debug, Default)]
pub struct Peer {
    pub rank: usize,
    pub send: Vec<u32>,
    pub receive: Vec<u32>,
}

/// The blocks of one process.
#[derive(Debug)]
pub struct Partition {
    pub blocks: Vec<Block>,
    /// The length of the halo buffer. This process's exports come first in it, in the order of its blocks.
    pub halo_buffer_len: usize,
    pub peers: Vec<Peer>,
}

/// Part `index` of `cells`, when they are cut into `count` near-equal ranges.
pub fn share(cells: Range<usize>, index: usize, count: usize) -> Range<usize> {
    let cut = |index: usize| cells.start + cells.len() * index / count;
    cut(index)..cut(index + 1)
}

/// Cuts `cells` into `count` near-equal ranges, or into single cells if there are too few.
pub fn shares(cells: Range<usize>, count: usize) -> Vec<Range<usize>> {
    let count = count.clamp(1, cells.len());
    (0..count).map(|index| share(cells.clone(), index, count)).collect()
}

/// The outer stencil: the neighbours' neighbours of `cell`. Beyond a boundary, `cell` itself stands in.
pub fn second_neighbours(mesh: &Mesh, cell: usize) -> [u32; 6] {
    std::array::from_fn(|k| {
        let link = mesh.links[cell][k / 2] as usize;
        mesh.links.get(link / 3).map_or(cell as u32, |links| links[(link + 1 + k % 2) % 3] / 3)
    })
}

/// The cells and ghosts in `ids`, with all that lie up to `steps` sides away from them.
pub fn within(mesh: &Mesh, mut ids: Vec<u32>, steps: usize) -> Vec<u32> {
    for _ in 0..steps {
        let next: Vec<u32> =
            ids.iter().filter_map(|&id| mesh.links.get(id as usize)).flatten().map(|link| link / 3).collect();
        ids.extend(next);
        ids.sort_unstable();
        ids.dedup();
    }
    ids
}

/// How many sides away a stencil reads.
fn stencil_reach(wide: bool) -> usize {
    if wide { 2 } else { 1 }
}

impl Block {
    fn new(mesh: &Mesh, cells: Range<usize>, wide: bool) -> Block {
        let edges = mesh.edges_within(cells.clone());
        let ghosts = mesh.cells.len() + edges.start..mesh.cells.len() + edges.end;
        let foreign = |ids: &mut dyn Iterator<Item = u32>| {
            let mut ids: Vec<u32> =
                ids.filter(|&id| !cells.contains(&(id as usize)) && !ghosts.contains(&(id as usize))).collect();
            ids.sort_unstable();
            ids.dedup();
            ids
        };
        let first_halo = foreign(&mut cells.clone().flat_map(|cell| mesh.links[cell].map(|link| link / 3)));
        // The first halo layer's stencils reach every foreign cell that the owned cells' stencils do.
        let mut far = foreign(&mut within(mesh, first_halo.clone(), stencil_reach(wide)).into_iter());
        far.retain(|id| first_halo.binary_search(id).is_err());
        let outer = first_halo.iter().copied().chain(ghosts.clone().map(|id| id as u32)).chain(far).collect();
        Block {
            cells,
            edges,
            outer,
            first_halo: first_halo.len(),
            imports: Vec::new(),
            exports: Vec::new(),
            halo_buffer_start: 0,
        }
    }

    pub fn owned(&self) -> usize {
        self.cells.len()
    }

    /// How many cells the block reconstructs: its own, and the first halo layer.
    pub fn reconstructed(&self) -> usize {
        self.owned() + self.first_halo
    }

    pub fn ghosts(&self) -> Range<usize> {
        self.reconstructed()..self.reconstructed() + self.edges.len()
    }

    pub fn records(&self) -> usize {
        self.owned() + self.outer.len()
    }

    pub fn global(&self, record: usize) -> usize {
        record.checked_sub(self.owned()).map_or(self.cells.start + record, |outer| self.outer[outer] as usize)
    }

    /// The records that this block is the source of.
    pub fn own_records(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.owned()).chain(self.ghosts())
    }

    fn halo(&self) -> impl Iterator<Item = usize> + use<> {
        (self.owned()..self.reconstructed()).chain(self.ghosts().end..self.records())
    }

    /// The inverse of [`Block::global`].
    pub fn local_numbers(&self) -> impl Fn(u32) -> u32 + Sync {
        let outer: HashMap<u32, u32> = self.outer.iter().copied().zip(self.owned() as u32..).collect();
        move |id| if self.cells.contains(&(id as usize)) { id - self.cells.start as u32 } else { outer[&id] }
    }

    /// The global slots on both sides of every inner face of an owned cell, the lower one first.
    pub fn faces(&self, mesh: &Mesh) -> Vec<[u32; 2]> {
        (3 * self.cells.start as u32..3 * self.cells.end as u32)
            .map(|slot| (slot, mesh.link(slot)))
            .filter(|&(slot, link)| {
                mesh.edge_at(link).is_none() && (slot < link || !self.cells.contains(&(link as usize / 3)))
            })
            .map(|(slot, link)| [slot.min(link), slot.max(link)])
            .collect()
    }
}

impl Partition {
    /// `runs` are this rank's share of the cells, in order, one for each block. `wide` is for the fourth-order stencil.
    pub fn new(mesh: &Mesh, runs: Vec<Range<usize>>, wide: bool, rank: usize, ranks: usize) -> Partition {
        let cells_of = |rank: usize| share(0..mesh.cells.len(), rank, ranks);
        let mut blocks: Vec<Block> = runs.into_par_iter().map(|cells| Block::new(mesh, cells, wide)).collect();

        let home = |id: u32| mesh.home(id as usize);
        let halo_of = |block: &Block| -> Vec<u32> { block.halo().map(|record| block.global(record) as u32).collect() };
        let sorted = |mut ids: Vec<u32>| {
            ids.sort_unstable_by_key(|&id| (!cells_of(rank).contains(&home(id)), home(id), id));
            ids.dedup();
            ids
        };
        let needed = sorted(blocks.iter().flat_map(halo_of).collect());
        let mut peers: Vec<Peer> = (0..ranks)
            .filter(|&other| other != rank)
            .map(|other| Peer {
                rank: other,
                send: Vec::new(),
                receive: needed.iter().copied().filter(|&id| cells_of(other).contains(&home(id))).collect(),
            })
            .filter(|peer| !peer.receive.is_empty())
            .collect();
        // Stencils reach both ways, so a peer needs those of our cells that lie near the ones that we need from it.
        for peer in &mut peers {
            let near = within(mesh, peer.receive.clone(), 1 + stencil_reach(wide));
            peer.send = sorted(near.into_iter().filter(|&id| cells_of(rank).contains(&home(id))).collect());
        }

        let halo_buffer = sorted(needed.into_iter().chain(peers.iter().flat_map(|peer| peer.send.clone())).collect());
        let places: HashMap<u32, u32> = halo_buffer.iter().copied().zip(0..).collect();
        for id in peers.iter_mut().flat_map(|peer| peer.send.iter_mut().chain(&mut peer.receive)) {
            *id = places[id];
        }
        let mut start = 0;
        for block in &mut blocks {
            block.imports =
                block.halo().map(|record| [record as u32, places[&(block.global(record) as u32)]]).collect();
            let own = halo_buffer[start..].iter().copied().take_while(|&id| block.cells.contains(&home(id)));
            let exports = own.map(block.local_numbers()).collect();
            block.exports = exports;
            block.halo_buffer_start = start;
            start += block.exports.len();
        }
        Partition { blocks, halo_buffer_len: halo_buffer.len(), peers }
    }
}
