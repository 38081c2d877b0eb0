//! The elements of a graph in GraphML.

use super::{Document, Place, Tag};
use crate::formats::Reading;
use crate::formats::graphs::{ATTRIBUTES, boolean, keyword};
use crate::formats::sink::Sink;

fn edge_default(value: &str) -> Option<bool> {
    keyword(value, &[("directed", true), ("undirected", false)])
}

pub(super) fn enter(
    document: &mut Document,
    tag: &Tag,
    is_directed: bool,
    sink: &mut Sink,
) -> Reading<Place> {
    match tag.name() {
        "graph" => {
            let own = tag.direction("edgedefault", edge_default)?;
            return Ok(Place::Graph(own.unwrap_or(false)));
        }
        "node" => document.node(tag, sink)?,
        "edge" => {
            let own = tag.direction("directed", boolean)?;
            document.edge(tag, own.unwrap_or(is_directed), sink)?
        }
        "hyperedge" => return Err("a graph has no hyperedges".into()),
        "locator" => return Err("a `locator` refers to another file, which is not followed".into()),
        other => {
            if other == "data" {
                sink.ignore(ATTRIBUTES);
            }
            return Ok(Place::Other);
        }
    }
    Ok(Place::Graph(is_directed))
}
