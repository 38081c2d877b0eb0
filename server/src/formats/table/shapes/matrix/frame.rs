//! Tells whether a table is a matrix, and whether its first row and column hold names or values.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{TWO_MODE, is_same_name, is_value, value};
use crate::formats::Reading;
use crate::formats::table::Shape;
use crate::formats::table::header::{is_other_title, is_weight_title, titled_ends};
use crate::formats::table::layout::{COLUMNS, Layout};
use crate::formats::table::names::{is_number, is_numbering, stem, whole};
use crate::formats::table::output::Output;
use crate::formats::table::remedy::Setting;
use crate::formats::table::source::Source;

/// What stands around the values.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) has_header: bool,
    pub(super) has_row_names: bool,
}

/// Whether the first row names the columns as the first column names the rows.
pub(in crate::formats::table) fn is_labelled(layout: &Layout) -> bool {
    let ([corner, titles @ ..], [_, data @ ..]) = (layout.first(), &layout.sample[..]) else {
        return false;
    };
    if is_number(corner)
        || titles.len() < 2
        || data
            .first()
            .is_none_or(|row| row.cells.len() != titles.len() + 1)
    {
        return false;
    }
    let known: FxHashSet<&str> = titles.iter().map(String::as_str).collect();
    let are_titles = data
        .iter()
        .all(|row| !row.cell(0).is_empty() && known.contains(row.cell(0)));
    let Some(values) = Values::of(layout, Frame::BOTH) else {
        // A few cells that are no values are faults in the matrix.
        let cells = data
            .iter()
            .flat_map(|row| row.cells.iter().take(COLUMNS).skip(1));
        let are_most_values =
            2 * cells.clone().filter(|cell| is_value(cell)).count() > cells.count();
        return are_titles
            && are_most_values
            && data.len() > 1
            && !is_numbering(titles.iter().map(String::as_str));
    };
    // A short edge list from R has the rows `1`, `2` and the columns `V1`, `V2` too.
    let are_rewritten = values.is_square
        && (titles.len() > 3 || values.are_bits() || !is_number(data[0].cell(0)))
        && data
            .iter()
            .zip(titles)
            .all(|(row, title)| is_same_name(row.cell(0), title));
    are_titles || are_rewritten
}

/// The first row without its first cell, or the same of the first column.
struct Margin<'l>(Vec<&'l str>);

impl<'l> Margin<'l> {
    fn top_and_left(layout: &'l Layout) -> (Self, Self) {
        let top = layout
            .first()
            .iter()
            .take(layout.width().min(COLUMNS))
            .skip(1)
            .map(String::as_str);
        let left = layout.sample[1..].iter().map(|row| row.cell(0));
        (Self(top.collect()), Self(left.collect()))
    }

    fn has_words(&self) -> bool {
        !self.0.iter().all(|cell| is_value(cell))
    }

    fn may_be_labels(&self) -> bool {
        self.0.len() > 1 && self.0.iter().all_unique() && !self.0.contains(&"")
    }

    /// Whether these are whole numbers that stand out from the values, as names do.
    fn has_ids(&self, corner: &str, are_bits: bool) -> bool {
        let cells = || self.0.iter().copied();
        let counts_on = is_numbering([corner].into_iter().chain(cells()))
            || (!is_number(corner) && is_numbering(cells()));
        let stands_out = are_bits
            && cells().all(|it| whole(it).is_some())
            && cells().any(|it| whole(it) > Some(1));
        self.may_be_labels() && (counts_on || stands_out)
    }
}

impl Frame {
    const BOTH: Self = Self {
        has_header: true,
        has_row_names: true,
    };

    /// The labels that are certain: words, or what the option `header` or an empty corner announces.
    fn by_words(source: &Source, layout: &Layout) -> Self {
        let ((top, left), corner) = (Margin::top_and_left(layout), layout.sample[0].cell(0));
        let is_framed = is_labelled(layout)
            || (corner.is_empty() && top.may_be_labels() && left.may_be_labels());
        let is_titled = top.has_words() || (!is_value(corner) && !left.has_words());
        let stated = source.header.filter(|_| layout.counts.is_none());
        let has_header = is_labelled(layout) || stated.unwrap_or(is_framed || is_titled);
        let has_row_names =
            left.has_words() || (has_header && (is_framed || is_other_title(corner)));
        Self {
            has_header,
            has_row_names,
        }
    }

    /// Also takes numbers for labels where they look like it.
    pub(super) fn by_labels(source: &Source, layout: &Layout) -> Self {
        let ((top, left), corner) = (Margin::top_and_left(layout), layout.sample[0].cell(0));
        let are_bits = Values::of(layout, Self::BOTH).is_some_and(|it| it.are_bits());
        let certain = Self::by_words(source, layout);
        Self {
            has_header: certain.has_header
                || (source.header.is_none() && top.has_ids(corner, are_bits)),
            has_row_names: certain.has_row_names || left.has_ids(corner, are_bits),
        }
    }

    /// Also takes numbers for labels where the table, with its `height` rows, is square only then.
    pub(super) fn of_square(source: &Source, layout: &Layout, height: usize) -> Self {
        let ((top, left), mut frame) =
            (Margin::top_and_left(layout), Self::by_words(source, layout));
        let rows = height - usize::from(frame.has_header);
        let columns = layout.width() - usize::from(frame.has_row_names);
        if rows == columns + 1 && source.header.is_none() {
            frame.has_header |= top.may_be_labels() && top.0.iter().all(|it| whole(it).is_some());
        } else if columns == rows + 1 && left.may_be_labels() {
            frame.has_row_names |= Self::by_labels(source, layout).has_row_names;
        }
        frame
    }
}

/// The part of the sample within a frame.
struct Values {
    frame: Frame,
    /// At least one, each with its first columns.
    rows: Vec<Vec<f64>>,
    width: usize,
    is_square: bool,
}

impl Values {
    /// `None` if it is empty, or has a cell that is no value.
    fn of(layout: &Layout, frame: Frame) -> Option<Self> {
        let left = usize::from(frame.has_row_names);
        let width = layout.width().checked_sub(left).filter(|&it| it > 0)?;
        let rows: Vec<Vec<f64>> = layout.sample[usize::from(frame.has_header)..]
            .iter()
            .map(|row| {
                (left..left + width.min(COLUMNS))
                    .map(|it| value(row.cell(it)))
                    .collect()
            })
            .collect::<Option<_>>()?;
        let is_square = rows.len() == width || (rows.len() < width && !layout.is_whole);
        (!rows.is_empty()).then_some(Self {
            frame,
            rows,
            width,
            is_square,
        })
    }

    fn all(&self) -> impl Iterator<Item = f64> {
        self.rows.iter().flatten().copied()
    }

    fn are_bits(&self) -> bool {
        self.all().all(|it| is_nothing(it) || it == 1.0)
    }

    /// Whether zeros are common in the columns that would be the ends and in the rest, and some row
    /// would be a loop. It needs three columns.
    fn are_counts(&self) -> bool {
        let is_sparse = |columns: Range<usize>| {
            let cells = self.rows.iter().flat_map(|row| &row[columns.clone()]);
            4 * cells.clone().filter(|&&it| is_nothing(it)).count() >= cells.count()
        };
        self.rows.len() > 2
            && self.rows.iter().any(|row| row[0] == row[1])
            && [0..1, 1..2, 2..self.rows[0].len()]
                .into_iter()
                .all(is_sparse)
    }

    /// Whether it is square, and has no loops or no directions.
    fn is_like_a_graph(&self) -> bool {
        let mut pairs = (0..self.rows.len()).tuple_combinations();
        self.is_square
            && (self
                .rows
                .iter()
                .enumerate()
                .all(|(at, row)| is_nothing(row[at]))
                || pairs.all(|(a, b)| self.rows[a][b] == self.rows[b][a]))
    }

    /// Whether the columns that would be the ends of edges look like values.
    fn is_likely(&self, layout: &Layout) -> bool {
        let Frame {
            has_header,
            has_row_names,
        } = self.frame;
        let (height, corner) = (self.rows.len(), layout.sample[0].cell(0));
        let ends = if has_row_names { 1 } else { 2 };
        let mut of_ends = self.rows.iter().flat_map(|row| row.iter().take(ends));
        let has_fraction = of_ends.any(|it| it.is_finite() && it.fract() != 0.0);
        if height < 2 || self.width < 2 {
            return false;
        } else if self.is_square
            && self.width > 2
            && (self.width > 4 || has_fraction || self.is_like_a_graph())
        {
            return true;
        } else if !has_row_names {
            let empty_edges = self
                .rows
                .iter()
                .filter(|row| is_nothing(row[0]) && is_nothing(row[1]));
            return self.width > 2
                && ((self.are_bits() && (height > 2 || self.width > 3))
                    || (self.width > 3 && (empty_edges.count() > 1 || self.are_counts())));
        }
        let ((top, left), is_cornered) = (
            Margin::top_and_left(layout),
            has_header && corner.is_empty(),
        );
        if !left.0.iter().all_unique() || (has_header && top.0.iter().any(|it| is_other_title(it)))
        {
            return false;
        }
        let later = self.rows.iter().flat_map(|row| &row[1..]);
        let is_sparse = 4 * later.clone().filter(|&&it| is_nothing(it)).count() >= later.count()
            && self.rows.iter().any(|row| is_nothing(row[0]));
        let has_like_titles = has_header
            && top
                .0
                .iter()
                .map(|it| stem(it))
                .all_equal_value()
                .is_ok_and(|it| it.is_some());
        // Ids in the first column of values would hardly be of one size with all weights beside them.
        let greatest = |column: usize| self.rows.iter().map(|row| row[column]).fold(1.0, f64::max);
        let is_even = has_header
            && !top.0.iter().any(|it| it.len() > 1 && is_weight_title(it))
            && (1..self.rows[0].len())
                .all(|it| (0.2..=5.0).contains(&(greatest(it) / greatest(0))));
        match (self.width, left.has_words()) {
            (2, has_words) => {
                has_header
                    && (has_words || is_cornered)
                    && (self.are_bits() || (has_words && (is_cornered || is_even) && is_sparse))
            }
            (_, true) => {
                self.are_bits()
                    || is_sparse
                    || has_fraction
                    || is_cornered
                    || has_like_titles
                    || is_even
            }
            (_, false) => self.are_bits() || (has_header && self.width > 3 && is_sparse),
        }
    }
}

fn is_nothing(value: f64) -> bool {
    value == 0.0 || value.is_nan()
}

/// Asks, if a table that would be read as an edge list may well be a matrix.
pub(in crate::formats::table) fn doubt(
    source: &Source,
    layout: &Layout,
    output: &mut Output,
) -> Reading {
    let mut whole_rows = layout.sample.iter().dropping_back(1);
    if layout.width() < 3
        || titled_ends(layout.first()).is_some()
        || whole_rows.any(|row| row.cells.len() < layout.width())
    {
        return Ok(());
    }
    let frames = [
        Frame::of_square(source, layout, layout.sample.len()),
        Frame::by_labels(source, layout),
    ];
    let mut readings = frames
        .into_iter()
        .filter_map(|frame| Values::of(layout, frame));
    let Some(values) = readings.find(|it| it.is_likely(layout)) else {
        return Ok(());
    };
    let Frame {
        has_header,
        has_row_names,
    } = values.frame;
    let is_narrow = layout.width() == 3 && !(values.are_bits() && (has_header || has_row_names));
    let may_be_edges = is_narrow
        || !(values.are_bits() || values.is_like_a_graph() || layout.sample[0].cell(0).is_empty());
    let remedies = [
        values
            .is_square
            .then(|| Setting::Format(Shape::Matrix).into()),
        may_be_edges.then(|| Setting::Format(Shape::Edges).into()),
        (!values.is_like_a_graph()
            || !layout.is_whole
            || (has_header && has_row_names && Margin::top_and_left(layout).1.has_words()))
        .then(|| Setting::Format(Shape::TwoMode).when(TWO_MODE)),
    ];
    let question = match values.is_square {
        true => "is this an adjacency matrix?",
        false => "this looks like a matrix, but is not square; is it cut short?",
    };
    Err(output.ask(
        layout.first_line(),
        question,
        remedies.into_iter().flatten(),
    ))
}
