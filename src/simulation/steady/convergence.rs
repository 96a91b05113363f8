//! The convergence history by which a steady run is judged, and estimates of how far its loads could still move.
//!
//! A row holds the step, the residual, the dynamic pressure, and then groups of numbers for each wall. A group starts
//! with its reference scale, in a column named after the load, and its members follow in columns with no name.

use super::kelvin::RoundBody;
use crate::case::boundary::Boundary;
use crate::case::flow::FreeStream;
use crate::mesh::{cross, distance, dot};
use crate::problem::Problem;
use crate::problem::scales::Scales;
use crate::scheme::boundary::condition::Kind;
use crate::simulation::monitor::{Observation, STRETCHES};
use crate::snapshot::RunState;
use crate::snapshot::table::{Row, Table, named};

/// A force's reference scale is its own size, or the force that has this coefficient if that is larger.
const SMALL_COEFFICIENT: f64 = 0.02;
/// The stretches of a wall may together move by this many times what its total may.
const STRETCH_ALLOWANCE: f64 = 3.0;
/// A reference scale is at least this many rounding errors of the absolute pressure, or of the acoustic energy flux.
const LEAST_ROUNDINGS: f64 = 1e3;
/// A load's drift that does not slow is assumed to decay by this ratio from one block of rows to the next.
const SLOWEST_DECAY: f64 = 0.95;

/// A round body's lift may wander for ever, so after this many convergence checks its scale is the dynamic pressure.
const ROUND_BODY_CHECKS: usize = 40;

pub const STEP: usize = 0;
pub const RESIDUAL: usize = 1;
pub const DYNAMIC_PRESSURE: usize = 2;
const FIRST_GROUP: usize = 3;

/// A wall whose loads enter the convergence history. Lines of symmetry are left out.
pub struct MonitoredWall {
    pub name: String,
    pub patch: usize,
    pub kind: Kind,
    pub area: f64,
    /// The diagonal of the wall's bounding box, or the frontal area of a body of revolution.
    pub extent: f64,
    /// Whether the wall is part of a body whose circulation is held at zero, so that its lift is only an error.
    pub is_round: bool,
}

/// How far one group of loads has moved and may still move, as fractions of its reference scale.
#[derive(Clone, Debug)]
pub struct Movement {
    pub load: String,
    /// The range from the lowest value to the highest, over the last half of the rows.
    pub swing: f64,
    /// An estimate of the distance from the last row to any later one.
    pub remaining: f64,
    /// How often the member that swings most has crossed its mean, over the last half of the rows.
    pub crossings: usize,
}

pub fn monitored_walls(problem: &Problem, round_bodies: &[RoundBody]) -> Vec<MonitoredWall> {
    let mesh = &problem.mesh;
    let wall = |patch: usize| {
        let edges = mesh.edges_of(patch);
        let [low, high] = mesh.bounds_of(edges.iter().copied());
        MonitoredWall {
            name: mesh.patches[patch].clone(),
            patch,
            kind: problem.boundaries[patch].kind(),
            area: edges.iter().map(|&edge| mesh.edge_area(edge)).sum(),
            is_round: round_bodies.iter().any(|body| body.edges.contains(&edges[0])),
            extent: if mesh.axisymmetric { mesh.frontal_area(edges) } else { distance(low, high) },
        }
    };
    (0..mesh.patches.len()).filter(|&patch| problem.boundaries[patch].is_wall()).map(wall).collect()
}

/// One row of the convergence history. `rounding` is the relative rounding error of the run's precision.
pub fn row(
    seen: &Observation,
    walls: &[MonitoredWall],
    stream: Option<&FreeStream>,
    scales: &Scales,
    rounding: f64,
    run: &RunState,
) -> Row {
    let flux = scales.conserved().map(|unit| unit * scales.speed);
    let residual = seen.residuals.iter().zip(flux).map(|(value, unit)| (value / unit).powi(2)).sum::<f64>().sqrt();
    let stream = stream.filter(|stream| stream.mach > 0.0);
    let (q, along) =
        stream.map_or((seen.dynamic_pressure, [1.0, 0.0]), |stream| (stream.dynamic_pressure(), stream.direction()));
    let mut row: Row =
        named("", [("step", run.steps as f64), ("residual", residual), ("dynamic_pressure", q / flux[1])]).collect();
    for wall in walls {
        let (totals, stretches) = (&seen.walls[wall.patch], &seen.stretches[wall.patch]);
        let least_force = LEAST_ROUNDINGS * rounding * flux[1] * wall.area;
        let [_, friction, heating] = totals.magnitudes;
        // These floors lie far below any real friction or heating, so they act only on a flow that has none.
        let [friction, heating] = [friction.max(1e-2 * least_force), heating.max(1e-2 * least_force * scales.speed)];
        let (force, small) = (totals.force(), (SMALL_COEFFICIENT * q * wall.extent).max(least_force));
        let [pressures, shears, heats] = [0, 1, 2].map(|k| -> [f64; STRETCHES] { stretches.map(|stretch| stretch[k]) });
        let (rubs, heats_up) = (wall.kind.is_no_slip(), wall.kind.conducts());
        let groups: [(&str, bool, f64, &[f64]); 7] = [
            ("drag", true, dot(along, force).abs().max(small), &[dot(along, force)]),
            (
                "lift",
                true,
                if wall.is_round && run.convergence_history.rows.len() >= ROUND_BODY_CHECKS {
                    q * wall.area
                } else {
                    force[0].hypot(force[1])
                }
                .max(small),
                &[cross(along, force)],
            ),
            ("pressure distribution", true, (q * wall.area).max(least_force), &pressures),
            ("friction", rubs, friction, &totals.forces[1]),
            ("friction distribution", rubs, STRETCH_ALLOWANCE * friction, &shears),
            ("heat", heats_up, heating, &[totals.heat]),
            ("heat distribution", heats_up, STRETCH_ALLOWANCE * heating, &heats),
        ];
        for (load, _, reference_scale, members) in groups.into_iter().filter(|group| group.1) {
            row.push((format!("{load} on \"{}\"", wall.name), reference_scale));
            row.extend(members.iter().map(|&member| (String::new(), member)));
        }
    }
    row
}

/// The groups for the mass flow through each inlet and outflow, in a duct that has walls and an inlet.
pub fn flow_groups(seen: &Observation, problem: &Problem, rounding: f64) -> Row {
    let (boundaries, scales) = (&problem.boundaries, &problem.scales);
    let is_duct =
        boundaries.iter().any(|boundary| boundary.kind().is_inlet()) && boundaries.iter().any(Boundary::is_wall);
    let is_monitored =
        |patch: &usize| is_duct && (boundaries[*patch].kind().is_inlet() || boundaries[*patch].kind().is_outflow());
    let patches = || (0..boundaries.len()).filter(is_monitored);
    let least = LEAST_ROUNDINGS
        * rounding
        * scales.density
        * scales.speed
        * scales.length.powi(1 + i32::from(problem.mesh.axisymmetric));
    let reference_scale = patches().map(|patch| seen.flows[patch].crossing).fold(least, f64::max);
    let group = |patch: usize| {
        [
            (format!("mass flow through \"{}\"", problem.mesh.patches[patch]), reference_scale),
            (String::new(), seen.flows[patch].mass),
        ]
    };
    patches().flat_map(group).collect()
}

pub fn mean(rows: &[Vec<f64>], column: usize) -> f64 {
    rows.iter().map(|row| row[column]).sum::<f64>() / rows.len() as f64
}

/// The last half of `rows` as three equal blocks, lengthened to `shortest` if need be. Too few rows give `None`.
pub fn blocks(rows: &[Vec<f64>], shortest: usize) -> Option<[&[Vec<f64>]; 3]> {
    let length = (rows.len() / 6).max(shortest);
    let first = rows.len().checked_sub(3 * length)?;
    Some([0, 1, 2].map(|block| &rows[first + block * length..][..length]))
}

/// The group that could move most, judged by the means of three blocks. If the changes between the means decay by a
/// ratio r, those still to come add up to r/(1 - r) times the last. The scatter within the last block is added.
pub fn largest_movement(table: &Table, blocks: [&[Vec<f64>]; 3]) -> Option<Movement> {
    let names = table.columns.iter().enumerate().skip(FIRST_GROUP);
    let starts: Vec<usize> = names.filter(|(_, name)| !name.is_empty()).map(|(column, _)| column).collect();
    let ends = starts.iter().copied().skip(1).chain([table.columns.len()]);
    let movement = |(&start, end): (&usize, usize)| {
        let (members, reference_scale) = (start + 1..end, mean(blocks[2], start));
        let gap = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>() / reference_scale;
        let [first, second, third] =
            blocks.map(|rows| members.clone().map(|column| mean(rows, column)).collect::<Vec<_>>());
        let (earlier, later) = (gap(&first, &second), gap(&second, &third));
        let ratio = (later / earlier.max(f64::MIN_POSITIVE)).clamp(0.5, SLOWEST_DECAY);
        let scatter = blocks[2].iter().map(|row| gap(&row[members.clone()], &third)).fold(0.0, f64::max);
        let [lowest, highest] = [f64::min, f64::max].map(|pick| {
            let extreme = |column: usize| blocks.iter().copied().flatten().map(|row| row[column]).fold(f64::NAN, pick);
            members.clone().map(extreme).collect::<Vec<_>>()
        });
        let remaining = later * ratio / (1.0 - ratio) + scatter;
        let widest = (0..members.len()).max_by(|&a, &b| (highest[a] - lowest[a]).total_cmp(&(highest[b] - lowest[b])));
        let crossings = widest.map_or(0, |member| {
            let level = (first[member] + second[member] + third[member]) / 3.0;
            let sides: Vec<bool> =
                blocks.iter().copied().flatten().map(|row| row[members.start + member] > level).collect();
            sides.windows(2).filter(|pair| pair[0] != pair[1]).count()
        });
        Movement {
            crossings,
            load: table.columns[start].clone(),
            swing: gap(&lowest, &highest),
            remaining: remaining.min(f64::MAX),
        }
    };
    starts.iter().zip(ends).map(movement).max_by(|a, b| a.remaining.total_cmp(&b.remaining))
}
