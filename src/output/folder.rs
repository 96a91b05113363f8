//! The result folder, in which every file appears whole or not at all.

use crate::error::{Error, Result};
use crate::text::is_same_file;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct Folder {
    pub path: PathBuf,
}

impl Folder {
    pub fn create(path: &Path) -> Result<Folder> {
        fs::create_dir_all(path).map_err(|cause| Error::cannot_write(path, cause))?;
        Ok(Folder { path: path.to_owned() })
    }

    pub fn write(&self, name: &str, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        write_whole(&self.path.join(name), content)
    }
}

/// Writes a temporary file beside `path`, and renames it once it is on the disk. A failure leaves the old file intact.
pub fn write_whole(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let partial =
        path.with_file_name(format!(".{}.cgks-partial", path.file_name().unwrap_or_default().to_string_lossy()));
    let written = File::create(&partial).and_then(|file| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        content(&mut out)?;
        out.into_inner()?.sync_all()?;
        fs::rename(&partial, path)
    });
    written.map_err(|cause| {
        _ = fs::remove_file(&partial);
        Error::cannot_write(path, cause)
    })
}

/// The kinds of figure that a user may ask for by a file's name, and that are not drawn.
const OTHER_FORMATS: [&str; 11] = ["pdf", "svg", "eps", "ps", "jpg", "jpeg", "tif", "tiff", "gif", "bmp", "webp"];

pub fn has_extension(path: &Path, kind: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(kind))
}

pub fn refuse_other_formats(path: &Path) -> Result<()> {
    match OTHER_FORMATS.iter().find(|kind| has_extension(path, kind) && !path.is_dir()) {
        Some(kind) => Err(Error::input(format!("pictures are drawn as PNG, not {}", kind.to_uppercase()))
            .in_file(path)
            .help(format!("name it {}", path.with_extension("png").display()))),
        None => Ok(()),
    }
}

/// Refuses to go on if writing `target` would replace one of `inputs`.
pub fn spare_inputs(target: &Path, inputs: &[&Path]) -> Result<()> {
    match inputs.iter().find(|input| is_same_file(input, target)) {
        Some(input) => Err(Error::input("this is one of the command's inputs, and it would be overwritten")
            .in_file(input)
            .help("choose another place for the output")),
        None => Ok(()),
    }
}

/// Refuses a place for a picture that is an input, names another format, or holds some other kind of file.
pub fn check_picture_path(path: &Path, inputs: &[&Path]) -> Result<()> {
    spare_inputs(path, inputs)?;
    refuse_other_formats(path)?;
    let is_other_file =
        fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0) && !has_extension(path, "png");
    let mut start = [0; 4];
    if is_other_file
        && !(File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == *b"\x89PNG")
    {
        return Err(Error::input("this file is not a picture, and it would be overwritten")
            .in_file(path)
            .help("give a name that ends in .png"));
    }
    Ok(())
}
