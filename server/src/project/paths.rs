//! Finds files: the one that an `import` or a `load` names, and the sources below a folder.

use std::collections::VecDeque;
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use super::standard;
use crate::files::disk::ReadError;

/// The most links that are followed in a row, as on Linux.
const MOST_LINKS: usize = 40;

/// The one path of a file that has several, so that it is imported once and found among buffers. The
/// file and its folder need not exist yet.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    if standard::has(path) {
        return path.to_owned();
    }
    fs::canonicalize(path).unwrap_or_else(|_| {
        let path = Path::new(".").join(followed(path));
        let below = |folder| {
            Some(
                fs::canonicalize(folder)
                    .ok()?
                    .join(path.strip_prefix(folder).ok()?),
            )
        };
        let found = path.ancestors().skip(1).find_map(below);
        found.unwrap_or(path)
    })
}

/// Where `path` leads, if it is a link. Its folders stay as they are spelled, since the system
/// resolves those alike for every spelling, even before a `..`.
fn followed(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path.set_file_name(target),
            Err(_) => break,
        }
    }
    path
}

/// The path that `written` means inside the file `from`. If that is a link, it is beside the real file.
pub(crate) fn beside(from: &Path, written: &str) -> PathBuf {
    let joined = followed(from)
        .parent()
        .unwrap_or(Path::new(""))
        .join(written);
    let parts = joined.components();
    let path: PathBuf = parts.filter(|part| *part != Component::CurDir).collect();
    if path.as_os_str().is_empty() {
        ".".into()
    } else {
        path
    }
}

/// The same for an `import`, which may name the standard library.
pub(crate) fn imported(from: &Path, written: &str) -> PathBuf {
    if written.starts_with(standard::PREFIX) {
        written.into()
    } else {
        beside(from, written)
    }
}

pub(crate) fn is_source(path: &Path) -> bool {
    path.extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("ordo"))
}

/// The `.ordo` files among the first `most` entries below a folder, by name, and the folders that
/// cannot be read. Hidden entries and links to folders are passed over.
pub(crate) fn sources_in(root: &Path, mut most: usize) -> Vec<(PathBuf, Option<ReadError>)> {
    let (mut folders, mut found) = (VecDeque::from([root.to_owned()]), Vec::new());
    while let Some(folder) = folders.pop_front().filter(|_| most > 0) {
        let entries = fs::read_dir(&folder)
            .and_then(|entries| entries.take(most).collect::<io::Result<Vec<_>>>());
        let entries = entries.unwrap_or_else(|error| {
            found.push((folder, Some(error.into())));
            Vec::new()
        });
        most -= entries.len();
        for entry in entries
            .iter()
            .filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'))
        {
            let path = entry.path();
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push_back(path);
            } else if is_source(&path) && path.is_file() {
                found.push((path, None));
            }
        }
    }
    found.sort_by(|(a, _), (b, _)| a.cmp(b));
    found
}
