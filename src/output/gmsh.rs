//! A mesh as a Gmsh 2.2 text file, which nearly every program reads.

use crate::mesh::Mesh;
use std::io::{self, Write};

pub fn write(mesh: &Mesh, out: &mut dyn Write) -> io::Result<()> {
    let slots_of = |patch: usize| mesh.edges_of(patch).into_iter().map(|edge| mesh.edges[edge].slot).collect();
    let mut groups: Vec<(String, Vec<u32>)> = mesh
        .patches
        .iter()
        .enumerate()
        .map(|(patch, name)| (name.replace(['"', '\n'], "_"), slots_of(patch)))
        .collect();
    for (pair, sides) in (1..).zip(mesh.periodic_pairs()) {
        groups.extend(["a", "b"].map(|side| format!("periodic-{pair}{side}")).into_iter().zip(sides));
    }
    let gas = groups.len() + 1;
    writeln!(out, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{gas}")?;
    (1..).zip(&groups).try_for_each(|(tag, (name, _))| writeln!(out, "1 {tag} \"{name}\""))?;
    writeln!(out, "2 {gas} \"gas\"\n$EndPhysicalNames\n$Nodes\n{}", mesh.nodes.len())?;
    (1..).zip(&mesh.nodes).try_for_each(|(node, [x, y])| writeln!(out, "{node} {x:e} {y:e} 0"))?;
    let lines: Vec<(usize, u32)> =
        (1..).zip(&groups).flat_map(|(tag, (_, slots))| slots.iter().map(move |&slot| (tag, slot))).collect();
    writeln!(out, "$EndNodes\n$Elements\n{}", lines.len() + mesh.cells.len())?;
    for (element, &(tag, slot)) in (1..).zip(&lines) {
        let [a, b] = mesh.side_nodes(slot).map(|node| node + 1);
        writeln!(out, "{element} 1 2 {tag} {tag} {a} {b}")?;
    }
    for (element, [a, b, c]) in (lines.len() + 1..).zip(&mesh.cells) {
        writeln!(out, "{element} 2 2 {gas} 1 {} {} {}", a + 1, b + 1, c + 1)?;
    }
    writeln!(out, "$EndElements")
}
