//! Plain lists: one edge or tuple a line, fields separated by white space, comments after `#` or `%`.

use ordo_engine::Exhausted;

use super::{DataError, Elements, Line, Table};
use crate::analysis::wording::{counted, quoted};

/// Titles that exports put above the first two columns.
const HEADINGS: [[&str; 2]; 6] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["node1", "node2"],
    ["id1", "id2"],
    ["fromnodeid", "tonodeid"],
];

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
    let mut first: Option<(Line, usize)> = None;
    let (mut row, mut rows_below, mut numbers_below) = (Vec::new(), 0, true);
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
        if separated || row.iter().any(|field| field.starts_with('"')) {
            return Err(line.fault("fields must be separated by spaces or tabs, and not quoted"));
        }
        if has_spaced_name(line, row.len()) {
            return Err(line.fault("a name between tabs has a space in it; write `_` instead"));
        }
        if first.is_some() {
            rows_below += 1;
            numbers_below &= row.iter().all(|field| is_number(field));
        } else if is_heading(&row) {
            return Err(heading(line));
        }
        let (Line { number, .. }, width) = *first.get_or_insert((line, row.len()));
        if row.len() != width {
            let found = counted(row.len(), "field");
            return Err(line.fault(format!(
                "this row has {found}, but line {number} has {width}"
            )));
        }
        visit(line, &row)?;
    }
    match first {
        Some((line, _)) if rows_below > 1 && numbers_below && !fields(line).any(is_number) => {
            Err(heading(line))
        }
        _ => Ok(first.map_or(0, |(_, width)| width)),
    }
}

fn is_number(field: &str) -> bool {
    !field.starts_with(char::is_alphabetic) && field.parse::<f64>().is_ok()
}

/// Whether tabs separate the row's `width` fields, and a name between them was taken for several.
fn has_spaced_name(line: Line, width: usize) -> bool {
    if !line.text.contains('\t') {
        return false;
    }
    let mut left = width;
    line.text.split('\t').any(|cell| {
        let words = || cell.split_whitespace().take(left);
        let count = words().count();
        let is_spaced = count > 1 && !words().all(is_number);
        left -= count;
        is_spaced
    })
}

fn is_heading(row: &[&str]) -> bool {
    let is_over = |titles: &[&str; 2]| {
        let mut pairs = titles.iter().zip(row);
        row.len() > 1 && pairs.all(|(title, field)| title.eq_ignore_ascii_case(field))
    };
    HEADINGS.iter().any(is_over)
}

fn heading(line: Line) -> DataError {
    let found = quoted(line.text);
    line.fault(format!("{found} looks like a heading; put `#` before it"))
}
