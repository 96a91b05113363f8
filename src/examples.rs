//! The cases in `cases/`, which the program carries with their meshes.

use crate::error::{Error, Result};
use crate::output::folder::{Folder, write_whole};
use std::path::{Path, PathBuf};

const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/cases.rs"));

pub struct Example {
    pub name: &'static str,
    pub text: &'static str,
}

pub fn all() -> impl Iterator<Item = Example> {
    FILES.iter().filter_map(|(file, bytes)| {
        Some(Example { name: file.strip_suffix(".toml")?, text: std::str::from_utf8(bytes).ok()? })
    })
}

pub fn find(name: &str) -> Option<Example> {
    all().find(|example| example.name == name)
}

/// Writes a new file. One that is already there is never replaced.
pub fn create(path: &Path, content: &[u8]) -> Result<()> {
    match std::fs::read(path) {
        Ok(present) if present == content => Ok(()),
        _ if path.exists() => {
            Err(Error::input(format!("{} already exists", path.display()))
                .help("move it away, or choose another --output"))
        }
        _ => Folder::create(path.parent().unwrap_or(Path::new("")))
            .and_then(|_| write_whole(path, |out| out.write_all(content))),
    }
}

impl Example {
    /// The example's title, which is the comment on its first line.
    pub fn title(&self) -> &'static str {
        self.text.lines().next().unwrap_or("").trim_start_matches("# ")
    }

    /// Whether the example declares `warning`, by a line `# Expected warning: TEXT` in which TEXT is a part of it.
    pub fn expects(&self, warning: &str) -> bool {
        self.expected_warnings().any(|part| warning.contains(part))
    }

    pub fn expected_warnings(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.text.lines().filter_map(|line| line.strip_prefix("# Expected warning: "))
    }

    /// Writes the case to `path` with the meshes that it names beside it, and lists the files.
    pub fn copy_to(&self, path: &Path) -> Result<Vec<PathBuf>> {
        let meshes = FILES.iter().filter(|(file, _)| file.starts_with("meshes/") && self.text.contains(file));
        let files = [(path.to_owned(), self.text.as_bytes())]
            .into_iter()
            .chain(meshes.map(|&(file, bytes)| (path.with_file_name(file), bytes)));
        files.map(|(path, bytes)| create(&path, bytes).map(|()| path)).collect()
    }
}
