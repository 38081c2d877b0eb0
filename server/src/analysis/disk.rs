//! Finds, reads and replaces text files, and tells when they have changed.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use ordo_syntax::Code;

use super::lines::line_starts;

/// The largest `.ordo` file, in bytes.
pub(crate) const SOURCE_LIMIT: u64 = 32 << 20;

/// The largest data file, in bytes.
pub(crate) const DATA_LIMIT: u64 = 1 << 30;

#[derive(Debug)]
pub(crate) enum ReadError {
    /// The file is larger than this many bytes.
    TooLarge(u64),
    Unreadable(String),
}

impl ReadError {
    pub(crate) fn code(&self) -> Code {
        match self {
            Self::TooLarge(_) => Code::Limit,
            Self::Unreadable(_) => Code::Load,
        }
    }
}

impl std::fmt::Display for ReadError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::TooLarge(limit) => write!(f, "it is past the limit of {} MiB", limit >> 20),
            Self::Unreadable(cause) => f.write_str(cause),
        }
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        Self::Unreadable(match error.kind() {
            io::ErrorKind::NotFound => "there is no such file".into(),
            io::ErrorKind::PermissionDenied => "permission denied".into(),
            io::ErrorKind::IsADirectory => "it is a folder".into(),
            _ => error.to_string(),
        })
    }
}

/// Differs whenever the file does. All unreadable files have the same stamp.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Stamp {
    pub(crate) bytes: u64,
    modified: Option<SystemTime>,
    /// The inode and the time of its last change, which copying cannot preserve.
    identity: (u64, i64, i64),
}

impl Stamp {
    pub(crate) fn of(path: &Path) -> Self {
        fs::metadata(path).map_or_else(
            |_| Self::default(),
            |metadata| Self {
                bytes: metadata.len(),
                modified: metadata.modified().ok(),
                identity: identity(&metadata),
            },
        )
    }
}

#[cfg(unix)]
fn identity(metadata: &fs::Metadata) -> (u64, i64, i64) {
    use std::os::unix::fs::MetadataExt;
    (metadata.ino(), metadata.ctime(), metadata.ctime_nsec())
}

#[cfg(not(unix))]
fn identity(_: &fs::Metadata) -> (u64, i64, i64) {
    Default::default()
}

/// The one path of a file that has several, so that it is imported once and found among buffers.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) if folder.as_os_str().is_empty() => {
            canonical(Path::new(".")).join(name)
        }
        (Some(folder), Some(name)) if folder.exists() => canonical(folder).join(name),
        _ => path.to_path_buf(),
    })
}

/// The path that `written` means inside the file `from`.
pub(crate) fn beside(from: &Path, written: &str) -> PathBuf {
    let joined = from.parent().unwrap_or(Path::new("")).join(written);
    let parts = joined.components();
    let path: PathBuf = parts.filter(|part| *part != Component::CurDir).collect();
    if path.as_os_str().is_empty() {
        ".".into()
    } else {
        path
    }
}

pub(super) fn is_source(path: &Path) -> bool {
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

/// Replaces the text of a file in one step, and keeps its permissions and its byte-order mark. A link
/// stays a link.
pub(crate) fn rewrite(path: &Path, text: &str) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let (permissions, mut start) = (fs::metadata(&path)?.permissions(), Vec::new());
    if permissions.readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    File::open(&path)?.take(3).read_to_end(&mut start)?;
    let marked = format!("\u{feff}{text}");
    let bytes = match start[..] {
        [0xFF, 0xFE, ..] => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [0xFE, 0xFF, ..] => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        [0xEF, 0xBB, 0xBF] => marked.into_bytes(),
        _ => Vec::from(text),
    };
    let mut new = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
    new.write_all(&bytes)?;
    new.as_file().set_permissions(permissions)?;
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}

/// Reads a regular file. A device or a pipe is refused, since reading it might never end.
pub(crate) fn read(path: &Path, limit: u64) -> Result<String, ReadError> {
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        return Err(io::Error::from(io::ErrorKind::IsADirectory).into());
    } else if !metadata.is_file() {
        return Err(ReadError::Unreadable("it is not a regular file".into()));
    } else if metadata.len() > limit {
        return Err(ReadError::TooLarge(limit));
    }
    read_stream(File::open(path)?, metadata.len(), limit)
}

pub(crate) fn read_stream(
    stream: impl Read,
    expected: u64,
    limit: u64,
) -> Result<String, ReadError> {
    let mut bytes = Vec::with_capacity(expected as usize + 1);
    if stream.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        return Err(ReadError::TooLarge(limit));
    }
    decode(bytes).map_err(ReadError::Unreadable)
}

/// UTF-8, or UTF-16 with a byte-order mark. The mark is dropped.
fn decode(mut bytes: Vec<u8>) -> Result<String, String> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = bytes.as_chunks();
        let text = String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>());
        text.ok()
            .filter(|_| odd.is_empty())
            .ok_or_else(|| "it is not valid UTF-16".to_owned())
    };
    match &bytes[..] {
        [0xFF, 0xFE, rest @ ..] => return utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => return utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, ..] => drop(bytes.drain(..3)),
        _ => {}
    }
    let not_text = |before: &[u8]| {
        let line = line_starts(before).count();
        format!("line {line} is not UTF-8 text; save the file as UTF-8")
    };
    let text = String::from_utf8(bytes)
        .map_err(|error| not_text(&error.as_bytes()[..error.utf8_error().valid_up_to()]))?;
    match text.find('\0') {
        Some(offset) => Err(not_text(&text.as_bytes()[..offset])),
        None => Ok(text),
    }
}
