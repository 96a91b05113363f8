//! Answers on thin, curved and leaning layers, which must not depend on how a grid's quadrilaterals were cut.

use super::blunt::round_the_wall;
use super::check::Limit;
use super::heating::RADIUS;
use super::lab::{Lab, interpolate, largest};
use super::recut::{Diagonals, Quarter};
use super::theory::BLASIUS_SHEAR;
use crate::error::Result;
use crate::mesh::Point;
use crate::output::draw::chart::Series;

const PATTERNS: [(&str, Diagonals); 3] = [
    ("forward", Diagonals::Mirrored(true)),
    ("backward", Diagonals::Mirrored(false)),
    ("chequered", Diagonals::Chequered),
];

/// The heat flux round a nose, in kW/m².
fn heating(lab: &mut Lab, grid: Quarter) -> Result<Vec<Point>> {
    let (mach, is_sphere) = (grid.mach.to_string(), grid.is_sphere.to_string());
    let settings = [("freestream.mach", &*mach), ("mesh.axisymmetric", &is_sphere)];
    let solve = |lab: &mut Lab, case| lab.finish_on(case, grid.mesh().scaled(RADIUS));
    let outcome = lab.with_example("viscous-cylinder-half", &settings, solve)?;
    round_the_wall(&outcome, |point| point.heat_flux / 1e3)
}

/// The largest relative difference among some curves, at each whole degree of a range.
fn spread(curves: &[Vec<Point>], degrees: std::ops::RangeInclusive<i32>) -> f64 {
    let at = |angle: i32| {
        let values = curves.iter().map(move |curve| interpolate(curve, f64::from(angle)));
        largest(values.clone()) / values.fold(f64::INFINITY, f64::min) - 1.0
    };
    largest(degrees.map(at))
}

pub fn diagonals(lab: &mut Lab) -> Result<()> {
    let machs = if lab.full { &[5.0, 8.0, 20.0][..] } else { &[8.0] };
    lab.in_both_precisions(|lab, precision| {
        for (is_sphere, &mach) in
            [false, true].into_iter().flat_map(|is_sphere| machs.iter().map(move |mach| (is_sphere, mach)))
        {
            let grid = Quarter { mach, is_sphere, wall_edges: 32, diagonals: Diagonals::Chequered, lean: 0.0 };
            lab.subject = format!("{}, Mach {mach}, {precision}", if is_sphere { "sphere" } else { "cylinder" });
            let mut run = |grids: &[Quarter]| grids.iter().map(|&grid| heating(lab, grid)).collect::<Result<Vec<_>>>();
            let cuts = run(&PATTERNS.map(|(_, diagonals)| Quarter { diagonals, ..grid }))?;
            let sizes = run(&[16, 64].map(|wall_edges| Quarter { wall_edges, ..grid }))?;
            let leaning = run(&[-40.0, 40.0].map(|lean| Quarter { lean, ..grid }))?;
            let by_cut = if mach == 20.0 && !is_sphere { Limit::known_miss(0.015, 0.021) } else { 0.015.into() };
            let by_size = if is_sphere { Limit::known_miss(0.015, 0.018) } else { 0.015.into() };
            for (curves, reference, limit) in
                [(&cuts, "three patterns of diagonals", by_cut), (&sizes, "16 and 64 wall edges", by_size)]
            {
                lab.at_most("spread of heating, 0° to 10°", spread(curves, 0..=10), reference, limit);
                lab.at_most("spread of heating, 10° to 60°", spread(curves, 10..=60), reference, 0.015);
            }
            let changes = leaning.into_iter().map(|curve| spread(&[curve, cuts[2].clone()], 0..=60));
            lab.at_most("change of heating, 0° to 60°", largest(changes), "layers that lean by ±40°", 0.02);
            if is_sphere && mach == 8.0 {
                let upper = |curve: Vec<Point>| curve.into_iter().filter(|point| point[0] > 0.0).collect();
                let series =
                    PATTERNS.iter().zip(cuts).map(|((label, _), curve)| Series::line(label, upper(curve))).collect();
                let labels = ["angle from the nose", "heat flux, kW/m²"];
                lab.chart("diagonals", "A sphere at Mach 8, by its grid's diagonals", labels, false, series)?;
            }
        }
        Ok(())
    })
}

/// The grid is as coarse as the coarsest of NASA's plates, and has about eight cells in the layer.
pub fn coarse_plate(lab: &mut Lab) -> Result<()> {
    const REYNOLDS: f64 = 1e7;
    const CASE: &str = "
        mesh.rectangle = { x = [-0.33, 0, 2], y = [0, 1], cells = [[6, 28], 24], growth = [[1.5, 1.09], 1.6], \
            finest = [['end', 'start'], 'start'], bottom = ['symmetry', 'plate'], left = 'inlet', right = 'outlet', top = 'top' }
        freestream = { mach = 0.2, reynolds = 1e7, length = 2 }
        time.steady = true
        [boundary]
        inlet = { type = 'inlet', total_pressure = '1.02828/1.4', total_temperature = '1.008/1.4' }
        outlet = { type = 'outflow', pressure = '1/1.4' }
        top.type = 'farfield'
        symmetry.type = 'symmetry'
        plate.type = 'wall'";
    lab.in_both_precisions(|lab, precision| {
        for diagonal in ["up", "down"] {
            lab.subject = format!("coarse plate, cut {diagonal}, {precision}");
            let overrides = [&lab.overrides[..], &[("mesh.rectangle.diagonal", diagonal)]].concat();
            let outcome = lab.finish(crate::case::Case::parse("plate".as_ref(), CASE, &overrides)?)?;
            let blasius = 4.0 * BLASIUS_SHEAR / REYNOLDS.sqrt();
            lab.near("drag coefficient", outcome.coefficients("plate")?.drag, (blasius, "Blasius"), 3.0);
        }
        Ok(())
    })
}
