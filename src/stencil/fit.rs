//! Least-squares maps from a stencil's data to polynomial coefficients, in the cell's own frame.
//!
//! In that frame the cell is equilateral and of order one, so the systems are well scaled and
//! stretching the mesh changes nothing.

use crate::mesh::{Point, signed_area, weighted_quadrature};
use crate::scheme::reconstruction::fit::{CubicFit, OUTER_DATA, QuadraticFit, SLOPE_DATA};
use crate::scheme::reconstruction::hweno::FRAME_AREA;
use crate::scheme::reconstruction::polynomial::{CUBIC_TERMS, QUADRATIC_TERMS};
use nalgebra::{DMatrix, Matrix2};
use std::f64::consts::SQRT_2;

/// A triangle of the stencil. The cell itself comes first, then its neighbours, then theirs.
pub struct Placed {
    corners: [Point; 3],
    /// Turns this triangle's slope in x and y into one in X and Y.
    to_frame: Matrix2<f64>,
    means: [[f64; CUBIC_TERMS]; 3],
}

impl Placed {
    pub fn new(corners: [Point; 3], to_frame: Matrix2<f64>) -> Placed {
        Placed { corners, to_frame, means: means(corners, None) }
    }
}

/// Weights a stencil's means by radius, as annular cells need. `radii` gives the radii of a member's corners.
/// The first cell's weighted means are subtracted from every member's.
pub fn weigh(members: &mut [Placed], radii: impl Fn(usize) -> [f64; 3]) {
    let own = means(members[0].corners, Some(radii(0)))[0];
    for (index, member) in members.iter_mut().enumerate() {
        let weighted = means(member.corners, Some(radii(index)))[0];
        member.means[0] = std::array::from_fn(|term| weighted[term] - own[term]);
    }
}

/// The mean of each basis function, of its X-derivative and of its Y-derivative, over a triangle.
fn means(corners: [Point; 3], radii: Option<[f64; 3]>) -> [[f64; CUBIC_TERMS]; 3] {
    let mut sums = [[0.0; CUBIC_TERMS]; 3];
    for ([x, y], weight) in weighted_quadrature(corners, radii) {
        let (r, re, im) = (x * x + y * y, x * x - y * y, 2.0 * x * y);
        let values = [
            [x, y, r - 2.0, re, im, (r - 4.0) * x, (r - 4.0) * y, x * re - y * im + 1.6 * SQRT_2, x * im + y * re],
            [1.0, 0.0, 2.0 * x, 2.0 * x, 2.0 * y, r - 4.0 + 2.0 * x * x, im, 3.0 * re, 3.0 * im],
            [0.0, 1.0, 2.0 * y, -2.0 * y, 2.0 * x, im, r - 4.0 + 2.0 * y * y, -3.0 * im, 3.0 * re],
        ];
        for (sum, value) in sums.as_flattened_mut().iter_mut().zip(values.as_flattened()) {
            *sum += weight * value;
        }
    }
    sums
}

pub fn inverse(m: Matrix2<f64>) -> Matrix2<f64> {
    Matrix2::new(m.m22, -m.m12, -m.m21, m.m11) / m.determinant()
}

/// A sub-stencil's weaker direction is damped once it falls below this fraction of the stronger.
const COLLINEAR: f64 = 0.05;

/// The maps to the three linear polynomials of Eq. 31. Each passes through the averages of the cell and two
/// neighbours, unless their centroids are nearly in line.
pub fn linear(members: &[Placed]) -> [[f64; 4]; 3] {
    std::array::from_fn(|j| {
        let (a, b) = (members[1 + j].means[0], members[1 + (j + 1) % 3].means[0]);
        let rows = Matrix2::new(a[0], a[1], b[0], b[1]);
        // This is Tikhonov's regularised inverse, whose damping is zero unless the three centroids are nearly in line.
        let strength = rows.norm_squared();
        let damping = (COLLINEAR * COLLINEAR * strength - rows.determinant().powi(2) / strength).max(0.0);
        let map = inverse(rows.transpose() * rows + Matrix2::identity() * damping) * rows.transpose();
        [map.m11, map.m12, map.m21, map.m22]
    })
}

/// The map from data to coefficients is `exact + null_basis · null_space`.
struct Solution {
    /// The particular solution, which meets the rows that must hold exactly.
    exact: DMatrix<f64>,
    /// An orthonormal basis of the null space of the rows that must hold exactly.
    null_basis: DMatrix<f64>,
    /// The map from the data to the coefficients of `null_basis`, by least squares on the other rows.
    null_space: DMatrix<f64>,
}

impl Solution {
    fn map(&self) -> DMatrix<f64> {
        &self.exact + &self.null_basis * &self.null_space
    }
}

/// The linear system `coefficients · c = data · d`, for polynomial coefficients c and stencil data d.
struct System {
    coefficients: DMatrix<f64>,
    data: DMatrix<f64>,
    rows: usize,
}

impl System {
    fn new(rows: usize, terms: usize, data: usize) -> System {
        System { coefficients: DMatrix::zeros(rows, terms), data: DMatrix::zeros(rows, data), rows: 0 }
    }

    fn average(&mut self, member: &Placed, datum: usize) {
        for (entry, value) in self.coefficients.row_mut(self.rows).iter_mut().zip(member.means[0]) {
            *entry = value;
        }
        self.data[(self.rows, datum)] = 1.0;
        self.rows += 1;
    }

    /// Adds two rows for a weighted sum of mean gradients. A part is a member, its slopes' data column and its weight.
    fn gradient(&mut self, parts: &[(&Placed, usize, f64)]) {
        for &(member, datum, weight) in parts {
            for axis in 0..2 {
                for (entry, value) in self.coefficients.row_mut(self.rows + axis).iter_mut().zip(member.means[1 + axis])
                {
                    *entry += weight * value;
                }
            }
            self.data.fixed_view_mut::<2, 2>(self.rows, datum).copy_from(&(member.to_frame * weight));
        }
        self.rows += 2;
    }

    /// Holds the first three rows exactly, and the rest by least squares: the null-space method.
    fn solve(&self) -> Option<Solution> {
        let (terms, soft) = (self.coefficients.ncols(), self.rows - 3);
        let exact = self.coefficients.rows(0, 3).transpose().qr();
        let mut basis = DMatrix::identity(terms, terms);
        exact.q_tr_mul(&mut basis);
        let particular =
            basis.rows(0, 3).transpose() * full_rank(exact.r())?.tr_solve_upper_triangular(&self.data.rows(0, 3))?;
        let null_basis = basis.rows(3, terms - 3).transpose();
        let misfit = self.data.rows(3, soft) - self.coefficients.rows(3, soft) * &particular;
        let null_space = least_squares(self.coefficients.rows(3, soft) * &null_basis, &misfit)?;
        Some(Solution { exact: particular, null_basis, null_space })
    }
}

/// Solves by QR factorisation, or returns `None` if the stencil is singular.
fn least_squares(coefficients: DMatrix<f64>, data: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    let factors = coefficients.qr();
    full_rank(factors.r())?.solve_upper_triangular(&(factors.q().transpose() * data))
}

fn full_rank(triangular: DMatrix<f64>) -> Option<DMatrix<f64>> {
    let diagonal = triangular.diagonal().abs();
    (diagonal.min() > 1e-10 * diagonal.max()).then_some(triangular)
}

/// The compact stencil's system: the neighbours' averages hold exactly, and each pair's gradient by least squares.
fn compact_system(members: &[Placed], terms: usize) -> System {
    // The rows are 3 averages and 3 pairs of slopes. The data are 3 differences, then each cell's x and y slopes.
    let mut system = System::new(9, terms, 3 + SLOPE_DATA);
    (0..3).for_each(|j| system.average(&members[1 + j], j));
    for j in 1..4 {
        let fraction = FRAME_AREA / (FRAME_AREA + signed_area(members[j].corners).abs());
        system.gradient(&[(&members[0], 3, fraction), (&members[j], 3 + 2 * j, 1.0 - fraction)]);
    }
    system
}

fn rows<const COLUMNS: usize, const ROWS: usize>(map: &DMatrix<f64>) -> [[f64; COLUMNS]; ROWS] {
    std::array::from_fn(|row| std::array::from_fn(|column| map[(row, column)]))
}

/// The map to the quadratic of Eq. 29, by the conditions of Section 4.1.1.
pub fn quadratic(members: &[Placed]) -> QuadraticFit<f64> {
    // A singular stencil keeps the cell's own slope.
    let solution = compact_system(members, QUADRATIC_TERMS).solve().unwrap_or_else(|| {
        let mut null_space = DMatrix::zeros(2, 3 + SLOPE_DATA);
        null_space.fixed_view_mut::<2, 2>(0, 3).copy_from(&members[0].to_frame);
        let (exact, null_basis) =
            (DMatrix::zeros(QUADRATIC_TERMS, 3 + SLOPE_DATA), DMatrix::identity(QUADRATIC_TERMS, 2));
        Solution { exact, null_basis, null_space }
    });
    // The first three columns take the differences, and the next two will take the null-space coefficients.
    let mut terms = solution.map();
    terms.columns_mut(3, 2).copy_from(&solution.null_basis);
    QuadraticFit { null_space: rows(&solution.null_space.remove_columns(0, 3)), terms: rows(&terms) }
}

/// An outer stencil that would magnify its data by more than this is too lopsided to trust.
const LARGEST_GAIN: f64 = 1.0;

/// The four highest terms come from the outer stencil alone, by least squares on its averages and
/// slopes. The rest are the compact quadratic of what those leave over. That is exact for cubics,
/// and keeps the third order's damping of short waves; a cubic fitted to the inner cells is unstable.
pub fn cubic(members: &[Placed]) -> Option<CubicFit<f64>> {
    let mut outer_stencil = System::new(OUTER_DATA, CUBIC_TERMS, OUTER_DATA);
    for (k, member) in members.get(4..10)?.iter().enumerate() {
        outer_stencil.average(member, 3 * k);
        // A slope is multiplied by a length, so that it weighs as much as an average.
        outer_stencil.gradient(&[(member, 3 * k + 1, FRAME_AREA.sqrt())]);
    }
    let highest = least_squares(outer_stencil.coefficients.clone(), &DMatrix::identity(OUTER_DATA, OUTER_DATA))?
        .remove_rows(0, QUADRATIC_TERMS);
    let System { coefficients, rows: count, .. } = compact_system(members, CUBIC_TERMS);
    let (lower, upper) = coefficients.columns_range_pair(..QUADRATIC_TERMS, QUADRATIC_TERMS..);
    let correction = System { coefficients: lower.into_owned(), data: -upper, rows: count }.solve()?.map();
    ((&correction * &highest).norm() < LARGEST_GAIN)
        .then(|| CubicFit { highest: rows(&(highest * outer_stencil.data)), correction: rows(&correction) })
}
