//! `[mesh.outline]`: the sides of a shape, and the aerofoil files that they name.

use super::field::{Field, Table};
use super::layers::LayerSpec;
use crate::error::{Origin, Result};
use crate::mesh::outline::{Curve, Outline, Side, aerofoil};
use crate::mesh::read::point_list;
use crate::mesh::{Point, add, bounds};
use crate::text::number;
use std::path::{Path, PathBuf};

/// An outline whose aerofoil files are not yet read: a resumed run does not need them.
#[derive(Clone, Debug)]
pub struct OutlineSpec {
    /// The outline, in which each aerofoil's curve has no points yet.
    outline: Outline,
    /// The aerofoil files, each with the index of its side in the outline.
    aerofoils: Vec<(usize, AerofoilFile)>,
    pub layers: Option<LayerSpec>,
}

#[derive(Clone, Debug)]
struct AerofoilFile {
    path: PathBuf,
    origin: Origin,
    chord: Option<f64>,
    at: Point,
}

impl OutlineSpec {
    pub(super) fn read(field: &Field) -> Result<OutlineSpec> {
        let table = field.table(&["size", "growth", "side", "refine", "layers"])?;
        let refinement = |field: &Field| {
            let table = field.table(&["at", "size"])?;
            Ok((table.require("at")?.point()?, table.require("size")?.positive()?))
        };
        let (mut sides, mut aerofoils) = (Vec::new(), Vec::new());
        for (index, field) in table.require("side")?.list()?.iter().enumerate() {
            let table = field.table(&["name", "size", "points", "spline", "arc", "aerofoil"])?;
            let (name, size) = (table.require("name")?.label()?, table.read("size", Field::positive)?);
            sides.push(Side { name, size, curve: curve(&table)?, is_wall: false });
            aerofoils.extend(table.read("aerofoil", AerofoilFile::read)?.map(|file| (index, file)));
        }
        if sides.is_empty() {
            return Err(table.require("side")?.error("is empty"));
        }
        let growth = |field: &Field| field.such_that("from 1.01 to 1.5", |growth| (1.01..=1.5).contains(&growth));
        let outline = Outline {
            size: table.require("size")?.positive()?,
            growth: table.read("growth", growth)?.unwrap_or(1.15),
            sides,
            refine: table.read("refine", |field| field.each(refinement))?.unwrap_or_default(),
        };
        Ok(OutlineSpec { outline, aerofoils, layers: table.read("layers", LayerSpec::read)?.flatten() })
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.aerofoils.iter().map(|(_, file)| &*file.path)
    }

    /// Reads the aerofoil files, and returns the whole outline, then notes and warnings about the aerofoils.
    pub fn load(&self) -> Result<(Outline, Vec<String>, Vec<String>)> {
        let (mut outline, mut notes, mut warnings) = (self.outline.clone(), Vec::new(), Vec::new());
        let [low, high] = bounds(outline.sides.iter().flat_map(|side| side.curve.samples()));
        let load =
            |(_, file): &(usize, AerofoilFile)| point_list::load(&file.path).map_err(|error| file.origin.error(error));
        let shapes: Vec<Vec<Point>> = self.aerofoils.iter().map(load).collect::<Result<_>>()?;
        // The elements of a wing with a flap or a slat are given in their true places, and so at their true sizes.
        let is_assembly = shapes.iter().any(|points| is_in_place(points));
        for ((side, file), points) in self.aerofoils.iter().zip(shapes) {
            let (own, name) = (aerofoil::chord(&points), file.path.display());
            // A chord of 100 is in per cent, unless the rest of the outline is on that scale too.
            let is_per_cent = own == 100.0 && high[0] - low[0] < 3.0 * own;
            match file.chord {
                None if is_per_cent => notes.push(format!("took {name} as per cent of a chord of 1")),
                None if !is_assembly && (own - 1.0).abs() > 0.02 => warnings.push(format!(
                    "the aerofoil keeps the chord of {} that it has in {name}; give `chord` to confirm or change it",
                    number(own)
                )),
                _ => {}
            }
            let chord = file.chord.unwrap_or(if is_per_cent { 1.0 } else { own });
            outline.sides[*side].curve = file.curve(points, own, chord);
        }
        Ok((outline, notes, warnings))
    }
}

/// Whether an aerofoil lies away from its file's origin. A lone aerofoil has the origin at its nose or on its chord.
fn is_in_place(points: &[Point]) -> bool {
    let [low, high] = bounds(points.iter().copied());
    low[0].max(-high[0]) > 0.1 * (high[0] - low[0])
}

impl AerofoilFile {
    fn read(field: &Field) -> Result<AerofoilFile> {
        let table = field.table(&["file", "chord", "at"])?;
        let file = table.require("file")?;
        Ok(AerofoilFile {
            path: file.path()?,
            origin: file.origin(),
            chord: table.read("chord", Field::positive)?,
            at: table.read("at", Field::point)?.unwrap_or([0.0; 2]),
        })
    }

    /// The aerofoil's curve: `points`, whose chord is `own`, scaled to `chord` and moved into place.
    fn curve(&self, mut points: Vec<Point>, own: f64, chord: f64) -> Curve {
        // Unrounded, a quotient's last bit would steer the mesher, and one shape at two scales would get two meshes.
        if own != 1.0 {
            points.as_flattened_mut().iter_mut().for_each(|value| *value = (*value / own * 1e12).round() / 1e12);
        }
        let corners = aerofoil::corners(&points);
        let points = points.into_iter().map(|point| add(self.at, point.map(|value| value * chord))).collect();
        Curve::Aerofoil { points, corners }
    }
}

fn curve(side: &Table) -> Result<Curve> {
    let (key, field) = side.one_of(&["points", "spline", "arc", "aerofoil"])?;
    let points = || -> Result<Vec<Point>> {
        let mut points = field.each(Field::point)?;
        points.dedup();
        if points.len() < 2 { Err(field.error("needs two or more different points")) } else { Ok(points) }
    };
    Ok(match key {
        "points" => Curve::Lines(points()?),
        "spline" => Curve::Spline(points()?),
        "arc" => {
            let table = field.table(&["center", "radius", "angles"])?;
            let angles = table.read("angles", Field::point)?.unwrap_or([0.0, 360.0]);
            if angles[0] == angles[1] || (angles[1] - angles[0]).abs() > 360.0 {
                return Err(table.require("angles")?.error("must differ by more than 0 and at most 360 degrees"));
            }
            let center = table.read("center", Field::point)?.unwrap_or([0.0; 2]);
            Curve::Arc { center, radius: table.require("radius")?.positive()?, angles: angles.map(f64::to_radians) }
        }
        _ => Curve::Aerofoil { points: Vec::new(), corners: Vec::new() },
    })
}
