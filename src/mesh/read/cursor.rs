//! A position in a mesh file, from which numbers are read as text or as binary.

use crate::error::{Error, Result};
use crate::text::{excerpt, parse_real};
use std::fmt::Display;
use std::str::FromStr;

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    bytes: &'a [u8],
    pub at: usize,
    pub binary: bool,
    pub big_endian: bool,
}

pub fn find(bytes: &[u8], needle: &[u8]) -> Option<usize> {
    memchr::memmem::find(bytes, needle)
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Cursor { bytes, at: 0, binary: false, big_endian: false }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    pub fn error(&self, message: impl Display) -> Error {
        if self.binary {
            return Error::input(format!("byte {}: {message}", self.at));
        }
        let read = self.bytes[..self.at].trim_ascii_end();
        Error::input(format!("line {}: {message}", read.iter().filter(|&&byte| byte == b'\n').count() + 1))
    }

    fn cut_short(&self) -> Error {
        self.error("the file ends too soon").help("it was cut short: save or copy it again")
    }

    pub fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        let taken = self.rest().get(..length).ok_or_else(|| self.cut_short())?;
        self.at += length;
        Ok(taken)
    }

    /// The rest of this line, trimmed.
    pub fn rest_of_line(&mut self) -> &'a [u8] {
        let rest = self.rest();
        let length = rest.iter().position(|&byte| byte == b'\n').map_or(rest.len(), |end| end + 1);
        self.at += length;
        rest[..length].trim_ascii()
    }

    fn skip_blanks(&mut self) {
        self.at = self.bytes.len() - self.rest().trim_ascii_start().len();
    }

    /// The next line that is not blank.
    pub fn line(&mut self) -> Option<&'a [u8]> {
        self.skip_blanks();
        Some(self.rest_of_line()).filter(|line| !line.is_empty())
    }

    pub fn word(&mut self) -> Result<&'a [u8]> {
        self.skip_blanks();
        let rest = self.rest();
        if rest.is_empty() {
            return Err(self.cut_short());
        }
        self.take(rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len()))
    }

    /// A number written as text, even in a binary file.
    pub fn parse<T: FromStr>(&mut self, what: &str) -> Result<T> {
        self.parse_with(what, |word| word.parse().ok())
    }

    fn parse_with<T>(&mut self, what: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T> {
        let word = self.word()?;
        let value = std::str::from_utf8(word).ok().and_then(parse);
        value.ok_or_else(|| self.error(format!("expected {what}, found \"{}\"", excerpt(word))))
    }

    fn raw<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.take(N)?);
        if self.big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    /// Reads an integer, which takes four bytes in a binary file.
    pub fn int(&mut self) -> Result<i64> {
        if self.binary { Ok(i32::from_le_bytes(self.raw()?).into()) } else { self.parse("a whole number") }
    }

    /// Reads an integer, which takes eight bytes in a binary file.
    pub fn long(&mut self) -> Result<i64> {
        if self.binary { Ok(i64::from_le_bytes(self.raw()?)) } else { self.parse("a whole number") }
    }

    pub fn float(&mut self) -> Result<f64> {
        if self.binary { Ok(f64::from_le_bytes(self.raw()?)) } else { self.parse_with("a number", parse_real) }
    }

    /// A count from a header, refused if the rest of the file could not hold so many items.
    pub fn bounded(&self, count: i64, what: &str) -> Result<usize> {
        usize::try_from(count).ok().filter(|&count| count <= self.rest().len()).ok_or_else(|| {
            self.error(format!("the header promises {count} {what}, but only {} bytes follow", self.rest().len()))
        })
    }

    pub fn count(&mut self, what: &str) -> Result<usize> {
        let count = self.long()?;
        self.bounded(count, what)
    }

    /// A count on a line of text of its own.
    pub fn text_count(&mut self, what: &str) -> Result<usize> {
        let count = self.parse("a count")?;
        self.rest_of_line();
        self.bounded(count, what)
    }
}
