//! The self-similar laminar boundary layer at a stagnation point, as a reference for the heating of a nose.
//!
//! In the variables of Levy and Lees, with u = f' the velocity over the edge's and g the temperature over the edge's,
//!
//! ```text
//! (C·u')' + f·u' + β·(g - u²) = 0        (C·g'/Pr)' + f·g' = 0
//! ```
//!
//! C is ρμ over its value at the edge, and β is 1 on a cylinder and ½ on a sphere.

use crate::mesh::Point;
use nalgebra::{Matrix3, Vector3};

const INTERVALS: usize = 1000;
/// The spacing in η, which puts the outer edge at η = 10.
const STEP: f64 = 0.01;
const ITERATIONS: usize = 60;
/// The wall pressure is fitted within this many degrees of the nose.
const FITTED_ANGLE: f64 = 30.0;

/// The gas at the edge of the layer, which is at rest. Temperatures are given as R·T, and γ is 1.4.
pub struct Edge {
    pub pressure: f64,
    pub temperature: f64,
    /// The rate at which the velocity grows along the wall.
    pub velocity_gradient: f64,
}

impl Edge {
    /// From the wall pressure of a round nose, against the angle in degrees, by a least-squares fit in even powers.
    pub fn from_wall_pressure(pressures: &[Point], radius: f64, temperature: f64) -> Option<Edge> {
        let (mut matrix, mut right) = (Matrix3::zeros(), Vector3::zeros());
        for &[angle, pressure] in pressures.iter().filter(|point| point[0].abs() < FITTED_ANGLE) {
            let square = angle.to_radians().powi(2);
            let basis = Vector3::new(1.0, square, square * square);
            (matrix, right) = (matrix + basis * basis.transpose(), right + basis * pressure);
        }
        let fit: Vector3<f64> = matrix.try_inverse()? * right;
        // By Bernoulli's equation, the pressure falls by ½ρ times the square of the velocity.
        let velocity_gradient = (-2.0 * fit[1] / fit[0] * temperature).sqrt() / radius;
        Some(Edge { pressure: fit[0], temperature, velocity_gradient })
    }

    /// The heat flux into a wall of this temperature.
    pub fn heat_flux(&self, wall: f64, is_sphere: bool, prandtl: f64, viscosity: impl Fn(f64) -> f64) -> f64 {
        let (edge, dimensions) = (viscosity(self.temperature), if is_sphere { 2.0 } else { 1.0 });
        let chapman_rubesin = |g: f64| viscosity(g * self.temperature) / (edge * g);
        let flux = wall_flux(wall / self.temperature, 1.0 / dimensions, prandtl, chapman_rubesin);
        let density = self.pressure / self.temperature;
        3.5 * self.temperature * flux * (dimensions * self.velocity_gradient * density * edge).sqrt()
    }
}

/// Solves (D·y')' + f·y' - a·y + b = 0 from y = `wall` to y = 1, by central differences and Thomas's algorithm.
/// `diffusivity` gives D in each interval, and `source` gives a and b at each node.
fn solve(wall: f64, f: &[f64], diffusivity: impl Fn(usize) -> f64, source: impl Fn(usize) -> [f64; 2]) -> Vec<f64> {
    // After the elimination, y[k] = rows[k][0]·y[k + 1] + rows[k][1].
    let mut rows = vec![[0.0, wall]];
    for k in 1..INTERVALS {
        let ([a, b], drift) = (source(k).map(|term| term * STEP * STEP), 0.5 * f[k] * STEP);
        let (below, above) = (diffusivity(k - 1) - drift, diffusivity(k) + drift);
        let pivot = below + above + a - below * rows[k - 1][0];
        rows.push([above / pivot, (b + below * rows[k - 1][1]) / pivot]);
    }
    let mut y = vec![1.0; INTERVALS + 1];
    for (k, [factor, offset]) in rows.into_iter().enumerate().rev() {
        y[k] = factor * y[k + 1] + offset;
    }
    y
}

/// C·g'/Pr at the wall, where g is `wall`. The two equations are solved in turn, with u² linearised by Newton's method.
fn wall_flux(wall: f64, beta: f64, prandtl: f64, chapman_rubesin: impl Fn(f64) -> f64) -> f64 {
    let mut u: Vec<f64> = (0..=INTERVALS).map(|k| (k as f64 * STEP).tanh()).collect();
    let mut g: Vec<f64> = u.iter().map(|u| wall + (1.0 - wall) * u).collect();
    for _ in 0..ITERATIONS {
        let mut f = vec![0.0];
        u.windows(2).for_each(|pair| f.push(f[f.len() - 1] + 0.5 * STEP * (pair[0] + pair[1])));
        let c: Vec<f64> = g.windows(2).map(|pair| chapman_rubesin(0.5 * (pair[0] + pair[1]))).collect();
        g = solve(wall, &f, |k| c[k] / prandtl, |_| [0.0; 2]);
        u = solve(0.0, &f, |k| c[k], |k| [2.0 * beta * u[k], beta * (g[k] + u[k] * u[k])]);
    }
    chapman_rubesin(0.5 * (g[0] + g[1])) / prandtl * (g[1] - g[0]) / STEP
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_layer_has_the_tabulated_heat_transfer() {
        let slope = |wall: f64, beta, prandtl| wall_flux(wall, beta, prandtl, |_| 1.0) * prandtl / (1.0 - wall);
        // Hiemenz's and Homann's flows have constant density, and Cohen and Reshotko's wall is at absolute zero.
        for (found, tabulated) in [
            (slope(0.9999, 1.0, 0.7), 0.4959),
            (slope(0.9999, 1.0, 1.0), 0.5705),
            (slope(0.9999, 0.5, 1.0), 0.5390),
            (slope(0.0, 0.5, 1.0), 0.4948),
        ] {
            assert!((found - tabulated).abs() < 1e-3, "{found} for {tabulated}");
        }
    }

    #[test]
    fn newtons_pressure_gives_newtons_velocity_gradient() {
        let pressures: Vec<Point> =
            (-40..=40).map(f64::from).map(|at| [at, 5.0 * at.to_radians().cos().powi(2)]).collect();
        let edge = Edge::from_wall_pressure(&pressures, 0.5, 8.0).unwrap();
        assert!((edge.pressure - 5.0).abs() < 1e-3 && (edge.velocity_gradient / 8.0 - 1.0).abs() < 2e-3);
    }
}
