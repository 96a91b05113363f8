// The four arrays of rows, as storage buffers: what every hardware GPU uses.

@group(0) @binding(3) var<storage, read> geometry_rows: array<real4>;
@group(0) @binding(4) var<storage, read_write> state_rows: array<real4>;
@group(0) @binding(5) var<storage, read_write> work_rows: array<real4>;
@group(0) @binding(6) var<storage, read_write> scratch_rows: array<real4>;

fn geometry(index: u32) -> real4 { return geometry_rows[index]; }
fn state(index: u32) -> real4 { return state_rows[index]; }
fn work(index: u32) -> real4 { return work_rows[index]; }
fn scratch(index: u32) -> real4 { return scratch_rows[index]; }

fn set_state(index: u32, row: real4) { state_rows[index] = row; }
fn set_work(index: u32, row: real4) { work_rows[index] = row; }
fn set_scratch(index: u32, row: real4) { scratch_rows[index] = row; }

// Lets a workgroup see what its other invocations have written to `work`. On Vulkan that needs a coherent buffer, so a
// kernel that calls this must be listed in `Kernel::has_barrier`.
fn rows_barrier() { storageBarrier(); }

// The workgroup scratch has four rows for each invocation, to hold what would overfill its registers.
var<workgroup> workgroup_rows: array<array<real4, WORKGROUP>, 4>;

fn workgroup_scratch(row: u32, invocation: u32) -> real4 { return workgroup_rows[row][invocation % WORKGROUP]; }
fn set_workgroup_scratch(row: u32, invocation: u32, value: real4) { workgroup_rows[row][invocation % WORKGROUP] = value; }
