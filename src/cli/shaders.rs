//! `cgks shaders`: writes a case's WGSL source and its SPIR-V pipelines.

use super::arguments::Shaders;
use crate::backend::communicator::Communicator;
use crate::backend::gpu::codegen::{shader, spirv};
use crate::backend::gpu::device::rows::Storage;
use crate::error::Result;
use crate::memory::Budget;
use crate::output::folder::Folder;
use crate::simulation::{Beginning, Setup};

pub fn shaders(arguments: &Shaders) -> Result<()> {
    let case = arguments.case.load()?;
    let problem = Setup::new(&case, Beginning::Case, &Communicator::default(), &Budget::new(1))?.problem;
    let source = shader::source(&problem, arguments.precision, Storage::Buffers);
    let pipelines = spirv::compile(&source, &problem.settings)?;
    let folder = Folder::create(&arguments.output)?;
    folder.write(&format!("{}.wgsl", case.name), |out| out.write_all(source.text.as_bytes()))?;
    for (name, words) in &pipelines {
        folder.write(&format!("{name}.spv"), |out| out.write_all(bytemuck::cast_slice(words)))?;
    }
    say!("wrote {}.wgsl and {} pipelines to {}", case.name, pipelines.len(), folder.path.display());
    Ok(())
}
