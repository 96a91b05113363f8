//! A named boundary with its condition, and matching its name with the mesh's.

use super::value::{Value, checked};
use crate::error::{Origin, Result, nearest};
use crate::expr::Profile;
use crate::mesh::Point;
use crate::scheme::boundary::condition::{Condition, Kind};
use crate::scheme::gas::{Gas, Primitive};
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Debug)]
pub struct Boundary {
    pub name: Name,
    pub condition: Condition<Value>,
    /// A line of symmetry acts on the flow as a slip wall does, but it is no part of a body.
    pub is_symmetry: bool,
    /// Whether this is the axis of an axisymmetric flow, in which case `is_symmetry` is set too.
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

    /// The wall's velocity, which is zero on every boundary but a sliding wall.
    pub fn wall_velocity(&self) -> Point {
        match *self {
            Condition::AdiabaticWall { u, v }
            | Condition::IsothermalWall { u, v, .. }
            | Condition::HeatedWall { u, v, .. } => [u, v],
            _ => [0.0; 2],
        }
    }

    pub fn wall_temperature(&self) -> Option<f64> {
        if let Condition::IsothermalWall { temperature, .. } = *self { Some(temperature) } else { None }
    }

    pub fn back_pressure(&self) -> Option<f64> {
        if let Condition::PressureOutflow { pressure, .. } = *self { Some(pressure) } else { None }
    }

    /// The temperature that an inlet is given, total or static.
    pub fn inlet_temperature(&self) -> Option<f64> {
        match *self {
            Condition::TotalInlet { temperature, .. }
            | Condition::MassInlet { temperature, .. }
            | Condition::VelocityInlet { temperature, .. } => Some(temperature),
            _ => None,
        }
    }

    /// An estimate of the state that this boundary feeds in, if the gas inside has about the pressure `inside`.
    pub fn feed(&self, gas: &Gas, inside: f64) -> Option<Primitive<f64>> {
        match *self {
            Condition::TotalInlet { pressure, temperature, .. } => {
                Some(gas.at_temperature(pressure, 0.0, 0.0, temperature))
            }
            Condition::MassInlet { mass_flux, temperature, .. } => {
                let density = (inside / temperature).max(mass_flux / temperature.sqrt());
                Some(Primitive::new(density, mass_flux / density, 0.0, temperature))
            }
            Condition::VelocityInlet { u, v, temperature } => Some(gas.at_temperature(inside, u, v, temperature)),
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

    /// The times at which to sample the condition: 0, and `count` more up to `end` if the condition varies in time.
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

    /// The condition at a point, or an error that names the key whose value is invalid there.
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

/// A mesh's boundary names, indexed by their case-folded forms, so that finding one does not scan them all.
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
