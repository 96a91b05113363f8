//! Typed, checked access to the values of a case.

use super::context::Context;
use super::document::{Entry, Node, Value};
use crate::error::{Error, Origin, Result, choices};
use crate::expr::Expr;
use crate::text::number;
use std::fmt::Display;
use std::path::PathBuf;

/// The largest magnitude accepted. No physical value in any units is larger, and sums of squares stay finite.
const LARGEST: f64 = 1e30;

#[derive(Clone)]
pub struct Field<'a> {
    node: &'a Node,
    /// The dotted key.
    name: String,
    context: &'a Context,
}

/// A table whose keys are all known.
pub struct Table<'a> {
    field: Field<'a>,
    entries: &'a [Entry],
}

impl<'a> Field<'a> {
    pub fn new(node: &'a Node, name: &str, context: &'a Context) -> Self {
        Field { node, name: name.to_owned(), context }
    }

    pub fn origin(&self) -> Origin {
        self.node.origin.clone()
    }

    /// An error whose message is the dotted key followed by `predicate`, such as "must be positive".
    pub fn error(&self, predicate: impl Display) -> Error {
        self.node.origin.error(format!("{} {predicate}", if self.name.is_empty() { "the case" } else { &self.name }))
    }

    fn child(&self, node: &'a Node, key: &str) -> Field<'a> {
        let name = if self.name.is_empty() { key.to_owned() } else { format!("{}.{key}", self.name) };
        Field { node, name, context: self.context }
    }

    pub fn is_table(&self) -> bool {
        matches!(self.node.value, Value::Table(_))
    }

    pub fn is_list(&self) -> bool {
        matches!(self.node.value, Value::List(_))
    }

    pub fn expr(&self, space: bool, time: bool) -> Result<Expr> {
        let expr = match &self.node.value {
            Value::Number(value) => Expr::Number(*value),
            Value::Text(text) => self
                .context
                .parse(text, space, time)
                .map_err(|why| self.error(format!("is not a valid expression: {why}")))?,
            _ => return Err(self.error("must be a number, or an expression in quotes")),
        };
        match expr.constant() {
            Some(value) if !value.is_finite() => Err(self.error(format!("must be a finite number, not {value}"))),
            Some(value) if value.abs() > LARGEST => Err(self.error(format!("is over the limit of {LARGEST:e}"))),
            _ => Ok(expr),
        }
    }

    pub fn number(&self) -> Result<f64> {
        self.expr(false, false).map(|expr| expr.eval([0.0; 2], 0.0))
    }

    /// A number for which `holds` is true; `wanted` says so in words.
    pub fn such_that(&self, wanted: &str, holds: impl Fn(f64) -> bool) -> Result<f64> {
        let value = self.number()?;
        if holds(value) { Ok(value) } else { Err(self.error(format!("must be {wanted}, not {}", number(value)))) }
    }

    pub fn positive(&self) -> Result<f64> {
        self.such_that("positive", |value| value > 0.0)?;
        self.such_that("at least 1e-30", |value| value >= 1.0 / LARGEST)
    }

    pub fn temperature(&self) -> Result<f64> {
        self.positive().map_err(|error| error.help("temperatures are absolute: 0 °C is 273.15 K"))
    }

    pub fn not_negative(&self) -> Result<f64> {
        self.such_that("zero or more", |value| value >= 0.0)
    }

    pub fn whole(&self, low: usize, high: usize) -> Result<usize> {
        let fits =
            |value: f64| (value - value.round()).abs() < 1e-9 && (low as f64..=high as f64).contains(&value.round());
        Ok(self.such_that(&format!("a whole number from {low} to {high}"), fits)?.round() as usize)
    }

    pub fn flag(&self) -> Result<bool> {
        match self.node.value {
            Value::Flag(flag) => Ok(flag),
            _ => Err(self.error("must be true or false, without quotes")),
        }
    }

    pub fn text(&self) -> Result<&'a str> {
        match &self.node.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.error("must be text in quotes")),
        }
    }

    /// A boundary's name, which for a group with only a number may be that number.
    pub fn label(&self) -> Result<String> {
        match self.node.value {
            Value::Number(value) => Ok(value.to_string()),
            _ => self.text().map(str::to_owned),
        }
    }

    /// The path of an input file. A path given on the command line may also be relative to the working folder.
    pub fn path(&self) -> Result<PathBuf> {
        Ok(self.context.path(self.text()?, self.node.is_override()))
    }

    /// The path of a run's results. It may be relative to the working folder, where results go by default.
    pub fn result_path(&self) -> Result<PathBuf> {
        Ok(self.context.path(self.text()?, true))
    }

    pub fn choice<T: Copy>(&self, options: &[(&str, T)]) -> Result<T> {
        let text = self.text()?.trim();
        options.iter().find(|option| option.0.eq_ignore_ascii_case(text)).map(|option| option.1).ok_or_else(|| {
            let names: Vec<&str> = options.iter().map(|option| option.0).collect();
            self.error(format!("cannot be \"{text}\"")).help(choices(text, &names))
        })
    }

    pub fn list(&self) -> Result<Vec<Field<'a>>> {
        match &self.node.value {
            Value::List(items) => {
                Ok(items.iter().enumerate().map(|(index, item)| self.child(item, &index.to_string())).collect())
            }
            _ => Err(self.error("must be a list in square brackets")),
        }
    }

    pub fn each<T>(&self, read: impl Fn(&Field<'a>) -> Result<T>) -> Result<Vec<T>> {
        self.list()?.iter().map(read).collect()
    }

    pub fn pair<T>(&self, read: impl Fn(&Field<'a>) -> Result<T>) -> Result<[T; 2]> {
        match self.list().as_deref() {
            Ok([first, second]) => Ok([read(first)?, read(second)?]),
            _ => Err(self.error("must be a list of two values, such as [1, 0]")),
        }
    }

    pub fn point(&self) -> Result<[f64; 2]> {
        self.pair(Field::number)
    }

    pub fn interval(&self) -> Result<[f64; 2]> {
        Some(self.point()?)
            .filter(|[low, high]| low < high)
            .ok_or_else(|| self.error("must go from a lower value to a higher one"))
    }

    fn raw_entries(&self) -> Result<&'a [Entry]> {
        match &self.node.value {
            Value::Table(entries) => Ok(entries),
            _ => Err(self.error("must be a table of keys and values")),
        }
    }

    /// The entries of a table whose keys are the user's own names.
    pub fn named(&self) -> Result<Vec<(&'a Entry, Field<'a>)>> {
        Ok(self.raw_entries()?.iter().map(|entry| (entry, self.child(&entry.node, &entry.key))).collect())
    }

    pub fn table(&self, known: &[&str]) -> Result<Table<'a>> {
        let entries = self.raw_entries()?;
        if let Some(stray) = entries.iter().find(|entry| !known.contains(&entry.key.as_str())) {
            let place =
                if self.name.is_empty() { "at the top level".to_owned() } else { format!("in [{}]", self.name) };
            return Err(stray
                .key_origin
                .error(format!("unknown key \"{}\" {place}", stray.key))
                .help(choices(&stray.key, known)));
        }
        Ok(Table { field: self.clone(), entries })
    }
}

impl<'a> Table<'a> {
    pub fn origin(&self) -> Origin {
        self.field.origin()
    }

    pub fn error(&self, predicate: impl Display) -> Error {
        self.field.error(predicate)
    }

    pub fn get(&self, key: &str) -> Option<Field<'a>> {
        self.entries.iter().find(|entry| entry.key == key).map(|entry| self.field.child(&entry.node, key))
    }

    pub fn require(&self, key: &str) -> Result<Field<'a>> {
        self.get(key).ok_or_else(|| self.error(format!("needs the key \"{key}\"")))
    }

    pub fn read<T>(&self, key: &str, read: impl FnOnce(&Field<'a>) -> Result<T>) -> Result<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// A table that may be left out, which is the same as leaving it empty.
    pub fn section(&self, key: &str, known: &[&str]) -> Result<Table<'a>> {
        match self.get(key) {
            Some(field) => field.table(known),
            None => Ok(Table { field: self.field.child(self.field.node, key), entries: &[] }),
        }
    }

    /// Refuses any of `keys`, which contradict another setting, with the message "KEY has no effect {when}".
    pub fn forbid(&self, keys: &[&str], when: &str) -> Result<()> {
        match keys.iter().find_map(|key| self.get(key)) {
            Some(field) => {
                Err(field.error(format!("has no effect {when}")).help("remove it, or change the other setting"))
            }
            None => Ok(()),
        }
    }

    /// The one of `keys` that is given.
    pub fn one_of(&self, keys: &[&'static str]) -> Result<(&'static str, Field<'a>)> {
        let mut given = keys.iter().filter_map(|&key| Some((key, self.get(key)?)));
        match (given.next(), given.next()) {
            (Some(only), None) => Ok(only),
            (Some((key, _)), Some((_, second))) => {
                Err(second.error(format!("contradicts \"{key}\"")).help("keep one of them"))
            }
            _ => Err(self.error(format!("needs one of: {}", keys.join(", ")))),
        }
    }
}
