//! Steiner tree problems, as SteinLib and PACE 2018 write them.
//!
//! ```text
//! SECTION Graph
//! Nodes 3
//! Edges 1
//! E 1 2 7
//! END
//! ```
//!
//! An `E` line is an edge with its weight, and an `A` line an arc. Other sections are passed over.

use super::{WEIGHTS, fields, keyword, starts_with};
use crate::formats::sink::Sink;
use crate::formats::{DataError, DataFile, Reading, count};
use crate::wording::quoted;

/// The first word of a SteinLib file.
const MAGIC: &str = "33D32945";

/// The most sections that get a note each.
const MOST_NOTES: usize = 10;

/// The name of the section that a line starts.
fn section(line: &str) -> Option<&str> {
    let name = line
        .get("section".len()..)
        .filter(|_| starts_with(line, "section"))?;
    name.starts_with(char::is_whitespace)
        .then(|| name.trim_start())
}

pub(in crate::formats) fn opens<'t>(lines: impl Iterator<Item = &'t str> + Clone) -> bool {
    let mut lines = lines.filter(|line| !line.starts_with('#'));
    let first = lines.clone().next().unwrap_or_default();
    let is_graph = |line| section(line).is_some_and(|name| name.eq_ignore_ascii_case("graph"));
    (starts_with(first, MAGIC) && starts_with(first[MAGIC.len()..].trim_start(), "STP"))
        || (section(first).is_some() && lines.any(is_graph))
}

/// Reads the chosen graph, and tells how many there are.
pub(in crate::formats) fn read(file: &DataFile, sink: &mut Sink) -> Reading<u64> {
    let mut lines = file.lines().filter(|(_, line)| !line.starts_with('#'));
    let (mut graphs, mut notes) = (0, Vec::new());
    while let Some((number, line)) = lines.next() {
        if starts_with(line, MAGIC) || line.eq_ignore_ascii_case("EOF") {
            continue;
        }
        let name = section(line).ok_or_else(|| {
            DataError::from(format!(
                "expected `SECTION` or `EOF`, found {}",
                quoted(line)
            ))
            .on(number)
        })?;
        let is_graph = name.eq_ignore_ascii_case("graph");
        let mut graph = (is_graph && graphs == file.index()).then(Graph::default);
        graphs += u64::from(is_graph);
        loop {
            let unended =
                || DataError::from("this section has no `END`; is the file cut short?").on(number);
            let (number, line) = lines.next().ok_or_else(unended)?;
            if line.eq_ignore_ascii_case("END") {
                break;
            } else if let Some(graph) = &mut graph {
                graph.take(line, sink).map_err(|error| error.on(number))?;
            }
        }
        if let Some(graph) = graph {
            graph.finish(sink).map_err(|error| error.on(number))?;
        } else if !is_graph && !starts_with(name, "comment") && notes.len() < MOST_NOTES {
            let note = format!("the section {} was ignored", quoted(name));
            notes.extend((!notes.contains(&note)).then_some(note));
        }
    }
    sink.notes.append(&mut notes);
    Ok(graphs)
}

#[derive(Clone, Copy)]
enum Key {
    Nodes,
    /// The number of edges, or of arcs.
    Promise,
    /// With whether it has a direction.
    Edge(bool),
}

const KEYS: [(&str, Key); 5] = [
    ("E", Key::Edge(false)),
    ("A", Key::Edge(true)),
    ("Nodes", Key::Nodes),
    ("Edges", Key::Promise),
    ("Arcs", Key::Promise),
];

/// What the section `Graph` has said so far.
#[derive(Default)]
struct Graph {
    nodes: Option<u64>,
    promised: Option<u64>,
    found: u64,
}

impl Graph {
    fn take(&mut self, line: &str, sink: &mut Sink) -> Reading {
        let [key, first, second, weight] = fields(line);
        let fault = || {
            format!(
                "expected `Nodes 3`, `Edges 2` or an edge such as `E 1 2 7`, found {}",
                quoted(line)
            )
        };
        match (key.and_then(|key| keyword(key, &KEYS)), first, second) {
            (Some(Key::Nodes), Some(nodes), None) if self.nodes.is_none() => {
                sink.numbers(1, *self.nodes.insert(count(nodes).ok_or_else(fault)?))
            }
            (Some(Key::Promise), Some(edges), None) => {
                let edges = count(edges).ok_or_else(fault)?;
                self.promised = Some(edges.saturating_add(self.promised.unwrap_or(0)));
                Ok(())
            }
            (Some(Key::Edge(is_directed)), Some(from), Some(to)) => {
                let nodes = self.nodes.ok_or("an edge comes before `Nodes`")?;
                let (from, to) = (sink.vertex(from, nodes)?, sink.vertex(to, nodes)?);
                if weight.is_some() {
                    sink.ignore(WEIGHTS);
                }
                self.found += 1;
                sink.edge(from, to, is_directed)
            }
            _ => Err(fault().into()),
        }
    }

    fn finish(self, sink: &mut Sink) -> Reading {
        self.nodes.ok_or("this section has no `Nodes`")?;
        sink.promised(self.promised.unwrap_or(self.found), self.found, "edge")
    }
}
