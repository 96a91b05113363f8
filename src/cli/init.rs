//! `cgks init`: a built-in example, or a commented starter case for a mesh.

use super::guess::{Guess, guesses, is_interface};
use super::terminal::warn;
use crate::error::{Error, Result, nearest};
use crate::examples;
use crate::memory::Budget;
use crate::mesh::{Mesh, read};
use crate::problem::toml_key;
use crate::text::point;
use std::path::{Path, PathBuf};

pub fn init(source: Option<&Path>, output: Option<PathBuf>) -> Result<()> {
    let Some(source) = source else {
        say!("Give a mesh file, or one of these examples:");
        examples::all().for_each(|example| say!("  {:<26} {}", example.name, example.title()));
        return Ok(());
    };
    let name = source.file_name().unwrap_or_default().to_string_lossy();
    let stem = Path::new(name.trim_end_matches(".gz").trim_end_matches(".xz"))
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
    let path = output.unwrap_or_else(|| format!("{stem}.toml").into());
    if source.is_file() {
        let mut mesh = read::load(source, 1.0, &Budget::new(1))?;
        let inner: Vec<String> = mesh.inner_curves.iter().map(|curve| curve.name.clone()).collect();
        inner.iter().filter(|name| !is_interface(name)).for_each(|name| mesh.cut(name));
        let guesses = guesses(&mesh);
        examples::create(&path, starter(&mesh, &guesses, &seen_from(&path, source)).as_bytes())?;
        warn(&guesses.into_iter().filter_map(|guess| guess.warning).collect::<Vec<_>>());
        say!(
            "wrote {0}\nCheck the free stream and the type of each boundary in it, then: cgks run {0}",
            path.display()
        );
    } else if let Some(example) = examples::find(&source.to_string_lossy()) {
        example.copy_to(&path)?.iter().for_each(|file| say!("wrote {}", file.display()));
        say!("Next: cgks run {}", path.display());
    } else {
        let guess = nearest(&name, examples::all().map(|example| example.name))
            .map_or(String::new(), |guess| format!("did you mean \"{guess}\"? "));
        return Err(Error::input(format!("there is no file or example named \"{}\"", source.display()))
            .help(guess + "`cgks init` lists the examples"));
    }
    Ok(())
}

/// The mesh's path as the case file must spell it.
fn seen_from(case: &Path, mesh: &Path) -> String {
    let folder = case.parent().unwrap_or(Path::new(""));
    let path =
        mesh.strip_prefix(folder).map_or_else(|_| std::path::absolute(mesh).unwrap_or(mesh.to_owned()), Path::to_owned);
    path.to_string_lossy().replace('\\', "/")
}

/// The periodic pairs of patches, as the file declares them or as names such as PyFR's `periodic_0_l` and `_r` imply.
fn periodic_pairs(mesh: &Mesh) -> Vec<[usize; 2]> {
    let patch_of = |curve: i64| mesh.edges.iter().find(|edge| edge.curve == curve).map(|edge| edge.patch as usize);
    let declared =
        mesh.periodic_curves.iter().filter_map(|&[first, second]| Some([patch_of(first)?, patch_of(second)?]));
    let named = mesh.patches.iter().enumerate().filter_map(|(first, name)| {
        let partner = format!("{}r", name.strip_suffix('l').filter(|stem| stem.starts_with("periodic"))?);
        Some([first, mesh.patches.iter().position(|other| *other == partner)?])
    });
    let mut pairs: Vec<[usize; 2]> = Vec::new();
    for pair in declared.chain(named) {
        if pair[0] != pair[1] && !pairs.as_flattened().iter().any(|patch| pair.contains(patch)) {
            pairs.push(pair);
        }
    }
    pairs
}

fn starter(mesh: &Mesh, guesses: &[Guess], file: &str) -> String {
    let quoted = |text: &str| toml::Value::from(text).to_string();
    let pairs = periodic_pairs(mesh);
    let listed: Vec<String> = pairs
        .iter()
        .map(|pair| format!("[{}, {}]", quoted(&mesh.patches[pair[0]]), quoted(&mesh.patches[pair[1]])))
        .collect();
    let periodic = if pairs.is_empty() {
        "# periodic = [[\"left\", \"right\"]]".to_owned()
    } else {
        format!("periodic = [{}]", listed.join(", "))
    };
    let mut boundaries = String::new();
    for (patch, name) in mesh.patches.iter().enumerate().filter(|(patch, _)| !pairs.as_flattened().contains(patch)) {
        let ([from, to], edges) = (mesh.bounds_of(mesh.edges_of(patch)).map(point), mesh.edges_of(patch).len());
        boundaries += &format!(
            "\n[boundary.{}]  # {edges} edges, within {from} to {to}\ntype = \"{}\"  # {}\n",
            toml_key(name),
            guesses[patch].kind,
            guesses[patch].reason
        );
    }
    format!(
        include_str!("starter.toml.in"),
        cells = mesh.cells.len(),
        file = quoted(file),
        periodic = periodic,
        boundaries = boundaries
    )
}
