//! The warnings about a set-up or a result. Each names its place and its likely cause.

mod boundary_values;
mod free_stream;
mod gas_model;
pub mod physical_bounds;
mod setup;
pub mod unsettled;
mod wakes;
mod wall_resolution;

use crate::case::Spec;
use crate::case::boundary::Boundary;
use crate::case::flow::FreeStream;
use crate::mesh::{Point, distance, middle, outward};
use crate::problem::{Domain, Problem};
use crate::scheme::boundary::condition::{Condition, Kind};
use crate::scheme::gas::Primitive;
use crate::snapshot::Snapshot;
use crate::snapshot::loads::Wall;
use std::collections::HashMap;

/// A body that is over this many reference lengths long is probably in other units than the reference length.
const OTHER_UNITS: f64 = 300.0;

/// The warnings for a set-up that can run, but is probably not what was meant. `start` samples its initial state.
pub fn of_setup(spec: &Spec, domain: &Domain, start: &[Primitive<f64>]) -> Vec<String> {
    let setup = CheckedCase { spec, domain, start };
    let single = [
        setup.body_outside_the_far_field(),
        setup.no_way_in(),
        setup.missing_state().or_else(|| setup.celsius()),
        setup.turbulent().or_else(|| setup.other_units()),
        setup.unstable(),
        setup.too_hot(),
        setup.too_thin().filter(|_| setup.other_units().is_none()),
        setup.radiation_in_other_units(),
        setup.beyond_a_profile(),
    ];
    let of_patches = (0..domain.boundaries.len()).filter_map(|patch| setup.crossed_symmetry(patch));
    single.into_iter().flatten().chain(of_patches).collect()
}

/// A case on its mesh, before any step.
struct CheckedCase<'a> {
    spec: &'a Spec,
    domain: &'a Domain,
    start: &'a [Primitive<f64>],
}

impl CheckedCase<'_> {
    fn name(&self, edge: usize) -> &str {
        &self.domain.mesh.patches[self.domain.mesh.edges[edge].patch as usize]
    }

    fn normal(&self, edge: usize) -> Point {
        outward(self.domain.mesh.edge_ends(edge))
    }

    fn place(&self, edge: usize) -> Point {
        middle(self.domain.mesh.edge_ends(edge))
    }

    /// Each edge's condition at the start.
    fn conditions(&self) -> impl Iterator<Item = (usize, Condition<f64>)> {
        (0..self.domain.mesh.edges.len()).map(|edge| (edge, self.domain.boundary(edge).at(self.place(edge), 0.0)))
    }

    /// The edges of inflows and far fields, with the state beyond each.
    fn fed_edges(&self) -> Vec<(usize, Primitive<f64>)> {
        self.conditions().filter_map(|(edge, condition)| Some((edge, condition.state()?))).collect()
    }

    fn moving_stream(&self) -> Option<FreeStream> {
        self.spec.freestream.filter(|stream| stream.mach > 0.0)
    }

    /// The diagonal of the box around the boundaries that `holds` picks.
    fn extent(&self, holds: impl Fn(&Boundary) -> bool) -> Option<f64> {
        let [low, high] = self.domain.mesh.bounds_of(self.domain.edges_where(holds));
        (low[0] <= high[0]).then(|| distance(low, high))
    }
}

/// The flow with which a run has ended.
pub struct Solution<'a> {
    problem: &'a Problem,
    flow: &'a Snapshot,
    walls: &'a [Wall],
    /// For each boundary edge, the edge before it and the edge after it, unless a periodic side comes between.
    adjoining: Vec<[Option<usize>; 2]>,
}

impl<'a> Solution<'a> {
    pub fn new(problem: &'a Problem, flow: &'a Snapshot, walls: &'a [Wall]) -> Solution<'a> {
        let (mesh, edges) = (&*flow.mesh, 0..flow.mesh.edges.len());
        let node = |edge: usize, end: usize| mesh.side_nodes(mesh.edges[edge].slot)[end];
        let by_node = [1, 0].map(|end| edges.clone().map(|edge| (node(edge, end), edge)).collect::<HashMap<_, _>>());
        let adjoining = edges.map(|edge| [0, 1].map(|end| by_node[end].get(&node(edge, end)).copied())).collect();
        Solution { problem, flow, walls, adjoining }
    }

    /// A warning for each boundary that has not delivered what it was given, or that lies where it spoils the flow.
    pub fn boundary_warnings(&self) -> Vec<String> {
        self.for_each_boundary(|patch, kind| match kind {
            Kind::Inflow => {
                (self.subsonic_inflow(patch)).or_else(|| self.disturbed_stream(patch)).or_else(|| self.cut_wake(patch))
            }
            Kind::FarField => self.cut_wake(patch).or_else(|| self.disturbed_stream(patch)),
            Kind::Outflow => (self.feeding_outflow(patch))
                .or_else(|| self.cut_wake(patch))
                .or_else(|| self.unanchored_outflow(patch)),
            Kind::PressureOutflow => self.cut_wake(patch),
            Kind::HeatedWall => self.starved_wall(patch),
            kind if kind.is_inlet() => self.strained_inlet(patch),
            _ => None,
        })
    }

    /// For a run that has diverged, a warning for each plain outflow that may be the cause.
    pub fn divergence_warnings(&self) -> Vec<String> {
        let fault = |patch| self.unanchored_outflow(patch).or_else(|| self.feeding_outflow(patch));
        self.for_each_boundary(|patch, kind| (kind == Kind::Outflow).then(|| fault(patch)).flatten())
    }

    /// Collects the boundaries' warnings. `fault` gives the rest of a sentence whose subject is the boundary.
    fn for_each_boundary(&self, fault: impl Fn(usize, Kind) -> Option<String>) -> Vec<String> {
        let warning = |(patch, name): (usize, &String)| {
            Some(format!("the boundary \"{name}\" {}", fault(patch, self.problem.boundaries[patch].kind())?))
        };
        self.flow
            .mesh
            .patches
            .iter()
            .enumerate()
            .filter(|_| self.flow.run_state.steps > 0)
            .filter_map(warning)
            .collect()
    }

    fn moving_stream(&self) -> Option<FreeStream> {
        self.flow.about.freestream.filter(|stream| stream.mach > 0.0)
    }

    fn normal(&self, edge: usize) -> Point {
        outward(self.flow.mesh.edge_ends(edge))
    }

    fn place(&self, edge: usize) -> Point {
        middle(self.flow.mesh.edge_ends(edge))
    }

    fn cell_on(&self, edge: usize) -> usize {
        self.flow.mesh.edges[edge].slot as usize / 3
    }

    /// The middle of each wall edge, leaving out lines of symmetry.
    fn wall_points(&self) -> impl Iterator<Item = Point> + Clone {
        self.walls.iter().filter(|wall| !wall.is_symmetry).flat_map(|wall| &wall.points).map(|point| point.position)
    }
}
