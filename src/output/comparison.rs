//! Charts and tables that lay several runs and measurements over each other, from summaries and CSV files alone.

use super::draw::chart::Series;
use super::{names, page};
use crate::error::{Error, Result};
use crate::sheet::{MAX_FILE, Sheet};
use crate::snapshot::loads::Forces;
use crate::text::{number, read_text, significant};
use serde::Deserialize;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The coordinates that a wall's chart may have along its horizontal axis.
pub const PLACES: [&str; 3] = ["arc", "x", "y"];
/// The column names of each wall load: its dimensional value, then its coefficient.
const CURVES: [[&str; 2]; 4] = [["pressure", "cp"], ["shear", "cf"], ["heat_flux", "ch"], ["temperature"; 2]];
const LINE_CURVES: [&str; 6] = ["density", "pressure", "temperature", "velocity_x", "velocity_y", "mach"];

/// What a result folder says of its run.
#[derive(Deserialize)]
pub struct Finished {
    #[serde(skip)]
    pub label: String,
    #[serde(skip)]
    folder: PathBuf,
    pub status: String,
    pub steps: u64,
    pub cells: usize,
    #[serde(default)]
    pub warnings: Vec<String>,
    /// The loads of all walls together. A summary has null for a value that is not finite.
    total_forces: BTreeMap<String, Option<f64>>,
    forces: BTreeMap<String, serde::de::IgnoredAny>,
    walls: Option<Vec<String>>,
    #[serde(default)]
    flows: BTreeMap<String, BTreeMap<String, Option<f64>>>,
    #[serde(default)]
    pub error_bars: Forces,
}

pub struct Measurements {
    label: String,
    path: PathBuf,
    sheet: Sheet,
}

fn load(path: &Path) -> Result<Sheet> {
    Sheet::parse(&read_text(path, MAX_FILE)?).map_err(|error| error.in_file(path))
}

impl Finished {
    pub fn read(folder: &Path, label: &str) -> Result<Finished> {
        let path = folder.join(names::SUMMARY);
        let text =
            read_text(&path, MAX_FILE).map_err(|error| error.help("name the result folder of a run that has ended"))?;
        let read =
            serde_json::from_str(&text).map_err(|cause| Error::input(format!("this is no run's summary: {cause}")));
        Ok(Finished {
            label: label.to_owned(),
            folder: folder.to_owned(),
            ..read.map_err(|error| error.in_file(&path))?
        })
    }

    /// The loads of all walls together, and the mass flows through the boundaries.
    pub fn loads(&self) -> Forces {
        let flows = self.flows.iter().filter_map(|(name, flow)| Some((format!("{name}.mass"), (*flow.get("mass")?)?)));
        self.total_forces.iter().filter_map(|(name, value)| Some((name.clone(), (*value)?))).chain(flows).collect()
    }

    fn walls(&self) -> Vec<String> {
        self.walls.clone().unwrap_or_else(|| self.forces.keys().cloned().collect())
    }

    /// Whether the walls may have friction; without it, their heat is only rounding.
    /// Without a free stream the summary does not tell, and the answer is yes.
    fn has_friction(&self) -> bool {
        self.total_forces.get("cd_friction") != Some(&Some(0.0))
    }

    fn lines(&self) -> impl Iterator<Item = String> {
        let names = std::fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.file_name());
        names.filter_map(|name| Some(name.to_str()?.strip_prefix("line-")?.strip_suffix(".csv")?.to_owned()))
    }
}

impl Measurements {
    pub fn read(path: &Path) -> Result<Measurements> {
        let label = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Measurements { label, path: path.to_owned(), sheet: load(path)? })
    }

    fn has(&self, name: &str) -> bool {
        self.sheet.find(name).is_some()
    }

    /// The columns that make a curve on a wall or a line of these runs.
    fn drawn_columns(&self, runs: &[&Finished]) -> BTreeSet<usize> {
        let on_walls = runs.iter().any(|run| !run.walls().is_empty()).then_some([&PLACES[..], CURVES.as_flattened()]);
        let on_lines = runs.iter().any(|run| run.lines().next().is_some()).then_some([&["distance"][..], &LINE_CURVES]);
        let found = |names: &[&str]| names.iter().filter_map(|name| self.sheet.find(name)).collect::<Vec<_>>();
        let pairs = [on_walls, on_lines].into_iter().flatten().map(|axes| axes.map(found));
        pairs.filter(|axes| axes.iter().all(|columns| !columns.is_empty())).flatten().flatten().collect()
    }

    /// A sentence that names the columns which are not drawn, if there are any.
    pub fn left_out(&self, runs: &[&Finished]) -> Option<String> {
        let drawn = self.drawn_columns(runs);
        let others =
            self.sheet.names.iter().enumerate().filter(|(index, name)| !drawn.contains(index) && !name.is_empty());
        let names: Vec<String> = others.map(|(_, name)| format!("\"{name}\"")).collect();
        (!names.is_empty()).then(|| {
            format!("{}: left out {}, for which these runs have no curve", self.path.display(), names.join(", "))
        })
    }
}

/// The loads that are worth a column or a chart: coefficients if there are any, and none that is always zero.
pub fn main_loads(runs: &[&Finished]) -> Vec<String> {
    let all: Vec<Forces> = runs.iter().map(|run| run.loads()).collect();
    let is_there = |name: &&str| all.iter().any(|loads| loads.get(*name).is_some_and(|&value| value != 0.0));
    let is_viscous = runs.iter().any(|run| run.has_friction());
    let flows: BTreeSet<&str> =
        all.iter().flat_map(Forces::keys).filter(|name| name.ends_with(".mass")).map(|name| &**name).collect();
    let forces = if is_there(&"cd") {
        vec!["cl", "cd", "cm"]
    } else {
        [vec!["force_x", "force_y"], flows.into_iter().collect()].concat()
    };
    forces
        .into_iter()
        .chain(["heat", "peak_heat_flux"].into_iter().filter(|_| is_viscous))
        .filter(is_there)
        .map(str::to_owned)
        .collect()
}

/// The table of loads: a row of headings, then a row for each run.
pub fn table(runs: &[&Finished]) -> Vec<Vec<String>> {
    let names = main_loads(runs);
    let row = |run: &&Finished| {
        let loads = run.loads();
        let shown = |name: &String| {
            let bar = run.error_bars.get(name).map_or(String::new(), |&bar| format!(" ± {}", significant(bar, 2)));
            loads.get(name).map_or(String::new(), |&value| number(value) + &bar)
        };
        [run.label.clone(), run.status.clone(), run.cells.to_string()]
            .into_iter()
            .chain(names.iter().map(shown))
            .collect()
    };
    let headings = ["run", "status", "cells"].map(String::from).into_iter().chain(names.iter().cloned()).collect();
    [headings].into_iter().chain(runs.iter().map(row)).collect()
}

pub fn warnings(runs: &[&Finished]) -> String {
    let all = runs.iter().flat_map(|run| run.warnings.iter().map(|text| format!("{}: {text}", run.label)));
    all.map(|text| page::warning(&text)).collect()
}

/// Curves of the same file in each run that has it.
struct Overlay<'a> {
    sheets: Vec<(&'a str, Sheet)>,
    measurements: &'a [Measurements],
}

impl<'a> Overlay<'a> {
    fn new(
        runs: impl Iterator<Item = &'a Finished>,
        file: &str,
        measurements: &'a [Measurements],
    ) -> Result<Overlay<'a>> {
        let paths = runs.map(|run| (&*run.label, run.folder.join(file)));
        Ok(Overlay {
            sheets: paths.map(|(label, path)| Ok((label, load(&path)?))).collect::<Result<_>>()?,
            measurements,
        })
    }

    fn is_measured(&self, x: &str, y: &str) -> bool {
        self.measurements.iter().any(|file| file.has(x) && file.has(y))
    }

    fn series(&self, x: &str, y: &str) -> Result<Vec<Series>> {
        let computed = self.sheets.iter().filter(|(_, sheet)| sheet.find(y).is_some());
        let computed = computed.map(|(label, sheet)| Ok(Series::line(label, sheet.curve(x, y)?)));
        let marks = |file: &Measurements| match file.sheet.curve(x, y).map_err(|error| error.in_file(&file.path))? {
            points if points.is_empty() => {
                Err(Error::input(format!("no row has both {x} and {y}")).in_file(&file.path))
            }
            points => Ok(Series::marks(&file.label, points)),
        };
        computed.chain(self.measurements.iter().filter(|file| file.has(x) && file.has(y)).map(marks)).collect()
    }

    fn chart(&self, x: &str, y: &str) -> Result<String> {
        page::chart(&y.replace('_', " "), [x, ""], [false; 2], self.series(x, y)?)
    }

    /// Charts of each wall load against `along`, or else in each form in which the load was measured.
    fn wall_charts(&self, along: Option<&str>) -> Result<String> {
        let Some((_, first)) = self.sheets.first() else { return Ok(String::new()) };
        let is_aerofoil = page::is_aerofoil(&first.curve("x", "y")?) && first.find("cp").is_some();
        let usual = along.unwrap_or(if is_aerofoil { "x" } else { "arc" });
        let mut charts = String::new();
        for forms in CURVES {
            let is_viscous = first.find("y_plus").is_some();
            let pairs = PLACES.into_iter().flat_map(|x| forms.map(|y| (x, y)));
            let mut shown: BTreeSet<_> = pairs.filter(|(x, y)| self.is_measured(x, y)).collect();
            if shown.is_empty() && (forms == CURVES[0] || is_viscous && forms != CURVES[3]) {
                shown.insert((usual, forms[usize::from(is_aerofoil)]));
            }
            for (x, y) in shown {
                charts += &if (x, y) == ("x", "cp") && is_aerofoil {
                    page::pressure_chart(self.series(x, y)?)?
                } else {
                    self.chart(x, y)?
                };
            }
        }
        Ok(charts)
    }
}

/// A section for each wall and each line of the runs. Measurements go on every wall, unless one is named.
pub fn curves(
    runs: &[&Finished],
    measurements: &[Measurements],
    along: Option<&str>,
    wall: Option<&str>,
) -> Result<String> {
    let walls: BTreeSet<String> = runs.iter().flat_map(|run| run.walls()).collect();
    let lines: BTreeSet<String> = runs.iter().flat_map(|run| run.lines()).collect();
    if let Some(name) = wall.filter(|name| !walls.contains(*name)) {
        let known: Vec<&str> = walls.iter().map(String::as_str).collect();
        return Err(Error::input(format!("no run has a wall \"{name}\"")).help(crate::error::choices(name, &known)));
    }
    for file in measurements {
        if file.drawn_columns(runs).is_empty() {
            return Err(Error::input("none of its columns matches a curve of these runs")
                .in_file(&file.path)
                .help(format!("its columns are: {}", file.sheet.names.join(", ")))
                .help("for a wall it needs x, y or arc, and pressure, cp, shear, cf, heat_flux, ch or temperature")
                .help("for a line it needs distance, and a field such as density"));
        }
    }
    let mut sections = String::new();
    for name in &walls {
        let measured = if wall.is_none_or(|wall| wall == name) { measurements } else { &[] };
        let overlay = Overlay::new(
            runs.iter().copied().filter(|run| run.walls().contains(name)),
            &names::surfaces([name])[0],
            measured,
        )?;
        sections += &page::section(&format!("Wall: {name}"), "charts", &overlay.wall_charts(along)?);
    }
    for name in &lines {
        let overlay = Overlay::new(
            runs.iter().copied().filter(|run| run.lines().any(|own| own == *name)),
            &format!("line-{name}.csv"),
            measurements,
        )?;
        let charts: String = LINE_CURVES.iter().map(|field| overlay.chart("distance", field)).collect::<Result<_>>()?;
        sections += &page::section(&format!("Line: {name}"), "charts", &charts);
    }
    Ok(sections)
}

pub fn report(runs: &[&Finished], curves: &str) -> String {
    page::whole("Comparison", &(warnings(runs) + &page::section("Loads", "grid", &page::grid(&table(runs))) + curves))
}
