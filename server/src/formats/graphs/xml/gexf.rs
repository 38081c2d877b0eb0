//! The elements of a graph in GEXF, the format of Gephi.

use super::{Document, Place, Tag};
use crate::formats::Reading;
use crate::formats::graphs::{ATTRIBUTES, keyword};
use crate::formats::sink::Sink;

const TIMES: &str = "the times at which nodes and edges exist";
const PARENTS: &str = "the parents of nodes";

/// A `mutual` edge goes both ways.
fn edge_type(value: &str) -> Option<bool> {
    keyword(
        value,
        &[("directed", true), ("undirected", false), ("mutual", false)],
    )
}

pub(super) fn enter(
    document: &mut Document,
    tag: &Tag,
    is_directed: bool,
    sink: &mut Sink,
) -> Reading<Place> {
    match tag.name() {
        "graph" => {
            let own = tag.direction("defaultedgetype", edge_type)?;
            return Ok(Place::Graph(own.unwrap_or(false)));
        }
        "nodes" | "edges" => {}
        "node" => {
            document.node(tag, sink)?;
            note_attributes(tag, sink)?
        }
        "edge" => {
            let own = tag.direction("type", edge_type)?;
            document.edge(tag, own.unwrap_or(is_directed), sink)?;
            note_attributes(tag, sink)?
        }
        other => {
            sink.ignore(match other {
                "spells" | "slices" => TIMES,
                "parents" => PARENTS,
                _ => ATTRIBUTES,
            });
            return Ok(Place::Other);
        }
    }
    Ok(Place::Graph(is_directed))
}

fn note_attributes(tag: &Tag, sink: &mut Sink) -> Reading {
    let id = tag.attribute("id")?;
    for attribute in tag.start.attributes().with_checks(false) {
        sink.tick()?;
        let attribute = attribute.map_err(super::broken)?;
        match attribute.key.0 {
            b"id" | b"source" | b"target" | b"type" => {}
            b"label" if attribute.unescape_value().ok() == id => {}
            b"start" | b"end" | b"startopen" | b"endopen" | b"timestamp" | b"timestamps"
            | b"intervals" => sink.ignore(TIMES),
            b"pid" => sink.ignore(PARENTS),
            _ => sink.ignore(ATTRIBUTES),
        }
    }
    Ok(())
}
