//! Matrix Market. Each entry of a sparse matrix is an edge, and each nonzero entry of a dense one.

use itertools::Itertools;

use super::WEIGHTS;
use crate::formats::sink::Sink;
use crate::formats::{DataError, DataFile, Reading, count};
use crate::wording::{quoted, shortened};

const BANNER: &str =
    "expected a first line such as `%%MatrixMarket matrix coordinate pattern symmetric`";

/// The lines that are no comments.
fn records<'t>(file: &'t DataFile) -> impl Iterator<Item = (usize, &'t str)> + Clone {
    file.lines().filter(|(_, line)| !line.starts_with('%'))
}

/// The numbers of a line that consists of exactly `N` counts.
fn counts<const N: usize>(line: &str) -> Option<[u64; N]> {
    let mut fields = line.split_whitespace().map(count);
    let counts = fields.by_ref().take(N).collect::<Option<Vec<_>>>()?;
    counts.try_into().ok().filter(|_| fields.next().is_none())
}

/// The rows and columns, and for a sparse matrix the entries.
fn sizes(line: &str, is_sparse: bool) -> Option<(u64, u64, Option<u64>)> {
    match is_sparse {
        true => counts(line).map(|[rows, columns, entries]| (rows, columns, Some(entries))),
        false => counts(line).map(|[rows, columns]| (rows, columns, None)),
    }
}

/// The comment that stands for the line of sizes, such as `%4 4 3`, in a file that has no such line.
///
/// An entry with a value may look like sizes. The comment counts then if it has the right number of
/// entries, and that line has not.
fn sizes_in_comment<'t>(file: &'t DataFile, is_sparse: bool) -> Option<(usize, &'t str)> {
    let comments = file.lines().map_while(|(number, line)| {
        Some((number, line.strip_prefix('%')?.trim_start_matches('%')))
    });
    let (comment, (_, _, promised)) = comments
        .filter_map(|comment| Some((comment, sizes(comment.1, is_sparse)?)))
        .last()?;
    match records(file)
        .next()
        .and_then(|(_, line)| sizes(line, is_sparse))
    {
        None => Some(comment),
        Some((rows, columns, entries)) => {
            let lines = records(file).count() as u64;
            let first_fits = rows == columns && entries == lines.checked_sub(1);
            (promised == Some(lines) && !first_fits).then_some(comment)
        }
    }
}

fn without_banner(file: &DataFile) -> DataError {
    let is_list =
        records(file).next().is_some() && file.lines().all(|(_, line)| counts::<2>(line).is_some());
    match is_list {
        true => format!("{BANNER}; `format = \"edges\"` reads a plain list").into(),
        false => BANNER.into(),
    }
}

pub(in crate::formats) fn read(file: &DataFile, sink: &mut Sink) -> Reading {
    let (number, banner) = file.lines().next().ok_or(BANNER)?;
    let banner = shortened(banner.trim_start_matches('%'), 1000).to_lowercase();
    let Some((
        "matrixmarket",
        "matrix",
        layout @ ("coordinate" | "array"),
        field,
        symmetry @ ("general" | "symmetric" | "skew-symmetric" | "hermitian"),
    )) = banner.split_whitespace().next_tuple()
    else {
        return Err(without_banner(file).on(number));
    };
    let values = match field {
        "pattern" => 0,
        "complex" => 2,
        _ => 1,
    };
    let (is_sparse, is_directed) = (layout == "coordinate", symmetry == "general");
    let (mut records, comment) = (records(file), sizes_in_comment(file, is_sparse));
    sink.notes.extend(comment.map(|(number, _)| {
        format!("the sizes of the matrix were taken from the comment on line {number}")
    }));
    let (header, line) = comment
        .or_else(|| records.next())
        .ok_or("the sizes of the matrix are missing; is it cut short?")?;
    let (size, entries) = match sizes(line, is_sparse) {
        Some((rows, columns, _)) if rows != columns => Err(format!(
            "the matrix is {rows} × {columns}, and that of a graph is square"
        )),
        Some((size, _, entries)) => Ok((size, entries)),
        None => Err(format!(
            "expected the sizes of the matrix, found {}",
            quoted(line)
        )),
    }
    .map_err(|message| DataError::from(message).on(header))?;
    sink.numbers(1, size).map_err(|error| error.on(header))?;
    // A dense matrix goes column by column, and a symmetric one has only its lower half.
    let below = u64::from(symmetry == "skew-symmetric");
    let mut places = (1..=size).flat_map(|column| {
        (if is_directed { 1 } else { column + below }..=size).map(move |row| (row, column))
    });
    let (mut found, mut zeros) = (0, false);
    for (number, line) in records {
        let mut entry = || -> Reading {
            let mut fields = line.split_whitespace();
            let fault = || format!("expected an entry of this matrix, found {}", quoted(line));
            let ends = match is_sparse {
                true => fields
                    .next_tuple()
                    .ok_or_else(fault)
                    .map(|(row, column)| (sink.vertex(row, size), sink.vertex(column, size)))?,
                false => places
                    .next()
                    .ok_or("more entries than the matrix has places")
                    .map(|(row, column)| (sink.number(row), sink.number(column)))?,
            };
            let (mut numbers, mut is_zero) = (0, values > 0);
            for field in fields {
                let value: Result<f64, _> = field
                    .parse()
                    .or_else(|_| shortened(field, 1000).replace(['d', 'D'], "e").parse());
                let value = value.map_err(|_| fault())?;
                if value != 0.0 && value != 1.0 {
                    sink.ignore(WEIGHTS);
                }
                (numbers, is_zero) = (numbers + 1, is_zero && value == 0.0);
                sink.tick()?;
            }
            if numbers < values {
                return Err(fault().into());
            }
            zeros |= is_zero && is_sparse;
            if is_zero && !is_sparse {
                sink.tick()
            } else {
                sink.edge(ends.0?, ends.1?, is_directed)
            }
        };
        entry().map_err(|error| error.on(number))?;
        found += 1;
    }
    sink.notes
        .extend(zeros.then(|| "the entries that are stored as zeros count as edges".into()));
    let dense = if is_directed {
        size.saturating_mul(size)
    } else {
        (size.saturating_mul(size.saturating_add(1)) / 2).saturating_sub(below * size)
    };
    sink.promised(entries.unwrap_or(dense), found, "value")
        .map_err(|error| error.on(header))
}
