//! The precomputed maps and the traces, against polynomials that they must reproduce.

use super::support::*;
use crate::mesh::blocks::second_neighbours;
use crate::mesh::grid::Cylinder;
use crate::mesh::{Mesh, Point, gauss_points, outward, quadrature};
use crate::scheme::Settings;
use crate::scheme::frame::{Normal, Trace};
use crate::scheme::number::real::Vec4;
use crate::scheme::reconstruction::fit::apply_to_outer_stencil;
use crate::scheme::reconstruction::stencil::new_stencil;
use crate::stencil::Stencils;
use crate::stencil::wall::WallFrame;

/// A state's value and its x and y derivatives.
type Field<'a> = &'a dyn Fn(Point) -> [Vec4<f64>; 3];

fn polynomial(degree: i32, seed: u64) -> impl Fn(Point) -> [Vec4<f64>; 3] {
    move |[x, y]| {
        let (mut random, mut sums) = (random(seed), [Vec4(3.0, 0.0, 0.0, 9.0), Vec4::default(), Vec4::default()]);
        for (i, j) in (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| (i, j))) {
            let c = Vec4(random(), random(), random(), random()) * 0.2;
            let derivative = |base: f64, power: i32| f64::from(power) * base.powi((power - 1).max(0));
            sums = [
                sums[0] + c * (x.powi(i) * y.powi(j)),
                sums[1] + c * (derivative(x, i) * y.powi(j)),
                sums[2] + c * (x.powi(i) * derivative(y, j)),
            ];
        }
        sums
    }
}

fn settings(overrides: &[(&str, &str)]) -> Settings {
    case(SMOOTH, &[&[("scheme.weights", "linear")], overrides].concat()).spec.settings
}

fn traces(
    stencils: &Stencils,
    settings: &Settings,
    cell: usize,
    mean: &dyn Fn(usize) -> [Vec4<f64>; 3],
) -> [[Trace<f64>; 2]; 3] {
    let [own, a, b, c] = [cell]
        .into_iter()
        .chain(stencils.mesh.links[cell].map(|link| link as usize / 3))
        .map(mean)
        .collect::<Vec<_>>()
        .try_into()
        .unwrap();
    let near = new_stencil(&settings.gas, own[0], [a[0], b[0], c[0]]);
    let (shape, fit, mut all) = (stencils.shape(cell), stencils.fit(cell), [[Trace::constant(own[0]); 2]; 3]);
    let quadratic = near.fit_quadratic(&fit.quadratic, |member| [1, 2].map(|row| [own, a, b, c][member][row]));
    if settings.order == 4 {
        let ring = second_neighbours(stencils.mesh, cell).map(|other| mean(other as usize));
        let step = stencils.cubic_fit(cell);
        let cubic = near.raise_to_cubic(
            settings,
            &quadratic,
            &step,
            apply_to_outer_stencil(&step.highest, own[0], |member| ring[member]),
        );
        near.reconstruct(settings, (&shape, None), &fit, &cubic, false, &mut all);
    } else {
        near.reconstruct(settings, (&shape, None), &fit, &quadratic, false, &mut all);
    }
    all
}

fn inner_cells(mesh: &Mesh) -> impl Iterator<Item = usize> {
    (0..mesh.cells.len()).filter(|&cell| {
        second_neighbours(mesh, cell).iter().all(|&other| other as usize != cell && (other as usize) < mesh.cells.len())
    })
}

/// The largest error at any Gauss point of a value, or of a derivative times the cell's size.
fn largest_error(mesh: &Mesh, settings: &Settings, field: Field) -> f64 {
    let stencils = Stencils { mesh, walls: &WallFrame::default(), pivots: &Default::default(), unit: 1.0 };
    let mean = |cell: usize| {
        [0, 1, 2].map(|k| {
            quadrature(mesh.corners(cell))
                .iter()
                .fold(Vec4::default(), |sum, &(at, weight)| sum + field(at)[k] * weight)
        })
    };
    let mut errors = Vec::new();
    for cell in inner_cells(mesh) {
        for (slot, pair) in (3 * cell as u32..).zip(traces(&stencils, settings, cell, &mean)) {
            let [x, y] = outward(mesh.side(slot));
            for (at, found) in gauss_points(mesh.side(slot)).into_iter().zip(pair) {
                let ([w, dx, dy], normal, size) = (field(at), Normal { x, y }, mesh.size(cell));
                errors.push(found.value - normal.to_face(w));
                errors.push((found.d_normal - normal.to_face(dx * x + dy * y)) * size);
                errors.push((found.d_tangent - normal.to_face(dy * x - dx * y)) * size);
            }
        }
    }
    assert!(errors.len() > 1000);
    errors.into_iter().flat_map(Vec4::to_array).map(f64::abs).max_by(f64::total_cmp).unwrap()
}

#[test]
fn quadratics_are_exact_with_linear_weights_on_random_meshes() {
    for seed in 0..8 {
        // Every other mesh is compressed to an aspect ratio of 5000, and then rotated.
        let flattening = if seed % 2 == 0 { 1.0 } else { 2e-4 };
        let mesh = Mesh::new(moved(irregular_square(8, seed), |[x, y]| {
            [0.8 * x - 0.6 * y * flattening, 0.6 * x + 0.8 * y * flattening]
        }))
        .unwrap();
        for overrides in [&[][..], &[("scheme.variables", "conservative")], &[("scheme.variant", "paper")]] {
            let error = largest_error(&mesh, &settings(overrides), &polynomial(2, seed));
            assert!(error < 1e-11, "seed {seed}, {overrides:?}: {error:e}");
        }
    }
}

#[test]
fn cubics_are_exact_at_fourth_order_and_not_at_third() {
    for seed in 0..4 {
        let mesh = Mesh::new(irregular_square(8, seed)).unwrap();
        let [third, fourth] =
            ["3", "4"].map(|order| largest_error(&mesh, &settings(&[("scheme.order", order)]), &polynomial(3, seed)));
        assert!(fourth < 1e-12 && third > 1e-5, "seed {seed}: {third:e}, {fourth:e}");
    }
}

#[test]
fn a_layer_thinner_than_the_sag_of_its_wall_is_reconstructed_exactly() {
    // The layers on this ellipse are 1e-5 thick in true wall distance, and the wall's sagitta over a cell is 1e-3.
    let mut raw = Cylinder { radius: 1.0, outer: [2.0; 2], layers: 6, sectors: 96, growth: 1.0, full: true }.mesh();
    let heights: Vec<f64> = raw.nodes.iter().map(|node| (node[0].hypot(node[1]) - 1.0) * 6e-5).collect();
    for (node, height) in raw.nodes.iter_mut().zip(&heights) {
        let (sin, cos) = node[1].atan2(node[0]).sin_cos();
        let length = cos.hypot(1.5 * sin);
        *node = [1.5 * cos + height * cos / length, sin + height * 1.5 * sin / length];
    }
    let mesh = Mesh::new(raw.clone()).unwrap();
    let level = |node: u32| heights[raw.nodes.iter().position(|&at| at == mesh.nodes[node as usize]).unwrap()] / 6e-5;
    // The density rises by 1 across the layers, linearly within each triangle.
    let mean = |cell: usize| {
        let ([a, b, c], [p, q, r]) = (mesh.cells[cell].map(level), mesh.corners(cell));
        let slope = |k: usize| (a * (q[k] - r[k]) + b * (r[k] - p[k]) + c * (p[k] - q[k])) / (2.0 * mesh.area(cell));
        [Vec4(1.0 + (a + b + c) / 3.0, 0.0, 0.0, 9.0), Vec4(slope(1), 0.0, 0.0, 0.0), Vec4(-slope(0), 0.0, 0.0, 0.0)]
    };
    let error = |walls: &WallFrame| {
        let stencils = Stencils { mesh: &mesh, walls, pivots: &Default::default(), unit: 1.0 };
        let misses = inner_cells(&mesh).flat_map(|cell| {
            (3 * cell as u32..).zip(traces(&stencils, &settings(&[("scheme.guards", "false")]), cell, &mean))
        });
        let miss = |(slot, [first, second]): (u32, [Trace<f64>; 2])| {
            (first.value.0 + second.value.0 - 2.0 - mesh.side_nodes(slot).map(level).iter().sum::<f64>()).abs()
        };
        misses.map(miss).fold(0.0, f64::max)
    };
    let wall = mesh.edges_of(mesh.patches.iter().position(|name| name == "cylinder").unwrap());
    let (mapped, plain) = (error(&WallFrame::new(&mesh, &wall, None)), error(&WallFrame::default()));
    assert!(mapped < 1e-4 && plain > 1e-2, "{mapped:e} with wall coordinates, {plain:e} without");
}

#[test]
fn line_samples_of_a_quadratic_flow_are_exact() {
    let flow = "initial = { density = '2 + x*y - 0.7*x^2 + 0.4*y^2', pressure = 1 }\ntime.end = 1\n";
    let mut simulation =
        start(&case(&[flow, &box_of("slip")].concat(), &[]), &irregular_square(12, 3), &cpu(crate::Precision::F64));
    let line = simulation.snapshot().unwrap().line([[0.3, 0.0], [0.6, 1.0]], 101);
    let [x, y, density] = ["x", "y", "density"].map(|name| line.column(name));
    assert_eq!(density.len(), 101);
    for ((x, y), found) in x.into_iter().zip(y).zip(density) {
        // The slopes start from points pulled in by 1e-5. Slopes alone would miss by 1e-3.
        assert!((found - (2.0 + x * y - 0.7 * x * x + 0.4 * y * y)).abs() < 1e-6, "{found} at {x}, {y}");
    }
}

#[test]
fn the_weights_fade_to_linear_without_a_jump() {
    let mesh = Mesh::new(irregular_square(8, 2)).unwrap();
    let stencils = Stencils { mesh: &mesh, walls: &WallFrame::default(), pivots: &Default::default(), unit: 1.0 };
    let (linear, nonlinear) = (settings(&[]), settings(&[("scheme.weights", "nonlinear")]));
    // How far the weights move the traces of a step in density, as a fraction of that step.
    let departure = |step: f64| {
        let mean = |cell: usize| {
            let density = if mesh.centroid(cell)[0] < 0.5 { 1.0 } else { 1.0 + step };
            [Vec4(density, 0.0, 0.0, 2.5), Vec4::default(), Vec4::default()]
        };
        let gaps = inner_cells(&mesh).flat_map(|cell| {
            let [a, b] = [&linear, &nonlinear].map(|settings| traces(&stencils, settings, cell, &mean));
            a.into_iter().flatten().zip(b.into_iter().flatten()).map(|(a, b)| (a.value.0 - b.value.0).abs())
        });
        gaps.fold(0.0, f64::max) / step
    };
    let departures: Vec<f64> = (0..120).map(|k| departure(1e-4 * 1.06f64.powi(k))).collect();
    assert_eq!(departures[0], 0.0);
    // The fade ends at a step of 0.2%, so it can cost no more than the weights do there.
    assert!(departures[..53].iter().all(|&departure| departure < 0.02), "{departures:?}");
    assert!(*departures.iter().find(|&&departure| departure > 0.0).unwrap() < 1e-4, "{departures:?}");
    assert!(departures[119] > 0.1, "{departures:?}");
}

#[test]
fn the_residual_is_minus_the_divergence_of_the_flux() {
    let mesh = Mesh::new(irregular_square(4, 5)).unwrap();
    let shape = Stencils { mesh: &mesh, walls: &WallFrame::default(), pivots: &Default::default(), unit: 1.0 }.shape(7);
    // The flux (x, y) has a divergence of 2.
    let fluxes = [21, 22, 23].map(|slot| {
        let ([x, y], [at, _]) = (outward(mesh.side(slot)), mesh.side(slot));
        Vec4::splat(x * at[0] + y * at[1])
    });
    let found = crate::scheme::time::update::residual(&shape, fluxes);
    assert!((found - Vec4::splat(-2.0)).to_array().iter().all(|miss| miss.abs() < 1e-13), "{found:?}");
}
