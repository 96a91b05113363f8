//! The mesh with its periodic sides joined, and a condition for every boundary that is left.

use crate::case::Spec;
use crate::case::boundary::{Boundary, Name, NameIndex};
use crate::error::Result;
use crate::mesh::{Mesh, UNNAMED, middle};
use crate::text::point;
use std::collections::HashMap;

pub struct Domain {
    pub mesh: Mesh,
    /// The condition on each of the mesh's patches.
    pub boundaries: Vec<Boundary>,
}

/// Writes a name as a TOML key, quoted if need be.
pub fn toml_key(name: &str) -> String {
    let bare = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    if bare { name.to_owned() } else { toml::Value::from(name).to_string() }
}

impl Domain {
    /// Builds the domain from a mesh as it was read or generated.
    pub fn new(spec: &Spec, mut mesh: Mesh) -> Result<Domain> {
        if let Some(origin) = &spec.mesh.axis {
            mesh.revolve()
                .map_err(|error| origin.error(error).help("y is the radius, so mesh only the half above y = 0"))?;
        }
        cut_thin_walls(spec, &mut mesh)?;
        Domain::assemble(spec, mesh, &spec.mesh.periodic)
    }

    /// Builds the domain from a checkpoint's mesh, whose periodic sides are joined and thin walls cut already.
    pub fn restore(spec: &Spec, mesh: Mesh) -> Result<Domain> {
        Domain::assemble(spec, mesh, &[])
    }

    pub fn boundary(&self, edge: usize) -> &Boundary {
        &self.boundaries[self.mesh.edges[edge].patch as usize]
    }

    pub fn edges_where(&self, holds: impl Fn(&Boundary) -> bool) -> Vec<usize> {
        (0..self.mesh.edges.len()).filter(|&edge| holds(self.boundary(edge))).collect()
    }

    fn assemble(spec: &Spec, mut mesh: Mesh, periodic: &[[Name; 2]]) -> Result<Domain> {
        let names = mesh.patches.clone();
        let (known, mut claimed) = (NameIndex::new(&names), vec![false; names.len()]);
        let mut claim = |name: &Name| {
            let index = name.find(&known)?;
            if std::mem::replace(&mut claimed[index], true) {
                return Err(name
                    .origin
                    .error(format!("the boundary \"{}\" has two conditions", names[index]))
                    .help("give it one table, or one place in mesh.periodic"));
            }
            Ok(&names[index])
        };
        for pair in periodic {
            let [first, second] =
                [claim(&pair[0])?, claim(&pair[1])?].map(|name| mesh.patches.iter().position(|patch| patch == name));
            mesh.join(|edge| Some(edge.patch as usize) == first, |edge| Some(edge.patch as usize) == second).map_err(
                |error| {
                    pair[0]
                        .origin
                        .error(error)
                        .help("both sides need the same nodes, shifted; in Gmsh, use Periodic Curve")
                },
            )?;
        }
        let conditions: HashMap<_, _> =
            spec.boundaries.iter().map(|boundary| Ok((claim(&boundary.name)?, boundary))).collect::<Result<_>>()?;
        let condition = |name: &String| conditions.get(name).copied();

        // The file's own periodic curves hold wherever the case says nothing else.
        for [first, second] in mesh.periodic_curves.clone() {
            let is_free = |curve: i64| {
                let mut edges = mesh.edges.iter().filter(|edge| edge.curve == curve).peekable();
                edges.peek().is_some() && edges.all(|edge| condition(&mesh.patches[edge.patch as usize]).is_none())
            };
            if first != second && is_free(first) && is_free(second) {
                mesh.join(|edge| edge.curve == first, |edge| edge.curve == second).map_err(|error| {
                    spec.origin.error(error).help("the mesh file pairs them, but only a translation is supported")
                })?;
                mesh.notes.push(format!("joined the mesh file's periodic curves {first} and {second}"));
            }
        }

        let mut boundaries = Vec::new();
        for (patch, name) in mesh.patches.iter().enumerate() {
            boundaries.push(condition(name).cloned().ok_or_else(|| {
                let edges = mesh.edges_of(patch);
                let place = point(middle(mesh.side(mesh.edges[edges[0]].slot)));
                let what = if name == UNNAMED { "edges that are in no group" } else { "edges" };
                spec.origin
                    .error(format!("the boundary \"{name}\" has no condition"))
                    .help(format!("it has {} {what}, one of them at {place}", edges.len()))
                    .help(format!(
                        "add [boundary.{}] with type = \"slip\", \"wall\", \"inflow\", \"inlet\", \"outflow\" or \"farfield\"",
                        toml_key(name)
                    ))
            })?);
        }
        let mut domain = Domain { mesh, boundaries };
        domain.find_axis(spec)?;
        domain.complete_inlets(spec);
        Ok(domain)
    }
}

/// Cuts the mesh along each inner curve that the case makes a wall. Gas passes through the others.
fn cut_thin_walls(spec: &Spec, mesh: &mut Mesh) -> Result<()> {
    let inner: Vec<String> = mesh.inner_curves.iter().map(|curve| curve.name.clone()).collect();
    let mut names = mesh.patches.clone();
    names.extend(inner.iter().filter(|name| !mesh.patches.contains(name)).cloned());
    let known = NameIndex::new(&names);
    let named = spec.boundaries.iter().rev().filter(|_| !inner.is_empty());
    let conditions: HashMap<_, _> =
        named.filter_map(|boundary| Some((&names[boundary.name.find(&known).ok()?], boundary))).collect();
    for name in &inner {
        match conditions.get(name) {
            Some(boundary) if boundary.kind().is_solid() => mesh.cut(name),
            Some(boundary) if !mesh.patches.contains(name) => {
                let error =
                    boundary.name.origin.error(format!("\"{name}\" lies inside the domain, with gas on both sides"));
                return Err(error.help("such a curve can only be a thin wall, of type \"wall\" or \"slip\""));
            }
            _ if mesh.patches.contains(name) => mesh.warnings.push(format!(
                "part of \"{name}\" lies inside the domain, where its condition is ignored and gas passes through; \
                 if that part is a thin wall, give it a group of its own"
            )),
            _ => mesh.warnings.push(format!(
                "the curve \"{name}\" lies inside the domain and has no condition, so gas passes through it; \
                 to make it a thin wall, add [boundary.{}] with type = \"wall\" or \"slip\"",
                toml_key(name)
            )),
        }
    }
    Ok(())
}
