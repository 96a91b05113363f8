//! Where a flow's error lies, and how much that matters to the walls.
//!
//! Two cells' linear polynomials differ on their face by h² times the flow's curvature, or in a shock by its jump.

use crate::case::output::Quantity;
use crate::mesh::{Point, bounds, distance, middle};
use crate::snapshot::Snapshot;
use crate::snapshot::loads::{Wall, WallPoint};
use rayon::prelude::*;
use rstar::primitives::Line;
use rstar::{PointDistance, RTree};

/// An error counts less with its distance from the walls, beyond this share of their size.
const NEAR: f64 = 0.02;

/// For each cell.
pub fn errors(flow: &Snapshot, walls: &[Wall]) -> Vec<f64> {
    let mesh = &*flow.mesh;
    let [speed, pressure] =
        [Quantity::Speed, Quantity::Pressure].map(|of| flow.values(of).into_iter().fold(f64::MIN_POSITIVE, f64::max));
    let jump = |slot: u32| {
        let link = mesh.link(slot);
        if mesh.edge_at(link).is_some() {
            return 0.0;
        }
        let [a, b] = [slot, link].map(|slot| flow.state_at(slot as usize / 3, middle(mesh.side(slot))));
        let change = |a: f64, b: f64| 2.0 * (a - b).abs() / (a + b);
        let mut jump = change(a.pressure(), b.pressure());
        // Layers resolve what changes across them, which is all but the pressure.
        if ![slot, link].iter().any(|slot| mesh.is_thin(*slot as usize / 3)) {
            jump += change(a.density, b.density) + (a.u - b.u).hypot(a.v - b.v) / speed;
        }
        jump * (a.pressure().max(b.pressure()) / pressure).sqrt()
    };
    let mut errors: Vec<f64> = (0..mesh.cells.len() as u32)
        .into_par_iter()
        .map(|cell| (0..3).map(|side| jump(3 * cell + side)).sum::<f64>() / 3.0)
        .collect();

    let mut lines = Vec::new();
    for wall in walls.iter().filter(|wall| !wall.is_symmetry) {
        lines.extend(wall.points.iter().map(|point| mesh.edge_ends(point.edge)).map(|[a, b]| Line::new(a, b)));
        let loads: [fn(&WallPoint) -> f64; 2] = [|point| point.shear, |point| point.heat_flux];
        for (load, _) in loads.into_iter().zip([!wall.spacings.is_empty(), wall.conducts]).filter(|load| load.1) {
            for (edge, bend) in bends(&wall.points, load) {
                errors[mesh.edges[edge].slot as usize / 3] += bend * super::knob("BEND", 1.0);
            }
        }
    }
    let [low, high] = bounds(lines.iter().flat_map(|line| [line.from, line.to]));
    let (near, tree) = (super::knob("NEAR", NEAR) * distance(low, high), RTree::bulk_load(lines));
    let weight = |at: Point| tree.nearest_neighbor(at).map_or(1.0, |line| near / (near + line.distance_2(&at).sqrt()));
    let (shock, thin, far) = (super::knob("SHOCK", 1.0), super::knob("THIN", 0.1), super::knob("FAR", 1.0));
    errors.par_iter_mut().enumerate().for_each(|(cell, error)| {
        let (state, gas) = (flow.average(cell), &flow.about.fluid.gas);
        let smearing = flow.records[cell].diagnostics().standing_viscosity / (mesh.size(cell) * gas.wave_speed(&state));
        let w = weight(mesh.centroid(cell));
        *error = if mesh.is_thin(cell) {
            *error * thin * w
        } else {
            *error * w + shock * smearing * (state.pressure() / pressure).sqrt() * w.powf(far)
        };
    });
    errors
}

/// How far each edge's load lies off the line through its neighbours', over the wall's root mean square.
fn bends(points: &[WallPoint], load: fn(&WallPoint) -> f64) -> impl Iterator<Item = (usize, f64)> {
    let total = |power: i32| points.iter().map(|point| load(point).powi(power) * point.length).sum::<f64>();
    let unit = (total(2) / total(0)).sqrt().max(f64::MIN_POSITIVE);
    points.windows(3).filter_map(move |three| {
        let [before, after] = [0, 2].map(|k| distance(three[k].position, three[1].position));
        let line = (load(&three[0]) * after + load(&three[2]) * before) / (before + after);
        let adjoin = before + after < three.iter().map(|point| point.length).sum();
        adjoin.then(|| (three[1].edge, (load(&three[1]) - line).abs() / unit.max(load(&three[1]).abs())))
    })
}
