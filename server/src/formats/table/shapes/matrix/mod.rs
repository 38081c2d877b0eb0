//! Adjacency matrices and two-mode tables, with or without the names of their rows and columns.
//!
//! In a *two-mode* table the rows and the columns stand for different vertices, such as people and
//! the events that they attend.

mod frame;

use std::ops::ControlFlow;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use self::frame::Frame;
pub(in crate::formats::table) use self::frame::{doubt, is_labelled};
use crate::formats::Reading;
use crate::formats::table::layout::Layout;
use crate::formats::table::names::{are_default_titles, is_missing, number, plain, plain_number};
use crate::formats::table::output::{Output, Vertex};
use crate::formats::table::remedy::Setting;
use crate::formats::table::source::Source;
use crate::formats::table::{Shape, rows};
use crate::wording::{counted, quoted};

/// What a name takes beside its text, in the lists and sets that are made of the names.
const BYTES_A_NAME: usize = 128;

/// NaN for a value that is missing or infinite.
fn value(cell: &str) -> Option<f64> {
    let is = |word: &str| cell.eq_ignore_ascii_case(word);
    match cell {
        "" | "0" => Some(0.0),
        "1" => Some(1.0),
        _ if is("false") => Some(0.0),
        _ if is("true") || is("x") => Some(1.0),
        _ if is_missing(cell) || is(".") || is("-") || is("inf") || is("infinity") => {
            Some(f64::NAN)
        }
        _ => number(cell),
    }
}

pub(in crate::formats::table) fn is_value(cell: &str) -> bool {
    value(cell).is_some()
}

/// Whether a column's title may be a row's name as R rewrites it: `Ann.Lee` for `Ann Lee`, and `X1`
/// or `V1` for `1`.
pub(in crate::formats::table) fn is_same_name(row: &str, title: &str) -> bool {
    let spelled = |name: &str| plain(plain_number(name).as_deref().unwrap_or(name));
    let name = spelled(row);
    row == title
        || (!name.is_empty()
            && [title, title.trim_start_matches(['V', 'X'])]
                .into_iter()
                .any(|it| spelled(it) == name))
}

pub(in crate::formats::table) fn read(
    source: &Source,
    layout: &Layout,
    shape: Shape,
    output: &mut Output,
) -> Reading {
    let (memory, mut names) = (source.budget.reserve(0)?, Vec::new());
    rows::each(source, layout.dialect, |row| {
        if row.line >= layout.first_line() {
            memory.grow(2 * row.cells[0].len() + BYTES_A_NAME)?;
            names.push(row.cells[0].to_string());
        }
        Ok(ControlFlow::Continue(()))
    })?;
    let frame = match shape {
        Shape::TwoMode => Frame::by_labels(source, layout),
        _ => Frame::of_square(source, layout, names.len()),
    };
    let (top, left) = (
        usize::from(frame.has_header),
        usize::from(frame.has_row_names),
    );
    let (height, width) = (names.len() - top, layout.width().saturating_sub(left));
    memory.grow(width * BYTES_A_NAME)?;
    let names = frame
        .has_row_names
        .then(|| names[top..].iter().map(String::as_str).collect_vec());
    let titles = frame.has_header.then(|| {
        layout.first()[left..left + width]
            .iter()
            .map(String::as_str)
            .collect_vec()
    });
    for (labels, kind) in [(&names, "row"), (&titles, "column")] {
        let mut seen = FxHashSet::default();
        for &label in labels.iter().flatten() {
            source.spend(label.len())?;
            if label.is_empty() {
                return Err(format!("a {kind} has no name").into());
            } else if !seen.insert(plain_number(label).unwrap_or_else(|| label.to_owned())) {
                return Err(format!("two {kind}s are called {}", quoted(label)).into());
            }
        }
    }
    let (of_rows, of_columns) = match shape {
        Shape::TwoMode => two_sides(source, [(names, height), (titles, width)], output)?,
        _ if height != width
            || layout
                .counts
                .as_ref()
                .is_some_and(|it| it.vertices != width as u64) =>
        {
            let doubt = if height < width {
                "; is it cut short?"
            } else {
                ", so it is not square"
            };
            let message = format!(
                "the matrix has {} and {}{doubt}",
                counted(width, "column"),
                counted(height, "row")
            );
            let remedy =
                (!is_labelled(layout)).then(|| Setting::Format(Shape::TwoMode).when(TWO_MODE));
            return Err(output.ask(layout.first_line(), message, remedy));
        }
        _ => one_side(source, layout, names, titles, output)?,
    };
    let (mut of_rows, mut has_weights, mut unknown) = (of_rows.into_iter(), false, 0_u64);
    rows::each(source, layout.dialect, |row| {
        if row.line < layout.first_line() + top {
            return Ok(ControlFlow::Continue(()));
        }
        let (from, values) = (of_rows.next().flatten(), &row.cells[left..]);
        if values.len() < width || values[width..].iter().any(|cell| !cell.is_empty()) {
            return Err(format!(
                "this row does not fit a matrix with {}",
                counted(width, "column")
            )
            .into());
        }
        for (cell, &to) in values.iter().zip(&of_columns) {
            let value =
                value(cell).ok_or_else(|| format!("expected a number, found {}", quoted(cell)))?;
            if value.is_nan() {
                unknown += 1;
            } else if value != 0.0 {
                has_weights |= value != 1.0;
                output.pair(from, to)?;
            }
        }
        Ok(ControlFlow::Continue(()))
    })?
    .note(output);
    if has_weights {
        output.note("each value other than 0 was read as one edge, and its size was ignored");
    }
    if unknown > 0 {
        output.note(format!(
            "{} without a finite value gave no edge",
            counted(unknown, "cell")
        ));
    }
    Ok(())
}

const TWO_MODE: &str = "if the rows and the columns are different vertices";

type Labels<'l> = Option<Vec<&'l str>>;

/// The vertices of the rows, and those of the columns.
type Sides = (Vec<Vertex>, Vec<Vertex>);

fn vertices<S: AsRef<str>>(
    source: &Source,
    names: impl IntoIterator<Item = S>,
    output: &mut Output,
) -> Reading<Vec<Vertex>> {
    let vertex = |name: S| {
        source
            .spend(name.as_ref().len())
            .and_then(|()| output.verbatim(name.as_ref()))
    };
    names.into_iter().map(vertex).collect()
}

/// For a square.
fn one_side(
    source: &Source,
    layout: &Layout,
    names: Labels,
    titles: Labels,
    output: &mut Output,
) -> Reading<Sides> {
    let are_default = |labels: &[&str]| are_default_titles(labels.iter().copied());
    let labels = match (names, titles) {
        (None, None) => {
            let all = vertices(source, (0..layout.width()).map(|it| it.to_string()), output)?;
            return Ok((all.clone(), all));
        }
        (Some(labels), None) | (None, Some(labels)) => labels,
        (Some(names), Some(titles)) => {
            let places: FxHashMap<&str, usize> = titles.iter().copied().zip(0..).collect();
            let order: Option<Vec<usize>> =
                names.iter().map(|name| places.get(name).copied()).collect();
            if let Some(order) = order {
                let all = vertices(source, titles, output)?;
                return Ok((order.into_iter().map(|place| all[place]).collect(), all));
            } else if are_default(&titles)
                || names
                    .iter()
                    .zip(&titles)
                    .all(|(name, title)| is_same_name(name, title))
            {
                output.note("the titles of the columns were ignored, and the vertices have the names of the rows");
                names
            } else if are_default(&names) {
                output.note("the numbers of the rows were ignored, and the vertices have the titles of the columns");
                titles
            } else {
                let remedy = Setting::Format(Shape::TwoMode).when(TWO_MODE);
                return Err(output.ask(
                    layout.first_line(),
                    "the rows and the columns have different names",
                    [remedy],
                ));
            }
        }
    };
    let all = vertices(source, labels, output)?;
    Ok((all.clone(), all))
}

/// For the rows and then the columns, each with their number.
fn two_sides(source: &Source, sides: [(Labels, usize); 2], output: &mut Output) -> Reading<Sides> {
    if let [(Some(names), _), (Some(titles), _)] = &sides {
        let known: FxHashSet<_> = titles.iter().collect();
        if !names.iter().any(|name| known.contains(name)) {
            return Ok((
                vertices(source, names, output)?,
                vertices(source, titles, output)?,
            ));
        }
    }
    output.note(
        "to keep the two sides apart, the names of the vertices start with `row ` or `column `",
    );
    let mut side = |kind: &str, (labels, size): &(Labels, usize)| {
        let name = |at: usize| match labels {
            Some(labels) => format!("{kind} {}", labels[at]),
            None => format!("{kind} {}", at + 1),
        };
        vertices(source, (0..*size).map(name), output)
    };
    Ok((side("row", &sides[0])?, side("column", &sides[1])?))
}
