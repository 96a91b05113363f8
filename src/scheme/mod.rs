//! The mathematics, as pure functions over any [`Real`](real::Real). Their twins are in `shaders/`.
//!
//! The method is that of Ji, Zhao, Shyy and Xu, *A HWENO Reconstruction Based High-order Compact
//! Gas-kinetic Scheme on Unstructured Meshes*. "Eq." cites its equations; `docs/method.md` says where each
//! one is, and lists the departures.
//!
//! A formula inside [`fused!`](fused::fused) means what it says. The macro only turns each `a * b + c` into
//! one instruction. Whatever a kernel calls is `inline(always)`, closures too: code that is not inlined
//! into a kernel loses the instruction set that was chosen at run time.

pub mod axis;
pub mod bend;
pub mod boundary;
pub mod bounds;
pub mod cell;
pub mod clock;
pub mod closure;
pub mod condition;
pub mod evolve;
pub mod face;
pub mod fit;
pub mod fused;
pub mod gas;
pub mod hweno;
pub mod inlet;
pub mod jacobian;
pub mod kinetic;
pub mod limiter;
pub mod matrix;
pub mod nose;
pub mod open;
pub mod paper;
pub mod polynomial;
pub mod real;
pub mod relax;
pub mod settings;
pub mod shock;
pub mod sides;
pub mod special;
pub mod two;
pub mod update;
pub mod wall;
pub mod waves;

pub use settings::{Settings, Stage};
