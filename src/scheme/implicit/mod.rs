//! The implicit steady solver: its Jacobians, its pseudo-time CFL and its under-relaxation.

pub mod boundary_jacobian;
pub mod jacobian;
pub mod matrix;
pub mod relaxation;
