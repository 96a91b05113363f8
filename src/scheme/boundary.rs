//! What lies beyond a boundary, and the flux through it. The normal points out of the domain.
//!
//! One rule for each type gives both a ghost cell from the cell inside, and an outer trace from the inner one.

use super::condition::{Condition, Kind};
use super::evolve::{Evolution, add_evolutions, evolve, split_flux, steady_evolution};
use super::face::{AdjacentCell, Face, Transfer, face_mean, two_stage};
use super::fused::fused;
use super::gas::{Gas, Normal, Primitive, Trace};
use super::limiter::reflected;
use super::real::{Real, Vec4};
use super::settings::{Settings, Stage};
use super::shock::shock_flux;
use super::special::power;
use super::wall::{wall_flux, wall_ghost, wall_of};
use crate::twin::constants::shared;

shared! {
    /// A face's length over the distance between its two Gauss points.
    const ROOT_3: f64 = 1.7320508075688772;
    /// However fast the two sides part, a far field keeps this share of their mean speed of sound.
    const LEAST_FAR_SOUND: f64 = 0.01;
}

/// The trace beyond a face, from that inside it. Both are in the face's frame.
#[inline(always)]
pub fn outside<R: Real>(gas: &Gas, condition: &Condition<R>, normal: Normal<R>, inside: &Trace<R>) -> Trace<R> {
    let Trace { value, d_normal, d_tangent } = *inside;
    match *condition {
        Condition::Slip {} => Trace { value: mirror(value), d_normal: -mirror(d_normal), d_tangent: mirror(d_tangent) },
        Condition::Inflow { density, u, v, pressure } => {
            let [u, v] = normal.resolve(u, v);
            Trace::constant(gas.conserved(&Primitive::from_pressure(density, u, v, pressure)))
        }
        Condition::Outflow {} => Trace { value, d_normal: -d_normal, d_tangent },
        Condition::PressureOutflow { pressure } => {
            Trace { value: at_pressure(gas, value, pressure), d_normal: -d_normal, d_tangent }
        }
        Condition::FarField { density, u, v, pressure } => {
            let [u, v] = normal.resolve(u, v);
            Trace::constant(far_field(gas, value, &Primitive::from_pressure(density, u, v, pressure)))
        }
        Condition::AdiabaticWall { .. } | Condition::IsothermalWall { .. } => {
            wall_ghost(gas, inside, &wall_of(condition, normal))
        }
    }
}

/// The average and the x and y slopes of the mirrored triangle beyond a face, from those of the cell inside.
#[inline(always)]
pub fn ghost<R: Real>(
    gas: &Gas,
    condition: &Condition<R>,
    normal: Normal<R>,
    [average, d_x, d_y]: [Vec4<R>; 3],
) -> [Vec4<R>; 3] {
    let inside = Trace {
        value: normal.to_face(average),
        d_normal: normal.to_face(d_x * normal.x + d_y * normal.y),
        d_tangent: normal.to_face(d_y * normal.x - d_x * normal.y),
    };
    let Trace { value, d_normal, d_tangent } = outside(gas, condition, normal, &inside);
    [
        normal.to_global(value),
        normal.to_global(d_normal * normal.x - d_tangent * normal.y),
        normal.to_global(d_normal * normal.y + d_tangent * normal.x),
    ]
}

#[inline(always)]
pub fn mirror<R: Real>(w: Vec4<R>) -> Vec4<R> {
    Vec4(w.0, -w.1, w.2, w.3)
}

/// Subsonic outflow takes the given pressure, and keeps its entropy and its outgoing invariant u + 2c/(γ - 1).
#[inline(always)]
pub fn at_pressure<R: Real>(gas: &Gas, w: Vec4<R>, pressure: R) -> Vec4<R> {
    let inside = gas.primitive(w);
    let sound = gas.sound_speed(&inside);
    let density = inside.density * power(pressure / inside.pressure(), 1.0 / gas.gamma);
    let theta = pressure / density;
    let u = inside.u + (sound - (theta * gas.gamma).sqrt()) * (2.0 * gas.cv());
    Vec4::select(inside.u.above(sound), w, gas.conserved(&Primitive::new(density, u, inside.v, theta)))
}

/// One Riemann invariant u ± 2c/(γ - 1) from each side, and the entropy and tangential velocity from upstream.
#[inline(always)]
pub fn far_field<R: Real>(gas: &Gas, w: Vec4<R>, far: &Primitive<R>) -> Vec4<R> {
    let inside = gas.primitive(w);
    let (own_sound, far_sound) = (gas.sound_speed(&inside), gas.sound_speed(far));
    // The invariants hold along one isentrope, so the side downstream is taken to the other's, at its own pressure.
    // Otherwise a warm wake would count as a sound wave, which at low speed is as strong as the stream itself.
    let ratio = power(far.pressure() / inside.pressure(), 0.5 / gas.cp());
    let leaves = fused!(inside.u + far.u + 2.0 * own_sound * (1.0 - ratio) * gas.cv()).above(ratio.zero());
    let (sound_inside, sound_far) =
        (R::select(leaves, own_sound, far_sound / ratio), R::select(leaves, own_sound * ratio, far_sound));
    let u = (inside.u + far.u) * 0.5 + (sound_inside - sound_far) * gas.cv();
    let mean_sound = (sound_inside + sound_far) * 0.5;
    let sound = (mean_sound + (inside.u - far.u) * (0.25 * (gas.gamma - 1.0))).max(mean_sound * LEAST_FAR_SOUND);
    let theta = sound.square() * (1.0 / gas.gamma);
    let density = R::select(leaves, inside.density, far.density)
        * power(theta / R::select(leaves, inside.theta, far.theta), gas.cv());
    let subsonic = gas.conserved(&Primitive::new(density, u, R::select(leaves, inside.v, far.v), theta));
    // Supersonic flow takes everything from upstream.
    Vec4::select((-far.u).above(far_sound), gas.conserved(far), Vec4::select(inside.u.above(own_sound), w, subsonic))
}

/// The sum over a boundary face's two Gauss points. A no-slip wall has a flux of its own, and every other
/// type takes the flux of an inner face against its outer trace.
#[inline(always)]
pub fn evolve_boundary<R: Real>(
    settings: &Settings,
    face: &Face<R>,
    conditions: &[Condition<R>; 2],
    traces: &[Trace<R>; 2],
    [dt, shock_viscosity]: [R; 2],
) -> Evolution<R> {
    let (gas, walls) = (&settings.gas, [wall_of(&conditions[0], face.normal), wall_of(&conditions[1], face.normal)]);
    let rotation = (walls[1].u - walls[0].u) * ROOT_3 / face.length;
    let mut sum = steady_evolution(traces[0].value.zero(), traces[0].value.zero());
    for ((condition, wall), inside) in conditions.iter().zip(&walls).zip(traces) {
        let evolution = if condition.kind().is_no_slip() {
            wall_flux(gas, inside, wall, rotation, face.inverse_distance)
        } else {
            let beyond = outside(gas, condition, face.normal, inside);
            // The ghost's centroid is twice as far as the face.
            let inverse_distance = face.inverse_distance * 0.5;
            if settings.order == 1 {
                split_flux(gas, inside.value, beyond.value, inverse_distance)
            } else {
                let mut evolution = evolve(settings, inside, &beyond, dt, settings.has_tau_terms());
                // A half model needs the shock's stress on its line of symmetry, just as the whole one has it there.
                if condition.kind() == Kind::Slip {
                    evolution.flux =
                        evolution.flux + shock_flux(gas, inside, &beyond, inverse_distance) * shock_viscosity;
                }
                evolution
            }
        };
        sum = add_evolutions(sum, evolution);
    }
    sum
}

/// A stage's flux and value on a boundary. Only the gas-kinetic flux has the time derivative that two stages need.
#[inline(always)]
pub fn boundary_transfer<R: Real>(
    settings: &Settings,
    stage: Stage,
    kind: Kind,
    sum: &Evolution<R>,
    carried: &Transfer<R>,
    dt: R,
) -> Transfer<R> {
    if kind.is_no_slip() || settings.order == 1 { face_mean(sum) } else { two_stage(settings, stage, sum, carried, dt) }
}

/// What the flux limiter sees beyond a boundary: a cell that no flux moves. A no-slip wall's ghost has
/// another temperature, and would let mass through, so the mirrored cell stands in for it.
#[inline(always)]
pub fn cell_beyond<R: Real>(kind: Kind, normal: Normal<R>, inside: Vec4<R>, ghost: Vec4<R>) -> AdjacentCell<R> {
    let average = if kind.is_no_slip() { reflected(inside, normal) } else { ghost };
    AdjacentCell { start: average, low_order: average, dt_per_area: average.0.zero() }
}
