//! Adjacency matrices, with or without the names of the rows and columns.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::layout::Layout;
use super::{is_number, rows};
use crate::analysis::data::sink::Sink;
use crate::analysis::data::{DataFile, Reading};
use crate::analysis::wording::{counted, quoted};

fn value(cell: &str) -> Option<f64> {
    match cell.to_ascii_lowercase().as_str() {
        "" | "false" => Some(0.0),
        "true" => Some(1.0),
        _ => cell
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|it: &f64| !it.is_nan()),
    }
}

/// Whether the first row names the columns as the first column names the rows, with or without a
/// corner above it.
pub(super) fn is_labelled(layout: &Layout) -> bool {
    let (first, Some((_, second))) = (layout.first(), layout.sample.get(1)) else {
        return false;
    };
    let has_corner = first.len() == second.len();
    let names = &first[usize::from(has_corner)..];
    let is_plain_list =
        has_corner && (is_number(&first[0]) || (first.len() == 2 && !first[0].is_empty()));
    let are_values = layout.sample[1..]
        .iter()
        .all(|(_, row)| row[1..].iter().all(|cell| value(cell).is_some()));
    !is_plain_list
        && are_values
        && second.len() > 2
        && layout.sample[1..]
            .iter()
            .all(|(_, row)| !row[0].is_empty() && names.contains(&row[0]))
}

/// Whether a table of numbers, from row `from` on, may well be a matrix.
pub(super) fn is_likely(layout: &Layout, from: usize) -> bool {
    let (size, rows) = (layout.columns.len(), &layout.sample[from..]);
    let values: Option<Vec<Vec<f64>>> = rows
        .iter()
        .map(|(_, row)| {
            layout
                .columns
                .iter()
                .map(|&column| value(row.get(column)?))
                .collect()
        })
        .collect();
    let Some(values) = values.filter(|values| size > 2 && values.len() > 1) else {
        return false;
    };
    let is_square = values.len() == size || (size > values.len() && !layout.is_whole);
    let are_bits = values.iter().flatten().all(|&it| it == 0.0 || it == 1.0);
    let has_fraction = values
        .iter()
        .any(|row| row[0].fract() != 0.0 || row[1].fract() != 0.0);
    let is_hollow = || values.iter().enumerate().all(|(at, row)| row[at] == 0.0);
    let is_symmetric = || {
        (0..values.len())
            .tuple_combinations()
            .all(|(a, b)| values[a][b] == values[b][a])
    };
    (are_bits && values.len() > 2)
        || (is_square && (size > 4 || has_fraction || is_hollow() || is_symmetric()))
}

pub(super) fn read(file: &DataFile, layout: &Layout, sink: &mut Sink) -> Reading {
    let has_row_names = is_labelled(layout);
    let has_header = has_row_names
        || file
            .options
            .header
            .unwrap_or_else(|| layout.first().iter().any(|cell| value(cell).is_none()));
    let has_corner = has_row_names && layout.first().len() == layout.sample[1].1.len();
    let names = match has_header {
        true => layout.first()[usize::from(has_corner)..]
            .iter()
            .filter(|name| !name.is_empty())
            .cloned()
            .collect_vec(),
        false => (0..layout.width()).map(|it| it.to_string()).collect(),
    };
    if let Some(name) = names.iter().duplicates().next() {
        return Err(format!("two columns are called {}", quoted(name)).into());
    }
    let elements: Vec<_> = names.iter().map(|name| sink.element(name)).try_collect()?;
    let (mut done, size) = (0, elements.len());
    rows::each(&file.text, layout.separator, |row| {
        if row.line >= layout.first_line() + usize::from(has_header) {
            let values = &row.cells[usize::from(has_row_names)..];
            if done == size
                || values.len() < size
                || values[size..].iter().any(|cell| !cell.is_empty())
            {
                return Err(format!(
                    "this row does not fit a square matrix with {}",
                    counted(size, "column")
                )
                .into());
            } else if has_row_names && row.cells[0] != names[done] {
                return Err(format!("expected the row of {}", quoted(&names[done])).into());
            }
            for (cell, &to) in values
                .iter()
                .zip(&elements)
                .filter(|(cell, _)| *cell != "0")
            {
                if value(cell)
                    .ok_or_else(|| format!("expected a number, found {}", quoted(cell)))?
                    != 0.0
                {
                    sink.push(elements[done]).and_then(|()| sink.push(to))?;
                }
            }
            done += 1;
        }
        sink.tick().map(ControlFlow::Continue)
    })?;
    match done == size {
        true => Ok(()),
        false => Err(format!(
            "the matrix has {} and {}; is it cut short?",
            counted(size, "column"),
            counted(done, "row")
        )
        .into()),
    }
}
