//! Set-ups whose geometry, boundaries or steps are probably not what was meant.

use super::{CheckedCase, OTHER_UNITS};
use crate::case::boundary::Boundary;
use crate::case::flow::{FreeStream, Initial};
use crate::expr::{Along, Profile};
use crate::mesh::dot;
use crate::scheme::boundary::condition::Kind;
use crate::scheme::gas::Primitive;
use crate::text::{number, point, significant};

/// Up to this CFL number, the steps are stable on any mesh and the positivity limiters hold.
const SAFE_CFL: f64 = 0.5;
/// A stream is parallel to a line if the sine of the angle between them is at most this.
const PARALLEL: f64 = 1e-3;
/// A profile covers whatever lies within this fraction of its length from it.
const PROFILE_REACH: f64 = 0.05;

impl CheckedCase<'_> {
    pub(super) fn body_outside_the_far_field(&self) -> Option<String> {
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

    pub(super) fn no_way_in(&self) -> Option<String> {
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

    pub(super) fn crossed_symmetry(&self, patch: usize) -> Option<String> {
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

    pub(super) fn other_units(&self) -> Option<String> {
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

    pub(super) fn beyond_a_profile(&self) -> Option<String> {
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

    pub(super) fn unstable(&self) -> Option<String> {
        (self.spec.time.cfl > SAFE_CFL).then(|| {
            format!(
                "time.cfl is {}, and the steps are sure to be stable only up to a CFL number of {SAFE_CFL}; \
                 above it the run may diverge, or ripple",
                number(self.spec.time.cfl)
            )
        })
    }
}
