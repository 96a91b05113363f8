//! The CSV tables that time-dependent boundary values use, as rows of a block's geometry.
//!
//! A table in time is uploaded whole, and the shaders search it. A table in space is sampled on the host, once for
//! each Gauss point. So neither the shaders' text nor their compile time depends on a table's length.

use crate::expr::{Along, Profile};
use crate::problem::Problem;
use std::ops::Range;

pub struct Tables<'a> {
    problem: &'a Problem,
    in_time: Vec<&'a Profile>,
    /// The tables in space of each patch. Each takes one more row of every boundary edge.
    in_space: Vec<Vec<&'a Profile>>,
}

impl<'a> Tables<'a> {
    pub fn new(problem: &'a Problem) -> Tables<'a> {
        let mut tables = Tables { problem, in_time: Vec::new(), in_space: vec![Vec::new(); problem.boundaries.len()] };
        for (patch, boundary) in problem.boundaries.iter().enumerate() {
            let changing = boundary.values().into_iter().filter(|value| value.expr.uses_time());
            for profile in changing.flat_map(|value| value.expr.profiles()) {
                let known = if profile.along == Along::T { &mut tables.in_time } else { &mut tables.in_space[patch] };
                if !known.contains(&profile) {
                    known.push(profile);
                }
            }
        }
        tables
    }

    /// The WGSL by which `boundary_data` reads one of a patch's tables. The functions are in `kernels/tables.wgsl`.
    pub fn lookup(&self, patch: usize, profile: &Profile) -> String {
        let index = |known: &[&Profile]| known.iter().take_while(|other| **other != profile).count();
        match profile.along {
            Along::T => format!("time_table({}u, variables.z)", index(&self.in_time)),
            _ => format!("space_table({}u, edge, is_second)", index(&self.in_space[patch])),
        }
    }

    pub fn rows_per_edge(&self) -> usize {
        self.in_space.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// Each edge's two Gauss-point values of its patch's first table in space, then of the second table, and so on.
    pub fn edge_rows(&self, edges: Range<usize>) -> impl Iterator<Item = [f64; 4]> {
        let row = move |table: usize, edge: usize| {
            let profile = self.in_space[self.problem.mesh.edges[edge].patch as usize].get(table);
            let value = |at| profile.map_or(0.0, |profile| profile.nearest(at, 0.0).0);
            let [first, second] = self.problem.gauss_points(edge).map(value);
            [first, second, 0.0, 0.0]
        };
        (0..self.rows_per_edge()).flat_map(move |table| edges.clone().map(move |edge| row(table, edge)))
    }

    pub fn time_row_count(&self) -> usize {
        self.in_time.iter().map(|profile| 1 + profile.rows.len()).sum()
    }

    /// A header for each table in time, with the indices of its first and last rows, and then every (time, value) row.
    pub fn time_rows(&self) -> impl Iterator<Item = [f64; 4]> {
        let headers = self.in_time.iter().scan(self.in_time.len(), |next, profile| {
            let first = std::mem::replace(next, *next + profile.rows.len());
            Some([first as f64, (*next - 1) as f64, 0.0, 0.0])
        });
        let rows = self.in_time.iter().flat_map(|profile| &profile.rows);
        headers.chain(rows.map(|&[time, _, value]| [time, value, 0.0, 0.0]))
    }
}
