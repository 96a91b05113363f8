// The variables that are reconstructed toward a side. Twin of src/scheme/waves.rs.

struct Waves {
    normal: real2,
    // The two acoustic waves are the sum and the difference of these two rows.
    even: real4,
    odd: vec3<real>,
    shear: vec3<real>,
    u: real,
    v: real,
    kinetic: real,
    sound: real,
    enthalpy: real,
}

// The paper's β stays in the user's units.
fn units(own: Primitive) -> Unit {
    if PAPER {
        return Unit(real4(1.0), real4(1.0));
    }
    let size = own.density * own.density * (1.0 / FRAME_AREA);
    let inverse = own.volume * own.volume * FRAME_AREA;
    if CHARACTERISTIC {
        return Unit(real4(size), real4(inverse));
    }
    let e = energy(own);
    let relative = real4(1.0, 2.0 * e, 2.0 * e, e * e);
    return Unit(size * relative, inverse / relative);
}

fn new_waves(own: Primitive, other: Primitive, normal: real2) -> Waves {
    let ratio = sqrt(other.density * own.volume);
    let own_share = 1.0 / (1.0 + ratio);
    let share = ratio * own_share;
    let change = real2(other.u - own.u, other.v - own.v);
    // The Roe average as a sum of positive terms, which no Mach number can cancel.
    let theta = own.theta * own_share + other.theta * share;
    let enthalpy = CP * theta + dot(change, change) * (0.5 * own_share * share);
    let velocity = real2(own.u, own.v) + share * change;
    let tangent = real2(-normal.y, normal.x);
    let u = dot(velocity, normal);
    let v = dot(velocity, tangent);
    let kinetic = 0.5 * dot(velocity, velocity);
    let sound = sqrt((GAMMA - 1.0) * enthalpy);
    let slowness = 1.0 / sound;
    let even = real4(kinetic, -velocity, 1.0) * (slowness * slowness * (0.5 * (GAMMA - 1.0)));
    let odd = vec3(-u, normal) * (0.5 * slowness);
    return Waves(normal, even, odd, vec3(-v, tangent) * slowness, u, v, kinetic, sound, enthalpy);
}

fn project(waves: Waves, d: real4) -> real4 {
    if !CHARACTERISTIC {
        return to_face(waves.normal, d);
    }
    let even = dot(waves.even, d);
    let odd = dot(waves.odd, d.xyz);
    return real4(even - odd, d.x - 2.0 * even, dot(waves.shear, d.xyz), even + odd);
}

fn restore(waves: Waves, w: real4) -> real4 {
    if !CHARACTERISTIC {
        return w;
    }
    let acoustic = w.x + w.w;
    let density = acoustic + w.y;
    let normal = (w.w - w.x) * waves.sound;
    let tangent = w.z * waves.sound;
    let total = waves.u * normal + waves.v * tangent + waves.kinetic * density + waves.enthalpy * acoustic;
    return real4(density, waves.u * density + normal, waves.v * density + tangent, total);
}

fn project_polynomial(w: Waves, c: Polynomial) -> Polynomial {
    return Polynomial(
        project(w, c.x), project(w, c.y), project(w, c.bowl), project(w, c.re), project(w, c.im),
        project(w, c.cubic_x), project(w, c.cubic_y), project(w, c.cubic_re), project(w, c.cubic_im),
    );
}

fn restore_polynomial(w: Waves, c: Polynomial) -> Polynomial {
    return Polynomial(
        restore(w, c.x), restore(w, c.y), restore(w, c.bowl), restore(w, c.re), restore(w, c.im),
        restore(w, c.cubic_x), restore(w, c.cubic_y), restore(w, c.cubic_re), restore(w, c.cubic_im),
    );
}
