// A cell's high-order polynomial: the quadratic of Eq. 29, and the cubic that order 4 raises it to.
// Twin of src/scheme/reconstruction/high_order.rs, and of the products in src/scheme/reconstruction/fit.rs.

// The maps to the quadratic's coefficients. Each column of a matrix is one row of its map.
struct QuadraticFit {
    // Two columns for each null-space coefficient: for the first four slopes, and for the other four.
    null_space: mat4x4<real>,
    // The 5 by 5 map from the three differences and those two coefficients, with its fifth column apart.
    terms: mat4x4<real>,
    last_term: real4,
    fifth_column: real4,
    corner: real,
}

// The coefficients of P² in Eq. 29. The columns of the two matrices are the x and y slopes of the cell
// and then of each neighbour.
fn fit_quadratic(stencil: Stencil, fit: QuadraticFit, slopes: mat4x4<real>, more_slopes: mat4x4<real>) -> Polynomial {
    let first = slopes * fit.null_space[0] + more_slopes * fit.null_space[1];
    let second = slopes * fit.null_space[2] + more_slopes * fit.null_space[3];
    let d = differences(stencil);
    let data = mat4x4<real>(d.first, d.second, d.third, first);
    return Polynomial(
        data * fit.terms[0] + second * fit.fifth_column[0],
        data * fit.terms[1] + second * fit.fifth_column[1],
        data * fit.terms[2] + second * fit.fifth_column[2],
        data * fit.terms[3] + second * fit.fifth_column[3],
        data * fit.last_term + second * fit.corner,
        real4(), real4(), real4(), real4(),
    );
}

// The square of a coefficient, as (δρ/ρ)² + |δu|²/θ + (δθ/θ)².
fn relative_size(own: Primitive, coefficient: real4) -> real {
    let inverse_theta = 1.0 / own.theta;
    let d = slope(own, coefficient);
    return d.log_density * d.log_density + inverse_theta * (d.u * d.u + d.v * d.v + inverse_theta * d.theta * d.theta);
}

// Raises the quadratic to a cubic, keeping as much of the cubic terms as the flow's smoothness allows. The columns of
// `cubic_terms` are the four cubic coefficients, and the last two arguments are the rows of the map that corrects the
// quadratic's.
fn raise_to_cubic(own: Primitive, c: Polynomial, cubic_terms: mat4x4<real>, correction: mat4x4<real>, last: real4) -> Polynomial {
    var highest = cubic_terms;
    if NONLINEAR {
        let third = relative_size(own, cubic_terms[0]) + relative_size(own, cubic_terms[1])
            + relative_size(own, cubic_terms[2]) + relative_size(own, cubic_terms[3]);
        let second = relative_size(own, c.radial) + relative_size(own, c.re) + relative_size(own, c.im);
        highest = cubic_terms * cubic_fraction(third, second, relative_size(own, c.x) + relative_size(own, c.y));
    }
    return Polynomial(
        c.x + highest * correction[0],
        c.y + highest * correction[1],
        c.radial + highest * correction[2],
        c.re + highest * correction[3],
        c.im + highest * last,
        highest[0], highest[1], highest[2], highest[3],
    );
}
