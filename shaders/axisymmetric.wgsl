// Axisymmetric flow, where y is the radius r and each cell is annular. Twin of src/scheme/axisymmetric.rs.

// The hoop stress p - τθθ, and ∂p/∂t.
struct Hoop {
    stress: real,
    rate: real,
}

fn add_hoops(a: Hoop, b: Hoop) -> Hoop {
    return Hoop(a.stress + b.stress, a.rate + b.rate);
}

// The gradient of r in the cell's frame, over the centroid's r.
fn radial_gradient(annulus: Annulus) -> real2 {
    let radius_ratios = annulus.radius_ratios;
    return real2((radius_ratios.x - 1.0) * (1.0 / ROOT_2), (radius_ratios.y - radius_ratios.z) * (1.0 / (ROOT_2 * ROOT_3)));
}

// The radius ratios of a side and of the two that follow it.
fn radius_ratios_from(annulus: Annulus, side: u32) -> vec3<real> {
    return select(select(annulus.radius_ratios, annulus.radius_ratios.yzx, side == 1u), annulus.radius_ratios.zxy, side == 2u);
}

// The radii of a side's two Gauss points.
fn gauss_radii(annulus: Annulus, side: u32) -> real2 {
    let radius_ratios = radius_ratios_from(annulus, side);
    let rise = (radius_ratios.y - radius_ratios.z) * (1.0 / ROOT_3);
    return real2(radius_ratios.x - rise, radius_ratios.x + rise) / annulus.inverse_radius;
}

// The unweighted mean of the polynomial that has the terms `c` and this radius-weighted `average`.
fn plain_mean(annulus: Annulus, average: real4, c: Polynomial) -> real4 {
    if !AXISYMMETRIC {
        return average;
    }
    // These are the means of X and of Y times the polynomial.
    var x = c.x - (0.8 * ROOT_2) * c.re;
    var y = c.y + (0.8 * ROOT_2) * c.im;
    if CUBIC {
        x -= 0.8 * c.cubic_x;
        y -= 0.8 * c.cubic_y;
    }
    let along = radial_gradient(annulus);
    return average - (x * along.x + y * along.y);
}

// The hoop stress at a point, from a trace in the frame of `normal`.
fn hoop_at(trace: Trace, normal: real2, inverse_radius: real) -> Hoop {
    let state = primitive(trace.value);
    let x = slope(state, trace.d_normal);
    let y = slope(state, trace.d_tangent);
    let t = time_slope(state, x, y);
    let p = pressure(state);
    let spreading = (state.u * normal.y + state.v * normal.x) * inverse_radius;
    let viscous = viscosity_of(state) * (2.0 * spreading - gruneisen(state) * (x.u + y.v + spreading));
    return Hoop(p - viscous, p * (t.log_density - isentropic_exponent(state) * spreading) + state.density * t.theta);
}

// One side's part of the cell's mean hoop stress, from that side's polynomial with its momenta in that side's frame.
// The quadrature point is half way from the centroid to the opposite corner. The three sides' points make a rule that
// is exact for quadratics, and none lies on the axis. Cubic terms have no mean, so they are left out.
fn side_hoop(annulus: Annulus, index: u32, side: Side, inverse_area: real, average: real4, c: Polynomial) -> Hoop {
    let gradient = along_and_across(c.x, c.y, side_angle(index));
    let harmonic = along_and_across(c.re, c.im, opposite(side_angle(index)));
    let change = plain_mean(annulus, average, c) - average - ROOT_2 * gradient.a + 2.0 * harmonic.a;
    // No positivity limiter has checked this point, so it is made to keep half of the cell's density and pressure.
    let fraction = safe_fraction(average, 2.0 * change);
    let s = stretch(side, inverse_area);
    let dx = (gradient.a - (2.0 * ROOT_2) * (c.radial + harmonic.a)) * fraction;
    let dy = (gradient.b - (2.0 * ROOT_2) * harmonic.b) * fraction;
    let trace = Trace(average + change * fraction, dx * s.x + dy * side.skew, dy * s.y);
    let hoop = hoop_at(trace, side.normal, annulus.inverse_radius / (2.0 - radius_ratios_from(annulus, index).x));
    return Hoop(hoop.stress * (1.0 / 3.0), hoop.rate * (1.0 / 3.0));
}

// One over the radius-weighted mean of r. Times the average of v, it gives v/r exactly where v/r is uniform.
fn inverse_mean_radius(annulus: Annulus) -> real {
    let along = radial_gradient(annulus);
    return annulus.inverse_radius / (dot(along, along) + 1.0);
}

// The hoop stress of a cell whose reconstruction is constant.
fn flat_hoop(annulus: Annulus, average: real4) -> Hoop {
    return hoop_at(constant_trace(average), real2(1.0, 0.0), inverse_mean_radius(annulus));
}

// The spreading rate v/r at a Gauss point, from its value in the face's frame. On the axis it is `on_axis`, or ∂v/∂r.
fn spreading_rate(normal: real2, value: real4, radius: real, on_axis: real) -> real {
    return select(on_axis, to_global(normal, value).z / (value.x * max(radius, 1e-30)), radius > 0.0);
}

// A Gauss point's axisymmetric solution: the planar one, plus the terms in the spreading rate v/r.
// The flux is multiplied by `weight`.
fn revolved(planar: Evolution, spreading: real, weight: real, dt: real) -> Evolution {
    let w = planar.value;
    let state = primitive(w);
    let loss = spreading * dt;
    let u = state.u;
    let p = pressure(state);
    let bulk = viscosity_of(state) * spreading * gruneisen(state);
    let exponent = isentropic_exponent(state);
    let flux_loss = real4(w.y, u * w.y + exponent * p, u * w.z, u * (w.w + (exponent + 1.0) * p));
    return Evolution(
        (planar.flux + real4(0.0, bulk, 0.0, bulk * u)) * weight,
        (planar.flux_change - flux_loss * loss) * weight,
        w,
        planar.value_change - real4(w.xyz, w.w + p) * loss,
    );
}

// A Gauss point's radius over that of its face's midpoint, or 1 on the axis.
fn gauss_weight(radius: real, other: real) -> real {
    return select(real(1.0), 2.0 * radius / max(radius + other, 1e-30), radius > 0.0);
}

// An outward flux less the cell's own pressure, times the side's radius ratio.
// The same pressure is taken off the hoop stress, which changes no sum, and keeps uniform flow uniform in f32.
fn weighted_flux(flux: real4, normal: real2, own: real, radius_ratio: real) -> real4 {
    return real4(flux.x, flux.yz - own * normal, flux.w) * radius_ratio;
}
