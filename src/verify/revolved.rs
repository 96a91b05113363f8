//! Axisymmetric flow against exact solutions and experiments.

use super::check::Limit;
use super::lab::{Lab, Outcome, interpolate, largest};
use super::theory::{cone_pressure, discharge_coefficient};
use crate::backend::Precision;
use crate::case::output::Quantity;
use crate::error::Result;
use crate::mesh::Point;
use crate::output::draw::chart::Series;
use std::f64::consts::PI;

/// Wall pressure over total pressure at every eighth of an inch from the throat, as measured by Back, Massier and
/// Gier (AIAA J. 3, 1965).
const NOZZLE_PRESSURES: [f64; 21] = [
    0.447, 0.353, 0.265, 0.212, 0.189, 0.173, 0.159, 0.144, 0.129, 0.114, 0.106, 0.095, 0.088, 0.079, 0.071, 0.064,
    0.061, 0.06, 0.058, 0.057, 0.053,
];
const INCH: f64 = 0.0254;

impl Outcome {
    /// A column of a wall's table against rising x.
    pub fn along_x(&self, wall: &str, column: &str) -> Result<Vec<Point>> {
        let mut curve = self.wall(wall)?.table().curve("x", column);
        curve.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Ok(curve)
    }
}

pub fn vessel(lab: &mut Lab) -> Result<()> {
    const TUBE: &str = "{ size = 0.08, side = [{ name = 'axis', points = [[-1, 0], [1, 0]] },
        { name = 'far', points = [[1, 0], [1, 0.7], [-1, 0.7], [-1, 0]] }] }";
    const BALL: &str = "{ size = 0.08, side = [{ name = 'axis', points = [[-1, 0], [1, 0]] },
        { name = 'far', arc = { radius = 1, angles = [0, 180] } }] }";
    const STREAM: &str = "{ density = 1.3, pressure = 0.9, velocity = [0.7, 0] }";
    const BLAST: &str = "{ density = 1, pressure = '(x - 0.3)^2 + (y - 0.2)^2 < 0.1 ? 20 : 0.1' }";
    lab.in_both_precisions(|lab, precision| {
        let rounding = if precision == Precision::F32 { 1e-5 } else { 1e-13 };
        let mut run = |shape: &str, state: &str, far: &str| {
            let flow = [("exact", ""), ("initial", state), ("boundary.far", far), ("gas.viscosity", "0.002")];
            lab.run("gas-ball", &[&[("mesh.rectangle", ""), ("mesh.outline", shape)], &flow[..]].concat())
        };
        let stream = run(TUBE, STREAM, &STREAM.replacen('{', "{ type = 'inflow',", 1))?.snapshot;
        let blasts =
            [("wall", run(BALL, BLAST, "{ type = 'wall' }")?), ("slip", run(BALL, BLAST, "{ type = 'slip' }")?)];
        lab.subject = format!("uniform flow, {precision}");
        lab.at_most("largest radial velocity", largest(stream.values(Quantity::VelocityY)), "exact", rounding);
        for (kind, blast) in blasts {
            lab.subject = format!("blast in a sphere, {kind}, {precision}");
            let totals = ["mass", "energy"].map(|name| blast.snapshot.run_state.history.column(name));
            let changes = totals.iter().flat_map(|totals| totals.iter().map(|total| total / totals[0] - 1.0));
            lab.at_most("change of mass or energy", largest(changes), "exact", rounding);
        }
        Ok(())
    })
}

pub fn gas_ball(lab: &mut Lab) -> Result<()> {
    let (sizes, mut series) = (if lab.full { &[20, 40, 80, 160][..] } else { &[20, 40, 80] }, Vec::new());
    for diagonal in ["up", "down"].into_iter().take(if lab.full { 2 } else { 1 }) {
        let asked = lab.options.precision.replace(Precision::F64);
        let errors = |cells: &i32| {
            let outcome =
                lab.run("gas-ball", &[("constants.n", &cells.to_string()), ("mesh.rectangle.diagonal", diagonal)])?;
            let flow = &outcome.snapshot;
            let miss =
                |cell: usize| outcome.case.spec.exact.as_ref().map_or(f64::NAN, |exact| flow.misses(exact, cell)[0]);
            let mean = |reach: f64| {
                let cells =
                    (0..flow.mesh.cells.len()).filter(|&cell| flow.mesh.corners(cell).iter().any(|at| at[1] <= reach));
                cells.clone().map(miss).sum::<f64>() / cells.count() as f64
            };
            Ok([f64::MAX, 0.0].map(mean))
        };
        let errors: Result<Vec<[f64; 2]>> = sizes.iter().map(errors).collect();
        lab.options.precision = asked;
        let (errors, last) = (errors?, sizes.len() - 1);
        lab.subject = format!("gas-ball, cut {diagonal}, f64");
        // These are plain means, since one by volume gives almost no weight to the cells on the axis.
        let on_axis = Limit::known_miss(2.8, 2.74);
        for (k, (norm, limit)) in [("all cells", 2.8.into()), ("axis cells", on_axis)].into_iter().enumerate() {
            let measure = format!("order in {norm}, N = {} to {}", sizes[last - 1], sizes[last]);
            lab.at_least(&measure, (errors[last - 1][k] / errors[last][k]).log2(), "3", limit);
            let points = sizes.iter().zip(&errors).map(|(&cells, norms)| [f64::from(cells), norms[k]]).collect();
            series.push(Series { marks: true, ..Series::line(&format!("{norm}, cut {diagonal}"), points) });
        }
    }
    lab.chart("gas-ball", "An expanding ball of gas", ["cells along the radius", "error of density"], true, series)
}

pub fn cone(lab: &mut Lab) -> Result<()> {
    let cones = [(2.0, 15.0), (8.0, 10.0), (3.0, 15.0), (4.0, 20.0), (5.0, 10.0), (4.0, 25.0), (6.0, 35.0f64)];
    for (mach, degrees) in cones.into_iter().take(if lab.full { 7 } else { 2 }) {
        let base = degrees.to_radians().tan();
        let (base, top) = (base.to_string(), (base + 0.35).max(0.9).to_string());
        let outcome = lab.run(
            "cone",
            &[("freestream.mach", &mach.to_string()), ("constants.base", &base), ("constants.top", &top)],
        )?;
        lab.subject += &format!(", Mach {mach}, {degrees}°");
        // The free stream's pressure is 1/γ.
        let exact = cone_pressure(mach, degrees.to_radians()) / 1.4;
        let aft = outcome.along_x("cone", "pressure")?.into_iter().filter(|point| point[0] > 0.5);
        let miss = largest(aft.map(|point| point[1] / exact - 1.0));
        lab.at_most(
            "largest miss of pressure, aft half",
            miss,
            "Taylor and Maccoll",
            if degrees < 35.0 { 0.005.into() } else { Limit::known_miss(0.005, 0.011) },
        );
        lab.pictures(&outcome, usize::from(mach == 4.0))?;
    }
    Ok(())
}

pub fn sedov(lab: &mut Lab) -> Result<()> {
    for (cells, diagonal) in if lab.full { &[(100, "up"), (100, "down")][..] } else { &[(48, "up")] } {
        let (mesh, width) = (format!("[{cells}, {cells}]"), format!("2.4/{cells}"));
        let settings =
            [("mesh.rectangle.cells", &*mesh), ("constants.width", &width), ("mesh.rectangle.diagonal", diagonal)];
        let outcome = lab.run("sedov", &settings)?;
        lab.subject += &format!(", N = {cells}, cut {diagonal}");
        // The shock is where the pressure is half of that behind the exact one, which is 2/15.
        let radius = |step: i32| {
            let (sin, cos) = (f64::from(step) * PI / 24.0).sin_cos();
            1.19 - outcome.crossing([[1.19 * cos, 1.19 * sin], [0.0; 2]], "pressure", 1.0 / 15.0)
        };
        let radii: Vec<f64> = (0..=12).map(radius).collect();
        let mean = radii.iter().sum::<f64>() / radii.len() as f64;
        lab.near("mean radius of the shock", mean, (1.0, "Sedov"), 2.0);
        lab.at_most("largest miss on 13 rays", largest(radii.iter().map(|radius| radius - mean)), "a sphere", 0.01);
        lab.pictures(&outcome, usize::from(*diagonal == "up"))?;
    }
    Ok(())
}

pub fn pipe(lab: &mut Lab) -> Result<()> {
    for diagonal in ["up", "down"] {
        let outcome = lab.run("pipe", &[("mesh.rectangle.diagonal", diagonal)])?;
        lab.subject += &format!(", cut {diagonal}");
        let exact = 8.0 * 0.001 * 0.03;
        let mean = outcome.wall("pipe")?.force()[0] / (5.0 * PI);
        lab.near("mean shear on the wall", mean, (exact, "Poiseuille"), 1.0);
        let pressure = outcome.along_x("pipe", "pressure")?;
        let drop = interpolate(&pressure, 1.0) - interpolate(&pressure, 4.0);
        lab.near("pressure drop over three diameters", drop, (12.0 * exact, "Poiseuille"), 1.0);
    }
    Ok(())
}

pub fn conical_nozzle(lab: &mut Lab) -> Result<()> {
    const TOTAL_PRESSURE: f64 = 5e5;
    let outcome = lab.run("conical-nozzle", &[])?;
    let choked = PI * (0.775 * INCH).powi(2) * TOTAL_PRESSURE * (1.4 / (287.05 * 300.0f64)).sqrt() / 1.2f64.powi(3);
    let fraction = outcome.flow("outlet")?.mass / choked;
    lab.near("discharge coefficient", fraction, (discharge_coefficient(2.0), "Kliegel and Levine"), 0.2);
    let found: Vec<Point> =
        outcome.along_x("wall", "pressure")?.into_iter().map(|[x, p]| [x / INCH, p / TOTAL_PRESSURE]).collect();
    let measured: Vec<Point> =
        (0..).zip(NOZZLE_PRESSURES).map(|(k, fraction)| [f64::from(k) / 8.0, fraction]).collect();
    let miss = largest(measured.iter().map(|&[x, fraction]| interpolate(&found, x) - fraction));
    lab.at_most("largest miss of p/p₀ at 21 stations", miss, "Back, Massier and Gier", Limit::known_miss(0.02, 0.0205));
    lab.pictures(&outcome, 1)?;
    let series = vec![Series::marks("Back, Massier, Gier", measured), Series::line("cgks", found)];
    lab.chart(
        "conical-nozzle",
        "A conical nozzle",
        ["inches from the throat", "wall pressure over total"],
        false,
        series,
    )
}

pub fn flare(lab: &mut Lab) -> Result<()> {
    const SOURCE: &str = "Holden and others";
    let (mut found, mut series) = (Vec::new(), Vec::new());
    for size in ["0.4", "0.28"] {
        let outcome = lab.run("flare", &[("constants.size", size)])?;
        lab.subject += &format!(", {} cells", outcome.snapshot.mesh.cells.len());
        // The leading edge has peaks of its own.
        let aft = |column: &str| -> Result<Vec<Point>> {
            let in_millimetres = outcome.along_x("body", column)?.into_iter().map(|[x, load]| [1e3 * x, load]);
            Ok(in_millimetres.filter(|point| point[0] > 10.0).collect())
        };
        let (pressure, heating, shear) = (aft("pressure")?, aft("heat_flux")?, aft("shear")?);
        let peaks = [&pressure, &heating].map(|curve| largest(curve.iter().map(|point| point[1])));
        let separation = shear.iter().find(|point| point[1] < 0.0).map_or(f64::NAN, |point| point[0]);
        lab.near("peak pressure, Pa", peaks[0], (2608.0, SOURCE), 15.0);
        lab.near("peak heat flux, kW/m²", peaks[1] / 1e3, (238.6, SOURCE), 15.0);
        lab.between("separation, mm", separation, SOURCE, [55.0, 63.0]);
        lab.pictures(&outcome, 1)?;
        found.push([peaks[0], peaks[1], separation]);
        series.push(Series::line(&lab.subject, heating.into_iter().map(|[x, flux]| [x, flux / 1e3]).collect()));
    }
    lab.subject = "flare, both meshes".to_owned();
    let gap = largest((0..3).map(|k| found[0][k] / found[1][k] - 1.0));
    lab.at_most("largest difference of those three", gap, "one answer", 0.05);
    lab.chart("flare", "Hollow cylinder and flare, run 14", ["x, mm", "heat flux, kW/m²"], false, series)
}
