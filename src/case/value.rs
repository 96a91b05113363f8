//! A quantity of the flow that a case gives as an expression in x, y and t, or as a table.

use super::field::{Field, Table};
use super::profile;
use crate::error::{Error, Origin, Result};
use crate::expr::Expr;
use crate::mesh::Point;
use crate::text::{number, point};
use std::sync::Arc;

/// The key that marks a value which the case does not give, but which comes from the free stream or the initial state.
pub const AMBIENT: &str = "ambient";

#[derive(Clone, Debug)]
pub struct Value {
    pub expr: Expr,
    /// The key that gave the value. `origin` says where it was written.
    pub key: &'static str,
    pub origin: Origin,
}

/// What a table's values may depend on, besides x and y.
#[derive(Clone, Copy)]
pub struct Freedom {
    pub time: bool,
    /// Whether the values may come from CSV files.
    pub files: bool,
}

impl Value {
    /// The default for a key that `table` leaves out.
    pub(super) fn constant(value: f64, key: &'static str, table: &Table) -> Value {
        Value { expr: Expr::Number(value), key, origin: table.origin() }
    }

    /// An expression, or a file's `column` unless the field names another.
    fn read(field: &Field, key: &'static str, column: &str, freedom: Freedom) -> Result<Value> {
        let expr = match field.is_table() && freedom.files {
            true => Expr::Profile(Arc::new(profile::read(field, column, freedom.time)?)),
            false => field.expr(true, freedom.time)?,
        };
        Ok(Value { expr, key, origin: field.origin() })
    }

    pub(super) fn velocity(table: &Table, default: Point, freedom: Freedom) -> Result<[Value; 2]> {
        let Some(field) = table.get("velocity") else {
            return Ok(default.map(|part| Value::constant(part, "velocity", table)));
        };
        // One file can give both velocity components, unless the case names a single column of it.
        let is_one_file = freedom.files && field.table(&["file", "along"]).is_ok();
        let [x, y] = if is_one_file { [field.clone(), field.clone()] } else { field.pair(|part| Ok(part.clone()))? };
        let read = |part, column| {
            Ok::<_, Error>(Value { origin: field.origin(), ..Value::read(part, "velocity", column, freedom)? })
        };
        Ok([read(&x, "velocity_x")?, read(&y, "velocity_y")?])
    }

    pub(super) fn signed(table: &Table, key: &'static str, freedom: Freedom) -> Result<Option<Value>> {
        table.read(key, |field| Value::read(field, key, key, freedom))
    }

    pub(super) fn positive(table: &Table, key: &'static str, freedom: Freedom) -> Result<Option<Value>> {
        table.read(key, |field| {
            let value = Value::read(field, key, key, freedom)?;
            if value.expr.constant().is_some() {
                if value.is_temperature() {
                    field.temperature()?
                } else {
                    field.positive()?
                };
            }
            Ok(value)
        })
    }

    /// R·T, from a key that gives a temperature.
    pub(super) fn temperature(
        table: &Table,
        key: &'static str,
        gas_constant: f64,
        freedom: Freedom,
    ) -> Result<Option<Value>> {
        Ok(Value::positive(table, key, freedom)?.map(|value| value.times(gas_constant)))
    }

    pub fn times(self, factor: f64) -> Value {
        Value { expr: self.expr.times(factor), ..self }
    }

    /// The value at a point. An ambient one is zero where it is not finite, since it may come from an initial state
    /// that need not make sense on the boundary itself.
    pub fn at(&self, point: Point, time: f64) -> f64 {
        Some(self.expr.eval(point, time)).filter(|value| self.key != AMBIENT || value.abs() < 1e30).unwrap_or(0.0)
    }

    fn is_temperature(&self) -> bool {
        self.key.ends_with("temperature")
    }

    /// The value's valid range, in words, and whether `found` lies in it.
    fn range(&self, found: f64) -> (&'static str, bool) {
        let is_finite = found.abs() < 1e60;
        match self.key {
            "velocity" | "angle" | "heat_flux" | AMBIENT => ("finite", is_finite),
            "emissivity" => ("from 0 to 1", is_finite && found >= 0.0),
            _ => ("positive and finite", is_finite && found > 0.0),
        }
    }
}

/// Up to four values at a point, padded with zeros, or an error that names the key whose value is invalid there.
pub fn checked(values: &[&Value], at: Point, time: f64) -> Result<[f64; 4]> {
    let numbers: [f64; 4] = std::array::from_fn(|k| values.get(k).map_or(0.0, |value| value.at(at, time)));
    let failures = values.iter().zip(numbers).filter(|(value, found)| !value.range(*found).1);
    // A density or pressure derived from a temperature fails whenever the given one does, so it is blamed last.
    let Some((value, found)) = failures.min_by_key(|(value, _)| value.is_temperature()) else { return Ok(numbers) };
    let uses_time = values.iter().any(|value| value.expr.uses_time());
    let when = if uses_time { format!(" and t = {}", number(time)) } else { String::new() };
    let is_scaled = value.is_temperature() || matches!(value.key, "emissivity" | "mass_flow");
    let fault = match found {
        found if found.is_nan() => "is not a number".to_owned(),
        found if is_scaled || found.is_infinite() => "is out of range".to_owned(),
        found => format!("is {}", number(found)),
    };
    Err((value.origin)
        .error(format!("the {} {fault} at {}{when}", value.key, point(at)))
        .help(format!("it must be {} wherever it applies", value.range(found).0)))
}
