//! DIMACS (`p edge n m`, then `e u v` or `a u v weight`) and PACE (`p tw n m`, then `u v`).

use super::{SIDES, WEIGHTS, fields};
use crate::formats::sink::Sink;
use crate::formats::{DataError, DataFile, Reading, count, is_digits};
use crate::wording::{counted, quoted};

/// Problems that share the header's shape but whose lines are not edges.
const NOT_GRAPHS: [&str; 4] = ["cnf", "wcnf", "sat", "hs"];

/// The lines of a title that may stand above the header.
const TITLE: usize = 5;

const EXPECTED: &str = "expected a header such as `p edge VERTICES EDGES` or `p tw VERTICES EDGES`";

fn is_comment(line: &str) -> bool {
    line.starts_with(['c', '#', '%'])
}

/// Whether a line is meant as a header.
fn is_header(line: &str) -> bool {
    match fields(line) {
        [
            Some("p"),
            Some("edge" | "edges" | "col" | "tw" | "sp"),
            Some(_),
            _,
        ] => true,
        [Some("p"), Some(problem), Some(vertices), Some(edges)] => {
            !is_digits(problem) && is_digits(vertices) && is_digits(edges)
        }
        _ => false,
    }
}

/// The numbers of a line such as `e 1 2`.
fn is_marked_edge(line: &str) -> bool {
    matches!(fields(line), [Some("e"), Some(from), Some(to)] if is_digits(from) && is_digits(to))
}

pub(in crate::formats) fn opens<'t>(lines: impl Iterator<Item = &'t str> + Clone) -> bool {
    let mut first = lines.filter(|line| !is_comment(line)).take(TITLE + 1);
    first.clone().any(is_header) || (first.clone().next().is_some() && first.all(is_marked_edge))
}

/// What a `p` line says.
struct Header {
    vertices: u64,
    edges: u64,
    /// Whether the vertices come in two sides, as in `p ocr LEFT RIGHT EDGES`.
    has_sides: bool,
    /// Whether the vertices are listed in some order, one a line. `p ocr` says so by a fourth number.
    has_order: bool,
}

impl Header {
    fn parse(line: &str) -> Reading<Self> {
        let (vertices, edges, has_sides, has_order) = match fields::<7>(line) {
            [Some("p"), Some(problem), ..] if NOT_GRAPHS.contains(&problem) => {
                return Err(format!("a `p {problem}` file does not hold a graph").into());
            }
            [
                Some("p"),
                Some("ocr"),
                Some(left),
                Some(right),
                Some(edges),
                width,
                None,
            ] => {
                let both = count(left)
                    .zip(count(right))
                    .map(|(a, b)| a.saturating_add(b));
                (both, count(edges), true, width.is_some())
            }
            [Some("p"), Some("ocr"), ..] => {
                return Err("expected the header `p ocr LEFT RIGHT EDGES`".into());
            }
            [Some("p"), _, Some(vertices), Some(edges), None, ..] => {
                (count(vertices), count(edges), false, false)
            }
            _ => return Err(EXPECTED.into()),
        };
        let (vertices, edges) = vertices.zip(edges).ok_or(EXPECTED)?;
        Ok(Self {
            vertices,
            edges,
            has_sides,
            has_order,
        })
    }
}

/// How many edges the lines have had.
#[derive(Default)]
struct Found {
    edges: u64,
    /// Those on `e` lines.
    marked: u64,
    loops: u64,
}

pub(in crate::formats) fn read(file: &DataFile, sink: &mut Sink) -> Reading {
    let (mut records, mut titles) = (file.lines().filter(|(_, line)| !is_comment(line)), 0);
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
    let header = Header::parse(header).map_err(|error| error.on(number))?;
    sink.notes
        .extend((titles > 1).then(|| "the text above the header was passed over".into()));
    if header.has_sides {
        sink.ignore(SIDES);
    }
    sink.numbers(1, header.vertices)
        .map_err(|error| error.on(number))?;
    let mut found = Found::default();
    for (number, line) in records {
        record(line, &header, &mut found, sink).map_err(|error| error.on(number))?;
    }
    if counts_twice(&header, &found, sink)? {
        sink.notes.push(format!(
            "the header promises {}, and the file has {}; the header was taken to count each edge twice",
            counted(header.edges, "edge"),
            found.edges
        ));
        return Ok(());
    }
    sink.promised(header.edges, found.edges, "edge")
        .map_err(|error| error.on(number))
}

/// Whether the header counts both directions of edges that the file lists once, as some colouring
/// benchmarks do. A file that lists an edge twice, and has half of its lines, is cut short instead.
fn counts_twice(header: &Header, found: &Found, sink: &Sink) -> Reading<bool> {
    // Two edges promised and one found is no sign of it, where two are possible.
    let is_telling = found.edges > 1 || header.vertices == 2;
    let is_double = [2 * found.edges, 2 * found.edges - found.loops].contains(&header.edges);
    Ok(is_telling
        && is_double
        && header.edges > found.edges
        && found.marked == found.edges
        && !sink.has_repeats()?)
}

/// What the lines with this mark hold, if that is no edge.
fn aside(mark: &str) -> Option<&'static str> {
    match mark {
        "n" => Some("the `n` lines, with values of vertices,"),
        "d" => Some("the `d` lines, with the dimension of a drawing,"),
        "v" => Some("the `v` lines, with coordinates of vertices,"),
        "x" => Some("the `x` lines, with parameters,"),
        _ => None,
    }
}

fn record(line: &str, header: &Header, found: &mut Found, sink: &mut Sink) -> Reading {
    let (mark, from, to, weight) = match fields(line) {
        [Some(mark @ ("e" | "a")), Some(from), Some(to), weight, None] => (mark, from, to, weight),
        [Some("p"), ..] => return Err("a second header".into()),
        [Some(from), Some(to), None, ..] if !matches!(from, "e" | "a") && aside(from).is_none() => {
            ("", from, to, None)
        }
        [Some(vertex), None, ..] if header.has_order && found.edges == 0 => {
            sink.ignore("the lines with an order of the vertices");
            return sink.vertex(vertex, header.vertices).map(drop);
        }
        [mark, ..] => {
            sink.ignore(mark.and_then(aside).ok_or_else(|| {
                format!(
                    "expected an edge such as `e 1 2` or `1 2`, found {}",
                    quoted(line)
                )
            })?);
            return Ok(());
        }
    };
    if weight.is_some() {
        sink.ignore(WEIGHTS);
    }
    let (from, to) = (
        sink.vertex(from, header.vertices)?,
        sink.vertex(to, header.vertices)?,
    );
    found.edges += 1;
    found.marked += u64::from(mark == "e");
    found.loops += u64::from(from == to);
    sink.edge(from, to, mark == "a")
}
