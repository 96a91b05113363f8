//! A 2-D compressible flow solver: the compact gas-kinetic scheme with HWENO reconstruction on
//! triangles, on any Vulkan, Metal or DX12 GPU, or on the CPU.
//!
//! Read a [`Case`], make a [`Simulation`] of it, step it, and read its [`Fields`] or a [`Wall`]'s loads.
//!
//! ```
//! use cgks::{Case, Options, Simulation, Status};
//!
//! let case = Case::from_toml(
//!     r#"
//!     mesh.rectangle = { x = [0, 1], y = [0, 0.1], cells = [50, 2] }
//!     mesh.periodic = [["bottom", "top"]]
//!     initial = { density = "x < 0.5 ? 1 : 0.125", pressure = "x < 0.5 ? 1 : 0.1" }
//!     boundary.left.type = "slip"
//!     boundary.right.type = "slip"
//!     time.end = 0.2
//!     "#,
//! )?;
//! let mut simulation = Simulation::new(&case.with(&[("time.end", "0.1")])?, &Options::default())?;
//! assert_eq!(simulation.run()?, Status::Finished);
//!
//! // No wave has reached the left end yet.
//! assert!((simulation.wall("left")?.points[0].pressure - 1.0).abs() < 1e-3);
//! assert_eq!(simulation.fields()?.density.len(), 200);
//! # Ok::<(), cgks::Error>(())
//! ```

#![deny(unsafe_code)]
#![warn(missing_docs)]
// `fused!` takes a level of macro recursion for each token of a formula.
#![recursion_limit = "256"]
// `!(x > 0.0)` is written on purpose: it is true for NaN.
#![allow(clippy::neg_cmp_op_on_partial_ord)]

mod adapt;
mod backend;
mod bench;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod bindings;
mod case;
mod cli;
mod error;
mod examples;
mod expr;
mod launcher;
mod memory;
mod mesh;
mod output;
mod problem;
mod run;
mod scheme;
mod sheet;
mod simulation;
mod snapshot;
mod stencil;
mod sweep;
#[cfg(test)]
mod tests;
mod text;
mod twin;
mod verify;
mod warnings;

pub use backend::Precision;
pub use case::Case;
pub use case::arrays::Mesh;
pub use error::{Error, ErrorKind, Result};
pub use run::{Earlier, Run};
pub use simulation::{Backend, Fields, Options, Simulation};
pub use snapshot::Status;
pub use snapshot::loads::{Coefficients, Wall, WallPoint};

/// The `cgks` program. Not part of the library's interface.
#[doc(hidden)]
pub use cli::main as command_line;
