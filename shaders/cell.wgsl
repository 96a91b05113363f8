// A cell and its neighbours: their shock sensor, time step, low-order update and high-order polynomial.
// Twin of src/scheme/cell.rs, and of the products in src/scheme/fit.rs.

// The averages of a cell and of its three neighbours, as conserved and as primitive variables.
struct Stencil {
    average: real4,
    neighbours: Triple,
    own: Primitive,
    first: Primitive,
    second: Primitive,
    third: Primitive,
}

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

fn new_stencil(average: real4, neighbours: Triple) -> Stencil {
    return Stencil(
        average,
        neighbours,
        primitive(average),
        primitive(neighbours.first),
        primitive(neighbours.second),
        primitive(neighbours.third),
    );
}

fn neighbour(stencil: Stencil, index: u32) -> Primitive {
    if index == 0u {
        return stencil.first;
    }
    if index == 1u {
        return stencil.second;
    }
    return stencil.third;
}

// The time step and the shock viscosity of the face between two cells. The smaller step would leave the
// larger cell undamped.
fn face_step(left: LocalStep, right: LocalStep) -> real2 {
    let dt = min(max(left.dt, right.dt), FACE_STEP_LIMIT * min(left.dt, right.dt));
    return real2(dt, 0.5 * (left.shock_viscosity + right.shock_viscosity));
}

// `run_step` is the run's step. In a steady run the first stage replaces it, and the second is given the first's.
// `slopes` and `more_slopes` are as in `fit_quadratic`.
fn local_step(
    stencil: Stencil, shape: Shape, run_step: real, history: SensorHistory, slopes: mat4x4<real>, more_slopes: mat4x4<real>,
) -> LocalStep {
    let own_speed = wave_speed(stencil.own);
    let largest = max(max(own_speed, wave_speed(stencil.first)), max(wave_speed(stencil.second), wave_speed(stencil.third)));
    var sensor = ShockSensor();
    if !PAPER {
        let around = vec3(pressure(stencil.first), pressure(stencil.second), pressure(stencil.third));
        let own = stencil.own;
        let rates = vec3(
            compression_rate(stencil.first, Pair(slopes[2], slopes[3])),
            compression_rate(stencil.second, Pair(more_slopes[0], more_slopes[1])),
            compression_rate(stencil.third, Pair(more_slopes[2], more_slopes[3])),
        );
        let input = SensorInput(
            own.density, viscosity(own.theta) * own.volume, pressure(own), around,
            compression(shape, own, Pair(slopes[0], slopes[1]), rates), shape.size, own_speed, largest,
        );
        sensor = sense_shock(input, history);
    }
    var dt = run_step;
    if LOCAL_STEPS && STAGE == FIRST {
        // A hotter neighbour, or a wall, is more viscous than the cell itself.
        var hottest = stencil.own;
        hottest.theta = max(max(stencil.own.theta, stencil.first.theta), max(stencil.second.theta, stencil.third.theta));
        dt = step_cfl() / step_rate(hottest, largest, sensor.viscosity * SETTLING_MARGIN, shape.size);
    }
    return LocalStep(sensor.viscosity, sensor.standing, dt, dt * shape.inverse_area);
}

fn low_order_outflow(stencil: Stencil, other: real4, side: Side, share: real, is_wall: bool) -> real4 {
    var flux = rusanov(stencil.average, select(other, reflected(stencil.average, side.normal), is_wall), side.normal);
    if AXISYMMETRIC {
        flux = weighted_flux(flux, side.normal, pressure(stencil.own), share);
    }
    return flux * side.length;
}

// The average after a whole step with Rusanov's flux, which the flux limiter falls back on. `walls` marks
// the solid sides, whose ghosts have another temperature and would let mass through.
fn low_order_update(stencil: Stencil, shape: Shape, annulus: Annulus, walls: vec3<bool>, local: LocalStep) -> real4 {
    let outflow = low_order_outflow(stencil, stencil.neighbours.first, shape.first, annulus.shares.x, walls.x)
        + low_order_outflow(stencil, stencil.neighbours.second, shape.second, annulus.shares.y, walls.y)
        + low_order_outflow(stencil, stencil.neighbours.third, shape.third, annulus.shares.z, walls.z);
    return stencil.average - local.dt_per_area * outflow;
}

// Each neighbour's average less the cell's.
fn differences(stencil: Stencil) -> Triple {
    let others = stencil.neighbours;
    return Triple(others.first - stencil.average, others.second - stencil.average, others.third - stencil.average);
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

// The quadratic plus as much of the step to the cubic as the flow's smoothness allows. The columns of `ring`
// are the four highest coefficients, and the last two arguments are the rows of the map that corrects the others.
fn raise_to_cubic(own: Primitive, c: Polynomial, ring: mat4x4<real>, correction: mat4x4<real>, last: real4) -> Polynomial {
    var highest = ring;
    if NONLINEAR {
        let third = relative_size(own, ring[0]) + relative_size(own, ring[1])
            + relative_size(own, ring[2]) + relative_size(own, ring[3]);
        let second = relative_size(own, c.radial) + relative_size(own, c.re) + relative_size(own, c.im);
        highest = ring * cubic_share(third, second, relative_size(own, c.x) + relative_size(own, c.y));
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
