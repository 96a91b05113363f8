//! The multigrid's aggregates, numbered and scaled as both backends take them.
//!
//! Means of the flow and of its residual are restricted to every level. Each level then sweeps the first-order
//! equations of its own polygons, from the next coarser level's solution. So only the coarsest starts from zero, and
//! the line solver starts with the long waves in place.

use crate::mesh::aggregates::{Across, Level, length, levels};
use crate::problem::Problem;
use crate::scheme::flux::face::Face;
use crate::scheme::frame::Normal;
use crate::twin::constants::shared;
use std::ops::Range;

shared! {
    pub const COARSE_SWEEPS: usize = 16;
}

/// A region is swept on its own, by one thread or one workgroup. It has at most this many aggregates.
const LARGEST_REGION: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beyond {
    /// An aggregate of the same region.
    Near(u32),
    /// An aggregate of another region, whose value stays at the coarser level's solution.
    /// At a block's border, the aggregate stands in for its own neighbour.
    Far(u32),
    Edge(u32),
}

pub struct Aggregate {
    pub inverse_area: f64,
    pub inverse_radius: f64,
    pub sides: Vec<(Face<f64>, Beyond)>,
    /// The members, each with its fraction of the volume. They are cells on the first level, and aggregates after it.
    pub members: Vec<(u32, f32)>,
}

/// A region's aggregates, as one range for each colour. No two aggregates of a colour touch.
pub type Region = Vec<Range<usize>>;

/// The coarse levels, with aggregates numbered through them all from the finest.
/// There are no levels on a small mesh, or in a problem that wants no multigrid.
#[derive(Default)]
pub struct Hierarchy {
    pub aggregates: Vec<Aggregate>,
    pub levels: Vec<Vec<Region>>,
}

/// The range of aggregates that consecutive regions cover.
pub fn span(regions: &[Region]) -> Range<usize> {
    let runs = || regions.iter().flatten();
    runs().next().map_or(0, |run| run.start)..runs().last().map_or(0, |run| run.end)
}

/// Each aggregate's region, and its colour there.
fn colour(level: &Level) -> Vec<(usize, usize)> {
    let (regions, mut found) = (level.len().div_ceil(LARGEST_REGION), Vec::with_capacity(level.len()));
    for own in 0..level.len() {
        let is_free = |kind: &(usize, usize)| level.neighbours(own).all(|(other, _)| found.get(other) != Some(kind));
        found.extend((0..).map(|colour| (own * regions / level.len(), colour)).find(is_free));
    }
    found
}

impl Hierarchy {
    /// Builds the levels over a range of cells. The first level's members are numbered from the start of that range.
    pub fn new(problem: &Problem, cells: Range<usize>) -> Hierarchy {
        if !problem.wants_multigrid {
            return Hierarchy::default();
        }
        let (mut hierarchy, mut numbers) = (Hierarchy::default(), (0..cells.len() as u32).collect::<Vec<_>>());
        for pair in levels(&problem.mesh, cells).windows(2) {
            numbers = hierarchy.add(problem.scales.length, &pair[0], &numbers, &pair[1]);
        }
        hierarchy
    }

    /// Appends a level, and returns the numbers that its aggregates take.
    fn add(&mut self, unit: f64, finer: &Level, finer_numbers: &[u32], level: &Level) -> Vec<u32> {
        let (kinds, members, first) = (colour(level), Level::members(&level.parents), self.aggregates.len());
        // Aggregates with equal numbers of sides go together, so that few SIMD lanes idle.
        let mut order: Vec<usize> = (0..level.len()).collect();
        order.sort_by_key(|&own| (kinds[own], level.sides(own).len()));
        let mut numbers = vec![0; level.len()];
        order.iter().zip(first as u32..).for_each(|(&own, number)| numbers[own] = number);

        self.aggregates.extend(order.iter().map(|&own| {
            let radius = level.volumes[own] / level.areas[own];
            let sides = level.sides(own).iter().map(|side| {
                let ([x, y], length) = (side.vector, length(side.vector));
                let face = Face {
                    normal: Normal { x: x / length, y: y / length },
                    length: length / (radius * unit),
                    inverse_distance: unit / level.distance(own, side),
                };
                match side.across {
                    Across::Aggregate(other) if kinds[other as usize].0 == kinds[own].0 => {
                        (face, Beyond::Near(numbers[other as usize]))
                    }
                    Across::Aggregate(other) => (face, Beyond::Far(numbers[other as usize])),
                    Across::Border => (face, Beyond::Far(numbers[own])),
                    Across::Edge(edge) => (face, Beyond::Edge(edge)),
                }
            });
            let fraction = |member: usize| (finer_numbers[member], (finer.volumes[member] / level.volumes[own]) as f32);
            Aggregate {
                inverse_area: unit * unit / level.areas[own],
                inverse_radius: unit / radius,
                sides: sides.collect(),
                members: members[own].iter().map(|&member| fraction(member as usize)).collect(),
            }
        }));
        let run = |run: &[usize]| numbers[run[0]] as usize..numbers[run[0]] as usize + run.len();
        let region = |region: &[usize]| region.chunk_by(|&a, &b| kinds[a] == kinds[b]).map(run).collect();
        self.levels.push(order.chunk_by(|&a, &b| kinds[a].0 == kinds[b].0).map(region).collect());
        numbers
    }
}
