// Transport properties: the laws of viscosity, the thermal conductivity, and the viscous flux.
// Twin of src/scheme/gas/transport.rs.

fn viscosity(temperature: real) -> real {
    if SUTHERLAND_LAW {
        return temperature * sqrt(temperature) * VISCOSITY_SCALE / (temperature + SUTHERLAND_OFFSET);
    }
    if POWER_LAW {
        return power(temperature, POWER_LAW_EXPONENT) * VISCOSITY_SCALE;
    }
    return VISCOSITY_SCALE;
}

fn viscosity_of(state: Primitive) -> real {
    return viscosity(temperature_of(state));
}

fn conductivity(temperature: real) -> real {
    return viscosity(temperature) * (CP / PRANDTL);
}

// The thermal conductivity over the viscosity, cp/Pr.
fn conduction_factor(state: Primitive) -> real {
    return CP / PRANDTL;
}

// The part of `conduction_factor` that BGK, with its Prandtl number of 1, leaves out.
fn prandtl_correction(state: Primitive) -> real {
    return CP * (1.0 / PRANDTL - 1.0);
}

// The larger of the thermal and normal-momentum diffusivities, over μ/ρ. The time step must allow for it.
fn diffusion_factor(state: Primitive) -> real {
    return DIFFUSION_FACTOR;
}

// The viscous stress on a face, its work and the conducted heat, per unit viscosity. The viscous flux is -μ times this.
fn diffusion(state: Primitive, x: Slope, y: Slope, prandtl: real) -> real4 {
    let normal = 2.0 * x.u - gruneisen(state) * (x.u + y.v);
    let shear = x.v + y.u;
    return real4(0.0, normal, shear, state.u * normal + state.v * shear + temperature_slope(state, x) * (CP / prandtl));
}
