//! A table of numbers under a row of headings, as spreadsheets, scripts and people save one.

use crate::error::{Error, Result, choices};
use crate::text::{excerpt, parse_real};

pub const MAX_FILE: u64 = 16 << 20;

/// The separators of columns, in the order in which they are tried. A space stands for any run of blanks.
const SEPARATORS: [u8; 5] = [b',', b'\t', b';', b'|', b' '];
/// Every table that the program can use has one of these columns, which tells its headings from its title.
const PLACES: [&str; 6] = ["x", "y", "t", "time", "arc", "distance"];
/// The headings are sought among this many first lines that are not blank.
const LONGEST_PREAMBLE: usize = 200;

pub const UNITS: &str = "no units are converted, so the values must be in those of the case";

pub struct Sheet {
    pub names: Vec<String>,
    rows: Vec<Row>,
    /// Whether a comma in a number is its decimal mark.
    has_decimal_commas: bool,
}

struct Row {
    line: usize,
    fields: csv::StringRecord,
}

/// A heading without its letter case, or the marks between its words.
fn fold(name: &str) -> String {
    name.chars().filter(|&c| !c.is_whitespace() && c != '_' && c != '-').flat_map(char::to_lowercase).collect()
}

/// The text with plain minus signs, blanks and line ends in place of the typographer's.
fn plain(text: &str) -> String {
    let characters = text.chars().filter(|c| !matches!(c, '\u{200b}' | '\u{feff}' | '\u{1a}' | '\0'));
    let replaced = characters.map(|c| match c {
        '\u{2212}' | '\u{2010}'..='\u{2013}' => '-',
        '\u{a0}' | '\u{2009}' | '\u{202f}' => ' ',
        _ => c,
    });
    replaced.collect::<String>().replace("\r\n", "\n").replace('\r', "\n")
}

/// The rows of a text that starts at `first_line`, without comments and without rows that are blank.
fn split(text: &str, separator: u8, first_line: usize) -> Vec<Row> {
    let tidy = |line: &str| match line.trim_start() {
        line if is_comment(line) => "\n".to_owned(),
        line if separator == b' ' => line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n",
        _ => line.to_owned() + "\n",
    };
    let text: String = text.lines().map(tidy).collect();
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).trim(csv::Trim::All);
    let (mut counted, mut line) = (0, first_line);
    let row = |fields: csv::StringRecord| {
        // A record's position is that of any empty lines before it.
        let at = fields.position().map_or(counted, |position| position.byte() as usize);
        let start = text.len() - text[at..].trim_start_matches('\n').len();
        (line, counted) = (line + text[counted..start].matches('\n').count(), start);
        Row { line, fields }
    };
    let records = builder.from_reader(text.as_bytes()).into_records().flatten();
    records.map(row).filter(|row| row.fields.iter().any(|field| !field.is_empty())).collect()
}

/// A line that starts with `#` is a comment, unless it starts with a spreadsheet's error, such as `#N/A` or `#DIV/0!`.
fn is_comment(line: &str) -> bool {
    let Some(rest) = line.strip_prefix('#') else { return false };
    let mut fields = rest.split(|c: char| c.is_ascii() && SEPARATORS.contains(&(c as u8)));
    let word = fields.next().unwrap_or_default();
    let is_error =
        word.starts_with(|c: char| c.is_uppercase() || "#¡¿".contains(c)) && !word.contains(char::is_lowercase);
    let others: Vec<&str> = fields.map(|field| field.trim_matches('"')).filter(|field| !field.is_empty()).collect();
    let is_data = others.iter().all(|field| field.starts_with('#') || parse_real(field).is_some());
    let is_known = ["N/A", "DIV/0!", "VALUE!", "REF!", "NAME?", "NUM!", "NULL!"].contains(&word);
    !(is_known || (is_error && is_data && !others.is_empty()))
}

/// The index of the line of headings, its names, and the separator.
fn find_headings(lines: &[&str]) -> Option<(usize, Vec<String>, u8)> {
    // Excel names its separator on a first line of its own.
    let declared = lines.first().and_then(|line| line.trim_matches(['"', ' ']).strip_prefix("sep=")?.bytes().next());
    let separators = declared.as_ref().map_or(&SEPARATORS[..], std::slice::from_ref);
    let filled = lines.iter().enumerate().skip(declared.iter().count()).filter(|(_, line)| !line.trim().is_empty());
    let mut candidates = Vec::new();
    for (index, line) in filled.take(LONGEST_PREAMBLE) {
        // NumPy writes its headings as a comment.
        let uncommented = line.trim_start_matches(['#', ' ']);
        for &separator in separators {
            let Some(Row { fields, .. }) = split(uncommented, separator, 0).pop() else { continue };
            let names: Vec<String> = fields.iter().map(str::to_owned).collect();
            let has_place =
                names.iter().any(|name| PLACES.contains(&&*fold(name.split(['[', '(']).next().unwrap_or(name))));
            let has_number = names.iter().any(|name| parse_real(&name.replace(',', ".")).is_some_and(f64::is_finite));
            // The words of a title may include a place, but those of a sentence are fewer or more than the columns.
            let mut below = lines[index + 1..].iter().filter_map(|line| split(line, separator, 0).pop());
            let fits = below.next().is_some_and(|row| row.fields.len() == names.len());
            let is_commented = line.trim_start().starts_with('#');
            if names.len() > 1 && (!is_commented || (has_place && !has_number && fits)) {
                let drawbacks = [!has_place, has_number, is_commented, separator == b' ' && !fits, separator == b' '];
                // Of several comments the last is nearest the rows, and of other lines the first is the likeliest.
                candidates.push((
                    (drawbacks, if is_commented { lines.len() - index } else { index }),
                    (index, names, separator),
                ));
            }
        }
    }
    candidates.into_iter().min_by_key(|candidate| candidate.0).map(|candidate| candidate.1)
}

/// Whether a number could be a whole one with this mark between its thousands.
fn may_be_grouped(word: &str, mark: char) -> bool {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    word.trim_start_matches(['-', '+']).split_once(mark).is_some_and(|(high, low)| {
        (1..=3).contains(&high.len()) && !high.starts_with('0') && low.len() == 3 && is_digits(high) && is_digits(low)
    })
}

fn has_decimal_comma(word: &str) -> bool {
    word.contains(',') && parse_real(&word.replace(',', ".")).is_some()
}

/// A number with both marks, or with blanks between its thousands, which can be read in only one way.
fn parse_grouped(word: &str) -> Option<f64> {
    let (whole, fraction) = word.rsplit_once(['.', ',']).unwrap_or((word, ""));
    let mark = whole.chars().find(|c| ",. '".contains(*c)).filter(|&mark| !word[whole.len()..].starts_with(mark))?;
    let mut groups = whole.split(mark).skip(1);
    groups
        .all(|group| group.len() == 3)
        .then(|| parse_real(&format!("{}.{fraction}", whole.replace(mark, ""))))
        .flatten()
}

impl Sheet {
    pub fn parse(text: &str) -> Result<Sheet> {
        let text = plain(text);
        let lines: Vec<&str> = text.lines().collect();
        let (index, mut names, separator) = find_headings(&lines).ok_or_else(|| {
            Error::input("there is no line of column names").help("it needs one such as y,pressure above its rows")
        })?;
        while names.last().is_some_and(String::is_empty) {
            names.pop();
        }
        let mut rows = split(&lines[index + 1..].join("\n"), separator, index + 2);
        // Files that were joined end to end repeat their headings.
        rows.retain(|row| !row.fields.iter().take(names.len()).eq(&names));
        if let Some(row) = rows.iter().find(|row| row.fields.iter().skip(names.len()).any(|field| !field.is_empty())) {
            let (line, fields, columns) = (row.line, row.fields.len(), names.len());
            let error = Error::input(format!(
                "line {line} has {fields} fields, but line {} names {columns} columns",
                index + 1
            ));
            return Err(error
                .help("give each column a name; with commas between columns, a number can have no comma of its own"));
        }
        let mut commas = rows.iter().flat_map(|row| &row.fields).filter(|word| has_decimal_comma(word));
        let has_decimal_commas = commas.any(|word| separator == b';' || !may_be_grouped(word, ','));
        Ok(Sheet { names, rows, has_decimal_commas })
    }

    /// The columns with exactly this name, or else those whose names differ only in letter case and spacing.
    fn matches(&self, name: &str) -> Vec<usize> {
        let those = |holds: &dyn Fn(&str) -> bool| (0..self.names.len()).filter(|&k| holds(&self.names[k])).collect();
        let exact: Vec<usize> = those(&|own| own == name);
        // T is a temperature, and t a time.
        if !exact.is_empty() || ["t", "T"].contains(&name) { exact } else { those(&|own| fold(own) == fold(name)) }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.matches(name).first().copied()
    }

    fn index(&self, name: &str) -> Result<usize> {
        let differ = |a: usize, b: usize| self.rows.iter().any(|row| row.fields.get(a) != row.fields.get(b));
        match self.matches(name)[..] {
            [] => {
                let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
                Err(Error::input(format!("there is no column \"{name}\""))
                    .help(choices(name, &names))
                    .help("a line above the rows must name the columns; the key `column` picks one"))
            }
            [first, ref others @ ..] => match others.iter().find(|&&other| differ(first, other)) {
                Some(other) => {
                    Err(Error::input(format!("columns {} and {} are both named \"{name}\"", first + 1, other + 1))
                        .help("rename or remove one of them"))
                }
                None => Ok(first),
            },
        }
    }

    fn number(&self, row: &Row, index: usize) -> Result<f64> {
        let word = row.fields.get(index).unwrap_or_default();
        let fault = |what: &str| {
            let (line, name) = (row.line, &self.names[index]);
            Error::input(format!("line {line} has \"{}\" for {name}, which {what}", excerpt(word.as_bytes())))
        };
        if may_be_grouped(word, if self.has_decimal_commas { '.' } else { ',' }) {
            return Err(fault("may have a separator of thousands")
                .help("save the numbers with none, and with one decimal mark"));
        }
        let value = parse_real(&if self.has_decimal_commas { word.replace(',', ".") } else { word.to_owned() });
        let is_units = || {
            row.line == self.rows[0].line && row.fields.iter().all(|word| parse_real(&word.replace(',', ".")).is_none())
        };
        value.or_else(|| parse_grouped(word)).filter(|value| value.abs() < 1e30).ok_or_else(|| match is_units() {
            true => fault("is not a number").help(format!("if that is a row of units, start it with #; {UNITS}")),
            false => fault("is not a number"),
        })
    }

    pub fn column(&self, name: &str) -> Result<Vec<f64>> {
        let index = self.index(name)?;
        self.rows.iter().map(|row| self.number(row, index)).collect()
    }

    /// The points of one column against another, but for rows in which either is blank or NaN.
    pub fn curve(&self, x: &str, y: &str) -> Result<Vec<[f64; 2]>> {
        let (x, y) = (self.index(x)?, self.index(y)?);
        let is_filled = |word: &str| !word.is_empty() && !word.eq_ignore_ascii_case("NaN");
        let filled =
            self.rows.iter().filter(|row| [x, y].iter().all(|&index| row.fields.get(index).is_some_and(is_filled)));
        filled.map(|row| Ok([self.number(row, x)?, self.number(row, y)?])).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<[f64; 2]>> {
        Sheet::parse(text)?.curve("y", "heat_flux")
    }

    #[test]
    fn a_table_is_read_however_it_was_saved() {
        for text in [
            "y,heat_flux\n0,-1.5\n0.25,1300.5\n",
            "Heating along y\nrun 3, tunnel B\nx,0.5\n\ny,heat_flux\n0,-1.5\n0.25,1300.5",
            "sep=;\r\nY;Heat Flux\r\n0;\u{2212}1,5\r\n   \r\n0,25;1.300,5\r\n;\r\n",
            "# y,heat_flux\n0,-1.5\n#0.1,7\n# NOTE, a gauge was lost\n####\n0.25,\"1,300.5\",,\n,,,\n",
            "# y heat_flux\n  0  -1.5D0\n0.25\t1.3005e3\n",
            "note\t y\tHEAT-FLUX\n\"a\nb\"\t0\t-1,5\n#N/A\t0,25\t1\u{a0}300,5\n",
            "y,heat_flux\n0,-1.5\n0.1,\n0.2,nan\ny,heat_flux\n0.25,1300.5\n",
        ] {
            assert_eq!(
                read(text).unwrap_or_else(|error| panic!("{text}: {error}")),
                [[0.0, -1.5], [0.25, 1300.5]],
                "{text}"
            );
        }
    }

    #[test]
    fn a_row_that_could_be_misread_is_an_error_with_its_line() {
        for (rows, fault) in [
            ("\n# lost\n#N/A,2", "line 6 has \"#N/A\" for y"),
            ("#DIV/0!,#DIV/0!", "line 4 has \"#DIV/0!\""),
            ("#WERT!,2", "line 4 has \"#WERT!\""),
            ("1,2,5", "line 4 has 3 fields, but line 2 names 2 columns"),
            ("1,\"2,500\"", "line 4 has \"2,500\" for heat_flux, which may have a separator of thousands"),
        ] {
            let error = read(&format!("title\ny,heat_flux\n0,1\n{rows}\n3,4\n")).unwrap_err().to_string();
            assert!(error.contains(fault), "{rows}: {error}");
        }
        for (text, fault) in [
            ("y;heat_flux\n0,5;1.300\n", "separator of thousands"),
            ("y,heat_flux\nmm,W/m2\n0,1\n", "a row of units"),
            ("y,heat flux,Heat_Flux\n0,1,2\n", "columns 2 and 3"),
        ] {
            assert!(read(text).unwrap_err().to_string().contains(fault), "{text}");
        }
    }
}
