//! Cuts one row into cells, without their quotes and the space around them.

use std::borrow::Cow;

use ordo_engine::{Error, Reservation};

use super::source::Source;
use crate::formats::{DataError, Reading};

/// The separator that stands for any run of white space.
pub(super) const BLANKS: u8 = b' ';

/// The most cells in a row.
pub(super) const WIDEST: usize = 1_000_000;

/// What follows the cells of a row between blanks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tail {
    Nothing,
    /// NetworkX's `{…}`.
    Attributes,
    /// `# …`
    Comment,
    /// `#word`, taken for a comment.
    Tag,
}

/// The cells of the last row that was cut.
pub(super) struct Cells<'s, 't> {
    source: &'s Source<'t>,
    pub(super) all: Vec<Cow<'t, str>>,
    /// The bytes that were copied for this row, and the most for any row.
    copied: usize,
    most_copied: usize,
    memory: Reservation<'t>,
}

impl<'s, 't> Cells<'s, 't> {
    pub(super) fn new(source: &'s Source<'t>) -> Reading<Self> {
        let memory = source.budget.reserve(0)?;
        Ok(Self {
            source,
            all: Vec::new(),
            copied: 0,
            most_copied: 0,
            memory,
        })
    }

    #[inline]
    fn clear(&mut self) {
        self.all.clear();
        self.copied = 0;
    }

    #[inline]
    fn push(&mut self, cell: Cow<'t, str>) -> Reading {
        if self.all.len() == self.all.capacity() {
            self.grow()?;
        }
        self.all.push(cell);
        Ok(())
    }

    #[cold]
    fn grow(&mut self) -> Reading {
        let size = self.all.len();
        if size >= WIDEST {
            let message = format!("this is past the limit of {WIDEST} cells in a row");
            return Err(Error::Limit(message).into());
        }
        let more = size.max(8).min(WIDEST - size);
        self.memory.grow(more * size_of::<Cow<str>>())?;
        self.all.reserve_exact(more);
        Ok(self.source.budget.check()?)
    }

    /// At white space. With `keeps_tags`, a `#word` after the second cell is a cell too.
    #[inline]
    pub(super) fn at_blanks(&mut self, line: &'t str, keeps_tags: bool) -> Reading<Tail> {
        self.clear();
        let mut rest = line.trim_start();
        while let Some(&first) = rest.as_bytes().first() {
            let plain = rest.bytes().take_while(u8::is_ascii_graphic).count();
            let word = plain
                + rest[plain..]
                    .find(char::is_whitespace)
                    .unwrap_or(rest.len() - plain);
            let place = self.all.len();
            let (cell, length) = match first {
                b'{' if place > 1 => return Ok(Tail::Attributes),
                b'#' if word == 1 && (place > 1 || (place == 1 && rest.trim_end() != "#")) => {
                    return Ok(Tail::Comment);
                }
                b'#' if place > 1 && !keeps_tags => return Ok(Tail::Tag),
                b'"' => match self.quoted(rest, BLANKS)? {
                    Some(found) => found,
                    None if rest[1..word].contains('"') => (rest[..word].into(), word),
                    None => return Err(unclosed()),
                },
                // NetworkX writes a node such as `(0, 1)` with its space.
                b'(' if rest[..word].ends_with(',') => {
                    let length = self.bracketed(rest)?.ok_or("a `(` here is never closed")?;
                    (rest[..length].into(), length)
                }
                _ => (rest[..word].into(), word),
            };
            self.push(cell)?;
            rest = rest[length..].trim_start();
        }
        Ok(Tail::Nothing)
    }

    /// At each separator, whether or not a quote is open.
    #[inline]
    pub(super) fn at_every(&mut self, line: &'t str, separator: u8) -> Reading {
        self.clear();
        for cell in line.split(char::from(separator)).map(str::trim) {
            let unquoted = match cell.starts_with('"') {
                true => self.quoted(cell, separator)?,
                false => None,
            };
            self.push(unquoted.map_or(cell.into(), |(it, _)| it))?;
        }
        Ok(())
    }

    /// At the separators outside quotes and tuples, up to the first line break outside quotes. Gives
    /// the length of the row, or `None` if a quote is not closed within `text`.
    pub(super) fn outside_quotes(
        &mut self,
        text: &'t str,
        separator: u8,
    ) -> Reading<Option<usize>> {
        self.clear();
        let (mut rest, ends) = (text, [char::from(separator), '\n']);
        loop {
            rest = rest.trim_start_matches(' ');
            let (mut unquoted, mut protected) = (None, 0);
            if rest.starts_with('"') {
                match self.quoted(rest, separator)? {
                    Some((cell, length)) => (unquoted, protected) = (Some(cell), length),
                    // Such as `"Red" Adair`, which keeps its quotes.
                    None => match self.closing(rest, "\"\"")? {
                        Some(end) if !rest[..end].contains('\n') => protected = end,
                        _ => return Ok(None),
                    },
                }
            } else if opens_tuple(rest) {
                protected = self.bracketed(rest)?.unwrap_or(0);
            }
            let length = protected
                + rest[protected..]
                    .find(ends)
                    .unwrap_or(rest.len() - protected);
            self.push(unquoted.unwrap_or(rest[..length].trim().into()))?;
            match rest[length..].strip_prefix(ends[0]) {
                Some(after) => rest = after,
                None => return Ok(Some(text.len() - rest.len() + length)),
            }
        }
    }

    /// The cell in quotes that opens `text`, and its length there, if the cell ends with its closing
    /// quote. A quote inside is doubled, or follows a backslash as R writes it.
    fn quoted(&mut self, text: &'t str, separator: u8) -> Reading<Option<(Cow<'t, str>, usize)>> {
        for escape in ["\"\"", "\\\""] {
            let Some(end) = self.closing(text, escape)? else {
                continue;
            };
            let (inner, after) = (&text[1..end], &text[end + 1..]);
            let (inner, next) = match separator {
                BLANKS => (inner, after.chars().next()),
                _ => (inner.trim(), after.chars().find(|&it| it != ' ')),
            };
            let ends_cell = |next: char| {
                next == char::from(separator)
                    || next == '\n'
                    || (next.is_whitespace()
                        && (separator == BLANKS
                            || after
                                .split('\n')
                                .next()
                                .is_some_and(|it| it.trim().is_empty())))
            };
            if !next.is_none_or(ends_cell) {
                continue;
            } else if !inner.contains('"') {
                return Ok(Some((inner.into(), end + 1)));
            }
            self.copied += inner.len();
            self.memory
                .grow(self.copied.saturating_sub(self.most_copied))?;
            self.most_copied = self.most_copied.max(self.copied);
            return Ok(Some((inner.replace(escape, "\"").into(), end + 1)));
        }
        Ok(None)
    }

    /// The place of the quote that closes the one at the start of `text`.
    fn closing(&self, text: &str, escape: &str) -> Reading<Option<usize>> {
        let mut from = 1;
        while let Some(distance) = text[from..].find('"') {
            self.source.spend(distance)?;
            let at = from + distance;
            from = match escape {
                "\"\"" if text[at..].starts_with(escape) => at + 2,
                "\\\"" if text[..=at].ends_with(escape) => at + 1,
                _ => return Ok(Some(at)),
            };
        }
        self.source.spend(text.len() - from).map(|()| None)
    }

    /// The length of the brackets that open `text`, with their content, if they close in its line.
    fn bracketed(&self, text: &str) -> Reading<Option<usize>> {
        let mut depth = 0_usize;
        for (at, byte) in text.bytes().enumerate() {
            self.source.spend(0)?;
            match byte {
                b'(' => depth += 1,
                b')' if depth == 1 => return Ok(Some(at + 1)),
                b')' => depth -= 1,
                b'\n' => break,
                _ => {}
            }
        }
        Ok(None)
    }
}

/// Whether the text starts as Python's `(0, 1)` or `('a', 'b')` does.
pub(super) fn opens_tuple(text: &str) -> bool {
    matches!(
        text.as_bytes(),
        [b'(', b'0'..=b'9' | b'\'' | b'(' | b'-', ..]
    )
}

pub(super) fn unclosed() -> DataError {
    "a quote here is never closed; is the file cut short?".into()
}
