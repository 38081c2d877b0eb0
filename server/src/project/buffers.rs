//! The texts that an editor has open, which come before the disk.
//!
//! Links let one file be open twice, say as `work/lib.ordo` and `link/lib.ordo`, with different
//! texts. An analysis sees one of them: `link/main.ordo` sees `link/lib.ordo`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::paths;
use super::source::Source;

#[derive(Clone)]
struct Buffer {
    /// As the editor spells it.
    path: PathBuf,
    source: Arc<Source>,
}

/// By canonical path. Of the buffers of one file, the one edited last is last.
#[derive(Clone, Default)]
pub(super) struct Buffers(HashMap<PathBuf, Vec<Buffer>>);

impl Buffers {
    pub(crate) fn add(&mut self, path: &Path, source: Arc<Source>) {
        let buffers = self.0.entry(paths::canonical(path)).or_default();
        let path = path.to_owned();
        buffers.push(Buffer { path, source });
    }

    /// Makes `source` the only text of its file.
    pub(crate) fn replace(&mut self, path: &Path, source: Arc<Source>) {
        self.0.remove(&paths::canonical(path));
        self.add(path, source);
    }

    pub(crate) fn texts(&self, canonical: &Path) -> impl Iterator<Item = &Arc<Source>> {
        let buffers = self.0.get(canonical).into_iter().flatten();
        buffers.map(|buffer| &buffer.source)
    }

    /// One buffer of each file, for the root `source` at `path`. It is the root itself, else one whose
    /// path the root imports as it is spelled, else the one nearest to the root, else the one edited
    /// last. None of this depends on the order of the imports.
    pub(super) fn seen_from(&self, path: &Path, source: &Arc<Source>) -> Self {
        let folder = path.parent().unwrap_or(path);
        let rank = |buffer: &&Buffer| {
            let mut imports = source.parsed.imports();
            let steps = folder.components().zip(buffer.path.components());
            (
                Arc::ptr_eq(&buffer.source, source),
                imports.any(|written| folder.join(&written.value) == buffer.path),
                steps.take_while(|(ours, theirs)| ours == theirs).count(),
            )
        };
        let chosen = self.0.iter().filter_map(|(canonical, buffers)| {
            let buffer = match &buffers[..] {
                [only] => only,
                several => several.iter().max_by_key(rank)?,
            };
            Some((canonical.clone(), vec![buffer.clone()]))
        });
        Self(chosen.collect())
    }
}
