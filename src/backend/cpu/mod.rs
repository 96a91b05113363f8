//! The CPU backend: SIMD across cells and faces, and one task per tile.
//!
//! A tile runs a whole stage from its halo alone, with its traces in a scratch area that stays in
//! cache. No sum crosses a lane or a tile, so results do not depend on tiles, threads or ranks.

pub mod implicit;
pub mod kernels;
pub mod simd;
pub mod tiles;

use super::communicator::Communicator;
use super::{Backend, Precision, Progress, Request};
use crate::error::{Error, Result};
use crate::mesh::blocks::{Partition, Peer, shares};
use crate::problem::{Problem, Record};
use crate::scheme::implicit::relaxation::RelaxationLimits;
use crate::scheme::time::time_step::choose_step;
use crate::scheme::{Settings, Stage};
use bytemuck::Zeroable;
use fearless_simd::Level;
use implicit::lines::LineSolver;
use kernels::cells::{largest_step_rate, update_cells};
use kernels::context::{StageContext, Tally};
use kernels::edges::{evolve_edges, fill_ghosts, refresh_conditions};
use kernels::faces::evolve_faces;
use kernels::reconstruct::reconstruct;
use rayon::ThreadPool;
use rayon::prelude::*;
use simd::instructions::{Job, dispatch};
use simd::lanes::{InstructionSet, Lanes, Row};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;
use tiles::tile::{RESIDUAL, RecordRows, SideRows, Tile};

fn description(instructions: &str, threads: usize) -> String {
    format!("CPU ({instructions}, {threads} thread{})", if threads == 1 { "" } else { "s" })
}

/// Describes the backend that this processor gets: its instruction set and thread count.
pub fn describe(threads: usize, precision: Precision) -> String {
    struct Name;
    impl Job for Name {
        type Output = &'static str;
        fn run<R: Lanes>(self, _: R) -> &'static str {
            R::Set::NAME
        }
    }
    description(dispatch(Level::new(), precision, Name).unwrap_or("unsupported"), threads)
}

pub struct Builder {
    pub problem: Arc<Problem>,
    pub pool: Arc<ThreadPool>,
    pub world: Communicator,
    /// Overrides the tile size, for tests.
    pub block_cells: Option<usize>,
}

impl Builder {
    pub fn build(self, level: Level, precision: Precision) -> Result<Box<dyn Backend>> {
        dispatch(level, precision, self)
            .ok_or_else(|| Error::other("this processor has no supported vector instructions"))?
    }
}

impl Job for Builder {
    type Output = Result<Box<dyn Backend>>;

    fn run<R: Lanes>(self, simd: R) -> Self::Output {
        let Builder { problem, pool, world, block_cells } = self;
        let (cells, threads) = (world.own_cells(problem.mesh.cells.len()), pool.current_num_threads());
        let wide = problem.settings.order == 4;
        let runs = match block_cells {
            Some(size) => shares(cells.clone(), cells.len().div_ceil(size)),
            None => tiles::tiling::cut(cells, threads),
        };
        let Partition { blocks, halo_buffer_len, peers } =
            pool.install(|| Partition::new(&problem.mesh, runs, wide, world.rank(), world.ranks()));
        let tiles: Vec<_> =
            pool.install(|| blocks.into_par_iter().map(|block| Tile::new(simd, &problem, block)).collect());
        let slots = tiles.iter().map(Tile::slots).max().unwrap_or(0);
        let solver =
            problem.settings.implicit.then(|| pool.install(|| LineSolver::new(simd, &problem, &world, &tiles)));
        Ok(Box::new(Cpu {
            solver,
            tiles,
            halo_buffers: [(); 2].map(|()| vec![Zeroable::zeroed(); halo_buffer_len]),
            scratch: (0..threads).map(|_| Mutex::new(vec![Zeroable::zeroed(); slots])).collect(),
            rate: None,
            circulation: 0.0,
            seconds: [0.0; 5],
            simd,
            peers,
            problem,
            pool,
            world,
        }))
    }
}

struct Cpu<R: Lanes> {
    simd: R,
    problem: Arc<Problem>,
    pool: Arc<ThreadPool>,
    world: Communicator,
    tiles: Vec<Tile<R>>,
    solver: Option<LineSolver<R>>,
    /// A sweep over the tiles reads the first buffer and fills the second; then they swap.
    halo_buffers: [Vec<RecordRows<R>>; 2],
    peers: Vec<Peer>,
    /// Each thread's scratch area for traces.
    scratch: Vec<Mutex<Vec<SideRows<R>>>>,
    /// The step rate of the present state, once its ghosts and halos are filled.
    rate: Option<f64>,
    circulation: f64,
    seconds: [f64; 5],
}

impl<R: Lanes> Tile<R> {
    fn import(&mut self, which: usize, received: &[RecordRows<R>]) {
        for &[record, place] in &self.block.imports {
            self.state[which][record as usize] = received[place as usize];
        }
    }

    fn run_stage(&mut self, context: &StageContext<R>, received: &[RecordRows<R>], sides: &mut [SideRows<R>]) -> Tally {
        let mut tally = Tally::default();
        let mut clock = Instant::now();
        let mut lap = |tally: &mut Tally, kernel: usize| {
            let now = Instant::now();
            tally.seconds[kernel] += (now - std::mem::replace(&mut clock, now)).as_secs_f64();
        };
        self.import(context.stage as usize, received);
        // A boundary's data have no time derivative, so both stages take them at the middle of the step.
        refresh_conditions(self, context, context.time + 0.5 * context.dt);
        lap(&mut tally, 4);
        let chunks = std::mem::take(&mut self.chunks);
        for chunk in &chunks {
            reconstruct(self, context, chunk.cells.clone(), sides, &mut tally);
            lap(&mut tally, 0);
            evolve_faces(self, context, chunk.faces.clone(), sides, &mut tally);
            lap(&mut tally, 1);
            if !chunk.edges.is_empty() {
                evolve_edges(self, context, chunk.edges.clone(), sides, &mut tally);
                lap(&mut tally, 2);
            }
            update_cells(self, context, &chunk.finished, sides, &mut tally);
            lap(&mut tally, 3);
        }
        self.chunks = chunks;
        fill_ghosts(self, context, 1, context.time + context.stage.span() * context.dt);
        if context.stage == Stage::Second && !context.settings.implicit {
            tally.rate = largest_step_rate(self, context, 1);
        }
        lap(&mut tally, 4);
        tally
    }
}

impl<R: Lanes> Cpu<R> {
    /// Runs `work` on every tile, then exchanges the halo cells of `state[which]` through the halo buffer.
    fn sweep(
        &mut self,
        which: usize,
        work: impl Fn(&mut Tile<R>, &[RecordRows<R>], &mut [SideRows<R>]) -> Tally + Sync,
    ) -> Tally {
        let [received, sent] = &mut self.halo_buffers;
        let mut rest = &mut sent[..];
        let mut jobs: Vec<_> = (self.tiles.iter_mut())
            .map(|tile| {
                let sent = rest.split_off_mut(..tile.block.exports.len()).unwrap_or_default();
                (tile, sent)
            })
            .collect();
        let task = |(tile, sent): &mut (&mut Tile<R>, &mut [RecordRows<R>])| {
            let mut sides =
                self.scratch[rayon::current_thread_index().unwrap_or(0)].lock().unwrap_or_else(PoisonError::into_inner);
            let tally = work(tile, received, &mut sides);
            sent.iter_mut()
                .zip(&tile.block.exports)
                .for_each(|(place, &record)| *place = tile.state[which][record as usize]);
            tally
        };
        // The tiles are split in two levels, so that each thread starts on its own run of them, for any thread count.
        let run = jobs.len().div_ceil(self.scratch.len());
        let runs = jobs.par_chunks_mut(run).with_max_len(1);
        let tally =
            runs.flat_map(|run| run.par_iter_mut().with_max_len(1)).map(task).reduce(Tally::default, Tally::merge);
        self.world.exchange(&self.peers, sent);
        self.halo_buffers.swap(0, 1);
        tally
    }

    /// Turns the explicit step that has just been taken into an implicit iteration, and gives the new step rate.
    fn relax(
        &mut self,
        context: &StageContext<R>,
        solver: &mut LineSolver<R>,
        relaxation_limits: RelaxationLimits,
    ) -> f64 {
        solver.solve(context, &self.tiles, &self.world);
        let first = self.tiles[0].block.cells.start;
        self.sweep(0, |tile, _, _| {
            tile.relax_averages(
                context,
                relaxation_limits,
                &solver.solution,
                &solver.places[tile.block.cells.start - first..],
            );
            Tally::default()
        });
        let tally = self.sweep(1, |tile, received, _| {
            tile.import(0, received);
            tile.relax_slopes(context, relaxation_limits);
            fill_ghosts(tile, context, 1, context.time + context.dt);
            Tally { rate: largest_step_rate(tile, context, 1), ..Tally::default() }
        });
        self.world.agree(tally.rate, None).0
    }

    /// Takes the requested steps. A `trial` takes one step, keeps its residuals, and leaves the state as it was.
    fn run(&mut self, request: &Request, trial: bool) -> Progress {
        let problem = self.problem.clone();
        let settings =
            Settings { order: if request.first_order { 1 } else { problem.settings.order }, ..problem.settings };
        let mut context = StageContext {
            simd: self.simd,
            problem: &problem,
            settings,
            stage: Stage::First,
            time: request.time,
            dt: 0.0,
            circulation: self.circulation,
            keeps_residuals: trial || settings.implicit,
        };
        let mut rate = self.rate.unwrap_or_else(|| {
            let settled = self.sweep(0, |tile, _, _| {
                fill_ghosts(tile, &context, 0, context.time);
                Tally { rate: largest_step_rate(tile, &context, 0), ..Tally::default() }
            });
            self.world.agree(settled.rate, None).0
        });
        let mut progress = Progress::at_start(request);
        self.seconds = [0.0; 5];
        while progress.steps < request.steps && progress.time < request.until {
            let step = choose_step(&settings, rate, request.until - progress.time);
            (context.time, context.dt) = (progress.time, step.dt);
            let mut tally = Tally::default();
            for stage in [Stage::First, Stage::Second] {
                context.stage = stage;
                tally = tally.merge(self.sweep(1, |tile, received, sides| tile.run_stage(&context, received, sides)));
            }
            (rate, progress.failure) = self.world.agree(tally.rate, tally.failure);
            if trial || progress.failure.is_some() {
                break;
            }
            if let Some(mut solver) = self.solver.take() {
                rate = self.relax(&context, &mut solver, request.relaxation_limits);
                self.solver = Some(solver);
            }
            self.tiles.iter_mut().for_each(|tile| tile.state.swap(0, 1));
            self.seconds.iter_mut().zip(tally.seconds).for_each(|(sum, seconds)| *sum += seconds);
            progress.accept(step, request, settings.local_steps);
            progress.flattened += tally.flattened;
            progress.limited += tally.limited;
        }
        // After a trial or a failed step, the halo buffer holds the wrong state.
        self.rate = (!trial && progress.failure.is_none()).then_some(rate);
        progress
    }
}

impl<R: Lanes> Backend for Cpu<R> {
    fn load(&mut self, record: &(dyn Fn(usize) -> Record + Sync)) -> Result<()> {
        self.rate = None;
        self.pool.install(|| {
            self.tiles.par_iter_mut().for_each(|tile| {
                tile.block
                    .own_records()
                    .for_each(|local| tile.state[0][local] = record(tile.block.global(local)).rows().map(Row::pack));
            });
        });
        Ok(())
    }

    fn set_circulation(&mut self, circulation: f64) {
        // A new circulation clears the rate, so that the ghosts are filled again, as they are when a run resumes.
        self.rate = self.rate.filter(|_| circulation == self.circulation);
        self.circulation = circulation;
    }

    fn advance(&mut self, request: &Request) -> Result<Progress> {
        // Staying inside the pool between stages keeps its threads awake.
        Ok(self.pool.clone().install(|| self.run(request, false)))
    }

    fn residuals(&mut self, time: f64, first_order: bool, visit: &mut dyn FnMut(usize, [f64; 4])) -> Result<()> {
        self.pool.clone().install(|| self.run(&Request::steps_from(time, 1, first_order), true));
        for tile in &self.tiles {
            tile.block
                .cells
                .clone()
                .zip(&tile.summaries)
                .for_each(|(cell, summary)| visit(cell, summary[RESIDUAL].unpack()));
        }
        Ok(())
    }

    fn read(&mut self, _slopes: bool, visit: &mut dyn FnMut(usize, &Record)) -> Result<()> {
        for tile in &self.tiles {
            tile.block.own_records().for_each(|local| {
                visit(tile.block.global(local), &Record::from_rows(tile.state[0][local].map(Row::unpack)))
            });
        }
        Ok(())
    }

    fn load_relaxation(&mut self, row: &dyn Fn(usize) -> [f64; 4]) -> Result<()> {
        for tile in &mut self.tiles {
            tile.relaxation
                .iter_mut()
                .zip(tile.block.cells.clone())
                .for_each(|(own, cell)| *own = [Row::pack(row(cell))]);
        }
        Ok(())
    }

    fn read_relaxation(&mut self, visit: &mut dyn FnMut(usize, [f64; 4])) -> Result<()> {
        for tile in &self.tiles {
            tile.relaxation.iter().zip(tile.block.cells.clone()).for_each(|([own], cell)| visit(cell, own.unpack()));
        }
        Ok(())
    }

    fn profile(&mut self, request: &Request) -> Result<Option<[f64; 5]>> {
        self.advance(request)?;
        Ok(Some(self.seconds.map(|seconds| seconds / self.scratch.len() as f64)))
    }

    fn bytes(&self) -> usize {
        let scratch = self.scratch.iter().map(|sides| sides.lock().map_or(0, |sides| size_of_val(&sides[..])));
        self.tiles
            .iter()
            .map(Tile::bytes)
            .chain(scratch)
            .chain(self.solver.as_ref().map(LineSolver::bytes))
            .sum::<usize>()
            + 2 * size_of_val(&self.halo_buffers[0][..])
    }

    /// Each stage passes once over a tile, and its traces stay in cache.
    fn traffic(&self) -> usize {
        2 * self.tiles.iter().map(Tile::bytes).sum::<usize>()
    }

    fn batch_work(&self) -> usize {
        3_000_000
    }

    fn description(&self) -> String {
        description(R::Set::NAME, self.scratch.len())
    }
}
