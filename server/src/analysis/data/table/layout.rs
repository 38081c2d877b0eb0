//! Finds out from its first rows where a table starts, whether it has a header, and what its columns
//! mean.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::rows::{self, BLANKS};
use super::{SAMPLE, is_number, separator};
use crate::analysis::data::{DataError, DataFile, Reading, count};
use crate::analysis::wording::quoted;

/// Titles of the two ends, in lower case and without anything but letters and digits.
const ENDS: [[&str; 2]; 19] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["source", "destination"],
    ["origin", "destination"],
    ["sourceid", "targetid"],
    ["sourcenode", "targetnode"],
    ["fromid", "toid"],
    ["fromnode", "tonode"],
    ["fromnodeid", "tonodeid"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["vertex1", "vertex2"],
    ["id1", "id2"],
    ["parent", "child"],
    ["sender", "receiver"],
    ["tail", "head"],
];

/// Titles of columns that hold no end.
const OTHERS: [&str; 14] = [
    "id",
    "index",
    "no",
    "row",
    "edge",
    "edgeid",
    "weight",
    "value",
    "cost",
    "label",
    "type",
    "date",
    "time",
    "timestamp",
];

/// The rows of a title.
const TITLE: usize = 10;

fn plain(title: &str) -> String {
    title
        .chars()
        .filter(|it| it.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// The places of the known titles of two ends.
pub(super) fn titled_ends(row: &[String]) -> Option<[usize; 2]> {
    let titles = row.iter().map(|it| plain(it)).collect_vec();
    let place = |title: &str| titles.iter().position(|it| it == title);
    ENDS.iter()
        .find_map(|[source, target]| Some([place(source)?, place(target)?]))
}

/// The cells up to the last that is not empty.
fn width(row: &[String]) -> usize {
    row.iter()
        .rposition(|cell| !cell.is_empty())
        .map_or(0, |last| last + 1)
}

pub(super) struct Layout {
    pub(super) separator: u8,
    /// The first rows below the title, each after its line. The first may be a header.
    pub(super) sample: Vec<(usize, Vec<String>)>,
    /// Whether the table has no more rows.
    pub(super) is_whole: bool,
    /// The columns that are not empty throughout.
    pub(super) columns: Vec<usize>,
    pub(super) notes: Vec<String>,
}

impl Layout {
    pub(super) fn of(file: &DataFile, may_be_ragged: bool) -> Reading<Self> {
        let (separator, mut sample, mut cells, mut is_whole) =
            (separator::of(file), Vec::new(), 0, true);
        rows::each(&file.text, separator, |row| {
            sample.push((
                row.line,
                row.cells.iter().map(ToString::to_string).collect_vec(),
            ));
            cells += row.cells.len();
            is_whole = sample.len() < SAMPLE && (cells < rows::WIDEST || sample.len() < 3);
            Ok(if is_whole {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        })?;
        let titles = if may_be_ragged {
            0
        } else {
            titles(&sample, separator)
        };
        let notes = sample[..titles]
            .last()
            .map(|(line, _)| format!("the text down to line {line} was taken for a title"))
            .into_iter()
            .collect();
        sample.drain(..titles);
        let widest = sample.first().map_or(0, |(_, first)| first.len());
        let columns = (0..widest)
            .filter(|&column| {
                sample
                    .iter()
                    .any(|(_, row)| row.get(column).is_some_and(|cell| !cell.is_empty()))
            })
            .collect();
        Ok(Self {
            separator,
            sample,
            is_whole,
            columns,
            notes,
        })
    }

    pub(super) fn first(&self) -> &[String] {
        self.sample.first().map_or(&[], |(_, row)| row)
    }

    pub(super) fn first_line(&self) -> usize {
        self.sample.first().map_or(0, |(line, _)| *line)
    }

    /// Up to the last column that is not empty.
    pub(super) fn width(&self) -> usize {
        self.columns.last().map_or(0, |last| last + 1)
    }

    /// The fewest cells of a row in the sample. The last does not count, since it may be cut short.
    pub(super) fn least_width(&self) -> usize {
        let rows = self.sample[..self.sample.len() - 1]
            .iter()
            .map(|(_, row)| row.len());
        rows.min().unwrap_or(0).min(self.width())
    }

    /// The cells of a column below the first row.
    pub(super) fn below(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample
            .iter()
            .skip(1)
            .filter_map(move |(_, row)| row.get(column))
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }

    /// The columns that `source` and `target` name.
    pub(super) fn chosen_ends(&self, ends: &[String; 2], has_header: bool) -> Reading<Vec<usize>> {
        let place = |end: &String| {
            let by_title = self
                .first()
                .iter()
                .position(|title| has_header && title.eq_ignore_ascii_case(end));
            let by_number = || {
                usize::try_from(count(end)?)
                    .ok()?
                    .checked_sub(1)
                    .filter(|&it| it < self.first().len())
            };
            by_number().or(by_title).ok_or_else(|| {
                DataError::from(format!("there is no column {}", quoted(end))).on(self.first_line())
            })
        };
        ends.iter().map(place).collect()
    }

    /// The columns of a tuple: all but a numbering without a title.
    pub(super) fn data_columns(&self, has_header: bool) -> Vec<usize> {
        let has_index = has_header
            && self
                .columns
                .first()
                .is_some_and(|&column| self.first()[column].is_empty());
        self.columns[usize::from(has_index)..].to_vec()
    }

    /// The columns of an edge's two ends.
    pub(super) fn ends(&self, has_header: bool, is_stated: bool) -> Reading<Vec<usize>> {
        let columns = self.data_columns(has_header);
        let fault = |message: String| Err(DataError::from(message).on(self.first_line()));
        let Some((ends, others)) = columns.split_at_checked(2) else {
            return fault(format!(
                "expected the two ends of an edge, found {}; `separator = \"…\"` names what is between them",
                quoted(&self.first().join(" "))
            ));
        };
        if let Some(titled) = titled_ends(self.first()).filter(|_| has_header) {
            return Ok(titled.into());
        }
        let data = &self.sample[usize::from(has_header)..];
        let cells = |column: usize| {
            data.iter()
                .filter_map(move |(_, row)| row.get(column))
                .filter(|cell| !cell.is_empty())
        };
        let is_mistitled = has_header
            && ends
                .iter()
                .any(|&end| OTHERS.contains(&&*plain(&self.first()[end])));
        let has_names = |&other: &usize| {
            let mut words = cells(other).filter(|cell| !is_number(cell));
            words.any(|word| {
                (self.separator == BLANKS && !has_header)
                    || ends.iter().any(|&end| cells(end).contains(word))
            })
        };
        let are_numbers = |column: usize| cells(column).all(|cell| is_number(cell));
        let is_indexed = are_numbers(ends[0])
            && !are_numbers(ends[1])
            && others.first().is_some_and(|&next| !are_numbers(next));
        if !is_stated
            && !others.is_empty()
            && (is_mistitled || is_indexed || others.iter().any(has_names))
        {
            return fault("which columns are the ends of an edge? Say, for instance, `source = 1, target = 2`, or `format = \"adjacency\"` for lists of neighbours".into());
        }
        Ok(ends.into())
    }
}

/// How many of the first rows are a title: all above known titles of columns, or else those that do
/// not fit the table and stand apart from it.
fn titles(sample: &[(usize, Vec<String>)], separator: u8) -> usize {
    let Some((_, last)) = sample
        .get(sample.len().saturating_sub(2).max(1))
        .or(sample.last())
    else {
        return 0;
    };
    let is_prose = |row: &[String]| {
        row.iter()
            .find(|cell| !cell.is_empty())
            .is_some_and(|cell| !is_number(cell))
    };
    let filled = |row: &[String]| row.iter().filter(|cell| !cell.is_empty()).count();
    let is_title = |pair: &[(usize, Vec<String>)]| {
        let ((line, row), (next, _)) = (&pair[0], &pair[1]);
        let is_lone = filled(row) == 1 && filled(last) > 1;
        let is_apart =
            *next > line + 1 || (separator == BLANKS && last.iter().all(|cell| is_number(cell)));
        is_prose(row)
            && titled_ends(row).is_none()
            && (is_lone
                || (width(row) != width(last)
                    && is_apart
                    && row.iter().all(|cell| !last.contains(cell))))
    };
    let misfits = sample
        .windows(2)
        .take(TITLE)
        .take_while(|pair| is_title(pair))
        .count();
    let header = sample
        .iter()
        .take(TITLE)
        .position(|(_, row)| titled_ends(row).is_some());
    let is_apart = |&above: &usize| {
        sample[misfits.min(above)..above]
            .iter()
            .all(|(_, row)| is_prose(row))
            && (above <= misfits
                || sample[above].0 > sample[above - 1].0 + 1
                || width(&sample[above - 1].1) != width(&sample[above].1))
    };
    header.filter(is_apart).unwrap_or(misfits)
}
