//! A CSV file whose first line names its columns.

use crate::error::{Error, Result, choices};
use crate::text::{excerpt, parse_real};

pub const MAX_FILE: u64 = 16 << 20;

/// A CSV file's text, by rows. Each row comes with its line number.
pub struct Sheet {
    pub names: Vec<String>,
    rows: Vec<(u64, csv::StringRecord)>,
}

impl Sheet {
    pub fn parse(text: &str) -> Result<Sheet> {
        let heading = text.lines().find(|line| !line.starts_with('#') && !line.trim().is_empty()).unwrap_or_default();
        let delimiter =
            [b'\t', b';'].into_iter().find(|mark| heading.as_bytes().contains(mark) && !heading.contains(','));
        // Where a comma parts no columns, it is the decimal mark.
        let text = if delimiter == Some(b';') { text.replace(',', ".") } else { text.to_owned() };
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(delimiter.unwrap_or(b','));
        let mut reader = builder.trim(csv::Trim::All).comment(Some(b'#')).flexible(true).from_reader(text.as_bytes());
        let names = reader.headers().map_err(Error::input)?.iter().map(str::to_owned).collect();
        let numbered = |row: csv::StringRecord| (row.position().map_or(0, csv::Position::line), row);
        let rows = reader.records().map(|row| row.map(numbered).map_err(Error::input)).collect::<Result<_>>()?;
        Ok(Sheet { names, rows })
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        let exact = self.names.iter().position(|own| own == name);
        // T is a temperature, and t a time.
        exact.or_else(|| {
            self.names.iter().position(|own| own.eq_ignore_ascii_case(name)).filter(|_| !["t", "T"].contains(&name))
        })
    }

    pub fn column(&self, name: &str) -> Result<Vec<f64>> {
        let index = self.find(name).ok_or_else(|| {
            let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
            Error::input(format!("there is no column \"{name}\""))
                .help(choices(name, &names))
                .help("the first line must name the columns, with commas between them; the key `column` picks one")
        })?;
        let value = |(line, row): &(u64, csv::StringRecord)| {
            let word = row.get(index).unwrap_or_default();
            parse_real(word).filter(|value| value.abs() < 1e30).ok_or_else(|| {
                Error::input(format!(
                    "line {line} has \"{}\" for {name}, which is not a number",
                    excerpt(word.as_bytes())
                ))
            })
        };
        self.rows.iter().map(value).collect()
    }

    /// The points of one column against another, but for rows in which either is blank.
    pub fn curve(&self, x: &str, y: &str) -> Result<Vec<[f64; 2]>> {
        let is_filled = |(_, row): &&(u64, csv::StringRecord)| {
            [x, y].iter().all(|name| {
                self.find(name).is_none_or(|index| row.get(index).is_some_and(|word| !word.is_empty() && word != "NaN"))
            })
        };
        let filled = Sheet { names: self.names.clone(), rows: self.rows.iter().filter(is_filled).cloned().collect() };
        Ok(filled.column(x)?.into_iter().zip(filled.column(y)?).map(Into::into).collect())
    }
}
