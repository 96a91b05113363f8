//! A case joined with its mesh and scaled to order one: all that a backend needs.

mod domain;
pub mod doubts;
pub mod extremes;
mod frame;
pub mod initial;
pub mod record;
pub mod scales;

use crate::case::Spec;
use crate::case::boundary::Boundary;
use crate::error::Result;
use crate::mesh::{Mesh, Point, dot, gauss_points, middle, outward};
use crate::scheme::Settings;
use crate::scheme::boundary::Kind;
use crate::scheme::real::Vec4;
use crate::stencil::Stencils;
use crate::stencil::wall::WallFrame;
use crate::text::point;
pub use domain::{Domain, toml_key};
pub use record::Record;
use scales::Scales;
use std::sync::Arc;

pub struct Problem {
    pub mesh: Arc<Mesh>,
    /// The condition on each of the mesh's patches, in the user's units.
    pub boundaries: Vec<Boundary>,
    pub settings: Settings,
    pub scales: Scales,
    walls: WallFrame,
}

impl Problem {
    pub fn new(spec: &Spec, domain: Domain, scales: Scales) -> Result<Problem> {
        let walls = WallFrame::new(&domain.mesh, &domain.edges_where(|boundary| boundary.kind.is_no_slip()));
        let Domain { mesh, boundaries } = domain;
        let settings = Settings { gas: scales.gas(spec.settings.gas), units: scales.conserved(), ..spec.settings };
        let problem = Problem { mesh: Arc::new(mesh), boundaries, settings, scales, walls };
        problem.check_boundaries(spec.time.end)?;
        Ok(problem)
    }

    pub fn stencils(&self) -> Stencils<'_> {
        Stencils { mesh: &self.mesh, walls: &self.walls, unit: self.scales.length }
    }

    pub fn boundary(&self, edge: usize) -> &Boundary {
        &self.boundaries[self.mesh.edges[edge].patch as usize]
    }

    pub fn is_no_slip(&self, link: u32) -> bool {
        self.mesh.edge_at(link).is_some_and(|edge| self.boundaries[edge.patch as usize].kind.is_no_slip())
    }

    pub fn gauss_points(&self, edge: usize) -> [Point; 2] {
        gauss_points(self.mesh.side(self.mesh.edges[edge].slot))
    }

    /// What to multiply a boundary's given values by, to scale them.
    pub fn given_factors(&self, kind: Kind) -> [f64; 4] {
        let Scales { density, speed, .. } = self.scales;
        let density = if kind.is_no_slip() { 1.0 } else { density };
        [1.0 / density, 1.0 / speed, 1.0 / speed, 1.0 / (density * speed * speed)]
    }

    /// The scaled given state at an edge's two Gauss points, at a time in the user's units.
    pub fn given(&self, edge: usize, time: f64) -> [Vec4<f64>; 2] {
        let boundary = self.boundary(edge);
        let factors = self.given_factors(boundary.kind);
        self.gauss_points(edge).map(|at| {
            let values = boundary.given.eval(at, time);
            Vec4::from(std::array::from_fn(|k| values[k] * factors[k]))
        })
    }

    fn check_boundaries(&self, end: f64) -> Result<()> {
        for (edge, side) in self.mesh.edges.iter().map(|edge| self.mesh.side(edge.slot)).enumerate() {
            let Boundary { kind, given, .. } = self.boundary(edge);
            let samples = if given.uses_time() && end.is_finite() { 200 } else { 0 };
            for time in (0..=samples).map(|k| if k == 0 { 0.0 } else { end * f64::from(k) / f64::from(samples) }) {
                self.gauss_points(edge).into_iter().try_for_each(|at| given.checked(at, time).map(drop))?;
                let [_, u, v, _] = given.eval(middle(side), time);
                if kind.is_no_slip() && dot([u, v], outward(side)).abs() > 0.1 * u.hypot(v) {
                    let message = format!("the velocity crosses the wall at {}", point(middle(side)));
                    return Err(given.sources[1]
                        .1
                        .error(message)
                        .help("a wall can only slide along itself; use an inflow to blow gas in"));
                }
            }
        }
        Ok(())
    }
}
