// Artificial viscosity in shocks, which the paper does not have.
// A standing shock is resolved by a smooth field of viscosity that builds slowly, and a moving shock gets less, at
// once. Twin of src/scheme/stabilisation/shock_viscosity.rs.

// A cell's artificial kinematic viscosity ν.
struct ShockSensor {
    viscosity: real,
    // The smooth field of a standing shock, which is a lower bound on `viscosity`.
    standing: real,
}

// The values that the shock sensor takes from the previous stage.
struct SensorHistory {
    own_standing: real,
    // |∂ρ/∂t|
    density_rate: real,
    // The neighbours' largest shock viscosity, and the mean of their standing-shock field.
    neighbours: ShockSensor,
}

// How a cell's gas is compressed along its pressure gradient.
struct Compression {
    // -div u
    rate: real,
    // The largest difference between a neighbour's -div u and the cell's own.
    contrast: real,
    // The cell's width along the pressure gradient.
    extent: real,
    mach: real,
    vorticity: real,
}

// What the sensor sees of the present flow.
struct SensorInput {
    density: real,
    // The gas's own kinematic viscosity.
    viscosity: real,
    pressure: real,
    neighbour_pressures: vec3<real>,
    compression: Compression,
    size: real,
    // |u| + c in the cell, and its largest value among the cell and its neighbours.
    own_speed: real,
    largest_speed: real,
    isentropic_exponent: real,
    // This is 1 in a cell on a wall, and otherwise 0. A line of symmetry is no wall.
    on_wall: real,
}

fn span_along(side: Side, up: real2) -> real {
    return (side.normal.x * up.y - side.normal.y * up.x) * side.length;
}

// -div u, from a cell's x and y slopes.
fn compression_rate(state: Primitive, slopes: Pair) -> real {
    return (state.u * slopes.a.x + state.v * slopes.b.x - slopes.a.y - slopes.b.z) * state.volume;
}

// A cell's compression, from its own slopes and its neighbours' `compression_rate`.
fn compression(shape: Shape, state: Primitive, slopes: Pair, others: vec3<real>) -> Compression {
    let rate = compression_rate(state, slopes);
    let gaps = abs(others - rate);
    let x = slope(state, slopes.a);
    let y = slope(state, slopes.b);
    let up = real2(x.log_density, y.log_density) + real2(x.theta, y.theta) / state.theta;
    let inverse_length = 1.0 / sqrt(dot(up, up) + 1e-20);
    let spans = vec3(span_along(shape.first, up), span_along(shape.second, up), span_along(shape.third, up));
    let mach = dot(real2(state.u, state.v), up) * inverse_length / sound_speed(state);
    return Compression(rate, max(max(gaps.x, gaps.y), gaps.z), sqrt(0.5 * dot(spans, spans)) * inverse_length, mach, x.v - y.u);
}

// The dilatation sensor: the fall in velocity across a cell that is due to a shock.
// Across a whole shock it sums to the jump in velocity, whatever the triangles.
fn shock_velocity_drop(rate: real, input: SensorInput, jump: real) -> real {
    return max(rate * input.compression.extent - input.own_speed * LEAST_DILATATION, 0.0) * ramp(jump, SHOCK_JUMPS);
}

// How far a cell is in a viscous shear layer, from 0 to 1. More viscosity there would delay separation.
// The sensor is that of Ducros and others (J. Comput. Phys. 152, 1999).
// The jets behind a bow shock trigger it too, but bear no stress, and need the viscosity.
fn shear_fraction(input: SensorInput) -> real {
    let rate = input.compression.rate;
    let vorticity = input.compression.vorticity;
    let shear = vorticity * vorticity * SHEAR_WEIGHT;
    let stress = input.viscosity * input.density * abs(vorticity);
    return shear / max(shear + rate * rate, 1e-30) * ramp(stress / input.pressure, SHEAR_STRESSES);
}

// The strength of the standing-shock field's source, in a cell where that field is `standing`.
// With M the Mach number along the pressure gradient, (M - 1)²/(M² + 1) is about the same on both sides of a shock, and
// the field's own stress over ρc² fills its dip in between.
// So their sum, the intensity, gives a whole shock one strength.
// An unsteady run keeps the largest, since a weak shock rings while its field builds.
fn standing_strength(input: SensorInput, standing: real) -> real {
    if !STEADY {
        return STANDING_STRENGTH;
    }
    let mach = input.compression.mach;
    let stress = standing * max(input.compression.rate, 0.0) * input.density / (input.pressure * input.isentropic_exponent);
    let intensity = (mach - 1.0) * (mach - 1.0) / (mach * mach + 1.0) + stress;
    return clamp(intensity * STRENGTH_SLOPE, 1.0, STANDING_STRENGTH);
}

fn sense_shock(input: SensorInput, history: SensorHistory) -> ShockSensor {
    let jumps = abs(input.neighbour_pressures - input.pressure) / (input.neighbour_pressures + input.pressure);
    let jump = max(max(jumps.x, jumps.y), jumps.z);
    let extent = input.compression.extent;
    let rate = input.compression.rate;
    // By the conservation of mass, ∂ρ/∂t over ρ·div u is the shock's speed over that of the gas through it.
    let shock_speed = history.density_rate / max(input.density * rate, 1e-20);
    let moving = select(ramp(shock_speed, SHOCK_SPEEDS), real(), STEADY);
    let unit = input.size * input.largest_speed;
    let own = history.own_standing;

    let whole_mach = input.own_speed * sqrt(input.density / (input.isentropic_exponent * input.pressure)) - 1.0;
    let may_stand = max(ramp(whole_mach, SONIC_MACH), ramp(history.neighbours.standing / unit, SHOCKED_FIELD));
    var source = extent * min(shock_velocity_drop(rate, input, jump) * standing_strength(input, own), input.own_speed)
        * ramp(input.compression.mach, STANDING_MACH) * may_stand;
    // This is the squared sine of the angle between the flow and the pressure gradient, which is 0 in a normal shock.
    let oblique = max(1.0 - input.compression.mach * input.compression.mach / max(whole_mach * whole_mach, 1e-12), 0.0);
    let spread = (history.neighbours.standing - own - own * input.on_wall * oblique * WALL_SINK) * STANDING_SPREAD;
    var leak = unit * STANDING_LEAK + input.viscosity;
    if VISCOUS {
        let shear = shear_fraction(input);
        source -= source * shear;
        leak += own * shear * SHEAR_LEAK;
    }
    // The caps keep a small cell stable beside a large one.
    let standing = clamp(own + (source * (1.0 - moving) + spread - leak - own) * STANDING_RATE, 0.0, unit * STANDING_LIMIT);

    let sharp = shock_velocity_drop(min(rate, input.compression.contrast * SHARPNESS), input, jump);
    let weak = min(extent * sharp, unit * WEAK_LIMIT) * moving;
    let strong = ramp(jump, STRONG_JUMPS) * input.size * input.own_speed * STRONG_LIMIT;
    let cap = unit * STRONG_LIMIT;
    let inherited = min(MOVING_SPREAD * history.neighbours.viscosity - MOVING_LEAK * cap, cap);
    return ShockSensor(max(max(weak, strong), max(inherited, standing)), standing);
}

// The flux of a unit shock viscosity at a Gauss point. It diffuses ρH, not ρE, so that a steady shock keeps its total
// enthalpy. The normal slope is the mean of the two sides' slopes, plus the jump over the centroids' distance.
fn shock_flux(left: Trace, right: Trace, inverse_distance: real) -> real4 {
    let l = with_enthalpy(left);
    let r = with_enthalpy(right);
    let d = (r.a - l.a) * inverse_distance + 0.5 * (l.b + r.b);
    let sum = l.a + r.a;
    return sum * (d.x / sum.x * (1.0 - MASS_DIFFUSION)) - d;
}

// A trace's value and normal slope, with ρH in place of ρE.
fn with_enthalpy(trace: Trace) -> Pair {
    let state = primitive(trace.value);
    let d = trace.d_normal;
    let heating = d.w - state.u * d.y - state.v * d.z + 0.5 * d.x * speed_squared(state);
    return Pair(real4(trace.value.xyz, trace.value.w + pressure(state)), real4(d.xyz, d.w + heating * gruneisen(state)));
}
