//! The number types that the scheme is written over, and their arithmetic.

pub mod fused;
pub mod real;
pub mod special;
pub mod two;
