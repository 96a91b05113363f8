//! A mesh with layers: strips of cells between the walls' rays, and triangles in the core that they leave.

use super::border::{Border, Mark};
use super::fill::fill;
use super::rays::{Ray, grow};
use super::side::Layers;
use super::size::SizeField;
use crate::error::{Error, Result};
use crate::memory::Budget;
use crate::mesh::{Line, Point, RawMesh, bounds, distance, signed_area};
use crate::text::point;
use rstar::primitives::{GeomWithData, Line as Segment};
use rstar::{AABB, RTree};
use std::collections::{BTreeSet, HashMap};

/// A side's own node is dropped if it is nearer to a ray's top than this fraction of its next edge.
const CROWDED: f64 = 0.6;

/// An edge of the core, with the rays that it ends on.
struct Front {
    nodes: [u32; 2],
    rays: [Option<usize>; 2],
}

struct Layered<'a> {
    border: Border<'a>,
    rays: Vec<Ray>,
}

fn meet([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
    let sides = [[a, b, c], [a, b, d], [c, d, a], [c, d, b]].map(signed_area);
    sides[0] * sides[1] <= 0.0 && sides[2] * sides[3] <= 0.0
}

impl Layered<'_> {
    fn at<const N: usize>(&self, nodes: [u32; N]) -> [Point; N] {
        nodes.map(|node| self.border.nodes[node as usize])
    }

    /// The pairs of neighbouring rays, each of which bounds a strip of cells.
    fn strips(&self) -> impl Iterator<Item = [usize; 2]> {
        self.rays.iter().enumerate().filter_map(|(index, ray)| Some([index, ray.neighbours[1]?]))
    }

    fn triangles(&self, strip: [usize; 2]) -> Vec<[u32; 3]> {
        let rays = strip.map(|index| &self.rays[index]);
        let node = |side: usize, level: usize| rays[side].marks[level.min(rays[side].layers())].node;
        let cut = |level: usize| {
            let nodes @ [a, b, c, d] = [node(0, level), node(1, level), node(1, level + 1), node(0, level + 1)];
            let [p, q, r, s] = self.at(nodes);
            // Unless a cell leans, the diagonals alternate from layer to layer, which gives the wall no handedness.
            let (lean, tie) = (distance(q, s) - distance(p, r), 0.25 * (distance(p, s) + distance(q, r)));
            let rises = if lean.abs() > tie { lean > 0.0 } else { level.is_multiple_of(2) };
            if rises { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] }
        };
        let cells = (0..rays[0].layers().max(rays[1].layers())).flat_map(cut);
        cells.filter(|[a, b, c]| a != b && b != c && c != a).collect()
    }

    /// The nodes of an open stretch between the tops of any rays that run along it, and those rays.
    fn remainder(&self, index: usize, on_rails: &HashMap<(usize, bool), usize>) -> (Vec<Mark>, [Option<usize>; 2]) {
        let mut marks = self.border.stretches[index].marks.clone();
        let rays = [true, false].map(|at_start| on_rails.get(&(index, at_start)).copied());
        for ray in rays.map(|ray| ray.map(|ray| &self.rays[ray])) {
            if let Some(ray) = ray.filter(|ray| ray.layers() > 0) {
                let (foot, top) = (ray.marks[0].fraction, ray.marks[ray.layers()]);
                let is_clear = |pair: &[Mark]| {
                    (pair[0].fraction - foot).abs()
                        > (top.fraction - foot).abs() + CROWDED * (pair[1].fraction - pair[0].fraction).abs()
                };
                marks.splice(..marks.windows(2).position(is_clear).unwrap_or(marks.len() - 1), [top]);
            }
            marks.reverse();
        }
        (marks, rays)
    }

    /// The index and the [remainder](Self::remainder) of each stretch that is not a wall.
    fn remainders(&self) -> Vec<(usize, Vec<Mark>, [Option<usize>; 2])> {
        let rail = |(index, ray): (usize, &Ray)| Some(((ray.rail?, ray.neighbours[1].is_none()), index));
        let on_rails = self.rays.iter().enumerate().filter_map(rail).collect();
        let open = (0..self.border.stretches.len()).filter(|&index| !self.border.stretches[index].side.is_wall);
        open.map(|index| (index, self.remainder(index, &on_rails)))
            .map(|(index, (marks, rays))| (index, marks, rays))
            .collect()
    }

    fn front(&self) -> Vec<Front> {
        let across = |strip: [usize; 2]| Front { nodes: strip.map(|ray| self.rays[ray].top()), rays: strip.map(Some) };
        let mut front: Vec<Front> = self.strips().map(across).filter(|edge| edge.nodes[0] != edge.nodes[1]).collect();
        for (_, marks, [first, last]) in self.remainders() {
            front.extend(marks.windows(2).enumerate().map(|(k, pair)| Front {
                nodes: [pair[0].node, pair[1].node],
                rays: [first.filter(|_| k == 0), last.filter(|_| k + 2 == marks.len())],
            }));
        }
        front
    }

    /// The rays of every strip that is folded, crosses something, or has swallowed a side.
    fn at_fault(&self) -> BTreeSet<usize> {
        let (front, mut faulty) = (self.front(), BTreeSet::new());
        let segment = |edge: &Front| Segment::new(self.at(edge.nodes)[0], self.at(edge.nodes)[1]);
        let tree = RTree::bulk_load(front.iter().map(|edge| GeomWithData::new(segment(edge), edge)).collect());
        let around = |[low, high]: [Point; 2]| AABB::from_corners(low, high);
        for edge in &front {
            let crosses = |other: &Front| {
                !other.nodes.iter().any(|node| edge.nodes.contains(node))
                    && meet(self.at(edge.nodes), self.at(other.nodes))
            };
            if tree.locate_in_envelope_intersecting(around(self.at(edge.nodes))).any(|other| crosses(other.data)) {
                faulty.extend(edge.rays.into_iter().flatten());
            }
        }
        let starts =
            RTree::bulk_load(self.border.stretches.iter().map(|stretch| self.at([stretch.marks[0].node])[0]).collect());
        let is_wrong = |corners @ [a, b, c]: [Point; 3]| {
            let holds =
                |&at: &Point| [[a, b, at], [b, c, at], [c, a, at]].into_iter().all(|part| signed_area(part) > 0.0);
            signed_area(corners) <= 0.0
                || starts.locate_in_envelope(around(bounds(corners))).any(|at| !corners.contains(at) && holds(at))
        };
        faulty.extend(
            self.strips()
                .filter(|&strip| self.triangles(strip).into_iter().any(|cell| is_wrong(self.at(cell))))
                .flatten(),
        );
        faulty.retain(|&ray| self.rays[ray].layers() > 0);
        faulty
    }

    /// Takes a layer off each ray, and then off any neighbour that is left two layers higher.
    fn retreat(&mut self, rays: BTreeSet<usize>) {
        let mut lowered: Vec<usize> = rays.into_iter().collect();
        lowered.iter().for_each(|&ray| _ = self.rays[ray].marks.pop());
        while let Some(ray) = lowered.pop() {
            let most = self.rays[ray].layers() + 1;
            for other in self.rays[ray].neighbours.into_iter().flatten() {
                if self.rays[other].layers() > most {
                    self.rays[other].marks.truncate(most + 1);
                    lowered.push(other);
                }
            }
        }
    }
}

pub fn mesh(mut border: Border, layers: &Layers, sizes: &mut SizeField, budget: &Budget) -> Result<RawMesh> {
    border.orient()?;
    let rays = grow(&mut border, layers, sizes);
    let mut layered = Layered { border, rays };
    while let Some(faulty) = Some(layered.at_fault()).filter(|faulty| !faulty.is_empty()) {
        layered.retreat(faulty);
    }
    let (front, mut triangles): (_, Vec<_>) =
        (layered.front(), layered.strips().flat_map(|strip| layered.triangles(strip)).collect());

    // The core numbers its own nodes, first those of the front.
    let places: HashMap<u32, u32> = front.iter().map(|edge| edge.nodes[0]).zip(0..).collect();
    let mut core =
        RawMesh { nodes: front.iter().map(|edge| layered.at(edge.nodes)[0]).collect(), ..RawMesh::default() };
    for edge in &front {
        let lost = || Error::input(format!("the layers do not close near {}", point(layered.at(edge.nodes)[1])));
        let nodes = [places[&edge.nodes[0]], *places.get(&edge.nodes[1]).ok_or_else(lost)?];
        core.lines.push(Line { nodes, group: None, curve: 0, sagitta: None });
    }
    let tops = front.iter().filter(|edge| edge.rays.iter().all(Option::is_some)).map(|edge| layered.at(edge.nodes));
    sizes.add(tops.map(|ends| (ends, distance(ends[0], ends[1]))).collect());
    fill(&mut core, sizes)?;
    budget.admit(triangles.len() + core.triangles.len())?;

    for (index, marks, [first, last]) in layered.remainders() {
        let below =
            |ray: Option<usize>| ray.map_or(&[][..], |ray| &layered.rays[ray].marks[..layered.rays[ray].layers()]);
        layered.border.stretches[index].marks =
            below(first).iter().chain(&marks).chain(below(last).iter().rev()).copied().collect();
    }
    let mut raw = layered.border.lines();
    let inner = (raw.nodes.len() - front.len()) as u32;
    let global = |node: u32| front.get(node as usize).map_or(node + inner, |edge| edge.nodes[0]);
    triangles.extend(core.triangles.iter().map(|cell| cell.map(global)));
    raw.nodes.extend(&core.nodes[front.len()..]);
    Ok(RawMesh { triangles, ..raw })
}
