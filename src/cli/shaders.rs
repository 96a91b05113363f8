//! `cgks shaders`.

use super::arguments::Shaders;
use crate::backend::gpu::rows::Storage;
use crate::backend::gpu::{shader, spirv};
use crate::error::{Error, Result};
use crate::output::folder::write_whole;
use crate::simulation::{Options, Simulation};

pub fn shaders(arguments: &Shaders) -> Result<()> {
    let (case, folder) = (arguments.case.load()?, &arguments.output);
    let problem = Simulation::new(&case, &Options::default().on_cpu())?.problem;
    let source = shader::source(&problem, arguments.precision, Storage::Buffers);
    let pipelines = spirv::compile(&source, &problem.settings)?;
    std::fs::create_dir_all(folder).map_err(|cause| Error::cannot_write(folder, cause))?;
    write_whole(&folder.join(format!("{}.wgsl", case.name)), |out| out.write_all(source.text.as_bytes()))?;
    for (name, words) in &pipelines {
        write_whole(&folder.join(format!("{name}.spv")), |out| out.write_all(bytemuck::cast_slice(words)))?;
    }
    say!("wrote {}.wgsl and {} pipelines to {}", case.name, pipelines.len(), folder.display());
    Ok(())
}
