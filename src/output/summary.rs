//! `summary.json`, and the same facts in words.

use crate::backend::Precision;
use crate::case::flow::FreeStream;
use crate::snapshot::flow::Norms;
use crate::snapshot::loads::{Forces, Wall, forces};
use crate::snapshot::passes::Pass;
use crate::snapshot::{Settled, Snapshot, Status};
use crate::text::{number, point, significant};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

const CONVENTIONS: &str = "drag is along the free stream; lift is a quarter turn anticlockwise from it; \
    the moment is clockwise (nose-up); heat flux is into the wall; the free-stream pressure is taken off";

#[derive(Serialize)]
pub struct Machine {
    pub backend: &'static str,
    pub device: String,
    pub precision: Precision,
    pub ranks: usize,
}

#[derive(Serialize)]
pub struct Reference {
    #[serde(flatten)]
    freestream: FreeStream,
    dynamic_pressure: f64,
    reynolds: Option<f64>,
    conventions: &'static str,
}

/// The load of a steady run that could still change most, and an estimate of that change, as a fraction.
#[derive(Serialize)]
pub struct RemainingChange {
    pub load: String,
    pub share: f64,
}

#[derive(Serialize)]
pub struct Summary {
    pub status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    converged_by: Option<Settled>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    pub warnings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remaining_change: Option<RemainingChange>,
    /// Where the residual is largest, in a steady run that ran out of steps. It is shown, but not stored.
    #[serde(skip)]
    pub largest_residual_at: Option<[f64; 2]>,
    steps: u64,
    time: f64,
    cells: usize,
    axisymmetric: bool,
    #[serde(flatten)]
    pub machine: Machine,
    stepping_seconds: f64,
    flattened_cells: u64,
    limited_faces: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    reference: Option<Reference>,
    forces: BTreeMap<String, Forces>,
    total_forces: Forces,
    flows: BTreeMap<String, BTreeMap<&'static str, f64>>,
    /// Whether `flows` are shown in words too. Round a body in a stream they say little, so only the file has them.
    #[serde(skip)]
    shows_flows: bool,
    /// The boundaries in `forces` that are not lines of symmetry.
    walls: Vec<String>,
    /// The walls that conduct heat.
    #[serde(skip)]
    heated: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub passes: Vec<Pass>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub error_bars: Forces,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub errors: BTreeMap<&'static str, Norms>,
    version: &'static str,
}

impl Summary {
    pub fn new(snapshot: &Snapshot, walls: &[Wall], machine: Machine) -> Summary {
        let (run_state, gas) = (&snapshot.run_state, &snapshot.about.fluid.gas);
        let reference = snapshot.about.freestream.map(|freestream| Reference {
            freestream,
            dynamic_pressure: freestream.dynamic_pressure(),
            reynolds: gas.is_viscous().then(|| {
                freestream.density * freestream.speed * freestream.length / gas.viscosity_of(&freestream.primitive())
            }),
            conventions: CONVENTIONS,
        });
        let (freestream, real_walls) =
            (snapshot.about.freestream.as_ref(), walls.iter().filter(|wall| !wall.is_symmetry));
        Summary {
            status: run_state.status,
            converged_by: run_state.settled,
            message: None,
            warnings: Vec::new(),
            remaining_change: None,
            largest_residual_at: None,
            steps: run_state.steps,
            time: run_state.time,
            cells: snapshot.mesh.cells.len(),
            axisymmetric: snapshot.mesh.axisymmetric,
            machine,
            stepping_seconds: run_state.stepping_seconds,
            flattened_cells: run_state.flattened,
            limited_faces: run_state.limited,
            reference,
            forces: walls.iter().map(|wall| (wall.name.clone(), forces([wall].into_iter(), freestream))).collect(),
            total_forces: forces(real_walls.clone(), freestream),
            walls: real_walls.map(|wall| wall.name.clone()).collect(),
            heated: walls.iter().filter(|wall| wall.conducts).map(|wall| wall.name.clone()).collect(),
            passes: Vec::new(),
            error_bars: Forces::new(),
            flows: BTreeMap::new(),
            shows_flows: false,
            errors: BTreeMap::new(),
            version: env!("CARGO_PKG_VERSION"),
        }
    }

    pub fn set_flows(&mut self, snapshot: &Snapshot, patches: impl Iterator<Item = usize>, shown: bool) {
        let entry = |patch: usize| {
            (snapshot.mesh.patches[patch].clone(), snapshot.flow(patch).values(&snapshot.about.fluid).into())
        };
        (self.flows, self.shows_flows) = (patches.map(entry).collect(), shown);
    }

    /// The loads of all walls together on each mesh, and then their error bars.
    fn pass_lines(&self) -> Vec<(String, String)> {
        let of_all = |loads: &Forces, show: &dyn Fn(&str, f64) -> String| {
            let whole = loads.iter().filter(|(name, _)| !name.contains('.'));
            whole.map(|(name, &value)| format!("{} {}", name.replace('_', " "), show(name, value))).collect::<Vec<_>>()
        };
        let line = |(index, pass): (usize, &Pass)| {
            let size = format!("{} cells{}", pass.cells, if pass.converged { "" } else { ", not settled" });
            (format!("pass {index}"), [vec![size], of_all(&pass.loads, &|_, value| number(value))].concat().join(", "))
        };
        let bars = of_all(&self.error_bars, &|name, bar| {
            format!("{} ± {}", number(self.total_forces[name]), significant(bar, 2))
        });
        let last = (!bars.is_empty()).then(|| ("estimate".to_owned(), bars.join(", ")));
        self.passes.iter().enumerate().map(line).chain(last).collect()
    }

    /// Labelled lines for the terminal and the report.
    pub fn lines(&self, snapshot: &Snapshot) -> Vec<(String, String)> {
        let when = if snapshot.about.steady { String::new() } else { format!(" at t = {}", number(self.time)) };
        let steps = if snapshot.about.implicit { "iterations" } else { "steps" };
        let seconds = significant(self.stepping_seconds, 3);
        let mut lines = vec![(
            "run".to_owned(),
            format!("{}{when}, after {} {steps} and {seconds} s", snapshot.run_state.outcome(), self.steps),
        )];
        if self.axisymmetric {
            lines.push((
                "geometry".to_owned(),
                "axisymmetric, so loads and flows are those of the whole body".to_owned(),
            ));
        }
        if let Some(RemainingChange { load, share }) = &self.remaining_change {
            let text = format!("could still move by about {}%, as the {load} shows", significant(100.0 * share, 1));
            lines.push(("loads".to_owned(), text));
        }
        lines.extend(self.largest_residual_at.map(|at| ("residual".to_owned(), format!("largest at {}", point(at)))));
        let [real, heated] =
            [&self.walls, &self.heated].map(|names| names.iter().map(String::as_str).collect::<BTreeSet<_>>());
        let walls =
            self.forces.iter().filter(|(name, _)| real.contains(name.as_str())).map(|(name, forces)| (&**name, forces));
        for (name, forces) in walls.chain((self.walls.len() > 1).then_some(("all walls", &self.total_forces))) {
            let [x, y, heat] = ["force_x", "force_y", "heat"].map(|key| number(forces[key]));
            let viscous = snapshot.about.fluid.gas.is_viscous();
            let mut text =
                format!("force ({x}, {y}){}", if viscous { format!(", heat {heat}") } else { String::new() });
            if heated.contains(name) {
                text += &format!(", peak heat flux {}", number(forces["peak_heat_flux"]));
            }
            let shown = if self.axisymmetric { &["cd"][..] } else { &["cl", "cd", "cm"] };
            for key in shown.iter().copied().filter(|key| forces.contains_key(*key)) {
                let [all, pressure, friction] =
                    ["", "_pressure", "_friction"].map(|suffix| number(forces[&format!("{key}{suffix}")]));
                text += &if viscous {
                    format!("\n{key} {all} = {pressure} of pressure + {friction} of friction")
                } else {
                    format!(", {key} {all}")
                };
            }
            lines.push((name.to_owned(), text));
        }
        lines.extend(self.pass_lines());
        for (name, flow) in self.flows.iter().filter(|_| self.shows_flows) {
            let [pressure, temperature, mach] =
                ["total_pressure", "total_temperature", "mach"].map(|key| number(flow[key]));
            let (mass, way) = (number(flow["mass"].abs()), if flow["mass"] < 0.0 { "in" } else { "out" });
            let text = format!(
                "mass flow {mass} {way}, total pressure {pressure}, total temperature {temperature}, Mach {mach}"
            );
            lines.push((name.clone(), text));
        }
        if let Some(Reference { freestream: stream, dynamic_pressure, reynolds, .. }) =
            self.reference.as_ref().filter(|_| !self.walls.is_empty())
        {
            let reynolds = reynolds.map_or(String::new(), |value| format!(", Reynolds {}", number(value)));
            let [mach, angle, density, speed, pressure, q, length] = [
                stream.mach,
                stream.angle,
                stream.density,
                stream.speed,
                stream.pressure,
                *dynamic_pressure,
                stream.length,
            ]
            .map(number);
            let last = match stream.area {
                Some(area) => format!("area {}", number(area)),
                None => format!("moment about {}", point(stream.moment_center)),
            };
            let flight = stream
                .altitude
                .map_or(String::new(), |at| format!("altitude {} m, with all in SI units\n", number(at)));
            let text = format!(
                "{flight}Mach {mach} at {angle}°{reynolds}, density {density}, speed {speed}, pressure {pressure}\ndynamic pressure {q}, length {length}, {last}"
            );
            lines.push(("reference".to_owned(), text));
            lines.push(("signs".to_owned(), CONVENTIONS.replacen("it; ", "it;\n", 1)));
        }
        for (name, Norms { l1, l2, max }) in &self.errors {
            lines.push(("error".to_owned(), format!("{name}: mean {l1:.3e}, rms {l2:.3e}, largest {max:.3e}")));
        }
        lines
    }
}
