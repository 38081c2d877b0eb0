//! A private folder for the pictures and texts that the client is asked to show.

use std::io;
use std::path::PathBuf;
use std::sync::OnceLock;

use tempfile::TempDir;

/// Made on first use, and removed when the server ends.
#[derive(Default)]
pub(super) struct ScratchFolder(OnceLock<TempDir>);

impl ScratchFolder {
    /// A later file of one name replaces the earlier, so that a viewer which has it open follows.
    /// Viewers are started through shells, so the name keeps only its plain characters.
    pub(super) fn put(&self, name: &str, content: &str) -> io::Result<PathBuf> {
        let folder = match self.0.get() {
            Some(folder) => folder,
            None => {
                let mut builder = tempfile::Builder::new();
                #[cfg(unix)]
                builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
                let new = builder.prefix("ordo-").tempdir()?;
                self.0.get_or_init(|| new)
            }
        };
        let path = folder.path().join(name.replace(
            |it: char| !it.is_ascii_alphanumeric() && !"-.".contains(it),
            "_",
        ));
        std::fs::write(&path, content)?;
        Ok(path)
    }
}
