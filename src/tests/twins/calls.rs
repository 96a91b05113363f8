//! Every twin function, called in Rust on random flow. The arguments are listed as its WGSL twin takes them.

use super::probe::Call;
use crate::problem::Problem;
use crate::scheme::boundary::condition::{Condition, Kind};
use crate::scheme::boundary::{flux::*, ghost::*, inlet::*, open::*, wall::*, wall_curvature::*};
use crate::scheme::flux::{curved_face::*, evolve::*, face::*, low_mach::*, moments::*};
use crate::scheme::gas::{Primitive, characteristics::*, euler_flux, isentrope::*, scaled_internal_energy};
use crate::scheme::implicit::{boundary_jacobian::*, jacobian::*, matrix::*, relaxation::*};
use crate::scheme::number::{real::*, special::*};
use crate::scheme::reconstruction::{characteristic::*, hweno::*, paper::*, polynomial::*, stencil::*, traces::*};
use crate::scheme::stabilisation::{contact_bound::*, nose_mixing::*, positivity::*, shock_viscosity::*};
use crate::scheme::time::{local_step::*, time_step::*, update::*};
use crate::scheme::{Settings, Stage, axisymmetric::*, frame::*};
use crate::tests::support::random;
use std::array::from_fn;

type Row = Vec4<f64>;

macro_rules! calls {
    ($($name:ident($($argument:expr),*) => $result:expr;)*) => {
        vec![$(Call::new(stringify!($name), ($(&$argument,)*), $result)),*]
    };
}

/// A cell of the mesh, with random flow whose jumps grow with the seed.
struct Sample<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    stage: Stage,
    cell: usize,
    shape: Shape<f64>,
    annulus: Option<Annulus<f64>>,
    stencil: Stencil<f64>,
    /// Random rows that serve as derivatives, or as the coefficients of a polynomial.
    changes: [Row; 24],
    /// Random numbers from 0 to 1.
    fractions: [f64; 4],
    dt: f64,
}

pub fn all(problem: &Problem, stage: Stage, seed: u64) -> Vec<Call> {
    let (mut random, settings, cell) = (random(seed + 1), &problem.settings, seed as usize);
    let roughness = 1.5 * 0.7f64.powi(23 - seed as i32);
    let (u, v) = (2.0 * random(), random());
    let [own, a, b, c] = from_fn(|_| {
        let [density, du, dv, theta] = from_fn(|_| roughness * random());
        let w = settings.gas.conserved(&Primitive::new(density.exp(), u + du, v + dv, theta.exp()));
        // Both precisions must see the same small differences.
        Vec4::from(w.to_array().map(|value| f64::from(value as f32)))
    });
    let sample = Sample {
        problem,
        settings,
        stage,
        cell,
        shape: problem.stencils().shape(cell),
        annulus: problem.stencils().annulus(cell),
        stencil: new_stencil(&settings.gas, own, [a, b, c]),
        changes: from_fn(|_| Vec4::from(from_fn(|_| 0.1 * roughness * random()))),
        fractions: from_fn(|_| 0.5 + 0.5 * random()),
        dt: 0.03,
    };
    let fitted = match settings.order {
        4 => sample.reconstruction::<CUBIC_TERMS>().into_iter().chain(sample.axisymmetric::<CUBIC_TERMS>()).collect(),
        _ => sample
            .reconstruction::<QUADRATIC_TERMS>()
            .into_iter()
            .chain(sample.axisymmetric::<QUADRATIC_TERMS>())
            .collect(),
    };
    [sample.gas(), sample.interface(), sample.faces(), sample.boundaries(), sample.cells(), sample.implicit(), fitted]
        .into_iter()
        .flatten()
        .collect()
}

/// Pads a polynomial with zeros, since WGSL has room for the cubic terms at every order.
fn padded<const N: usize>(terms: [Row; N]) -> [Row; CUBIC_TERMS] {
    from_fn(|k| terms.get(k).copied().unwrap_or_default())
}

/// Joins the four variables' results, since Rust weighs one variable at a time and WGSL all four.
fn joined<const N: usize>(variable: impl Fn(usize) -> [f64; N]) -> [Row; N] {
    from_fn(|term| Vec4::from(from_fn(|k| variable(k)[term])))
}

fn part<const N: usize>(rows: [Row; N], variable: usize) -> [f64; N] {
    rows.map(|row| row.to_array()[variable])
}

/// The value that a function which works in place leaves behind.
fn changed<T>(mut value: T, change: impl Fn(&mut T)) -> T {
    change(&mut value);
    value
}

impl Sample<'_> {
    fn traces(&self) -> [Trace<f64>; 4] {
        let ([a, b, c], d) = (self.stencil.neighbours, &self.changes);
        from_fn(|k| Trace { value: [self.stencil.average, a, b, c][k], d_normal: d[2 * k], d_tangent: d[2 * k + 1] })
    }

    /// The radii of the first side's Gauss points, for Rust and for WGSL, which takes radii even in planar flow.
    fn radii(&self) -> (Option<[f64; 2]>, [f64; 2]) {
        let radii = self.annulus.map(|annulus| gauss_radii(&annulus, 0));
        (radii, radii.unwrap_or_default())
    }

    fn axisymmetric<const N: usize>(&self) -> Vec<Call> {
        let Sample { settings, stage, ref shape, ref stencil, changes, dt, fractions: [a, b, c, d], .. } = *self;
        let Some(annulus) = self.annulus else { return Vec::new() };
        let (gas, w, [trace, other, ..], index) = (&settings.gas, stencil.average, self.traces(), self.cell % 3);
        let (side, high): (_, [Row; N]) = (&shape.sides[index], from_fn(|k| changes[k]));
        let (n, hoop, planar) = (side.normal, Hoop { stress: a, rate: b }, evolve(settings, &trace, &other, dt, true));
        let step = LocalStep { shock_viscosity: 0.1 * a, standing_viscosity: b, dt, dt_per_area: c };
        let (own, radius) = (Linearised { state: stencil.own, shock_viscosity: 0.1 * a }, (c - 0.3).max(0.0));
        calls! {
            add_hoops(hoop, hoop) => add_hoops(hoop, hoop);
            radial_gradient(annulus) => radial_gradient(&annulus);
            gauss_radii(annulus, index) => gauss_radii(&annulus, index);
            plain_mean(annulus, w, padded(high)) => plain_mean(&annulus, w, &high);
            hoop_at(trace, n, 1.0 + a) => hoop_at(gas, &trace, n, 1.0 + a);
            side_hoop(annulus, index, side, shape.inverse_area, w, padded(high)) =>
                side_hoop(gas, &annulus, (index, side, shape.inverse_area), w, &high);
            inverse_mean_radius(annulus) => inverse_mean_radius(&annulus);
            flat_hoop(annulus, w) => flat_hoop(gas, &annulus, w);
            spreading_rate(n, w, radius, d) => spreading_rate(n, w, radius, d);
            revolved(planar, a, b, dt) => revolved(gas, &planar, a, b, dt);
            gauss_weight(radius, d) => gauss_weight(radius, d);
            weighted_flux(w, n, a, b) => weighted_flux(w, n, a, b);
            hoop_source(annulus, w, hoop, step, d) => hoop_source(settings, stage, &annulus, w, hoop, &step, d);
            axisymmetric_residual(shape, annulus, stencil.neighbours, 99.0 * a, w, 1e-3) =>
                axisymmetric_residual(settings, shape, &annulus, stencil.neighbours, 99.0 * a, w, 1e-3);
            hoop_block(own, 1.0 + b) => hoop_block(gas, &own, 1.0 + b);
        }
    }

    fn gas(&self) -> Vec<Call> {
        let (gas, n, [trace, ..]) = (&self.settings.gas, self.shape.sides[0].normal, self.traces());
        let (w, state, d, fraction) = (trace.value, self.stencil.own, trace.d_normal, self.fractions[0]);
        let (x, y, theta) = (gas.slope(&state, d), gas.slope(&state, trace.d_tangent), state.theta);
        calls! {
            exponential(-20.0 * fraction) => exponential(-20.0 * fraction);
            ln(theta) => ln(theta);
            power(theta, fraction) => power(theta, fraction);
            erfcx(4.0 * fraction) => erfcx(4.0 * fraction);
            ramp(fraction, [0.2, 0.7]) => fraction.ramp([0.2, 0.7]);
            resolve(n, w.1, w.2) => n.resolve(w.1, w.2);
            to_face(n, w) => n.to_face(w);
            to_global(n, w) => n.to_global(w);
            turned(trace) => trace.turned();
            from_pressure(w.0, w.1, w.2, w.3) => Primitive::from_pressure(w.0, w.1, w.2, w.3);
            pressure(state) => state.pressure();
            speed_squared(state) => state.speed_squared();
            scaled_internal_energy(w) => scaled_internal_energy(w);
            primitive(w) => gas.primitive(w);
            energy(state) => gas.energy(&state);
            conserved(state) => gas.conserved(&state);
            sound_speed(state) => gas.sound_speed(&state);
            wave_speed(state) => gas.wave_speed(&state);
            viscosity(theta) => gas.viscosity(theta);
            energy_ratio(state) => gas.energy_ratio(&state);
            enthalpy_ratio(state) => gas.enthalpy_ratio(&state);
            energy_derivative(state) => gas.energy_derivative(&state);
            gruneisen(state) => gas.gruneisen(&state);
            isentropic_exponent(state) => gas.isentropic_exponent(&state);
            conduction_factor(state) => gas.conduction_factor(&state);
            prandtl_correction(state) => gas.prandtl_correction(&state);
            diffusion_factor(state) => gas.diffusion_factor(&state);
            temperature_of(state) => gas.temperature_of(&state);
            sound_speed_squared(state) => gas.sound_speed_squared(&state);
            viscosity_of(state) => gas.viscosity_of(&state);
            at_temperature(w.0, w.1, w.2, theta) => gas.at_temperature(w.0, w.1, w.2, theta);
            temperature_slope(state, x) => gas.temperature_slope(&state, &x);
            slope_from_temperature(state, d) => gas.slope_from_temperature(&state, d);
            total_temperature(theta, fraction) => gas.total_temperature(theta, fraction);
            isentropic_cooling(theta, fraction) => gas.isentropic_cooling(theta, fraction);
            isentropic_pressure_ratio(theta) => gas.isentropic_pressure_ratio(theta);
            isentropic_change(state, fraction) => gas.isentropic_change(&state, fraction);
            slope(state, d) => x;
            conserved_slope(state, w, x) => gas.conserved_slope(&state, w, &x);
            time_slope(state, x, y) => gas.time_slope(&state, &x, &y);
            diffusion(state, x, y, 0.7) => gas.diffusion(&state, &x, &y, 0.7);
            euler_flux(state, w, n) => euler_flux(&state, w, n);
        }
    }

    fn interface(&self) -> Vec<Call> {
        let (settings, gas, dt, [left, right, ..]) = (self.settings, &self.settings.gas, self.dt, self.traces());
        let (state, tau_terms, [a, b, c, d]) = (self.stencil.own, settings.has_tau_terms(), self.fractions);
        let (half, x) = (half_maxwellian(state, -1.0), gas.slope(&state, left.d_normal));
        let (moments, at) = (maxwellian_moments(gas, &half), interface_equilibrium(gas, &left, &right));
        let times = CollisionTimes { dt, tau: a * dt, streaming_tau: b * dt, relaxation: c, transient_fraction: d };
        let sum = evolve(settings, &left, &right, dt, tau_terms);
        calls! {
            half_maxwellian(state, -1.0) => &half;
            add_moments(moments, moments) => add_moments(moments, moments);
            moment_derivatives(half, x) => moment_derivatives(&half, &x);
            fourth_moment_derivative(half, x) => fourth_moment_derivative(&half, &x);
            transverse_cv(state) => transverse_cv(gas, &state);
            transverse_energy(state) => transverse_energy(gas, &state);
            psi_moments(self.fractions, state.v, state.theta) => psi_moments(self.fractions, state.v, state.theta);
            maxwellian_moments(half) => moments;
            slope_moments(half, left) => slope_moments(gas, &half, &left, tau_terms);
            steady_evolution(sum.flux, sum.value) => steady_evolution(sum.flux, sum.value);
            add_evolutions(sum, sum) => add_evolutions(sum, sum);
            interface_equilibrium(left, right) => &at;
            time_weights(times) => time_weights(&times, tau_terms);
            time_integrated_flux(at, left, right, times) => time_integrated_flux(gas, &at, [&left, &right], times, tau_terms);
            fast_relaxation_flux(at, times) => fast_relaxation_flux(&at, times);
            evolve(left, right, dt) => sum;
            split_flux(left.value, right.value, a) => split_flux(gas, left.value, right.value, a);
        }
    }

    fn faces(&self) -> Vec<Call> {
        let (settings, gas, stage, dt) = (self.settings, &self.settings.gas, self.stage, self.dt);
        let (face, [a, b, c, d], nu) =
            (self.problem.stencils().face(3 * self.cell as u32), self.traces(), self.fractions[0]);
        let tau_terms = settings.has_tau_terms();
        let point = evolve(settings, &a, &b, dt, tau_terms);
        let sum = evolve_inner(settings, &face, [[a, b], [c, d]], (self.radii().0, None), [dt, nu], tau_terms);
        // The CPU takes both points at once, so it is given the same one twice, on a straight face.
        let one_point = |radii| {
            let twice = evolve_inner(settings, &face, [[a, a], [c, c]], (radii, None), [dt, nu], tau_terms);
            [twice.flux, twice.flux_change, twice.value, twice.value_change].map(|part| part * 0.5)
        };
        let (carried, n, w, excess) = (carry(&sum), face.normal, a.value, (c.value - d.value) * 2.0);
        let [left, right] = [a, b].map(|own| AdjacentCell { start: own.value, low_order: c.value, dt_per_area: 1.0 });
        calls! {
            keeps(b.value, w, 0.5) => keeps(b.value, w, 0.5);
            trace_is_safe(w + excess, w) => trace_is_safe(settings, w + excess, w);
            trace_fraction(w + excess, w) => trace_fraction(w + excess, w);
            fraction_above(w, excess, 0.5) => fraction_above(w, excess, 0.5);
            rusanov(w, b.value, n) => rusanov(gas, w, b.value, n);
            reflected(w, n) => reflected(w, n);
            correction_is_safe(w, excess) => correction_is_safe(w, excess);
            safe_fraction(w, excess) => safe_fraction(w, excess);
            evolve_inner_point(face, a, c, [0.0; 4], true, dt, nu) => one_point(None);
            back_to_inner_face(self.shape.sides[0], 0.0, true, one_point(None), [self.radii().1[0]; 2], dt) =>
                one_point(self.radii().0.map(|[radius, _]| [radius; 2]));
            gauss_offset(face.length, nu) => gauss_offset(face.length, nu);
            nose_stress(leaning(nu), 30.0 * nu, a, b) => nose_stress(gas, leaning(nu), 30.0 * nu, [&a, &b]);
            gauss_tilt(face.length, nu) => gauss_tilt(face.length, nu);
            on_curve(n, a) => on_curve(n, &a);
            through_chord(w, nu, 0.1) => through_chord(w, nu, 0.1);
            back_to_chord(point, nu, 1.2, 0.1) => back_to_chord(gas, &point, nu, 1.2, 0.1);
            accelerated(a, 0.3, nu) => accelerated(&a, 0.3, nu);
            layer_upwinding(1.5 * nu, w, b.value) => layer_upwinding(gas, 1.5 * nu, w, b.value);
            low_mach_traces(a, b) => low_mach_traces(gas, &a, &b);
            with_enthalpy(a) => with_enthalpy(gas, &a);
            shock_flux(a, b, 5.0) => shock_flux(gas, &a, &b, 5.0);
            carry(sum) => carried;
            two_stage(sum, carried, dt) => two_stage(settings, stage, &sum, &carried, dt);
            midpoint_fraction(w, 5.0 * dt) => midpoint_fraction(gas, w, 5.0 * dt);
            face_mean(sum) => face_mean(&sum);
            low_order_at_stage_end(left) => low_order_at_stage_end(stage, &left);
            limit_flux(face, left, right, excess) => limit_flux(settings, stage, &face, [&left, &right], excess);
        }
    }

    /// One of the problem's types of boundary, with data for its two Gauss points.
    fn conditions(&self) -> (Kind, [[f64; 4]; 2]) {
        let kind = self.problem.boundaries[self.cell % self.problem.boundaries.len()].kind();
        let rows = [0.5, 0.6].map(|least| self.fractions.map(|fraction| fraction + least));
        // An inlet's direction must lead into the cell.
        let n = self.shape.sides[0].normal.composed(Normal { x: -0.8, y: 0.6 });
        let has_direction = matches!(kind, Kind::TotalInlet | Kind::MassInlet);
        (kind, if has_direction { rows.map(|[a, b, ..]| [a, b, n.x, n.y]) } else { rows })
    }

    fn boundaries(&self) -> Vec<Call> {
        let (settings, gas, dt, [a, b, ..]) = (self.settings, &self.settings.gas, self.dt, self.traces());
        let (face, far) = (self.problem.stencils().face(3 * self.cell as u32), self.stencil.others[2]);
        let ((kind, rows), [p, q, r, s], state) = (self.conditions(), self.fractions, self.stencil.own);
        let (conditions, [first, second]) =
            (rows.map(|row| Condition::from_row(kind, row)), rows.map(|row| (kind as u32, row)));
        let (n, w, condition, number) = (face.normal, a.value, &conditions[0], kind as u32);
        let wall_curvature =
            WallCurvature { curvature: 2.0 * p - 1.0, curvature_slope: q, apex: 0.1 * r, depth: 0.2 * s };
        let (wall, sum) = (
            wall_of(condition, n),
            evolve_boundary(settings, &face, &wall_curvature, &conditions, &[a, b], self.radii().0, [dt, 0.1]),
        );
        let lean = gauss_lean(&face, wall_curvature.curvature, true);
        let (x, y, way) = (gas.slope(&state, a.d_normal), gas.slope(&state, a.d_tangent), Normal { x: -0.8, y: 0.6 });
        calls! {
            is_no_slip(number) => kind.is_no_slip();
            is_solid(number) => kind.is_solid();
            is_inlet(number) => kind.is_inlet();
            is_outflow(number) => kind.is_outflow();
            opposite(n) => n.opposite();
            composed(n, way) => n.composed(way);
            trace_to_face(n, a) => n.trace_to_face(&a);
            advanced(state, x, p) => state.advanced(&x, p);
            wall_of(first, n) => wall;
            conductivity(far.theta) => gas.conductivity(far.theta);
            absorbed(wall, far.theta) => absorbed(&wall, far.theta);
            balanced_temperature(wall, 9.0 * p, 0.1 + q, 0.01) => balanced_temperature(&wall, 9.0 * p, 0.1 + q, 0.01);
            wall_temperature(wall, far.theta, p, 50.0) => wall_temperature(gas, &wall, far.theta, p, 50.0);
            wall_ghost(a, wall, 50.0) => wall_ghost(gas, &a, &wall, 50.0);
            wall_flux(a, wall, 0.3, 50.0) => wall_flux(gas, &a, &wall, 0.3, 50.0);
            leaning(p) => leaning(p);
            shifted(w, a.d_normal * 9.0) => shifted(w, a.d_normal * 9.0);
            mean_offset(wall_curvature, 0.3) => mean_offset(&wall_curvature, 0.3);
            across_the_curve(a, wall_curvature, 0.3) => across_the_curve(&a, &wall_curvature, 0.3);
            turning_slope(state, x, y, wall_curvature, 0.1) => turning_slope(gas, &state, &x, &y, &wall_curvature, 0.1);
            turning(a, wall_curvature, 0.3) => turning(gas, &a, &wall_curvature, 0.3);
            mirrored(a) => mirrored(&a);
            at_pressure(state, 9.0 * p * p) => at_pressure(gas, &state, 9.0 * p * p);
            pressure_outflow(state, 0.5 + p, [q - 0.5, r, s + 0.5]) => pressure_outflow(gas, &state, 0.5 + p, [q - 0.5, r, s + 0.5]);
            far_field(w, far) => far_field(gas, w, &far);
            beside_a_wake(state, far) => beside_a_wake(&state, &far);
            with_induced_velocity(rows[0], [0.1 * p, 0.1 * q]) => with_induced_velocity(gas, rows[0].into(), [0.1 * p, 0.1 * q]);
            non_reflecting_slope(state, x, y, [p, q]) => non_reflecting_slope(settings, &state, &x, &y, [p, q]);
            leaving_fraction(Primitive { u: 0.2 * p * p, ..state }) => leaving_fraction(settings, &Primitive { u: 0.2 * p * p, ..state });
            scaled_slope(x, p) => x.scaled_slope(p);
            smooth_part(state, x, p) => smooth_part(gas, &state, &x, p);
            heading(n, p, q) => heading(n, p, q);
            choking_speed(far.theta) => gas.choking_speed(far.theta);
            total_inlet(state, 0.5 + 3.0 * p, far.theta, way) => total_inlet(gas, &state, 0.5 + 3.0 * p, far.theta, way);
            mass_inlet(state, 0.1 + p, far.theta, way) => mass_inlet(gas, &state, 0.1 + p, far.theta, way);
            velocity_inlet(state, [p - 0.7, q], far.theta) => velocity_inlet(gas, &state, [p - 0.7, q], far.theta);
            inlet_state(first, n, state) => inlet_state(gas, condition, n, &state);
            inlet_flux(a, far) => inlet_flux(gas, &a, &far);
            open_state(first, n, state) => open_state(gas, condition, n, &state);
            continued(first, n, a, [p, q]) => continued(settings, condition, n, &a, [p, q]);
            ghost(first, face, wall_curvature, a) => ghost(settings, condition, &face, &wall_curvature, &a);
            own_boundary_flux(face, first, a, 0.3) => own_boundary_flux(settings, &face, condition, &a, 0.3);
            kinetic_boundary_flux(face, first, a, [dt, 0.1]) => kinetic_boundary_flux(settings, &face, condition, &a, [dt, 0.1]);
            wall_rotation(face, first, second) => wall_rotation(&face, condition, &conditions[1]);
            gauss_lean(face, wall_curvature.curvature, p > 0.5) => gauss_lean(&face, wall_curvature.curvature, p > 0.5);
            evolve_on_curve(face, lean, !kind.is_no_slip() && !kind.is_inlet(), first, 0.3, a, [dt, 0.1]) =>
                evolve_on_curve(settings, &face, lean, condition, 0.3, &a, [dt, 0.1]);
            back_to_face(face, wall_curvature.curvature, lean, sum, self.radii().1, 0.2, dt) =>
                back_to_face(gas, &face, wall_curvature.curvature, lean, sum, self.radii().0.map(|[own, other]| [own, other, 0.2]), dt);
            boundary_transfer(number, sum, carry(&sum), dt) =>
                boundary_transfer(settings, self.stage, kind, &sum, &carry(&sum), dt);
            cell_beyond(number, n, w, b.value) => cell_beyond(kind, n, w, b.value);
            outside(first, n, a) => outside(settings, condition, n, &a);
        }
    }

    fn cells(&self) -> Vec<Call> {
        let Sample { settings, stage, ref shape, ref stencil, dt, fractions: [a, b, c, d], .. } = *self;
        let (gas, w, others) = (&settings.gas, stencil.average, stencil.neighbours);
        let annulus = self.annulus.unwrap_or(Annulus { radius_ratios: [0.0; 3], inverse_radius: 0.0 });
        let history = SensorHistory {
            own_standing: 0.1 * a,
            density_rate: d,
            neighbours: ShockSensor { viscosity: 0.1 * b, standing: 0.1 * c },
        };
        let slopes: [[Row; 2]; 4] = from_fn(|k| [self.changes[1 + k] * 50.0, self.changes[5 + k] * 50.0]);
        let input = SensorInput {
            pressure: stencil.own.pressure(),
            neighbour_pressures: stencil.others.map(|other| other.pressure()),
            density: w.0,
            viscosity: 0.01 * d,
            compression: compression(gas, shape, &stencil.own, slopes[0], [a, b, c]),
            size: shape.size,
            own_speed: 2.0,
            largest_speed: 3.0,
            isentropic_exponent: gas.isentropic_exponent(&stencil.own),
            on_wall: c.round(),
        };
        let surroundings = Surroundings { step_size: 0.5 * shape.size, on_wall: b.round() };
        let step = stencil.local_step(settings, stage, (shape, surroundings), dt, &history, |k| slopes[k]);
        let other_step = LocalStep { shock_viscosity: d, dt: 0.06 * d, ..step };
        let (rate, walls) = (residual(shape, others), [a > 0.5, b > 0.5, c > 0.5]);
        let next = update(stage, shape, &step, w, rate, others);
        calls! {
            step_cfl() => step_cfl(settings);
            step_rate(stencil.own, 2.0, a, shape.size) => step_rate(gas, &stencil.own, 2.0, a, shape.size);
            choose_step(10.0, 0.1 * a) => choose_step(settings, 10.0, 0.1 * a);
            shock_velocity_drop(a, input, 0.01 * b) => shock_velocity_drop(a, &input, 0.01 * b);
            shear_fraction(input) => shear_fraction(&input);
            standing_strength(input, 0.01 * a) => standing_strength(settings, &input, 0.01 * a);
            sense_shock(input, history) => sense_shock(settings, &input, &history);
            new_stencil(w, others) => stencil;
            differences(stencil) => stencil.differences();
            compression_rate(stencil.own, slopes[0]) => compression_rate(&stencil.own, slopes[0]);
            compression(shape, stencil.own, slopes[0], [a, b, c]) => input.compression;
            local_step(stencil, shape, surroundings, dt, history, slopes) => step;
            face_step(step, other_step) => face_step(&step, &other_step);
            low_order_update(stencil, shape, annulus, walls, step) => stencil.low_order_update(gas, shape, self.annulus.as_ref(), Some(walls), &step);
            residual(shape, others) => rate;
            green_gauss(shape, others, w) => green_gauss(shape, others, w);
            update(shape, step, w, rate, others) => next;
            health(next) => health(&next);
        }
    }

    fn implicit(&self) -> Vec<Call> {
        let Sample { settings, ref shape, ref stencil, changes, dt, fractions: [a, b, c, d], .. } = *self;
        let (gas, face, state) = (&settings.gas, self.problem.stencils().face(3 * self.cell as u32), stencil.own);
        let (kind, [row, _]) = self.conditions();
        let (condition, given) = (Condition::from_row(kind, row), (kind as u32, row));
        let own = Linearised { state, shock_viscosity: 0.1 * a };
        let other = Linearised { state: stencil.others[0], shock_viscosity: 0.1 * b };
        let (side, x, n) = (new_dissipation(settings, &face, &own, &other), changes[0] * 20.0, face.normal);
        let matrix: Matrix<f64> = from_fn(|k| scalar_matrix(1.0 + a)[k] + changes[1 + k]);
        let relaxation =
            Relaxation { pseudo_cfl_gain: 9.0 * a - 8.0, damping: 0.6 * b, last_pressure: c, last_density: -d };
        let step = LocalStep { shock_viscosity: a, standing_viscosity: b, dt, dt_per_area: c };
        let (fraction, relaxation_limits) =
            ((2.0 * c).min(1.0), RelaxationLimits { weight: d, largest_pseudo_cfl: 10.0 });
        let (w, stepped) = (stencil.average, stencil.neighbours[1]);
        calls! {
            scalar_matrix(a) => scalar_matrix(a);
            invert(matrix) => invert(&matrix);
            from_unknowns(state, x) => from_unknowns(gas, &state, x);
            to_unknowns(state, x) => to_unknowns(gas, &state, x);
            new_dissipation(face, own, other) => side;
            thin_layer(side, x) => thin_layer(&side, x);
            upwinding(side, x) => upwinding(&side, x);
            euler_flux_change(state, n, x) => euler_flux_change(gas, &state, n, x);
            incoming_change(side, state, x) => incoming_change(gas, &side, &state, x);
            side_blocks(face, own, other) => side_blocks(settings, &face, &own, &other);
            state_beyond(given, n, state) => state_beyond(gas, &condition, n, &state);
            inlet_change(kind as u32, n, state, 1.0 + a, b) => inlet_change(gas, kind, n, &state, 1.0 + a, b);
            ghost_change(kind as u32, n, state, other.state, x) => ghost_change(gas, kind, n, [&state, &other.state], x);
            isothermal_fraction(given, face, state.theta) => isothermal_fraction(gas, &condition, &face, state.theta);
            boundary_block(face, given, own) => boundary_block(settings, &face, &condition, &own);
            pseudo_rate(step, relaxation, d) => pseudo_rate(&step, &relaxation, d);
            damped(relaxation, state, x) => damped(&relaxation, &state, x);
            update_weight(relaxation, relaxation_limits) => update_weight(&relaxation, relaxation_limits);
            limited_correction(w, stepped, x) => limited_correction(gas, w, stepped, x);
            correction_slopes(shape, w, stencil.neighbours) => correction_slopes(shape, w, stencil.neighbours);
            next_pseudo_cfl(relaxation, fraction, relaxation_limits) => next_pseudo_cfl(&relaxation, fraction, relaxation_limits);
        }
    }

    fn reconstruction<const N: usize>(&self) -> Vec<Call> {
        let Sample { settings, ref shape, ref stencil, changes, fractions: [a, b, c, _], .. } = *self;
        let (gas, own, w, d) = (&settings.gas, &stencil.own, stencil.average, stencil.differences());
        let (fit, cubic_fit) = (self.problem.stencils().fit(self.cell), self.problem.stencils().cubic_fit(self.cell));
        let (index, high): (usize, [Row; N]) = (self.cell % 3, from_fn(|k| changes[k]));
        let (side, angle, terms) = (&shape.sides[index], SIDE_ANGLES[index], padded(high));
        let (slopes, outer_stencil): ([[Row; 2]; 4], [Row; 4]) =
            (from_fn(|k| [changes[9 + k], changes[13 + k]]), from_fn(|k| changes[20 + k]));
        let map = fit.quadratic.terms;
        let rows = (fit.quadratic.null_space, map.map(|[a, b, c, d, _]| [a, b, c, d]), map.map(|term| term[4]));
        let quadratic = stencil.fit_quadratic(&fit.quadratic, |member| slopes[member]);

        let (metric, units) = (new_metric(side, shape.inverse_area), beta_units(settings, own));
        let unit_rows = joined(|k| [units[k].size, units[k].inverse]);
        let gradients = [0, 1, 2].map(|j| [changes[17 + j], changes[20 + j]]);
        let (of, linear) = (|k| part(high, k), |k| gradients.map(|gradient| part(gradient, k)));
        let beta = joined(|k| smoothness(&of(k), &linear(k)));
        let ratios = joined(|k| weight_ratios(N, part(beta, k), units[k]));
        let weighted = changed(from_fn(of), |all| {
            apply_weights(settings, shape, &fit, index, &units, &from_fn(|k| part(d, k)), all)
        });
        let waves = roe_eigenvectors(gas, own, &stencil.others[0], side.normal);
        let traces = SideEvaluator::new(index, side, shape.inverse_area).traces(&high);
        let mut calls = calls! {
            stretch(side, shape.inverse_area) => stretch(side, shape.inverse_area);
            polynomial_to_face(side.normal, terms) => padded(polynomial_to_face(side.normal, &high));
            traces(Row::default(), terms, angle, side, shape.inverse_area) => traces;
            fit_quadratic(stencil, rows, slopes) => padded(quadratic);
            relative_size(own, d[0]) => stencil.relative_size(gas, [d[0]]);
            cubic_fraction(0.01 * a, b, c) => cubic_fraction(0.01 * a, b, c);
            variation(stencil, terms) => stencil.variation(gas, &high);
            troubled_fraction(1e-3 * a.powi(4)) => troubled_fraction(N, 1e-3 * a.powi(4));
            nonlinear_fraction(stencil, terms, b > 0.8) => stencil.nonlinear_fraction(settings, &high, b > 0.8);
            beta_units(own) => unit_rows;
            roe_eigenvectors(own, stencil.others[0], side.normal) => &waves;
            project(waves, w) => waves.project(w);
            restore(waves, w) => waves.restore(w);
            linear_gradient(fit.linear[0], d[0], d[1]) => joined(|k| linear_gradient(&fit.linear[0], part(d, k)[0], part(d, k)[1]));
            smoothness(terms, gradients) => beta;
            weight_ratios(beta, unit_rows) => ratios;
            blend(terms, gradients, ratios) => padded(joined(|k| changed(of(k), |c| blend(c, &linear(k), part(ratios, k)))));
            minmod(gradients, angle) => padded(joined(|k| changed(of(k), |c| minmod(c, &linear(k), angle))));
            apply_weights(shape, fit.linear, index, unit_rows, d, terms) => padded(joined(|k| weighted[k]));
            bounded_fraction(part(d, 1), part(d, 0), w.0) => bounded_fraction(part(d, 1), part(d, 0), w.0);
            new_metric(side, shape.inverse_area) => &metric;
            metric_gradient(metric, w, d[0]) => joined(|k| metric_gradient(&metric, w.to_array()[k], part(d, k)[0]));
            dimensional_smoothness(metric, terms, gradients) =>
                joined(|k| dimensional_smoothness(&metric, &of(k), &linear(k), settings.units_squared()[k]));
            beta_limit(terms, beta) => padded(joined(|k| changed(of(k), |c| beta_limit(c, part(beta, k)))));
            six_point_fit(gradients) => padded(six_point_fit(gradients.map(|pair| pair[0]), gradients.map(|pair| pair[1])));
        };
        if N == CUBIC_TERMS {
            calls.extend(calls! {
                raise_to_cubic(own, padded(quadratic), outer_stencil, cubic_fit.correction) =>
                    stencil.raise_to_cubic(settings, &quadratic, &cubic_fit, outer_stencil);
            });
        }
        calls
    }
}
