//! What is defined once, in Rust, for both languages. The GPU backend writes the WGSL side from it.

pub mod constants;
pub mod rows;
