//! The next mesh of a steady run, from the flow on the last.

mod indicator;
mod sizes;
pub mod transfer;

use crate::case::Spec;
use crate::case::layers::Correction;
use crate::case::mesh::Wishes;
use crate::error::{Error, Result};
use crate::memory::Budget;
use crate::mesh::Mesh;
use crate::mesh::split::Marks;
use crate::problem::Domain;
use crate::snapshot::Snapshot;
use crate::snapshot::loads::Wall;
use crate::snapshot::resolution::quantile;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use sizes::Demand;

/// A new mesh is accepted if it has between this fraction of its target number of cells and that number.
const FEWEST: f64 = 0.85;
const MOST_TRIES: usize = 6;
/// The cell size at a trailing edge is this factor times the chord, over the mesh's cells per trailing edge.
const TRAILING_EDGE: f64 = 2.0;
/// y⁺ may be above 1 on this fraction of the walls, so that a sharp edge does not set the layers' height for all.
const SHARP_FRACTION: f64 = 0.05;

/// The domain of the next pass. The run's `passes` must already hold the pass of `flow`, whose loads are on `walls`.
pub fn next_domain(spec: &Spec, flow: &Snapshot, walls: &[Wall], budget: &Budget) -> Result<Domain> {
    let passes = &flow.run_state.passes;
    let [second, cells] = [1, passes.len()].map(|pass| spec.adapt.cells_of(pass, passes[0].cells));
    let (present, limit) = (flow.mesh.cells.len(), spec.adapt.cells.unwrap_or(usize::MAX));
    // Only an outline's first mesh may be coarsened, since its cells may be in the wrong places.
    let may_shrink = passes.len() == 1 && spec.mesh.can_be_rebuilt();
    if !may_shrink && present as f64 > FEWEST * limit as f64 {
        return Err(Error::input("this one already has the cells that adapt.cells allows"));
    }
    let cells = if may_shrink { cells } else { cells.max(present).min(limit) };
    budget.admit(cells)?;
    let edges = indicator::trailing_edges(flow, walls);
    let pinned = edges.iter().map(|&(node, chord)| (node, TRAILING_EDGE * chord * edges.len() as f64 / cells as f64));
    let no_slip = walls.iter().filter(|wall| !wall.spacings.is_empty()).flat_map(|wall| &wall.points);
    let in_layers = flow.mesh.layers(no_slip.map(|point| point.edge));
    let demand = Demand::new(&flow.mesh, indicator::errors(flow, walls, &in_layers), pinned.collect());
    if !spec.mesh.can_be_rebuilt() {
        let points = walls.iter().filter(|wall| !wall.is_symmetry).flat_map(|wall| &wall.points);
        let mut edges: Vec<usize> =
            points.map(|point| point.edge).filter(|&edge| !flow.mesh.is_on_axis(edge)).collect();
        edges.sort_unstable();
        let marks = mark(&flow.mesh, &in_layers, &demand, passes.len(), [cells, limit]);
        budget.admit(marks.cells())?;
        return Domain::restore(spec, marks.split(&flow.mesh.sagittas(&edges))?);
    }
    let core_fraction = in_layers.iter().filter(|&&in_layer| !in_layer).count() as f64 / in_layers.len() as f64;
    let points = walls.iter().flat_map(|wall| wall.points.iter().zip(&wall.spacings));
    let heights = RTree::bulk_load(
        points.map(|(point, at)| GeomWithData::new(point.position, at.height / at.cell_reynolds)).collect(),
    );
    let layers = Correction {
        by_friction: viscous_length(walls),
        by_sound: &|at| heights.nearest_neighbor(at).map_or(f64::MAX, |found| found.data),
        fineness: (second as f64 / cells as f64).sqrt(),
    };
    Domain::new(spec, remesh(spec, &demand, layers, [cells as f64, core_fraction], budget)?)
}

/// Meshes the outline repeatedly until the count of cells is right, since the count in the layers is hard to foresee.
fn remesh(
    spec: &Spec,
    demand: &Demand,
    layers: Correction,
    [cells, core_fraction]: [f64; 2],
    budget: &Budget,
) -> Result<Mesh> {
    let aim = 0.5 * (1.0 + FEWEST) * cells;
    let (mut asked, mut tries) = (aim * core_fraction.max(0.1), 1);
    loop {
        let mesh = spec.mesh.rebuild(Wishes { sizes: &demand.sizes(asked), layers }, budget)?;
        let count = mesh.cells.len() as f64;
        if (FEWEST * cells..=cells).contains(&count) || tries == MOST_TRIES {
            return Ok(mesh);
        }
        (asked, tries) = (asked * (aim / count).powf(1.2), tries + 1);
    }
}

/// Marks the cells that gain most from a split, until the split mesh would have `wanted` cells. Wall layers grow
/// fourfold when split, so they split only in every other pass.
fn mark<'a>(
    mesh: &'a Mesh,
    layers: &'a [bool],
    demand: &Demand,
    pass: usize,
    [wanted, limit]: [usize; 2],
) -> Marks<'a> {
    let with_layers = Some(Marks::new(mesh, layers, pass % 2 == 1)).filter(|marks| marks.cells() <= limit);
    let mut marks = with_layers.unwrap_or_else(|| Marks::new(mesh, layers, false));
    let others = layers.iter().filter(|&&in_layer| !in_layer).count();
    let wanted = wanted.clamp(marks.cells() + others / 2, marks.cells() + 2 * others);
    // One cell can bring many with it.
    let wanted = wanted.min(limit - limit / 20);
    for cell in demand.neediest_first() {
        if marks.cells() < wanted {
            marks.add(cell);
        }
    }
    marks
}

/// The wall distance at which y⁺ = 1, leaving out the fraction `SHARP_FRACTION` of the walls where it is least.
fn viscous_length(walls: &[Wall]) -> Option<f64> {
    let points = walls.iter().flat_map(|wall| wall.points.iter().zip(&wall.spacings));
    let heights = points.map(|(point, at)| (at.height / at.y_plus, point.length));
    quantile(heights.collect(), SHARP_FRACTION).filter(|height| height.is_normal())
}
