//! Reads and replaces files, and tells when they have changed.

mod archive;
mod compression;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::SystemTime;

use ordo_engine::{Budget, Exhausted};
use ordo_syntax::internal::Code;

use self::compression::Method;
use super::encoding;
use crate::resources::metered::{List, PIECE};

/// The largest `.ordo` file, in bytes.
const SOURCE_LIMIT: u64 = 32 << 20;

/// The largest data file, in bytes, packed or not.
pub(crate) const DATA_LIMIT: u64 = 1 << 30;

/// The most layers of packing. A `.tar.gz` has two.
const LAYERS: usize = 4;

#[derive(Debug)]
pub(crate) enum ReadError {
    /// The file is larger than this many bytes.
    TooLarge(u64),
    Unreadable(String),
    OutOfBudget(Exhausted),
}

impl ReadError {
    pub(crate) fn code(&self) -> Code {
        match self {
            Self::TooLarge(_) | Self::OutOfBudget(_) => Code::Limit,
            Self::Unreadable(_) => Code::Load,
        }
    }
}

impl std::fmt::Display for ReadError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::TooLarge(limit) => write!(f, "it is past the limit of {} MiB", limit >> 20),
            Self::Unreadable(cause) => f.write_str(cause),
            Self::OutOfBudget(Exhausted::Memory) => {
                f.write_str("there is not enough memory for it")
            }
            Self::OutOfBudget(_) => f.write_str("there is not enough time for it"),
        }
    }
}

impl From<Exhausted> for ReadError {
    fn from(exhausted: Exhausted) -> Self {
        Self::OutOfBudget(exhausted)
    }
}

impl From<&str> for ReadError {
    fn from(cause: &str) -> Self {
        Self::Unreadable(cause.into())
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
    } else if Method::of(&old) == Some(Method::Gzip) {
        return Err(io::Error::other("it is gzipped"));
    } else if is_packed(&old) {
        return Err(io::Error::other("it is packed"));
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
    let budget = Budget::default();
    text(read_bytes(path, SOURCE_LIMIT, &budget)?, &budget)
}

/// The same from a stream that the user has named.
pub(crate) fn read_stream(stream: impl Read) -> Result<String, ReadError> {
    let budget = Budget::default();
    let bytes = take(stream, 0, SOURCE_LIMIT, &budget)?;
    text(unpacked(bytes, SOURCE_LIMIT, &budget)?, &budget)
}

fn text<'a>(content: Content<'a>, budget: &'a Budget) -> Result<String, ReadError> {
    Ok(encoding::decode(content.bytes, None, budget)?.text)
}

/// What a file holds, unpacked.
pub(crate) struct Content<'a> {
    pub(crate) bytes: List<'a, u8>,
    /// Its name in the archive that it came from, if it came from one.
    pub(crate) member: Option<String>,
}

/// The content of a regular file. A device or a pipe is refused, since reading it might never end.
pub(crate) fn read_bytes<'a>(
    path: &Path,
    limit: u64,
    budget: &'a Budget,
) -> Result<Content<'a>, ReadError> {
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        return Err(io::Error::from(io::ErrorKind::IsADirectory).into());
    } else if !metadata.is_file() {
        return Err("it is not a regular file".into());
    } else if metadata.len() > limit {
        return Err(ReadError::TooLarge(limit));
    }
    // Some files of the system claim to be empty, and block or never end.
    let bytes = match metadata.len() {
        0 => List::new(budget),
        length => take(File::open(path)?, length, limit, budget)?,
    };
    unpacked(bytes, limit, budget)
}

fn take(
    mut stream: impl Read,
    expected: u64,
    limit: u64,
    budget: &Budget,
) -> Result<List<'_, u8>, ReadError> {
    let mut bytes = List::with_capacity(expected as usize, budget)?;
    let mut buffer = vec![0; PIECE];
    loop {
        budget.check()?;
        match stream.read(&mut buffer) {
            Ok(0) => return Ok(bytes),
            Ok(length) if (bytes.len() + length) as u64 > limit => {
                return Err(ReadError::TooLarge(limit));
            }
            Ok(length) => bytes.extend(&buffer[..length])?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
    }
}

fn is_packed(bytes: &[u8]) -> bool {
    Method::of(bytes).is_some() || archive::is_zip(bytes) || archive::is_tar(bytes)
}

/// Takes off each layer of compression and each archive. Their first bytes tell them.
pub(crate) fn unpacked<'a>(
    mut bytes: List<'a, u8>,
    limit: u64,
    budget: &'a Budget,
) -> Result<Content<'a>, ReadError> {
    let mut name = None;
    for _ in 0..=LAYERS {
        let member = if archive::is_tar(&bytes) {
            archive::in_tar(&bytes, budget)?
        } else if archive::is_zip(&bytes) {
            archive::in_zip(&bytes, budget)?
        } else if let Some(method) = Method::of(&bytes) {
            bytes = compression::unpack(&bytes, method, limit, budget)?;
            continue;
        } else {
            return Ok(Content {
                bytes,
                member: name,
            });
        };
        match member.method {
            Some(method) => {
                bytes = compression::unpack(&bytes[member.range], method, limit, budget)?
            }
            None => bytes.keep(member.range),
        }
        if let Some(expected) = member.checksum {
            let mut checksum = flate2::Crc::new();
            checksum.update(&bytes);
            if checksum.sum() != expected {
                return Err("the archive is damaged: its file has a wrong checksum".into());
            }
        }
        name = Some(member.name);
    }
    Err(ReadError::Unreadable(format!(
        "it is packed more than {LAYERS} times over; unpack it"
    )))
}
