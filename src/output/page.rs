//! The parts of an HTML page that needs no other file, and runs no script.

use super::draw::chart::{Chart, Series};
use crate::error::Result;
use crate::mesh::{bounds, distance};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;

const STYLE: &str = "body{font:15px/1.5 system-ui,sans-serif;max-width:72rem;margin:2rem auto;padding:0 1rem;color:#1c1c1c;background:#fff}\
    h2{border-bottom:1px solid #ccc;margin-top:2rem}th{text-align:left;vertical-align:top;padding-right:1.5rem}td{white-space:pre-line}\
    .gallery{display:flex;flex-wrap:wrap;gap:1rem;align-items:flex-start}.gallery img{max-width:100%;max-height:29rem}.charts img{width:35rem}\
    .grid{overflow-x:auto}.grid th,.grid td{text-align:right;padding:.1rem 0 .1rem 1.5rem;white-space:nowrap}\
    pre{background:#f5f5f5;padding:1rem;overflow-x:auto}.fault{background:#fde8e8}.warning{background:#fff4d6;padding:.6rem 1rem}";

pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

pub fn image(kind: &str, bytes: &[u8], description: &str) -> String {
    format!(
        "<img alt=\"{}\" src=\"data:image/{kind};base64,{}\">\n",
        escape(description),
        BASE64_STANDARD.encode(bytes)
    )
}

pub fn section(title: &str, class: &str, content: &str) -> String {
    if content.is_empty() {
        String::new()
    } else {
        format!("<h2>{}</h2>\n<div class=\"gallery {class}\">\n{content}</div>\n", escape(title))
    }
}

/// A chart as an inline image, or an empty string if every series is empty or zero.
pub fn chart(title: &str, labels: [&str; 2], logarithmic: [bool; 2], mut series: Vec<Series>) -> Result<String> {
    series.retain(|series| series.points.iter().any(|point| point[1] != 0.0));
    if series.is_empty() {
        return Ok(String::new());
    }
    let labels = labels.map(|label| if label == "arc" { "distance along the wall" } else { label }.to_owned());
    Ok(image("svg+xml", Chart { title: title.to_owned(), labels, logarithmic, series }.svg()?.as_bytes(), title))
}

/// An HTML table, whose first row holds the headings.
pub fn grid(rows: &[Vec<String>]) -> String {
    let row = |(index, cells): (usize, &Vec<String>)| {
        let tag = if index == 0 { "th" } else { "td" };
        format!(
            "<tr>{}</tr>\n",
            cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect::<String>()
        )
    };
    format!("<table>\n{}</table>\n", rows.iter().enumerate().map(row).collect::<String>())
}

pub fn warning(text: &str) -> String {
    format!("<p class=\"warning\">Warning: {}</p>\n", escape(text))
}

pub fn whole(name: &str, body: &str) -> String {
    let name = escape(name);
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{name}: cgks report</title>\n<style>{STYLE}</style>\n</head>\n<body>\n<h1>{name}</h1>\n{body}</body>\n</html>\n"
    )
}

/// Whether a wall's points, in order, close round a body that is slender along x.
pub fn is_aerofoil(points: &[[f64; 2]]) -> bool {
    let ([low, high], Some((&first, &last))) = (bounds(points.iter().copied()), points.first().zip(points.last()))
    else {
        return false;
    };
    high[0] - low[0] > (2.0 * (high[1] - low[1])).max(10.0 * distance(first, last))
}

/// A chart of -cp against x, so that suction is drawn upward, as is the custom.
pub fn pressure_chart(mut series: Vec<Series>) -> Result<String> {
    series.iter_mut().flat_map(|series| &mut series.points).for_each(|point| point[1] = -point[1]);
    chart("pressure coefficient", ["x", "-cp"], [false; 2], series)
}
