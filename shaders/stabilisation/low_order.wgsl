// The first-order update that the positivity limiter of the fluxes falls back on.
// Twin of src/scheme/stabilisation/low_order.rs.

fn low_order_outflow(stencil: Stencil, other: real4, side: Side, radius_ratio: real, is_wall: bool) -> real4 {
    var flux = rusanov(stencil.average, select(other, reflected(stencil.average, side.normal), is_wall), side.normal);
    if AXISYMMETRIC {
        flux = weighted_flux(flux, side.normal, pressure(stencil.own), radius_ratio);
    }
    return flux * side.length;
}

// The average after a whole step with Rusanov's flux, which the positivity limiter falls back on.
// `walls` marks the solid sides, whose ghosts have another density or temperature and would let mass through.
fn low_order_update(stencil: Stencil, shape: Shape, annulus: Annulus, walls: vec3<bool>, local: LocalStep) -> real4 {
    let outflow = low_order_outflow(stencil, stencil.neighbours.first, shape.first, annulus.radius_ratios.x, walls.x)
        + low_order_outflow(stencil, stencil.neighbours.second, shape.second, annulus.radius_ratios.y, walls.y)
        + low_order_outflow(stencil, stencil.neighbours.third, shape.third, annulus.radius_ratios.z, walls.z);
    return stencil.average - local.dt_per_area * outflow;
}
