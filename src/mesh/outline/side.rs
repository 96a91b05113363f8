//! What an outline is made of.

use super::curve::Curve;
use crate::mesh::Point;

#[derive(Clone, Debug)]
pub struct Side {
    pub name: String,
    pub curve: Curve,
    pub size: Option<f64>,
    /// Whether layers grow on this side, if the outline has any.
    pub is_wall: bool,
}

pub struct Layers<'a> {
    /// The height of the cell on an edge of a wall, whose ends have the gas on their left.
    pub first: Box<dyn Fn([Point; 2]) -> f64 + 'a>,
    /// The ratio of each layer's height to that of the one below.
    pub growth: f64,
}

#[derive(Clone, Debug)]
pub struct Outline {
    pub size: f64,
    /// The largest ratio of neighbouring cells' sizes.
    pub growth: f64,
    pub sides: Vec<Side>,
    /// Points of local refinement, each with its cell size.
    pub refine: Vec<(Point, f64)>,
}
