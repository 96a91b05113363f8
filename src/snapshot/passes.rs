//! The loads on each mesh of an adaptive run, and the discretisation error that is estimated from them.

use super::Snapshot;
use super::loads::{Forces, Wall, forces};
use super::table::named;
use serde::{Deserialize, Serialize};

/// Roache's factor of safety for a study on three meshes.
const SAFETY: f64 = 1.25;
/// An error bar uses this many earlier passes. With fewer, meshes that agree by chance give too small a bar, as they
/// may for a peak, or where two errors cancel.
const EARLIER_PASSES: usize = 3;
/// An error bar needs the last mesh to have this many times the cells of some earlier one, or nothing shows the trend.
const LEAST_GROWTH: f64 = 1.3;

/// One adaptation pass: its mesh's size and its loads. The serialised form is part of the checkpoint format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Pass {
    pub cells: usize,
    /// The steps that the whole run had taken by the end of this pass.
    pub steps: u64,
    pub converged: bool,
    pub loads: Forces,
}

impl Pass {
    /// Records the loads of all walls together, and of each wall if there are several.
    pub fn new(flow: &Snapshot, walls: &[Wall]) -> Pass {
        let walls: Vec<&Wall> = walls.iter().filter(|wall| !wall.is_symmetry).collect();
        let chosen = |prefix: &str, walls: &[&Wall]| -> Forces {
            let all = forces(walls.iter().copied(), flow.about.freestream.as_ref());
            let names = if all.contains_key("cd") { &["cd", "cl", "cm"][..] } else { &["force_x", "force_y"] };
            let heating = ["heat", "peak_heat_flux"].iter().filter(|_| walls.iter().any(|wall| wall.conducts));
            let names = names.iter().take(if flow.mesh.axisymmetric { 1 } else { 3 }).chain(heating);
            named(prefix, names.filter(|_| !walls.is_empty()).map(|&name| (name, all[name]))).collect()
        };
        let each = walls.iter().filter(|_| walls.len() > 1).flat_map(|wall| chosen(&wall.name, &[wall]));
        Pass {
            cells: flow.mesh.cells.len(),
            steps: flow.run_state.steps,
            converged: flow.run_state.settled.is_some(),
            loads: chosen("", &walls).into_iter().chain(each).collect(),
        }
    }
}

/// The error bar of each load of the last pass: the largest Richardson estimate from the three passes before, plus the
/// fraction `unsettled` by which the iteration could still move the load. The error is taken as first order in the cell
/// size, as a shock's is.
pub fn error_bars(passes: &[Pass], unsettled: f64) -> Forces {
    let Some((last, earlier @ [_, ..])) = passes.split_last() else { return Forces::new() };
    let is_coarser = |pass: &&Pass| !pass.loads.is_empty() && last.cells as f64 >= LEAST_GROWTH * pass.cells as f64;
    let Some(coarser) = earlier.iter().rev().find(is_coarser) else { return Forces::new() };
    let bar = |(name, value): (&String, &f64)| {
        let from = |pass: &Pass| {
            let refinement = (last.cells as f64 / pass.cells as f64).max(LEAST_GROWTH).sqrt();
            Some(SAFETY * (value - pass.loads.get(name)?).abs() / (refinement - 1.0))
        };
        let of_mesh = earlier.iter().rev().take(EARLIER_PASSES).chain([coarser]).filter_map(from).reduce(f64::max)?;
        Some((name.clone(), of_mesh + unsettled * value.abs()))
    };
    last.loads.iter().filter_map(bar).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bar_covers_an_error_of_first_order_or_higher_even_if_three_passes_agree_by_chance() {
        let bar = |errors: &[f64]| {
            let pass = |k: usize| Pass {
                cells: 100 << k,
                steps: 0,
                converged: true,
                loads: named("", [("cd", 1.0 + errors[k])]).collect(),
            };
            error_bars(&(0..errors.len()).map(pass).collect::<Vec<_>>(), 0.0)["cd"]
        };
        assert!((bar(&[0.2, 0.02f64.sqrt(), 0.1]) - 0.125).abs() < 1e-12);
        assert!(bar(&[0.4, 0.2, 0.1]) > 0.1 && bar(&[0.2, 0.1, 0.1]) > 0.1 && bar(&[0.3, 0.1, 0.1, 0.1]) > 0.1);
    }
}
