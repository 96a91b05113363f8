//! Exact solutions and published formulas, for a gas with γ = 1.4.

use crate::mesh::Point;

/// The root of a rising function, by bisection.
pub fn root(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..100 {
        let middle = 0.5 * (low + high);
        *(if function(middle) > 0.0 { &mut high } else { &mut low }) = middle;
    }
    low
}

/// The ratios of density and of pressure across a normal shock.
pub fn normal_shock(mach: f64) -> [f64; 2] {
    [6.0 * mach * mach / (mach * mach + 5.0), (7.0 * mach * mach - 1.0) / 6.0]
}

/// Rayleigh's pitot pressure over the free stream's.
pub fn pitot_ratio(mach: f64) -> f64 {
    (1.2 * mach * mach).powf(3.5) / normal_shock(mach)[1].powf(2.5)
}

/// The area at which a nozzle's shock stands, over its throat's, from the same ratio at its exit and the pressure
/// there over the reservoir's.
pub fn nozzle_shock_area(exit_area: f64, back_pressure: f64) -> f64 {
    let warming = |mach: f64| 1.0 + 0.2 * mach * mach;
    let area = |mach: f64| (warming(mach) / 1.2).powi(3) / mach;
    let exit_mach = root(1e-3, 1.0, |mach| back_pressure * exit_area - area(mach) / warming(mach).powf(3.5));
    let kept = back_pressure * warming(exit_mach).powf(3.5);
    area(root(1.0, 10.0, |mach| kept - pitot_ratio(mach) / warming(mach).powf(3.5)))
}

/// A cylinder's or a sphere's shock stand-off in radii (Billig, J. Spacecraft Rockets 4, 1967).
pub fn billig_standoff(mach: f64, is_sphere: bool) -> f64 {
    let (limit, rise) = if is_sphere { (0.143, 3.24) } else { (0.386, 4.67) };
    limit * (rise / (mach * mach)).exp()
}

/// The distance from the centre of a unit nose to its bow shock, along the ray at `angle` from the axis.
/// The shock is Billig's hyperbola, whose asymptote is the Mach line.
pub fn billig_shock(mach: f64, is_sphere: bool, angle: f64) -> f64 {
    let (limit, rise, power) = if is_sphere { (1.143, 0.54, 1.2) } else { (1.386, 1.8, 0.75) };
    let (vertex, cotangent) = (limit * (rise / (mach - 1.0).powf(power)).exp(), (mach * mach - 1.0).sqrt());
    let ahead = |y: f64| {
        1.0 + billig_standoff(mach, is_sphere)
            - vertex * cotangent.powi(2) * ((y / (vertex * cotangent)).hypot(1.0) - 1.0)
    };
    root(1.0, 5.0, |radius| radius * angle.cos() - ahead(radius * angle.sin()))
}

/// The pressure on a wedge over the free stream's, behind the weak oblique shock.
pub fn wedge_pressure(mach: f64, half_angle: f64) -> f64 {
    let behind = |shock: f64| normal_shock(mach * shock.sin());
    behind(root(mach.recip().asin(), 1.1, |shock| shock - (shock.tan() / behind(shock)[0]).atan() - half_angle))[1]
}

/// One step of the classical Runge-Kutta method.
fn runge_kutta(f: [f64; 3], step: f64, slope: impl Fn([f64; 3]) -> [f64; 3]) -> [f64; 3] {
    let ahead = |d: [f64; 3], fraction: f64| [0, 1, 2].map(|k| f[k] + fraction * step * d[k]);
    let a = slope(f);
    let b = slope(ahead(a, 0.5));
    let c = slope(ahead(b, 0.5));
    let d = slope(ahead(c, 1.0));
    ahead([0, 1, 2].map(|k| a[k] + 2.0 * (b[k] + c[k]) + d[k]), 1.0 / 6.0)
}

/// The pressure on a cone over the free stream's (Taylor and Maccoll, Proc. R. Soc. A 139, 1933).
pub fn cone_pressure(mach: f64, half_angle: f64) -> f64 {
    // The state is the angle from the axis, and the two polar velocities over the greatest speed.
    let slope = |[angle, u, v]: [f64; 3]| {
        let sound = 0.2 * (1.0 - u * u - v * v);
        [1.0, v, (u * v * v - sound * (2.0 * u + v / angle.tan())) / (sound - v * v)]
    };
    let speed = (1.0 + 5.0 / (mach * mach)).powf(-0.5);
    let behind = |shock: f64| {
        let [density, pressure] = normal_shock(mach * shock.sin());
        let mut state @ [_, u, v] = [shock, speed * shock.cos(), -speed * shock.sin() / density];
        while state[2] < -1e-12 && state[0] > 1e-3 {
            // The last steps are Newton's, toward the ray that no gas crosses.
            state = runge_kutta(state, (-state[2] / slope(state)[2]).max(-2e-4), slope);
        }
        (state[0], pressure * ((1.0 - state[1] * state[1]) / (1.0 - u * u - v * v)).powf(3.5))
    };
    behind(root(mach.recip().asin() + 1e-3, 1.1, |shock| behind(shock).0 - half_angle)).1
}

/// The mass flow of a round throat over that of one-dimensional theory, from its wall's radius of curvature over its
/// own radius (Kliegel and Levine, AIAA J. 7, 1969).
pub fn discharge_coefficient(curve: f64) -> f64 {
    let (gamma, small) = (1.4, 1.0 / (1.0 + curve));
    let terms =
        [1.0 / 96.0, -(8.0 * gamma - 27.0) / 2304.0, (754.0 * gamma * gamma - 757.0 * gamma + 3633.0) / 276480.0];
    1.0 - (gamma + 1.0) * small * small * (terms[0] + small * (terms[1] + small * terms[2]))
}

/// Sod's exact density, as an expression in x and t.
pub fn sod_density() -> String {
    let sound = 1.4f64.sqrt();
    let behind_fan = |p: f64| 5.0 * sound * (1.0 - p.powf(1.0 / 7.0));
    let behind_shock = |p: f64| (p - 0.1) / (0.125 * (1.2 * p + 0.2 * 0.1)).sqrt();
    let p = root(0.1, 1.0, |p| behind_shock(p) - behind_fan(p));
    let (u, shocked) = (behind_fan(p), 0.125 * (6.0 * p + 0.1) / (p + 0.6));
    let shock_speed = u * shocked / (shocked - 0.125);
    format!(
        "x - 0.5 > {shock_speed}*t ? 0.125 : x - 0.5 > {u}*t ? {shocked} : (1 - 0.2*min(max((1 + (x - 0.5)/(t*{sound}))/1.2, 0), {u}/{sound}))^5"
    )
}

/// f''(0) of Blasius's equation: the skin friction is twice this over √Re.
pub const BLASIUS_SHEAR: f64 = 0.332057336;

/// u/U against η = y·√(U/νx).
pub fn blasius() -> Vec<Point> {
    const STEP: f64 = 0.02;
    let slope = |f: [f64; 3]| [f[1], f[2], -0.5 * f[0] * f[2]];
    let states = std::iter::successors(Some([0.0, 0.0, BLASIUS_SHEAR]), |&f| Some(runge_kutta(f, STEP, slope)));
    states.take(401).enumerate().map(|(index, f)| [index as f64 * STEP, f[1]]).collect()
}

/// The heat flux at the nose of a cylinder or a sphere (Fay and Riddell, J. Aeronaut. Sci. 25, 1958, with the
/// Newtonian velocity gradient). Temperatures are given as R·T.
pub fn fay_riddell(
    mach: f64,
    pressure: f64,
    [theta, wall]: [f64; 2],
    (radius, is_sphere): (f64, bool),
    prandtl: f64,
    viscosity: impl Fn(f64) -> f64,
) -> f64 {
    let (nose, total) = (pressure * pitot_ratio(mach), theta * (1.0 + 0.2 * mach * mach));
    let gradient = (2.0 * (nose - pressure) * total / nose).sqrt() / radius;
    let density_viscosity = |theta: f64| nose / theta * viscosity(theta);
    (if is_sphere { 0.763 } else { 0.57 })
        * prandtl.powf(-0.6)
        * density_viscosity(total).powf(0.4)
        * density_viscosity(wall).powf(0.1)
        * gradient.sqrt()
        * 3.5
        * (total - wall)
}

/// The angle between a wedge and the path of the triple point, by von Neumann's three-shock
/// theory, if the stem there leans back from the wedge's normal by `lean`. Angles are in radians.
pub fn triple_point_angle(shock_mach: f64, wedge: f64, lean: f64) -> f64 {
    // The turn through an oblique shock, its pressure ratio, and the Mach number behind it.
    let oblique = |mach: f64, angle: f64| {
        let [density, pressure] = normal_shock(mach * angle.sin());
        let behind = (angle.tan() / density).atan();
        (angle - behind, pressure, mach * angle.cos() / behind.cos() * (density / pressure).sqrt())
    };
    let right = std::f64::consts::FRAC_PI_2;
    root(0.02, 0.3, |path| {
        let mach = shock_mach / (wedge + path).cos();
        let ((first_turn, first_rise, between), (stem_turn, stem_rise, _)) =
            (oblique(mach, right - wedge - path), oblique(mach, right - path + lean));
        let normal_mach = ((6.0 * stem_rise / first_rise + 1.0) / 7.0).sqrt();
        let reflected_turn = oblique(between, (normal_mach / between).min(1.0).asin()).0;
        stem_turn - (first_turn - reflected_turn)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_give_their_tabulated_values() {
        assert!((pitot_ratio(20.0) - 515.484).abs() < 1e-3);
        assert!((billig_standoff(5.0, false) - 0.4653).abs() < 1e-4);
        for (mach, degrees, ratio) in [(2.0, 15.0, 1.56629), (8.0, 10.0f64, 4.06765)] {
            assert!((cone_pressure(mach, degrees.to_radians()) / ratio - 1.0).abs() < 1e-5);
        }
        assert!((blasius()[400][1] - 1.0).abs() < 1e-5);
        let sutherland = |theta: f64| 1.458e-6 * (theta / 287.05).powf(1.5) / (theta / 287.05 + 110.4);
        let heating = fay_riddell(8.03, 855.0, [287.05 * 124.94, 287.05 * 294.44], (0.0381, false), 0.72, sutherland);
        assert!((heating / 490e3 - 1.0).abs() < 0.01, "{heating}");
    }
}
