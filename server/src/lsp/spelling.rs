//! Names a file as the client would.
//!
//! If the workspace was opened as `/link`, which leads to `/real`, then `/real/lib.ordo` is
//! `/link/lib.ordo` to the client. Any other name would make it open a second buffer of that file.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use tower_lsp::lsp_types::Url;

use super::view::View;
use crate::project::Loader;
use crate::project::paths::canonical;
use crate::project::standard::{openable, text as standard_text};

/// A folder as the client spells it, and its canonical path.
type Folder = (PathBuf, PathBuf);

pub(super) struct Spelling {
    /// By canonical path, the document whose text counts for each open file.
    pub(super) open: HashMap<PathBuf, Url>,
    /// The folder of the document that asks, and those of the workspace.
    folders: Vec<Folder>,
}

impl Spelling {
    /// For answers to `asker`. `loader` has the texts that it sees.
    pub(super) fn new(
        asker: Option<&View>,
        views: &[View],
        roots: &[PathBuf],
        loader: &Loader,
    ) -> Self {
        let open = views.iter().filter_map(|view| {
            let path = canonical(&view.path);
            Arc::ptr_eq(view.source.as_ref()?, loader.buffer(&path)?)
                .then(|| (path, view.uri.clone()))
        });
        let own = asker.and_then(|view| view.path.parent());
        let folders = own.into_iter().chain(roots.iter().map(PathBuf::as_path));
        Self {
            open: open.collect(),
            folders: folders.filter(|it| it.is_absolute()).map(folder).collect(),
        }
    }

    /// The URI of the file that an import, or a search of the workspace, has reached as `path`.
    pub(super) fn uri(&self, path: &Path) -> Option<Url> {
        if standard_text(path).is_some() {
            return Url::from_file_path(openable(path).ok()?).ok();
        }
        let real = canonical(path);
        if let Some(uri) = self.open.get(&real) {
            return Some(uri.clone());
        }
        let spelled = || self.folders.iter().map(|(spelled, _)| spelled);
        // A link within one of the folders may lead out of them all.
        let through_link = || {
            let path = without_parent_steps(path);
            (spelled().any(|it| path.starts_with(it)) && canonical(&path) == real).then_some(path)
        };
        let from_above = || {
            let above = spelled().flat_map(|it| it.ancestors().skip(1));
            respelled(&real, &above.map(folder).collect::<Vec<_>>())
        };
        let path = respelled(&real, &self.folders).or_else(through_link);
        Url::from_file_path(path.or_else(from_above).unwrap_or(real)).ok()
    }
}

fn folder(spelled: &Path) -> Folder {
    (spelled.to_owned(), canonical(spelled))
}

/// The canonical path `real`, spelled from the first of the innermost `folders` that hold it.
fn respelled(real: &Path, folders: &[Folder]) -> Option<PathBuf> {
    let holders = folders
        .iter()
        .filter_map(|(spelled, folder)| Some((spelled, real.strip_prefix(folder).ok()?)));
    let (spelled, rest) = holders.min_by_key(|(_, rest)| rest.components().count())?;
    Some(spelled.join(rest))
}

/// `a/b/../c` as `a/c`, which is another file if `b` is a link.
fn without_parent_steps(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for step in path.components() {
        if step != Component::ParentDir || !plain.pop() {
            plain.push(step);
        }
    }
    plain
}
