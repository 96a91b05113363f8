//! TOML as a tree in which every key and value knows where it was written.

use crate::error::{Error, Origin, Result};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// The source name that errors show for an override, which is a value that replaces the file's.
const OVERRIDE: &str = "--set";

#[derive(Clone, Debug)]
pub enum Value {
    Number(f64),
    Flag(bool),
    Text(String),
    List(Vec<Node>),
    Table(Vec<Entry>),
    Date,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub value: Value,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub key: String,
    pub key_origin: Origin,
    pub node: Node,
}

fn convert(value: &Spanned<DeValue>, source: &Origin) -> Node {
    let converted = match value.get_ref() {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Integer(digits) => {
            Value::Number(i128::from_str_radix(digits.as_str(), digits.radix()).map_or(f64::NAN, |n| n as f64))
        }
        DeValue::Float(digits) => Value::Number(digits.as_str().parse().unwrap_or(f64::NAN)),
        DeValue::Boolean(flag) => Value::Flag(*flag),
        DeValue::Datetime(_) => Value::Date,
        DeValue::Array(items) => Value::List(items.iter().map(|item| convert(item, source)).collect()),
        DeValue::Table(table) => convert_table(table, source),
    };
    Node { value: converted, origin: source.at(value.span()) }
}

/// Converts a table, and keeps its entries in the order of the file.
fn convert_table(table: &DeTable, source: &Origin) -> Value {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    let entry = |(key, value): (&Spanned<std::borrow::Cow<str>>, _)| Entry {
        key: key.get_ref().to_string(),
        key_origin: source.at(key.span()),
        node: convert(value, source),
    };
    Value::Table(entries.into_iter().map(entry).collect())
}

/// Turns the backslashes of a quoted Windows path into slashes, which TOML does not read as escapes.
/// No-break spaces outside quotes become plain ones. The length stays the same, and with it every position.
fn mend(text: &str) -> String {
    let mut mended = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let mut is_path = false;
        for (index, part) in line.split_inclusive('"').enumerate() {
            let is_escape = |rest: &str| {
                rest.starts_with('u') && rest.get(1..5).is_some_and(|hex| u16::from_str_radix(hex, 16).is_ok())
            };
            for (count, run) in part.split('\\').enumerate() {
                if count > 0 {
                    mended.push(if is_path && !is_escape(run) { '/' } else { '\\' });
                }
                mended.push_str(&if index % 2 == 0 { run.replace('\u{a0}', "  ") } else { run.to_owned() });
            }
            let key = part.trim_end_matches('"').trim_end().strip_suffix('=').map(str::trim_end);
            is_path = index % 2 == 0 && key.is_some_and(|key| key.ends_with("file") || key.ends_with("from"));
        }
    }
    mended
}

impl Node {
    pub fn parse(name: &str, text: &str) -> Result<Node> {
        let source = Origin::new(name, text);
        let mended = mend(text);
        let table = DeTable::parse(&mended).map_err(|fault| {
            let span = fault.span().unwrap_or_default();
            let error = source.at(span.clone()).error(format!("this is not valid TOML: {}", fault.message()));
            let start = text.get(..span.start).and_then(|before| before.rfind('\n')).map_or(0, |end| end + 1);
            let line = text[start..].lines().next().unwrap_or("");
            if line.contains(['“', '”', '‘', '’']) {
                error.help("use straight quotes: \"")
            } else if line.contains('=') {
                error.help("write numbers like 0.5 or 1e-3, and put words and expressions in quotes")
            } else {
                error.help("a line is either [table] or key = value; a name with spaces or accents goes in quotes")
            }
        })?;
        Ok(Node { value: convert_table(table.get_ref(), &source), origin: source })
    }

    pub fn is_override(&self) -> bool {
        self.origin.source_name() == OVERRIDE
    }

    /// The entries of a table. Any other value has none.
    pub fn entries(&self) -> &[Entry] {
        match &self.value {
            Value::Table(entries) => entries,
            _ => &[],
        }
    }

    pub fn get(&self, key: &str) -> Option<&Node> {
        self.entries().iter().find(|entry| entry.key == key).map(|entry| &entry.node)
    }

    /// Replaces the value at a dotted key. Text that is not TOML is taken as a string, and no text removes the key.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let mut path = Vec::new();
        let mut level = Node::parse(OVERRIDE, &format!("{key}=0"))?;
        while let Value::Table(mut entries) = level.value {
            let entry = entries.pop().ok_or_else(|| Error::input(format!("\"{key}\" is not a key")))?;
            path.push(entry.key);
            level = entry.node;
        }
        let line = format!("{key}={value}");
        let origin = Origin::new(OVERRIDE, &line).at(0..line.len());
        let parsed = DeValue::parse(&mend(&line)[key.len() + 1..]).map(|parsed| convert(&parsed, &origin).value);
        let mut replacement =
            Node { value: parsed.unwrap_or_else(|_| Value::Text(value.to_owned())), origin: origin.clone() };
        replacement.move_to(&origin);
        self.put(&path, (!value.trim().is_empty()).then_some(replacement), &origin)
    }

    /// Adds an empty table, whose errors point at no line of the file.
    pub fn add_table(&mut self, key: &str) -> Result<()> {
        let origin = self.origin.clone();
        self.put(&[key.to_owned()], Some(Node { value: Value::Table(Vec::new()), origin: origin.clone() }), &origin)
    }

    fn move_to(&mut self, origin: &Origin) {
        self.origin = origin.clone();
        match &mut self.value {
            Value::List(items) => items.iter_mut().for_each(|item| item.move_to(origin)),
            Value::Table(entries) => entries.iter_mut().for_each(|entry| {
                entry.key_origin = origin.clone();
                entry.node.move_to(origin);
            }),
            _ => {}
        }
    }

    fn put(&mut self, path: &[String], replacement: Option<Node>, origin: &Origin) -> Result<()> {
        let Some((key, rest)) = path.split_first() else {
            *self = replacement.ok_or_else(|| origin.error("an item of a list cannot be removed"))?;
            return Ok(());
        };
        match &mut self.value {
            Value::Table(entries) => {
                let found = entries.iter().position(|entry| entry.key == *key);
                if replacement.is_none() && (rest.is_empty() || found.is_none()) {
                    entries.remove(found.ok_or_else(|| origin.error(format!("there is no \"{key}\" to remove")))?);
                    return Ok(());
                }
                let index = found.unwrap_or_else(|| {
                    let node = Node { value: Value::Table(Vec::new()), origin: origin.clone() };
                    entries.push(Entry { key: key.clone(), key_origin: origin.clone(), node });
                    entries.len() - 1
                });
                entries[index].node.put(rest, replacement, origin)
            }
            Value::List(items) => {
                let count = items.len();
                let item = key.parse().ok().and_then(|index: usize| items.get_mut(index));
                item.ok_or_else(|| origin.error(format!("this list has {count} items, numbered from 0")))?.put(
                    rest,
                    replacement,
                    origin,
                )
            }
            _ => Err(origin.error(format!("the value before \"{key}\" is not a table"))),
        }
    }
}
