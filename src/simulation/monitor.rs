//! Sums over the flow: residuals, totals, wall loads, mass flows and probes, all in f64 on the host.

use crate::backend::Backend;
use crate::backend::communicator::Communicator;
use crate::case::Spec;
use crate::case::flow::{Fluid, FreeStream};
use crate::case::output::Probe;
use crate::error::Result;
use crate::mesh::locate::Locator;
use crate::mesh::{between, middle};
use crate::problem::Problem;
use crate::scheme::boundary::condition::Kind;
use crate::scheme::gas::Primitive;
use crate::scheme::time::update::Diagnostics;
use crate::snapshot::RunState;
use crate::snapshot::flow::{sample_row, state_at};
use crate::snapshot::flows::Flow;
use crate::snapshot::loads::{Totals, WallPoint};
use crate::snapshot::table::{Row, Table, named};
use crate::text::point;
use std::collections::BTreeMap;
use std::ops::Range;

/// For the convergence checks, a wall is divided into this many stretches, each with its own loads.
pub const STRETCHES: usize = 8;

pub struct Monitor {
    fluid: Fluid,
    freestream: Option<FreeStream>,
    first_cell: usize,
    /// The volume and size of each of this process's cells.
    measures: Vec<[f64; 2]>,
    /// The name of each patch that bears loads.
    walls: Vec<Option<String>>,
    /// The name of each open patch. A resumed history that has no columns for these patches goes on without them.
    openings: Vec<Option<String>>,
    /// The stretch of its patch that each boundary edge lies in.
    stretches: Vec<u8>,
    /// Each probe, with the cell that holds it.
    probes: Vec<(Probe, usize)>,
    /// The cell and the index of each probe, in the order of the cells.
    probes_by_cell: Vec<(usize, usize)>,
}

pub struct Observation {
    /// The domain's total mass, momentum in x and y, and energy.
    pub totals: [f64; 4],
    /// The largest ½ρ|u|².
    pub dynamic_pressure: f64,
    /// The root mean square of cell size × rate of change, for density and momentum.
    pub residuals: [f64; 2],
    pub walls: Vec<Totals>,
    pub flows: Vec<Flow>,
    /// For each patch, the integrals of pressure, shear and heat flux over each stretch.
    pub stretches: Vec<[[f64; 3]; STRETCHES]>,
    /// The density, velocity and θ at each probe.
    probes: Vec<[f64; 4]>,
}

impl Monitor {
    pub fn new(
        spec: &Spec,
        freestream: Option<FreeStream>,
        problem: &Problem,
        cells: Range<usize>,
        history: &Table,
    ) -> Result<Monitor> {
        let (mesh, output) = (&*problem.mesh, &spec.output);
        let mut probes = Vec::new();
        if !output.probes.is_empty() || !output.lines.is_empty() {
            let locator = Locator::new(mesh);
            for probe in &output.probes {
                let outside = || probe.origin.error(format!("the probe at {} is outside the mesh", point(probe.at)));
                probes.push((probe.clone(), locator.cell_at(probe.at).ok_or_else(outside)?));
            }
            for line in &output.lines {
                if (0..line.points).all(|k| {
                    locator.cell_at(between(line.ends[0], line.ends[1], k as f64 / (line.points - 1) as f64)).is_none()
                }) {
                    return Err(line.origin.error("this line misses the mesh"));
                }
            }
        }
        let mut stretches = vec![0; mesh.edges.len()];
        for patch in (0..mesh.patches.len()).filter(|_| spec.time.steady.is_some()) {
            let edges = mesh.chains(&mesh.edges_of(patch)).concat();
            edges.iter().enumerate().for_each(|(k, &edge)| stretches[edge] = (k * STRETCHES / edges.len()) as u8);
        }
        let lists_flows =
            history.rows.is_empty() || history.columns.iter().any(|name| name.ends_with(".total_pressure"));
        let names = |holds: &dyn Fn(Kind) -> bool| {
            mesh.patches
                .iter()
                .zip(&problem.boundaries)
                .map(|(name, boundary)| holds(boundary.kind()).then(|| name.clone()))
                .collect()
        };
        let mut probes_by_cell: Vec<_> = probes.iter().enumerate().map(|(index, probe)| (probe.1, index)).collect();
        probes_by_cell.sort_unstable();
        Ok(Monitor {
            probes_by_cell,
            stretches,
            fluid: spec.fluid,
            freestream,
            first_cell: cells.start,
            measures: cells.map(|cell| [mesh.volume(cell), mesh.size(cell)]).collect(),
            walls: names(&Kind::is_solid),
            openings: names(&|kind| lists_flows && !kind.is_solid()),
            probes,
        })
    }

    pub fn blank(&self) -> Observation {
        Observation {
            totals: [0.0; 4],
            dynamic_pressure: 0.0,
            residuals: [0.0; 2],
            stretches: vec![Default::default(); self.walls.len()],
            walls: vec![Totals::default(); self.walls.len()],
            flows: vec![Flow::default(); self.walls.len()],
            probes: vec![[0.0; 4]; self.probes.len()],
        }
    }

    /// Whether this monitor's rows fit the tables of an earlier part of the run.
    pub fn continues(&self, run_state: &RunState) -> bool {
        let fits =
            |table: &Table, row: Row| table.rows.is_empty() || row.iter().map(|entry| &entry.0).eq(&table.columns);
        fits(&run_state.history, self.history_row(&self.blank(), run_state))
            && fits(&run_state.probes, self.probe_row(&self.blank(), run_state))
    }

    pub fn observe(
        &self,
        backend: &mut dyn Backend,
        problem: &Problem,
        world: &Communicator,
        time: f64,
    ) -> Result<Observation> {
        let (mesh, mut seen) = (&*problem.mesh, self.blank());
        let [cell_units, ghost_units] = [problem.scales.cell_units(), problem.scales.ghost_units()];
        // The state on an open edge comes from its cell, and the mass flow from its ghost's record.
        let mut crossings = BTreeMap::<usize, (Option<Primitive<f64>>, f64)>::new();
        let needs_slopes = !self.probes.is_empty() || self.walls.contains(&None);
        world.together(backend.read(needs_slopes, &mut |id, record| {
            if let Some(edge) = id.checked_sub(mesh.cells.len()) {
                let patch = mesh.edges[edge].patch as usize;
                if self.walls[patch].is_some() {
                    let point = WallPoint::new(problem, edge, &record.times(&ghost_units), time);
                    seen.walls[patch].add(&point, self.freestream.as_ref());
                    let sums = &mut seen.stretches[patch][usize::from(self.stretches[edge])];
                    let loads = [point.pressure, point.shear, point.heat_flux];
                    *sums = std::array::from_fn(|k| sums[k] + loads[k] * point.area);
                } else {
                    crossings.entry(edge).or_default().1 =
                        record.times(&ghost_units).boundary_flux().mass * mesh.edge_area(edge);
                }
                return;
            }
            let ([volume, size], record) = (self.measures[id - self.first_cell], record.times(&cell_units));
            let Diagnostics { density_residual, momentum_residual, .. } = record.diagnostics();
            let [density, x, y, _] = record.average;
            seen.dynamic_pressure = seen.dynamic_pressure.max(0.5 * (x * x + y * y) / density);
            seen.totals = std::array::from_fn(|k| seen.totals[k] + record.average[k] * volume);
            seen.residuals =
                std::array::from_fn(|k| seen.residuals[k] + ([density_residual, momentum_residual][k] * size).powi(2));
            for edge in mesh.links[id].into_iter().filter_map(|link| (link as usize / 3).checked_sub(mesh.cells.len()))
            {
                if self.walls[mesh.edges[edge].patch as usize].is_none() {
                    crossings.entry(edge).or_default().0 =
                        Some(state_at(&self.fluid, mesh, id, &record, middle(mesh.edge_ends(edge))));
                }
            }
            let later = &self.probes_by_cell[self.probes_by_cell.partition_point(|probe| probe.0 < id)..];
            for &(_, index) in later.iter().take_while(|probe| probe.0 == id) {
                let state = state_at(&self.fluid, mesh, id, &record, self.probes[index].0.at);
                seen.probes[index] = [state.density, state.u, state.v, state.theta];
            }
        }))?;
        for (edge, state, mass) in crossings.into_iter().filter_map(|(edge, (state, mass))| Some((edge, state?, mass)))
        {
            seen.flows[mesh.edges[edge].patch as usize].add(&self.fluid.gas, &state, mass);
        }
        // Radial momentum cancels round the axis.
        seen.totals[2] = if mesh.axisymmetric { 0.0 } else { seen.totals[2] };
        world.sum([
            bytemuck::cast_slice_mut(&mut seen.flows),
            &mut seen.totals,
            &mut seen.residuals,
            bytemuck::cast_slice_mut(&mut seen.walls),
            bytemuck::cast_slice_mut(&mut seen.stretches),
            seen.probes.as_flattened_mut(),
        ]);
        seen.dynamic_pressure = world.largest([seen.dynamic_pressure, 0.0])[0];
        seen.residuals = seen.residuals.map(|sum| (sum / mesh.cells.len() as f64).sqrt());
        Ok(seen)
    }

    pub fn history_row(&self, seen: &Observation, run_state: &RunState) -> Row {
        let clock = [("step", run_state.steps as f64), ("time", run_state.time), ("dt", run_state.dt)];
        let residuals = ["residual_density", "residual_momentum"].into_iter().zip(seen.residuals);
        let totals = ["mass", "momentum_x", "momentum_y", "energy"].into_iter().zip(seen.totals);
        let mut row: Row = named("", clock.into_iter().chain(residuals).chain(totals)).collect();
        for (name, wall) in self.walls.iter().zip(&seen.walls).filter_map(|(name, wall)| Some((name.as_ref()?, wall))) {
            row.extend(named(name, [("force_x", wall.force()[0]), ("force_y", wall.force()[1]), ("heat", wall.heat)]));
            if let Some([all, ..]) = wall.coefficients(self.freestream.as_ref()) {
                row.extend(named(name, [("cl", all.lift), ("cd", all.drag), ("cm", all.moment)]));
            }
        }
        row.extend(named(
            "",
            [("flattened_cells", run_state.flattened as f64), ("limited_faces", run_state.limited as f64)],
        ));
        for (name, flow) in
            self.openings.iter().zip(&seen.flows).filter_map(|(name, flow)| Some((name.as_ref()?, flow)))
        {
            row.extend(named(name, flow.values(&self.fluid)));
        }
        row
    }

    pub fn probe_row(&self, seen: &Observation, run_state: &RunState) -> Row {
        let mut row: Row = named("", [("step", run_state.steps as f64), ("time", run_state.time)]).collect();
        for ((probe, _), &[density, u, v, theta]) in self.probes.iter().zip(&seen.probes) {
            row.extend(sample_row(&probe.name, &self.fluid, &Primitive::new(density, u, v, theta)));
        }
        row
    }
}
