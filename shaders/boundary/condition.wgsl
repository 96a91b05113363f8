// A boundary's type with its data. Each type's number, struct and `unpack_` function are generated from
// the twin, src/scheme/boundary/condition.rs.

struct Condition {
    kind: u32,
    data: real4,
}

// `case_has` is known when compiling, so the code of a type that the case lacks is left out.
fn is_kind(kind: u32, wanted: u32) -> bool {
    return case_has(wanted) && kind == wanted;
}

fn is_no_slip(kind: u32) -> bool {
    return is_kind(kind, ADIABATIC_WALL) || is_kind(kind, ISOTHERMAL_WALL) || is_kind(kind, HEATED_WALL);
}

fn is_inlet(kind: u32) -> bool {
    return is_kind(kind, TOTAL_INLET) || is_kind(kind, MASS_INLET) || is_kind(kind, VELOCITY_INLET);
}

fn is_outflow(kind: u32) -> bool {
    return is_kind(kind, OUTFLOW) || is_kind(kind, PRESSURE_OUTFLOW);
}

fn is_solid(kind: u32) -> bool {
    return is_kind(kind, SLIP) || is_no_slip(kind);
}
