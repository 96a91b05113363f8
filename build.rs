//! Lists the files under `cases/`, so that the program carries them all, and turns on the quick build if asked.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=cases");
    // See "Trying a change" in docs/architecture.md.
    println!("cargo::rerun-if-env-changed=CGKS_QUICK_BUILD\ncargo::rustc-check-cfg=cfg(quick_build)");
    if env::var_os("CGKS_QUICK_BUILD").is_some() {
        println!("cargo::rustc-cfg=quick_build");
    }
    let root = Path::new(&env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join("cases");
    let mut entries = Vec::new();
    for folder in ["", "meshes/"] {
        for entry in fs::read_dir(root.join(folder))? {
            let path: PathBuf = entry?.path();
            if path.extension().is_some_and(|kind| ["toml", "gz", "dat"].iter().any(|known| kind == *known)) {
                let name = format!("{folder}{}", path.file_name().unwrap_or_default().to_string_lossy());
                entries.push(format!("({name:?}, include_bytes!({path:?})),\n"));
            }
        }
    }
    entries.sort();
    fs::write(
        Path::new(&env::var_os("OUT_DIR").unwrap_or_default()).join("cases.rs"),
        format!("&[\n{}]", entries.concat()),
    )
}
