//! Cell averages and slopes of a state that is given by expressions, or by a flow on another mesh.

use super::record::Record;
use crate::case::flow::State;
use crate::error::Result;
use crate::mesh::{
    Mesh, Point, between, centroid, distance, gauss_points, middle, outward, signed_area, weighted_quadrature,
};
use crate::scheme::gas::{Gas, Primitive};
use crate::scheme::number::real::Vec4;

/// A cell whose density or energy varies by this factor may hold a jump, so it is split in four for the quadrature.
const ROUGH: f64 = 1.2;
/// A cell that may hold a jump is split for the quadrature at most this many times over.
const SPLITS: u32 = 4;

/// A function that gives the state at any point.
pub type Sampler<'a> = Box<dyn Fn(Point) -> Primitive<f64> + Sync + 'a>;

pub enum Start<'a> {
    Given(&'a State),
    Sampled(Sampler<'a>),
}

/// A triangle's corners, pulled in slightly, so that a jump along a side counts for neither cell.
fn shrunk(corners: [Point; 3]) -> [Point; 3] {
    corners.map(|corner| between(corner, centroid(corners), 1e-5))
}

/// The mean of a function over a cell's volume.
pub fn mean(mesh: &Mesh, cell: usize, value: &impl Fn(Point) -> Result<Vec4<f64>>) -> Result<Vec4<f64>> {
    mean_within(mesh.corners(cell), mesh.axisymmetric, value, SPLITS)
}

fn mean_within(
    corners: [Point; 3],
    is_axisymmetric: bool,
    value: &impl Fn(Point) -> Result<Vec4<f64>>,
    splits: u32,
) -> Result<Vec4<f64>> {
    let center = value(centroid(corners))?;
    let mut rough = false;
    for corner in shrunk(corners) {
        let w = value(corner)?;
        rough |= [w.0 / center.0, w.3 / center.3].iter().any(|ratio| !(1.0 / ROUGH..ROUGH).contains(ratio));
    }
    // Summing departures from the centre keeps a uniform state exact.
    if rough && splits > 0 {
        let [a, b, c] = corners;
        let [ab, bc, ca] = [[a, b], [b, c], [c, a]].map(middle);
        let parts = [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]];
        let fraction =
            |part: [Point; 3]| if is_axisymmetric { 0.25 * centroid(part)[1] / centroid(corners)[1] } else { 0.25 };
        return parts.into_iter().try_fold(center, |sum, part| {
            Ok(sum + (mean_within(part, is_axisymmetric, value, splits - 1)? - center) * fraction(part))
        });
    }
    let points = weighted_quadrature(corners, is_axisymmetric.then(|| corners.map(|[_, y]| y)));
    points[1..].iter().try_fold(center, |sum, &(at, weight)| Ok(sum + (value(at)? - center) * weight))
}

impl Start<'_> {
    /// The mean states of a few thousand cells, spread over the mesh.
    pub fn samples(&self, gas: &Gas, mesh: &Mesh) -> Result<Vec<Primitive<f64>>> {
        let cells = (0..mesh.cells.len()).step_by(mesh.cells.len().div_ceil(4096));
        cells.map(|cell| Ok(gas.primitive(self.record(gas, mesh, cell)?.average.into()))).collect()
    }

    /// A cell's initial average and slopes, in the user's units.
    pub fn record(&self, gas: &Gas, mesh: &Mesh, cell: usize) -> Result<Record> {
        let value = |at: Point| {
            let state = match self {
                Start::Given(state) => state.checked(at, 0.0)?,
                Start::Sampled(sample) => sample(at),
            };
            Ok(gas.conserved(&state))
        };
        let corners = mesh.corners(cell);
        let mut slopes = [Vec4::default(); 2];
        if matches!(self, Start::Given(state) if state.values().iter().all(|value| value.expr.constant().is_some())) {
            return Ok(Record::uniform(value(corners[0])?.to_array()));
        }
        let (average, inner) = (mean(mesh, cell, &value)?, shrunk(corners));
        for side in (0..3).map(|k| [inner[k], inner[(k + 1) % 3]]) {
            let [first, second] = gauss_points(side);
            let excess = (value(first)? + value(second)?) * 0.5 - average;
            for (slope, direction) in slopes.iter_mut().zip(outward(side)) {
                *slope = *slope + excess * (direction * distance(side[0], side[1]) / signed_area(inner));
            }
        }
        Ok(Record { d_x: slopes[0].to_array(), d_y: slopes[1].to_array(), ..Record::uniform(average.to_array()) })
    }
}
