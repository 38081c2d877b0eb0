//! The graph files of METIS.
//!
//! ```text
//! % a path, and a vertex in no edge
//! 4 2
//! 2
//! 1 3
//! 2
//!
//! ```
//!
//! The header is `n m`, and perhaps `fmt` and `ncon`. Line i below it lists the neighbours of vertex
//! i, so each edge comes twice. The three digits of `fmt` say whether a line starts with a size,
//! whether `ncon` weights of the vertex come next, and whether a weight follows each neighbour.
//!
//! PACE 2022 writes digraphs in the same way, below the header `n m 0`. There each edge comes once.

use crate::formats::table::names::{Symmetry, is_number};
use crate::formats::table::on_line;
use crate::formats::table::output::Output;
use crate::formats::table::source::{MARKS, Source};
use crate::formats::{DataError, Reading, count};
use crate::wording::{counted, quoted};

pub(in crate::formats::table) struct Header {
    line: usize,
    vertices: u64,
    pub(in crate::formats::table) edges: u64,
    /// The numbers before the first neighbour.
    leading: u64,
    has_edge_weights: bool,
    /// Whether it is `n m 0`.
    may_be_directed: bool,
}

pub(in crate::formats::table) fn header(source: &Source) -> Reading<Option<Header>> {
    let parse = |(line, text): (usize, &str)| {
        let numbers: Vec<u64> = text
            .split_whitespace()
            .take(5)
            .map(count)
            .collect::<Option<_>>()?;
        let (vertices, edges, flags, weights) = match numbers[..] {
            [vertices, edges] => (vertices, edges, 0, 1),
            [vertices, edges, flags] => (vertices, edges, flags, 1),
            [vertices, edges, flags, weights] => (vertices, edges, flags, weights.max(1)),
            _ => return None,
        };
        let digits = [flags / 100, flags / 10 % 10, flags % 10];
        digits.iter().all(|&it| it <= 1).then(|| Header {
            line,
            vertices,
            edges,
            leading: digits[0].saturating_add(digits[1] * weights),
            has_edge_weights: digits[2] == 1,
            may_be_directed: matches!(numbers[..], [_, _, 0]) && edges > 0,
        })
    };
    Ok(source.unmarked_lines().next().transpose()?.and_then(parse))
}

/// Whether each vertex has its line, and the lines have only one entry for each edge.
fn is_directed(source: &Source, header: &Header) -> Reading<bool> {
    if !header.may_be_directed {
        return Ok(false);
    }
    let (mut lists, mut entries) = (0, 0);
    for line in source.lines() {
        let (line, text) = line?;
        if line > header.line && !text.trim_start().starts_with(MARKS) {
            lists += 1;
            entries += text.split_whitespace().count() as u64;
        }
        if entries > header.edges {
            break;
        }
    }
    Ok(lists >= header.vertices && entries == header.edges)
}

/// Tells whether the file has exactly the edges that it promises, and no loop.
pub(in crate::formats::table) fn read(source: &Source, output: &mut Output) -> Reading<bool> {
    let header = header(source)?.ok_or("a METIS file starts with the numbers of its vertices and edges, and perhaps `fmt` and `ncon`")?;
    on_line(header.line, || output.numbers(1, header.vertices))?;
    let mut lists = Lists {
        source,
        header: &header,
        is_directed: is_directed(source, &header)?,
        vertex: 0,
        edges: 0,
        has_loop: false,
        symmetry: Symmetry::default(),
    };
    for line in source.lines() {
        let (line, text) = line?;
        if line > header.line && !text.trim_start().starts_with(MARKS) {
            on_line(line, || lists.take(text, output))?;
        }
    }
    on_line(header.line, || output.promised(header.edges, lists.edges))?;
    let missing = header.vertices - lists.vertex;
    if !(lists.is_directed || lists.symmetry.holds()) || (missing > 0 && header.leading > 0) {
        let fault = match missing {
            0 => "some edge is listed at only one of its ends".to_owned(),
            _ => format!(
                "the header promises {}, and the file has {}; is it cut short?",
                counted(header.vertices, "list"),
                lists.vertex
            ),
        };
        return Err(DataError::from(fault).on(header.line));
    }
    if lists.is_directed {
        output.note("the lists have one entry for each edge, so they were read as directed, as in PACE 2022");
    }
    if header.leading > 0 || header.has_edge_weights {
        output.note("the weights were ignored");
    }
    Ok(lists.edges == header.edges && !lists.has_loop && (missing == 0 || lists.edges > 0))
}

struct Lists<'l, 't> {
    source: &'l Source<'t>,
    header: &'l Header,
    is_directed: bool,
    /// The last that has had its line.
    vertex: u64,
    edges: u64,
    has_loop: bool,
    symmetry: Symmetry,
}

impl Lists<'_, '_> {
    fn take(&mut self, text: &str, output: &mut Output) -> Reading {
        let (size, mut words) = (self.header.vertices, text.split_whitespace());
        if self.vertex == size {
            return match words.next() {
                Some(_) => {
                    Err(format!("the header promises only {}", counted(size, "list")).into())
                }
                None => Ok(()),
            };
        }
        self.vertex += 1;
        let weight = |word: Option<&str>| match word {
            Some(word) if is_number(word) => self.source.spend(word.len()),
            _ => Err("a weight that the header announces is missing here".into()),
        };
        (0..self.header.leading).try_for_each(|_| weight(words.next()))?;
        let mut from = None;
        while let Some(word) = words.next() {
            self.source.spend(word.len())?;
            let neighbour = count(word)
                .filter(|it| (1..=size).contains(it))
                .ok_or_else(|| {
                    format!(
                        "{} is not a vertex: the header numbers them 1 to {size}",
                        quoted(word)
                    )
                })?;
            if self.header.has_edge_weights {
                weight(words.next())?;
            }
            self.symmetry.add(self.vertex, neighbour);
            self.has_loop |= neighbour == self.vertex;
            if self.is_directed || neighbour >= self.vertex {
                if from.is_none() {
                    from = output.verbatim(&self.vertex.to_string())?;
                }
                let to = output.verbatim(word.trim_start_matches('0'))?;
                output.edge(from, to, self.is_directed)?;
                self.edges += 1;
            }
        }
        Ok(())
    }
}
