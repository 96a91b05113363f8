// One face over one stage: from its Gauss points' evolution to a limited flux and an interface value.
// Twin of src/scheme/flux/face.rs.

// What a face hands its cells: its mean flux per length over a stage, and its mean value at the stage's end.
struct Transfer {
    flux: real4,
    value: real4,
}

// A cell beside a face, as the flux limiter sees it.
struct AdjacentCell {
    // The average at the start of the step, and after a whole step with Rusanov's flux.
    start: real4,
    low_order: real4,
    dt_per_area: real,
}

struct LimitedFlux {
    flux: real4,
    is_limited: bool,
}

// The planar evolution at one Gauss point of an inner face, with the fluxes of the shock viscosity and nose mixing
// added.
// In a curved layer it is in the frame of the curve. Rust's `evolve_inner` is this and then `back_to_inner_face`.
fn evolve_inner_point(face: Face, traces: Traces, layer: FaceLayer, is_second: bool, dt: real, shock_viscosity: real) -> Evolution {
    var left = traces.first;
    var right = traces.second;
    if HAS_WALL_COORDINATES {
        let lean = gauss_lean(face, layer.curvature, is_second);
        left = on_curve(lean, left);
        right = on_curve(lean, right);
    }
    // What needs the traces comes first, so that their registers are free for the rest.
    var diffused = real4();
    if shock_viscosity > 0.0 {
        diffused = shock_viscosity * shock_flux(left, right, face.inverse_distance);
    }
    if NOSE_MIXING && layer.windward > 0.0 {
        diffused += layer.windward * nose_stress(layer.along_wall, face.inverse_distance, left, right);
    }
    var scaled = Traces(left, right);
    if SCALES_LOW_MACH {
        scaled = low_mach_traces(left, right);
    }
    if UPWINDS_LAYERS {
        diffused += layer_upwinding(face.length * face.inverse_distance, scaled.first.value, scaled.second.value);
    }
    var evolution = evolve(scaled.first, scaled.second, dt);
    evolution.flux += diffused;
    return evolution;
}

// Adds the axisymmetric terms to a Gauss point's `planar` evolution, and carries it from a curved layer to the chord.
// `radii` holds this point's radius, and then the other point's.
fn back_to_inner_face(side: Side, curvature: real, is_second: bool, planar: Evolution, radii: real2, dt: real) -> Evolution {
    let tilt = gauss_tilt(side.length, select(-curvature, curvature, is_second));
    var evolution = planar;
    var weight: real = 1.0;
    var widening: real = 0.0;
    if AXISYMMETRIC {
        let normal = select(side.normal, composed(side.normal, leaning(tilt)), HAS_WALL_COORDINATES);
        weight = gauss_weight(radii.x, radii.y);
        widening = gauss_offset(side.length, curvature) * side.normal.y / max(radii.x, 1e-30);
        evolution = revolved(planar, spreading_rate(normal, planar.value, radii.x, 0.0), weight, dt);
    }
    if HAS_WALL_COORDINATES {
        return back_to_chord(evolution, tilt, weight, widening);
    }
    return evolution;
}

// The part of the second stage's transfer that comes from the first: Fⁿ + dt·Fₜⁿ/6, and Wⁿ.
fn carry(sum: Evolution) -> Transfer {
    let start = face_mean(sum);
    return Transfer(start.flux + (GAUSS_WEIGHT / 6.0) * sum.flux_change, start.value);
}

// The fraction of Eq. 17's flux to replace with the second stage's own, which is the flux at the middle of the step. Fₜ
// holds only Euler's terms, so with viscosity Eq. 17 is first order in time, while the midpoint flux is second order in
// every term.
fn midpoint_fraction(value: real4, dt: real) -> real {
    let state = primitive(value);
    return clamp(viscosity_of(state) / (pressure(state) * dt * MIDPOINT_COLLISIONS), 0.0, 1.0);
}

// A face's mean flux over one stage, and its value at the stage's end, by the two-stage step of Li and Du (SIAM J. Sci.
// Comput. 38, 2016). `sum` is the sum over both Gauss points, and `carried` is the first stage's `carry`.
fn two_stage(sum: Evolution, carried: Transfer, dt: real) -> Transfer {
    if STAGE == FIRST {
        // Eq. 16 is W* = Wⁿ + dt/2·(L + dt·Lₜ/4), so the mean flux is F + dt·Fₜ/4. By Eq. 23 the value is W + dt·Wₜ/2.
        let start = face_mean(sum);
        let flux = start.flux + (GAUSS_WEIGHT / 4.0) * sum.flux_change;
        return Transfer(flux, start.value + (GAUSS_WEIGHT / 2.0) * sum.value_change);
    }
    // Eq. 17 is Wⁿ⁺¹ = Wⁿ + dt·(Lⁿ + dt·Lₜⁿ/6 + dt·Lₜ*/3). By Eq. 23 the value is Wⁿ + dt·Wₜ*.
    var flux = carried.flux + (GAUSS_WEIGHT / 3.0) * sum.flux_change;
    if TAKES_MIDPOINT {
        flux += (face_mean(sum).flux - flux) * midpoint_fraction(face_mean(sum).value, dt);
    }
    return Transfer(flux, carried.value + GAUSS_WEIGHT * sum.value_change);
}

// The mean flux and value over the face (Eq. 4) at the stage's start.
// For a flux with no time derivative, two stages with this mean make the midpoint rule.
fn face_mean(sum: Evolution) -> Transfer {
    return Transfer(GAUSS_WEIGHT * sum.flux, GAUSS_WEIGHT * sum.value);
}

fn low_order_at_stage_end(cell: AdjacentCell) -> real4 {
    return select(cell.low_order, 0.5 * (cell.start + cell.low_order), STAGE == FIRST);
}

// The positivity limiter: blends a flux, whose momenta are in x and y, toward Rusanov's until both cells stay positive.
// Also returns whether it acted.
fn limit_flux(face: Face, left: AdjacentCell, right: AdjacentCell, flux: real4) -> LimitedFlux {
    let low_flux = rusanov(left.start, right.start, face.normal);
    let excess = flux - low_flux;
    // A cell's update is the mean of three, each with three times one face's excess. So each face can be limited alone.
    let reach = face.length * (3.0 * stage_span());
    let to_left = excess * -(left.dt_per_area * reach);
    let to_right = excess * (right.dt_per_area * reach);
    let low_left = low_order_at_stage_end(left);
    let low_right = low_order_at_stage_end(right);
    if correction_is_safe(low_left, to_left) & correction_is_safe(low_right, to_right) {
        return LimitedFlux(flux, false);
    }
    return LimitedFlux(low_flux + min(safe_fraction(low_left, to_left), safe_fraction(low_right, to_right)) * excess, true);
}
