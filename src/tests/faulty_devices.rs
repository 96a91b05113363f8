//! GPUs that drop work, give wrong numbers or let a NaN through, and the choice of a device.

use super::support::*;
use crate::Backend;
use crate::Case;
use crate::Earlier;
use crate::ErrorKind;
use crate::Options;
use crate::Precision;
use crate::Run;
use crate::Simulation;
use crate::backend::audit::Audit;
use crate::backend::communicator::Communicator;
use crate::backend::gpu;
use crate::backend::gpu::device::Device;
use crate::backend::gpu::device::cache::Cache;
use crate::examples;
use crate::problem::Record;
use std::ops::ControlFlow;

fn example(name: &str, overrides: &[(&str, &str)]) -> Case {
    let text = examples::find(name).unwrap().text;
    Case::parse(name.as_ref(), text, &[&[("output.pictures", "[]")], overrides].concat()).unwrap()
}

/// Options as a user gives them, with no precision.
fn hardware(backend: Backend) -> Option<Options> {
    Some(Options { backend, precision: None, ..gpu(Precision::F32)? })
}

/// The error of a job on a device that miscompiles as `slip` says. The same job must succeed on a sound device.
fn error_with_slip(slip: [&'static str; 2], job: impl Fn(&Options) -> crate::Result<()>) -> Option<String> {
    let mut options = hardware(Backend::Gpu)?;
    job(&options).unwrap_or_else(|error| panic!("with no fault: {error}"));
    options.trial.faults.slip = Some(slip);
    let error = job(&options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Other, "{error}");
    Some(error.to_string())
}

#[test]
fn dropped_work_is_an_error_that_keeps_the_checkpoint() {
    let (Some(mut options), folder) = (gpu(Precision::F32), tempfile::tempdir().unwrap()) else { return };
    let case = |steps| example("sod", &[("constants.n", "10"), ("time.end", "1e3"), ("time.max_steps", steps)]);
    let reached = std::cell::Cell::new(0);
    let run = |steps, options: &Options| {
        Run::open(&case(steps), options, folder.path(), Earlier::Resume)?.complete(|simulation| {
            reached.set(simulation.steps());
            ControlFlow::Continue(())
        })
    };
    run("5", &cpu(Precision::F32)).unwrap();
    let saved = || std::fs::read(folder.path().join("checkpoint.cgks")).unwrap();
    let good = saved();
    // The device fails at the first upload, in the audit, and in the middle of the run.
    for (submissions, has_stepped) in [(0, false), (6, false), (30, true)] {
        options.trial.faults.submissions = Some(submissions);
        let error = run("500", &options).unwrap_err();
        assert!(error.kind() == ErrorKind::Other && error.to_string().contains("dropped work"), "{error}");
        assert!(saved() == good && (reached.get() > 5) == has_stepped, "{submissions}");
    }
    options.trial.faults.submissions = None;
    run("500", &options).unwrap();
    assert_eq!(reached.get(), 500);
}

#[test]
fn one_kernel_that_does_not_run_is_noticed() {
    let entry = "fn evolve_edges(@builtin(global_invocation_id) id: vec3<u32>) {";
    let slip = [entry, format!("{entry} if control.steps == 3u {{ return; }}").leak()];
    let job = |options: &Options| Simulation::new(&example("sod", &[("constants.n", "10")]), options)?.run().map(drop);
    let Some(error) = error_with_slip(slip, job) else { return };
    assert!(error.contains("dropped work"), "{error}");
}

#[test]
fn the_host_finds_a_nan_that_the_shaders_miss() {
    let Some(mut options) = gpu(Precision::F32) else { return };
    // The averages are sound, so only a step makes them NaN.
    let step = |options: &Options, slope: f64| {
        let mut simulation =
            Simulation::new(&example("sod", &[("constants.n", "10"), ("scheme.guards", "false")]), options)?;
        let still = Record::uniform([1.0, 0.0, 0.0, 2.5]);
        simulation.backend.load(&|id| if id == 50 { Record { d_x: [slope; 4], ..still } } else { still })?;
        simulation.step(1)
    };
    assert_eq!(step(&options, f64::NAN).unwrap_err().kind(), ErrorKind::Diverged);
    options.trial.faults.slip = Some(["if !all(passed)", "if false"]);
    step(&options, 0.1).unwrap();
    let error = step(&options, f64::NAN).unwrap_err();
    assert!(error.kind() == ErrorKind::Other && error.to_string().contains("not physical"), "{error}");
}

/// The second audit shows that the first has left no state behind on the device.
#[test]
fn a_sound_device_passes_its_audit_with_room_to_spare_and_does_so_again() {
    let Some(options) = hardware(Backend::Gpu) else { return };
    let engine = options.engine().unwrap();
    for name in ["sphere", "double-mach"] {
        let whole = Simulation::new(&example(name, &[]), &cpu(Precision::F32)).unwrap().problem;
        let audit = Audit::new(&whole, Precision::F32, engine.pool.clone()).unwrap();
        let (device, world) = (Device::new(engine.adapter.as_ref().unwrap()).unwrap(), Communicator::default());
        let (problem, limits, faults) = (audit.problem.clone(), Default::default(), Default::default());
        let mut built = gpu::build(device, problem, Precision::F32, world, limits, faults, None).unwrap();
        let [gap, again] = [(); 2].map(|()| audit.difference(&mut *built).unwrap());
        assert!(gap > 0.0 && gap < 1e-4 && again == gap, "{name}: {gap}, and then {again}");
    }
}

#[test]
fn wrong_numbers_are_named_and_auto_then_takes_the_cpu() {
    const SLIP: [&str; 2] = ["(GAUSS_WEIGHT / 3.0)", "(GAUSS_WEIGHT / 2.0)"];
    let case = example("sod", &[("constants.n", "144")]);
    let Some(error) = error_with_slip(SLIP, |options| Simulation::new(&case, options).map(drop)) else { return };
    assert!(error.contains(") gives wrong numbers"), "{error}");
    let Some(mut options) = hardware(Backend::Auto) else { return };
    let sound = Simulation::new(&case, &options).unwrap();
    assert!(sound.on_gpu && sound.warnings().is_empty());
    options.trial.faults.slip = Some(SLIP);
    let faulty = Simulation::new(&case, &options).unwrap();
    assert!(!faulty.on_gpu && faulty.warnings()[0].contains("gives wrong numbers"));
}

#[test]
fn the_audit_tries_the_sweeps_of_a_small_mesh_and_of_a_large_one() {
    let job = |options: &Options| Simulation::new(&example("cavity-re400", &[]), options).map(drop);
    for sweep in ["sweep_line(lines.first + lane);", "sweep_line(block.first + id.x);"] {
        let Some(error) = error_with_slip([sweep, ""], job) else { return };
        assert!(error.contains("gives wrong numbers"), "{error}");
    }
}

#[test]
fn auto_takes_a_gpu_only_for_a_large_mesh_in_f32() {
    let Some(options) = hardware(Backend::Auto) else { return };
    let on_gpu = |squares, precision| {
        let case = example("sod", &[("constants.n", squares)]);
        Simulation::new(&case, &Options { precision, ..options.clone() }).unwrap().on_gpu
    };
    assert!(on_gpu("144", None) && !on_gpu("100", None) && !on_gpu("144", Some(Precision::F64)));
}

#[test]
fn pipelines_come_back_from_the_disk() {
    let (Some(options), folder) = (gpu(Precision::F32), tempfile::tempdir().unwrap()) else { return };
    let device = Device::new(&options.engine().unwrap().adapter.unwrap()).unwrap();
    let Some(cache) = Cache::open(&device, folder.path(), "shader") else {
        return assert_ne!(device.adapter.info.backend, wgpu::Backend::Vulkan);
    };
    cache.save();
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(Cache::open(&device, folder.path(), "shader").unwrap().pipelines.get_data(), cache.pipelines.get_data());
    device.finish().unwrap();
}
