//! Line charts, as SVG.

use super::{COLOURS, FONT, LARGEST, extent, failed, load_font, tick_label, usable};
use crate::error::Result;
use crate::text::significant;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use std::ops::Range;

/// A longer series is thinned, to keep the file small.
const MOST_POINTS: usize = 2000;

pub struct Series {
    pub label: String,
    pub points: Vec<[f64; 2]>,
    pub line: bool,
    pub marks: bool,
}

pub struct Chart {
    pub title: String,
    pub labels: [String; 2],
    pub logarithmic: [bool; 2],
    pub series: Vec<Series>,
}

impl Series {
    pub fn line(label: &str, points: Vec<[f64; 2]>) -> Series {
        Series { label: label.to_owned(), marks: points.len() == 1, line: true, points }
    }

    pub fn marks(label: &str, points: Vec<[f64; 2]>) -> Series {
        Series { label: label.to_owned(), points, line: false, marks: true }
    }
}

/// A chart's axis. A logarithmic one is linear in the logarithms, and has its ticks at round values.
struct Axis {
    range: [f64; 2],
    logarithmic: bool,
}

impl Ranged for Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let [low, high] = self.range;
        if !self.logarithmic || high - low < 0.7 {
            return RangedCoordf64::from(self.range()).key_points(hint);
        }
        let multiples: &[f64] = if high - low < 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let decades = (low.floor() as i32..=high.ceil() as i32).step_by(((high - low) / 10.0) as usize + 1);
        decades
            .flat_map(|decade| multiples.iter().map(move |multiple| f64::from(decade) + multiple.log10()))
            .filter(|tick| (low..=high).contains(tick))
            .collect()
    }

    fn range(&self) -> Range<f64> {
        self.range[0]..self.range[1]
    }
}

impl Chart {
    pub fn svg(&self) -> Result<String> {
        let mut svg = String::new();
        self.draw(&mut svg)?;
        Ok(svg)
    }

    fn draw(&self, svg: &mut String) -> Result<()> {
        load_font();
        let place = |point: &[f64; 2]| {
            let [x, y] = [0, 1].map(|axis| if self.logarithmic[axis] { point[axis].log10() } else { point[axis] });
            (x.abs() < LARGEST && y.abs() < LARGEST).then_some((x, y))
        };
        let thinned = |series: &Series| {
            series.points.iter().rev().step_by(series.points.len() / MOST_POINTS + 1).filter_map(place).collect()
        };
        let placed: Vec<Vec<(f64, f64)>> = self.series.iter().map(thinned).collect();
        let ranges = [0, 1].map(|axis| {
            let [low, high] = usable(extent(placed.iter().flatten().map(|&(x, y)| [x, y][axis])));
            [low - 0.04 * (high - low), high + 0.04 * (high - low)]
        });
        let label = |axis: usize, value: f64| {
            if self.logarithmic[axis] { significant(10f64.powf(value), 3) } else { tick_label(value, ranges[axis]) }
        };
        let [x_axis, y_axis] = [0, 1].map(|axis| Axis { range: ranges[axis], logarithmic: self.logarithmic[axis] });
        // XML has no way to write a control character.
        let printable = |text: &str| text.replace(char::is_control, " ");

        let area = SVGBackend::with_string(svg, (640, 420)).into_drawing_area();
        area.fill(&WHITE).map_err(failed)?;
        let (area, legend) = area.split_vertically(
            420 - 22 * self.series.iter().filter(|series| !series.label.is_empty()).count().div_ceil(3) as u32,
        );
        let mut builder = ChartBuilder::on(&area);
        builder
            .caption(printable(&self.title), (FONT, 19))
            .margin(10)
            .margin_right(24)
            .x_label_area_size(42)
            .y_label_area_size(76);
        let mut chart = builder.build_cartesian_2d(x_axis, y_axis).map_err(failed)?;
        chart
            .configure_mesh()
            .x_labels(8)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style((FONT, 16))
            .x_label_formatter(&|&value| label(0, value))
            .y_label_formatter(&|&value| label(1, value))
            .x_desc(&self.labels[0])
            .y_desc(&self.labels[1])
            .draw()
            .map_err(failed)?;
        for (index, (series, points)) in self.series.iter().zip(placed).enumerate() {
            let colour = COLOURS[index % COLOURS.len()];
            let marks = points.iter().filter(|_| series.marks).map(|&point| Circle::new(point, 3, colour.filled()));
            chart.draw_series(marks).map_err(failed)?;
            if series.line {
                chart.draw_series(LineSeries::new(points, colour.stroke_width(2))).map_err(failed)?;
            }
            if !series.label.is_empty() {
                let (x, y) = (60 + 190 * (index as i32 % 3), 8 + 22 * (index as i32 / 3));
                let swatch =
                    if series.line { [(x, y - 1), (x + 18, y + 2)] } else { [(x + 6, y - 3), (x + 12, y + 3)] };
                legend.draw(&Rectangle::new(swatch, colour.filled())).map_err(failed)?;
                legend.draw_text(&printable(&series.label), &(FONT, 16).into(), (x + 24, y - 6)).map_err(failed)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::snapshot::table::{Table, named};

    #[test]
    fn values_that_are_not_finite_are_kept_as_gaps_and_left_out_of_a_chart() {
        let values = [1.0, f64::NAN, f64::INFINITY, f64::MAX, f64::MIN, 2.0];
        let table: Table =
            values.into_iter().zip(0..).map(|(y, x)| named("", [("x", f64::from(x)), ("y", y)]).collect()).collect();
        let stored: Table = serde_json::from_str(&serde_json::to_string(&table).unwrap()).unwrap();
        assert_eq!(
            stored.column("y").iter().map(|y| y.is_nan()).collect::<Vec<_>>(),
            [false, true, true, true, false, false]
        );
        let svg = |points| {
            Chart {
                title: String::new(),
                labels: Default::default(),
                logarithmic: [false; 2],
                series: vec![Series::line("", points)],
            }
            .svg()
            .unwrap()
        };
        assert_eq!(svg(table.curve("x", "y")), svg(vec![[0.0, 1.0], [5.0, 2.0]]));
    }
}
