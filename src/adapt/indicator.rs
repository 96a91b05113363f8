//! The error indicator for adaptation: where a flow's error lies, and how much it matters to the wall loads.
//!
//! Two cells' linear polynomials differ on their face by h² times the flow's curvature.

use crate::case::output::Quantity;
use crate::mesh::wall_curve::turn;
use crate::mesh::{Point, bounds, distance, dot, middle, scaled, sub};
use crate::snapshot::Snapshot;
use crate::snapshot::loads::{Wall, WallPoint};
use rayon::prelude::*;
use rstar::primitives::Line;
use rstar::{PointDistance, RTree};

/// An error counts less with its distance from the walls, and half at this fraction of their size.
const NEAR: f64 = 0.2;
/// Shock viscosity smooths away the jumps, so it counts as an error itself: this factor times ν/(size·wave speed).
const SMEARING: f64 = 0.3;
/// A trailing edge points downstream, and the wall turns there by over this many radians, as at a blunt one's corners.
const SHARP: f64 = 1.2;

/// The error indicator of each cell. `layers` says which cells lie in the wall layers.
pub fn errors(flow: &Snapshot, walls: &[Wall], layers: &[bool]) -> Vec<f64> {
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
        // Wall layers resolve what changes across them, so only the pressure's jump counts there.
        if ![slot, link].iter().any(|slot| layers[*slot as usize / 3]) {
            jump += change(a.density, b.density) + (a.u - b.u).hypot(a.v - b.v) / speed;
        }
        jump
    };
    let error = |cell: usize| {
        let (state, viscosity) = (flow.average(cell), flow.records[cell].diagnostics().standing_viscosity);
        let speed_and_size = flow.about.fluid.gas.wave_speed(&state) * mesh.size(cell);
        let smearing = if layers[cell] { 0.0 } else { SMEARING * viscosity / speed_and_size };
        let jumps: f64 = (0..3).map(|side| jump(3 * cell as u32 + side)).sum();
        // Gas at low pressure bears little of the load.
        (jumps / 3.0 + smearing) * (state.pressure() / pressure).sqrt()
    };
    let mut errors: Vec<f64> = (0..mesh.cells.len()).into_par_iter().map(error).collect();

    let mut lines = Vec::new();
    for wall in walls.iter().filter(|wall| !wall.is_symmetry) {
        lines.extend(wall.points.iter().map(|point| mesh.edge_ends(point.edge)).map(|[a, b]| Line::new(a, b)));
        let loads: [fn(&WallPoint) -> f64; 2] = [|point| point.shear, |point| point.heat_flux];
        for (load, _) in loads.into_iter().zip([!wall.spacings.is_empty(), wall.conducts]).filter(|load| load.1) {
            for (edge, load_curvature) in load_curvatures(&wall.points, load) {
                errors[mesh.edges[edge].slot as usize / 3] += load_curvature;
            }
        }
    }
    let [low, high] = bounds(lines.iter().flat_map(|line| [line.from, line.to]));
    let (near, tree) = (NEAR * distance(low, high), RTree::bulk_load(lines));
    let weight = |at: Point| tree.nearest_neighbor(at).map_or(1.0, |line| near / (near + line.distance_2(&at).sqrt()));
    errors.par_iter_mut().enumerate().for_each(|(cell, error)| *error *= weight(mesh.centroid(cell)));
    errors
}

/// How far each edge's load lies off the line through its neighbours' loads, relative to the larger of that load and
/// the wall's root mean square.
fn load_curvatures(points: &[WallPoint], load: fn(&WallPoint) -> f64) -> impl Iterator<Item = (usize, f64)> {
    let total = |power: i32| points.iter().map(|point| load(point).powi(power) * point.length).sum::<f64>();
    let unit = (total(2) / total(0)).sqrt().max(f64::MIN_POSITIVE);
    points.windows(3).filter_map(move |three| {
        let [before, after] = [0, 2].map(|k| distance(three[k].position, three[1].position));
        let line = (load(&three[0]) * after + load(&three[2]) * before) / (before + after);
        let adjoin = before + after < three.iter().map(|point| point.length).sum();
        adjoin.then(|| (three[1].edge, (load(&three[1]) - line).abs() / unit.max(load(&three[1]).abs())))
    })
}

/// The nodes where a subsonic stream may leave a wall, each with the size of that wall. These trailing edges set the
/// lift, so they matter more than the error indicator around them shows.
pub fn trailing_edges(flow: &Snapshot, walls: &[Wall]) -> Vec<(u32, f64)> {
    let mesh = &*flow.mesh;
    let stream = flow.about.freestream.filter(|stream| stream.mach < 1.0 && !mesh.axisymmetric);
    let Some(along) = stream.map(|stream| stream.direction()) else { return Vec::new() };
    let points = walls.iter().filter(|wall| !wall.is_symmetry).flat_map(|wall| &wall.points);
    let unit = |[a, b]: [Point; 2]| scaled(sub(b, a), 1.0 / distance(a, b));
    let mut found = Vec::new();
    for chain in mesh.chains(&points.map(|point| point.edge).collect::<Vec<_>>()) {
        let [low, high] = mesh.bounds_of(chain.iter().copied());
        for (&before, &after) in chain.iter().zip(chain.iter().cycle().skip(1)) {
            let [from, to] = [before, after].map(|edge| mesh.edge_ends(edge));
            let tip = sub(unit(from), unit(to));
            if from[1] == to[0] && turn(from, to) < -SHARP && dot(tip, along) > 0.0 {
                found.push((mesh.side_nodes(mesh.edges[after].slot)[0], distance(low, high)));
            }
        }
    }
    found
}
