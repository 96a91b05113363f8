//! The mathematics, as pure functions over any [`Real`](number::real::Real). Their twins are in `shaders/`.
//!
//! The method is that of Ji, Zhao, Shyy and Xu, *A HWENO Reconstruction Based High-order Compact
//! Gas-kinetic Scheme on Unstructured Meshes*. "Eq." cites its equations; `docs/method.md` says where each
//! one is, and lists the departures.
//!
//! A formula inside [`fused!`](number::fused::fused) reads as ordinary arithmetic: the macro only turns each `a * b +
//! c` into one instruction. Whatever a kernel calls is `inline(always)`, closures too: code that is not inlined into a
//! kernel loses the instruction set that was chosen at run time.

pub mod axisymmetric;
pub mod boundary;
pub mod flux;
pub mod frame;
pub mod gas;
pub mod implicit;
pub mod number;
pub mod reconstruction;
pub mod settings;
pub mod stabilisation;
pub mod time;

pub use settings::{Settings, Stage};
