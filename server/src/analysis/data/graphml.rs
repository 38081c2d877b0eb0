//! GraphML. Nested graphs are flattened, and no entity beyond XML's own is expanded.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::sink::Sink;
use super::{DataError, Reading};
use crate::analysis::wording::{printable, quoted, shortened};

/// Reads the graph at `index`, and tells how many there are.
pub(super) fn read(text: &str, index: u64, sink: &mut Sink) -> Reading<u64> {
    let mut reader = Reader::from_str(text);
    let mut document = Document {
        index,
        graphs: 0,
        open: Vec::new(),
        has_root: false,
    };
    loop {
        let start = reader.buffer_position() as usize;
        let step = match reader.read_event() {
            Ok(Event::Start(tag)) => document
                .enter(&tag, sink)
                .map(|place| document.open.push(place)),
            Ok(Event::Empty(tag)) => document.enter(&tag, sink).map(drop),
            Ok(Event::End(_)) => document
                .open
                .pop()
                .map(drop)
                .ok_or("a tag ends that never began".into()),
            Ok(Event::Eof) if document.open.is_empty() => return Ok(document.graphs),
            Ok(Event::Eof) => Err("the file ends inside an element; is it cut short?".into()),
            Ok(_) => sink.tick(),
            Err(error) => Err(broken(error)),
        };
        step.map_err(|error| error.at(text, start))?;
    }
}

fn broken(error: impl ToString) -> DataError {
    format!(
        "the XML is broken, or cut short: {}",
        printable(&shortened(&error.to_string(), 200))
    )
    .into()
}

#[derive(Clone, Copy)]
enum Place {
    Root,
    /// Within the chosen graph, with whether its edges have a direction.
    Graph(bool),
    Other,
}

struct Document {
    index: u64,
    graphs: u64,
    open: Vec<Place>,
    has_root: bool,
}

impl Document {
    fn enter(&mut self, tag: &BytesStart, sink: &mut Sink) -> Reading<Place> {
        sink.tick()?;
        let attribute = |name: &str| -> Reading<Option<String>> {
            let found = tag.try_get_attribute(name).map_err(broken)?;
            found
                .map(|it| it.unescape_value().map(String::from).map_err(broken))
                .transpose()
        };
        let name = String::from_utf8_lossy(tag.local_name().into_inner());
        let mut element = |key: &str| {
            sink.element(&attribute(key)?.ok_or_else(|| format!("this `{name}` has no `{key}`"))?)
        };
        let graph = || {
            Ok(Place::Graph(
                attribute("edgedefault")?.is_some_and(|it| it == "directed"),
            ))
        };
        match (self.open.last().copied(), &*name) {
            (None, "graphml") if !std::mem::replace(&mut self.has_root, true) => Ok(Place::Root),
            (None, other) => Err(format!(
                "expected one `graphml` element, found {}; export the graph as GraphML",
                quoted(other)
            )
            .into()),
            (Some(Place::Root), "graph") => {
                self.graphs += 1;
                if self.graphs - 1 == self.index {
                    graph()
                } else {
                    Ok(Place::Other)
                }
            }
            (Some(Place::Graph(_)), "graph") => graph(),
            (Some(place @ Place::Graph(_)), "node") => element("id").map(|_| place),
            (Some(place @ Place::Graph(is_directed)), "edge") => {
                let (from, to) = (element("source")?, element("target")?);
                let own = attribute("directed")?.map(|it| it == "true" || it == "1");
                sink.edge(from, to, own.unwrap_or(is_directed))
                    .map(|()| place)
            }
            (Some(Place::Graph(_)), "hyperedge") => Err("a graph has no hyperedges".into()),
            (Some(Place::Graph(_)), "locator") => {
                Err("a `locator` refers to another file, which is not followed".into())
            }
            _ => Ok(Place::Other),
        }
    }
}
