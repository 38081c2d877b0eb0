//! Finds the one file in a zip or tar archive.
//!
//! Folders and links do not count as files, nor does what macOS adds when it packs a folder.

use std::borrow::Cow;
use std::ops::Range;

use ordo_engine::Budget;

use super::ReadError;
use super::compression::Method;
use crate::resources::metered::Meter;
use crate::wording::quoted;

/// The most names that an error lists.
const LISTED: usize = 10;

/// A tar archive consists of blocks of this many bytes.
const BLOCK: usize = 512;

/// A file in an archive.
pub(super) struct Member {
    pub(super) name: String,
    /// Where its bytes lie in the archive.
    pub(super) range: Range<usize>,
    pub(super) method: Option<Method>,
    /// The CRC-32 of its content.
    pub(super) checksum: Option<u32>,
}

/// The files of an archive, each with what its format needs to find it.
struct Files<T> {
    first: Vec<(String, T)>,
    count: usize,
}

impl<T> Files<T> {
    fn new() -> Self {
        Self {
            first: Vec::new(),
            count: 0,
        }
    }

    fn add(&mut self, path: &[u8], place: T) {
        // No file system has longer paths, and the end is what tells the format.
        let path = String::from_utf8_lossy(&path[path.len().saturating_sub(4096)..]);
        let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
        let is_file = !["", ".DS_Store"].contains(&name)
            && !name.starts_with("._")
            && !path.split('/').any(|folder| folder == "__MACOSX");
        if is_file {
            self.count += 1;
            if self.first.len() < LISTED {
                self.first.push((path.into_owned(), place));
            }
        }
    }

    fn only(mut self) -> Result<(String, T), ReadError> {
        if self.count <= 1 {
            return self.first.pop().ok_or("the archive holds no file".into());
        }
        let mut names: Vec<_> = self.first.iter().map(|(name, _)| quoted(name)).collect();
        names.extend((self.count > LISTED).then(|| "…".into()));
        Err(ReadError::Unreadable(format!(
            "the archive holds {} files ({}); unpack it, and name one of them",
            self.count,
            names.join(", ")
        )))
    }
}

pub(super) fn is_zip(bytes: &[u8]) -> bool {
    [b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08"]
        .iter()
        .any(|start| bytes.starts_with(*start))
}

/// The little-endian number of `width` bytes at `offset`.
fn field(record: &[u8], offset: usize, width: usize) -> Option<usize> {
    let bytes = record.get(offset..)?.get(..width)?.iter().rev();
    usize::try_from(bytes.fold(0, |number, &byte| number << 8 | u64::from(byte))).ok()
}

/// The rest of a zip archive from `offset`, if a record with this signature starts there.
fn record<'b>(zip: &'b [u8], offset: usize, signature: &[u8; 4]) -> Option<&'b [u8]> {
    zip.get(offset..).filter(|it| it.starts_with(signature))
}

/// Where the directory of a zip archive starts, and how many entries it has.
fn directory(zip: &[u8]) -> Option<(usize, usize)> {
    // A comment of less than 64 KiB may follow the last record, which takes 22 bytes.
    let last = zip.len().checked_sub(22)?;
    let (offset, end) = (last.saturating_sub(1 << 16)..=last)
        .rev()
        .find_map(|offset| Some((offset, record(zip, offset, b"PK\x05\x06")?)))?;
    let zip64 = || {
        let locator = record(zip, offset.checked_sub(20)?, b"PK\x06\x07")?;
        let end = record(zip, field(locator, 8, 8)?, b"PK\x06\x06")?;
        field(end, 48, 8).zip(field(end, 32, 8))
    };
    zip64().or(field(end, 16, 4).zip(field(end, 10, 2)))
}

/// An entry in the directory of a zip archive.
struct Entry<'b> {
    name: &'b [u8],
    is_encrypted: bool,
    is_link: bool,
    method: usize,
    checksum: u32,
    packed_size: usize,
    /// Where the header stands that the file's bytes follow.
    header: usize,
    /// The bytes of the entry itself.
    length: usize,
}

impl<'b> Entry<'b> {
    fn at(zip: &'b [u8], offset: usize) -> Option<Self> {
        let entry = record(zip, offset, b"PK\x01\x02")?;
        let (name, rest) = entry.get(46..)?.split_at_checked(field(entry, 28, 2)?)?;
        let mut extras = rest.get(..field(entry, 30, 2)?)?;
        let length = 46 + name.len() + extras.len() + field(entry, 32, 2)?;
        // Zip64 keeps each number whose own field is all ones in the extra field of type 1.
        while field(extras, 0, 2).is_some_and(|kind| kind != 1) {
            let size = field(extras, 2, 2).unwrap_or(0);
            extras = extras.get(4 + size..).unwrap_or_default();
        }
        let mut wide = (4..).step_by(8).map(|offset| field(extras, offset, 8));
        let [_, packed_size, header] = [24, 20, 42].map(|offset| match field(entry, offset, 4)? {
            0xFFFF_FFFF => wide.next()?,
            number => Some(number),
        });
        Some(Self {
            name,
            is_encrypted: field(entry, 8, 2)? & 1 == 1,
            is_link: field(entry, 40, 2)? & 0o170_000 == 0o120_000,
            method: field(entry, 10, 2)?,
            checksum: field(entry, 16, 4)? as u32,
            packed_size: packed_size?,
            header: header?,
            length,
        })
    }

    fn range(&self, zip: &[u8]) -> Option<Range<usize>> {
        let header = record(zip, self.header, b"PK\x03\x04")?;
        let start = self.header + 30 + field(header, 26, 2)? + field(header, 28, 2)?;
        let range = start..start.checked_add(self.packed_size)?;
        (range.end <= zip.len()).then_some(range)
    }
}

pub(super) fn in_zip(zip: &[u8], budget: &Budget) -> Result<Member, ReadError> {
    const BROKEN: &str =
        "the zip archive is broken; is it cut short? If it is a spreadsheet, save it as CSV";
    let (mut offset, count) = directory(zip).ok_or(BROKEN)?;
    let (mut files, mut meter) = (Files::new(), Meter::new(budget));
    for _ in 0..count {
        let entry = Entry::at(zip, offset).ok_or(BROKEN)?;
        meter.pass(entry.length)?;
        offset += entry.length;
        if matches!(
            entry.name,
            b"[Content_Types].xml" | b"META-INF/manifest.xml"
        ) {
            return Err("it is a spreadsheet or another office document; save it as CSV".into());
        } else if !entry.is_link {
            files.add(entry.name, entry);
        }
    }
    let (name, entry) = files.only()?;
    let method = match entry.method {
        _ if entry.is_encrypted => return Err("the archive is encrypted; unpack it".into()),
        0 => None,
        8 => Some(Method::Deflate),
        12 => Some(Method::Bzip2),
        95 => Some(Method::Xz),
        _ => {
            return Err(
                "the archive uses a compression other than deflate, bzip2 or xz; unpack it".into(),
            );
        }
    };
    Ok(Member {
        name,
        range: entry.range(zip).ok_or(BROKEN)?,
        method,
        checksum: Some(entry.checksum),
    })
}

fn before_zero(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}

fn octal(bytes: &[u8]) -> Option<usize> {
    usize::from_str_radix(str::from_utf8(before_zero(bytes)).ok()?.trim(), 8).ok()
}

/// Whether the first block is a header of tar. That holds the sum of its own bytes, in which the eight
/// bytes of the sum count as spaces.
pub(super) fn is_tar(bytes: &[u8]) -> bool {
    let sum = |bytes: &[u8]| bytes.iter().map(|&it| usize::from(it)).sum::<usize>();
    bytes.get(..BLOCK).is_some_and(|header| {
        let stated = &header[148..156];
        header.contains(&0) && octal(stated) == Some(sum(header) - sum(stated) + sum(&[b' '; 8]))
    })
}

/// The path among the records of a pax header, which are lines such as `14 path=g.txt`.
fn pax_path(records: &[u8]) -> Option<&[u8]> {
    records.split(|&byte| byte == b'\n').find_map(|line| {
        let space = line.iter().position(|&byte| byte == b' ')?;
        line[space..].strip_prefix(b" path=")
    })
}

pub(super) fn in_tar(tar: &[u8], budget: &Budget) -> Result<Member, ReadError> {
    const BROKEN: &str = "the tar archive is broken; is it cut short?";
    let (mut files, mut meter) = (Files::new(), Meter::new(budget));
    // A path that is too long for a header has an entry of its own before it.
    let (mut offset, mut long_path) = (0, None);
    loop {
        let header = tar.get(offset..offset + BLOCK).ok_or(BROKEN)?;
        if header == [0; BLOCK] {
            break;
        }
        let size = octal(&header[124..136]).filter(|&size| size < tar.len() && is_tar(header));
        let range = offset + BLOCK..offset + BLOCK + size.ok_or(BROKEN)?;
        let content = tar.get(range.clone()).ok_or(BROKEN)?;
        meter.pass(BLOCK + content.len())?;
        offset = range.end.next_multiple_of(BLOCK);
        let (name, folder) = (before_zero(&header[..100]), before_zero(&header[345..500]));
        let path: Cow<[u8]> = match &header[257..263] == b"ustar\0" && !folder.is_empty() {
            true => [folder, b"/", name].concat().into(),
            false => name.into(),
        };
        let is_sparse = header[156] == b'S'
            || path
                .split(|&byte| byte == b'/')
                .any(|part| part.starts_with(b"GNUSparseFile."));
        match header[156] {
            _ if is_sparse => return Err("the archive holds a sparse file; unpack it".into()),
            b'L' => long_path = Some(before_zero(content)),
            b'x' => long_path = pax_path(content),
            0 | b'0' | b'7' => files.add(long_path.take().unwrap_or(&path), range),
            _ => long_path = None,
        }
    }
    let (name, range) = files.only()?;
    Ok(Member {
        name,
        range,
        method: None,
        checksum: None,
    })
}
