//! The likely type of each boundary of a mesh, from its name or else its shape, for a stream along +x.

use crate::mesh::{Mesh, Point, cross, distance, middle, outward, sub};

/// Substrings of names, and the type that each suggests. The first row that matches wins, so "inlet_wall" is a wall.
const NAME_PARTS: [(&[&str], &str); 5] = [
    (&["sym", "axis", "centerline", "centreline", "mirror"], "symmetry"),
    (&["wall", "slip", "foil", "naca", "body", "cyl", "plate", "wing", "ramp", "wedge", "cone", "floor"], "slip"),
    (&["far", "free"], "farfield"),
    (&["inlet", "inflow"], "inflow"),
    (&["outlet", "outflow", "exit"], "outflow"),
];
/// Words that suggest a type only as whole words of a name, since they would match too much as substrings.
const NAME_WORDS: [(&str, &str); 2] = [("in", "inflow"), ("out", "outflow")];

/// A boundary faces the stream, or away from it, if the x component of its mean normal is larger than this in size.
const FACING: f64 = 0.75;
/// A channel is at least this many times as long as it is high.
const CHANNEL_LENGTH: f64 = 2.5;
/// A channel with a body in it is also at most this many times as high as the body.
const CHANNEL_BLOCKAGE: f64 = 5.0;
/// A boundary's cells suggest a wall if they are this many times thinner than those on a far field.
const CLUSTERING: f64 = 3.0;

pub struct Guess {
    pub kind: &'static str,
    pub reason: &'static str,
    pub warning: Option<String>,
}

/// Whether a curve inside the domain is named as a mere seam between two surfaces.
pub fn is_interface(name: &str) -> bool {
    ["inter", "wake", "seam"].iter().any(|part| name.to_lowercase().contains(part))
}

fn from_name(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase().replace("asym", "");
    let by_part = NAME_PARTS.iter().find(|(parts, _)| parts.iter().any(|part| name.contains(part))).map(|row| row.1);
    let has_word = |word: &str| name.split(|c: char| !c.is_alphabetic()).any(|own| own == word);
    by_part.or_else(|| NAME_WORDS.iter().find(|row| has_word(row.0)).map(|row| row.1))
}

/// The geometry of a patch, from which its type is guessed.
struct Shape {
    bounds: [Point; 2],
    /// The fractions of the patch's length that lie around holes, that face the stream, and that face away from it.
    on_holes: f64,
    upstream: f64,
    downstream: f64,
    mean_normal: Point,
    /// Whether the patch dents the domain's convex hull, as a body or a bump does.
    protrudes: bool,
    /// The median height of the cells on the patch.
    height: f64,
}

/// The convex hull's corners, anticlockwise, by Andrew's monotone chain.
fn hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let mut corners = Vec::new();
    for _ in 0..2 {
        let mut chain: Vec<Point> = Vec::new();
        for &point in &points {
            while matches!(chain[..], [.., a, b] if cross(sub(b, a), sub(point, b)) <= 0.0) {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        corners.append(&mut chain);
        points.reverse();
    }
    corners
}

fn shapes(mesh: &Mesh) -> Vec<Shape> {
    let all: Vec<usize> = (0..mesh.edges.len()).collect();
    let mut on_hole = vec![false; all.len()];
    for chain in mesh.chains(&all).iter().filter(|chain| mesh.enclosed_area(chain).is_some_and(|area| area <= 0.0)) {
        chain.iter().for_each(|&edge| on_hole[edge] = true);
    }
    let corners = hull(all.iter().map(|&edge| mesh.edge_ends(edge)[0]).collect());
    let depth = |point: Point| {
        let sides = corners.iter().zip(corners.iter().cycle().skip(1));
        sides.map(|(&a, &b)| cross(sub(b, a), sub(point, a)) / distance(a, b)).fold(f64::INFINITY, f64::min)
    };
    let shape = |patch: usize| {
        let edges = mesh.edges_of(patch);
        let length = |edge: usize| distance(mesh.edge_ends(edge)[0], mesh.edge_ends(edge)[1]);
        let total: f64 = edges.iter().map(|&edge| length(edge)).sum();
        let mean =
            |value: &dyn Fn(usize) -> f64| edges.iter().map(|&edge| value(edge) * length(edge)).sum::<f64>() / total;
        let normal = |edge: usize| outward(mesh.edge_ends(edge));
        let mut heights: Vec<f64> = edges.iter().map(|&edge| mesh.height_at(edge)).collect();
        Shape {
            bounds: mesh.bounds_of(edges.iter().copied()),
            on_holes: mean(&|edge| f64::from(on_hole[edge])),
            upstream: mean(&|edge| (-normal(edge)[0]).max(0.0)),
            downstream: mean(&|edge| normal(edge)[0].max(0.0)),
            mean_normal: [0, 1].map(|axis| mean(&|edge| normal(edge)[axis])),
            protrudes: edges.iter().any(|&edge| !on_hole[edge] && depth(middle(mesh.edge_ends(edge))) > 2e-3 * total),
            height: *heights.select_nth_unstable_by(edges.len() / 2, f64::total_cmp).1,
        }
    };
    (0..mesh.patches.len()).map(shape).collect()
}

impl Shape {
    fn is_hole(&self) -> bool {
        self.on_holes > 0.999
    }

    fn is_level(&self) -> bool {
        self.upstream + self.downstream < 1e-6
    }

    /// Whether the patch lies mostly along the stream, with the gas above it.
    fn is_floor(&self) -> bool {
        self.mean_normal[1] < -0.6
    }

    fn guess(&self, all: &[Shape], [low, high]: [Point; 2]) -> (&'static str, &'static str) {
        let (length, height) = (high[0] - low[0], high[1] - low[1]);
        // A side within rounding of the domain's box counts as on it.
        let (low, high) = (low.map(|edge| edge + 1e-6 * height), high.map(|edge| edge - 1e-6 * height));
        let coarsest = all.iter().map(|other| other.height).fold(0.0, f64::max);
        let body = all
            .iter()
            .filter(|other| other.is_hole())
            .map(|hole| hole.bounds[1][1] - hole.bounds[0][1])
            .reduce(f64::max);
        let is_fine = CLUSTERING * self.height < coarsest;
        let is_channel = length >= CHANNEL_LENGTH * height
            && match body {
                Some(body) => CHANNEL_BLOCKAGE * body >= height,
                None => !all.iter().any(|other| other.is_floor() && CLUSTERING * other.height < self.height),
            };
        let [from, to] = self.bounds;
        let wraps_the_front = self.upstream > 0.15 && from[0] <= low[0] && to[1] - from[1] > 0.9 * height && !is_fine;
        let closes_the_back = self.mean_normal[0] > FACING && to[0] >= high[0] && !is_fine;
        let is_half_body = |other: &Shape| {
            other.protrudes && other.bounds[0][1] <= low[1] && other.mean_normal[0] < 0.999 && other.downstream > 0.3
        };
        let is_mirror = self.is_level() && from[1] <= low[1] && all.iter().any(is_half_body);
        // Beside a blunt body, the lower side that leans into the stream is a far field.
        let is_ramp =
            self.is_floor() && body.is_none() && !(self.upstream > 0.05 && all.iter().any(|other| other.protrudes));
        match () {
            () if self.is_hole() => ("slip", "it surrounds a hole"),
            () if wraps_the_front => ("farfield", "it faces the stream"),
            () if closes_the_back => ("farfield", "it faces away from the stream"),
            () if is_mirror => ("symmetry", "it is the straight base of a half model"),
            () if self.protrudes => ("slip", "it stands out into the gas"),
            () if self.mean_normal[0].abs() > FACING && !is_fine => ("farfield", "it lies across the stream"),
            () if is_channel && self.mean_normal[0].abs() <= FACING => ("slip", "it is a side of a channel"),
            () if is_ramp => ("slip", "it lies under the stream, as a plate or a ramp does"),
            () if is_fine && self.mean_normal[0].abs() < 0.999 => ("slip", "its cells are thin"),
            () => ("farfield", "it is an outer side"),
        }
    }
}

/// The guessed boundary type of each patch.
pub fn guesses(mesh: &Mesh) -> Vec<Guess> {
    let (shapes, bounds) = (shapes(mesh), mesh.bounds());
    let guess = |(name, shape): (&String, &Shape)| {
        let (kind, reason) = match from_name(name) {
            Some(kind) => (kind, "from its name"),
            None => shape.guess(&shapes, bounds),
        };
        let warning = (kind != "slip" && shape.on_holes > 0.0 && !shape.is_hole()).then(|| {
            format!("\"{name}\" holds both the outer boundary and a body, and can have only one type; give the body a group of its own")
        });
        let warning = warning.or_else(|| {
            (kind == "symmetry" && name.to_lowercase().contains("axis")).then(|| {
                format!("the case is planar; if \"{name}\" is the axis of a body of revolution, set mesh.axisymmetric = true")
            })
        });
        Guess { kind, reason, warning }
    };
    mesh.patches.iter().zip(&shapes).map(guess).collect()
}

#[cfg(test)]
mod tests {
    use crate::Case;
    use crate::memory::Budget;

    /// The guesses for an outline whose sides have names that tell nothing.
    fn guessed(size: f64, sides: &[&str]) -> String {
        let sides: Vec<String> =
            sides.iter().zip(1..).map(|(side, name)| format!("{{ name = {name}, {side} }}")).collect();
        let text = format!(
            "freestream.mach = 1\ntime.end = 1\nmesh.outline = {{ size = {size}, side = [{}] }}",
            sides.join(", ")
        );
        let mesh = Case::from_toml(&text).unwrap().spec.mesh.build(&Budget::new(1)).unwrap();
        super::guesses(&mesh).iter().map(|guess| guess.kind).collect::<Vec<_>>().join(" ")
    }

    /// The sides of a polygon through `corners`, with finer cells on the side `fine`.
    fn polygon(corners: &[[f64; 2]], fine: Option<usize>) -> Vec<String> {
        let size = |k| if fine == Some(k) { ", size = 0.02" } else { "" };
        (0..corners.len())
            .map(|k| format!("points = {:?}{}", [corners[k], corners[(k + 1) % corners.len()]], size(k)))
            .collect()
    }

    #[test]
    fn ramps_plates_channels_and_bodies_are_told_from_far_fields() {
        let rectangle = |x: f64, y: f64, fine| polygon(&[[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]], fine);
        let with = |sides: Vec<String>, more: &str| [sides, vec![more.to_owned()]].concat();
        let texts = |sides: &[&str]| sides.iter().map(|&side| side.to_owned()).collect::<Vec<_>>();
        for (what, sides, expected) in [
            (
                "ramp",
                polygon(&[[-0.2, 0.0], [0.0, 0.0], [1.0, 0.27], [1.0, 0.7], [-0.2, 0.7]], None),
                "slip slip farfield farfield farfield",
            ),
            (
                "steep ramp",
                polygon(&[[-1.0, 0.0], [0.0, 0.0], [1.0, 1.0], [1.0, 2.0], [-1.0, 2.0]], None),
                "slip slip farfield farfield farfield",
            ),
            ("plate", rectangle(2.0, 1.0, None), "slip farfield farfield farfield"),
            ("long plate", rectangle(6.0, 1.0, Some(0)), "slip farfield farfield farfield"),
            ("channel", rectangle(6.0, 1.0, None), "slip farfield slip farfield"),
            (
                "step",
                polygon(&[[0.0, 0.0], [0.6, 0.0], [0.6, 0.2], [3.0, 0.2], [3.0, 1.0], [0.0, 1.0]], None),
                "slip slip slip farfield slip farfield",
            ),
            (
                "body in a channel",
                with(rectangle(5.0, 1.0, None), "arc = { center = [1, 0.5], radius = 0.12 }"),
                "slip farfield slip farfield slip",
            ),
            (
                "body in a box",
                with(rectangle(4.0, 3.0, None), "arc = { center = [1, 1.5], radius = 0.1 }"),
                "farfield farfield farfield farfield slip",
            ),
            ("body in a circle", texts(&["arc.radius = 2", "arc.radius = 0.3"]), "farfield slip"),
            (
                "half model",
                texts(&[
                    "arc = { radius = 1, angles = [90, 180] }, size = 0.05",
                    "points = [[-1, 0], [-2, 0]]",
                    "arc = { radius = 2, angles = [90, 180] }",
                    "points = [[0, 1], [0, 2]]",
                ]),
                "slip symmetry farfield farfield",
            ),
            (
                "nozzle",
                texts(&[
                    "points = [[-1, 0], [1, 0]]",
                    "points = [[1, 0], [1, 0.9]]",
                    "spline = [[1, 0.9], [0, 0.5], [-1, 0.9]]",
                    "points = [[-1, 0], [-1, 0.9]]",
                ]),
                "slip farfield slip farfield",
            ),
        ] {
            assert_eq!(guessed(0.2, &sides.iter().map(String::as_str).collect::<Vec<_>>()), expected, "{what}");
        }
    }

    #[test]
    fn names_are_matched_by_their_meaning() {
        let names = ["In", "out_2", "Symmetry", "inlet_wall", "ramp", "FarField", "free-slip", "interior", "south"];
        let kinds = ["inflow", "outflow", "symmetry", "slip", "slip", "farfield", "slip", "", ""];
        assert_eq!(names.map(|name| super::from_name(name).unwrap_or("")), kinds);
    }
}
