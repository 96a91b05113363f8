//! The multigrid's restriction, coarse solves and prolongation, with each level's regions shared among the threads.

use super::regions::{Means, PackedRegion};
use crate::backend::cpu::kernels::context::StageContext;
use crate::backend::cpu::simd::lanes::{Lanes, Row};
use crate::backend::cpu::tiles::tile::{RESIDUAL, START, Tile};
use crate::backend::hierarchy::{Hierarchy, span};
use crate::problem::Problem;
use bytemuck::Zeroable;
use rayon::prelude::*;
use std::ops::Range;

pub struct Multigrid<R: Lanes> {
    /// Each level's aggregates, and its regions.
    levels: Vec<(Range<usize>, Vec<PackedRegion<R>>)>,
    members: Vec<(u32, f32)>,
    /// Where each aggregate's members start in `members`, and where the last aggregate's end.
    starts: Vec<u32>,
}

impl<R: Lanes> Multigrid<R> {
    pub fn new(simd: R, problem: &Problem, cells: Range<usize>) -> Multigrid<R> {
        let Hierarchy { aggregates, levels } = Hierarchy::new(problem, cells);
        let pack = |region| PackedRegion::new(simd, problem, &aggregates, region);
        let (mut members, mut starts) = (Vec::new(), vec![0]);
        for aggregate in &aggregates {
            members.extend(&aggregate.members);
            starts.push(members.len() as u32);
        }
        members.shrink_to_fit();
        let levels = levels.iter().map(|regions| (span(regions), regions.par_iter().map(pack).collect())).collect();
        Multigrid { levels, members, starts }
    }

    fn members(&self, aggregate: usize) -> &[(u32, f32)] {
        &self.members[self.starts[aggregate] as usize..self.starts[aggregate + 1] as usize]
    }

    fn mean(&self, aggregate: usize, member: impl Fn(usize) -> Means<R>) -> Means<R> {
        let mut sums = [[0.0; 4]; 3];
        for &(number, fraction) in self.members(aggregate) {
            for (sums, row) in sums.iter_mut().zip(member(number as usize)) {
                sums.iter_mut().zip(row.unpack()).for_each(|(sum, value)| *sum += value * f64::from(fraction));
            }
        }
        sums.map(Row::pack)
    }

    /// Finds the line solver's initial guess. On entry `solution` holds each cell's shock viscosity and 1/Δτ, at its
    /// index in `places`. On return it holds the guess of x.
    pub fn guess(&self, context: &StageContext<R>, tiles: &[Tile<R>], places: &[u32], solution: &mut [R::Row]) {
        let (first_cell, count) = (tiles[0].block.cells.start, self.starts.len() - 1);
        let starts: Vec<usize> = tiles.iter().map(|tile| tile.block.cells.start - first_cell).collect();
        let of_cell = |cell: usize| {
            let tile = starts.partition_point(|&start| start <= cell) - 1;
            let summary = &tiles[tile].summaries[cell - starts[tile]];
            [summary[START], summary[RESIDUAL], solution[places[cell] as usize]]
        };
        let mut means = vec![Means::<R>::zeroed(); count];
        for (level, _) in &self.levels {
            let (finer, own) = means.split_at_mut(level.start);
            own.par_iter_mut().zip(level.clone()).with_min_len(64).for_each(|(mean, aggregate)| {
                *mean = match level.start {
                    0 => self.mean(aggregate, of_cell),
                    _ => self.mean(aggregate, |member| finer[member]),
                };
            });
        }

        solution.fill(Zeroable::zeroed());
        let mut guesses = vec![[R::Row::zeroed()]; count];
        for (level, regions) in self.levels.iter().rev() {
            let solved: Vec<_> = regions.par_iter().map(|region| region.solve(context, &means, &guesses)).collect();
            for (aggregate, [x]) in regions.iter().zip(solved).flat_map(|(region, x)| region.aggregates.clone().zip(x))
            {
                for &(member, _) in self.members(aggregate) {
                    match level.start {
                        0 => solution[places[member as usize] as usize] = x,
                        _ => guesses[member as usize] = [x],
                    }
                }
            }
        }
    }

    pub fn bytes(&self) -> usize {
        let regions = self.levels.iter().flat_map(|level| &level.1).map(PackedRegion::bytes).sum::<usize>();
        let means_and_guesses = self.starts.len() * (size_of::<Means<R>>() + size_of::<R::Row>());
        regions + means_and_guesses + size_of_val(&self.members[..]) + size_of_val(&self.starts[..])
    }
}
