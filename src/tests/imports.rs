//! No file imports itself through others.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

type Module = Vec<String>;

/// Each module's code, without its comments and its own tests.
fn read_modules(folder: &Path, module: &[String], found: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = if name == "mod" { module.to_vec() } else { [module, std::slice::from_ref(&name)].concat() };
        if path.is_dir() && name != "tests" {
            read_modules(&path, &own, found);
        } else if path.is_file() && !["lib", "main"].contains(&&*name) {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests").next().unwrap().lines();
            found.insert(own, code.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n"));
        }
    }
}

/// Every path in some code, with `a::{b, c}` as both `a::b` and `a::c`.
fn paths(code: &str) -> Vec<Vec<String>> {
    let (mut all, mut prefixes, mut path) = (Vec::new(), vec![Vec::new()], Vec::new());
    for piece in code.replace("::", "§").split_inclusive(|c: char| !c.is_alphanumeric() && c != '_') {
        let (word, mark) = piece.split_at(piece.char_indices().last().unwrap().0);
        let opens_list = mark == "{" && word.is_empty() && !path.is_empty();
        path.extend((!word.is_empty()).then(|| word.to_owned()));
        if mark == "§" {
            continue;
        }
        let whole = [prefixes.last().unwrap().clone(), std::mem::take(&mut path)].concat();
        match mark {
            "{" => prefixes.push(if opens_list { whole.clone() } else { Vec::new() }),
            "}" if prefixes.len() > 1 => drop(prefixes.pop()),
            _ => {}
        }
        all.extend((!word.is_empty() && whole.len() > 1).then_some(whole));
    }
    all
}

/// A chain of imports that returns to its start. A file may use what its own `mod.rs` defines.
fn find_circle(modules: &BTreeMap<Module, String>) -> Option<Vec<Module>> {
    let imports = |(own, code): (&Module, &String)| -> BTreeSet<Module> {
        let resolve = |path: Vec<String>| {
            let ups = path.iter().take_while(|word| *word == "super").count();
            let whole =
                if path[0] == "crate" { path[1..].to_vec() } else { [&own[..own.len() - ups], &path[ups..]].concat() };
            (1..=whole.len()).rev().map(|end| whole[..end].to_vec()).find(|module| modules.contains_key(module))
        };
        paths(code).into_iter().filter_map(resolve).filter(|module| !own.starts_with(module)).collect()
    };
    let mut graph: BTreeMap<_, _> = modules.iter().map(|entry| (entry.0.clone(), imports(entry))).collect();
    // What is left once every module that leads nowhere is gone must lead to a circle.
    while let Some(leaf) = graph.keys().find(|own| graph[*own].iter().all(|to| !graph.contains_key(to))).cloned() {
        graph.remove(&leaf);
    }
    let mut chain = vec![graph.keys().next()?.clone()];
    loop {
        let next = graph[chain.last()?].iter().find(|to| graph.contains_key(*to))?;
        match chain.iter().position(|module| module == next) {
            Some(start) => return Some(chain.split_off(start)),
            None => chain.push(next.clone()),
        }
    }
}

#[test]
fn no_imports_go_in_a_circle() {
    let mut modules = BTreeMap::new();
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut modules);
    assert_eq!(find_circle(&modules), None);
    modules
        .get_mut(&["scheme", "frame"].map(String::from)[..])
        .unwrap()
        .push_str("\nuse super::{settings, reconstruction::stencil::Stencil};");
    assert!(find_circle(&modules).is_some());
}
