//! The state of a cell or a ghost, as the host, the backends and the checkpoints hold it.

use crate::scheme::time::update::Diagnostics;
use crate::twin::rows::{record, row_of_reals};
use bytemuck::{Pod, Zeroable};
use std::mem::offset_of;

record! {
    /// The state of one cell or ghost. Each row but the last holds the four conserved variables.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
    #[repr(C)]
    pub struct Record {
        pub average: [f64; 4],
        /// The means over the cell of the derivatives in x and in y.
        pub d_x: [f64; 4],
        pub d_y: [f64; 4],
        /// A cell's [`Diagnostics`], or a ghost's [`BoundaryFlux`].
        pub auxiliary: [f64; 4],
    }
}

row_of_reals! {
    /// The flux out through a boundary face in the last step, per length and in the face's frame.
    pub struct BoundaryFlux<R> {
        pub mass: R,
        pub normal_momentum: R,
        pub tangential_momentum: R,
        pub energy: R,
    }
}

/// The index of each row, for a backend that keeps a record as an array.
pub const AVERAGE: usize = offset_of!(Record, average) / size_of::<[f64; 4]>();
pub const D_X: usize = offset_of!(Record, d_x) / size_of::<[f64; 4]>();
pub const D_Y: usize = offset_of!(Record, d_y) / size_of::<[f64; 4]>();
pub const AUXILIARY: usize = offset_of!(Record, auxiliary) / size_of::<[f64; 4]>();

impl Record {
    pub fn uniform(average: [f64; 4]) -> Record {
        Record { average, ..Record::default() }
    }

    pub fn from_rows(rows: [[f64; 4]; 4]) -> Record {
        bytemuck::cast(rows)
    }

    pub fn rows(&self) -> [[f64; 4]; 4] {
        bytemuck::cast(*self)
    }

    pub fn diagnostics(&self) -> Diagnostics<f64> {
        self.auxiliary.into()
    }

    pub fn boundary_flux(&self) -> BoundaryFlux<f64> {
        self.auxiliary.into()
    }

    /// Converts the record from the solver's units to the user's, given the unit of each number.
    pub fn times(&self, units: &Record) -> Record {
        self.combined(units, |value, unit| value * unit)
    }

    /// Converts the record from the user's units to the solver's, given the unit of each number.
    pub fn over(&self, units: &Record) -> Record {
        self.combined(units, |value, unit| value / unit)
    }

    fn combined(&self, other: &Record, combine: impl Fn(f64, f64) -> f64) -> Record {
        let [own, other]: [[f64; 16]; 2] = bytemuck::cast([*self, *other]);
        bytemuck::cast::<[f64; 16], _>(std::array::from_fn(|k| combine(own[k], other[k])))
    }
}
