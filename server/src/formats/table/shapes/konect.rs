//! The edge lists of the KONECT collection.
//!
//! ```text
//! % bip unweighted
//! % 3 2 4
//! 1 1
//! 2 1
//! 2 4
//! ```
//!
//! The first line says whether the graph is undirected (`sym`), directed (`asym`) or bipartite
//! (`bip`). The second may count the edges and the vertices of each side. Both sides of a bipartite
//! graph are numbered from 1, so here the right side becomes 3 to 6.

use std::ops::ControlFlow;

use itertools::Itertools;

use crate::formats::table::counts::{self, Range};
use crate::formats::table::layout::Layout;
use crate::formats::table::names::{is_number, whole};
use crate::formats::table::output::Output;
use crate::formats::table::rows::{self, Row};
use crate::formats::table::source::{Source, glimpse};
use crate::formats::table::{SAMPLE, columns, on_line};
use crate::formats::{Reading, count};
use crate::wording::quoted;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Undirected,
    Directed,
    Bipartite,
}

struct Header {
    kind: Kind,
    /// Whether a weight of -1 removes an edge.
    is_dynamic: bool,
    /// The line of the counts, the edges, and the vertices of each side.
    counts: Option<(usize, u64, [u64; 2])>,
}

fn header(source: &Source) -> Reading<Option<Header>> {
    let top: Vec<_> = source.filled_lines().take(2).try_collect()?;
    let words = |at: usize| {
        Some(
            glimpse(top.get(at)?.1)
                .strip_prefix('%')?
                .split_whitespace()
                .collect_vec(),
        )
    };
    let first = words(0).unwrap_or_default();
    let kind = match first.first() {
        Some(&"sym") => Kind::Undirected,
        Some(&"asym") => Kind::Directed,
        Some(&"bip") => Kind::Bipartite,
        _ => return Ok(None),
    };
    let weights = first.get(1).copied().unwrap_or("unweighted");
    if !["weighted", "signed", "positive", "dynamic"]
        .iter()
        .any(|it| weights.ends_with(it))
    {
        return Ok(None);
    }
    let numbers: Option<Vec<u64>> =
        words(1).and_then(|words| words.into_iter().map(count).collect());
    let counts = match numbers.as_deref() {
        Some(&[edges, left, right]) => Some((top[1].0, edges, [left, right])),
        Some(&[edges, size]) if kind != Kind::Bipartite => Some((top[1].0, edges, [size; 2])),
        _ => None,
    };
    Ok(Some(Header {
        kind,
        is_dynamic: weights == "dynamic",
        counts,
    }))
}

/// As a relation, a file with weights is a table of longer tuples, unless it has two sides.
pub(in crate::formats::table) fn is_likely(source: &Source) -> Reading<bool> {
    let Some(header) = header(source)? else {
        return Ok(false);
    };
    let first = source.unmarked_lines().next().transpose()?;
    let is_wide = first.is_some_and(|(_, row)| {
        row.split([' ', '\t', ','])
            .filter(|it| !it.is_empty())
            .nth(2)
            .is_some()
    });
    Ok(header.kind == Kind::Bipartite || !(source.is_relation && is_wide && source.ends.is_none()))
}

pub(in crate::formats::table) fn read(source: &Source, output: &mut Output) -> Reading {
    let header = header(source)?.ok_or("a KONECT file starts with `% sym`, `% asym` or `% bip`")?;
    let mut source = source.below_header()?;
    (source.comments, source.header) = (Some(true), Some(false));
    let layout = Layout::of(&source, &mut Output::trial())?;
    let ends = match source.ends.as_ref().filter(|_| !layout.sample.is_empty()) {
        Some(ends) => columns::chosen(&layout, ends, false)?,
        None => vec![0, 1],
    };
    let sides = match header.kind {
        Kind::Bipartite => Some(sides(&source, &layout, &header, output)?),
        Kind::Undirected | Kind::Directed => None,
    };
    output.expect(source.estimate_rows()?.saturating_sub(SAMPLE), 2)?;
    let (mut edges, mut range, mut has_weights) = (0, Range::default(), false);
    rows::each(&source, layout.dialect, |Row { cells, text, .. }| {
        if cells.len() < 2 || !cells[2..].iter().all(|it| it.is_empty() || is_number(it)) {
            return Err(format!(
                "expected two vertices and perhaps a weight and a time, found {}",
                quoted(text)
            )
            .into());
        } else if header.is_dynamic && cells.get(2).is_some_and(|it| it.starts_with('-')) {
            return Err(
                "this line removes an edge, so the file is a history and not one graph".into(),
            );
        }
        let mut end = |column: usize| {
            let name = cells
                .get(column)
                .filter(|it| !it.is_empty())
                .ok_or("an end of this edge is missing")?;
            range.add(whole(name));
            match (sides, whole(name)) {
                (Some([left, _]), Some(number)) if column == 1 => {
                    output.verbatim(&number.saturating_add(left).to_string())
                }
                (Some(_), Some(number)) if name.starts_with('0') => {
                    output.verbatim(&number.to_string())
                }
                _ => output.vertex(name),
            }
        };
        let (from, to) = (end(ends[0])?, end(ends[1])?);
        match header.kind {
            Kind::Bipartite => output.pair(from, to)?,
            kind => output.edge(from, to, kind == Kind::Directed)?,
        }
        (edges, has_weights) = (edges + 1, has_weights || cells.len() > 2);
        Ok(ControlFlow::Continue(()))
    })?;
    if has_weights {
        output.note("the weights and times beside the two ends of each edge were ignored");
    }
    if let Some((line, promised, [left, right])) = header.counts {
        on_line(line, || output.promised(promised, edges))?;
        match (sides, range.first_of(left.max(right))) {
            (Some(_), _) => {}
            (None, Some(first)) => on_line(line, || {
                counts::add_isolated(first, left.max(right), output)
            })?,
            (None, None) => output.note(format!(
                "the header counts {} vertices, and the file names others",
                left.max(right)
            )),
        }
    }
    Ok(())
}

/// Finds the sizes of the two sides. If the header counts them, all their vertices are added.
fn sides(
    source: &Source,
    layout: &Layout,
    header: &Header,
    output: &mut Output,
) -> Reading<[u64; 2]> {
    let promised = header.counts.map(|(.., sizes)| sizes);
    let mut sizes = promised.unwrap_or([0, 0]);
    rows::each(source, layout.dialect, |row| {
        for (name, size) in row.cells.iter().zip(&mut sizes) {
            match whole(name).filter(|&it| it > 0) {
                Some(number) if promised.is_none() || number <= *size => *size = number.max(*size),
                Some(_) => {
                    return Err(format!(
                        "{} is not a vertex: the header numbers this side 1 to {size}",
                        quoted(name)
                    )
                    .into());
                }
                None => {
                    return Err(format!(
                        "{} is not a vertex: each side is numbered from 1",
                        quoted(name)
                    )
                    .into());
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    })?;
    let [left, right] = sizes;
    let all = left
        .checked_add(right)
        .filter(|&it| it < u64::MAX)
        .ok_or("the vertices have numbers that are too large")?;
    if promised.is_some() {
        output.numbers(1, all)?;
    }
    if all > 0 {
        output.note(format!("the graph is bipartite: its left side is 1 to {left}, and its right side was renumbered {} to {all}", left + 1));
    }
    Ok(sizes)
}
