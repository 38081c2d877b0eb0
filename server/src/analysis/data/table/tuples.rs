//! Tables with one edge or tuple in each row.

use std::borrow::Cow;
use std::ops::ControlFlow;

use super::layout::Layout;
use super::rows::{self, BLANKS, Row};
use super::{SAMPLE, matrix, name};
use crate::analysis::data::sink::Sink;
use crate::analysis::data::{DataError, DataFile, Reading, count, is_digits, lines};
use crate::analysis::wording::{counted, quoted};

/// What the rows had.
#[derive(Default)]
struct Tally {
    rows: u64,
    /// The greatest name below the first row, as a number.
    largest: u64,
    /// The names that are no whole numbers, and the first with its line.
    words: u64,
    first_word: Option<(usize, String)>,
}

/// With `is_stated`, the user has said that the table is of this kind.
pub(super) fn read(
    file: &DataFile,
    layout: &mut Layout,
    is_stated: bool,
    sink: &mut Sink,
) -> Reading {
    // Counting the rows is far quicker than reading too many.
    let pairs = file.text.bytes().zip(file.text.bytes().skip(1));
    let starts = pairs.map(|(before, first)| {
        usize::from((before == b'\n') & (first.is_ascii_alphanumeric() | (first == b'"')))
    });
    sink.reserve(starts.sum::<usize>().saturating_sub(SAMPLE))?;
    let (separator, first_line, sought) = (
        layout.separator,
        layout.first_line(),
        if sink.is_relation { SAMPLE } else { 2 },
    );
    let recurs = |names: &[&str]| {
        recurs(
            file,
            separator,
            first_line,
            &names[..sought.min(names.len())],
        )
    };
    let has_header = layout.has_header(file, |name| sink.knows(name), recurs)?;
    let columns = match &file.options.ends {
        Some(ends) => layout.chosen_ends(ends, has_header)?,
        None if sink.is_relation => layout.data_columns(has_header),
        None if !is_stated && matrix::is_likely(layout, usize::from(has_header)) => {
            return Err("is this an adjacency matrix or a list of edges? Say `format = \"matrix\"` or `format = \"edges\"`".into());
        }
        None => layout.ends(has_header, is_stated)?,
    };
    sink.arity = columns.len().max(1);
    let is_loose = file.options.ends.is_some() || (is_stated && !sink.is_relation);
    let tally = take(file, layout, &columns, has_header, is_loose, sink)?;
    if layout.columns.len() > columns.len() && !is_loose && !sink.is_relation {
        sink.notes
            .push("the columns beside the two ends of each edge were ignored".into());
    }
    if let Some((line, word)) = tally
        .first_word
        .as_ref()
        .filter(|_| 2 * tally.words < tally.rows)
    {
        sink.notes.push(format!(
            "most names are whole numbers, but line {line} has {word}"
        ));
    }
    match promise(&file.text) {
        Some((line, promised)) => sink
            .promised(promised, tally.rows, "edge")
            .map_err(|error| error.on(line)),
        None if file.options.header.is_none() && !has_header && !sink.is_relation => {
            doubt_counts(layout, &tally, sink)
        }
        None => Ok(()),
    }
}

/// Whether a row after `line` has one of the names.
fn recurs(file: &DataFile, separator: u8, line: usize, names: &[&str]) -> Reading<bool> {
    let mut found = false;
    rows::each(&file.text, separator, |row| {
        found = row.line > line && row.cells.iter().any(|cell| names.contains(&&**cell));
        file.budget.check()?;
        Ok(if found {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        })
    })?;
    Ok(found)
}

/// With `is_loose`, a row needs no more than the `columns`.
fn take(
    file: &DataFile,
    layout: &Layout,
    columns: &[usize],
    has_header: bool,
    is_loose: bool,
    sink: &mut Sink,
) -> Reading<Tally> {
    let (first_line, width) = (layout.first_line(), layout.width());
    // Some programs leave out the empty cells at the end of a row.
    let least = if has_header && layout.separator != BLANKS {
        layout.least_width()
    } else {
        width
    };
    let (room, mut tally) = (width.max(layout.first().len()), Tally::default());
    rows::each(&file.text, layout.separator, |Row { line, cells }| {
        if line < first_line + usize::from(has_header) {
            return Ok(ControlFlow::Continue(()));
        } else if !is_loose
            && (cells.len() < least || cells.iter().skip(room).any(|cell| !cell.is_empty()))
        {
            return Err(misfit(cells.len(), width, first_line, sink.is_relation));
        }
        for &column in columns {
            let cell = cells
                .get(column)
                .filter(|cell| !cell.is_empty())
                .ok_or_else(|| format!("column {} is empty, where a name should be", column + 1))?;
            if matches!(cell, Cow::Owned(quoted) if quoted.contains('\n')) {
                return Err("a quote here is closed only on a later line".into());
            }
            let name = name(cell);
            match name.parse::<i64>() {
                Ok(_) if tally.rows == 0 => {}
                Ok(number) => tally.largest = tally.largest.max(number.unsigned_abs()),
                Err(_) => {
                    (tally.words, tally.largest) =
                        (tally.words + u64::from(!is_digits(&name)), u64::MAX);
                    tally
                        .first_word
                        .get_or_insert_with(|| (line, quoted(&name)));
                }
            }
            let element = sink.element(&name)?;
            sink.push(element)?;
        }
        tally.rows += 1;
        Ok(ControlFlow::Continue(()))
    })?;
    tally.first_word.take_if(|_| tally.words == 0);
    Ok(tally)
}

/// A first row `n m` over m edges. It is taken for an edge, with a note, if it could well be one.
fn doubt_counts(layout: &Layout, tally: &Tally, sink: &mut Sink) -> Reading {
    let [vertices, edges] = layout.first() else {
        return Ok(());
    };
    let fits = tally.rows > 2 && count(edges) == Some(tally.rows - 1);
    let Some(size) = count(vertices).filter(|&size| fits && tally.largest <= size) else {
        return Ok(());
    };
    let doubt = format!(
        "{} may be the numbers of vertices and edges",
        quoted(&format!("{vertices} {edges}"))
    );
    if tally.rows - 1 > tally.largest || size - tally.largest > 1 {
        return Err(
            DataError::from(format!("{doubt}; say `header = true` or `header = false`"))
                .on(layout.first_line()),
        );
    }
    sink.notes.push(format!(
        "{doubt}, but was read as an edge; `header = true` passes over it"
    ));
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
