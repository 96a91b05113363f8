// A cell's own time step and shock viscosity in a stage, and those of the face between two cells.
// Twin of src/scheme/time/local_step.rs.

// What a cell's step needs to know of the mesh around it.
struct Surroundings {
    // The smallest size among the cell and its neighbours.
    step_size: real,
    // This is 1 in a cell on a wall, and otherwise 0.
    on_wall: real,
}

// The time step and the shock viscosity of the face between two cells. The flux's term in dt damps just what a step of
// dt would amplify, so a face that took the smaller of two local steps would leave the larger cell undamped.
fn face_step(left: LocalStep, right: LocalStep) -> real2 {
    let dt = min(max(left.dt, right.dt), FACE_STEP_LIMIT * min(left.dt, right.dt));
    return real2(dt, 0.5 * (left.shock_viscosity + right.shock_viscosity));
}

// A cell's time step and shock viscosity. `run_step` is the run's step. With local steps the first stage replaces it,
// and the second is given the first's. `slopes` and `more_slopes` are as in `fit_quadratic`.
fn local_step(
    stencil: Stencil, shape: Shape, surroundings: Surroundings, run_step: real, history: SensorHistory,
    slopes: mat4x4<real>, more_slopes: mat4x4<real>,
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
            own.density, viscosity_of(own) * own.volume, pressure(own), around,
            compression(shape, own, Pair(slopes[0], slopes[1]), rates), shape.size, own_speed, largest, isentropic_exponent(own),
            surroundings.on_wall,
        );
        sensor = sense_shock(input, history);
    }
    var dt = run_step;
    if LOCAL_STEPS && STAGE == FIRST {
        // A hotter neighbour, or a wall, is more viscous than the cell itself.
        var hottest = stencil.own;
        hottest.theta = max(max(stencil.own.theta, stencil.first.theta), max(stencil.second.theta, stencil.third.theta));
        // With less dissipation, a step that is far longer than a neighbour's would outrun their face's damping.
        let reach = select(shape.size, sqrt(shape.size * surroundings.step_size), SCALES_LOW_MACH);
        dt = step_cfl() / step_rate(hottest, largest, sensor.viscosity * SETTLING_MARGIN, reach);
    }
    return LocalStep(sensor.viscosity, sensor.standing, dt, dt * shape.inverse_area);
}
