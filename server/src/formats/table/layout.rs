//! Finds out from its first rows where a table starts and which columns it has.

use std::ops::ControlFlow;

use itertools::Itertools;
use ordo_engine::Reservation;

use super::cells::{BLANKS, WIDEST};
use super::counts::Counts;
use super::header::titled_ends;
use super::names::{are_default_titles, is_number, is_numbering, whole};
use super::output::Output;
use super::rows::{self, Dialect};
use super::shapes::matrix;
use super::source::Source;
use super::{SAMPLE, Shape, comments, separator};
use crate::formats::Reading;

/// The columns that a guess may depend on.
pub(super) const COLUMNS: usize = 200;

/// The most rows of a title.
const TITLE: usize = 10;

/// One of the first rows.
pub(super) struct SampleRow<'t> {
    pub(super) line: usize,
    /// Its first line, as the file has it.
    pub(super) text: &'t str,
    /// At least one.
    pub(super) cells: Vec<String>,
}

impl SampleRow<'_> {
    /// Empty if the row ends before it.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The cells up to the last that is not empty.
    fn width(&self) -> usize {
        self.cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }

    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells
            .iter()
            .take(COLUMNS)
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }

    fn is_prose(&self) -> bool {
        self.filled().next().is_some_and(|cell| !is_number(cell))
    }
}

pub(super) struct Layout<'t> {
    pub(super) dialect: Dialect,
    /// The first rows below the title and the counts. The first may be a header.
    pub(super) sample: Vec<SampleRow<'t>>,
    /// Whether the table has no more rows.
    pub(super) is_whole: bool,
    /// The columns that are not empty throughout.
    pub(super) columns: Vec<usize>,
    /// Numbers above the table that do not have its columns.
    pub(super) counts: Option<Counts>,
    /// The last row of the title.
    pub(super) title: Option<SampleRow<'t>>,
    /// Whether NetworkX's `{…}` follows the cells of a row.
    pub(super) has_attributes: bool,
    _memory: Reservation<'t>,
}

impl<'t> Layout<'t> {
    pub(super) fn of(source: &Source<'t>, output: &mut Output) -> Reading<Self> {
        let dialect = comments::dialect(source, separator::of(source)?, false, output)?;
        let (mut sample, mut cells, mut is_whole) = (Vec::new(), 0, true);
        let memory = source.budget.reserve(0)?;
        let oddities = rows::each(source, dialect, |row| {
            // Each cell is copied, and the guesses make a few lists and sets of the cells.
            memory.grow(
                row.cells
                    .iter()
                    .map(|cell| cell.len() + 4 * size_of::<String>())
                    .sum(),
            )?;
            let copies = row.cells.iter().map(ToString::to_string).collect();
            sample.push(SampleRow {
                line: row.line,
                text: row.text,
                cells: copies,
            });
            cells += row.cells.len();
            is_whole = sample.len() < SAMPLE && (cells < WIDEST / 10 || sample.len() < 3);
            Ok(if is_whole {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        })?;
        let mut titles = titles(&sample, dialect.separator);
        let header = (titles.saturating_sub(1)..=titles).find(|&at| {
            source.header != Some(false) && lacks_corner(&sample[at..], dialect.separator)
        });
        if let Some(header) = header {
            sample[header].cells.insert(0, String::new());
            titles = header;
        }
        let title = sample.drain(..titles).next_back();
        if let Some(SampleRow { line, .. }) = title {
            output.note(format!(
                "the text down to line {line} was taken for a title"
            ));
        }
        let may_have_counts = !source.is_relation
            && source
                .header
                .unwrap_or(source.stated != Some(Shape::Edges) && source.ends.is_none());
        let counts = may_have_counts
            .then(|| Counts::take_apart(&mut sample))
            .flatten();
        let mut is_filled = vec![false; sample.first().map_or(0, |first| first.cells.len())];
        for row in &sample {
            is_filled
                .iter_mut()
                .zip(&row.cells)
                .for_each(|(it, cell)| *it |= !cell.is_empty());
        }
        source.budget.check()?;
        Ok(Self {
            dialect,
            sample,
            is_whole,
            columns: is_filled.into_iter().positions(|it| it).collect(),
            counts,
            title,
            has_attributes: oddities.attributes.is_some(),
            _memory: memory,
        })
    }

    pub(super) fn first(&self) -> &[String] {
        self.sample.first().map_or(&[], |row| &row.cells)
    }

    pub(super) fn first_line(&self) -> usize {
        self.sample.first().map_or(0, |row| row.line)
    }

    /// Up to the last column that is not empty.
    pub(super) fn width(&self) -> usize {
        self.columns.last().map_or(0, |last| last + 1)
    }

    /// The fewest cells of a row in the sample. The last does not count, since it may be cut short.
    pub(super) fn least_width(&self) -> usize {
        let rows = self
            .sample
            .iter()
            .dropping_back(1)
            .map(|row| row.cells.len());
        rows.min().unwrap_or(0).min(self.width())
    }

    /// The cells of a column below the first row that are not empty.
    pub(super) fn below(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        column_of(self.sample.get(1..).unwrap_or_default(), column)
    }

    /// The columns of a tuple: all but the names of the rows, which have no title.
    pub(super) fn data_columns(&self, has_header: bool) -> Vec<usize> {
        let has_index = has_header
            && self
                .columns
                .first()
                .is_some_and(|&column| self.first()[column].is_empty());
        self.columns[usize::from(has_index)..].to_vec()
    }
}

/// The cells of a column that are not empty.
pub(super) fn column_of<'r>(
    rows: &'r [SampleRow],
    column: usize,
) -> impl Iterator<Item = &'r str> + Clone {
    rows.iter()
        .map(move |row| row.cell(column))
        .filter(|cell| !cell.is_empty())
}

/// Whether the rows, perhaps but for the last, start with `1 2`, `2 3` and so on.
pub(super) fn is_path(rows: &[SampleRow]) -> bool {
    rows.iter()
        .take(rows.len().saturating_sub(1).max(2))
        .all(|row| whole(row.cell(0)).is_some_and(|from| from.checked_add(1) == whole(row.cell(1))))
}

/// Whether the first row is a header without a cell above the names of the rows, as in R's
///
/// ```text
/// "from" "to"
/// "1" "a" "b"
/// ```
fn lacks_corner(rows: &[SampleRow], separator: u8) -> bool {
    let Some((header, data @ [next, ..])) = rows.split_first() else {
        return false;
    };
    let width = header.cells.len();
    // The last row may be cut short.
    let mut whole_rows = data.iter().take((data.len() - 1).max(1));
    if header.cell(0).is_empty()
        || header.width() != width
        || whole_rows.any(|row| row.cells.len() != width + 1)
        || !column_of(data, 0).all_unique()
    {
        return false;
    }
    let is_quoted = rows.iter().all(|row| row.text.starts_with('"'));
    if width == 1 {
        return is_quoted && is_numbering(column_of(data, 0));
    }
    let are_numbers = |column| column_of(data, column).all(is_number);
    let (is_titled, is_close) = (
        titled_ends(&header.cells).is_some(),
        next.line == header.line + 1,
    );
    let are_words = !header.filled().any(is_number);
    let is_header = is_titled
        || (are_words && are_default_titles(header.filled()))
        || (are_words && is_close && separator != BLANKS);
    let is_indented = separator == BLANKS && header.text.starts_with(' ');
    let is_numbered = is_numbering(column_of(data, 0));
    let has_values = data
        .iter()
        .all(|row| row.cells[1..].iter().all(|it| matrix::is_value(it)));
    is_quoted
        || (is_numbered
            && is_indented
            && (are_words || are_default_titles(header.filled()))
            && !next
                .text
                .starts_with(&header.text[..header.text.len() - header.text.trim_start().len()]))
        || (is_numbered && is_header && !is_path(data))
        || (are_words
            && (is_titled || is_close)
            && are_numbers(0)
            && !are_numbers(1)
            && !are_numbers(2))
        || (has_values && !is_titled && is_close && are_words && !column_of(data, 0).any(is_number))
        || (has_values
            && data.len() > 1
            && data.len() <= width
            && data
                .iter()
                .zip(&header.cells)
                .all(|(row, title)| matrix::is_same_name(row.cell(0), title))
            && (are_words || data.len() > 2))
}

/// How many of the first rows are a title: all above known titles of columns, or else those that do
/// not fit the table and stand apart from it.
fn titles(sample: &[SampleRow], separator: u8) -> usize {
    let Some(last) = sample
        .get(sample.len().saturating_sub(2).max(1))
        .or(sample.last())
    else {
        return 0;
    };
    let is_title = |at: usize| {
        let (row, next) = (&sample[at], &sample[at + 1]);
        let is_lone = row.filled().count() == 1 && last.filled().count() > 1;
        let is_apart =
            next.line > row.line + 1 || (separator == BLANKS && last.filled().all(is_number));
        let is_vertex = row.filled().next().is_some_and(|name| {
            let mut rows = sample[at + 1..]
                .iter()
                .filter(|it| it.width() == last.width());
            rows.any(|it| titled_ends(&it.cells).is_none() && it.filled().take(2).contains(&name))
        });
        row.is_prose()
            && titled_ends(&row.cells).is_none()
            && !is_vertex
            && (is_lone || (row.width() != last.width() && is_apart))
    };
    let misfits = (0..TITLE.min(sample.len() - 1))
        .take_while(|&at| is_title(at))
        .count();
    let header = sample
        .iter()
        .take(TITLE)
        .position(|row| titled_ends(&row.cells).is_some());
    let is_apart = |&above: &usize| {
        sample[misfits.min(above)..above]
            .iter()
            .all(SampleRow::is_prose)
            && (above <= misfits
                || sample[above].line > sample[above - 1].line + 1
                || sample[above - 1].width() != sample[above].width())
    };
    header.filter(is_apart).unwrap_or(misfits)
}
