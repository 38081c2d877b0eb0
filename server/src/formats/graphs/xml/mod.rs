//! GraphML and GEXF, which both list `node` and `edge` elements in a `graph`.
//!
//! Nested graphs are flattened, and no entity beyond XML's own is expanded.

mod gexf;
mod graphml;

use std::borrow::Cow;

use ordo_engine::Element;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::nodes::Nodes;
use crate::formats::sink::Sink;
use crate::formats::{DataError, DataFile, Reading};
use crate::resources::metered::{List, Meter};
use crate::wording::{printable, quoted, shortened};

/// Reads the chosen graph, and tells how many there are.
pub(in crate::formats) fn read(file: &DataFile, sink: &mut Sink) -> Reading<u64> {
    let (text, budget) = (&file.text, file.budget);
    let (mut reader, mut meter) = (Reader::from_str(text), Meter::new(budget));
    let mut document = Document {
        dialect: None,
        index: file.index(),
        graphs: 0,
        nodes: Nodes::new(budget),
        first_mentions: List::new(budget),
        repeated_id: None,
    };
    // The elements that are open. The reader keeps a copy of their names, which counts too.
    let mut open = List::new(budget);
    loop {
        let offset = reader.buffer_position() as usize;
        let parent = open.last().map(|&(place, _)| place);
        let mut enter = |start: &BytesStart| document.enter(&Tag { start, offset }, parent, sink);
        let step = match reader.read_event() {
            Ok(Event::Start(start)) => enter(&start).and_then(|place| {
                let copy = budget.reserve(2 * (start.name().0.len() + size_of::<usize>()))?;
                Ok(open.push((place, copy))?)
            }),
            Ok(Event::Empty(start)) => enter(&start).map(drop),
            Ok(Event::End(_)) if open.is_empty() => Err("a tag ends that never began".into()),
            Ok(Event::End(_)) => {
                open.truncate(open.len() - 1);
                Ok(())
            }
            Ok(Event::Eof) if open.is_empty() => break,
            Ok(Event::Eof) => Err("the file ends inside an element; is it cut short?".into()),
            Ok(_) => Ok(()),
            Err(error) => Err(broken(error)),
        };
        step.map_err(|error| error.at(text, offset))?;
        meter.pass(reader.buffer_position() as usize - offset)?;
    }
    sink.notes
        .extend(document.nodes.undeclared(&document.first_mentions, text));
    sink.notes.extend(
        document
            .repeated_id
            .map(|id| format!("nodes with the same id, such as {id}, were read as one")),
    );
    Ok(document.graphs)
}

fn broken(error: impl ToString) -> DataError {
    format!(
        "the XML is broken, or cut short: {}",
        printable(&shortened(&error.to_string(), 200))
    )
    .into()
}

/// The tag that starts an element.
struct Tag<'t> {
    start: &'t BytesStart<'t>,
    offset: usize,
}

impl<'t> Tag<'t> {
    fn name(&self) -> &'t str {
        str::from_utf8(self.start.local_name().into_inner()).unwrap_or_default()
    }

    fn attribute(&self, key: &str) -> Reading<Option<Cow<'t, str>>> {
        let found = self.start.try_get_attribute(key).map_err(broken)?;
        found
            .map(|it| it.unescape_value().map_err(broken))
            .transpose()
    }

    fn required(&self, key: &str) -> Reading<Cow<'t, str>> {
        self.attribute(key)?
            .ok_or_else(|| format!("this `{}` has no `{key}`", self.name()).into())
    }

    /// Whether the attribute `key`, if it has a value, says that there is a direction.
    fn direction(&self, key: &str, meaning: fn(&str) -> Option<bool>) -> Reading<Option<bool>> {
        let value = self.attribute(key)?.filter(|it| !it.trim().is_empty());
        value
            .map(|it| {
                meaning(&it)
                    .ok_or_else(|| format!("{} is no value for `{key}`", quoted(&it)).into())
            })
            .transpose()
    }
}

/// What an element is to the reader.
#[derive(Clone, Copy)]
enum Place {
    Root,
    /// Within the chosen graph, with whether its edges have a direction.
    Graph(bool),
    Other,
}

/// Reads an element of the chosen graph, or that graph itself. It gets whether edges have a direction
/// in the parent.
type Dialect = fn(&mut Document, &Tag, bool, &mut Sink) -> Reading<Place>;

struct Document<'a> {
    /// Known from the root element on.
    dialect: Option<Dialect>,
    index: u64,
    graphs: u64,
    nodes: Nodes<'a>,
    /// The nodes that an edge named before they were declared, each with the offset of that edge.
    first_mentions: List<'a, (Element, usize)>,
    /// The first id that two nodes have, in quotes.
    repeated_id: Option<String>,
}

impl Document<'_> {
    fn enter(&mut self, tag: &Tag, parent: Option<Place>, sink: &mut Sink) -> Reading<Place> {
        match (parent, self.dialect, tag.name()) {
            (None, None, "graphml") => self.dialect = Some(graphml::enter),
            (None, None, "gexf") => self.dialect = Some(gexf::enter),
            (None, _, other) => {
                return Err(format!(
                    "expected one `graphml` or `gexf` element, found {}; export the graph as GraphML",
                    quoted(other)
                )
                .into());
            }
            (Some(Place::Root), Some(enter), "graph") => {
                self.graphs += 1;
                return match self.graphs - 1 == self.index {
                    true => enter(self, tag, false, sink),
                    false => Ok(Place::Other),
                };
            }
            (Some(Place::Graph(is_directed)), Some(enter), _) => {
                return enter(self, tag, is_directed, sink);
            }
            _ => return Ok(Place::Other),
        }
        Ok(Place::Root)
    }

    fn node(&mut self, tag: &Tag, sink: &mut Sink) -> Reading {
        let id = tag.required("id")?;
        if !self.nodes.declare(&id, sink)? {
            self.repeated_id.get_or_insert_with(|| quoted(&id));
        }
        Ok(())
    }

    fn edge(&mut self, tag: &Tag, is_directed: bool, sink: &mut Sink) -> Reading {
        let mut end = |key| -> Reading<Element> {
            let (element, is_first) = self.nodes.mention(&tag.required(key)?, sink)?;
            if is_first {
                self.first_mentions.push((element, tag.offset))?;
            }
            Ok(element)
        };
        let (from, to) = (end("source")?, end("target")?);
        sink.edge(from, to, is_directed)
    }
}
