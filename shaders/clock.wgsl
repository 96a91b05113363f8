// The time step: what a cell allows, and the step that a run then takes. Twin of src/scheme/clock.rs.

struct Step {
    dt: real,
    // Whether it ends at the requested time.
    is_last: bool,
}

// The CFL number that the steps take.
fn step_cfl() -> real {
    if FIRST_ORDER {
        return CFL * FIRST_ORDER_STEP;
    }
    return CFL;
}

// The CFL number over the time step, for a cell of this size that sees this wave speed.
fn step_rate(state: Primitive, wave: real, shock_viscosity: real, size: real) -> real {
    let inverse_size = 1.0 / size;
    // The step has room for the viscosity of a moving shock, so only what exceeds that counts. Heat feels γ times ν.
    const REACH = DIFFUSION_SPEED * GAMMA;
    let speed = max(wave, (1.0 - REACH * STRONG_LIMIT) * wave + REACH * shock_viscosity * inverse_size);
    if !VISCOUS {
        return speed * inverse_size;
    }
    let diffusivity = viscosity(state.theta) * state.volume * DIFFUSION_FACTOR;
    return (speed + DIFFUSION_SPEED * diffusivity * inverse_size) * inverse_size;
}

// The next step of a run, from the largest `step_rate` of its cells and the time that it has left.
fn choose_step(rate: real, remaining: real) -> Step {
    let allowed = step_cfl() / rate;
    let is_last = remaining <= allowed * LAST_STEP_STRETCH;
    return Step(select(allowed, remaining, is_last), is_last);
}
