//! Meshing a shape from its outline: nodes on its sides, any layers on its walls, and triangles in the rest.

pub mod aerofoil;
mod border;
mod contact;
mod curve;
mod estimate;
mod fill;
mod layers;
mod rays;
mod side;
mod size;

pub use curve::Curve;
pub use estimate::CELL_AREA;
pub use fill::triangulate;
pub use side::{Layers, Outline, Side};
pub use size::Sizes;

use super::{RawMesh, bounds};
use crate::error::Result;
use crate::memory::Budget;
use border::Border;
use fill::{MAX_POINTS, fill, too_fine};
use size::SizeField;

impl Outline {
    /// Meshes the outline. Any `wanted` sizes replace the outline's own, except those that its shape needs.
    pub fn mesh(&self, wanted: Option<Sizes>, layers: Option<Layers>, budget: &Budget) -> Result<RawMesh> {
        let pieces: Vec<_> = self
            .sides
            .iter()
            .flat_map(|side| side.curve.pieces().into_iter().map(move |piece| (side, piece)))
            .collect();
        let mut sizes = SizeField::new(self, &pieces, wanted);
        if wanted.is_none() {
            let [low, high] = bounds(pieces.iter().flat_map(|(_, piece)| piece.samples()));
            if (high[0] - low[0]) * (high[1] - low[1]) > self.size * self.size * MAX_POINTS as f64 {
                return Err(too_fine());
            }
            let edges = pieces.iter().map(|(side, piece)| estimate::edges(piece, side.size.unwrap_or(self.size)));
            let cells = estimate::cells(pieces.iter().map(|(_, piece)| piece), &sizes);
            if edges.sum::<f64>().max(0.5 * cells) > MAX_POINTS as f64 {
                return Err(too_fine());
            }
            budget.admit(cells as usize)?;
        }
        let mut border = Border::new(&pieces, &sizes)?;
        border.refuse_contact()?;
        if let Some(layers) = layers {
            border.orient()?;
            sizes.add(rays::corner_sizes(&border, &layers));
            return layers::mesh(Border::new(&pieces, &sizes)?, &layers, &mut sizes, budget);
        }
        let mut raw = border.lines();
        fill(&mut raw, &sizes)?;
        Ok(raw)
    }
}
