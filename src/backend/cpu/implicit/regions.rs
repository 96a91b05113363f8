//! The multigrid's kernel, with an aggregate in each SIMD lane: `shaders/kernels/implicit/multigrid.wgsl` on the CPU.

use crate::backend::cpu::kernels::context::StageContext;
use crate::backend::cpu::simd::lanes::{Indices, Lanes};
use crate::backend::cpu::tiles::tile::{bits, boundary_data, face, indices, lanes};
use crate::backend::hierarchy::{Aggregate, Beyond, COARSE_SWEEPS, Region, span};
use crate::problem::Problem;
use crate::scheme::boundary::condition::{Condition, Kind};
use crate::scheme::flux::face::Face;
use crate::scheme::gas::Gas;
use crate::scheme::implicit::boundary_jacobian::boundary_block;
use crate::scheme::implicit::jacobian::{Linearised, hoop_block, side_blocks, to_unknowns};
use crate::scheme::implicit::matrix::{Matrix, invert, less_product, product, scalar_matrix};
use crate::scheme::number::real::Vec4;
use std::ops::Range;

/// An aggregate's means: of the flow, of its residual, and of the shock viscosity and 1/Δτ.
pub type Means<R> = [<R as Lanes>::Row; 3];
const FLOW: usize = 0;
const RESIDUAL: usize = 1;
const RATES: usize = 2;

/// One inner side of each lane's aggregate. A lane that has run out of sides gets one of zero length.
struct InnerSide<R> {
    face: Face<R>,
    others: Indices,
    /// Bit k is set if lane k's neighbour is in this region.
    near: u32,
}

/// Aggregates of one colour, one in each lane.
struct Bundle<R> {
    own: Indices,
    inverse_area: R,
    inverse_radius: R,
    sides: Box<[InnerSide<R>]>,
    boundaries: Box<[(Face<R>, Condition<R>)]>,
}

pub struct PackedRegion<R> {
    pub aggregates: Range<usize>,
    bundles: Vec<Bundle<R>>,
}

/// A side in each lane, and whether it is the lane's own.
type SideOfEach = Vec<(Face<f64>, Beyond, bool)>;

/// Lists the first of each lane's `wanted` sides, then the second, and so on.
/// A lane with none left borrows another lane's, with zero length.
fn sides_in_turn(aggregates: &[Aggregate], wanted: &dyn Fn(Beyond) -> bool) -> Vec<SideOfEach> {
    let turn = |turn: usize| {
        let side = |aggregate: &Aggregate| aggregate.sides.iter().filter(|side| wanted(side.1)).nth(turn).copied();
        let (face, beyond) = aggregates.iter().find_map(side)?;
        let borrowed = (Face { length: 0.0, ..face }, beyond, false);
        Some(aggregates.iter().map(|each| side(each).map_or(borrowed, |(face, beyond)| (face, beyond, true))).collect())
    };
    (0..).map_while(turn).collect()
}

impl<R: Lanes> Bundle<R> {
    fn new(simd: R, problem: &Problem, all: &[Aggregate], numbers: &[usize]) -> Bundle<R> {
        let aggregates = &all[numbers[0]..][..numbers.len()];
        let number = |side: &(Face<f64>, Beyond, bool)| match side.1 {
            Beyond::Near(number) | Beyond::Far(number) | Beyond::Edge(number) => number,
        };
        let inner = sides_in_turn(aggregates, &|beyond| !matches!(beyond, Beyond::Edge(_)));
        let sides = inner.iter().map(|sides| InnerSide {
            face: face(simd, sides, |side| side.0),
            others: indices(sides, number),
            near: bits(sides, |side| side.2 && matches!(side.1, Beyond::Near(_))),
        });
        let boundaries = Kind::ALL.iter().flat_map(|&kind| {
            let is_kind =
                |beyond| matches!(beyond, Beyond::Edge(edge) if problem.boundary(edge as usize).kind() == kind);
            sides_in_turn(aggregates, &is_kind).into_iter().map(move |sides| {
                let [data, _] = boundary_data(simd, problem, indices(&sides, number), 0.0);
                (face(simd, &sides, |side| side.0), Condition::from_row(kind, data.to_array()))
            })
        });
        Bundle {
            own: indices(numbers, |&number| number as u32),
            inverse_area: lanes(simd, aggregates, |aggregate| aggregate.inverse_area),
            inverse_radius: lanes(simd, aggregates, |aggregate| aggregate.inverse_radius),
            sides: sides.collect(),
            boundaries: boundaries.collect(),
        }
    }

    /// Assembles the bundle's equations x + Σ coupling·x' = right. It appends to `couplings`, and returns `right`.
    #[inline(always)]
    fn assemble(&self, context: &StageContext<R>, means: &[Means<R>], couplings: &mut Vec<Matrix<R>>) -> Vec4<R> {
        let (simd, settings, gas, first) = (context.simd, &context.settings, &context.settings.gas, couplings.len());
        let (own, mut flows) = (linearised(simd, gas, means, self.own), scalar_matrix(simd));
        for side in &self.sides {
            let blocks = side_blocks(settings, &side.face, &own, &linearised(simd, gas, means, side.others));
            add_scaled(&mut flows, blocks.own, self.inverse_area);
            couplings.push(blocks.other);
        }
        for (face, condition) in &self.boundaries {
            add_scaled(&mut flows, boundary_block(settings, face, condition, &own), self.inverse_area);
        }
        if settings.axisymmetric {
            add_scaled(&mut flows, hoop_block(gas, &own, self.inverse_radius), simd + 1.0);
        }
        let mut diagonal = scalar_matrix(simd.gather(means, self.own, RATES).1);
        for (column, flow) in diagonal.iter_mut().zip(flows) {
            *column = *column + to_unknowns(gas, &own.state, flow);
        }
        let inverse = invert(&diagonal);
        for column in couplings[first..].as_flattened_mut() {
            *column = product(&inverse, to_unknowns(gas, &own.state, *column * self.inverse_area));
        }
        product(&inverse, to_unknowns(gas, &own.state, simd.gather(means, self.own, RESIDUAL)))
    }
}

#[inline(always)]
fn add_scaled<R: Lanes>(sum: &mut Matrix<R>, block: Matrix<R>, factor: R) {
    for (sum, column) in sum.iter_mut().zip(block) {
        *sum = *sum + column * factor;
    }
}

#[inline(always)]
fn linearised<R: Lanes>(simd: R, gas: &Gas, means: &[Means<R>], at: Indices) -> Linearised<R> {
    Linearised { state: gas.primitive(simd.gather(means, at, FLOW)), shock_viscosity: simd.gather(means, at, RATES).0 }
}

impl<R: Lanes> PackedRegion<R> {
    pub fn new(simd: R, problem: &Problem, all: &[Aggregate], region: &Region) -> PackedRegion<R> {
        let colours: Vec<Vec<usize>> = region.iter().map(|colour| colour.clone().collect()).collect();
        let bundles = colours.iter().flat_map(|colour| colour.chunks(R::WIDTH));
        PackedRegion {
            aggregates: span(std::slice::from_ref(region)),
            bundles: bundles.map(|numbers| Bundle::new(simd, problem, all, numbers)).collect(),
        }
    }

    /// Solves the region by Gauss-Seidel sweeps from `guesses`.
    /// The equations are assembled again on each call, and so take no lasting memory.
    #[inline(never)]
    pub fn solve(&self, context: &StageContext<R>, means: &[Means<R>], guesses: &[[R::Row; 1]]) -> Vec<[R::Row; 1]> {
        context.simd.vectorize(
            #[inline(always)]
            || {
                let (simd, first, zero) = (context.simd, self.aggregates.start as u32, Vec4::splat(context.simd));
                let mut couplings = Vec::with_capacity(self.bundles.iter().map(|bundle| bundle.sides.len()).sum());
                let (mut rights, mut places) = (Vec::new(), Vec::<Indices>::new());
                let mut x = [&guesses[self.aggregates.clone()], &[bytemuck::Zeroable::zeroed()]].concat();
                for bundle in &self.bundles {
                    let mut right = bundle.assemble(context, means, &mut couplings);
                    for (side, coupling) in bundle.sides.iter().zip(&couplings[places.len()..]) {
                        let far = Vec4::select(simd.mask(side.near), zero, simd.gather(guesses, side.others, 0));
                        right = less_product(right, coupling, far);
                        // Neighbours outside the region are already in `right`, so they read the zero that ends `x`.
                        let place = |lane: usize| (side.near >> lane & 1 == 1).then(|| side.others[lane] - first);
                        places.push(std::array::from_fn(|lane| place(lane).unwrap_or(x.len() as u32 - 1)));
                    }
                    rights.push(right);
                }
                for _ in 0..COARSE_SWEEPS {
                    let mut sides = couplings.iter().zip(&places);
                    for (bundle, &right) in self.bundles.iter().zip(&rights) {
                        let mut sum = right;
                        for (coupling, &places) in sides.by_ref().take(bundle.sides.len()) {
                            sum = less_product(sum, coupling, simd.gather(&x, places, 0));
                        }
                        R::scatter(sum, &mut x, bundle.own.map(|number| number - first), 0);
                    }
                }
                x
            },
        )
    }

    pub fn bytes(&self) -> usize {
        let parts = self.bundles.iter().map(|bundle| size_of_val(&*bundle.sides) + size_of_val(&*bundle.boundaries));
        size_of_val(&self.bundles[..]) + parts.sum::<usize>()
    }
}
