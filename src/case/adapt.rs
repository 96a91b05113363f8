//! `[adapt]`: how many times a steady run adapts its mesh, and to how many cells.

use super::field::Table;
use super::numerics::Time;
use crate::error::Result;
use crate::mesh::MAX_CELLS;

const MOST_PASSES: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
pub struct Adapt {
    /// The number of adapted meshes that follow the first mesh.
    pub passes: usize,
    /// The most cells that the last mesh may have.
    pub cells: Option<usize>,
}

impl Adapt {
    pub(super) fn read(root: &Table, time: &Time) -> Result<Adapt> {
        let read = root.read("adapt", |field| {
            let table = field.table(&["passes", "cells"])?;
            let passes = table.read("passes", |field| field.whole(0, MOST_PASSES))?.unwrap_or(3);
            if passes > 0 && time.steady.is_none() {
                return Err(field.error("is only for steady runs").help("set time.steady = true, or remove [adapt]"));
            }
            Ok(Adapt { passes, cells: table.read("cells", |field| field.whole(100, MAX_CELLS))? })
        })?;
        Ok(read.unwrap_or_default())
    }

    /// The target cell count of a pass, if the first mesh has `first` cells. The count doubles up to the last pass.
    pub fn cells_of(&self, pass: usize, first: usize) -> usize {
        let last = self.cells.unwrap_or(first << self.passes);
        (last >> self.passes.saturating_sub(pass)).max(first.min(last / 4))
    }
}
