//! Undoes gzip, bzip2, xz and the compression in a zip archive, within a limit and a budget.

use std::io::{self, BufReader, Read};

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::{DeflateDecoder, MultiGzDecoder};
use lzma_rust2::XzReader;
use ordo_engine::{Budget, Exhausted};

use super::ReadError;
use crate::resources::metered::{List, Meter, PIECE};
use crate::wording::printable;

/// Content of more bytes is unpacked twice. The first time only measures it, so that too much takes
/// no memory and the rest takes no more than it needs.
const SMALL: usize = 32 << 20;

/// What the tables of a bzip2 decoder take at most.
const BZIP2_TABLES: usize = 4 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    Gzip,
    /// The stream inside gzip, which has no signature of its own.
    Deflate,
    Bzip2,
    Xz,
}

impl Method {
    /// The method whose signature these bytes start with.
    pub(super) fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // A block follows, or the end of the stream.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90") =>
            {
                Some(Self::Bzip2)
            }
            _ => None,
        }
    }
}

/// The content of `packed`, which may have at most `limit` bytes.
pub(super) fn unpack<'a>(
    packed: &[u8],
    method: Method,
    limit: u64,
    budget: &'a Budget,
) -> Result<List<'a, u8>, ReadError> {
    let (mut content, mut length) = (List::new(budget), 0);
    pieces(packed, method, budget, |piece| {
        length += piece.len();
        if length as u64 > limit {
            return Err(ReadError::TooLarge(limit));
        } else if length <= SMALL {
            return Ok(content.extend(piece)?);
        }
        content = List::new(budget);
        // Measuring ends as soon as the content cannot fit.
        Ok(budget.reserve(length).map(drop)?)
    })?;
    if length > SMALL {
        content.reserve_exact(length)?;
        pieces(packed, method, budget, |piece| Ok(content.extend(piece)?))?;
    }
    Ok(content)
}

/// Packed bytes. A decoder may take many before it gives any, so taking them looks at the clock.
struct Input<'a> {
    rest: &'a [u8],
    meter: Meter<'a>,
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let in_time = self.meter.pass(buffer.len());
        in_time.map_err(|_| io::ErrorKind::TimedOut)?;
        self.rest.read(buffer)
    }
}

/// Hands the content to `take`, piece by piece.
fn pieces(
    packed: &[u8],
    method: Method,
    budget: &Budget,
    mut take: impl FnMut(&[u8]) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    // An xz decoder keeps a dictionary of the latest content, whose size each block of the file may
    // choose. The decoder refuses one above this bound, and then starts again with twice the bound.
    let mut dictionary: usize = 1 << 20;
    let (mut buffer, mut taken) = (vec![0; PIECE], 0);
    loop {
        let input = BufReader::new(Input {
            rest: packed,
            meter: Meter::new(budget),
        });
        let mut decoder: Box<dyn Read> = match method {
            Method::Gzip => Box::new(MultiGzDecoder::new(input)),
            Method::Deflate => Box::new(DeflateDecoder::new(input)),
            Method::Bzip2 => Box::new(MultiBzDecoder::new(input)),
            Method::Xz => {
                // The decoder's other tables count towards its bound too.
                let kibibytes = u32::try_from((dictionary >> 10) + 512).unwrap_or(u32::MAX);
                Box::new(XzReader::new_mem_limit(input, true, kibibytes))
            }
        };
        let mut decoded = 0;
        let error = loop {
            let _tables = budget.reserve(match method {
                Method::Gzip | Method::Deflate => 0,
                Method::Bzip2 => BZIP2_TABLES,
                // The dictionary doubles as the content grows, and is copied then.
                Method::Xz => dictionary.min(2 * (decoded + PIECE)) / 2 * 3,
            })?;
            let outcome = decoder.read(&mut buffer);
            budget.check()?;
            match outcome {
                Ok(0) => return Ok(()),
                Ok(length) => {
                    // After a new start, some of the content has been taken before.
                    take(&buffer[length.min(taken - decoded)..length])?;
                    decoded += length;
                    taken = taken.max(decoded);
                }
                Err(error) => break error,
            }
        };
        if error.kind() != io::ErrorKind::OutOfMemory {
            return Err(ReadError::Unreadable(format!(
                "it cannot be unpacked ({}); is it cut short?",
                printable(&error.to_string())
            )));
        } else if method != Method::Xz || dictionary > u32::MAX as usize / 2 {
            return Err(Exhausted::Memory.into());
        }
        dictionary *= 2;
    }
}
