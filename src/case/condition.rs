//! `[boundary.NAME]`: each type's keys.

use super::boundary::{Boundary, Name};
use super::field::{Field, Table};
use super::flow::{Fluid, FreeStream, Initial, STATE_KEYS, State};
use super::numerics::Time;
use super::value::{AMBIENT, Freedom, Value};
use crate::error::Result;
use crate::expr::{Expr, Operation};
use crate::scheme::boundary::condition::{Condition, Kind};

/// The Stefan-Boltzmann constant, in W/(m²·K⁴).
pub const STEFAN_BOLTZMANN: f64 = 5.670374419e-8;

/// Each boundary type of the case file, with one kind of its family. The boundary's other keys choose the exact kind.
const TYPES: [(&str, Kind); 8] = [
    ("wall", Kind::AdiabaticWall),
    ("slip", Kind::Slip),
    ("symmetry", Kind::Slip),
    ("axis", Kind::Slip),
    ("inflow", Kind::Inflow),
    ("inlet", Kind::TotalInlet),
    ("outflow", Kind::Outflow),
    ("farfield", Kind::FarField),
];
const INLET_KEYS: [&str; 4] = ["total_pressure", "total_temperature", "mass_flow", "angle"];
const WALL_KEYS: [&str; 2] = ["heat_flux", "emissivity"];

struct Reader<'a> {
    table: Table<'a>,
    fluid: &'a Fluid,
    freestream: Option<&'a FreeStream>,
    initial: &'a Initial,
    freedom: Freedom,
}

/// Whether any boundary is an inlet. Errors in the tables are left for [`read`] to report.
pub(super) fn has_inlet(root: &Table) -> bool {
    let is_inlet = |field: &Field| {
        let entries = field.named().unwrap_or_default();
        entries.iter().any(|(entry, value)| entry.key == "type" && value.choice(&TYPES).is_ok_and(Kind::is_inlet))
    };
    root.get("boundary")
        .and_then(|all| all.named().ok())
        .is_some_and(|all| all.iter().any(|(_, field)| is_inlet(field)))
}

pub(super) fn read(
    root: &Table,
    fluid: &Fluid,
    freestream: Option<&FreeStream>,
    initial: &Initial,
    time: &Time,
    axisymmetric: bool,
) -> Result<Vec<Boundary>> {
    let mut boundaries = Vec::new();
    for (entry, field) in root.read("boundary", Field::named)?.unwrap_or_default() {
        let table = field.table(&[&["type"], &STATE_KEYS[..], &INLET_KEYS, &WALL_KEYS].concat())?;
        let type_field = table.require("type")?;
        let freedom = Freedom { time: time.steady.is_none(), files: true };
        let is_type = |name: &str| type_field.text().is_ok_and(|text| text.trim().eq_ignore_ascii_case(name));
        if is_type("axisymmetric") || (is_type("axis") && !axisymmetric) {
            let fault = if is_type("axis") { "is an axis, but the flow is planar" } else { "is no type of boundary" };
            return Err(type_field
                .error(fault)
                .help(
                    "for a body of revolution, set axisymmetric = true under [mesh], and give y = 0 the type \"axis\"",
                )
                .help("for half of a planar body, use the type \"symmetry\""));
        }
        let boundary = Boundary {
            name: Name { text: entry.key.clone(), origin: entry.key_origin.clone() },
            condition: Reader { table, fluid, freestream, initial, freedom }.condition(&type_field)?,
            is_symmetry: is_type("symmetry") || is_type("axis"),
            is_axis: is_type("axis"),
        };
        boundaries.push(boundary);
    }
    Ok(boundaries)
}

impl Reader<'_> {
    fn condition(&self, type_field: &Field) -> Result<Condition<Value>> {
        let table = &self.table;
        let kind = type_field.choice(&TYPES).map_err(|error| match type_field.text() {
            Ok("periodic") => error.help("periodic sides are paired under [mesh]: periodic = [[\"left\", \"right\"]]"),
            _ => error,
        })?;
        table.forbid(if kind.is_inlet() { &[] } else { &INLET_KEYS }, "unless the type is \"inlet\"")?;
        table.forbid(if kind.is_no_slip() { &[] } else { &WALL_KEYS }, "unless the type is \"wall\"")?;
        match kind {
            Kind::Slip => table.forbid(&STATE_KEYS, "on a slip boundary").map(|()| Condition::Slip {}),
            _ if kind.gives_state() => {
                let State { density, u, v, pressure } = State::read(table, self.fluid, self.freestream, self.freedom)?;
                Ok(Condition::from_row(kind, [density, u, v, pressure]))
            }
            _ if kind.is_inlet() => self.inlet(),
            _ if kind.is_outflow() => self.outflow(),
            _ if self.fluid.gas.is_viscous() => self.wall(),
            _ => Err(type_field
                .error("is a no-slip wall, but the gas has no viscosity")
                .help("use type = \"slip\", or give gas.viscosity or freestream.reynolds")),
        }
    }

    fn zero(&self, key: &'static str) -> Value {
        Value::constant(0.0, key, &self.table)
    }

    fn temperature(&self, key: &'static str) -> Result<Option<Value>> {
        Value::temperature(&self.table, key, self.fluid.gas_constant, self.freedom)
    }

    fn wall(&self) -> Result<Condition<Value>> {
        let table = &self.table;
        table.forbid(&["density", "pressure"], "on a wall")?;
        let [u, v] = Value::velocity(table, [0.0; 2], self.freedom)?;
        if let Some(temperature) = self.temperature("temperature")? {
            return table.forbid(&WALL_KEYS, "on a wall of given temperature").map(|()| Condition::IsothermalWall {
                u,
                v,
                temperature,
            });
        }
        let (heat_flux, emissivity) = (Value::signed(table, "heat_flux", self.freedom)?, self.emissivity()?);
        if heat_flux.is_none() && emissivity.is_none() {
            return Ok(Condition::AdiabaticWall { u, v });
        }
        let radiance =
            emissivity.unwrap_or(self.zero("emissivity")).times(STEFAN_BOLTZMANN / self.fluid.gas_constant.powi(4));
        Ok(Condition::HeatedWall { u, v, heat_flux: heat_flux.unwrap_or(self.zero("heat_flux")), radiance })
    }

    /// Reads a wall's emissivity. One that varies is made negative wherever it is over 1, so its check fails there.
    fn emissivity(&self) -> Result<Option<Value>> {
        let Some(value) = Value::signed(&self.table, "emissivity", self.freedom)? else { return Ok(None) };
        if value.expr.constant().is_some() {
            self.table.require("emissivity")?.such_that("from 0 to 1", |fraction| (0.0..=1.0).contains(&fraction))?;
        }
        let is_possible = Expr::apply(Operation::AtMost, vec![value.expr.clone(), Expr::Number(1.0)]);
        Ok(Some(Value { expr: Expr::apply(Operation::If, vec![is_possible, value.expr, Expr::Number(-1.0)]), ..value }))
    }

    fn inlet(&self) -> Result<Condition<Value>> {
        let (table, gas) = (&self.table, &self.fluid.gas);
        table.forbid(&["density", "pressure"], "on an inlet").map_err(|error| {
            error.help("an inlet's pressure follows from the flow; to give a whole state, use type = \"inflow\"")
        })?;
        let (key, field) = table.one_of(&["total_pressure", "velocity", "mass_flow"])?;
        let (temperature_key, other) =
            if key == "velocity" { ("temperature", "total_temperature") } else { ("total_temperature", "temperature") };
        table.forbid(&[other], &format!("beside {key}, which goes with {temperature_key}"))?;
        let temperature = match (self.temperature(temperature_key)?, self.freestream) {
            (Some(temperature), _) => temperature,
            (None, Some(stream)) => {
                let speed_squared = if key == "velocity" { 0.0 } else { stream.speed * stream.speed };
                let own = gas.temperature_of(&stream.primitive());
                Value::constant(gas.total_temperature(own, speed_squared), temperature_key, table)
            }
            (None, None) => return Err(table.error(format!("needs the key \"{temperature_key}\""))),
        };
        let Some(amount) =
            (key != "velocity").then(|| Value::positive(table, key, self.freedom)).transpose()?.flatten()
        else {
            table.forbid(&["angle"], "beside velocity")?;
            let [u, v] = Value::velocity(table, [0.0; 2], self.freedom)?;
            return Ok(Condition::VelocityInlet { u, v, temperature });
        };
        let angle = Value::signed(table, "angle", self.freedom)?.map(|angle| angle.times(1f64.to_radians()));
        let [x, y] = [Operation::Cos, Operation::Sin].map(|part| match angle.clone() {
            Some(angle) => Value { expr: Expr::apply(part, vec![angle.expr]), ..angle },
            None => self.zero("angle"),
        });
        if key == "total_pressure" {
            return Ok(Condition::TotalInlet { pressure: amount, temperature, x, y });
        }
        if amount.expr.uses_space() {
            return Err(field
                .error("is the total through the inlet, so it cannot vary along it")
                .help("for a profile, give the velocity"));
        }
        Ok(Condition::MassInlet { mass_flux: amount, temperature, x, y })
    }

    /// The ambient density, velocity and pressure: the free stream's, or else the initial state's.
    fn surroundings(&self) -> Option<[Expr; 4]> {
        match (self.freestream, self.initial) {
            (Some(stream), _) => Some(stream.state().map(Expr::Number)),
            (None, Initial::Given(state)) => Some(state.values().map(|value| value.expr.at_start())),
            _ => None,
        }
    }

    fn outflow(&self) -> Result<Condition<Value>> {
        let table = &self.table;
        table.forbid(&["density", "velocity"], "on an outflow")?;
        let ambient = |expr: Expr| Value { expr, ..self.zero(AMBIENT) };
        let surroundings = self.surroundings();
        let [u, v] =
            [1, 2].map(|k| surroundings.as_ref().map_or(self.zero(AMBIENT), |state| ambient(state[k].clone())));
        let Some(pressure) = Value::positive(table, "pressure", self.freedom)? else {
            return table
                .forbid(&["temperature"], "on an outflow with no pressure")
                .map(|()| Condition::Outflow { u, v });
        };
        // The default backflow temperature is that of the ambient gas, brought isentropically to the outflow's
        // pressure.
        let compressed = |[density, _, _, own]: [Expr; 4]| {
            let apply = |operation, a, b| Expr::apply(operation, vec![a, b]);
            let ratio = apply(Operation::Divide, pressure.expr.clone(), own.clone());
            let warming =
                apply(Operation::Power, ratio, Expr::Number(self.fluid.gas.isentropic_temperature_exponent()));
            ambient(apply(Operation::Multiply, apply(Operation::Divide, own, density), warming))
        };
        let temperature =
            self.temperature("temperature")?.or(surroundings.map(compressed)).unwrap_or(self.zero(AMBIENT));
        Ok(Condition::PressureOutflow { pressure, u, v, temperature })
    }
}
