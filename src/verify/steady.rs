//! Steady runs end soon, and a run that says "converged" would not change if it went on.

use super::lab::{Lab, Outcome, largest};
use crate::backend::Precision;
use crate::case::Case;
use crate::error::Result;
use crate::mesh::{cross, distance, dot, sub};
use crate::snapshot::Status;
use std::f64::consts::TAU;

const MOST_ITERATIONS: f64 = 600.0;
/// How far a converged load may still move: as a fraction of itself, and as a coefficient if it is near zero.
const LOAD_MOVES: [f64; 2] = [2e-3, 1e-4];

const COARSE_AEROFOIL: &str = "{ size = 8, growth = 1.25, side = [
    { name = 'aerofoil', aerofoil = { file = 'meshes/naca0012.dat' }, size = 0.012 },
    { name = 'farfield', arc = { center = [0.5, 0], radius = 40 } }] }";

/// Runs a converged case again for ten times as long. Gives the largest change of a load, over what is allowed.
fn later_change(lab: &Lab, outcome: &Outcome) -> Result<f64> {
    let steps = (10 * outcome.snapshot.run_state.steps).to_string();
    let endless = [("time.tolerance", "0"), ("time.load_tolerance", "0"), ("time.max_steps", &*steps)];
    let later = lab.solve(outcome.case.with(&endless)?)?;
    let Some(stream) = outcome.snapshot.about.freestream else { return Ok(f64::NAN) };
    let (least, along) = (LOAD_MOVES[1] * stream.dynamic_pressure() * stream.length, stream.direction());
    let changes =
        outcome.walls.iter().zip(&later.walls).filter(|(wall, _)| !wall.is_symmetry).flat_map(|(then, now)| {
            let (then, now) = (then.totals(), now.totals());
            let (force, change) = (now.force(), sub(now.force(), then.force()));
            [
                dot(along, change) / (LOAD_MOVES[0] * dot(along, force).abs()).max(least),
                cross(along, change) / (LOAD_MOVES[0] * force[0].hypot(force[1])).max(least),
                // An adiabatic wall's heat is only rounding.
                (now.heat - then.heat) / (LOAD_MOVES[0] * now.magnitudes[2]).max(1e-2 * least * stream.speed),
            ]
        });
    Ok(largest(changes))
}

pub fn convergence(lab: &mut Lab) -> Result<()> {
    let slow =
        |mach, angle| [("mesh.outline", COARSE_AEROFOIL), ("freestream.mach", mach), ("freestream.angle", angle)];
    let (level, lifting) = (slow("0.5", "0"), slow("0.1", "2"));
    let cases = [
        ("viscous-cylinder-1", "", &[][..]),
        ("viscous-cylinder-2", "", &[]),
        ("naca0012", "", &[]),
        ("naca0012", ", Mach 0.5", &level),
        ("naca0012", ", Mach 0.1", &lifting),
        ("flat-plate", "", &[]),
        ("cavity-re400", "", &[]),
        ("cavity-re1000", "", &[]),
        ("cylinder-delaunay", "", &[("time.end", ""), ("time.steady", "true")]),
    ];
    for (name, detail, overrides) in cases {
        lab.in_both_precisions(|lab, precision| {
            lab.with_example(name, overrides, |lab, case| {
                lab.subject = format!("{name}{detail}, {precision}");
                let outcome = lab.finish(case)?;
                lab.at_most("iterations", outcome.snapshot.run_state.steps as f64, "a target", MOST_ITERATIONS);
                lab.at_most("change of a load, over 0.2%", later_change(lab, &outcome)?, "ten times the run", 1.0);
                Ok(())
            })
        })?;
    }

    let asked = lab.options.precision.replace(Precision::F64);
    let outcome = lab.run("naca0012", &slow("0.01", "2"));
    lab.options.precision = asked;
    lab.subject += ", Mach 0.01, f64";
    let lift = outcome?.wall("aerofoil")?.coefficients().map_or(f64::NAN, |found| found.lift);
    lab.near("lift coefficient", lift, (0.241, "potential flow"), 3.0);

    for (name, key, meshes) in [
        ("cavity-re400", "mesh.rectangle.cells", [["[35, 35]", "[1.15, 1.15]"], ["[70, 70]", "[1.072, 1.072]"]]),
        ("viscous-cylinder-1", "mesh.cylinder.cells", [["[40, 80]", "1.21"], ["[80, 160]", "1.1"]]),
    ] {
        let growth = key.replace("cells", "growth");
        lab.subject = name.to_owned();
        // Only the iterations count here: the coarser cylinder smears its shock onto the inflow, and is warned of that.
        let mut iterations = |[cells, ratio]: [&str; 2]| -> Result<f64> {
            let outcome = lab.with_example(name, &[(key, cells), (&growth, ratio)], |lab, case| lab.finish(case))?;
            Ok(outcome.snapshot.run_state.steps as f64)
        };
        let ratio = iterations(meshes[1])? / iterations(meshes[0])?;
        lab.at_most("iterations on four times the cells, as a ratio", ratio, "a target", 2.0);
    }
    Ok(())
}

/// A body, a mesh, a stream and a wall that depend on nothing but the seed. `room` scales the outer boundary's radius.
fn random_case(seed: u64, room: f64) -> String {
    let mut state = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mut between = |low: f64, high: f64| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        low * (high / low).powf((state >> 11) as f64 / (1u64 << 53) as f64)
    };
    let (mach, is_viscous, has_layers) = (between(0.05, 25.0), !seed.is_multiple_of(3), seed.is_multiple_of(4));
    let (is_fast, mut angle) = (mach > 1.5, between(1.0, 16.0) - 1.0);
    let reynolds = between(1.0, 30.0) * if is_fast { 200.0 } else { 10.0 };
    let mesh = if has_layers {
        let (layers, sectors) = (between(24.0, 40.0).round(), between(32.0, 64.0).round());
        let (growth, outer) = (between(1.08, 1.25), if is_fast { 2.0 + 8.0 / mach } else { 20.0 });
        // More layers keep the wall cells at about their height.
        let (layers, outer) = (layers + (room.ln() / growth.ln()).round(), outer * room);
        angle = 0.0;
        format!(
            "mesh.cylinder = {{ radius = 0.5, outer = {outer}, cells = [{layers}, {sectors}], growth = {growth}, full = {} }}",
            !is_fast
        )
    } else {
        // The body ranges from a rounded box to a wing with a sharp tail, or else is a polygon.
        let (thickness, taper, lobes) = (between(0.08, 0.8), between(1.0, 2.0) - 1.0, between(1.0, 1.15) - 1.0);
        let corners = if seed % 5 == 1 { between(3.0, 7.0) as usize } else { 96 };
        let point = |k: usize| {
            let turn = TAU * (k % corners) as f64 / corners as f64;
            let height = thickness * turn.sin() * (1.0 + taper * turn.cos()) * (1.0 + lobes * (3.0 * turn).sin());
            [-0.5 * turn.cos(), 0.5 * height]
        };
        let (points, size): (Vec<_>, _) = ((0..=corners).map(point).collect(), between(0.015, 0.04));
        let (outer, coarse) = if is_fast { (3.0 * room, 0.2 * room) } else { (20.0 * room, 4.0 * room) };
        format!(
            "mesh.outline = {{ size = {coarse}, side = [{{ name = 'cylinder', points = {points:?}, size = {size} }}, \
             {{ name = 'farfield', arc = {{ center = [0, 0], radius = {outer} }} }}] }}"
        )
    };
    let outside = match has_layers && is_fast {
        true => "inflow.type = 'inflow'\noutflow.type = 'outflow'",
        false => "farfield.type = 'farfield'",
    };
    // The wall ranges from far below the stream's total temperature to above it.
    let temperature = between(0.1, 2.0).max(0.5 / (1.0 + 0.2 * mach * mach)) * (1.0 + 0.2 * mach * mach) / 1.4;
    let (viscosity, wall) = match (is_viscous, seed % 7) {
        (false, _) => (String::new(), "{ type = 'slip' }".to_owned()),
        (true, 0) => (format!("reynolds = {reynolds}"), "{ type = 'wall' }".to_owned()),
        (true, _) => (format!("reynolds = {reynolds}"), format!("{{ type = 'wall', temperature = {temperature} }}")),
    };
    format!(
        "{mesh}\n[freestream]\nmach = {mach}\nangle = {angle}\n{viscosity}\n[boundary]\ncylinder = {wall}\n{outside}\n\
         [time]\nsteady = true\nmax_steps = 1000\n"
    )
}

/// A boundary warning is true if the force changes by more than a converged run allows once that boundary is moved away.
fn check_warning_is_true(lab: &mut Lab, seed: u64, outcome: &Outcome) -> Result<()> {
    let roomy = lab.finish(Case::parse("random".as_ref(), &random_case(seed, 4.0), &lab.overrides)?)?;
    let [near, far] = [outcome.body()?.force(), roomy.body()?.force()];
    let change = distance(near, far) / far[0].hypot(far[1]);
    lab.at_least("force's change with 4 times the room", change, "a boundary's warning", LOAD_MOVES[0]);
    lab.no_warnings(&roomy.boundary_warnings);
    Ok(())
}

fn random_body(lab: &mut Lab, seed: u64, precision: Precision) -> Result<()> {
    let case = Case::parse("random".as_ref(), &random_case(seed, 1.0), &lab.overrides)?;
    let mach = case.spec.freestream.map_or(0.0, |stream| stream.mach);
    lab.subject = format!("seed {seed}, Mach {}, {precision}", crate::text::significant(mach, 2));
    match lab.solve(case) {
        Ok(outcome) if outcome.snapshot.run_state.status == Status::Converged => {
            if !outcome.boundary_warnings.is_empty() {
                check_warning_is_true(lab, seed, &outcome)?;
            }
            let measure = format!("change after {} iterations, over 0.2%", outcome.snapshot.run_state.steps);
            lab.at_most(&measure, later_change(lab, &outcome)?, "ten times the run", 1.0);
        }
        Ok(_) => lab.check("end", "not settled".to_owned(), "", "converged".to_owned(), false),
        Err(error) => lab.check("end", error.to_string(), "", "no divergence".to_owned(), false),
    }
    Ok(())
}

pub fn random_bodies(lab: &mut Lab) -> Result<()> {
    // The quick seeds give a slow, a transonic and two hypersonic streams, a round body, and a coarse shock in viscous gas.
    let seeds = if lab.full { (1..=50).collect() } else { vec![1, 4, 8, 9, 12, 16] };
    lab.in_both_precisions(|lab, precision| seeds.iter().try_for_each(|&seed| random_body(lab, seed, precision)))
}
