//! Tests that need the crate's insides. Those of the command line are in `tests/`.

mod adaptation;
mod aerofoils;
mod case_files;
mod cross_validation;
mod curves;
mod faulty_devices;
mod grid_sequencing;
mod imports;
mod interface;
mod invariance;
mod layers;
mod mesh_files;
mod partitions;
mod reconstruction;
mod robustness;
mod shaders;
mod stability;
mod support;
mod twins;
