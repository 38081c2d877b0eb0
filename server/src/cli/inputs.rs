//! Turns the paths on the command line into texts.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use crate::analysis::{ReadError, SOURCE_LIMIT, canonical, read_stream};

/// The name under which standard input is reported. Its imports lie in the working folder.
const STANDARD_INPUT: &str = "<stdin>";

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
        return (
            STANDARD_INPUT.into(),
            read_stream(io::stdin(), 0, SOURCE_LIMIT),
        );
    }
    let text = File::open(&path)
        .map_err(ReadError::from)
        .and_then(|file| read_stream(file, 0, SOURCE_LIMIT));
    (path, text)
}

/// A file as it is; for a folder, the `.ordo` files below it by name. Hidden entries and links to
/// folders are passed over.
fn expand(root: &Path) -> Vec<(PathBuf, Option<ReadError>)> {
    if root == Path::new("-") || !root.is_dir() {
        return vec![(root.to_owned(), None)];
    }
    let (mut folders, mut found) = (vec![root.to_owned()], Vec::new());
    while let Some(folder) = folders.pop() {
        let entries = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let entries = entries.unwrap_or_else(|error| {
            found.push((folder, Some(error.into())));
            Vec::new()
        });
        for entry in entries
            .iter()
            .filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'))
        {
            let path = entry.path();
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(path);
            } else if path
                .extension()
                .is_some_and(|ending| ending.eq_ignore_ascii_case("ordo"))
                && path.is_file()
            {
                found.push((path, None));
            }
        }
    }
    found.sort_by(|(a, _), (b, _)| a.cmp(b));
    if found.is_empty() {
        found.push((
            root.to_owned(),
            Some(ReadError::Unreadable("the folder has no .ordo file".into())),
        ));
    }
    found
}
