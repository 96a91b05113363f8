//! The order of a step's kernels. An `Exchange` is the kernels that run between two halo exchanges.
//! Every block ends one before any block starts the next.

use super::kernels::{Kernel, Phase};
use super::layout::WIDE_WORKGROUP;
use super::memory::{Memory, Resident};
use crate::mesh::lines::SWEEPS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exchange {
    /// Prepares a loaded state's ghosts, halos and time step.
    Settle,
    FirstStage,
    SecondStage,
    /// An implicit iteration's second stage, which ends with its equations and the multigrid's guess.
    Linearise,
    Sweep(usize),
    AllSweeps,
    RelaxAverages,
    RelaxSlopes,
}

/// Whether there is no halo to exchange, and one workgroup has an invocation for each line of a colour.
pub fn is_small(memory: &Memory) -> bool {
    let [Resident { layout, runs, .. }] = &memory.blocks[..] else { return false };
    let colours = &runs[..layout.line_colours as usize];
    layout.imports == 0 && memory.peers.is_empty() && colours.iter().all(|run| run.count <= WIDE_WORKGROUP as u32)
}

impl Exchange {
    pub fn of_step(implicit: bool, is_small: bool) -> Vec<Exchange> {
        if !implicit {
            return vec![Exchange::FirstStage, Exchange::SecondStage];
        }
        let sweeps = if is_small { vec![Exchange::AllSweeps] } else { (0..SWEEPS).map(Exchange::Sweep).collect() };
        [vec![Exchange::FirstStage, Exchange::Linearise], sweeps, vec![Exchange::RelaxAverages, Exchange::RelaxSlopes]]
            .concat()
    }

    pub fn phase(self) -> Phase {
        match self {
            Exchange::Settle => Phase::Settle,
            Exchange::FirstStage => Phase::First,
            _ => Phase::Second,
        }
    }

    /// Whether this exchange leaves a complete state, from which the next time step is chosen.
    pub fn ends_step(self) -> bool {
        matches!(self, Exchange::Settle | Exchange::SecondStage | Exchange::RelaxSlopes)
    }

    /// The kernels that a block runs, if its lines have this many colours and its multigrid this many levels.
    pub fn kernels(self, colours: usize, levels: usize) -> Vec<Kernel> {
        use Kernel::*;
        const STAGE: &[Kernel] = &[Import, Reconstruct, Evolve, Boundary, Update];
        match self {
            Exchange::Settle => vec![Settle, Export],
            Exchange::FirstStage | Exchange::SecondStage => [STAGE, &[Export]].concat(),
            Exchange::Linearise => {
                let cycle =
                    (0..levels).map(Restrict).chain([AssembleAggregates]).chain((0..levels).rev().map(SweepRegions));
                STAGE.iter().copied().chain([Assemble, Factor]).chain(cycle).collect()
            }
            Exchange::Sweep(sweep) => {
                // The first sweep imports nothing, since the halo buffer still holds the midstep state.
                let import = (sweep > 0).then_some(ImportIncrements);
                import.into_iter().chain((0..colours).map(Sweep)).chain([ExportIncrements]).collect()
            }
            Exchange::AllSweeps => vec![AllSweeps],
            Exchange::RelaxAverages => vec![RelaxAverages, ExportIncrements],
            Exchange::RelaxSlopes => vec![ImportIncrements, RelaxSlopes, Export],
        }
    }
}
