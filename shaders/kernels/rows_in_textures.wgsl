// The four arrays of rows, as textures: for software adapters in f32. Mesa 22's lavapipe reads a
// buffer one lane and one number at a time, but a texture in whole vectors, many times faster.

@group(0) @binding(3) var geometry_rows: texture_storage_2d<rgba32float, read_write>;
@group(0) @binding(4) var state_rows: texture_storage_2d<rgba32float, read_write>;
@group(0) @binding(5) var work_rows: texture_storage_2d<rgba32float, read_write>;
@group(0) @binding(6) var scratch_rows: texture_storage_2d<rgba32float, read_write>;

fn texel(index: u32) -> vec2<u32> { return vec2(index & (TEXTURE_WIDTH - 1u), index >> countTrailingZeros(TEXTURE_WIDTH)); }

fn geometry(index: u32) -> real4 { return textureLoad(geometry_rows, texel(index)); }
fn state(index: u32) -> real4 { return textureLoad(state_rows, texel(index)); }
fn work(index: u32) -> real4 { return textureLoad(work_rows, texel(index)); }
fn scratch(index: u32) -> real4 { return textureLoad(scratch_rows, texel(index)); }

fn set_state(index: u32, row: real4) { textureStore(state_rows, texel(index), row); }
fn set_work(index: u32, row: real4) { textureStore(work_rows, texel(index), row); }
fn set_scratch(index: u32, row: real4) { textureStore(scratch_rows, texel(index), row); }

fn rows_barrier() { textureBarrier(); }

// The workgroup scratch is private here: a CPU's stack serves as well as workgroup memory, and is far faster.
var<private> workgroup_rows: array<real4, 4>;

fn workgroup_scratch(row: u32, invocation: u32) -> real4 { return workgroup_rows[row]; }
fn set_workgroup_scratch(row: u32, invocation: u32, value: real4) { workgroup_rows[row] = value; }
