//! Cuts a table into rows and cells.

use std::borrow::Cow;
use std::ops::ControlFlow;

use itertools::Itertools;
use ordo_engine::Error;

use crate::analysis::data::{DataError, Reading};

/// The separator that stands for any run of white space.
pub(super) const BLANKS: u8 = b' ';

/// The most cells in a row.
pub(super) const WIDEST: usize = 1_000_000;

/// Cells without their quotes and the space around them. A row has at least one that is not empty.
pub(super) struct Row<'r, 't> {
    pub(super) line: usize,
    pub(super) cells: &'r [Cow<'t, str>],
}

pub(super) fn is_comment(line: &str, separator: u8) -> bool {
    // Between separators, `#tag` is a name.
    line.strip_prefix(['#', '%']).is_some_and(|rest| {
        separator == BLANKS
            || !rest.starts_with(char::is_alphanumeric)
            || !rest.as_bytes().contains(&separator)
    })
}

/// The separator that a spreadsheet names in a line of its own.
pub(super) fn declared(line: &str) -> Option<u8> {
    line.trim_matches('"')
        .strip_prefix("sep=")?
        .bytes()
        .exactly_one()
        .ok()
}

/// Visits the rows that are neither empty nor comments. A fault gets the line of its row.
pub(super) fn each(
    text: &str,
    separator: u8,
    mut visit: impl FnMut(Row) -> Reading<ControlFlow<()>>,
) -> Reading {
    let mut visit = |line: usize, cells: &[Cow<str>]| match cells {
        _ if cells.len() > WIDEST => Err(DataError::from(Error::Limit(format!(
            "this is past the limit of {WIDEST} cells in a row"
        )))
        .on(line)),
        _ if cells.iter().all(|cell| cell.is_empty()) => Ok(ControlFlow::Continue(())),
        _ => visit(Row { line, cells }).map_err(|error| error.on(line)),
    };
    let mut cells = Vec::new();
    let (mut rest, mut line) = (text, 0);
    let mut reader = csv_core::ReaderBuilder::new().delimiter(separator).build();
    while !rest.is_empty() {
        let (own, after) = rest.split_once('\n').unwrap_or((rest, ""));
        let (start, first) = (rest, line + 1);
        (rest, line) = (after, first);
        cells.clear();
        if is_comment(own.trim_start(), separator)
            || (own.starts_with(['s', '"']) && declared(own.trim_end_matches(' ')).is_some())
        {
            continue;
        } else if separator == BLANKS {
            words(own, &mut cells).map_err(|error| error.on(first))?;
        } else if !own.contains('"') {
            cells.extend(
                own.split(char::from(separator))
                    .take(WIDEST + 1)
                    .map(|cell| cell.trim().into()),
            );
        } else {
            let length =
                quoted_record(&mut reader, start, &mut cells).map_err(|error| error.on(first))?;
            (rest, line) = (
                &start[length..],
                first + start[..length].trim_end_matches('\n').matches('\n').count(),
            );
        }
        if visit(first, &cells)?.is_break() {
            break;
        }
    }
    Ok(())
}

/// The cells of a record that may span lines, and its length with its line break.
fn quoted_record<'t>(
    reader: &mut csv_core::Reader,
    text: &str,
    cells: &mut Vec<Cow<'t, str>>,
) -> Reading<usize> {
    let (mut length, mut cell, mut buffer) = (0, Vec::new(), [0; 256]);
    reader.reset();
    loop {
        // A quote counts after spaces too, as people type it.
        if cell.is_empty()
            && text.as_bytes()[length..]
                .trim_ascii_start()
                .starts_with(b"\"")
        {
            length += text.as_bytes()[length..]
                .iter()
                .take_while(|&&byte| byte == b' ')
                .count();
        }
        let is_at_end = length == text.len();
        let (result, read, written) = reader.read_field(
            if is_at_end {
                b"\n"
            } else {
                &text.as_bytes()[length..]
            },
            &mut buffer,
        );
        length = text.len().min(length + read);
        cell.extend_from_slice(&buffer[..written]);
        match result {
            csv_core::ReadFieldResult::Field { record_end } => {
                cells.push(
                    String::from_utf8_lossy(&std::mem::take(&mut cell))
                        .trim()
                        .to_owned()
                        .into(),
                );
                if record_end || cells.len() > WIDEST {
                    return Ok(length);
                }
            }
            _ if is_at_end => return Err(unclosed()),
            _ => {}
        }
    }
}

fn unclosed() -> DataError {
    "a quote here is never closed; is the file cut short?".into()
}

/// NetworkX writes a node such as `(0, 1)` with its space, and attributes in braces after the ends.
#[inline]
fn words<'t>(line: &'t str, cells: &mut Vec<Cow<'t, str>>) -> Reading {
    let mut rest = line.trim_start();
    while let Some(&first) = rest.as_bytes().first().filter(|_| cells.len() <= WIDEST) {
        let word = || {
            let plain = rest.bytes().take_while(u8::is_ascii_graphic).count();
            plain
                + rest[plain..]
                    .find(char::is_whitespace)
                    .unwrap_or(rest.len() - plain)
        };
        let (cell, length) = match first {
            b'{' | b'#' if cells.len() > 1 || (first == b'#' && word() == 1) => break,
            b'"' => rest[1..]
                .find('"')
                .map(|end| (&rest[1..=end], end + 2))
                .ok_or_else(unclosed)?,
            b'(' if rest[..word()].ends_with(',') => rest
                .find(')')
                .map(|end| (&rest[..=end], end + 1))
                .ok_or("a `(` here is never closed")?,
            _ => {
                let length = word();
                (&rest[..length], length)
            }
        };
        cells.push(cell.into());
        rest = rest[length..].trim_start();
    }
    Ok(())
}
