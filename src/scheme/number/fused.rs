//! Formulas whose products and sums become fused multiply-adds, which Rust never forms by itself.

use super::real::{Lift, Real, Vec4};

/// Evaluates a sum of products by fused multiply-adds, as in `fused!(u * m1 + 2.0 * theta * (a * b - c))`.
///
/// Each product must start with a factor of the result's type, or with a literal and then such a factor. So a vector
/// comes before its scalars, and a named constant after the variables. Brackets are fused too, but the arguments of a
/// call are left as they are.
macro_rules! fused {
    // The state is: [products, last first] [other terms] [sign] [literal] [earlier factors] [this factor] tokens.
    (@read [] [] [] [] [] [] - $($rest:tt)+) => { fused!(@read [] [] [-] [] [] [] $($rest)+) };
    (@read [] [] [] [] [] [] $c:literal + $($rest:tt)+) => { fused!($($rest)+ + $c) };
    (@read [] [] [] [] [] [] $c:literal - $($rest:tt)+) => { fused!(- $($rest)+ + $c) };
    (@read $p:tt $o:tt $s:tt [] [] [] $c:literal * $($rest:tt)+) => { fused!(@read $p $o $s [$c] [] [] $($rest)+) };
    (@read $p:tt $o:tt $s:tt $c:tt $e:tt [] ($($inner:tt)+) $($rest:tt)*) => {
        fused!(@read $p $o $s $c $e [(fused!($($inner)+))] $($rest)*)
    };
    (@read $p:tt $o:tt $s:tt [$($c:tt)?] [$($e:tt)*] [$($f:tt)+] * $($rest:tt)+) => {
        fused!(@read $p $o $s [] [$($e)* ($($f)+) $(($c))?] [] $($rest)+)
    };
    (@read $p:tt $o:tt $s:tt $c:tt $e:tt [$($f:tt)+] + $($rest:tt)+) => { fused!(@term $p $o $s $c $e ($($f)+) [] $($rest)+) };
    (@read $p:tt $o:tt $s:tt $c:tt $e:tt [$($f:tt)+] - $($rest:tt)+) => { fused!(@term $p $o $s $c $e ($($f)+) [-] $($rest)+) };
    (@read $p:tt $o:tt $s:tt $c:tt $e:tt [$($f:tt)+]) => { fused!(@term $p $o $s $c $e ($($f)+) []) };
    (@read $p:tt $o:tt $s:tt $c:tt $e:tt [$($f:tt)*] $next:tt $($rest:tt)*) => {
        fused!(@read $p $o $s $c $e [$($f)* $next] $($rest)*)
    };

    (@term $p:tt [$($o:tt)*] [$($s:tt)?] [] [] $f:tt $($rest:tt)+) => { fused!(@next $p [$($o)* ($($s)? $f)] $($rest)+) };
    (@term [$($p:tt)*] $o:tt [$($s:tt)?] [$c:tt] [] $f:tt $($rest:tt)+) => { fused!(@next [[$f ($($s)? $c)] $($p)*] $o $($rest)+) };
    (@term [$($p:tt)*] $o:tt [$($s:tt)?] [] [$first:tt $($e:tt)*] $f:tt $($rest:tt)+) => {
        fused!(@next [[($first $(* $e)*) ($($s)? $f)] $($p)*] $o $($rest)+)
    };
    (@next $p:tt $o:tt $s:tt $($rest:tt)+) => { fused!(@read $p $o $s [] [] [] $($rest)+) };

    // The sum starts from the terms that are not products, or else from the last product.
    (@next [[$a:tt $b:tt] $($p:tt)*] [] []) => { fused!(@next [$($p)*] [($a * $b)] []) };
    (@next [] [$first:tt $($o:tt)*] []) => { $first $(+ $o)* };
    (@next [[$a:tt $b:tt] $($p:tt)*] [$first:tt $($o:tt)*] []) => {
        fused!(@next [$($p)*] [($crate::scheme::number::fused::MulAdd::fuse($a, $b, $first $(+ $o)*))] [])
    };

    ($($formula:tt)+) => { fused!(@read [] [] [] [] [] [] $($formula)+) };
}
pub(crate) use fused;

/// `self·factor + term`, where `factor` and `term` may each be a constant.
pub trait MulAdd<Factor, Term> {
    fn fuse(self, factor: Factor, term: Term) -> Self;
}

impl<R: Real + Lift<Factor> + Lift<Term>, Factor, Term> MulAdd<Factor, Term> for R {
    #[inline(always)]
    fn fuse(self, factor: Factor, term: Term) -> R {
        self.mul_add(self.lift(factor), self.lift(term))
    }
}

impl<R: Real + Lift<Factor>, Factor> MulAdd<Factor, Vec4<R>> for Vec4<R> {
    #[inline(always)]
    fn fuse(self, factor: Factor, term: Self) -> Self {
        let (Vec4(a, b, c, d), f) = (self, self.0.lift(factor));
        Vec4(a.mul_add(f, term.0), b.mul_add(f, term.1), c.mul_add(f, term.2), d.mul_add(f, term.3))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fused_formula_has_the_value_of_the_plain_one() {
        let (a, b, c, m) = (3.0f64, -5.0f64, 7.0f64, [2.0f64, 11.0]);
        macro_rules! check {
            ($([$($formula:tt)+])*) => { $(assert_eq!(fused!($($formula)+), $($formula)+, "{}", stringify!($($formula)+));)* };
        }
        check!([a][-a][a * b + c][c - a * b][-a * b - c][a - b - c][1.0 - a * b][1.0 - a + b][2.0 + a * b]);
        check!([2.0 * a * b - 4.0 * c + m[1] * m[0] * a][-4.0 * a * b][a * (b - c * (a + 1.0)) - 0.5][-(a * b + c)]);
        check!([(a * a + b * b).sqrt() * c - m[2 - 1]][a * b / m[0] - c / m[0]][a.max(b - c) * c + a * b * c * 0.5]);
        let w = Vec4(a, b, c, 1.0);
        assert_eq!(fused!(w - 2.0 * w * a + w * (b * c)), w * (1.0 - 2.0 * a + b * c));
    }
}
