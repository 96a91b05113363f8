//! A boundary's value from a column of a CSV file: `{ file = "inlet.csv", column = "u", along = "y" }`.

use super::field::Field;
use crate::error::{Error, Result};
use crate::expr::{Along, Profile};
use crate::mesh::{cross, distance, dot, sub};
use crate::sheet::{MAX_FILE, Sheet, UNITS};
use crate::text::{number, read_text};

/// A coordinate is constant but for rounding if its range is under this fraction of its own magnitude, or of the
/// other coordinate's range.
const ROUNDING: f64 = 1e-6;
/// A coordinate whose range is under this counts as constant, since no mesh is so small in any units.
const LEAST_RANGE: f64 = 1e-13;
/// Points lie on a straight line if none is further from it than this fraction of its length.
const STRAIGHT: f64 = 1e-3;
const AXES: [(&str, Along); 4] = [("x", Along::X), ("y", Along::Y), ("t", Along::T), ("time", Along::T)];

fn range(column: &[f64]) -> f64 {
    column.iter().copied().fold(f64::MIN, f64::max) - column.iter().copied().fold(f64::MAX, f64::min)
}

/// Drops the columns that vary only by rounding, unless that would leave none.
fn without_rounding(varying: Vec<(Along, Vec<f64>)>) -> Vec<(Along, Vec<f64>)> {
    let widest = varying.iter().filter(|axis| axis.0 != Along::T).map(|axis| range(&axis.1)).fold(0.0, f64::max);
    let is_real = |(along, column): &(Along, Vec<f64>)| {
        let least = if *along == Along::T { 0.0 } else { LEAST_RANGE.max(ROUNDING * widest) };
        range(column) > least.max(ROUNDING * column[0].abs())
    };
    if varying.iter().any(is_real) { varying.into_iter().filter(is_real).collect() } else { varying }
}

/// Puts the rows of a straight path in order along it. A curved path has no order but that of its rows.
fn sort_if_straight(rows: &mut [[f64; 3]]) {
    let place = |row: &[f64; 3]| [row[0], row[1]];
    let farthest =
        |from| rows.iter().map(place).max_by(|&a, &b| distance(a, from).total_cmp(&distance(b, from))).unwrap_or(from);
    let end = farthest(place(&rows[0]));
    let line = sub(end, farthest(end));
    let along = |row: &[f64; 3]| dot(sub(place(row), end), line);
    let is_straight = rows.iter().all(|row| cross(sub(place(row), end), line).abs() <= STRAIGHT * dot(line, line));
    let mut sorted = rows.to_vec();
    sorted.sort_by(|a, b| along(a).total_cmp(&along(b)));
    // The two faces of a thin wall run out and back through the same places, and so keep their order.
    if is_straight && sorted.windows(2).all(|pair| pair[0] == pair[1] || place(&pair[0]) != place(&pair[1])) {
        rows.copy_from_slice(&sorted);
    }
}

impl Sheet {
    /// The place of each row: by the column that is `asked` for, or else by those of x, y and t that vary.
    fn places(&self, asked: Option<Along>) -> Result<(Along, Vec<[f64; 2]>)> {
        let mut varying = Vec::new();
        for (name, along) in AXES.into_iter().filter(|axis| asked.is_none_or(|asked| asked == axis.1)) {
            let column = self.find(name).map(|_| self.column(name)).transpose()?.unwrap_or_default();
            varying.extend(column.iter().any(|&value| value != column[0]).then_some((along, column)));
        }
        match &without_rounding(varying)[..] {
            [(along, only)] => Ok((*along, only.iter().map(|&at| [at, 0.0]).collect())),
            [(Along::X, x), (Along::Y, y)] => Ok((Along::Path, x.iter().zip(y).map(|(&x, &y)| [x, y]).collect())),
            [] => Err(Error::input("nothing says where its rows apply")
                .help("it needs a line of names, and a column named x, y or t with at least two different values")
                .help(format!("its columns are: {}", self.names.join(", ")))
                .help(format!("a name has no unit in it, and {UNITS}"))),
            _ => Err(Error::input("its rows differ in both place and time")
                .help("choose one with along = \"x\", \"y\" or \"t\"")),
        }
    }

    fn profile(&self, column: &str, asked: Option<Along>) -> Result<(Along, Vec<[f64; 3]>)> {
        let (along, places) = self.places(asked)?;
        let mut rows: Vec<[f64; 3]> =
            places.iter().zip(self.column(column)?).map(|(&[x, y], value)| [x, y, value]).collect();
        match along {
            Along::Path => sort_if_straight(&mut rows),
            _ => rows.sort_by(|a, b| a[0].total_cmp(&b[0])),
        }
        rows.dedup();
        match rows.windows(2).find(|pair| pair[0][..2] == pair[1][..2]) {
            Some(pair) => {
                Err(Error::input(format!("two rows at {} have different values of {column}", number(pair[0][0])))
                    .help("for a step, move one of them a little"))
            }
            None => Ok((along, rows)),
        }
    }
}

/// Reads a profile. `column` is taken if the case names none, and `time` says whether the value may depend on t.
pub(super) fn read(field: &Field, column: &str, time: bool) -> Result<Profile> {
    let table = field.table(&["file", "column", "along"])?;
    let (file, column) = (table.require("file")?, table.read("column", Field::text)?.unwrap_or(column));
    let (path, asked) = (file.path()?, table.read("along", |field| field.choice(&AXES))?);
    let text = read_text(&path, MAX_FILE).map_err(|error| file.origin().locate(error))?;
    let read = Sheet::parse(&text).and_then(|sheet| sheet.profile(column, asked));
    let (along, rows) = read.map_err(|error| error.in_file(&path))?;
    if along == Along::T && !time {
        return Err(field.error("changes in time, which a steady run's boundary cannot"));
    }
    Ok(Profile { path, along, rows })
}
