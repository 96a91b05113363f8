//! The first-order update that the positivity limiter of the fluxes falls back on.

use super::positivity::{reflected, rusanov};
use crate::scheme::axisymmetric::{Annulus, weighted_flux};
use crate::scheme::gas::Gas;
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::reconstruction::polynomial::Shape;
use crate::scheme::reconstruction::stencil::Stencil;
use crate::scheme::time::local_step::LocalStep;

impl<R: Real> Stencil<R> {
    /// The average after a whole step with Rusanov's flux, which the positivity limiter falls back on.
    /// `walls` marks the solid sides, whose ghosts have another density or temperature and would let mass through.
    #[inline(always)]
    pub fn low_order_update(
        &self,
        gas: &Gas,
        shape: &Shape<R>,
        annulus: Option<&Annulus<R>>,
        walls: Option<[R::Mask; 3]>,
        step: &LocalStep<R>,
    ) -> Vec4<R> {
        let mut outflow = self.average.zero();
        for (k, side) in shape.sides.iter().enumerate() {
            let other = match walls {
                Some(walls) => Vec4::select(walls[k], reflected(self.average, side.normal), self.neighbours[k]),
                None => self.neighbours[k],
            };
            let mut flux = rusanov(gas, self.average, other, side.normal);
            if let Some(annulus) = annulus {
                flux = weighted_flux(flux, side.normal, self.own.pressure(), annulus.radius_ratios[k]);
            }
            outflow = fused!(outflow + flux * side.length);
        }
        fused!(self.average - outflow * step.dt_per_area)
    }
}
