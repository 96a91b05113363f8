//! Errors, and the places in a user's text that they point to.

use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term;
use std::fmt::{self, Display};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong, in the terms of the command line's exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A mistake in a case, a mesh, a checkpoint or an option.
    Input,
    /// The flow went non-physical. The simulation holds the last good state.
    Diverged,
    /// Anything else, such as a full disk or a lost device.
    Other,
}

/// A message that says where, what, and what to do.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Error { kind, message: message.to_string() }
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Error::new(ErrorKind::Input, message)
    }

    pub(crate) fn other(message: impl Display) -> Self {
        Error::new(ErrorKind::Other, message)
    }

    pub(crate) fn cannot_write(path: &Path, cause: impl Display) -> Self {
        Error::other(format!("cannot write {}: {cause}", path.display()))
    }

    /// Adds a remedy, or more detail, on a line of its own.
    pub(crate) fn help(mut self, text: impl Display) -> Self {
        self.message = format!("{}\n  = {text}", self.message);
        self
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.message = format!("{}: {}", path.display(), self.message);
        self
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// A span of text in a case file, or in an override.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    source: Arc<SimpleFile<String, String>>,
    span: Range<usize>,
}

impl Origin {
    pub fn new(name: &str, text: &str) -> Self {
        Origin { source: Arc::new(SimpleFile::new(name.to_owned(), text.to_owned())), span: 0..0 }
    }

    pub fn at(&self, span: Range<usize>) -> Self {
        Origin { source: self.source.clone(), span }
    }

    /// The file's name, or the flag that gave the text.
    pub fn source_name(&self) -> &str {
        self.source.name()
    }

    /// An error of the same kind that shows this place.
    pub fn locate(&self, error: Error) -> Error {
        Error { kind: error.kind, ..self.error(error) }
    }

    /// An input error that shows this place.
    pub fn error(&self, message: impl Display) -> Error {
        const LONGEST_LINE: usize = 300;
        let name = self.source.name();
        if self.span == (0..0) {
            return Error::input(format!("{message}\n  ┌─ {name}"));
        }
        let diagnostic = Diagnostic::error().with_label(Label::primary((), self.span.clone()));
        let shown = term::emit_into_string(&term::Config::default(), &*self.source, &diagnostic).unwrap_or_default();
        let excerpt: Vec<&str> =
            shown.trim_end().lines().skip(1).take_while(|line| line.len() < LONGEST_LINE).take(8).collect();
        Error::input(format!("{message}\n{}", excerpt.join("\n")))
    }
}

/// How alike two words are, from 0 to 1. Jaro-Winkler alone misses two swapped letters in a short word.
fn likeness(a: &str, b: &str) -> f64 {
    strsim::jaro_winkler(a, b).max(if a.len() > 2 && strsim::osa_distance(a, b) == 1 { 0.9 } else { 0.0 })
}

/// The candidate that `word` is most likely a slip for.
pub(crate) fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(100).collect();
    candidates
        .into_iter()
        .map(|candidate| (likeness(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(score, _)| score > 0.75)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

/// A help text that suggests the candidate nearest to `word`, if one is near, and then lists them all.
pub(crate) fn choices(word: &str, candidates: &[&str]) -> String {
    let list = format!("the choices are: {}", candidates.join(", "));
    match nearest(word, candidates.iter().copied()) {
        Some(guess) => format!("did you mean \"{guess}\"?\n  = {list}"),
        None => list,
    }
}
