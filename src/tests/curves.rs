//! The curves of walls, from nodes, files and outlines, and the splitting of quadrilaterals.

use super::support::*;
use crate::Precision;
use crate::memory::Budget;
use crate::mesh::grid::Cylinder;
use crate::mesh::{Mesh, Point, add, distance, middle, outward, quadrilateral, read, scaled};
use std::collections::BTreeSet;

/// The middle of each edge's curve, with every boundary taken as a wall.
fn middles(mesh: &Mesh) -> Vec<Point> {
    let sagittas = mesh.sagittas(&(0..mesh.edges.len()).collect::<Vec<_>>());
    let bulge = |(edge, sagitta): (usize, f64)| {
        let ends @ [a, b] = mesh.edge_ends(edge);
        add(middle(ends), scaled(outward(ends), sagitta * distance(a, b)))
    };
    sagittas.into_iter().enumerate().map(bulge).collect()
}

fn outline(sides: &str) -> Mesh {
    let text = format!("mesh.outline = {{ size = 0.1, side = [{sides}] }}\nfreestream.mach = 0\ntime.end = 1");
    mesh_of(&crate::Case::from_toml(&text).unwrap()).unwrap()
}

fn without_bows(mut mesh: Mesh) -> Mesh {
    mesh.edges.iter_mut().for_each(|edge| edge.sagitta = None);
    mesh
}

#[test]
fn a_spline_through_uneven_nodes_finds_the_curve_to_fourth_order() {
    let miss = |sectors: usize| {
        let ring = Cylinder { radius: 1.0, outer: [2.0; 2], layers: 1, sectors, growth: 1.0, full: true }.mesh();
        let uneven = |[x, y]: Point| {
            let (sin, cos) = (y.atan2(x) + 0.3 * y.atan2(x).sin()).sin_cos();
            scaled([cos, 0.6 * sin], x.hypot(y))
        };
        let radii = middles(&Mesh::new(moved(ring, uneven)).unwrap()).into_iter().map(|[x, y]| x.hypot(y / 0.6));
        radii.map(|radius| (radius - radius.round()).abs()).fold(0.0, f64::max)
    };
    // The polygon itself misses by 3e-3.
    assert!(miss(80) < 3e-5 && miss(80) > 13.0 * miss(160), "{} {}", miss(80), miss(160));
}

#[test]
fn corners_and_straight_runs_are_kept_beside_an_arc() {
    // The outline has a ramp of 3°, a chamfer of one edge, and an arc that meets a line at a tangent.
    let mesh = outline(
        "{ name = 'a', points = [[0, 1], [2, 1], [2, 0.2], [1.95, 0.2], [1.9, 0.19], [1, 0.05], [0, 0], [0, -1]] },
         { name = 'b', arc = { radius = 1, angles = [90, 270] } }",
    );
    for (mesh, bound) in [(mesh.clone(), 1e-6), (without_bows(mesh), 1e-5)] {
        for (edge, at) in middles(&mesh).into_iter().enumerate() {
            let straight = middle(mesh.edge_ends(edge));
            let miss = if straight[0] < -1e-9 { at[0].hypot(at[1]) - 1.0 } else { distance(at, straight) };
            assert!(miss.abs() < bound, "{miss} at {at:?}");
        }
    }
}

#[test]
fn a_second_order_file_gives_its_middle_nodes_whichever_way_its_lines_run() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("curved.msh");
    let text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0.5 -0.05 0\n5 0.52 0.52 0\n\
        6 0.03 0.5 0\n$EndNodes\n$Elements\n4\n1 8 2 1 1 1 2 4\n2 8 2 1 1 3 2 5\n3 8 2 1 1 3 1 6\n4 9 2 2 2 1 2 3 4 5 6\n$EndElements\n";
    std::fs::write(&path, text).unwrap();
    let found = middles(&read::load(&path, 2.0, &Budget::new(1)).unwrap());
    for wanted in [[1.0, -0.1], [1.04, 1.04], [0.06, 1.0]] {
        assert!(found.iter().any(|&at| distance(at, wanted) < 1e-12), "{found:?}");
    }
}

#[test]
fn a_ring_of_quadrilaterals_is_split_the_same_on_both_sides_however_it_is_numbered() {
    let (layers, sectors) = (3, 12);
    let nodes = Cylinder { radius: 1.0, outer: [2.0; 2], layers, sectors, growth: 1.0, full: true }.mesh().nodes;
    let corners = |index: usize| {
        let (layer, sector) = ((7 * index) % 36 % layers, (7 * index) % 36 / layers);
        let mut corners =
            [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| ((sector + j) % sectors * (layers + 1) + layer + i) as u32);
        corners.rotate_left(index % 4);
        corners
    };
    let triangles = quadrilateral::split(&nodes, &(0..36).map(corners).collect::<Vec<_>>());
    let centroids = |sign: f64| -> BTreeSet<[i64; 2]> {
        let centroids = triangles.iter().map(|cell| crate::mesh::centroid(cell.map(|node| nodes[node as usize])));
        centroids.map(|[x, y]| [x, sign * y].map(|part| (1e6 * part).round() as i64)).collect()
    };
    assert!(triangles.len() == 72 && centroids(1.0) == centroids(-1.0));
}

#[test]
fn a_curved_vessel_keeps_its_mass_and_energy_through_an_explosion() {
    let ring = Cylinder { radius: 0.15, outer: [1.0, 0.8], layers: 8, sectors: 24, growth: 1.0, full: true }.mesh();
    for (kind, viscosity) in [("slip", "0"), ("wall", "0.01")] {
        let settings =
            [("boundary.cylinder.type", kind), ("boundary.farfield.type", kind), ("gas.viscosity", viscosity)];
        let history = run(&case(EXPLOSION, &settings), &ring, &cpu(Precision::F64)).run_state.history;
        for total in ["mass", "energy"].map(|name| history.column(name)) {
            assert!((total[1] / total[0] - 1.0).abs() < 1e-13, "{kind}: {total:?}");
        }
    }
}
