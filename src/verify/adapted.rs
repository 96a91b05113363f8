//! Answers from outlines alone, with layers and adaptation, and whether their error bars hold.

use super::blunt::round_the_wall;
use super::heating::{check_heating, roughness};
use super::lab::{Lab, Outcome, interpolate, largest};
use crate::error::Result;
use crate::output::draw::chart::Series;
use crate::snapshot::passes::Pass;

/// Lift and drag by CFL3D with a far-field vortex, as here (Vassberg and Jameson, J. Aircraft 47, 2010).
const NACA: [(&str, f64); 2] = [("cl", 0.351597), ("cd", 0.022675)];
const PUBLISHED: &str = "Vassberg and Jameson";

impl Outcome {
    fn load(&self, name: &str) -> f64 {
        Pass::new(&self.snapshot, &self.walls).loads.get(name).copied().unwrap_or(f64::NAN)
    }
}

fn check_bar(lab: &mut Lab, outcome: &Outcome, name: &str, (truth, source): (f64, &str)) {
    let bar = outcome.error_bars.get(name).copied().unwrap_or(f64::NAN);
    let measure = format!("error of {}, within its bar", name.replace('_', " "));
    lab.at_most(&measure, (outcome.load(name) / truth - 1.0).abs(), source, bar / truth);
}

pub fn sphere_cone(lab: &mut Lab) -> Result<()> {
    let outcome = lab.run("sphere-cone", &[])?;
    check_heating(lab, &outcome, 6.0)?;
    lab.pictures(&outcome, 1)
}

pub fn cylinder(lab: &mut Lab) -> Result<()> {
    const GRID: &str = "{ outer = [1.6, 2.9], cells = [200, 160], growth = 1.03 }";
    let fine = lab.run("viscous-cylinder-1", &[("mesh.cylinder", GRID)])?;
    let outcome = lab.run("viscous-cylinder-outline", &[])?;
    let [truth, found] = [&fine, &outcome].map(|run| round_the_wall(run, |point| point.heat_flux / 1e3));
    let (truth, found, source) = (truth?, found?, "a fine grid");
    lab.near("nose heat flux, kW/m²", interpolate(&found, 0.0), (interpolate(&truth, 0.0), source), 3.0);
    lab.at_most("its largest miss within 25°", roughness(&found), "a parabola that peaks at the nose", 0.02);
    check_bar(lab, &outcome, "peak_heat_flux", (fine.load("peak_heat_flux"), source));
    // The outline is half of the cylinder, so it bears half of the loads.
    ["heat", "cd"].into_iter().for_each(|name| check_bar(lab, &outcome, name, (0.5 * fine.load(name), source)));
    lab.pictures(&outcome, 1)
}

pub fn aerofoil(lab: &mut Lab) -> Result<()> {
    let outcome = lab.run("naca0012-adapted", &[])?;
    for (name, published) in NACA {
        lab.near(name, outcome.load(name), (published, PUBLISHED), 1.0);
        check_bar(lab, &outcome, name, (published, PUBLISHED));
    }
    lab.pictures(&outcome, 1)?;
    if !lab.full {
        return Ok(());
    }
    // The first mesh is refined evenly until it has about the adapted mesh's cells.
    let first = outcome.snapshot.run_state.passes.first().map_or(f64::NAN, |pass| pass.cells as f64);
    let factor = (outcome.snapshot.mesh.cells.len() as f64 / first).sqrt();
    let [far, wall, growth] = [20.0 / factor, 0.02 / factor, 1.0 + 0.3 / factor].map(|size| size.to_string());
    let sizes = [("mesh.outline.size", &*far), ("mesh.outline.side.0.size", &wall), ("mesh.outline.growth", &growth)];
    let even = lab.run("naca0012-adapted", &[&[("adapt", "")], &sizes[..]].concat())?;
    let miss = |run: &Outcome| largest(NACA.map(|(name, published)| run.load(name) / published - 1.0));
    let [adapted_cells, even_cells] = [&outcome, &even].map(|run| run.snapshot.mesh.cells.len());
    lab.subject = format!("adapted, {adapted_cells} cells");
    lab.between(
        "cells over those of the even mesh",
        adapted_cells as f64 / even_cells as f64,
        "a like cost",
        [0.5, 1.25],
    );
    let reference = format!("even refinement, {even_cells} cells");
    lab.at_most("larger error of cl and cd, as a ratio", miss(&outcome) / miss(&even), &reference, 0.5);
    Ok(())
}

pub fn plate(lab: &mut Lab) -> Result<()> {
    const GRID: &str = "{ rectangle = { x = [-0.3, 0, 1], y = [0, 0.5], cells = [[70, 160], 150], growth = [[1.11, 1.05], 1.05], \
        finest = [['end', 'start'], 'start'], bottom = ['symmetry', 'plate'], left = 'ahead', right = 'outflow', top = 'outflow' } }";
    let fine = lab.run("flat-plate-outline", &[("mesh", GRID), ("adapt", ""), ("time.load_tolerance", "2e-5")])?;
    let outcome = lab.run("flat-plate-outline", &[])?;
    // The second term is the leading edge's (Imai, J. Aeronaut. Sci. 24, 1957).
    lab.near("cd", outcome.load("cd"), (1.328 / 1e5f64.sqrt() + 2.326 / 1e5, "Blasius and Imai"), 1.0);
    check_bar(lab, &outcome, "cd", (fine.load("cd"), "a fine grid"));
    Ok(())
}

pub fn capsule(lab: &mut Lab) -> Result<()> {
    lab.subject = "capsule".to_owned();
    let outcome = lab.with_example("capsule", &[], |lab, case| lab.solve(case))?;
    let flux = outcome.wall("shield")?.table().curve("y", "heat_flux");
    // The shoulders are left out, since the heating has a true peak on each.
    let inner: Vec<_> = flux.iter().copied().filter(|point| point[0].abs() < 1.7).collect();
    let off_line = |three: &[[f64; 2]]| {
        let fraction = (three[1][0] - three[0][0]) / (three[2][0] - three[0][0]);
        (three[0][1] + fraction * (three[2][1] - three[0][1])) / three[1][1] - 1.0
    };
    lab.at_most(
        "largest step of the shield's heating",
        largest(inner.windows(3).map(off_line)),
        "its two neighbours",
        0.01,
    );
    lab.pictures(&outcome, 1)?;
    let series = vec![Series::line("", flux.into_iter().map(|[y, flux]| [y, flux / 1e3]).collect())];
    lab.chart("capsule", "A capsule's shield at Mach 20", ["y, m", "heat flux, kW/m²"], false, series)
}
