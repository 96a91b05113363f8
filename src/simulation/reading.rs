//! Reading a simulation's fields and wall loads.

use super::Simulation;
use crate::case::boundary::{Name, NameIndex};
use crate::case::output::Quantity;
use crate::error::Result;
use crate::problem::Record;
use crate::snapshot::Snapshot;
use crate::snapshot::loads::{Wall, WallPoint};

/// The cell averages of a flow. Every list has one entry for each triangle, in the solver's order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fields {
    /// The mesh's nodes. This is the only list that does not have one entry for each triangle.
    pub nodes: Vec<[f64; 2]>,
    /// The triangle's nodes, anticlockwise.
    pub triangles: Vec<[u32; 3]>,
    /// The triangle's centroid.
    pub centroid: Vec<[f64; 2]>,
    /// The triangle's area.
    pub area: Vec<f64>,
    /// The volume that the triangle sweeps round the axis, which weights its means. In planar flow this is its area.
    pub volume: Vec<f64>,
    /// The mean density.
    pub density: Vec<f64>,
    /// The mean momentum over the mean density.
    pub velocity: Vec<[f64; 2]>,
    /// The pressure of the mean state.
    pub pressure: Vec<f64>,
    /// The temperature of the mean state.
    pub temperature: Vec<f64>,
    /// The Mach number of the mean state.
    pub mach: Vec<f64>,
}

impl Fields {
    pub(crate) fn of(snapshot: &Snapshot) -> Fields {
        let cells = || 0..snapshot.mesh.cells.len();
        Fields {
            nodes: snapshot.mesh.nodes.clone(),
            triangles: snapshot.mesh.cells.clone(),
            centroid: cells().map(|cell| snapshot.mesh.centroid(cell)).collect(),
            area: cells().map(|cell| snapshot.mesh.area(cell)).collect(),
            volume: cells().map(|cell| snapshot.mesh.volume(cell)).collect(),
            density: snapshot.values(Quantity::Density),
            velocity: cells().map(|cell| snapshot.average(cell)).map(|state| [state.u, state.v]).collect(),
            pressure: snapshot.values(Quantity::Pressure),
            temperature: snapshot.values(Quantity::Temperature),
            mach: snapshot.values(Quantity::Mach),
        }
    }
}

impl Simulation {
    /// The present cell averages, in the case's units.
    pub fn fields(&mut self) -> Result<Fields> {
        Ok(Fields::of(&self.snapshot()?))
    }

    /// The loads over the last step on a boundary of type `wall`, `slip` or `symmetry`.
    pub fn wall(&mut self, name: &str) -> Result<Wall> {
        let snapshot = self.snapshot()?;
        let mut walls = self.walls(&snapshot);
        let names: Vec<String> = walls.iter().map(|wall| wall.name.clone()).collect();
        let index = Name { text: name.to_owned(), origin: self.case.spec.origin.clone() }.find(&NameIndex::new(&names));
        Ok(walls.swap_remove(index.map_err(|error| error.help("only walls and slip boundaries bear loads"))?))
    }

    /// Each solid patch with its edges, in order along it.
    fn solid_patches(&self) -> impl Iterator<Item = (usize, Vec<usize>)> {
        let (problem, mesh) = (&*self.problem, &*self.problem.mesh);
        let patches = (0..mesh.patches.len()).filter(|&patch| problem.boundaries[patch].kind().is_solid());
        patches.map(|patch| (patch, mesh.chains(&mesh.edges_of(patch)).concat()))
    }

    pub(crate) fn walls(&self, snapshot: &Snapshot) -> Vec<Wall> {
        let (problem, mesh) = (&*self.problem, &*self.problem.mesh);
        let point = |&edge: &usize| {
            WallPoint::new(problem, edge, &snapshot.records[mesh.cells.len() + edge], snapshot.run_state.time)
        };
        let wall = |(patch, edges): (usize, Vec<usize>)| {
            let (boundary, points): (_, Vec<_>) = (&problem.boundaries[patch], edges.iter().map(point).collect());
            let no_slip = edges.iter().zip(&points).filter(|_| boundary.kind().is_no_slip());
            Wall {
                name: mesh.patches[patch].clone(),
                spacings: no_slip.map(|(&edge, point)| snapshot.spacing(boundary, edge, point)).collect(),
                points,
                freestream: self.about.freestream,
                is_symmetry: boundary.is_symmetry,
                conducts: boundary.kind().conducts(),
            }
        };
        self.solid_patches().map(wall).collect()
    }

    /// Maps a record's global number to its index among this process's cells and then their ghosts.
    fn own_place(&self) -> impl Fn(usize) -> usize + Sync + use<> {
        let total = self.problem.mesh.cells.len();
        let cells = self.world.own_cells(total);
        let first_ghost = total + self.problem.mesh.edges_within(cells.clone()).start;
        move |id| if id < total { id - cells.start } else { cells.len() + id - first_ghost }
    }

    /// The records of this process's cells and then of their ghosts, in the solver's units.
    pub(super) fn own_records(&mut self) -> Result<Vec<Record>> {
        let (mesh, place) = (&self.problem.mesh, self.own_place());
        let cells = self.world.own_cells(mesh.cells.len());
        let mut records = vec![Record::default(); cells.len() + mesh.edges_within(cells).len()];
        self.world.together(self.backend.read(true, &mut |id, record| records[place(id)] = *record))?;
        Ok(records)
    }

    pub(super) fn load_own_records(&mut self, records: &[Record]) -> Result<()> {
        let place = self.own_place();
        self.world.together(self.backend.load(&|id| records[place(id)]))
    }

    /// Gathers the run's present state, in the user's units. Only the leading rank gets the records.
    pub(crate) fn snapshot(&mut self) -> Result<Snapshot> {
        let mesh = self.problem.mesh.clone();
        let (total, cells) = (mesh.cells.len(), self.world.own_cells(mesh.cells.len()));
        let edges = mesh.edges_within(cells.clone());
        // The leader's cells come first, so it reads them straight into their places.
        let mut records = vec![Record::default(); if self.world.leads() { total } else { cells.len() }];
        records.reserve_exact(mesh.edges.len());
        let mut ghosts = vec![Record::default(); if self.world.leads() { mesh.edges.len() } else { edges.len() }];
        let units = [self.problem.scales.cell_units(), self.problem.scales.ghost_units()];
        self.world.together(self.backend.read(true, &mut |id, record| {
            let place = if id < total { &mut records[id - cells.start] } else { &mut ghosts[id - total - edges.start] };
            *place = record.times(&units[usize::from(id >= total)]);
        }))?;
        self.world.collect(&mut records, cells.len());
        self.world.collect(&mut ghosts, edges.len());
        records.append(&mut ghosts);
        let mut relaxation = Vec::new();
        if self.about.implicit {
            relaxation.resize(if self.world.leads() { total } else { cells.len() }, [0.0; 4]);
            self.world.together(self.backend.read_relaxation(&mut |cell, row| relaxation[cell - cells.start] = row))?;
            self.world.collect(&mut relaxation, cells.len());
        }
        if !self.world.leads() {
            (records, relaxation) = Default::default();
        }
        Ok(Snapshot { about: self.about.clone(), run_state: self.run_state.clone(), mesh, records, relaxation })
    }
}
