//! The order of a step's kernels. Every block ends a round before any starts the next, so halos pass between rounds.

use super::kernels::{Kernel, Phase};
use crate::mesh::lines::SWEEPS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Round {
    /// Prepares a loaded state's ghosts, halos and time step.
    Settle,
    FirstStage,
    SecondStage,
    /// An implicit iteration's second stage, which ends with its equations.
    Linearise,
    Sweep(usize),
    RelaxAverages,
    RelaxSlopes,
}

impl Round {
    pub fn of_step(implicit: bool) -> Vec<Round> {
        if !implicit {
            return vec![Round::FirstStage, Round::SecondStage];
        }
        let sweeps = (0..SWEEPS).map(Round::Sweep).collect();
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

    /// What a block runs, if its lines have this many colours.
    pub fn kernels(self, colours: usize) -> Vec<Kernel> {
        use Kernel::*;
        const STAGE: &[Kernel] = &[Import, Reconstruct, Evolve, Boundary, Update];
        const END: &[Kernel] = &[Ghosts, Export, ScanRates];
        match self {
            Round::Settle => END.to_vec(),
            Round::FirstStage => [STAGE, &[Ghosts, Export]].concat(),
            Round::SecondStage => [STAGE, END].concat(),
            Round::Linearise => [STAGE, &[Assemble, Factor]].concat(),
            Round::Sweep(sweep) => {
                // Before the first sweep, the mailbox still holds the middle of the step.
                let import = (sweep > 0).then_some(ImportIncrements);
                import.into_iter().chain((0..colours).map(Sweep)).chain([ExportIncrements]).collect()
            }
            Round::RelaxAverages => vec![RelaxAverages, ExportIncrements],
            Round::RelaxSlopes => [&[ImportIncrements, RelaxSlopes], END].concat(),
        }
    }
}
