//! Noise does not grow in gas at rest or in a uniform stream, however thin, curved or kinked the mesh's layers are.

use super::support::*;
use crate::Precision;
use crate::backend::Request;
use crate::mesh::{Line, Point, RawMesh, add, distance, dot, outward, scaled};
use crate::problem::Record;
use std::collections::{BTreeMap, HashMap};
use std::f64::consts::PI;

const STEPS: u64 = 100;
/// Noise that only passes among the variables and the cells changes its norm by up to a tenth. Growth of 0.1% a step
/// would pass this bound.
const LARGEST_NORM: f64 = 1.2;

/// Layers to the left of a path, as thin as its shortest edge over `aspect_ratio`, with their diagonals at random.
/// Where the path comes back along itself, the layers join, as in a wake cut.
fn layers_along(path: &[Point], aspect_ratio: f64, growth: f64, mut random: impl FnMut() -> f64) -> RawMesh {
    let last = path.len() - 1;
    let longest = path.windows(2).map(|ends| distance(ends[0], ends[1])).fold(0.0, f64::max);
    let mut heights = vec![0.0, longest / aspect_ratio];
    while let [.., below, top] = heights[..]
        && top < 0.3
    {
        heights.push(top + (top - below) * growth);
    }
    let (mut raw, mut numbers) = (RawMesh::default(), HashMap::new());
    let mut node = |k: usize, layer: usize| {
        let [before, after] = [k.max(1) - 1, k.min(last - 1)].map(|edge| outward([path[edge], path[edge + 1]]));
        let point = add(path[k], scaled(add(before, after), -heights[layer] / (1.0 + dot(before, after))));
        *numbers.entry(point.map(|part| (part + 0.0).to_bits())).or_insert_with(|| {
            raw.nodes.push(point);
            raw.nodes.len() as u32 - 1
        })
    };
    let rays: Vec<Vec<u32>> = (0..=last).map(|k| (0..heights.len()).map(|layer| node(k, layer)).collect()).collect();
    let (bias, top) = (1.5 * random(), heights.len() - 1);
    let mut lines: Vec<_> =
        [0, last].iter().flat_map(|&k| rays[k].windows(2)).map(|ends| ("far", [ends[0], ends[1]])).collect();
    for pair in rays.windows(2) {
        for layer in 0..top {
            let [a, b, c, d] = [pair[0][layer], pair[1][layer], pair[1][layer + 1], pair[0][layer + 1]];
            raw.triangles.extend(if random() > bias { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] });
        }
        lines.push(("far", [pair[0][top], pair[1][top]]));
        let is_cut = rays.windows(2).any(|other| [other[1][0], other[0][0]] == [pair[0][0], pair[1][0]]);
        lines.extend((!is_cut).then_some(("wall", [pair[0][0], pair[1][0]])));
    }
    for (name, nodes) in lines {
        let group = Some(raw.group(name));
        raw.lines.push(Line { nodes, group, curve: 0, sagitta: None });
    }
    raw
}

/// An arc, a wall with a concave and a convex kink, or a C-grid round an aerofoil.
fn stretched_mesh(seed: u64) -> RawMesh {
    let mut random = random(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let (aspect_ratio, growth, bend) =
        (10f64.powi(6 - (seed / 3 % 4) as i32), 1.45 + 0.25 * random(), 0.2 + 0.1 * random());
    let path: Vec<Point> = match seed % 3 {
        0 => (0..=12).map(|k| f64::from(k) * bend * 0.5).map(|angle| [angle.sin(), angle.cos()]).collect(),
        1 => (0..=12).map(|k| f64::from(k) / 8.0).map(|x| [x, bend * (x - 0.5).clamp(0.0, 0.5)]).collect(),
        _ => {
            let on_body = |x: f64| [x, bend * x.sqrt() * (1.0 - x)];
            let body = (0..10).map(|k| on_body(0.5 - 0.5 * (0.09 * PI * f64::from(k)).cos()));
            let upper: Vec<Point> = body.chain((0..5).map(|k| [1.0 + 0.12 * f64::from(k), 0.0])).collect();
            upper[1..].iter().rev().map(|&[x, y]| [x, -y]).chain(upper.iter().copied()).collect()
        }
    };
    layers_along(&path, aspect_ratio, growth, random)
}

/// The norm of the noise after each of three runs of [`STEPS`], over its norm at the start. The noise is the difference
/// from a run without any, since in f32 the rounding of a thin cell's normals stirs the gas too.
fn noise_history(raw: &RawMesh, tables: &str, precision: Precision) -> Vec<f64> {
    // The noise is well above rounding, and too weak for the nonlinear weights or the shock viscosity to damp it.
    let [quiet, noisy] = [0.0, if precision == Precision::F64 { 1e-7 } else { 1e-4 }].map(|size| {
        let (mut simulation, mut random) = (start(&case(tables, &[]), raw, &cpu(precision)), random(7));
        let (backend, mut records) = (&mut simulation.backend, BTreeMap::new());
        backend.read(true, &mut |id, record| records.extend([(id, *record)])).unwrap();
        let uniform = records[&0].average;
        records.values_mut().for_each(|record| *record = Record::uniform(uniform.map(|value| value + size * random())));
        backend.load(&|id| records[&id]).unwrap();
        [0, STEPS, STEPS, STEPS].map(|steps| {
            assert_eq!(backend.advance(&Request::steps_from(0.0, steps, false)).unwrap().failure, None, "{tables}");
            backend.read(false, &mut |id, record| records.extend([(id, *record)])).unwrap();
            records.values().take(raw.triangles.len()).flat_map(|record| record.average).collect::<Vec<_>>()
        })
    });
    let norm = |k: usize| quiet[k].iter().zip(&noisy[k]).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
    (1..4).map(|k| norm(k) / norm(0)).collect()
}

/// A line for each flow and method in which the noise grows. The stream passes through `wall` as through a far field.
fn growing_noise(raw: &RawMesh, wall: &str, precision: Precision) -> Vec<String> {
    let flows = [
        ("slip", 0.0, "", "slip wall"),
        ("wall", 0.0, "gas.viscosity = 1e-7", "no-slip wall"),
        ("farfield", 0.5, "", "inviscid stream"),
        ("farfield", 0.2, "gas.viscosity = 1e-7", "viscous stream"),
    ];
    let methods = ["end = 1e9", "steady = true, method = 'explicit'", "steady = true"];
    let mut found = Vec::new();
    for ((kind, mach, gas, flow), method) in flows.into_iter().flat_map(|flow| methods.map(|method| (flow, method))) {
        // In f32, an implicit run along a curved slip wall scatters by about as much as the noise, and so hides it.
        if (kind, method, precision) == ("slip", "steady = true", Precision::F32) {
            continue;
        }
        let boundary =
            |name: &String| format!("boundary.{name}.type = '{}'\n", if name == wall { kind } else { "farfield" });
        let sides: String = raw.groups.iter().map(boundary).collect();
        let tables = format!("freestream = {{ mach = {mach}, angle = 3 }}\ntime = {{ {method} }}\n{gas}\n{sides}");
        let history = noise_history(raw, &tables, precision);
        if !history.iter().all(|&norm| norm <= LARGEST_NORM) {
            found.push(format!("{flow}, {method}, {precision}: {history:.3?}"));
        }
    }
    found
}

/// The first six seeds give each shape of mesh an aspect ratio of 1e6 in f64, and of 1e5 in f32.
#[test]
fn noise_does_not_grow_on_stretched_curved_and_kinked_layers() {
    let seeds = std::env::var("CGKS_SEEDS").map_or(6, |count| count.parse().unwrap());
    let grown = |seed: u64| {
        let precision = if (seed / 3).is_multiple_of(2) { Precision::F64 } else { Precision::F32 };
        let lines = growing_noise(&stretched_mesh(seed), "wall", precision);
        lines.into_iter().map(move |line| format!("seed {seed}, {line}"))
    };
    let found: Vec<String> = (0..seeds).flat_map(grown).collect();
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
#[ignore = "it needs a mesh file in CGKS_MESH, and the name of its wall in CGKS_WALL"]
fn noise_does_not_grow_on_a_given_mesh() {
    let [path, wall] = ["CGKS_MESH", "CGKS_WALL"].map(|name| std::env::var(name).expect(name));
    let raw =
        crate::mesh::read::parse(&crate::text::read_within(path.as_ref(), u64::MAX / 2).unwrap().unwrap()).unwrap();
    let found = PRECISIONS.map(|precision| growing_noise(&raw, &wall, precision)).concat();
    assert!(found.is_empty(), "{}", found.join("\n"));
}
