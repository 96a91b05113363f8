//! A mesh that a program gives as arrays.

use crate::error::{Error, Result};
use crate::mesh::topology::key;
use crate::mesh::{Line, RawMesh};
use std::collections::BTreeMap;

/// A mesh of triangles, for [`Case::on_mesh`](crate::Case::on_mesh). Nodes are numbered from 0.
///
/// ```
/// use cgks::{Case, Mesh, Options, Simulation};
///
/// let square = Mesh::new(vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], vec![[0, 1, 2], [0, 2, 3]])
///     .with_boundary("box", &[[0, 1], [1, 2], [2, 3], [3, 0]]);
/// let text = "initial = { density = 1, pressure = 1 }\nboundary.box.type = 'slip'\ntime.end = 1";
/// let mut simulation = Simulation::new(&Case::on_mesh(square, text)?, &Options::default())?;
/// assert_eq!(simulation.fields()?.area, [0.5, 0.5]);
/// # Ok::<(), cgks::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mesh(RawMesh);

impl Mesh {
    /// Makes a mesh whose triangles may come in any order, each clockwise or anticlockwise.
    pub fn new(nodes: Vec<[f64; 2]>, triangles: Vec<[u32; 3]>) -> Mesh {
        Mesh(RawMesh { nodes, triangles, ..RawMesh::default() })
    }

    /// Names some edges, each given by its two nodes, so that the case can give them a condition.
    pub fn with_boundary(mut self, name: &str, edges: &[[u32; 2]]) -> Mesh {
        let group = Some(self.0.group(name));
        self.0.lines.extend(edges.iter().map(|&nodes| Line { nodes, group, curve: 0, sagitta: None }));
        self
    }

    pub(crate) fn checked(self) -> Result<RawMesh> {
        let RawMesh { nodes, triangles, lines, groups, .. } = &self.0;
        if let Some(node) = nodes.iter().position(|node| !node.iter().all(|coordinate| coordinate.abs() < 1e30)) {
            return Err(Error::input(format!("node {node} has a coordinate that is not a finite number")));
        }
        let missing = |corners: &[u32]| corners.iter().copied().find(|&node| node as usize >= nodes.len());
        let in_triangle =
            (triangles.iter().zip(0..)).find_map(|(corners, k)| Some((missing(corners)?, format!("triangle {k}"))));
        let in_line =
            |line: &Line| Some((missing(&line.nodes)?, format!("the boundary \"{}\"", groups[line.group? as usize])));
        match in_triangle.or_else(|| lines.iter().find_map(in_line)) {
            Some((node, user)) => {
                Err(Error::input(format!("{user} uses node {node}, but there are only {}", nodes.len()))
                    .help("nodes are numbered from 0"))
            }
            None if triangles.is_empty() => Err(Error::input("the mesh has no triangles")),
            None => self.check_edges().map(|()| self.0),
        }
    }

    /// Refuses an edge that is in two boundaries, or is no triangle's side.
    /// A mesh file's stray lines get only a note, but a calling program would not see one.
    fn check_edges(&self) -> Result<()> {
        let mut named = BTreeMap::new();
        let name = |group: Option<u32>| group.map_or("", |group| &self.0.groups[group as usize]);
        for &Line { nodes, group, .. } in &self.0.lines {
            if let Some((_, other)) = named.insert(key(nodes), (nodes, group)).filter(|other| other.1 != group) {
                let (first, second) = (name(other), name(group));
                return Err(Error::input(format!("the edge {nodes:?} is in both \"{first}\" and \"{second}\"")));
            }
        }
        for &[a, b, c] in &self.0.triangles {
            [[a, b], [b, c], [c, a]].into_iter().for_each(|side| _ = named.remove(&key(side)));
        }
        named.pop_first().map_or(Ok(()), |(_, (nodes, group))| {
            Err(Error::input(format!("the edge {nodes:?} of \"{}\" is not the side of any triangle", name(group))))
        })
    }
}

/// A checksum of the mesh's arrays, by which a resumed run notices that they have changed.
pub fn checksum(raw: &RawMesh) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(bytemuck::cast_slice(&raw.nodes));
    hasher.update(bytemuck::cast_slice(&raw.triangles));
    for line in &raw.lines {
        hasher.update(bytemuck::cast_slice(&line.nodes));
        hasher.update(line.group.map_or("", |group| &raw.groups[group as usize]).as_bytes());
    }
    hasher.finalize()
}
