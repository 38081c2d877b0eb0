//! TSPLIB's Hamiltonian cycle problems (`.hcp`).
//!
//! ```text
//! DIMENSION : 3
//! EDGE_DATA_FORMAT : ADJ_LIST
//! EDGE_DATA_SECTION
//! 1 2 3 -1
//! -1
//! ```
//!
//! An `ADJ_LIST` has a vertex, its neighbours and `-1` for each list, and an `EDGE_LIST` has pairs.
//! Both end with `-1`, and line breaks mean nothing in them.

use ordo_engine::Element;

use super::keyword;
use crate::formats::sink::Sink;
use crate::formats::{DataError, DataFile, Reading, count};
use crate::wording::quoted;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    Dimension,
    Format,
    Edges,
    /// A section that is ignored, in the words of the note.
    Aside(&'static str),
    /// Says nothing about the graph.
    Remark,
    End,
}

const FIXED: Key = Key::Aside("the fixed edges of the tour");
const COORDINATES: Key = Key::Aside("the coordinates");

const KEYS: [(&str, Key); 16] = [
    ("NAME", Key::Remark),
    ("TYPE", Key::Remark),
    ("COMMENT", Key::Remark),
    ("EDGE_WEIGHT_TYPE", Key::Remark),
    ("EDGE_WEIGHT_FORMAT", Key::Remark),
    ("NODE_COORD_TYPE", Key::Remark),
    ("DISPLAY_DATA_TYPE", Key::Remark),
    ("DIMENSION", Key::Dimension),
    ("EDGE_DATA_FORMAT", Key::Format),
    ("EDGE_DATA_SECTION", Key::Edges),
    ("FIXED_EDGES", FIXED),
    ("FIXED_EDGES_SECTION", FIXED),
    ("NODE_COORD_SECTION", COORDINATES),
    ("DISPLAY_DATA_SECTION", COORDINATES),
    ("EDGE_WEIGHT_SECTION", Key::Aside(super::WEIGHTS)),
    ("EOF", Key::End),
];

/// The key and the value of a line such as `DIMENSION : 3`.
fn entry(line: &str) -> Option<(Key, &str)> {
    let end = line.find(|it: char| !it.is_ascii_alphabetic() && it != '_');
    let (key, rest) = line.split_at(end.unwrap_or(line.len()));
    let value = rest.trim_start();
    Some((
        keyword(key, &KEYS)?,
        value.strip_prefix(':').unwrap_or(value).trim_start(),
    ))
}

/// The file starts with a key, and its header has the dimension and ends with a section.
pub(in crate::formats) fn opens<'t>(lines: impl Iterator<Item = &'t str> + Clone) -> bool {
    let mut keys = lines.take(100).map(|line| entry(line).map(|(key, _)| key));
    keys.clone().next().flatten().is_some()
        && keys.clone().any(|key| key == Some(Key::Dimension))
        && keys.any(|key| matches!(key, Some(Key::Edges | Key::Aside(_))))
}

/// What the numbers on the next line are.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Section {
    #[default]
    None,
    /// With the first end of the next edge, if that has come.
    Edges(Option<Element>),
    Aside,
}

#[derive(Default)]
struct Problem {
    dimension: Option<u64>,
    has_lists: bool,
    has_edges: bool,
    section: Section,
}

pub(in crate::formats) fn read(file: &DataFile, sink: &mut Sink) -> Reading {
    let (mut problem, mut last) = (Problem::default(), None);
    for (number, line) in file.lines() {
        last = Some(number);
        match entry(line) {
            Some((key, value)) => problem.entry(key, value, sink),
            None => problem.numbers(line, sink),
        }
        .map_err(|error| error.on(number))?;
    }
    match problem.section {
        Section::Edges(_) => Err(DataError::Content(
            last,
            "the edges end without `-1`; is the file cut short?".into(),
        )),
        _ if !problem.has_edges => {
            Err("this TSPLIB file has no `EDGE_DATA_SECTION`, so it lists no edges".into())
        }
        _ => Ok(()),
    }
}

impl Problem {
    fn entry(&mut self, key: Key, value: &str, sink: &mut Sink) -> Reading {
        if matches!(std::mem::take(&mut self.section), Section::Edges(Some(_))) {
            return Err("the last edge or list above is not complete".into());
        }
        match key {
            Key::Dimension if self.dimension.is_some() => return Err("a second `DIMENSION`".into()),
            Key::Dimension => {
                let dimension =
                    count(value).ok_or("expected the number of vertices after `DIMENSION`")?;
                sink.numbers(1, *self.dimension.insert(dimension))?;
            }
            Key::Format => {
                self.has_lists = keyword(value, &[("EDGE_LIST", false), ("ADJ_LIST", true)])
                    .ok_or_else(|| {
                        format!(
                            "expected `EDGE_LIST` or `ADJ_LIST`, found {}",
                            quoted(value)
                        )
                    })?
            }
            Key::Edges => {
                (self.section, self.has_edges) = (Section::Edges(None), true);
                self.numbers(value, sink)?;
            }
            Key::Aside(what) => {
                self.section = Section::Aside;
                sink.ignore(what);
            }
            Key::Remark | Key::End => {}
        }
        Ok(())
    }

    fn numbers(&mut self, line: &str, sink: &mut Sink) -> Reading {
        for word in line.split_whitespace() {
            sink.tick()?;
            self.section = match (self.section, word) {
                (Section::Aside, _) => return Ok(()),
                (Section::None, _) => {
                    return Err(
                        format!("expected a keyword of TSPLIB, found {}", quoted(line)).into(),
                    );
                }
                (Section::Edges(None), "-1") => Section::None,
                (Section::Edges(Some(_)), "-1") if self.has_lists => Section::Edges(None),
                (Section::Edges(from), _) => {
                    let dimension = self.dimension.ok_or("the edges come before `DIMENSION`")?;
                    let vertex = sink.vertex(word, dimension)?;
                    match from {
                        None => Section::Edges(Some(vertex)),
                        Some(from) => {
                            sink.edge(from, vertex, false)?;
                            Section::Edges(self.has_lists.then_some(from))
                        }
                    }
                }
            };
        }
        Ok(())
    }
}
