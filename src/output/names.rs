//! The names of a run's files.

use crate::case::Spec;
use crate::case::boundary::NameIndex;
use crate::case::output::{Picture, SampleLine};
use crate::snapshot::checkpoint;
use std::collections::HashSet;

pub const SUMMARY: &str = "summary.json";
pub const REPORT: &str = "report.html";
pub const SOLUTION: &str = "solution.vtu";
pub const HISTORY: &str = "history.csv";
pub const PROBES: &str = "probes.csv";
pub const MESH: &str = "mesh.msh";
pub const SWEEP: &str = "sweep.csv";
pub const SERIES: &str = "solution.pvd";
pub const ANIMATION: &str = "animation.gif";
pub const SNAPSHOTS: &str = "snapshots";

/// The files that every run leaves.
pub const ALWAYS: [&str; 5] = [SUMMARY, REPORT, SOLUTION, HISTORY, checkpoint::FILE_NAME];

pub fn surfaces<'a>(walls: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    file_names(walls).iter().map(|name| format!("surface-{name}.csv")).collect()
}

pub fn lines(lines: &[SampleLine]) -> Vec<String> {
    file_names(lines.iter().map(|line| &line.name)).iter().map(|name| format!("line-{name}.csv")).collect()
}

pub fn pictures(pictures: &[Picture]) -> Vec<String> {
    file_names(pictures.iter().map(|picture| &picture.name)).iter().map(|name| format!("{name}.png")).collect()
}

pub fn snapshot(index: usize, extension: &str) -> String {
    format!("{SNAPSHOTS}/{index:05}.{extension}")
}

/// Every file that a run of a case writes on a mesh with these patches, if it takes so many snapshots in all.
pub fn of_run(spec: &Spec, patches: &[String], snapshots: usize) -> Vec<String> {
    let output = &spec.output;
    let solid = spec.boundaries.iter().filter(|boundary| boundary.kind().is_solid());
    let index = NameIndex::new(patches);
    let mut walls: Vec<usize> = solid.filter_map(|boundary| boundary.name.find(&index).ok()).collect();
    walls.sort_unstable();
    let optional = [
        (PROBES, !output.probes.is_empty()),
        (SERIES, snapshots > 0),
        (ANIMATION, snapshots > 1),
        (MESH, spec.adapt.passes > 0),
    ];
    (ALWAYS.into_iter().chain(optional.into_iter().filter(|file| file.1).map(|file| file.0)).map(str::to_owned))
        .chain(surfaces(walls.into_iter().map(|patch| &patches[patch])))
        .chain(lines(&output.lines))
        .chain(pictures(&output.pictures))
        .chain((0..snapshots).flat_map(|index| ["vtu", "png"].map(|extension| snapshot(index, extension))))
        .collect()
}

/// Names as parts of file names: with no path in them, valid on every system, and all different.
pub fn file_names<'a>(names: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    let mut taken = HashSet::new();
    let tidy = |name: &String| {
        let safe = |(index, c): (usize, char)| {
            if c.is_control() || r#"/\:*?"<>|"#.contains(c) || (index == 0 && c == '.') { '_' } else { c }
        };
        let base: String = name.char_indices().take_while(|&(index, _)| index < 160).map(safe).collect();
        let numbered = (1..).map(|count| if count == 1 { base.clone() } else { format!("{base}-{count}") });
        numbered.into_iter().find(|candidate| taken.insert(candidate.to_lowercase())).unwrap_or_default()
    };
    names.into_iter().map(tidy).collect()
}
