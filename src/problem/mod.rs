//! A case joined with its mesh and scaled to order one: all that a backend needs.

pub mod cushion;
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
        let walls = WallFrame::new(&domain.mesh, &domain.edges_where(|boundary| boundary.kind().is_no_slip()));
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
        self.mesh.edge_at(link).is_some_and(|edge| self.boundaries[edge.patch as usize].kind().is_no_slip())
    }

    pub fn gauss_points(&self, edge: usize) -> [Point; 2] {
        gauss_points(self.mesh.side(self.mesh.edges[edge].slot))
    }

    /// The scaled data of an edge's condition at its two Gauss points, at a time in the user's units.
    pub fn boundary_rows(&self, edge: usize, time: f64) -> [[f64; 4]; 2] {
        let data = self.boundary(edge).condition.data();
        self.gauss_points(edge).map(|at| {
            let scaled = |k: usize| {
                data.get(k).map(|(value, dimension)| value.expr.eval(at, time) / self.scales.unit(*dimension))
            };
            std::array::from_fn(|k| scaled(k).unwrap_or(0.0))
        })
    }

    fn check_boundaries(&self, end: f64) -> Result<()> {
        for edge in 0..self.mesh.edges.len() {
            let (boundary, side) = (self.boundary(edge), self.mesh.edge_ends(edge));
            for time in boundary.sample_times(end, 200) {
                self.gauss_points(edge).into_iter().try_for_each(|at| boundary.checked(at, time).map(drop))?;
                let [u, v] = boundary.at(middle(side), time).wall_velocity();
                if dot([u, v], outward(side)).abs() > 0.1 * u.hypot(v) {
                    let message = format!("the velocity crosses the wall at {}", point(middle(side)));
                    let error = boundary.values()[0].origin.error(message);
                    return Err(error.help("a wall can only slide along itself; use an inflow to blow gas in"));
                }
            }
        }
        Ok(())
    }
}
