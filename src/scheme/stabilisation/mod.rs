//! The positivity limiters, the shock viscosity and the other stabilisers that the paper does not have.

pub mod contact_bound;
pub mod low_order;
pub mod nose_mixing;
pub mod positivity;
pub mod shock_viscosity;
