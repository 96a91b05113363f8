//! Extreme flows finish, and a run that cannot says why and keeps its last good state.

use super::support::*;
use crate::case::output::Quantity;
use crate::mesh::Mesh;
use crate::simulation::Beginning;
use crate::verify::theory::{normal_shock, root};
use crate::{Case, ErrorKind, Precision, Simulation, Status};

fn tube(initial: &str, end: f64) -> Case {
    let mesh = "mesh.rectangle = { x = [0, 1], y = [0, 0.01], cells = [200, 2] }\nmesh.periodic = [['bottom', 'top']]";
    Case::from_toml(&format!("{mesh}\nboundary = {{ left.type = 'outflow', right.type = 'outflow' }}\ninitial = {{ {initial} }}\ntime.end = {end}")).unwrap()
}

/// The density at `x` after the run, on each backend and in each precision.
fn densities(case: &Case, x: f64) -> Vec<f64> {
    let all = PRECISIONS.into_iter().flat_map(|precision| [Some(cpu(precision)), gpu(precision)]).flatten();
    let density = |options| {
        let snapshot = finish(Simulation::new(case, &options).unwrap());
        assert_eq!(snapshot.run_state.status, Status::Finished);
        assert!(snapshot.values(Quantity::Pressure).iter().all(|&pressure| pressure > 0.0));
        snapshot.sampler()([x, 0.004]).0.density
    };
    all.map(density).collect()
}

#[test]
fn a_double_rarefaction_at_mach_27_leaves_a_near_vacuum() {
    for density in densities(&tube("density = 1, pressure = 0.4, velocity = ['x < 0.5 ? -20 : 20', 0]", 0.015), 0.5) {
        assert!(density > 0.0 && density < 1e-2, "{density}");
    }
}

#[test]
fn a_pressure_ratio_of_a_billion_gives_the_exact_plateau() {
    let p = root(0.0, 1.0, |p| (p / 1.2).sqrt() - 5.0 * 1.4f64.sqrt() * (1.0 - p.powf(1.0 / 7.0)));
    for density in densities(&tube("density = 1, pressure = 'x < 0.5 ? 1e9 : 1'", 0.3 / 1e9f64.sqrt()), 0.52) {
        assert!((density / p.powf(1.0 / 1.4) - 1.0).abs() < 0.02, "{density}");
    }
}

#[test]
fn streams_that_collide_at_mach_20_give_the_exact_plateau() {
    let shock_mach = root(20.0, 40.0, |mach| mach * (1.0 - 1.0 / normal_shock(mach)[0]) - 20.0);
    for density in densities(&tube("density = 1.4, pressure = 1, velocity = ['x < 0.5 ? 20 : -20', 0]", 0.05), 0.6) {
        assert!((density / (1.4 * normal_shock(shock_mach)[0]) - 1.0).abs() < 0.02, "{density}");
    }
}

#[test]
fn the_blast_wave_finishes_in_both_precisions() {
    let case = Case::parse(
        "blast".as_ref(),
        crate::examples::find("blast-wave").unwrap().text,
        &[("mesh.rectangle.y", "[0, 0.25]"), ("mesh.rectangle.cells", "[400, 1]"), ("output.lines", "")],
    )
    .unwrap();
    for precision in PRECISIONS {
        let peak = finish(Simulation::new(&case, &cpu(precision)).unwrap())
            .values(Quantity::Density)
            .into_iter()
            .fold(0.0, f64::max);
        assert!((6.1..6.5).contains(&peak), "{peak}");
    }
}

#[test]
fn fourth_order_damps_noise_over_long_runs_on_irregular_and_stretched_meshes() {
    let noise = "initial = { density = '1 + 1e-8*sin(1234*x*y + 5678*x*x + 9e3*y)', pressure = '1 + 1e-8*sin(434*x*y + 678*y*y + 91*x)' }\ntime.max_steps = 5000\n";
    let square =
        mesh_of(&Case::from_toml(&format!("mesh.file = 'cases/meshes/square-10.msh.gz'\n{noise}")).unwrap()).unwrap();
    let stretched = Mesh::new(moved(irregular_square(10, 7), |[x, y]| [x, 0.02 * y * (1.0 + y)])).unwrap();
    for (mesh, velocity) in
        [square, stretched].iter().flat_map(|mesh| ["[0, 0]", "[1, 1]", "[6, 0]"].map(|velocity| (mesh, velocity)))
    {
        let case = case(
            &[noise, PERIODIC].concat(),
            &[("scheme.order", "4"), ("scheme.weights", "linear"), ("initial.velocity", velocity)],
        );
        let residuals =
            finish(Simulation::start(&case, &cpu(Precision::F64), Beginning::Mesh(mesh.clone().into())).unwrap())
                .run_state
                .history
                .column("residual_density");
        assert!(residuals[50] < residuals[1], "{velocity}: from {:e} to {:e}", residuals[1], residuals[50]);
    }
}

#[test]
fn a_diverged_run_names_its_step_and_keeps_the_state_before_it() {
    let (case, raw) = (
        case(&[SMOOTH, PERIODIC].concat(), &[("time.cfl", "1.6"), ("scheme.guards", "false")]),
        irregular_square(10, 8),
    );
    for options in [Some(cpu(Precision::F32)), gpu(Precision::F32)].into_iter().flatten() {
        assert_eq!(run(&case.with(&[("time.cfl", "0.5")]).unwrap(), &raw, &options).run_state.steps, 100);
        let mut simulation = start(&case, &raw, &options);
        let error = simulation.run().unwrap_err();
        let message = error.to_string();
        assert!(error.kind() == ErrorKind::Diverged && simulation.steps() > 0);
        assert!(
            message.contains(&format!("in step {}", simulation.steps() + 1))
                && message.contains("is no longer positive at ("),
            "{message}"
        );
        let stopped_in_time =
            run(&case.with(&[("time.max_steps", &simulation.steps().to_string())]).unwrap(), &raw, &options);
        assert!(simulation.snapshot().unwrap().records == stopped_in_time.records);
    }
}

#[test]
fn a_collapsing_time_step_stops_the_run() {
    let run = |density: &str| {
        let inflow = format!("{{ type = 'inflow', density = 't < 0.01 ? 1 : {density}', pressure = 1 }}");
        let case =
            tube("density = 1, pressure = 1", 0.1).with(&[("boundary.left", &inflow), ("time.max_steps", "5000")]);
        Simulation::new(&case.unwrap(), &cpu(Precision::F64)).unwrap().run()
    };
    assert_eq!(run("0.1").unwrap(), Status::Finished);
    let error = run("1e-16").unwrap_err();
    assert!(error.kind() == ErrorKind::Diverged && error.to_string().contains("time step has collapsed"), "{error}");
}

#[test]
fn a_lost_device_is_an_error_and_not_a_panic() {
    let Some(options) = gpu(Precision::F32) else { return };
    let engine = options.engine().unwrap();
    let device = crate::backend::gpu::device::Device::new(engine.adapter.as_ref().unwrap()).unwrap();
    let (handle, mut simulation) = (
        device.device.clone(),
        start(&case(&[SMOOTH, PERIODIC].concat(), &[]), &irregular_square(4, 0), &cpu(Precision::F32)),
    );
    simulation.backend = crate::backend::gpu::build(
        device,
        simulation.problem.clone(),
        Precision::F32,
        Default::default(),
        options.trial.limits,
        options.trial.faults,
        None,
    )
    .unwrap();
    simulation.backend.load(&|_| crate::problem::Record::uniform([1.0, 0.0, 0.0, 2.5])).unwrap();
    simulation.step(5).unwrap();
    handle.destroy();
    let error = simulation.run().unwrap_err();
    assert!(error.kind() == ErrorKind::Other && error.to_string().contains("--resume"), "{error}");
}

#[test]
fn a_released_checkpoints_shock_memory_becomes_the_viscosity_that_it_gave() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-1/steady/checkpoint.cgks");
    let snapshot = crate::snapshot::checkpoint::read(path.as_ref()).unwrap();
    // This checkpoint's shock memory reaches only 0.18, which stands for no viscosity.
    let cells = &snapshot.records[..snapshot.mesh.cells.len()];
    assert!(cells.iter().all(|record| record.diagnostics().standing_viscosity == 0.0));
    let mut record = crate::problem::Record { auxiliary: [0.02, 0.9, 1.0, 2.0], ..cells[0] };
    crate::snapshot::checkpoint::upgrade_cell(&mut record);
    assert_eq!(record.auxiliary, [0.02, 0.02, 1.0, 2.0]);
}
