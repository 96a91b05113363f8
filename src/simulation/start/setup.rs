//! Everything before the first step: the mesh, the problem, and the state to start from.

use super::resume::{EarlierCase, Restored, mismatch};
use super::{neighbour, resume};
use crate::adapt;
use crate::adapt::transfer;
use crate::backend::communicator::Communicator;
use crate::case::Case;
use crate::case::flow::Initial;
use crate::error::{Error, Result};
use crate::memory::Budget;
use crate::problem::extremes::Extremes;
use crate::problem::initial::Start;
use crate::problem::record::BoundaryFlux;
use crate::problem::scales::Scales;
use crate::problem::shock_layer::ShockLayerGuess;
use crate::problem::{Domain, Problem, Record};
use crate::scheme::gas::Primitive;
use crate::simulation::monitor::Monitor;
use crate::snapshot::loads::Wall;
use crate::snapshot::{About, Provenance, RunState, Snapshot, Status, checkpoint};
use crate::warnings;
use crate::warnings::physical_bounds::PhysicalBounds;
use rayon::prelude::*;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// Where a simulation's mesh and initial state come from.
pub enum Beginning<'a> {
    Case,
    Checkpoint(&'a Path),
    /// The case's initial state, on this mesh.
    Mesh(Box<crate::mesh::Mesh>),
    /// The flow and wall loads of the last adaptation pass. The flow is transferred to a mesh that is adapted to it.
    Pass(&'a Snapshot, &'a [Wall]),
    /// The flow in this checkpoint of a similar case, if that is a better start than the case's own initial state.
    Neighbour(&'a Path),
}

/// A checked case, ready for a backend.
pub struct Setup {
    pub problem: Arc<Problem>,
    pub about: About,
    pub run_state: RunState,
    pub monitor: Monitor,
    /// The records of this process's cells, then of their ghosts, in the user's units.
    pub records: Vec<Record>,
    /// The implicit relaxation state of each of this process's cells. It is empty unless an implicit run is resumed.
    pub relaxation: Vec<[f64; 4]>,
    pub cells: Range<usize>,
    /// The case that the checkpoint was computed with, in a resumed run.
    pub earlier: Option<EarlierCase>,
    pub warnings: Vec<String>,
    pub physical_bounds: PhysicalBounds,
}

fn own_cells(world: &Communicator, domain: &Domain) -> Result<Range<usize>> {
    match domain.mesh.cells.len() {
        cells if cells < world.ranks() => {
            Err(Error::input(format!("{} ranks are too many for {cells} cells", world.ranks())))
        }
        cells => Ok(world.own_cells(cells)),
    }
}

impl Setup {
    pub fn new(case: &Case, beginning: Beginning, world: &Communicator, budget: &Budget) -> Result<Setup> {
        let neighbour = if let Beginning::Neighbour(path) = beginning { Some(path) } else { None };
        let mesh = match beginning {
            Beginning::Checkpoint(path) => return Setup::resumed(case, path, world, budget),
            Beginning::Pass(flow, walls) => return Setup::adapted(case, flow, walls, world, budget),
            Beginning::Case | Beginning::Neighbour(_) => case.spec.mesh.build(budget)?,
            Beginning::Mesh(mesh) => *mesh,
        };
        let domain = Domain::new(&case.spec, mesh)?;
        let cells = own_cells(world, &domain)?;
        let (samples, own) = first_state(case, &domain, cells.clone())?;
        let borrowed = neighbour.and_then(|path| neighbour::flow(&case.spec, &domain, path, cells.clone()));
        let run_state = first_run_state(case, borrowed.is_some() || matches!(case.spec.initial, Initial::From(..)));
        let records = with_ghosts(case, &domain, borrowed.unwrap_or(own), cells.clone());
        let about = About {
            provenance: Some(Provenance {
                digest: case.spec.digest.clone(),
                checksums: resume::checksums(case),
                precision: None,
            }),
            ..about(case, &domain, Scales::new(&case.spec.fluid.gas, &domain, &samples)?, Extremes::default(), &samples)
        };
        Setup::assemble(case, domain, &samples, about, run_state, records, cells)
    }

    fn resumed(case: &Case, path: &Path, world: &Communicator, budget: &Budget) -> Result<Setup> {
        let Restored { domain, records, relaxation, run_state, earlier, warnings } =
            resume::restore(case, path, world, budget)?;
        let cells = own_cells(world, &domain)?;
        let samples = samples_again(case, &domain);
        let about = About {
            provenance: Some(Provenance { digest: case.spec.digest.clone(), ..earlier.provenance.clone() }),
            ..about(case, &domain, earlier.about.scales, earlier.about.extremes, &samples)
        };
        let setup = Setup::assemble(case, domain, &samples, about, run_state, records, cells)?;
        if !setup.monitor.continues(&setup.run_state) {
            return Err(mismatch(path, "it records other walls or probes"));
        }
        Ok(Setup { earlier: Some(earlier), relaxation, warnings: [setup.warnings, warnings].concat(), ..setup })
    }

    fn adapted(case: &Case, flow: &Snapshot, walls: &[Wall], world: &Communicator, budget: &Budget) -> Result<Setup> {
        let domain = adapt::next_domain(&case.spec, flow, walls, budget)?;
        let (cells, samples) = (own_cells(world, &domain)?, samples_again(case, &domain));
        let records = with_ghosts(case, &domain, transfer::carry(flow, &domain.mesh, cells.clone()), cells.clone());
        let about = About {
            provenance: flow.about.provenance.clone(),
            ..about(case, &domain, flow.about.scales, flow.about.extremes, &samples)
        };
        Setup::assemble(case, domain, &samples, about, flow.run_state.clone(), records, cells)
    }

    fn assemble(
        case: &Case,
        domain: Domain,
        samples: &[Primitive<f64>],
        about: About,
        run_state: RunState,
        records: Vec<Record>,
        cells: Range<usize>,
    ) -> Result<Setup> {
        let spec = &case.spec;
        if let Some(exact) = &spec.exact {
            let time = if spec.time.end.is_finite() { spec.time.end } else { 0.0 };
            cells.clone().try_for_each(|cell| exact.checked(domain.mesh.centroid(cell), time).map(drop))?;
        }
        let warnings =
            [spec.warnings.clone(), domain.mesh.warnings.clone(), warnings::of_setup(spec, &domain, samples)].concat();
        let physical_bounds = PhysicalBounds::new(&spec.fluid.gas, &domain, samples);
        let problem = Arc::new(Problem::new(spec, domain, about.scales)?);
        let monitor = Monitor::new(spec, about.freestream, &problem, cells.clone(), &run_state.history)?;
        Ok(Setup {
            problem,
            about,
            run_state,
            monitor,
            records,
            relaxation: Vec::new(),
            cells,
            earlier: None,
            physical_bounds,
            warnings,
        })
    }
}

/// `known` holds the extremes of any earlier part of the run, and `samples` are of the run's initial state.
fn about(case: &Case, domain: &Domain, scales: Scales, known: Extremes, samples: &[Primitive<f64>]) -> About {
    let (spec, gas) = (&case.spec, &case.spec.fluid.gas);
    About {
        name: case.name.clone(),
        case: case.text.clone(),
        fluid: spec.fluid,
        freestream: domain.freestream(spec),
        scales,
        steady: spec.time.steady.is_some(),
        implicit: spec.settings.implicit,
        pictures: spec.output.pictures.clone(),
        frame: domain.frame(spec).map_or([None; 2], |frame| frame.map(Some)),
        extremes: known.with_states(gas, samples).with_boundaries(gas, domain, scales.speed, spec.time.end),
        provenance: None,
    }
}

/// Samples the initial state for a resumed or adapted run. Such a run does not start from it, so errors are ignored.
fn samples_again(case: &Case, domain: &Domain) -> Vec<Primitive<f64>> {
    match &case.spec.initial {
        Initial::Given(state) => Start::Given(state).samples(&case.spec.fluid.gas, &domain.mesh).unwrap_or_default(),
        Initial::AtRest => domain.at_rest(&case.spec).into_iter().collect(),
        Initial::From(..) => Vec::new(),
    }
}

/// The initial state, as samples from the whole mesh and as the records of `cells`.
fn first_state(case: &Case, domain: &Domain, cells: Range<usize>) -> Result<(Vec<Primitive<f64>>, Vec<Record>)> {
    let (gas, mesh) = (&case.spec.fluid.gas, &domain.mesh);
    let earlier;
    let start = match &case.spec.initial {
        Initial::Given(state) => Start::Given(state),
        Initial::AtRest => {
            let state = domain.at_rest(&case.spec)?;
            Start::Sampled(Box::new(move |_| state))
        }
        Initial::From(path, origin) => {
            earlier = checkpoint::read(&checkpoint::locate(path)).map_err(|error| origin.locate(error))?;
            let sample = earlier.sampler();
            if !(0..mesh.cells.len()).any(|cell| sample(mesh.centroid(cell)).1) {
                return Err(origin
                    .error("that run's mesh does not overlap this one")
                    .help("check that both use the same units"));
            }
            Start::Sampled(Box::new(move |at| sample(at).0))
        }
    };
    let samples = start.samples(gas, mesh)?;
    let mut records = Vec::with_capacity(cells.len() + mesh.edges.len());
    records.resize(cells.len(), Record::default());
    let fill = |(record, cell): (&mut Record, usize)| start.record(gas, mesh, cell).map(|found| *record = found).err();
    records.par_iter_mut().zip(cells.clone()).find_map_first(fill).map_or(Ok(()), Err)?;
    let is_given = matches!(start, Start::Given(_));
    if let Some(shock_layer) = is_given.then(|| ShockLayerGuess::new(&case.spec, domain)).flatten() {
        records.par_iter_mut().zip(cells.clone()).for_each(|(record, cell)| {
            let state = shock_layer.apply(gas, mesh.centroid(cell), gas.primitive(record.average.into()));
            record.average = gas.conserved(&state).to_array();
        });
    }
    Ok((samples, records))
}

/// Appends the ghosts' records. Until the first step has given a flux, a wall bears its cell's pressure.
fn with_ghosts(case: &Case, domain: &Domain, mut records: Vec<Record>, cells: Range<usize>) -> Vec<Record> {
    let (gas, mesh) = (&case.spec.fluid.gas, &domain.mesh);
    for edge in &mesh.edges[mesh.edges_within(cells.clone())] {
        let pressure = gas.primitive(records[edge.slot as usize / 3 - cells.start].average.into()).pressure();
        let flux = BoundaryFlux { mass: 0.0, normal_momentum: pressure, tangential_momentum: 0.0, energy: 0.0 };
        records.push(Record { auxiliary: flux.into(), ..Record::default() });
    }
    records
}

/// The run state at step 0. Another run's flow is better than a first-order start would leave, so by default a run that
/// begins from one skips that start.
fn first_run_state(case: &Case, from_another_run: bool) -> RunState {
    let spec = &case.spec;
    let starts_low = |steps: Option<u64>| steps.map_or(!from_another_run, |steps| steps > 0);
    let first_order =
        spec.settings.order > 1 && spec.time.steady.is_some_and(|steady| starts_low(steady.first_order_steps));
    RunState {
        status: Status::Running,
        settled: None,
        steps: 0,
        time: 0.0,
        dt: 0.0,
        largest_dt: 0.0,
        high_order_from: (!first_order).then_some(0),
        flattened: 0,
        limited: 0,
        stepping_seconds: 0.0,
        snapshots: Vec::new(),
        frame_range: None,
        history: Default::default(),
        probes: Default::default(),
        convergence_history: Default::default(),
        back_offs: Vec::new(),
        circulation: 0.0,
        passes: Vec::new(),
        has_coarse_start: false,
    }
}
