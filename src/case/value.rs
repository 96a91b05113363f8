//! A quantity of the flow that a case gives as an expression in x, y and t.

use super::field::{Field, Table};
use crate::error::{Origin, Result};
use crate::expr::Expr;
use crate::mesh::Point;
use crate::text::{number, point};

#[derive(Clone, Debug)]
pub struct Value {
    pub expr: Expr,
    /// The key that gave it, and where.
    pub key: &'static str,
    pub origin: Origin,
}

impl Value {
    /// The default for a key that `table` leaves out.
    pub(super) fn constant(value: f64, key: &'static str, table: &Table) -> Value {
        Value { expr: Expr::Number(value), key, origin: table.origin() }
    }

    /// `time` says whether it may depend on t.
    pub(super) fn velocity(table: &Table, default: Point, time: bool) -> Result<[Value; 2]> {
        let read = |field: &Field| {
            field.pair(|part| Ok(Value { expr: part.expr(true, time)?, key: "velocity", origin: field.origin() }))
        };
        Ok(table
            .read("velocity", read)?
            .unwrap_or_else(|| default.map(|part| Value::constant(part, "velocity", table))))
    }

    pub(super) fn positive(table: &Table, key: &'static str, time: bool) -> Result<Option<Value>> {
        table.read(key, |field| {
            let expr = field.expr(true, time)?;
            if expr.constant().is_some() {
                if key == "temperature" {
                    field.temperature()?
                } else {
                    field.positive()?
                };
            }
            Ok(Value { expr, key, origin: field.origin() })
        })
    }

    /// θ = RT, from the key `temperature`.
    pub(super) fn theta(table: &Table, gas_constant: f64, time: bool) -> Result<Option<Value>> {
        Ok(Value::positive(table, "temperature", time)?
            .map(|value| Value { expr: value.expr.times(gas_constant), ..value }))
    }
}

/// Up to four values at a point and then zeros, or an error that names the key which fails there.
pub fn checked(values: &[&Value], at: Point, time: f64) -> Result<[f64; 4]> {
    let numbers: [f64; 4] = std::array::from_fn(|k| values.get(k).map_or(0.0, |value| value.expr.eval(at, time)));
    let fails = |(value, number): &(&&Value, f64)| !(number.abs() < 1e60 && (value.key == "velocity" || *number > 0.0));
    // A value that was derived from a temperature fails whenever the other one does, so it is blamed last.
    let failed = values.iter().zip(numbers).filter(fails).min_by_key(|(value, _)| value.key == "temperature");
    let Some((Value { key, origin, .. }, found)) = failed else { return Ok(numbers) };
    let uses_time = values.iter().any(|value| value.expr.uses_time());
    let when = if uses_time { format!(" and t = {}", number(time)) } else { String::new() };
    let fault = match found {
        found if found.is_nan() => "is not a number".to_owned(),
        found if *key == "temperature" || found.is_infinite() => "is out of range".to_owned(),
        found => format!("is {}", number(found)),
    };
    let wanted = if *key == "velocity" { "finite" } else { "positive and finite" };
    Err(origin
        .error(format!("the {key} {fault} at {}{when}", point(at)))
        .help(format!("it must be {wanted} wherever it applies")))
}
