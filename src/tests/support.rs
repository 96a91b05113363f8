//! Small cases, irregular meshes, and the two backends.

use crate::Backend;
use crate::Case;
use crate::Options;
use crate::Precision;
use crate::Simulation;
use crate::backend::gpu::codegen::source::Source;
use crate::backend::gpu::device::Device;
use crate::backend::gpu::device::adapter::adapters;
use crate::backend::gpu::layout::Scalar;
use crate::mesh::grid::{Finest, Rectangle, Segment};
use crate::mesh::{Mesh, Point, RawMesh};
use crate::simulation::Beginning;
use crate::snapshot::Snapshot;
use std::io::Write;

pub const PRECISIONS: [Precision; 2] = [Precision::F32, Precision::F64];

pub fn cpu(precision: Precision) -> Options {
    Options { backend: Backend::Cpu, precision: Some(precision), threads: Some(1), ..Options::default() }
}

/// Options that take a hardware GPU's whole path: the audit, storage buffers and the pipeline cache.
/// With no adapter, the test fails in CI and is skipped elsewhere.
pub fn gpu(precision: Precision) -> Option<Options> {
    let found = adapters(true).into_iter().find(|adapter| adapter.supports(precision));
    if std::env::var_os("CI").is_some() {
        assert!(
            found.as_ref().is_some_and(|adapter| adapter.info.backend == wgpu::Backend::Vulkan),
            "CI needs a Vulkan adapter with {precision}"
        );
    }
    if found.is_none() {
        // The notice goes straight to stderr, since the test harness would capture `eprintln!`.
        writeln!(
            std::io::stderr(),
            "SKIPPED the GPU part of {}: no adapter has {precision}",
            std::thread::current().name().unwrap_or("a test")
        )
        .unwrap();
    }
    let mut options = Options { backend: Backend::Gpu, ..cpu(precision) };
    options.trial.as_hardware = true;
    found.map(|_| options)
}

/// Runs one workgroup of each entry point, and gives the numbers that they leave in binding 0.
pub fn on_device(
    options: &Options,
    source: &Source,
    constants: &[(&str, f64)],
    entries: &[String],
    io: &[f64],
) -> Vec<f64> {
    fn round_trip<S: Scalar>(device: &Device, io: &[f64], launch: impl Fn(&[wgpu::Buffer])) -> Vec<f64> {
        let buffers = [device.storage(size_of::<S>() * io.len())];
        device.write(&buffers[0], &io.iter().copied().map(S::narrow).collect::<Vec<_>>()).unwrap();
        launch(&buffers);
        device.read::<S>(&buffers[0], Some(0..io.len())).unwrap().into_iter().map(Into::into).collect()
    }
    let device = Device::new(&options.engine().unwrap().adapter.unwrap()).unwrap();
    let module = device.module(source).unwrap_or_else(|error| panic!("{error}"));
    let launch = |buffers: &[wgpu::Buffer]| {
        for entry in entries {
            device.launcher(&module, entry, constants, buffers)(1).unwrap();
        }
    };
    match options.precision.unwrap() {
        Precision::F32 => round_trip::<f32>(&device, io, launch),
        Precision::F64 => round_trip::<f64>(&device, io, launch),
    }
}

/// Numbers from -1 to 1 that are the same on every machine.
pub fn random(mut seed: u64) -> impl FnMut() -> f64 {
    move || {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    }
}

/// The unit square with its inner nodes shaken and its diagonals at random.
pub fn irregular_square(n: usize, seed: u64) -> RawMesh {
    let axis = |names: [&str; 2]| {
        vec![Segment {
            from: 0.0,
            to: 1.0,
            cells: n,
            growth: 1.0,
            finest: Finest::Start,
            names: names.map(str::to_owned),
        }]
    };
    let mut raw = Rectangle { axes: [axis(["bottom", "top"]), axis(["left", "right"])], rising: true }.mesh();
    let mut random = random(seed);
    for node in raw.nodes.iter_mut().filter(|node| node.iter().all(|&at| at > 0.0 && at < 1.0)) {
        *node = node.map(|at| at + 0.2 * random() / n as f64);
    }
    for pair in raw.triangles.chunks_mut(2).filter(|_| random() > 0.0) {
        let ([a, b, c], [_, _, d]) = (pair[0], pair[1]);
        pair.copy_from_slice(&[[a, b, d], [b, c, d]]);
    }
    raw
}

pub fn moved(mut raw: RawMesh, map: impl Fn(Point) -> Point) -> RawMesh {
    raw.nodes.iter_mut().for_each(|node| *node = map(*node));
    raw
}

/// A case for a mesh that the test supplies.
pub fn case(tables: &str, overrides: &[(&str, &str)]) -> Case {
    Case::parse("test".as_ref(), &format!("mesh.file = \"supplied\"\n{tables}"), overrides)
        .unwrap_or_else(|error| panic!("{error}"))
}

pub fn mesh_of(case: &Case) -> crate::Result<Mesh> {
    case.spec.mesh.build(&crate::memory::Budget::new(1))
}

pub fn start(case: &Case, raw: &RawMesh, options: &Options) -> Simulation {
    Simulation::start(case, options, Beginning::Mesh(Mesh::new(raw.clone()).unwrap().into()))
        .unwrap_or_else(|error| panic!("{error}"))
}

pub fn finish(mut simulation: Simulation) -> Snapshot {
    simulation.run().unwrap_or_else(|error| panic!("{error}"));
    simulation.snapshot().unwrap()
}

pub fn run(case: &Case, raw: &RawMesh, options: &Options) -> Snapshot {
    finish(start(case, raw, options))
}

/// The largest and the mean difference of the cell averages, each over that variable's largest size.
pub fn difference(a: &Snapshot, b: &Snapshot) -> [f64; 2] {
    let cells = a.mesh.cells.len();
    let size = |k: usize| a.records[..cells].iter().map(|record| record.average[k].abs()).fold(0.0, f64::max);
    let momentum = (size(0) * size(3)).sqrt();
    let sizes = [size(0), momentum, momentum, size(3)];
    let gaps: Vec<f64> = (0..4 * cells)
        .map(|i| (a.records[i / 4].average[i % 4] - b.records[i / 4].average[i % 4]).abs() / sizes[i % 4])
        .collect();
    assert!(gaps.iter().all(|gap| gap.is_finite()));
    [gaps.iter().copied().fold(0.0, f64::max), gaps.iter().sum::<f64>() / gaps.len() as f64]
}

pub const SMOOTH: &str = r#"
initial.density = "1 + 0.1*sin(2*pi*(x + y))"
initial.velocity = ["0.3 + 0.1*cos(2*pi*y)", "0.1*sin(2*pi*x)"]
initial.pressure = "1 + 0.1*cos(2*pi*(x - y))"
time.max_steps = 100
"#;

pub const EXPLOSION: &str = r#"
initial.density = "(x - 0.4)^2 + (y - 0.45)^2 < 0.04 ? 2 : 0.5"
initial.pressure = "(x - 0.4)^2 + (y - 0.45)^2 < 0.04 ? 30 : 0.1"
time.max_steps = 100
"#;

pub const AXISYMMETRIC: (&str, &str) = ("mesh.axisymmetric", "true");

pub const PERIODIC: &str = "mesh.periodic = [[\"left\", \"right\"], [\"bottom\", \"top\"]]\n";

pub fn box_of(kind: &str) -> String {
    ["left", "right", "bottom", "top"].map(|side| format!("boundary.{side}.type = \"{kind}\"\n")).concat()
}
