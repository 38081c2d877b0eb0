//! Graphviz's DOT. Attributes and ports are passed over, and an edge to a subgraph goes to each of its
//! nodes.

mod lexer;

use std::borrow::Cow;
use std::ops::Range;

use itertools::Itertools;
use ordo_engine::{Element, Error};
use ordo_syntax::MAX_NESTING;
use rustc_hash::FxHashMap;

use self::lexer::{Lexer, Token};
use super::sink::Sink;
use super::{DataError, Reading};
use crate::analysis::wording::quoted;

pub(super) fn opens(text: &str) -> bool {
    let mut lexer = Lexer { rest: text };
    let tokens = std::iter::from_fn(|| lexer.next().ok())
        .take(4)
        .skip_while(|it| *it == Token::Sign("strict"))
        .collect_vec();
    let brace = Token::Sign("{");
    match &tokens[..] {
        [Token::Sign("graph" | "digraph"), Token::Id(_), next, ..]
        | [Token::Sign("graph" | "digraph"), next, ..] => *next == brace,
        _ => false,
    }
}

/// Reads the graph at `index`, and tells how many there are.
pub(super) fn read(text: &str, index: u64, sink: &mut Sink) -> Reading<u64> {
    let mut parser = Parser {
        lexer: Lexer { rest: text },
        token: Token::End,
        sink,
        is_chosen: false,
        is_directed: false,
        mentions: Vec::new(),
        subgraphs: FxHashMap::default(),
    };
    parser
        .graphs(index)
        .map_err(|error| error.at(text, text.len() - parser.lexer.rest.len()))
}

struct Parser<'p, 's, 'a, 't> {
    lexer: Lexer<'t>,
    token: Token<'t>,
    sink: &'p mut Sink<'s, 'a>,
    is_chosen: bool,
    is_directed: bool,
    /// Each node where it is named, so that those of a subgraph are a range.
    mentions: Vec<Element>,
    subgraphs: FxHashMap<Cow<'t, str>, Vec<Range<usize>>>,
}

impl<'t> Parser<'_, '_, '_, 't> {
    fn advance(&mut self) -> Reading<Token<'t>> {
        self.sink.tick()?;
        Ok(std::mem::replace(&mut self.token, self.lexer.next()?))
    }

    fn eat(&mut self, sign: &'static str) -> Reading<bool> {
        if self.token == Token::Sign(sign) {
            self.advance().map(|_| true)
        } else {
            Ok(false)
        }
    }

    fn expected(&self, what: &str) -> DataError {
        match &self.token {
            Token::End => format!("the file ends where {what} should come; is it cut short?"),
            Token::Sign(sign) => format!("expected {what}, found `{sign}`"),
            Token::Id(name) => format!("expected {what}, found {}", quoted(name)),
        }
        .into()
    }

    fn maybe_id(&mut self) -> Reading<Option<Cow<'t, str>>> {
        let mut whole = None::<Cow<str>>;
        while let Token::Id(part) = &mut self.token {
            *whole.get_or_insert_default() += std::mem::take(part);
            self.advance()?;
            if !self.eat("+")? {
                break;
            }
        }
        Ok(whole)
    }

    fn id(&mut self) -> Reading<Cow<'t, str>> {
        self.maybe_id()?.ok_or_else(|| self.expected("a name"))
    }

    fn graphs(&mut self, index: u64) -> Reading<u64> {
        let mut graphs = 0;
        self.advance()?;
        while self.token != Token::End {
            self.eat("strict")?;
            (self.is_chosen, self.is_directed) = (graphs == index, self.eat("digraph")?);
            if !self.is_directed && !self.eat("graph")? {
                return Err(self.expected("`graph` or `digraph`"));
            }
            self.maybe_id()?;
            self.block(0)?;
            self.eat(";")?;
            self.subgraphs.clear();
            graphs += 1;
        }
        Ok(graphs)
    }

    fn block(&mut self, depth: usize) -> Reading {
        if depth > MAX_NESTING {
            return Err(Error::Limit(format!(
                "this is past the limit of {MAX_NESTING} subgraphs inside each other"
            ))
            .into());
        } else if !self.eat("{")? {
            return Err(self.expected("`{`"));
        }
        while !self.eat("}")? {
            if self.eat("graph")? || self.eat("node")? || self.eat("edge")? {
                self.attributes()?;
            } else if self.token == Token::End {
                return Err(self.expected("`}`"));
            } else if !self.eat(";")? {
                self.statement(depth)?;
            }
        }
        Ok(())
    }

    fn statement(&mut self, depth: usize) -> Reading {
        let first = self.maybe_id()?;
        if first.is_some() && self.eat("=")? {
            return self.id().map(drop);
        }
        let mut tails = self.operand(first, depth)?;
        while let Token::Sign(arrow @ ("--" | "->")) = self.token {
            if (arrow == "->") != self.is_directed {
                return Err(format!(
                    "a {} has no `{arrow}`",
                    if self.is_directed {
                        "`digraph`"
                    } else {
                        "`graph`"
                    }
                )
                .into());
            }
            self.advance()?;
            let first = self.maybe_id()?;
            let heads = self.operand(first, depth)?;
            let (from, to) = (self.nodes(&tails)?, self.nodes(&heads)?);
            self.sink.expect(from.len().saturating_mul(to.len()))?;
            for (&from, &to) in from.iter().cartesian_product(&to) {
                self.sink.edge(from, to, self.is_directed)?;
            }
            tails = heads;
        }
        self.attributes()
    }

    fn nodes(&mut self, operand: &Operand<'t>) -> Reading<Vec<Element>> {
        let ranges = match operand {
            Operand::Mentions(range) => std::slice::from_ref(range),
            Operand::Subgraph(name) => &self.subgraphs[name],
        };
        let mut nodes = Vec::new();
        for &node in ranges
            .iter()
            .flat_map(|range| &self.mentions[range.clone()])
        {
            self.sink.tick()?;
            nodes.push(node);
        }
        nodes.sort_unstable();
        nodes.dedup();
        Ok(nodes)
    }

    /// A list of nodes that starts with `first`, or else a subgraph.
    fn operand(&mut self, mut first: Option<Cow<'t, str>>, depth: usize) -> Reading<Operand<'t>> {
        let start = self.mentions.len();
        if first.is_none() {
            let name = match self.eat("subgraph")? {
                true => self.maybe_id()?,
                false if self.token == Token::Sign("{") => None,
                false => return Err(self.expected("a node")),
            };
            if name.is_none() || self.token == Token::Sign("{") {
                self.block(depth + 1)?;
            }
            if let Some(name) = name {
                self.subgraphs
                    .entry(name.clone())
                    .or_default()
                    .push(start..self.mentions.len());
                return Ok(Operand::Subgraph(name));
            }
        }
        while let Some(name) = first {
            if self.is_chosen {
                self.mentions.push(self.sink.element(&name)?);
            }
            while self.eat(":")? {
                self.id()?;
            }
            first = self.eat(",")?.then(|| self.id()).transpose()?;
        }
        Ok(Operand::Mentions(start..self.mentions.len()))
    }

    fn attributes(&mut self) -> Reading {
        while self.eat("[")? {
            while !self.eat("]")? {
                if matches!(
                    self.token,
                    Token::End | Token::Sign("[" | "{" | "}" | "--" | "->")
                ) {
                    return Err(self.expected("`]`"));
                }
                self.advance()?;
            }
        }
        Ok(())
    }
}

/// One end of an edge statement.
enum Operand<'t> {
    Mentions(Range<usize>),
    /// With all nodes that it has been given so far.
    Subgraph(Cow<'t, str>),
}
