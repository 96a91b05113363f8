//! Running built-in cases, and recording what is measured on them.

use super::check::{Check, Limit, Verdict};
use crate::backend::Precision;
use crate::case::Case;
use crate::case::output::Picture;
use crate::error::{Error, Result};
use crate::examples;
use crate::mesh::{Mesh, Point, RawMesh};
use crate::output::draw::chart::{Chart, Series};
use crate::output::draw::{field, png};
use crate::output::folder::Folder;
use crate::simulation::{Beginning, Options, Simulation};
use crate::snapshot::loads::{Forces, Wall};
use crate::snapshot::{Snapshot, Status};
use crate::text::significant;
use crate::warnings::Solution;

pub struct Lab<'a> {
    pub full: bool,
    pub options: Options,
    pub overrides: Vec<(&'a str, &'a str)>,
    /// Where pictures go, if they are wanted.
    pub gallery: Option<Folder>,
    pub report: &'a mut dyn FnMut(Check),
    /// The name of the case that the next rows of the table belong to.
    pub subject: String,
}

pub struct Outcome {
    pub case: Case,
    pub snapshot: Snapshot,
    pub walls: Vec<Wall>,
    pub error_bars: Forces,
    /// The run's warnings about boundaries that spoil its flow.
    pub boundary_warnings: Vec<String>,
}

/// The columns of a CSV file of reference data.
pub fn columns(text: &str) -> Vec<Vec<f64>> {
    let rows: Vec<Vec<f64>> = text
        .lines()
        .skip(1)
        .map(|line| line.split(',').map(|field| field.parse().unwrap_or(f64::NAN)).collect())
        .collect();
    (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column]).collect()).collect()
}

pub fn curve(x: &[f64], y: &[f64]) -> Vec<Point> {
    x.iter().zip(y).map(|(&x, &y)| [x, y]).filter(|point| point[1].is_finite()).collect()
}

/// Linear interpolation in points of rising x.
pub fn interpolate(points: &[Point], x: f64) -> f64 {
    let after = points.partition_point(|point| point[0] < x).clamp(1, points.len() - 1);
    let (a, b) = (points[after - 1], points[after]);
    a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0])
}

/// The largest magnitude among some values; NaN if any is, or if there are none.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap_or(f64::NAN)
}

impl Outcome {
    fn of(mut simulation: Simulation, case: Case) -> Result<Outcome> {
        simulation.run()?;
        let snapshot = simulation.snapshot()?;
        let walls = simulation.walls(&snapshot);
        let boundary_warnings = Solution::new(&simulation.problem, &snapshot, &walls).boundary_warnings();
        Ok(Outcome { case, boundary_warnings, error_bars: simulation.passes(&snapshot, &walls).1, walls, snapshot })
    }

    fn ended(self) -> Result<Outcome> {
        match &self.snapshot.run_state {
            run if run.status == Status::MaxSteps => {
                Err(Error::other(format!("it had not ended after {} steps", run.steps)))
            }
            _ => Ok(self),
        }
    }

    pub fn wall(&self, name: &str) -> Result<&Wall> {
        self.walls
            .iter()
            .find(|wall| wall.name == name)
            .ok_or_else(|| Error::other(format!("the case has no wall \"{name}\"")))
    }

    /// The first wall that is no line of symmetry.
    pub fn body(&self) -> Result<&Wall> {
        self.walls.iter().find(|wall| !wall.is_symmetry).ok_or_else(|| Error::other("the case has no wall"))
    }

    /// The mean error of density against the case's exact solution.
    pub fn density_error(&self) -> f64 {
        self.case.spec.exact.as_ref().map_or(f64::NAN, |exact| self.snapshot.errors(exact)["density"].l1)
    }

    /// The distance along a line at which a quantity first passes `level`.
    pub fn crossing(&self, ends: [Point; 2], quantity: &str, level: f64) -> f64 {
        let profile = self.snapshot.line(ends, 2001).curve("distance", quantity);
        let pair = profile.windows(2).find(|pair| (pair[0][1] < level) != (pair[1][1] < level));
        pair.map_or(f64::NAN, |pair| {
            pair[0][0] + (pair[1][0] - pair[0][0]) * (level - pair[0][1]) / (pair[1][1] - pair[0][1])
        })
    }
}

impl Lab<'_> {
    /// Runs a built-in case to its end, and makes it the subject of the next checks.
    pub fn run(&mut self, name: &str, overrides: &[(&str, &str)]) -> Result<Outcome> {
        self.subject = name.to_owned();
        let outcome = self.with_example(name, overrides, |lab, case| lab.finish(case))?;
        let is_declared = |warning: &str| examples::find(name).is_some_and(|example| example.expects(warning));
        self.no_warnings(outcome.boundary_warnings.iter().filter(|warning| !is_declared(warning)));
        Ok(outcome)
    }

    /// Adds a miss to the table for each warning, so a sound run adds no row.
    pub fn no_warnings<'a>(&mut self, warnings: impl IntoIterator<Item = &'a String>) {
        warnings.into_iter().for_each(|warning| self.check("warning", warning.clone(), "", "none".to_owned(), false));
    }

    /// Runs `work` on a built-in case, whose files are copied to a folder that lasts only that long.
    pub fn with_example<T>(
        &mut self,
        name: &str,
        overrides: &[(&str, &str)],
        work: impl FnOnce(&mut Self, Case) -> Result<T>,
    ) -> Result<T> {
        let scratch = tempfile::tempdir().map_err(Error::other)?;
        let path = scratch.path().join(format!("{name}.toml"));
        examples::find(name).ok_or_else(|| Error::other(format!("there is no example {name}")))?.copy_to(&path)?;
        let case = Case::load_with(&path, &[&self.overrides, overrides].concat())?;
        work(self, case)
    }

    /// Runs a case that must reach its end.
    pub fn finish(&self, case: Case) -> Result<Outcome> {
        self.solve(case)?.ended()
    }

    /// Runs a case that must reach its end, on another mesh than its own.
    pub fn finish_on(&self, case: Case, raw: RawMesh) -> Result<Outcome> {
        self.solve_on(case, raw)?.ended()
    }

    pub fn solve_on(&self, case: Case, raw: RawMesh) -> Result<Outcome> {
        let mesh = Mesh::new(raw).map_err(Error::other)?;
        Outcome::of(Simulation::start(&case, &self.options, Beginning::Mesh(mesh.into()))?, case)
    }

    /// Runs a case until it ends, in whatever way.
    pub fn solve(&self, case: Case) -> Result<Outcome> {
        Outcome::of(Simulation::new(&case, &self.options)?, case)
    }

    /// Runs `work` in f32 and in f64, unless one was asked for. The quick set takes only f32.
    pub fn in_both_precisions(&mut self, mut work: impl FnMut(&mut Self, Precision) -> Result<()>) -> Result<()> {
        let asked = self.options.precision;
        let both = [Precision::F32, Precision::F64].into_iter().take(if self.full { 2 } else { 1 });
        let done = asked.map_or(both.collect(), |asked| vec![asked]).into_iter().try_for_each(|precision| {
            self.options.precision = Some(precision);
            work(self, precision)
        });
        self.options.precision = asked;
        done
    }

    fn add_row(&mut self, measure: &str, value: String, reference: &str, tolerance: String, verdict: Verdict) {
        let (case, measure, reference) = (self.subject.clone(), measure.to_owned(), reference.to_owned());
        (self.report)(Check { case, measure, value, reference, tolerance, verdict });
    }

    pub fn check(&mut self, measure: &str, value: String, reference: &str, tolerance: String, passed: bool) {
        self.add_row(measure, value, reference, tolerance, if passed { Verdict::Pass } else { Verdict::Miss });
    }

    pub fn at_most(&mut self, measure: &str, value: f64, reference: &str, limit: impl Into<Limit>) {
        let limit: Limit = limit.into();
        let tolerance = format!("≤ {}", limit.describe(|most| significant(most, 3)));
        self.add_row(measure, significant(value, 3), reference, tolerance, limit.verdict(|most| value <= most));
    }

    pub fn at_least(&mut self, measure: &str, value: f64, reference: &str, limit: impl Into<Limit>) {
        let limit: Limit = limit.into();
        let tolerance = format!("≥ {}", limit.describe(|least| significant(least, 3)));
        self.add_row(measure, significant(value, 3), reference, tolerance, limit.verdict(|least| value >= least));
    }

    pub fn between(&mut self, measure: &str, value: f64, reference: &str, [low, high]: [f64; 2]) {
        let tolerance = format!("{} to {}", significant(low, 4), significant(high, 4));
        self.check(measure, significant(value, 4), reference, tolerance, (low..=high).contains(&value));
    }

    pub fn near(&mut self, measure: &str, value: f64, (expected, source): (f64, &str), percent: impl Into<Limit>) {
        let (off, limit): (f64, Limit) = (100.0 * (value / expected - 1.0), percent.into());
        let (shown, reference) =
            (format!("{} ({off:+.1}%)", significant(value, 4)), format!("{}, {source}", significant(expected, 4)));
        let (tolerance, verdict) = (limit.describe(|most| format!("{most}%")), limit.verdict(|most| off.abs() <= most));
        self.add_row(measure, shown, &reference, tolerance, verdict);
    }

    /// Draws the case's first `count` pictures.
    pub fn pictures(&self, outcome: &Outcome, count: usize) -> Result<()> {
        let Some(gallery) = &self.gallery else { return Ok(()) };
        for picture in outcome.snapshot.about.pictures.iter().take(count) {
            let bytes =
                png(&field::picture(&outcome.snapshot, &Picture { size: picture.size * 2 / 3, ..picture.clone() })?)?;
            gallery.write(&format!("{}-{}.png", outcome.case.name, picture.name), |out| out.write_all(&bytes))?;
        }
        Ok(())
    }

    pub fn chart(
        &self,
        file: &str,
        title: &str,
        labels: [&str; 2],
        logarithmic: bool,
        series: Vec<Series>,
    ) -> Result<()> {
        let Some(gallery) = &self.gallery else { return Ok(()) };
        let svg =
            Chart { title: title.to_owned(), labels: labels.map(str::to_owned), logarithmic: [logarithmic; 2], series }
                .svg()?;
        gallery.write(&format!("{file}.svg"), |out| out.write_all(svg.as_bytes()))
    }
}
