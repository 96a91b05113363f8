//! Shocks in two dimensions.

use super::Lab;
use super::lab::largest;
use super::theory::{normal_shock, pitot_ratio, triple_point_angle, wedge_pressure};
use crate::case::output::Quantity;
use crate::error::{Error, Result};
use crate::mesh::{Point, cross, dot};
use crate::output::draw::chart::Series;

pub fn shock_vortex(lab: &mut Lab) -> Result<()> {
    let outcome = lab.run("shock-vortex", &[("constants.n", if lab.full { "100" } else { "50" })])?;
    let [density_ratio, pressure_ratio] = normal_shock(1.1);
    let shock = outcome.crossing([[0.0, 0.5], [1.0, 0.5]], "pressure", 0.5 * (1.0 + pressure_ratio));
    lab.near("the shock's x afterwards", shock, (0.5, "at rest"), 2.0);
    // The centre of the pressure's dip, which the stream carries at one speed to the shock, and another beyond.
    let (mesh, pressures) = (&outcome.snapshot.mesh, outcome.snapshot.values(Quantity::Pressure));
    let dip = |cell: usize| {
        if mesh.centroid(cell)[0] > 0.7 {
            (0.93 * pressure_ratio - pressures[cell]).max(0.0) * mesh.area(cell)
        } else {
            0.0
        }
    };
    let center = (0..mesh.cells.len()).map(|cell| dip(cell) * mesh.centroid(cell)[0]).sum::<f64>()
        / (0..mesh.cells.len()).map(dip).sum::<f64>();
    lab.near(
        "the vortex's x",
        center,
        (0.5 + (0.8 * 1.4f64.sqrt() - 0.25) / density_ratio, "carried by the stream"),
        1.0,
    );
    lab.pictures(&outcome, 1)
}

/// How far points stray from the parabola that fits them best. Their x must be evenly spaced.
fn kink(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let centred = |index: usize| index as f64 - 0.5 * (count - 1.0);
    let basis = |index: usize| [1.0, centred(index), centred(index).powi(2) - (count * count - 1.0) / 12.0];
    let dot =
        |a: &dyn Fn(usize) -> f64, k: usize| (0..values.len()).map(|index| a(index) * basis(index)[k]).sum::<f64>();
    let fit = [0, 1, 2].map(|k| dot(&|index| values[index], k) / dot(&|index| basis(index)[k], k));
    largest(
        values.iter().enumerate().map(|(index, value)| value - (0..3).map(|k| fit[k] * basis(index)[k]).sum::<f64>()),
    )
}

/// Where the bow shock meets the floor and the stem the roof, from rhoCentralFoam: see `reference/README.md`.
const STEP_SHOCKS: [f64; 2] = [0.308, 0.599];

pub fn forward_step(lab: &mut Lab) -> Result<()> {
    const H: f64 = 1.0 / 120.0;
    let outcome = lab.run("forward-step", &[])?;
    let shock_at = |y: f64| outcome.crossing([[0.0, y], [1.0, y]], "pressure", 0.5 * (1.0 + normal_shock(3.0)[1]));
    for (name, y, x) in
        [("bow shock's x on the floor", 0.01, STEP_SHOCKS[0]), ("Mach stem's x on the roof", 0.99, STEP_SHOCKS[1])]
    {
        lab.between(name, shock_at(y), &format!("{x}, rhoCentralFoam"), [x - 2.0 * H, x + 2.0 * H]);
    }
    let stem: Vec<f64> = (0..20).map(|k| shock_at(0.995 - 0.009 * f64::from(k))).collect();
    lab.at_most("kink of the stem, in cells", kink(&stem) / H, "a smooth curve", 1.0);
    let face = outcome.wall("floor")?.points.iter().filter(|point| point.normal[0] > 0.9 && point.position[1] < 0.03);
    let pressures: Vec<f64> = face.map(|point| point.pressure).collect();
    lab.near(
        "pressure at the step's foot",
        pressures.iter().sum::<f64>() / pressures.len() as f64,
        (pitot_ratio(3.0), "pitot"),
        2.0,
    );
    lab.pictures(&outcome, 1)
}

/// The distances along the wedge of the stem at height 0.25 and of the triple point, from `tools/double_mach.py`.
/// The stem's foot is no reference: the wall jet pushes it further on every finer grid.
const WEDGE_SHOCKS: [f64; 2] = [2.585, 2.569];

pub fn double_mach(lab: &mut Lab) -> Result<()> {
    const H: f64 = 1.0 / 160.0;
    let outcome = lab.run("double-mach", &[])?;
    let incident = 2.6 - outcome.crossing([[2.6, 1.9], [1.0, 1.9]], "density", 4.7);
    lab.between("incident shock's x", incident, "2, exact", [2.0 - H, 2.0 + H]);

    let wedge = 30f64.to_radians();
    let place = |along: f64, above: f64| -> Point {
        [along * wedge.cos() - above * wedge.sin(), along * wedge.sin() + above * wedge.cos()]
    };
    let front = |above: f64| 2.9 - outcome.crossing([place(2.9, above), place(2.0, above)], "density", 4.7);
    // The triple point is where the stem, continued, meets the incident shock.
    let (low, high) = (front(0.25), front(0.35));
    let height =
        super::theory::root(0.0, 1.0, |above| incident - place(low + (high - low) * (above - 0.25) / 0.1, above)[0]);
    let triple = (incident + height * wedge.sin()) / wedge.cos();
    let places = [("stem at height 0.25", low), ("triple point along the wedge", triple)];
    for ((name, found), expected) in places.into_iter().zip(WEDGE_SHOCKS) {
        lab.between(name, found, &format!("{expected}, fine grid"), [expected - 2.0 * H, expected + 2.0 * H]);
    }
    let path = triple_point_angle(10.0, wedge, ((low - high) / 0.1).atan());
    lab.near(
        "triple point, given the stem's lean",
        triple,
        (2.0 * path.cos() / (wedge + path).cos(), "three-shock theory"),
        2.0,
    );
    let stem: Vec<f64> = (0..36).map(|k| front(0.005 + 0.01 * f64::from(k))).collect();
    lab.at_most("kink of the stem, in cells", kink(&stem) / H, "a smooth curve", 1.0);
    lab.pictures(&outcome, 2)
}

pub fn wedge(lab: &mut Lab) -> Result<()> {
    // The free stream's pressure is 1/γ.
    let exact = wedge_pressure(5.0, 15f64.to_radians()) / 1.4;
    lab.in_both_precisions(|lab, precision| {
        let outcome = lab.run("wedge", &[])?;
        lab.subject += &format!(", {precision}");
        let misses: Vec<Point> =
            outcome.along_x("wedge", "pressure")?.into_iter().map(|[x, p]| [x, p / exact - 1.0]).collect();
        let aft = misses.iter().filter(|point| point[0] > 0.3).map(|point| point[1]);
        lab.at_most("largest miss of pressure past x = 0.3", largest(aft), "an oblique shock", 0.015);
        lab.at_most(
            "overshoot of pressure",
            largest(misses.iter().map(|point| point[1].max(0.0))),
            "an oblique shock",
            0.1,
        );
        lab.pictures(&outcome, 1)
    })
}

pub fn naca0012(lab: &mut Lab) -> Result<()> {
    let outcome = lab.run("naca0012", &[])?;
    let wall = outcome.wall("aerofoil")?;
    let forces = wall.coefficients().ok_or_else(|| Error::other("the case has no free stream"))?;
    lab.between("lift coefficient", forces.lift, "0.348 to 0.356, Vassberg and Jameson", [0.348, 0.357]);
    lab.between("drag coefficient", forces.drag, "0.0225 to 0.0227, the same", [0.021, 0.024]);
    let (table, (sin, cos)) = (wall.table(), 1.25f64.to_radians().sin_cos());
    let [cp, cf, normal_x, normal_y, length] =
        ["cp", "cf", "normal_x", "normal_y", "length"].map(|name| table.column(name));
    let stress = |k: usize, to: Point| {
        cp[k] * dot([normal_x[k], normal_y[k]], to) + cf[k] * cross([normal_x[k], normal_y[k]], to)
    };
    let along = |x: f64, y: f64| (0..cp.len()).map(|k| length[k] * stress(k, [x, y])).sum::<f64>();
    lab.at_most(
        "surface table's integral, less the forces",
        largest([along(-sin, cos) - forces.lift, along(cos, sin) - forces.drag]),
        "0",
        1e-12,
    );
    let suction = table.curve("x", "cp").into_iter().map(|[x, cp]| [x, -cp]).collect();
    lab.chart("naca0012", "NACA 0012, Mach 0.8, 1.25°", ["x", "−cp"], false, vec![Series::line("", suction)])?;
    lab.pictures(&outcome, 1)
}
