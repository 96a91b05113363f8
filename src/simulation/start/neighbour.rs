//! The initial state of a run in a sweep: a neighbouring run's flow, rescaled to this run's free stream.

use crate::adapt::transfer::carry;
use crate::case::Spec;
use crate::case::flow::FreeStream;
use crate::mesh::distance;
use crate::problem::{Domain, Record};
use crate::scheme::gas::Primitive;
use crate::snapshot::checkpoint;
use std::ops::Range;
use std::path::Path;

/// The bounding boxes of the two runs' domains may differ by this fraction of the diagonal.
const ALIKE: f64 = 0.2;

/// Moves a state to another free stream, keeping its pressure coefficient and its relative density and velocity.
fn rescaled(state: Primitive<f64>, from: &FreeStream, to: &FreeStream) -> Primitive<f64> {
    let ((sin, cos), speed) = ((to.angle - from.angle).to_radians().sin_cos(), to.speed / from.speed);
    let by_coefficient = (state.pressure() - from.pressure) * to.dynamic_pressure() / from.dynamic_pressure();
    let pressure = (to.pressure + by_coefficient).max(0.5 * to.pressure * (state.pressure() / from.pressure).min(1.0));
    let density = state.density * to.density / from.density;
    let [u, v] = [state.u * cos - state.v * sin, state.v * cos + state.u * sin].map(|part| part * speed);
    Primitive::from_pressure(density, u, v, pressure)
}

/// The flow of the checkpoint at `path`, on `cells`. It is `None` if the answer depends on the initial state, as in an
/// unsteady run or a closed vessel, or if the two runs differ in domain, in axisymmetry or in having viscosity.
pub fn flow(spec: &Spec, domain: &Domain, path: &Path, cells: Range<usize>) -> Option<Vec<Record>> {
    let is_open = domain.boundaries.iter().any(|boundary| !boundary.kind().is_solid());
    let other = (spec.time.steady.is_some() && is_open).then(|| checkpoint::read(path).ok())??;
    let ([low, high], [other_low, other_high]) = (domain.mesh.bounds(), other.mesh.bounds());
    let is_alike = distance(low, other_low) + distance(high, other_high) < ALIKE * distance(low, high)
        && other.mesh.axisymmetric == domain.mesh.axisymmetric
        && other.about.fluid.gas.is_viscous() == spec.fluid.gas.is_viscous();
    if !is_alike {
        return None;
    }
    let mut records = carry(&other, &domain.mesh, cells);
    if let Some((from, to)) = other.about.freestream.zip(spec.freestream).filter(|(a, b)| a.mach * b.mach > 0.0) {
        let (old, new) = (&other.about.fluid.gas, &spec.fluid.gas);
        for record in &mut records {
            let average = new.conserved(&rescaled(old.primitive(record.average.into()), &from, &to)).to_array();
            *record = Record {
                auxiliary: record.auxiliary.map(|part| part * to.speed / from.speed),
                ..Record::uniform(average)
            };
        }
    }
    Some(records)
}
