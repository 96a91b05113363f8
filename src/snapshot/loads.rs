//! Loads on walls. They are the scheme's own fluxes, so they balance the gas's momentum and energy.

use super::table::{Table, named};
use crate::case::flow::FreeStream;
use crate::mesh::{Point, add, cross, distance, dot, middle, outward, scaled, sub};
use crate::problem::record::BoundaryFlux;
use crate::problem::{Problem, Record};
use std::collections::BTreeMap;

/// Loads by their names in the summary.
pub type Forces = BTreeMap<String, f64>;

/// The loads on one edge of a wall, per unit area.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct WallPoint {
    /// The middle of the edge.
    pub position: [f64; 2],
    /// The unit normal from the gas into the wall.
    pub normal: [f64; 2],
    /// The length of the edge.
    pub length: f64,
    /// The area that the edge sweeps round the axis. In planar flow this is its length, times a unit of depth.
    pub area: f64,
    /// The normal stress.
    pub pressure: f64,
    /// The stress along the normal turned a quarter anticlockwise, which is +x on a floor.
    pub shear: f64,
    /// The heat flux into the wall.
    pub heat_flux: f64,
    /// Whether the wall slips. If so, `shear` is no friction, but the pressure's tangential part along a curved edge.
    pub(crate) slips: bool,
    pub(crate) is_axisymmetric: bool,
    pub(crate) edge: usize,
}

/// Forces over the free stream's dynamic pressure and its reference length, or area in axisymmetric flow.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Coefficients {
    /// The lift coefficient, a quarter turn anticlockwise from the free stream.
    pub lift: f64,
    /// The drag coefficient, along the free stream.
    pub drag: f64,
    /// The moment coefficient, clockwise about `freestream.moment_center`, which is nose-up for a flow along +x.
    pub moment: f64,
}

/// The loads on one wall, edge by edge along it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Wall {
    /// The wall's name, as the mesh spells it.
    pub name: String,
    /// The loads on each edge, in order along the wall with the gas on the left.
    pub points: Vec<WallPoint>,
    pub(crate) freestream: Option<FreeStream>,
    pub(crate) is_symmetry: bool,
    pub(crate) conducts: bool,
    /// The wall spacing at each point of a no-slip wall. Any other wall has none.
    pub(crate) spacings: Vec<Spacing>,
}

/// The height of the cell on a wall's edge, also in viscous lengths, and the wall temperature that sets those.
#[derive(Clone, Copy, Debug)]
pub struct Spacing {
    pub height: f64,
    /// The cell's height in viscous lengths that are based on the friction velocity.
    pub y_plus: f64,
    /// The cell's Reynolds number, based on its height and the speed of sound at the wall.
    pub cell_reynolds: f64,
    pub temperature: f64,
}

/// Integrals over a wall, per unit depth or round the axis. Pairs hold the part of pressure, then of friction.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Totals {
    pub forces: [Point; 2],
    pub moments: [f64; 2],
    pub heat: f64,
    /// The integrals of |p - p∞|, |shear| and |heat flux|.
    pub magnitudes: [f64; 3],
}

impl WallPoint {
    /// Reads an edge's loads from the boundary flux in the record of its ghost.
    pub(crate) fn new(problem: &Problem, edge: usize, ghost: &Record, time: f64) -> WallPoint {
        let side = problem.mesh.side(problem.mesh.edges[edge].slot);
        let (position, normal) = (middle(side), outward(side));
        let BoundaryFlux { normal_momentum: pressure, tangential_momentum: shear, energy, .. } = ghost.boundary_flux();
        // A sliding wall takes some of the energy flux as work.
        let heat_flux = energy - shear * cross(normal, problem.boundary(edge).at(position, time).wall_velocity());
        let slips = !problem.boundary(edge).kind().is_no_slip();
        let (length, area, is_axisymmetric) =
            (distance(side[0], side[1]), problem.mesh.edge_area(edge), problem.mesh.axisymmetric);
        WallPoint { position, normal, length, area, pressure, shear, heat_flux, slips, is_axisymmetric, edge }
    }
}

impl Totals {
    pub fn over<'a>(walls: impl IntoIterator<Item = &'a Wall>) -> Totals {
        let mut totals = Totals::default();
        for wall in walls {
            wall.points.iter().for_each(|point| totals.add(point, wall.freestream.as_ref()));
        }
        totals
    }

    pub fn add(&mut self, point: &WallPoint, freestream: Option<&FreeStream>) {
        let (ambient, center) = freestream.map_or((0.0, [0.0; 2]), |stream| (stream.pressure, stream.moment_center));
        let stresses =
            [scaled(point.normal, point.pressure - ambient), scaled([-point.normal[1], point.normal[0]], point.shear)];
        for (part, stress) in [0, usize::from(!point.slips)].into_iter().zip(stresses) {
            // Round the axis, the radial stress cancels and the axial one acts on the axis.
            let (stress, at) =
                if point.is_axisymmetric { ([stress[0], 0.0], [0.0; 2]) } else { (stress, point.position) };
            self.forces[part] = add(self.forces[part], scaled(stress, point.area));
            self.moments[part] -= cross(sub(at, center), stress) * point.area;
        }
        self.heat += point.heat_flux * point.area;
        for (sum, value) in self.magnitudes.iter_mut().zip([point.pressure - ambient, point.shear, point.heat_flux]) {
            *sum += value.abs() * point.area;
        }
    }

    pub fn force(&self) -> Point {
        add(self.forces[0], self.forces[1])
    }

    /// The coefficients of the whole load, of its pressure part, and of its friction part.
    pub fn coefficients(&self, freestream: Option<&FreeStream>) -> Option<[Coefficients; 3]> {
        let stream = freestream.filter(|stream| stream.mach > 0.0)?;
        let unit = stream.dynamic_pressure() * stream.area.unwrap_or(stream.length);
        let parts = [
            (self.force(), self.moments[0] + self.moments[1]),
            (self.forces[0], self.moments[0]),
            (self.forces[1], self.moments[1]),
        ];
        Some(parts.map(|(force, moment)| Coefficients {
            lift: cross(stream.direction(), force) / unit,
            drag: dot(stream.direction(), force) / unit,
            moment: moment / (unit * stream.length),
        }))
    }
}

/// The named forces, moment, heating and coefficients of some walls together.
pub fn forces<'a>(walls: impl Iterator<Item = &'a Wall> + Clone, freestream: Option<&FreeStream>) -> Forces {
    let totals = Totals::over(walls.clone());
    let ([x, y], moment) = (totals.force(), totals.moments[0] + totals.moments[1]);
    let fluxes = walls.flat_map(|wall| &wall.points).map(|point| point.heat_flux);
    let peak = fluxes.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
    let plain = [("force_x", x), ("force_y", y), ("moment", moment), ("heat", totals.heat), ("peak_heat_flux", peak)];
    let mut forces: Forces = named("", plain).collect();
    for (part, suffix) in totals.coefficients(freestream).into_iter().flatten().zip(["", "_pressure", "_friction"]) {
        forces.extend(
            [("cl", part.lift), ("cd", part.drag), ("cm", part.moment)]
                .map(|(name, value)| (format!("{name}{suffix}"), value)),
        );
    }
    forces
}

impl Wall {
    pub(crate) fn totals(&self) -> Totals {
        Totals::over([self])
    }

    /// The force on the wall, per unit depth or on the whole body of revolution. The free stream's pressure, if there
    /// is one, is taken off.
    pub fn force(&self) -> [f64; 2] {
        self.totals().force()
    }

    /// The wall's lift, drag and moment coefficients, if the case has a moving free stream.
    pub fn coefficients(&self) -> Option<Coefficients> {
        self.totals().coefficients(self.freestream.as_ref()).map(|parts| parts[0])
    }

    /// The content of `surface-NAME.csv`.
    pub(crate) fn table(&self) -> Table {
        let mut arc = 0.0;
        let row = |(index, point): (usize, &WallPoint)| {
            let WallPoint { position: [x, y], normal, length, pressure, shear, heat_flux, .. } = *point;
            let coefficients = self.freestream.filter(|stream| stream.mach > 0.0).map(|stream| {
                let q = stream.dynamic_pressure();
                [("cp", (pressure - stream.pressure) / q), ("cf", shear / q), ("ch", heat_flux / (q * stream.speed))]
            });
            arc += length;
            let loads = [("x", x), ("y", y), ("pressure", pressure), ("shear", shear), ("heat_flux", heat_flux)];
            let geometry =
                [("normal_x", normal[0]), ("normal_y", normal[1]), ("length", length), ("arc", arc - 0.5 * length)];
            let spacing = self.spacings.get(index).map(|at| {
                [("y_plus", at.y_plus), ("cell_reynolds", at.cell_reynolds), ("temperature", at.temperature)]
            });
            let columns = loads.into_iter().chain(coefficients.into_iter().flatten()).chain(geometry);
            named(
                "",
                columns
                    .chain(spacing.into_iter().flatten())
                    .chain(point.is_axisymmetric.then_some(("area", point.area))),
            )
            .collect()
        };
        self.points.iter().enumerate().map(row).collect()
    }
}
