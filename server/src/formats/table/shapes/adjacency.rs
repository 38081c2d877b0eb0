//! Lists of neighbours: each row has a vertex and then its neighbours.

use std::ops::ControlFlow;

use itertools::Itertools;
use ordo_engine::Reservation;

use super::arrows;
use crate::formats::table::cells::BLANKS;
use crate::formats::table::columns::SPLIT_NAMES;
use crate::formats::table::names::{is_list_of_numbers, is_number};
use crate::formats::table::output::{Output, Vertex};
use crate::formats::table::remedy::Setting;
use crate::formats::table::source::Source;
use crate::formats::table::{comments, rows, separator, words};
use crate::formats::{DataError, Reading};
use crate::wording::quoted;

pub(in crate::formats::table) fn read(source: &Source, output: &mut Output) -> Reading {
    let dialect = comments::dialect(source, separator(source, output)?, true, output)?;
    let mut uses = Uses {
        all: Vec::new(),
        repeated_head: None,
        memory: source.budget.reserve(0)?,
    };
    let (mut is_header, mut is_empty) = (source.header == Some(true), true);
    rows::each(source, dialect, |row| {
        if std::mem::take(&mut is_header) {
            return Ok(ControlFlow::Continue(()));
        }
        let (mut head, mut previous) = (None, None);
        for name in row
            .cells
            .iter()
            .filter(|cell| !cell.is_empty() && *cell != ":")
        {
            if is_list_of_numbers(name)
                || (name.len() > 1 && arrows::is_arrow(name))
                || name == "{}"
                || name.starts_with("{'")
            {
                return Err(
                    format!("{} does not look like the name of a vertex", quoted(name)).into(),
                );
            }
            words::check_brackets(source, &row, name, output)?;
            let vertex = output.vertex(
                name.strip_suffix(':')
                    .filter(|_| head.is_none())
                    .unwrap_or(name),
            )?;
            match head {
                None => head = Some(vertex),
                Some(head) => output.pair(head, vertex)?,
            }
            uses.add(row.line, name, vertex, previous)?;
            (previous, is_empty) = (vertex, false);
        }
        Ok(ControlFlow::Continue(()))
    })?
    .note(output);
    if is_empty {
        output.note_no_edges(source);
    }
    match source.stated {
        None => uses.check(source, dialect.separator, output),
        Some(_) => Ok(()),
    }
}

/// Rows differ in length, and many have no separator at all. So a sign is the separator if a cell
/// between such signs also opens a row.
fn separator(source: &Source, output: &mut Output) -> Reading<u8> {
    if let Some(stated) = separator::stated(source) {
        return Ok(stated);
    }
    let lines = source
        .sample()?
        .into_iter()
        .map(separator::bare)
        .collect_vec();
    let cut = |sign: u8| {
        let cells = |line| {
            str::split(line, char::from(sign))
                .map(str::trim)
                .filter(|it| !it.is_empty())
        };
        lines
            .iter()
            .map(move |line| cells(line).collect_vec())
            .filter(|row| !row.is_empty())
            .collect_vec()
    };
    for sign in separator::CANDIDATES.into_iter().rev() {
        let rows = cut(sign);
        let is_head = |name: &str| rows.iter().any(|row| row[0] == name);
        let mut neighbours = rows.iter().flat_map(|row| row[1..].iter().copied());
        if sign != b'\t' {
            if neighbours.any(|name| name != "_" && is_head(name)) {
                return Ok(sign);
            }
            continue;
        }
        // Without a space in a cell, tabs and blanks cut alike.
        let mut spaced = rows
            .iter()
            .flatten()
            .copied()
            .filter(|cell| cell.contains(' '));
        let are_names = |cell: &str| {
            cell.split_whitespace()
                .all(|it| is_number(it) || is_head(it))
        };
        if neighbours
            .clone()
            .any(|name| name.contains(' ') && is_head(name) && !are_names(name))
        {
            return Ok(sign);
        } else if neighbours.next().is_none() || spaced.clone().next().is_none() {
            continue;
        }
        let Some(cell) = spaced.find(|cell| !are_names(cell)) else {
            return Ok(BLANKS);
        };
        if source.is_networkx
            || rows.iter().any(|row| row.len() > 1 && row[0].contains(' '))
            || separator::of(source)? == sign
        {
            return Ok(sign);
        }
        let remedies = [
            Setting::Separator(sign).when("if so"),
            Setting::Separator(BLANKS).when("if spaces separate too"),
        ];
        let line = source
            .unmarked_lines()
            .next()
            .transpose()?
            .map_or(1, |(line, _)| line);
        return Err(output.ask(line, format!("is {} one name?", quoted(cell)), remedies));
    }
    separator::of(source)
}

/// How a name has been used.
#[derive(Clone, Copy, Default)]
struct Use {
    /// Where it first came, or 0.
    line: usize,
    opens_a_row: bool,
    /// Whether it has several letters.
    is_word: bool,
    /// What came before it the first time, whether that came before it again, and whether another did.
    after: Vertex,
    is_repeated: bool,
    is_free: bool,
}

/// Looks for names with spaces in a file whose separator is a space too. In `Ann Lee Bo Poe` and
/// `Bo Poe Cy`, the word `Poe` opens no row, and always follows `Bo`.
struct Uses<'t> {
    /// By the index of the element.
    all: Vec<Use>,
    repeated_head: Option<usize>,
    memory: Reservation<'t>,
}

impl Uses<'_> {
    #[inline]
    fn add(&mut self, line: usize, name: &str, vertex: Vertex, previous: Vertex) -> Reading {
        let Some(index) = vertex.map(|it| it.index()) else {
            return Ok(());
        };
        if index >= self.all.len() {
            let more = (index + 1 - self.all.len()).max(self.all.len() / 4);
            self.memory.grow(more * size_of::<Use>())?;
            self.all.reserve_exact(more);
            self.all.resize(self.all.len() + more, Use::default());
        }
        let it = &mut self.all[index];
        if it.line == 0 {
            let is_word = name
                .chars()
                .filter(|it| it.is_alphabetic())
                .nth(1)
                .is_some();
            *it = Use {
                line,
                is_word,
                after: previous,
                ..*it
            };
        } else if it.after == previous {
            it.is_repeated = true;
        } else {
            it.is_free = true;
        }
        if previous.is_none() && std::mem::replace(&mut it.opens_a_row, true) {
            self.repeated_head.get_or_insert(line);
        }
        Ok(())
    }

    fn check(&self, source: &Source, separator: u8, output: &mut Output) -> Reading {
        let headless = || self.all.iter().filter(|it| it.line > 0 && !it.opens_a_row);
        let is_glued = |it: &&Use| it.is_word && it.is_repeated && !it.is_free;
        let has_double_names = separator == BLANKS
            && headless().filter(is_glued).count() > 1
            && !headless().any(|it| it.is_free);
        let fault = |message: String, line| Err(DataError::from(message).on(line));
        match (self.repeated_head, headless().next()) {
            (Some(line), _) if source.is_networkx && separator == BLANKS => {
                fault(SPLIT_NAMES.into(), line)
            }
            (_, Some(first)) if has_double_names => fault(SPLIT_NAMES.into(), first.line),
            (_, Some(first)) if source.is_networkx => {
                let spaces = if separator == BLANKS {
                    format!(", or {SPLIT_NAMES}")
                } else {
                    String::new()
                };
                fault(
                    format!(
                        "NetworkX gives each vertex a row, and a name here has none: the file is cut short{spaces}"
                    ),
                    first.line,
                )
            }
            _ => {
                if let Some(Use { line, .. }) =
                    headless().find(is_glued).filter(|_| separator == BLANKS)
                {
                    output.note(format!("a word on line {line} always follows the same word and has no row; the two were read as two vertices, since a name with a space needs double quotes"));
                }
                Ok(())
            }
        }
    }
}
