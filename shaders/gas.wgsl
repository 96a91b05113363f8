// The perfect gas. Temperature appears as θ = RT = p/ρ. Twin of src/scheme/gas.rs.
//
// The conserved variables (ρ, ρu, ρv, ρE) are the x, y, z and w of a real4. In a face's frame, u lies
// along its normal and v along its tangent.

struct Primitive {
    density: real,
    // The specific volume 1/ρ, kept to spare divisions.
    volume: real,
    u: real,
    v: real,
    theta: real,
}

// A derivative of the primitive variables, in space or time.
struct Slope {
    log_density: real,
    u: real,
    v: real,
    theta: real,
}

// The conserved variables and their derivatives at a point, in the frame of a face.
struct Trace {
    value: real4,
    d_normal: real4,
    d_tangent: real4,
}

// A vector's parts along a normal and along its tangent.
fn resolve(normal: real2, u: real, v: real) -> real2 {
    return real2(u * normal.x + v * normal.y, v * normal.x - u * normal.y);
}

// The rotation T that follows Eq. 5.
fn to_face(normal: real2, w: real4) -> real4 {
    return real4(w.x, resolve(normal, w.y, w.z), w.w);
}

fn to_global(normal: real2, w: real4) -> real4 {
    return to_face(real2(normal.x, -normal.y), w);
}

// A value with its derivatives along two axes, in the frame of a normal.
fn trace_to_face(normal: real2, trace: Trace) -> Trace {
    let slopes = along_and_across(trace.d_normal, trace.d_tangent, normal);
    return Trace(to_face(normal, trace.value), to_face(normal, slopes.a), to_face(normal, slopes.b));
}

// The direction that is `local` in the frame of a normal.
fn composed(normal: real2, local: real2) -> real2 {
    return resolve(opposite(normal), local.x, local.y);
}

fn constant_trace(value: real4) -> Trace {
    return Trace(value, real4(), real4());
}

// The same trace seen from the other cell, whose frame is half a turn round.
fn turned(trace: Trace) -> Trace {
    const FLIP = real4(1.0, -1.0, -1.0, 1.0);
    return Trace(trace.value * FLIP, -trace.d_normal * FLIP, -trace.d_tangent * FLIP);
}

fn scaled_slope(d: Slope, factor: real) -> Slope {
    return Slope(d.log_density * factor, d.u * factor, d.v * factor, d.theta * factor);
}

fn new_primitive(density: real, u: real, v: real, theta: real) -> Primitive {
    return Primitive(density, 1.0 / density, u, v, theta);
}

fn from_pressure(density: real, u: real, v: real, p: real) -> Primitive {
    return new_primitive(density, u, v, p / density);
}

fn pressure(state: Primitive) -> real {
    return state.density * state.theta;
}

// The state at a distance along a slope.
fn advanced(state: Primitive, d: Slope, reach: real) -> Primitive {
    let density = state.density * (1.0 + d.log_density * reach);
    return new_primitive(density, state.u + d.u * reach, state.v + d.v * reach, state.theta + d.theta * reach);
}

fn speed_squared(state: Primitive) -> real {
    return state.u * state.u + state.v * state.v;
}

// 2ρ times the internal energy per volume: the sign of the pressure, with no division.
fn thermal_part(w: real4) -> real {
    return 2.0 * w.x * w.w - (w.y * w.y + w.z * w.z);
}

fn primitive(w: real4) -> Primitive {
    let volume = 1.0 / w.x;
    let u = w.y * volume;
    let v = w.z * volume;
    return Primitive(w.x, volume, u, v, (w.w - 0.5 * (u * w.y + v * w.z)) * (volume * (GAMMA - 1.0)));
}

// The total energy per mass.
fn energy(state: Primitive) -> real {
    return CV * state.theta + 0.5 * speed_squared(state);
}

fn conserved(state: Primitive) -> real4 {
    return state.density * real4(1.0, state.u, state.v, energy(state));
}

fn sound_speed(state: Primitive) -> real {
    return sqrt(GAMMA * state.theta);
}

fn wave_speed(state: Primitive) -> real {
    return sqrt(speed_squared(state)) + sound_speed(state);
}

fn viscosity(theta: real) -> real {
    if SUTHERLAND_LAW {
        return theta * sqrt(theta) * VISCOSITY_SCALE / (theta + SUTHERLAND_OFFSET);
    }
    if POWER_LAW {
        return power(theta, POWER_LAW_EXPONENT) * VISCOSITY_SCALE;
    }
    return VISCOSITY_SCALE;
}

// The chain rule, from a derivative of the conserved variables. It does the work of ⟨a⟩ = ∂W/∂x in Eq. 13.
fn slope(state: Primitive, d: real4) -> Slope {
    let u = (d.y - state.u * d.x) * state.volume;
    let v = (d.z - state.v * d.x) * state.volume;
    let internal = (d.w - energy(state) * d.x) * state.volume - (state.u * u + state.v * v);
    return Slope(d.x * state.volume, u, v, internal * (GAMMA - 1.0));
}

// The inverse of `slope`, where `w` holds the conserved variables of `state`.
fn conserved_slope(state: Primitive, w: real4, d: Slope) -> real4 {
    let rest = w.x * vec3(d.u, d.v, state.u * d.u + state.v * d.v + CV * d.theta);
    return real4(w.x * d.log_density, w.yzw * d.log_density + rest);
}

// The time derivative by the Euler equations, which is what ⟨A + a₁u + a₂v⟩ = 0 in Eq. 13 says.
fn time_slope(state: Primitive, x: Slope, y: Slope) -> Slope {
    let divergence = x.u + y.v;
    return Slope(
        -(state.u * x.log_density + state.v * y.log_density + divergence),
        -(state.u * x.u + state.v * y.u + state.theta * x.log_density + x.theta),
        -(state.u * x.v + state.v * y.v + state.theta * y.log_density + y.theta),
        -(state.u * x.theta + state.v * y.theta + state.theta * divergence * (GAMMA - 1.0)),
    );
}

// The viscous stress on a face, its work and the conducted heat, per unit viscosity. The flux is minus this.
fn diffusion(state: Primitive, x: Slope, y: Slope, prandtl: real) -> real4 {
    let normal = 2.0 * x.u - (GAMMA - 1.0) * (x.u + y.v);
    let shear = x.v + y.u;
    return real4(0.0, normal, shear, state.u * normal + state.v * shear + x.theta * (CP / prandtl));
}

fn euler_flux(state: Primitive, w: real4, normal: real2) -> real4 {
    let speed = state.u * normal.x + state.v * normal.y;
    let p = pressure(state);
    return real4(w.x * speed, w.yz * speed + p * normal, (w.w + p) * speed);
}
