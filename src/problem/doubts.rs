//! Set-ups that can run, but are probably not what was meant. Each gets a warning that names its likely cause.

use super::domain::Domain;
use crate::case::Spec;
use crate::case::boundary::Boundary;
use crate::case::flow::{FreeStream, Initial};
use crate::expr::{Along, Profile};
use crate::mesh::{Point, distance, dot, middle, outward};
use crate::scheme::condition::{Condition, Kind};
use crate::scheme::gas::Primitive;
use crate::text::{number, point, significant};

/// Up to this CFL number, the steps are stable on any mesh and the positivity guards hold.
const SAFE_CFL: f64 = 0.5;
/// No boundary layer stays laminar for this Reynolds number of its length.
const TURBULENT: f64 = 1e7;
/// A body of this many reference lengths is in other units than they are.
const OTHER_UNITS: f64 = 300.0;
/// A gas constant above this belongs to a real gas, whose temperatures are in kelvin or degrees Rankine.
const REAL_GAS_CONSTANT: f64 = 20.0;
/// Below these, in kelvin: no wind tunnel's stream is in total, air condenses, and no wall is cooled.
const COLDEST_TOTAL: f64 = 150.0;
const COLDEST_AIR: f64 = 32.0;
const COLDEST_WALL: f64 = 70.0;
/// In kelvin: above this total temperature, oxygen starts to dissociate behind a bow shock.
const HOTTEST_AIR: f64 = 2000.0;
/// Above this Knudsen number, gas slips along a wall.
const CONTINUUM: f64 = 0.01;
/// The sine of the largest angle between a stream and a line that is still along it.
const PARALLEL: f64 = 1e-3;
/// A table covers what lies within this share of its length.
const PROFILE_REACH: f64 = 0.05;

/// `start` holds samples of the first state.
pub fn doubts(spec: &Spec, domain: &Domain, start: &[Primitive<f64>]) -> Vec<String> {
    let setup = Setup { spec, domain, start };
    let single = [
        setup.body_outside_the_far_field(),
        setup.no_way_in(),
        setup.missing_state().or_else(|| setup.celsius()),
        setup.turbulent().or_else(|| setup.other_units()),
        setup.unstable(),
        setup.too_hot(),
        setup.too_thin(),
        setup.radiation_in_other_units(),
        setup.beyond_a_profile(),
    ];
    single
        .into_iter()
        .flatten()
        .chain((0..domain.boundaries.len()).filter_map(|patch| setup.crossed_symmetry(patch)))
        .collect()
}

struct Setup<'a> {
    spec: &'a Spec,
    domain: &'a Domain,
    start: &'a [Primitive<f64>],
}

impl Setup<'_> {
    fn name(&self, edge: usize) -> &str {
        &self.domain.mesh.patches[self.domain.mesh.edges[edge].patch as usize]
    }

    fn normal(&self, edge: usize) -> Point {
        outward(self.domain.mesh.edge_ends(edge))
    }

    fn place(&self, edge: usize) -> Point {
        middle(self.domain.mesh.edge_ends(edge))
    }

    /// Each edge's condition at the start.
    fn conditions(&self) -> impl Iterator<Item = (usize, Condition<f64>)> {
        (0..self.domain.mesh.edges.len()).map(|edge| (edge, self.domain.boundary(edge).at(self.place(edge), 0.0)))
    }

    /// The edges of inflows and far fields, with the state beyond each.
    fn fed_edges(&self) -> Vec<(usize, Primitive<f64>)> {
        self.conditions().filter_map(|(edge, condition)| Some((edge, condition.state()?))).collect()
    }

    fn moving_stream(&self) -> Option<FreeStream> {
        self.spec.freestream.filter(|stream| stream.mach > 0.0)
    }

    /// The diagonal of the box around the boundaries that `holds` picks.
    fn extent(&self, holds: impl Fn(&Boundary) -> bool) -> Option<f64> {
        let [low, high] = self.domain.mesh.bounds_of(self.domain.edges_where(holds));
        (low[0] <= high[0]).then(|| distance(low, high))
    }

    fn body_outside_the_far_field(&self) -> Option<String> {
        let mesh = &self.domain.mesh;
        let chains = mesh.chains(&self.domain.edges_where(|_| true));
        let loops: Vec<(&[usize], bool)> =
            chains.iter().filter_map(|chain| Some((&chain[..], mesh.enclosed_area(chain)? > 0.0))).collect();
        let is_all = |chain: &[usize], holds: fn(Kind) -> bool| {
            chain.iter().all(|&edge| holds(self.domain.boundary(edge).kind()))
        };
        if let Some((hole, _)) =
            loops.iter().find(|(chain, holds_gas)| !holds_gas && is_all(chain, |kind| kind == Kind::FarField))
        {
            return Some(format!(
                "the far field \"{}\" surrounds a hole at {}, with the gas outside it; if that is a body, make it a wall, \
                 and if it is the far field, the body is larger than it: check their units",
                self.name(hole[0]),
                point(self.place(hole[0]))
            ));
        }
        let is_fed = |chain: &[usize]| chain.iter().any(|&edge| self.domain.boundary(edge).kind().gives_state());
        loops.iter().find(|(chain, holds_gas)| *holds_gas && is_fed(chain))?;
        let (body, _) = loops.iter().find(|(chain, holds_gas)| *holds_gas && is_all(chain, Kind::is_solid))?;
        Some(format!(
            "the body \"{}\", at {}, lies outside the far field, so its inside is meshed and no stream reaches it; \
             check its position and units",
            self.name(body[0]),
            point(self.place(body[0]))
        ))
    }

    fn no_way_in(&self) -> Option<String> {
        let (domain, fed) = (self.domain, self.fed_edges());
        let leaving = |(edge, state): &(usize, Primitive<f64>)| dot([state.u, state.v], self.normal(*edge));
        let lets_gas_in = |found @ (edge, state): &(usize, Primitive<f64>)| {
            let (boundary, speed) = (domain.boundary(*edge), state.speed_squared().sqrt());
            // Gas at rest beyond an inflow is a reservoir, and a subsonic far field lets in what is drawn.
            let is_closed = match boundary.kind() {
                Kind::Inflow => speed > 0.0 && leaving(found) > -PARALLEL * speed,
                _ => leaving(found) > self.spec.fluid.gas.sound_speed(state),
            };
            boundary.uses_time() || !is_closed
        };
        // Outflows at different pressures drive gas in through one of them.
        let pressures: Vec<f64> = self.conditions().filter_map(|(_, condition)| condition.back_pressure()).collect();
        let has_inlet = domain.boundaries.iter().any(|boundary| boundary.kind().is_inlet());
        if has_inlet || fed.iter().any(lets_gas_in) || pressures.windows(2).any(|pair| pair[0] != pair[1]) {
            return None;
        }
        let outflows = domain.edges_where(|boundary| !boundary.kind().is_solid() && !boundary.kind().gives_state());
        let starts_as = |stream: &Primitive<f64>| match &self.spec.initial {
            Initial::Given(state) => {
                [&state.u, &state.v].map(|part| part.expr.constant()) == [Some(stream.u), Some(stream.v)]
            }
            Initial::From(..) | Initial::AtRest => !outflows.is_empty(),
        };
        let is_blocked = |stream: &FreeStream| {
            (0..domain.mesh.edges.len()).any(|edge| dot(stream.direction(), self.normal(edge)) < -0.5)
        };
        let has_dying_stream =
            self.moving_stream().is_some_and(|stream| starts_as(&stream.primitive()) && is_blocked(&stream));
        let is_periodic = domain.mesh.is_periodic();
        let cause = if let Some((edge, _)) = fed.iter().find(|found| leaving(found) > 0.0) {
            format!("the velocity given on \"{}\" points out of the domain", self.name(*edge))
        } else if has_dying_stream && !(is_periodic && outflows.is_empty()) {
            "the free stream is only the first state, and nothing keeps it up".to_owned()
        } else if self.spec.time.steady.is_some() && fed.is_empty() && !outflows.is_empty() && !is_periodic {
            format!("it can only leave, through \"{}\"", self.name(outflows[0]))
        } else {
            return None;
        };
        Some(format!(
            "no boundary lets gas in: {cause}; give the upstream boundary the type \"inflow\" or \"farfield\""
        ))
    }

    fn crossed_symmetry(&self, patch: usize) -> Option<String> {
        let (boundary, name) = (&self.domain.boundaries[patch], &self.domain.mesh.patches[patch]);
        let is_symmetry =
            boundary.is_symmetry || (boundary.kind() == Kind::Slip && name.to_lowercase().starts_with("sym"));
        let stream = self.moving_stream().filter(|_| is_symmetry && !self.fed_edges().is_empty())?;
        let sines =
            self.domain.mesh.edges_of(patch).into_iter().map(|edge| dot(stream.direction(), self.normal(edge)).abs());
        let sine = sines.fold(0.0, f64::max).min(1.0);
        (sine > PARALLEL).then(|| {
            format!(
                "the free stream meets the symmetry line \"{name}\" at an angle of {}°, so the flow is not symmetric \
                 about it and the line acts as a wall; mesh the whole body, or change freestream.angle",
                significant(sine.asin().to_degrees(), 3)
            )
        })
    }

    fn is_real_gas(&self) -> bool {
        self.spec.fluid.gas_constant > REAL_GAS_CONSTANT
    }

    /// With no pressure or temperature, the free stream has a density and a speed of sound of 1.
    fn has_unit_stream(&self) -> bool {
        self.spec
            .freestream
            .is_some_and(|stream| (stream.density, stream.pressure) == (1.0, 1.0 / self.spec.fluid.gas.gamma))
    }

    fn missing_state(&self) -> Option<String> {
        let matters = self.is_real_gas() && self.spec.fluid.gas.is_viscous();
        let stream = self.spec.freestream.filter(|_| matters && self.has_unit_stream())?;
        Some(format!(
            "[freestream] gives no pressure or temperature, so with this gas constant its temperature is {}, and its \
             viscosity and Reynolds number follow from that; give two of density, pressure and temperature",
            number(stream.temperature)
        ))
    }

    fn celsius(&self) -> Option<String> {
        if !self.is_real_gas() || self.has_unit_stream() {
            return None;
        }
        let (gas, gas_constant) = (&self.spec.fluid.gas, self.spec.fluid.gas_constant);
        let temperature = |state: &Primitive<f64>| state.theta / gas_constant;
        // A hypersonic tunnel's stream is truly cold, but its total temperature is not. Helium stays a gas.
        let is_too_cold = |state: &Primitive<f64>| {
            temperature(state) + 0.5 * state.speed_squared() / (gas.cp() * gas_constant) < COLDEST_TOTAL
                || (temperature(state) < COLDEST_AIR && gas_constant < 1000.0)
        };
        let stream = self.spec.freestream.map(|stream| ("the free stream".to_owned(), stream.primitive()));
        let on = |edge: usize| format!("the boundary \"{}\"", self.name(edge));
        let fed = self.conditions().filter_map(|(edge, condition)| Some((on(edge), condition.feed(f64::MAX)?)));
        let first = self.start.iter().map(|state| ("the initial state".to_owned(), *state));
        let cold_gas = stream.into_iter().chain(fed).chain(first).find(|(_, state)| is_too_cold(state));
        // Walls are cooled by liquid nitrogen only in supersonic tunnels.
        let is_fast = self.spec.freestream.is_some_and(|stream| stream.mach > 1.0);
        let coldest_wall = if is_fast { COLDEST_WALL } else { COLDEST_TOTAL };
        let mut walls =
            self.conditions().filter_map(|(edge, condition)| Some((on(edge), condition.wall_theta()? / gas_constant)));
        let (what, degrees) = cold_gas
            .map(|(what, state)| (what, temperature(&state)))
            .or_else(|| walls.find(|wall| wall.1 < coldest_wall))?;
        Some(format!(
            "{what} has a temperature of {}, which looks like Celsius; temperatures are absolute, so that would be {} K",
            significant(degrees, 4),
            significant(degrees + 273.15, 5)
        ))
    }

    fn turbulent(&self) -> Option<String> {
        let length = self.extent(|boundary| boundary.kind().is_no_slip())?;
        let stream = self.moving_stream().map(|stream| stream.primitive());
        let states = stream.into_iter().chain(self.fed_edges().into_iter().map(|(_, state)| state));
        let per_length = |state: Primitive<f64>| {
            state.density * state.speed_squared().sqrt() / self.spec.fluid.gas.viscosity(state.theta)
        };
        let reynolds = length * states.map(per_length).fold(0.0, f64::max);
        let cause = if self.has_unit_stream() && self.is_real_gas() {
            "[freestream] is missing its pressure and temperature"
        } else {
            "if the mesh is in millimetres, set mesh.scale = 0.001; check the pressure and the viscosity too"
        };
        (reynolds > TURBULENT).then(|| {
            format!(
                "the Reynolds number over the walls' length of {} is {}, far past laminar flow, and there is no \
                 turbulence model; {cause}",
                significant(length, 3),
                significant(reynolds, 2)
            )
        })
    }

    fn other_units(&self) -> Option<String> {
        let (stream, length) = (self.moving_stream()?, self.extent(Boundary::is_wall)?);
        (length > OTHER_UNITS * stream.length).then(|| {
            format!(
                "the walls are {} long, but the coefficients and the Reynolds number use freestream.length = {}; \
                 if the mesh is in millimetres, set mesh.scale = 0.001",
                significant(length, 3),
                number(stream.length)
            )
        })
    }

    fn radiation_in_other_units(&self) -> Option<String> {
        let radiates = |found: &(usize, Condition<f64>)| matches!(found.1, Condition::HeatedWall { radiance, .. } if radiance > 0.0);
        let (edge, _) = self.conditions().find(radiates).filter(|_| !self.is_real_gas())?;
        Some(format!(
            "the emissivity of \"{}\" needs SI units, but gas.gas_constant is {}; give the case in metres, kelvin and pascals",
            self.name(edge),
            number(self.spec.fluid.gas_constant)
        ))
    }

    fn beyond_a_profile(&self) -> Option<String> {
        let end = Some(self.spec.time.end).filter(|end| end.is_finite()).unwrap_or(0.0);
        (0..self.domain.mesh.edges.len()).find_map(|edge| {
            let (at, profiles) = (self.place(edge), self.domain.boundary(edge).profiles());
            let misses = |profile: &&Profile, time: f64| profile.nearest(at, time).1 > PROFILE_REACH * profile.length();
            let profile = profiles.into_iter().find(|profile| misses(profile, 0.0) || misses(profile, end))?;
            let what = if profile.along == Along::T {
                "the whole run".to_owned()
            } else {
                format!("\"{}\" at {}", self.name(edge), point(at))
            };
            Some(format!(
                "{} does not cover {what}, so its nearest row stands in; check its range and its units",
                profile.path.display()
            ))
        })
    }

    fn flight(&self) -> Option<FreeStream> {
        self.spec.freestream.filter(|stream| stream.altitude.is_some())
    }

    fn too_hot(&self) -> Option<String> {
        let stream = self.flight()?;
        let total = stream.temperature * (1.0 + 0.5 * (self.spec.fluid.gas.gamma - 1.0) * stream.mach * stream.mach);
        (total > HOTTEST_AIR).then(|| {
            format!(
                "the total temperature is {} K, and above {HOTTEST_AIR} K air is far from a perfect gas; the true shock \
                 layer is cooler and thinner than this one, and its heating may differ by tens of per cent",
                significant(total, 3)
            )
        })
    }

    fn too_thin(&self) -> Option<String> {
        let (stream, gas) = (self.flight()?, &self.spec.fluid.gas);
        let (theta, length) = (stream.pressure / stream.density, self.extent(Boundary::is_wall)?.min(stream.length));
        let knudsen = gas.viscosity(theta) / stream.pressure * (std::f64::consts::FRAC_PI_2 * theta).sqrt() / length;
        (knudsen > CONTINUUM).then(|| {
            format!(
                "the Knudsen number on a length of {} is {}, and above {CONTINUUM} the air is no continuum; it slips \
                 along the walls, so their true friction and heating are lower",
                significant(length, 3),
                significant(knudsen, 2)
            )
        })
    }

    fn unstable(&self) -> Option<String> {
        (self.spec.time.cfl > SAFE_CFL).then(|| {
            format!(
                "time.cfl is {}, and the steps are sure to be stable only up to a CFL number of {SAFE_CFL}; \
                 above it the run may diverge, or ripple",
                number(self.spec.time.cfl)
            )
        })
    }
}
