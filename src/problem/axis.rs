//! The boundary rules of axisymmetric flow, and the reference area of a body of revolution.

use super::domain::Domain;
use crate::case::Spec;
use crate::case::flow::FreeStream;
use crate::error::Result;
use crate::mesh::middle;
use crate::scheme::boundary::condition::Kind;
use crate::text::point;

impl Domain {
    /// Checks an axisymmetric case's boundaries, and marks those on y = 0 as the axis, whichever slip type they have.
    pub(super) fn find_axis(&mut self, spec: &Spec) -> Result<()> {
        let (mesh, Some(origin)) = (&self.mesh, &spec.mesh.axis) else { return Ok(()) };
        let is_shifted = |&slot: &u32| {
            let ([a, b], link) = (mesh.side(slot), mesh.link(slot));
            mesh.edge_at(link).is_none()
                && (mesh.side(link)[0][1] - b[1]).abs() > 1e-3 * (a[0] - b[0]).hypot(a[1] - b[1])
        };
        if let Some(slot) = (0..3 * mesh.cells.len() as u32).find(is_shifted) {
            let error = origin
                .error(format!("the periodic side at {} meets one at another radius", point(middle(mesh.side(slot)))));
            return Err(error.help("axisymmetric flow can be periodic only along x"));
        }
        for (patch, boundary) in self.boundaries.iter_mut().enumerate() {
            let (on, off): (Vec<usize>, Vec<usize>) =
                mesh.edges_of(patch).into_iter().partition(|&edge| mesh.is_on_axis(edge));
            let fault = |what: &str, edge: usize| {
                let (name, place) = (&mesh.patches[patch], point(middle(mesh.edge_ends(edge))));
                boundary.name.origin.error(format!("the boundary \"{name}\" {what} at {place}"))
            };
            if let Some(&edge) = on.first().filter(|_| boundary.kind() != Kind::Slip) {
                return Err(fault("lies on the axis", edge)
                    .help("edges on y = 0 need the type \"axis\", in a group apart from any wall or opening"));
            }
            if let Some(&edge) = off.first().filter(|_| boundary.is_axis) {
                return Err(fault("is an axis, but it leaves y = 0", edge)
                    .help("the axis is the line y = 0, and y is the radius; move or turn the mesh to match"));
            }
            if off.is_empty() {
                (boundary.is_axis, boundary.is_symmetry) = (true, true);
            }
        }
        Ok(())
    }

    /// The wall edges of bodies and ducts, without any on the axis.
    pub fn wall_edges(&self) -> Vec<usize> {
        self.edges_where(|boundary| boundary.is_wall())
            .into_iter()
            .filter(|&edge| !self.mesh.is_on_axis(edge))
            .collect()
    }

    /// The case's free stream, with the default reference area filled in for axisymmetric flow.
    pub fn freestream(&self, spec: &Spec) -> Option<FreeStream> {
        let (stream, walls) = (spec.freestream?, self.wall_edges());
        let frontal = if walls.is_empty() { stream.length * stream.length } else { self.mesh.frontal_area(walls) };
        Some(FreeStream { area: stream.area.or(self.mesh.axisymmetric.then_some(frontal)), ..stream })
    }
}
