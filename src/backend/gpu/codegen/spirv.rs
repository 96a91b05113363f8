//! A case's pipelines as SPIR-V, for the tools of those who tune the shaders.

use super::shader::with_coherent_work;
use super::source::Source;
use crate::backend::gpu::exchanges::Exchange;
use crate::backend::gpu::kernels::{Kernel, Phase, Variant};
use crate::error::{Error, Result};
use crate::scheme::Settings;
use naga::back::{pipeline_constants, spv};
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
use std::collections::BTreeMap;

/// Every pipeline that a run with these settings may use, whatever its size.
pub fn variants(settings: &Settings) -> BTreeMap<String, Variant> {
    let exchanges = [false, true].into_iter().flat_map(|is_small| Exchange::of_step(settings.implicit, is_small));
    let kernels = exchanges
        .chain([Exchange::Settle])
        .flat_map(|exchange| exchange.kernels(1, 1).into_iter().map(move |kernel| (kernel, exchange.phase())));
    let orders = [settings.order == 1, settings.order == 1 || settings.steady];
    (kernels.chain([Kernel::ReduceRates, Kernel::Tick].map(|kernel| (kernel, Phase::Settle))))
        .flat_map(|(kernel, phase)| orders.map(|first_order| kernel.variant(phase, first_order)))
        .map(|variant| (variant.name(), variant))
        .collect()
}

/// Compiles every pipeline to SPIR-V, and returns each with its name.
/// The options are those that wgpu takes for a Vulkan 1.3 driver with robust buffer access.
pub fn compile(source: &Source, settings: &Settings) -> Result<Vec<(String, Vec<u32>)>> {
    let (plain, coherent) = (source.check()?, with_coherent_work(source).check()?);
    let options = spv::Options {
        lang_version: (1, 6),
        flags: spv::WriterFlags::empty(),
        bounds_check_policies: BoundsCheckPolicies { index: BoundsCheckPolicy::Restrict, ..Default::default() },
        zero_initialize_workgroup_memory: spv::ZeroInitializeWorkgroupMemoryMode::None,
        ..Default::default()
    };
    let compile = |(name, variant): (String, Variant)| {
        let (module, info) = if variant.has_barrier { &coherent } else { &plain };
        let (stage, entry) = (naga::ShaderStage::Compute, variant.entry);
        let constants = variant.constants().map(|(name, value)| (name.to_owned(), value)).into_iter().collect();
        let (module, info) = pipeline_constants::process_overrides(module, info, Some((stage, entry)), &constants)
            .map_err(Error::other)?;
        let pipeline = spv::PipelineOptions { shader_stage: stage, entry_point: entry.to_owned() };
        Ok((name, spv::write_vec(&module, &info, &options, Some(&pipeline)).map_err(Error::other)?))
    };
    variants(settings).into_iter().map(compile).collect()
}
