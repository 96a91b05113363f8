//! `report.html`: one run on one page.

use super::draw::chart::Series;
use super::page::{self, escape, image, section};
use super::summary::Summary;
use crate::case::output::SampleLine;
use crate::error::Result;
use crate::snapshot::Snapshot;
use crate::snapshot::loads::Wall;
use crate::snapshot::table::Table;
use crate::text::{number, significant};
use std::cmp::Reverse;

/// A chart takes some 26 kB, so a report draws only this many walls, probes and lines. The CSV files have them all.
const MOST_DRAWN: usize = 12;

/// A sentence for the report if only some of `count` things are drawn.
fn left_out(count: usize, which: &str) -> String {
    if count > MOST_DRAWN {
        format!("<p>Of {count} {which} {MOST_DRAWN} are drawn; the CSV files have them all.</p>\n")
    } else {
        String::new()
    }
}

/// A chart of some columns, unless they are absent or all zero.
fn chart(table: &Table, title: &str, x: &str, columns: &[(String, &str)], logarithmic: bool) -> Result<String> {
    let series = columns.iter().map(|(column, label)| Series::line(label, table.curve(x, column)));
    page::chart(title, [x, ""], [false, logarithmic], series.collect())
}

/// The loads of an adaptive run against its cells, as a table and as charts.
fn passes(summary: &Summary) -> Result<String> {
    let Some(last) = summary.passes.last() else { return Ok(String::new()) };
    let row = |start: [String; 2], value: &dyn Fn(&String) -> Option<String>| -> Vec<String> {
        start.into_iter().chain(last.loads.keys().map(|name| value(name).unwrap_or_default())).collect()
    };
    let mut rows = vec![row(["pass", "cells"].map(String::from), &|name| Some(name.replace('_', " ")))];
    for (index, pass) in summary.passes.iter().enumerate() {
        let label = format!("{index}{}", if pass.converged { "" } else { ", not settled" });
        rows.push(row([label, pass.cells.to_string()], &|name| pass.loads.get(name).copied().map(number)));
    }
    let bar = |name: &String| summary.error_bars.get(name).map(|&bar| format!("± {}", significant(bar, 2)));
    rows.push(row(["error bar", ""].map(String::from), &bar));
    let chart = |name: &String| {
        let points = summary.passes.iter().filter_map(|pass| Some([pass.cells as f64, *pass.loads.get(name)?]));
        let mut series = vec![Series { marks: true, ..Series::line("each pass", points.collect()) }];
        let ends = |bar: &f64| [-bar, *bar].map(|miss| [last.cells as f64, last.loads[name] + miss]).to_vec();
        series.extend(summary.error_bars.get(name).map(|bar| Series::line("error bar", ends(bar))));
        page::chart(&name.replace('_', " "), ["cells", ""], [true, false], series)
    };
    let charts: String = last.loads.keys().filter(|name| !name.contains('.')).map(chart).collect::<Result<_>>()?;
    Ok(section(
        "Mesh convergence",
        "charts",
        &format!("<div class=\"grid\" style=\"width:100%\">{}</div>{charts}", page::grid(&rows)),
    ))
}

pub fn page(
    snapshot: &Snapshot,
    walls: &[Wall],
    lines: &[SampleLine],
    summary: &Summary,
    pictures: &[(String, Vec<u8>)],
) -> Result<String> {
    let (history, mut page) = (&snapshot.run_state.history, String::new());
    page.extend(summary.message.iter().map(|message| format!("<pre class=\"fault\">{}</pre>\n", escape(message))));
    page.extend(summary.warnings.iter().map(|text| page::warning(text)));
    let mut walls: Vec<&Wall> = walls.iter().filter(|wall| !wall.is_symmetry).collect();
    let probes = snapshot.run_state.probes.columns.iter().filter(|column| column.ends_with(".pressure"));
    let omissions = [
        (walls.len(), "walls, the largest"),
        (probes.clone().count(), "probes, the first"),
        (lines.len(), "lines, the first"),
    ];
    if walls.len() > MOST_DRAWN {
        walls.sort_by_cached_key(|wall| Reverse(wall.points.iter().map(|point| point.area).sum::<f64>().to_bits()));
        walls.truncate(MOST_DRAWN);
    }
    let setup = [
        (
            "device".to_owned(),
            format!("{}, in {}; cgks {}", summary.machine.device, summary.machine.precision, env!("CARGO_PKG_VERSION")),
        ),
        ("mesh".to_owned(), format!("{} triangles", snapshot.mesh.cells.len())),
    ];
    let rows = setup
        .into_iter()
        .chain(summary.lines(snapshot).into_iter().filter(|(label, _)| !label.starts_with("pass ")))
        .map(|(label, text)| format!("<tr><th>{}</th><td>{}</td></tr>\n", escape(&label), escape(&text)));
    page += &format!("<table>\n{}</table>\n", rows.collect::<String>());
    page += &passes(summary)?;
    page += &section("Flow", "", &pictures.iter().map(|(name, png)| image("png", png, name)).collect::<String>());

    let clock = if snapshot.about.steady { "step" } else { "time" };
    let columns = |prefix: &str, names: &[&'static str]| -> Vec<(String, &str)> {
        names.iter().map(|name| (format!("{prefix}{name}"), *name)).collect()
    };
    let mut charts = chart(history, "residuals", clock, &columns("residual_", &["density", "momentum"]), true)?;
    for wall in &walls {
        let names = if wall.coefficients().is_some() { ["cl", "cd"] } else { ["force_x", "force_y"] };
        charts += &chart(
            history,
            &format!("force on {}", wall.name),
            clock,
            &columns(&format!("{}.", wall.name), &names),
            false,
        )?;
    }
    for probe in probes.take(MOST_DRAWN) {
        charts += &chart(&snapshot.run_state.probes, probe, clock, &[(probe.clone(), "")], false)?;
    }
    page.extend(omissions.map(|(count, which)| left_out(count, which)));
    page += &section("History", "charts", &charts);

    let profiles = |table: &Table, x: &str, names: &[&str]| -> Result<String> {
        names.iter().map(|name| chart(table, &name.replace('_', " "), x, &[(name.to_string(), "")], false)).collect()
    };
    for wall in walls {
        let loads = ["pressure", "shear", "heat_flux", "y_plus"];
        let shown = if snapshot.about.fluid.gas.is_viscous() { &loads[..] } else { &loads[..1] };
        let table = wall.table();
        let mut charts = profiles(&table, "arc", shown)?;
        if page::is_aerofoil(&table.curve("x", "y")) {
            charts = page::pressure_chart(vec![Series::line("", table.curve("x", "cp"))])? + &charts;
        }
        page += &section(&format!("Wall: {}", wall.name), "charts", &charts);
    }
    for line in lines.iter().take(MOST_DRAWN) {
        let table = snapshot.line(line.ends, line.points);
        page += &section(
            &format!("Line: {}", line.name),
            "charts",
            &profiles(&table, "distance", &["density", "pressure", "velocity_x", "velocity_y"])?,
        );
    }
    page += &format!("<h2>Case</h2>\n<pre>{}</pre>\n", escape(&snapshot.about.case));
    Ok(page::whole(&snapshot.about.name, &page))
}
