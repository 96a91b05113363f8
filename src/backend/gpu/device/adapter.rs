//! The Vulkan, Metal and DX12 adapters of this machine.

use crate::backend::Precision;
use std::sync::OnceLock;
use wgpu::{AdapterInfo, DeviceType, Features};

/// The tests of the command line and of the Python package set this variable, which has the effect of `as_hardware`.
const AS_HARDWARE_VARIABLE: &str = "CGKS_TEST_AS_HARDWARE";

pub const INSTALL_ADVICE: &str = if cfg!(target_os = "linux") {
    "install your GPU's Vulkan driver: on Debian or Ubuntu, `apt install libvulkan1 mesa-vulkan-drivers` (AMD, Intel) or NVIDIA's driver"
} else if cfg!(target_os = "windows") {
    "install the current driver from your GPU's maker, which brings DirectX 12 and Vulkan"
} else {
    "a GPU needs Metal (macOS 10.13 or later) or Vulkan"
};

#[derive(Clone)]
pub struct Adapter {
    pub(crate) handle: wgpu::Adapter,
    /// Every choice that depends on the kind of device reads this copy, so a test can change them all at once.
    pub info: AdapterInfo,
}

/// Every adapter, the most capable kind first.
///
/// With `as_hardware`, a software adapter passes for a discrete GPU, so that tests take the path of a user's device.
pub fn adapters(as_hardware: bool) -> Vec<Adapter> {
    static INSTANCE: OnceLock<wgpu::Instance> = OnceLock::new();
    let instance =
        INSTANCE.get_or_init(|| wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env()));
    let handles = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::PRIMARY));
    let mut adapters: Vec<_> = handles.into_iter().map(|handle| Adapter { info: handle.get_info(), handle }).collect();
    let kinds = [
        DeviceType::DiscreteGpu,
        DeviceType::IntegratedGpu,
        DeviceType::VirtualGpu,
        DeviceType::Other,
        DeviceType::Cpu,
    ];
    adapters.sort_by_key(|adapter| kinds.iter().position(|&kind| kind == adapter.info.device_type));
    if as_hardware || std::env::var_os(AS_HARDWARE_VARIABLE).is_some() {
        for adapter in adapters.iter_mut().filter(|adapter| adapter.is_software()) {
            adapter.info.device_type = DeviceType::DiscreteGpu;
        }
    }
    adapters
}

impl Adapter {
    pub fn is_software(&self) -> bool {
        self.info.device_type == DeviceType::Cpu
    }

    pub fn supports(&self, precision: Precision) -> bool {
        precision == Precision::F32 || self.handle.features().contains(Features::SHADER_F64)
    }

    pub fn largest_binding_bytes(&self) -> u64 {
        self.handle.limits().max_storage_buffer_binding_size
    }

    pub fn description(&self) -> String {
        let kind = if self.is_software() { "software adapter" } else { "GPU" };
        format!("{kind} {} ({:?})", self.info.name, self.info.backend)
    }
}
