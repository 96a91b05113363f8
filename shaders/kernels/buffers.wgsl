// Where one block's rows of four numbers lie. src/backend/gpu/layout/mod.rs gives the same places on the host.
//
// The records are defined in src/backend/gpu/layout/records.rs and src/problem/record.rs. The accessors that kernels
// call, such as `cell_links(cell)` and `set_state_average(at, value)`, are generated from those definitions.
// Each accessor calls one of the `_row` functions here.

struct Layout {
    owned: u32,
    reconstructed: u32,
    records: u32,
    faces: u32,
    edges: u32,
    imports: u32,
    exports: u32,
    first_cell: u32,
    halo_buffer_len: u32,
    lines: u32,
    line_colours: u32,
    aggregates: u32,
    facets: u32,
    pieces: u32,
    region_colours: u32,
    // Where the parts of `geometry` start, the last part of `scratch`, and the implicit solver's parts of `work`.
    face_geometry: u32,
    edge_geometry: u32,
    table_geometry: u32,
    import_geometry: u32,
    export_geometry: u32,
    member_geometry: u32,
    colour_geometry: u32,
    aggregate_geometry: u32,
    facet_geometry: u32,
    piece_geometry: u32,
    transfers: u32,
    equations: u32,
    increments: u32,
    coarse: u32,
    // `first` and `count` span the lines, aggregates or regions that a dispatch covers.
    first: u32,
    count: u32,
}

struct Control {
    // Time is counted from the start of the batch, so that single precision is enough.
    start: real,
    span: real,
    elapsed: real,
    dt: real,
    rate: real,
    // `weight` and `largest_pseudo_cfl` are the members of `RelaxationLimits`.
    weight: real,
    largest_pseudo_cfl: real,
    circulation: real,
    // Which half of `state` holds the start of the step.
    current: u32,
    steps: u32,
    wanted: u32,
    stepping: u32,
    last: u32,
    reached: u32,
    // Whether the update leaves each cell's residual in its summary.
    keeps_residuals: u32,
    zero: u32,
    // This counter gains one for every WORKGROUP invocations that have run.
    // The host checks it, since a GPU may drop work and report nothing.
    work: atomic<u32>,
    padding: u32,
    // For each stage, the least failure code, which packs a cell's number and the test that it failed.
    failure: array<atomic<u32>, 2>,
    flattened: atomic<u32>,
    limited: atomic<u32>,
    log: array<real, MAX_BATCH>,
    // The largest step rate that each workgroup has found.
    rates: array<real>,
}

@group(0) @binding(0) var<uniform> block: Layout;
@group(0) @binding(1) var<storage, read_write> halo_buffer: array<real4>;
@group(0) @binding(2) var<storage, read_write> control: Control;

// Four more bindings are declared in rows_in_buffers.wgsl:
//   geometry  the records of the cells, the faces, the boundary edges, the tables in time, the imports and the exports,
//             and in an implicit run those of the lines' members, the colours, and the aggregates, facets and pieces
//   state     two halves, each with a record for every cell and ghost
//   work      each cell's summary, then what each face carries between stages,
//             then any equations, increments and coarse equations
//   scratch   up to three polynomials for each cell, then each face's transfer;
//             later, the diagonal blocks, and then the facets' couplings

var<private> current: u32;
var<private> run_dt: real;
var<private> keeps_residuals: bool;

// Every block kernel calls this first: before any branch or store, a device can read `control` once for a workgroup.
// It returns false after a failure or at the requested time, when the rest of a submission leaves the state alone.
fn begin(invocation: u32) -> bool {
    current = control.current;
    run_dt = control.dt;
    keeps_residuals = control.keeps_residuals != 0u;
    opaque_zero = control.zero;
    let is_running = (STAGE == SETTLE) | (control.stepping != 0u);
    if invocation % WORKGROUP == 0u {
        atomicAdd(&control.work, 1u);
    }
    return is_running;
}

// Returns `number` in a form that the compiler cannot fold, so the caller reloads its data from a cache instead of
// holding them in registers from an earlier `turn`. Running out of registers costs a GPU far more than the reload.
fn reload(number: u32, turn: u32) -> u32 {
    return number + turn * opaque_zero;
}

// The four rows that an invocation keeps in workgroup scratch, where they take no registers.
fn scratch_matrix(invocation: u32) -> Matrix {
    return Matrix(workgroup_scratch(0u, invocation), workgroup_scratch(1u, invocation), workgroup_scratch(2u, invocation), workgroup_scratch(3u, invocation));
}

fn set_scratch_matrix(invocation: u32, matrix: Matrix) {
    set_workgroup_scratch(0u, invocation, matrix[0]);
    set_workgroup_scratch(1u, invocation, matrix[1]);
    set_workgroup_scratch(2u, invocation, matrix[2]);
    set_workgroup_scratch(3u, invocation, matrix[3]);
}

fn relaxation_limits() -> RelaxationLimits {
    return RelaxationLimits(control.weight, control.largest_pseudo_cfl);
}

fn has_failed() -> bool {
    return min(atomicLoad(&control.failure[0]), atomicLoad(&control.failure[1])) != NO_FAILURE;
}

// A record's place in `state` is its number plus the start of a half. This half holds the start of the step.
fn start_half() -> u32 {
    return current * STATE_ROWS * block.records;
}

fn other_half() -> u32 {
    return (1u - current) * STATE_ROWS * block.records;
}

// The half that this stage reconstructs from, and the half that it fills.
fn source_half() -> u32 {
    return select(start_half(), other_half(), STAGE == SECOND);
}

fn target_half() -> u32 {
    return select(other_half(), start_half(), STAGE == SETTLE);
}

// The index of the first of an item's `rows` rows. The others follow at steps of GROUP, so items lie side by side.
fn grouped(item: u32, rows: u32) -> u32 {
    return (item & ~(GROUP - 1u)) * rows + (item & (GROUP - 1u));
}

fn cell_row(row: u32, cell: u32) -> real4 { return geometry(grouped(cell, CELL_ROWS) + row * GROUP); }
fn cubic_row(row: u32, cell: u32) -> real4 { return cell_row(CUBIC_START + row, cell); }
fn axis_row(row: u32, cell: u32) -> real4 { return cell_row(CELL_ROWS - 1u + row, cell); }
fn face_row(row: u32, face: u32) -> real4 { return geometry(block.face_geometry + row * block.faces + face); }
fn edge_row(row: u32, edge: u32) -> real4 { return geometry(block.edge_geometry + row * block.edges + edge); }
fn incoming_row(row: u32, index: u32) -> real4 { return geometry(block.import_geometry + row * block.imports + index); }
fn outgoing_row(row: u32, index: u32) -> real4 { return geometry(block.export_geometry + row * block.exports + index); }
fn member_row(row: u32, place: u32) -> real4 { return geometry(block.member_geometry + row * block.owned + place); }
fn colour_row(row: u32, colour: u32) -> real4 { return geometry(block.colour_geometry + colour); }
fn aggregate_row(row: u32, number: u32) -> real4 { return geometry(block.aggregate_geometry + row * block.aggregates + number); }
fn facet_row(row: u32, facet: u32) -> real4 { return geometry(block.facet_geometry + FACET_ROWS * facet + row); }
fn piece_row(row: u32, piece: u32) -> real4 { return geometry(block.piece_geometry + piece); }

fn state_row(row: u32, at: u32) -> real4 { return state(at + row * block.records); }
fn set_state_row(row: u32, at: u32, value: real4) { set_state(at + row * block.records, value); }

// A cell's summary rows lie together, since they are read together.
fn summary_row(row: u32, cell: u32) -> real4 { return work(SUMMARY_ROWS * cell + row); }
fn set_summary_row(row: u32, cell: u32, value: real4) { set_work(SUMMARY_ROWS * cell + row, value); }

// Here `face` counts the inner faces and then the boundary's.
fn transfer_row(row: u32, face: u32) -> real4 { return scratch(block.transfers + TRANSFER_ROWS * face + row); }
fn set_transfer_row(row: u32, face: u32, value: real4) { set_scratch(block.transfers + TRANSFER_ROWS * face + row, value); }

fn carried_index(row: u32, face: u32) -> u32 {
    return SUMMARY_ROWS * block.reconstructed + row * (block.faces + block.edges) + face;
}
fn carried_row(row: u32, face: u32) -> real4 { return work(carried_index(row, face)); }
fn set_carried_row(row: u32, face: u32, value: real4) { set_work(carried_index(row, face), value); }

fn equation_row(row: u32, item: u32) -> real4 { return work(block.equations + row * block.owned + item); }
fn set_equation_row(row: u32, item: u32, value: real4) { set_work(block.equations + row * block.owned + item, value); }

fn increment_row(row: u32, record: u32) -> real4 { return work(block.increments + row * block.records + record); }
fn set_increment_row(row: u32, record: u32, value: real4) { set_work(block.increments + row * block.records + record, value); }

fn coarse_row(row: u32, number: u32) -> real4 { return work(block.coarse + row * block.aggregates + number); }
fn set_coarse_row(row: u32, number: u32, value: real4) { set_work(block.coarse + row * block.aggregates + number, value); }

fn diagonal_column(column: u32, place: u32) -> real4 { return scratch(column * block.owned + place); }
fn set_diagonal_column(column: u32, place: u32, value: real4) { set_scratch(column * block.owned + place, value); }

fn read_shape(cell: u32, inverse_area: real, size: real) -> Shape {
    return Shape(cell_sides(cell, 0u), cell_sides(cell, 1u), cell_sides(cell, 2u), inverse_area, size);
}

// The annular cell's measures. Planar flow gets an empty value, which nothing reads.
fn read_annulus(cell: u32) -> Annulus {
    if AXISYMMETRIC {
        return axis_annulus(cell);
    }
    return Annulus();
}

// How a face lies to the walls. A problem with no wall coordinates stores no such row, and gets zeros.
fn read_layer(face: u32) -> FaceLayer {
    if HAS_WALL_COORDINATES {
        return face_layer(face);
    }
    return FaceLayer();
}

// The face between two cells. Each centroid lies (2/3)·area/length from the face, so no row stores their distance.
fn face_between(side: Side, own_inverse_area: real, other_inverse_area: real) -> Face {
    return Face(side.normal, side.length, 1.5 * side.length * own_inverse_area / (1.0 + own_inverse_area / other_inverse_area));
}

fn local_step_of(stored: StoredStep, inverse_area: real) -> LocalStep {
    return LocalStep(stored.shock_viscosity, stored.standing_viscosity, stored.dt, stored.dt * inverse_area);
}

fn state_diagnostics(at: u32) -> Diagnostics {
    return unpack_diagnostics(state_auxiliary(at));
}

// The data of an edge's condition at its two Gauss points, the fraction `steps_ahead` of a step ahead.
// `boundary_data` is generated for each case, from its expressions.
fn read_edge_data(edge: u32, steps_ahead: real) -> Pair {
    let patch_index = edge_boundary(edge).patch_index;
    let points = edge_points(edge);
    let time = control.start + (control.elapsed + steps_ahead * run_dt);
    let first = boundary_data(patch_index, edge, false, points.first, time, edge_data(edge, 0u));
    let second = boundary_data(patch_index, edge, true, points.second, time, edge_data(edge, 1u));
    if HAS_CIRCULATION && is_kind(edge_boundary(edge).kind, FAR_FIELD) {
        let induced_velocity = edge_induced_velocity(edge) * control.circulation;
        return Pair(with_induced_velocity(first, induced_velocity.xy), with_induced_velocity(second, induced_velocity.zw));
    }
    return Pair(first, second);
}
