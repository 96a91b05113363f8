//! Boundary conditions: their data, their ghost cells and their fluxes.

pub mod condition;
pub mod flux;
pub mod ghost;
pub mod inlet;
pub mod open;
pub mod wall;
pub mod wall_curvature;
