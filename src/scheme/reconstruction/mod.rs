//! HWENO reconstruction: from cell averages and slopes to the traces at the Gauss points.

pub mod characteristic;
pub mod fit;
pub mod high_order;
pub mod hweno;
pub mod paper;
pub mod polynomial;
pub mod stencil;
pub mod traces;
