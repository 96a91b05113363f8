//! Artificial viscosity in shocks, which the paper does not have.
//!
//! Whatever is first order inside a standing shock diffuses across the triangles' diagonals. That moves mass along
//! the shock, and a stagnation point magnifies the jets that it makes. So such a shock is resolved instead, by a
//! viscosity that is a smooth field (after Barter and Darmofal, J. Comput. Phys. 229, 2010). The field builds
//! slowly, so it does not flicker. A moving shock leaves no such mark, and gets less, at once.

use crate::scheme::frame::Trace;
use crate::scheme::gas::{Gas, Primitive};
use crate::scheme::number::fused::fused;
use crate::scheme::number::real::{Real, Vec4};
use crate::scheme::reconstruction::polynomial::Shape;
use crate::scheme::settings::Settings;
use crate::twin::constants::shared;

shared! {
    /// A cell counts as in a shock as its largest relative jump in pressure rises through this range.
    const SHOCK_JUMPS: [f64; 2] = [0.003, 0.01];
    /// The dilatation sensor ignores this fraction of the wave speed, so smooth flow on a fine mesh gets no viscosity.
    const LEAST_DILATATION: f64 = 0.0025;
    /// A shock goes from standing to moving as its speed, over that of the gas through it, rises through this range.
    const SHOCK_SPEEDS: [f64; 2] = [0.1, 0.4];

    /// The standing-shock field obeys ν - L²∇²ν = strength × a cell's extent × its dilatation sensor, less a leak.
    /// A bow shock has this strength, against its jets. A weak shock has 1, since more would only smear it.
    const STANDING_STRENGTH: f64 = 4.0;
    /// In between, the strength is this times the shock's intensity, so it starts to rise at about Mach 1.5.
    const STRENGTH_SLOPE: f64 = 15.0;
    /// Under an oblique shock, the neighbours' mean field of a cell on a wall is lowered by this fraction of its own.
    /// An attached shock stays within a few cells of its wall for long, and its viscosity would raise the wall's
    /// pressure.
    const WALL_SINK: f64 = 0.5;
    /// The field's term L²∇²ν is this times the neighbours' mean ν less the cell's own.
    /// That makes L two cells, however they are stretched.
    const STANDING_SPREAD: f64 = 36.0;
    /// The field's leak is this times the cell's size and wave speed, plus the gas's own ν.
    /// The leak ends the field short of a boundary layer.
    const STANDING_LEAK: f64 = 0.004;
    /// The field's source ramps up over this range of the Mach number along the pressure gradient, so that a stagnation
    /// point has none.
    const STANDING_MACH: [f64; 2] = [0.1, 0.4];
    /// No shock stands in subsonic flow, so the field's source also needs the Mach number to rise through this range.
    const SONIC_MACH: [f64; 2] = [0.7, 0.9];
    /// Gas just behind a shock is exempt from `SONIC_MACH`, as its neighbours' mean field, over the cell's size and
    /// wave speed, rises through this range.
    const SHOCKED_FIELD: [f64; 2] = [0.02, 0.05];
    /// Gas counts as a shear layer only as its viscous stress rises through these fractions of its pressure.
    const SHEAR_STRESSES: [f64; 2] = [4e-4, 1.2e-3];
    /// Gas counts as a shear layer only as this times its squared vorticity outweighs its squared dilatation.
    /// With 10, the tail of a coarse bow shock at a low Reynolds number counts too, and its field then comes and goes.
    const SHEAR_WEIGHT: f64 = 4.0;
    /// In a shear layer the field has no source, and leaks this times itself.
    /// Above about 25 the field's relaxation would be unstable.
    const SHEAR_LEAK: f64 = 20.0;

    /// A moving shock's ν is the cell's extent times its dilatation sensor, up to this times size and wave speed.
    const WEAK_LIMIT: f64 = 0.07;
    /// A strong shock's ν is at least this times the cell's size and wave speed, against the carbuncle.
    pub const STRONG_LIMIT: f64 = 0.15;
    /// A shock counts as strong as its relative jump in pressure rises through this range.
    const STRONG_JUMPS: [f64; 2] = [0.5, 0.8];
    /// A moving shock's -div u counts only up to this times its contrast, which is small in a resolved sound wave.
    const SHARPNESS: f64 = 2.0;
    /// A cell inherits this fraction of its neighbours' largest shock viscosity at each stage.
    const MOVING_SPREAD: f64 = 0.3;
    /// An inherited viscosity loses this fraction of its cap at each stage, so that its decay ends at exactly zero.
    const MOVING_LEAK: f64 = 1e-6;

    /// Mass diffuses at this fraction of ν. In a curved shock that costs total pressure, but some is needed to settle.
    const MASS_DIFFUSION: f64 = 0.22;
    /// A local time step allows for this multiple of the shock viscosity, or the shock would keep ringing.
    pub const SETTLING_MARGIN: f64 = 1.7;
}

/// A cell's artificial kinematic viscosity ν.
#[derive(Clone, Copy, Debug)]
pub struct ShockSensor<R> {
    pub viscosity: R,
    /// The smooth field of a standing shock, which is a lower bound on `viscosity`.
    pub standing: R,
}

/// The values that the shock sensor takes from the previous stage.
#[derive(Clone, Copy, Debug)]
pub struct SensorHistory<R> {
    pub own_standing: R,
    /// |∂ρ/∂t|
    pub density_rate: R,
    /// The neighbours' largest shock viscosity, and the mean of their standing-shock field.
    pub neighbours: ShockSensor<R>,
}

/// How a cell's gas is compressed along its pressure gradient.
#[derive(Clone, Copy, Debug)]
pub struct Compression<R> {
    /// -div u
    pub rate: R,
    /// The largest difference between a neighbour's -div u and the cell's own.
    pub contrast: R,
    /// The cell's width along the pressure gradient.
    pub extent: R,
    pub mach: R,
    pub vorticity: R,
}

/// What the sensor sees of the present flow.
#[derive(Debug)]
pub struct SensorInput<R> {
    pub density: R,
    /// The gas's own kinematic viscosity.
    pub viscosity: R,
    pub pressure: R,
    pub neighbour_pressures: [R; 3],
    pub compression: Compression<R>,
    pub size: R,
    /// |u| + c in the cell, and its largest value among the cell and its neighbours.
    pub own_speed: R,
    pub largest_speed: R,
    pub isentropic_exponent: R,
    /// This is 1 in a cell on a wall, and otherwise 0. A line of symmetry is no wall.
    pub on_wall: R,
}

/// The relaxation factor of the standing-shock field in each stage.
/// An implicit run's is larger, so that the field keeps up with its shock.
#[inline(always)]
pub fn standing_rate(settings: &Settings) -> f64 {
    if settings.implicit { 0.02 } else { 0.002 }
}

/// The cap on the standing-shock field, over a cell's size and wave speed.
/// The cap is lower with a global time step, where the field would shorten every cell's step.
#[inline(always)]
pub fn standing_limit(settings: &Settings) -> f64 {
    if settings.local_steps { 0.8 } else { 0.4 }
}

/// Whether a cell may need shock viscosity. False only where [`sense_shock`] gives zeros, with a margin for rounding.
#[inline(always)]
pub fn is_near_shock<R: Real>(pressure: R, [a, b, c]: [R; 3], history: &SensorHistory<R>) -> R::Mask {
    let ratio = 0.999 * (1.0 + SHOCK_JUMPS[0]) / (1.0 - SHOCK_JUMPS[0]);
    let remembered = history.own_standing + history.neighbours.viscosity;
    a.max(b).max(c).above(pressure * ratio) | pressure.above(a.min(b).min(c) * ratio) | remembered.above(a.zero())
}

/// -div u, from a cell's x and y slopes.
#[inline(always)]
pub fn compression_rate<R: Real>(state: &Primitive<R>, [x, y]: [Vec4<R>; 2]) -> R {
    fused!(state.u * x.0 + state.v * y.0 - x.1 - y.2) * state.volume
}

/// A cell's compression, from its own slopes and its neighbours' [`compression_rate`].
#[inline(always)]
pub fn compression<R: Real>(
    gas: &Gas,
    shape: &Shape<R>,
    state: &Primitive<R>,
    slopes: [Vec4<R>; 2],
    [a, b, c]: [R; 3],
) -> Compression<R> {
    let (x, y, rate) = (gas.slope(state, slopes[0]), gas.slope(state, slopes[1]), compression_rate(state, slopes));
    let inverse_theta = state.theta.recip();
    let (up_x, up_y) =
        (fused!(x.log_density + x.theta * inverse_theta), fused!(y.log_density + y.theta * inverse_theta));
    let inverse_length = fused!(up_x * up_x + up_y * up_y + 1e-20).sqrt().recip();
    let mut squares = up_x.zero();
    for side in &shape.sides {
        squares = squares + (fused!(side.normal.x * up_y - side.normal.y * up_x) * side.length).square();
    }
    Compression {
        rate,
        contrast: (a.max(b).max(c) - rate).max(rate - a.min(b).min(c)),
        extent: (squares * 0.5).sqrt() * inverse_length,
        mach: fused!(state.u * up_x + state.v * up_y) * inverse_length / gas.sound_speed(state),
        vorticity: x.v - y.u,
    }
}

/// The dilatation sensor: the fall in velocity across a cell that is due to a shock.
/// Across a whole shock it sums to the jump in velocity, whatever the triangles.
#[inline(always)]
pub fn shock_velocity_drop<R: Real>(rate: R, input: &SensorInput<R>, jump: R) -> R {
    fused!(rate * input.compression.extent - input.own_speed * LEAST_DILATATION).at_least(0.0) * jump.ramp(SHOCK_JUMPS)
}

/// How far a cell is in a viscous shear layer, from 0 to 1. More viscosity there would delay separation.
/// The sensor is that of Ducros and others (J. Comput. Phys. 152, 1999).
/// The jets behind a bow shock trigger it too, but bear no stress, and need the viscosity.
#[inline(always)]
pub fn shear_fraction<R: Real>(input: &SensorInput<R>) -> R {
    let Compression { rate, vorticity, .. } = input.compression;
    let (shear, stress) = (vorticity.square() * SHEAR_WEIGHT, input.viscosity * input.density * vorticity.abs());
    shear / (shear + rate.square()).at_least(1e-30) * (stress / input.pressure).ramp(SHEAR_STRESSES)
}

/// The strength of the standing-shock field's source, in a cell where that field is `standing`.
///
/// With M the Mach number along the pressure gradient, (M - 1)²/(M² + 1) is about the same on both sides of a shock,
/// and the field's own stress over ρc² fills its dip in between.
/// So their sum, the intensity, gives a whole shock one strength.
/// An unsteady run keeps the largest, since a weak shock rings while its field builds.
#[inline(always)]
pub fn standing_strength<R: Real>(settings: &Settings, input: &SensorInput<R>, standing: R) -> R {
    let Compression { rate, mach, .. } = input.compression;
    if !settings.steady {
        return rate.constant(STANDING_STRENGTH);
    }
    let stress = standing * rate.at_least(0.0) * input.density / (input.pressure * input.isentropic_exponent);
    (((mach - 1.0).square() / (mach.square() + 1.0) + stress) * STRENGTH_SLOPE).at_least(1.0).at_most(STANDING_STRENGTH)
}

#[inline(always)]
pub fn sense_shock<R: Real>(settings: &Settings, input: &SensorInput<R>, history: &SensorHistory<R>) -> ShockSensor<R> {
    let (Compression { rate, contrast, extent, mach, .. }, mut jump) = (input.compression, input.pressure.zero());
    for other in input.neighbour_pressures {
        jump = jump.max((other - input.pressure).abs() / (other + input.pressure));
    }
    // By the conservation of mass, ∂ρ/∂t over ρ·div u is the shock's speed over that of the gas through it.
    let shock_speed = history.density_rate / (input.density * rate).at_least(1e-20);
    let moving = if settings.steady { jump.zero() } else { shock_speed.ramp(SHOCK_SPEEDS) };
    let (unit, own) = (input.size * input.largest_speed, history.own_standing);

    let whole_mach = input.own_speed * (input.density / (input.pressure * input.isentropic_exponent)).sqrt() - 1.0;
    let may_stand = whole_mach.ramp(SONIC_MACH).max((history.neighbours.standing / unit).ramp(SHOCKED_FIELD));
    let mut source = extent
        * (shock_velocity_drop(rate, input, jump) * standing_strength(settings, input, own)).min(input.own_speed)
        * mach.ramp(STANDING_MACH)
        * may_stand;
    // This is the squared sine of the angle between the flow and the pressure gradient, which is 0 in a normal shock.
    let oblique = (-(mach.square() / whole_mach.square().at_least(1e-12)) + 1.0).at_least(0.0);
    let spread = (history.neighbours.standing - own - own * input.on_wall * oblique * WALL_SINK) * STANDING_SPREAD;
    let mut leak = fused!(unit * STANDING_LEAK + input.viscosity);
    if settings.gas.is_viscous() {
        let shear = shear_fraction(input);
        (source, leak) = (source - source * shear, leak + own * shear * SHEAR_LEAK);
    }
    let miss = fused!(source * (-moving + 1.0) + spread - leak - own);
    // The caps keep a small cell stable beside a large one.
    let standing = fused!(own + miss * standing_rate(settings)).at_least(0.0).min(unit * standing_limit(settings));

    let sharp = shock_velocity_drop(rate.min(contrast * SHARPNESS), input, jump);
    let weak = (extent * sharp).min(unit * WEAK_LIMIT) * moving;
    let strong = jump.ramp(STRONG_JUMPS) * input.size * input.own_speed * STRONG_LIMIT;
    let cap = unit * STRONG_LIMIT;
    let inherited = fused!(history.neighbours.viscosity * MOVING_SPREAD - cap * MOVING_LEAK).min(cap);
    ShockSensor { viscosity: weak.max(strong).max(inherited).max(standing), standing }
}

/// The flux of a unit shock viscosity at a Gauss point. It diffuses ρH, not ρE, so that a steady shock keeps its total
/// enthalpy. The normal slope is the mean of the two sides' slopes, plus the jump over the centroids' distance.
#[inline(always)]
pub fn shock_flux<R: Real>(gas: &Gas, left: &Trace<R>, right: &Trace<R>, inverse_distance: R) -> Vec4<R> {
    let ([left, left_slope], [right, right_slope]) = (with_enthalpy(gas, left), with_enthalpy(gas, right));
    let (slope, sum) = (fused!((right - left) * inverse_distance + (left_slope + right_slope) * 0.5), left + right);
    fused!(sum * (slope.0 / sum.0 * (1.0 - MASS_DIFFUSION)) - slope)
}

/// A trace's value and normal slope, with ρH in place of ρE.
#[inline(always)]
pub fn with_enthalpy<R: Real>(gas: &Gas, trace: &Trace<R>) -> [Vec4<R>; 2] {
    let (state, mut value, mut d) = (gas.primitive(trace.value), trace.value, trace.d_normal);
    let heating = fused!(d.3 - state.u * d.1 - state.v * d.2 + 0.5 * d.0 * state.speed_squared());
    (value.3, d.3) = (value.3 + state.pressure(), fused!(d.3 + heating * gas.gruneisen(&state)));
    [value, d]
}
