// The 4×4 blocks of the implicit solver, by columns. Twin of src/scheme/implicit/matrix.rs.

alias Matrix = mat4x4<real>;

fn scalar_matrix(value: real) -> Matrix {
    let e = real2(value, 0.0);
    return Matrix(e.xyyy, e.yxyy, e.yyxy, e.yyyx);
}

// Clears the pivot's row in one column, given the pivot's own `column`, already scaled.
fn eliminated(other: real4, column: real4, pivot: u32) -> real4 {
    var rest = other;
    rest[pivot] = 0.0;
    return rest - column * other[pivot];
}

fn pivot_on(matrix: Matrix, pivot: u32) -> Matrix {
    var column = matrix[pivot];
    column[pivot] = 1.0;
    column *= 1.0 / matrix[pivot][pivot];
    return Matrix(
        select(eliminated(matrix[0], column, pivot), column, pivot == 0u),
        select(eliminated(matrix[1], column, pivot), column, pivot == 1u),
        select(eliminated(matrix[2], column, pivot), column, pivot == 2u),
        select(eliminated(matrix[3], column, pivot), column, pivot == 3u),
    );
}

// Gauss-Jordan elimination in place. A scaling would make the solver's blocks nearly symmetric and
// positive, so no rows need swapping.
fn invert(matrix: Matrix) -> Matrix {
    return pivot_on(pivot_on(pivot_on(pivot_on(matrix, 0u), 1u), 2u), 3u);
}
