//! A block's multigrid levels, in the order that `shaders/kernels/implicit/multigrid.wgsl` reads them.

use super::records::*;
use crate::backend::hierarchy::{Beyond, Hierarchy, span};
use crate::mesh::blocks::Block;
use crate::problem::Problem;
use crate::twin::constants::shared;

shared! {
    /// The kinds of [`Beyond`].
    const NEAR: u32 = 0;
    const FAR: u32 = 1;
    const EDGE: u32 = 2;
}

/// A block's multigrid levels as geometry records. They are empty in an explicit run.
#[derive(Default)]
pub struct LevelGeometry {
    pub aggregates: Vec<AggregateGeometry>,
    pub facets: Vec<FacetGeometry>,
    pub pieces: Vec<PieceGeometry>,
    /// Every region has `region_colours` colours, of which the last ones may be empty.
    pub colours: Vec<ColourGeometry>,
    pub region_colours: usize,
    /// For each level, the span of its aggregates and the span of its regions.
    pub runs: Vec<[Span; 2]>,
}

impl LevelGeometry {
    pub fn new(problem: &Problem, block: &Block) -> LevelGeometry {
        let mut found = LevelGeometry::default();
        if !problem.settings.implicit {
            return found;
        }
        let Hierarchy { aggregates, levels } = Hierarchy::new(problem, block.cells.clone());
        for aggregate in aggregates {
            let (first_facet, first_piece) = (found.facets.len() as u32, found.pieces.len() as u32);
            found.facets.extend(aggregate.sides.into_iter().map(|(face, beyond)| {
                let (kind, number) = match beyond {
                    Beyond::Near(number) => (NEAR, number),
                    Beyond::Far(number) => (FAR, number),
                    Beyond::Edge(edge) => (EDGE, edge - block.edges.start as u32),
                };
                FacetGeometry { face, link: FacetLink { kind, number } }
            }));
            let piece = |(number, fraction): (u32, f32)| PieceGeometry {
                link: PieceLink { number, fraction: fraction.into() },
            };
            found.pieces.extend(aggregate.members.into_iter().map(piece));
            let (facets_end, pieces_end) = (found.facets.len() as u32, found.pieces.len() as u32);
            found.aggregates.push(AggregateGeometry {
                parts: AggregateParts { first_facet, facets_end, first_piece, pieces_end },
                measures: AggregateMeasures {
                    inverse_area: aggregate.inverse_area,
                    inverse_radius: aggregate.inverse_radius,
                },
            });
        }
        let run = |first: usize, count: usize| Span { first: first as u32, count: count as u32 };
        found.region_colours = levels.iter().flatten().map(Vec::len).max().unwrap_or(0);
        for regions in &levels {
            let (all, first_region) = (span(regions), found.colours.len() / found.region_colours);
            found.runs.push([run(all.start, all.len()), run(first_region, regions.len())]);
            for region in regions {
                let colours = region.iter().map(|colour| run(colour.start, colour.len()));
                let padded = colours.chain(std::iter::repeat(run(0, 0))).take(found.region_colours);
                found.colours.extend(padded.map(|run| ColourGeometry { run }));
            }
        }
        found
    }
}
