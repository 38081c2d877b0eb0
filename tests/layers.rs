//! Keeps the imports of each crate pointing one way, so that no two folders need each other.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::folder::repository;

/// From the bottom up. A module may import from the lines above its own here, and from nothing else.
type Layers = &'static [&'static [&'static str]];

const ENGINE: Layers = &[
    &["primitives", "resources", "value"],
    &["error"],
    &["structure"],
    &["logic"],
    &["text"],
    &["answer"],
    &["measures::gaifman", "measures::interval"],
    &["measures::width"],
    &["measures::sparse"],
    &["measures::profile"],
    &["engines::cuts", "engines::fixed_points"],
    &["engines::method", "engines::automaton"],
    &[
        "engines::reference",
        "engines::local",
        "engines::sat",
        "engines::courcelle",
    ],
    &["proofs"],
    &["invariance", "games", "census"],
    &["solver"],
];

const SERVER: Layers = &[
    &["wording"],
    &["resources", "log", "formulas"],
    &["files"],
    &["formats"],
    &["project"],
    &["lowering"],
    &["analysis"],
    &["run"],
    &["report"],
    &["ide", "explain", "picture"],
    &["batch"],
    &["cli", "lsp", "api"],
    &["program"],
];

#[test]
fn the_server_has_layers() {
    assert_eq!(faults("server/src", SERVER), [""; 0]);
}

#[test]
fn only_the_faces_know_the_terminal_and_the_protocol() {
    assert_eq!(folders_with(&["clap"]), ["cli", "program"]);
    assert_eq!(folders_with(&["tower_lsp", "tokio"]), ["lsp"]);
}

#[test]
fn the_faces_drive_no_engine() {
    let folders = folders_with(&["Solver", "solver", "Census"]);
    assert_eq!(folders, ["explain", "ide", "resources", "run"]);
}

/// The top modules of the server whose code has one of these words.
fn folders_with(words: &[&str]) -> Vec<String> {
    let mut folders = BTreeSet::new();
    for (module, code) in modules(&repository().join("server/src"), "") {
        let lines = code.lines().map(|it| it.split("//").next().unwrap());
        let mut own = lines.flat_map(|it| it.split(|c: char| !c.is_alphanumeric() && c != '_'));
        if own.any(|word| words.contains(&word)) {
            folders.insert(module.split("::").next().unwrap().to_owned());
        }
    }
    folders.into_iter().collect()
}

#[test]
fn the_engine_has_layers() {
    assert_eq!(faults("engine/src", ENGINE), [""; 0]);
}

#[test]
fn an_import_from_above_is_found() {
    let upside_down: Layers = &[&["logic"], &["structure"]];
    let fault = "logic::instance imports structure::Structure".to_owned();
    assert!(faults("engine/src", upside_down).contains(&fault));
}

#[test]
fn nested_imports_are_spelled_out() {
    let code = "use super::super::{a::{self, B}, c}; // crate::comment\nfn f() { crate::d::e() }";
    let paths = imports("x::y::z", code);
    assert_eq!(paths, ["x::a::self", "x::a::B", "x::c", "d::e"]);
}

/// The imports below `folder` that go sideways or upwards. Tests may import anything.
fn faults(folder: &str, layers: Layers) -> Vec<String> {
    let place = |path: &str| {
        let lines = layers.iter().enumerate();
        let mut modules = lines.flat_map(|(line, all)| all.iter().map(move |it| (line, *it)));
        modules.find(|(_, it)| format!("{path}::").starts_with(&format!("{it}::")))
    };
    let mut faults = Vec::new();
    for (module, code) in modules(&repository().join(folder), "") {
        let (own, imports) = (place(&module), imports(&module, &code));
        let is_allowed = |path: &&String| match (own, place(path)) {
            (Some(own), Some(other)) => own == other || other.0 < own.0,
            // The root of a crate sees everything; any other file needs a place to import at all.
            _ => ["lib", "main"].contains(&module.as_str()),
        };
        let wrong = imports.iter().filter(|path| !is_allowed(path));
        faults.extend(wrong.map(|path| format!("{module} imports {path}")));
    }
    faults
}

/// The path and the code of each module below `folder`, without its tests.
fn modules(folder: &Path, prefix: &str) -> Vec<(String, String)> {
    let mut all = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if ["tests", "testing", "fuzz"].contains(&name) {
            continue;
        } else if path.is_dir() {
            all.extend(modules(&path, &format!("{prefix}{name}::")));
            continue;
        }
        let code = fs::read_to_string(&path).unwrap();
        let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let module = format!("{prefix}{name}");
        all.push((module.trim_end_matches("::mod").into(), code.into()));
    }
    all
}

/// The paths in the `code` of `module` that start with `crate` or `super`, from the crate's root.
fn imports(module: &str, code: &str) -> Vec<String> {
    let is_code = |line: &&str| !line.trim_start().starts_with("pub(in ");
    let lines = code.lines().filter(is_code);
    let code: String = lines
        .flat_map(|it| [it.split("//").next().unwrap(), " "])
        .collect();
    let mut starts: Vec<_> = code
        .match_indices("crate::")
        .chain(code.match_indices("super::"))
        .collect();
    starts.sort_unstable();
    let mut paths = Vec::new();
    for (start, _) in starts
        .into_iter()
        .filter(|(at, _)| !code[..*at].ends_with("::"))
    {
        spell_out(
            &mut &code[start..],
            module.split("::").collect(),
            &mut paths,
        );
    }
    paths
}

/// Adds the paths of the tree at the start of `rest`, such as `a::{b, c}`, and moves past it.
fn spell_out<'a>(rest: &mut &'a str, mut path: Vec<&'a str>, paths: &mut Vec<String>) {
    loop {
        if let Some(inside) = rest.strip_prefix('{') {
            *rest = inside.trim_start();
            while !rest.starts_with('}') {
                spell_out(rest, path.clone(), paths);
                *rest = rest[rest.find([',', '}']).unwrap()..].trim_start_matches([',', ' ']);
            }
            *rest = &rest[1..];
            return;
        }
        let end = rest.find(|it: char| !it.is_alphanumeric() && it != '_');
        let (name, after) = rest.split_at(end.unwrap_or(rest.len()));
        match name {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            _ => path.push(name),
        }
        *rest = after.strip_prefix("::").unwrap_or(after);
        if rest.len() == after.len() {
            return paths.push(path.join("::"));
        }
    }
}
