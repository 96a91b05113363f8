//! Grid sequencing: coarsening a mesh, and starting a steady run on the result.

use super::support::*;
use crate::mesh::Mesh;
use crate::mesh::grid::Cylinder;
use crate::{Case, Earlier, Options, Precision, Run, Simulation, Status};
use std::ops::ControlFlow;

#[test]
fn a_coarser_mesh_has_the_same_domain_and_about_a_third_of_the_cells() {
    let ring = Cylinder { radius: 1.0, outer: [3.0; 2], layers: 40, sectors: 200, growth: 1.02, full: true }.mesh();
    for mesh in [irregular_square(40, 1), ring].map(|raw| Mesh::new(raw).unwrap()) {
        let coarse = mesh.coarser().unwrap();
        assert!((0.15..0.4).contains(&(coarse.cells.len() as f64 / mesh.cells.len() as f64)), "{}", coarse.cells.len());
        assert!((coarse.total_area() / mesh.total_area() - 1.0).abs() < 1e-3);
    }
    let layers = moved(irregular_square(40, 1), |[x, y]| [x, 0.01 * y]);
    assert!(Mesh::new(layers).unwrap().coarser().is_none());
}

#[test]
fn a_coarse_start_gives_the_same_loads_sooner_and_survives_an_interruption() {
    let case = Case::from_toml(
        "mesh.cylinder = { radius = 1, outer = 2.8, cells = [100, 100] }\nfreestream.mach = 20\ntime.steady = true
        boundary = { cylinder.type = 'slip', inflow.type = 'inflow', outflow.type = 'outflow' }\noutput.pictures = []",
    )
    .unwrap();
    let solve = |options: &Options| {
        let mut simulation = Simulation::new(&case, options).unwrap();
        assert_eq!(simulation.run().unwrap(), Status::Converged);
        (simulation.steps(), simulation.wall("cylinder").unwrap().force()[0])
    };
    let mut options = cpu(Precision::F32);
    let alone = solve(&options);
    options.trial.grid_sequencing_cells = Some(10_000);
    let helped = solve(&options);
    assert!(helped.0 < alone.0 && (helped.1 / alone.1 - 1.0).abs() < 1e-3, "{helped:?}, {alone:?}");

    let folder = tempfile::tempdir().unwrap();
    let open = || Run::open(&case, &options, folder.path(), Earlier::Resume).unwrap();
    assert_eq!(open().complete(|_| ControlFlow::Break(())).unwrap(), Status::Interrupted);
    let mut run = open();
    assert_eq!(run.simulation().steps(), 0);
    run.complete(|_| ControlFlow::Continue(())).unwrap();
    assert_eq!((run.simulation().steps(), run.simulation().wall("cylinder").unwrap().force()[0]), helped);
}
