//! Printing that does not panic on a closed pipe.

use std::io::Write;

macro_rules! say {
    ($($argument:tt)*) => {{
        use std::io::Write;
        _ = writeln!(std::io::stdout(), $($argument)*);
    }};
}

/// Warnings go where errors do, so that they are seen even when the output is quiet or piped.
pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|text| _ = writeln!(std::io::stderr(), "warning: {text}"));
}

/// Prints a table with its columns lined up.
pub fn print_table(rows: &[Vec<String>]) {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    for row in rows {
        let cells: Vec<String> =
            row.iter().enumerate().map(|(column, cell)| format!("{cell:<0$}", width(column))).collect();
        say!("{}", cells.join("  ").trim_end());
    }
}
