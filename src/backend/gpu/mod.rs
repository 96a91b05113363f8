//! The GPU backend. Geometry and state are uploaded once; a batch of steps then runs on the
//! device, time step included, and the host reads back one small record at its end.

pub mod codegen;
pub mod device;
pub mod exchanges;
pub mod kernels;
pub mod layout;
pub mod memory;
pub mod program;

use super::audit::Audit;
use super::communicator::Communicator;
use super::{Backend, Precision, Progress, Request};
use crate::error::Result;
use crate::problem::record::{AUXILIARY, AVERAGE, D_X, D_Y};
use crate::problem::{Problem, Record};
use crate::scheme::gas::scaled_internal_energy;
use crate::scheme::number::real::Vec4;
use crate::scheme::time::time_step::Step;
use crate::text::point;
use bytemuck::Zeroable;
use device::Device;
use device::rows::Storage;
use exchanges::Exchange;
use kernels::Kernel;
use layout::{Control, NO_FAILURE, STATE_ROWS, Scalar};
use memory::{Limits, Memory, Resident};
use program::Program;
use std::marker::PhantomData;
use std::sync::Arc;

/// The faults that tests inject to make a sound device behave as a faulty one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Faults {
    /// The device drops all work after this many submissions, as a GPU that has timed out may.
    pub submissions: Option<u32>,
    /// Replaces some of the shaders' text, as a faulty compiler might.
    pub slip: Option<[&'static str; 2]>,
}

/// With an `audit`, the same pipelines must first give the CPU's numbers on a small part of the mesh.
pub fn build(
    device: Device,
    problem: Arc<Problem>,
    precision: Precision,
    world: Communicator,
    limits: Limits,
    faults: Faults,
    audit: Option<Audit>,
) -> Result<Box<dyn Backend>> {
    let textures = device.prefers_textures && precision == Precision::F32 && !limits.buffers_only;
    let storage = if textures { Storage::Textures } else { Storage::Buffers };
    let mut source = codegen::shader::source(&problem, precision, storage);
    if let Some([from, to]) = faults.slip {
        source = source.replaced(from, to);
    }
    device.submissions_left.set(faults.submissions);
    let program = Program::new(device, storage, &source, problem.settings.implicit)?;
    Ok(match precision {
        Precision::F32 => Box::new(Gpu::<f32>::new(Gpu::<f32>::audited(program, audit)?, problem, world, limits)?),
        Precision::F64 => Box::new(Gpu::<f64>::new(Gpu::<f64>::audited(program, audit)?, problem, world, limits)?),
    })
}

struct Gpu<S> {
    program: Program,
    problem: Arc<Problem>,
    world: Communicator,
    memory: Memory,
    /// Whether one workgroup does all the sweeps.
    is_small: bool,
    /// Which half of each state buffer holds the present state.
    current: u32,
    /// The latest time step, from which to guess how many more steps reach a given time.
    dt: f64,
    circulation: f64,
    scalar: PhantomData<S>,
}

impl<S: Scalar> Gpu<S> {
    fn new(program: Program, problem: Arc<Problem>, world: Communicator, limits: Limits) -> Result<Self> {
        let memory = Memory::new::<S>(&program.device, (program.storage, &program.bindings), &problem, &world, limits)?;
        let mut gpu = Gpu {
            is_small: world.ranks() == 1 && exchanges::is_small(&memory),
            program,
            problem,
            world,
            memory,
            current: 0,
            dt: f64::INFINITY,
            circulation: 0.0,
            scalar: PhantomData,
        };
        gpu.warm_up()?;
        Ok(gpu)
    }

    fn audited(program: Program, audit: Option<Audit>) -> Result<Program> {
        let Some(audit) = audit else { return Ok(program) };
        let mut gpu = Self::new(program, audit.problem.clone(), Communicator::default(), Limits::default())?;
        audit.check(&mut gpu)?;
        // The whole mesh may sweep its lines by the other kernel.
        if std::mem::take(&mut gpu.is_small) && audit.problem.settings.implicit {
            audit.check(&mut gpu)?;
        }
        Ok(gpu.program)
    }

    fn exchanges(&self, implicit: bool) -> Vec<Exchange> {
        Exchange::of_step(implicit, self.is_small)
    }

    /// Compiles the pipelines early, so a driver's refusal comes before the run and compiling is not timed as steps.
    /// Some drivers compile only once a kernel runs, so each runs here. They are idle, as a new control buffer is zero.
    fn warm_up(&mut self) -> Result<()> {
        self.program.work = 0;
        for exchange in self.exchanges(self.problem.settings.implicit) {
            self.queue_blocks(exchange, self.problem.settings.order == 1)?;
            self.program.shrink_pending();
        }
        self.read_control().map(drop)
    }

    /// Reads back the control record, and checks that the device has done all the work that it was given.
    fn read_control(&mut self) -> Result<Control<S>> {
        self.program.submit(&self.memory)?;
        let control: Control<S> = self.program.device.read(&self.memory.control, Some(0..1))?[0];
        if control.work == self.program.work { Ok(control) } else { Err(self.program.device.dropped_work()) }
    }

    /// Fast math may let a NaN through the shaders' own tests. The last good state is then gone from the device.
    fn check_state(&self) -> Result<()> {
        let is_physical = |average: &[S; 4]| {
            let w = Vec4::from(average.map(Into::<f64>::into));
            // The device's own rounding may find a slightly positive internal energy where there is none.
            w.0 > 0.0 && scaled_internal_energy(w) > -1e-5 * w.0 * w.3 && (w.0 + w.3).is_finite()
        };
        for Resident { block, state, .. } in &self.memory.blocks {
            let first = (STATE_ROWS * self.current as usize + AVERAGE) * block.records();
            let averages = state.read(&self.program.device, std::iter::once(first..first + block.owned()))?;
            if let Some(cell) = averages.iter().position(|average| !is_physical(average)) {
                let place = point(self.problem.mesh.centroid(block.cells.start + cell));
                return Err(self
                    .program
                    .device
                    .failure(format!("it went on from a state at {place} that is not physical")));
            }
        }
        Ok(())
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
            weight: S::narrow(request.relaxation_limits.weight),
            largest_pseudo_cfl: S::narrow(request.relaxation_limits.largest_pseudo_cfl),
            work: self.program.work,
            circulation: S::narrow(self.circulation),
            keeps_residuals: (trial || implicit).into(),
            failure: [NO_FAILURE; 2],
            ..Control::zeroed()
        };
        self.program.device.queue.write_buffer(&self.memory.control, 0, bytemuck::bytes_of(&control));
        self.queue(Exchange::Settle, first_order)?;
        // Steps past the requested time would be idle but not free, so near it only a guess is queued.
        loop {
            let guess = ((span - control.elapsed.into()) / self.dt).ceil().max(1.0);
            for _ in 0..(request.steps - u64::from(control.steps)).min(guess as u64) {
                self.exchanges(implicit).into_iter().try_for_each(|exchange| self.queue(exchange, first_order))?;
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

    fn queue_blocks(&mut self, exchange: Exchange, first_order: bool) -> Result<()> {
        for (block, resident) in self.memory.blocks.iter().enumerate() {
            for kernel in exchange.kernels(resident.layout.line_colours as usize, resident.levels()) {
                self.program.queue(&self.memory, block, kernel, exchange.phase(), first_order)?;
            }
        }
        Ok(())
    }

    /// Queues an exchange's kernels, and after a whole step the choice of the next time step.
    fn queue(&mut self, exchange: Exchange, first_order: bool) -> Result<()> {
        let at_end = |gpu: &mut Self, kernel: Kernel| match exchange.ends_step() {
            true => gpu.program.queue(&gpu.memory, 0, kernel, exchange.phase(), first_order),
            false => Ok(()),
        };
        let queued = self.queue_blocks(exchange, first_order);
        if self.world.ranks() > 1 {
            let queued = queued.and_then(|()| at_end(self, Kernel::ReduceRates));
            self.exchange_with_ranks(exchange, queued)?
        } else {
            queued?
        }
        at_end(self, Kernel::Tick)
    }

    /// Sends halos through the host to the other ranks. Once the stages are done, the ranks also agree on the step rate
    /// and on any failure.
    fn exchange_with_ranks(&mut self, exchange: Exchange, queued: Result<()>) -> Result<()> {
        let start = if exchange.ends_step() { 0 } else { self.memory.halo_buffer_len };
        let fetched = queued.and_then(|()| self.read_control()).and_then(|control| {
            Ok((
                control,
                self.program
                    .device
                    .read::<[[S; 4]; 4]>(&self.memory.halo_buffer, Some(start..start + self.memory.halo_buffer_len))?,
            ))
        });
        let (mut control, mut halo_buffer) = self.world.together(fetched)?;
        self.world.exchange(&self.memory.peers, &mut halo_buffer);
        self.program.device.queue.write_buffer(
            &self.memory.halo_buffer,
            (start * size_of::<[[S; 4]; 4]>()) as u64,
            bytemuck::cast_slice(&halo_buffer),
        );
        if exchange.ends_step() || exchange == Exchange::Linearise {
            let (rate, failure) = self.world.agree(control.rate.into(), control.first_failure());
            control.rate = S::narrow(rate);
            control.set_failure(failure);
            self.program.device.queue.write_buffer(&self.memory.control, 0, bytemuck::bytes_of(&control));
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
            resident.state.write(&self.program.device, rows)?;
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
        self.world.together(self.check_state())?;
        self.program.save_pipelines();
        Ok(Progress { flattened, limited, failure: control.first_failure(), ..progress })
    }

    fn residuals(&mut self, time: f64, first_order: bool, visit: &mut dyn FnMut(usize, [f64; 4])) -> Result<()> {
        // One step fills only the other half of the state, so leaving `current` as it is undoes it.
        self.run(&Request::steps_from(time, 1, first_order), true)?;
        let summary_rows = layout::summary_rows(&self.problem);
        let read = |resident: &Resident| {
            resident.work.read(&self.program.device, std::iter::once(0..summary_rows * resident.block.owned()))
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
            let rows: Vec<[S; 4]> = resident.state.read(&self.program.device, ranges)?;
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
        // The rows before the relaxation's may be zeroed, since nothing in them lasts from one step to the next.
        self.memory.blocks.iter().try_for_each(|resident| {
            let mut rows = vec![[S::zeroed(); 4]; resident.layout.equations as usize];
            rows.extend(resident.block.cells.clone().map(|cell| row(cell).map(S::narrow)));
            resident.work.write(&self.program.device, rows)
        })
    }

    fn read_relaxation(&mut self, visit: &mut dyn FnMut(usize, [f64; 4])) -> Result<()> {
        for Resident { block, layout, work, .. } in &self.memory.blocks {
            let first = layout.equations as usize;
            let rows: Vec<[S; 4]> = work.read(&self.program.device, std::iter::once(first..first + block.owned()))?;
            block.cells.clone().zip(rows).for_each(|(cell, row)| visit(cell, row.map(Into::into)));
        }
        Ok(())
    }

    fn profile(&mut self, request: &Request) -> Result<Option<[f64; 5]>> {
        self.program.timings =
            self.program.device.device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then_some([0.0; 5]);
        self.advance(request)?;
        Ok(self.program.timings.take())
    }

    fn bytes(&self) -> usize {
        self.memory.bytes
    }

    fn traffic(&self) -> usize {
        self.memory.blocks.iter().map(|resident| resident.layout.rows_moved() * size_of::<[S; 4]>()).sum()
    }

    fn dispatches(&self) -> usize {
        let launches = |exchange: Exchange, resident: &Resident| {
            let kernels = exchange.kernels(resident.layout.line_colours as usize, resident.levels());
            kernels.into_iter().filter(|kernel| kernel.workgroups(resident) > 0).count()
        };
        let exchanges = self.exchanges(self.problem.settings.implicit).into_iter();
        1 + exchanges
            .flat_map(|exchange| self.memory.blocks.iter().map(move |resident| launches(exchange, resident)))
            .sum::<usize>()
    }

    fn batch_work(&self) -> usize {
        if self.program.device.adapter.is_software() { 1_000_000 } else { 50_000_000 }
    }

    fn description(&self) -> String {
        self.program.device.adapter.description()
    }
}
