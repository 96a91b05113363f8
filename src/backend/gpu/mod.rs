//! The GPU backend. Geometry and state are uploaded once; a batch of steps then runs on the
//! device, time step included, and the host reads back one small record at its end.

pub mod device;
pub mod kernels;
pub mod layout;
pub mod memory;
pub mod rows;
pub mod shader;

use super::team::Team;
use super::{Backend, Failure, Precision, Progress, Request};
use crate::error::Result;
use crate::problem::{Problem, Record};
use bytemuck::Zeroable;
use device::{Device, describe, is_software};
use kernels::{Kernel, Kernels, Phase};
use layout::{Control, NO_FAILURE, Scalar};
use memory::{Limits, Memory};
use rows::Storage;
use std::marker::PhantomData;
use std::sync::Arc;

pub fn build(
    device: Device,
    problem: Arc<Problem>,
    precision: Precision,
    team: Team,
    limits: Limits,
) -> Result<Box<dyn Backend>> {
    Ok(match precision {
        Precision::F32 => Box::new(Gpu::<f32>::new(device, problem, precision, team, limits)?),
        Precision::F64 => Box::new(Gpu::<f64>::new(device, problem, precision, team, limits)?),
    })
}

struct Gpu<S> {
    device: Device,
    problem: Arc<Problem>,
    team: Team,
    memory: Memory,
    kernels: Kernels,
    /// Which half of each state buffer holds the present state.
    current: u32,
    /// The latest time step, from which to guess how many more steps reach a given time.
    dt: f64,
    scalar: PhantomData<S>,
}

impl<S: Scalar> Control<S> {
    fn first_failure(&self) -> Option<Failure> {
        let codes = self.failure;
        codes.into_iter().zip(0..).find(|&(code, _)| code != NO_FAILURE).map(|(code, stage)| Failure {
            stage,
            cell: code / 4,
            test: code % 4,
        })
    }

    fn set_failure(&mut self, failure: Option<Failure>) {
        self.failure =
            [0, 1].map(|stage| failure.filter(|f| f.stage == stage).map_or(NO_FAILURE, |f| 4 * f.cell + f.test));
    }
}

impl<S: Scalar> Gpu<S> {
    fn new(device: Device, problem: Arc<Problem>, precision: Precision, team: Team, limits: Limits) -> Result<Self> {
        let textures = device.prefers_textures && precision == Precision::F32 && !limits.buffers_only;
        let storage = if textures { Storage::Textures } else { Storage::Buffers };
        let memory = Memory::new::<S>(&device, storage, &problem, &team, limits)?;
        let mut kernels = Kernels::new(&device, &memory.binding_layout, &shader::source(&problem, precision, storage))?;
        // Compile now, so that a driver's refusal comes before the run, and its time is not counted as stepping.
        kernels.warm_up(&device, &memory, problem.settings.order == 1)?;
        Ok(Gpu { device, problem, team, memory, kernels, current: 0, dt: f64::INFINITY, scalar: PhantomData })
    }

    fn read_control(&mut self) -> Result<Control<S>> {
        self.kernels.submit(&self.device, &self.memory)?;
        Ok(self.device.read(&self.memory.control, Some(0..1))?[0])
    }

    /// Queues a phase on every block, and after a whole step the choice of the next.
    fn queue(&mut self, phase: Phase, first_order: bool) -> Result<()> {
        let blocks = (0..self.memory.blocks.len())
            .flat_map(|block| phase.kernels().iter().map(move |&kernel| (block, kernel, phase)));
        let mut dispatches = blocks.chain((phase != Phase::First).then_some((0, Kernel::ReduceRates, Phase::Settle)));
        let queued = dispatches.try_for_each(|(block, kernel, phase)| {
            self.kernels.queue(&self.device, &self.memory, block, kernel, phase, first_order)
        });
        if self.team.ranks() > 1 {
            self.share(phase, queued)?
        } else {
            queued?
        }
        if phase != Phase::First {
            self.kernels.queue(&self.device, &self.memory, 0, Kernel::Tick, Phase::Settle, first_order)?;
        }
        Ok(())
    }

    /// Passes halos, and after a whole step the step rate and any failure, through the host to the other ranks.
    fn share(&mut self, phase: Phase, queued: Result<()>) -> Result<()> {
        let start = if phase == Phase::First { self.memory.mailbox_len } else { 0 };
        let fetched = queued.and_then(|()| self.read_control()).and_then(|control| {
            Ok((
                control,
                self.device.read::<[[S; 4]; 4]>(&self.memory.mailbox, Some(start..start + self.memory.mailbox_len))?,
            ))
        });
        let (mut control, mut mailbox) = self.team.together(fetched)?;
        self.team.exchange(&self.memory.peers, &mut mailbox);
        self.device.queue.write_buffer(
            &self.memory.mailbox,
            (start * size_of::<[[S; 4]; 4]>()) as u64,
            bytemuck::cast_slice(&mailbox),
        );
        if phase != Phase::First {
            let (rate, failure) = self.team.agree(control.rate.into(), control.first_failure());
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
            let mut rows = vec![[S::zeroed(); 4]; 4 * records];
            for local in resident.block.own_records() {
                for (row, values) in record(resident.block.global(local)).into_iter().enumerate() {
                    rows[row * records + local] = values.map(S::narrow);
                }
            }
            resident.state.write(&self.device, rows)?;
        }
        Ok(())
    }

    fn advance(&mut self, request: &Request) -> Result<Progress> {
        let span = request.until - request.time;
        let first_order = request.first_order || self.problem.settings.order == 1;
        let mut control = Control {
            start: S::narrow(request.time),
            span: S::narrow(span.min(1e30)),
            current: self.current,
            wanted: request.steps as u32,
            failure: [NO_FAILURE; 2],
            ..Control::zeroed()
        };
        self.device.queue.write_buffer(&self.memory.control, 0, bytemuck::bytes_of(&control));
        self.queue(Phase::Settle, first_order)?;
        // Steps past the requested time would be idle but not free, so near it only a guess is queued.
        loop {
            let guess = ((span - control.elapsed.into()) / self.dt).ceil().max(1.0);
            for _ in 0..(request.steps - u64::from(control.steps)).min(guess as u64) {
                self.queue(Phase::First, first_order)?;
                self.queue(Phase::Second, first_order)?;
            }
            let latest = self.read_control();
            control = self.team.together(latest)?;
            let log = control.log;
            self.dt = log[..control.steps as usize].last().map_or(self.dt, |&dt| dt.into());
            if control.stepping == 0 {
                break;
            }
        }
        self.current = control.current;
        let log = control.log;
        let taken = log[..control.steps as usize].iter().filter(|_| !self.problem.settings.local_steps);
        Ok(Progress {
            steps: control.steps.into(),
            time: if control.reached != 0 {
                request.until
            } else {
                taken.fold(request.time, |time, &dt| time + dt.into())
            },
            dt: self.dt,
            largest_dt: log.into_iter().map(Into::into).fold(0.0, f64::max),
            flattened: control.flattened.into(),
            limited: control.limited.into(),
            failure: control.first_failure(),
        })
    }

    fn read(&mut self, slopes: bool, visit: &mut dyn FnMut(usize, &Record)) -> Result<()> {
        let wanted: &[usize] = if slopes { &[0, 1, 2, 3] } else { &[0, 3] };
        for resident in &self.memory.blocks {
            let records = resident.block.records();
            let ranges = wanted
                .iter()
                .map(|row| (4 * self.current as usize + row) * records)
                .map(|start| start..start + records);
            let rows: Vec<[S; 4]> = resident.state.read(&self.device, ranges)?;
            for local in resident.block.own_records() {
                let mut record = Record::default();
                wanted
                    .iter()
                    .enumerate()
                    .for_each(|(index, &row)| record[row] = rows[index * records + local].map(Into::into));
                visit(resident.block.global(local), &record);
            }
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
