//! Named columns of numbers.

use serde::{Deserialize, Deserializer, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Table {
    pub columns: Vec<String>,
    /// NaN stands for any value that is not finite.
    #[serde(deserialize_with = "rows_with_gaps")]
    pub rows: Vec<Vec<f64>>,
}

/// JSON has no NaN, so a checkpoint holds null in its place, or else the largest number.
fn rows_with_gaps<'de, D: Deserializer<'de>>(source: D) -> Result<Vec<Vec<f64>>, D::Error> {
    let value = |entry: Option<f64>| entry.filter(|&value| value != f64::MAX).unwrap_or(f64::NAN);
    let rows = Vec::<Vec<Option<f64>>>::deserialize(source)?;
    Ok(rows.into_iter().map(|row| row.into_iter().map(value).collect()).collect())
}

/// One row, with the name of each value.
pub type Row = Vec<(String, f64)>;

pub fn named<'a>(
    prefix: &'a str,
    values: impl IntoIterator<Item = (&'a str, f64)> + 'a,
) -> impl Iterator<Item = (String, f64)> + 'a {
    values
        .into_iter()
        .map(move |(name, value)| (if prefix.is_empty() { name.to_owned() } else { format!("{prefix}.{name}") }, value))
}

impl Table {
    pub fn push(&mut self, row: Row) {
        let (columns, values) =
            row.into_iter().map(|(name, value)| (name, if value.is_finite() { value } else { f64::NAN })).unzip();
        self.columns = columns;
        self.rows.push(values);
    }

    /// The values of a column, or an empty list if there is no such column.
    pub fn column(&self, name: &str) -> Vec<f64> {
        let index = self.columns.iter().position(|column| column == name);
        self.rows.iter().filter_map(|row| row.get(index?).copied()).collect()
    }

    /// The points of one column against another.
    pub fn curve(&self, x: &str, y: &str) -> Vec<[f64; 2]> {
        self.column(x).into_iter().zip(self.column(y)).map(Into::into).collect()
    }
}

impl FromIterator<Row> for Table {
    fn from_iter<I: IntoIterator<Item = Row>>(rows: I) -> Table {
        let mut table = Table::default();
        rows.into_iter().for_each(|row| table.push(row));
        table
    }
}
