//! The flow at any point, from a cell's average and slopes.

use super::Snapshot;
use super::table::{Row, Table, named};
use crate::case::flow::{Fluid, State};
use crate::case::output::Quantity;
use crate::mesh::locate::Locator;
use crate::mesh::{Mesh, Point, between, distance, sub};
use crate::problem::Record;
use crate::problem::initial::mean;
use crate::scheme::gas::Primitive;
use crate::scheme::number::real::Vec4;
use rayon::prelude::*;
use serde::Serialize;
use std::collections::BTreeMap;

/// The state at a point of a cell, from its average and slopes.
pub fn state_at(fluid: &Fluid, mesh: &Mesh, cell: usize, record: &Record, at: Point) -> Primitive<f64> {
    physical(fluid, record, tilt(mesh, cell, record, at))
}

fn tilt(mesh: &Mesh, cell: usize, record: &Record, at: Point) -> Vec4<f64> {
    let [x, y] = sub(at, mesh.center(cell));
    Vec4::from(record.d_x) * x + Vec4::from(record.d_y) * y
}

/// The average plus a change, which near a shock is cut until the state is physical.
fn physical(fluid: &Fluid, record: &Record, change: Vec4<f64>) -> Primitive<f64> {
    let average = Vec4::from(record.average);
    let own = fluid.gas.primitive(average);
    let mut trials = [1.0, 0.5, 0.25].into_iter().map(|fraction| fluid.gas.primitive(average + change * fraction));
    trials.find(|state| state.density > 0.25 * own.density && state.theta > 0.25 * own.theta).unwrap_or(own)
}

/// The columns of probes and line samples.
pub fn sample_row<'a>(
    prefix: &'a str,
    fluid: &Fluid,
    state: &Primitive<f64>,
) -> impl Iterator<Item = (String, f64)> + 'a {
    use Quantity::*;
    let values = [Density, VelocityX, VelocityY, Pressure, Temperature, Mach]
        .map(|quantity| (quantity.name(), quantity.of(fluid, state, &Record::default())));
    named(prefix, values)
}

impl Quantity {
    /// The quantity's value for a state, with slopes from `record`. A schlieren's is the size of the density gradient.
    pub fn of(self, fluid: &Fluid, state: &Primitive<f64>, record: &Record) -> f64 {
        let gas = &fluid.gas;
        match self {
            Quantity::Density => state.density,
            Quantity::Pressure => state.pressure(),
            Quantity::Temperature => fluid.temperature(state),
            Quantity::Mach => state.speed_squared().sqrt() / gas.sound_speed(state),
            Quantity::Speed => state.speed_squared().sqrt(),
            Quantity::VelocityX => state.u,
            Quantity::VelocityY => state.v,
            Quantity::Vorticity => gas.slope(state, record.d_x.into()).v - gas.slope(state, record.d_y.into()).u,
            Quantity::Entropy => gas.entropy(state),
            Quantity::Schlieren => record.d_x[0].hypot(record.d_y[0]),
        }
    }
}

/// Volume-weighted norms of the difference between cell averages and the exact solution's.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Norms {
    pub l1: f64,
    pub l2: f64,
    pub max: f64,
}

impl Snapshot {
    pub fn average(&self, cell: usize) -> Primitive<f64> {
        self.about.fluid.gas.primitive(self.records[cell].average.into())
    }

    /// A quantity of every cell's average.
    pub fn values(&self, quantity: Quantity) -> Vec<f64> {
        (0..self.mesh.cells.len())
            .into_par_iter()
            .map(|cell| quantity.of(&self.about.fluid, &self.average(cell), &self.records[cell]))
            .collect()
    }

    pub fn state_at(&self, cell: usize, at: Point) -> Primitive<f64> {
        state_at(&self.about.fluid, &self.mesh, cell, &self.records[cell], at)
    }

    /// A function that gives the state at any point, and whether the point is in the mesh. Far outside the mesh, it
    /// gives the nearest cell's average.
    pub fn sampler(&self) -> impl Fn(Point) -> (Primitive<f64>, bool) + Sync {
        let locator = Locator::new(&self.mesh);
        move |at| match locator.nearest(at) {
            found if found.gap <= 0.5 => (self.state_at(found.cell, at), found.holds()),
            found => (self.average(found.cell), false),
        }
    }

    /// Evenly spaced samples along a line, without those outside the mesh. They include each cell's quadratic terms.
    pub fn line(&self, [from, to]: [Point; 2], points: usize) -> Table {
        let (mesh, fluid) = (&*self.mesh, &self.about.fluid);
        let locator = Locator::new(mesh);
        let row = |index: usize| -> Option<Row> {
            let at = between(from, to, index as f64 / (points - 1) as f64);
            let cell = locator.cell_at(at)?;
            let record = &self.records[cell];
            let state = physical(fluid, record, tilt(mesh, cell, record, at) + self.curvature_term(cell, at));
            let place = named("", [("x", at[0]), ("y", at[1]), ("distance", distance(from, at))]);
            Some(place.chain(sample_row("", fluid, &state)).collect())
        };
        (0..points).filter_map(row).collect()
    }

    /// The errors of a cell's density, velocity, pressure and temperature.
    pub fn misses(&self, exact: &State, cell: usize) -> [f64; 4] {
        let fluid = &self.about.fluid;
        let conserved = |at: Point| Ok(fluid.gas.conserved(&exact.at(at, self.run_state.time)));
        let (found, wanted) =
            (self.average(cell), fluid.gas.primitive(mean(&self.mesh, cell, &conserved).unwrap_or_default()));
        let velocity = (found.u - wanted.u).hypot(found.v - wanted.v);
        let temperature = fluid.temperature(&found) - fluid.temperature(&wanted);
        [found.density - wanted.density, velocity, found.pressure() - wanted.pressure(), temperature].map(f64::abs)
    }

    pub fn errors(&self, exact: &State) -> BTreeMap<&'static str, Norms> {
        let cells = (0..self.mesh.cells.len()).into_par_iter();
        let misses: Vec<[f64; 4]> = cells.map(|cell| self.misses(exact, cell)).collect();
        let volume: f64 = (0..misses.len()).map(|cell| self.mesh.volume(cell)).sum();
        let norms = |k: usize| {
            let mean = |power: i32| {
                misses.iter().enumerate().map(|(cell, miss)| miss[k].powi(power) * self.mesh.volume(cell)).sum::<f64>()
                    / volume
            };
            Norms { l1: mean(1), l2: mean(2).sqrt(), max: misses.iter().map(|miss| miss[k]).fold(0.0, f64::max) }
        };
        ["density", "velocity", "pressure", "temperature"]
            .into_iter()
            .enumerate()
            .map(|(k, name)| (name, norms(k)))
            .collect()
    }
}
