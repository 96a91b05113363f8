//! Ordering along a Hilbert curve, so that any range of cells is a compact patch of the domain.

use super::{Point, bounds, centroid};
use rayon::prelude::*;

pub fn sort(nodes: &[Point], cells: &mut Vec<[u32; 3]>) {
    let [low, high] = bounds(nodes.iter().copied());
    let per_length = f64::from(u32::MAX) / (high[0] - low[0]).max(high[1] - low[1]);
    let mut keyed: Vec<(u64, [u32; 3])> = cells
        .par_iter()
        .map(|&cell| {
            let [x, y] = centroid(cell.map(|node| nodes[node as usize]));
            (key(((x - low[0]) * per_length) as u32, ((y - low[1]) * per_length) as u32), cell)
        })
        .collect();
    keyed.par_sort_unstable();
    *cells = keyed.into_iter().map(|(_, cell)| cell).collect();
}

fn key(mut x: u32, mut y: u32) -> u64 {
    let mut key = 0;
    for bit in (0..32).rev() {
        let (right, up) = (x >> bit & 1, y >> bit & 1);
        key = key << 2 | u64::from((3 * right) ^ up);
        if up == 0 {
            (x, y) = if right == 1 { (!y, !x) } else { (y, x) };
        }
    }
    key
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_curve_moves_one_square_at_a_time() {
        let mut squares: Vec<(u32, u32)> = (0..256).map(|i| (i % 16, i / 16)).collect();
        squares.sort_by_key(|&(x, y)| super::key(x << 28, y << 28));
        assert!(squares.windows(2).all(|pair| pair[0].0.abs_diff(pair[1].0) + pair[0].1.abs_diff(pair[1].1) == 1));
    }
}
