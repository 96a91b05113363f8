//! A named boundary with its condition, and matching its name with the mesh's.

use super::value::{Value, checked};
use crate::error::{Origin, Result, nearest};
use crate::expr::Profile;
use crate::mesh::Point;
use crate::scheme::condition::{Condition, Kind};
use crate::scheme::gas::Primitive;
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Debug)]
pub struct Boundary {
    pub name: Name,
    pub condition: Condition<Value>,
    /// A line of symmetry acts on the flow as a slip wall does, but it is no part of a body.
    pub is_symmetry: bool,
    /// The axis is a line of symmetry too.
    pub is_axis: bool,
}

/// A boundary's name as the case spells it.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub origin: Origin,
}

impl Condition<f64> {
    /// The state beyond an inflow or a far field.
    pub fn state(&self) -> Option<Primitive<f64>> {
        match *self {
            Condition::Inflow { density, u, v, pressure } | Condition::FarField { density, u, v, pressure } => {
                Some(Primitive::from_pressure(density, u, v, pressure))
            }
            _ => None,
        }
    }

    /// Zero on all but a sliding wall.
    pub fn wall_velocity(&self) -> Point {
        match *self {
            Condition::AdiabaticWall { u, v }
            | Condition::IsothermalWall { u, v, .. }
            | Condition::HeatedWall { u, v, .. } => [u, v],
            _ => [0.0; 2],
        }
    }

    pub fn wall_theta(&self) -> Option<f64> {
        if let Condition::IsothermalWall { theta, .. } = *self { Some(theta) } else { None }
    }

    pub fn back_pressure(&self) -> Option<f64> {
        if let Condition::PressureOutflow { pressure, .. } = *self { Some(pressure) } else { None }
    }

    /// The θ that an inlet is given, total or static.
    pub fn inlet_theta(&self) -> Option<f64> {
        match *self {
            Condition::TotalInlet { theta, .. }
            | Condition::MassInlet { theta, .. }
            | Condition::VelocityInlet { theta, .. } => Some(theta),
            _ => None,
        }
    }

    /// Roughly the state that it feeds in, where the gas inside has about this pressure.
    pub fn feed(&self, inside: f64) -> Option<Primitive<f64>> {
        match *self {
            Condition::TotalInlet { pressure, theta, .. } => Some(Primitive::new(pressure / theta, 0.0, 0.0, theta)),
            Condition::MassInlet { mass_flux, theta, .. } => {
                let density = (inside / theta).max(mass_flux / theta.sqrt());
                Some(Primitive::new(density, mass_flux / density, 0.0, theta))
            }
            Condition::VelocityInlet { u, v, theta } => Some(Primitive::new(inside / theta, u, v, theta)),
            _ => self.state(),
        }
    }
}

impl Boundary {
    pub fn kind(&self) -> Kind {
        self.condition.kind()
    }

    pub fn values(&self) -> Vec<&Value> {
        self.condition.data().into_iter().map(|(value, _)| value).collect()
    }

    pub fn profiles(&self) -> Vec<&Profile> {
        self.values().into_iter().flat_map(|value| value.expr.profiles()).collect()
    }

    pub fn uses_time(&self) -> bool {
        self.values().iter().any(|value| value.expr.uses_time())
    }

    /// The times at which to look at a run that lasts until `end`: so many after the start, if anything changes.
    pub fn sample_times(&self, end: f64, count: u32) -> impl Iterator<Item = f64> + use<> {
        let count = if self.uses_time() && end.is_finite() { count } else { 0 };
        (0..=count).map(move |k| if k == 0 { 0.0 } else { end * f64::from(k) / f64::from(count) })
    }

    /// The condition at a point, in the user's units.
    pub fn at(&self, point: Point, time: f64) -> Condition<f64> {
        let values = self.values();
        let row = std::array::from_fn(|k| values.get(k).map_or(0.0, |value| value.at(point, time)));
        Condition::from_row(self.kind(), row)
    }

    /// The same, or an error that names the key which fails there.
    pub fn checked(&self, point: Point, time: f64) -> Result<Condition<f64>> {
        Ok(Condition::from_row(self.kind(), checked(&self.values(), point, time)?))
    }

    pub fn is_wall(&self) -> bool {
        self.kind().is_solid() && !self.is_symmetry
    }

    pub fn description(&self) -> &'static str {
        match (self.is_axis, self.is_symmetry) {
            (true, _) => "axis",
            (_, true) => "symmetry",
            _ => self.kind().description(),
        }
    }
}

/// A mesh's names, sorted by their folded forms, so that finding one does not go through them all.
pub struct NameIndex<'a> {
    names: &'a [String],
    folded: HashMap<String, Vec<usize>>,
}

fn fold(name: &str) -> String {
    name.trim().to_lowercase().nfc().collect()
}

impl<'a> NameIndex<'a> {
    pub fn new(names: &'a [String]) -> NameIndex<'a> {
        let mut folded = HashMap::<_, Vec<usize>>::new();
        names.iter().enumerate().for_each(|(index, name)| folded.entry(fold(name)).or_default().push(index));
        NameIndex { names, folded }
    }
}

impl Name {
    /// The exact match among a mesh's names, or else the only one that differs just in letter case.
    pub fn find(&self, NameIndex { names, folded }: &NameIndex) -> Result<usize> {
        let alike = folded.get(&fold(&self.text)).map_or(&[][..], Vec::as_slice);
        match (alike.iter().copied().find(|&index| names[index] == self.text), alike) {
            (Some(index), _) | (None, &[index]) => Ok(index),
            (None, []) => {
                let mut error = self.origin.error(format!("the mesh has no boundary named \"{}\"", self.text));
                if let Some(guess) = nearest(&self.text, names.iter().map(String::as_str)) {
                    error = error.help(format!("did you mean \"{guess}\"?"));
                }
                Err(error.help(format!("its boundaries are: {}", names.join(", "))))
            }
            (None, _) => {
                let list: Vec<&str> = alike.iter().map(|&index| names[index].as_str()).collect();
                Err(self
                    .origin
                    .error(format!("\"{}\" could be any of {}", self.text, list.join(", ")))
                    .help("use the mesh's own letter case"))
            }
        }
    }
}
