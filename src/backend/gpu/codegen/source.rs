//! A shader that is joined from several files, and that remembers where each of its lines came from.

use crate::error::{Error, Result};
use crate::text::shortened;
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

/// Generated code may have very long lines, so an error quotes at most this many characters of each text.
const LONGEST_QUOTE: usize = 200;
/// An error names at most this many places.
const MOST_PLACES: usize = 4;

#[derive(Clone, Default)]
pub struct Source {
    pub text: String,
    /// Each part's name, and the offset in `text` at which it starts.
    parts: Vec<(&'static str, usize)>,
}

impl Source {
    pub fn with(mut self, name: &'static str, text: &str) -> Source {
        self.text += &format!("// ---- {name}\n");
        self.parts.push((name, self.text.len()));
        self.text = self.text + text + "\n";
        self
    }

    /// A copy with every `from` replaced, in which each line still belongs to its own part.
    pub fn replaced(&self, from: &str, to: &str) -> Source {
        let start = |offset: usize| self.text[..offset].replace(from, to).len();
        Source {
            text: self.text.replace(from, to),
            parts: self.parts.iter().map(|&(name, offset)| (name, start(offset))).collect(),
        }
    }

    /// The file, line and column of a span, then that line.
    fn place(&self, span: naga::Span) -> Option<String> {
        let at = span.to_range()?.start;
        let &(name, start) = self.parts.iter().rfind(|part| part.1 <= at)?;
        let before = self.text.get(start..at)?;
        let (line, line_start) =
            (before.matches('\n').count() + 1, start + before.rfind('\n').map_or(0, |end| end + 1));
        let column = self.text[line_start..at].chars().count() + 1;
        let quote = shortened(self.text[line_start..].lines().next()?.trim(), LONGEST_QUOTE);
        Some(format!("{name}:{line}:{column}: {quote}"))
    }

    fn error<'a>(&self, message: String, labels: impl Iterator<Item = (naga::Span, &'a str)>) -> Error {
        let places = labels.filter_map(|(span, label)| {
            Some(format!("{}\n    {}", self.place(span)?, shortened(label, LONGEST_QUOTE)))
        });
        let error = Error::other(format!("a shader is not valid: {}", shortened(&message, 2 * LONGEST_QUOTE)));
        places.take(MOST_PLACES).fold(error, Error::help)
    }

    /// Fails as early as possible, with naga's diagnostic: a shader error from wgpu carries none.
    pub fn check(&self) -> Result<(naga::Module, ModuleInfo)> {
        let module = naga::front::wgsl::parse_str(&self.text)
            .map_err(|fault| self.error(fault.message().to_owned(), fault.labels()))?;
        let capabilities = Capabilities::FLOAT64 | Capabilities::MEMORY_DECORATION_COHERENT;
        let info = Validator::new(ValidationFlags::all(), capabilities).validate(&module).map_err(|fault| {
            let causes =
                std::iter::successors(Some(fault.as_inner() as &dyn std::error::Error), |cause| cause.source());
            let message = causes.map(ToString::to_string).collect::<Vec<_>>().join(": ");
            self.error(message, fault.spans().map(|(span, label)| (*span, &**label)))
        })?;
        Ok((module, info))
    }
}
