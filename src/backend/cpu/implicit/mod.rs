//! The line solver, the multigrid and the under-relaxed update of an implicit iteration.

pub mod block_rows;
pub mod lines;
pub mod multigrid;
pub mod regions;
pub mod relaxation;
