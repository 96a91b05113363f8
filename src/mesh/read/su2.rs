//! SU2's native text format, with one zone.

use super::builder::{Builder, Shape, three_dimensional};
use super::cursor::{Cursor, find};
use crate::error::{Error, Result};
use crate::mesh::RawMesh;
use crate::text::{excerpt, number, parse_real};

/// The next line that is not a comment.
fn line<'a>(cursor: &mut Cursor<'a>) -> Option<&'a [u8]> {
    std::iter::from_fn(|| cursor.line()).find(|line| !line.starts_with(b"%") && !line.starts_with(b"#"))
}

/// The numbers that start the next line, of which there must be `least` or more.
fn numbers<T>(cursor: &mut Cursor, least: usize, what: &str, parse: impl Fn(&str) -> Option<T>) -> Result<Vec<T>> {
    let text = line(cursor)
        .ok_or_else(|| cursor.error("the file ends too soon").help("it was cut short: save or copy it again"))?;
    let values: Vec<T> = String::from_utf8_lossy(text).split_whitespace().map_while(parse).collect();
    if values.len() < least {
        return Err(cursor.error(format!("expected {what}, found \"{}\"", excerpt(text))));
    }
    Ok(values)
}

/// The number of elements that the file promises.
pub fn count_elements(bytes: &[u8]) -> Option<usize> {
    let mut cursor = Cursor::new(bytes);
    cursor.at = find(bytes, b"NELEM=")? + b"NELEM=".len();
    cursor.count("elements").ok()
}

pub fn parse(bytes: &[u8]) -> Result<RawMesh> {
    let (mut cursor, mut builder) = (Cursor::new(bytes), Builder::default());
    // Elements may come before their points, so their places are noted, and they are read afterwards.
    let mut runs = Vec::new();
    let mut marker = None;
    while let Some(text) = line(&mut cursor) {
        let text = String::from_utf8_lossy(text);
        let (key, value) = text.split_once('=').ok_or_else(|| {
            let is_data = text.split_whitespace().next().and_then(parse_real).is_some();
            cursor.error(format!("expected a keyword, found \"{}\"", excerpt(text.as_bytes()))).help(match is_data {
                true => "the count above is wrong",
                false => "a keyword is followed by =, and a comment starts with % or #",
            })
        })?;
        let whole_number = || {
            let number = value.split_whitespace().next().and_then(|word| word.parse::<i64>().ok());
            number.ok_or_else(|| cursor.error(format!("{} needs a whole number", key.trim())))
        };
        match key.trim() {
            "NDIME" if whole_number()? != 2 => return Err(three_dimensional().help(cursor.error("NDIME is not 2"))),
            "NZONE" if whole_number()? != 1 => return Err(cursor.error("meshes of several zones are not supported")),
            "NPOIN" => {
                for index in 0..cursor.bounded(whole_number()?, "points")? {
                    let xy: Vec<f64> = numbers(&mut cursor, 2, "a point", parse_real)?;
                    builder.node(index as i64, [xy[0], xy[1], 0.0]).map_err(|why| cursor.error(why))?;
                }
            }
            "MARKER_TAG" => marker = Some(builder.raw.group(value.trim())),
            key @ ("NELEM" | "MARKER_ELEMS") => {
                let count = cursor.bounded(whole_number()?, "elements")?;
                runs.push((cursor, count, marker.filter(|_| key == "MARKER_ELEMS")));
                (0..count).map_while(|_| line(&mut cursor)).for_each(drop);
            }
            "AOA_OFFSET" => {
                let degrees = value.split_whitespace().next().and_then(parse_real);
                let degrees = degrees.ok_or_else(|| cursor.error("AOA_OFFSET needs a number"))?;
                builder.raw.warnings.extend((degrees != 0.0).then(|| {
                    format!(
                        "the mesh file has AOA_OFFSET = {}, which SU2 adds to the angle of attack and cgks does not; \
                         for SU2's flow, add it to freestream.angle, and remove that line from the file",
                        number(degrees)
                    )
                }));
            }
            "NPERIODIC" | "FFD_NBOX" => break,
            _ => {}
        }
    }
    if !builder.has_nodes() {
        return Err(Error::input("the file has no points (NPOIN)"));
    }
    for (mut cursor, count, group) in runs {
        for _ in 0..count {
            let fields: Vec<i64> = numbers(&mut cursor, 1, "an element", |word| word.parse().ok())?;
            let shape = match fields[0] {
                3 => Shape::Line,
                5 => Shape::Triangle,
                9 => Shape::Quadrilateral,
                code => {
                    return Err(cursor
                        .error(format!("element type {code} is not a line (3), triangle (5) or quadrilateral (9)")));
                }
            };
            let nodes =
                fields.get(1..shape as usize + 2).ok_or_else(|| cursor.error("this element has too few points"))?;
            builder.element(shape, nodes, group, 0).map_err(|why| cursor.error(why))?;
        }
    }
    builder.finish()
}
