// The variables that are reconstructed toward a side. Twin of src/scheme/reconstruction/characteristic.rs.

// The eigenvectors of the Euler flux at a side's Roe average. The waves are u - c, entropy, shear and u + c,
// each scaled to have the units of density.
struct Eigenvectors {
    // The left eigenvectors are made of three rows, which give δp/2c², ρ·δu/2c and ρ·δv/c from δW.
    pressure_row: real4,
    normal_row: vec3<real>,
    shear_row: vec3<real>,
    // The right eigenvectors need the velocity in the side's frame, ½|u|², c, and the static enthalpy.
    u: real,
    v: real,
    kinetic: real,
    sound: real,
    enthalpy: real,
}

// The unit of each reconstructed variable's β. The paper's β stays in the user's units.
fn beta_units(own: Primitive) -> BetaUnit {
    if PAPER {
        return BetaUnit(real4(1.0), real4(1.0));
    }
    let size = own.density * own.density * (1.0 / FRAME_AREA);
    let inverse = own.volume * own.volume * FRAME_AREA;
    if CHARACTERISTIC {
        return BetaUnit(real4(size), real4(inverse));
    }
    let e = energy(own);
    let relative = real4(1.0, 2.0 * e, 2.0 * e, e * e);
    return BetaUnit(size * relative, inverse / relative);
}

fn roe_eigenvectors(own: Primitive, other: Primitive, normal: real2) -> Eigenvectors {
    // Roe's weights are in the ratio of the square roots of the densities.
    let ratio = sqrt(other.density * own.volume);
    let own_fraction = 1.0 / (1.0 + ratio);
    let fraction = ratio * own_fraction;
    let change = real2(other.u - own.u, other.v - own.v);
    let velocity = real2(own.u, own.v) + fraction * change;
    // The static enthalpy H - ½|u|² is formed as a sum of positive terms, so that nothing cancels at high Mach numbers.
    let theta = own.theta * own_fraction + other.theta * fraction;
    let enthalpy = enthalpy_ratio(own) * theta + dot(change, change) * (0.5 * own_fraction * fraction);
    let tangent = real2(-normal.y, normal.x);
    let u = dot(velocity, normal);
    let v = dot(velocity, tangent);
    let kinetic = 0.5 * dot(velocity, velocity);
    let sound = sqrt(gruneisen(own) * enthalpy);
    let slowness = 1.0 / sound;
    let pressure_row = real4(kinetic, -velocity, 1.0) * (slowness * slowness * (0.5 * gruneisen(own)));
    let normal_row = vec3(-u, normal) * (0.5 * slowness);
    return Eigenvectors(pressure_row, normal_row, vec3(-v, tangent) * slowness, u, v, kinetic, sound, enthalpy);
}

// The strengths of the four waves in a change of the conserved variables, whose momenta are in x and y.
fn project(basis: Eigenvectors, d: real4) -> real4 {
    let p = dot(basis.pressure_row, d);
    let normal = dot(basis.normal_row, d.xyz);
    return real4(p - normal, d.x - 2.0 * p, dot(basis.shear_row, d.xyz), p + normal);
}

// The change of the conserved variables that four waves make, with its momenta in the side's frame.
fn restore(basis: Eigenvectors, waves: real4) -> real4 {
    let acoustic = waves.x + waves.w;
    let density = acoustic + waves.y;
    let normal = (waves.w - waves.x) * basis.sound;
    let tangent = waves.z * basis.sound;
    let total = basis.u * normal + basis.v * tangent + basis.kinetic * density + basis.enthalpy * acoustic;
    return real4(density, basis.u * density + normal, basis.v * density + tangent, total);
}

fn project_polynomial(b: Eigenvectors, c: Polynomial) -> Polynomial {
    return Polynomial(
        project(b, c.x), project(b, c.y), project(b, c.radial), project(b, c.re), project(b, c.im),
        project(b, c.cubic_x), project(b, c.cubic_y), project(b, c.cubic_re), project(b, c.cubic_im),
    );
}

fn restore_polynomial(b: Eigenvectors, c: Polynomial) -> Polynomial {
    return Polynomial(
        restore(b, c.x), restore(b, c.y), restore(b, c.radial), restore(b, c.re), restore(b, c.im),
        restore(b, c.cubic_x), restore(b, c.cubic_y), restore(b, c.cubic_re), restore(b, c.cubic_im),
    );
}
