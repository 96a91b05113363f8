//! The compact stencil: the averages of a cell and of its three face neighbours.

use crate::scheme::gas::{Gas, Primitive};
use crate::scheme::number::real::{Real, Vec4};

/// The averages of a cell and of its three neighbours, as conserved and as primitive variables.
#[derive(Debug)]
pub struct Stencil<R> {
    pub average: Vec4<R>,
    pub neighbours: [Vec4<R>; 3],
    pub own: Primitive<R>,
    pub others: [Primitive<R>; 3],
}

#[inline(always)]
pub fn new_stencil<R: Real>(gas: &Gas, average: Vec4<R>, neighbours: [Vec4<R>; 3]) -> Stencil<R> {
    let others = [gas.primitive(neighbours[0]), gas.primitive(neighbours[1]), gas.primitive(neighbours[2])];
    Stencil { average, neighbours, own: gas.primitive(average), others }
}

impl<R: Real> Stencil<R> {
    #[inline(always)]
    pub fn differences(&self) -> [Vec4<R>; 3] {
        [self.neighbours[0] - self.average, self.neighbours[1] - self.average, self.neighbours[2] - self.average]
    }
}
