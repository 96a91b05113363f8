// The compact stencil: the averages of a cell and of its three face neighbours.
// Twin of src/scheme/reconstruction/stencil.rs.

// The averages of a cell and of its three neighbours, as conserved and as primitive variables.
struct Stencil {
    average: real4,
    neighbours: Triple,
    own: Primitive,
    first: Primitive,
    second: Primitive,
    third: Primitive,
}

fn new_stencil(average: real4, neighbours: Triple) -> Stencil {
    return Stencil(
        average,
        neighbours,
        primitive(average),
        primitive(neighbours.first),
        primitive(neighbours.second),
        primitive(neighbours.third),
    );
}

fn neighbour(stencil: Stencil, index: u32) -> Primitive {
    if index == 0u {
        return stencil.first;
    }
    if index == 1u {
        return stencil.second;
    }
    return stencil.third;
}

// Each neighbour's average less the cell's.
fn differences(stencil: Stencil) -> Triple {
    let others = stencil.neighbours;
    return Triple(others.first - stencil.average, others.second - stencil.average, others.third - stencil.average);
}
