//! SIMD vectors as the number type of the scheme, for each instruction set.

pub mod instructions;
pub mod lanes;
pub mod prefetch;
pub mod transpose;
