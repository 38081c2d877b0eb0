//! Turns the bytes of a file into text, however it was saved.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::lines::line_starts;

/// The first bytes of files that are no text.
const BINARIES: [(&[u8], &str); 6] = [
    (
        b"PK\x03\x04",
        "a zip archive or a spreadsheet; unpack it, or save it as CSV",
    ),
    (b"\xD0\xCF\x11\xE0", "a spreadsheet; save it as CSV"),
    (b"\xFD7zXZ\0", "compressed with xz; unpack it, or use gzip"),
    (b"BZh91AY", "compressed with bzip2; unpack it, or use gzip"),
    (
        b"\x28\xB5\x2F\xFD",
        "compressed with zstd; unpack it, or use gzip",
    ),
    (b"\xFF\xFE\0\0", "UTF-32; save it as UTF-8"),
];

pub(super) struct Decoded {
    /// Without a byte-order mark.
    pub(super) text: String,
    /// Whether it was read as Windows-1252 only because it is not UTF-8.
    pub(super) is_guess: bool,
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

/// A mark overrules `chosen`. UTF-8 overrules an XML declaration, which editors do not update.
pub(super) fn decode(
    mut bytes: Vec<u8>,
    chosen: Option<&'static Encoding>,
) -> Result<Decoded, String> {
    if let Some((_, what)) = BINARIES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(format!("it is {what}"));
    }
    let mark = marked(&bytes);
    bytes.drain(..mark.map_or(0, |(_, length)| length));
    let line = |before: &[u8]| line_starts(before).count();
    let recoded = |bytes: &[u8], encoding: &'static Encoding| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        text.map(String::from)
            .ok_or_else(|| format!("it is not valid {}; is it cut short?", encoding.name()))
    };
    let (mut text, is_guess) = match mark.map(|(encoding, _)| encoding).or(chosen) {
        Some(encoding) if encoding != UTF_8 => (recoded(&bytes, encoding)?, false),
        known => match String::from_utf8(bytes) {
            Ok(text) => (text, false),
            Err(error) => {
                let (bytes, (valid, rest)) = (
                    error.as_bytes(),
                    error.as_bytes().split_at(error.utf8_error().valid_up_to()),
                );
                // Legacy text hardly ever happens to hold a character of UTF-8.
                let is_mixed = !valid.is_ascii()
                    || rest
                        .utf8_chunks()
                        .filter(|chunk| !chunk.valid().is_ascii())
                        .count()
                        > rest.utf8_chunks().count() / 4;
                match declared(bytes) {
                    Some(encoding) => (recoded(bytes, encoding)?, false),
                    None if known.is_none() && !is_mixed => (recoded(bytes, WINDOWS_1252)?, true),
                    None => {
                        return Err(format!(
                            "line {} is not UTF-8, though other text seems to be; save the file as UTF-8",
                            line(valid)
                        ));
                    }
                }
            }
        },
    };
    // DOS marked the end of a file so.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    match text.find('\0') {
        Some(offset) => Err(format!(
            "line {} is not text; save the file as UTF-8",
            line(&text.as_bytes()[..offset])
        )),
        None => Ok(Decoded { text, is_guess }),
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

/// The same for a whole text.
pub(super) fn with_plain_breaks(text: String) -> String {
    if !text.contains('\r') {
        return text;
    }
    let mut bytes = text.into_bytes();
    make_breaks_plain(&mut bytes, &mut 0);
    String::from_utf8(bytes).unwrap_or_default()
}
