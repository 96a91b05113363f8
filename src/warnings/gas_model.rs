//! Set-ups that a laminar, perfect, continuum gas cannot represent, and gas states that look like slips of units.

use super::{CheckedCase, OTHER_UNITS};
use crate::case::boundary::Boundary;
use crate::scheme::boundary::condition::Condition;
use crate::scheme::gas::Primitive;
use crate::text::{number, significant};

/// In slow flow a boundary layer usually turns turbulent by this Reynolds number of its length, or a little sooner.
/// Compressibility delays transition, so the limit rises with the Mach number, up to the second figure.
const TRANSITION: [f64; 2] = [0.95e6, 1e7];
/// Few bodies are longer than this many metres, so longer walls may have been drawn in millimetres.
const LONGEST_BODY: f64 = 20.0;
/// A gas constant above this belongs to a real gas, whose temperatures are in kelvin or degrees Rankine.
const REAL_GAS_CONSTANT: f64 = 20.0;
/// Air's gas constant in SI and in US customary units, each with the size of its degree in kelvin.
const AIR_UNITS: [(f64, f64); 2] = [(287.05, 1.0), (1716.5, 1.0 / 1.8)];
/// In kelvin, the lowest total temperature of any wind tunnel, the temperature at which air condenses, and the lowest
/// to which a wall is cooled.
const COLDEST_TOTAL: f64 = 150.0;
const COLDEST_AIR: f64 = 32.0;
const COLDEST_WALL: f64 = 70.0;
/// Above this total temperature, in kelvin, oxygen starts to dissociate behind a bow shock.
const HOTTEST_AIR: f64 = 2000.0;
/// Above this Knudsen number, gas slips along a wall.
const CONTINUUM: f64 = 0.01;

impl CheckedCase<'_> {
    fn is_real_gas(&self) -> bool {
        self.spec.fluid.gas_constant > REAL_GAS_CONSTANT
    }

    /// Whether the free stream has a density and a speed of sound of 1, as when no pressure or temperature is given.
    fn has_unit_stream(&self) -> bool {
        self.spec.freestream.is_some_and(|stream| {
            (stream.density, stream.pressure) == (1.0, self.spec.fluid.gas.nondimensional_pressure())
        })
    }

    pub(super) fn missing_state(&self) -> Option<String> {
        let matters = self.is_real_gas() && self.spec.fluid.gas.is_viscous();
        let stream = self.spec.freestream.filter(|_| matters && self.has_unit_stream())?;
        Some(format!(
            "[freestream] gives no pressure or temperature, so with this gas constant its temperature is {}, and its \
             viscosity and Reynolds number follow from that; give two of density, pressure and temperature",
            number(stream.temperature)
        ))
    }

    pub(super) fn celsius(&self) -> Option<String> {
        if !self.is_real_gas() || self.has_unit_stream() {
            return None;
        }
        let (gas, gas_constant) = (&self.spec.fluid.gas, self.spec.fluid.gas_constant);
        let temperature = |state: &Primitive<f64>| self.spec.fluid.temperature(state);
        // A hypersonic tunnel's stream is truly cold, but its total temperature is not. Helium stays a gas.
        let is_too_cold = |state: &Primitive<f64>| {
            gas.total_temperature_of(state) / gas_constant < COLDEST_TOTAL
                || (temperature(state) < COLDEST_AIR && gas_constant < 1000.0)
        };
        let stream = self.spec.freestream.map(|stream| ("the free stream".to_owned(), stream.primitive()));
        let on = |edge: usize| format!("the boundary \"{}\"", self.name(edge));
        let fed = self
            .conditions()
            .filter_map(|(edge, condition)| Some((on(edge), condition.feed(&self.spec.fluid.gas, f64::MAX)?)));
        let first = self.start.iter().map(|state| ("the initial state".to_owned(), *state));
        let cold_gas = stream.into_iter().chain(fed).chain(first).find(|(_, state)| is_too_cold(state));
        // Walls are cooled by liquid nitrogen only in supersonic tunnels.
        let is_fast = self.spec.freestream.is_some_and(|stream| stream.mach > 1.0);
        let coldest_wall = if is_fast { COLDEST_WALL } else { COLDEST_TOTAL };
        let mut walls = self
            .conditions()
            .filter_map(|(edge, condition)| Some((on(edge), condition.wall_temperature()? / gas_constant)));
        let (what, degrees) = cold_gas
            .map(|(what, state)| (what, temperature(&state)))
            .or_else(|| walls.find(|wall| wall.1 < coldest_wall))?;
        Some(format!(
            "{what} has a temperature of {}, which looks like Celsius; temperatures are absolute, so that would be {} K",
            significant(degrees, 4),
            significant(degrees + 273.15, 5)
        ))
    }

    pub(super) fn radiation_in_other_units(&self) -> Option<String> {
        let radiates = |found: &(usize, Condition<f64>)| matches!(found.1, Condition::HeatedWall { radiance, .. } if radiance > 0.0);
        let (edge, _) = self.conditions().find(radiates).filter(|_| !self.is_real_gas())?;
        Some(format!(
            "the emissivity of \"{}\" needs SI units, but gas.gas_constant is {}; give the case in metres, kelvin and pascals",
            self.name(edge),
            number(self.spec.fluid.gas_constant)
        ))
    }

    /// The free stream, and the gas that each boundary edge feeds in.
    fn supplied_states(&self) -> impl Iterator<Item = Primitive<f64>> {
        let inside = self.start.iter().map(Primitive::pressure).fold(0.0, f64::max);
        let fed = self.conditions().filter_map(move |(_, condition)| condition.feed(&self.spec.fluid.gas, inside));
        self.spec.freestream.map(|stream| stream.primitive()).into_iter().chain(fed).filter(|state| state.density > 0.0)
    }

    pub(super) fn turbulent(&self) -> Option<String> {
        let (gas, length) = (&self.spec.fluid.gas, self.extent(|boundary| boundary.kind().is_no_slip())?);
        let past_transition = |state: Primitive<f64>| {
            let speed = state.speed_squared().sqrt();
            let limit = (TRANSITION[0] * speed / gas.sound_speed(&state)).clamp(TRANSITION[0], TRANSITION[1]);
            Some(length * state.density * speed / gas.viscosity_of(&state)).filter(|&reynolds| reynolds > limit)
        };
        let reynolds = self.supplied_states().filter_map(past_transition).reduce(f64::max)?;
        let is_oversized = (self.is_real_gas() && length > LONGEST_BODY)
            || self.spec.freestream.is_some_and(|stream| length > OTHER_UNITS * stream.length);
        let cause = match () {
            () if self.has_unit_stream() && self.is_real_gas() => {
                "[freestream] is missing its pressure and temperature"
            }
            () if is_oversized => "if the mesh is in millimetres, set mesh.scale = 0.001",
            () => "past transition, the true friction and heating are several times these laminar ones",
        };
        Some(format!(
            "the Reynolds number over the walls' length of {} is {}, so the flow would probably be turbulent, and there \
             is no turbulence model; {cause}",
            significant(length, 3),
            significant(reynolds, 2)
        ))
    }

    /// The size of the case's degree in kelvin, if the gas is air with a dimensional state.
    fn air_degree(&self) -> Option<f64> {
        let is_its_constant = |units: &(f64, f64)| (self.spec.fluid.gas_constant / units.0 - 1.0).abs() < 0.01;
        AIR_UNITS.into_iter().find(is_its_constant).map(|units| units.1).filter(|_| !self.has_unit_stream())
    }

    pub(super) fn too_hot(&self) -> Option<String> {
        let (fluid, degree) = (&self.spec.fluid, self.air_degree()?);
        let states = self.supplied_states().chain(self.start.iter().copied());
        let total = states.map(|state| fluid.gas.total_temperature_of(&state)).fold(0.0, f64::max) / fluid.gas_constant
            * degree;
        (total > HOTTEST_AIR).then(|| {
            format!(
                "the total temperature is {} K, and above {HOTTEST_AIR} K air is far from a perfect gas; true air at rest \
                 there is cooler and denser, so a shock layer is thinner, and heating may differ by tens of per cent",
                significant(total, 3)
            )
        })
    }

    pub(super) fn too_thin(&self) -> Option<String> {
        let (gas, walls) = (&self.spec.fluid.gas, self.air_degree().and(self.extent(Boundary::is_wall))?);
        let length = self.spec.freestream.map_or(walls, |stream| stream.length.min(walls));
        let mean_free_path = |state: Primitive<f64>| {
            gas.viscosity_of(&state) / state.pressure() * (std::f64::consts::FRAC_PI_2 * state.theta).sqrt()
        };
        let knudsen = self.supplied_states().map(mean_free_path).fold(0.0, f64::max) / length;
        (knudsen > CONTINUUM).then(|| {
            format!(
                "the Knudsen number on a length of {} is {}, and above {CONTINUUM} the air is no continuum; it slips \
                 along the walls, so their true friction and heating are lower",
                significant(length, 3),
                significant(knudsen, 2)
            )
        })
    }
}
