//! What the scheme must keep: uniform flow, totals, and independence of units and frames.

use super::support::*;
use crate::mesh::Point;
use crate::snapshot::Snapshot;
use crate::{Options, Precision};

fn both_backends(precision: Precision) -> impl Iterator<Item = Options> {
    [Some(cpu(precision)), gpu(precision)].into_iter().flatten()
}

fn rounding(precision: Precision) -> f64 {
    if precision == Precision::F32 { f32::EPSILON.into() } else { f64::EPSILON }
}

#[test]
fn uniform_flow_stays_uniform_on_an_irregular_mesh() {
    let tables = "freestream = { mach = 0.6, angle = 30 }\ntime.max_steps = 100\n".to_owned() + &box_of("farfield");
    for (precision, order) in
        PRECISIONS.into_iter().flat_map(|precision| ["1", "2", "3", "4"].map(|order| (precision, order)))
    {
        let case = case(&tables, &[("scheme.order", order), ("boundary.left.type", "inflow")]);
        for options in both_backends(precision).take(if order == "3" { 2 } else { 1 }) {
            let mut simulation = start(&case, &irregular_square(10, 2), &options);
            let before = simulation.snapshot().unwrap();
            let drift = difference(&before, &finish(simulation))[0];
            assert!(drift < 50.0 * rounding(precision), "order {order} in {precision}: {drift:e}");
        }
    }
}

#[test]
fn closed_and_periodic_domains_conserve_mass_and_energy() {
    for (sides, overrides) in
        [(PERIODIC.to_owned(), &[][..]), (box_of("slip"), &[]), (box_of("wall"), &[("gas.viscosity", "0.01")])]
    {
        for precision in PRECISIONS {
            for options in both_backends(precision).take(if sides.contains("slip") { 2 } else { 1 }) {
                let history = run(&case(&[EXPLOSION, &sides].concat(), overrides), &irregular_square(12, 3), &options)
                    .run_state
                    .history;
                for total in ["mass", "energy"].map(|name| history.column(name)) {
                    assert!(
                        (total[1] / total[0] - 1.0).abs() < 20.0 * rounding(precision),
                        "{sides} in {precision}: {total:?}"
                    );
                }
            }
        }
    }
}

/// A viscous explosion, with lengths, densities and speeds multiplied by `units`, turned and then shifted.
fn transformed(units: [f64; 3], degrees: f64, shift: Point, precision: Precision) -> Vec<[f64; 3]> {
    let ([length, density, speed], (sin, cos)) = (units, degrees.to_radians().sin_cos());
    let place = move |[x, y]: Point| [shift[0] + length * (x * cos - y * sin), shift[1] + length * (x * sin + y * cos)];
    let ([x, y], pressure) = (place([0.4, 0.45]), density * speed * speed);
    let bump = format!("exp(-30*((x - {x})^2 + (y - {y})^2)/{})", length * length);
    let tables = format!(
        "initial = {{ density = '{density}*(1 + {bump})', pressure = '{pressure}*(0.1 + 10*{bump})', velocity = [{}, {}] }}\n\
         gas.viscosity = {}\ntime.max_steps = 60\n{}",
        0.2 * speed * cos,
        0.2 * speed * sin,
        1e-3 * length * density * speed,
        box_of("slip")
    );
    let raw = irregular_square(12, 4);
    let snapshot: Snapshot =
        run(&case(&tables, &[("boundary.top.type", "wall")]), &moved(raw.clone(), place), &cpu(precision));
    let sample = snapshot.sampler();
    let centroids = raw.triangles.iter().map(|cell| crate::mesh::centroid(cell.map(|node| raw.nodes[node as usize])));
    centroids
        .map(|at| sample(place(at)).0)
        .map(|state| [state.density / density, state.pressure() / pressure, (state.u * cos + state.v * sin) / speed])
        .collect()
}

#[test]
fn results_do_not_depend_on_units_or_on_turning_or_moving_the_mesh() {
    for (precision, bound) in [(Precision::F64, 1e-7), (Precision::F32, 1e-4)] {
        let plain = transformed([1.0; 3], 0.0, [0.0; 2], precision);
        for (units, degrees, shift) in
            [([3e-5, 7e-4, 2345.0], 0.0, [0.0; 2]), ([1.0; 3], 73.0, [0.0; 2]), ([1.0; 3], 0.0, [3e3, -1e3])]
        {
            let other = transformed(units, degrees, shift, precision);
            let gap =
                plain.as_flattened().iter().zip(other.as_flattened()).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            assert!(gap < bound, "{units:?}, {degrees}°, {shift:?} in {precision}: {gap:e}");
        }
    }
}
