//! `[boundary.NAME]`, and matching its names with the mesh's.

use super::field::{Field, Table};
use super::flow::{Fluid, FreeStream, STATE_KEYS, State};
use super::numerics::Time;
use crate::error::{Origin, Result, nearest};
use crate::scheme::boundary::Kind;
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Debug)]
pub struct Boundary {
    pub name: Name,
    pub kind: Kind,
    /// A line of symmetry acts on the flow as a slip wall does, but it is no part of a body.
    pub is_symmetry: bool,
    /// What the kind reads of it: see [`crate::scheme::boundary::outside`].
    pub given: State,
}

/// A boundary's name as the case spells it.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub origin: Origin,
}

impl Boundary {
    pub fn is_wall(&self) -> bool {
        self.kind.is_solid() && !self.is_symmetry
    }

    pub fn description(&self) -> &'static str {
        if self.is_symmetry { "symmetry" } else { self.kind.description() }
    }
}

impl Name {
    /// The exact match among a mesh's names, or else the only one that differs just in letter case.
    pub fn find(&self, names: &[String]) -> Result<usize> {
        let fold = |name: &str| name.trim().to_lowercase().nfc().collect::<String>();
        let alike: Vec<usize> = (0..names.len()).filter(|&index| fold(&names[index]) == fold(&self.text)).collect();
        match (names.iter().position(|name| *name == self.text), &alike[..]) {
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

const TYPES: [(&str, Kind); 6] = [
    ("wall", Kind::AdiabaticWall),
    ("slip", Kind::Slip),
    ("symmetry", Kind::Slip),
    ("inflow", Kind::Inflow),
    ("outflow", Kind::Outflow),
    ("farfield", Kind::FarField),
];

pub(super) fn read(root: &Table, fluid: &Fluid, freestream: Option<&FreeStream>, time: &Time) -> Result<Vec<Boundary>> {
    let mut boundaries = Vec::new();
    for (entry, field) in root.read("boundary", Field::named)?.unwrap_or_default() {
        let table = field.table(&[&["type"], &STATE_KEYS[..]].concat())?;
        let type_field = table.require("type")?;
        let mut kind = type_field.choice(&TYPES).map_err(|error| match type_field.text() {
            Ok("periodic") => error.help("periodic sides are paired under [mesh]: periodic = [[\"left\", \"right\"]]"),
            _ => error,
        })?;
        let mut given = State::uniform([1.0, 0.0, 0.0, 1.0], &table.origin());
        let unsteady = time.steady.is_none();
        match kind {
            Kind::Inflow | Kind::FarField => given = State::read(&table, fluid, freestream, unsteady)?,
            Kind::Slip => table.forbid(&STATE_KEYS, "on a slip boundary")?,
            Kind::Outflow | Kind::PressureOutflow => {
                table.forbid(&["density", "velocity", "temperature"], "on an outflow")?;
                given.read_positive(&table, "pressure", 3, unsteady, |expr| expr)?;
                kind = table.get("pressure").map_or(kind, |_| Kind::PressureOutflow);
            }
            Kind::AdiabaticWall | Kind::IsothermalWall => {
                if !fluid.gas.is_viscous() {
                    return Err(type_field
                        .error("is a no-slip wall, but the gas has no viscosity")
                        .help("use type = \"slip\", or give gas.viscosity or freestream.reynolds"));
                }
                table.forbid(&["density", "pressure"], "on a wall")?;
                given.read_velocity(&table, unsteady)?;
                given.read_positive(&table, "temperature", 3, unsteady, |expr| expr.times(fluid.gas_constant))?;
                kind = table.get("temperature").map_or(kind, |_| Kind::IsothermalWall);
            }
        }
        boundaries.push(Boundary {
            name: Name { text: entry.key.clone(), origin: entry.key_origin.clone() },
            kind,
            is_symmetry: type_field.text()?.trim().eq_ignore_ascii_case("symmetry"),
            given,
        });
    }
    Ok(boundaries)
}
