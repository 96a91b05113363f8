// From a cell's high-order polynomial to the traces on one side. Twin of src/scheme/sides.rs.

fn sub_gradient(map: real4, first: real4, second: real4) -> Pair {
    return Pair(map.x * first + map.y * second, map.z * first + map.w * second);
}

// The traces on one side, from the polynomial weighted toward the neighbour `other`.
fn toward_side(
    near: Neighbourhood,
    shape: Shape,
    maps: Triple,
    high: Polynomial,
    memory: real,
    other: Primitive,
    side: Side,
    angle: real2,
) -> Traces {
    let waves = new_waves(near.own, other, side.normal);
    let d1 = project(waves, near.around.first - near.average);
    let d2 = project(waves, near.around.second - near.average);
    let d3 = project(waves, near.around.third - near.average);
    let subs = Linear(
        sub_gradient(maps.first, d1, d2),
        sub_gradient(maps.second, d2, d3),
        sub_gradient(maps.third, d3, d1),
    );
    var c = project_polynomial(waves, high);
    if ORDER == 2u {
        c = minmod(subs, angle);
    } else if NONLINEAR {
        var beta = smoothness(c, subs);
        var unit = units(near.own);
        if PAPER {
            beta = dimensional_smoothness(new_metric(shape.first, shape.inverse_area), c, subs);
            unit = Unit(real4(1.0), real4(1.0));
        }
        c = blend(c, subs, boosts(beta, unit));
        if BETA_LIMITER {
            c = beta_limit(c, beta);
        }
    }
    c = restore_polynomial(waves, scale_polynomial(c, real4(kept_share(memory))));
    return traces(to_face(side.normal, near.average), c, angle, side, shape.inverse_area);
}
