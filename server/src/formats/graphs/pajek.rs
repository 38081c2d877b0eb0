//! Pajek's networks (`.net`) and projects (`.paj`).
//!
//! ```text
//! *Vertices 3
//! 1 "Ann"
//! 2 "Bo"
//! 3 "Cy"
//! *Edges
//! 1 2 0.5
//! *Arcslist
//! 3 1 2
//! ```
//!
//! The elements are called by their labels if each vertex has one of its own, and else by their numbers.
//! `*Vertices 5 2` starts a two-mode network, whose first 2 vertices are one side. Its `*Matrix` has a
//! row for each of those, and a column for each of the others.

use ordo_engine::{Budget, Element};

use super::nodes::are_distinct;
use super::{ATTRIBUTES, SIDES, WEIGHTS, fields, keyword, starts_with};
use crate::formats::sink::Sink;
use crate::formats::{DataError, DataFile, Reading, count};
use crate::resources::metered::{self, List};
use crate::wording::quoted;

const RELATIONS: &str = "the kinds of relation, which tell the edges apart,";

/// What a line that starts with `*` announces.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Heading {
    Network,
    Vertices,
    /// A pair in each line, with whether it has a direction.
    Pairs(bool),
    /// A vertex and its neighbours in each line, with whether the edges have a direction.
    Lists(bool),
    Matrix,
    /// A part of a project that is no network. It may have a `*Vertices` of its own.
    Aside,
}

const HEADINGS: [(&str, Heading); 12] = [
    ("*network", Heading::Network),
    ("*vertices", Heading::Vertices),
    ("*arcs", Heading::Pairs(true)),
    ("*edges", Heading::Pairs(false)),
    ("*arcslist", Heading::Lists(true)),
    ("*edgeslist", Heading::Lists(false)),
    ("*matrix", Heading::Matrix),
    ("*partition", Heading::Aside),
    ("*vector", Heading::Aside),
    ("*permutation", Heading::Aside),
    ("*cluster", Heading::Aside),
    ("*hierarchy", Heading::Aside),
];

pub(in crate::formats) fn opens<'t>(lines: impl Iterator<Item = &'t str>) -> bool {
    let mut first = lines.filter(|line| !line.starts_with('%')).take(20);
    first.any(|line| starts_with(line, "*vertices"))
}

/// The heading of a line that starts with `*`, and the rest of the line.
fn heading(line: &str) -> Reading<(Heading, &str)> {
    let end = line.find(|it: char| it.is_whitespace() || it == ':' || it.is_ascii_digit());
    let (word, rest) = line.split_at(end.unwrap_or(line.len()));
    let heading = keyword(word, &HEADINGS).ok_or_else(|| {
        format!(
            "expected a heading such as `*Vertices`, `*Edges` or `*Arcs`, found {}",
            quoted(word)
        )
    })?;
    Ok((heading, rest.trim_start()))
}

/// Reads the chosen network, and tells how many there are.
pub(in crate::formats) fn read(file: &DataFile, sink: &mut Sink) -> Reading<u64> {
    let mut lines = file
        .lines()
        .filter(|(_, line)| !line.starts_with('%'))
        .peekable();
    let (mut networks, mut chosen, mut previous) = (0, None::<Network>, Heading::Network);
    while let Some((number, line)) = lines.next() {
        if !line.starts_with('*') {
            sink.ignore("the lines above the first heading");
            continue;
        }
        let mut body = std::iter::from_fn(|| lines.next_if(|(_, line)| !line.starts_with('*')));
        let mut section = || -> Reading {
            let (heading, rest) = heading(line)?;
            match (std::mem::replace(&mut previous, heading), heading) {
                (Heading::Aside, Heading::Vertices) => {}
                (_, Heading::Aside) => {
                    chosen = None;
                    sink.ignore("the partitions, vectors and other parts of the project");
                }
                (_, Heading::Network) => {
                    chosen = None;
                    if body.next().is_some() {
                        sink.ignore("the lines between `*Network` and `*Vertices`");
                    }
                }
                (_, Heading::Vertices) => {
                    networks += 1;
                    chosen = (networks - 1 == file.index())
                        .then(|| Network::new(rest, &mut body, file.budget, sink))
                        .transpose()?;
                }
                _ => match &chosen {
                    Some(network) => network.edges(heading, rest, &mut body, sink)?,
                    None if networks == 0 || networks - 1 == file.index() => {
                        return Err("these edges have no `*Vertices` before them".into());
                    }
                    None => {}
                },
            }
            Ok(())
        };
        section().map_err(|error| error.on(number))?;
        body.for_each(drop);
    }
    Ok(networks)
}

/// The number and the label in the line of a vertex.
fn vertex_line<'t>(line: &'t str, size: u64, sink: &mut Sink) -> Reading<(u64, &'t str)> {
    let (number, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let rest = rest.trim_start();
    let (label, after) = match rest.strip_prefix('"') {
        Some(inside) => {
            // A quote inside a label may have a backslash before it.
            let mut ends = inside.match_indices('"').map(|(end, _)| end);
            let end = ends
                .clone()
                .find(|&end| !inside[..end].ends_with('\\'))
                .or(ends.next_back());
            let end = end.ok_or("a quote here is never closed; is the file cut short?")?;
            (&inside[..end], &inside[end + 1..])
        }
        None => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
    };
    if !after.is_empty() {
        sink.ignore(ATTRIBUTES);
    }
    Ok((vertex_number(number, size)?, label))
}

fn vertex_number(word: &str, size: u64) -> Reading<u64> {
    count(word)
        .filter(|number| (1..=size).contains(number))
        .ok_or_else(|| {
            format!(
                "{} is not a vertex: `*Vertices` numbers them 1 to {size}",
                quoted(word)
            )
            .into()
        })
}

struct Network<'a> {
    size: u64,
    /// In a two-mode network, the vertices of the first side.
    first_side: Option<u64>,
    /// The elements in the order of their numbers; empty if they are called by those.
    labelled: List<'a, Element>,
}

impl<'a> Network<'a> {
    fn new<'t>(
        sizes: &str,
        lines: impl Iterator<Item = (usize, &'t str)>,
        budget: &'a Budget,
        sink: &mut Sink,
    ) -> Reading<Self> {
        let (size, first_side) = match fields(sizes).map(|word| word.map(count)) {
            [Some(Some(size)), None, _] => (size, None),
            [Some(Some(size)), Some(Some(side)), None] if side <= size => {
                (size, Some(side).filter(|&it| it > 0))
            }
            _ => return Err("expected the number of vertices, as in `*Vertices 5`".into()),
        };
        if first_side.is_some() {
            sink.ignore(SIDES);
        }
        let mut labels = List::new(budget);
        for (number, line) in lines {
            let (vertex, label) =
                vertex_line(line, size, sink).map_err(|error| error.on(number))?;
            labels.push((vertex, number, label))?;
        }
        metered::sort(&mut labels, budget)?;
        if let Some([_, (vertex, number, _)]) = labels.windows(2).find(|it| it[0].0 == it[1].0) {
            return Err(DataError::from(format!(
                "a second line for vertex {vertex}; is `*Edges` or `*Arcs` missing?"
            ))
            .on(*number));
        }
        let given = || {
            labels
                .iter()
                .map(|&(.., label)| label)
                .filter(|it| !it.is_empty())
        };
        let mut labelled = List::new(budget);
        if given().count() as u64 == size && are_distinct(given().map(Into::into), budget)? {
            for label in given() {
                sink.tick()?;
                labelled.push(sink.element(label)?)?;
            }
        } else {
            sink.notes.extend(given().next().map(|_| {
                "the vertices are called by their numbers, since not each has a label of its own".into()
            }));
            sink.numbers(1, size)?;
        }
        Ok(Self {
            size,
            first_side,
            labelled,
        })
    }

    fn edge(&self, ends: [u64; 2], is_directed: bool, sink: &mut Sink) -> Reading {
        let [from, to] = ends.map(|number| match self.labelled.get(number as usize - 1) {
            Some(&element) => Ok(element),
            None => sink.number(number),
        });
        sink.edge(from?, to?, is_directed)
    }

    fn edges<'t>(
        &self,
        heading: Heading,
        rest: &str,
        lines: impl Iterator<Item = (usize, &'t str)>,
        sink: &mut Sink,
    ) -> Reading {
        if rest.starts_with(':') {
            sink.ignore(RELATIONS);
        }
        if heading == Heading::Matrix {
            return self.matrix(lines, sink);
        }
        for (number, line) in lines {
            self.line(heading, line, sink)
                .map_err(|error| error.on(number))?;
        }
        Ok(())
    }

    fn line(&self, heading: Heading, line: &str, sink: &mut Sink) -> Reading {
        let mut words = line.split_whitespace().peekable();
        // As in `2: 1 3`, for an edge of the second relation.
        if words
            .next_if(|word| word.strip_suffix(':').and_then(count).is_some())
            .is_some()
        {
            if !matches!(heading, Heading::Pairs(_)) {
                return Err("expected a vertex and its neighbours, without `:`".into());
            }
            sink.ignore(RELATIONS);
        }
        let mut vertex = || {
            let fault = || format!("expected an edge such as `1 2`, found {}", quoted(line));
            vertex_number(words.next().ok_or_else(fault)?, self.size)
        };
        let from = vertex()?;
        if let Heading::Pairs(is_directed) = heading {
            let to = vertex()?;
            if words.next().is_some_and(|weight| weight.parse() != Ok(1.0)) {
                sink.ignore(WEIGHTS);
            }
            if words.next().is_some() {
                sink.ignore(ATTRIBUTES);
            }
            return self.edge([from, to], is_directed, sink);
        }
        words.try_for_each(|word| {
            let to = vertex_number(word, self.size)?;
            self.edge([from, to], heading == Heading::Lists(true), sink)
        })
    }

    fn matrix<'t>(
        &self,
        lines: impl Iterator<Item = (usize, &'t str)>,
        sink: &mut Sink,
    ) -> Reading {
        let (rows, before) = self.first_side.map_or((self.size, 0), |side| (side, side));
        let (columns, mut found) = (self.size - before, 0);
        for (number, line) in lines {
            let cell = |word: &str| -> Reading {
                let value: f64 = word
                    .parse()
                    .ok()
                    .filter(|it: &f64| !it.is_nan())
                    .ok_or_else(|| format!("expected a number, found {}", quoted(word)))?;
                if found == rows.saturating_mul(columns) {
                    return Err(
                        format!("more values than a matrix of {rows} × {columns} has").into(),
                    );
                }
                let ends = [1 + found / columns, 1 + before + found % columns];
                found += 1;
                if value == 0.0 {
                    return sink.tick();
                } else if value != 1.0 {
                    sink.ignore(WEIGHTS);
                }
                self.edge(ends, self.first_side.is_none(), sink)
            };
            line.split_whitespace()
                .try_for_each(cell)
                .map_err(|error| error.on(number))?;
        }
        sink.promised(rows.saturating_mul(columns), found, "value")
    }
}
