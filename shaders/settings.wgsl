// What differs between a case's pipelines. Twin of src/scheme/settings.rs.
//
// Every other name in capitals is generated from Rust: the case's settings in src/backend/gpu/codegen/generated.rs,
// and each constant beside its explanation, in the twin of the file that uses it.

// FIRST or SECOND, or SETTLE for the kernels that prepare a loaded state's ghosts, halos and time step.
override STAGE: u32;
override FIRST_ORDER: bool;

// The fraction of the time step that this stage's update spans.
fn stage_span() -> real {
    if STAGE == FIRST {
        return 0.5;
    }
    return 1.0;
}
