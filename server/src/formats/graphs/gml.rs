//! GML: nested lists of keys and values. An element is called by the `id` of its node.
//!
//! A node without an `id` is called by its `label`, or else by a name such as `node 3`, for the third.

use ordo_engine::Budget;

use super::ATTRIBUTES;
use super::nodes::Nodes;
use crate::formats::sink::Sink;
use crate::formats::{DataError, DataFile, Reading};
use crate::resources::metered::{self, List, Meter};
use crate::wording::{counted, quoted};

const CUT: &str = "the file ends inside a list or a string; is it cut short?";

struct Tokens<'a> {
    text: &'a str,
    rest: &'a str,
    meter: Meter<'a>,
}

impl<'a> Tokens<'a> {
    fn new(text: &'a str, budget: &'a Budget) -> Self {
        Self {
            text,
            rest: text,
            meter: Meter::new(budget),
        }
    }

    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    /// A bracket, a word, or a string with its quotes.
    fn next(&mut self) -> Reading<Option<&'a str>> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.meter.tick()?;
            self.rest = self
                .rest
                .split_once('\n')
                .unwrap_or_default()
                .1
                .trim_start();
        }
        let length = match self.rest.bytes().next() {
            None => return Ok(None),
            Some(b'[' | b']') => 1,
            Some(b'"') => self.rest[1..].find('"').ok_or(CUT)? + 2,
            Some(_) => self
                .rest
                .find(|it: char| it.is_whitespace() || "[]\"".contains(it))
                .unwrap_or(self.rest.len()),
        };
        self.meter.pass(length)?;
        let (token, rest) = self.rest.split_at(length);
        self.rest = rest;
        Ok(Some(token))
    }

    /// The next key with the first token of its value; `None` at the end of the list, or of the file.
    fn pair(&mut self, is_top: bool) -> Reading<Option<(&'a str, &'a str)>> {
        let key = match self.next()? {
            None if is_top => return Ok(None),
            Some("]") if !is_top => return Ok(None),
            key => key.ok_or(CUT)?,
        };
        if !key.starts_with(|it: char| it.is_alphabetic() || it == '_') {
            return Err(format!("expected a key, found {}", quoted(key)).into());
        }
        match self.next()?.ok_or(CUT)? {
            "]" => Err(format!("{} has no value", quoted(key)).into()),
            value => Ok(Some((key, value))),
        }
    }

    /// Passes over the rest of a value.
    fn skip(&mut self, first: &str) -> Reading {
        let mut depth = usize::from(first == "[");
        while depth > 0 {
            let token = self.next()?.ok_or(CUT)?;
            depth = depth + usize::from(token == "[") - usize::from(token == "]");
        }
        Ok(())
    }

    /// The ids under these keys in the current list. Its other keys are attributes.
    fn ids<const N: usize>(
        &mut self,
        keys: [&str; N],
        sink: &mut Sink,
    ) -> Reading<[Option<Id<'a>>; N]> {
        let mut ids = [None; N];
        while let Some((key, value)) = self.pair(false)? {
            match keys
                .iter()
                .position(|&it| it == key)
                .filter(|_| value != "[")
            {
                Some(place) => ids[place] = Some(value.trim_matches('"')),
                None => {
                    sink.ignore(ATTRIBUTES);
                    self.skip(value)?
                }
            }
        }
        Ok(ids.map(|id| id.map(|id| id.parse().map_or(Id::Name(id), Id::Number))))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Id<'a> {
    Number(i64),
    Name(&'a str),
}

impl Id<'_> {
    fn name(self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Name(name) => name.to_owned(),
        }
    }
}

pub(in crate::formats) fn opens(text: &str, budget: &Budget) -> bool {
    let mut tokens = Tokens::new(text, budget);
    let pairs = std::iter::from_fn(|| tokens.pair(true).ok().flatten());
    pairs.take(10).any(|pair| pair == ("graph", "["))
}

/// Reads the chosen graph, and tells how many there are.
pub(in crate::formats) fn read(file: &DataFile, sink: &mut Sink) -> Reading<u64> {
    let (mut tokens, mut graphs) = (Tokens::new(&file.text, file.budget), 0);
    let mut all = |tokens: &mut Tokens| -> Reading {
        while let Some((key, value)) = tokens.pair(true)? {
            let is_graph = (key, value) == ("graph", "[");
            if is_graph && graphs == file.index() {
                graph(tokens, file.budget, sink)?
            } else {
                tokens.skip(value)?
            }
            graphs += u64::from(is_graph);
        }
        Ok(())
    };
    all(&mut tokens).map_err(|error| error.at(&file.text, tokens.offset()))?;
    Ok(graphs)
}

fn graph(tokens: &mut Tokens, budget: &Budget, sink: &mut Sink) -> Reading {
    let (mut ids, mut without_id, mut edges) =
        (List::new(budget), List::new(budget), List::new(budget));
    let mut is_directed = false;
    while let Some(pair) = tokens.pair(false)? {
        match pair {
            ("directed", value) if value != "[" => {
                is_directed = super::boolean(value.trim_matches('"')).unwrap_or(true)
            }
            ("edge", "[") => match (tokens.offset(), tokens.ids(["source", "target"], sink)?) {
                (offset, [Some(source), Some(target)]) => edges.push((offset, [source, target]))?,
                (_, [source, _]) => {
                    let key = if source.is_none() { "source" } else { "target" };
                    return Err(format!("the list that ends here has no `{key}`").into());
                }
            },
            ("node", "[") => match tokens.ids(["id", "label"], sink)? {
                [Some(id), label] => {
                    if label.is_some_and(|label| label != id) {
                        sink.ignore(ATTRIBUTES);
                    }
                    ids.push((id, tokens.offset()))?
                }
                [None, label] => without_id.push((ids.len() + without_id.len() + 1, label))?,
            },
            (_, value) => tokens.skip(value)?,
        }
    }
    if ids.iter().all(|(id, _)| matches!(id, Id::Number(_))) {
        metered::sort(&mut ids, budget)?;
    }
    let mut nodes = Nodes::new(budget);
    for &(id, offset) in ids.iter() {
        nodes
            .declare_once(&id.name(), sink)
            .map_err(|error| error.at(tokens.text, offset))?;
    }
    name_the_rest(&without_id, &mut nodes, sink)?;
    for &(offset, [source, target]) in edges.iter() {
        let mut end = |id: Id| {
            let end = nodes.declared(&id.name(), sink);
            end.map_err(|error: DataError| error.at(tokens.text, offset))
        };
        let (from, to) = (end(source)?, end(target)?);
        sink.edge(from, to, is_directed)?;
    }
    Ok(())
}

/// Adds the nodes without an id, each of which comes as its place among all nodes and its label.
fn name_the_rest(rest: &[(usize, Option<Id>)], nodes: &mut Nodes, sink: &mut Sink) -> Reading {
    let mut first = None;
    for &(place, label) in rest {
        let label = label.map(Id::name).filter(|label| !label.is_empty());
        let invented = (0..).map(|primes| format!("node {place}{}", "'".repeat(primes)));
        for name in label.into_iter().chain(invented) {
            if nodes.declare(&name, sink)? {
                first.get_or_insert(name);
                break;
            }
        }
    }
    sink.notes.extend(first.map(|name| {
        format!(
            "{} without an `id` got a name from the label or the place in the file, such as {}",
            counted(rest.len(), "node"),
            quoted(&name)
        )
    }));
    Ok(())
}
