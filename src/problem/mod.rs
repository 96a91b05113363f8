//! A case joined with its mesh and scaled to order one: all that a backend needs.

mod axis;
mod circulation;
mod domain;
mod excerpt;
pub mod extremes;
mod frame;
pub mod initial;
mod inlets;
pub mod record;
pub mod scales;
pub mod shock_layer;

pub use domain::{Domain, toml_key};
pub use record::Record;

use crate::case::Spec;
use crate::case::boundary::Boundary;
use crate::error::Result;
use crate::mesh::quality::aspect_ratio;
use crate::mesh::{Mesh, Point, add, distance, dot, gauss_points, middle, outward, scaled};
use crate::scheme::Settings;
use crate::scheme::boundary::condition::{Condition, Kind};
use crate::scheme::boundary::wall_curvature::WallCurvature;
use crate::stencil::Stencils;
use crate::stencil::pivot::{Pivots, pivots};
use crate::stencil::wall::WallFrame;
use crate::stencil::wall_curvature::curves;
use crate::text::point;
use circulation::Vortex;
use scales::Scales;
use std::sync::Arc;

/// The sine of the least angle between an inlet and the gas that enters by it.
const GRAZING: f64 = 0.02;
/// The multigrid is unstable in a wake cut or a layer whose cells are more stretched than this.
const MULTIGRID_ASPECT_RATIO: f64 = 1000.0;

pub struct Problem {
    pub mesh: Arc<Mesh>,
    /// The condition on each of the mesh's patches, in the user's units.
    pub boundaries: Vec<Boundary>,
    pub settings: Settings,
    pub scales: Scales,
    /// The far-field vortex, if the far fields allow for the bodies' circulation.
    pub vortex: Option<Vortex>,
    /// Whether the flow is viscous and has no supersonic free stream. Coarse-grid corrections leave errors of entropy
    /// and circulation, which inviscid flow cannot damp, and which unsettle the heating behind a bow shock.
    /// They also grow on cells beyond `MULTIGRID_ASPECT_RATIO`, so a mesh with any such cell has none.
    pub wants_multigrid: bool,
    /// Whether any node has wall coordinates, so that the inner faces need to know how they lie to the walls.
    pub has_wall_coordinates: bool,
    /// Whether there are no-slip walls in a supersonic stream, whose heating needs nose mixing.
    pub nose_mixing: bool,
    /// The wall curvature of each boundary edge, as [`curves`] gives it.
    curves: Vec<[f64; 2]>,
    walls: WallFrame,
    pivots: Pivots,
}

impl Problem {
    pub fn new(spec: &Spec, domain: Domain, scales: Scales) -> Result<Problem> {
        let no_slip = domain.edges_where(|boundary| boundary.kind().is_no_slip());
        let pivots = pivots(&domain.mesh, &no_slip, &domain.edges_where(|boundary| !boundary.kind().is_solid()));
        let is_no_slip = |edge: usize| domain.boundary(edge).kind().is_no_slip();
        let curves = curves(&domain.mesh, &domain.wall_edges(), is_no_slip);
        let (vortex, is_supersonic) =
            (Vortex::new(spec, &domain), spec.freestream.is_some_and(|stream| stream.mach >= 1.0));
        let nose_mixing = is_supersonic && !no_slip.is_empty() && !spec.settings.paper;
        let walls = WallFrame::new(
            &domain.mesh,
            &no_slip,
            spec.freestream.filter(|_| nose_mixing).map(|stream| stream.direction()),
        );
        let Domain { mesh, boundaries } = domain;
        let settings = Settings { gas: scales.gas(spec.settings.gas), units: scales.conserved(), ..spec.settings };
        let wants_multigrid = settings.gas.is_viscous()
            && !is_supersonic
            && (0..mesh.cells.len()).all(|cell| aspect_ratio(mesh.corners(cell)) < MULTIGRID_ASPECT_RATIO);
        let problem = Problem {
            mesh: Arc::new(mesh),
            boundaries,
            settings,
            scales,
            vortex,
            wants_multigrid,
            has_wall_coordinates: !walls.is_empty(),
            nose_mixing,
            curves,
            walls,
            pivots,
        };
        problem.check_boundaries(spec.time.end)?;
        Ok(problem)
    }

    pub fn stencils(&self) -> Stencils<'_> {
        Stencils { mesh: &self.mesh, walls: &self.walls, pivots: &self.pivots, unit: self.scales.length }
    }

    pub fn boundary(&self, edge: usize) -> &Boundary {
        &self.boundaries[self.mesh.edges[edge].patch as usize]
    }

    pub fn is_no_slip(&self, link: u32) -> bool {
        self.mesh.edge_at(link).is_some_and(|edge| self.boundaries[edge.patch as usize].kind().is_no_slip())
    }

    pub fn is_solid(&self, link: u32) -> bool {
        self.mesh.edge_at(link).is_some_and(|edge| self.boundaries[edge.patch as usize].kind().is_solid())
    }

    /// Whether a cell has a side on a wall, as opposed to a line of symmetry or an opening.
    pub fn is_on_wall(&self, cell: usize) -> bool {
        let mut edges = self.mesh.links[cell].into_iter().filter_map(|link| self.mesh.edge_at(link));
        edges.any(|edge| self.boundaries[edge.patch as usize].is_wall())
    }

    pub fn wall_curvature(&self, edge: usize) -> WallCurvature<f64> {
        self.stencils().wall_curvature(edge, self.curves[edge], self.boundary(edge).kind().is_solid())
    }

    /// The two Gauss points of a boundary edge. On a curved wall they lie on the curve, not on the chord.
    pub fn gauss_points(&self, edge: usize) -> [Point; 2] {
        let ends @ [a, b] = self.mesh.edge_ends(edge);
        gauss_points(ends).map(|at| add(at, scaled(outward(ends), self.curves[edge][0] * distance(a, b) * 2.0 / 3.0)))
    }

    /// The velocity that a unit of circulation induces at an edge's two Gauss points, in the solver's units.
    pub fn induced_velocity(&self, edge: usize) -> [Point; 2] {
        match self.vortex.as_ref().filter(|_| self.boundary(edge).kind() == Kind::FarField) {
            Some(vortex) => self.gauss_points(edge).map(|at| scaled(vortex.induced_velocity(at), self.scales.length)),
            None => [[0.0; 2]; 2],
        }
    }

    /// The scaled data of an edge's condition at its two Gauss points, at a time in the user's units.
    pub fn boundary_rows(&self, edge: usize, time: f64) -> [[f64; 4]; 2] {
        let data = self.boundary(edge).condition.data();
        self.gauss_points(edge).map(|at| {
            let scaled =
                |k: usize| data.get(k).map(|(value, dimension)| value.at(at, time) / self.scales.unit(*dimension));
            std::array::from_fn(|k| scaled(k).unwrap_or(0.0))
        })
    }

    fn check_boundaries(&self, end: f64) -> Result<()> {
        for edge in 0..self.mesh.edges.len() {
            let (boundary, side) = (self.boundary(edge), self.mesh.edge_ends(edge));
            for time in boundary.sample_times(end, 200) {
                self.gauss_points(edge).into_iter().try_for_each(|at| boundary.checked(at, time).map(drop))?;
                let condition = boundary.at(middle(side), time);
                if let Condition::TotalInlet { x, y, .. } | Condition::MassInlet { x, y, .. } = condition
                    && [x, y] != [0.0; 2]
                    && dot([x, y], outward(side)) > -GRAZING
                {
                    let message = format!("the angle does not lead into the domain at {}", point(middle(side)));
                    let error = boundary.values()[2].origin.error(message);
                    return Err(error
                        .help("it is in degrees, anticlockwise from +x; with no angle, gas enters along the normal"));
                }
                let [u, v] = condition.wall_velocity();
                if dot([u, v], outward(side)).abs() > 0.1 * u.hypot(v) {
                    let message = format!("the velocity crosses the wall at {}", point(middle(side)));
                    let error = boundary.values()[0].origin.error(message);
                    return Err(error.help("a wall can only slide along itself; use an inlet to blow gas in"));
                }
            }
        }
        Ok(())
    }
}
