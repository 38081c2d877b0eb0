//! Tells the format of a file: by the option, else by a signature in the content, else by the ending.

use super::table::{SHAPES, Shape};
use super::{DataFile, Reading, dimacs, dot, gml, graph6, lines};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    /// With its shape, if that is known.
    Table(Option<Shape>),
    Dimacs,
    Graph6,
    Dot,
    GraphMl,
    Gml,
    Market,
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
    ("graphml", Format::GraphMl),
    ("gml", Format::Gml),
    ("mtx", Format::Market),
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

    /// In a relation, a column of names may look like graph6, so that needs its header or ending.
    pub(super) fn of(file: &DataFile, is_relation: bool) -> Reading<Self> {
        let start = file.text.trim_start();
        let opens = |signature: &str| {
            start
                .get(..signature.len())
                .is_some_and(|it| it.eq_ignore_ascii_case(signature))
        };
        let foreign = |what: &str| {
            Err(format!(
                "this is {what}, which `load` does not read; export it as CSV, GraphML, GML or DOT"
            )
            .into())
        };
        let by_ending = match file.ending.as_str() {
            "col" | "clq" | "gr" => Some(Self::Dimacs),
            "g6" | "s6" | "d6" => Some(Self::Graph6),
            "gv" => Some(Self::Dot),
            "xml" => Some(Self::GraphMl),
            "mm" => Some(Self::Market),
            other => NAMES
                .iter()
                .find_map(|&(name, format)| (name == other).then_some(format)),
        };
        let is_graph6 = || {
            lines(start)
                .take(3)
                .all(|(_, line)| graph6::is_whole(line.as_bytes()))
        };
        Ok(match file.options.format {
            Some(format) => format,
            None if opens("%%MatrixMarket") || opens("%MatrixMarket") => Self::Market,
            None if ["<?xml", "<!", "<graphml", "<gexf"].into_iter().any(opens) => Self::GraphMl,
            None if graph6::HEADERS.into_iter().any(opens) => Self::Graph6,
            None if dot::opens(start) => Self::Dot,
            None if gml::opens(start) => Self::Gml,
            None if dimacs::opens(start) => Self::Dimacs,
            None if !is_relation && !start.is_empty() && is_graph6() => Self::Graph6,
            None if file.ending == "td" || opens("s td ") => {
                return Err("this is a tree decomposition, not a graph".into());
            }
            None if file.ending == "json"
                || start
                    .strip_prefix(['{', '['])
                    .is_some_and(|rest| rest.trim_start().starts_with(['"', '{', '['])) =>
            {
                return foreign("JSON");
            }
            None if lines(start).take(20).any(|(_, line)| {
                line.get(..9)
                    .is_some_and(|it| it.eq_ignore_ascii_case("*vertices"))
            }) =>
            {
                return foreign("a Pajek file");
            }
            None if opens("nodedef>") => return foreign("a GDF file"),
            None => by_ending.unwrap_or(Self::Table(Shape::by_ending(&file.ending))),
        })
    }
}
