//! `[gas]`, `[freestream]`, `[initial]`, and states given by expressions.

use super::atmosphere;
use super::atmosphere::{AIR, ALTITUDES};
use super::field::{Field, Table};
use super::value::{Freedom, Value, checked};
use crate::error::{Origin, Result};
use crate::expr::{Expr, Operation};
use crate::mesh::Point;
use crate::scheme::gas::characteristics::pitot_pressure;
use crate::scheme::gas::{Gas, Primitive, Viscosity};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// Sutherland's law for air, in SI units: the reference viscosity, its temperature, and the Sutherland constant.
const AIR_LAW: [f64; 3] = [1.716e-5, 273.15, 110.4];
pub const STATE_KEYS: [&str; 4] = ["density", "velocity", "pressure", "temperature"];

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Fluid {
    pub gas: Gas,
    pub gas_constant: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct FreeStream {
    pub mach: f64,
    /// The stream's angle, in degrees anticlockwise from +x.
    pub angle: f64,
    pub density: f64,
    pub speed: f64,
    pub pressure: f64,
    pub temperature: f64,
    pub length: f64,
    pub moment_center: Point,
    /// The coefficients' reference area in axisymmetric flow. The mesh gives it if the case does not.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub area: Option<f64>,
    /// The altitude in metres, if the state is the standard atmosphere's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub altitude: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct State {
    pub density: Value,
    pub u: Value,
    pub v: Value,
    pub pressure: Value,
}

#[derive(Clone, Debug)]
pub enum Initial {
    Given(Box<State>),
    /// The flow starts from another run's result.
    From(PathBuf, Origin),
    /// The flow starts at rest, as the gas that an inlet feeds in.
    AtRest,
}

impl Fluid {
    /// Whether two fluids are equal but for the last digits, which `powf` gives differently on different machines.
    pub fn is_close_to(&self, other: &Fluid) -> bool {
        let numbers = |fluid: &Fluid| fluid.gas.signature().into_iter().chain([fluid.gas_constant]);
        numbers(self).zip(numbers(other)).all(|(a, b)| (a - b).abs() <= 1e-12 * a)
    }

    /// The temperature of a state, in the case's units.
    pub fn temperature(&self, state: &Primitive<f64>) -> f64 {
        self.gas.temperature_of(state) / self.gas_constant
    }
}

impl FreeStream {
    pub fn direction(&self) -> Point {
        let (sin, cos) = self.angle.to_radians().sin_cos();
        [cos, sin]
    }

    /// The free stream's density, two velocity components and pressure.
    pub(super) fn state(&self) -> [f64; 4] {
        let [x, y] = self.direction();
        [self.density, self.speed * x, self.speed * y, self.pressure]
    }

    pub fn primitive(&self) -> Primitive<f64> {
        let [density, u, v, pressure] = self.state();
        Primitive::from_pressure(density, u, v, pressure)
    }

    pub fn dynamic_pressure(&self) -> f64 {
        0.5 * self.density * self.speed * self.speed
    }

    /// The pressure at a stagnation point, behind a normal shock if the stream is supersonic.
    pub fn pitot_pressure(&self, gas: &Gas) -> f64 {
        pitot_pressure(gas, self.pressure, self.mach)
    }

    fn read(table: &Table, gas: &Gas, gas_constant: f64) -> Result<FreeStream> {
        let in_range = |field: &Field| {
            field.such_that("from -5e3 to 86e3, in metres", |at| (ALTITUDES[0]..=ALTITUDES[1]).contains(&at))
        };
        let altitude = table.read("altitude", in_range)?;
        let given = match altitude.map(atmosphere::standard) {
            Some([pressure, temperature]) => {
                table.forbid(&["density", "pressure", "temperature"], "beside altitude, which gives it")?;
                (None, Some(pressure), Some(temperature))
            }
            None => (
                table.read("density", Field::positive)?,
                table.read("pressure", Field::positive)?,
                table.read("temperature", Field::temperature)?,
            ),
        };
        let (density, pressure) = match given {
            (None, None, None) => (1.0, gas.nondimensional_pressure()),
            (Some(density), Some(pressure), None) => (density, pressure),
            (Some(density), None, Some(temperature)) => (density, density * gas_constant * temperature),
            (None, Some(pressure), Some(temperature)) => (pressure / (gas_constant * temperature), pressure),
            _ => {
                return Err(table
                    .error("needs two of density, pressure and temperature")
                    .help("the third follows from p = ρRT"));
            }
        };
        let sound = gas.stream_sound_speed(density, pressure);
        let (mach, speed) = match table.get("speed") {
            Some(field) => {
                table.forbid(&["mach"], "beside speed")?;
                let speed = field
                    .such_that("from 0 to 1000 times that of sound", |speed| (0.0..=1000.0 * sound).contains(&speed))?;
                (speed / sound, speed)
            }
            None => {
                let mach = table.require("mach")?.such_that("from 0 to 1000", |mach| (0.0..=1000.0).contains(&mach))?;
                (mach, mach * sound)
            }
        };
        Ok(FreeStream {
            altitude,
            mach,
            angle: table.read("angle", Field::number)?.unwrap_or(0.0),
            density,
            speed,
            pressure,
            temperature: pressure / (density * gas_constant),
            length: table.read("length", Field::positive)?.unwrap_or(1.0),
            moment_center: table.read("moment_center", Field::point)?.unwrap_or([0.0; 2]),
            area: table.read("area", Field::positive)?,
        })
    }
}

pub(super) fn read(root: &Table, axisymmetric: bool) -> Result<(Fluid, Option<FreeStream>)> {
    let table = root.section("gas", &["gamma", "gas_constant", "viscosity", "prandtl"])?;
    let gamma =
        table.read("gamma", |field| field.such_that("from 1.01 to 2", |gamma| (1.01..=2.0).contains(&gamma)))?;
    let gas = Gas::perfect(gamma.unwrap_or(1.4));
    let keys = [
        "mach",
        "speed",
        "altitude",
        "angle",
        "density",
        "pressure",
        "temperature",
        "reynolds",
        "length",
        "area",
        "moment_center",
    ];
    let stream_table = root.section("freestream", &keys)?;
    let is_air = stream_table.get("altitude").is_some();
    let constant = |field: &Field| match is_air {
        true => field.such_that("air's 287.05 beside freestream.altitude", |value| (value - AIR).abs() < 1.0),
        false => field.positive(),
    };
    let gas_constant = table.read("gas_constant", constant)?.unwrap_or(if is_air { AIR } else { 1.0 });
    let freestream = root.read("freestream", |_| FreeStream::read(&stream_table, &gas, gas_constant))?;
    if !axisymmetric {
        stream_table.forbid(&["area"], "in planar flow, whose coefficients go by freestream.length")?;
    } else if freestream.is_some_and(|stream| stream.angle % 180.0 != 0.0) {
        let error = stream_table.require("angle")?.error("must be 0 or 180 in axisymmetric flow");
        return Err(error.help("a body of revolution at an angle to the stream has a three-dimensional flow"));
    }

    // The viscosity that the Reynolds number implies, and the temperature at which it holds.
    let mut implied = None;
    if let (Some(field), Some(stream)) = (stream_table.get("reynolds"), &freestream) {
        if stream.mach == 0.0 {
            return Err(field.error("needs a Mach number above 0").help("give gas.viscosity instead"));
        }
        implied = Some((stream.density * stream.speed * stream.length / field.positive()?, stream.temperature));
    }
    let viscosity = match (table.get("viscosity"), implied) {
        (Some(field), _) if field.is_table() => viscosity_law(&field, gas_constant, implied)?,
        (Some(field), Some(_)) => return Err(field.error("contradicts freestream.reynolds").help("keep one of them")),
        (Some(field), None) => {
            Some(field.not_negative()?).filter(|&value| value > 0.0).map_or(Viscosity::None, Viscosity::Constant)
        }
        (None, _) if is_air => sutherland(gas_constant, implied.unwrap_or((AIR_LAW[0], AIR_LAW[1])), AIR_LAW[2]),
        (None, Some((value, _))) => Viscosity::Constant(value),
        (None, None) => Viscosity::None,
    };
    let prandtl = table
        .read("prandtl", |field| field.such_that("from 0.001 to 1000", |prandtl| (1e-3..=1e3).contains(&prandtl)))?;
    Ok((Fluid { gas: gas.with_transport(viscosity, prandtl.unwrap_or(gas.prandtl)), gas_constant }, freestream))
}

/// Sutherland's law, from the `reference` viscosity at one temperature and the Sutherland `constant`.
fn sutherland(gas_constant: f64, (reference, temperature): (f64, f64), constant: f64) -> Viscosity {
    let (theta, offset) = (gas_constant * temperature, gas_constant * constant);
    Viscosity::Sutherland { scale: reference * (theta + offset) / theta.powf(1.5), offset }
}

fn viscosity_law(field: &Field, gas_constant: f64, implied: Option<(f64, f64)>) -> Result<Viscosity> {
    let table = field.table(&["law", "reference", "temperature", "constant", "exponent"])?;
    let sutherland = table.require("law")?.choice(&[("sutherland", true), ("power", false)])?;
    table.forbid(&[if sutherland { "exponent" } else { "constant" }], "under this law")?;
    // Air's values are the defaults only where the gas constant shows air in SI units.
    let value = |key: &str, air: f64| match table.get(key) {
        None if sutherland && (gas_constant - 287.0).abs() < 1.0 => Ok(air),
        _ => table.require(key)?.positive(),
    };
    let (reference, temperature) = match implied {
        Some(implied) => table.forbid(&["reference", "temperature"], "with freestream.reynolds").map(|()| implied)?,
        None => (value("reference", AIR_LAW[0])?, value("temperature", AIR_LAW[1])?),
    };
    Ok(if sutherland {
        self::sutherland(gas_constant, (reference, temperature), value("constant", AIR_LAW[2])?)
    } else {
        let exponent =
            table.require("exponent")?.such_that("from 0 to 2", |exponent| (0.0..=2.0).contains(&exponent))?;
        Viscosity::Power { scale: reference / (gas_constant * temperature).powf(exponent), exponent }
    })
}

impl State {
    /// Reads a velocity and two of density, pressure and temperature. The free stream fills the gaps, pressure first.
    pub(super) fn read(
        table: &Table,
        fluid: &Fluid,
        freestream: Option<&FreeStream>,
        freedom: Freedom,
    ) -> Result<State> {
        let count = ["density", "pressure", "temperature"].into_iter().filter(|key| table.get(key).is_some()).count();
        if count == 3 || (count < 2 && freestream.is_none()) {
            let remedy = if count == 3 {
                "the third follows from p = ρRT"
            } else {
                "or add a [freestream] table to supply them"
            };
            return Err(table.error("needs two of density, pressure and temperature").help(remedy));
        }
        let [density, u, v, pressure] = freestream.map_or([1.0, 0.0, 0.0, 1.0], FreeStream::state);
        let [u, v] = Value::velocity(table, [u, v], freedom)?;
        let read = |key, default| {
            Ok(Value::positive(table, key, freedom)?.unwrap_or_else(|| Value::constant(default, key, table)))
        };
        let mut state = State { density: read("density", density)?, u, v, pressure: read("pressure", pressure)? };
        if let Some(theta) = Value::temperature(table, "temperature", fluid.gas_constant, freedom)? {
            let (derived, operation, known) = match table.get("density") {
                Some(_) => (&mut state.pressure, Operation::Multiply, &state.density),
                None => (&mut state.density, Operation::Divide, &state.pressure),
            };
            *derived = Value { expr: Expr::apply(operation, vec![known.expr.clone(), theta.expr]), ..theta };
        }
        Ok(state)
    }

    pub fn values(&self) -> [&Value; 4] {
        [&self.density, &self.u, &self.v, &self.pressure]
    }

    pub fn at(&self, point: Point, time: f64) -> Primitive<f64> {
        let [density, u, v, pressure] = self.values().map(|value| value.expr.eval(point, time));
        Primitive::from_pressure(density, u, v, pressure)
    }

    /// The state at a point, or an error that names the key whose value is invalid there.
    pub fn checked(&self, point: Point, time: f64) -> Result<Primitive<f64>> {
        let [density, u, v, pressure] = checked(&self.values(), point, time)?;
        Ok(Primitive::from_pressure(density, u, v, pressure))
    }
}

impl Initial {
    pub(super) fn read(
        root: &Table,
        fluid: &Fluid,
        freestream: Option<&FreeStream>,
        exact: Option<&State>,
        has_inlet: bool,
    ) -> Result<Initial> {
        let table = root.section("initial", &[&STATE_KEYS[..], &["from"]].concat())?;
        if let Some(field) = table.get("from") {
            table.forbid(&STATE_KEYS, "with initial.from")?;
            return Ok(Initial::From(field.result_path()?, field.origin()));
        }
        if has_inlet && root.get("initial").is_none() && exact.is_none() && freestream.is_none() {
            return Ok(Initial::AtRest);
        }
        Ok(Initial::Given(Box::new(match exact.filter(|_| root.get("initial").is_none()) {
            Some(exact) => exact.clone(),
            None => State::read(&table, fluid, freestream, Freedom { time: false, files: false })?,
        })))
    }
}
