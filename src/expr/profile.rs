//! A value that is given as a table, and is linear between its rows.

use std::path::PathBuf;

/// The independent variable of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Along {
    X,
    Y,
    T,
    /// The rows are points (x, y) in order along a polyline, and the nearest point on it gives the value.
    Path,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    pub path: PathBuf,
    pub along: Along,
    /// Two or more rows of two coordinates and a value. Except on a path, the first rises and the second is 0.
    pub rows: Vec<[f64; 3]>,
}

impl Profile {
    /// The value at the nearest place in the table, and how far off that is.
    pub fn nearest(&self, [x, y]: [f64; 2], time: f64) -> (f64, f64) {
        let [x, y] = [[x, 0.0], [y, 0.0], [time, 0.0], [x, y]][self.along as usize];
        let between = |pair: &[[f64; 3]]| {
            let (from, [dx, dy, rise]) = (pair[0], std::array::from_fn(|k| pair[1][k] - pair[0][k]));
            let fraction = (((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
            (from[2] + fraction * rise, (from[0] + fraction * dx - x).hypot(from[1] + fraction * dy - y))
        };
        if self.along == Along::Path {
            return self.rows.windows(2).map(between).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        }
        let after = self.rows.partition_point(|row| row[0] < x).clamp(1, self.rows.len() - 1);
        between(&self.rows[after - 1..=after])
    }

    /// The table's extent, from its first row to its last.
    pub fn length(&self) -> f64 {
        if self.along != Along::Path {
            return self.rows[self.rows.len() - 1][0] - self.rows[0][0];
        }
        self.rows.windows(2).map(|pair| (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1])).sum()
    }
}
