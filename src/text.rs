//! Reading files as people save them, and showing numbers as people read them.

use crate::error::{Error, Result};
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

/// The first bytes of the archives that are not unpacked here.
const ARCHIVES: [(&[u8], &str); 4] =
    [(b"BZh9", "bzip2"), (b"\x28\xb5\x2f\xfd", "zstd"), (b"PK\x03\x04", "zip"), (b"7z\xbc\xaf", "7z")];

/// A file's bytes, unpacked if it is gzip or xz, with UTF-16 turned to UTF-8 and no byte-order mark.
/// The result is `None` if there would be more than `limit` bytes.
pub fn read_within(path: &Path, limit: u64) -> Result<Option<Vec<u8>>> {
    let unreadable = |cause: std::io::Error| Error::input(format!("cannot read {}: {cause}", path.display()));
    let file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    if length > limit {
        return Ok(None);
    }
    let mut file = BufReader::with_capacity(1 << 16, file);
    let start = file.fill_buf().map_err(unreadable)?;
    if let Some((_, kind)) = ARCHIVES.iter().find(|archive| start.starts_with(archive.0)) {
        let error = Error::input(format!("this is a {kind} archive")).in_file(path);
        return Err(error.help("unpack it first, and save a spreadsheet as CSV; only gzip and xz are read as they are"));
    }
    let source: Box<dyn Read> = match start {
        [0x1f, 0x8b, ..] => Box::new(flate2::bufread::MultiGzDecoder::new(file)),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Box::new(lzma_rust2::XzReader::new(file, true)),
        _ => Box::new(file),
    };
    let mut bytes = Vec::with_capacity(length as usize);
    source.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok((bytes.len() as u64 <= limit).then(|| to_utf8(bytes)))
}

pub fn too_large(path: &Path, limit: u64) -> Error {
    Error::input(format!("the file is over the limit of {} MiB", limit >> 20)).in_file(path)
}

fn to_utf8(mut bytes: Vec<u8>) -> Vec<u8> {
    let unit: Option<fn([u8; 2]) -> u16> = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(u16::from_be_bytes),
        _ => None,
    };
    if let Some(unit) = unit {
        let units: Vec<u16> = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect();
        bytes = String::from_utf16_lossy(&units).into_bytes();
    }
    if bytes.starts_with("\u{feff}".as_bytes()) {
        bytes.drain(..3);
    }
    // A file with no line feed at all is text from an old Mac: even a binary mesh starts with one.
    if !bytes.contains(&b'\n') {
        bytes.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
    bytes
}

/// Reads a text file. Bytes of a legacy code page become U+FFFD, which matters only outside comments.
pub fn read_text(path: &Path, limit: u64) -> Result<String> {
    let bytes = read_within(path, limit)?.ok_or_else(|| too_large(path, limit))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Parses a real number. Fortran also marks an exponent with D or Q, and drops the letter if it has three digits.
pub fn parse_real(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| {
        let (digits, exponent) = word.split_once(['D', 'd', 'Q', 'q']).or_else(|| {
            let (digits, exponent) = word.split_at_checked(word.len().checked_sub(4)?)?;
            (digits.contains('.') && exponent.starts_with(['+', '-'])).then_some((digits, exponent))
        })?;
        format!("{digits}e{}", exponent.parse::<i32>().ok()?).parse().ok()
    })
}

/// Whether two paths lead to one file or folder that exists.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// The start of some input, safe to print.
pub fn excerpt(bytes: &[u8]) -> String {
    String::from_utf8_lossy(&bytes[..bytes.len().min(40)])
        .chars()
        .map(|c| if c.is_control() { '?' } else { c })
        .collect()
}

/// At most `limit` characters of a text, with an ellipsis where the rest was.
pub fn shortened(text: &str, limit: usize) -> String {
    text.char_indices().nth(limit).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// A number to so many significant digits, with an exponent only when it is very large or small.
pub fn significant(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".to_owned(),
        1e-3..1e6 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

pub fn number(value: f64) -> String {
    significant(value, 5)
}

pub fn point([x, y]: [f64; 2]) -> String {
    format!("({}, {})", significant(x, 7), significant(y, 7))
}
