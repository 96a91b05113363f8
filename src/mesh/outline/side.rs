//! What an outline is made of.

use super::curve::Curve;
use crate::mesh::Point;

#[derive(Clone, Debug)]
pub struct Side {
    pub name: String,
    pub curve: Curve,
    pub size: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Outline {
    pub size: f64,
    /// The largest ratio of neighbouring cells' sizes.
    pub growth: f64,
    pub sides: Vec<Side>,
    /// Places with a smaller size.
    pub refine: Vec<(Point, f64)>,
}
