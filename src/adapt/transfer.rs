//! The transfer of a flow to another mesh. Each new cell takes what the old ones held within it, so mass, momentum and
//! energy are conserved wherever the two meshes overlap.

use crate::mesh::locate::Locator;
use crate::mesh::{Mesh, Point, between, bounds, signed_area, sub, weighted_quadrature};
use crate::problem::Record;
use crate::scheme::number::real::Vec4;
use crate::scheme::time::update::Diagnostics;
use crate::snapshot::Snapshot;
use rayon::prelude::*;
use std::ops::Range;

/// A cell's slopes are cut until its corners keep this fraction of its density and θ.
const KEPT: f64 = 0.5;

fn value(record: &Record, [x, y]: Point) -> Vec4<f64> {
    Vec4::from(record.average) + Vec4::from(record.d_x) * x + Vec4::from(record.d_y) * y
}

fn limited(flow: &Snapshot, cell: usize) -> Record {
    let (own, center, gas) = (flow.average(cell), flow.mesh.center(cell), &flow.about.fluid.gas);
    let cut = |fraction: f64| {
        flow.records[cell].times(&Record::from_rows([[1.0; 4], [fraction; 4], [fraction; 4], [1.0; 4]]))
    };
    let is_safe = |record: &Record| {
        let states = flow.mesh.corners(cell).map(|corner| gas.primitive(value(record, sub(corner, center))));
        states.iter().all(|state| state.density > KEPT * own.density && state.theta > KEPT * own.theta)
    };
    [1.0, 0.5, 0.25].into_iter().map(cut).find(is_safe).unwrap_or(cut(0.0))
}

/// The part that two anticlockwise triangles share, after Sutherland and Hodgman.
fn overlap(triangle: [Point; 3], [a, b, c]: [Point; 3]) -> Vec<Point> {
    let clip = |polygon: Vec<Point>, [from, to]: [Point; 2]| {
        let mut kept = Vec::new();
        for (&start, &end) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let [first, second] = [start, end].map(|at| signed_area([from, to, at]));
            kept.extend((first >= 0.0).then_some(start));
            kept.extend((first * second < 0.0).then(|| between(start, end, first / (first - second))));
        }
        kept
    };
    [[a, b], [b, c], [c, a]].into_iter().fold(triangle.to_vec(), clip)
}

/// Transfers `flow` to the given `cells` of `mesh`, and returns their records.
pub fn carry(flow: &Snapshot, mesh: &Mesh, cells: Range<usize>) -> Vec<Record> {
    let (old, locator) = (&*flow.mesh, Locator::new(&flow.mesh));
    let sources: Vec<Record> = (0..old.cells.len()).into_par_iter().map(|cell| limited(flow, cell)).collect();
    let record = |cell: usize| {
        let (corners, mut sums, mut volume) = (mesh.corners(cell), [Vec4::default(); 4], 0.0);
        for source in locator.within(bounds(corners)) {
            let (polygon, center) = (overlap(corners, old.corners(source)), old.center(source));
            for part in (2..polygon.len()).map(|k| [polygon[0], polygon[k - 1], polygon[k]]) {
                let radii = part.map(|[_, y]| if mesh.axisymmetric { y } else { 1.0 });
                let weight = signed_area(part) * radii.iter().sum::<f64>();
                if !(weight > 0.0) {
                    continue;
                }
                let mut rows = sources[source].rows().map(Vec4::from);
                let points = weighted_quadrature(part, Some(radii)).into_iter();
                rows[0] = points.fold(Vec4::default(), |sum, (at, fraction)| {
                    sum + value(&sources[source], sub(at, center)) * fraction
                });
                // Shock viscosity scales with the cell size, so a smaller cell takes less of it.
                rows[3] = rows[3] * (mesh.size(cell) / old.size(source)).min(1.0);
                sums = [0, 1, 2, 3].map(|k| sums[k] + rows[k] * weight);
                volume += weight;
            }
        }
        if volume == 0.0 {
            // A refined cell on a curved wall may lie wholly outside the old mesh, so it takes the nearest average.
            return Record::uniform(sources[locator.nearest(mesh.centroid(cell)).cell].average);
        }
        let mean = Record::from_rows(sums.map(|sum| (sum * (1.0 / volume)).to_array()));
        let Diagnostics { shock_viscosity, standing_viscosity, .. } = mean.diagnostics();
        let carried = Diagnostics { shock_viscosity, standing_viscosity, ..Record::default().diagnostics() };
        Record { auxiliary: carried.into(), ..mean }
    };
    cells.into_par_iter().map(record).collect()
}
