//! Graphviz's DOT. Attributes and ports are passed over, and an edge to a subgraph goes to each of its
//! nodes.
//!
//! A subgraph may be opened again by its name, but only under the same parent. So in
//! `subgraph a { subgraph s { x } } subgraph b { subgraph s { y } -> z }` there are two subgraphs `s`,
//! and the one edge goes from `y` to `z`.

mod lexer;

use std::borrow::Cow;
use std::ops::Range;

use itertools::Itertools;
use ordo_engine::{Budget, Element, Error, Reservation};
use ordo_syntax::internal::MAX_NESTING;
use rustc_hash::FxHashMap;

use self::lexer::{Lexer, Token};
use super::ATTRIBUTES;
use crate::formats::sink::Sink;
use crate::formats::{DataError, DataFile, Reading};
use crate::resources::metered::{self, List};
use crate::wording::quoted;

/// What it takes to remember a body of a named subgraph, beside the name.
const BYTES_A_BODY: usize = 256;

pub(in crate::formats) fn opens(text: &str, budget: &Budget) -> bool {
    let mut lexer = Lexer::new(text, budget);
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

/// Reads the chosen graph, and tells how many there are.
pub(in crate::formats) fn read(file: &DataFile, sink: &mut Sink) -> Reading<u64> {
    let (text, budget) = (&file.text, file.budget);
    let mut parser = Parser {
        lexer: Lexer::new(text, budget),
        token: Token::End,
        sink,
        budget,
        is_chosen: false,
        is_directed: false,
        mentions: List::new(budget),
        subgraphs: FxHashMap::default(),
        memory: budget.reserve(0)?,
        scopes: 0,
    };
    let graphs = parser
        .graphs(file.index())
        .map_err(|error| error.at(text, text.len() - parser.lexer.rest.len()))?;
    let padded = parser.lexer.padded;
    sink.notes.extend(padded.map(|name| {
        format!(
            "the name {} starts or ends with a Unicode space, which in DOT is a part of it",
            quoted(name)
        )
    }));
    Ok(graphs)
}

/// A graph or a subgraph, as the parent of others.
#[derive(Clone, Copy)]
struct Scope {
    number: usize,
    depth: usize,
}

/// The number of a subgraph's parent, and its name.
type Path<'t> = (usize, Cow<'t, str>);

struct Subgraph {
    scope: Scope,
    /// The mentions in each of its bodies.
    bodies: Vec<Range<usize>>,
}

struct Parser<'p, 's, 'a, 'b, 't> {
    lexer: Lexer<'t>,
    token: Token<'t>,
    sink: &'p mut Sink<'s, 'a, 'b>,
    budget: &'t Budget,
    is_chosen: bool,
    is_directed: bool,
    /// Each node where it is named, so that those of a subgraph are a range.
    mentions: List<'t, Element>,
    subgraphs: FxHashMap<Path<'t>, Subgraph>,
    /// The share of the budget for `subgraphs`.
    memory: Reservation<'t>,
    /// How many scopes there have been.
    scopes: usize,
}

impl<'t> Parser<'_, '_, '_, '_, 't> {
    fn advance(&mut self) -> Reading<Token<'t>> {
        Ok(std::mem::replace(&mut self.token, self.lexer.next()?))
    }

    fn new_scope(&mut self, depth: usize) -> Scope {
        self.scopes += 1;
        Scope {
            number: self.scopes,
            depth,
        }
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
            let scope = self.new_scope(0);
            self.block(scope)?;
            self.eat(";")?;
            graphs += 1;
        }
        Ok(graphs)
    }

    fn block(&mut self, scope: Scope) -> Reading {
        if scope.depth > MAX_NESTING {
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
                self.statement(scope)?;
                // No subgraph is open here, and none has been named.
                if scope.depth == 0 && self.subgraphs.is_empty() {
                    self.mentions.truncate(0);
                }
            }
        }
        Ok(())
    }

    fn statement(&mut self, scope: Scope) -> Reading {
        let first = self.maybe_id()?;
        if first.is_some() && self.eat("=")? {
            return self.id().map(drop);
        }
        let mut tails = self.operand(first, scope)?;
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
            let heads = self.operand(first, scope)?;
            self.connect(&tails, &heads)?;
            tails = heads;
        }
        self.attributes()
    }

    fn connect(&mut self, tails: &Operand<'t>, heads: &Operand<'t>) -> Reading {
        if let (Operand::Mentions(from), Operand::Mentions(to)) = (tails, heads)
            && let (&[from], &[to]) = (&self.mentions[from.clone()], &self.mentions[to.clone()])
        {
            return self.sink.edge(from, to, self.is_directed);
        }
        let (from, to) = (self.nodes(tails)?, self.nodes(heads)?);
        self.sink.expect(from.len().saturating_mul(to.len()))?;
        for (&from, &to) in from.iter().cartesian_product(to.iter()) {
            self.sink.edge(from, to, self.is_directed)?;
        }
        Ok(())
    }

    fn nodes(&mut self, operand: &Operand<'t>) -> Reading<List<'t, Element>> {
        let ranges = match operand {
            Operand::Mentions(range) => std::slice::from_ref(range),
            Operand::Subgraph(path) => match self.subgraphs.get(path) {
                Some(subgraph) => &subgraph.bodies,
                None => {
                    return Err(format!(
                        "the subgraph {} has no body under this parent",
                        quoted(&path.1)
                    )
                    .into());
                }
            },
        };
        let mut nodes = List::new(self.budget);
        for range in ranges {
            self.sink.tick()?;
            for &node in &self.mentions[range.clone()] {
                self.sink.tick()?;
                nodes.push(node)?;
            }
        }
        metered::sort(&mut nodes, self.budget)?;
        nodes.dedup();
        Ok(nodes)
    }

    fn named_subgraph(&mut self, name: Cow<'t, str>, parent: Scope) -> Reading<Operand<'t>> {
        let (start, path) = (self.mentions.len(), (parent.number, name));
        if self.token == Token::Sign("{") {
            let scope = match self.subgraphs.get(&path) {
                Some(subgraph) => subgraph.scope,
                None => self.new_scope(parent.depth + 1),
            };
            self.block(scope)?;
            self.memory.grow(BYTES_A_BODY + path.1.len())?;
            let bodies = Vec::new();
            let subgraph = self
                .subgraphs
                .entry(path.clone())
                .or_insert(Subgraph { scope, bodies });
            subgraph.bodies.push(start..self.mentions.len());
        }
        Ok(Operand::Subgraph(path))
    }

    /// A list of nodes that starts with `first`, or else a subgraph.
    fn operand(&mut self, mut first: Option<Cow<'t, str>>, scope: Scope) -> Reading<Operand<'t>> {
        let start = self.mentions.len();
        if first.is_none() {
            let name = match self.eat("subgraph")? {
                true => self.maybe_id()?,
                false if self.token == Token::Sign("{") => None,
                false => return Err(self.expected("a node")),
            };
            if let Some(name) = name {
                return self.named_subgraph(name, scope);
            }
            let inner = self.new_scope(scope.depth + 1);
            self.block(inner)?;
        }
        while let Some(name) = first {
            if self.is_chosen {
                self.mentions.push(self.sink.element(&name)?)?;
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
                if self.is_chosen {
                    self.sink.ignore(ATTRIBUTES);
                }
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
    Subgraph(Path<'t>),
}
