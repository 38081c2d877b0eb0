//! Reads and replaces files, and tells when they have changed.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::SystemTime;

use flate2::bufread::MultiGzDecoder;
use ordo_syntax::Code;

use super::encoding;

/// The largest `.ordo` file, in bytes.
const SOURCE_LIMIT: u64 = 32 << 20;

/// The largest data file, in bytes, packed or not.
pub(super) const DATA_LIMIT: u64 = 1 << 30;

/// The first bytes of a gzipped file.
const GZIP: &[u8] = &[0x1F, 0x8B];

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

/// Replaces the text of a file in one step, and keeps its permissions and its encoding. A link
/// stays a link.
pub(crate) fn rewrite(path: &Path, text: &str) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let (permissions, old) = (fs::metadata(&path)?.permissions(), fs::read(&path)?);
    if permissions.readonly() {
        return Err(io::Error::other("it is read-only"));
    } else if old.starts_with(GZIP) {
        return Err(io::Error::other("it is gzipped"));
    }
    let bytes = encoding::encode_like(&old, text);
    let mut new = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
    new.write_all(&bytes)?;
    new.as_file().set_permissions(permissions)?;
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}

/// Reads an `.ordo` file.
pub(crate) fn read(path: &Path) -> Result<String, ReadError> {
    text(read_bytes(path, SOURCE_LIMIT)?)
}

/// The same from a stream that the user has named.
pub(crate) fn read_stream(stream: impl Read) -> Result<String, ReadError> {
    text(unpacked(take(stream, 0, SOURCE_LIMIT)?, SOURCE_LIMIT)?)
}

fn text(bytes: Vec<u8>) -> Result<String, ReadError> {
    Ok(encoding::decode(bytes, None)
        .map_err(ReadError::Unreadable)?
        .text)
}

/// The content of a regular file, unpacked if it is gzipped. A device or a pipe is refused, since
/// reading it might never end.
pub(super) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, ReadError> {
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        return Err(io::Error::from(io::ErrorKind::IsADirectory).into());
    } else if !metadata.is_file() {
        return Err(ReadError::Unreadable("it is not a regular file".into()));
    } else if metadata.len() > limit {
        return Err(ReadError::TooLarge(limit));
    }
    // Some files of the system claim to be empty, and block or never end.
    match metadata.len() {
        0 => Ok(Vec::new()),
        length => unpacked(take(File::open(path)?, length, limit)?, limit),
    }
}

fn take(stream: impl Read, expected: u64, limit: u64) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(expected as usize + 1)
        .map_err(|_| ReadError::Unreadable("there is not enough memory for it".into()))?;
    match stream.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        true => Err(ReadError::TooLarge(limit)),
        false => Ok(bytes),
    }
}

/// What is large when unpacked is measured first, so that too much takes no memory.
fn unpacked(bytes: Vec<u8>, limit: u64) -> Result<Vec<u8>, ReadError> {
    const SMALL: u64 = 32 << 20;
    if !bytes.starts_with(GZIP) {
        return Ok(bytes);
    }
    let stream = || MultiGzDecoder::new(&bytes[..]);
    let content = take(stream(), 0, SMALL.min(limit)).or_else(|error| match error {
        ReadError::TooLarge(_) => match io::copy(&mut stream().take(limit + 1), &mut io::sink())? {
            length if length > limit => Err(ReadError::TooLarge(limit)),
            length => take(stream(), length, limit),
        },
        other => Err(other),
    });
    content.map_err(|error| match error {
        ReadError::Unreadable(cause) => {
            ReadError::Unreadable(format!("it cannot be unpacked ({cause}); is it cut short?"))
        }
        other => other,
    })
}
