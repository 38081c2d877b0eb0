//! DIMACS (`p edge n m`, then `e u v` or `a u v weight`) and PACE (`p tw n m`, then `u v`).

use super::sink::Sink;
use super::{DataError, Reading, count, is_digits, lines};
use crate::analysis::wording::quoted;

/// Problems that share the header's shape but whose lines are not edges.
const NOT_GRAPHS: [&str; 4] = ["cnf", "wcnf", "sat", "hs"];

/// The lines of a title that may stand above the header.
const TITLE: usize = 5;

const EXPECTED: &str = "expected a header such as `p edge VERTICES EDGES` or `p tw VERTICES EDGES`";

fn records(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    lines(text).filter(|(_, line)| !line.starts_with(['c', '#', '%']))
}

fn fields(line: &str) -> [Option<&str>; 5] {
    let mut fields = line.split_whitespace();
    [(); 5].map(|()| fields.next())
}

/// Whether a line is meant as a header.
fn is_header(line: &str) -> bool {
    match fields(line) {
        [
            Some("p"),
            Some("edge" | "edges" | "col" | "tw" | "sp"),
            Some(_),
            ..,
        ] => true,
        [Some("p"), Some(problem), Some(vertices), Some(edges), _] => {
            !is_digits(problem) && is_digits(vertices) && is_digits(edges)
        }
        _ => false,
    }
}

/// The numbers of a line such as `e 1 2`.
fn is_marked_edge(line: &str) -> bool {
    matches!(fields(line), [Some("e"), Some(from), Some(to), ..] if is_digits(from) && is_digits(to))
}

pub(super) fn opens(text: &str) -> bool {
    let mut first = records(text).take(TITLE + 1).map(|(_, line)| line);
    first.clone().any(is_header) || (first.clone().next().is_some() && first.all(is_marked_edge))
}

pub(super) fn read(text: &str, sink: &mut Sink) -> Reading {
    let (mut records, mut titles) = (records(text), 0);
    let first = records.clone().next().map(|(number, _)| number);
    let is_title = |line: &str| {
        !is_header(line)
            && !is_marked_edge(line)
            && !line.starts_with(|it: char| it.is_ascii_digit())
    };
    let (number, header) = records
        .find(|(_, line)| {
            titles += 1;
            !is_title(line) || titles > TITLE
        })
        .ok_or(DataError::Content(first, EXPECTED.into()))?;
    let (vertices, edges) = match fields(header) {
        [Some("p"), Some(problem), ..] if NOT_GRAPHS.contains(&problem) => {
            Err(format!("a `p {problem}` file does not hold a graph").into())
        }
        [Some("p"), _, Some(vertices), Some(edges), None] => {
            count(vertices).zip(count(edges)).ok_or(EXPECTED.into())
        }
        _ => Err(DataError::from(EXPECTED)),
    }
    .map_err(|error| error.on(number))?;
    sink.notes
        .extend((titles > 1).then(|| "the text above the header was passed over".into()));
    sink.numbers(1, vertices)
        .map_err(|error| error.on(number))?;
    let mut found = 0;
    for (number, line) in records {
        found += u64::from(record(line, vertices, sink).map_err(|error| error.on(number))?);
    }
    sink.promised(edges, found, "edge")
        .map_err(|error| error.on(number))
}

/// Whether it is an edge.
fn record(line: &str, vertices: u64, sink: &mut Sink) -> Reading<bool> {
    let (is_arc, from, to) = match fields(line) {
        [Some("n"), ..] => return sink.tick().map(|()| false),
        [Some("p"), ..] => return Err("a second header".into()),
        [Some(mark @ ("e" | "a")), Some(from), Some(to), _, None] => (mark == "a", from, to),
        [Some(from), Some(to), None, ..] if !matches!(from, "e" | "a") => (false, from, to),
        _ => {
            return Err(format!(
                "expected an edge such as `e 1 2` or `1 2`, found {}",
                quoted(line)
            )
            .into());
        }
    };
    let (from, to) = (sink.vertex(from, vertices)?, sink.vertex(to, vertices)?);
    sink.edge(from, to, is_arc).map(|()| true)
}
