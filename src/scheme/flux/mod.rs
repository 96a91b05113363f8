//! The gas-kinetic flux: from the two traces at a Gauss point to what a face hands its cells.

pub mod curved_face;
pub mod evolve;
pub mod face;
pub mod low_mach;
pub mod moments;
