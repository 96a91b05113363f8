//! Inlets and outflows: each delivers what it is given, and lets out what reaches it.

use super::lab::{Lab, Outcome, interpolate, largest};
use super::theory::{nozzle_shock_area, root};
use crate::case::output::Quantity;
use crate::error::{Error, Result};
use crate::mesh::Point;
use crate::snapshot::flows::Flow;

impl Outcome {
    pub fn flow(&self, name: &str) -> Result<Flow> {
        let patch = self.snapshot.mesh.patches.iter().position(|patch| patch == name);
        Ok(self.snapshot.flow(patch.ok_or_else(|| Error::other(format!("the case has no boundary \"{name}\"")))?))
    }
}

pub fn nozzle(lab: &mut Lab) -> Result<()> {
    const THROAT: f64 = 0.1;
    let choked = THROAT * 1.4f64.sqrt() * (2.0f64 / 2.4).powi(3);
    let shock = (nozzle_shock_area(2.0, 0.7) - 1.0).sqrt();
    let by_mass = format!("{{ type = 'inlet', mass_flow = {choked}, total_temperature = 1 }}");
    for (size, inlet) in
        [(0.02, None), (0.02, Some(&*by_mass)), (0.01, None)].into_iter().take(if lab.full { 3 } else { 2 })
    {
        let size_text = size.to_string();
        let settings: Vec<_> = inlet
            .map(|inlet| ("boundary.inlet", inlet))
            .into_iter()
            .chain([("mesh.outline.size", &*size_text)])
            .collect();
        let outcome = lab.run("nozzle", &settings)?;
        lab.subject += &format!(", size {size}{}", if inlet.is_some() { ", by mass" } else { "" });
        lab.near("mass flow", outcome.flow("outlet")?.mass, (choked, "choked"), 0.5);
        lab.near("total pressure at the inlet", outcome.flow("inlet")?.total_pressure(), (1.0, "exact"), 0.5);
        // The shock is curved, so its place is the mean of those on the axis and on the wall.
        let steepest = |name: &str| -> Result<f64> {
            let curve = outcome.wall(name)?.table().curve("x", "pressure");
            let rise = |pair: &[Point]| (pair[1][1] - pair[0][1]) / (pair[1][0] - pair[0][0]);
            Ok(curve
                .windows(2)
                .max_by(|a, b| rise(a).total_cmp(&rise(b)))
                .map_or(f64::NAN, |pair| 0.5 * (pair[0][0] + pair[1][0])))
        };
        let found = 0.5 * (steepest("axis")? + steepest("wall")?);
        lab.between(
            "place of the shock",
            found,
            &format!("{shock:.3}, one-dimensional theory"),
            [shock - 2.0 * size, shock + 2.0 * size],
        );
        if inlet.is_none() {
            lab.pictures(&outcome, 1)?;
        }
    }
    Ok(())
}

pub fn channel(lab: &mut Lab) -> Result<()> {
    const SPEED: f64 = 0.1;
    const VISCOSITY: f64 = 0.005;
    for diagonal in ["up", "down"].into_iter().take(if lab.full { 2 } else { 1 }) {
        let outcome = lab.run("channel", &[("mesh.rectangle.diagonal", diagonal)])?;
        lab.subject += &format!(", {diagonal}");
        let across = outcome.snapshot.line([[0.0, 0.0], [0.0, 1.0]], 401).column("velocity_x");
        lab.near("mean speed at the inlet", across[1..].iter().sum::<f64>() / 400.0, (SPEED, "as given"), 0.5);
        // The gas thins as it goes. At constant temperature p·dp/dx is constant, but for what speeds it up, with the factor 54/35
        // of a profile that stays nearly parabolic.
        let (outlet, pressures) = (1.0 / 1.4, outcome.wall("bottom")?.table().curve("x", "pressure"));
        let balance = |inlet: f64| {
            let speeding = 1.4 * 54.0 / 35.0 * (SPEED * inlet).powi(2) * (inlet / outlet).ln();
            0.5 * (inlet * inlet - outlet * outlet) - 12.0 * VISCOSITY * SPEED * inlet * 10.0 - speeding
        };
        let drop = interpolate(&pressures, 0.0) - interpolate(&pressures, 10.0);
        lab.near("fall of pressure", drop, (root(outlet, 1.0, balance) - outlet, "Poiseuille"), 2.0);
    }
    Ok(())
}

pub fn backflow(lab: &mut Lab) -> Result<()> {
    let by_state = [
        ("boundary.jet", "{ type = 'inflow', density = 1, pressure = '1/1.4', velocity = [0.5, 0] }"),
        ("initial", "{ density = 1, pressure = '1/1.4' }"),
    ];
    for (detail, settings) in [("", &[][..]), (", from an inflow", &by_state)] {
        // A subsonic inflow rightly warns that it cannot hold its state, so warnings are no miss here.
        let outcome = lab.with_example("jet", settings, |lab, case| lab.finish(case))?;
        lab.subject = format!("jet{detail}");
        let densities = outcome.snapshot.values(Quantity::Density);
        lab.at_most(
            "largest departure of density from 1",
            largest(densities.iter().map(|density| density - 1.0)),
            "a target",
            0.2,
        );
    }

    // Ten times the pressure needs this Mach number across a shock.
    let place = 1.0 - 0.5 * ((1.0 + 9.0 * 2.4 / 2.8f64).sqrt() - 2.0);
    let found = lab.run("back-pressure", &[])?.crossing([[0.0, 0.01], [1.0, 0.01]], "pressure", 5.5);
    lab.between("place of the shock", found, &format!("{place:.3}, exact"), [place - 0.04, place + 0.04]);
    Ok(())
}

/// The reflection is the difference from the same flow in a box that goes on.
pub fn vortex_exit(lab: &mut Lab) -> Result<()> {
    for (mach, peak) in [("0.5", 0.1), ("0.2", 0.05), ("0.8", 0.3)].into_iter().take(if lab.full { 3 } else { 1 }) {
        let peak_text = f64::to_string(&peak);
        let flow = [("constants.mach", mach), ("constants.peak", &*peak_text)];
        let longer = [("mesh.rectangle.x", "[-6, 18]"), ("mesh.rectangle.cells", "[160, 80]")];
        let mut reflection: f64 = 0.0;
        for distance in if lab.full { &[5, 6, 7, 8, 10][..] } else { &[7] } {
            let end = format!("{distance}/mach");
            let settings = [&flow[..], &[("time.end", &*end)]].concat();
            let short = lab.run("vortex-exit", &settings)?.snapshot;
            let long = lab.run("vortex-exit", &[&settings[..], &longer].concat())?.snapshot;
            let sample = long.sampler();
            let gaps = (0..short.mesh.cells.len())
                .map(|cell| short.average(cell).pressure() - sample(short.mesh.centroid(cell)).0.pressure());
            reflection = largest(gaps.chain([reflection]));
        }
        let dip = (1.0 - (1.0 - 0.2 * peak * peak * 1f64.exp()).powf(3.5)) / 1.4;
        lab.subject += &format!(", Mach {mach}");
        lab.at_most("reflection over the dip in pressure", reflection / dip, "a longer box", 0.05);
    }
    Ok(())
}
