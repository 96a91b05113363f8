// A cell and its neighbours. Twin of src/scheme/cell.rs.

struct Shape {
    first: Side,
    second: Side,
    third: Side,
    inverse_area: real,
    size: real,
}

// Something of each of three sides or neighbours.
struct Triple {
    first: real4,
    second: real4,
    third: real4,
}

struct Neighbourhood {
    average: real4,
    around: Triple,
    own: Primitive,
    first: Primitive,
    second: Primitive,
    third: Primitive,
}

struct Pace {
    shock: Shock,
    dt: real,
    dt_per_area: real,
}

fn new_neighbourhood(average: real4, around: Triple) -> Neighbourhood {
    return Neighbourhood(
        average,
        around,
        primitive(average),
        primitive(around.first),
        primitive(around.second),
        primitive(around.third),
    );
}

fn differences(near: Neighbourhood) -> Triple {
    let others = near.around;
    return Triple(others.first - near.average, others.second - near.average, others.third - near.average);
}

fn side_normal(shape: Shape, index: u32) -> real2 {
    return select(select(shape.first.normal, shape.second.normal, index == 1u), shape.third.normal, index == 2u);
}

fn neighbour(near: Neighbourhood, index: u32) -> Primitive {
    if index == 0u {
        return near.first;
    }
    if index == 1u {
        return near.second;
    }
    return near.third;
}

fn outflow_toward(own: Primitive, other: Primitive, side: Side) -> real {
    return dot(real2(other.u - own.u, other.v - own.v), side.normal) * side.length;
}

// The cell's size times the divergence of the velocity, from the averages.
fn expansion(near: Neighbourhood, shape: Shape) -> real {
    let outflow = outflow_toward(near.own, near.first, shape.first)
        + outflow_toward(near.own, near.second, shape.second)
        + outflow_toward(near.own, near.third, shape.third);
    return 0.5 * outflow * shape.inverse_area * shape.size;
}

// `given_dt` is the run's step, or in the second stage the cell's own from the first.
fn new_pace(near: Neighbourhood, shape: Shape, given_dt: real, recall: Recall) -> Pace {
    let own_speed = wave_speed(near.own);
    let largest = max(max(own_speed, wave_speed(near.first)), max(wave_speed(near.second), wave_speed(near.third)));
    var found = Shock();
    if !PAPER {
        let around = vec3(pressure(near.first), pressure(near.second), pressure(near.third));
        let seen = Surroundings(pressure(near.own), around, expansion(near, shape), shape.size, own_speed, largest);
        found = shock(seen, recall);
    }
    var dt = given_dt;
    if LOCAL_STEPS && STAGE == FIRST {
        // A hotter neighbour, or a wall, is more viscous than the cell itself.
        var hottest = near.own;
        hottest.theta = max(max(near.own.theta, near.first.theta), max(near.second.theta, near.third.theta));
        dt = step_cfl() / step_rate(hottest, largest, found.viscosity * SETTLING_MARGIN, shape.size);
    }
    return Pace(found, dt, dt * shape.inverse_area);
}

// A no-slip wall's ghost has another temperature and would let mass through.
fn low_order_outflow(average: real4, other: real4, side: Side, is_wall: bool) -> real4 {
    return rusanov(average, select(other, reflected(average, side.normal), is_wall), side.normal) * side.length;
}

// The average after a whole step with Rusanov's flux. Bit k of `walls` marks side k as no-slip.
fn low_order_update(near: Neighbourhood, shape: Shape, walls: u32, pace: Pace) -> real4 {
    let outflow = low_order_outflow(near.average, near.around.first, shape.first, (walls & 1u) != 0u)
        + low_order_outflow(near.average, near.around.second, shape.second, (walls & 2u) != 0u)
        + low_order_outflow(near.average, near.around.third, shape.third, (walls & 4u) != 0u);
    return near.average - pace.dt_per_area * outflow;
}

// The square of a coefficient as relative density, Mach number and relative temperature.
fn term_size(own: Primitive, coefficient: real4) -> real {
    let coldness = 1.0 / own.theta;
    let d = slope(own, coefficient);
    return d.log_density * d.log_density + coldness * (d.u * d.u + d.v * d.v + coldness * d.theta * d.theta);
}

// As much of the four highest coefficients as the flow's smoothness allows.
fn smooth_part(own: Primitive, c: Polynomial, highest: mat4x4<real>) -> mat4x4<real> {
    if !NONLINEAR {
        return highest;
    }
    let third = term_size(own, highest[0]) + term_size(own, highest[1])
        + term_size(own, highest[2]) + term_size(own, highest[3]);
    let second = term_size(own, c.bowl) + term_size(own, c.re) + term_size(own, c.im);
    return highest * cubic_share(third, second, term_size(own, c.x) + term_size(own, c.y));
}
