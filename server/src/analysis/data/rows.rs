//! Plain lists: one edge or tuple a line, fields separated by white space, comments after `#` or `%`.

use ordo_engine::Exhausted;

use super::{DataError, Elements, Line, Table};
use crate::analysis::wording::{counted, quoted};

/// NetworkX writes the attributes of an edge after it, in braces.
fn fields(line: Line<'_>) -> impl Iterator<Item = &str> {
    let fields = line.text.split_whitespace().enumerate();
    let data = fields.take_while(|&(index, field)| match index {
        0 => !field.starts_with(['#', '%']),
        1 => field != "#",
        _ => !field.starts_with(['#', '{']),
    });
    data.map(|(_, field)| field)
}

/// The number of fields in the first row.
pub(super) fn width<'a>(lines: impl Iterator<Item = Result<Line<'a>, Exhausted>>) -> Option<usize> {
    lines
        .map_while(Result::ok)
        .map(|line| fields(line).count())
        .find(|&width| width > 0)
}

/// Every field is an element.
pub(super) fn tuples<'a>(
    lines: impl Iterator<Item = Result<Line<'a>, Exhausted>>,
    elements: Elements,
) -> Result<Table, DataError> {
    let mut cells = Vec::new();
    let arity = each_row(lines, |line, row| {
        for name in row {
            cells.push(elements(name).map_err(|error| line.refused(error))?);
        }
        Ok(())
    })?;
    Ok(Table {
        arity,
        cells,
        ..Table::default()
    })
}

/// The first two fields are the ends of an edge; further ones are numbers, such as weights.
pub(super) fn edges<'a>(
    lines: impl Iterator<Item = Result<Line<'a>, Exhausted>>,
    elements: Elements,
) -> Result<Table, DataError> {
    let mut table = Table {
        arity: 2,
        ..Table::default()
    };
    let mut only_bits = true;
    let width = each_row(lines, |line, row| {
        let Some((ends, weights)) = row.split_at_checked(2) else {
            let found = quoted(line.text);
            return Err(line.fault(format!("expected the two ends of an edge, found {found}")));
        };
        if let Some(field) = weights.iter().find(|field| field.parse::<f64>().is_err()) {
            let found = quoted(field);
            return Err(line.fault(format!(
                "expected a weight or nothing after the two ends, found {found}"
            )));
        }
        only_bits &= row
            .iter()
            .all(|&field| matches!(field, "0" | "1" | "0.0" | "1.0"));
        for name in ends {
            table
                .cells
                .push(elements(name).map_err(|error| line.refused(error))?);
        }
        Ok(())
    })?;
    if width > 2 && only_bits && width == table.cells.len() / 2 {
        let message = "this looks like an adjacency matrix; list one edge a line instead";
        return Err(DataError::Content(None, message.into()));
    } else if width > 2 {
        table
            .notes
            .push("the numbers after the two ends of each edge were ignored".into());
    }
    Ok(table)
}

/// Visits the rows, which must all be as wide as the first, and returns their width.
fn each_row<'a>(
    lines: impl Iterator<Item = Result<Line<'a>, Exhausted>>,
    mut visit: impl FnMut(Line, &[&str]) -> Result<(), DataError>,
) -> Result<usize, DataError> {
    let mut first: Option<(usize, usize)> = None;
    let mut row = Vec::new();
    for line in lines {
        let line = line?;
        row.clear();
        row.extend(fields(line));
        let Some(opening) = row.first() else {
            continue;
        };
        let is_separator = |character| matches!(character, ',' | ';');
        let separated =
            opening.ends_with(is_separator) || (row.len() == 1 && opening.contains(is_separator));
        if separated || opening.starts_with('"') {
            return Err(line.fault("fields must be separated by spaces or tabs, and not quoted"));
        }
        let (number, width) = *first.get_or_insert((line.number, row.len()));
        if row.len() != width {
            let found = counted(row.len(), "field");
            return Err(line.fault(format!(
                "this row has {found}, but line {number} has {width}"
            )));
        }
        visit(line, &row)?;
    }
    Ok(first.map_or(0, |(_, width)| width))
}
