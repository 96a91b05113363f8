// The CSV tables of time-dependent boundary values. src/backend/gpu/layout/tables.rs lays out their rows.

// The value of a table in space at one of an edge's two Gauss points.
fn space_table(table: u32, edge: u32, is_second: bool) -> real {
    let values = edge_row(EDGE_ROWS + table, edge);
    return select(values.x, values.y, is_second);
}

// The value of a table in time, which is linear between its rows and constant beyond them.
fn time_table(table: u32, time: real) -> real {
    let header = geometry(block.table_geometry + table);
    var first = block.table_geometry + u32(header.x);
    var last = block.table_geometry + u32(header.y);
    while last - first > 1u {
        let middle = (first + last) / 2u;
        if geometry(middle).x < time { first = middle; } else { last = middle; }
    }
    let before = geometry(first);
    let after = geometry(last);
    // The two rows of a sudden step may round to one time in f32, so the ends are taken with no division.
    if time <= before.x {
        return before.y;
    }
    if time >= after.x {
        return after.y;
    }
    return before.y + (after.y - before.y) * ((time - before.x) / (after.x - before.x));
}
