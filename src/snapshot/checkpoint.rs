//! A snapshot as a file. `docs/results.md` gives the format; every released version must stay readable.

use super::{About, RunState, Snapshot};
use crate::error::{Error, Result};
use crate::memory::Budget;
use crate::mesh::{Edge, Mesh, distance};
use crate::problem::Record;
use crate::text::point;
use bytemuck::Pod;
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const _: () = assert!(cfg!(target_endian = "little"), "checkpoints are written as they lie in memory");

pub const FILE_NAME: &str = "checkpoint.cgks";
const MAGIC: [u8; 8] = *b"CGKSCHK\n";
/// Version 2 adds the state of an implicit iteration, the walls' curvature and the axis. It holds a standing shock's
/// viscosity where version 1 holds a shock memory.
const VERSION: u32 = 2;
/// The bytes that a snapshot and its pictures take for each cell.
const SNAPSHOT_BYTES: usize = 220;

#[derive(Serialize, Deserialize)]
pub struct Header {
    pub about: About,
    #[serde(rename = "course")]
    pub run_state: RunState,
    nodes: u32,
    cells: u32,
    edges: u32,
    pub patches: Vec<String>,
    fingerprint: u32,
    #[serde(default)]
    mesh_warnings: Vec<String>,
    /// The sagitta of each boundary edge. Version 1 has none, so its walls are splines.
    #[serde(default)]
    #[serde(rename = "bows")]
    sagittas: Vec<Option<f64>>,
    #[serde(default)]
    axisymmetric: bool,
}

/// A checksum of the mesh's connectivity alone, since generated coordinates differ in the last digit between machines.
fn fingerprint(mesh: &Mesh) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(bytemuck::cast_slice(&mesh.cells));
    hasher.update(bytemuck::cast_slice(&mesh.links));
    hasher.finalize()
}

/// The checkpoint that a path means: itself, or the one in a result folder.
pub fn locate(path: &Path) -> PathBuf {
    if path.is_dir() { path.join(FILE_NAME) } else { path.to_owned() }
}

pub fn write(snapshot: &Snapshot, out: &mut dyn Write) -> io::Result<()> {
    let mesh = &snapshot.mesh;
    let header = serde_json::to_vec(&Header {
        about: snapshot.about.clone(),
        run_state: snapshot.run_state.clone(),
        nodes: mesh.nodes.len() as u32,
        cells: mesh.cells.len() as u32,
        edges: mesh.edges.len() as u32,
        patches: mesh.patches.clone(),
        fingerprint: fingerprint(mesh),
        mesh_warnings: mesh.warnings.clone(),
        sagittas: mesh.edges.iter().map(|edge| edge.sagitta).collect(),
        axisymmetric: mesh.axisymmetric,
    })?;
    let edges: Vec<[u32; 2]> = mesh.edges.iter().map(|edge| [edge.slot, edge.patch]).collect();
    let mut checksum = crc32fast::Hasher::new();
    for part in [
        &MAGIC,
        &VERSION.to_le_bytes()[..],
        &(header.len() as u64).to_le_bytes(),
        &header,
        bytemuck::cast_slice(&mesh.nodes),
        bytemuck::cast_slice(&mesh.cells),
        bytemuck::cast_slice(&mesh.links),
        bytemuck::cast_slice(&edges),
        bytemuck::cast_slice(&snapshot.records),
        bytemuck::cast_slice(&snapshot.relaxation),
    ] {
        checksum.update(part);
        out.write_all(part)?;
    }
    out.write_all(&checksum.finalize().to_le_bytes())
}

struct Reader<R> {
    source: R,
    left: u64,
    checksum: crc32fast::Hasher,
}

fn damaged(why: impl std::fmt::Display) -> Error {
    Error::input(format!("this checkpoint is damaged: {why}"))
}

impl<R: Read> Reader<R> {
    /// Reads `count` items. A count that exceeds the rest of the file is refused before anything is allocated.
    fn take<T: Pod>(&mut self, count: u64) -> Result<Vec<T>> {
        self.left = self
            .left
            .checked_sub(count.saturating_mul(size_of::<T>() as u64))
            .ok_or_else(|| damaged("it is cut short"))?;
        let mut items = vec![T::zeroed(); count as usize];
        self.source.read_exact(bytemuck::cast_slice_mut(&mut items)).map_err(damaged)?;
        self.checksum.update(bytemuck::cast_slice(&items));
        Ok(items)
    }

    fn take_some<T: Pod>(&mut self, count: usize, wanted: impl Fn(usize) -> bool) -> Result<Vec<T>> {
        let mut items = Vec::with_capacity((0..count).filter(|&id| wanted(id)).count());
        for first in (0..count).step_by(1 << 16) {
            let run = self.take::<T>((count - first).min(1 << 16) as u64)?;
            items.extend(run.into_iter().zip(first..).filter(|&(_, id)| wanted(id)).map(|(item, _)| item));
        }
        Ok(items)
    }

    /// Reads the header, and returns it with the format's version.
    fn header(&mut self) -> Result<(Header, u32)> {
        if self.take::<u8>(8)? != MAGIC {
            return Err(Error::input("this is not a cgks checkpoint, or its start is damaged"));
        }
        let version = self.take::<u32>(1)?[0];
        if !(1..=VERSION).contains(&version) {
            return Err(Error::input(format!(
                "this checkpoint has format version {version}, and this cgks reads versions 1 to {VERSION}"
            ))
            .help("it is damaged, or a newer cgks wrote it"));
        }
        let length = self.take::<u64>(1)?[0];
        let header = serde_json::from_slice(&self.take::<u8>(length)?);
        Ok((header.map_err(|_| damaged("its header cannot be read"))?, version))
    }

    /// Reads a snapshot, and keeps only the records that `wanted` picks from its mesh, in their order.
    fn snapshot(&mut self, wanted: &dyn Fn(&Mesh, usize) -> bool) -> Result<Snapshot> {
        let (
            Header {
                about,
                run_state,
                nodes,
                cells,
                edges,
                patches,
                fingerprint: stated,
                mesh_warnings,
                sagittas,
                axisymmetric,
            },
            version,
        ) = self.header()?;
        let mesh = Mesh {
            nodes: self.take(nodes.into())?,
            cells: self.take(cells.into())?,
            links: self.take(cells.into())?,
            edges: self
                .take::<[u32; 2]>(edges.into())?
                .into_iter()
                .enumerate()
                .map(|(edge, [slot, patch])| Edge {
                    slot,
                    patch,
                    curve: 0,
                    sagitta: sagittas.get(edge).copied().flatten(),
                })
                .collect(),
            patches,
            patch_edges: Default::default(),
            periodic_curves: Vec::new(),
            inner_curves: Vec::new(),
            axisymmetric,
            notes: Vec::new(),
            warnings: mesh_warnings,
        };
        let total = mesh.cells.len() + mesh.edges.len();
        let sound = cells > 0
            && stated == fingerprint(&mesh)
            && mesh.nodes.as_flattened().iter().all(|coordinate| coordinate.is_finite())
            && mesh.cells.as_flattened().iter().all(|&node| node < nodes)
            && mesh.links.as_flattened().iter().all(|&link| (link as usize) < 3 * total)
            && mesh.edges.iter().all(|edge| edge.slot / 3 < cells && (edge.patch as usize) < mesh.patches.len());
        if !sound {
            return Err(damaged("its mesh is not sound"));
        }
        let mut records = self.take_some(total, |id| wanted(&mesh, id))?;
        if version == 1 {
            let kept_cells = (0..mesh.cells.len()).filter(|&id| wanted(&mesh, id)).count();
            records[..kept_cells].iter_mut().for_each(upgrade_cell);
        }
        let relaxation = self.take_some(if about.implicit { mesh.cells.len() } else { 0 }, |id| wanted(&mesh, id))?;
        let expected = self.checksum.clone().finalize();
        if self.take::<u32>(1)?[0] != expected || self.left != 0 {
            return Err(damaged("its checksum does not match"));
        }
        Ok(Snapshot { about, run_state, mesh: Arc::new(mesh), records, relaxation })
    }
}

/// Converts a cell's record from version 1. In place of a standing shock's viscosity, that version holds a shock memory
/// from 0 to 1, which gives viscosity when it is above 0.3.
pub fn upgrade_cell(record: &mut Record) {
    let mut diagnostics = record.diagnostics();
    let is_standing = diagnostics.standing_viscosity > 0.3;
    diagnostics.standing_viscosity = if is_standing { diagnostics.shock_viscosity } else { 0.0 };
    record.auxiliary = diagnostics.into();
}

fn open<T>(path: &Path, read: impl FnOnce(&mut Reader<File>) -> Result<T>) -> Result<T> {
    let opened = File::open(path)
        .and_then(|source| Ok(Reader { left: source.metadata()?.len(), source, checksum: Default::default() }));
    let mut reader = opened.map_err(|cause| Error::input(format!("cannot read {}: {cause}", path.display())))?;
    read(&mut reader).map_err(|error| error.in_file(path))
}

/// The header alone, not checked against the checksum.
pub fn read_header(path: &Path) -> Result<Header> {
    open(path, |reader| Ok(reader.header()?.0))
}

/// The number of cells that the header states, or zero if the file is too short for them, which reading then reports.
pub fn count_cells(path: &Path) -> Result<usize> {
    open(path, |reader| {
        let cells = reader.header()?.0.cells as usize;
        Ok(if (cells * size_of::<Record>()) as u64 <= reader.left { cells } else { 0 })
    })
}

/// A whole snapshot, unless that would not fit in memory with the pictures that may be drawn from it.
pub fn read(path: &Path) -> Result<Snapshot> {
    let budget = Budget::new(1).for_job(0, SNAPSHOT_BYTES, "open it on a larger machine");
    budget.admit(count_cells(path)?).map_err(|error| error.in_file(path))?;
    read_part(path, &|_, _| true)
}

/// A snapshot with only the records that `wanted` picks by their global number.
pub fn read_part(path: &Path, wanted: &dyn Fn(&Mesh, usize) -> bool) -> Result<Snapshot> {
    open(path, |reader| reader.snapshot(wanted))
}

/// How a checkpoint's mesh differs from the case's, if it does.
pub fn mesh_difference(saved: &Mesh, mesh: &Mesh) -> Option<String> {
    if saved.axisymmetric != mesh.axisymmetric {
        return Some("one is axisymmetric, and the other is planar".to_owned());
    }
    if saved.cells.len() != mesh.cells.len() {
        return Some(format!("it has {} cells, and the case's mesh has {}", saved.cells.len(), mesh.cells.len()));
    }
    if fingerprint(saved) != fingerprint(mesh) || saved.patches != mesh.patches {
        return Some("its mesh is connected or named differently".to_owned());
    }
    let [low, high] = mesh.bounds();
    let moved = saved.nodes.iter().zip(&mesh.nodes).find(|(a, b)| distance(**a, **b) > 1e-11 * distance(low, high));
    moved.map(|(a, b)| format!("its node at {} is now at {}", point(*a), point(*b)))
}
