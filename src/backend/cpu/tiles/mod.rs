//! The layout of the mesh and the flow in tiles, and the order of work in a tile.

pub mod schedule;
pub mod slots;
pub mod tile;
pub mod tiling;
