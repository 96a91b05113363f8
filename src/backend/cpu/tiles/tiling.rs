//! The sizes of tiles, chosen so that all threads finish a stage together.

use crate::mesh::blocks::{share, shares};
use std::ops::{Range, RangeInclusive};

/// Larger tiles repeat less work in their first halo layers; smaller ones share out more evenly among threads.
const TILE_CELLS: RangeInclusive<usize> = 4096..=16384;
/// With several tiles for each thread, a fast core can take over work from a slow one.
const TILES_PER_THREAD: usize = 4;
/// A share of fewer cells than this is not worth waking a thread for.
const SMALLEST_TILE: usize = 256;
/// A thread's last tile is halved again and again, until its pieces would have fewer cells than this.
const SMALLEST_PIECE: usize = 1024;

/// Cuts the cells into tiles. Each thread starts on an equal run of tiles, then takes what others have left. Every run
/// ends in ever smaller tiles, so that no thread waits long for the last.
pub fn cut(cells: Range<usize>, threads: usize) -> Vec<Range<usize>> {
    let [fewest, most] = [TILE_CELLS.end(), TILE_CELLS.start()].map(|&size| cells.len().div_ceil(size));
    if threads == 1 {
        return shares(cells, fewest);
    }
    if cells.len() < threads * SMALLEST_TILE {
        return shares(cells.clone(), cells.len().div_ceil(SMALLEST_TILE));
    }
    let each = (TILES_PER_THREAD * threads).clamp(fewest, most).div_ceil(threads);
    shares(cells, threads).into_iter().flat_map(|own| tapered(shares(own, each))).collect()
}

fn tapered(mut tiles: Vec<Range<usize>>) -> Vec<Range<usize>> {
    while let Some(last) = tiles.pop_if(|last| last.len() >= 2 * SMALLEST_PIECE) {
        tiles.extend([0, 1].map(|half| share(last.clone(), half, 2)));
    }
    tiles
}

#[cfg(test)]
mod tests {
    #[test]
    fn tiles_cover_the_cells_in_order_and_none_is_empty_or_too_large() {
        for cells in [1, 255, 700, 10_000, 99_856, 4_000_003] {
            for threads in [1, 2, 3, 16] {
                let tiles = super::cut(5..5 + cells, threads);
                assert!(tiles.iter().cloned().flatten().eq(5..5 + cells));
                assert!(tiles.iter().all(|tile| (1..=16384).contains(&tile.len())), "{cells} on {threads}");
            }
        }
    }
}
