//! Splitting quadrilaterals into triangles. Diagonals that all led one way round a body would give it lift.

use super::{Point, distance, signed_area};

/// Diagonals within this ratio count as equally long.
const TIE: f64 = 1.01;

/// Colours the nodes so that each quadrilateral's sides join unlike colours. An odd loop of sides leaves a seam.
fn colours(nodes: usize, quadrilaterals: &[[u32; 4]]) -> Vec<bool> {
    // In this union-find forest, each node holds its parent, and whether their colours differ.
    let mut leaders: Vec<(u32, bool)> = (0..nodes as u32).map(|node| (node, false)).collect();
    let find = |leaders: &mut [(u32, bool)], start: u32| {
        let (mut node, mut differs) = (start, false);
        while leaders[node as usize].0 != node {
            let (next, step) = leaders[node as usize];
            let (after, next_step) = leaders[next as usize];
            leaders[node as usize] = (after, step ^ next_step);
            (node, differs) = (after, differs ^ step ^ next_step);
        }
        (node, differs)
    };
    for pair in quadrilaterals.iter().flat_map(|corners| corners.windows(2)) {
        let [(a, a_differs), (b, b_differs)] = [pair[0], pair[1]].map(|node| find(&mut leaders, node));
        if a != b {
            leaders[a.max(b) as usize] = (a.min(b), a_differs == b_differs);
        }
    }
    (0..nodes as u32).map(|node| find(&mut leaders, node).1).collect()
}

/// Splits quadrilaterals along the shorter diagonal, unless that lies outside. Ties alternate, as on a chequerboard.
pub fn split(nodes: &[Point], quadrilaterals: &[[u32; 4]]) -> Vec<[u32; 3]> {
    let colours = colours(if quadrilaterals.is_empty() { 0 } else { nodes.len() }, quadrilaterals);
    let halves = |&[a, b, c, d]: &[u32; 4]| {
        let [p, q, r, s] = [a, b, c, d].map(|node| nodes[node as usize]);
        let first_is_inside = signed_area([p, q, r]) * signed_area([p, r, s]) > 0.0;
        let second_is_inside = signed_area([p, q, s]) * signed_area([q, r, s]) > 0.0;
        let favour = if colours[a as usize] { TIE.recip() } else { TIE };
        let first = !second_is_inside || (first_is_inside && distance(p, r) < favour * distance(q, s));
        if first { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] }
    };
    quadrilaterals.iter().flat_map(halves).collect()
}
