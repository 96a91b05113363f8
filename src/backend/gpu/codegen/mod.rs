//! A case's shader: the files in `shaders/`, with the WGSL that is generated from Rust.

pub mod expression;
pub mod generated;
pub mod shader;
pub mod source;
pub mod spirv;
