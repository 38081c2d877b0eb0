//! Tables: edge lists, CSV and TSV, lists of neighbours, and adjacency matrices.

mod layout;
mod matrix;
mod rows;

use std::borrow::Cow;
use std::ops::ControlFlow;

use self::layout::Layout;
use self::rows::Row;
use super::sink::Sink;
use super::{DataError, DataFile, Reading, count, is_digits, lines};
use crate::analysis::wording::{counted, quoted};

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

/// With a decimal point or comma.
fn is_number(cell: &str) -> bool {
    !cell.starts_with(char::is_alphabetic) && cell.replacen(',', ".", 1).parse::<f64>().is_ok()
}

/// NumPy and spreadsheets write the name 7 as `7.0` or `7.000e+00`.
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
            false => (!fraction.is_empty() && fraction.bytes().all(|it| it == b'0'))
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
        _ => tuples(file, &mut layout, shape.is_some(), sink)?,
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

/// With `is_stated`, the user has said that each row is one edge or tuple.
fn tuples(file: &DataFile, layout: &mut Layout, is_stated: bool, sink: &mut Sink) -> Reading {
    // Counting the rows is far quicker than reading too many.
    if file.text.len() > ordo_engine::limits::TUPLES {
        let rows = file
            .text
            .as_bytes()
            .windows(2)
            .filter(|it| it[0] == b'\n' && it[1].is_ascii_alphanumeric());
        sink.expect(rows.count().saturating_sub(SAMPLE))?;
    }
    let (separator, first_line) = (layout.separator, layout.first_line());
    let recurs = |names: &[&str]| {
        let mut found = false;
        rows::each(&file.text, separator, |row| {
            found = row.line > first_line
                && row.cells.iter().any(|cell| {
                    names
                        .iter()
                        .take(if sink.is_relation { SAMPLE } else { 2 })
                        .any(|name| name == cell)
                });
            file.budget.check()?;
            Ok(if found {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        })?;
        Ok(found)
    };
    let has_header = layout.has_header(file, |name| sink.knows(name), recurs)?;
    let is_stated = is_stated || file.options.ends.is_some();
    if !sink.is_relation && !is_stated && matrix::is_likely(layout, usize::from(has_header)) {
        return Err("is this an adjacency matrix or a list of edges? Say `format = \"matrix\"` or `format = \"edges\"`".into());
    }
    let columns = match &file.options.ends {
        Some(ends) => layout.chosen_ends(ends, has_header)?,
        None if sink.is_relation => layout.data_columns(has_header),
        None => layout.ends(has_header, is_stated)?,
    };
    sink.arity = columns.len().max(1);
    let width = layout.columns.last().map_or(0, |last| last + 1);
    let (is_loose, mut found, mut largest) = (
        is_stated && (!sink.is_relation || file.options.ends.is_some()),
        0,
        0,
    );
    // Some programs leave out the empty cells at the end of a row.
    let least = if has_header && separator != rows::BLANKS {
        layout.least_width()
    } else {
        width
    };
    let room = width.max(layout.first().len());
    rows::each(&file.text, separator, |Row { line, cells }| {
        if line >= first_line + usize::from(has_header) {
            if !is_loose
                && (cells.len() < least || cells.iter().skip(room).any(|cell| !cell.is_empty()))
            {
                return Err(misfit(cells.len(), width, first_line, sink.is_relation));
            }
            for &column in &columns {
                let cell = cells
                    .get(column)
                    .filter(|cell| !cell.is_empty())
                    .ok_or_else(|| {
                        format!("column {} is empty, where a name should be", column + 1)
                    })?;
                if matches!(cell, Cow::Owned(quoted) if quoted.contains('\n')) {
                    return Err("a quote here is closed only on a later line".into());
                }
                let element = sink.element(&name(cell))?;
                sink.push(element)?;
                largest = if found > 0 && width == 2 {
                    largest.max(cell.parse().unwrap_or(u64::MAX))
                } else {
                    largest
                };
            }
            found += 1;
        }
        Ok(ControlFlow::Continue(()))
    })?;
    if layout.columns.len() > columns.len() && !is_stated && !sink.is_relation {
        layout
            .notes
            .push("the columns beside the two ends of each edge were ignored".into());
    }
    if let Some((line, promised)) = promise(&file.text) {
        sink.promised(promised, found, "edge")
            .map_err(|error| error.on(line))?;
    } else if let ([vertices, edges], None, false) = (
        layout.first(),
        file.options.header,
        has_header || sink.is_relation,
    ) && found > 2
        && count(edges) == Some(found - 1)
        && count(vertices).is_some_and(|vertices| largest <= vertices)
    {
        let doubt = format!(
            "{} may be the numbers of vertices and edges",
            quoted(&format!("{vertices} {edges}"))
        );
        if found - 1 > largest || count(vertices) > Some(largest + 1) {
            return Err(DataError::from(format!(
                "{doubt}; say `header = true` or `header = false`"
            ))
            .on(first_line));
        }
        layout.notes.push(format!(
            "{doubt}, but was read as an edge; `header = true` passes over it"
        ));
    }
    Ok(())
}

fn misfit(found: usize, width: usize, first_line: usize, is_relation: bool) -> DataError {
    let ways = match is_relation {
        true => "",
        false => {
            ", `format = \"edges\"` takes the first two of each row, `format = \"adjacency\"` reads lists of neighbours"
        }
    };
    format!("this row has {}, but line {first_line} has {width}; is the file cut short? If not, `skip = 1` passes over a title{ways}", counted(found, "field")).into()
}

/// The edges that a comment such as `# Nodes: 5 Edges: 7` announces, after its line.
fn promise(text: &str) -> Option<(usize, u64)> {
    let mut comments = lines(text).take_while(|(_, line)| line.starts_with('#'));
    comments.find_map(|(number, line)| {
        Some((
            number,
            count(
                line.split_once("Nodes:")?
                    .1
                    .split_once("Edges:")?
                    .1
                    .split_whitespace()
                    .next()?,
            )?,
        ))
    })
}
