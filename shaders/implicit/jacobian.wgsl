// The first-order Jacobian of the implicit solver: how the flux through a side follows its two cells. The unknowns are
// the changes of (ln ρ, u, v, θ), and a block's rows are fluxes of W. Twin of src/scheme/implicit/jacobian.rs.

// A cell, as the Jacobian sees it.
struct Linearised {
    state: Primitive,
    shock_viscosity: real,
}

// The dissipation of a side's flux for a jump across it: ½|A| at Roe's mean state, and the viscous terms.
struct Dissipation {
    normal: real2,
    velocity: real2,
    enthalpy: real,
    inverse_sound: real,
    // The dissipation that acts on every wave alike.
    convective: real,
    // The further dissipation of the two sound waves: their mean, and half their difference.
    acoustic: real,
    acoustic_skew: real,
    // The viscosity over the centroids' distance, times `VISCOUS_WEIGHT`.
    viscous: real,
    // The Grüneisen parameter and cp/Pr, at the state of the cell whose side this is.
    gruneisen: real,
    conduction: real,
}

// The Jacobians of the flux through a whole side, by the unknowns of its own cell and of the cell across it.
struct SideBlocks {
    own: Matrix,
    other: Matrix,
}

// The change of W that a change of the unknowns makes.
fn from_unknowns(state: Primitive, x: real4) -> real4 {
    return conserved_slope(state, conserved(state), Slope(x.x, x.y, x.z, x.w));
}

fn to_unknowns(state: Primitive, change: real4) -> real4 {
    let d = slope(state, change);
    return real4(d.log_density, d.u, d.v, d.theta);
}

fn new_dissipation(face: Face, own: Linearised, other: Linearised) -> Dissipation {
    let a = own.state;
    let b = other.state;
    let ratio = sqrt(b.density * a.volume);
    let own_fraction = 1.0 / (ratio + 1.0);
    let fraction = ratio * own_fraction;
    let slip = real2(b.u - a.u, b.v - a.v);
    let velocity = real2(a.u, a.v) + slip * fraction;
    // Roe's mean of the static enthalpy, in a form that cancels nothing at a high Mach number.
    let static_enthalpy = (a.theta * own_fraction + b.theta * fraction) * enthalpy_ratio(a) + 0.5 * fraction * own_fraction * dot(slip, slip);
    let sound = sqrt(static_enthalpy * gruneisen(a));
    let speed = dot(velocity, face.normal);

    let fastest = abs(speed) + sound;
    let jump = abs(pressure(a) - pressure(b)) / (pressure(a) + pressure(b));
    let least = clamp(jump * JUMP_FLOOR, select(real(), real(START_FLOOR), FIRST_ORDER), 1.0);
    let thickness = min(2.0 / (face.length * face.inverse_distance), 1.0);
    let slowest = fastest * max(least, ACOUSTIC_FLOOR);
    // With no viscosity, the flux's own damping of shear in a thin cell would outweigh the Jacobian's.
    let convective = max(max(abs(speed), select(slowest, fastest * least, VISCOUS)), fastest * thickness * CONVECTIVE_FLOOR);
    let plus = max(abs(speed + sound), slowest);
    let minus = max(abs(speed - sound), slowest);

    let reach = face.inverse_distance * VISCOUS_WEIGHT;
    let viscous = viscosity(0.5 * (temperature_of(a) + temperature_of(b))) * reach;
    let shock = 0.5 * (own.shock_viscosity + other.shock_viscosity) * reach;
    return Dissipation(
        face.normal,
        velocity,
        static_enthalpy + 0.5 * dot(velocity, velocity),
        1.0 / sound,
        0.5 * convective + shock + min(viscous * min(a.volume, b.volume) * KINETIC_DIFFUSION, sound * SPLITTING_SPEED),
        0.25 * (plus + minus) - 0.5 * convective,
        0.25 * (plus - minus),
        viscous,
        gruneisen(a),
        conduction_factor(a),
    );
}

// The stress and the conducted heat of a jump `x`, as if all gradients lay along the normal.
fn thin_layer(side: Dissipation, x: real4) -> real4 {
    if !VISCOUS {
        return real4();
    }
    let stress = x.yz + dot(x.yz, side.normal) * (1.0 - side.gruneisen) * side.normal;
    return real4(0.0, stress, dot(side.velocity, stress) + x.w * side.conduction) * side.viscous;
}

// ½|A| times a change of W. Only the sound waves need projecting out, since the other two share a speed.
fn upwinding(side: Dissipation, dw: real4) -> real4 {
    let u = side.velocity;
    let speed = dot(u, side.normal);
    // These are δp/c and ρ·δuₙ.
    let pressure_wave = (dw.w - dot(u, dw.yz) + 0.5 * dw.x * dot(u, u)) * (side.inverse_sound * side.gruneisen);
    let thrust = dot(dw.yz, side.normal) - dw.x * speed;
    let mass = (pressure_wave * side.acoustic + thrust * side.acoustic_skew) * side.inverse_sound;
    let push = pressure_wave * side.acoustic_skew + thrust * side.acoustic;
    return real4(mass, mass * u + push * side.normal, mass * side.enthalpy + push * speed) + dw * side.convective;
}

fn euler_flux_change(state: Primitive, normal: real2, x: real4) -> real4 {
    let speed = dot(real2(state.u, state.v), normal);
    let d_speed = dot(x.yz, normal);
    let dp = (x.x * state.theta + x.w) * state.density;
    let carried = from_unknowns(state, x) * speed + conserved(state) * d_speed;
    return carried + real4(0.0, dp * normal, dp * speed + pressure(state) * d_speed);
}

// The change of a side's inviscid flux for a change `x` of the cell across it.
fn incoming_change(side: Dissipation, other: Primitive, x: real4) -> real4 {
    return 0.5 * euler_flux_change(other, side.normal, x) - upwinding(side, from_unknowns(other, x));
}

// One column of each of a side's two blocks.
fn side_columns(side: Dissipation, own: Primitive, other: Primitive, x: real4) -> Pair {
    let stress = thin_layer(side, x);
    return Pair(upwinding(side, from_unknowns(own, x)) + stress, incoming_change(side, other, x) - stress);
}

fn hoop_column(own: Linearised, inverse_radius: real, x: real4) -> real4 {
    let state = own.state;
    let stiffness = (2.0 * viscosity_of(state) + state.density * own.shock_viscosity) * inverse_radius;
    let stress = (x.x * state.theta + x.w) * state.density - x.z * stiffness;
    return (0.5 * euler_flux_change(state, real2(0.0, 1.0), x) - real4(0.0, 0.0, stress, 0.0)) * inverse_radius;
}

// The axisymmetric part of an annular cell's diagonal block, per unit area: the Jacobian of the Euler flux that its
// sides leave out, less that of its hoop stress.
fn hoop_block(own: Linearised, inverse_radius: real) -> Matrix {
    let units = scalar_matrix(1.0);
    return Matrix(
        hoop_column(own, inverse_radius, units[0]), hoop_column(own, inverse_radius, units[1]),
        hoop_column(own, inverse_radius, units[2]), hoop_column(own, inverse_radius, units[3]),
    );
}

// The two Jacobian blocks of a side. The cell's own Euler flux is left out, since it sums to zero over its three sides.
fn side_blocks(face: Face, own: Linearised, other: Linearised) -> SideBlocks {
    let side = new_dissipation(face, own, other);
    let units = scalar_matrix(1.0);
    let a = side_columns(side, own.state, other.state, units[0]);
    let b = side_columns(side, own.state, other.state, units[1]);
    let c = side_columns(side, own.state, other.state, units[2]);
    let d = side_columns(side, own.state, other.state, units[3]);
    return SideBlocks(Matrix(a.a, b.a, c.a, d.a) * face.length, Matrix(a.b, b.b, c.b, d.b) * face.length);
}
