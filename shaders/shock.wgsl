// Artificial viscosity in strong shocks, which the paper does not have. A moving shock gets a little at
// once, and a standing one slowly earns more. Twin of src/scheme/shock.rs.

// What a cell keeps of shocks from one stage to the next.
struct ShockSensor {
    viscosity: real,
    // A slow average of the compression sensor: near 1 in a standing shock.
    memory: real,
}

// What the sensors held at the last stage.
struct SensorHistory {
    own_memory: real,
    // The largest of each value among the cell's neighbours.
    neighbours: ShockSensor,
}

// What the sensor sees of the present flow.
struct SensorInput {
    pressure: real,
    neighbour_pressures: vec3<real>,
    // The cell's size times the divergence of the velocity.
    expansion: real,
    size: real,
    // |u| + c in the cell, and its largest value among the cell and its neighbours.
    own_speed: real,
    largest_speed: real,
}

fn sense_shock(input: SensorInput, history: SensorHistory) -> ShockSensor {
    let jumps = abs(input.neighbour_pressures - input.pressure) / (input.neighbour_pressures + input.pressure);
    let jump = max(max(jumps.x, jumps.y), jumps.z);
    let compression = ramp(jump, STANDING_JUMPS) * ramp(-input.expansion / input.own_speed, STANDING_COMPRESSION);
    let goal = max(compression, history.neighbours.memory * STANDING_SPREAD);
    let memory = max(history.own_memory + (MEMORY_RATE * (goal - history.own_memory) - MEMORY_LEAK) * MEMORY_HASTE, 0.0);

    let moving = ramp(jump, MOVING_JUMPS) * input.own_speed * MOVING_STRENGTH;
    let standing = ramp(memory, MEMORY_ACTS) * input.largest_speed * STANDING_STRENGTH;
    // The cap keeps a small cell stable beside a large one.
    let cap = input.size * input.largest_speed * MOVING_STRENGTH;
    let inherited = min(MOVING_SPREAD * history.neighbours.viscosity - VISCOSITY_LEAK * cap, cap);
    return ShockSensor(max(max(moving, standing) * input.size, inherited), memory);
}

// The share of its polynomial that a cell with this memory keeps.
fn kept_share(memory: real) -> real {
    return 1.0 - DAMPING * ramp(memory, MEMORY_DAMPS);
}
