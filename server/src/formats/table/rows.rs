//! Passes over the rows of a table.

use std::borrow::Cow;
use std::ops::ControlFlow;

use itertools::Itertools;

use super::cells::{BLANKS, Cells, Tail, opens_tuple, unclosed};
use super::comments::Comments;
use super::output::Output;
use super::source::{Lines, MARKS, Source};
use crate::formats::Reading;

/// How the lines of a table are cut.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub(super) separator: u8,
    pub(super) comments: Comments,
}

/// A row has at least one cell that is not empty.
pub(super) struct Row<'r, 't> {
    pub(super) line: usize,
    /// Its first line, as the file has it.
    pub(super) text: &'t str,
    pub(super) cells: &'r [Cow<'t, str>],
}

/// The first line of each kind that was not read in the plainest way.
#[derive(Default)]
pub(super) struct Oddities {
    pub(super) attributes: Option<usize>,
    pub(super) tag: Option<usize>,
    stray_quote: Option<usize>,
    /// A quoted cell holds lines that would fit the table.
    quoted_rows: Option<usize>,
}

impl Oddities {
    pub(super) fn note(&self, output: &mut Output) {
        for (line, what) in [
            (self.attributes, "the attributes in braces were ignored"),
            (
                self.tag,
                "a word that starts with `#` was taken to open a comment",
            ),
            (
                self.stray_quote,
                "a quote that encloses no cell was read as an ordinary character",
            ),
            (
                self.quoted_rows,
                "lines that look like rows were read as part of a quoted cell",
            ),
        ] {
            if let Some(line) = line {
                output.note(format!("{what}, first on line {line}"));
            }
        }
    }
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
pub(super) fn each<'t>(
    source: &Source<'t>,
    dialect: Dialect,
    mut visit: impl FnMut(Row<'_, 't>) -> Reading<ControlFlow<()>>,
) -> Reading<Oddities> {
    let mut pass = Pass {
        dialect,
        lines: source.lines(),
        cells: Cells::new(source)?,
        width: 0,
        oddities: Oddities::default(),
    };
    loop {
        let onwards = pass.lines.rest;
        let Some((line, text)) = pass.lines.next().transpose()? else {
            break;
        };
        if !pass
            .cut(line, text, onwards)
            .map_err(|error| error.on(line))?
        {
            continue;
        }
        let cells = &pass.cells.all;
        pass.width = cells.len();
        if visit(Row { line, text, cells })
            .map_err(|error| error.on(line))?
            .is_break()
        {
            break;
        }
    }
    Ok(pass.oddities)
}

struct Pass<'s, 't> {
    dialect: Dialect,
    lines: Lines<'s, 't>,
    cells: Cells<'s, 't>,
    /// Of the row before, or 0.
    width: usize,
    oddities: Oddities,
}

impl<'t> Pass<'_, 't> {
    /// Cuts the row that starts with `text`, and tells whether there is one. `onwards` is the file
    /// from there on.
    #[inline]
    fn cut(&mut self, line: usize, text: &'t str, onwards: &'t str) -> Reading<bool> {
        let (
            Dialect {
                separator,
                comments,
            },
            start,
        ) = (self.dialect, text.trim_start());
        if start.is_empty()
            || (start.starts_with(MARKS)
                && !comments.is_row(line, start, separator, &mut self.cells)?)
            || (text.starts_with(['s', '"']) && declared(text.trim_end_matches(' ')).is_some())
        {
            return Ok(false);
        } else if separator == BLANKS {
            match self.cells.at_blanks(start, comments.keeps_tags())? {
                Tail::Attributes => _ = self.oddities.attributes.get_or_insert(line),
                Tail::Tag => _ = self.oddities.tag.get_or_insert(line),
                Tail::Nothing | Tail::Comment => {}
            }
        } else if text.contains('"') || opens_tuple(start) {
            self.cut_quoted(line, text, onwards)?;
        } else {
            self.cells.at_every(text, separator)?;
        }
        Ok(self.cells.all.iter().any(|cell| !cell.is_empty()))
    }

    /// Some programs quote the cells of a TSV file as in CSV, and others write a quote like any
    /// character. So between tabs, a quote is ordinary where it would join cells or lines that fit
    /// the table as they stand.
    fn cut_quoted(&mut self, line: usize, text: &'t str, onwards: &'t str) -> Reading {
        let (separator, width) = (self.dialect.separator, self.width);
        let pieces = |text: &str| 1 + text.bytes().filter(|&it| it == separator).count();
        let has_tabs = separator == b'\t';
        if self.cells.outside_quotes(text, separator)?.is_some() {
            if !(has_tabs && self.cells.all.len() < width && pieces(text) == width) {
                return Ok(());
            }
        } else {
            let mut below = self
                .lines
                .clone()
                .filter_ok(|(_, it)| !it.trim().is_empty());
            let is_row = |it: &str| pieces(it) >= pieces(text).max(width).max(2);
            let is_stray = has_tabs
                && is_row(text)
                && below
                    .next()
                    .transpose()?
                    .is_some_and(|(_, next)| is_row(next));
            if !is_stray && let Some(length) = self.cells.outside_quotes(onwards, separator)? {
                while onwards.len() - self.lines.rest.len() < length
                    && let Some((_, inner)) = self.lines.next().transpose()?
                {
                    if pieces(inner) == self.cells.all.len().max(2) {
                        self.oddities.quoted_rows.get_or_insert(line);
                    }
                }
                return Ok(());
            } else if !has_tabs {
                return Err(unclosed());
            }
        }
        self.oddities.stray_quote.get_or_insert(line);
        self.cells.at_every(text, separator)
    }
}
