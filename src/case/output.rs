//! `[output]`: what to record, and which pictures to draw.

use super::field::{Field, Table};
use super::numerics::Time;
use crate::error::{Origin, Result};
use crate::mesh::Point;
use serde::{Deserialize, Serialize};

const MAX_SNAPSHOTS: usize = 100_000;

/// A quantity of the flow that can be drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Quantity {
    Density,
    Pressure,
    Temperature,
    Mach,
    Speed,
    VelocityX,
    VelocityY,
    Vorticity,
    Entropy,
    Schlieren,
}

impl Quantity {
    pub const ALL: [(&str, Quantity); 10] = [
        ("density", Quantity::Density),
        ("pressure", Quantity::Pressure),
        ("temperature", Quantity::Temperature),
        ("mach", Quantity::Mach),
        ("speed", Quantity::Speed),
        ("velocity_x", Quantity::VelocityX),
        ("velocity_y", Quantity::VelocityY),
        ("vorticity", Quantity::Vorticity),
        ("entropy", Quantity::Entropy),
        ("schlieren", Quantity::Schlieren),
    ];

    pub fn name(self) -> &'static str {
        Quantity::ALL[self as usize].0
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Picture {
    pub name: String,
    pub quantity: Quantity,
    /// The window along x and y. An absent interval spans the whole mesh; with both absent, the body is framed.
    pub window: [Option<[f64; 2]>; 2],
    pub range: Option<[f64; 2]>,
    pub contours: usize,
    pub streamlines: bool,
    pub mesh: bool,
    /// Whether the mirror image in y = 0 is drawn too.
    #[serde(default)]
    pub mirror: bool,
    /// The longer side of the plot, in pixels.
    pub size: u32,
}

#[derive(Clone, Debug)]
pub struct Probe {
    pub name: String,
    pub at: Point,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub struct SampleLine {
    pub name: String,
    pub ends: [Point; 2],
    pub points: usize,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub struct Output {
    pub history_every: u64,
    pub checkpoint_seconds: f64,
    /// The times of the snapshots, in rising order.
    pub snapshots: Vec<f64>,
    pub pictures: Vec<Picture>,
    pub probes: Vec<Probe>,
    pub lines: Vec<SampleLine>,
}

impl Picture {
    pub const SIZES: [usize; 2] = [100, 4000];
    pub const MAX_CONTOURS: usize = 500;

    pub fn of(quantity: Quantity) -> Picture {
        let name = quantity.name().to_owned();
        Picture {
            name,
            quantity,
            window: [None; 2],
            range: None,
            contours: 0,
            streamlines: false,
            mesh: false,
            mirror: false,
            size: 900,
        }
    }

    fn read(field: &Field) -> Result<Picture> {
        if !field.is_table() {
            return field.choice(&Quantity::ALL).map(Picture::of);
        }
        let table =
            field.table(&["field", "name", "x", "y", "range", "contours", "streamlines", "mesh", "mirror", "size"])?;
        let plain = Picture::of(table.require("field")?.choice(&Quantity::ALL)?);
        Ok(Picture {
            name: table.read("name", Field::label)?.unwrap_or(plain.name),
            quantity: plain.quantity,
            window: [table.read("x", Field::interval)?, table.read("y", Field::interval)?],
            range: table.read("range", Field::interval)?,
            contours: table.read("contours", |field| field.whole(0, Picture::MAX_CONTOURS))?.unwrap_or(0),
            streamlines: table.read("streamlines", Field::flag)?.unwrap_or(false),
            mesh: table.read("mesh", Field::flag)?.unwrap_or(false),
            mirror: table.read("mirror", Field::flag)?.unwrap_or(false),
            size: table
                .read("size", |field| field.whole(Picture::SIZES[0], Picture::SIZES[1]))?
                .map_or(plain.size, |size| size as u32),
        })
    }
}

impl Output {
    pub(super) fn read(root: &Table, time: &Time) -> Result<Output> {
        let keys =
            ["history_every", "checkpoint_seconds", "snapshots", "snapshot_every", "pictures", "probes", "lines"];
        let table = root.section("output", &keys)?;
        let usual_interval = if time.steady.is_some_and(|steady| steady.implicit) { 10 } else { 100 };
        let usual = [Quantity::Density, Quantity::Mach, Quantity::Pressure, Quantity::Temperature, Quantity::Schlieren];
        let mut output = Output {
            history_every: table.read("history_every", |field| field.whole(1, 1 << 30))?.unwrap_or(usual_interval)
                as u64,
            checkpoint_seconds: table.read("checkpoint_seconds", Field::not_negative)?.unwrap_or(300.0),
            snapshots: snapshots(&table, time)?,
            pictures: table
                .read("pictures", |field| field.each(Picture::read))?
                .unwrap_or(usual.map(Picture::of).to_vec()),
            probes: Vec::new(),
            lines: Vec::new(),
        };
        for (entry, field) in table.read("probes", Field::named)?.unwrap_or_default() {
            output.probes.push(Probe { name: entry.key.clone(), at: field.point()?, origin: field.origin() });
        }
        for (entry, field) in table.read("lines", Field::named)?.unwrap_or_default() {
            let line = field.table(&["from", "to", "points"])?;
            output.lines.push(SampleLine {
                name: entry.key.clone(),
                ends: [line.require("from")?.point()?, line.require("to")?.point()?],
                points: line.read("points", |field| field.whole(2, 1_000_000))?.unwrap_or(201),
                origin: field.origin(),
            });
        }
        Ok(output)
    }
}

fn snapshots(table: &Table, time: &Time) -> Result<Vec<f64>> {
    if time.steady.is_some() {
        table.forbid(&["snapshots", "snapshot_every"], "in a steady run")?;
    }
    let in_run = |field: &Field| field.such_that("from 0 to time.end", |at| (0.0..=time.end).contains(&at));
    let mut times = table.read("snapshots", |field| field.each(in_run))?.unwrap_or_default();
    if let Some(field) = table.get("snapshot_every") {
        let interval = field.positive()?;
        let count = time.end / interval * (1.0 + 1e-12);
        if count > MAX_SNAPSHOTS as f64 {
            return Err(field
                .error(format!("gives more than the limit of {MAX_SNAPSHOTS} snapshots"))
                .help("raise it, or set time.end"));
        }
        // Rounding to twelve digits makes 3 × 0.1 the same time as 0.3.
        let tidy = |at: f64| format!("{at:.11e}").parse().unwrap_or(at);
        times.extend((0..=count as usize).map(|index| tidy(index as f64 * interval).min(time.end)));
    }
    times.sort_by(f64::total_cmp);
    times.dedup();
    Ok(times)
}
