//! The cell sizes that give the least error for a given number of cells.
//!
//! An error e in a cell of size h becomes e·(H/h)² at the size H. Its integral is least where H⁴ goes as h²/e.

use crate::mesh::locate::Locator;
use crate::mesh::outline::CELL_AREA;
use crate::mesh::{Mesh, Point, distance, signed_area};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// One pass changes a cell size by at most this factor, since the flow that asks for the change is itself inexact.
const MOST_CHANGE: f64 = 3.0;
/// Cell sizes grow by at most this much per unit of distance. That also leaves a shock room to move.
const GRADATION: f64 = 0.2;
/// No cell is larger than this fraction of the diagonal of the domain's bounding box.
const LARGEST: f64 = 0.05;

pub struct Demand<'a> {
    mesh: &'a Mesh,
    errors: Vec<f64>,
    /// For each node, the present cell size, and the wanted size up to a factor that is common to all nodes.
    nodes: Vec<[f64; 2]>,
    neighbours: Vec<Vec<u32>>,
    /// Nodes that need a size whatever their error, with that size.
    pinned: Vec<(u32, f64)>,
}

/// A thin cell's size is its length, since the layers have their own heights.
fn size(mesh: &Mesh, cell: usize) -> f64 {
    (mesh.area(cell) / CELL_AREA).sqrt().max(0.8 * mesh.longest_side(cell).1)
}

impl<'a> Demand<'a> {
    pub fn new(mesh: &'a Mesh, errors: Vec<f64>, pinned: Vec<(u32, f64)>) -> Demand<'a> {
        let (mut sums, mut neighbours) = (vec![[0.0; 3]; mesh.nodes.len()], vec![Vec::new(); mesh.nodes.len()]);
        for (cell, corners) in mesh.cells.iter().enumerate() {
            for (k, &node) in corners.iter().enumerate() {
                let [count, sizes, error] = &mut sums[node as usize];
                (*count, *sizes, *error) = (*count + 1.0, *sizes + size(mesh, cell).ln(), *error + errors[cell]);
                neighbours[node as usize].extend([corners[(k + 1) % 3], corners[(k + 2) % 3]]);
            }
        }
        let wish = |[count, sizes, error]: [f64; 3]| {
            let size = (sizes / count).exp();
            [size, size.sqrt() / (error / count).max(1e-30).powf(0.25)]
        };
        for around in &mut neighbours {
            around.sort_unstable();
            around.dedup();
        }
        Demand { mesh, errors, nodes: sums.into_iter().map(wish).collect(), neighbours, pinned }
    }

    /// The cells, in falling order of what splitting each would gain.
    pub fn neediest_first(&self) -> Vec<usize> {
        let mesh = self.mesh;
        let gain = |cell: usize| {
            let is_pinned =
                |&(node, wanted): &(u32, f64)| mesh.cells[cell].contains(&node) && size(mesh, cell) > wanted;
            if self.pinned.iter().any(is_pinned) { f64::MAX } else { self.errors[cell] * mesh.area(cell) }
        };
        let gains: Vec<f64> = (0..mesh.cells.len()).map(gain).collect();
        let mut cells: Vec<usize> = (0..gains.len()).collect();
        cells.sort_by(|&a, &b| gains[b].total_cmp(&gains[a]));
        cells
    }

    /// Each node's size: `factor` times its wanted size, kept between `change[0]` and `change[1]` times its present one,
    /// and then reduced so that sizes grow no faster than [`GRADATION`].
    fn graded(&self, factor: f64, change: [f64; 2]) -> Vec<f64> {
        let [low, high] = self.mesh.bounds();
        let bounded = |&[now, wish]: &[f64; 2]| {
            (factor * wish).clamp(now * change[0], now * change[1]).min(LARGEST * distance(low, high))
        };
        let mut sizes: Vec<f64> = self.nodes.iter().map(bounded).collect();
        self.pinned.iter().for_each(|&(node, size)| sizes[node as usize] = size.min(sizes[node as usize]));
        let mut queue: BinaryHeap<_> =
            sizes.iter().zip(0u32..).map(|(size, node)| Reverse((size.to_bits(), node))).collect();
        while let Some(Reverse((bits, node))) = queue.pop() {
            let (size, at) = (sizes[node as usize], self.mesh.nodes[node as usize]);
            for &other in self.neighbours[node as usize].iter().filter(|_| bits == size.to_bits()) {
                let grown = size + GRADATION * distance(at, self.mesh.nodes[other as usize]);
                if grown < sizes[other as usize] {
                    sizes[other as usize] = grown;
                    queue.push(Reverse((grown.to_bits(), other)));
                }
            }
        }
        sizes
    }

    fn count(&self, sizes: &[f64]) -> f64 {
        let within = |(cell, corners): (usize, &[u32; 3])| {
            let mean = corners.iter().map(|&node| sizes[node as usize]).sum::<f64>() / 3.0;
            self.mesh.area(cell) / (CELL_AREA * mean * mean)
        };
        self.mesh.cells.iter().enumerate().map(within).sum()
    }

    /// A function that gives the cell size at any point, for a mesh of about `cells` equilateral cells.
    pub fn sizes(&self, cells: f64) -> impl Fn(Point) -> f64 + Sync {
        let even = (self.count(&self.nodes.iter().map(|node| node[0]).collect::<Vec<_>>()) / cells).sqrt();
        let change = [(1.0 / MOST_CHANGE).min(0.5 * even), MOST_CHANGE.max(2.0 * even)];
        let ratios = || self.nodes.iter().map(|[now, wish]| (now / wish).ln());
        let mut range =
            [ratios().fold(f64::MAX, f64::min) + change[0].ln(), ratios().fold(f64::MIN, f64::max) + change[1].ln()];
        while range[1] - range[0] > 0.01 {
            let middle = 0.5 * (range[0] + range[1]);
            range[usize::from(self.count(&self.graded(middle.exp(), change)) < cells)] = middle;
        }
        let (sizes, mesh, locator) = (self.graded(range[1].exp(), change), self.mesh, Locator::new(self.mesh));
        move |at| {
            let cell = locator.nearest(at).cell;
            let [a, b, c] = mesh.corners(cell);
            let fractions = [[at, b, c], [a, at, c], [a, b, at]].map(|part| signed_area(part).max(0.0));
            let sum: f64 =
                fractions.iter().zip(mesh.cells[cell]).map(|(fraction, node)| fraction * sizes[node as usize]).sum();
            sum / fractions.iter().sum::<f64>()
        }
    }
}
