//! Node-link JSON, as NetworkX, D3, vis.js, graphology and Cytoscape write it.
//!
//! ```text
//! {"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b"}]}
//! {"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}
//! ```
//!
//! A link names its ends by their ids, as in the first line, or by their positions in `nodes`, as in the
//! second. The list of links may be called `edges`, and their ends `from` and `to`. Cytoscape has both
//! lists in `elements`, and the content of each item in `data`.

mod parser;

use std::borrow::Cow;

use ordo_engine::Element;

use self::parser::{Parser, Scalar};
use super::nodes::{Nodes, are_distinct};
use super::{ATTRIBUTES, boolean};
use crate::formats::sink::Sink;
use crate::formats::{DataFile, Reading, count, is_digits};
use crate::resources::metered::List;
use crate::wording::{counted, quoted};

const OTHER_JSON: &str = "this is JSON, but no node-link graph, which is an object with `nodes` and with `links` or `edges`";

/// The most bytes in the name of a node whose id is a list.
const LONGEST_TUPLE: usize = 64 << 10;

pub(in crate::formats) fn opens(text: &str) -> bool {
    text.strip_prefix(['{', '['])
        .is_some_and(|rest| rest.trim_start().starts_with(['"', '{', '[']))
}

/// What a node is called, or what a link calls it.
struct Id<'t> {
    name: Cow<'t, str>,
    is_number: bool,
}

impl<'t> Id<'t> {
    /// NetworkX writes the node `(0, 1)` as a list, and D3 may write a whole node for the end of a link.
    fn read(parser: &mut Parser<'t>) -> Reading<Self> {
        let (name, is_number) = match parser.peek() {
            Some(b'{') => {
                return NodeEntry::read(parser)?
                    .id
                    .ok_or("this node has no `id`".into());
            }
            Some(b'[') => {
                let (mut name, mut separator) = (String::new(), "");
                parser.list(|parser| {
                    name.push_str(std::mem::replace(&mut separator, ", "));
                    name.push_str(&Self::read(parser)?.name);
                    match name.len() > LONGEST_TUPLE {
                        true => Err("this list is too long for the id of a node".into()),
                        false => Ok(()),
                    }
                })?;
                (format!("({name})").into(), false)
            }
            _ => match parser.scalar()? {
                Scalar::String(name) => (name, false),
                Scalar::Word("null") => return Err("`null` names no node".into()),
                // JSON has one kind of number, so `7.0` is `7`.
                Scalar::Word(word) => (word.strip_suffix(".0").unwrap_or(word).into(), true),
            },
        };
        Ok(Self { name, is_number })
    }
}

struct NodeEntry<'t> {
    /// Its `id`, or else its `name`, or else its `key`.
    id: Option<Id<'t>>,
    has_id_key: bool,
    has_attributes: bool,
}

impl<'t> NodeEntry<'t> {
    /// An object, or only an id.
    fn read(parser: &mut Parser<'t>) -> Reading<Self> {
        let (mut id, mut name, mut own_key, mut keys) = (None, None, None, 0);
        if parser.peek() == Some(b'{') {
            parser.object(|parser, key| {
                keys += 1;
                match (key, parser.peek()) {
                    ("id", _) => id = Some(Id::read(parser)?),
                    ("name", Some(b'"' | b'-' | b'0'..=b'9')) => name = Some(Id::read(parser)?),
                    ("key", Some(b'"' | b'-' | b'0'..=b'9')) => own_key = Some(Id::read(parser)?),
                    _ => parser.skip()?,
                }
                Ok(())
            })?;
        } else {
            id = Some(Id::read(parser)?);
        }
        let id = id.or(own_key.filter(|_| name.is_none()));
        let has_id_key = id.is_some();
        let id = id.or(name);
        Ok(Self {
            has_attributes: keys > usize::from(id.is_some()),
            id,
            has_id_key,
        })
    }
}

struct Link<'t> {
    ends: [Id<'t>; 2],
    /// Whether it has graphology's `"undirected": true`.
    is_undirected: bool,
}

impl<'t> Link<'t> {
    fn read(parser: &mut Parser<'t>, sink: &mut Sink) -> Reading<Self> {
        let (mut source, mut target, mut from, mut to) = (None, None, None, None);
        let (mut is_undirected, mut keys) = (false, 0);
        parser.object(|parser, key| {
            keys += 1;
            match (key, parser.peek()) {
                ("source", _) => source = Some(Id::read(parser)?),
                ("target", _) => target = Some(Id::read(parser)?),
                ("from", Some(b'"' | b'-' | b'0'..=b'9')) => from = Some(Id::read(parser)?),
                ("to", Some(b'"' | b'-' | b'0'..=b'9')) => to = Some(Id::read(parser)?),
                ("undirected", Some(b't' | b'f')) => {
                    is_undirected = matches!(parser.scalar()?, Scalar::Word("true"));
                    keys -= 1;
                }
                _ => parser.skip()?,
            }
            Ok(())
        })?;
        if keys > 2 {
            sink.ignore(ATTRIBUTES);
        }
        let ends = match (source, target, from.zip(to)) {
            (Some(from), Some(to), _) | (_, _, Some((from, to))) => [from, to],
            (None, ..) => return Err("this link has no `source`".into()),
            _ => return Err("this link has no `target`".into()),
        };
        Ok(Self {
            ends,
            is_undirected,
        })
    }
}

/// The list of nodes or of links.
#[derive(Clone)]
struct Items<'t> {
    /// At the list.
    parser: Parser<'t>,
    /// Whether each item has its content in `data`.
    are_wrapped: bool,
}

impl<'t> Items<'t> {
    /// Calls `item` at the content of each, which it must pass.
    fn list(&mut self, mut item: impl FnMut(&mut Parser<'t>) -> Reading) -> Reading {
        if !self.are_wrapped {
            return self.parser.list(item);
        }
        self.parser.list(|parser| {
            let mut has_data = false;
            parser.object(|parser, key| match key {
                "data" => {
                    has_data = true;
                    item(parser)
                }
                _ => parser.skip(),
            })?;
            has_data
                .then_some(())
                .ok_or_else(|| "this element has no `data`".into())
        })
    }
}

/// What graphology's `options` say about directions.
fn direction(parser: &mut Parser) -> Reading<Option<bool>> {
    let mut is_directed = None;
    parser.object(|parser, key| {
        if key != "type" || parser.peek() != Some(b'"') {
            return parser.skip();
        }
        is_directed = match &*Id::read(parser)?.name {
            "directed" | "mixed" => Some(true),
            "undirected" => Some(false),
            _ => None,
        };
        Ok(())
    })?;
    Ok(is_directed)
}

/// The parts of the outermost object, which may come in any order.
struct Graph<'t> {
    nodes: Items<'t>,
    links: Items<'t>,
    is_directed: Option<bool>,
}

impl<'t> Graph<'t> {
    fn find(mut parser: Parser<'t>) -> Reading<Self> {
        if parser.peek() != Some(b'{') {
            return Err(OTHER_JSON.into());
        }
        let graph = Self::within(&mut parser, false)?;
        if parser.peek().is_some() {
            return Err(parser.expected("the end of the file"));
        }
        graph.ok_or_else(|| OTHER_JSON.into())
    }

    /// Passes an object. With `are_wrapped`, that is Cytoscape's `elements`.
    fn within(parser: &mut Parser<'t>, are_wrapped: bool) -> Reading<Option<Self>> {
        let (mut nodes, mut links, mut is_directed) = (None, None, None);
        let (mut inner, mut by_options) = (None, None);
        parser.object(|parser, key| {
            let is_object = parser.peek() == Some(b'{');
            let list = match key {
                "nodes" => &mut nodes,
                "links" | "edges" => &mut links,
                "directed" => {
                    let value = boolean(&Id::read(parser)?.name);
                    is_directed = Some(value.ok_or("`directed` is neither `true` nor `false`")?);
                    return Ok(());
                }
                "options" if is_object => return direction(parser).map(|it| by_options = it),
                "elements" if is_object && !are_wrapped => {
                    return Self::within(parser, true).map(|it| inner = it);
                }
                _ => return parser.skip(),
            };
            match list.replace(Items {
                parser: parser.clone(),
                are_wrapped,
            }) {
                Some(_) => Err(format!("`{key}` is a second list of its kind; keep one").into()),
                None => parser.skip(),
            }
        })?;
        let lists = nodes.zip(links).or(inner.map(|it| (it.nodes, it.links)));
        Ok(lists.map(|(nodes, links)| Self {
            nodes,
            links,
            is_directed: is_directed.or(by_options),
        }))
    }

    /// Whether the links name positions: all their ends are numbers, which cannot be meant as ids.
    fn has_positions(&self, sink: &mut Sink) -> Reading<bool> {
        let (mut some_number, mut all_digits, mut all_named) = (false, true, true);
        self.nodes.clone().list(|parser| {
            let NodeEntry {
                id,
                has_id_key,
                has_attributes,
            } = NodeEntry::read(parser)?;
            if has_attributes {
                sink.ignore(ATTRIBUTES);
            }
            all_named &= id.is_some();
            some_number |= id.as_ref().is_some_and(|id| id.is_number);
            all_digits &= has_id_key && id.is_some_and(|id| is_digits(&id.name));
            Ok(())
        })?;
        if some_number || all_digits {
            return Ok(false);
        }
        let (mut all_numbers, mut has_links) = (true, false);
        self.links.clone().list(|parser| {
            all_numbers &= Link::read(parser, sink)?
                .ends
                .iter()
                .all(|end| end.is_number);
            has_links = true;
            Ok(())
        })?;
        Ok(all_numbers && (has_links || !all_named))
    }

    /// Adds the links, whose ends `find` turns into elements.
    fn add_links(
        mut self,
        sink: &mut Sink,
        mut find: impl FnMut(&str, &mut Sink) -> Reading<Element>,
    ) -> Reading {
        let mut has_links = false;
        self.links.list(|parser| {
            let Link {
                ends: [source, target],
                is_undirected,
            } = Link::read(parser, sink)?;
            let (from, to) = (find(&source.name, sink)?, find(&target.name, sink)?);
            has_links |= !is_undirected;
            match self.is_directed {
                _ if is_undirected => sink.edge(from, to, false),
                Some(is_directed) => sink.edge(from, to, is_directed),
                None => sink.push(from).and_then(|()| sink.push(to)),
            }
        })?;
        if has_links && self.is_directed.is_none() && sink.keeps_directions() {
            let note = "the file has no `directed`, so each link was read as going from its `source` to its `target`";
            sink.notes.push(note.into());
        }
        Ok(())
    }
}

pub(in crate::formats) fn read(file: &DataFile, sink: &mut Sink) -> Reading {
    let mut graph = Graph::find(Parser::new(&file.text, file.budget))?;
    if graph.has_positions(sink)? {
        return by_position(graph, file, sink);
    }
    let mut nodes = Nodes::new(file.budget);
    graph.nodes.list(|parser| {
        let id = NodeEntry::read(parser)?.id.ok_or("this node has no `id`")?;
        nodes.declare_once(&id.name, sink)
    })?;
    graph.add_links(sink, |id, sink| nodes.declared(id, sink))
}

/// The elements keep the names of their nodes if each has one of its own, and else get their positions.
fn by_position<'t>(mut graph: Graph<'t>, file: &'t DataFile, sink: &mut Sink) -> Reading {
    let (mut names, copies, mut size) = (List::new(file.budget), file.budget.reserve(0)?, 0);
    graph.nodes.list(|parser| {
        size += 1;
        if let Some(id) = NodeEntry::read(parser)?.id {
            copies.grow(id.name.len())?;
            names.push(id.name)?;
        }
        Ok(())
    })?;
    let are_named =
        names.len() == size && are_distinct(names.iter().map(|it| Cow::from(&**it)), file.budget)?;
    sink.notes.push(match are_named {
        true => "the numbers in the links were read as positions in `nodes`, from 0".into(),
        false => "the nodes are called by their positions, from 0, since not each has an `id` or a `name` of its own".into(),
    });
    let mut elements = List::with_capacity(size, file.budget)?;
    for position in 0..size {
        sink.tick()?;
        elements.push(match names.get(position).filter(|_| are_named) {
            Some(name) => sink.element(name)?,
            None => sink.number(position as u64)?,
        })?;
    }
    graph.add_links(sink, |position, _| {
        let element = count(position).and_then(|it| elements.get(usize::try_from(it).ok()?));
        element.copied().ok_or_else(|| {
            format!(
                "{} is neither an id nor a position among {}, counted from 0",
                quoted(position),
                counted(size, "node")
            )
            .into()
        })
    })
}
