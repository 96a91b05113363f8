//! A boundary's value from a column of a CSV file: `{ file = "inlet.csv", column = "u", along = "y" }`.

use super::field::Field;
use crate::error::{Error, Result};
use crate::expr::{Along, Profile};
use crate::sheet::{MAX_FILE, Sheet};
use crate::text::{number, read_text};

const AXES: [(&str, Along); 4] = [("x", Along::X), ("y", Along::Y), ("t", Along::T), ("time", Along::T)];

impl Sheet {
    /// The place of each row: by the column that is `asked` for, or else by those of x, y and t that vary.
    fn places(&self, asked: Option<Along>) -> Result<(Along, Vec<[f64; 2]>)> {
        let mut varying = Vec::new();
        for (name, along) in AXES.into_iter().filter(|axis| asked.is_none_or(|asked| asked == axis.1)) {
            let column = self.find(name).map(|_| self.column(name)).transpose()?.unwrap_or_default();
            varying.extend(column.iter().any(|&value| value != column[0]).then_some((along, column)));
        }
        match &varying[..] {
            [(along, only)] => Ok((*along, only.iter().map(|&at| [at, 0.0]).collect())),
            [(Along::X, x), (Along::Y, y)] => Ok((Along::Path, x.iter().zip(y).map(|(&x, &y)| [x, y]).collect())),
            [] => Err(Error::input("nothing says where its rows apply").help(
                "it needs a first line of names, and a column named x, y or t with at least two different values",
            )),
            _ => Err(Error::input("its rows differ in both place and time")
                .help("choose one with along = \"x\", \"y\" or \"t\"")),
        }
    }

    fn profile(&self, column: &str, asked: Option<Along>) -> Result<(Along, Vec<[f64; 3]>)> {
        let (along, places) = self.places(asked)?;
        let mut rows: Vec<[f64; 3]> =
            places.iter().zip(self.column(column)?).map(|(&[x, y], value)| [x, y, value]).collect();
        if along != Along::Path {
            rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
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

/// `column` is the one to take if the case names none, and `time` says whether the value may depend on t.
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
