//! Structured grids cut into triangles: a stretched rectangle, and the grid around a cylinder.

use super::{Line, Point, RawMesh};
use std::f64::consts::PI;

/// Where the smallest cells of a segment lie.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Finest {
    Start,
    End,
    Ends,
}

/// An interval of one axis, whose cells are stretched geometrically.
#[derive(Clone, Debug)]
pub struct Segment {
    pub from: f64,
    pub to: f64,
    pub cells: usize,
    /// The ratio of each cell's width to its finer neighbour's.
    pub growth: f64,
    pub finest: Finest,
    /// The boundaries at this segment's low and high side.
    pub names: [String; 2],
}

#[derive(Clone, Debug)]
pub struct Rectangle {
    pub axes: [Vec<Segment>; 2],
    /// Whether each quadrilateral is cut along "/" rather than "\".
    pub rising: bool,
}

#[derive(Clone, Debug)]
pub struct Cylinder {
    pub radius: f64,
    /// The semi-axes of the outer boundary along x and y.
    pub outer: [f64; 2],
    pub layers: usize,
    pub sectors: usize,
    pub growth: f64,
    /// Whether the grid goes all the way round, rather than over the half that faces -x.
    pub full: bool,
}

/// The nodes' positions along a segment, as fractions of its length.
fn fractions(cells: usize, growth: f64, finest: Finest) -> Vec<f64> {
    let mut sums = vec![0.0];
    for cell in 0..cells {
        let steps = match finest {
            Finest::Start => cell,
            Finest::End => cells - 1 - cell,
            Finest::Ends => cell.min(cells - 1 - cell),
        };
        sums.push(sums[cell] + growth.powi(steps as i32));
    }
    sums.iter().map(|sum| sum / sums[cells]).collect()
}

/// A grid of `columns` by `rows` quadrilaterals, whose last row may wrap round to its first.
struct Lattice {
    columns: usize,
    rows: usize,
    wraps: bool,
}

impl Lattice {
    fn node(&self, column: usize, row: usize) -> u32 {
        ((if self.wraps { row % self.rows } else { row }) * (self.columns + 1) + column) as u32
    }

    /// `name` gives the boundary at the low or high end of an axis, beside a cell of the other axis.
    fn mesh<'a>(
        &self,
        rising: impl Fn(usize, usize) -> bool,
        position: impl Fn(usize, usize) -> Point,
        name: impl Fn(usize, usize, usize) -> &'a str,
    ) -> RawMesh {
        let mut raw = RawMesh::default();
        for row in 0..self.rows + usize::from(!self.wraps) {
            raw.nodes.extend((0..=self.columns).map(|column| position(column, row)));
        }
        for (i, j) in (0..self.rows).flat_map(|j| (0..self.columns).map(move |i| (i, j))) {
            let [a, b, c, d] = [self.node(i, j), self.node(i + 1, j), self.node(i + 1, j + 1), self.node(i, j + 1)];
            raw.triangles.extend(if rising(i, j) { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] });
        }
        let mut line = |name: &str, nodes: [u32; 2]| {
            let group = Some(raw.group(name));
            raw.lines.push(Line { nodes, group, curve: 0, sagitta: None });
        };
        for (end, i) in [0, self.columns].into_iter().enumerate() {
            (0..self.rows).for_each(|j| line(name(0, end, j), [self.node(i, j), self.node(i, j + 1)]));
        }
        for (end, j) in [0, self.rows].into_iter().enumerate().filter(|_| !self.wraps) {
            (0..self.columns).for_each(|i| line(name(1, end, i), [self.node(i, j), self.node(i + 1, j)]));
        }
        raw
    }
}

impl Rectangle {
    pub fn cells(&self) -> usize {
        2 * self.axes.iter().map(|axis| axis.iter().map(|segment| segment.cells).sum::<usize>()).product::<usize>()
    }

    pub fn mesh(&self) -> RawMesh {
        let [(xs, x_segments), (ys, y_segments)] = self.axes.each_ref().map(|segments| {
            let (mut nodes, mut owners) = (vec![segments[0].from], Vec::new());
            for segment in segments {
                let levels = fractions(segment.cells, segment.growth, segment.finest);
                nodes.extend(levels[1..].iter().map(|level| segment.from * (1.0 - level) + segment.to * level));
                owners.extend(std::iter::repeat_n(segment, segment.cells));
            }
            (nodes, owners)
        });
        let lattice = Lattice { columns: x_segments.len(), rows: y_segments.len(), wraps: false };
        lattice.mesh(
            |_, _| self.rising,
            |i, j| [xs[i], ys[j]],
            |axis, end, cell| &[&y_segments, &x_segments][axis][cell].names[end],
        )
    }
}

impl Cylinder {
    pub fn cells(&self) -> usize {
        2 * self.layers * self.sectors
    }

    pub fn mesh(&self) -> RawMesh {
        self.over(false)
    }

    /// The mesh for a sphere, which has all its sectors above the axis.
    pub fn upper_half(&self) -> RawMesh {
        self.over(true)
    }

    fn over(&self, is_half: bool) -> RawMesh {
        let levels = fractions(self.layers, self.growth, Finest::Start);
        let (start, whole) = if self.full { (0.0, 2.0 * PI) } else { (0.5 * PI, PI) };
        let sweep = if is_half { 0.5 * whole } else { whole };
        let position = |layer: usize, sector: usize| {
            let (sin, cos) = (start + sweep * sector as f64 / self.sectors as f64).sin_cos();
            // Grid lines are rays, so they meet the wall at right angles whatever the outer shape.
            let outer = (cos / self.outer[0]).hypot(sin / self.outer[1]).recip();
            let radius = self.radius + (outer - self.radius) * levels[layer];
            [radius * cos, radius * sin]
        };
        let lattice = Lattice { columns: self.layers, rows: self.sectors, wraps: self.full && !is_half };
        // The diagonals alternate. All one way round, they would make lift, and a mirrored half would leave a mark in
        // the nose's heating.
        lattice.mesh(
            |layer, sector| (layer + sector).is_multiple_of(2),
            position,
            |axis, end, _| match (axis, end) {
                (0, 0) => "cylinder",
                (0, _) if self.full => "farfield",
                (0, _) => "inflow",
                _ if is_half && (self.full || end == 1) => "axis",
                _ => "outflow",
            },
        )
    }
}
