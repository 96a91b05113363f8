//! A cell's state as the host and the checkpoints hold it.

/// A cell's average, x slope, y slope and notes: see [`crate::scheme::update::CellState`].
/// A ghost's notes are the flux through its face in the last step, in the face's frame.
pub type Record = [[f64; 4]; 4];
