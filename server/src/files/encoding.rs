//! Turns the bytes of a file into text, however it was saved.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use ordo_engine::{Budget, Exhausted, Reservation};

use super::disk::ReadError;
use super::lines::line_starts;
use crate::resources::metered::{List, Meter, PIECE};

/// The first bytes of files that are no text.
const BINARIES: [(&[u8], &str); 4] = [
    (b"\xD0\xCF\x11\xE0", "a spreadsheet; save it as CSV"),
    (b"7z\xBC\xAF\x27\x1C", "a 7z archive; unpack it, or use zip"),
    (
        b"\x28\xB5\x2F\xFD",
        "compressed with zstd; unpack it, or use gzip",
    ),
    (b"\xFF\xFE\0\0", "UTF-32; save it as UTF-8"),
];

pub(crate) struct Decoded<'a> {
    /// Without a byte-order mark.
    pub(crate) text: String,
    /// Whether it was read as Windows-1252 only because it is not UTF-8.
    pub(crate) is_guess: bool,
    /// The text's share of the budget.
    pub(crate) memory: Option<Reservation<'a>>,
}

/// What a byte-order mark says, or the zeros among the first characters, with the length of the mark.
fn marked(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or(match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    })
}

/// What `<?xml … encoding="…"?>` says.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(
        bytes
            .strip_prefix(b"<?xml")?
            .split(|&byte| byte == b'>')
            .next()
            .filter(|it| it.len() < 200)?,
    );
    let label = start.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes())
        .filter(|it| it.is_ascii_compatible() && *it != UTF_8)
}

/// `bytes`, which are in `encoding`, in UTF-8.
fn recoded<'a>(
    mut bytes: &[u8],
    encoding: &'static Encoding,
    budget: &'a Budget,
) -> Result<(String, Option<Reservation<'a>>), ReadError> {
    let invalid = || {
        ReadError::Unreadable(format!(
            "it is not valid {}; is it cut short?",
            encoding.name()
        ))
    };
    // Mostly ASCII, with room for some characters that grow.
    let characters = bytes.len() / if encoding.is_ascii_compatible() { 1 } else { 2 };
    let mut text = List::with_capacity(characters + characters / 8, budget)?;
    let (mut decoder, mut buffer) = (encoding.new_decoder_without_bom_handling(), vec![0; PIECE]);
    loop {
        budget.check()?;
        let (result, read, written) =
            decoder.decode_to_utf8_without_replacement(bytes, &mut buffer, true);
        text.extend(&buffer[..written])?;
        match result {
            DecoderResult::OutputFull => bytes = &bytes[read..],
            DecoderResult::Malformed(..) => return Err(invalid()),
            DecoderResult::InputEmpty => {
                let (text, memory) = text.into_parts();
                return Ok((String::from_utf8(text).map_err(|_| invalid())?, memory));
            }
        }
    }
}

/// Whether UTF-8 stands among the other bytes. Legacy text hardly ever happens to hold a character
/// of UTF-8.
fn has_utf8(bytes: &[u8], budget: &Budget) -> Result<bool, Exhausted> {
    let (mut meter, mut chunks, mut with_utf8) = (Meter::new(budget), 0_usize, 0);
    for chunk in bytes.utf8_chunks() {
        meter.pass(chunk.valid().len())?;
        chunks += 1;
        with_utf8 += usize::from(!chunk.valid().is_ascii());
    }
    Ok(with_utf8 > chunks / 4)
}

/// A mark overrules `chosen`. UTF-8 overrules an XML declaration, which editors do not update.
pub(crate) fn decode<'a>(
    mut bytes: List<'a, u8>,
    chosen: Option<&'static Encoding>,
    budget: &'a Budget,
) -> Result<Decoded<'a>, ReadError> {
    if let Some((_, what)) = BINARIES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(ReadError::Unreadable(format!("it is {what}")));
    }
    let mark = marked(&bytes);
    bytes.keep(mark.map_or(0, |(_, length)| length)..bytes.len());
    let (bytes, memory) = bytes.into_parts();
    let fault = |before: &[u8], what: &str| {
        let line = line_starts(before).count();
        ReadError::Unreadable(format!("line {line} is {what}; save the file as UTF-8"))
    };
    let ((mut text, memory), is_guess) = match mark.map(|(encoding, _)| encoding).or(chosen) {
        Some(encoding) if encoding != UTF_8 => (recoded(&bytes, encoding, budget)?, false),
        known => match String::from_utf8(bytes) {
            Ok(text) => ((text, memory), false),
            Err(error) => {
                let bytes = error.as_bytes();
                let (valid, rest) = bytes.split_at(error.utf8_error().valid_up_to());
                match declared(bytes) {
                    Some(encoding) => (recoded(bytes, encoding, budget)?, false),
                    None if known.is_none() && valid.is_ascii() && !has_utf8(rest, budget)? => {
                        (recoded(bytes, WINDOWS_1252, budget)?, true)
                    }
                    None => return Err(fault(valid, "not UTF-8, though other text seems to be")),
                }
            }
        },
    };
    budget.check()?;
    // DOS marked the end of a file so.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    match text.find('\0') {
        Some(offset) => Err(fault(&text.as_bytes()[..offset], "not text")),
        None => Ok(Decoded {
            text,
            is_guess,
            memory,
        }),
    }
}

/// `text` in the encoding of `old`, if that has all its characters, and else in UTF-8.
pub(super) fn encode_like(old: &[u8], text: &str) -> Vec<u8> {
    let (encoding, mark) = marked(old).unwrap_or((
        if str::from_utf8(old).is_ok() {
            UTF_8
        } else {
            WINDOWS_1252
        },
        0,
    ));
    let bytes = match encoding.encode(text) {
        _ if encoding == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ if encoding == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        (bytes, _, false) => bytes.into_owned(),
        _ => text.into(),
    };
    [&old[..mark], &bytes].concat()
}

/// Puts LF for each CRLF and CR. `previous` is the byte before these, in a text that comes in pieces.
pub(crate) fn make_breaks_plain(bytes: &mut Vec<u8>, previous: &mut u8) {
    if *previous == b'\r' || bytes.contains(&b'\r') {
        bytes.retain_mut(|byte| {
            let is_second = (std::mem::replace(previous, *byte), *byte) == (b'\r', b'\n');
            *byte = if *byte == b'\r' { b'\n' } else { *byte };
            !is_second
        });
    }
}

/// Rewrites `text` in place, piece by piece. `edit` may only remove whole characters from a piece, or
/// replace one ASCII character by another.
pub(crate) fn edited(
    text: String,
    budget: &Budget,
    mut edit: impl FnMut(&mut Vec<u8>),
) -> Result<String, Exhausted> {
    let (mut bytes, mut piece, mut length) = (text.into_bytes(), Vec::new(), 0);
    for start in (0..bytes.len()).step_by(PIECE) {
        budget.check()?;
        piece.clear();
        piece.extend_from_slice(&bytes[start..bytes.len().min(start + PIECE)]);
        edit(&mut piece);
        bytes[length..length + piece.len()].copy_from_slice(&piece);
        length += piece.len();
    }
    bytes.truncate(length);
    Ok(String::from_utf8(bytes).expect("an edit keeps characters whole"))
}
