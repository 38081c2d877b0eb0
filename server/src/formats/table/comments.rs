//! Tells comments from rows whose first name starts with `#` or `%`.
//!
//! ```text
//! # Who uses which tag
//! ann #rust
//! #rust #logic
//! ```
//!
//! Lines 1 and 3 are *marked*. Line 1 has too many words for a row, so it is a comment. Line 3 would
//! fit the table, so the rest of the file is searched for evidence: `#rust` is a name on line 2, and
//! so line 3 is a row.

use std::ops::ControlFlow;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::SAMPLE;
use super::cells::{BLANKS, Cells};
use super::header::titled_ends;
use super::names::is_number;
use super::output::Output;
use super::remedy::Setting;
use super::rows::{self, Dialect};
use super::source::{MARKS, Source, glimpse};
use crate::formats::{DataError, Reading};
use crate::wording::{counted, quoted, shortened};

/// The most marked lines that are judged one by one. The others follow them.
const JUDGED: usize = 1000;

/// Which of the marked lines that would fit the table are rows.
#[derive(Clone, Copy)]
pub(super) struct Comments {
    /// From this line on, those like `#rust ann`.
    names_from: usize,
    /// From this line on, those like `% of`, with a space after the mark.
    spaced_from: usize,
    /// The cells of a row, if that is fixed.
    width: Option<usize>,
}

impl Comments {
    const ALL: Self = Self {
        names_from: usize::MAX,
        spaced_from: usize::MAX,
        width: None,
    };

    /// Whether a `#word` late in a row is a name.
    pub(super) fn keeps_tags(self) -> bool {
        self.width.is_none() && self.names_from < usize::MAX
    }

    pub(super) fn is_row<'t>(
        self,
        line: usize,
        text: &'t str,
        separator: u8,
        cells: &mut Cells<'_, 't>,
    ) -> Reading<bool> {
        let from = if is_spaced(text, separator) {
            self.spaced_from
        } else {
            self.names_from
        };
        Ok(line >= from && fits(text, separator, self.width, cells)?)
    }
}

/// Whether the marks that open the line are followed by white space that separates no cells.
fn is_spaced(text: &str, separator: u8) -> bool {
    let next = text.trim_start_matches(MARKS).chars().next();
    next.is_none_or(|it| it.is_whitespace() && (separator == BLANKS || it != char::from(separator)))
}

/// Cuts a marked line, and tells whether it has the cells of a row.
fn fits<'t>(
    text: &'t str,
    separator: u8,
    width: Option<usize>,
    cells: &mut Cells<'_, 't>,
) -> Reading<bool> {
    let cut = match separator {
        BLANKS => cells.at_blanks(text, width.is_none()).map(drop),
        _ => cells
            .outside_quotes(text, separator)
            .and_then(|length| match length {
                Some(_) => Ok(()),
                None => cells.at_every(text, separator),
            }),
    };
    if let Err(DataError::Content(..)) = cut {
        return Ok(false);
    }
    cut?;
    let filled = cells.all.iter().filter(|cell| !cell.is_empty()).count();
    Ok(match width {
        None => true,
        Some(width) if separator == BLANKS || width == 1 => cells.all.len() == width,
        // A row of the wrong width is then reported, not dropped.
        Some(_) if text[1..].starts_with(char::is_alphanumeric) => filled > 1,
        Some(width) => filled > 1 && cells.all.len() == width,
    })
}

/// A marked line that would fit the table.
struct Marked<'t> {
    line: usize,
    text: &'t str,
    /// The beginnings of its first two cells.
    first: String,
    second: String,
    is_spaced: bool,
    has_titles: bool,
}

#[derive(PartialEq, Eq)]
enum Verdict {
    Comment,
    Row,
    Unsure,
}

/// What the unmarked rows say.
struct Evidence {
    separator: u8,
    first_line: usize,
    width: Option<usize>,
    /// Whether the first rows start with two numbers.
    is_numeric: bool,
    /// Whether some name starts with a mark.
    has_marked_name: bool,
    /// Whether they have each of the names in the marked lines.
    names: FxHashMap<String, bool>,
}

impl Evidence {
    fn of_sample(source: &Source, separator: u8, is_ragged: bool) -> Reading<Self> {
        let (mut rows, dialect) = (
            Vec::new(),
            Dialect {
                separator,
                comments: Comments::ALL,
            },
        );
        rows::each(source, dialect, |row| {
            let is_numeric = row.cells.iter().take(2).all(|cell| is_number(cell));
            rows.push((row.line, row.cells.len(), is_numeric));
            Ok(if rows.len() < SAMPLE {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        })?;
        let widths = rows.iter().map(|&(_, width, _)| width).counts();
        let commonest = widths
            .into_iter()
            .max_by_key(|&(width, times)| (times, width));
        // The first of several rows may be a header.
        let data = &rows[usize::from(rows.len() > 1)..];
        Ok(Self {
            separator,
            first_line: rows.first().map_or(usize::MAX, |&(line, ..)| line),
            width: (!is_ragged).then(|| commonest.map_or(2, |(width, _)| width)),
            is_numeric: !data.is_empty() && data.iter().all(|&(.., is_numeric)| is_numeric),
            has_marked_name: false,
            names: FxHashMap::default(),
        })
    }

    fn search(&mut self, source: &Source, marked: &[Marked]) -> Reading {
        let sought = marked
            .iter()
            .flat_map(|it| [&it.first[..], &it.first[1..], &it.second]);
        self.names = sought.map(|name| (name.to_owned(), false)).collect();
        // No marked line is a row, but tags within a ragged row are kept.
        let comments = Comments {
            names_from: usize::MAX - 1,
            width: self.width,
            ..Comments::ALL
        };
        let columns = if self.width.is_some() { 2 } else { usize::MAX };
        rows::each(
            source,
            Dialect {
                separator: self.separator,
                comments,
            },
            |row| {
                for cell in row.cells.iter().take(columns) {
                    self.has_marked_name |= cell.starts_with(MARKS);
                    if let Some(is_seen) = self.names.get_mut(&**cell) {
                        *is_seen = true;
                    }
                }
                Ok(ControlFlow::Continue(()))
            },
        )
        .map(drop)
    }

    fn has(&self, name: &str) -> bool {
        self.names.get(name) == Some(&true)
    }

    /// `is_one_of_few` if at most two such lines stand on its side of the first row.
    fn judge(&self, marked: &Marked, is_one_of_few: bool) -> Verdict {
        let Marked { first, second, .. } = marked;
        let (is_above, bare) = (marked.line < self.first_line, &first[1..]);
        let is_ruler = marked
            .text
            .chars()
            .all(|it| it.is_ascii() && !it.is_ascii_alphanumeric());
        let is_separated = self.separator != BLANKS && self.width != Some(1);
        match () {
            () if self.has(first) && (!marked.is_spaced || self.separator == BLANKS) => {
                Verdict::Row
            }
            () if marked.is_spaced || (is_above && is_ruler) => Verdict::Comment,
            () if is_separated && self.is_numeric && is_number(bare) => Verdict::Unsure,
            () if is_separated => {
                let is_remark =
                    is_above && self.is_numeric && bare.is_empty() && self.width == Some(2);
                if is_remark {
                    Verdict::Comment
                } else {
                    Verdict::Row
                }
            }
            () if is_above && marked.has_titles => Verdict::Comment,
            () if self.is_numeric && (is_number(bare) || !is_number(second)) => Verdict::Comment,
            () if second.len() > 1 && second.starts_with(MARKS) => Verdict::Row,
            () if self.has_marked_name && self.has(second) => Verdict::Row,
            () if self.has_marked_name || self.first_line == usize::MAX => Verdict::Unsure,
            // An edge that was commented out.
            () if self.has(bare) => Verdict::Comment,
            () if self.has(second) => Verdict::Unsure,
            () if is_one_of_few && (is_above || !second.is_empty()) => Verdict::Comment,
            () if self.width.is_none() && !second.is_empty() => Verdict::Comment,
            () => Verdict::Unsure,
        }
    }
}

/// The dialect of a table with this separator. It `is_ragged` if its rows may differ in length.
pub(super) fn dialect(
    source: &Source,
    separator: u8,
    is_ragged: bool,
    output: &mut Output,
) -> Reading<Dialect> {
    let mut comments = Comments::ALL;
    if source.comments == Some(true) || !has_marks_below_preamble(source, separator)? {
        return Ok(Dialect {
            separator,
            comments,
        });
    }
    let mut evidence = Evidence::of_sample(source, separator, is_ragged)?;
    let (marked, unjudged) = marked_lines(source, &evidence)?;
    if !marked.is_empty() {
        evidence.search(source, &marked)?;
    }
    let is_above = |it: &Marked| it.line < evidence.first_line;
    let tight = marked.iter().filter(|it| !it.is_spaced).counts_by(is_above);
    let is_one_of_few = |it: &Marked| tight.get(&is_above(it)).is_none_or(|&lines| lines < 3);
    // Such a line is a comment, unless its mark is a name elsewhere.
    let is_preamble = |it: &Marked| is_above(it) && (it.is_spaced || it.has_titles);
    let verdicts = marked.iter().map(|it| match source.comments {
        Some(false) if !is_preamble(it) => (it, Verdict::Row),
        _ => (it, evidence.judge(it, is_one_of_few(it))),
    });
    comments.width = evidence.width;
    if source.comments == Some(false) {
        comments.names_from = evidence.first_line.min(usize::MAX - 1);
    }
    let mut dropped = Vec::new();
    for (it, verdict) in verdicts {
        let from = if it.is_spaced {
            &mut comments.spaced_from
        } else {
            &mut comments.names_from
        };
        match (verdict, it.line >= *from) {
            (Verdict::Row, _) => *from = it.line.min(*from),
            (Verdict::Unsure, true) => {}
            (Verdict::Comment, false) => dropped.extend((!is_preamble(it)).then_some(it)),
            (Verdict::Unsure, false) | (Verdict::Comment, true) => {
                return Err(ask(it.line, it.text, output));
            }
        }
    }
    if let Some(first) = dropped.first() {
        output.note(format!(
            "{}{} that would fit the table, first {} on line {}, counted as comments; `comments = false` reads them as rows",
            if unjudged { "at least " } else { "" },
            counted(dropped.len(), "line"),
            quoted(first.text),
            first.line
        ));
    }
    Ok(Dialect {
        separator,
        comments,
    })
}

/// Whether a mark occurs anywhere but in spaced comments at the top.
fn has_marks_below_preamble(source: &Source, separator: u8) -> Reading<bool> {
    for line in source.filled_lines() {
        let (line, text) = line?;
        if !text.starts_with(MARKS) || !is_spaced(text, separator) {
            let body = source.below(line - 1)?;
            return Ok(body.contains(b'#')? || body.contains(b'%')?);
        }
    }
    Ok(false)
}

/// The first marked lines that would fit, and whether there are more.
fn marked_lines<'t>(source: &Source<'t>, evidence: &Evidence) -> Reading<(Vec<Marked<'t>>, bool)> {
    let (mut marked, mut cells, mut spaced) = (Vec::new(), Cells::new(source)?, 0);
    for line in source.lines() {
        let (line, text) = line?;
        let text = text.trim_start();
        if !text.starts_with(MARKS) || !fits(text, evidence.separator, evidence.width, &mut cells)?
        {
            continue;
        }
        // Spaced lines must not crowd out the others.
        let is_spaced = is_spaced(text, evidence.separator);
        spaced += usize::from(is_spaced);
        if is_spaced && spaced > JUDGED / 2 {
            continue;
        } else if marked.len() == JUDGED {
            return Ok((marked, true));
        }
        let cell = |at: usize| {
            cells
                .all
                .get(at)
                .map_or(String::new(), |it| shortened(it, 200))
        };
        let (first, second) = (cell(0), cell(1));
        if first.starts_with(MARKS) {
            let has_titles = titled_ends(&cells.all).is_some();
            marked.push(Marked {
                line,
                text: glimpse(text),
                first,
                second,
                is_spaced,
                has_titles,
            });
        }
    }
    Ok((marked, spaced > JUDGED / 2))
}

fn ask(line: usize, text: &str, output: &mut Output) -> DataError {
    let remedies = [
        Setting::Comments(false).when("if it starts with a name"),
        Setting::Comments(true).when("if it is a comment"),
    ];
    output.ask(line, format!("is {} a comment?", quoted(text)), remedies)
}

/// Whether a line is a comment, in a format whose entries have a sign of their own, such as an
/// arrow. `is_entry` tells whether a line would be one.
pub(super) fn is_comment(
    source: &Source,
    (line, text): (usize, &str),
    is_entry: impl FnOnce(&str) -> bool,
    output: &mut Output,
) -> Reading<bool> {
    if !text.starts_with(MARKS) {
        return Ok(false);
    } else if is_spaced(text, BLANKS) || !is_entry(glimpse(text)) {
        return Ok(true);
    }
    source.comments.ok_or_else(|| ask(line, text, output))
}
