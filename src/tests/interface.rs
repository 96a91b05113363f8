//! The interface solution of both backends, against brute-force quadrature in velocity and time.

use super::support::*;
use crate::Precision;
use crate::backend::cpu::simd::instructions::{Job, dispatch};
use crate::backend::cpu::simd::lanes::Lanes;
use crate::backend::gpu::codegen::shader::source;
use crate::backend::gpu::device::rows::Storage;
use crate::scheme::flux::evolve::{CollisionTimes, interface_equilibrium, time_integrated_flux};
use crate::scheme::frame::Trace;
use crate::scheme::gas::{Gas, Viscosity};
use crate::scheme::number::real::Vec4;
use serde::Deserialize;

#[derive(Deserialize)]
struct Side {
    value: [f64; 4],
    d_normal: [f64; 4],
    d_tangent: [f64; 4],
}

#[derive(Deserialize)]
struct Solution {
    name: String,
    gamma: f64,
    dt: f64,
    tau: f64,
    tau_n: f64,
    left: Side,
    right: Side,
    flux: [f64; 4],
    flux_t: [f64; 4],
    value: [f64; 4],
    value_t: [f64; 4],
}

impl Solution {
    fn rows(&self) -> [[f64; 4]; 7] {
        let (l, r) = (&self.left, &self.right);
        [
            l.value,
            l.d_normal,
            l.d_tangent,
            r.value,
            r.d_normal,
            r.d_tangent,
            [self.dt, self.tau, self.tau_n / self.dt, 0.0],
        ]
    }

    /// In f64, each vector must match to 1e-8 of its largest entry. In f32 a time derivative is the small
    /// difference of rounded terms over dt, so it is judged by what it adds over a step: 5e-6.
    fn check(&self, found: [[f64; 4]; 4], precision: Precision) {
        let size = |w: [f64; 4]| w.into_iter().map(f64::abs).fold(0.0, f64::max);
        let expected =
            [self.flux, self.flux_t.map(|rate| rate * self.dt), self.value, self.value_t.map(|rate| rate * self.dt)];
        for k in 0..4 {
            let bound = if precision == Precision::F64 {
                1e-8 * size(expected[k])
            } else {
                5e-6 * size(expected[k]).max(size(expected[k & 2]))
            };
            assert!(
                (0..4).all(|i| (found[k][i] - expected[k][i]).abs() <= bound),
                "{} in {precision}: {:?}, not {:?}",
                self.name,
                found[k],
                expected[k]
            );
        }
    }
}

fn solutions() -> Vec<Solution> {
    let all: Vec<Solution> = serde_json::from_str(include_str!("../../reference/interface-solutions.json")).unwrap();
    assert_eq!(all.len(), 10);
    all
}

impl Job for &Solution {
    type Output = [[f64; 4]; 4];

    fn run<R: Lanes>(self, like: R) -> Self::Output {
        let [a, b, c, d, e, f, times] = self.rows().map(|row| Vec4::from(row.map(|value| like.constant(value))));
        let (gas, tau_terms) = (Gas::perfect(self.gamma).with_transport(Viscosity::None, 1.0), self.tau > 0.0);
        let sides = [&Trace { value: a, d_normal: b, d_tangent: c }, &Trace { value: d, d_normal: e, d_tangent: f }];
        let times = CollisionTimes {
            dt: times.0,
            tau: times.1,
            streaming_tau: times.1,
            relaxation: times.2,
            transient_fraction: like.constant(1.0),
        };
        let found =
            time_integrated_flux(&gas, &interface_equilibrium(&gas, sides[0], sides[1]), sides, times, tau_terms);
        [found.flux, found.flux_change, found.value, found.value_change].map(|w| w.to_array().map(R::largest))
    }
}

#[test]
fn the_cpu_matches_the_interface_solutions() {
    for (solution, precision) in
        solutions().iter().flat_map(|solution| PRECISIONS.map(|precision| (solution, precision)))
    {
        solution.check(dispatch(fearless_simd::Level::new(), precision, solution).unwrap(), precision);
    }
}

/// Runs `body` once, after the solver's own shaders, on the rows of the array `io`.
pub fn run_rows(options: &crate::Options, overrides: &[(&str, &str)], body: &str, rows: &[[f64; 4]]) -> Vec<[f64; 4]> {
    let problem =
        start(&case(&[SMOOTH, PERIODIC].concat(), overrides), &irregular_square(2, 0), &cpu(Precision::F64)).problem;
    let entry = format!(
        "@group(0) @binding(0) var<storage, read_write> io: array<real4>;\n@compute @workgroup_size(1) fn probe() {{\n{body}\n}}"
    );
    let source = source(&problem, options.precision.unwrap(), Storage::Buffers).with("the test", &entry);
    bytemuck::pod_collect_to_vec(&on_device(options, &source, &[], &["probe".to_owned()], rows.as_flattened()))
}

#[test]
fn the_gpu_matches_the_interface_solutions() {
    const BODY: &str = "let left = Trace(io[0], io[1], io[2]); let right = Trace(io[3], io[4], io[5]);
        let times = CollisionTimes(io[6].x, io[6].y, io[6].y, io[6].z, 1.0);
        let found = time_integrated_flux(interface_equilibrium(left, right), left, right, times);
        io[0] = found.flux; io[1] = found.flux_change; io[2] = found.value; io[3] = found.value_change;";
    for (precision, options) in PRECISIONS.into_iter().filter_map(|precision| Some((precision, gpu(precision)?))) {
        for solution in solutions() {
            let overrides = [
                ("gas.gamma", &*solution.gamma.to_string()),
                ("scheme.variant", if solution.tau > 0.0 { "paper" } else { "default" }),
            ];
            solution.check(run_rows(&options, &overrides, BODY, &solution.rows())[..4].try_into().unwrap(), precision);
        }
    }
}
