// The time step: what a cell allows, and the step that a run then takes. Twin of src/scheme/time/time_step.rs.

struct Step {
    dt: real,
    // Whether the step ends at the requested time.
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
    // The step has room for a moving shock's viscosity, so only the excess counts. Internal energy diffuses at γ·ν.
    let reach = DIFFUSION_SPEED * isentropic_exponent(state);
    let speed = max(wave, (1.0 - reach * STRONG_LIMIT) * wave + reach * shock_viscosity * inverse_size);
    if !VISCOUS {
        return speed * inverse_size;
    }
    let diffusivity = viscosity_of(state) * state.volume * diffusion_factor(state);
    return (speed + DIFFUSION_SPEED * diffusivity * inverse_size) * inverse_size;
}

// The next step of a run, from the largest `step_rate` of its cells and the time that it has left.
fn choose_step(rate: real, remaining: real) -> Step {
    let allowed = step_cfl() / rate;
    let is_last = remaining <= allowed * LAST_STEP_STRETCH;
    return Step(select(allowed, remaining, is_last), is_last);
}
