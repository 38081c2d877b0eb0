//! Tables: edge lists, CSV and TSV, lists of neighbours, and adjacency matrices.

mod header;
mod layout;
mod matrix;
mod rows;
mod separator;
mod tuples;

use std::borrow::Cow;
use std::ops::ControlFlow;

use self::layout::Layout;
use super::sink::Sink;
use super::{DataFile, Reading, is_digits};

/// The rows that the layout is told from.
const SAMPLE: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// An edge, or a tuple, in each row.
    Edges,
    /// A vertex and its neighbours in each row.
    Adjacency,
    Matrix,
}

/// The values of the option `format` that name a shape.
pub(super) const SHAPES: &[(&str, Shape)] = &[
    ("edges", Shape::Edges),
    ("matrix", Shape::Matrix),
    ("adjacency", Shape::Adjacency),
];

impl Shape {
    /// The shape that the ending of a file's name stands for. The ending is in lower case and has no dot.
    pub(super) fn by_ending(ending: &str) -> Option<Self> {
        (ending == "adjlist").then_some(Self::Adjacency)
    }
}

/// With a decimal point or comma.
fn is_number(cell: &str) -> bool {
    !cell.starts_with(char::is_alphabetic) && cell.replacen(',', ".", 1).parse::<f64>().is_ok()
}

/// NumPy and spreadsheets write the name 7 as `7.0` or `7.000e+00`. But `7.000` may be seven thousand.
#[inline]
fn name(cell: &str) -> Cow<'_, str> {
    let whole = || {
        let (digits, fraction) = cell
            .split_once('.')
            .filter(|(digits, _)| is_digits(digits))?;
        match fraction.contains(['e', 'E']) {
            true => cell
                .parse()
                .ok()
                .filter(|it: &f64| it.fract() == 0.0 && *it < 1e15)
                .map(|it| it.to_string().into()),
            false => (![0, 3].contains(&fraction.len()) && fraction.bytes().all(|it| it == b'0'))
                .then(|| digits.into()),
        }
    };
    cell.bytes()
        .any(|byte| byte == b'.')
        .then(whole)
        .flatten()
        .unwrap_or(cell.into())
}

pub(super) fn arity(file: &DataFile, shape: Option<Shape>) -> Option<usize> {
    let layout = Layout::of(file, false).ok()?;
    let is_binary = file.options.ends.is_some()
        || shape.map_or_else(|| matrix::is_labelled(&layout), |it| it != Shape::Edges);
    let has_header = file.options.header.unwrap_or(layout.sample.len() > 1);
    if is_binary {
        Some(2)
    } else {
        Some(layout.data_columns(has_header).len()).filter(|&it| it > 0)
    }
}

pub(super) fn read(file: &DataFile, shape: Option<Shape>, sink: &mut Sink) -> Reading {
    let mut layout = Layout::of(file, shape == Some(Shape::Adjacency))?;
    match shape {
        _ if layout.sample.is_empty() => layout.notes.extend(
            (!sink.is_relation).then(|| "the file has no edges, so it gives no elements".into()),
        ),
        Some(Shape::Matrix) => matrix::read(file, &layout, sink)?,
        None if file.options.ends.is_none() && matrix::is_labelled(&layout) => {
            matrix::read(file, &layout, sink)?
        }
        Some(Shape::Adjacency) => adjacency(file, &layout, sink)?,
        _ => tuples::read(file, &mut layout, shape.is_some(), sink)?,
    }
    sink.notes.append(&mut layout.notes);
    Ok(())
}

fn adjacency(file: &DataFile, layout: &Layout, sink: &mut Sink) -> Reading {
    let from = layout.first_line() + usize::from(file.options.header == Some(true));
    rows::each(&file.text, layout.separator, |row| {
        let mut names = row
            .cells
            .iter()
            .filter(|cell| row.line >= from && !cell.is_empty() && *cell != ":");
        if let Some(first) = names.next() {
            let vertex = sink.element(&name(first.strip_suffix(':').unwrap_or(first)))?;
            for neighbour in names {
                let neighbour = sink.element(&name(neighbour))?;
                sink.push(vertex).and_then(|()| sink.push(neighbour))?;
            }
        }
        sink.tick().map(ControlFlow::Continue)
    })
}
