//! Matrix Market. Each entry of a sparse matrix is an edge, and each nonzero entry of a dense one.

use itertools::Itertools;

use super::sink::Sink;
use super::{DataError, Reading, count, lines};
use crate::analysis::wording::quoted;

const BANNER: &str = "expected a first line such as `%%MatrixMarket matrix coordinate pattern symmetric`; `format = \"edges\"` reads a plain list";

pub(super) fn read(text: &str, sink: &mut Sink) -> Reading {
    let (number, banner) = lines(text).next().ok_or(BANNER)?;
    let banner = banner.trim_start_matches('%').to_lowercase();
    let Some((
        "matrixmarket",
        "matrix",
        layout @ ("coordinate" | "array"),
        field,
        symmetry @ ("general" | "symmetric" | "skew-symmetric" | "hermitian"),
    )) = banner.split_whitespace().next_tuple()
    else {
        return Err(DataError::from(BANNER).on(number));
    };
    let values = match field {
        "pattern" => 0,
        "complex" => 2,
        _ => 1,
    };
    let mut records = lines(text).filter(|(_, line)| !line.starts_with('%'));
    let (header, sizes) = records
        .next()
        .ok_or("the sizes of the matrix are missing; is it cut short?")?;
    let (is_sparse, is_directed) = (layout == "coordinate", symmetry == "general");
    let (size, entries) = match sizes.split_whitespace().map(count).take(4).collect_vec()[..] {
        [Some(rows), Some(columns), ..] if rows != columns => Err(format!(
            "the matrix is {rows} × {columns}, and that of a graph is square"
        )),
        [Some(size), Some(_), Some(entries)] if is_sparse => Ok((size, Some(entries))),
        [Some(size), Some(_)] if !is_sparse => Ok((size, None)),
        _ => Err(format!(
            "expected the sizes of the matrix, found {}",
            quoted(sizes)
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
            let numbers: Vec<f64> = fields
                .map(|it| it.parse().or_else(|_| it.replace(['d', 'D'], "e").parse()))
                .try_collect()
                .map_err(|_| fault())?;
            if numbers.len() < values {
                return Err(fault().into());
            }
            let is_zero = values > 0 && numbers.iter().all(|&it| it == 0.0);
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
