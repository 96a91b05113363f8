//! The order of a step's kernels. Every block ends a round before any starts the next, so halos pass between rounds.

use super::kernels::{Kernel, Phase};
use super::layout::WIDE_WORKGROUP;
use super::memory::{Memory, Resident};
use crate::mesh::lines::SWEEPS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Round {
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

/// Whether there is no halo to pass, and one workgroup has an invocation for each line of a colour.
pub fn is_small(memory: &Memory) -> bool {
    let [Resident { layout, runs, .. }] = &memory.blocks[..] else { return false };
    let colours = &runs[..layout.line_colours as usize];
    layout.imports == 0 && memory.peers.is_empty() && colours.iter().all(|run| run.count <= WIDE_WORKGROUP as u32)
}

impl Round {
    pub fn of_step(implicit: bool, is_small: bool) -> Vec<Round> {
        if !implicit {
            return vec![Round::FirstStage, Round::SecondStage];
        }
        let sweeps = if is_small { vec![Round::AllSweeps] } else { (0..SWEEPS).map(Round::Sweep).collect() };
        [vec![Round::FirstStage, Round::Linearise], sweeps, vec![Round::RelaxAverages, Round::RelaxSlopes]].concat()
    }

    pub fn phase(self) -> Phase {
        match self {
            Round::Settle => Phase::Settle,
            Round::FirstStage => Phase::First,
            _ => Phase::Second,
        }
    }

    /// Whether it leaves a whole state, from which the next step is chosen.
    pub fn ends_step(self) -> bool {
        matches!(self, Round::Settle | Round::SecondStage | Round::RelaxSlopes)
    }

    /// What a block runs, if its lines have this many colours and its multigrid this many levels.
    pub fn kernels(self, colours: usize, levels: usize) -> Vec<Kernel> {
        use Kernel::*;
        const STAGE: &[Kernel] = &[Import, Reconstruct, Evolve, Boundary, Update];
        match self {
            Round::Settle => vec![Settle, Export],
            Round::FirstStage | Round::SecondStage => [STAGE, &[Export]].concat(),
            Round::Linearise => {
                let cycle =
                    (0..levels).map(Restrict).chain([AssembleAggregates]).chain((0..levels).rev().map(SweepRegions));
                STAGE.iter().copied().chain([Assemble, Factor]).chain(cycle).collect()
            }
            Round::Sweep(sweep) => {
                // Before the first sweep, the mailbox still holds the middle of the step.
                let import = (sweep > 0).then_some(ImportIncrements);
                import.into_iter().chain((0..colours).map(Sweep)).chain([ExportIncrements]).collect()
            }
            Round::AllSweeps => vec![AllSweeps],
            Round::RelaxAverages => vec![RelaxAverages, ExportIncrements],
            Round::RelaxSlopes => vec![ImportIncrements, RelaxSlopes, Export],
        }
    }
}
