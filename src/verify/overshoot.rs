//! Shocks and contacts keep within the two states that they join.

use super::Lab;
use super::check::Limit;
use super::lab::Outcome;
use super::theory::normal_shock;
use crate::case::Case;
use crate::case::output::Quantity;
use crate::error::Result;

const LIMIT: f64 = 0.02;
const GRID: &str = "rectangle = { x = [0, 1], y = [0, 0.08], cells = [100, 8] }";
const IRREGULAR: &str = "outline = { size = 0.012, side = [
    { name = 'bottom', points = [[0, 0], [1, 0]] }, { name = 'right', points = [[1, 0], [1, 0.08]] },
    { name = 'top', points = [[1, 0.08], [0, 0.08]] }, { name = 'left', points = [[0, 0.08], [0, 0]] }] }";

/// How far the cells go below the lower state, and above the upper one, as fractions of the jump.
fn overshoots(outcome: &Outcome, quantity: Quantity, [low, high]: [f64; 2]) -> [f64; 2] {
    let values = outcome.snapshot.values(quantity);
    let beyond = |miss: &dyn Fn(f64) -> f64| values.iter().map(|&value| miss(value)).fold(0.0, f64::max) / (high - low);
    [beyond(&|value| low - value), beyond(&|value| value - high)]
}

/// A shock in a channel, which either stands or runs into gas at rest.
fn channel(mesh: &str, mach: f64, moves: bool) -> String {
    let ([density, pressure], frame) = (normal_shock(mach), if moves { mach } else { 0.0 });
    let (start, end) = if moves { (0.853, 0.65 / mach) } else { (0.503, 5.0 / mach) };
    let (density, ahead, behind) = (1.4 * density, mach - frame, mach / density - frame);
    format!(
        "mesh.{mesh}\ntime.end = {end}\n[initial]\ndensity = 'x < {start} ? 1.4 : {density}'
        velocity = ['x < {start} ? {ahead} : {behind}', 0]\npressure = 'x < {start} ? 1 : {pressure}'
        [boundary]\ntop.type = 'slip'\nbottom.type = 'slip'
        left = {{ type = 'inflow', density = 1.4, velocity = [{ahead}, 0], pressure = 1 }}
        right = {{ type = 'farfield', density = {density}, velocity = [{behind}, 0], pressure = {pressure} }}"
    )
}

/// A disc ten times as dense as the gas round it crosses a periodic square once.
fn disc(mach: f64) -> String {
    let speed = mach * 1.4f64.sqrt();
    format!(
        "mesh.rectangle = {{ x = [-0.5, 0.5], y = [-0.5, 0.5], cells = [32, 32] }}
        mesh.periodic = [['left', 'right'], ['bottom', 'top']]\ntime.end = '1/{speed}'
        initial = {{ density = 'x^2 + y^2 < 0.04 ? 10 : 1', velocity = [{speed}, 0], pressure = 1 }}"
    )
}

pub fn overshoot(lab: &mut Lab) -> Result<()> {
    let run = |lab: &Lab, text: String| lab.finish(Case::parse("overshoot".as_ref(), &text, &lab.overrides)?);
    let meshes = [(GRID, "grid", 0.047), (IRREGULAR, "irregular", 0.034)];
    for (mesh, cells, weak_bound) in meshes.into_iter().take(if lab.full { 2 } else { 1 }) {
        let kinds: [(bool, &str, &[f64], Limit); 3] = [
            (false, "standing", &[1.05, 1.3, 3.0], LIMIT.into()),
            (true, "moving", &[2.0, 3.0], LIMIT.into()),
            (true, "moving", &[1.05, 1.1, 1.3, 1.5], Limit::known_miss(LIMIT, weak_bound)),
        ];
        for (moves, kind, machs, limit) in kinds {
            let mut worst: f64 = 0.0;
            for &mach in machs {
                let outcome = run(lab, channel(mesh, mach, moves))?;
                let [below, above] = overshoots(&outcome, Quantity::Pressure, [1.0, normal_shock(mach)[1]]);
                worst = worst.max(below).max(above);
            }
            lab.subject = format!("{kind} shocks, {cells}");
            let measure = format!("largest overshoot, Mach {} to {}", machs[0], machs[machs.len() - 1]);
            lab.at_most(&measure, worst, "Rankine and Hugoniot", limit);
        }
    }
    for (mach, heavy_bound) in [(0.4, 0.052), (4.0, 0.067)] {
        let [light, heavy] = overshoots(&run(lab, disc(mach))?, Quantity::Density, [1.0, 10.0]);
        lab.subject = format!("contact, Mach {mach}");
        lab.at_most("overshoot on its light side", light, "exact", LIMIT);
        lab.at_most("overshoot on its heavy side", heavy, "exact", Limit::known_miss(LIMIT, heavy_bound));
    }
    Ok(())
}
