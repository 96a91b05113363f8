//! Time integration: the CFL condition, local time steps, and the two-stage update.

pub mod local_step;
pub mod time_step;
pub mod update;
