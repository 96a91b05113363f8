//! The shock-layer initial guess, for a body in a supersonic stream.
//!
//! From a uniform start the bow shock forms in the thinnest cells of the wall, and takes hundreds of iterations to
//! cross them. An initial layer of slow, compressed gas lets it form beyond them.

use super::domain::Domain;
use crate::case::Spec;
use crate::mesh::{Point, distance, dot, outward};
use crate::scheme::gas::{Gas, Primitive};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

/// The depth of the guessed shock layer, as a fraction of the width that its wall shows to the stream.
const DEPTH: f64 = 0.2;

pub struct ShockLayerGuess {
    /// Each edge of a wall, with its normal and the depth of the guessed shock layer there.
    edges: RTree<GeomWithData<Line<Point>, (Point, f64)>>,
}

impl ShockLayerGuess {
    /// Only an implicit run in a supersonic stream has a shock-layer initial guess.
    pub fn new(spec: &Spec, domain: &Domain) -> Option<ShockLayerGuess> {
        let stream = spec.freestream.filter(|stream| stream.mach > 1.0 && spec.settings.implicit)?;
        let (mesh, mut edges) = (&domain.mesh, Vec::new());
        for chain in mesh.chains(&domain.wall_edges()) {
            let ends = || chain.iter().map(|&edge| mesh.edge_ends(edge));
            let shown = |[a, b]: [Point; 2]| distance(a, b) * dot(outward([a, b]), stream.direction()).max(0.0);
            let depth = DEPTH * ends().map(shown).sum::<f64>();
            edges.extend(ends().map(|[a, b]| GeomWithData::new(Line::new(a, b), (outward([a, b]), depth))));
        }
        Some(ShockLayerGuess { edges: RTree::bulk_load(edges) })
    }

    /// The guessed state at a point. Toward the wall the gas stops, keeps its total enthalpy, and gains the Newtonian
    /// pressure ρ·uₙ².
    pub fn apply(&self, gas: &Gas, at: Point, state: Primitive<f64>) -> Primitive<f64> {
        let Some(edge) = self.edges.nearest_neighbor(at) else { return state };
        let ((normal, depth), gap) = (edge.data, distance(at, edge.geom().nearest_point(&at)));
        if gap >= depth {
            return state;
        }
        let fraction = (gap / depth).powi(2);
        let impact = dot([state.u, state.v], normal).max(0.0);
        let pressure = state.pressure() + state.density * impact * impact * (1.0 - fraction);
        let lost = state.speed_squared() * (1.0 - fraction * fraction);
        let temperature = gas.total_temperature(gas.temperature_of(&state), lost);
        gas.at_temperature(pressure, state.u * fraction, state.v * fraction, temperature)
    }
}
