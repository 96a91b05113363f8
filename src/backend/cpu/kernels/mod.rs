//! The kernels of an explicit stage. They are free functions, so that the compiler gives each module a codegen unit.

pub mod cells;
pub mod context;
pub mod edges;
pub mod faces;
pub mod reading;
pub mod reconstruct;
