//! `report.html`: one page that needs no other file, and runs no script.

use super::draw::chart::{Chart, Series};
use super::summary::Summary;
use crate::case::output::SampleLine;
use crate::error::Result;
use crate::snapshot::Snapshot;
use crate::snapshot::loads::Wall;
use crate::snapshot::table::Table;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;

const STYLE: &str = "body{font:15px/1.5 system-ui,sans-serif;max-width:72rem;margin:2rem auto;padding:0 1rem;color:#1c1c1c;background:#fff}\
    h2{border-bottom:1px solid #ccc;margin-top:2rem}th{text-align:left;vertical-align:top;padding-right:1.5rem}td{white-space:pre-line}\
    .gallery{display:flex;flex-wrap:wrap;gap:1rem;align-items:flex-start}.gallery img{max-width:100%;max-height:36rem}.charts img{width:35rem}\
    pre{background:#f5f5f5;padding:1rem;overflow-x:auto}.fault{background:#fde8e8}.warning{background:#fff4d6;padding:.6rem 1rem}";

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

fn image(kind: &str, bytes: &[u8], description: &str) -> String {
    format!(
        "<img alt=\"{}\" src=\"data:image/{kind};base64,{}\">\n",
        escape(description),
        BASE64_STANDARD.encode(bytes)
    )
}

/// A chart of some columns, unless they are absent or all zero.
fn chart(table: &Table, title: &str, x: &str, columns: &[(String, &str)], logarithmic: bool) -> Result<String> {
    let series = columns.iter().map(|(column, label)| Series::line(label, table.curve(x, column)));
    let series: Vec<Series> = series.filter(|series| series.points.iter().any(|point| point[1] != 0.0)).collect();
    if series.is_empty() {
        return Ok(String::new());
    }
    let x_label = if x == "arc" { "distance along the wall" } else { x };
    let chart = Chart {
        title: title.to_owned(),
        labels: [x_label.to_owned(), String::new()],
        logarithmic: [false, logarithmic],
        series,
    };
    Ok(image("svg+xml", chart.svg()?.as_bytes(), title))
}

fn section(title: &str, class: &str, content: &str) -> String {
    if content.is_empty() {
        String::new()
    } else {
        format!("<h2>{}</h2>\n<div class=\"gallery {class}\">\n{content}</div>\n", escape(title))
    }
}

pub fn page(
    snapshot: &Snapshot,
    walls: &[Wall],
    lines: &[SampleLine],
    summary: &Summary,
    pictures: &[(String, Vec<u8>)],
) -> Result<String> {
    let (name, history) = (escape(&snapshot.about.name), &snapshot.run_state.history);
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{name}: cgks report</title>\n<style>{STYLE}</style>\n</head>\n<body>\n<h1>{name}</h1>\n"
    );
    page.extend(summary.message.iter().map(|message| format!("<pre class=\"fault\">{}</pre>\n", escape(message))));
    page.extend(summary.warnings.iter().map(|text| format!("<p class=\"warning\">Warning: {}</p>\n", escape(text))));
    let walls = walls.iter().filter(|wall| !wall.is_symmetry);
    let setup = [
        (
            "device".to_owned(),
            format!("{}, in {}; cgks {}", summary.machine.device, summary.machine.precision, env!("CARGO_PKG_VERSION")),
        ),
        ("mesh".to_owned(), format!("{} triangles", snapshot.mesh.cells.len())),
    ];
    let rows = setup
        .into_iter()
        .chain(summary.lines(snapshot))
        .map(|(label, text)| format!("<tr><th>{}</th><td>{}</td></tr>\n", escape(&label), escape(&text)));
    page += &format!("<table>\n{}</table>\n", rows.collect::<String>());
    page += &section("Flow", "", &pictures.iter().map(|(name, png)| image("png", png, name)).collect::<String>());

    let clock = if snapshot.about.steady { "step" } else { "time" };
    let columns = |prefix: &str, names: &[&'static str]| -> Vec<(String, &str)> {
        names.iter().map(|name| (format!("{prefix}{name}"), *name)).collect()
    };
    let mut charts = chart(history, "residuals", clock, &columns("residual_", &["density", "momentum"]), true)?;
    for wall in walls.clone() {
        let names = if wall.coefficients().is_some() { ["cl", "cd"] } else { ["force_x", "force_y"] };
        charts += &chart(
            history,
            &format!("force on {}", wall.name),
            clock,
            &columns(&format!("{}.", wall.name), &names),
            false,
        )?;
    }
    for probe in snapshot.run_state.probes.columns.iter().filter(|column| column.ends_with(".pressure")) {
        charts += &chart(&snapshot.run_state.probes, probe, clock, &[(probe.clone(), "")], false)?;
    }
    page += &section("History", "charts", &charts);

    let profiles = |table: &Table, x: &str, names: &[&str]| -> Result<String> {
        names.iter().map(|name| chart(table, &name.replace('_', " "), x, &[(name.to_string(), "")], false)).collect()
    };
    for wall in walls {
        let loads = ["pressure", "shear", "heat_flux", "y_plus"];
        let shown = if snapshot.about.fluid.gas.is_viscous() { &loads[..] } else { &loads[..1] };
        page += &section(&format!("Wall: {}", wall.name), "charts", &profiles(&wall.table(), "arc", shown)?);
    }
    for line in lines {
        let table = snapshot.line(line.ends, line.points);
        page += &section(
            &format!("Line: {}", line.name),
            "charts",
            &profiles(&table, "distance", &["density", "pressure", "velocity_x", "velocity_y"])?,
        );
    }
    Ok(page + &format!("<h2>Case</h2>\n<pre>{}</pre>\n</body>\n</html>\n", escape(&snapshot.about.case)))
}
