// The chain rule between derivatives of the conserved variables, the primitive variables and the temperature.
// Twin of src/scheme/gas/derivatives.rs.

// The derivative of the primitive variables, from a derivative `d` of the conserved ones.
// This chain rule does the work of ⟨a⟩ = ∂W/∂x in Eq. 13.
fn slope(state: Primitive, d: real4) -> Slope {
    let u = (d.y - state.u * d.x) * state.volume;
    let v = (d.z - state.v * d.x) * state.volume;
    let internal = (d.w - energy(state) * d.x) * state.volume - (state.u * u + state.v * v);
    return Slope(d.x * state.volume, u, v, internal * gruneisen(state));
}

// The inverse of `slope`, where `w` holds the conserved variables of `state`.
fn conserved_slope(state: Primitive, w: real4, d: Slope) -> real4 {
    let rest = w.x * vec3(d.u, d.v, state.u * d.u + state.v * d.v + energy_derivative(state) * d.theta);
    return real4(w.x * d.log_density, w.yzw * d.log_density + rest);
}

// The time derivative by the Euler equations, which is what ⟨A + a₁u + a₂v⟩ = 0 in Eq. 13 says.
fn time_slope(state: Primitive, x: Slope, y: Slope) -> Slope {
    let divergence = x.u + y.v;
    return Slope(
        -(state.u * x.log_density + state.v * y.log_density + divergence),
        -(state.u * x.u + state.v * y.u + state.theta * x.log_density + x.theta),
        -(state.u * x.v + state.v * y.v + state.theta * y.log_density + y.theta),
        -(state.u * x.theta + state.v * y.theta + state.theta * divergence * (isentropic_exponent(state) - 1.0)),
    );
}

// The derivative of the temperature that goes with a derivative of the primitive variables.
fn temperature_slope(state: Primitive, d: Slope) -> real {
    return d.theta;
}

// The derivative of the primitive variables, from those of ln p, the velocity and the temperature.
fn slope_from_temperature(state: Primitive, d: real4) -> Slope {
    return Slope(d.x - d.w / state.theta, d.y, d.z, d.w);
}
