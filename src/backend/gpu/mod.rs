//! The GPU backend. Geometry and state are uploaded once; a batch of steps then runs on the
//! device, time step included, and the host reads back one small record at its end.

pub mod device;
pub mod expression;
mod generated;
mod geometry;
pub mod kernels;
pub mod layout;
mod lines;
pub mod memory;
mod records;
mod rounds;
pub mod rows;
pub mod shader;
pub mod source;

use super::communicator::Communicator;
use super::{Backend, Precision, Progress, Request};
use crate::error::Result;
use crate::problem::record::{AUXILIARY, AVERAGE, D_X, D_Y};
use crate::problem::{Problem, Record};
use crate::scheme::clock::Step;
use bytemuck::Zeroable;
use device::{Device, describe, is_software};
use kernels::{Kernel, Kernels, Phase};
use layout::{Control, NO_FAILURE, STATE_ROWS, Scalar};
use memory::{Limits, Memory, Resident};
use rounds::Round;
use rows::Storage;
use std::marker::PhantomData;
use std::sync::Arc;

pub fn build(
    device: Device,
    problem: Arc<Problem>,
    precision: Precision,
    world: Communicator,
    limits: Limits,
) -> Result<Box<dyn Backend>> {
    Ok(match precision {
        Precision::F32 => Box::new(Gpu::<f32>::new(device, problem, precision, world, limits)?),
        Precision::F64 => Box::new(Gpu::<f64>::new(device, problem, precision, world, limits)?),
    })
}

struct Gpu<S> {
    device: Device,
    problem: Arc<Problem>,
    world: Communicator,
    memory: Memory,
    kernels: Kernels,
    /// Which half of each state buffer holds the present state.
    current: u32,
    /// The latest time step, from which to guess how many more steps reach a given time.
    dt: f64,
    circulation: f64,
    scalar: PhantomData<S>,
}

impl<S: Scalar> Gpu<S> {
    fn new(
        device: Device,
        problem: Arc<Problem>,
        precision: Precision,
        world: Communicator,
        limits: Limits,
    ) -> Result<Self> {
        let textures = device.prefers_textures && precision == Precision::F32 && !limits.buffers_only;
        let storage = if textures { Storage::Textures } else { Storage::Buffers };
        let memory = Memory::new::<S>(&device, storage, &problem, &world, limits)?;
        let kernels = Kernels::new(&device, &memory.binding_layout, &shader::source(&problem, precision, storage))?;
        let mut gpu = Gpu {
            device,
            problem,
            world,
            memory,
            kernels,
            current: 0,
            dt: f64::INFINITY,
            circulation: 0.0,
            scalar: PhantomData,
        };
        gpu.warm_up()?;
        Ok(gpu)
    }

    /// Compiles now, so that a driver's refusal comes before the run, and its time is not counted as stepping.
    /// Some drivers do so only once a kernel runs. These are idle, as a new control buffer is all zeros.
    fn warm_up(&mut self) -> Result<()> {
        for round in Round::of_step(self.problem.settings.implicit) {
            self.queue_blocks(round, self.problem.settings.order == 1)?;
            self.kernels.shrink_pending();
        }
        self.kernels.submit(&self.device, &self.memory)?;
        self.device.finish()
    }

    fn read_control(&mut self) -> Result<Control<S>> {
        self.kernels.submit(&self.device, &self.memory)?;
        Ok(self.device.read(&self.memory.control, Some(0..1))?[0])
    }

    /// Runs the steps, and gives the control record that they leave. The state is whichever half `current` names.
    /// A `trial` is explicit, and keeps its residuals.
    fn run(&mut self, request: &Request, trial: bool) -> Result<Control<S>> {
        let implicit = self.problem.settings.implicit && !trial;
        let span = request.until - request.time;
        let first_order = request.first_order || self.problem.settings.order == 1;
        let mut control = Control {
            start: S::narrow(request.time),
            span: S::narrow(span.min(1e30)),
            current: self.current,
            wanted: request.steps as u32,
            boldness: [request.boldness.weight, request.boldness.longest_stride].map(S::narrow),
            circulation: S::narrow(self.circulation),
            keeps_residuals: (trial || implicit).into(),
            failure: [NO_FAILURE; 2],
            ..Control::zeroed()
        };
        self.device.queue.write_buffer(&self.memory.control, 0, bytemuck::bytes_of(&control));
        self.queue(Round::Settle, first_order)?;
        // Steps past the requested time would be idle but not free, so near it only a guess is queued.
        loop {
            let guess = ((span - control.elapsed.into()) / self.dt).ceil().max(1.0);
            for _ in 0..(request.steps - u64::from(control.steps)).min(guess as u64) {
                Round::of_step(implicit).into_iter().try_for_each(|round| self.queue(round, first_order))?;
            }
            let latest = self.read_control();
            control = self.world.together(latest)?;
            let log = control.log;
            self.dt = log[..control.steps as usize].last().map_or(self.dt, |&dt| dt.into());
            if control.stepping == 0 {
                return Ok(control);
            }
        }
    }

    fn queue_blocks(&mut self, round: Round, first_order: bool) -> Result<()> {
        for (block, resident) in self.memory.blocks.iter().enumerate() {
            for kernel in round.kernels(resident.colours.len()) {
                self.kernels.queue(&self.device, &self.memory, block, kernel, round.phase(), first_order)?;
            }
        }
        Ok(())
    }

    /// Queues a round, and after a whole step the choice of the next.
    fn queue(&mut self, round: Round, first_order: bool) -> Result<()> {
        let at_end = |gpu: &mut Self, kernel: Kernel| match round.ends_step() {
            true => gpu.kernels.queue(&gpu.device, &gpu.memory, 0, kernel, Phase::Settle, first_order),
            false => Ok(()),
        };
        let queued = self.queue_blocks(round, first_order).and_then(|()| at_end(self, Kernel::ReduceRates));
        if self.world.ranks() > 1 {
            self.share(round, queued)?
        } else {
            queued?
        }
        at_end(self, Kernel::Tick)
    }

    /// Passes halos, and once the stages are done the step rate and any failure, through the host to the other ranks.
    fn share(&mut self, round: Round, queued: Result<()>) -> Result<()> {
        let start = if round.ends_step() { 0 } else { self.memory.mailbox_len };
        let fetched = queued.and_then(|()| self.read_control()).and_then(|control| {
            Ok((
                control,
                self.device.read::<[[S; 4]; 4]>(&self.memory.mailbox, Some(start..start + self.memory.mailbox_len))?,
            ))
        });
        let (mut control, mut mailbox) = self.world.together(fetched)?;
        self.world.exchange(&self.memory.peers, &mut mailbox);
        self.device.queue.write_buffer(
            &self.memory.mailbox,
            (start * size_of::<[[S; 4]; 4]>()) as u64,
            bytemuck::cast_slice(&mailbox),
        );
        if round.ends_step() || round == Round::Linearise {
            let (rate, failure) = self.world.agree(control.rate.into(), control.first_failure());
            control.rate = S::narrow(rate);
            control.set_failure(failure);
            self.device.queue.write_buffer(&self.memory.control, 0, bytemuck::bytes_of(&control));
        }
        Ok(())
    }
}

impl<S: Scalar> Backend for Gpu<S> {
    fn load(&mut self, record: &(dyn Fn(usize) -> Record + Sync)) -> Result<()> {
        self.current = 0;
        for resident in &self.memory.blocks {
            let records = resident.block.records();
            let mut rows = vec![[S::zeroed(); 4]; STATE_ROWS * records];
            for local in resident.block.own_records() {
                for (row, values) in record(resident.block.global(local)).rows().into_iter().enumerate() {
                    rows[row * records + local] = values.map(S::narrow);
                }
            }
            resident.state.write(&self.device, rows)?;
        }
        Ok(())
    }

    fn set_circulation(&mut self, circulation: f64) {
        self.circulation = circulation;
    }

    fn advance(&mut self, request: &Request) -> Result<Progress> {
        let control = self.run(request, false)?;
        self.current = control.current;
        let (mut progress, log) = (Progress::at_start(request), control.log);
        for (number, &dt) in (1..=control.steps).zip(&log) {
            let step = Step { dt: dt.into(), is_last: control.reached != 0 && number == control.steps };
            progress.accept(step, request, self.problem.settings.local_steps);
        }
        let (flattened, limited) = (control.flattened.into(), control.limited.into());
        Ok(Progress { flattened, limited, failure: control.first_failure(), ..progress })
    }

    fn residuals(&mut self, time: f64, first_order: bool, visit: &mut dyn FnMut(usize, [f64; 4])) -> Result<()> {
        // One step fills only the other half of the state, so leaving `current` as it is undoes it.
        self.run(&Request::steps_from(time, 1, first_order), true)?;
        let summary_rows = layout::summary_rows(&self.problem);
        let read = |resident: &Resident| {
            resident.work.read(&self.device, std::iter::once(0..summary_rows * resident.block.owned()))
        };
        let visit_all = self.memory.blocks.iter().try_for_each(|resident| {
            let rows: Vec<[S; 4]> = read(resident)?;
            let first_rows = rows.into_iter().step_by(summary_rows);
            resident.block.cells.clone().zip(first_rows).for_each(|(cell, row)| visit(cell, row.map(Into::into)));
            Ok(())
        });
        self.world.together(visit_all)
    }

    fn read(&mut self, slopes: bool, visit: &mut dyn FnMut(usize, &Record)) -> Result<()> {
        let wanted: &[usize] = if slopes { &[AVERAGE, D_X, D_Y, AUXILIARY] } else { &[AVERAGE, AUXILIARY] };
        for resident in &self.memory.blocks {
            let records = resident.block.records();
            let ranges = wanted
                .iter()
                .map(|row| (STATE_ROWS * self.current as usize + row) * records)
                .map(|start| start..start + records);
            let rows: Vec<[S; 4]> = resident.state.read(&self.device, ranges)?;
            for local in resident.block.own_records() {
                let mut record = Record::default().rows();
                wanted
                    .iter()
                    .enumerate()
                    .for_each(|(index, &row)| record[row] = rows[index * records + local].map(Into::into));
                visit(resident.block.global(local), &Record::from_rows(record));
            }
        }
        Ok(())
    }

    fn load_relaxation(&mut self, row: &dyn Fn(usize) -> [f64; 4]) -> Result<()> {
        // Nothing in the rows before these lasts from one step to the next.
        self.memory.blocks.iter().try_for_each(|resident| {
            let mut rows = vec![[S::zeroed(); 4]; resident.layout.equations as usize];
            rows.extend(resident.block.cells.clone().map(|cell| row(cell).map(S::narrow)));
            resident.work.write(&self.device, rows)
        })
    }

    fn read_relaxation(&mut self, visit: &mut dyn FnMut(usize, [f64; 4])) -> Result<()> {
        for Resident { block, layout, work, .. } in &self.memory.blocks {
            let first = layout.equations as usize;
            let rows: Vec<[S; 4]> = work.read(&self.device, std::iter::once(first..first + block.owned()))?;
            block.cells.clone().zip(rows).for_each(|(cell, row)| visit(cell, row.map(Into::into)));
        }
        Ok(())
    }

    fn profile(&mut self, request: &Request) -> Result<Option<[f64; 5]>> {
        self.kernels.timings =
            self.device.device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then_some([0.0; 5]);
        self.advance(request)?;
        Ok(self.kernels.timings.take())
    }

    fn bytes(&self) -> usize {
        self.memory.bytes
    }

    fn traffic(&self) -> usize {
        self.memory.blocks.iter().map(|resident| resident.layout.rows_moved() * size_of::<[S; 4]>()).sum()
    }

    fn batch_work(&self) -> usize {
        if is_software(&self.device.info) { 1_000_000 } else { 50_000_000 }
    }

    fn description(&self) -> String {
        describe(&self.device.info)
    }
}
