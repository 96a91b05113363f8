//! Gmsh's MSH 2.2, 4.0 and 4.1, as text or binary: every section but the elements.
//!
//! Nodes are read here for all versions. mshio drops their tags when these are dense but out of
//! order, which silently scrambles a mesh, and it rejects parametric ones.

use super::builder::Builder;
use super::cursor::{Cursor, find};
use crate::error::{Error, Result};
use crate::mesh::RawMesh;
use crate::text::excerpt;
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq)]
pub enum Version {
    Two,
    Four,
    FourOne,
}

/// This limit is more groups than any model has. It bounds the time of a look-up, which is a linear search.
const MAX_GROUPS: usize = 10_000;

pub struct Reader<'a> {
    pub cursor: Cursor<'a>,
    pub version: Version,
    pub builder: Builder,
    /// The names of groups of lines, by number.
    names: HashMap<i64, String>,
    /// The groups of each curve.
    pub curve_groups: HashMap<i64, Vec<i64>>,
}

/// The number of elements that the file promises.
pub fn count_elements(bytes: &[u8]) -> Option<usize> {
    let mut reader = Reader::new(bytes).ok()?;
    reader.cursor.line();
    reader.format().ok()?;
    reader.cursor.at = find(bytes, b"$Elements")?;
    reader.cursor.line();
    match reader.version {
        Version::Two => reader.cursor.text_count("elements").ok(),
        _ => Some(reader.section_counts("elements").ok()?.1),
    }
}

pub fn parse(bytes: &[u8]) -> Result<RawMesh> {
    let mut reader = Reader::new(bytes)?;
    let mut elements = None;
    while let Some(line) = reader.cursor.line() {
        let Some(name) = line.strip_prefix(b"$") else { continue };
        let end = [b"$End", name].concat();
        match name {
            b"MeshFormat" => reader.format()?,
            b"PhysicalNames" => reader.physical_names()?,
            b"Entities" => reader.entities(false)?,
            b"PartitionedEntities" if reader.version == Version::FourOne => reader.entities(true)?,
            b"Nodes" => reader.nodes()?,
            b"ParametricNodes" => reader.nodes_v2(true)?,
            b"Periodic" => reader.periodic()?,
            _ => {
                // The elements are read last, since they need the names and the nodes, wherever those stand.
                elements = elements.or((name == b"Elements").then_some(reader.cursor));
                reader.cursor.at += find(reader.cursor.rest(), &end).ok_or_else(|| {
                    reader
                        .cursor
                        .error(format!("the section ${} never ends", excerpt(name)))
                        .help("the file was cut short: save or copy it again")
                })?;
            }
        }
        reader.expect_end(&end)?;
    }
    if !reader.builder.has_nodes() {
        return Err(Error::input("the file has no nodes").help("mesh the model before saving it"));
    }
    reader.cursor = elements.ok_or_else(|| {
        Error::input("the file has no $Elements section").help("it was cut short: save or copy it again")
    })?;
    reader.elements()?;
    reader.expect_end(b"$EndElements")?;
    reader.builder.finish()
}

impl Reader<'_> {
    fn new(bytes: &[u8]) -> Result<Reader<'_>> {
        let mut cursor = Cursor::new(bytes);
        cursor.at = find(bytes, b"$MeshFormat")
            .ok_or_else(|| Error::input("there is no $MeshFormat section").help("save the mesh as MSH 4.1 or 2.2"))?;
        let (names, curve_groups) = Default::default();
        Ok(Reader { cursor, version: Version::Two, builder: Builder::default(), names, curve_groups })
    }

    fn expect_end(&mut self, end: &[u8]) -> Result<()> {
        match self.cursor.line() {
            Some(line) if line == end => Ok(()),
            Some(line) => Err(self
                .cursor
                .error(format!("expected {}, found \"{}\"", excerpt(end), excerpt(line)))
                .help("a count in that section is wrong")),
            None => Err(self.cursor.error(format!("the file ends before {}", excerpt(end)))),
        }
    }

    /// The index of a physical group. One with no name goes by its number.
    pub fn group(&mut self, number: i64) -> Result<u32> {
        if self.builder.raw.groups.len() > MAX_GROUPS {
            return Err(self.cursor.error(format!("the mesh is over the limit of {MAX_GROUPS} boundaries")));
        }
        Ok(match self.names.get(&number) {
            Some(name) => self.builder.raw.group(name),
            None => self.builder.raw.group(&number.to_string()),
        })
    }

    fn format(&mut self) -> Result<()> {
        let cursor = &mut self.cursor;
        let version: f64 = cursor.parse("a version")?;
        self.version = match version {
            2.0..3.0 => Version::Two,
            4.0 => Version::Four,
            4.1 => Version::FourOne,
            _ => {
                return Err(cursor
                    .error(format!("MSH version {version} is not supported"))
                    .help("save the mesh as MSH 4.1 or 2.2"));
            }
        };
        let (binary, data_size): (u8, u32) =
            (cursor.parse("0 for text or 1 for binary")?, cursor.parse("a data size")?);
        if binary == 0 {
            return Ok(());
        }
        if data_size != 8 {
            return Err(cursor
                .error(format!("the data size is {data_size}, and only 8 is supported"))
                .help("save the mesh as text"));
        }
        if cursor.rest().starts_with(b"\r") {
            return Err(cursor
                .error("this binary file's line ends were changed to CRLF, which corrupts it")
                .help("copy it again in binary mode, or save it as text"));
        }
        cursor.rest_of_line();
        cursor.big_endian = match cursor.take(4)? {
            [1, 0, 0, 0] => false,
            [0, 0, 0, 1] => true,
            _ => return Err(cursor.error("the binary header is damaged")),
        };
        cursor.binary = true;
        Ok(())
    }

    fn physical_names(&mut self) -> Result<()> {
        for _ in 0..self.cursor.text_count("names")? {
            let (dimension, number): (i64, i64) =
                (self.cursor.parse("a dimension")?, self.cursor.parse("a group's number")?);
            let name = String::from_utf8_lossy(self.cursor.rest_of_line());
            let name = name.trim_matches('"').trim();
            if dimension == 1 && !name.is_empty() {
                self.names.insert(number, name.to_owned());
            }
        }
        Ok(())
    }

    fn tags(&mut self) -> Result<Vec<i64>> {
        (0..self.cursor.count("tags")?).map(|_| self.cursor.int()).collect()
    }

    fn skip_floats(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| self.cursor.float().map(drop))
    }

    fn entities(&mut self, partitioned: bool) -> Result<()> {
        if partitioned {
            self.cursor.long()?;
            for _ in 0..2 * self.cursor.count("ghost entities")? {
                self.cursor.int()?;
            }
        }
        let counts = (0..4).map(|_| self.cursor.count("entities")).collect::<Result<Vec<_>>>()?;
        for (dimension, count) in counts.into_iter().enumerate() {
            for _ in 0..count {
                let tag = self.cursor.int()?;
                // A curve between two partitions inherits the groups of the surface that it cuts.
                let mut parent_dimension = dimension as i64;
                if partitioned {
                    parent_dimension = self.cursor.int()?;
                    self.cursor.int()?;
                    self.tags()?;
                }
                self.skip_floats(if dimension == 0 && self.version == Version::FourOne { 3 } else { 6 })?;
                let groups = self.tags()?;
                if dimension > 0 {
                    self.tags()?;
                }
                if dimension == 1 && parent_dimension == 1 {
                    self.curve_groups.insert(tag, groups.into_iter().map(i64::saturating_abs).collect());
                }
            }
        }
        Ok(())
    }

    fn node(&mut self, tag: i64) -> Result<()> {
        let position = [self.cursor.float()?, self.cursor.float()?, self.cursor.float()?];
        self.builder.node(tag, position).map_err(|why| self.cursor.error(why))
    }

    fn nodes_v2(&mut self, parametric: bool) -> Result<()> {
        for _ in 0..self.cursor.text_count("nodes")? {
            let tag = self.cursor.int()?;
            self.node(tag)?;
            if parametric {
                let (dimension, _entity) = (self.cursor.int()?, self.cursor.int()?);
                self.skip_floats(dimension.rem_euclid(3) as usize)?;
            }
        }
        Ok(())
    }

    /// The numbers of blocks and of items that head a section of version 4.
    pub fn section_counts(&mut self, what: &str) -> Result<(usize, usize)> {
        let counts = (self.cursor.count("blocks")?, self.cursor.count(what)?);
        if self.version == Version::FourOne {
            self.cursor.long()?;
            self.cursor.long()?;
        }
        Ok(counts)
    }

    /// A block's dimension, entity, kind and number of items.
    pub fn block_header(&mut self, what: &str) -> Result<(i64, i64, i64, usize)> {
        let (first, second) = (self.cursor.int()?, self.cursor.int()?);
        let (dimension, entity) = if self.version == Version::FourOne { (first, second) } else { (second, first) };
        Ok((dimension, entity, self.cursor.int()?, self.cursor.count(what)?))
    }

    fn nodes(&mut self) -> Result<()> {
        if self.version == Version::Two {
            return self.nodes_v2(false);
        }
        let header = self.cursor;
        let (blocks, promised) = self.section_counts("nodes")?;
        let mut found = 0;
        for _ in 0..blocks {
            let (dimension, _, parametric, count) = self.block_header("nodes")?;
            let tags_first = self.version == Version::FourOne;
            let tags =
                (0..if tags_first { count } else { 0 }).map(|_| self.cursor.long()).collect::<Result<Vec<_>>>()?;
            for index in 0..count {
                let tag = tags.get(index).map_or_else(|| self.cursor.int(), |&tag| Ok(tag))?;
                self.node(tag)?;
                self.skip_floats(if parametric == 0 { 0 } else { dimension.clamp(0, 3) as usize })?;
            }
            found += count;
        }
        if found != promised {
            return Err(header.error(format!("the header promises {promised} nodes, but the section holds {found}")));
        }
        Ok(())
    }

    /// Reads `$Periodic`. Only the pairs of curves are kept, since the geometry gives the translation.
    fn periodic(&mut self) -> Result<()> {
        if self.version == Version::FourOne {
            for _ in 0..self.cursor.count("periodic links")? {
                let (dimension, image, master) = (self.cursor.int()?, self.cursor.int()?, self.cursor.int()?);
                let transform = self.cursor.count("numbers")?;
                self.skip_floats(transform)?;
                for _ in 0..2 * self.cursor.count("periodic nodes")? {
                    self.cursor.long()?;
                }
                self.builder.raw.periodic_curves.extend((dimension == 1).then_some([master, image]));
            }
            return Ok(());
        }
        // Older versions write text here, in which only a link's first line has three fields.
        let length = find(self.cursor.rest(), b"$EndPeriodic").unwrap_or(self.cursor.rest().len());
        for line in String::from_utf8_lossy(self.cursor.take(length)?).lines() {
            if let Ok([1, image, master]) =
                line.split_whitespace().map(str::parse).collect::<std::result::Result<Vec<i64>, _>>().as_deref()
            {
                self.builder.raw.periodic_curves.push([*master, *image]);
            }
        }
        Ok(())
    }
}
