//! The GPU against the CPU after 100 steps, for each boundary type, order and variant.

use super::support::*;
use crate::Case;
use crate::Precision;
use crate::Simulation;
use crate::backend::gpu::codegen::shader::source;
use crate::backend::gpu::device::rows::Storage;
use crate::mesh::grid::Cylinder;
use crate::mesh::{Mesh, RawMesh};
use crate::simulation::Beginning;

const OPEN_SIDES: &str = r#"
boundary.left = { type = "inflow", density = "1 + 0.1*sin(2*pi*y - 3*t)", velocity = ["0.4", "0.05*y"], pressure = "1 + 0.1*tanh(t)" }
boundary.right = { type = "outflow", pressure = "1 - 0.02*t^2" }
boundary.top = { type = "farfield", density = 1, velocity = [0.3, -0.05], pressure = 1 }
boundary.bottom.type = "slip"
"#;

const STEADY_OPEN_SIDES: &str = r#"
boundary.left = { type = "inflow", density = "1 + 0.1*sin(2*pi*y)", velocity = ["0.4", "0.05*y"], pressure = 1 }
boundary.right = { type = "outflow", pressure = 0.98 }
boundary.top = { type = "farfield", density = 1, velocity = [0.3, -0.05], pressure = 1 }
boundary.bottom.type = "slip"
"#;

const WALLS: &str = r#"
boundary.left.type = "wall"
boundary.right = { type = "wall", velocity = [0, 0.1] }
boundary.top = { type = "wall", temperature = "1.1 + 0.1*x", velocity = [0.3, 0] }
boundary.bottom = { type = "wall", temperature = 0.5 }
"#;

const INLETS: &str = r#"
boundary.left = { type = "inlet", total_pressure = "1.1 + 0.05*y", total_temperature = 1, angle = 10 }
boundary.right = { type = "outflow", pressure = "1 + 0.3*y" }
boundary.top = { type = "inlet", mass_flow = 0.1, total_temperature = "1 + 0.1*x" }
boundary.bottom = { type = "inlet", velocity = [0.3, "0.1*x - 0.02"], temperature = 1 }
"#;

const HEATED_WALLS: &str = r#"
boundary.left = { type = "wall", heat_flux = "-0.01*y" }
boundary.right = { type = "wall", emissivity = 0.8, velocity = [0, 0.1] }
boundary.top = { type = "wall", emissivity = "x", heat_flux = -0.01 }
boundary.bottom = { type = "wall", temperature = 50 }
gas = { gas_constant = 0.02, viscosity = 0.01 }
"#;

fn agree(case: &Case, raw: &RawMesh, shocks: bool) {
    for (precision, options) in PRECISIONS.into_iter().filter_map(|precision| Some((precision, gpu(precision)?))) {
        let (host, device) = (run(case, raw, &cpu(precision)), run(case, raw, &options));
        assert_eq!((host.run_state.steps, device.run_state.steps), (100, 100));
        let [largest, mean] = difference(&host, &device);
        let (found, bound) =
            if shocks { (mean, 1e-4) } else { (largest, if precision == Precision::F64 { 1e-10 } else { 1e-4 }) };
        assert!(found <= bound, "{precision}: {found:e} is over {bound:e}");
        assert!((host.run_state.time - device.run_state.time).abs() <= 10.0 * bound * host.run_state.time);
        let loads = host
            .records
            .iter()
            .zip(&device.records)
            .skip(host.mesh.cells.len())
            .flat_map(|(a, b)| a.auxiliary.into_iter().zip(b.auxiliary));
        assert!(
            shocks || loads.into_iter().all(|(a, b)| (a - b).abs() <= 10.0 * bound * (1.0 + a.abs())),
            "the fluxes through the boundary differ"
        );
    }
}

macro_rules! agreement {
    ($($name:ident: $flow:expr, $sides:expr, $overrides:expr;)*) => {$(
        #[test]
        fn $name() {
            agree(&case(&[$flow, &*$sides].concat(), &$overrides), &irregular_square(12, 1), $flow == EXPLOSION);
        }
    )*};
}

agreement! {
    periodic_sides: SMOOTH, PERIODIC, [];
    open_and_slip_sides_that_change_in_time: SMOOTH, OPEN_SIDES, [];
    flow_that_is_smooth_in_places: SMOOTH, PERIODIC,
        [("initial.density", "1 + 0.01*sin(pi*x)^8"), ("initial.velocity", "[0.3, 0.1]"), ("initial.pressure", "1")];
    first_order: SMOOTH, OPEN_SIDES, [("scheme.order", "1")];
    second_order: SMOOTH, OPEN_SIDES, [("scheme.order", "2"), ("boundary.right", "{ type = 'outflow' }")];
    fourth_order: SMOOTH, OPEN_SIDES, [("scheme.order", "4")];
    the_papers_variant: SMOOTH, OPEN_SIDES, [("scheme.variant", "paper"), ("scheme.beta_limiter", "true")];
    conservative_variables: SMOOTH, PERIODIC, [("scheme.variables", "conservative")];
    linear_weights_with_no_positivity_limiters: SMOOTH, PERIODIC, [("scheme.weights", "linear"), ("scheme.guards", "false")];
    every_wall_with_constant_viscosity: SMOOTH, WALLS, [("gas.viscosity", "0.01")];
    the_power_law_in_the_papers_variant: SMOOTH, WALLS,
        [("gas.viscosity", "{ law = 'power', reference = 0.005, temperature = 1, exponent = 0.76 }"), ("scheme.variant", "paper"), ("gas.prandtl", "1.3")];
    local_steps_from_a_first_order_start_with_sutherlands_law: SMOOTH, WALLS,
        [("gas.viscosity", "{ law = 'sutherland', reference = 0.1, temperature = 1, constant = 0.4 }"), ("time.steady", "true"), ("time.first_order_steps", "30"),
        ("time.method", "explicit")];
    implicit_iterations_between_walls: SMOOTH, WALLS, [("gas.viscosity", "0.01"), ("time.steady", "true")];
    implicit_iterations_between_open_sides_at_fourth_order: SMOOTH, STEADY_OPEN_SIDES, [("scheme.order", "4"), ("time.steady", "true")];
    inlets_and_backflow: SMOOTH, INLETS, [("gas.viscosity", "0.002"), ("boundary.top.mass_flow", "0.1 + 0.1*t")];
    implicit_iterations_between_inlets: SMOOTH, INLETS, [("gas.viscosity", "0.01"), ("time.steady", "true")];
    implicit_iterations_between_heated_walls: SMOOTH, HEATED_WALLS, [("time.steady", "true")];
    round_an_axis: SMOOTH, OPEN_SIDES, [AXISYMMETRIC];
    round_an_axis_with_walls_at_fourth_order: SMOOTH, WALLS,
        [AXISYMMETRIC, ("boundary.bottom", "{ type = 'axis' }"), ("gas.viscosity", "0.01"), ("scheme.order", "4")];
    implicit_iterations_round_an_axis: SMOOTH, INLETS,
        [AXISYMMETRIC, ("boundary.bottom", "{ type = 'axis' }"), ("gas.viscosity", "0.01"), ("time.steady", "true")];
    shocks_round_an_axis: EXPLOSION, box_of("slip"), [AXISYMMETRIC];
    shocks: EXPLOSION, box_of("slip"), [];
    shocks_at_fourth_order: EXPLOSION, box_of("outflow"), [("scheme.order", "4")];
    shocks_in_the_papers_variant: EXPLOSION, box_of("slip"), [("scheme.variant", "paper")];
}

/// The ellipse is round, so its circulation is held, and the far field takes what lift is left.
#[test]
fn curved_walls_in_a_stream_with_circulation() {
    let grid = Cylinder { radius: 1.0, outer: [6.0; 2], layers: 10, sectors: 24, growth: 1.2, full: true }.mesh();
    let raw = moved(grid, |[x, y]| [x, 0.7 * y + 0.02 * x * x]);
    let stream = "freestream = { mach = 0.3, angle = 10 }\nboundary.farfield.type = 'farfield'\ntime = { steady = true, max_steps = 100 }";
    // Round a slip wall this coarse, the implicit start magnifies rounding a millionfold.
    let explicit = [("boundary.cylinder.type", "slip"), ("time.method", "explicit"), ("time.first_order_steps", "0")];
    agree(&case(stream, &explicit), &raw, false);
    agree(&case(stream, &[("boundary.cylinder.type", "wall"), ("freestream.reynolds", "10")]), &raw, false);
}

/// The gas starts slow, and spreads over a sphere's thin layers, so their faces are curved, upwinded and mixed.
#[test]
fn curved_layers_with_nose_mixing() {
    let Some(options) = gpu(Precision::F64) else { return };
    let raw = Cylinder { radius: 1.0, outer: [1.5; 2], layers: 16, sectors: 10, growth: 1.3, full: false }.upper_half();
    let tables = "mesh.axisymmetric = true
        freestream = { mach = 1.2, reynolds = 1e4 }
        initial = { density = 1, pressure = 1, velocity = ['0.3*y^2*(1 + sin(9*y))', '0.4*y'] }
        boundary = { cylinder.type = 'wall', inflow.type = 'inflow', outflow.type = 'outflow', axis.type = 'axis' }
        time = { steady = true, method = 'explicit', first_order_steps = 0, max_steps = 30 }";
    let [host, device] = [cpu(Precision::F64), options].map(|options| start(&case(tables, &[]), &raw, &options));
    let slots = 0..3 * raw.triangles.len() as u32;
    let inner = slots.filter(|&slot| host.problem.mesh.edge_at(host.problem.mesh.link(slot)).is_none());
    let layers = inner.map(|slot| host.problem.stencils().face_layer(slot));
    assert!(layers.filter(|layer| layer.curvature.abs() > 0.1 && layer.windward > 0.5).count() > 100);
    let gap = difference(&finish(host), &finish(device));
    assert!(gap[0] < 1e-10, "{gap:?}");
}

/// The density follows from a table in time and one along a path, so the shaders need both.
#[test]
fn values_from_tables() {
    let folder = tempfile::tempdir().unwrap();
    let [pulse, path] = ["pulse.csv", "path.csv"].map(|name| folder.path().join(name));
    std::fs::write(&pulse, "t,pressure\n0,1\n0.2,1.1\n0.3,0.95\n0.5,1.05\n9,1\n").unwrap();
    std::fs::write(&path, "x,y,temperature\n0.1,0,1\n0,0.4,1.2\n-0.1,1,0.9\n").unwrap();
    let left =
        format!("{{ type = 'inflow', velocity = [0.4, 0], pressure.file = {pulse:?}, temperature.file = {path:?} }}");
    agree(&case(&[SMOOTH, OPEN_SIDES].concat(), &[("boundary.left", &left)]), &irregular_square(12, 1), false);
}

/// The shaders hold no table's rows, so a long table compiles as quickly as a short one.
/// The long table's last two times are equal in f32.
#[test]
fn a_long_table_in_time_has_the_same_shaders_as_a_short_one() {
    let (folder, raw) = (tempfile::tempdir().unwrap(), irregular_square(12, 1));
    let [short, long] = [10, 50_000].map(|count| {
        let path = folder.path().join(format!("{count}.csv"));
        let row = |time: f64| format!("{time},{}\n", 1.0 + 0.1 * (40.0 * time).sin());
        let rows: String = (0..=count).map(|k| row(0.5 * f64::from(k) / f64::from(count))).collect();
        std::fs::write(&path, format!("t,pressure\n{rows}0.5000000001,1.05\n")).unwrap();
        case(&[SMOOTH, OPEN_SIDES].concat(), &[("boundary.right.pressure", &format!("{{ file = {path:?} }}"))])
    });
    let shaders =
        |case: &Case| source(&start(case, &raw, &cpu(Precision::F32)).problem, Precision::F32, Storage::Buffers).text;
    assert!(shaders(&short) == shaders(&long));
    agree(&long, &raw, false);

    let Some(mut options) = gpu(Precision::F32) else { return };
    options.trial.limits.binding_bytes = Some(1 << 20);
    let on_device = |case| Simulation::start(case, &options, Beginning::Mesh(Mesh::new(raw.clone())?.into())).map(drop);
    on_device(&short).unwrap();
    assert!(on_device(&long).unwrap_err().to_string().contains("tables in time have 50003 rows"));
}

/// A cell stores one polynomial with linear weights, and three with nonlinear ones. The positivity limiter may flatten
/// either kind, or in a steady run scale it down.
#[test]
fn the_positivity_limiters_act_in_the_same_places() {
    let parting =
        "initial = { density = 1, pressure = 0.01, velocity = ['x < 0.5 ? -3 : 3', 0] }\ntime.max_steps = 10\n";
    let Some(options) = gpu(Precision::F64) else { return };
    let steady = [("time.steady", "true"), ("time.method", "explicit"), ("time.first_order_steps", "0")];
    let round_an_axis = [&steady[..], &[AXISYMMETRIC, ("boundary.bottom", "{ type = 'axis' }")]].concat();
    for (weights, more) in [("linear", &[][..]), ("nonlinear", &[]), ("linear", &steady), ("nonlinear", &round_an_axis)]
    {
        let case = case(&[parting, &box_of("outflow")].concat(), &[&[("scheme.weights", weights)], more].concat());
        let [host, device] =
            [&cpu(Precision::F64), &options].map(|options| run(&case, &irregular_square(12, 1), options));
        assert!(host.run_state.flattened > 0 && host.run_state.limited > 0, "{weights}");
        assert_eq!(
            (host.run_state.flattened, host.run_state.limited),
            (device.run_state.flattened, device.run_state.limited)
        );
        assert!(difference(&host, &device)[0] < 1e-10, "{weights}: {:?}", difference(&host, &device));
    }
}

/// A Mach 8 cylinder on each backend. The device takes the software adapter's own path through textures.
fn bow_shocks(time: &str) -> Option<[Simulation; 2]> {
    let sides = "boundary = { cylinder.type = 'slip', inflow.type = 'inflow', outflow.type = 'outflow' }";
    let case = case(&format!("freestream.mach = 8\n{sides}\n{time}"), &[]);
    let raw = Cylinder { radius: 1.0, outer: [2.0, 3.5], layers: 12, sectors: 16, growth: 1.0, full: false }.mesh();
    let mut options = gpu(Precision::F32)?;
    options.trial.as_hardware = false;
    Some([cpu(Precision::F32), options].map(|options| start(&case, &raw, &options)))
}

/// The impulsive start magnifies rounding 1e13 times, so both backends go on from the CPU's standing shock.
#[test]
fn a_bow_shock_that_has_come_to_stand() {
    let Some([mut host, mut device]) = bow_shocks("time.max_steps = 1100") else { return };
    host.step(1000).unwrap();
    let mut records = std::collections::HashMap::new();
    host.backend.read(true, &mut |id, record| records.extend([(id, *record)])).unwrap();
    device.backend.load(&|id| records[&id]).unwrap();
    device.run_state = host.run_state.clone();
    let [host, device] = [host, device].map(finish);
    let field = |snapshot: &crate::snapshot::Snapshot| {
        snapshot.records[..snapshot.mesh.cells.len()]
            .iter()
            .map(|record| record.diagnostics().standing_viscosity)
            .fold(0.0, f64::max)
    };
    assert!(field(&host) > 0.1 && (field(&device) / field(&host) - 1.0).abs() < 1e-3);
    assert!(difference(&host, &device)[1] < 1e-4, "{:?}", difference(&host, &device));
}

#[test]
fn an_implicit_run_with_a_bow_shock() {
    let Some([host, device]) = bow_shocks("time.steady = true").map(|both| both.map(finish)) else { return };
    assert!([&host, &device].iter().all(|found| found.run_state.status == crate::Status::Converged));
    assert!(difference(&host, &device)[1] < 1e-4, "{:?}", difference(&host, &device));
}

/// The smaller mesh has one multigrid level, and sweeps its lines in one workgroup.
/// The larger mesh has two levels, of which the first has two regions.
#[test]
fn the_multigrid_on_one_level_and_on_several() {
    let Some(options) = gpu(Precision::F64) else { return };
    let steady =
        [("gas.viscosity", "0.01"), ("time.steady", "true"), ("time.first_order_steps", "2"), ("time.max_steps", "5")];
    let round_an_axis = [AXISYMMETRIC, ("boundary.bottom", "{ type = 'axis' }")];
    for (squares, sides, more, dispatches) in [(24, INLETS, &round_an_axis[..], 17..18), (140, WALLS, &[], 40..110)] {
        let (case, raw) = (case(&[SMOOTH, sides].concat(), &[&steady, more].concat()), irregular_square(squares, 1));
        let simulation = start(&case, &raw, &options);
        assert!(dispatches.contains(&simulation.backend.dispatches()), "{}", simulation.backend.dispatches());
        let gap = difference(&run(&case, &raw, &cpu(Precision::F64)), &finish(simulation));
        assert!(gap[0] < 1e-10, "{squares}: {gap:?}");
    }
}

/// Each edge of the top is a patch of its own, and some change in time, so those need their numbers on the device.
#[test]
fn forty_patches_keep_their_own_values() {
    let (mut raw, mut sides) = (irregular_square(40, 1), OPEN_SIDES.replace("boundary.top", "# "));
    let top = raw.groups.iter().position(|name| name == "top").unwrap();
    for (k, line) in raw.lines.iter_mut().filter(|line| line.group == Some(top as u32)).enumerate() {
        let name = if k == 0 { "top".to_owned() } else { format!("top{k}") };
        let rise = if k % 16 == 5 { format!("{k}*t") } else { k.to_string() };
        sides += &format!("boundary.{name} = {{ type = 'farfield', density = 1, pressure = '1 + 0.002*{rise}' }}\n");
        if k > 0 {
            line.group = Some(raw.groups.len() as u32);
            raw.groups.push(name);
        }
    }
    agree(&case(&[SMOOTH, &sides].concat(), &[]), &raw, false);
}

#[test]
fn the_residual_is_the_rate_of_the_next_step_and_leaves_the_state_alone() {
    let (case, raw) = (case(&[SMOOTH, OPEN_SIDES].concat(), &[]), irregular_square(12, 1));
    for options in [Some(cpu(Precision::F64)), gpu(Precision::F64)].into_iter().flatten() {
        let mut simulation = start(&case, &raw, &options);
        let averages = |simulation: &mut Simulation| {
            let mut all = std::collections::BTreeMap::new();
            simulation.backend.read(false, &mut |id, record| all.extend([(id, record.average)])).unwrap();
            all.into_values().take(raw.triangles.len()).collect::<Vec<_>>()
        };
        let (before, mut residuals) = (averages(&mut simulation), vec![[f64::NAN; 4]; raw.triangles.len()]);
        simulation.backend.residuals(0.0, false, &mut |cell, residual| residuals[cell] = residual).unwrap();
        assert!(averages(&mut simulation) == before);
        let dt = simulation.backend.advance(&crate::backend::Request::steps_from(0.0, 1, false)).unwrap().dt;
        let changes = averages(&mut simulation).concat().into_iter().zip(before.concat()).map(|(new, old)| new - old);
        assert!(changes.zip(residuals.concat()).all(|(change, residual)| (change - dt * residual).abs() < 1e-14));
        assert!(residuals.concat().iter().any(|&residual| residual < -0.1));
    }
}
