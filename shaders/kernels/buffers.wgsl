// One block's buffers, in rows of four numbers. src/backend/gpu/layout.rs fills them.
// Indices in the rows are real numbers. A slot is 4·cell + side.

// SETTLE prepares a state that was just loaded: its ghosts, halos and time step.
const SETTLE = 0u;
const FIRST = 1u;
const SECOND = 2u;
override STAGE: u32;
override FIRST_ORDER: bool;

const NO_FAILURE = 0xffffffffu;

struct Layout {
    owned: u32,
    reconstructed: u32,
    records: u32,
    faces: u32,
    edges: u32,
    imports: u32,
    exports: u32,
    first_cell: u32,
    mailbox_start: u32,
    mailbox_len: u32,
    // Where the parts of `geometry` start, and the last part of `scratch`.
    face_geometry: u32,
    edge_geometry: u32,
    import_geometry: u32,
    export_geometry: u32,
    transfers: u32,
}

struct Control {
    // Time is counted from the start of the batch, so that single precision is enough.
    start: real,
    span: real,
    elapsed: real,
    dt: real,
    rate: real,
    // Which half of `state` holds the start of the step.
    current: u32,
    steps: u32,
    wanted: u32,
    stepping: u32,
    last: u32,
    reached: u32,
    // For each stage, the least 4·cell + test that failed.
    failure: array<atomic<u32>, 2>,
    flattened: atomic<u32>,
    limited: atomic<u32>,
    log: array<real, MAX_BATCH>,
    rates: array<real, RATE_GROUPS>,
}

@group(0) @binding(0) var<uniform> bound_block: Layout;
@group(0) @binding(1) var<storage, read_write> mailbox: array<real4>;
@group(0) @binding(2) var<storage, read_write> control: Control;

// Four more bindings are declared in rows_in_buffers.wgsl:
//   geometry  the cells' shapes, links and maps; then the faces, boundary edges, imports and exports
//   state     two halves of four rows: average, x slope, y slope, notes
//   work      each cell's low-order update and outlook, then each face's carry
//   scratch   up to three polynomials for each cell, then each face's flux and value

const AVERAGE = 0u;
const D_X = 1u;
const D_Y = 2u;
const NOTES = 3u;

var<private> block: Layout;
var<private> current: u32;
var<private> run_dt: real;

// A block's kernels start here. Before any branch or store, a device can read these once for a whole workgroup.
// False after a failure or at the requested time, when the rest of a submission leaves the state alone.
fn begin() -> bool {
    block = bound_block;
    current = control.current;
    run_dt = control.dt;
    return (STAGE == SETTLE) | (control.stepping != 0u);
}

fn start_half() -> u32 {
    return current * 4u * block.records;
}

fn other_half() -> u32 {
    return (1u - current) * 4u * block.records;
}

// The half that this stage reconstructs from, and the half that it fills.
fn source_half() -> u32 {
    return select(start_half(), other_half(), STAGE == SECOND);
}

fn target_half() -> u32 {
    return select(other_half(), start_half(), STAGE == SETTLE);
}

// The first of an item's `rows` rows. The others follow at steps of GROUP, so neighbouring items lie side by side.
fn grouped(item: u32, rows: u32) -> u32 {
    return (item & ~(GROUP - 1u)) * rows + (item & (GROUP - 1u));
}

fn state_index(base: u32, row: u32, record: u32) -> u32 {
    return base + row * block.records + record;
}

fn cell_row(row: u32, cell: u32) -> real4 {
    return geometry(grouped(cell, CELL_ROWS) + row * GROUP);
}

fn read_side(side: u32, cell: u32) -> Side {
    let row = cell_row(side, cell);
    return Side(row.xy, row.z, row.w);
}

fn read_shape(cell: u32, inverse_area: real, size: real) -> Shape {
    return Shape(read_side(0u, cell), read_side(1u, cell), read_side(2u, cell), inverse_area, size);
}

// A cell's low-order update in `work`. Its outlook is the next row.
fn low_index(cell: u32) -> u32 {
    return 2u * cell;
}

// What the faces of a cell need to know of it. `count` is how many polynomials it has stored.
struct Outlook {
    pace: Pace,
    count: u32,
}

fn write_outlook(cell: u32, pace: Pace, count: u32) {
    set_work(low_index(cell) + 1u, real4(pace.shock.viscosity, pace.shock.memory, pace.dt, real(count)));
}

fn read_outlook(cell: u32, inverse_area: real) -> Outlook {
    let row = work(low_index(cell) + 1u);
    return Outlook(Pace(Shock(row.x, row.y), row.z, row.z * inverse_area), u32(row.w));
}

// `face` counts the inner faces and then the boundary's. Rows that are gathered together lie together.
fn transfer_index(face: u32, row: u32) -> u32 {
    return block.transfers + 2u * face + row;
}

// A boundary face's rows: its geometry, the given state at two Gauss points, those points, then an `Edge`.
fn edge_row(row: u32, edge: u32) -> real4 {
    return geometry(block.edge_geometry + row * block.edges + edge);
}

struct Edge {
    slot: u32,
    // The mesh's patch.
    part: u32,
    kind: u32,
    // Of the cell inside.
    inverse_area: real,
    size: real,
}

fn read_edge(edge: u32) -> Edge {
    let row = edge_row(4u, edge);
    return Edge(u32(row.x), u32(row.y) >> 3u, u32(row.y) & 7u, row.z, row.w);
}

// `given_state` is written for each case, from its expressions.
fn read_given(edge: u32, part: u32, steps_ahead: real) -> Pair {
    let points = edge_row(3u, edge);
    let time = control.start + (control.elapsed + steps_ahead * run_dt);
    return Pair(
        given_state(part, points.xy, time, edge_row(1u, edge)),
        given_state(part, points.zw, time, edge_row(2u, edge)),
    );
}
