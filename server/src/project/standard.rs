//! The standard library, which is built into the program.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{env, fs, io};

use itertools::Itertools;

use super::source::Source;
use crate::files::disk::ReadError;

pub(super) const PREFIX: &str = "std:";

/// Each under the path that imports it.
pub(crate) const FILES: [(&str, &str); 4] = [
    ("std:graphs", include_str!("../../std/graphs.ordo")),
    ("std:orders", include_str!("../../std/orders.ordo")),
    ("std:posets", include_str!("../../std/posets.ordo")),
    ("std:words", include_str!("../../std/words.ordo")),
];

fn index(path: &Path) -> Option<usize> {
    FILES.iter().position(|(name, _)| path.as_os_str() == *name)
}

pub(crate) fn has(path: &Path) -> bool {
    index(path).is_some()
}

pub(crate) fn text(path: &Path) -> Option<&'static str> {
    index(path).map(|index| FILES[index].1)
}

pub(crate) fn source(path: &Path) -> Result<Arc<Source>, ReadError> {
    static PARSED: [OnceLock<Arc<Source>>; FILES.len()] = [const { OnceLock::new() }; FILES.len()];
    let names = || FILES.iter().map(|(name, _)| format!("`{name}`")).join(", ");
    let index = index(path)
        .ok_or_else(|| ReadError::Unreadable(format!("the standard library has {}", names())))?;
    Ok(PARSED[index]
        .get_or_init(|| Source::new(FILES[index].1.to_owned()))
        .clone())
}

/// A file that an editor can open. For the standard library that is a read-only copy in the user's
/// cache, in a folder named after its text.
pub(crate) fn openable(path: &Path) -> io::Result<PathBuf> {
    let Some((name, text)) = index(path).map(|index| FILES[index]) else {
        return Ok(super::paths::canonical(path));
    };
    let absolute = |variable| {
        env::var_os(variable)
            .map(PathBuf::from)
            .filter(|path| path.is_absolute())
    };
    let cache = absolute("XDG_CACHE_HOME")
        .or_else(|| absolute("LOCALAPPDATA"))
        .or_else(|| Some(env::home_dir()?.join(".cache")));
    let folder = cache.ok_or(io::ErrorKind::NotFound)?.join(format!(
        "ordo/std-{:08x}",
        xxhash_rust::xxh3::xxh3_64(text.as_bytes()) as u32
    ));
    let copy = folder.join(&name[PREFIX.len()..]).with_extension("ordo");
    if fs::read(&copy)
        .ok()
        .is_none_or(|bytes| bytes != text.as_bytes())
    {
        fs::create_dir_all(&folder)?;
        let draft = tempfile::NamedTempFile::new_in(&folder)?;
        fs::write(&draft, text)?;
        let mut permissions = draft.as_file().metadata()?.permissions();
        permissions.set_readonly(true);
        draft.as_file().set_permissions(permissions)?;
        draft.persist(&copy)?;
    }
    Ok(copy)
}
