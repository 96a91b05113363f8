//! The 4×4 blocks of the implicit solver, by columns.

use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};

pub type Matrix<R> = [Vec4<R>; 4];

#[inline(always)]
pub fn product<R: Real>(matrix: &Matrix<R>, x: Vec4<R>) -> Vec4<R> {
    fused!(matrix[0] * x.0 + matrix[1] * x.1 + matrix[2] * x.2 + matrix[3] * x.3)
}

/// `sum` less `matrix` times `x`.
#[inline(always)]
pub fn less_product<R: Real>(sum: Vec4<R>, matrix: &Matrix<R>, x: Vec4<R>) -> Vec4<R> {
    fused!(sum - matrix[0] * x.0 - matrix[1] * x.1 - matrix[2] * x.2 - matrix[3] * x.3)
}

#[inline(always)]
pub fn scalar_matrix<R: Real>(value: R) -> Matrix<R> {
    let (o, i) = (value.zero(), value);
    [Vec4(i, o, o, o), Vec4(o, i, o, o), Vec4(o, o, i, o), Vec4(o, o, o, i)]
}

/// Gauss-Jordan elimination in place. A scaling would make the solver's blocks nearly symmetric and
/// positive, so no rows need swapping.
#[inline(always)]
pub fn invert<R: Real>(matrix: &Matrix<R>) -> Matrix<R> {
    let mut a = [matrix[0].to_array(), matrix[1].to_array(), matrix[2].to_array(), matrix[3].to_array()];
    for pivot in 0..4 {
        let scale = a[pivot][pivot].recip();
        a[pivot][pivot] = scale.constant(1.0);
        let column = Vec4::from(a[pivot]) * scale;
        for (index, other) in a.iter_mut().enumerate() {
            let factor = std::mem::replace(&mut other[pivot], scale.zero());
            *other = if index == pivot { column } else { fused!(Vec4::from(*other) - column * factor) }.to_array();
        }
    }
    [a[0].into(), a[1].into(), a[2].into(), a[3].into()]
}
