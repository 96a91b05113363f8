//! A cell's high-order polynomial: the quadratic of Eq. 29, and the cubic that order 4 raises it to.

use super::fit::{CubicFit, QuadraticFit, apply, apply_to_slopes};
use super::hweno::cubic_fraction;
use super::polynomial::{CUBIC_TERMS, QUADRATIC_TERMS};
use super::stencil::Stencil;
use crate::scheme::gas::Gas;
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::settings::Settings;

impl<R: Real> Stencil<R> {
    /// The coefficients of P² in Eq. 29.
    /// `slopes(k)` gives the x and y slopes of the cell for k = 0, and of its neighbours for k = 1 to 3.
    #[inline(always)]
    pub fn fit_quadratic(
        &self,
        fit: &QuadraticFit<R>,
        slopes: impl Fn(usize) -> [Vec4<R>; 2],
    ) -> [Vec4<R>; QUADRATIC_TERMS] {
        let ([first, second], [a, b, c]) = (apply_to_slopes(&fit.null_space, slopes), self.differences());
        apply(&fit.terms, &[a, b, c, first, second])
    }

    /// Raises the quadratic to a cubic, keeping as much of the cubic terms as the flow's smoothness allows.
    #[inline(always)]
    pub fn raise_to_cubic(
        &self,
        settings: &Settings,
        quadratic: &[Vec4<R>; QUADRATIC_TERMS],
        fit: &CubicFit<R>,
        mut highest: [Vec4<R>; 4],
    ) -> [Vec4<R>; CUBIC_TERMS] {
        if settings.nonlinear {
            let ([x, y, radial, re, im], gas) = (*quadratic, &settings.gas);
            let fraction = cubic_fraction(
                self.relative_size(gas, highest),
                self.relative_size(gas, [radial, re, im]),
                self.relative_size(gas, [x, y]),
            );
            for term in &mut highest {
                *term = *term * fraction;
            }
        }
        let mut cubic = [self.average; CUBIC_TERMS];
        for (term, correction) in apply(&fit.correction, &highest).into_iter().enumerate() {
            cubic[term] = quadratic[term] + correction;
        }
        cubic[QUADRATIC_TERMS..].copy_from_slice(&highest);
        cubic
    }

    /// The sum of squares of some coefficients, each as (δρ/ρ)² + |δu|²/θ + (δθ/θ)².
    #[inline(always)]
    pub fn relative_size<const N: usize>(&self, gas: &Gas, coefficients: [Vec4<R>; N]) -> R {
        let inverse_theta = self.own.theta.recip();
        let mut size = inverse_theta.zero();
        for coefficient in coefficients {
            let d = gas.slope(&self.own, coefficient);
            let thermal = fused!(d.theta * inverse_theta * d.theta + d.u * d.u + d.v * d.v);
            size = fused!(size + thermal * inverse_theta + d.log_density * d.log_density);
        }
        size
    }
}
