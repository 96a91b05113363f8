//! exp, ln and erfc for every lane at once. `tools/fit_special.py` makes the coefficients.

use super::fused::fused;
use super::real::Real;
use crate::twin::constants::shared;
use std::f64::consts::{LN_2, SQRT_2};

const EXP_SINGLE: [f64; 6] =
    [1.0, 0.9999996890601438, 0.49999115298363456, 0.16667676109483173, 0.04190253794782249, 0.008289396647146938];
pub const EXP_DOUBLE: [f64; 12] = [
    1.0,
    1.0,
    0.5000000000000013,
    0.16666666666666172,
    0.04166666666650563,
    0.008333333333567582,
    0.0013888888949846786,
    0.00019841269411899665,
    2.480148675704989e-05,
    2.7557639274865155e-06,
    2.7632499096966174e-07,
    2.499015918529282e-08,
];
pub const ERFCX_NUMERATOR_SINGLE: [f64; 4] = [1.0, 0.961120074824809, 0.42883862526299377, 0.0804431041133708];
pub const ERFCX_DENOMINATOR_SINGLE: [f64; 5] =
    [1.0, 2.0894939313084495, 1.786662435779083, 0.7587863405961667, 0.14264591127243048];
pub const ERFCX_NUMERATOR_DOUBLE: [f64; 9] = [
    1.0,
    1.8809784594690706,
    1.7633179164044441,
    1.0379954574942785,
    0.41412247285906206,
    0.11401404785069684,
    0.021141724250357503,
    0.0024231358578003666,
    0.00013261546110159776,
];
pub const ERFCX_DENOMINATOR_DOUBLE: [f64; 10] = [
    1.0,
    3.009357626564586,
    4.159014368559762,
    3.473835778130286,
    1.938709660990135,
    0.7526302731312363,
    0.2042322007311767,
    0.03759025186969038,
    0.004294896688389576,
    0.000235054781396267,
];

shared! {
    /// ln 2 is split in two. The head has nine bits, so that its product with an exponent is exact.
    const LN_2_HEAD: f64 = 0.693359375;
    const LN_2_TAIL: f64 = -2.1219444005469057e-4;
    const LOG2_E: f64 = std::f64::consts::LOG2_E;
}

/// The thresholds that depend on how many digits a number has.
pub struct Cutoffs {
    /// Past this argument, erfc is far below the rounding of 1, and the fit of [`erfcx`] ends.
    pub erfc_tail: f64,
    /// Past this x, exp(-x) is below the rounding of 1.
    pub largest_decay: f64,
    /// Below this x, five terms of the series for 1 - exp(-x) are more accurate than the subtraction.
    pub series_limit: f64,
}

#[inline(always)]
pub const fn cutoffs(double: bool) -> Cutoffs {
    if double {
        Cutoffs { erfc_tail: 6.5, largest_decay: 40.0, series_limit: 0.004 }
    } else {
        Cutoffs { erfc_tail: 5.0, largest_decay: 18.0, series_limit: 0.2 }
    }
}

/// Evaluates a polynomial by Horner's rule on its even and odd terms apart, which halves the chain of dependent
/// operations.
#[inline(always)]
fn polynomial<R: Real, const N: usize>(x: R, coefficients: [f64; N]) -> R {
    let square = x * x;
    let mut sums = [x.constant(coefficients[N - 1]), x.constant(coefficients[N - 2])];
    for k in 2..N {
        sums[k % 2] = fused!(sums[k % 2] * square + coefficients[N - 1 - k]);
    }
    fused!(sums[N % 2] * x + sums[(N - 1) % 2])
}

/// eˣ for |x| up to 80.
#[inline(always)]
pub fn exponential<R: Real>(x: R) -> R {
    let twos = (x * LOG2_E).round();
    let rest = fused!((x - twos * LN_2_HEAD) - twos * LN_2_TAIL);
    let near_one = if R::DOUBLE { polynomial(rest, EXP_DOUBLE) } else { polynomial(rest, EXP_SINGLE) };
    near_one * twos.power_of_two()
}

/// ln x for positive x, by the series of artanh.
#[inline(always)]
pub fn ln<R: Real>(x: R) -> R {
    let twos = (x * SQRT_2).exponent();
    let near_one = x * (-twos).power_of_two();
    let s = (near_one - 1.0) / (near_one + 1.0);
    let mut series = x.zero();
    for k in (0..if R::DOUBLE { 10 } else { 5 }).rev() {
        series = fused!(series * s.square() + 2.0 / f64::from(2 * k + 1));
    }
    fused!(twos * LN_2 + s * series)
}

#[inline(always)]
pub fn power<R: Real>(base: R, exponent: f64) -> R {
    exponential((ln(base) * exponent).at_least(-80.0).at_most(80.0))
}

/// exp(x²)·erfc(x) for x from 0 to [`Cutoffs::erfc_tail`].
#[inline(always)]
pub fn erfcx<R: Real>(x: R) -> R {
    if R::DOUBLE {
        polynomial(x, ERFCX_NUMERATOR_DOUBLE) / polynomial(x, ERFCX_DENOMINATOR_DOUBLE)
    } else {
        polynomial(x, ERFCX_NUMERATOR_SINGLE) / polynomial(x, ERFCX_DENOMINATOR_SINGLE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp_and_ln_match_the_standard_library() {
        for step in -800..=800 {
            let x = f64::from(step) * 0.0999;
            assert!((exponential(x) / x.exp() - 1.0).abs() < 1e-15, "exp({x})");
            assert!((ln(x.exp()) - x).abs() < 1e-15 * (1.0 + x.abs()), "ln(exp({x}))");
        }
    }

    #[test]
    fn erfcx_matches_its_integral_into_the_tail() {
        for step in 0..=65 {
            let x = f64::from(step) * 0.1;
            // (2/√π)·∫ exp(-t² - 2xt) dt with t = eˢ, where the trapezoid rule converges geometrically.
            let terms = (-400..30).map(|k| (f64::from(k) * 0.1).exp()).map(|t| t * (-t * t - 2.0 * x * t).exp());
            let integral = terms.sum::<f64>() * 0.1 * std::f64::consts::FRAC_2_SQRT_PI;
            assert!((erfcx(x) / integral - 1.0).abs() < 3e-15, "erfcx({x})");
        }
    }
}
