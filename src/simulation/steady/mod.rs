//! What a steady run adds to the time loop: convergence checks, constraints on its flow, and mesh adaptation.

pub mod closed_vessel;
pub mod convergence;
pub mod kelvin;
pub mod passes;
pub mod rules;
