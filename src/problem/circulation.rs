//! The far-field point vortex of a lifting body in steady subsonic flow (Thomas and Salas, AIAA J. 24, 1986).

use super::domain::Domain;
use crate::case::Spec;
use crate::case::flow::FreeStream;
use crate::mesh::{Point, cross, dot, middle, scaled, sub};
use crate::scheme::boundary::condition::Kind;
use std::f64::consts::TAU;

pub struct Vortex {
    center: Point,
    stream: FreeStream,
}

impl Vortex {
    /// Only bodies free in the stream have a vortex: the ground, a tunnel or a line of symmetry would cancel it.
    pub fn new(spec: &Spec, domain: &Domain) -> Option<Vortex> {
        let stream =
            spec.freestream.filter(|stream| 0.0 < stream.mach && stream.mach < 1.0 && spec.time.steady.is_some())?;
        let (mesh, walls) = (&domain.mesh, domain.edges_where(|boundary| boundary.kind().is_solid()));
        let are_free =
            mesh.chains(&walls).iter().all(|chain| mesh.enclosed_area(chain).is_some_and(|area| area <= 0.0));
        let has_far_field = domain.boundaries.iter().any(|boundary| boundary.kind() == Kind::FarField);
        (are_free && has_far_field && !walls.is_empty() && !mesh.is_periodic() && !mesh.axisymmetric)
            .then(|| Vortex { center: middle(mesh.bounds_of(walls)), stream })
    }

    /// The clockwise circulation, from the force on the bodies by the Kutta-Joukowski theorem.
    pub fn circulation(&self, force: Point) -> f64 {
        cross(self.stream.direction(), force) / (self.stream.density * self.stream.speed)
    }

    /// The velocity that a unit of circulation induces at a point, with the Prandtl-Glauert correction.
    pub fn induced_velocity(&self, at: Point) -> Point {
        let (arm @ [x, y], mach) = (sub(at, self.center), self.stream.mach);
        let spread = dot(arm, arm) - (mach * cross(self.stream.direction(), arm)).powi(2);
        scaled([y, -x], (1.0 - mach * mach).sqrt() / (TAU * spread))
    }
}
