//! Laminar flow at low speed.

use super::Lab;
use super::check::Limit;
use super::lab::{columns, curve, interpolate, largest};
use super::theory::{BLASIUS_SHEAR, blasius};
use crate::error::Result;
use crate::mesh::Point;
use crate::output::draw::chart::Series;

pub fn couette(lab: &mut Lab) -> Result<()> {
    let mut series = Vec::new();
    for prandtl in [0.72, 1.0] {
        let (prandtl_text, exact) = (prandtl.to_string(), format!("1 + 0.05*y + {prandtl}*y*(1 - y)/7"));
        let mut errors = Vec::new();
        for n in if lab.full { &[5, 10, 20, 40][..] } else { &[5, 10, 20] } {
            let settings =
                [("gas.prandtl", &*prandtl_text), ("constants.n", &n.to_string()), ("exact.temperature", &exact)];
            let outcome = lab.run(
                "couette",
                &[&settings[..], &[("exact.pressure", "1"), ("exact.velocity", r#"["y", 0]"#)]].concat(),
            )?;
            errors.extend(
                outcome
                    .case
                    .spec
                    .exact
                    .as_ref()
                    .map(|exact| [f64::from(*n), outcome.snapshot.errors(exact)["temperature"].max]),
            );
        }
        lab.subject += &format!(", Pr {prandtl}");
        let ([coarse, before], [fine, after]) = (errors[0], errors[errors.len() - 1]);
        lab.at_least(
            &format!("order of temperature, {coarse} to {fine} cells"),
            (before / after).ln() / (fine / coarse).ln(),
            "exact",
            2.0,
        );
        series.push(Series { marks: true, ..Series::line(&format!("Pr {prandtl}"), errors) });

        let outcome = lab.run("couette-adiabatic", &[("gas.prandtl", &prandtl_text)])?;
        lab.subject += &format!(", Pr {prandtl}");
        let wall = outcome.snapshot.sampler()([0.025, 0.0]).0.theta;
        lab.near("recovery temperature's rise", wall - 1.0, (prandtl / 7.0, "exact"), 1.0);
    }
    lab.chart("couette", "Heated Couette flow", ["cells across", "largest temperature error"], true, series)
}

pub fn cavity(lab: &mut Lab) -> Result<()> {
    let tables = [
        columns(include_str!("../../reference/ghia1982_u.csv")),
        columns(include_str!("../../reference/ghia1982_v.csv")),
    ];
    let lines = [("u", "velocity_x", [[0.5, 0.0], [0.5, 1.0]]), ("v", "velocity_y", [[0.0, 0.5], [1.0, 0.5]])];
    let limits = [[0.02.into(); 2], [0.02.into(); 2], [0.04.into(), Limit::known_miss(0.04, 0.047)]];
    for ((reynolds, column), limits) in
        [(400, 2), (1000, 3), (3200, 4)].into_iter().zip(limits).take(if lab.full { 3 } else { 1 })
    {
        let name = format!("cavity-re{reynolds}");
        let outcome = lab.run(&name, &[])?;
        let mut series = Vec::new();
        for ((table, (label, quantity, ends)), limit) in tables.iter().zip(lines).zip(limits) {
            let (ghia, profile) =
                (curve(&table[0], &table[column]), outcome.snapshot.line(ends, 401).curve("distance", quantity));
            lab.at_most(
                &format!("largest error of {label} on its centre line"),
                largest(ghia.iter().map(|&[at, speed]| interpolate(&profile, at) - speed)),
                "Ghia, Ghia and Shin",
                limit,
            );
            series.extend([Series::line(label, profile), Series::marks(&format!("{label}, Ghia"), ghia)]);
        }
        lab.chart(&name, &format!("Cavity, Re {reynolds}"), ["y for u, and x for v", "velocity"], false, series)?;
        lab.pictures(&outcome, 1)?;
    }
    Ok(())
}

pub fn flat_plate(lab: &mut Lab) -> Result<()> {
    const SPEED: f64 = 0.15;
    const REYNOLDS_PER_LENGTH: f64 = 1e3;
    let outcome = lab.run("flat-plate", &[])?;
    let (exact, friction) = (blasius(), outcome.wall("plate")?.table().curve("x", "cf"));
    let mut series = vec![Series::line("Blasius", exact.clone())];
    for x in [5.25, 10.5, 21.0, 31.0] {
        let thickness = (x / REYNOLDS_PER_LENGTH).sqrt();
        let line = outcome.snapshot.line([[x, 0.0], [x, 8.0 * thickness]], 41).curve("y", "velocity_x");
        let profile: Vec<Point> = line.into_iter().map(|[y, u]| [y / thickness, u / SPEED]).collect();
        let station = format!("x/L = {}", x / 100.0);
        lab.at_most(
            &format!("largest error of u at {station}"),
            largest(profile.iter().map(|&[eta, u]| u - interpolate(&exact, eta))),
            "Blasius",
            0.02,
        );
        lab.near(
            &format!("skin friction at {station}"),
            interpolate(&friction, x),
            (2.0 * BLASIUS_SHEAR / (REYNOLDS_PER_LENGTH * x).sqrt(), "Blasius"),
            4.0,
        );
        series.push(Series::marks(&station, profile));
    }
    let miss = |&[x, cf]: &Point| cf * (REYNOLDS_PER_LENGTH * x).sqrt() / (2.0 * BLASIUS_SHEAR) - 1.0;
    let check_to_the_end = |lab: &mut Lab, friction: &[Point]| {
        let misses = friction.iter().filter(|point| point[0] > 5.0).map(miss);
        lab.at_most("largest error of friction, 0.05 to the end", largest(misses), "Blasius", 0.03);
    };
    check_to_the_end(lab, &friction);
    for kind in ["farfield", "outflow"].into_iter().take(if lab.full { 2 } else { 1 }) {
        let other = lab.run("flat-plate", &[("boundary.right", &format!("{{ type = '{kind}' }}"))])?;
        lab.subject += &format!(", into {kind}");
        check_to_the_end(lab, &other.wall("plate")?.table().curve("x", "cf"));
    }
    lab.chart("flat-plate", "Flat plate", ["η", "u/U"], false, series)?;
    lab.pictures(&outcome, 1)
}
