//! Mesh files. The format is told from the content, not the name.

mod builder;
mod cursor;
mod gmsh;
mod gmsh_elements;
pub mod point_list;
mod su2;

use super::{Mesh, RawMesh};
use crate::error::{Error, Result};
use crate::memory::Budget;
use crate::text::{excerpt, read_within, too_large};
use std::path::Path;

const MAX_FILE: u64 = 16 << 30;

/// Reads and checks a mesh, with its lengths multiplied by `scale`.
pub fn load(path: &Path, scale: f64, budget: &Budget) -> Result<Mesh> {
    // A buffer that grows by doubling may reserve twice what it holds.
    let limit = MAX_FILE.min(budget.free_bytes() / 2);
    let bytes = read_within(path, limit)?.ok_or_else(|| match limit {
        MAX_FILE => too_large(path, limit),
        _ => budget.refusal("there is not the memory to read this file").in_file(path),
    })?;
    let checked = move || {
        budget.admit(gmsh::count_elements(&bytes).or_else(|| su2::count_elements(&bytes)).unwrap_or(0))?;
        let raw = parse(&bytes)?;
        drop(bytes);
        // Each quadrilateral has become two cells.
        budget.admit(raw.triangles.len())?;
        Mesh::new(raw.scaled(scale))
    };
    checked().map_err(|error| error.in_file(path))
}

pub fn parse(bytes: &[u8]) -> Result<RawMesh> {
    let start = bytes.trim_ascii_start();
    let head = &start[..start.len().min(1 << 16)];
    if start.is_empty() {
        Err(Error::input("the file is empty"))
    } else if start.starts_with(b"$") || cursor::find(head, b"$MeshFormat").is_some() {
        gmsh::parse(bytes)
    } else if cursor::find(head, b"NDIME").is_some() {
        su2::parse(bytes)
    } else {
        Err(Error::input(format!("this is not a Gmsh or SU2 mesh: it starts with \"{}\"", excerpt(start)))
            .help("for a Gmsh script, run: gmsh -2 shape.geo"))
    }
}

impl RawMesh {
    pub fn scaled(mut self, scale: f64) -> RawMesh {
        self.nodes.iter_mut().for_each(|node| *node = super::scaled(*node, scale));
        self
    }
}
