//! The part of the domain that a picture shows by default.

use super::domain::Domain;
use crate::case::Spec;

/// The margin around a body, and the further room behind it for a steady and an unsteady wake, in body sizes.
const MARGIN: f64 = 0.6;
const WAKES: [f64; 2] = [0.4, 4.0];
/// If a frame would hold more than this fraction of the domain's bounding box, the whole domain is shown.
const LARGEST_FRACTION: f64 = 0.25;

impl Domain {
    /// The intervals of x and y around the bodies in a stream, if they are small in the domain.
    pub fn frame(&self, spec: &Spec) -> Option<[[f64; 2]; 2]> {
        let mesh = &self.mesh;
        self.boundaries.iter().find(|boundary| boundary.kind().gives_state() || boundary.kind().is_inlet())?;
        let size = |[low, high]: [[f64; 2]; 2]| (high[0] - low[0]).max(high[1] - low[1]);
        let whole @ [low, high] = mesh.bounds();
        // A tunnel's walls are no body.
        let walls = mesh.chains(&self.wall_edges());
        let bodies = walls.into_iter().filter(|chain| size(mesh.bounds_of(chain.iter().copied())) < 0.5 * size(whole));
        let body @ [from, to] = Some(mesh.bounds_of(bodies.flatten())).filter(|&body| size(body) > 0.0)?;
        let wake = spec
            .freestream
            .map_or([0.0; 2], |stream| stream.direction())
            .map(|part| part * WAKES[usize::from(spec.time.steady.is_none())]);
        let frame = [0, 1].map(|axis| {
            let [before, after] = [-wake[axis], wake[axis]].map(|part| (MARGIN + part.max(0.0)) * size(body));
            [(from[axis] - before).max(low[axis]), (to[axis] + after).min(high[axis])]
        });
        let fraction: f64 = (0..2).map(|axis| (frame[axis][1] - frame[axis][0]) / (high[axis] - low[axis])).product();
        (fraction < LARGEST_FRACTION).then_some(frame)
    }
}
