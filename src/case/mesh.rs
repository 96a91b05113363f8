//! `[mesh]`: a file or a generator.

use super::boundary::Name;
use super::context::Context;
use super::field::Field;
use super::layers::{Correction, WallFlow};
use super::outline::OutlineSpec;
use crate::error::{Origin, Result};
use crate::memory::Budget;
use crate::mesh::grid::{Cylinder, Finest, Rectangle, Segment};
use crate::mesh::outline::Sizes;
use crate::mesh::{MAX_CELLS, Mesh, RawMesh, read, scaled};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Debug)]
enum Source {
    File(PathBuf),
    Arrays(Arc<RawMesh>),
    Rectangle(Rectangle),
    Cylinder(Cylinder),
    Outline(OutlineSpec),
}

#[derive(Clone, Debug)]
pub struct MeshSpec {
    source: Source,
    origin: Origin,
    scale: f64,
    /// Where the case says that it is axisymmetric, if it does.
    pub axis: Option<Origin>,
    pub periodic: Vec<[Name; 2]>,
    /// The flow that sizes the wall layers. It is set once the rest of the case is read, if the mesh has layers.
    pub(super) flow: Option<Box<WallFlow>>,
}

/// The cell and layer sizes that an adaptation pass asks of an outline's next mesh, in lengths after `mesh.scale`.
#[derive(Clone, Copy)]
pub struct Wishes<'a> {
    pub sizes: Sizes<'a>,
    pub layers: Correction<'a>,
}

impl MeshSpec {
    pub(super) fn read(field: &Field, context: &Context) -> Result<MeshSpec> {
        let table = field.table(&["file", "rectangle", "cylinder", "outline", "scale", "periodic", "axisymmetric"])?;
        let (source, field) = match &context.mesh {
            Some(raw) => (Source::Arrays(raw.clone()), field.clone()),
            None => match table.one_of(&["file", "rectangle", "cylinder", "outline"])? {
                ("file", field) => (Source::File(field.path()?), field),
                ("rectangle", field) => (Source::Rectangle(rectangle(&field)?), field),
                ("cylinder", field) => (Source::Cylinder(cylinder(&field)?), field),
                (_, field) => (Source::Outline(OutlineSpec::read(&field)?), field),
            },
        };
        let name = |field: &Field| Ok(Name { text: field.label()?, origin: field.origin() });
        let pair = |field: &Field| {
            if field.is_list() {
                field.pair(name)
            } else {
                Err(field.error("must be a pair").help("write periodic = [[\"left\", \"right\"]]"))
            }
        };
        let periodic = table.read("periodic", |field| field.each(pair))?.unwrap_or_default();
        Ok(MeshSpec {
            source,
            origin: field.origin(),
            scale: table.read("scale", Field::positive)?.unwrap_or(1.0),
            axis: table.read("axisymmetric", |field| Ok(field.flag()?.then(|| field.origin())))?.flatten(),
            periodic,
            flow: None,
        })
    }

    /// The files that the mesh is made from.
    pub fn files(&self) -> Vec<&Path> {
        match &self.source {
            Source::File(path) => vec![path],
            Source::Outline(outline) => outline.files().collect(),
            _ => Vec::new(),
        }
    }

    pub fn has_layers(&self) -> bool {
        matches!(&self.source, Source::Outline(outline) if outline.layers.is_some())
    }

    /// Whether the mesh can be adapted. Only an outline can be, and not if periodic sides must keep matching nodes.
    pub fn can_be_rebuilt(&self) -> bool {
        matches!(self.source, Source::Outline(_)) && self.periodic.is_empty()
    }

    /// Builds the mesh again with the sizes in `wishes`. Any source but an outline ignores them.
    pub fn rebuild(&self, wishes: Wishes, budget: &Budget) -> Result<Mesh> {
        let Source::Outline(outline) = &self.source else { return self.build(budget) };
        self.checked(self.outline(outline, Some(wishes), budget)?)
    }

    fn outline(&self, spec: &OutlineSpec, wishes: Option<Wishes>, budget: &Budget) -> Result<RawMesh> {
        let (mut outline, notes, warnings) = spec.load()?;
        let layers = match (&spec.layers, &self.flow) {
            (Some(layers), Some(flow)) => {
                layers.apply(&mut outline, flow, self.scale, wishes.map(|wishes| wishes.layers))?
            }
            _ => None,
        };
        let sizes = wishes.map(|wishes| wishes.sizes).map(|sizes| move |at| sizes(scaled(at, self.scale)) / self.scale);
        let raw = outline
            .mesh(sizes.as_ref().map(|sizes| sizes as Sizes), layers, budget)
            .map_err(|error| self.origin.locate(error))?;
        Ok(RawMesh { notes, warnings, ..raw })
    }

    fn checked(&self, raw: RawMesh) -> Result<Mesh> {
        Mesh::new(raw.scaled(self.scale)).map_err(|error| self.origin.error(error))
    }

    /// The mesh, with its periodic sides not yet joined.
    pub fn build(&self, budget: &Budget) -> Result<Mesh> {
        let admit = |cells: usize| budget.admit(cells).map_err(|error| self.origin.locate(error));
        let raw = match &self.source {
            Source::File(path) if !path.exists() => {
                return Err(self
                    .origin
                    .error(format!("there is no file {}", path.display()))
                    .help("paths are relative to the case file"));
            }
            Source::File(path) => return read::load(path, self.scale, budget),
            Source::Arrays(raw) => admit(raw.triangles.len()).map(|()| RawMesh::clone(raw))?,
            Source::Rectangle(rectangle) => admit(rectangle.cells()).map(|()| rectangle.mesh())?,
            Source::Cylinder(sphere) if self.axis.is_some() => admit(sphere.cells()).map(|()| sphere.upper_half())?,
            Source::Cylinder(cylinder) => admit(cylinder.cells()).map(|()| cylinder.mesh())?,
            Source::Outline(outline) => self.outline(outline, None, budget)?,
        };
        self.checked(raw)
    }
}

fn check_count(field: &Field, columns: usize, rows: usize) -> Result<()> {
    let cells = 2 * columns as u128 * rows as u128;
    if cells > MAX_CELLS as u128 {
        Err(field.error(format!("makes {cells} triangles, over the limit of {MAX_CELLS}")))
    } else {
        Ok(())
    }
}

fn growth(field: &Field) -> Result<f64> {
    field.such_that("from 1 to 10", |growth| (1.0..=10.0).contains(&growth))
}

/// One value for all of an axis's segments, or a list with one for each.
fn per_segment<'a>(field: &Field<'a>, index: usize, count: usize) -> Result<Field<'a>> {
    match field.list() {
        Ok(mut items) if items.len() == count => Ok(items.swap_remove(index)),
        Ok(_) => Err(field.error(format!("must have one value for each of the {count} segments"))),
        Err(_) => Ok(field.clone()),
    }
}

fn rectangle(field: &Field) -> Result<Rectangle> {
    let table = field.table(&["x", "y", "cells", "diagonal", "growth", "finest", "left", "right", "bottom", "top"])?;
    let axis = |axis: usize| {
        let breaks_field = table.require(["x", "y"][axis])?;
        let breaks = breaks_field.each(Field::number)?;
        if breaks.len() < 2 || breaks.windows(2).any(|pair| pair[0] >= pair[1]) {
            return Err(breaks_field.error("must be two or more rising values, such as [0, 1]"));
        }
        let count = breaks.len() - 1;
        let segment = |index: usize| {
            let value = |key: &str| {
                table.read(key, |field| per_segment(&field.pair(|item| Ok(item.clone()))?[axis], index, count))
            };
            let name = |key: &str| {
                Ok(table.read(key, |field| per_segment(field, index, count)?.label())?.unwrap_or(key.to_owned()))
            };
            let [low, high] = [["bottom", "top"], ["left", "right"]][axis];
            let finest = [("start", Finest::Start), ("end", Finest::End), ("ends", Finest::Ends)];
            Ok(Segment {
                from: breaks[index],
                to: breaks[index + 1],
                cells: value("cells")?.map_or_else(|| table.require("cells"), Ok)?.whole(1, MAX_CELLS)?,
                growth: value("growth")?.map_or(Ok(1.0), |field| growth(&field))?,
                finest: value("finest")?.map_or(Ok(Finest::Start), |field| field.choice(&finest))?,
                names: [name(low)?, name(high)?],
            })
        };
        (0..count).map(segment).collect::<Result<Vec<_>>>()
    };
    let axes = [axis(0)?, axis(1)?];
    let [columns, rows] = axes.each_ref().map(|segments| segments.iter().map(|segment| segment.cells).sum());
    check_count(&table.require("cells")?, columns, rows)?;
    let rising = table.read("diagonal", |field| field.choice(&[("up", true), ("down", false)]))?.unwrap_or(true);
    Ok(Rectangle { axes, rising })
}

fn cylinder(field: &Field) -> Result<Cylinder> {
    let table = field.table(&["radius", "outer", "cells", "growth", "full"])?;
    let radius = table.read("radius", Field::positive)?.unwrap_or(1.0);
    let beyond = |field: &Field| field.such_that("larger than the radius", |outer| outer > radius);
    let outer = table.require("outer")?;
    let cells = table.require("cells")?;
    let [layers, sectors] = cells.pair(|field| field.whole(3, MAX_CELLS))?;
    check_count(&cells, layers, sectors)?;
    Ok(Cylinder {
        radius,
        outer: if outer.is_list() { outer.pair(beyond)? } else { [beyond(&outer)?; 2] },
        layers,
        sectors,
        growth: table.read("growth", growth)?.unwrap_or(1.0),
        full: table.read("full", Field::flag)?.unwrap_or(false),
    })
}
