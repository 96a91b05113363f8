//! The table and the report of a sweep.

use super::comparison::{self, Finished};
use super::draw::COLOURS;
use super::draw::chart::Series;
use super::folder::Folder;
use super::{digits, heading, names, page};
use crate::error::{Error, Result};
use crate::sweep::Sweep;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

/// What became of each run so far, in the sweep's order.
pub type Outcomes = [Result<Finished>];

fn write_table(sweep: &Sweep, outcomes: &Outcomes, folders: &[String], out: &mut dyn Write) -> io::Result<()> {
    let numbers = |run: &Finished| {
        let bars = run.error_bars.iter().map(|(name, &bar)| (format!("{name}_error"), bar));
        let counts =
            [("steps", run.steps as f64), ("cells", run.cells as f64)].map(|(name, count)| (name.to_owned(), count));
        run.loads().into_iter().chain(bars).chain(counts).collect::<BTreeMap<_, _>>()
    };
    let columns: BTreeSet<String> = outcomes.iter().flatten().flat_map(|run| numbers(run).into_keys()).collect();
    let mut writer = csv::Writer::from_writer(out);
    let keys = sweep.variations.iter().map(|variation| &*variation.key);
    writer.write_record(
        keys.chain(["status"]).chain(columns.iter().map(|name| &**name)).chain(["folder"]).map(heading),
    )?;
    for (index, outcome) in outcomes.iter().enumerate() {
        let (status, found) = outcome.as_ref().map_or(("failed", BTreeMap::new()), |run| (&run.status, numbers(run)));
        let texts = sweep.settings(index).into_iter().map(|(_, value)| value).chain([status]).map(str::to_owned);
        let values = columns.iter().map(|name| found.get(name).map(digits).unwrap_or_default());
        writer.write_record(texts.chain(values).chain([heading(&folders[index])]))?;
    }
    writer.flush()
}

/// Whether `folder` has a sweep's table, and every run in that is one of `folders`.
pub fn has_table_of(folder: &Folder, folders: &[String]) -> bool {
    let own: BTreeSet<String> = folders.iter().map(|name| heading(name)).collect();
    let is_own = |row: csv::StringRecord| row.iter().next_back().is_some_and(|name| own.contains(name));
    csv::Reader::from_path(folder.path.join(names::SWEEP))
        .is_ok_and(|table| table.into_records().all(|row| row.is_ok_and(is_own)))
}

/// Charts of each main load against the first key, with a curve for each setting of the others, then the drag polar.
fn charts(sweep: &Sweep, outcomes: &Outcomes) -> Result<String> {
    let runs = || outcomes.iter().enumerate().filter_map(|(index, run)| Some((index, run.as_ref().ok()?)));
    let first = &sweep.variations[0];
    let numbers: Option<Vec<f64>> = first.values.iter().map(|value| value.parse().ok()).collect();
    let is_one_curve = sweep.points.len() == first.values.len();
    let chart = |x: &str, y: &str, label: &str| {
        let mut series: Vec<Series> = Vec::new();
        for (index, run) in runs() {
            let (mut loads, place) = (run.loads(), sweep.points[index][0]);
            loads.insert(first.key.clone(), numbers.as_ref().map_or(place as f64 + 1.0, |numbers| numbers[place]));
            let name = if is_one_curve { String::new() } else { sweep.label(index, 1) };
            if series.last().is_none_or(|last| last.label != name) {
                series.push(Series { marks: true, ..Series::line(&name, Vec::new()) });
            }
            let point = loads.get(x).zip(loads.get(y)).map(|(&x, &y)| [x, y]);
            series.last_mut().into_iter().for_each(|last| last.points.extend(point));
        }
        page::chart(&if x == "cd" { "polar".to_owned() } else { y.replace('_', " ") }, [label, y], [false; 2], series)
    };
    let label = if numbers.is_some() { first.key.clone() } else { format!("place in the list of {}", first.key) };
    let loads = comparison::main_loads(&outcomes.iter().flatten().collect::<Vec<_>>());
    let polar = if loads.iter().any(|name| name == "cl") { chart("cd", "cl", "cd")? } else { String::new() };
    Ok(loads.iter().map(|name| chart(&first.key, name, &label)).collect::<Result<String>>()? + &polar)
}

/// Writes the sweep's table and report. `folders` are the runs' own folders, within `folder`.
pub fn write(folder: &Folder, name: &str, sweep: &Sweep, outcomes: &Outcomes, folders: &[String]) -> Result<()> {
    folder.write(names::SWEEP, |out| write_table(sweep, outcomes, folders, out))?;
    let runs: Vec<&Finished> = outcomes.iter().flatten().collect();
    let fault = |(index, outcome): (usize, &Result<Finished>)| {
        let text = outcome.as_ref().err().map(Error::to_string)?;
        Some(format!("<pre class=\"fault\">{}</pre>\n", page::escape(&format!("{}: {text}", sweep.label(index, 0)))))
    };
    // No more curves are drawn than there are colours, so they are spread from the first run to the last.
    let shown = runs.len().min(COLOURS.len());
    let few: Vec<&Finished> = (0..shown).map(|k| runs[k * (runs.len() - 1) / (shown - 1).max(1)]).collect();
    let body = [
        outcomes.iter().enumerate().filter_map(fault).collect(),
        comparison::warnings(&runs),
        page::section("Loads", "grid", &page::grid(&comparison::table(&runs))),
        page::section("Trends", "charts", &charts(sweep, outcomes)?),
        comparison::curves(&few, &[], None, None)?,
    ];
    folder.write(names::REPORT, |out| out.write_all(page::whole(name, &body.concat()).as_bytes()))
}
