// The time step, found on the device so that many steps fit in one submission.

// The step rate of a cell or a ghost. `home` is the cell itself, or the cell inside the ghost's edge.
fn record_rate(record: u32, home: u32, size: real) -> real {
    let here = primitive(state_average(target_half() + record));
    return step_rate(here, wave_speed(here), state_diagnostics(target_half() + home).shock_viscosity, size);
}

var<workgroup> partial_rates: array<real, WORKGROUP>;

// Returns the largest rate in the workgroup to lane 0. Every lane must call this function, since it has a barrier.
fn workgroup_rate(lane: u32, own: real) -> real {
    partial_rates[lane] = own;
    workgroupBarrier();
    var rate = own;
    if lane == 0u {
        for (var other = 1u; other < WORKGROUP; other++) {
            rate = max(rate, partial_rates[other]);
        }
    }
    return rate;
}

// Raises the workgroup's own entry of `rates`, so no float atomics are needed. Every invocation must call this.
fn post_rate(invocation: u32, own: real) {
    let rate = workgroup_rate(invocation % WORKGROUP, own);
    if invocation % WORKGROUP == 0u {
        control.rates[invocation / WORKGROUP] = max(control.rates[invocation / WORKGROUP], rate);
    }
}

// One workgroup raises `control.rate` to the largest entry of `rates`, and clears them for the next step.
fn gather_rates(lane: u32) {
    var rate: real = 0.0;
    for (var index = lane; index < arrayLength(&control.rates); index += WORKGROUP) {
        rate = max(rate, control.rates[index]);
        control.rates[index] = 0.0;
    }
    rate = workgroup_rate(lane, rate);
    if lane == 0u {
        control.rate = max(control.rate, rate);
        atomicAdd(&control.work, 1u);
    }
}

// Only an MPI run needs the step rate before `tick`, so that the ranks can agree on it.
@compute @workgroup_size(WORKGROUP)
fn reduce_rates(@builtin(local_invocation_index) lane: u32) {
    gather_rates(lane);
}

// Accepts the step that was just taken, unless it failed, and sets up the next.
@compute @workgroup_size(WORKGROUP)
fn tick(@builtin(local_invocation_index) lane: u32) {
    gather_rates(lane);
    if lane != 0u {
        return;
    }
    let failed = has_failed();
    if control.stepping != 0u && !failed {
        control.log[control.steps] = control.dt;
        control.steps += 1u;
        control.current = 1u - control.current;
        control.reached = control.last;
        if !LOCAL_STEPS {
            control.elapsed += control.dt;
        }
    }
    control.stepping = u32(!failed && control.reached == 0u && control.steps < control.wanted);
    let next = choose_step(control.rate, control.span - control.elapsed);
    control.last = u32(next.is_last);
    control.dt = next.dt;
    control.rate = 0.0;
}
