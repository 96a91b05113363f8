//! An aerofoil's points, as tables, spreadsheets and Fortran programs write them.

use crate::error::{Error, Result};
use crate::mesh::{Point, bounds, cross, distance};
use crate::text::{excerpt, parse_real, read_text};
use std::path::Path;
use unicode_normalization::UnicodeNormalization;

const MAX_FILE: u64 = 16 << 20;
/// Points within this fraction of the shape's size differ only by a program's rounding.
const SAME_POINT: f64 = 1e-7;

/// A line that is neither blank nor a comment.
struct Row<'a> {
    number: usize,
    text: &'a str,
    fields: Vec<String>,
    /// The row's numbers. There are none unless every field is a number, apart from labels that most rows have.
    values: Vec<f64>,
}

/// Reads an aerofoil as one loop, anticlockwise from the trailing edge, whose last point is its first.
pub fn load(path: &Path) -> Result<Vec<Point>> {
    parse(&read_text(path, MAX_FILE)?).map_err(|error| error.in_file(path))
}

pub fn parse(text: &str) -> Result<Vec<Point>> {
    let rows = rows(text);
    let too_few = || Error::input("an aerofoil needs three or more lines of x and y");
    let width = usual_width(&rows).ok_or_else(too_few)?;
    let is_point = |row: &Row| row.values.len() == width;
    let first = rows.iter().position(is_point).unwrap_or(0);
    let last = rows.iter().rposition(is_point).unwrap_or(0);
    for (index, row) in rows.iter().enumerate().filter(|(_, row)| !is_point(row)) {
        let is_caption = if (first..last).contains(&index) { row.names_a_surface() } else { !row.resembles(width) };
        if !is_caption {
            return Err(row.error("expected x and y"));
        }
    }
    let y_first = rows[..first].last().is_some_and(Row::puts_y_first);
    let mut table: Vec<Row> = rows.into_iter().filter(is_point).collect();
    // Commas that are both decimal marks and separators make four columns of whole numbers.
    if width > 3 && table.iter().all(Row::is_whole) {
        return Err(table[0].unclear_columns());
    }
    table.iter_mut().filter(|_| y_first).for_each(|row| row.values.swap(0, 1));
    let points = closed_loop(join_surfaces(points(without_captions(&table))?));
    if points.len() < 4 { Err(too_few()) } else { Ok(points) }
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || c.is_control() || ";|\"'()[]".contains(c)
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_separator).map(|word| word.trim_matches(',')).filter(|word| !word.is_empty())
}

/// Splits a word into numbers, since Fortran's fixed columns leave no space before a minus sign.
fn split_columns(word: &str) -> Vec<String> {
    let starts_number = |&(at, _): &(usize, &str)| {
        word[..at].ends_with(|c: char| c.is_ascii_digit())
            && word[at + 1..].split('-').next().is_some_and(|rest| rest.contains('.'))
    };
    let cuts: Vec<usize> = [0]
        .into_iter()
        .chain(word.match_indices('-').filter(starts_number).map(|cut| cut.0))
        .chain([word.len()])
        .collect();
    cuts.windows(2).map(|cut| word[cut[0]..cut[1]].to_owned()).collect()
}

/// A line without its comment, and with plain digits and minus signs.
fn content(line: &str) -> String {
    // A spreadsheet's #N/A and #VALUE! are failed cells, not comments.
    let is_fault = |rest: &str| {
        ["#N/A", "#VALUE!", "#DIV/0!", "#REF!", "#NUM!", "#NAME?"].iter().any(|fault| rest.starts_with(fault))
    };
    let end = line.match_indices(['#', '!']).map(|found| found.0).find(|&at| !is_fault(&line[at..]));
    let kept = if line.trim_start().starts_with('%') { "" } else { &line[..end.unwrap_or(line.len())] };
    kept.nfkc().map(|c| if matches!(c, '\u{2212}' | '\u{2013}') { '-' } else { c }).collect()
}

fn value(field: &str) -> Option<f64> {
    let field = field.trim_end_matches('%');
    let signed = field.strip_suffix('-').map_or_else(|| parse_real(field), |size| Some(-parse_real(size)?));
    signed.filter(|value| value.abs() < 1e30)
}

fn rows<'a>(text: &'a str) -> Vec<Row<'a>> {
    let lines: Vec<(usize, &str, String)> =
        text.lines().zip(1..).map(|(line, number)| (number, line, content(line))).collect();
    let of_numbers = || {
        lines
            .iter()
            .map(|line| &line.2)
            .filter(|line| !line.contains(|c: char| c.is_alphabetic() && !"eEdD".contains(c)))
    };
    // A comma is the decimal mark if something else separates the columns, and there is no decimal point.
    let has_inner_comma =
        |line: &&String| !line.contains('.') && words(line).count() > 1 && words(line).any(|word| word.contains(','));
    let decimal_comma = lines.iter().map(|line| &line.2).filter(has_inner_comma).count()
        > lines.iter().filter(|line| line.2.contains('.')).count();
    // Brackets mark a negative in an accountant's table, but in NACA's they mark an estimate.
    let brackets_negate = !of_numbers().any(|line| line.contains('-'));
    let row = |(number, text, content): &(usize, &'a str, String)| {
        let is_bracketed = brackets_negate && !content.trim_start().starts_with('(');
        let signed = if is_bracketed { content.replace('(', "-") } else { content.clone() };
        let plain = words(&signed).collect::<Vec<_>>().join(" ").replace(',', if decimal_comma { "." } else { " " });
        let fields: Vec<String> = plain.split_whitespace().flat_map(split_columns).collect();
        let values = fields.iter().map(|field| value(field)).collect::<Option<_>>().unwrap_or_default();
        (!fields.is_empty()).then_some(Row { number: *number, text, fields, values })
    };
    let mut rows: Vec<Row> = lines.iter().filter_map(row).collect();
    if rows.iter().filter(|row| !row.values.is_empty()).count() < 3 {
        drop_labels(&mut rows);
    }
    rows
}

/// Reads the numbers of a table that has a column of text before or after them.
fn drop_labels(rows: &mut [Row]) {
    let start = |row: &Row| row.fields.iter().position(|field| value(field).is_some());
    let Some(usual) = rows.get(rows.len() / 2).and_then(start) else { return };
    for row in rows.iter_mut().filter(|row| start(row) == Some(usual)) {
        row.values = row.fields[usual..].iter().map_while(|field| value(field)).collect();
    }
}

/// The number of columns that most lines of numbers have.
fn usual_width(rows: &[Row]) -> Option<usize> {
    let lines_of = |width: &usize| rows.iter().filter(|row| row.values.len() == *width).count();
    (2..=8).rev().filter(|width| lines_of(width) > 0).max_by_key(lines_of)
}

impl Row<'_> {
    fn error(&self, what: &str) -> Error {
        Error::input(format!("line {}: {what}, found \"{}\"", self.number, excerpt(self.text.trim().as_bytes())))
    }

    fn unclear_columns(&self) -> Error {
        let error = self.error("cannot tell which columns are x and y");
        error.help("keep only those two; with decimal commas, put semicolons between them")
    }

    fn is_whole(&self) -> bool {
        self.values.iter().all(|value| value.fract() == 0.0)
    }

    fn puts_y_first(&self) -> bool {
        let column = |name: &str| {
            self.fields.iter().position(|field| field.to_lowercase().split(['/', '_']).next() == Some(name))
        };
        column("y").zip(column("x")).is_some_and(|(y, x)| y < x)
    }

    fn names_a_surface(&self) -> bool {
        ["upper", "lower", "top", "bottom"].iter().any(|word| self.text.to_lowercase().contains(word))
    }

    /// Whether a line before or after the table is a damaged point, rather than a title or a footer.
    fn resembles(&self, width: usize) -> bool {
        let is_fraction = |field: &String| field.contains('.') && parse_real(field).is_some();
        let is_word =
            |field: &String| !field.starts_with('#') && field.chars().filter(|c| c.is_alphabetic()).count() > 3;
        self.fields.len() <= width && self.fields.iter().any(is_fraction) && !self.fields.iter().any(is_word)
    }
}

/// Drops the rows of whole numbers that are no points: a title such as "63 412", or Lednicer's two counts.
fn without_captions<'a>(mut table: &'a [Row<'a>]) -> &'a [Row<'a>] {
    let is_caption = |row: &Row, rest: &[Row]| {
        let [a, b] = [row.values[0], row.values[1]];
        // The second of two captions must not widen the range that the first is held against.
        let skipped = usize::from(rest.len() > 4 && rest[0].is_whole() && rest[0].values[1] >= 2.0);
        let [low, high] = bounds(rest[skipped..].iter().map(|row| [row.values[0], row.values[1]]));
        // Among a mere handful of points, a true one may lie far from the others, though not by more than the chord.
        let (is_long, off_centre) = (rest.len() > 8, (b - 0.5 * (low[1] + high[1])).abs());
        let is_far = off_centre > high[0] - low[0]
            || (is_long && (off_centre > 1.5 * (high[1] - low[1]) || (a >= 2.0 && high[0] < 1.1)));
        rest.len() >= 3 && row.is_whole() && (is_far || (a.min(b) >= 2.0 && a + b == rest.len() as f64))
    };
    loop {
        table = match table {
            [first, rest @ ..] if is_caption(first, rest) => rest,
            [rest @ .., last] if is_caption(last, rest) => rest,
            _ => return table,
        }
    }
}

/// The points of a table of x and y, or of two surfaces side by side. A row number and a constant z are ignored.
fn points(table: &[Row]) -> Result<Vec<Point>> {
    let column = |index: usize| table.iter().map(|row| row.values[index]).collect::<Vec<f64>>();
    let mut columns: Vec<Vec<f64>> = (0..table[0].values.len()).map(column).collect();
    let steps_by = |column: &[f64], step: f64| column.windows(2).all(|pair| pair[1] - pair[0] == step);
    while let Some(idle) =
        columns.iter().position(|column| steps_by(column, 0.0) || steps_by(column, 1.0)).filter(|_| columns.len() > 2)
    {
        columns.remove(idle);
    }
    let pairs = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(&x, &y)| [x, y]).collect::<Vec<Point>>();
    let is_surface = |x: &[f64]| x.is_sorted() || x.iter().rev().is_sorted();
    match &columns[..] {
        [x, y] => Ok(pairs(x, y)),
        [x, upper, lower] if is_surface(x) => Ok([pairs(x, upper), pairs(x, lower)].concat()),
        [x, upper, x_lower, lower] if is_surface(x) && is_surface(x_lower) => {
            Ok([pairs(x, upper), pairs(x_lower, lower)].concat())
        }
        _ => Err(table[0].unclear_columns()),
    }
}

/// Joins the two surfaces of Lednicer's order into one run. They go the same way, so x jumps back once.
fn join_surfaces(mut points: Vec<Point>) -> Vec<Point> {
    let [low, high] = bounds(points.iter().copied());
    let apart = |a: usize, b: usize| (points[a][0] - points[b][0]).abs() / (high[0] - low[0]);
    let last = points.len() - 1;
    if let Some(second) = (2..last).find(|&k| apart(0, k) < 0.1 && apart(k - 1, last) < 0.1 && apart(k - 1, k) > 0.8) {
        let from_the_nose = points[0][0] < points[last][0];
        points[if from_the_nose { 0..second } else { second..last + 1 }].reverse();
    }
    points
}

/// Closes the loop in Selig's order, whichever way the file went round and wherever it began.
fn closed_loop(mut points: Vec<Point>) -> Vec<Point> {
    let [low, high] = bounds(points.iter().copied());
    let is_same = |a: Point, b: Point| distance(a, b) <= SAME_POINT * distance(low, high);
    points.dedup_by(|a, b| is_same(*a, *b));
    if points.len() > 1 && is_same(points[0], points[points.len() - 1]) {
        points.pop();
    }
    let twice_area: f64 = points.iter().zip(points.iter().cycle().skip(1)).map(|(&a, &b)| cross(a, b)).sum();
    if twice_area < 0.0 {
        points.reverse();
    }
    let rearmost = |a: &usize, b: &usize| points[*a].partial_cmp(&points[*b]).unwrap_or(std::cmp::Ordering::Equal);
    let trailing_edge = (0..points.len()).max_by(rearmost).unwrap_or(0);
    points.rotate_left(trailing_edge);
    points.push(points[0]);
    points
}
