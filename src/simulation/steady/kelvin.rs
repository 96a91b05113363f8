//! A round body in inviscid subsonic flow keeps no circulation.
//!
//! With no sharp edge to set a Kutta condition, every circulation is a steady solution. A flow that starts from rest
//! has none, by Kelvin's theorem. Pseudo-time steps do not obey it, so the least truncation error would choose one.

use crate::error::Result;
use crate::mesh::wall_curve::{CORNER, turn};
use crate::mesh::{Mesh, Point, add, cross, distance, dot, middle, scaled, sub};
use crate::problem::{Problem, Record};
use crate::scheme::gas::Primitive;
use crate::scheme::gas::isentrope::with_induced_velocity;
use crate::scheme::number::real::Vec4;
use crate::simulation::Simulation;
use crate::snapshot::flow::state_at;
use rayon::prelude::*;
use std::f64::consts::TAU;
use std::ops::Range;

/// A radius of curvature below this fraction of a body's size counts as a sharp edge, which sets the circulation.
const SHARPEST: f64 = 0.03;
/// A body's vortex sheet has at most this many panels.
const PANELS: usize = 128;
/// The limits on the number of round bodies, and on bodies × cells. Each body's induced velocity covers every cell, so
/// beyond both limits those fields would take more time and memory than the run.
const MOST_FIELDS: [usize; 2] = [16, 50_000_000];

pub struct RoundBody {
    pub edges: Vec<usize>,
    /// The velocity that a unit of circulation induces in each of this process's cells.
    induced_velocity: Vec<[f32; 2]>,
}

/// The velocity induced at a point by a uniform, clockwise vortex sheet of unit strength along a panel.
fn panel_velocity([a, b]: [Point; 2], at: Point) -> Point {
    let (from_a, from_b, [x, y]) = (sub(at, a), sub(at, b), scaled(sub(b, a), 1.0 / distance(a, b)));
    let (along, across) = (cross(from_a, from_b).atan2(dot(from_a, from_b)), (distance(at, b) / distance(at, a)).ln());
    scaled([along * x - across * y, along * y + across * x], 1.0 / TAU)
}

fn is_round(mesh: &Mesh, chain: &[usize]) -> bool {
    let [low, high] = mesh.bounds_of(chain.iter().copied());
    chain.iter().zip(chain.iter().cycle().skip(1)).all(|(&edge, &next)| {
        let [from, to] = [edge, next].map(|edge| mesh.edge_ends(edge));
        let (angle, length) = (-turn(from, to), 0.5 * (distance(from[0], from[1]) + distance(to[0], to[1])));
        angle.abs() <= CORNER && angle * SHARPEST * distance(low, high) < length
    })
}

impl RoundBody {
    /// Finds the round bodies. If there are too many to hold their induced velocities, gives none and a warning.
    pub fn all(problem: &Problem, cells: Range<usize>) -> (Vec<RoundBody>, Option<String>) {
        let (mesh, is_free) = (&*problem.mesh, problem.vortex.is_some() && !problem.settings.gas.is_viscous());
        let walls: Vec<usize> =
            (0..mesh.edges.len()).filter(|&edge| is_free && problem.boundary(edge).is_wall()).collect();
        let body = |edges: Vec<usize>| {
            let runs = edges.chunks(edges.len().div_ceil(PANELS));
            let panels: Vec<[Point; 2]> =
                runs.map(|run| [mesh.edge_ends(run[0])[0], mesh.edge_ends(run[run.len() - 1])[1]]).collect();
            let length: f64 = panels.iter().map(|&[a, b]| distance(a, b)).sum();
            let induced_velocity = |cell: usize| {
                let sum = panels.iter().map(|&panel| panel_velocity(panel, mesh.centroid(cell))).fold([0.0; 2], add);
                sum.map(|part| (part / length) as f32)
            };
            RoundBody { induced_velocity: cells.clone().into_par_iter().map(induced_velocity).collect(), edges }
        };
        let round: Vec<Vec<usize>> = mesh.chains(&walls).into_iter().filter(|chain| is_round(mesh, chain)).collect();
        if round.len() > MOST_FIELDS[0] && round.len() * mesh.cells.len() > MOST_FIELDS[1] {
            let warning = format!(
                "there are too many round bodies, {}, to hold the circulation of each at zero, and in steady inviscid flow \
                 nothing else sets it, so their lifts mean nothing; give a viscosity, or use time.end",
                round.len()
            );
            return (Vec::new(), Some(warning));
        }
        (round.into_iter().map(body).collect(), None)
    }
}

impl Simulation {
    /// Takes each round body's circulation out of the flow, unless a shock on it may have made some.
    pub(crate) fn keep_circulation(&mut self) -> Result<()> {
        if self.round_bodies.is_empty() {
            return Ok(());
        }
        let (mut records, problem) = (self.own_records()?, self.problem.clone());
        let (mesh, gas, units) = (&*problem.mesh, &self.about.fluid.gas, problem.scales.cell_units());
        let cells = self.world.own_cells(mesh.cells.len());
        for body in &self.round_bodies {
            // The sums are the circulation and the count of supersonic edges.
            let mut sums = [0.0; 2];
            for (edge, cell) in body.edges.iter().map(|&edge| (edge, mesh.edges[edge].slot as usize / 3)) {
                let Some(record) = records.get(cell.wrapping_sub(cells.start)).filter(|_| cells.contains(&cell)) else {
                    continue;
                };
                let ends @ [a, b] = mesh.edge_ends(edge);
                let state = state_at(&self.about.fluid, mesh, cell, &record.times(&units), middle(ends));
                sums[0] += dot([state.u, state.v], sub(b, a));
                sums[1] += f64::from(state.speed_squared() > gas.sound_speed_squared(&state));
            }
            self.world.sum([&mut sums]);
            // The ranks' order changes the last bits of a sum, and rounding to f32 keeps those out of the flow.
            let circulation = if sums[1] == 0.0 { f64::from(sums[0] as f32) / problem.scales.speed } else { 0.0 };
            for (Record { average, .. }, induced_velocity) in
                records.iter_mut().zip(&body.induced_velocity).filter(|_| circulation != 0.0)
            {
                let state = gas.primitive((*average).into());
                let row = Vec4(state.density, state.u, state.v, state.pressure());
                let Vec4(density, u, v, pressure) =
                    with_induced_velocity(gas, row, induced_velocity.map(|part| -circulation * f64::from(part)));
                *average = gas.conserved(&Primitive::from_pressure(density, u, v, pressure)).to_array();
            }
        }
        self.load_own_records(&records)
    }
}
