//! `mesh.outline.layers`: the wall layers of cells, whose first height comes from the flow unless it is given.

use super::boundary::{Boundary, NameIndex};
use super::field::Field;
use super::flow::{FreeStream, Initial};
use crate::error::{Origin, Result};
use crate::mesh::outline::{Layers, Outline};
use crate::mesh::{Point, bounds, distance, dot, middle, outward, scaled};
use crate::scheme::boundary::condition::Condition;
use crate::scheme::gas::{Gas, Primitive};
use std::collections::BTreeMap;

/// The first height gives y⁺ = 1 at this fraction of the way along a flat plate that is as long as the walls.
const STATION: f64 = 0.1;
/// No layer is thinner than this fraction of the walls' size.
const THINNEST: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct LayerSpec {
    first: Option<f64>,
    growth: f64,
    origin: Origin,
}

/// The sizes of the wall layers that the previous adaptation pass's flow calls for.
#[derive(Clone, Copy)]
pub struct Correction<'a> {
    /// The first height for y⁺ = 1, if any gas moved along the walls.
    pub by_friction: Option<f64>,
    /// The first height for a cell Reynolds number of 1, based on the speed of sound, at a point of a wall.
    pub by_sound: &'a dyn Fn(Point) -> f64,
    /// Multiplies `by_friction` and the growth ratio's logarithm, so the layers are refined with the rest of the mesh.
    pub fineness: f64,
}

/// The parts of the case from which the wall layers' first height is estimated.
#[derive(Clone, Debug)]
pub struct WallFlow {
    pub gas: Gas,
    pub freestream: Option<FreeStream>,
    pub initial: Initial,
    pub boundaries: Vec<Boundary>,
}

impl LayerSpec {
    pub(super) fn read(field: &Field) -> Result<Option<LayerSpec>> {
        let usual = LayerSpec { first: None, growth: 1.2, origin: field.origin() };
        if !field.is_table() {
            return Ok(field.flag()?.then_some(usual));
        }
        let table = field.table(&["first", "growth"])?;
        let growth =
            table.read("growth", |field| field.such_that("from 1.02 to 2", |growth| (1.02..=2.0).contains(&growth)))?;
        Ok(Some(LayerSpec {
            first: table.read("first", Field::positive)?,
            growth: growth.unwrap_or(usual.growth),
            ..usual
        }))
    }

    /// Marks an outline's no-slip walls, and sizes their layers. Its lengths are still to be multiplied by `scale`.
    pub(super) fn apply<'a>(
        &self,
        outline: &mut Outline,
        flow: &'a WallFlow,
        scale: f64,
        correction: Option<Correction<'a>>,
    ) -> Result<Option<Layers<'a>>> {
        let mut sides = BTreeMap::<String, Vec<usize>>::new();
        outline
            .sides
            .iter()
            .enumerate()
            .for_each(|(index, side)| sides.entry(side.name.clone()).or_default().push(index));
        let names: Vec<String> = sides.keys().cloned().collect();
        let (known, mut samples) = (NameIndex::new(&names), Vec::<(Point, Condition<f64>)>::new());
        for boundary in &flow.boundaries {
            for &index in &sides[&names[boundary.name.find(&known)?]] {
                let side = &mut outline.sides[index];
                side.is_wall = boundary.kind().is_no_slip();
                let places = side.curve.samples();
                let middles = places.windows(2).map(|pair| middle([pair[0], pair[1]]));
                samples.extend(
                    places
                        .iter()
                        .copied()
                        .chain(middles)
                        .map(|at| scaled(at, scale))
                        .map(|at| (at, boundary.at(at, 0.0))),
                );
            }
        }
        let [low, high] =
            bounds(samples.iter().filter(|(_, condition)| condition.kind().is_no_slip()).map(|&(at, _)| at));
        if low[0] > high[0] {
            return Ok(None);
        }
        let (size, fineness) = (distance(low, high), correction.map_or(1.0, |correction| correction.fineness));
        let growth = self.growth.powf(fineness);
        let least = |first: f64| {
            let fault = format!("would start at {:.1e} of the walls' length, which is lost in rounding", first / size);
            let help = "check the units of the mesh and of the viscosity";
            if first < THINNEST * size { Err(self.origin.error(fault).help(help)) } else { Ok(first) }
        };
        if let Some(first) = self.first {
            return least(first * scale).map(|_| Some(Layers { first: Box::new(move |_| first), growth }));
        }
        let (wall, estimate) = flow.estimate(&samples, size).ok_or_else(|| {
            let error = self.origin.error("cannot be sized, since no stream, inlet or wall moves");
            error.help("give layers = { first = 1e-4 }")
        })?;
        let by_friction =
            least(correction.and_then(|correction| correction.by_friction).unwrap_or(estimate) * fineness)?;
        let first = move |ends: [Point; 2]| {
            let by_sound = |stream: FreeStream| match correction {
                Some(correction) => (correction.by_sound)(scaled(middle(ends), scale)),
                None => flow.newtonian_height(&stream, wall, outward(ends)),
            };
            let supersonic = flow.freestream.filter(|stream| stream.mach > 1.0);
            supersonic.map_or(by_friction, by_sound).min(by_friction).max(THINNEST * size) / scale
        };
        Ok(Some(Layers { first: Box::new(first), growth }))
    }
}

impl WallFlow {
    /// The boundary layer's edge state: the fastest of the free stream, the inflows and the gas relative to a wall.
    fn outer_state(&self, samples: &[(Point, Condition<f64>)]) -> Option<Primitive<f64>> {
        let first = |at: Point| if let Initial::Given(state) = &self.initial { Some(state.at(at, 0.0)) } else { None };
        let inside =
            samples.iter().find_map(|(at, condition)| condition.back_pressure().or(Some(first(*at)?.pressure())));
        let fed = samples.iter().filter_map(|&(at, condition)| match condition {
            Condition::TotalInlet { .. } | Condition::MassInlet { .. } => {
                let state = condition.feed(&self.gas, inside.unwrap_or(0.0))?;
                // A reservoir's gas is taken to flow at the speed of sound.
                Some(Primitive { u: self.gas.sound_speed(&state), ..state })
            }
            _ if condition.kind().is_no_slip() => {
                let ([u, v], state) = (condition.wall_velocity(), first(at)?);
                Some(Primitive { u: u - state.u, v: v - state.v, ..state })
            }
            _ => condition.feed(&self.gas, inside.unwrap_or(0.0)),
        });
        let states = fed.chain(self.freestream.map(|stream| stream.primitive()));
        let moving = states.filter(|state| state.density > 0.0 && state.theta > 0.0 && state.speed_squared() > 0.0);
        moving.max_by(|a, b| a.speed_squared().total_cmp(&b.speed_squared()))
    }

    /// The temperature of the coldest wall, and the height that gives y⁺ = 1 by Blasius's friction.
    fn estimate(&self, samples: &[(Point, Condition<f64>)], length: f64) -> Option<(f64, f64)> {
        let (gas, outer) = (&self.gas, self.outer_state(samples)?);
        let (speed, total) = (outer.speed_squared().sqrt(), gas.total_temperature_of(&outer));
        let given =
            samples.iter().filter_map(|(_, condition)| condition.wall_temperature()).filter(|&theta| theta > 0.0);
        let wall = given.reduce(f64::min).unwrap_or(total);
        let reynolds = outer.density * speed * STATION * length / gas.viscosity_of(&outer);
        let shear = 0.332 * outer.density * speed * speed / reynolds.sqrt();
        Some((wall, gas.viscosity(wall) / (shear * outer.pressure() / wall).sqrt()))
    }

    /// The first height for a cell Reynolds number of 1 at the temperature `wall`, under the modified Newtonian
    /// pressure. The `normal` points into the wall.
    fn newtonian_height(&self, stream: &FreeStream, wall: f64, normal: Point) -> f64 {
        let facing = dot(normal, stream.direction()).max(0.0);
        let pressure = stream.pressure + (stream.pitot_pressure(&self.gas) - stream.pressure) * facing * facing;
        let state = self.gas.at_temperature(pressure, 0.0, 0.0, wall);
        self.gas.viscosity(wall) * state.theta / (pressure * self.gas.sound_speed(&state))
    }
}
