//! The next mesh of a steady run, from the flow on the last.

mod indicator;
mod sizes;
pub mod transfer;

use crate::case::Spec;
use crate::case::layers::Correction;
use crate::case::mesh::Wishes;
use crate::error::Result;
use crate::memory::Budget;
use crate::mesh::Mesh;
use crate::mesh::split::Marks;
use crate::problem::Domain;
use crate::snapshot::Snapshot;
use crate::snapshot::loads::Wall;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use sizes::Demand;

/// A new mesh may have from this share of its cells up to all of them.
const FEWEST: f64 = 0.85;
const MOST_TRIES: usize = 6;
/// y⁺ may be above 1 on this share of the walls, so that a sharp edge does not set the height for all.
const SHARP_SHARE: f64 = 0.05;

/// The run's `passes` must already hold that of `flow`, whose loads are on `walls`.
pub fn next_domain(spec: &Spec, flow: &Snapshot, walls: &[Wall], budget: &Budget) -> Result<Domain> {
    let passes = &flow.run_state.passes;
    let [second, cells] = [1, passes.len()].map(|pass| spec.adapt.cells_of(pass, passes[0].cells));
    budget.admit(cells)?;
    let demand = Demand::new(&flow.mesh, indicator::errors(flow, walls));
    if !spec.mesh.can_be_rebuilt() {
        let edges = Domain::restore(spec, (*flow.mesh).clone())?.wall_edges();
        let mesh = split(&flow.mesh, &demand, cells, spec.adapt.cells).split(&flow.mesh.bows(&edges))?;
        return Domain::restore(spec, mesh);
    }
    let points = walls.iter().flat_map(|wall| wall.points.iter().zip(&wall.spacings));
    let heights = RTree::bulk_load(
        points.map(|(point, at)| GeomWithData::new(point.position, at.height / at.cell_reynolds)).collect(),
    );
    let layers = Correction {
        by_friction: viscous_length(walls),
        by_sound: &|at| heights.nearest_neighbor(at).map_or(f64::MAX, |found| found.data),
        fineness: (second as f64 / cells as f64).sqrt(),
    };
    Domain::new(spec, remesh(spec, &demand, layers, cells as f64, budget)?)
}

/// The count of cells in layers is hard to foresee, so the outline is meshed until it comes out right.
fn remesh(spec: &Spec, demand: &Demand, layers: Correction, cells: f64, budget: &Budget) -> Result<Mesh> {
    let aim = 0.5 * (1.0 + FEWEST) * cells;
    let (mut asked, mut tries) = (aim * (1.0 - demand.thin_share()), 1);
    loop {
        let mesh = spec.mesh.rebuild(Wishes { sizes: &demand.sizes(asked), layers }, budget)?;
        let count = mesh.cells.len() as f64;
        if (FEWEST * cells..=cells).contains(&count) || tries == MOST_TRIES {
            return Ok(mesh);
        }
        (asked, tries) = (asked * (aim / count).powf(1.2), tries + 1);
    }
}

/// The neediest cells, up to about so many `cells` in all. Layers split as a whole, so the count moves in jumps.
fn split<'a>(mesh: &'a Mesh, demand: &Demand, cells: usize, limit: Option<usize>) -> Marks<'a> {
    let order = demand.neediest_first();
    let marks = |count: usize| Marks::new(mesh, &order[..count]);
    let counts: Vec<usize> = (0..=order.len()).collect();
    let too_many = counts.partition_point(|&count| marks(count).cells() <= cells);
    let [under, over] = [too_many.saturating_sub(1), too_many.min(order.len())].map(marks);
    let falls_short = (under.cells() as f64) < FEWEST * cells as f64;
    if falls_short && limit.is_none_or(|limit| over.cells() <= limit) { over } else { under }
}

/// The height at which y⁺ = 1.
fn viscous_length(walls: &[Wall]) -> Option<f64> {
    let points = walls.iter().flat_map(|wall| wall.points.iter().zip(&wall.spacings));
    let mut heights: Vec<[f64; 2]> = points.map(|(point, at)| [at.height / at.y_plus, point.length]).collect();
    heights.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut spare = SHARP_SHARE * heights.iter().map(|[_, length]| length).sum::<f64>();
    let is_past_spare = |&[_, length]: &[f64; 2]| {
        spare -= length;
        spare < 0.0
    };
    heights.into_iter().find(is_past_spare).map(|[height, _]| height).filter(|height| height.is_normal())
}

pub fn knob(name: &str, usual: f64) -> f64 {
    std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(usual)
}
