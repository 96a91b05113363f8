//! The WGSL for one problem: the files in `shaders/`, after the parts that are generated.

use super::rows::Storage;
use super::source::Source;
use super::{expression, generated};
use crate::backend::Precision;
use crate::problem::Problem;

/// Adds files of `shaders/` to a source.
macro_rules! with_files {
    ($source:expr, $($name:literal),*) => {
        $source$(.with(concat!("shaders/", $name, ".wgsl"), include_str!(concat!("../../../shaders/", $name, ".wgsl"))))*
    };
}

/// The start of every shader: the type `real` and its special functions.
fn prelude(precision: Precision) -> Source {
    let source = match precision {
        Precision::F32 => with_files!(Source::default(), "special_f32"),
        Precision::F64 => with_files!(Source::default(), "special_f64"),
    };
    with_files!(source.with("generated special functions", &generated::special_functions(precision)), "special")
}

pub fn peak_probes(precision: Precision) -> Source {
    with_files!(prelude(precision), "peaks")
}

pub fn source(problem: &Problem, precision: Precision, storage: Storage) -> Source {
    let source = prelude(precision)
        .with("generated constants", &generated::constants())
        .with("generated settings", &generated::settings(problem))
        .with("generated conditions", &generated::conditions(problem))
        .with("generated records", &generated::records())
        .with("generated boundary data", &expression::boundary_data(problem));
    let source = with_files!(source, "settings", "gas", "kinetic", "evolve", "polynomial", "waves", "hweno", "paper");
    let source = with_files!(
        source,
        "bounds",
        "limiter",
        "axis",
        "nose",
        "shock",
        "clock",
        "cell",
        "sides",
        "face",
        "update",
        "condition"
    );
    let source = with_files!(source, "wall", "bend", "open", "inlet", "boundary");
    let source = with_files!(source, "matrix", "jacobian", "closure", "relax", "functions");
    let source = with_files!(source, "kernels/buffers", "kernels/polynomials", "kernels/reconstruct", "kernels/faces");
    let source = with_files!(source, "kernels/cells", "kernels/lines", "kernels/multigrid", "kernels/relax");
    let source = with_files!(source, "kernels/halo", "kernels/steps", "kernels/tables");
    match storage {
        Storage::Buffers => with_files!(source, "kernels/rows_in_buffers"),
        Storage::Textures => with_files!(source, "kernels/rows_in_textures"),
    }
}

/// The same shader with its `work` buffer declared coherent.
///
/// Vulkan shows one invocation's writes to another across `storageBarrier()` only in such a buffer (wgpu issue 9221).
/// Metal and DX12 need no attribute within a workgroup. Coherent access may bypass a GPU's nearest cache, so only the
/// kernels with such a barrier use this shader.
pub fn with_coherent_work(source: &Source) -> Source {
    const DECLARATION: &str = "var<storage, read_write> work_rows";
    source.replaced(DECLARATION, &format!("@coherent {DECLARATION}"))
}
