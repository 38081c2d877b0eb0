//! GML: nested lists of keys and values. An element is called by the `id` of its node.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::sink::Sink;
use super::{DataError, Reading};
use crate::analysis::wording::quoted;

const CUT: &str = "the file ends inside a list or a string; is it cut short?";

struct Tokens<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    /// A bracket, a word, or a string with its quotes.
    fn next(&mut self) -> Reading<Option<&'a str>> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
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

    /// The ids under these keys in the current list.
    fn ids<const N: usize>(&mut self, keys: [&str; N]) -> Reading<[Id<'a>; N]> {
        let mut ids = [None; N];
        while let Some((key, value)) = self.pair(false)? {
            match keys
                .iter()
                .position(|&it| it == key)
                .filter(|_| value != "[")
            {
                Some(place) => ids[place] = Some(value.trim_matches('"')),
                None => self.skip(value)?,
            }
        }
        match ids.iter().position(Option::is_none) {
            Some(missing) => {
                Err(format!("the list that ends here has no `{}`", keys[missing]).into())
            }
            None => Ok(ids
                .map(Option::unwrap_or_default)
                .map(|id| id.parse().map_or(Id::Name(id), Id::Number))),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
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

pub(super) fn opens(text: &str) -> bool {
    let mut tokens = Tokens { text, rest: text };
    let pairs = std::iter::from_fn(|| tokens.pair(true).ok().flatten());
    pairs.take(10).any(|pair| pair == ("graph", "["))
}

/// Reads the graph at `index`, and tells how many there are.
pub(super) fn read(text: &str, index: u64, sink: &mut Sink) -> Reading<u64> {
    let (mut tokens, mut graphs) = (Tokens { text, rest: text }, 0);
    let mut all = |tokens: &mut Tokens| -> Reading {
        while let Some((key, value)) = tokens.pair(true)? {
            sink.tick()?;
            let is_graph = (key, value) == ("graph", "[");
            if is_graph && graphs == index {
                graph(tokens, sink)?
            } else {
                tokens.skip(value)?
            }
            graphs += u64::from(is_graph);
        }
        Ok(())
    };
    all(&mut tokens).map_err(|error| error.at(text, tokens.offset()))?;
    Ok(graphs)
}

fn graph(tokens: &mut Tokens, sink: &mut Sink) -> Reading {
    let (mut nodes, mut known, mut edges, mut is_directed) =
        (Vec::new(), FxHashSet::default(), Vec::new(), false);
    while let Some(pair) = tokens.pair(false)? {
        sink.tick()?;
        match pair {
            ("directed", value) if value != "[" => {
                is_directed = !["0", "false"].contains(&value.trim_matches('"'))
            }
            ("edge", "[") => edges.push((tokens.offset(), tokens.ids(["source", "target"])?)),
            ("node", "[") => {
                let [id] = tokens.ids(["id"])?;
                if !known.insert(id) {
                    return Err(format!("a second node has the id {}", quoted(&id.name())).into());
                }
                nodes.push(id);
            }
            (_, value) => tokens.skip(value)?,
        }
    }
    let number = |id: &Id| {
        if let Id::Number(number) = *id {
            Some(number)
        } else {
            None
        }
    };
    let are_numbers = nodes.iter().all(|id| number(id).is_some());
    for id in nodes
        .into_iter()
        .sorted_by_key(|id| number(id).filter(|_| are_numbers))
    {
        sink.element(&id.name())?;
    }
    for (offset, ends) in edges {
        if let Some(stray) = ends.iter().find(|id| !known.contains(id)) {
            return Err(
                DataError::from(format!("no node has the id {}", quoted(&stray.name())))
                    .at(tokens.text, offset),
            );
        }
        let (from, to) = (
            sink.element(&ends[0].name())?,
            sink.element(&ends[1].name())?,
        );
        sink.edge(from, to, is_directed)?;
    }
    Ok(())
}
