//! Tables with one edge or tuple in each row. The layout is guessed from the first rows, and each
//! row must then fit it.

use std::borrow::Cow;
use std::ops::ControlFlow;

use super::matrix;
use crate::formats::table::SAMPLE;
use crate::formats::table::cells::BLANKS;
use crate::formats::table::columns::{self, Columns, SPLIT_NAMES};
use crate::formats::table::counts::{self, Counts, Range};
use crate::formats::table::layout::Layout;
use crate::formats::table::names::{Symmetry, is_missing, is_number, whole};
use crate::formats::table::output::Output;
use crate::formats::table::rows::{self, Row};
use crate::formats::table::source::Source;
use crate::formats::table::words::Words;
use crate::formats::{DataError, Reading, count};
use crate::wording::counted;

pub(in crate::formats::table) fn read(
    source: &Source,
    layout: &Layout,
    output: &mut Output,
) -> Reading {
    let is_guessed = source.stated.is_none() && source.ends.is_none() && !source.is_relation;
    if is_guessed {
        matrix::doubt(source, layout, output)?;
    }
    let sought = if source.is_relation { SAMPLE } else { 2 };
    let recurs = |names: &[&str]| recurs(source, layout, &names[..sought.min(names.len())]);
    let has_header = layout.has_header(source, recurs, output)?;
    let columns = match &source.ends {
        Some(ends) => columns::chosen(layout, ends, has_header)?,
        None if source.is_relation => layout.data_columns(has_header),
        None if is_ragged(layout, has_header) => layout.data_columns(has_header)[..2].to_vec(),
        None => Columns::new(layout, has_header).ends(source, output)?,
    };
    // Counting the rows is far quicker than reading too many.
    output.expect(
        source.estimate_rows()?.saturating_sub(SAMPLE),
        columns.len(),
    )?;
    let mut table = Tuples::new(source, layout, has_header, columns);
    let oddities = rows::each(source, layout.dialect, |row| {
        table.take(&row, output).map(ControlFlow::Continue)
    })?;
    oddities.note(output);
    table.note(output);
    let Tuples {
        rows,
        range,
        columns,
        ..
    } = table;
    counts::check_snap(source, rows, output)?;
    let first = Counts::of(&layout.sample[0]).filter(|_| !source.is_relation);
    match (&layout.counts, first, source.header) {
        (Some(counts), ..) => counts.confirm(source, rows, &range, output),
        (None, Some(counts), Some(true)) => counts.apply(rows, &range, output),
        (None, Some(counts), None) if !has_header => {
            let is_symmetric = || is_symmetric(source, layout, &columns);
            counts.doubt(rows - 1, &range, is_symmetric, output)
        }
        _ => Ok(()),
    }
}

/// Whether the sample of a plain list has a row that [`Tuples::take`] will report for its length.
/// That is then the better question to ask than which columns are the ends.
fn is_ragged(layout: &Layout, has_header: bool) -> bool {
    let width = layout.first().len();
    !has_header
        && layout.dialect.separator == BLANKS
        && layout.columns.len() > 1
        && layout.sample.iter().any(|row| {
            row.cells.len() < width || row.cells[width..].iter().any(|it| !it.is_empty())
        })
}

/// Whether the rows after the first list each edge both ways.
fn is_symmetric(source: &Source, layout: &Layout, ends: &[usize]) -> Reading<bool> {
    let mut symmetry = Symmetry::default();
    rows::each(source, layout.dialect, |row| {
        let end = |at: usize| row.cells.get(*ends.get(at)?);
        if let (true, Some(from), Some(to)) = (row.line > layout.first_line(), end(0), end(1)) {
            symmetry.add_names(from, to);
        }
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(symmetry.holds())
}

/// Whether a row after the first has one of the names, and is no copy of the first.
fn recurs(source: &Source, layout: &Layout, names: &[&str]) -> Reading<bool> {
    let mut found = false;
    rows::each(source, layout.dialect, |row| {
        source.spend(row.cells.len() * names.len())?;
        found = row.line > layout.first_line()
            && row.cells.iter().any(|cell| names.contains(&&**cell))
            && row.cells != layout.first();
        Ok(if found {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        })
    })?;
    Ok(found)
}

/// What each row must be like, and what the rows so far have had.
struct Tuples<'l, 't> {
    source: &'l Source<'t>,
    layout: &'l Layout<'t>,
    has_header: bool,
    columns: Vec<usize>,
    first_line: usize,
    /// The fewest cells of a row, and the most that are not empty, unless the options lift that.
    widths: Option<(usize, usize)>,
    /// Whether the ends are the first two words only because all that follows them is numbers.
    has_only_weights: bool,
    rows: u64,
    /// Of the names below the first row.
    range: Range,
    words: Words<'l, 't>,
    repeated_header: Option<usize>,
}

impl<'l, 't> Tuples<'l, 't> {
    fn new(
        source: &'l Source<'t>,
        layout: &'l Layout<'t>,
        has_header: bool,
        columns: Vec<usize>,
    ) -> Self {
        let is_loose = source.ends.is_some() || (source.stated.is_some() && !source.is_relation);
        let has_blanks = layout.dialect.separator == BLANKS;
        // Some programs leave out the empty cells at the end of a row.
        let least = if has_header && !has_blanks {
            layout.least_width()
        } else {
            layout.width()
        };
        Self {
            source,
            layout,
            has_header,
            words: Words::new(source, layout, has_header, columns.clone()),
            columns,
            first_line: layout.first_line(),
            widths: (!is_loose).then_some((least, layout.first().len())),
            has_only_weights: !is_loose
                && !source.is_relation
                && has_blanks
                && !has_header
                && !is_ragged(layout, has_header),
            rows: 0,
            range: Range::default(),
            repeated_header: None,
        }
    }

    #[inline]
    fn take(&mut self, row: &Row, output: &mut Output) -> Reading {
        let &Row { line, cells, .. } = row;
        if line < self.first_line + usize::from(self.has_header) {
            return Ok(());
        } else if self.has_header && self.is_header(cells) {
            self.repeated_header.get_or_insert(line);
            return Ok(());
        } else if let Some((least, most)) = self.widths
            && (cells.len() < least || cells.iter().skip(most).any(|cell| !cell.is_empty()))
        {
            return Err(self.misfit(row, output));
        } else if self.has_only_weights && !cells.iter().skip(2).all(|cell| is_weight(cell)) {
            return Err(Columns::new(self.layout, false).ask(line, output));
        }
        for at in 0..self.columns.len() {
            let column = self.columns[at];
            let cell = cells
                .get(column)
                .filter(|cell| !cell.is_empty())
                .ok_or_else(|| format!("column {} is empty, where a name should be", column + 1))?;
            let digits = count(cell);
            let number = digits.or_else(|| whole(cell));
            if number.is_none() {
                self.words.take(row, self.rows, cell, output)?;
            }
            if line > self.first_line || self.layout.counts.is_some() {
                self.range.add(number);
            }
            let vertex = match digits {
                Some(_) => output.verbatim(cell)?,
                None => output.vertex(cell)?,
            };
            output.push(vertex)?;
        }
        self.rows += 1;
        Ok(())
    }

    /// Files that were joined end to end have their header several times.
    #[inline]
    fn is_header(&self, cells: &[Cow<str>]) -> bool {
        let header = self.layout.first();
        let is_same = |titles: &[String]| cells.iter().map(|it| &**it).eq(titles);
        (is_same(header) || (header[0].is_empty() && is_same(&header[1..])))
            && !header.iter().any(|title| is_number(title))
    }

    fn misfit(&self, row: &Row, output: &mut Output) -> DataError {
        let (found, width) = (row.cells.len(), self.layout.width());
        let columns = Columns::new(self.layout, self.has_header);
        let is_last = self
            .layout
            .sample
            .last()
            .is_some_and(|last| last.line <= row.line);
        let cause = match () {
            () if !self.source.is_relation && columns.are_names_split() => {
                format!("; {SPLIT_NAMES}")
            }
            () if found < width && is_last => "; is the file cut short?".into(),
            () if self.layout.dialect.separator == BLANKS
                && self.layout.first().iter().any(|it| !is_number(it)) =>
            {
                " (a name with spaces needs double quotes)".into()
            }
            () => String::new(),
        };
        let message = format!(
            "this row has {}, but line {} has {width}{cause}",
            counted(found, "field"),
            self.first_line
        );
        output.ask(
            row.line,
            message,
            columns.remedies_for_misfit(self.source, row.line),
        )
    }

    fn note(&self, output: &mut Output) {
        let data_columns = self.layout.data_columns(self.has_header).len();
        if self.source.ends.is_none() && data_columns < self.layout.columns.len() {
            output.note(
                "the first column has no title, so it was taken to name the rows and ignored",
            );
        }
        if self.widths.is_some() && data_columns > self.columns.len() {
            output.note("the columns beside the two ends of each edge were ignored");
        }
        if let Some(line) = self.repeated_header {
            output.note(format!(
                "the header comes again, first on line {line}, and was passed over"
            ));
        }
        self.words.note(self.rows, output);
    }
}

#[inline]
fn is_weight(cell: &str) -> bool {
    cell.bytes().all(|it| it.is_ascii_digit() || it == b'.')
        || is_number(cell)
        || is_missing(cell)
        || cell == "inf"
}
