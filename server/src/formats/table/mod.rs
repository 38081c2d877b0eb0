//! Tables and other lists with one entry in each line: edge lists, CSV and TSV, lists of neighbours,
//! matrices, and the formats of KONECT, METIS, LGL and TGF.
//!
//! Take the file
//!
//! ```text
//! 1 2 3
//! 2 3
//! 3
//! ```
//!
//! It has no mark of any one [`Shape`], so [`detect`] leaves it to the reader of edge lists. That
//! reader finds that line 2 does not fit line 1, and fails. It also offers options that might help,
//! `format = "edges"` and `format = "adjacency"`. Each is put to a *trial*: the file is read again
//! with it, into an [`Output`] that keeps nothing. The first fails on line 3, so the error names
//! only the second.

mod cells;
mod columns;
mod comments;
mod counts;
mod detect;
mod header;
mod layout;
mod names;
mod output;
mod remedy;
mod rows;
mod separator;
mod shapes;
mod source;
mod words;

use self::layout::Layout;
use self::output::Output;
use self::shapes::{
    adjacency, arrows, keyed, konect, lgl, matrix, metis, multiline, nested, pairs, tgf, tuples,
};
use self::source::Source;
use super::sink::Sink;
use super::{DataFile, Reading};

/// The rows that a layout is guessed from. The other rows must then fit it.
const SAMPLE: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// An edge, or a tuple, in each row.
    Edges,
    /// A vertex and its neighbours in each row.
    Adjacency,
    /// A square of values, whose rows and columns stand for the same vertices.
    Matrix,
    /// A rectangle of values, whose rows and columns stand for different vertices.
    TwoMode,
    Arrows,
    /// One pair in brackets in each line.
    Pairs,
    Konect,
    Metis,
    Lgl,
    Tgf,
    Multiline,
}

/// The values of the option `format` that name a shape.
pub(super) const SHAPES: &[(&str, Shape)] = &[
    ("edges", Shape::Edges),
    ("matrix", Shape::Matrix),
    ("two-mode", Shape::TwoMode),
    ("adjacency", Shape::Adjacency),
    ("multiline", Shape::Multiline),
    ("arrows", Shape::Arrows),
    ("pairs", Shape::Pairs),
    ("konect", Shape::Konect),
    ("metis", Shape::Metis),
    ("lgl", Shape::Lgl),
    ("tgf", Shape::Tgf),
];

impl Shape {
    /// The shape that the ending of a file's name stands for. The ending is in lower case and has no dot.
    pub(super) fn by_ending(ending: &str) -> Option<Self> {
        match ending {
            "adjlist" => Some(Self::Adjacency),
            "metis" => Some(Self::Metis),
            "lgl" => Some(Self::Lgl),
            "tgf" => Some(Self::Tgf),
            _ => None,
        }
    }
}

/// `None` if the file has no row.
pub(super) fn arity(file: &DataFile, shape: Option<Shape>) -> Reading<Option<usize>> {
    let source = Source::new(file, shape, true)?;
    let mut output = Output::trial();
    let shape = detect::shape(&source, &mut output)?;
    if source.ends.is_some() || shape.is_some_and(|it| it != Shape::Edges) {
        return Ok(Some(2));
    }
    let layout = Layout::of(&source, &mut output)?;
    if shape.is_none() && matrix::is_labelled(&layout) {
        return Ok(Some(2));
    }
    let has_header = source.header.unwrap_or(layout.sample.len() > 1);
    Ok(Some(layout.data_columns(has_header).len()).filter(|&it| it > 0))
}

/// `shape` is what the option `format` or the ending says.
pub(super) fn read(file: &DataFile, shape: Option<Shape>, sink: &mut Sink) -> Reading {
    let source = Source::new(file, shape, sink.is_relation)?;
    let mut output = Output::to(sink);
    read_source(&source, &mut output)
        .or_else(|error| Err(remedy::advise(error, &source, output.into_remedies())?))
}

fn read_source(source: &Source, output: &mut Output) -> Reading {
    match detect::shape(source, output)? {
        Some(Shape::Adjacency) if keyed::is_likely(source)? => keyed::read(source, output),
        Some(Shape::Adjacency) => match nested::Lists::find(source)? {
            Some(lists) => lists.read(source, output),
            None => adjacency::read(source, output),
        },
        Some(Shape::Pairs) => pairs::read(source, output),
        Some(Shape::Multiline) => multiline::read(source, output).map(drop),
        Some(Shape::Arrows) => arrows::read(source, output),
        Some(Shape::Konect) => konect::read(source, output),
        Some(Shape::Metis) => metis::read(source, output).map(drop),
        Some(Shape::Lgl) => lgl::read(source, output),
        Some(Shape::Tgf) => tgf::read(source, output).map(drop),
        shape @ (None | Some(Shape::Edges | Shape::Matrix | Shape::TwoMode)) => {
            read_columns(source, shape, output)
        }
    }
}

/// For the shapes in which all rows have the same columns.
fn read_columns(source: &Source, shape: Option<Shape>, output: &mut Output) -> Reading {
    let layout = Layout::of(source, output)?;
    match shape {
        _ if layout.sample.is_empty() => {
            output.note_no_edges(source);
            Ok(())
        }
        Some(shape @ (Shape::Matrix | Shape::TwoMode)) => {
            matrix::read(source, &layout, shape, output)
        }
        None if source.ends.is_none() && matrix::is_labelled(&layout) => {
            matrix::read(source, &layout, Shape::Matrix, output)
        }
        _ => tuples::read(source, &layout, output),
    }
}

/// Gives a fault in `read` this line.
#[inline]
fn on_line<T>(line: usize, read: impl FnOnce() -> Reading<T>) -> Reading<T> {
    read().map_err(|error| error.on(line))
}
