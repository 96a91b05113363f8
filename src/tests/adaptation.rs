//! Splitting cells, and carrying a flow from one mesh to another.

use super::support::*;
use crate::Precision;
use crate::adapt::transfer::carry;
use crate::mesh::Mesh;
use crate::mesh::grid::Cylinder;
use crate::mesh::split::Marks;
use crate::problem::Record;

#[test]
fn a_carried_flow_keeps_its_mass_momentum_and_energy() {
    for geometry in [("mesh.axisymmetric", "false"), AXISYMMETRIC] {
        let blast = case(&[EXPLOSION, &box_of("slip")].concat(), &[geometry, ("time.max_steps", "15")]);
        let flow = run(&blast, &irregular_square(14, 1), &cpu(Precision::F64));
        let total = |mesh: &Mesh, records: &[Record], k: usize| -> f64 {
            (0..mesh.cells.len()).map(|cell| mesh.volume(cell) * records[cell].average[k]).sum()
        };
        for cells in [5, 31] {
            let mesh = Mesh { axisymmetric: flow.mesh.axisymmetric, ..Mesh::new(irregular_square(cells, 2)).unwrap() };
            let records = carry(&flow, &mesh, 0..mesh.cells.len());
            assert!((0..4).all(|k| (total(&mesh, &records, k) - total(&flow.mesh, &flow.records, k)).abs() < 1e-11));
            assert!(records.iter().all(|record| flow.about.fluid.gas.primitive(record.average.into()).theta > 0.0));
        }
    }
}

#[test]
fn a_run_cannot_be_stopped_on_a_new_mesh_that_has_no_loads_yet() {
    let sides = "boundary = { cylinder.type = 'slip', inflow.type = 'inflow', outflow.type = 'outflow' }";
    let case = case(&format!("freestream.mach = 3\n{sides}\ntime.steady = true\nadapt.passes = 1"), &[]);
    let raw = Cylinder { radius: 1.0, outer: [3.0, 5.0], layers: 10, sectors: 12, growth: 1.0, full: false }.mesh();
    let mut simulation = start(&case, &raw, &cpu(Precision::F64));
    while simulation.run_state.passes.is_empty() && simulation.steps() < 1000 {
        simulation.advance(u64::MAX).unwrap();
    }
    assert!(simulation.steps() > simulation.run_state.passes[0].steps);
}

#[test]
fn a_split_mesh_keeps_its_area_its_angles_and_its_periodic_sides() {
    let walls = "mesh.periodic = [['left', 'right']]\nboundary.top.type = 'slip'\nboundary.bottom.type = 'slip'";
    let simulation = start(&case(&[SMOOTH, walls].concat(), &[]), &irregular_square(6, 3), &cpu(Precision::F64));
    let mut mesh = (*simulation.problem.mesh).clone();
    let slenderness = |mesh: &Mesh| {
        (0..mesh.cells.len()).map(|cell| mesh.longest_side(cell).1.powi(2) / mesh.area(cell)).fold(0.0, f64::max)
    };
    let at_first = slenderness(&mesh);
    for _ in 0..6 {
        let layers = vec![false; mesh.cells.len()];
        let mut marks = Marks::new(&mesh, &layers, false);
        (0..layers.len()).step_by(17).for_each(|cell| marks.add(cell));
        let (promised, finer) = (marks.cells(), marks.split(&vec![0.0; mesh.edges.len()]).unwrap());
        assert!(finer.cells.len() == promised && promised > mesh.cells.len() && finer.patches == mesh.patches);
        assert!((finer.total_area() - 1.0).abs() < 1e-12 && slenderness(&finer) < 2.0 * at_first);
        mesh = finer;
    }
    assert!(mesh.periodic_pairs().len() == 1 && mesh.periodic_pairs()[0][0].len() > 6);
}

#[test]
fn split_layers_follow_a_curve_whose_sag_is_many_times_their_height() {
    let ring = Cylinder { radius: 1.0, outer: [3.0; 2], layers: 36, sectors: 40, growth: 1.3, full: true };
    let mesh = Mesh::new(ring.mesh()).unwrap();
    let wall = |mesh: &Mesh| mesh.edges_of(mesh.patches.iter().position(|name| name == "cylinder").unwrap());
    let (edges, height) = (wall(&mesh), mesh.height_at(wall(&mesh)[0]));
    let layers = mesh.layers(edges.iter().copied());
    let mut outside = Marks::new(&mesh, &layers, false);
    (0..layers.len()).for_each(|cell| outside.add(cell));
    assert!(outside.cells() > layers.len() && wall(&outside.split(&mesh.sagittas(&edges)).unwrap()).len() == 40);
    let finer = Marks::new(&mesh, &layers, true).split(&mesh.sagittas(&edges)).unwrap();
    assert!(height < 1e-4 && wall(&finer).len() == 80);
    for edge in wall(&finer) {
        let [x, y] = finer.edge_ends(edge)[0];
        assert!((x.hypot(y) - 1.0).abs() < 1e-5 && (finer.height_at(edge) / height - 0.5).abs() < 0.02);
    }
}
