//! Result files, all made from a snapshot. `docs/results.md` is the reference.

pub mod comparison;
pub mod draw;
pub mod folder;
pub mod gmsh;
pub mod lock;
pub mod manifest;
pub mod names;
mod page;
mod report;
pub mod series;
pub mod summary;
pub mod sweep;
mod vtu;
pub mod writer;

use crate::case::output::{Picture, SampleLine};
use crate::error::Result;
use crate::snapshot::Snapshot;
use crate::snapshot::loads::Wall;
use crate::snapshot::table::Table;
use folder::Folder;
use rayon::prelude::*;
use std::io::{self, Write};
use summary::Summary;

/// All that a run leaves besides its checkpoint.
pub struct Results<'a> {
    pub snapshot: &'a Snapshot,
    pub walls: &'a [Wall],
    pub lines: &'a [SampleLine],
    pub summary: &'a Summary,
}

impl Results<'_> {
    /// Writes every result file. The summary comes last, so that a script which waits for it finds the rest.
    pub fn write(&self, folder: &Folder) -> Result<()> {
        let snapshot = self.snapshot;
        folder.write(names::SOLUTION, |out| vtu::write(snapshot, out))?;
        write_histories(folder, &snapshot.run_state.history, &snapshot.run_state.probes)?;
        for (wall, name) in self.walls.iter().zip(names::surfaces(self.walls.iter().map(|wall| &wall.name))) {
            folder.write(&name, |out| write_csv(&wall.table(), out))?;
        }
        for (line, name) in self.lines.iter().zip(names::lines(self.lines)) {
            folder.write(&name, |out| write_csv(&snapshot.line(line.ends, line.points), out))?;
        }
        let pictures = write_pictures(folder, snapshot, &snapshot.about.pictures)?;
        series::finish(folder, snapshot)?;
        let page = report::page(snapshot, self.walls, self.lines, self.summary, &pictures)?;
        folder.write(names::REPORT, |out| out.write_all(page.as_bytes()))?;
        write_summary(folder, self.summary)
    }
}

pub fn write_summary(folder: &Folder, summary: &Summary) -> Result<()> {
    folder.write(names::SUMMARY, |out| writeln!(out, "{}", serde_json::to_string_pretty(summary)?))
}

/// Draws and writes the pictures, and returns each one's file name and content.
pub fn write_pictures(folder: &Folder, snapshot: &Snapshot, pictures: &[Picture]) -> Result<Vec<(String, Vec<u8>)>> {
    let draw = |(picture, name): (_, String)| {
        let png = draw::png(&draw::field::picture(snapshot, picture)?)?;
        folder.write(&name, |out| out.write_all(&png))?;
        Ok((name, png))
    };
    pictures.par_iter().zip(names::pictures(pictures)).map(draw).collect()
}

pub fn write_histories(folder: &Folder, history: &Table, probes: &Table) -> Result<()> {
    folder.write(names::HISTORY, |out| write_csv(history, out))?;
    if probes.columns.len() > 2 { folder.write(names::PROBES, |out| write_csv(probes, out)) } else { Ok(()) }
}

/// A CSV heading, with an apostrophe before it if it starts like a formula, which a spreadsheet would run.
fn heading(name: &str) -> String {
    if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{name}") } else { name.to_owned() }
}

/// A number as CSV text, with every digit. Adding zero turns -0 into 0.
fn digits(value: &f64) -> String {
    if *value == 0.0 || (1e-4..1e15).contains(&value.abs()) { (value + 0.0).to_string() } else { format!("{value:e}") }
}

fn write_csv(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(table.columns.iter().map(|name| heading(name)))?;
    table.rows.iter().try_for_each(|row| writer.write_record(row.iter().map(digits)))?;
    writer.flush()
}
