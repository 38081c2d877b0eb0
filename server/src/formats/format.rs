//! Tells the format of a file: by the option, else by a signature in the content, else by the ending.

use std::fmt;

use itertools::Itertools;

use super::graphs::{dimacs, dot, gml, graph6, json, pajek, steiner, tsplib};
use super::table::{SHAPES, Shape};
use super::{DataFile, Reading, is_digits, lines_within};
use crate::resources::metered::PIECE;

/// A signature is looked for in so many bytes from the first that is not blank.
const HEAD: usize = 4 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    /// With its shape, if that is known.
    Table(Option<Shape>),
    Dimacs,
    Graph6,
    Dot,
    /// GraphML or GEXF, as the root element says.
    Xml,
    Gml,
    Market,
    Pajek,
    Steiner,
    Tsplib,
    Json,
    /// A word with a header.
    Fasta,
    /// A word whose every character is a letter.
    Text,
}

/// The values of the option `format`, beside those in [`SHAPES`].
const NAMES: &[(&str, Format)] = &[
    ("csv", Format::Table(None)),
    ("tsv", Format::Table(None)),
    ("dimacs", Format::Dimacs),
    ("pace", Format::Dimacs),
    ("graph6", Format::Graph6),
    ("sparse6", Format::Graph6),
    ("digraph6", Format::Graph6),
    ("dot", Format::Dot),
    ("graphml", Format::Xml),
    ("gexf", Format::Xml),
    ("gml", Format::Gml),
    ("mtx", Format::Market),
    ("pajek", Format::Pajek),
    ("stp", Format::Steiner),
    ("hcp", Format::Tsplib),
    ("json", Format::Json),
    ("fasta", Format::Fasta),
    ("text", Format::Text),
];

impl Format {
    fn all() -> impl Iterator<Item = (&'static str, Self)> {
        SHAPES
            .iter()
            .map(|&(name, shape)| (name, Self::Table(Some(shape))))
            .chain(NAMES.iter().copied())
    }

    /// Every value of the option `format`.
    pub(super) fn names() -> impl Iterator<Item = &'static str> {
        Self::all().map(|(name, _)| name)
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::all().find_map(|(known, format)| (known == name).then_some(format))
    }

    /// The format of a graph or a relation. In a relation, a column of names may look like graph6, so
    /// that needs its header or ending.
    pub(super) fn of(file: &DataFile, is_relation: bool) -> Reading<Self> {
        if let Some(format) = file.options.format {
            return Ok(format);
        }
        let (budget, start) = (file.budget, without_blanks(file)?);
        let end = (0..=HEAD)
            .rev()
            .find(|&end| start.is_char_boundary(end.min(start.len())));
        let head = &start[..end.unwrap_or(0).min(start.len())];
        let lines = lines_within(head, budget).map(|(_, line)| line);
        let opens = |signature: &str| super::graphs::starts_with(head, signature);
        let is_graph6 = || {
            lines_within(start, budget)
                .take(3)
                .all(|(_, line)| graph6::is_whole(line.as_bytes()))
        };
        Ok(match file.ending.as_str() {
            _ if opens("%%MatrixMarket") || opens("%MatrixMarket") => Self::Market,
            _ if ["<?xml", "<!", "<graphml", "<gexf"].into_iter().any(opens) => Self::Xml,
            _ if graph6::HEADERS.into_iter().any(opens) => Self::Graph6,
            _ if dot::opens(head, budget) => Self::Dot,
            _ if gml::opens(head, budget) => Self::Gml,
            _ if steiner::opens(lines.clone()) => Self::Steiner,
            _ if dimacs::opens(lines.clone()) => Self::Dimacs,
            _ if tsplib::opens(lines.clone()) => Self::Tsplib,
            _ if !is_relation && !start.is_empty() && is_graph6() => Self::Graph6,
            ending if ending == "td" || opens("s td ") => {
                return Err("this is a tree decomposition, not a graph; give it to its graph with `load(\"…\", decomposition = \"…\")`".into());
            }
            ending if ending == "json" || json::opens(head) => Self::Json,
            _ if pajek::opens(lines.clone()) => Self::Pajek,
            _ if opens("nodedef>") => {
                return Err("this is a GDF file, which `load` does not read; export it as CSV, GraphML, GEXF or GML".into());
            }
            "hgr" => {
                return Err("a `.hgr` file holds a hypergraph, not a graph".into());
            }
            "gr" if opens_pace_digraph(lines.clone()) => Self::Table(Some(Shape::Metis)),
            "col" | "clq" | "gr" | "dimacs" | "pace" => Self::Dimacs,
            "g6" | "s6" | "d6" | "graph6" | "sparse6" | "digraph6" => Self::Graph6,
            "dot" | "gv" => Self::Dot,
            "graphml" | "gexf" | "xml" => Self::Xml,
            "gml" => Self::Gml,
            "mtx" | "mm" => Self::Market,
            ending => Self::Table(Shape::by_ending(ending)),
        })
    }
}

impl fmt::Display for Format {
    /// The values of the option `format` that stand for it.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut names = Self::all().filter_map(|(name, format)| (format == *self).then_some(name));
        match self {
            Self::Table(None) => f.write_str("a table"),
            _ => f.write_str(&names.join(" or ")),
        }
    }
}

/// Whether the first line that is no comment is `n m 0`, as in PACE 2022.
fn opens_pace_digraph<'t>(mut lines: impl Iterator<Item = &'t str>) -> bool {
    let header = lines.find(|line| !line.starts_with('%'));
    let fields = header.and_then(|it| it.split_whitespace().collect_tuple());
    matches!(fields, Some((vertices, edges, "0")) if is_digits(vertices) && is_digits(edges))
}

/// The text from its first character that is not blank.
fn without_blanks<'t>(file: &'t DataFile) -> Reading<&'t str> {
    let mut rest = file.text.as_str();
    while let Some((piece, after)) = rest.split_at_checked(PIECE)
        && piece.trim_start().is_empty()
    {
        file.budget.check()?;
        rest = after;
    }
    Ok(rest.trim_start())
}
