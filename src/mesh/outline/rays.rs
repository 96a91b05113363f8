//! Rays that leave the walls' nodes, one layer at a time, until their cells are square or they run out of room.
//!
//! A convex corner has a fan of rays. Where a wall ends, its last ray runs along the next side, its rail. Neighbours
//! differ by at most one layer, so the front that they leave has no short edge.

use super::border::{Border, Mark};
use super::side::Layers;
use super::size::SizeField;
use crate::mesh::wall_curve::{CORNER, turn};
use crate::mesh::{Point, add, cross, distance, dot, outward, scaled, signed_area, sub};
use rayon::prelude::*;
use rstar::primitives::Line;
use rstar::{PointDistance, RTree};
use std::collections::{HashMap, HashSet};
use std::f64::consts::{FRAC_PI_2, PI};

/// The largest angle between two rays of a fan.
const FAN_ANGLE: f64 = 0.45;
/// A layer's height is at most this fraction of its cells' width, and of the local size.
const SQUARE: f64 = 0.9;
/// A ray stops where its cells' width reaches this many times the local size.
const WIDEST: f64 = 2.0;
/// Rays that close in on each other stop at this fraction of their distance on the wall.
const NARROWEST: f64 = 0.35;
/// A slanting ray takes longer steps, by up to this factor.
const LONGEST_SLANT: f64 = 2.5;
/// A ray may take up this fraction of the side that it runs along.
const RAIL_FRACTION: f64 = 0.45;
/// The first layer's height grows by at most this factor from one ray to the next.
const FIRST_GROWTH: f64 = 1.15;
/// The first layer's height is at most this fraction of the wall's edge, unless even the thinnest on any wall is more.
const STOUTEST: f64 = 0.03;
/// The wall's edges at a fan are at most this many first heights long. With longer ones a leading edge does not settle.
const CORNER_ASPECT: f64 = 30.0;

pub struct Ray {
    /// The ray's node on the wall, then one for each layer. Their parameters are used only on a rail.
    pub marks: Vec<Mark>,
    /// With the gas on the left, the ray before it and the ray after it.
    pub neighbours: [Option<usize>; 2],
    /// The stretch that the ray runs along, if it ends a wall.
    pub rail: Option<usize>,
    direction: Point,
    /// The mean length of the wall's edges at the ray's foot.
    spacing: f64,
    /// The first layer's height, which no layer on this ray is under. Taller layers have the same heights on every ray.
    first: f64,
}

impl Ray {
    pub fn layers(&self) -> usize {
        self.marks.len() - 1
    }

    pub fn top(&self) -> u32 {
        self.marks[self.layers()].node
    }
}

fn unit(vector: Point) -> Point {
    scaled(vector, 1.0 / dot(vector, vector).sqrt())
}

/// The edges of each loop in order, as their stretch and their two marks.
fn loops(border: &Border) -> Vec<Vec<(usize, [Mark; 2])>> {
    let mut starting: HashMap<u32, usize> =
        border.stretches.iter().enumerate().map(|(index, stretch)| (stretch.marks[0].node, index)).collect();
    let follow = |first: usize| {
        let (mut edges, mut node) = (Vec::new(), border.stretches[first].marks[0].node);
        while let Some(index) = starting.remove(&node) {
            edges.extend(border.stretches[index].marks.windows(2).map(|pair| (index, [pair[0], pair[1]])));
            node = edges[edges.len() - 1].1[1].node;
        }
        edges
    };
    (0..border.stretches.len()).map(follow).collect()
}

/// The rays at the walls' nodes, before any layer has grown.
fn plant(border: &Border, layers: &Layers) -> Vec<Ray> {
    let (mut rays, mut floors): (Vec<Ray>, _) = (Vec::new(), Vec::new());
    for edges in loops(border) {
        let first = rays.len();
        for (k, after) in edges.iter().enumerate() {
            let pair = [&edges[(k + edges.len() - 1) % edges.len()], after];
            let ends = pair.map(|(_, marks)| marks.map(|mark| border.nodes[mark.node as usize]));
            let walls = pair.map(|&(stretch, _)| border.stretches[stretch].side.is_wall);
            let lengths =
                [0, 1].into_iter().filter(|&side| walls[side]).map(|side| distance(ends[side][0], ends[side][1]));
            let firsts = (0..2).filter(|&side| walls[side]).map(|side| (layers.first)(ends[side]));
            let count = lengths.clone().count() as f64;
            if count == 0.0 {
                continue;
            }
            // The rays turn clockwise by `sweep`, from one wall's normal or one open side to the next.
            let sweep = PI - turn(ends[0], ends[1]) - FRAC_PI_2 * count;
            let from = if walls[0] { scaled(outward(ends[0]), -1.0) } else { unit(sub(ends[0][0], ends[0][1])) };
            let steps = if sweep > CORNER { (sweep / FAN_ANGLE).ceil() as usize } else { 0 };
            let alone = if walls == [true; 2] { 0.5 } else { f64::from(walls[0]) };
            for step in 0..=steps {
                let (sin, cos) = (sweep * if steps == 0 { alone } else { step as f64 / steps as f64 }).sin_cos();
                let rail = [0, 1].into_iter().find(|&side| !walls[side] && step == side * steps);
                floors.push(if steps > 0 && count == 2.0 { firsts.clone().fold(0.0, f64::max) } else { 0.0 });
                rays.push(Ray {
                    marks: vec![if rail == Some(0) { pair[0].1[1] } else { after.1[0] }],
                    neighbours: [
                        (rail != Some(0)).then(|| rays.len().wrapping_sub(1)),
                        (rail != Some(1)).then(|| rays.len() + 1),
                    ],
                    rail: rail.map(|side| pair[side].0),
                    direction: [from[0] * cos + from[1] * sin, from[1] * cos - from[0] * sin],
                    spacing: lengths.clone().sum::<f64>() / count,
                    first: firsts.clone().fold(f64::MAX, f64::min),
                });
            }
        }
        if let Some(last) = rays.len().checked_sub(1).filter(|&last| last >= first) {
            rays[first].neighbours[0] = rays[first].neighbours[0].map(|_| last);
            rays[last].neighbours[1] = rays[last].neighbours[1].map(|_| first);
        }
    }
    even_out(&mut rays, floors);
    rays
}

/// Limits the change of the first height from ray to ray. A corner's fan keeps its `floor`, the height on its thicker
/// side: gas that has turned the corner is too thin for the other's.
fn even_out(rays: &mut [Ray], mut floors: Vec<f64>) {
    // The sweep goes twice round in each direction, since a loop has no first ray.
    let forward: Vec<usize> = (0..2 * rays.len()).map(|count| count % rays.len()).collect();
    for &index in forward.iter().chain(forward.iter().rev()) {
        for other in rays[index].neighbours.into_iter().flatten() {
            rays[index].first = rays[index].first.min(rays[other].first * FIRST_GROWTH);
            floors[index] = floors[index].max(floors[other] / FIRST_GROWTH);
        }
    }
    rays.iter_mut().zip(floors).for_each(|(ray, floor)| ray.first = ray.first.max(floor));
}

/// The cell size that each sharp tip or convex corner needs. The border must have the gas on its left.
pub fn corner_sizes(border: &Border, layers: &Layers) -> Vec<([Point; 2], f64)> {
    let rays = plant(border, layers);
    let fans = rays.chunk_by(|a, b| a.marks[0].node == b.marks[0].node).filter(|fan| fan.len() > 1);
    fans.map(|fan| ([border.nodes[fan[0].marks[0].node as usize]; 2], CORNER_ASPECT * fan[0].first)).collect()
}

/// The data that all rays use to grow one layer.
struct Layer<'a> {
    border: &'a Border<'a>,
    rays: &'a [Ray],
    /// The walls, and the open sides that no ray runs along.
    obstacles: &'a [RTree<Line<Point>>; 2],
    sizes: &'a SizeField<'a>,
    /// How many layers lie below this one.
    level: usize,
    step: f64,
}

impl Layer<'_> {
    fn base(&self, ray: &Ray) -> Point {
        self.border.nodes[ray.marks[self.level].node as usize]
    }

    /// The next point of a ray and its parameter on a rail, if it has room.
    fn advance(&self, ray: &Ray) -> Option<(Point, f64)> {
        let (base, others) = (self.base(ray), ray.neighbours.into_iter().flatten().map(|other| &self.rays[other]));
        let step = self.step.max(ray.first.min(STOUTEST * ray.spacing));
        if step > SQUARE * ray.spacing || others.clone().any(|other| other.layers() < self.level) {
            return None;
        }
        let along_wall = others.filter(|other| other.marks[0].node != ray.marks[0].node);
        let sine =
            along_wall.map(|other| cross(ray.direction, unit(sub(self.base(other), base))).abs()).fold(1.0, f64::min);
        let slant = sine.recip().min(LONGEST_SLANT);
        let (at, fraction) = match ray.rail {
            Some(rail) => self.slide(ray, rail, step * slant)?,
            None => (add(base, scaled(ray.direction, step * slant)), 0.0),
        };
        let below = distance(base, self.border.nodes[ray.marks[0].node as usize]) / slant;
        // Looking half as far again leaves a fifth of a gap between the layers of its two walls.
        let further = 0.5 * below + step;
        let clearance = |tree: &RTree<Line<Point>>, at: Point| {
            tree.nearest_neighbor(at).map_or(f64::INFINITY, |line| line.distance_2(&at).sqrt())
        };
        let size = self.sizes.at(at);
        let has_room = clearance(&self.obstacles[0], add(at, scaled(ray.direction, further * slant)))
            > 0.7 * (below + step + further)
            && clearance(&self.obstacles[1], at) > 1.3 * step
            && step < SQUARE * size
            && ray.spacing < WIDEST * size;
        has_room.then_some((at, fraction))
    }

    fn slide(&self, ray: &Ray, rail: usize, length: f64) -> Option<(Point, f64)> {
        let (piece, foot, base) = (self.border.stretches[rail].piece, ray.marks[0].fraction, self.base(ray));
        let (mut near, mut far) = (ray.marks[self.level].fraction, foot + (1.0 - 2.0 * foot) * RAIL_FRACTION);
        if distance(piece.at(far), base) < length {
            return None;
        }
        for _ in 0..60 {
            let middle = 0.5 * (near + far);
            *(if distance(piece.at(middle), base) < length { &mut near } else { &mut far }) = middle;
        }
        Some((piece.at(far), far))
    }

    /// Whether the cell between two rays' next points is convex, and not pinched.
    fn is_sound(&self, pair: [&Ray; 2], [d, c]: [Point; 2]) -> bool {
        let ([a, b], feet) =
            (pair.map(|ray| self.base(ray)), pair.map(|ray| self.border.nodes[ray.marks[0].node as usize]));
        let corners = [[a, c, d], [b, c, d], [a, b, c], [a, b, d]];
        corners.into_iter().take(if a == b { 2 } else { 4 }).all(|corner| signed_area(corner) > 0.0)
            && distance(c, d) > NARROWEST * distance(feet[0], feet[1])
    }
}

/// The rays lean toward their neighbours, over a width that keeps up with the height. So they are upright on the wall,
/// and share out a corner above it.
fn lean(rays: &mut [Ray], growing: &[usize], spread: f64) {
    let rate = |ray: &Ray| (spread / (ray.spacing * ray.spacing)).min(8.0);
    let rounds = growing.iter().map(|&index| (3.0 * rate(&rays[index])).ceil()).fold(1.0, f64::max);
    for _ in 0..rounds as usize {
        let leant = |&index: &usize| {
            let ray = &rays[index];
            let [Some(before), Some(after)] = ray.neighbours else { return ray.direction };
            let pull = sub(add(rays[before].direction, rays[after].direction), scaled(ray.direction, 2.0));
            unit(add(ray.direction, scaled(pull, rate(ray) / rounds)))
        };
        let directions: Vec<Point> = growing.iter().map(leant).collect();
        growing.iter().zip(directions).for_each(|(&index, direction)| rays[index].direction = direction);
    }
}

/// Grows the rays, and adds their nodes to the border, which must have the gas on its left.
pub fn grow(border: &mut Border, layers: &Layers, sizes: &SizeField) -> Vec<Ray> {
    let mut rays = plant(border, layers);
    let rails: HashSet<usize> = rays.iter().filter_map(|ray| ray.rail).collect();
    let obstacles = [true, false].map(|is_wall| {
        let stretches = border.stretches.iter().enumerate();
        let chosen = stretches.filter(|(index, stretch)| stretch.side.is_wall == is_wall && !rails.contains(index));
        let line = |pair: &[Mark]| Line::new(border.nodes[pair[0].node as usize], border.nodes[pair[1].node as usize]);
        RTree::bulk_load(chosen.flat_map(|(_, stretch)| stretch.marks.windows(2).map(line)).collect())
    });
    let thinnest = rays.iter().map(|ray| ray.first).fold(f64::MAX, f64::min);
    let (mut growing, mut below, mut step): (Vec<usize>, _, _) = ((0..rays.len()).collect(), 0.0, thinnest);
    while let Some(&any) = growing.first() {
        lean(&mut rays, &growing, (below + 0.5 * step) * step);
        let layer = Layer { border, rays: &rays, obstacles: &obstacles, sizes, level: rays[any].layers(), step };
        let next: HashMap<usize, (Point, f64)> =
            growing.par_iter().filter_map(|&index| Some((index, layer.advance(&rays[index])?))).collect();
        let fits = |pair: [Option<usize>; 2]| match pair.map(|index| Some((&rays[index?], next.get(&index?)?.0))) {
            [Some((left, from)), Some((right, to))] => layer.is_sound([left, right], [from, to]),
            _ => true,
        };
        growing.retain(|&index| {
            let [before, after] = rays[index].neighbours;
            next.contains_key(&index) && fits([before, Some(index)]) && fits([Some(index), after])
        });
        for &index in &growing {
            rays[index].marks.push(Mark { node: border.nodes.len() as u32, fraction: next[&index].1 });
            border.nodes.push(next[&index].0);
        }
        (below, step) = (below + step, step * layers.growth);
    }
    rays
}
