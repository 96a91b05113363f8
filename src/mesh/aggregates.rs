//! The implicit solver's coarse levels. Each joins the cells of the one before into polygons, its aggregates.

use super::{Mesh, Point, add, cross, distance, dot, middle, outward, scaled};
use std::ops::Range;

/// The first level has at most one aggregate for this many cells, since the line solver already damps shorter waves.
const FIRST_RATIO: usize = 14;
/// Each later level has at most one aggregate for this many aggregates of the level before.
const LATER_RATIO: usize = 6;
/// A level with fewer aggregates than this misrepresents the flow, and slows the iteration.
const FEWEST: usize = 50;
/// Two aggregates pair up only if their coupling exceeds this fraction of the first one's strongest.
const WEAKEST_PAIR: f64 = 0.2;

/// What lies across a side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Across {
    Aggregate(u32),
    /// One of the boundary edges that the side stands for.
    Edge(u32),
    /// Cells of another block or rank.
    Border,
}

#[derive(Clone, Copy, Debug)]
pub struct Side {
    pub across: Across,
    /// The outward normal times the length, or in axisymmetric flow times the length and the radius.
    pub vector: Point,
}

#[derive(Default)]
pub struct Level {
    pub areas: Vec<f64>,
    /// The aggregates' areas, which in axisymmetric flow are weighted by the radius.
    pub volumes: Vec<f64>,
    sides: Vec<Side>,
    side_ends: Vec<u32>,
    /// The aggregate that holds each member of the level before.
    pub parents: Vec<u32>,
}

pub fn length(vector: Point) -> f64 {
    dot(vector, vector).sqrt()
}

impl Level {
    fn of_cells(mesh: &Mesh, cells: Range<usize>) -> Level {
        let radius = |[_, y]: Point| if mesh.axisymmetric { y } else { 1.0 };
        let side = |slot: u32| {
            let (ends, other) = (mesh.side(slot), mesh.link(slot) as usize / 3);
            let across = match other.checked_sub(mesh.cells.len()) {
                Some(edge) => Across::Edge(edge as u32),
                None if cells.contains(&other) => Across::Aggregate((other - cells.start) as u32),
                None => Across::Border,
            };
            Side { across, vector: scaled(outward(ends), distance(ends[0], ends[1]) * radius(middle(ends))) }
        };
        Level {
            areas: cells.clone().map(|cell| mesh.area(cell)).collect(),
            volumes: cells.clone().map(|cell| mesh.area(cell) * radius(mesh.centroid(cell))).collect(),
            sides: (3 * cells.start as u32..3 * cells.end as u32).map(side).collect(),
            side_ends: (1..=cells.len() as u32).map(|count| 3 * count).collect(),
            ..Level::default()
        }
    }

    pub fn len(&self) -> usize {
        self.areas.len()
    }

    pub fn sides(&self, aggregate: usize) -> &[Side] {
        let start = aggregate.checked_sub(1).map_or(0, |before| self.side_ends[before]);
        &self.sides[start as usize..self.side_ends[aggregate] as usize]
    }

    pub fn neighbours(&self, aggregate: usize) -> impl Iterator<Item = (usize, &Side)> {
        self.sides(aggregate).iter().filter_map(|side| match side.across {
            Across::Aggregate(other) => Some((other as usize, side)),
            _ => None,
        })
    }

    /// Half an aggregate's width along a normal. Unlike a distance between centroids, it stays right in a curved layer
    /// and across a periodic side.
    fn depth(&self, aggregate: usize, normal: Point) -> f64 {
        self.volumes[aggregate] / self.sides(aggregate).iter().map(|side| dot(side.vector, normal).abs()).sum::<f64>()
    }

    /// The distance from the middle of an aggregate to that of its neighbour across `side`, or to the boundary.
    pub fn distance(&self, aggregate: usize, side: &Side) -> f64 {
        let depth = |aggregate: usize| self.depth(aggregate, scaled(side.vector, 1.0 / length(side.vector)));
        match side.across {
            Across::Aggregate(other) => depth(aggregate) + depth(other as usize),
            Across::Edge(_) => depth(aggregate),
            Across::Border => 2.0 * depth(aggregate),
        }
    }

    /// Each aggregate's parent on the next level. An aggregate pairs with its most strongly coupled free neighbour, so
    /// thin layers join first. If that coupling is weak, it joins the parent of its strongest neighbour.
    fn pairs(&self) -> Vec<u32> {
        const FREE: u32 = u32::MAX;
        let (mut parents, mut count) = (vec![FREE; self.len()], 0);
        for own in 0..self.len() {
            if parents[own] != FREE {
                continue;
            }
            let strength = |(other, side): (usize, &Side)| {
                (dot(side.vector, side.vector) / (self.volumes[own] + self.volumes[other]), other)
            };
            let strongest = |wanted: &dyn Fn(usize) -> bool| {
                self.neighbours(own).filter(|near| wanted(near.0)).map(strength).max_by(|a, b| a.0.total_cmp(&b.0))
            };
            match (strongest(&|other| parents[other] == FREE), strongest(&|_| true)) {
                (Some(free), Some(any)) if free.0 > WEAKEST_PAIR * any.0 => {
                    (parents[own], parents[free.1]) = (count, count)
                }
                (_, Some((_, other))) => {
                    parents[own] = parents[other];
                    continue;
                }
                _ => parents[own] = count,
            }
            count += 1;
        }
        parents
    }

    /// The members of each aggregate of the next level.
    pub fn members(parents: &[u32]) -> Vec<Vec<u32>> {
        let mut members = vec![Vec::new(); parents.iter().max().map_or(0, |&last| last as usize + 1)];
        parents.iter().zip(0..).for_each(|(&parent, member)| members[parent as usize].push(member));
        members
    }

    fn joined(&self, mesh: &Mesh, parents: Vec<u32>) -> Level {
        let mut next = Level::default();
        let (mut parts, mut merged): (Vec<Side>, Vec<Side>) = Default::default();
        for (members, own) in Level::members(&parents).iter().zip(0..) {
            next.areas.push(members.iter().map(|&member| self.areas[member as usize]).sum());
            next.volumes.push(members.iter().map(|&member| self.volumes[member as usize]).sum());
            parts.extend(members.iter().flat_map(|&member| self.sides(member as usize)).map(
                |&side| match side.across {
                    Across::Aggregate(other) => Side { across: Across::Aggregate(parents[other as usize]), ..side },
                    _ => side,
                },
            ));
            for part in parts.drain(..).filter(|part| part.across != Across::Aggregate(own) && part.vector != [0.0; 2])
            {
                // Sides that face different ways are not merged, or a closed loop of them would sum to zero.
                let belongs = |side: &&mut Side| {
                    let along = dot(side.vector, part.vector);
                    match (side.across, part.across) {
                        (Across::Edge(a), Across::Edge(b)) => {
                            mesh.edges[a as usize].patch == mesh.edges[b as usize].patch
                                && along > cross(side.vector, part.vector).abs()
                        }
                        (a, b) => a == b && along > -cross(side.vector, part.vector).abs(),
                    }
                };
                match merged.iter_mut().find(belongs) {
                    Some(side) => side.vector = add(side.vector, part.vector),
                    None => merged.push(part),
                }
            }
            next.sides.append(&mut merged);
            next.side_ends.push(next.sides.len() as u32);
        }
        Level { parents, ..next }
    }

    /// The next level, made by joining pairs until at most `count` aggregates remain, or no more can be joined.
    fn coarsened(&self, mesh: &Mesh, count: usize) -> Level {
        let mut level = self.joined(mesh, self.pairs());
        while level.len() > count {
            let next = level.joined(mesh, level.pairs());
            if next.len() == level.len() {
                break;
            }
            level =
                Level { parents: level.parents.iter().map(|&parent| next.parents[parent as usize]).collect(), ..next };
        }
        level
    }
}

/// The levels of a range of cells, from the cells themselves to the coarsest. Cells count from the range's start.
pub fn levels(mesh: &Mesh, cells: Range<usize>) -> Vec<Level> {
    let next = |finer: &Level| {
        let count = finer.len() / if finer.parents.is_empty() { FIRST_RATIO } else { LATER_RATIO };
        (count >= FEWEST).then(|| finer.coarsened(mesh, count)).filter(|next| next.len() <= count)
    };
    std::iter::successors(Some(Level::of_cells(mesh, cells)), next).collect()
}
