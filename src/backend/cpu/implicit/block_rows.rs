//! The implicit solver's kernels, with a line in each SIMD lane: `shaders/kernels/implicit/lines.wgsl` on the CPU.

use crate::backend::cpu::kernels::context::StageContext;
use crate::backend::cpu::simd::lanes::{Indices, Lanes, MAX_WIDTH};
use crate::backend::cpu::tiles::tile::{LOCAL_STEP, RESIDUAL, START, Tile};
use crate::scheme::axisymmetric::Annulus;
use crate::scheme::boundary::condition::Condition;
use crate::scheme::flux::face::Face;
use crate::scheme::frame::Normal;
use crate::scheme::gas::Gas;
use crate::scheme::implicit::boundary_jacobian::boundary_block;
use crate::scheme::implicit::jacobian::{Linearised, hoop_block, side_blocks, to_unknowns};
use crate::scheme::implicit::matrix::{Matrix, invert, less_product, product, scalar_matrix};
use crate::scheme::implicit::relaxation::pseudo_rate;
use crate::scheme::number::real::Vec4;
use crate::scheme::time::local_step::LocalStep;

/// One block row of the block-tridiagonal systems of a bundle of lines, with a line in each lane. Sides are ordered as
/// in [`Member`](crate::mesh::lines::Member). A line that has ended repeats its last member, whose result is not read.
pub struct BlockRow<R> {
    pub faces: [BlockRowFace<R>; 3],
    pub inverse_area: R,
    pub annulus: Option<Box<Annulus<R>>>,
    pub boundaries: Box<[BlockRowBoundary<R>]>,
    pub tiles: Indices,
    /// The cell and its neighbours, as records of the cell's tile. The cell stands in for a ghost.
    pub records: [[u16; MAX_WIDTH]; 4],
}

/// A [`Face`] in three numbers, to save memory.
pub struct BlockRowFace<R> {
    /// The normal times the length.
    pub vector: [R; 2],
    pub inverse_distance: R,
}

/// The lanes of a block row that have one type of boundary on one side.
pub struct BlockRowBoundary<R> {
    pub side: usize,
    pub lanes: u32,
    pub condition: Condition<R>,
}

/// A block row's equations x + Σ coupling·x' = right, after the elimination of the block row before it.
pub struct Equations<R> {
    pub couplings: [Matrix<R>; 3],
    pub right: Vec4<R>,
    /// The neighbours' indices in the solution. Neighbours in the same line, and ghosts, point to its zero entry.
    pub neighbours: [Indices; 3],
    /// Bit k is set if lane k's line ends here.
    pub ends: u32,
    pub is_first: bool,
}

/// A thread's unit of work: whole bundles of lines of one colour.
/// The sweeps read only the equations, so those are stored apart from the block rows.
pub struct Batch<R> {
    pub block_rows: Vec<BlockRow<R>>,
    pub equations: Vec<Equations<R>>,
}

/// The other colours' solution: the parts before and after one colour's own, each with its first index.
pub struct Others<'a, Row> {
    pub parts: [(&'a [Row], usize); 2],
}

impl<Row: Copy> Others<'_, Row> {
    #[inline(always)]
    fn gather<R: Lanes<Row = Row>>(&self, simd: R, places: &Indices) -> Vec4<R> {
        simd.gather_with(
            #[inline(always)]
            |lane| {
                let place = places[lane] as usize;
                let (rows, first) = self.parts[usize::from(place >= self.parts[1].1)];
                rows[place - first]
            },
        )
    }
}

impl<R: Lanes> BlockRow<R> {
    /// Gathers one row of a cell's summary. `member` is 0 for the cell itself, and 1 to 3 for its neighbours.
    #[inline(always)]
    fn summary(&self, tiles: &[Tile<R>], member: usize, row: usize) -> Vec4<R> {
        self.inverse_area.gather_with(
            #[inline(always)]
            |lane| tiles[self.tiles[lane] as usize].summaries[usize::from(self.records[member][lane])][row],
        )
    }

    #[inline(always)]
    fn linearised(&self, gas: &Gas, tiles: &[Tile<R>], member: usize) -> (Linearised<R>, LocalStep<R>) {
        let step = LocalStep::from(self.summary(tiles, member, LOCAL_STEP).to_array());
        let state = gas.primitive(self.summary(tiles, member, START));
        (Linearised { state, shock_viscosity: step.shock_viscosity }, step)
    }

    /// Assembles this block row of (1/Δτ + J)·x = R into `equations`.
    /// Returns the diagonal block, and the shock viscosity and 1/Δτ that the multigrid needs.
    #[inline(always)]
    fn assemble(
        &self,
        context: &StageContext<R>,
        tiles: &[Tile<R>],
        equations: &mut Equations<R>,
    ) -> (Matrix<R>, Vec4<R>) {
        let (simd, settings, gas) = (context.simd, &context.settings, &context.settings.gas);
        let ((own, step), zero) = (self.linearised(gas, tiles, 0), Vec4::splat(simd.zero()));
        let (mut flows, mut perimeter) = ([zero; 4], simd.zero());
        for (side, &BlockRowFace { vector: [x, y], inverse_distance }) in self.faces.iter().enumerate() {
            let length = (x * x + y * y).sqrt();
            let face = &Face { normal: Normal { x: x / length, y: y / length }, length, inverse_distance };
            let mut blocks = side_blocks(settings, face, &own, &self.linearised(gas, tiles, 1 + side).0);
            for boundary in self.boundaries.iter().filter(|boundary| boundary.side == side) {
                let lanes = simd.mask(boundary.lanes);
                for (k, column) in boundary_block(settings, face, &boundary.condition, &own).into_iter().enumerate() {
                    blocks.own[k] = Vec4::select(lanes, column, blocks.own[k]);
                    blocks.other[k] = Vec4::select(lanes, zero, blocks.other[k]);
                }
            }
            if let Some(annulus) = &self.annulus {
                for column in blocks.own.iter_mut().chain(&mut blocks.other) {
                    *column = *column * annulus.radius_ratios[side];
                }
            }
            for (k, flow) in flows.iter_mut().enumerate() {
                *flow = *flow + blocks.own[k];
                equations.couplings[side][k] = to_unknowns(gas, &own.state, blocks.other[k] * self.inverse_area);
            }
            perimeter = perimeter + face.length;
        }
        if let Some(annulus) = &self.annulus {
            for (flow, column) in flows.iter_mut().zip(hoop_block(gas, &own, annulus.inverse_radius)) {
                *flow = *flow + column * self.inverse_area.recip();
            }
        }
        equations.right = to_unknowns(gas, &own.state, self.summary(tiles, 0, RESIDUAL));
        let relaxation = simd.gather_with(
            #[inline(always)]
            |lane| tiles[self.tiles[lane] as usize].relaxation[usize::from(self.records[0][lane])][0],
        );
        let inverse_size = perimeter * self.inverse_area * 0.25;
        let rate = pseudo_rate(&step, &relaxation.to_array().into(), inverse_size);
        let mut diagonal = scalar_matrix(rate);
        for (column, flow) in diagonal.iter_mut().zip(flows) {
            *column = *column + to_unknowns(gas, &own.state, flow * self.inverse_area);
        }
        (diagonal, Vec4(own.shock_viscosity, rate, simd, simd))
    }
}

impl<R: Lanes> Batch<R> {
    /// Assembles each block row and eliminates the one before it, which is the block Thomas factorisation.
    #[inline(never)]
    pub fn factor(&mut self, context: &StageContext<R>, tiles: &[Tile<R>], rates: &mut [R::Row]) {
        context.simd.vectorize(
            #[inline(always)]
            || {
                let mut before = [Vec4::splat(context.simd); 4];
                for ((block_row, equations), rates) in
                    self.block_rows.iter().zip(&mut self.equations).zip(rates.chunks_exact_mut(R::WIDTH))
                {
                    let (mut diagonal, found) = block_row.assemble(context, tiles, equations);
                    if context.problem.wants_multigrid {
                        rates.copy_from_slice(&R::rows(found)[..R::WIDTH]);
                    }
                    if !equations.is_first {
                        for (column, before) in diagonal.iter_mut().zip(before) {
                            *column = less_product(*column, &equations.couplings[0], before);
                        }
                    }
                    let inverse = invert(&diagonal);
                    for column in equations.couplings.as_flattened_mut() {
                        *column = product(&inverse, *column);
                    }
                    equations.right = product(&inverse, equations.right);
                    before = equations.couplings[2];
                }
            },
        );
    }

    /// Solves each line by forward and back substitution, with the other colours' solution held fixed.
    #[inline(never)]
    pub fn sweep(&self, simd: R, others: &Others<R::Row>, own: &mut [R::Row], forward: &mut Vec<Vec4<R>>) {
        simd.vectorize(
            #[inline(always)]
            || {
                let mut x = Vec4::splat(simd);
                forward.clear();
                for Equations { couplings, right, neighbours, is_first, .. } in &self.equations {
                    let before = if *is_first { others.gather(simd, &neighbours[0]) } else { x };
                    x = less_product(
                        less_product(*right, &couplings[1], others.gather(simd, &neighbours[1])),
                        &couplings[0],
                        before,
                    );
                    forward.push(x);
                }
                for ((equations, y), own) in
                    self.equations.iter().zip(&*forward).zip(own.chunks_exact_mut(R::WIDTH)).rev()
                {
                    if equations.ends == (1 << R::WIDTH) - 1 {
                        x = others.gather(simd, &equations.neighbours[2]);
                    } else if equations.ends != 0 {
                        let ends = simd.mask(equations.ends);
                        x = Vec4::select(ends, others.gather(simd, &equations.neighbours[2]), x);
                    }
                    x = less_product(*y, &equations.couplings[2], x);
                    own.copy_from_slice(&R::rows(x)[..R::WIDTH]);
                }
            },
        );
    }
}
