//! Meshing random outlines with layers of thin cells on their walls.

use super::support::*;
use crate::memory::Budget;
use crate::mesh::outline::{Curve, Layers, Outline, Side};
use crate::mesh::{Mesh, Point, add, distance, scaled, signed_area};
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};

fn side(name: &str, curve: Curve, size: Option<f64>) -> Side {
    Side { name: name.to_owned(), curve, size, is_wall: name == "wall" }
}

fn area_within(points: &[Point]) -> f64 {
    points.windows(2).map(|pair| signed_area([points[0], pair[0], pair[1]])).sum::<f64>().abs()
}

/// A random outline, its layers' first height and growth, and its area from the points alone.
/// Its bodies are stars with sharp tips and notches, and some come near each other or the box.
fn outline(seed: u64) -> (Outline, [f64; 2], f64) {
    let mut random = random(seed);
    let mut between = |low: f64, high: f64| low + (high - low) * 0.5 * (1.0 + random());
    let (size, squash, is_half) = (between(0.05, 0.3), between(0.1, 1.0), seed.is_multiple_of(3));
    let mut star = |center: Point, sweep: f64| {
        let (corners, spikiness) = (between(3.0, 12.0) as usize, between(0.0, 0.8));
        let mut points: Vec<Point> = (0..=corners)
            .map(|k| {
                let shake = if k % corners == 0 { 0.0 } else { between(-0.2, 0.2) };
                let (sin, cos) = (sweep * (k as f64 + shake) / corners as f64).sin_cos();
                add(
                    center,
                    scaled([cos, if k % corners == 0 { 0.0 } else { squash * sin }], 1.0 - between(0.0, spikiness)),
                )
            })
            .collect();
        points[corners] = if sweep == TAU { points[0] } else { points[corners] };
        points
    };
    let bodies = if is_half { vec![star([0.0; 2], PI)] } else { vec![star([0.0; 2], TAU), star([2.005, 0.0], TAU)] };
    let (right, top) = (3.0 + between(0.01, 1.0), squash + between(0.01, 1.0));
    let bottom = if is_half { 0.0 } else { -top };
    let floor = if seed.is_multiple_of(2) { "wall" } else { "open" };
    let lines = |name: &str, points: &[Point]| side(name, Curve::Lines(points.to_vec()), None);
    let mut sides: Vec<Side> = bodies.iter().map(|body| side("wall", Curve::Lines(body.clone()), Some(size))).collect();
    sides.push(lines("open", &[[right, bottom], [right, top], [-1.5, top], [-1.5, bottom]]));
    let mut area = (right + 1.5) * (top - bottom) - bodies.iter().map(|body| area_within(body)).sum::<f64>();
    if is_half {
        sides.extend([
            lines("open", &[[-1.5, 0.0], bodies[0][bodies[0].len() - 1]]),
            lines(floor, &[bodies[0][0], [right, 0.0]]),
        ]);
        let radius = between(0.05, 0.45) * top.min(1.0);
        sides.push(side("wall", Curve::Arc { center: [2.0, 0.5 * top], radius, angles: [0.0, TAU] }, Some(size)));
        area -= PI * radius * radius;
    } else {
        sides.push(lines(floor, &[[-1.5, bottom], [right, bottom]]));
    }
    let layers = [size * 10f64.powf(between(-4.0, -1.0)), between(1.15, 1.6)];
    (Outline { size: 0.5, growth: 1.25, sides, refine: Vec::new() }, layers, area)
}

/// Walls that face one way get thicker layers, as in a supersonic stream.
fn mesh(outline: &Outline, [first, growth]: [f64; 2]) -> crate::Result<Mesh> {
    let first = Box::new(move |[a, b]: [Point; 2]| if a[1] < b[1] { first / 5.0 } else { first });
    Mesh::new(outline.mesh(None, Some(Layers { first, growth }), &Budget::new(1))?)
}

#[test]
fn random_outlines_get_valid_layers_and_keep_their_area() {
    let check = |seed: u64| {
        let (outline, layers @ [first, _], area) = outline(seed);
        let mesh = mesh(&outline, layers).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(mesh.notes.is_empty() && mesh.patches.len() == 2, "seed {seed}: {:?} {:?}", mesh.notes, mesh.patches);
        let length = |edge: usize| distance(mesh.edge_ends(edge)[0], mesh.edge_ends(edge)[1]);
        let slivers: f64 =
            (0..mesh.edges.len()).map(|edge| mesh.edges[edge].sagitta.unwrap() * length(edge).powi(2) / 1.5).sum();
        assert!(((mesh.total_area() + slivers) / area - 1.0).abs() < 1e-6, "seed {seed}");
        let wall = mesh.edges_of(0);
        let layered = wall.iter().filter(|&&edge| mesh.height_at(edge) < 3.0 * first).map(|&edge| length(edge));
        (layered.sum::<f64>() / wall.iter().map(|&edge| length(edge)).sum::<f64>(), seed)
    };
    let worst = (0..500).into_par_iter().map(check).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    assert!(worst.0 > 0.9, "{worst:?}");
}

#[test]
fn an_outline_that_crosses_itself_is_refused_with_the_place() {
    let (mut outline, layers, _) = outline(1);
    outline.sides.push(side("wall", Curve::Arc { center: [-1.5, 0.0], radius: 0.01, angles: [0.0, TAU] }, None));
    let message = mesh(&outline, layers).unwrap_err().to_string();
    assert!(message.contains("crosses or touches itself near (-1."), "{message}");
}
