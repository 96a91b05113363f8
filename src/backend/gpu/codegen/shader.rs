//! The WGSL for one problem: the files in `shaders/`, after the parts that are generated.

use super::source::Source;
use super::{expression, generated};
use crate::backend::Precision;
use crate::backend::gpu::device::rows::Storage;
use crate::problem::Problem;

/// Adds files of `shaders/` to a source, each group after the name of its folder.
macro_rules! with_files {
    ($source:expr, $($folder:literal: $($name:literal)*;)*) => {
        $source$($(.with(
            concat!("shaders/", $folder, $name, ".wgsl"),
            include_str!(concat!("../../../../shaders/", $folder, $name, ".wgsl")),
        ))*)*
    };
}

/// The start of every shader: the type `real` and its special functions.
fn prelude(precision: Precision) -> Source {
    let source = match precision {
        Precision::F32 => with_files!(Source::default(), "number/": "special_f32";),
        Precision::F64 => with_files!(Source::default(), "number/": "special_f64";),
    };
    with_files!(source.with("generated special functions", &generated::special_functions(precision)), "number/": "special";)
}

pub fn peak_probes(precision: Precision) -> Source {
    with_files!(prelude(precision), "kernels/": "peaks";)
}

pub fn source(problem: &Problem, precision: Precision, storage: Storage) -> Source {
    let source = prelude(precision)
        .with("generated constants", &generated::constants())
        .with("generated settings", &generated::settings(problem))
        .with("generated conditions", &generated::conditions(problem))
        .with("generated records", &generated::records())
        .with("generated boundary data", &expression::boundary_data(problem));
    let source = with_files!(source,
        "": "axisymmetric" "frame" "settings";
        "number/": "expression_functions";
        "gas/": "characteristics" "derivatives" "equation_of_state" "isentrope" "state" "transport";
        "reconstruction/": "characteristic" "high_order" "hweno" "paper" "polynomial" "stencil" "traces";
        "flux/": "curved_face" "evolve" "face" "low_mach" "moments";
        "stabilisation/": "contact_bound" "low_order" "nose_mixing" "positivity" "shock_viscosity";
        "boundary/": "condition" "flux" "ghost" "inlet" "open" "wall" "wall_curvature";
        "time/": "local_step" "time_step" "update";
        "implicit/": "boundary_jacobian" "jacobian" "matrix" "relaxation";
        "kernels/": "buffers" "cells" "faces" "halo" "polynomials" "reconstruct" "steps" "tables";
        "kernels/implicit/": "lines" "multigrid" "relaxation";
    );
    match storage {
        Storage::Buffers => with_files!(source, "kernels/": "rows_in_buffers";),
        Storage::Textures => with_files!(source, "kernels/": "rows_in_textures";),
    }
}

/// A copy of `source` with its `work` buffer declared coherent.
///
/// Vulkan shows one invocation's writes to another across `storageBarrier()` only in such a buffer (wgpu issue 9221).
/// Metal and DX12 need no attribute within a workgroup. Coherent access may bypass a GPU's nearest cache, so only the
/// kernels with such a barrier use this shader.
pub fn with_coherent_work(source: &Source) -> Source {
    const DECLARATION: &str = "var<storage, read_write> work_rows";
    source.replaced(DECLARATION, &format!("@coherent {DECLARATION}"))
}
