//! The gas-kinetic flux: from the two traces at a Gauss point to what a face hands its cells.

pub mod evolve;
pub mod face;
pub mod moments;
