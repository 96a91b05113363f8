//! Collects the nodes and elements of any format into a raw mesh of triangles.

use crate::error::{Error, Result};
use crate::mesh::wall_curve::sagitta_through;
use crate::mesh::{Line, RawMesh, bounds, distance, quadrilateral};
use crate::text::{number, point};
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Vertex,
    Line,
    Triangle,
    Quadrilateral,
}

#[derive(Default)]
pub struct Builder {
    pub raw: RawMesh,
    index_of: HashMap<i64, u32>,
    heights: Vec<f64>,
    quadrilaterals: Vec<[u32; 4]>,
    curved: usize,
}

pub fn three_dimensional() -> Error {
    Error::input("this is a 3-D mesh").help("the solver is 2-D: mesh a surface in the x-y plane (gmsh -2)")
}

impl Builder {
    pub fn has_nodes(&self) -> bool {
        !self.raw.nodes.is_empty()
    }

    pub fn node(&mut self, tag: i64, [x, y, z]: [f64; 3]) -> std::result::Result<(), String> {
        if ![x, y, z].iter().all(|coordinate| coordinate.abs() < 1e30) {
            return Err(format!("node {tag} has a coordinate that is not a finite number: {x:e} {y:e} {z:e}"));
        }
        if self.index_of.insert(tag, self.raw.nodes.len() as u32).is_some() {
            return Err(format!("node {tag} is listed twice"));
        }
        self.raw.nodes.push([x, y]);
        self.heights.push(z);
        Ok(())
    }

    /// Adds an element, whose node `tags` start with its corners. A line belongs to `group` and lies on `curve`.
    pub fn element(
        &mut self,
        shape: Shape,
        tags: &[i64],
        group: Option<u32>,
        curve: i64,
    ) -> std::result::Result<(), String> {
        let count = shape as usize + 1;
        let mut corners = [0; 4];
        for (corner, tag) in corners.iter_mut().zip(&tags[..count]) {
            *corner = *self
                .index_of
                .get(tag)
                .ok_or_else(|| format!("an element uses node {tag}, which the file does not list"))?;
        }
        let [a, b, c, d] = corners;
        self.curved += usize::from(count > 2 && tags.len() > count);
        match shape {
            Shape::Vertex => {}
            Shape::Line => {
                let place = |node: u32| self.raw.nodes[node as usize];
                let middles = tags[count..].iter().filter_map(|tag| self.index_of.get(tag).copied().map(place));
                let sagitta = sagitta_through([a, b].map(place), middles);
                self.raw.lines.push(Line { nodes: [a, b], group, curve, sagitta });
            }
            Shape::Triangle => self.raw.triangles.push([a, b, c]),
            // Some programs write a triangle as a quadrilateral with its last corner twice.
            Shape::Quadrilateral if d == c || d == a => self.raw.triangles.push([a, b, c]),
            Shape::Quadrilateral => self.quadrilaterals.push([a, b, c, d]),
        }
        Ok(())
    }

    /// The nodes with the lowest and the highest z, among those given.
    fn height_range(&self, nodes: impl Iterator<Item = usize> + Clone) -> Option<[usize; 2]> {
        let by_height = |a: &usize, b: &usize| self.heights[*a].total_cmp(&self.heights[*b]);
        Some([nodes.clone().min_by(by_height)?, nodes.max_by(by_height)?])
    }

    /// The error for a mesh that leaves the plane, with a place where it does.
    pub fn volume_error(&self) -> Error {
        let Some(ends) = self.height_range(0..self.heights.len()) else { return three_dimensional() };
        let [low, high] = ends.map(|node| format!("{} at {}", number(self.heights[node]), point(self.raw.nodes[node])));
        three_dimensional().help(format!("z runs from {low} to {high}"))
    }

    pub fn finish(mut self) -> Result<RawMesh> {
        self.raw.triangles.extend(quadrilateral::split(&self.raw.nodes, &self.quadrilaterals));
        let used = self.raw.triangles.as_flattened().iter().map(|&node| node as usize);
        if let Some([lowest, highest]) = self.height_range(used.clone()).map(|ends| ends.map(|node| self.heights[node]))
        {
            let [low, high] = bounds(used.map(|node| self.raw.nodes[node]));
            if highest - lowest > 1e-6 * distance(low, high) {
                return Err(self.volume_error());
            }
            if lowest.abs() > 1e-6 * distance(low, high) {
                self.raw.notes.push(format!("ignored the constant z = {}", number(lowest)));
            }
        }
        if !self.quadrilaterals.is_empty() {
            self.raw.notes.push(format!("split {} quadrilaterals into triangles", self.quadrilaterals.len()));
        }
        if self.curved > 0 {
            self.raw.notes.push(format!(
                "reduced {} high-order cells to their corners, but kept the curves of walls",
                self.curved
            ));
        }
        Ok(self.raw)
    }
}
