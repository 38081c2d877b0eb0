//! Turns the paths on the command line into texts.

use std::collections::HashSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use crate::files::disk::{ReadError, read_stream};
use crate::project::paths::{canonical, sources_in};
use crate::project::standard::text as standard_text;

/// The name under which standard input is reported. Its imports lie in the working folder.
pub(super) const STANDARD_INPUT: &str = "<stdin>";

/// Each file once, read when its turn comes.
pub(super) fn read_all(
    paths: &[PathBuf],
) -> impl Iterator<Item = (PathBuf, Result<String, ReadError>)> {
    let mut seen = HashSet::new();
    let files = paths.iter().flat_map(|path| expand(path));
    files
        .filter(move |(path, _)| seen.insert(canonical(path)))
        .map(|(path, fault)| match fault {
            Some(fault) => (path, Err(fault)),
            None => read(path),
        })
}

/// The name to report a file under, and its text.
pub(super) fn read(path: PathBuf) -> (PathBuf, Result<String, ReadError>) {
    if path == Path::new("-") {
        return (STANDARD_INPUT.into(), read_stream(io::stdin()));
    }
    if let Some(text) = standard_text(&path) {
        return (path, Ok(text.to_owned()));
    }
    let text = File::open(&path)
        .map_err(ReadError::from)
        .and_then(read_stream);
    (path, text)
}

/// A file as it is; for a folder, the `.ordo` files below it.
fn expand(root: &Path) -> Vec<(PathBuf, Option<ReadError>)> {
    if root == Path::new("-") || !root.is_dir() {
        return vec![(root.to_owned(), None)];
    }
    let mut found = sources_in(root, usize::MAX);
    if found.is_empty() {
        found.push((
            root.to_owned(),
            Some(ReadError::Unreadable("the folder has no .ordo file".into())),
        ));
    }
    found
}
